//! Set covering (Toregas, Swain, ReVelle and Bergman, 1971) and the p-centre problem.
//!
//! Both are solved as a sequence of [decision problems](decision): set covering lowers k, and the p-centre problem
//! lowers the radius, as in Minieka (1970). If all points would give too many point-site pairs, only a subset is
//! covered, and points that a cover misses are added to it. This is row generation, as in Chen and Chen (2009).

mod decision;
mod matrix;
mod tabu;

use crate::bound::Goal;
use crate::budget::Budget;
use crate::interval::Interval;
use crate::tuning::COVER;
use crate::{Error, Link, Obstacle, Problem, Rng, nearest};
use decision::{Answer, CoverDecision};
use matrix::CoverMatrix;

/// The smallest cover that was found.
pub(crate) struct Fewest {
    /// The new sites.
    pub(crate) sites: Vec<u32>,
    /// A lower bound on their number.
    pub(crate) least: usize,
}

/// The best p-centre solution that was found.
pub(crate) struct Minimax {
    /// At most k new sites.
    pub(crate) sites: Vec<u32>,
    /// Their longest distance.
    pub(crate) radius: f64,
    /// A lower bound on the radius, or `None` if the bound was false.
    pub(crate) lower: Option<f64>,
}

pub(crate) struct Covering<'a> {
    problem: Problem<'a>,
    /// Each point's distance to the nearest fixed site; negative for a point without weight, which needs no cover.
    served: Vec<f64>,
    /// The subset of points that the decision problems cover.
    active: Vec<u32>,
    /// The most recent cover of that subset.
    last: Vec<u32>,
    /// The longest distance in the last cover of all points.
    last_longest: f64,
    decision: Option<CoverDecision>,
    /// The radius of that decision problem.
    radius: f64,
}

impl<'a> Covering<'a> {
    /// `radius` is roughly the largest radius that will be tried.
    pub(crate) fn new(problem: &Problem<'a>, start: Vec<u32>, radius: f64, budget: Budget) -> Self {
        let distance = |(point, link): (usize, &Link)| if problem.weight(point) > 0.0 { link.cost } else { -1.0 };
        let served = Vec::from_iter(nearest::with_fixed(problem, &[], budget).iter().enumerate().map(distance));
        let (points, mut links) = (served.len(), Vec::new());
        let stride = points.div_ceil(31);
        let count = |point| {
            problem.costs.within(point, radius, &mut links);
            (links.len() * stride) as f64
        };
        let is_small = (0..points).step_by(stride).map(count).sum::<f64>() <= COVER.pairs;
        let active = (0..points as u32).filter(|_| is_small).collect();
        Self { problem: *problem, served, active, last: start, last_longest: 0.0, decision: None, radius }
    }

    /// One attempt to cover every point within `radius`. `turn` works on the decision problem of the active points.
    fn attempt(
        &mut self,
        radius: f64,
        rng: &mut Rng,
        budget: Budget,
        turn: impl Fn(&mut CoverDecision) -> Answer,
    ) -> Answer {
        let radius = radius.min(f64::MAX);
        loop {
            if self.decision.is_none() || self.radius != radius {
                let points =
                    Vec::from_iter(self.active.iter().copied().filter(|&it| self.served[it as usize] > radius));
                let Some(matrix) = CoverMatrix::new(&self.problem, &points, radius, budget) else {
                    self.decision = None;
                    return Answer::Impossible;
                };
                (self.decision, self.radius) = (Some(CoverDecision::new(matrix, &self.last, rng)), radius);
            }
            match self.decision.as_mut().map_or(Answer::Undecided, &turn) {
                Answer::Found(sites) => self.last = sites,
                answer => return answer,
            }
            let nearest = nearest::with_fixed(&self.problem, &self.last, budget);
            let mut missed = nearest::beyond(&self.problem, &nearest, radius);
            if missed.is_empty() {
                self.last_longest = nearest::longest(&self.problem, &nearest);
                return Answer::Found(self.last.clone());
            }
            // Add each site's farthest missed point, and an evenly spaced sample of the others.
            missed.sort_by(|&a, &b| {
                nearest[a].index.cmp(&nearest[b].index).then(nearest[b].cost.total_cmp(&nearest[a].cost))
            });
            let cells = missed.chunk_by(|&a, &b| nearest[a].index == nearest[b].index);
            let each = COVER.added.max(self.active.len() / 8 / (self.last.len() + 1));
            self.active
                .extend(cells.flat_map(|cell| cell.iter().step_by(cell.len().div_ceil(each))).map(|&it| it as u32));
            self.decision = None;
            if budget.is_over() {
                return Answer::Undecided;
            }
        }
    }

