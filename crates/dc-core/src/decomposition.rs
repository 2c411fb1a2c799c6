//! The trait that a DC program implements.

use num_traits::Float;

use crate::report::{Accuracy, Calls, LocalStep, StepReport, Subproblem};

/// A function f = g − h, with g and h convex, known by its value and its DCA step.
///
/// Neither g nor h need be formed, so terms that cancel on paper can be left out. The boost is guaranteed to descend
/// only where g is differentiable; elsewhere a line search may fail, and the DCA point is kept. Methods take
/// `&mut self` so that an implementation can keep scratch space. All slices have the length
/// [`dimension`](Self::dimension).
///
/// Three methods are required, and [`laws::check_step`](crate::laws::check_step) tests them. A wrapper should forward
/// the others too.
pub trait DcDecomposition<T: Float = f64> {
    /// The number of variables.
    fn dimension(&self) -> usize;

    /// f(x).
    fn value(&mut self, x: &[T]) -> T;

    /// Writes the DCA direction at `x`: with y a subgradient of h at `x`, the d that minimises
    /// g(x + d) − ⟨y, d⟩ + `added`(d).
    ///
    /// The solver adds nothing. A wrapper passes the model of its own term in `added`, and an implementation must
    /// honour it. Where g is a separable quadratic, [`Quadratic::direction`] gives each coordinate of the answer.
    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]);

    /// The function that the line search tests; f unless overridden.
    fn merit(&mut self, x: &[T]) -> T {
        self.value(x)
    }

    /// [`step`](Self::step), with what is known about it. Override this if the step can fail, or to give the exact
    /// residual. By default the step counts as exact, and the residual is unknown.
    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        _accuracy: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        self.step(x, added, direction);
        StepReport::new(Subproblem::Exact, None)
    }

    /// A step with a curvature fitted to `x`, which [`Method::Auto`](crate::Method::Auto) takes in place of
    /// [`step`](Self::step). Offer one if f comes almost free with the step, or if f is far flatter than g in places.
    ///
    /// Write the direction, and the model's curvature along each coordinate: your estimate times `scale`, plus that of
    /// `added`. It must be positive, but need not bound that of f, since the solver tests the step. By default there is
    /// no such step. A problem should answer always or never.
    fn local_step(
        &mut self,
        _x: &[T],
        _added: Quadratic<'_, T>,
        _scale: T,
        _direction: &mut [T],
        _curvatures: &mut [T],
    ) -> Option<LocalStep<T>> {
        None
    }

    /// Called before each stage of a run. A problem that remembers anything about its functions forgets it here, since
    /// they may have changed.
    fn begin_stage(&mut self) {}

    /// If g includes a constraint, moves `x` to the nearest feasible point, and returns whether it moved. The solver
    /// calls this on the start, each DCA point and each trial of the boost. By default every point is feasible.
    fn restore_feasibility(&mut self, _x: &mut [T]) -> bool {
        false
    }

    /// How often the underlying functions have been called so far. By default nothing is counted.
    fn oracle_calls(&self) -> Calls {
        Calls::default()
    }
}

impl<T: Float, P: DcDecomposition<T> + ?Sized> DcDecomposition<T> for &mut P {
    fn dimension(&self) -> usize {
        (**self).dimension()
    }

    fn value(&mut self, x: &[T]) -> T {
        (**self).value(x)
    }

    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]) {
        (**self).step(x, added, direction);
    }

    fn merit(&mut self, x: &[T]) -> T {
        (**self).merit(x)
    }

    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        (**self).step_with_report(x, added, accuracy, direction)
    }

    fn local_step(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        scale: T,
        direction: &mut [T],
        curvatures: &mut [T],
    ) -> Option<LocalStep<T>> {
        (**self).local_step(x, added, scale, direction, curvatures)
    }

    fn begin_stage(&mut self) {
        (**self).begin_stage();
    }

    fn restore_feasibility(&mut self, x: &mut [T]) -> bool {
        (**self).restore_feasibility(x)
    }

    fn oracle_calls(&self) -> Calls {
        (**self).oracle_calls()
    }
}

/// The term Σⱼ sⱼ dⱼ + ½ cⱼ dⱼ², with slopes s and curvatures c ≥ 0, added to the subproblem of a DCA step.
///
/// Adding ½ Σⱼ cⱼ xⱼ² − p(x) to f, with p convex, adds exactly this to the step, where s = c·x − ∂p(x). For the penalty
/// (τ/2) dist²(x, Ω), c = τ and s = τ (x − proj(x; Ω)).
#[derive(Clone, Copy, Debug)]
pub struct Quadratic<'a, T = f64> {
    slopes: &'a [T],
    curvatures: &'a [T],
}

impl<'a, T: Float> Quadratic<'a, T> {
    /// The term with these slopes and curvatures. Coordinates past the end of a slice have zero.
    pub fn new(slopes: &'a [T], curvatures: &'a [T]) -> Self {
        Self { slopes, curvatures }
    }

    /// No term.
    pub fn zero() -> Self {
        Self::new(&[], &[])
    }

    /// sⱼ.
    #[inline]
    pub fn slope(&self, j: usize) -> T {
        self.slopes.get(j).copied().unwrap_or_else(T::zero)
    }

    /// cⱼ.
    #[inline]
    pub fn curvature(&self, j: usize) -> T {
        self.curvatures.get(j).copied().unwrap_or_else(T::zero)
    }

    /// The largest cⱼ among the first `dimension`.
    pub(crate) fn largest_curvature(&self, dimension: usize) -> T {
        self.curvatures.iter().take(dimension).fold(T::zero(), |most, &c| most.max(c))
    }

    /// Coordinate `j` of the DCA direction when g is a separable quadratic: `slope` is that coordinate of ∇g(x) − y, and
    /// `curvature` is g's second derivative along it.
    #[inline]
    pub fn direction(&self, j: usize, slope: T, curvature: T) -> T {
        -(slope + self.slope(j)) / (curvature + self.curvature(j))
    }
}
