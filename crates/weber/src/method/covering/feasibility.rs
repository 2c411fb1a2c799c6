//! Finds k centres that reach every point within the maximum distance, or proves that there are none.

use discrete::Obstacle;

use super::decision::{Answer, CoverDecision};
use super::search::{Aim, Bands, GuidedSearch};
use super::{geometry, standard_work};
use crate::context::Context;
use crate::facility::disc;
use crate::method::bound;
use crate::space::sphere::place::place;
use crate::{Error, Problem};

/// The work of each attempt, relative to the standard work of a search.
const ATTEMPTS: [f64; 3] = [0.03, 0.3, 1.5];

/// The least standard work that attempts are measured by, since without them there is no answer.
const MIN_WORK: f64 = 2e8;

/// The work of a repair, relative to the standard work of a search.
const REPAIR: f64 = 0.03;

/// k centres that reach every point within the maximum distance, from the k of `start`. Without a limit it is `start`.
pub(crate) fn feasible(problem: &Problem, start: Vec<f64>, context: Context) -> Result<Vec<f64>, Error> {
    let Some(distance) = problem.allocation.required_distance() else { return Ok(start) };
    let (k, n, limit) = (problem.k(), problem.metric.dimension, problem.distance_limit());
    let mut greedy = greedy(problem, start.clone(), k)?;
    if greedy.len() <= k * n {
        return Ok(greedy);
    }
    greedy = self::greedy(problem, start[..problem.fixed().len() * n].to_vec(), k)?;
    let (mut search, mut centers) = (GuidedSearch::new(problem, distance, false, context.seed), start);
    let (mut decision, context) = (CoverDecision::new(problem, context), context.silent());
    let standard = standard_work(problem, k).max(MIN_WORK) * context.effort.max(1.0);
    let more = std::iter::repeat(ATTEMPTS[2]).take_while(|_| context.is_timed);
    for work in ATTEMPTS.into_iter().chain(more).map(|fraction| fraction * standard) {
        centers = search.run(centers, Aim::Within(limit), Bands::COVERING, work, context).centers;
        if geometry::tighten(problem, &mut centers, 3, context) <= limit {
            return Ok(centers);
        } else if greedy.len() <= k * n {
            geometry::fill(problem, &mut greedy, k);
            return Ok(greedy);
        }
        let least = match decision.decide(k, distance, &centers, 0.3 * work)? {
            Answer::Found(mut centers) => {
                geometry::fill(problem, &mut centers, k);
                return Ok(centers);
            }
            Answer::Impossible(least) => least,
            Answer::Open => bound::least_count(&problem.uncapacitated(), &centers, k + 1, work, context),
        };
        if least > k {
            return Err(Error::Impossible(Obstacle::TooFew { k, least }));
        } else if context.is_over() {
            break;
        }
    }
    Err(Error::Unsolved)
}

/// Centres near these that meet the maximum distance, if a short search finds any.
pub(crate) fn repaired(
    search: &mut GuidedSearch,
    problem: &Problem,
    centers: Vec<f64>,
    context: Context,
) -> Option<Vec<f64>> {
    let (limit, work) = (problem.distance_limit(), REPAIR * standard_work(problem, problem.k()));
    let mut reached = search.run(centers, Aim::Within(limit), Bands::REPAIR, work, context);
    (reached.longest <= limit || geometry::tighten(problem, &mut reached.centers, 3, context) <= limit)
        .then_some(reached.centers)
}

/// Adds centres beside the points that are beyond the maximum distance, until none is or there are more than `most`.
pub(super) fn greedy(problem: &Problem, mut centers: Vec<f64>, most: usize) -> Result<Vec<f64>, Error> {
    let (limit, n, site) = (problem.distance_limit(), problem.metric.dimension, problem.site(problem.fixed().len()));
    // Under most gauges, the allowed place that is nearest in a straight line is not the nearest.
    let nearest_place = |point: usize| {
        let (a, mut x) = (geometry::place_of(problem, point), geometry::beside(problem, point));
        if !disc::has_circles(&problem.metric)
            && disc::length(&problem.metric, place(&x), a) > problem.metric_length(limit)
        {
            disc::enclose(&problem.metric, &[a], site, &mut x);
        }
        (disc::length(&problem.metric, place(&x), a) <= problem.metric_length(limit)).then_some(x)
    };
    let beyond = problem.beyond(&problem.nearest(&centers), limit);
    let points =
        Vec::from_iter(beyond.into_iter().filter(|&point| site.is_constrained() && nearest_place(point).is_none()));
    if !points.is_empty() {
        // On land that place is only a local optimum.
        let is_proved = disc::has_circles(&problem.metric) || site.is_convex();
        return Err(if is_proved { Error::Impossible(Obstacle::OutOfReach { points }) } else { Error::Unsolved });
    }
    loop {
        let assignment = problem.nearest(&centers);
        let far = geometry::spread(&assignment, problem.beyond(&assignment, limit), 0);
        if far.is_empty() || centers.len() / n > most {
            return Ok(centers);
        }
        centers.extend(
            far.into_iter().flat_map(|point| nearest_place(point).unwrap_or_else(|| geometry::beside(problem, point))),
        );
    }
}
