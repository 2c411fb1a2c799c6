//! Free centres under any terms but the plain sum, by column generation over a pool of places.
//!
//! A stage has three steps. A local search improves the [`plan`], while the Lagrangian [`relaxation`] proves a bound and
//! prices new places. Then the [`master`] problem chooses among the [`places`] met so far, with the crate `discrete` and
//! under all the terms. Last, each chosen centre moves to the best place for its points, and those places join the pool.

pub(crate) mod cover;
mod exact;
mod master;
mod places;
mod plan;
mod relaxation;

use discrete::{Objective, Obstacle};

use super::aggregate::Merged;
use super::{Given, Start, allocation, covering, minisum, search, trimmed};
use crate::answer::{Found, LowerBound, Network};
use crate::context::{CLOSED_GAP, Context};
use crate::model::CostScale;
use crate::{Error, Gap, Problem, Status, Verdict};
use master::Master;
use plan::{LocalSearch, Plan};
use relaxation::Relaxation;
pub(crate) use relaxation::would_bound;

/// The problem without its limits is solved in full if a rough solution of it exceeds the maximum distance by at most this factor.
const NEARLY_FEASIBLE: f64 = 1.1;

/// The fraction of a stage's time for the search and the relaxation. The rest is the master's.
fn before_master(problem: &Problem) -> f64 {
    match problem.objective {
        Objective::Max => 0.95,
        Objective::Cover { .. } => 0.4,
        _ => 0.75,
    }
}

pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let mut centers = start.centers.clone();
    if start.is_binding && problem.objective != Objective::Sum {
        problem.make_feasible(&mut centers);
        covering::geometry::fill(problem, &mut centers, problem.k());
    } else {
        centers = rough_centers(problem, centers, context)?;
    }
    let mut relaxed_bound = None;
    if may_be_slack(problem, &centers, start.is_binding, context)? {
        let mut relaxed =
            minisum::solve(problem, start.clone(), context.child(if context.is_timed { 0.6 } else { 1.0 }))?;
        if problem.has_own_limits() && !start.is_binding {
            relaxed = reordered(problem, relaxed, context)?;
        }
        if is_feasible(problem, &relaxed, 1.0) {
            let shadow_price = problem.allocation.capacities.as_ref().map(|_| 0.0);
            relaxed.score.facilities.iter_mut().for_each(|facility| facility.shadow_price = shadow_price);
            return Ok(relaxed);
        }
        centers = if start.is_binding { centers } else { relaxed.working(problem)? };
        relaxed_bound = relaxed.bound;
    }
    let merged = (!problem.needs_allocation()).then(|| Merged::new(problem)).flatten();
    let generated = generate(
        merged.as_ref().map_or(problem, |it| &it.problem),
        centers,
        start.is_binding,
        context.effort.max(0.25),
        context,
    );
    let (best, mut bound, moves) =
        generated.map_err(|error| merged.iter().fold(error, |error, merged| merged.error(error)))?;
    bound.prices = bound.prices.map(|prices| merged.as_ref().map(|merged| merged.prices(&prices)).unwrap_or(prices));
    let found = best.into_found(problem, context)?.searched(moves, context);
    let is_cut_short = found.optimality.verdict() == Verdict::NotLocal && found.status == Status::Converged;
    let found = if is_cut_short { Found { status: Status::IterationLimit, ..found } } else { found };
    Ok(found.with_bound(Some(bound.or_better(relaxed_bound)), context))
}

/// The bound of a check is that of a solve, so it does not depend on how good the given centres are.
pub(crate) fn check(problem: &Problem, Given { network, prices }: Given, context: Context) -> Result<Found, Error> {
    let (context, centers) = (context.for_check(), problem.to_working("centre", &network.centers)?);
    let given = prices.filter(|_| context.gap != Gap::None && problem.has_certificate());
    let (mut found, mut bound) = (evaluate(problem, network, &centers, context)?, LowerBound::default());
    if let Some(given) = given {
        bound = relaxation::proved_by(problem, given, context);
    }
    if context.gap != Gap::None && bound.lower < found.objective() * (1.0 - context.gap.tolerance()) {
        let (start, context) = (problem.fixed_places(), context.silent());
        let fresh = rough_centers(problem, start, context).unwrap_or_else(|_| centers.clone());
        let rival =
            generate(problem, fresh, false, 1.0, context).or_else(|_| generate(problem, centers, true, 1.0, context));
        if let Ok((rival, proved, _)) = rival {
            bound = proved.or_better(Some(bound));
            // The other objectives have no test of local optimality.
            if problem.objective != Objective::Sum && rival.cost < found.objective() * (1.0 - CLOSED_GAP) {
                let rival = rival.into_found(problem, context)?;
                found.optimality = found.optimality.with_better(rival.centers, rival.score.objective, Vec::new());
            }
        }
    }
    Ok(found.with_bound(Some(bound), context))
}

/// Scores and tests given centres. They are refused if they cannot meet the limits.
fn evaluate(problem: &Problem, network: Network, centers: &[f64], context: Context) -> Result<Found, Error> {
    if problem.needs_allocation() {
        let allocated = allocation::assign_given(problem, centers, context.child(0.4))?;
        return allocation::evaluate(problem, network.centers, allocated);
    }
    let points = problem.beyond(&problem.nearest(centers), problem.widened(problem.distance_limit()));
    if !points.is_empty() {
        return Err(Error::Impossible(Obstacle::OutOfReach { points }));
    }
    plan::tested(problem, network.centers, context)
}

