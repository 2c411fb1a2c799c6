//! Chooses the number of free centres, by solving the problem with a given k for a series of k.
//!
//! [`fewest`] solves the continuous set covering problem, or its capacitated form. [`cheapest`] solves the multi-source Weber
//! problem with a constant opening cost (Brimberg, Mladenović and Salhi, 2004) by a pattern search over k.

use std::collections::BTreeMap;

use discrete::Obstacle;

use super::{Solve, Start, covering};
use crate::answer::{Found, LowerBound, is_sound};
use crate::context::Context;
use crate::{Error, MAX_FACILITIES, Problem};

/// The effort with which a count is tried, and the maximum number of tries.
const TRIAL_EFFORT: f64 = 0.08;
const MAX_TRIALS: usize = 24;

/// Minimises the number of centres, and then the objective.
pub(crate) fn fewest(solve: Solve, problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let (centers, least_k) =
        feasible(solve, problem, start.centers, Context { effort: context.effort, ..context.child(0.7) })?;
    let problem = &problem.with_k((centers.len() / problem.metric.dimension).max(least_k))?;
    // The fewest centres that reach all points have little room to move.
    let second = if problem.needs_allocation() || problem.allocation.is_unlimited() { 0.7 } else { 0.2 };
    let mut found =
        solve(problem, Start::new(problem, centers), context.child(if context.is_timed { 1.0 } else { second }))?;
    let bound = LowerBound { least_k: Some(least_k), ..found.bound.take().unwrap_or_default() };
    Ok(found.with_bound(Some(bound), context))
}

/// As few centres as it can find that satisfy all limits, and a lower bound on their number. Without limits, `start`.
fn feasible(
    solve: Solve,
    problem: &Problem,
    mut start: Vec<f64>,
    context: Context,
) -> Result<(Vec<f64>, usize), Error> {
    let (n, fixed, has_max_distance) =
        (problem.metric.dimension, problem.fixed().len(), problem.allocation.required_distance().is_some());
    let mut least = fixed.max(1);
    problem.make_feasible(&mut start);
    if has_max_distance {
        (start, least) = covering::fewest(problem, &start, context)?;
    }
    let covers = usize::from(has_max_distance) + problem.partial_covers().count();
    for (rank, cover) in problem.partial_covers().enumerate() {
        let (centers, needed) =
            covering::partial::fewest(solve, problem, cover, context.auxiliary(TRIAL_EFFORT), context)?;
        start = if rank == 0 && !has_max_distance || centers.len() > start.len() { centers } else { start };
        least = least.max(needed);
    }
    if start.len() / n > MAX_FACILITIES {
        return Err(Error::Facilities { facilities: start.len() / n, limit: MAX_FACILITIES });
    } else if problem.allocation.capacities.is_none() && covers <= 1 {
        return Ok((start, least));
    }
    let (min_load, capacity): (Vec<f64>, Vec<f64>) =
        (0..=fixed).map(|it| (problem.min_load_of(it), problem.capacity_of(it))).unzip();
    let load = problem.load().iter().sum::<f64>();
    let excess = problem.required_load() - capacity[..fixed].iter().sum::<f64>();
    let needed = (excess / capacity[fixed] * (1.0 - 1e-12)).max(0.0).ceil().min(MAX_FACILITIES as f64) as usize;
    least = least.max((fixed + needed).min(MAX_FACILITIES));
    // How many new centres can get their minimum load.
    let spare = load - min_load[..fixed].iter().sum::<f64>();
    let supported = if min_load[fixed] > 0.0 { spare / min_load[fixed] * (1.0 + 1e-9) } else { f64::INFINITY };
    let supported = supported.min(MAX_FACILITIES as f64) as usize;
    if least > fixed + needed.max(1) && least > fixed + supported {
        return Err(Error::Impossible(Obstacle::Packing));
    }
    // More centres than this would lack their minimum load, or have nothing to serve.
    let most = (fixed + supported.min(needed + problem.demand.len())).clamp(least, MAX_FACILITIES);
    let (mut k, mut misses) = (if covers > 0 { start.len() / n } else { least }.clamp(least, most), 0);
    loop {
        start.truncate(k * n);
        match solve(&problem.with_k(k)?, warm(problem, start.clone()), context.auxiliary(TRIAL_EFFORT)) {
            Ok(found) => return Ok((found.working(problem)?, least)),
            Err(Error::Impossible(
                Obstacle::Packing | Obstacle::Capacity { .. } | Obstacle::MinShare { .. } | Obstacle::Outliers { .. },
            )) if capacity[fixed] > 0.0 && k < fixed + problem.demand.len() => {
                least += usize::from(k == least);
            }
            // A point that no fixed facility can hold may fit into a new one.
            Err(Error::Impossible(Obstacle::Heavy { load, .. })) if k == fixed && load <= capacity[fixed] => least += 1,
            Err(Error::Impossible(Obstacle::MinLoad { .. })) if misses > 0 && k == least => {
                return Err(Error::Impossible(Obstacle::Packing));
            }
            Err(Error::Impossible(Obstacle::MinLoad { .. })) if k > least => return Err(Error::Unsolved),
            Err(Error::Unsolved) if misses < MAX_TRIALS && context.control.stop().is_none() => {}
            Err(error) => return Err(error),
        }
        misses += 1;
        if k >= most {
            return Err(if least > most { Error::Impossible(Obstacle::Packing) } else { Error::Unsolved });
        }
        k = (k + if k < least { 1 } else { 1 + misses * misses * k / 200 }).min(most);
    }
}

