//! Projection onto a simplex or an l1 ball, by the algorithm of Michelot (1986). It does not allocate.

use num_traits::Float;

use super::vector::{best, real, sign};

/// Projects `y`, which is finite, onto {u ≥ 0 : Σ uⱼ = total}.
pub fn project_simplex<T: Float>(total: T, y: &[T], out: &mut [T]) {
    let threshold = Threshold::new(|_| T::one(), total, y.iter().copied());
    out.iter_mut().zip(y).for_each(|(out, &y)| *out = threshold.excess(y).unwrap_or_else(T::zero));
}

/// Projects `y` onto the weighted l1 ball {u : Σ |uⱼ|/sⱼ ≤ radius}. The answer has sⱼ|uⱼ| = (sⱼ|yⱼ| − θ)₊.
pub fn project_l1_ball<T: Float>(
    scale: impl Fn(usize) -> T,
    radius: T,
    y: impl ExactSizeIterator<Item = T> + Clone,
    out: &mut [T],
) {
    let size = y.clone().enumerate().fold(T::zero(), |sum, (j, y)| sum + y.abs() / scale(j));
    if size <= radius || size.is_nan() {
        return out.iter_mut().zip(y).for_each(|(out, y)| *out = y);
    }
    let threshold = Threshold::new(&scale, radius, y.clone().enumerate().map(|(j, y)| y.abs() * scale(j)));
    for (j, (out, y)) in out.iter_mut().zip(y).enumerate() {
        *out = threshold.excess(y.abs() * scale(j)).map_or(T::zero(), |excess| sign(y) * excess / scale(j));
    }
}

/// The θ with Σ (pⱼ − θ)₊/sⱼ² = total, stored as its depth below the smallest pⱼ that exceeds it. So the sum is
/// accurate however large p is and however the scales differ.
struct Threshold<T> {
    floor: T,
    depth: T,
}

impl<T: Float> Threshold<T> {
    fn new(scale: impl Fn(usize) -> T, total: T, p: impl ExactSizeIterator<Item = T> + Clone) -> Self {
        let mut depth = T::zero();
        let Some((top, most)) = best(p.clone().enumerate()) else { return Self { floor: T::zero(), depth } };
        let reach = real::<T>(2) * total * scale(top).powi(2);
        let mut floor = least(p.clone(), most, |p| most - p <= reach);
        for _ in 0..p.len() {
            let (mut slack, mut weights) = (total, T::zero());
            for (j, p) in p.clone().enumerate().filter(|&(_, p)| p >= floor) {
                let weight = scale(j).powi(-2);
                (slack, weights) = (slack - weight * (p - floor), weights + weight);
            }
            depth = slack / weights;
            if depth >= T::zero() {
                break;
            }
            // An entry within rounding of the threshold is kept, and decided in the next round.
            let rise = -depth * (T::one() - real::<T>(p.len() + 4) * T::epsilon());
            floor = least(p.clone(), most, |p| p - floor > rise);
        }
        Self { floor, depth }
    }

    /// p − θ, unless p is below the threshold.
    fn excess(&self, p: T) -> Option<T> {
        if p < self.floor { None } else { Some(p - self.floor + self.depth) }
    }
}

/// The least of `start` and the entries that are kept.
fn least<T: Float>(entries: impl Iterator<Item = T>, start: T, keep: impl Fn(T) -> bool) -> T {
    entries.fold(start, |least, x| if x < least && keep(x) { x } else { least })
}
