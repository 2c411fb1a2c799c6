//! The projection onto halfspaces and balls, which forgives conflicts of the size of rounding.

use num_traits::Float;

use super::active_set::ActiveSet;
use super::constraints::Constraints;
use super::input;
use super::vector::map;

/// How often the slack doubles, from one rounding error, before constraints are held to conflict.
const ROUNDING_DOUBLINGS: usize = 5;

impl<T: Float> Constraints<T> {
    /// Writes the nearest point to `x`, and returns whether the constraints meet to rounding.
    ///
    /// Constraints that touch may miss each other by a rounding error, so on a conflict all are moved outwards by a
    /// slack that doubles until they meet. If that takes more than rounding explains, `out` is a compromise.
    pub fn project(&self, x: &[T], out: &mut [T]) -> bool {
        if !input::fits(self.dimension(), x, out) {
            return false;
        }
        let mut slack = T::zero();
        for doublings in 0..64 {
            map(x, out, |x| x);
            match ActiveSet::new(self, slack).solve(out) {
                Ok(()) => return doublings <= ROUNDING_DOUBLINGS,
                Err(rounding) => slack = (slack + slack).max(rounding),
            }
        }
        false
    }
}