    /// The lower bound on the number of new sites from the last attempt.
    fn least(&self) -> usize {
        self.decision.as_ref().map_or(0, |decision| decision.least)
    }

    /// Finds at most `k` new sites that cover every point within the problem's maximum distance.
    pub(crate) fn find_cover(&mut self, k: usize, rng: &mut Rng, budget: Budget) -> Result<Vec<u32>, Error> {
        let (mut slice, fixed) = (COVER.turn, self.problem.fixed.len());
        loop {
            match self.attempt(self.problem.max_distance, rng, budget, |it| it.round(k, slice, budget)) {
                Answer::Found(sites) => return Ok(sites),
                Answer::Impossible => {
                    let least = self.least().max(k + 1) + fixed;
                    return Err(Error::Impossible(Obstacle::TooFew { k: k + fixed, least }));
                }
                Answer::Undecided if budget.is_over() => return Err(Error::Unsolved),
                Answer::Undecided => slice = next_slice(slice, budget),
            }
        }
    }

    /// Minimises the number of new sites that cover every point within the maximum distance, starting from the cover
    /// `best`.
    pub(crate) fn fewest(&mut self, mut best: Vec<u32>, rng: &mut Rng, budget: Budget) -> Fewest {
        let (mut least, mut slice) = (0, COVER.turn);
        while best.len() > least && !budget.is_over() {
            let k = best.len() - 1;
            match self.attempt(self.problem.max_distance, rng, budget, |it| it.round(k, slice, budget)) {
                Answer::Found(sites) => best = sites,
                Answer::Impossible => least = best.len(),
                Answer::Undecided => slice = next_slice(slice, budget),
            }
            least = least.max(self.least());
        }
        Fewest { sites: best, least }
    }

    /// Minimises the longest distance with `k` new sites, starting from `best`, whose longest distance is `goal.upper`.
    pub(crate) fn minimax(
        &mut self,
        k: usize,
        mut best: Vec<u32>,
        mut goal: Goal,
        rng: &mut Rng,
        budget: Budget,
    ) -> Minimax {
        // No cover exists at the radius `ruled_out`. The next radius is below the best by the fraction `stride`.
        let (mut ruled_out, mut stride, mut slice) = (-1.0_f64, COVER.first_stride, COVER.turn);
        let lower = |goal: Goal, ruled_out: f64| goal.checked(ruled_out.next_up());
        let enough = |goal: Goal| (goal.upper * (1.0 - goal.gap_tolerance)).next_down();
        let (main, mut has_bisected) = (budget.part(1.0 - COVER.bisection), false);
        while ruled_out < enough(goal) && goal.upper > 0.0 && !budget.is_over() {
            if main.is_over() && !std::mem::replace(&mut has_bisected, true) {
                ruled_out = self.bisect(k, Interval::new(ruled_out, enough(goal)), rng, budget);
                continue;
            }
            let is_last = stride < COVER.last_stride || self.problem.costs.is_whole() && stride * goal.upper < 1.0;
            let radius = (goal.upper * (1.0 - stride)).max(goal.upper.midpoint(ruled_out));
            let radius = if is_last { goal.upper.next_down() } else { radius.min(enough(goal)) };
            // Under a wide gap tolerance it suffices to rule out a smaller radius, which is far easier.
            let radius = if is_last && goal.gap_tolerance > COVER.last_stride { enough(goal) } else { radius };
            let work = slice.max(COVER.turn);
            let turn =
                |it: &mut CoverDecision| if is_last { it.round(k, work, budget) } else { it.search(k, work, budget) };
            match self.attempt(radius, rng, budget, turn) {
                Answer::Found(sites) => {
                    (best, goal.upper) = (sites, self.last_longest);
                    stride = (stride * 2.0).min(COVER.first_stride);
                }
                Answer::Impossible => (ruled_out, stride) = (radius, stride / 2.0),
                Answer::Undecided if is_last => slice = next_slice(slice, budget),
                Answer::Undecided => stride /= 3.0,
            }
            stride = stride.max(COVER.last_stride / 3.0);
            budget.report(goal.upper, lower(goal, ruled_out));
        }
        Minimax { sites: best, radius: goal.upper, lower: lower(goal, ruled_out) }
    }

