//! [`Method::Auto`](crate::Method::Auto): chooses the point from which each step is taken.
//!
//! A critical point is a zero of the step d(x), so the next point is a limited-memory BFGS extrapolation for the
//! equation d(x) = 0, as in PANOC (Stella, Themelis, Sopasakis and Patrinos, 2017). A trial is judged by where its own
//! step leads. So it need not lie in a descent direction, and the method stays valid where g has kinks. If the trials
//! fail, the plain step is taken and the extrapolation restarts.
//!
//! An accepted trial costs no more than a plain step, so only failed searches are wasted. Each failure doubles the
//! number of plain steps before the next search, and each success halves it. Where searches never pay, only one
//! iteration in 64 then makes one.

mod curvature;
mod escape;
mod sample;
mod search;

use num_traits::Float;

use self::curvature::Curvature;
use self::escape::Escape;
use self::sample::{Kind, Sample};
use crate::decomposition::DcDecomposition;
use crate::guard::Known;
use crate::oracle::Oracle;
use crate::outcome::Stop;
use crate::report::Accuracy;
use crate::secant::Secants;
use crate::settings::Solver;
use crate::vector::{along, constant, distance, dot, norm};

/// An extrapolation may be this many times longer than the last move.
const GROWTH: f64 = 4.0;

/// The state of [`Method::Auto`](crate::Method::Auto) in one stage.
#[derive(Clone, Debug)]
pub(crate) struct Auto<T> {
    current: Sample<T>,
    trial: Sample<T>,
    /// The extrapolated move from the current point.
    ray: Vec<T>,
    scratch: Vec<T>,
    secants: Secants<T>,
    curvature: Curvature<T>,
    escape: Escape,
    /// Whether `current` holds the last step, and how far its point lies from the one before.
    started: bool,
    moved: T,
    /// Whether the last move met no positive curvature, so that the next should be longer.
    flat: bool,
    /// The fall of the level in the last plain step, for each unit of energy.
    rate: T,
    /// The plain steps to take before the next search, and after the next failed one.
    skipping: u64,
    backoff: u64,
}

/// How a step's starting point was reached.
#[derive(Clone, Copy)]
pub(crate) struct Choice<T> {
    /// Its distance from the last iteration's point, and that as a multiple of the last step.
    pub(crate) jump: T,
    pub(crate) boost: T,
    /// What is known about the step; nothing if the caller is to take the DCA step itself.
    pub(crate) known: Option<Known<T>>,
}

impl<T: Float> Auto<T> {
    pub(crate) fn new() -> Self {
        Self {
            current: Sample::new(),
            trial: Sample::new(),
            ray: Vec::new(),
            scratch: Vec::new(),
            secants: Secants::new(0),
            curvature: Curvature::new(),
            escape: Escape::default(),
            started: false,
            moved: T::zero(),
            flat: false,
            rate: T::zero(),
            skipping: 0,
            backoff: 0,
        }
    }

    /// Prepares for a stage in this dimension.
    pub(crate) fn begin(&mut self, dimension: usize) -> &mut Self {
        if self.ray.len() != dimension {
            self.current.resize(dimension);
            self.trial.resize(dimension);
            self.ray.resize(dimension, T::zero());
            self.scratch.resize(dimension, T::zero());
            self.secants.reset(dimension);
        }
        self.curvature.begin(dimension);
        (self.escape, self.skipping, self.backoff) = (Escape::default(), 0, 0);
        self.restart();
        self
    }

    /// Makes the next step a plain one from the caller's point.
    fn restart(&mut self) {
        self.secants.clear();
        (self.started, self.flat, self.moved, self.rate) = (false, false, T::zero(), T::zero());
    }

