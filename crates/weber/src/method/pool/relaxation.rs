//! Runs the Lagrangian relaxation of a problem in slices, for its bound and for the places that it opens.

use discrete::{Objective, Sides};

use super::plan::Plan;
use crate::answer::{LowerBound, is_sound};
use crate::context::Context;
use crate::method::bound::{self, GivenPrices, Goal, Limit, Prover};
use crate::method::{aggregate, covering};
use crate::model::CostScale;
use crate::{Gap, Problem};

/// The least work of a slice at effort 1.
const MIN_WORK: f64 = 1e8;

/// On more points than this, a default bound ends at the gap `ENOUGH` or when better prices could close only the
/// fraction `CONVERGED` of the gap.
const SMALL: usize = 3000;
const ENOUGH: f64 = 0.01;
const CONVERGED: f64 = 0.15;

/// The size of the aggregate on which a maximal covering problem that is too large for a bound finds its places.
const AGGREGATE: usize = 30_000;

/// Exact methods have a chance to close a gap that is smaller than this.
const NEAR: f64 = 0.04;

/// The relative change in a multiplier from which the prices are found anew.
const STALE: f64 = 0.2;

/// How often the multipliers are lowered for a weak bound, and by what factors.
const LOWERINGS: usize = 4;
const LOWERING: Sides = Sides { far: 0.3, unserved: 0.6 };

/// The demand to price places on, if that is not the problem's own.
pub(super) fn aggregate(problem: &Problem, context: Context) -> Option<Problem> {
    let is_large = problem.demand.len() > 2 * AGGREGATE && !is_wanted(problem, context);
    (is_large && matches!(problem.objective, Objective::Cover { .. })).then(|| {
        let (points, weights) = aggregate::of_demand(problem, AGGREGATE, context.seed);
        problem.on(points, weights, None)
    })
}

/// Whether a run without a time limit would prove a bound from prices on all points.
pub(crate) fn would_bound(problem: &Problem, gap: Gap) -> bool {
    is_possible(problem, gap, problem.demand.len() <= 10 * SMALL || bound::useful_work(problem) > 0.0)
}

/// Whether this run is to prove one.
fn is_wanted(problem: &Problem, context: Context) -> bool {
    would_bound(problem, context.gap) || is_possible(problem, context.gap, context.is_timed)
}

fn is_possible(problem: &Problem, gap: Gap, is_affordable: bool) -> bool {
    bound::least_work(problem).is_some()
        && (gap.is_requested() || gap.is_auto() && is_affordable && problem.points().dimension() <= 3)
}

/// The bound that a caller's prices prove for the sum.
pub(super) fn proved_by(problem: &Problem, given: &GivenPrices, context: Context) -> LowerBound {
    let (scale, has_bound) = (problem.cost_scale(), bound::least_work(problem).is_some());
    let lower = if has_bound { scale.apply(bound::proved_by(problem, &given.unscaled(scale), context)) } else { 0.0 };
    let prices = (context.gap.is_requested() && has_bound).then(|| given.usable());
    LowerBound { lower, priced: lower, prices, ..LowerBound::default() }
}

