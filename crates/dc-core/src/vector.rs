//! Arithmetic on slices.

use num_traits::Float;

/// A literal in the float type.
pub(crate) fn constant<T: Float>(value: f64) -> T {
    T::from(value).unwrap_or_else(T::nan)
}

/// ⟨a, b⟩ for slices of one length. Long ones are summed in lanes, which the compiler can vectorise.
#[inline]
pub(crate) fn dot<T: Float>(a: &[T], b: &[T]) -> T {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let rest = a_rest.iter().zip(b_rest).fold(T::zero(), |sum, (&a, &b)| sum + a * b);
    if a.is_empty() {
        return rest;
    }
    let lanes = a.iter().zip(b).fold([T::zero(); 8], |sums, (a, b)| std::array::from_fn(|j| sums[j] + a[j] * b[j]));
    lanes.into_iter().fold(rest, |sum, lane| sum + lane)
}

/// ‖v‖∞.
pub(crate) fn largest<T: Float>(v: &[T]) -> T {
    v.iter().fold(T::zero(), |most, v| most.max(v.abs()))
}

/// `target` += `factor` · `v`.
pub(crate) fn add_scaled<T: Float>(target: &mut [T], factor: T, v: &[T]) {
    for (target, &v) in target.iter_mut().zip(v) {
        *target = *target + factor * v;
    }
}

/// `out` = `x` + `factor` · `v`.
pub(crate) fn along<T: Float>(out: &mut [T], x: &[T], factor: T, v: &[T]) {
    for ((out, &x), &v) in out.iter_mut().zip(x).zip(v) {
        *out = x + factor * v;
    }
}

pub(crate) fn is_finite<T: Float>(v: &[T]) -> bool {
    v.iter().all(|v| v.is_finite())
}

/// ‖v‖₂, also where the squares overflow or underflow.
#[inline]
pub(crate) fn norm<T: Float>(v: &[T]) -> T {
    length(v.iter().copied())
}

/// ‖a − b‖₂, likewise.
pub(crate) fn distance<T: Float>(a: &[T], b: &[T]) -> T {
    length(a.iter().zip(b).map(|(&a, &b)| a - b))
}

#[inline]
fn length<T: Float>(entries: impl Iterator<Item = T> + Clone) -> T {
    let square = entries.clone().fold(T::zero(), |sum, v| sum + v * v);
    if square.is_finite() && square > T::min_positive_value() / T::epsilon() {
        return square.sqrt();
    }
    let scale = entries.clone().fold(T::zero(), |most, v| most.max(v.abs()));
    if scale == T::zero() || !scale.is_finite() {
        return square;
    }
    scale * entries.fold(T::zero(), |sum, v| sum + (v / scale).powi(2)).sqrt()
}

/// `out` = `x` + `radius` · `v`/‖`v`‖.
pub(crate) fn towards<T: Float>(out: &mut [T], x: &[T], radius: T, v: &[T]) {
    let length = norm(v);
    for ((out, &x), &v) in out.iter_mut().zip(x).zip(v) {
        *out = x + radius * (v / length);
    }
}

/// Entry `index` of a fixed sequence that looks uniform on (−1, 1): the output of SplitMix64.
pub(crate) fn scatter<T: Float>(index: usize) -> T {
    let mut bits = (index as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    constant((bits ^ (bits >> 31)) as i64 as f64 / i64::MAX as f64)
}

/// ε^`power`, for the float's precision ε.
pub(crate) fn precision<T: Float>(power: f64) -> T {
    T::epsilon().powf(constant(power))
}
