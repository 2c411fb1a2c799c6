//! The master problem: the crate `discrete` chooses k places of the pool, under all the problem's terms.

use discrete::{Objective, Obstacle, Sides};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::places;
use super::plan::{LocalSearch, Plan};
use super::relaxation::Relaxation;
use crate::context::Context;
use crate::method::Start;
use crate::method::allocation::{self, Allocated};
use crate::method::covering::{self, geometry};
use crate::model::SiteData;
use crate::{Error, Gap, Problem};

/// The rounds of a stage, for the sum and for the uncovered weight, and the most in a row that may gain nothing.
const SUM_ROUNDS: usize = 2;
const COVER_ROUNDS: usize = 6;
const PATIENCE: usize = 3;

/// For each centre, the most places that the relaxation gives, that earlier plans give, that are drawn about it, and that
/// are at points.
const PRICED: usize = 20;
const REMEMBERED: usize = 60;
const DRAWN: usize = 12;
const AT_POINTS: usize = 6;

/// With at most this many points all of them give places, and so do their faces.
const FEW_POINTS: usize = 60;

/// With unit costs, a service level or unserved demand on at most this many points, the edges of their discs give
/// places too.
const TINY: usize = 16;

/// Under load limits, the points themselves are assigned and are places if there are at most this many in all, and this
/// many for each centre. Otherwise the master works on an aggregate with that many for each centre.
const MAX_WHOLE: usize = 6000;
const WHOLE_PER_CENTER: usize = 60;

/// The effort of the master on those points.
const WHOLE_EFFORT: f64 = 5.0;

/// How often the master is solved again with the points that its choice left beyond the maximum distance.
const ROW_GENERATIONS: usize = 2;

/// Under a service level, the rounds that only exchange each centre for places about it. They are at most this fraction
/// of the distance away at first, and the fraction shrinks by this factor in each round.
const FINE_ROUNDS: usize = 5;
const FINE_WIDTH: f64 = 0.3;
const FINE_FACTOR: f64 = 0.5;

/// Below this effort there are fewer such rounds.
const FINE_EFFORT: f64 = 0.4;

/// The most points on which the master covers weight.
const MAX_COVERED: usize = 25_000;

pub(super) struct Master<'a> {
    problem: &'a Problem,
    rng: Rng,
    /// The new centres of recent plans.
    remembered: Vec<f64>,
    /// Points that a choice on an aggregate has left beyond the maximum distance.
    missed: Vec<usize>,
    /// The multipliers of the side constraints in the last choice.
    multipliers: Option<Sides>,
}

impl<'a> Master<'a> {
    pub(super) fn new(problem: &'a Problem, seed: u64) -> Self {
        Self { problem, rng: Rng::seed_from_u64(seed), remembered: Vec::new(), missed: Vec::new(), multipliers: None }
    }

    /// Adds the k `centers` of a plan to the pool.
    pub(super) fn add(&mut self, centers: &[f64]) {
        self.remember(&centers[self.problem.fixed().len() * self.problem.metric.dimension..]);
    }

    fn remember(&mut self, places: &[f64]) {
        let most = REMEMBERED * self.problem.k() * self.problem.metric.dimension;
        self.remembered.extend(places);
        self.remembered.drain(..self.remembered.len().saturating_sub(most));
    }

    /// Whether other places may avoid what the first search ran into.
    pub(super) fn may_overcome(&self, error: &Error) -> bool {
        let Problem { allocation, .. } = self.problem;
        let depends_on_places = match error {
            Error::Impossible(Obstacle::Packing | Obstacle::OutOfReach { .. } | Obstacle::Heavy { .. }) => {
                allocation.limits_distance()
            }
            Error::Impossible(Obstacle::MinShare { .. } | Obstacle::Outliers { .. }) => true,
            error => matches!(error, Error::Unsolved),
        };
        depends_on_places && self.problem.needs_allocation() && self.problem.new_centers() > 0
    }