/// Minimises the sum of opening and transport costs over all counts.
pub(crate) fn cheapest(solve: Solve, problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let (first, least_k) = feasible(solve, problem, start.centers, context.child(0.5))?;
    let (first_k, opening) = (first.len() / problem.metric.dimension, problem.cost.opening_at(0));

    let lowest = if problem.allocation.is_always_feasible() { least_k } else { first_k.max(least_k) };
    let most = (problem.fixed().len() + problem.distinct_places(MAX_FACILITIES)?).clamp(lowest, MAX_FACILITIES);
    let mut search = CountSearch { solve, problem, first, tried: BTreeMap::new(), solved: Vec::new() };
    let (quick, n) = (context.child(0.3).auxiliary(TRIAL_EFFORT), problem.points().dimension().min(3) as f64);
    let mut k = first_k.clamp(lowest, most);
    // In n dimensions the transport cost falls about as k^(−1/n), which predicts where one more centre saves its opening cost.
    while !search.tried.contains_key(&k) && search.tried.len() < 5 {
        let transport = search.attempt(k, quick, false)?.map_or(0.0, |found| found.score.parts.transport);
        let ratio = (transport / (n * k as f64 * opening + f64::MIN_POSITIVE)).powf(n / (n + 1.0));
        k = ((k as f64 * ratio.clamp(0.2, 30.0)).round() as usize).clamp(lowest, most);
    }
    if search.best().is_err() {
        search.attempt(lowest, quick, false)?;
    }
    let mut stride = search.best()?.centers.len() / 8;
    while stride > 0 && search.tried.len() < MAX_TRIALS && !quick.is_over() {
        let k = search.best()?.centers.len();
        for next in [k.saturating_sub(stride).max(lowest), (k + stride).min(most)] {
            search.attempt(next, quick, false)?;
        }
        stride = if search.best()?.centers.len() == k { stride / 2 } else { stride };
    }
    // The best count and its neighbours get a full run. A neighbour's prices bound all the counts on its side.
    for round in 0..MAX_TRIALS {
        let k = search.best()?.centers.len();
        let is_open = |next: &usize| (lowest..=most).contains(next) && !search.solved.contains(next);
        let open = Vec::from_iter([k, k + 1, k - 1].into_iter().filter(is_open));
        let Some(&next) = open.first().filter(|_| round == 0 || !context.is_over()) else { break };
        let fraction = if context.is_timed { 1.0 / (open.len() + 1) as f64 } else { 0.4 };
        search.attempt(next, context.child(fraction).silent(), true)?;
        context.report(search.best()?.objective(), (round + 1) as f64 / 4.0);
    }
    let (best, moves) = (search.best()?, search.answers().map(|found| found.iterations).sum());
    let bound = search.lower_bound(least_k, best.objective()).map(LowerBound::new);
    Ok(Found { start_objective: None, ..best.clone() }.searched(moves, context).with_bound(bound, context))
}

