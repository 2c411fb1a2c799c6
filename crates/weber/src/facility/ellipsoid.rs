//! The ellipsoid method (Yudin and Nemirovskii, 1976; Shor, 1977), in up to three dimensions or on the sphere.

use crate::space::sphere::place::{Place, add, scale, sub, tangent_axes, unit};
use crate::space::{Metric, Site, dot, norm};

/// For each dimension from 1, the steps that shrink the widths by a factor of about 10¹¹.
const STEPS: [usize; 3] = [40, 190, 450];

/// What an oracle says about a place: its value if it is feasible, and the normal of a halfspace with no better place.
pub(super) type Cut = (Option<f64>, Place);

/// Minimises over the places of `site` within the Euclidean length `width` of `x`. Returns the least value and its place.
/// On land, which is not convex, the result is a local optimum.
pub(super) fn minimise(
    metric: &Metric,
    site: &Site,
    (x, width): (Place, f64),
    oracle: impl Fn(Place) -> Cut,
) -> Option<(f64, Place)> {
    const AXES: [Place; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    // Great circles are straight on the tangent plane.
    let (axes, width) = if metric.is_spherical() {
        (&tangent_axes(x)[..], width.min(1.4).tan())
    } else {
        (&AXES[..metric.dimension], width)
    };
    let n = axes.len() as f64;
    let (across, along) = (if n > 1.0 { n / (n * n - 1.0).sqrt() } else { 1.0 }, n / (n + 1.0));
    // The ellipsoid is `middle` plus every combination of the `shape` vectors whose coefficients have a norm of at most 1.
    let (mut middle, mut shape) = (x, [0, 1, 2].map(|at| axes.get(at).map_or([0.0; 3], |&axis| scale(axis, width))));
    let mut best = None::<(f64, Place)>;
    for _ in 0..STEPS[axes.len() - 1] {
        let y = if metric.is_spherical() { unit(middle) } else { middle };
        let near = allowed(site, y, metric.dimension);
        let (value, normal) = oracle(near);
        best = value.filter(|&value| best.is_none_or(|best| value < best.0)).map(|value| (value, near)).or(best);
        let normal = if near == y { normal } else { sub(y, near) };
        let normal = if metric.is_spherical() { sub(normal, scale(y, dot(&normal, &y))) } else { normal };
        let parts = shape.map(|vector| dot(&vector, &normal));
        if !norm(&parts).is_normal() {
            break;
        }
        let parts = unit(parts);
        let step = (0..3).fold([0.0; 3], |step, at| add(step, scale(shape[at], parts[at])));
        middle = sub(middle, scale(step, 1.0 / (n + 1.0)));
        shape = [0, 1, 2].map(|at| add(scale(shape[at], across), scale(step, (along - across) * parts[at])));
    }
    best
}

/// The place nearest to `x` that a centre with `n` working coordinates may take.
pub(crate) fn allowed(site: &Site, x: Place, n: usize) -> Place {
    let mut near = [0.0; 3];
    site.project(&x[..n], &mut near[..n]);
    near
}
