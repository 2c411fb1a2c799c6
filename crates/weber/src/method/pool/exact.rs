//! Where discs are circles, their faces are a pool that is sure to hold an optimum of a covering problem. On a small problem
//! the master is solved on that pool, and its bound holds for free centres.

use discrete::{Costs, Objective};

use super::master::choose;
use super::plan::{LocalSearch, Plan};
use crate::context::Context;
use crate::facility::disc;
use crate::method::covering::search::Reached;
use crate::method::covering::{self, geometry, minimax};
use crate::model::RADIUS_ROUNDING;
use crate::{Error, Gap, Problem};

/// All faces are enumerated while the pairs of crossing circles, times the points that a centre covers, are at most this.
const FACES: f64 = 4e8;
const MAX_FACE_POINTS: usize = 20_000;

/// The work of exact decisions on the radius before the first stage and after any, relative to that of a search.
const FIRST_DECISIONS: f64 = 0.05;
const LATER_DECISIONS: f64 = 0.4;
const MIN_DECISION_WORK: f64 = 2e9;

/// Improves the `best` plan if it can, and returns the lower bound that it proves. The attempt that `is_first` is short.
pub(super) fn solve(
    problem: &Problem,
    best: &mut Plan,
    search: &mut LocalSearch,
    is_first: bool,
    context: Context,
) -> Result<f64, Error> {
    match problem.objective {
        _ if !disc::has_circles(&problem.metric) || context.effort == 0.0 && context.gap == Gap::None => Ok(0.0),
        Objective::Max => {
            let standard = covering::standard_work(problem, problem.k()).max(MIN_DECISION_WORK);
            let work = context.effort * standard * if is_first { FIRST_DECISIONS } else { LATER_DECISIONS };
            let (mut reached, mut lower) = (Reached { centers: best.centers.clone(), longest: best.cost }, 0.0);
            search.moves += minimax::close_gap(problem, &mut reached, &mut lower, work, context)?;
            best.keep_better(Plan::new(reached.centers, reached.longest));
            Ok(lower)
        }
        Objective::Cover { within } if is_first && problem.allocation.max_distance.is_none() => {
            let points = problem.beyond_fixed(problem.widened(within));
            if points.is_empty() || !has_few_faces(problem, &points, within) {
                return Ok(0.0);
            }
            let points = Vec::from_iter(points.iter().map(|&point| geometry::place_of(problem, point)));
            let places =
                [&best.centers[..], &covering::faces(problem, &points, within * (1.0 + RADIUS_ROUNDING))].concat();
            let (mut centers, chosen) = choose(problem, &places, false, context.silent())?;
            // Faces ignore the constraints, which leaves the bound valid.
            problem.make_feasible(&mut centers);
            search.descend(centers, context).into_iter().for_each(|plan| _ = best.keep_better(plan));
            search.moves += chosen.iterations();
            Ok(chosen.lower().unwrap_or(0.0))
        }
        _ => Ok(0.0),
    }
}

/// Whether the discs of this radius about these points have few enough faces to choose among them all.
fn has_few_faces(problem: &Problem, points: &[usize], radius: f64) -> bool {
    if points.len() > MAX_FACE_POINTS {
        return false;
    }
    let index = problem.distances(&Vec::from_iter(points.iter().flat_map(|&point| problem.demand.coordinates(point))));
    let (sample, mut links) = (points.iter().step_by(points.len().div_ceil(50)), Vec::new());
    let squares = Vec::from_iter(sample.map(|&point| {
        index.within(point, 2.0 * radius, &mut links);
        (links.len() as f64).powi(2)
    }));
    points.len() as f64 * squares.iter().sum::<f64>() / squares.len() as f64 / 4.0 <= FACES
}