    /// Looks for a feasible plan among the places around these centres.
    pub(super) fn find_feasible(
        &mut self,
        centers: &[f64],
        search: &mut LocalSearch,
        context: Context,
    ) -> Result<Plan, Error> {
        let centers = covering::feasible(self.problem, centers.to_vec(), context)?;
        let context = context.untimed().with_effort(context.effort.max(1.0));
        if !self.problem.has_common_site() {
            return Err(Error::Unsolved);
        } else if let Some(plan) = self.round(&centers, &[], search, context)? {
            return Ok(plan);
        }
        // Maximal covering finds better places for a side constraint, or proves that there are none.
        let (problem, context) = (self.problem, Context { gap: Gap::Auto, ..context.silent() });
        for cover in problem.partial_covers().filter(|_| problem.distinct == problem.new_centers()) {
            let (mut covering, start) = (problem.covering(cover.within), Start::new(problem, problem.fixed_places()));
            // Points that are not covered may still count towards a minimum load.
            covering.allocation.capacities = problem.allocation.capacities.clone().filter(|it| !it.min_load.is_set());
            let solve = if covering.allocation.capacities.is_some() { super::cover::solve } else { super::solve };
            let found = solve(&covering, start, context)?;

            if let Some(obstacle) = cover.obstacle(found.bound.as_ref().map_or(0.0, |bound| bound.lower)) {
                return Err(Error::Impossible(obstacle));
            }
            self.add(&centers);
            let centers = found.working(problem)?;
            if let Some(plan) = self.round(&centers, &[], search, context)?.or_else(|| search.descend(centers, context))
            {
                return Ok(plan);
            }
        }
        Err(Error::Unsolved)
    }

    /// Gives the `best` plan the multipliers of the side constraints that are best for the pool, which takes a round.
    /// Its own hold only for its centres.
    pub(super) fn price_side_constraints(
        &mut self,
        best: &mut Plan,
        search: &mut LocalSearch,
        context: Context,
    ) -> Result<(), Error> {
        let problem = self.problem;
        let is_due = problem.allocation.has_side_constraints() && self.multipliers.is_none() && context.effort > 0.0;
        if is_due && problem.has_common_site() && problem.new_centers() > 0 && !context.is_over() {
            let plan =
                self.round(&best.centers.clone(), &[], search, context.child(0.3).with_effort(context.effort))?;
            self.keep_better(best, plan);
        }
        self.keep_better(best, None);
        Ok(())
    }

    /// Replaces `best` by `plan` if that is better, and returns whether it was.
    fn keep_better(&mut self, best: &mut Plan, plan: Option<Plan>) -> bool {
        plan.iter().for_each(|plan| self.add(&plan.centers));
        let is_better = plan.is_some_and(|plan| best.keep_better(plan));
        self.multipliers.into_iter().for_each(|multipliers| best.set_multipliers(multipliers));
        is_better
    }

    /// Rounds of choosing among the pool and moving the chosen centres.
    pub(super) fn improve(
        &mut self,
        best: &mut Plan,
        search: &mut LocalSearch,
        relaxation: &Relaxation,
        context: Context,
    ) -> Result<(), Error> {
        let (problem, mut failures) = (self.problem, 0);
        let has_loads = problem.allocation.capacities.is_some();
        let is_aggregated = has_loads && problem.demand.len() > MAX_WHOLE;
        let rounds = match problem.objective {
            _ if context.effort == 0.0 || !problem.has_common_site() || problem.new_centers() == 0 => return Ok(()),
            // The guided search does better than any finite pool that is small enough.
            Objective::Max => return Ok(()),
            Objective::Cover { .. } => COVER_ROUNDS,
            _ if has_loads => 1,
            _ => SUM_ROUNDS,
        };
        let priced = relaxation.places(PRICED * problem.k());
        if is_aggregated && priced.is_empty() {
            return Ok(());
        }
        // A Lagrangian heuristic: the relaxation's fractional centres are rounded, and then settle.
        let rounded = relaxation.rounded(&best.centers).filter(|_| !relaxation.is_enough(best) && !context.is_over());
        self.keep_better(
            best,
            rounded.and_then(|centers| search.settle(centers, context.child(0.3).with_effort(context.effort))),
        );
        // On an aggregate under load limits, the master rarely gains enough for its work.
        if is_aggregated && context.effort <= 1.0 {
            return Ok(());
        }
        let priced =
            radii(problem).fold(priced.clone(), |all, radius| [all, places::fitted(problem, &priced, radius)].concat());
        for round in 0..rounds {
            if context.is_over()
                || failures == PATIENCE
                || relaxation.is_enough(best)
                || best.cost <= relaxation.lower()
            {
                break;
            }
            let part = context.child(if round + 1 < rounds { 0.7 } else { 1.0 }).with_effort(context.effort);
            let plan = self.round(&best.centers.clone(), &priced, search, part)?;
            failures = if self.keep_better(best, plan) { 0 } else { failures + 1 };
            context.report(best.cost, 0.7 + 0.3 * round as f64 / rounds as f64);
        }
        self.refine(best, search, context)
    }

