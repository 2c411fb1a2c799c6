//! k free centres when the farthest points may go unserved, at a price or as outliers, in any dimension.
//!
//! The plain `search` does the work, on changed weights. With a weight of 0 for the unserved points, it alternates with
//! choosing those points again, as in trimmed k-means (Cuesta-Albertos, Gordaliza and Matrán, 1997). To explore, each
//! far point's weight is instead lowered until its cost equals the price of leaving it. Then an outlier neither pulls
//! on a centre nor earns one, but a group of far points can.

use discrete::{Dense, Transport, UNSERVED};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::{Given, Start, search};
use crate::answer::optimality::{Reason, Scope};
use crate::answer::{Found, Network};
use crate::context::Context;
use crate::model::CostScale;
use crate::space::Assignment;
use crate::{Error, Gap, Optimality, Problem, Status, Verdict};

/// The efforts of the searches that explore, and of the last, which has only the served points.
const EXPLORING: [f64; 2] = [0.2, 0.4];
const LAST: f64 = 0.4;

/// The most times that the unserved points are chosen again after a search.
const MAX_DESCENTS: usize = 40;

/// A large problem finds its unserved points from centres for a sample of this size, and with this effort.
const MIN_SAMPLE: usize = 3000;
const SAMPLE_PER_CENTER: usize = 30;
const SAMPLE_EFFORT: f64 = 0.03;

/// The first weights come from the most central of this many points. Under a price, at most this share of the weight is
/// lowered then.
const FIRST_POINTS: usize = 5;
const FIRST_SHARE: f64 = 0.1;

/// What an unserved point keeps of its weight, if the others are too few for k centres.
const TOKEN_WEIGHT: f64 = 1e-12;

/// The points that some centres leave unserved. Distances and costs are the metric's own.
struct Trim {
    /// In working coordinates.
    centers: Vec<f64>,
    nearest: Assignment,
    is_served: Vec<bool>,
    /// The distance at which serving a point costs as much as leaving it.
    threshold: f64,
    cost: f64,
    /// Whether no other choice of the unserved points costs less.
    is_best: bool,
}

impl Trim {
    fn new(problem: &Problem, centers: Vec<f64>) -> Result<Self, Error> {
        Self::of(problem, Assignment::new(&problem.metric, &problem.demand, &centers), centers)
    }

    fn of(problem: &Problem, nearest: Assignment, centers: Vec<f64>) -> Result<Self, Error> {
        let (weights, distances) = (problem.weights(), &nearest.distances);
        let price = problem.allocation.unserved_cost.map(|cost| cost / problem.cost_scale().factor);
        let (is_served, threshold, is_best) = match (price, problem.allocation.outliers) {
            (None, Some(share)) => outliers(distances, weights, share)?,
            (price, _) => {
                let price = price.unwrap_or(f64::INFINITY);
                (
                    distances.iter().zip(weights).map(|(&it, &weight)| it <= price || weight == 0.0).collect(),
                    price,
                    true,
                )
            }
        };
        let paid =
            |point: usize| weights[point] * if is_served[point] { distances[point] } else { price.unwrap_or(0.0) };
        Ok(Self { cost: (0..weights.len()).map(paid).sum(), centers, nearest, is_served, threshold, is_best })
    }

    /// The plain problem in which no point costs more than the `threshold` for a unit of its weight.
    fn softened(&self, problem: &Problem, threshold: f64) -> Result<Problem, Error> {
        let factor = |distance: f64| if distance > threshold { (threshold / distance).max(TOKEN_WEIGHT) } else { 1.0 };
        problem.reweighted(
            self.nearest.distances.iter().zip(problem.weights()).map(|(&it, weight)| weight * factor(it)).collect(),
        )
    }

    /// Tests the `centers`, in the caller's coordinates, on the served points. Their search may have been `cut_short`.
    fn test(
        &self,
        problem: &Problem,
        centers: &[Vec<f64>],
        cut_short: bool,
        context: Context,
    ) -> Result<Optimality, Error> {
        let weights =
            problem.weights().iter().zip(&self.is_served).map(|(&weight, &is_served)| weight * f64::from(is_served));
        Ok(Found::tested_after(&problem.with_weights(weights.collect()), centers.to_vec(), cut_short, context)?
            .optimality)
    }

