//! The parts that several maps share.

use gauges::Real;
use gauges::geometry::vector::{map, norm};

use crate::set::is_usable;

/// Whether a map in this dimension can take these arguments. If not, fills the output with NaN.
pub(super) fn accepts<T: Real>(dimension: usize, v: &[T], step: T, out: &mut [T]) -> bool {
    if step >= T::zero() && step.is_finite() {
        return is_usable(dimension, v, out);
    }
    out.fill(T::nan());
    false
}

/// Soft thresholding: sign(v)(|v| − threshold)₊.
pub(super) fn soft<T: Real>(v: T, threshold: T) -> T {
    if v.abs() <= threshold { T::zero() } else { v - threshold * v.signum() }
}

/// Block soft thresholding: writes (1 − threshold/‖v‖)₊ v.
pub(super) fn shorten<T: Real>(v: &[T], threshold: T, out: &mut [T]) {
    let length = norm(v);
    map(v, out, |v| if length <= threshold { T::zero() } else { v * (T::one() - threshold / length) });
}

/// Σ `terms`.
pub(super) fn sum<T: Real>(terms: impl Iterator<Item = T>) -> T {
    terms.fold(T::zero(), |sum, term| sum + term)
}