/// k centres to start from. If points may go unserved, they are not drawn to those.
fn rough_centers(problem: &Problem, start: Vec<f64>, context: Context) -> Result<Vec<f64>, Error> {
    let is_short = start.len() < problem.k() * problem.metric.dimension;
    if !problem.allocation.may_leave() || !is_short || problem.distinct < problem.new_centers() {
        return minisum::rough_centers(problem, start, context);
    }
    trimmed::solve(&problem.trimmed(), Start::new(problem, start), context.child(0.2).auxiliary(0.15))?.working(problem)
}

/// A solution that ignored the limits, with its centres in the order of their capacities.
fn reordered(problem: &Problem, relaxed: Found, context: Context) -> Result<Found, Error> {
    let centers = problem.to_centers(&allocation::by_load(problem, relaxed.working(problem)?));
    let Found { centers, score, optimality, .. } = plan::tested(problem, centers, context)?;
    Ok(Found { centers, score, optimality, bound: None, ..relaxed }.with_bound(relaxed.bound, context))
}

/// Whether the limits may make no difference to the sum, as judged from rough centres or a descent from the caller's.
fn may_be_slack(problem: &Problem, centers: &[f64], is_binding: bool, context: Context) -> Result<bool, Error> {
    let has_other_costs = problem.cost.has_unit_costs() || problem.allocation.may_leave();
    if problem.objective != Objective::Sum || has_other_costs || problem.distinct < problem.new_centers() {
        return Ok(false);
    }
    let centers = match is_binding {
        true => search::solve(&problem.plain(), Start::new(problem, centers.to_vec()), context.auxiliary(0.0))?.centers,
        false => problem.to_centers(&allocation::by_load(problem, centers.to_vec())),
    };
    Ok(is_feasible(problem, &Found::scored(problem, Network::free(centers))?, NEARLY_FEASIBLE))
}

/// Whether a solution that ignored the limits meets those on load, and those on distance at `slack` times the distance.
fn is_feasible(problem: &Problem, found: &Found, slack: f64) -> bool {
    let near = |within: f64| {
        found.score.flows().filter(|it| it.distance <= within).map(|it| problem.weights()[it.point]).sum::<f64>()
    };
    problem.partial_covers().all(|cover| cover.obstacle(problem.total_weight - near(slack * cover.within)).is_none())
        && found.score.facilities.iter().enumerate().all(|(at, facility)| {
            facility.used.is_none_or(|used| (problem.min_load_of(at)..=problem.capacity_of(at)).contains(&used))
                && facility.max_distance <= slack * problem.allocation.distance_limit()
        })
}

/// The column generation, from k centres. If they are feasible and `is_binding`, the plan is no worse. Returns the best
/// plan, a lower bound and the number of moves. The relaxation gets `bound_effort` times its standard work.
fn generate(
    problem: &Problem,
    centers: Vec<f64>,
    is_binding: bool,
    bound_effort: f64,
    context: Context,
) -> Result<(Plan, LowerBound, u64), Error> {
    let offset = problem.cost_scale().offset;
    let context = context.scaled(CostScale { factor: 1.0, offset });
    let (mut search, mut master) = (LocalSearch::new(problem, context.seed), Master::new(problem, context.seed));
    let mut best = match search.first(centers.clone(), is_binding, context) {
        Err(error) if master.may_overcome(&error) => master.find_feasible(&centers, &mut search, context)?,
        best => best?,
    };
    master.price_side_constraints(&mut best, &mut search, context)?;
    let aggregate = relaxation::aggregate(problem, context);
    let mut relaxation = Relaxation::new(problem, aggregate.as_ref(), context);
    let is_closed = |best: &Plan, lower: f64| lower + offset >= (best.cost + offset) * (1.0 - context.gap.tolerance());
    if problem.new_centers() == 0 && best.is_best_assignment() {
        relaxation.offer(best.cost * (1.0 - 0.5 * CLOSED_GAP));
    } else {
        relaxation.offer(exact::solve(
            problem,
            &mut best,
            &mut search,
            true,
            context.child(0.3).with_effort(context.effort).untimed(),
        )?);
    }
    for (rank, stage) in context.stages().enumerate() {
        context.report(best.cost, 0.1);
        if is_closed(&best, relaxation.lower()) {
            break;
        }
        let (bound_effort, known) = (bound_effort * (rank.min(20) as f64).exp2(), best.clone());
        let (found, ()) = stage.child(before_master(problem)).with_effort(stage.effort).join(
            |context| search.improve(&known, rank, context),
            |context| relaxation.raise(&known, bound_effort, context),
        );
        for plan in found {
            master.add(&plan.centers);
            best.keep_better(plan);
        }
        if !is_closed(&best, relaxation.lower()) {
            master.improve(&mut best, &mut search, &relaxation, stage)?;
        }
        if !is_closed(&best, relaxation.lower()) && relaxation.is_stale(&best) && !relaxation.is_near(&best) {
            relaxation.raise(&best, bound_effort, stage);
        }
        relaxation.lower_multipliers(&best, bound_effort, stage);
        if !is_closed(&best, relaxation.lower()) && relaxation.is_near(&best) {
            relaxation.offer(exact::solve(problem, &mut best, &mut search, false, stage)?);
        }
        context.report(best.cost, 1.0);
        context.report_bound(relaxation.lower());
    }
    let bound = relaxation.into_bound(&best);
    Ok((best, bound, search.moves))
}