    /// Moves `x` from the end of the last step to the start of the next, and writes that step if it is known.
    pub(crate) fn step<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        may_search: bool,
        x: &mut [T],
        direction: &mut [T],
    ) -> Choice<T> {
        let mut choice = Choice { boost: T::zero(), jump: T::zero(), known: None };
        let (length, was_started) = (self.current.length, self.started);
        let has_step = if !self.started || self.current.level.is_nan() {
            self.start(oracle, x)
        } else if self.current.kind == Kind::Gradient {
            // If no search lowers f, the DCA step does, and the next iteration starts afresh.
            self.started = may_search && self.descend(oracle);
            self.started
        } else {
            (may_search && self.is_due(oracle.counts.iterations) && self.extrapolate(oracle)) || self.plain(oracle, x)
        };
        let current = &self.current;
        choice.jump = distance(&current.point, x);
        if was_started && choice.jump > T::zero() {
            choice.boost = choice.jump / length;
        }
        x.copy_from_slice(&current.point);
        if has_step {
            direction.copy_from_slice(&current.direction);
            let is_dca = current.kind == Kind::Dca;
            let after = Some(current.level).filter(|level| is_dca && !level.is_nan());
            choice.known = Some(Known { report: current.report, before: current.value, after, is_dca });
        }
        choice
    }

    /// Evaluates the first point. Returns whether it has a step.
    fn start<P: DcDecomposition<T> + ?Sized>(&mut self, oracle: &mut Oracle<P>, x: &[T]) -> bool {
        self.restart();
        self.current.point.copy_from_slice(x);
        self.current.evaluate(oracle, self.curvature.scale, Accuracy::Usual, &mut self.scratch);
        self.curvature.record(&self.current);
        self.started = self.current.kind == Kind::Dca || self.current.level.is_finite();
        self.started
    }

    /// Whether this iteration searches.
    fn is_due(&mut self, iterations: u64) -> bool {
        let due = self.skipping == 0 && (self.flat || !self.secants.is_empty());
        self.skipping = self.skipping.saturating_sub(1);
        due && !self.curvature.needs_plain_step(&self.current, iterations)
    }

    /// Goes on from `end`, the end of the current step. Returns whether the new point has a step.
    fn plain<P: DcDecomposition<T> + ?Sized>(&mut self, oracle: &mut Oracle<P>, end: &[T]) -> bool {
        self.trial.point.copy_from_slice(end);
        self.trial.evaluate(oracle, self.curvature.scale, Accuracy::Usual, &mut self.scratch);
        if self.current.kind == Kind::Proximal
            && !self.curvature.adapt(oracle, &self.current, &self.trial, &mut self.scratch)
        {
            // The step was too long. Go back to the best point whose value is known.
            let mut best = std::mem::take(&mut self.ray);
            best.copy_from_slice(self.curvature.best_point());
            let has_step = self.start(oracle, &best);
            self.ray = best;
            if self.curvature.is_exhausted() {
                self.restart();
                return false;
            }
            return has_step;
        }
        self.rate = ((self.current.level - self.trial.level) / self.current.energy).max(T::zero());
        self.accept();
        true
    }

    /// Makes the trial the current point, and learns the curvature between them.
    fn accept(&mut self) {
        let (old, new) = (&self.current, &self.trial);
        along(&mut self.scratch, &new.point, -T::one(), &old.point);
        let [before, after] = [old, new].map(|sample| dot(&sample.gradient, &self.scratch));
        self.moved = norm(&self.scratch);
        self.flat = false;
        if old.scale != new.scale {
            self.secants.clear();
        } else if after - before > constant::<T>(1e-6) * before.abs() {
            self.secants.push((&old.point, &old.gradient), (&new.point, &new.gradient));
        } else {
            self.flat = true;
        }
        std::mem::swap(&mut self.current, &mut self.trial);
    }

    /// Sets the ray to the quasi-Newton move, within the trusted length.
    fn aim(&mut self) {
        let Sample { kind, gradient, curvatures, length, .. } = &self.current;
        self.secants.direction(gradient, (*kind != Kind::Dca).then_some(curvatures), &mut self.ray);
        let (reach, proposed) = (self.moved.max(*length) * constant(GROWTH), norm(&self.ray));
        if self.flat || proposed > reach {
            let factor = reach / proposed;
            self.ray.iter_mut().for_each(|entry| *entry = *entry * factor);
        }
    }

    /// Ends an iteration whose step has led to `x`, where f is `value` if that is known. Returns the reason to stop,
    /// which is the `verdict` unless a critical point could be left.
    pub(crate) fn conclude<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        solver: &Solver<T>,
        verdict: Option<Stop>,
        x: &mut [T],
        value: &mut Option<T>,
    ) -> Option<Stop> {
        if verdict == Some(Stop::Converged) {
            if solver.escape && self.escape(oracle, solver, x, *value) {
                *value = None;
                return None;
            }
        } else if self.started && self.current.kind == Kind::Gradient {
            // A gradient step is only a proposal, which the next search tests.
            x.copy_from_slice(&self.current.point);
            *value = self.current.value;
        }
        verdict
    }

    /// Looks for a better point than the critical point `x`, and moves there if it finds one.
    fn escape<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        solver: &Solver<T>,
        x: &mut [T],
        value: Option<T>,
    ) -> bool {
        let value = value.unwrap_or_else(|| oracle.value(x));
        let (kind, scale) = (self.current.kind, self.curvature.scale.max(T::one()));
        let residual = self.current.report.residual.unwrap_or_else(T::zero);
        let poll = escape::Poll { solver, kind, scale, residual, trial: &mut self.trial, scratch: &mut self.scratch };
        let escaped = self.escape.run(oracle, poll, x, value);
        if escaped {
            self.restart();
        }
        escaped
    }

    /// After a run that did not converge, moves `x` to the best point whose value is known, since the last steps may
    /// have had too small a curvature. Returns f at `x`, if it was needed.
    pub(crate) fn finish<P: DcDecomposition<T> + ?Sized>(&self, oracle: &mut Oracle<P>, x: &mut [T]) -> Option<T> {
        (self.started && self.current.kind == Kind::Proximal).then(|| self.curvature.keep_best(x, oracle.value(x)))
    }
}
