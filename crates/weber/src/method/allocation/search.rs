//! A heuristic for free centres that need an allocation.
//!
//! It relocates centres on an aggregate of the demand, and carries the result to all points. It then turns split demand
//! into a single-source assignment.

use discrete::{Costs, Sharing};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::descent::{Allocated, Descent};
use super::location::{EXACT, recentre};
use crate::context::Context;
use crate::method::aggregate;
use crate::model::SiteData;
use crate::space::DistanceIndex;
use crate::{Error, Points, Problem};

/// The work of the search at effort 1, and that of a descent on all points.
const SEARCH_WORK: f64 = 2e8;
const SEARCH_WORK_PER_CENTER: f64 = 1.2e7;
const DESCENT_WORK: f64 = 2e9;

/// The size of the first aggregate, and the factor by which each is larger than the last.
const AGGREGATE_PER_CENTER: usize = 30;
const MIN_AGGREGATE: usize = 600;
const AGGREGATE_GROWTH: usize = 8;

/// Under a maximum distance, an aggregate also has a net of points without load, this fraction of that distance apart.
/// They weigh this fraction of the mean.
const NET: f64 = 0.15;
const NET_WEIGHT: f64 = 1e-6;

/// If the centres have limits of their own, the fraction of the moves that exchange two of them.
const EXCHANGES: f64 = 0.3;

/// The effort of assigning points to a caller's centres.
const GIVEN_EFFORT: f64 = 4.0;

/// The assignment to a caller's centres. A check and a start both use it, so that they agree on the cost.
pub(crate) fn assign_given(problem: &Problem, centers: &[f64], context: Context) -> Result<Allocated, Error> {
    assign(problem, centers, context.auxiliary(1.0).with_effort(GIVEN_EFFORT))
}

/// The best assignment that it finds to these centres.
fn assign(problem: &Problem, centers: &[f64], context: Context) -> Result<Allocated, Error> {
    let (costs, site_data) = (problem.distances(centers), SiteData::free(problem, centers));
    let posed = site_data.pose(&costs).max_distance(problem.distance_limit());
    let found = context.discrete(|solver| solver.check(&posed, &Vec::from_iter(0..problem.k())))?;
    Ok(Allocated::new(problem, centers.to_vec(), &found))
}

/// Searches from k centres. At effort 0 it only descends. Under a maximum distance, an obstacle that it reports may
/// hold only for the places that it came to. A search that `is_needed` for an answer is completed after the run has
/// been stopped.
pub(crate) fn search(
    problem: &Problem,
    start: Vec<f64>,
    is_needed: bool,
    context: Context,
) -> Result<Allocated, Error> {
    let stage = split_demand(problem, start, is_needed, context.child(0.8), &mut Rng::seed_from_u64(context.seed))?;
    let is_whole = problem.allocation.is_split() || stage.sharing.parts.is_empty();
    if is_whole && is_in_reach(problem, &stage) {
        // Only the last step of polishing brings points from the edge of the service distance to just inside it.
        return if problem.allocation.service.is_some() { polish(problem, stage, context) } else { Ok(stage) };
    } else if !is_needed && context.control.stop().is_some() {
        return Err(Error::Unsolved);
    }
    let assigned = assign(problem, &stage.centers, context.auxiliary(0.5))?;
    polish(problem, Allocated { moves: stage.moves, ..assigned }, context)
}

fn is_in_reach(problem: &Problem, Allocated { centers, sharing, .. }: &Allocated) -> bool {
    let (limit, distances) = (problem.distance_limit(), || problem.distances(centers));
    let are_all_near = |distances: DistanceIndex| {
        sharing
            .shares()
            .all(|(point, center, _)| problem.weights()[point] == 0.0 || distances.cost(point, center) <= limit)
    };
    limit.is_infinite() || are_all_near(distances())
}

