//! A finite dominating set for covering: a few places among which an optimal centre lies.
//!
//! The circles of that radius about the points cut the surface into faces, and each face reaches one set of points. A
//! face is needed only if crossing any of its edges loses a point. Such a face has an arc on some circle that
//! starts where another disc is entered and ends where one is left, unless the circles around it cross no others.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use discrete::{Costs, Link};
use rayon::prelude::*;

use crate::facility::disc;
use crate::space::sphere::place::{Place, add, scale, sub, tangent_axes};
use crate::space::{Metric, dot};
use crate::{Points, Problem};

/// Angles that differ by less than this may be in either order, so no face is given up on their account.
const CLOSE: f64 = 1e-7;

/// Circles of one radius in the plane, or on the unit sphere.
#[derive(Clone, Copy)]
struct Circles<'a> {
    metric: &'a Metric,
    radius: f64,
}

impl Circles<'_> {
    /// An orthonormal basis of the tangent plane at `x`.
    fn axes(self, x: Place) -> [Place; 2] {
        if self.metric.is_spherical() { tangent_axes(x) } else { [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] }
    }

    /// The place on the circle about `x`, at this angle between its axes.
    fn at(self, x: Place, angle: f64) -> Place {
        let ([first, second], (sin, cos)) = (self.axes(x), angle.sin_cos());
        let way = add(scale(first, cos), scale(second, sin));
        let (outward, inward) = if self.metric.is_spherical() { self.radius.sin_cos() } else { (self.radius, 1.0) };
        add(scale(x, inward), scale(way, outward))
    }

    /// The cosine of the half-angle of the arc about `x` that lies in the disc of `a`.
    fn cosine(self, x: Place, a: Place) -> f64 {
        let apart = disc::length(self.metric, x, a) / self.metric.steepest();
        if self.metric.is_spherical() { (apart / 2.0).tan() / self.radius.tan() } else { apart / (2.0 * self.radius) }
    }

    /// Whether the discs are wider than a hemisphere. Then a circle lies inside every disc that it does not cross.
    fn are_wide(self) -> bool {
        self.metric.is_spherical() && self.radius > FRAC_PI_2
    }
}

/// An arc that starts where the disc of the point `enters` is entered.
#[derive(Clone, Copy)]
struct Arc {
    enters: u32,
    /// The disc that is left at its end, if it does not end by entering another.
    leaves: Option<u32>,
    middle: f64,
    is_clear: bool,
}

/// Places such that, whatever set of the `points` is within `distance` of some place, it is within that of one of these,
/// up to rounding. They ignore the constraints, and lie one after another. The problem's discs must be circles.
pub(crate) fn faces(problem: &Problem, points: &[Place], distance: f64) -> Vec<f64> {
    let (metric, mut seen) = (&problem.metric, HashSet::new());
    let points =
        Vec::from_iter(points.iter().copied().filter(|point| seen.insert(point.map(|it| (it + 0.0).to_bits()))));
    let flat = |places: &[Place]| Vec::from_iter(places.iter().flat_map(|place| &place[..metric.dimension]).copied());
    let radius = problem.metric_length(distance) / metric.steepest();
    if radius <= 0.0 || metric.is_spherical() && radius >= PI || points.is_empty() {
        return flat(&points);
    }
    let columns = (0..metric.dimension).map(|axis| points.iter().map(|point| point[axis]).collect()).collect();
    let among = problem.distances_from(&Points::from_checked(columns), &flat(&points));
    flat(&maximal_faces(Circles { metric, radius }, &points, |point, links| {
        among.within(point, 2.0 * distance * (1.0 + 1e-12), links);
    }))
}

/// `near` lists the points whose discs may meet that of one of the distinct `points`.
fn maximal_faces(surface: Circles, points: &[Place], near: impl Fn(usize, &mut Vec<Link>) + Sync) -> Vec<Place> {
    let circle = |links: &mut Vec<Link>, point: usize| {
        near(point, links);
        arcs(surface, points, point, links)
    };
    let circles: Vec<Vec<Arc>> = (0..points.len()).into_par_iter().map_init(Vec::new, circle).collect();
    // Follows a face round. It is given up if an edge leads to a better one, or if it is found from an earlier circle.
    let is_wanted = |first: usize, arc: &Arc| {
        let (mut on, mut arc, mut least) = (first, *arc, first);
        for _ in 0..32 {
            let Some(next) = arc.leaves.filter(|_| arc.is_clear) else { return !arc.is_clear };
            let circle = &circles[next as usize];
            let Ok(at) = circle.binary_search_by_key(&on, |arc| arc.enters as usize) else { return true };
            if next as usize == first {
                return least == first || !circle[at].is_clear;
            }
            (on, arc, least) = (next as usize, circle[at], least.min(next as usize));
        }
        true
    };
    let places = circles.par_iter().enumerate().flat_map_iter(|(point, circle)| {
        let wanted = circle.iter().filter(move |arc| arc.leaves.is_some() && is_wanted(point, arc));
        let alone =
            circle.is_empty().then(|| if surface.are_wide() { surface.at(points[point], 0.0) } else { points[point] });
        wanted.map(move |arc| surface.at(points[point], arc.middle)).chain(alone)
    });
    places.collect()
}

/// The arcs of the circle about a point that start by entering a disc, in the order of those discs.
fn arcs(surface: Circles, points: &[Place], point: usize, near: &[Link]) -> Vec<Arc> {
    let (x, mut events) = (points[point], Vec::new());
    let axes = surface.axes(x);
    for other in near.iter().map(|link| link.index).filter(|&other| points[other as usize] != x) {
        let (a, way) = (points[other as usize], sub(points[other as usize], x));
        let (bearing, cosine) = (dot(&axes[1], &way).atan2(dot(&axes[0], &way)), surface.cosine(x, a));
        if cosine.abs() <= 1.0 {
            let half = cosine.acos().min(PI - CLOSE / 4.0);
            events.extend([
                ((bearing - half).rem_euclid(TAU), false, other),
                ((bearing + half).rem_euclid(TAU), true, other),
            ]);
        }
    }
    events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let event = |at: usize| events[at % events.len()];
    let width = |at: usize| (event(at + 1).0 - event(at).0).rem_euclid(TAU);
    let arc = |at: usize| Arc {
        enters: event(at).2,
        leaves: event(at + 1).1.then_some(event(at + 1).2),
        middle: event(at).0 + width(at) / 2.0,
        is_clear: [at + events.len() - 1, at, at + 1].into_iter().all(|at| width(at) > CLOSE),
    };
    let mut arcs = Vec::from_iter((0..events.len()).filter(|&at| !events[at].1).map(arc));
    arcs.sort_unstable_by_key(|arc| arc.enters);
    arcs
}