    /// Bisects `radii`, and returns the largest radius that it proves infeasible.
    fn bisect(&mut self, k: usize, radii: Interval, rng: &mut Rng, budget: Budget) -> f64 {
        let (mut low, mut high) = (radii.min, radii.max);
        for steps in (1..=COVER.bisections).rev().take_while(|_| !budget.is_over()) {
            let (radius, work) = (high - 0.3 * (high - low.max(0.5 * high)), 0.25 * budget.left() / steps as f64);
            let turn = |it: &mut CoverDecision| match it.search(k, COVER.turn, budget) {
                Answer::Undecided => it.prove(k, work, budget),
                answer => answer,
            };
            match self.attempt(radius, rng, budget, turn) {
                Answer::Impossible => low = radius,
                _ => high = radius,
            }
        }
        low
    }
}

fn next_slice(slice: f64, budget: Budget) -> f64 {
    (slice * COVER.growth).min(COVER.longest_turn).min(0.5 * budget.left()).max(COVER.turn)
}

/// Adds to `open` the nearest sites of uncovered points, until every point is within the maximum distance.
pub(crate) fn greedy(problem: &Problem, mut open: Vec<u32>, budget: Budget) -> Result<Vec<u32>, Error> {
    let (costs, limit) = (problem.costs, problem.max_distance.min(f64::MAX));
    let mut missed = nearest::beyond(problem, &nearest::with_fixed(problem, &open, budget), limit);
    let (mut links, mut lost) = (Vec::new(), Vec::new());
    while !missed.is_empty() {
        // A batch is spread evenly over the list, and is small enough that few of its points share a site.
        let (first, stride) = (open.len(), missed.len().div_ceil(1 + (open.len() + lost.len()) / 4));
        for &point in missed.iter().step_by(stride) {
            costs.nearest(point, 1, &mut links);
            match links.first().filter(|link| link.cost <= limit) {
                Some(link) => open.push(link.index),
                None => lost.push(point),
            }
        }
        let mut batch = open.split_off(first);
        batch.sort_unstable();
        batch.dedup();
        let view = costs.only(&batch);
        let is_missed = nearest::map(missed.len(), |index, links| {
            view.nearest(missed[index], 1, links);
            index % stride != 0 && links.first().is_none_or(|link| link.cost > limit)
        });
        budget.spend(missed.len() as f64 * view.nearest_work(1.0));
        missed =
            missed.into_iter().zip(is_missed).filter_map(|(point, is_missed)| is_missed.then_some(point)).collect();
        open.extend(&batch);
    }
    lost.sort_unstable();
    if lost.is_empty() { Ok(open) } else { Err(Error::Impossible(Obstacle::OutOfReach { points: lost })) }
}