    /// The plain problem on the served points.
    fn served(&self, problem: &Problem) -> Result<Problem, Error> {
        let weights = |factor: f64| {
            problem
                .weights()
                .iter()
                .zip(&self.is_served)
                .map(|(&weight, &is_served)| if is_served { weight } else { factor * weight })
                .collect()
        };
        problem.reweighted(weights(0.0)).or_else(|_| problem.reweighted(weights(TOKEN_WEIGHT)))
    }
}

/// Whether each point is served if the costliest `share` of the weight is not, the distance at which that begins, and
/// whether the choice is proved to be the best.
fn outliers(distances: &[f64], weights: &[f64], share: f64) -> Result<(Vec<bool>, f64, bool), Error> {
    if weights.iter().any(|&weight| weight != weights[0]) {
        let (table, mut transport) = (Dense::new(1, distances.to_vec())?, Transport::default());
        let (_, sharing) =
            transport.share(&discrete::Problem::new(&table).weights(weights).outliers(share), &|| false)?;
        let is_served = sharing.assignment.iter().map(|&facility| facility != UNSERVED).collect();
        return Ok((is_served, transport.multipliers().unserved, transport.is_best()));
    }
    let count = ((share * distances.len() as f64 * (1.0 + 1e-12)) as usize).min(distances.len() - 1);
    let threshold = *distances.to_vec().select_nth_unstable_by(count, |a, b| b.total_cmp(a)).1;
    let mut tied = if threshold > 0.0 { count - distances.iter().filter(|&&it| it > threshold).count() } else { 0 };
    let is_served = |&distance: &f64| {
        let is_left = distance == threshold && tied > 0;
        tied -= usize::from(is_left);
        distance <= threshold && !is_left
    };
    Ok((distances.iter().map(is_served).collect(), threshold, true))
}

/// The answer to a plain problem, and the points that its centres leave unserved.
struct Step {
    plain: Found,
    trim: Trim,
    /// Whether the plain problem had just the points that are served.
    is_settled: bool,
}

impl Step {
    /// Searches the `plain` problem, which may be that on the points that were served `before`.
    fn new(
        problem: &Problem,
        plain: &Problem,
        before: Option<&Trim>,
        start: Start,
        context: Context,
    ) -> Result<Self, Error> {
        let mut plain = search::solve(plain, start, Context { gap: Gap::None, ..context })?;
        let nearest =
            std::mem::replace(&mut plain.score.assignment, Assignment { labels: Vec::new(), distances: Vec::new() });
        let trim = Trim::of(problem, nearest, plain.working(problem)?)?;
        Ok(Self { is_settled: before.is_some_and(|it| it.is_served == trim.is_served), plain, trim })
    }

    /// Alternates between the best places for the served points and the best points to serve.
    fn descend(mut self, problem: &Problem, context: Context) -> Result<Self, Error> {
        for round in 0..MAX_DESCENTS {
            if self.is_settled || round > 0 && context.is_over() {
                break;
            }
            let start = Start::new(problem, self.trim.centers.clone());
            let next =
                Self::new(problem, &self.trim.served(problem)?, Some(&self.trim), start, context.auxiliary(0.0))?;
            let plain = Found { iterations: self.plain.iterations, ..next.plain };
            self = Self { plain, ..next };
        }
        Ok(self)
    }
}

pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let is_quick = search::is_large(problem) && context.effort <= 1.0 && !context.is_timed && !start.is_binding;
    let Step { plain, trim, is_settled } =
        if is_quick { quickly(problem, context)? } else { explore(problem, start, context)? };
    let status = if is_settled || context.fills_time() { plain.status } else { Status::IterationLimit };
    let optimality = if is_settled { plain.optimality } else { trim.test(problem, &plain.centers, true, context)? };
    let found = evaluate(problem, plain.centers, trim, optimality)?.searched(plain.iterations, context);
    let has_arrived = found.optimality.verdict() != Verdict::NotLocal || context.fills_time();
    Ok(Found { status: if has_arrived { found.status } else { status }, ..found })
}

pub(crate) fn check(problem: &Problem, Given { network, .. }: Given, context: Context) -> Result<Found, Error> {
    let trim = Trim::new(problem, problem.to_working("centre", &network.centers)?)?;
    let optimality = trim.test(problem, &network.centers, false, context)?;
    evaluate(problem, network.centers, trim, optimality)
}

