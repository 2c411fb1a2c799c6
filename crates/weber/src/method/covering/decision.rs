//! Decides whether k free centres can cover every point, by constraint generation (the relaxation of Chen and Handler, 1987):
//! only the active points are covered, and those that an answer misses become active.
//!
//! The sites are the [`faces`] of the active points, so it decides nothing unless discs are circles. Faces ignore the
//! constraints. A proof that there is no cover holds all the more under them, and a cover is moved to allowed places.

use discrete::Obstacle;

use super::{faces, geometry};
use crate::context::Context;
use crate::facility::disc;
use crate::model::RADIUS_ROUNDING;
use crate::{Error, Gap, Points, Problem};

/// The work that an attempt is taken to need for each place, and that of a discrete run at effort 1.
const WORK_PER_PLACE: f64 = 6e3;
const DISCRETE_WORK: f64 = 1.5e9;

const FIRST_EFFORT: f64 = 0.004;

pub(super) enum Answer {
    /// At most k centres that cover every point.
    Found(Vec<f64>),
    /// At least this many centres are needed.
    Impossible(usize),
    Open,
}

pub(super) struct CoverDecision<'a> {
    problem: &'a Problem,
    context: Context<'a>,
    fixed: Vec<f64>,
    /// Each point's distance to a fixed facility.
    served: Vec<f64>,
    active: Vec<usize>,
    /// The effort of each discrete problem.
    pub(super) effort: f64,
    pub(super) work: f64,
    pub(super) attempts: u64,
}

impl<'a> CoverDecision<'a> {
    pub(super) fn new(problem: &'a Problem, context: Context<'a>) -> Self {
        let fixed = problem.fixed_places();
        let served = problem.nearest(&fixed).distances;
        Self { problem, context, fixed, served, active: Vec::new(), effort: FIRST_EFFORT, work: 0.0, attempts: 0 }
    }

    /// Whether there is time left, the attempts have taken less than this `work`, and their effort is still reasonable.
    pub(super) fn may_go_on(&self, work: f64) -> bool {
        disc::has_circles(&self.problem.metric) && !self.context.is_over() && self.work < work && self.effort < 100.0
    }

    /// Repeats an [`attempt`](Self::attempt) with rising effort, until it decides or has done this much more `work`.
    pub(super) fn decide(&mut self, k: usize, distance: f64, start: &[f64], work: f64) -> Result<Answer, Error> {
        let end = self.work + work;
        while self.may_go_on(end) {
            match self.attempt(k, distance, start, end)? {
                Answer::Open if self.work < end => self.effort *= 3.0,
                answer => return Ok(answer),
            }
        }
        Ok(Answer::Open)
    }

    /// Looks for `k` centres, the fixed ones included, until its work in all has reached `end`.
    pub(super) fn attempt(&mut self, k: usize, distance: f64, start: &[f64], end: f64) -> Result<Answer, Error> {
        let (problem, limit) = (self.problem, self.problem.widened(distance));
        let mut centers = start.to_vec();
        loop {
            let assignment = problem.nearest(&centers);
            let beyond = problem.beyond(&assignment, problem.widened(limit));
            self.work += assignment.labels.len() as f64 * (60.0 + k.min(300) as f64);
            if beyond.is_empty() && centers.len() <= k * problem.metric.dimension {
                return Ok(Answer::Found(centers));
            }
            let is_stuck = !beyond.is_empty() && beyond.iter().all(|point| self.active.binary_search(point).is_ok());
            if is_stuck && centers != start || !self.may_go_on(end) {
                return Ok(Answer::Open);
            }
            let first = if self.active.is_empty() && beyond.is_empty() { problem.weighted_points() } else { beyond };
            self.active.extend(geometry::spread(&assignment, first, 1 + self.active.len() / (8 * k)));
            self.active.sort_unstable();
            self.active.dedup();
            centers = match self.choose(k, distance, &centers)? {
                Answer::Found(centers) => centers,
                answer => return Ok(answer),
            };
            let assignment = problem.nearest(&centers);
            problem.make_feasible(&mut centers);
            geometry::enclose(problem, &mut centers, &assignment, &self.active);
            let mut tight = centers.clone();
            if geometry::tighten(problem, &mut tight, 2, self.context) <= limit {
                centers = tight;
            }
        }
    }

    /// Covers the active points.
    fn choose(&mut self, k: usize, distance: f64, start: &[f64]) -> Result<Answer, Error> {
        let (problem, n, limit) = (self.problem, self.problem.metric.dimension, self.problem.widened(distance));
        let unserved = self.active.iter().filter(|&&point| self.served[point] > limit);
        let points = Vec::from_iter(unserved.map(|&point| geometry::place_of(problem, point)));
        if points.is_empty() {
            return Ok(Answer::Found(self.fixed.clone()));
        }
        let places = [start, &faces(problem, &points, distance * (1.0 + RADIUS_ROUNDING))].concat();
        let columns = (0..n).map(|axis| points.iter().map(|point| point[axis]).collect()).collect();
        let (costs, count) = (problem.distances_from(&Points::from_checked(columns), &places), places.len() / n);
        let fixed = Vec::from_iter(0..problem.fixed().len());
        let posed = discrete::Problem::new(&costs).fixed(&fixed).k(k.min(count)).max_distance(limit);
        let init = Vec::from_iter(0..(start.len() / n).min(k));
        self.attempts += 1;
        self.work += WORK_PER_PLACE * (count + points.len()) as f64;
        let (seed, effort) = (self.context.seed.wrapping_add(self.attempts), self.effort);
        let context = Context { seed, effort, gap: Gap::Auto, ..self.context.untimed().silent() };
        match context.discrete(|solver| solver.init(&init).satisfy(&posed)) {
            Ok(solution) => {
                Ok(Answer::Found(solution.sites().iter().flat_map(|&site| &places[site * n..][..n]).copied().collect()))
            }
            Err(discrete::Error::Impossible(Obstacle::TooFew { least, .. })) => Ok(Answer::Impossible(least)),
            Err(discrete::Error::Impossible(_)) => Ok(Answer::Impossible(k + 1)),
            Err(discrete::Error::Unsolved) => {
                self.work += effort * DISCRETE_WORK;
                Ok(Answer::Open)
            }
            Err(error) => Err(error.into()),
        }
    }
}
