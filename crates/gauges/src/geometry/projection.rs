//! The choice of a method to project onto constraints. Each tolerates conflicts of the size of a rounding error.

use num_traits::Float;

use super::active_set::ActiveSet;
use super::constraints::Constraints;
use super::dual_newton::Polyhedron;
use super::vector::map;
use super::{balls, input, split};

/// How often the slack may double, from one rounding error, before the constraints count as inconsistent.
const ROUNDING_DOUBLINGS: usize = 5;
/// The most balls that are searched one inside another. Each multiplies the work by about ten.
const NESTED_BALLS: usize = 3;
/// The largest dimension in which bounds may be listed as halfspaces, which takes n² numbers and n³ operations.
const LISTED: usize = 2048;

impl<T: Float> Constraints<T> {
    /// Writes the nearest point to `x`, and returns whether the constraints are consistent up to rounding.
    /// If they are not, `out` satisfies only relaxed constraints.
    pub fn project(&self, x: &[T], out: &mut [T]) -> bool {
        if !input::fits(self.dimension(), x, out) {
            return false;
        }
        if let Some((center, radius)) = &self.l1_ball {
            split::project(self, center, *radius, x, out)
        } else if self.bounds.is_empty() && self.equations.is_empty() {
            self.project_by_active_set(x, out)
        } else if !self.bounds.is_empty()
            && let Some(consistent) = self.project_by_multipliers(x, out)
        {
            consistent
        } else {
            self.listed().project_by_active_set(x, out)
        }
    }

    /// For bounds and a few other constraints. Returns `None` if the active-set method suits the problem better.
    fn project_by_multipliers(&self, x: &[T], out: &mut [T]) -> Option<bool> {
        let (n, balls) = (self.dimension(), self.balls().collect::<Vec<_>>());
        if n > LISTED {
            let polyhedron = Polyhedron::new(self, usize::MAX);
            return Some(balls::project(&polyhedron, &balls, x, out) == Some(true));
        }
        // With k active halfspaces, the Newton steps take about k³n operations in all.
        let most_active = 16 + (n as f64).powf(2.0 / 3.0) as usize;
        (balls.len() <= NESTED_BALLS).then(|| balls::project(&Polyhedron::new(self, most_active), &balls, x, out))?
    }

    /// Constraints that touch may miss each other by a rounding error, so on a conflict all are relaxed by a slack that
    /// doubles until they meet.
    fn project_by_active_set(&self, x: &[T], out: &mut [T]) -> bool {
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