/// The best centres that it finds when points may be split.
fn split_demand(
    problem: &Problem,
    mut centers: Vec<f64>,
    is_needed: bool,
    context: Context,
    rng: &mut Rng,
) -> Result<Allocated, Error> {
    let (m, k) = (problem.demand.len(), problem.k());
    let first = (AGGREGATE_PER_CENTER * k).max(MIN_AGGREGATE);
    // Centres that meet a service level on an aggregate rarely meet it on all points.
    let (sizes, has_service_level) = (
        std::iter::successors(Some(first), |size| Some(size * AGGREGATE_GROWTH)),
        problem.allocation.service.is_some(),
    );
    let sizes = sizes.take_while(|size| 3 * size < m && !has_service_level);
    let levels = Vec::from_iter(sizes.map(|size| coarse(problem, size, &[], context.seed)));
    let (mut transport, mut moves) = (discrete::Transport::default(), 0);
    for (rank, level) in levels.iter().chain([problem]).enumerate() {
        let is_last = rank == levels.len();
        let mut descent = Descent::new(level, !is_last, transport, context);
        let mut stage = match descent.start(centers.clone(), is_last && is_needed) {
            Err(_) if !is_last => {
                transport = discrete::Transport::default();
                continue;
            }
            stage => stage?,
        };
        if rank == 0 && (k > 1 || problem.has_delivery_terms()) && (!has_service_level || m <= MIN_AGGREGATE) {
            descent.descend(&mut stage, 1e-4, f64::NEG_INFINITY, DESCENT_WORK);
            stage = relocate(&mut descent, stage, context, rng);
            moves = stage.moves;
        }
        descent.descend(&mut stage, if is_last && m < 100_000 { 1e-10 } else { 1e-5 }, f64::NEG_INFINITY, DESCENT_WORK);
        if is_last {
            return Ok(Allocated { moves, ..stage });
        }
        (centers, transport) = (stage.centers, descent.transport);
    }
    Err(Error::Unsolved)
}

/// About `size` points that stand for the demand, with all its load, and for its outline if there is a maximum
/// distance. The outline includes the points `more`.
pub(crate) fn coarse(problem: &Problem, size: usize, more: &[usize], seed: u64) -> Problem {
    let few = aggregated(problem, size, seed);
    let Some(limit) = problem.allocation.required_distance() else { return few };
    // Each group stands at its most central point, so that centres which reach all points reach it too.
    let middles = Vec::from_iter((0..few.demand.len()).flat_map(|group| few.demand.coordinates(group)));
    let (nearest, mut central) = (problem.nearest(&middles), vec![None::<usize>; few.demand.len()]);
    for point in problem.weighted_points() {
        let best = &mut central[nearest.labels[point] as usize];
        *best = best.filter(|&best| nearest.distances[best] <= nearest.distances[point]).or(Some(point));
    }
    let mut net = aggregate::net(problem, problem.weighted_points(), NET * problem.metric_length(limit));
    net.extend(more);
    let extended = |values: &[f64], more: &dyn Fn(usize) -> f64| {
        Vec::from_iter(values.iter().copied().chain(net.iter().map(|&point| more(point))))
    };
    let columns = few.demand.columns().iter().zip(problem.demand.columns());
    let column = |(few, all): (&Vec<f64>, &Vec<f64>)| {
        let moved = Vec::from_iter(few.iter().zip(&central).map(|(&middle, point)| point.map_or(middle, |it| all[it])));
        extended(&moved, &|point| all[point])
    };
    let points = Points::from_checked(columns.map(column).collect());
    let weights = extended(few.weights(), &|_| NET_WEIGHT * problem.total_weight / size as f64);
    problem.on(points, weights, Some(extended(few.load(), &|_| 0.0)))
}

fn aggregated(problem: &Problem, size: usize, seed: u64) -> Problem {
    let Some(loads) = problem.allocation.loads() else {
        let (points, weights) = aggregate::of_demand(problem, size, seed);
        let scale = problem.total_weight / weights.iter().sum::<f64>();
        return problem.on(points, weights.iter().map(|weight| weight * scale).collect(), None);
    };
    let stride = loads.len() / size;
    let sample = |values: &[f64]| Vec::from_iter(values.iter().copied().step_by(stride));
    let scale = loads.iter().sum::<f64>() / sample(loads).iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let scaled = |values: &[f64]| Vec::from_iter(sample(values).iter().map(|value| value * scale.min(1e30)));
    let points = Points::from_checked(problem.demand.columns().iter().map(|column| sample(column)).collect());
    problem.on(points, scaled(problem.weights()), Some(scaled(loads)))
}