/// Scores the centres, which have this `optimality` for the served points.
fn evaluate(problem: &Problem, centers: Vec<Vec<f64>>, trim: Trim, optimality: Optimality) -> Result<Found, Error> {
    let mut assignment = trim.nearest;
    for ((label, distance), is_served) in
        assignment.labels.iter_mut().zip(&mut assignment.distances).zip(trim.is_served)
    {
        (*label, *distance) =
            if is_served { (*label, *distance / problem.metric_length(1.0)) } else { (UNSERVED, f64::INFINITY) };
    }
    let found = Found::assigned(problem, Network::free(centers), assignment)?;
    let offset = found.objective() - found.score.parts.transport;
    let optimality = match optimality.scaled(CostScale { offset, ..problem.cost_scale() }) {
        local if local.verdict() == Verdict::Local && !trim.is_best => Optimality::undecided(Reason::Assignment),
        optimality => optimality.with_scope(Scope::Assigned),
    };
    Ok(Found { optimality, ..found })
}

/// The plain problem to explore first: with weights from the distances to one central point, and to the fixed
/// facilities.
fn first_weights(problem: &Problem, seed: u64) -> Result<Problem, Error> {
    let (rng, points) = (&mut Rng::seed_from_u64(seed), problem.weighted_points());
    let trim = |_| {
        Trim::new(
            problem,
            [problem.fixed_places(), problem.demand.row(points[rng.random_range(0..points.len())])].concat(),
        )
    };
    let trims = (0..FIRST_POINTS).map(trim).collect::<Result<Vec<_>, _>>()?;
    let trim = trims.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or(Error::Unsolved)?;
    let share = problem.allocation.outliers.unwrap_or(FIRST_SHARE);
    trim.softened(problem, trim.threshold.max(outliers(&trim.nearest.distances, problem.weights(), share)?.1))
}

/// Several searches, each followed by a descent.
fn explore(problem: &Problem, start: Start, context: Context) -> Result<Step, Error> {
    let first = match start.centers.len() == problem.k() * problem.metric.dimension {
        true => {
            let mut centers = start.centers.clone();
            problem.make_feasible(&mut centers);
            let trim = Trim::new(problem, centers)?;
            Step::new(problem, &trim.served(problem)?, Some(&trim), start.clone(), context.auxiliary(0.0))?
        }
        false => {
            let searching = context.child(0.3).auxiliary(EXPLORING[0] * context.effort);
            Step::new(problem, &first_weights(problem, context.seed)?, None, start.clone(), searching)?
        }
    };
    let mut best = first.descend(problem, context)?;
    let stages = Context { gap: Gap::None, ..context }.stages().filter(|_| context.effort > 0.0);
    for (stage, effort) in
        stages.flat_map(|stage| [EXPLORING[1], LAST].into_iter().enumerate().map(move |it| (stage, it)))
    {
        context.report(problem.cost_scale().apply(best.trim.cost), 0.5);
        if context.is_over() || best.trim.cost == 0.0 {
            break;
        }
        let (trim, (is_last, effort)) = (&best.trim, (effort.0 > 0, effort.1));
        let plain = if is_last { trim.served(problem)? } else { trim.softened(problem, trim.threshold)? };
        let start = Start { is_binding: start.is_binding, ..Start::new(problem, trim.centers.clone()) };
        let searching = stage.child(0.7).auxiliary((effort * stage.effort).min(1e6));
        let mut next =
            Step::new(problem, &plain, is_last.then_some(trim), start, searching)?.descend(problem, context)?;
        next.plain.iterations += best.plain.iterations;
        best.plain.iterations = next.plain.iterations;
        best = if next.trim.cost < best.trim.cost { next } else { best };
    }
    Ok(best)
}

/// One search, without the points that centres for a sample leave unserved.
fn quickly(problem: &Problem, context: Context) -> Result<Step, Error> {
    let size = (SAMPLE_PER_CENTER * problem.k()).max(MIN_SAMPLE);
    let sample = problem.sample(size, &mut Rng::seed_from_u64(context.seed));
    let sample = sample.as_ref().filter(|it| it.reweighted(it.weights().to_vec()).is_ok()).unwrap_or(problem);
    let (fresh, searching) = (Start::new(problem, problem.fixed_places()), context.child(0.2).auxiliary(SAMPLE_EFFORT));
    let rough = Step::new(sample, &first_weights(sample, context.seed)?, None, fresh.clone(), searching)?.trim;
    let start = Start { is_binding: false, ..Start::new(problem, rough.centers.clone()) };
    let rough = Step::new(sample, &rough.softened(sample, rough.threshold)?, None, start, searching)?.trim;
    let trim = Trim::new(problem, rough.centers)?;
    Step::new(problem, &trim.served(problem)?, Some(&trim), fresh, context.scaled(problem.cost_scale()))
}