/// A start from the centres of another count. Under load limits they have no assignment yet, so there is no cost to keep to.
fn warm(problem: &Problem, centers: Vec<f64>) -> Start {
    let start = Start::new(problem, centers);
    Start { is_binding: start.is_binding && problem.allocation.capacities.is_none(), ..start }
}

struct CountSearch<'a> {
    solve: Solve,
    problem: &'a Problem,
    /// Centres that satisfy the limits, if the problem has any.
    first: Vec<f64>,
    /// The best answer for each count that was tried, if one was found.
    tried: BTreeMap<usize, Option<Found>>,
    /// The counts that have had a full run.
    solved: Vec<usize>,
}

impl CountSearch<'_> {
    fn answers(&self) -> impl Iterator<Item = &Found> {
        self.tried.values().flatten()
    }

    fn best(&self) -> Result<&Found, Error> {
        self.answers().min_by(|a, b| a.objective().total_cmp(&b.objective())).ok_or(Error::Unsolved)
    }

    /// Solves for `k`, starting from the busiest centres of the answer with the nearest count.
    fn attempt(&mut self, k: usize, context: Context, is_full: bool) -> Result<Option<&Found>, Error> {
        if is_full || !self.tried.contains_key(&k) {
            let (problem, n) = (self.problem, self.problem.metric.dimension);
            let mut start = self.first.clone();
            if let Some(nearest) = self.answers().min_by_key(|found| found.centers.len().abs_diff(k)) {
                let (centers, mut order) =
                    (nearest.working(problem)?, Vec::from_iter(nearest.score.facilities.iter().enumerate()));
                order[problem.fixed().len()..].sort_by(|(_, a), (_, b)| b.load.total_cmp(&a.load));
                start = order.iter().flat_map(|(index, _)| &centers[index * n..][..n]).copied().collect();
            }
            start.truncate(k * n);
            let found = match (self.solve)(&problem.with_k(k)?, warm(problem, start), context) {
                Err(Error::Impossible(_) | Error::Unsolved) => None,
                found => Some(found?),
            };
            let before = self.tried.remove(&k).flatten();
            let is_worse =
                |found: &Found| before.as_ref().is_some_and(|it| it.objective() < found.objective() * (1.0 - 1e-9));
            self.tried.insert(k, found.filter(|found| !is_worse(found)).or(before));
            self.solved.extend(is_full.then_some(k));
        }
        Ok(self.tried.get(&k).and_then(Option::as_ref))
    }

    /// A lower bound over all k from `least_k` whose opening costs are below `upper`.
    fn lower_bound(&self, least_k: usize, upper: f64) -> Option<f64> {
        let (fixed, opening) = (self.problem.fixed().len(), self.problem.cost.opening_at(0));
        // Without minimum loads, more centres never cost more in transport.
        let is_monotone = self.problem.allocation.capacities.as_ref().is_none_or(|it| it.min_load.new.is_none());
        let floor = if self.answers().any(|found| found.bound.is_some()) { self.problem.cost_floor() } else { 0.0 };
        let lower_at = |k: usize| {
            let proved = |found: &Found| {
                let (bound, count) = (found.bound.as_ref()?, found.centers.len());
                let own = (count == k || is_monotone && count > k).then_some(bound.lower - found.score.parts.opening);
                own.into_iter().chain(bound.by_count.map(|it| it.transport(k - fixed))).reduce(f64::max)
            };
            (k - fixed) as f64 * opening + self.answers().filter_map(proved).fold(floor, f64::max)
        };
        let counts = (least_k..=MAX_FACILITIES).take_while(|k| (k - fixed) as f64 * opening < upper);
        let is_sound = self.answers().all(|found| is_sound(lower_at(found.centers.len()), found.objective()));
        is_sound.then(|| counts.map(lower_at).fold(upper, f64::min) * (1.0 - 1e-12))
    }
}