/// Moves one centre at a time to a point, two trials side by side, and keeps any improvement.
fn relocate(descent: &mut Descent, mut best: Allocated, context: Context, rng: &mut Rng) -> Allocated {
    let (problem, mut done, mut moves) = (descent.problem, 0.0, 0);
    let (work, context) = (context.work(SEARCH_WORK + SEARCH_WORK_PER_CENTER * problem.k() as f64), context.child(0.6));
    let (n, new) = (problem.metric.dimension, problem.fixed().len()..problem.k());
    while done < work && !context.is_over() && !new.is_empty() && best.cost > 0.0 {
        let price = |center: usize| best.sharing.shadow_prices.get(center).copied().unwrap_or(0.0);
        let starts = [(); 2].map(|()| {
            // Move a centre with a low capacity dual to a cluster with a high one.
            let center = (0..2)
                .map(|_| rng.random_range(new.clone()))
                .min_by(|&a, &b| price(a).total_cmp(&price(b)))
                .unwrap_or(new.start);
            let dual_at = |&point: &usize| price(best.sharing.assignment[point] as usize);
            let points = (0..rng.random_range(1..3)).map(|_| rng.random_range(0..problem.demand.len()));
            let point = points.max_by(|a, b| dual_at(a).total_cmp(&dual_at(b))).unwrap_or(0);
            let mut centers = best.centers.clone();
            problem.site(center).project(&problem.demand.row(point), &mut centers[center * n..][..n]);
            if problem.has_own_limits() && rng.random_bool(EXCHANGES) {
                // Two centres with different limits exchange their places instead.
                let other = rng.random_range(new.clone());
                centers.clone_from(&best.centers);
                (0..n).for_each(|axis| centers.swap(center * n + axis, other * n + axis));
                problem.make_feasible(&mut centers);
            }
            centers
        });
        let trial = |centers: &Vec<f64>| {
            let mut own = descent.fork();
            let mut stage = own.start(centers.clone(), false).ok();
            stage.iter_mut().for_each(|stage| own.descend(stage, 1e-5, best.cost, f64::INFINITY));
            (own.work(), own.transport, stage)
        };
        for (work, transport, stage) in <[_; 2]>::from(rayon::join(|| trial(&starts[0]), || trial(&starts[1]))) {
            (done, moves) = (done + work, moves + 1);
            if let Some(stage) = stage.filter(|stage| stage.cost < best.cost) {
                (best, descent.transport) = (stage, transport);
            }
        }
        context.report(best.cost, done / work);
    }
    Allocated { moves, ..best }
}

/// Alternates between each cluster's best place and the best single-source assignment. The centres move last.
pub(crate) fn polish(problem: &Problem, mut best: Allocated, context: Context) -> Result<Allocated, Error> {
    for round in 0..8 {
        let before = best.cost;
        recentre(problem, &mut best.centers, &best.sharing, EXACT);
        best.cost = cost_of(problem, &best.centers, &best.sharing);
        if best.cost >= before * (1.0 - 1e-9) && round > 0 {
            break;
        }
        best.is_best_assignment = false;
        match (round < 7 && !context.is_over()).then(|| assign(problem, &best.centers, context.auxiliary(0.3))) {
            Some(Ok(next)) if next.cost <= best.cost * (1.0 + 1e-12) => {
                best = Allocated { moves: best.moves + next.moves, multipliers: best.multipliers, ..next }
            }
            _ => break,
        }
    }
    Ok(best)
}

/// The cost of an assignment, without the opening costs.
fn cost_of(problem: &Problem, centers: &[f64], sharing: &Sharing) -> f64 {
    let (distances, site_data, weights) =
        (problem.distances(centers), SiteData::free(problem, centers), problem.weights());
    let sum = |unit: &dyn Fn(usize, usize) -> f64| {
        sharing.shares().map(|(point, center, part)| part * weights[point] * unit(point, center)).sum::<f64>()
    };
    let handled = || sum(&|_, center| site_data.unit_cost(center).total());
    let unserved = if problem.allocation.may_leave() { sharing.unserved_weight(|it| weights[it]) } else { 0.0 };
    problem.cost.rate * sum(&|point, center| distances.cost(point, center))
        + if problem.cost.has_unit_costs() { handled() } else { 0.0 }
        + problem.allocation.price_of(unserved)
}

/// Puts k centres in the order in which those nearest to the most load get the largest capacities, if they differ.
pub(crate) fn by_load(problem: &Problem, centers: Vec<f64>) -> Vec<f64> {
    if !problem.has_own_limits() || !problem.has_common_site() {
        return centers;
    }
    let (n, mut loads, mut sorted) = (problem.metric.dimension, vec![0.0; problem.k()], centers.clone());
    problem
        .nearest(&centers)
        .labels
        .iter()
        .zip(problem.load())
        .for_each(|(&label, load)| loads[label as usize] += load);
    let [mut busiest, mut largest] = [(); 2].map(|()| Vec::from_iter(problem.fixed().len()..problem.k()));
    let limits = |center: usize| (problem.capacity_of(center), problem.min_load_of(center));
    busiest.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
    largest.sort_by(|&a, &b| limits(b).partial_cmp(&limits(a)).unwrap_or(std::cmp::Ordering::Equal));
    busiest
        .into_iter()
        .zip(largest)
        .for_each(|(from, to)| sorted[to * n..][..n].copy_from_slice(&centers[from * n..][..n]));
    sorted
}
