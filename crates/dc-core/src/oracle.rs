//! The problem of one stage, with a count of every call.

use num_traits::Float;

use crate::decomposition::{DcDecomposition, Quadratic};
use crate::noise::roughness;
use crate::outcome::Outcome;
use crate::report::{Accuracy, Calls, StepReport};
use crate::vector::{add_scaled, is_finite};

pub(crate) struct Oracle<'a, P: ?Sized> {
    pub(crate) problem: &'a mut P,
    pub(crate) counts: Outcome,
    /// The problem's calls before the stage.
    pub(crate) earlier_calls: Calls,
}

impl<P: ?Sized> Oracle<'_, P> {
    pub(crate) fn value<T: Float>(&mut self, x: &[T]) -> T
    where
        P: DcDecomposition<T>,
    {
        self.counts.values += 1;
        self.problem.value(x)
    }

    pub(crate) fn step<T: Float>(&mut self, x: &[T], accuracy: Accuracy, direction: &mut [T]) -> StepReport<T>
    where
        P: DcDecomposition<T>,
    {
        self.counts.steps += 1;
        self.problem.step_with_report(x, Quadratic::zero(), accuracy, direction)
    }

    /// The calls of g or h in this stage, or the steps and values if the problem does not count those.
    pub(crate) fn work<T: Float>(&self) -> u64
    where
        P: DcDecomposition<T>,
    {
        let calls = self.calls();
        calls.g.max(calls.h).max(self.counts.steps + self.counts.values)
    }

    pub(crate) fn calls<T: Float>(&self) -> Calls
    where
        P: DcDecomposition<T>,
    {
        self.problem.oracle_calls().zip(self.earlier_calls, u64::saturating_sub)
    }

    /// Moves `x` to its DCA point, and returns f there; NaN if there is no such point.
    ///
    /// That point satisfies the constraints, including those that only the step knows, and lies lower in its valley.
    pub(crate) fn settle<T: Float>(&mut self, x: &mut [T], direction: &mut [T]) -> T
    where
        P: DcDecomposition<T>,
    {
        if !is_finite(x) {
            return T::nan();
        }
        self.problem.restore_feasibility(x);
        self.step(x, Accuracy::Usual, direction);
        add_scaled(x, T::one(), direction);
        if is_finite(x) { self.value(x) } else { T::nan() }
    }

    /// The [`roughness`] of f from `a` to `b`.
    pub(crate) fn roughness<T: Float>(&mut self, a: &[T], b: &[T], sample: &mut [T]) -> T
    where
        P: DcDecomposition<T>,
    {
        roughness(|x| self.value(x), a, b, sample)
    }
}
