//! Arithmetic on slices.

use num_traits::{Float, ToPrimitive};
use smallvec::SmallVec;

/// Working space that stays on the stack in ordinary dimensions.
pub type Scratch<T> = SmallVec<[T; 64]>;

/// The largest dimension that counts as small. Above it, sums are pairwise, and bounds and equations are kept as such.
pub const SMALL: usize = 16;

/// The nearest `T` to a number of any type.
pub fn real<T: Float>(number: impl ToPrimitive) -> T {
    T::from(number).unwrap_or_else(T::nan)
}

/// ⟨a, b⟩.
pub fn dot<T: Float>(a: &[T], b: &[T]) -> T {
    sum_over(a, b, |a, b| a * b)
}

/// Σ `term`(aⱼ, bⱼ), with an error of a few roundings at any length.
#[inline(always)]
fn sum_over<T: Float>(a: &[T], b: &[T], term: impl Fn(T, T) -> T + Copy) -> T {
    if a.len() <= SMALL {
        return a.iter().zip(b).fold(T::zero(), |sum, (&a, &b)| sum + term(a, b));
    }
    let length = a.len().min(b.len());
    pairwise(&a[..length], &b[..length], term)
}

/// Pairwise summation (Higham, 1993). Added in order, n similar terms can err by n roundings in the same direction.
fn pairwise<T: Float>(a: &[T], b: &[T], term: impl Fn(T, T) -> T + Copy) -> T {
    if a.len() > 64 {
        let half = (a.len() / 2).next_multiple_of(8);
        return pairwise(&a[..half], &b[..half], term) + pairwise(&a[half..], &b[half..], term);
    }
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [T::zero(); 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + term(a[lane], b[lane]));
    }
    for ((sum, &a), &b) in sums.iter_mut().zip(a_rest).zip(b_rest) {
        *sum = *sum + term(a, b);
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// The relative size of a rounding error in a vector of this dimension, which grows with the depth of a pairwise sum.
#[inline]
pub fn roundoff<T: Float>(dimension: usize) -> T {
    if dimension <= SMALL {
        T::epsilon()
    } else {
        T::epsilon() * real::<T>(2 + (dimension / SMALL).ilog2()) * real(0.5)
    }
}

/// ‖v‖∞, which is NaN if any entry is.
pub fn largest<T: Float>(v: &[T]) -> T {
    v.iter().fold(T::zero(), |most, &x| if x.abs() > most || x.is_nan() { x.abs() } else { most })
}

/// ‖v‖₂, also where the squares overflow or underflow.
pub fn norm<T: Float>(v: &[T]) -> T {
    let square = dot(v, v);
    if is_safe(square) {
        return square.sqrt();
    }
    let scale = largest(v);
    if scale == T::zero() || !scale.is_finite() {
        return scale;
    }
    scale * sum_over(v, v, |x, _| (x / scale).powi(2)).sqrt()
}

/// −1, 0 or 1.
pub(crate) fn sign<T: Float>(x: T) -> T {
    if x == T::zero() { x } else { x.signum() }
}

/// Writes `f` of each entry of `v`.
pub fn map<T: Float>(v: &[T], out: &mut [T], f: impl Fn(T) -> T) {
    out.iter_mut().zip(v).for_each(|(out, &x)| *out = f(x));
}

/// Adds `factor` times `v` to `sum`.
pub fn add_scaled<T: Float>(sum: &mut [T], factor: T, v: &[T]) {
    sum.iter_mut().zip(v).for_each(|(sum, &x)| *sum = *sum + factor * x);
}

/// Multiplies `v` by `factor`.
pub fn multiply<T: Float>(v: &mut [T], factor: T) {
    v.iter_mut().for_each(|x| *x = *x * factor);
}

/// a − b.
#[inline]
pub fn difference<T: Float>(a: &[T], b: &[T]) -> Scratch<T> {
    a.iter().zip(b).map(|(&a, &b)| a - b).collect()
}

/// ‖a − b‖₂.
pub fn distance<T: Float>(a: &[T], b: &[T]) -> T {
    let square = sum_over(a, b, |a, b| (a - b) * (a - b));
    if is_safe(square) { square.sqrt() } else { norm(&difference(a, b)) }
}

/// Whether a sum of squares has lost nothing to overflow or underflow.
fn is_safe<T: Float>(square: T) -> bool {
    square.is_finite() && square > T::min_positive_value() / T::epsilon()
}

/// The first item with the highest score, and that score. A NaN never wins over a number.
pub fn best<I, T: Float>(scored: impl Iterator<Item = (I, T)>) -> Option<(I, T)> {
    scored.reduce(|best, next| if next.1 > best.1 || best.1.is_nan() { next } else { best })
}

/// The same numbers in another type.
pub fn cast<T: Float, U: Float>(v: &[T]) -> Vec<U> {
    v.iter().map(|&x| real(x)).collect()
}