/// Costs here are a plan's. The prover's are those divided by `factor`.
pub(super) struct Relaxation<'a> {
    problem: &'a Problem,
    /// Whether that is the problem itself, and not an aggregate, whose bound says nothing.
    is_exact: bool,
    is_wanted: bool,
    context: Context<'a>,
    factor: f64,
    prover: Option<Prover<'a>>,
    /// The multipliers of the side constraints that the prover has.
    multipliers: Sides,
    /// The best bound from elsewhere.
    offered: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(problem: &'a Problem, aggregate: Option<&'a Problem>, context: Context<'a>) -> Self {
        let (factor, is_wanted) = match problem.objective {
            Objective::Max => (1.0, context.gap != Gap::None),
            // Its places are what makes a good cover, so it runs even if no bound is wanted.
            Objective::Cover { .. } => (1.0, context.effort > 0.0 || is_wanted(problem, context)),
            _ => (problem.cost_scale().factor, is_wanted(problem, context)),
        };
        let (problem, is_exact) = (aggregate.unwrap_or(problem), aggregate.is_none());
        Self {
            problem,
            is_exact,
            is_wanted,
            context,
            factor,
            prover: None,
            multipliers: Sides::default(),
            offered: if context.gap == Gap::None { 0.0 } else { problem.cost_floor() },
        }
    }

    pub(super) fn lower(&self) -> f64 {
        let own = self.prover.as_ref().filter(|_| self.is_exact).map_or(0.0, Prover::lower);
        self.offered.max(self.factor * own)
    }

    pub(super) fn offer(&mut self, lower: f64) {
        self.offered = self.offered.max(lower);
    }

    pub(super) fn is_near(&self, plan: &Plan) -> bool {
        self.lower() >= plan.cost * (1.0 - NEAR)
    }

    /// Whether a large problem's default run has no need of a better plan than this.
    pub(super) fn is_enough(&self, plan: &Plan) -> bool {
        let is_default = self.context.gap.is_auto() && !self.context.is_timed && self.context.effort <= 1.0;
        is_default && self.problem.demand.len() > SMALL && self.lower() >= plan.cost * (1.0 - 0.5 * ENOUGH)
    }

    /// At most this many places that the relaxation opens.
    pub(super) fn places(&self, most: usize) -> Vec<f64> {
        self.prover.as_ref().map_or(Vec::new(), |prover| prover.open_places(most))
    }

    /// The k `centers`, with the new ones moved to where the relaxation of the sum opens most.
    pub(super) fn rounded(&self, centers: &[f64]) -> Option<Vec<f64>> {
        let (prover, mut centers) =
            (self.prover.as_ref().filter(|_| self.problem.objective == Objective::Sum)?, centers.to_vec());
        prover.round(&mut centers);
        Some(centers)
    }

    /// Whether the multipliers of the `plan` differ enough from the prover's to start again with them.
    pub(super) fn is_stale(&self, plan: &Plan) -> bool {
        let (own, other) = (self.multipliers, plan.multipliers());
        let differ = |own: f64, other: f64| (own - other).abs() > STALE * own.max(other);
        self.prover.is_some() && (differ(own.far, other.far) || differ(own.unserved, other.unserved))
    }

    /// Tries lower multipliers while that raises a weak bound. Those of a plan are too high if its centres have little
    /// room to meet a side constraint, or if they answer to minimum loads, which the relaxation ignores.
    pub(super) fn lower_multipliers(&mut self, plan: &Plan, effort: f64, context: Context) {
        let (allocation, mut best) = (&self.problem.allocation, f64::NEG_INFINITY);
        // Minimum loads may leave a share of outliers unused, and a multiplier of 0 for it proves nothing.
        if allocation.may_leave()
            && allocation.has_side_constraints()
            && self.multipliers.unserved == 0.0
            && self.lower() <= 0.0
        {
            self.multipliers.unserved = plan.cost / self.problem.total_weight / LOWERING.unserved;
        }

        for _ in 0..LOWERINGS {
            let (own, Sides { far, unserved }) = (self.prover.as_ref().map_or(0.0, Prover::lower), self.multipliers);
            if self.is_near(plan) || far + unserved == 0.0 || own > 0.0 && own <= best || context.is_over() {
                break;
            }
            (best, self.offered, self.prover) = (own, self.lower(), None);
            let multipliers = Sides { far: LOWERING.far * far, unserved: LOWERING.unserved * unserved };
            self.raise_with(multipliers, plan, effort, context);
        }
    }

    /// Raises the bound towards the cost of `plan`, with `effort` times the standard work.
    pub(super) fn raise(&mut self, plan: &Plan, effort: f64, context: Context) {
        if self.is_stale(plan) {
            (self.offered, self.prover) = (self.lower(), None);
        }
        self.raise_with(plan.multipliers(), plan, effort, context);
    }

    /// The `multipliers` apply only if the prices are found anew.
    fn raise_with(&mut self, multipliers: Sides, plan: &Plan, effort: f64, context: Context) {
        let (problem, upper) = (self.problem, plan.cost / self.factor);
        let work = effort
            * (0.5 * bound::useful_work(problem)).max(covering::standard_work(problem, problem.k())).max(MIN_WORK);
        if !self.is_wanted || !upper.is_normal() || context.is_over() {
            return;
        } else if problem.objective == Objective::Max {
            return self.offer(bound::least_radius(problem, &plan.centers, plan.cost, work, context));
        }
        let is_large = problem.demand.len() > SMALL && !self.context.gap.is_requested() && !self.context.is_timed;
        let is_cover = problem.objective != Objective::Sum;
        let tolerance = if is_large && !is_cover { ENOUGH } else { context.gap.tolerance() * (1.0 - 1e-6) };
        let offset = problem.cost_scale().offset / self.factor;
        let goal = Goal { upper, enough: (upper + offset) * (1.0 - tolerance) - offset };
        self.multipliers = if self.prover.is_none() { multipliers } else { self.multipliers };
        let prover =
            self.prover.get_or_insert_with(|| Prover::new(problem, self.multipliers, &plan.centers, upper, context));
        let end = prover.work as f64 + work;
        while !prover.is_over && prover.lower() < goal.enough && (prover.work as f64) < end && !context.is_over() {
            let is_converged = prover.has_branched() || prover.expected_gain() < CONVERGED * (upper - prover.lower());
            if is_converged && (is_large || context.gap == Gap::None) {
                break;
            }
            // A round that is cut short ends the prover, so the last one may exceed the slice.
            let (left, is_last) =
                (end - prover.work as f64, !self.context.gap.is_requested() && !self.context.is_timed);
            let time_left = self.context.deadline.map_or(f64::INFINITY, bound::work_in);
            let limit = Limit { work: (left + 0.3 * work) as u64, stop: &|| self.context.is_over() };
            prover.step(goal, if is_last { left } else { time_left }, &limit);
            if self.is_exact {
                context.report_bound(self.factor * prover.lower());
            }
        }
    }

    /// The bound on the objective, unless it is above the cost of the `best` plan.
    pub(super) fn into_bound(self, best: &Plan) -> LowerBound {
        let (problem, lower) = (self.problem, self.lower());
        let scale = CostScale { factor: self.factor, offset: problem.cost_scale().offset };
        if !is_sound(lower, best.cost) || lower <= 0.0 && self.prover.is_none() {
            return LowerBound::default();
        }
        let priced = self.prover.as_ref().filter(|_| problem.objective == Objective::Sum).map(|prover| {
            let prices = (self.context.gap.is_requested() && problem.has_certificate()).then(|| prover.prices());
            let priced = if problem.has_certificate() { prover.root_lower } else { 0.0 };
            LowerBound { priced, prices, by_count: prover.by_count(), ..LowerBound::default() }.scaled(scale)
        });
        LowerBound { lower: lower + scale.offset, ..priced.unwrap_or_default() }
    }
}
