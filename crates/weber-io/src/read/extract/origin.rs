//! Finds the rows that a failed geocoder has placed at longitude 0, latitude 0.

/// If other demand lies within this many degrees of (0, 0), rows at (0, 0) are treated as real.
const NEAR_ORIGIN: f64 = 3.0;

/// The rows at exactly (0, 0), provided that all other rows are far from there. Rows with NaN are ignored.
pub(super) fn at_origin(east: &[f64], north: &[f64]) -> Vec<usize> {
    let points = || east.iter().zip(north).map(|(&x, &y)| [x, y]);
    if !east.chunks(256).any(|run| run.iter().fold(false, |any, &value| any | (value == 0.0))) {
        return Vec::new();
    }
    let rows: Vec<usize> = points().enumerate().filter(|&(_, point)| point == [0.0; 2]).map(|(row, _)| row).collect();
    let others = || points().filter(|&[x, y]| [x, y] != [0.0; 2] && !(x + y).is_nan());
    let Some(first) = others().next().filter(|_| !rows.is_empty()) else { return Vec::new() };
    let nearest = others().map(|[x, y]| x.abs().max(y.abs())).fold(f64::INFINITY, f64::min);
    // Whole-degree values suggest a grid or an example, to which (0, 0) belongs unless the other points cluster
    // elsewhere.
    let is_synthetic = others().flatten().all(|value| value.fract() == 0.0)
        && (others().count() < 2 || others().any(|point| 3.0 * arc(point, first) > nearest));
    if nearest > NEAR_ORIGIN && !is_synthetic { rows } else { Vec::new() }
}

/// The length of one degree of an [`arc`].
pub(in crate::read) const KILOMETERS_PER_DEGREE: f64 = 111.195;

/// The great-circle distance in degrees, by the haversine formula.
pub(in crate::read) fn arc(a: [f64; 2], b: [f64; 2]) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let sum = haversine(a[1] - b[1]) + a[1].to_radians().cos() * b[1].to_radians().cos() * haversine(a[0] - b[0]);
    2.0 * sum.clamp(0.0, 1.0).sqrt().asin().to_degrees()
}