    /// The discs of a service level hold each centre where it is, but exchanges for places nearby can move it.
    fn refine(&mut self, best: &mut Plan, search: &mut LocalSearch, context: Context) -> Result<(), Error> {
        let problem = self.problem;
        let Some(level) = problem.allocation.service.filter(|_| problem.allocation.capacities.is_none()) else {
            return Ok(());
        };
        let rounds = (context.effort / FINE_EFFORT).min(1.0) * FINE_ROUNDS as f64;
        for round in (0..rounds as usize).take_while(|_| problem.demand.len() <= MAX_COVERED && !context.is_over()) {
            let (width, first) = (
                level.within * FINE_WIDTH * FINE_FACTOR.powi(round as i32),
                problem.fixed().len() * problem.metric.dimension,
            );
            let places =
                [best.centers.clone(), places::around(problem, &best.centers[first..], width, DRAWN, &mut self.rng)]
                    .concat();
            let centers = match choose(problem, &places, false, context.auxiliary(0.0)) {
                Err(Error::Impossible(_) | Error::Unsolved) => continue,
                chosen => chosen?.0,
            };
            let plan = (centers != best.centers).then(|| search.descend(centers, context)).flatten();
            self.keep_better(best, plan);
        }
        Ok(())
    }

    /// Solves the master problem from `centers`, with these `priced` places in its pool, and descends.
    fn round(
        &mut self,
        centers: &[f64],
        priced: &[f64],
        search: &mut LocalSearch,
        context: Context,
    ) -> Result<Option<Plan>, Error> {
        let (problem, k, m) = (self.problem, self.problem.k(), self.problem.demand.len());
        let has_loads = problem.allocation.capacities.is_some();
        let covers =
            matches!(problem.objective, Objective::Cover { .. }) || problem.allocation.service.is_some() && !has_loads;
        let size = if covers { MAX_COVERED } else { WHOLE_PER_CENTER * k };
        let is_whole = m <= size.max(10 * FEW_POINTS)
            && (m <= MAX_WHOLE || !has_loads || problem.allocation.max_distance.is_some());
        self.remember(&search.take_visited());
        let places = self.pool(centers, priced, is_whole && has_loads);
        let effort = context.effort * if has_loads && is_whole { WHOLE_EFFORT } else { 1.0 };

        let choosing =
            Context { seed: self.rng.random(), effort, gap: Gap::None, ..context.child(0.7).untimed().silent() };
        let has_rows =
            problem.allocation.required_distance().is_some() && !has_loads || problem.allocation.service.is_some();
        let (mut generations, mut margin) = (if is_whole || !has_rows { 0 } else { ROW_GENERATIONS }, 0.0);
        let (centers, chosen) = loop {
            let coarse = (!is_whole)
                .then(|| allocation::coarse(problem, size.max(10 * FEW_POINTS).min(m), &self.missed, context.seed));
            let mut posed = coarse.as_ref().unwrap_or(problem).interchangeable();
            posed.allocation.service.iter_mut().for_each(|level| level.share = (level.share + margin).min(1.0));
            let (centers, chosen) = match choose(&posed, &places, !is_whole, choosing) {
                Err(Error::Impossible(_) | Error::Unsolved) => return Ok(None),
                chosen => chosen?,
            };
            search.moves += chosen.iterations();
            if generations == 0 || choosing.is_over() {
                break (centers, chosen);
            }
            let assignment = problem.nearest(&centers);
            let missed = problem
                .allocation
                .required_distance()
                .map_or(Vec::new(), |_| problem.beyond(&assignment, problem.distance_limit()));
            // An aggregate misjudges a service level, so the next choice asks for more.
            let far =
                |within: f64| problem.beyond(&assignment, within).iter().map(|&it| problem.weights()[it]).sum::<f64>();
            let shortfall =
                problem.service_level().map_or(0.0, |it| it.share - 1.0 + far(it.within) / problem.total_weight);
            if missed.is_empty() && shortfall <= 0.0 {
                break (centers, chosen);
            }
            margin += 2.0 * shortfall.max(0.0);
            self.missed.extend(geometry::spread(&assignment, missed, 8));
            generations -= 1;
        };
        self.multipliers = problem.allocation.has_side_constraints().then(|| chosen.multipliers());
        if problem.has_own_limits() {
            return Ok(search.settle(allocation::by_load(problem, centers), context));
        } else if has_loads && is_whole {
            return Ok(Some(
                allocation::polish(problem, Allocated::new(problem, centers, &chosen), context.untimed())?.into(),
            ));
        }
        Ok(search.settle(centers, context))
    }

