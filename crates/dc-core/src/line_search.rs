//! The boost of the boosted DCA (Aragón Artacho, Fleming and Vuong, 2018): a backtracking line search beyond the DCA
//! point. The self-adaptive trial step follows Aragón Artacho and Vuong (2020).

use num_traits::Float;

use crate::decomposition::DcDecomposition;
use crate::outcome::Outcome;
use crate::settings::{Method, Solver};
use crate::vector::{along, constant, distance, is_finite};

/// An accepted step λ, and the merit there.
#[derive(Clone, Copy)]
pub(crate) struct Boost<T> {
    pub(crate) step: T,
    pub(crate) merit: T,
}

/// The line search of one stage.
pub(crate) struct LineSearch<'a, T> {
    solver: &'a Solver<T>,
    trial: T,
    /// Whether the last search accepted its first trial.
    accepted_first: bool,
    /// Plain DCA steps still to take.
    skipping: u64,
}

impl<'a, T: Float> LineSearch<'a, T> {
    pub(crate) fn new(solver: &'a Solver<T>) -> Self {
        Self { solver, trial: solver.trial_step, accepted_first: false, skipping: 0 }
    }

    /// Whether this iteration searches. Call it once an iteration.
    pub(crate) fn is_due(&mut self) -> bool {
        let due = !matches!(self.solver.method, Method::Dca | Method::Auto) && self.skipping == 0;
        self.skipping = self.skipping.saturating_sub(1);
        due
    }

    /// Moves `z` to z + λd for the first λ of λ̄, βλ̄, β²λ̄, … that lowers the merit by αλ²‖d‖². A trial that
    /// breaks a constraint is projected, and its distance from `z` then stands for λ‖d‖.
    ///
    /// A trial whose merit is NaN or +∞ is rejected as outside the domain. A trial whose merit differs only by rounding
    /// ends the search: accepting it could oscillate across the minimum, and shorter trials would be no more
    /// informative.
    pub(crate) fn search<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        z: &mut [T],
        direction: &[T],
        length: T,
        candidate: &mut [T],
        counts: &mut Outcome,
    ) -> Boost<T> {
        let mut boost = Boost { step: T::zero(), merit: problem.merit(z) };
        counts.searches += 1;
        counts.evaluations += 1;
        let rounding = constant::<T>(4.0) * T::epsilon() * boost.merit.abs();
        let (mut step, mut undecided) = (self.trial, false);
        while boost.merit.is_finite() {
            along(candidate, z, step, direction);
            if is_finite(candidate) {
                let moved = if problem.restore_feasibility(candidate) { distance(candidate, z) } else { step * length };
                let merit = problem.merit(candidate);
                counts.evaluations += 1;
                let (fall, required) = (boost.merit - merit, self.solver.sufficient_decrease * moved * moved);
                undecided = fall.abs() <= rounding && required <= rounding;
                if undecided {
                    break;
                }
                if fall >= required {
                    z.copy_from_slice(candidate);
                    boost = Boost { step, merit };
                    break;
                }
            }
            let shorter = step * self.solver.backtracking;
            if shorter < self.solver.min_step || shorter == step {
                break;
            }
            step = shorter;
        }
        self.adapt(step, boost.step == step, undecided);
        boost
    }

    /// Chooses the next trial step from the last one tried.
    fn adapt(&mut self, tried: T, accepted: bool, undecided: bool) {
        let solver = self.solver;
        let grown = |step: T| (step * solver.trial_growth).min(T::max_value());
        match solver.method {
            Method::Dca | Method::Bdca | Method::Auto => {}
            Method::AbdcaSkip if tried < solver.skip_below || !(accepted || undecided) => {
                self.skipping = solver.skip_iterations;
                self.trial = grown(solver.skip_below);
                self.accepted_first = false;
            }
            Method::Abdca | Method::AbdcaSkip => {
                let accepted_first = accepted && tried == self.trial;
                self.trial = if undecided || (accepted_first && self.accepted_first) { grown(tried) } else { tried };
                self.accepted_first = accepted_first;
            }
        }
    }
}
