//! The limited-memory BFGS estimate of an inverse Hessian (Nocedal, 1980).

use num_traits::Float;

use crate::vector::{add_scaled, along, distance, dot, norm};

/// The number of curvature pairs kept.
const MEMORY: usize = 8;

/// The latest curvature pairs. A pair is a move and the change of gradient over it, both divided by the move's length.
#[derive(Clone, Debug)]
pub(crate) struct Secants<T> {
    /// A ring of pairs, each a move followed by its change.
    pairs: Vec<T>,
    /// ⟨move, change⟩ of each.
    products: [T; MEMORY],
    newest: usize,
    stored: usize,
}

impl<T: Float> Secants<T> {
    pub(crate) fn new(dimension: usize) -> Self {
        Self { pairs: vec![T::zero(); 2 * MEMORY * dimension], products: [T::zero(); MEMORY], newest: 0, stored: 0 }
    }

    /// Forgets every pair, and makes room for pairs of this dimension.
    pub(crate) fn reset(&mut self, dimension: usize) {
        self.pairs.resize(2 * MEMORY * dimension, T::zero());
        self.clear();
    }

    /// The move, the change and their product, of the pair that has `age` newer ones.
    fn pair(&self, age: usize) -> (&[T], &[T], T) {
        let (slot, size) = ((self.newest + MEMORY - age) % MEMORY, self.pairs.len() / MEMORY);
        let (step, change) = self.pairs[slot * size..][..size].split_at(size / 2);
        (step, change, self.products[slot])
    }

    pub(crate) fn clear(&mut self) {
        self.stored = 0;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.stored == 0
    }

    /// Stores the move between two points, each given with its gradient. A move without positive curvature clears the
    /// memory.
    pub(crate) fn push(&mut self, (from, old): (&[T], &[T]), (to, new): (&[T], &[T])) {
        self.newest = (self.newest + 1) % MEMORY;
        let (pair, length) = (&mut self.pairs[self.newest * 2 * to.len()..][..2 * to.len()], distance(to, from));
        let (step, change) = pair.split_at_mut(to.len());
        along(step, to, -T::one(), from);
        along(change, new, -T::one(), old);
        pair.iter_mut().for_each(|entry| *entry = *entry / length);
        self.products[self.newest] = dot(&pair[..to.len()], &pair[to.len()..]);
        self.stored = if self.products[self.newest] > T::zero() { MEMORY.min(self.stored + 1) } else { 0 };
    }

    /// The two-loop recursion: writes minus `gradient`, times the estimate of the inverse Hessian. The estimate starts
    /// from a multiple of the inverse of `diagonal`, or of the identity.
    pub(crate) fn direction(&self, gradient: &[T], diagonal: Option<&[T]>, out: &mut [T]) {
        out.iter_mut().zip(gradient).for_each(|(out, &gradient)| *out = -gradient);
        let mut alphas = [T::zero(); MEMORY];
        for (age, alpha) in alphas[..self.stored].iter_mut().enumerate() {
            let (step, change, product) = self.pair(age);
            *alpha = dot(step, out) / product;
            add_scaled(out, -*alpha, change);
        }
        let (_, change, product) = self.pair(0);
        let scale = match diagonal {
            _ if self.is_empty() => T::one(),
            Some(diagonal) => product / change.iter().zip(diagonal).fold(T::zero(), |sum, (&y, &c)| sum + y / c * y),
            None => {
                let length = norm(change);
                product / length / length
            }
        };
        match diagonal {
            Some(diagonal) => out.iter_mut().zip(diagonal).for_each(|(out, &c)| *out = *out / c * scale),
            None => out.iter_mut().for_each(|out| *out = *out * scale),
        }
        for (age, &alpha) in alphas[..self.stored].iter().enumerate().rev() {
            let (step, change, product) = self.pair(age);
            add_scaled(out, alpha - dot(change, out) / product, step);
        }
    }
}