    /// The k `centers`, followed by the other places of the pool.
    fn pool(&mut self, centers: &[f64], priced: &[f64], has_all_points: bool) -> Vec<f64> {
        let (problem, k, m) = (self.problem, self.problem.k(), self.problem.demand.len());
        let new = &centers[problem.fixed().len() * problem.metric.dimension..];
        let count = if has_all_points { m } else { (AT_POINTS * k).max(FEW_POINTS) };
        let mut places = [priced, &self.remembered, &places::at_points(problem, count, &mut self.rng)].concat();
        let kinks = places::allowed(problem, problem.unit_cost_kinks(count));
        for radius in radii(problem) {
            if is_tiny(problem) {
                places.extend(places::on_edges(
                    problem,
                    &[&places::at_points(problem, m, &mut self.rng)[..], &kinks].concat(),
                    radius,
                ));
            }

            // Of many points, those near the edge of a disc decide where centres can go.
            let assignment = problem.nearest(centers);
            let outer = problem.beyond(&assignment, if m <= FEW_POINTS { -1.0 } else { 0.7 * radius });
            let outer = Vec::from_iter(
                outer.into_iter().filter(|&it| m <= FEW_POINTS || assignment.distances[it] < 1.3 * radius),
            );
            places.extend(places::reaching(
                problem,
                &geometry::spread(&assignment, outer, if m <= FEW_POINTS { m } else { 4 }),
                radius,
            ));
            places.extend(places::around(problem, new, radius, DRAWN, &mut self.rng));
        }
        places.extend(kinks);
        if is_tiny(problem) {
            places = places::distinct(&places, problem.metric.dimension);
        }
        // Under load limits, several centres may have to share a place.
        let shares =
            problem.allocation.capacities.is_some() && (problem.allocation.is_split() || m < 4 * k || m <= FEW_POINTS);
        let copies = if shares { (800 * problem.metric.dimension / places.len().max(1)).clamp(1, k) } else { 1 };
        [centers, &places.repeat(copies), if shares { new } else { &[] }].concat()
    }
}

fn is_tiny(problem: &Problem) -> bool {
    problem.demand.len() <= TINY && problem.has_delivery_terms()
}

/// The distance to cover within, the service distance and the maximum distance, if the problem has them.
fn radii(problem: &Problem) -> impl Iterator<Item = f64> {
    let within = if let Objective::Cover { within } = problem.objective { Some(within) } else { None };
    within
        .into_iter()
        .chain(problem.allocation.service.map(|level| level.within))
        .chain(problem.allocation.max_distance)
}

/// Chooses among `places`, starting from the first k. Returns the chosen places. Points that `are_groups` may be split.
pub(super) fn choose(
    problem: &Problem,
    places: &[f64],
    are_groups: bool,
    context: Context,
) -> Result<(Vec<f64>, discrete::Solution), Error> {
    let (n, init) = (problem.metric.dimension, Vec::from_iter(0..problem.k()));
    let (distances, site_data) = (problem.distances(places), SiteData::free(problem, places));
    let mut posed = site_data.pose(&distances).max_distance(problem.distance_limit());
    if let Objective::Cover { within } = problem.objective {
        posed = posed.objective(Objective::Cover { within: problem.widened(within) });
    } else if are_groups && problem.allocation.capacities.is_some() {
        posed = posed.split(true);
    }
    let chosen = context.discrete(|solver| solver.init(&init).solve(&posed))?;
    Ok((chosen.sites().iter().flat_map(|&site| &places[site * n..][..n]).copied().collect(), chosen))
}
