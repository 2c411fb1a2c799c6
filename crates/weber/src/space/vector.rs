//! Euclidean arithmetic on short slices.

use super::matrix::Row;

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline]
pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

#[inline]
pub(crate) fn distance_squared(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

#[inline]
pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    distance_squared(a, b).sqrt()
}

/// `x` scaled to length 1, unless it is zero. A vector that has length 1 up to rounding is not changed.
pub(crate) fn unit_vector(x: &[f64]) -> Option<Vec<f64>> {
    let scale = Some(Row::dense(x).unit_scale()).filter(|scale| scale.is_finite())?;
    Some(if (scale - 1.0).abs() <= 8.0 * f64::EPSILON { x.to_vec() } else { x.iter().map(|x| x * scale).collect() })
}
