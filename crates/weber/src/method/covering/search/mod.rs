//! Moves free centres until every point is within a radius, by guided local search (Voudouris and Tsang, 1999).
//!
//! The limit is replaced by a quadratic penalty on the points in a band below it and beyond it. A [`trial`] relocates one
//! centre and lets a [`window`] of its neighbours descend on that energy. After each round of trials, the penalties of the
//! farthest points rise, as in vertex weighting for set covering, and the band narrows. The search works on a few
//! [`rows`]; points that turn out to be too far are added to them. The combination is this project's own.

mod rows;
mod trial;
mod tuning;
mod window;

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::geometry;
use crate::context::Context;
use crate::method::aggregate;
use crate::space::Assignment;
use crate::{Points, Problem};
use rows::Rows;
use trial::Jump;
pub(crate) use tuning::Bands;
use tuning::*;
use window::Energy;

/// What a run looks for. Distances are the problem's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// The least longest distance.
    Shortest,
    /// Any centres with at most this longest distance.
    Within(f64),
    /// A low sum, with about this longest distance. The result exceeds it a little, or by more if the run failed.
    Cheapest(f64),
}

/// The best centres of a run.
pub(crate) struct Reached {
    pub(crate) centers: Vec<f64>,
    pub(crate) longest: f64,
}

/// The rows and their penalties carry over from one run to the next.
pub(crate) struct GuidedSearch<'a> {
    problem: &'a Problem,
    rng: Rng,
    rows: Rows,
    /// The number of rows that are never dropped.
    lasting: usize,
    min_penalty: f64,
    centers: Vec<f64>,
    /// A near centre of each row, with the metric's distance. It is the nearest at the start of a round.
    nearest: Assignment,
    members: Vec<Vec<u32>>,
    /// For the sum, the new centres of some recent solutions that nearly met the limit.
    pub(crate) visited: Vec<f64>,
    pub(crate) work: f64,
    pub(crate) trials: u64,
}

impl<'a> GuidedSearch<'a> {
    /// A search for radii of about `distance`. Only one that `has_sum` can aim for [`Aim::Cheapest`].
    pub(crate) fn new(problem: &'a Problem, distance: f64, has_sum: bool, seed: u64) -> Self {
        let (mut rows, k) = (Rows::new(problem.metric.dimension), problem.k());
        let min_penalty = if has_sum { MIN_PENALTY_FOR_SUM * problem.total_weight / k as f64 } else { 1.0 };
        if has_sum {
            let (points, weights) = aggregate::of_demand(problem, (AGGREGATE_PER_CENTER * k).max(MIN_AGGREGATE), seed);
            weights.iter().enumerate().for_each(|(point, &weight)| rows.push(&points, point, weight, 0.0));
        }
        for point in aggregate::net(
            problem,
            problem.weighted_points(),
            if has_sum { NET_FOR_SUM } else { NET } * problem.metric_length(distance),
        ) {
            rows.push(&problem.demand, point, 0.0, min_penalty);
        }
        let (nearest, rng) = (Assignment { labels: Vec::new(), distances: Vec::new() }, Rng::seed_from_u64(seed));
        let (centers, members, visited, work, trials) = Default::default();
        Self { problem, rng, lasting: rows.len(), rows, min_penalty, centers, nearest, members, visited, work, trials }
    }

    fn k(&self) -> usize {
        self.centers.len() / self.problem.metric.dimension
    }

    /// Searches from `centers`, which satisfy the constraints, for this much `work` or until the context's deadline.
    pub(crate) fn run(&mut self, centers: Vec<f64>, aim: Aim, bands: Bands, work: f64, context: Context) -> Reached {
        let (problem, first_work, begun) = (self.problem, self.work, Instant::now());
        let mut best = Reached { longest: geometry::longest(problem, &centers), centers: centers.clone() };
        self.centers = centers;
        let (limit, has_sum) = match aim {
            Aim::Shortest => (best.longest, false),
            Aim::Within(limit) => (limit, false),
            Aim::Cheapest(limit) => (limit, true),
        };
        let (mut level, enough) = (problem.metric_length(limit), if aim == Aim::Within(limit) { limit } else { 0.0 });
        let (mut check_due, mut snapshot_due, mut least_sum) = (0.0, FIRST_SNAPSHOT, f64::INFINITY);
        for round in 0.. {
            let done = progress((self.work - first_work) / work.max(0.0), begun, context);
            let band = level * bands.first * (bands.last / bands.first).powf(done * done);
            if done >= 1.0 || best.longest <= enough || !band.is_normal() || self.k() == problem.fixed().len() {
                break;
            }
            let energy = Energy { radius: level - band, band, has_sum };
            self.round(energy, round >= SETTLING_ROUNDS && !(has_sum && done > LAST_RELOCATION));
            if self.work >= check_due || !has_sum && self.longest_row() < problem.metric_length(best.longest) {
                let before = self.work;
                let (longest, sum) = self.check(energy);
                check_due = self.work + (self.work - before) / CHECKING;
                if if has_sum { longest <= NEARLY_FEASIBLE * limit && sum < least_sum } else { longest < best.longest }
                {
                    (best, least_sum) = (Reached { centers: self.centers.clone(), longest }, sum);
                }
            }
            if has_sum && done >= snapshot_due {
                self.visited.extend(&self.centers[problem.fixed().len() * problem.metric.dimension..]);
                snapshot_due = done + SNAPSHOT_STEP;
            }
            let pressed = self.update_penalties(energy);
            if aim == Aim::Shortest {
                // The level follows the distances of the rows that the penalties press on.
                level = (0.7 * level + 0.3 * (energy.radius + 1.3 * pressed)).min(problem.metric_length(best.longest));
                context.report(best.longest, done);
            }
        }
        match has_sum && least_sum.is_infinite() {
            true => Reached { longest: geometry::longest(problem, &self.centers), centers: self.centers.clone() },
            false => best,
        }
    }

    /// Tries moves at rows that are drawn by their energy.
    fn round(&mut self, energy: Energy, relocates: bool) {
        self.reassign();
        let (mut pressures, mut total, new) = (vec![0.0; self.k()], 0.0, self.problem.fixed().len()..self.k());
        let cumulative = Vec::from_iter((0..self.rows.len()).map(|row| {
            let own = energy.of(&self.rows, row, self.nearest.distances[row]);
            pressures[self.nearest.labels[row] as usize] += own;
            total += own;
            total
        }));
        let far = if energy.has_sum { FAR_FOR_SUM } else { FAR };
        for _ in (0..(TRIALS * new.len() as f64).ceil().min(MAX_TRIALS) as usize).take_while(|_| total > 0.0) {
            let drawn = total * self.rng.random::<f64>();
            let row = cumulative.partition_point(|&sum| sum < drawn).min(cumulative.len() - 1);
            let jump = if !relocates || self.rng.random_bool(SETTLING) {
                Jump::None
            } else if self.rng.random_bool(far) {
                let drawn = [(); 2].map(|()| self.rng.random_range(new.clone()));
                Jump::Far(drawn[usize::from(pressures[drawn[1]] < pressures[drawn[0]])])
            } else {
                Jump::Near
            };
            self.trial(row, jump, energy);
        }
    }

    /// Gives each row its nearest centre.
    fn reassign(&mut self) {
        let metric = &self.problem.metric;
        self.nearest = Assignment::new(metric, &Points::from_checked(self.rows.columns.clone()), &self.centers);
        self.members = vec![Vec::new(); self.k()];
        self.nearest.labels.iter().zip(0..).for_each(|(&center, row)| self.members[center as usize].push(row));
        self.work += 2000.0 + metric.scan_work(self.rows.len(), self.k()) + 25.0 * self.rows.len() as f64;
    }

    fn longest_row(&self) -> f64 {
        let reached = self.nearest.distances.iter().zip(&self.rows.penalties).filter(|(_, penalty)| **penalty > 0.0);
        reached.fold(0.0, |longest, (&distance, _)| longest.max(distance))
    }

    /// Measures all points, and returns their longest distance and their weighted sum. A centre's farthest point becomes a row if it is
    /// farther than all its rows, and rows that were added before are dropped once they are well within the radius.
    fn check(&mut self, energy: Energy) -> (f64, f64) {
        let problem = self.problem;
        let all = problem.nearest(&self.centers);
        self.work += problem.metric.scan_work(all.labels.len(), self.k()) + 5.0 * all.labels.len() as f64;
        let mut farthest = vec![(energy.radius + 0.5 * energy.band, None); self.k()];
        for row in (0..self.rows.len()).filter(|&row| self.rows.penalties[row] > 0.0) {
            let known = &mut farthest[self.nearest.labels[row] as usize].0;
            *known = known.max(self.nearest.distances[row] * (1.0 + 1e-12));
        }
        for point in (0..all.labels.len()).filter(|&point| problem.weights()[point] > 0.0) {
            let (distance, known) =
                (problem.metric_length(all.distances[point]), &mut farthest[all.labels[point] as usize]);
            *known = if distance > known.0 { (distance, Some(point)) } else { *known };
        }
        let is_kept = |&row: &usize| {
            row < self.lasting
                || self.rows.penalties[row] > self.min_penalty
                || self.nearest.distances[row] > KEPT_FROM * energy.radius
        };
        self.rows = self.rows.select(&Vec::from_iter((0..self.rows.len()).filter(is_kept)));
        for point in farthest.into_iter().filter_map(|(_, point)| point) {
            self.rows.push(&problem.demand, point, 0.0, self.min_penalty);
        }
        self.reassign();
        (geometry::longest_of(problem, &all), all.cost(problem.weights()))
    }

    /// Raises the penalties of the rows that are farther than is typical, or for the sum than the band allows, and lowers
    /// the others. Returns the typical excess over the energy's radius.
    fn update_penalties(&mut self, energy: Energy) -> f64 {
        let excesses =
            || self.nearest.distances.iter().map(|distance| (distance - energy.radius).max(0.0) / energy.band);
        let (pull, pressure) =
            excesses().zip(&self.rows.penalties).fold((0.0, 0.0), |(pull, sum), (excess, penalty)| {
                (pull + penalty * excess, sum + penalty * excess * excess)
            });
        let typical = if energy.has_sum {
            DEPTH_FOR_SUM
        } else if pull > 0.0 {
            pressure / pull
        } else {
            return 0.0;
        };
        let speed = if energy.has_sum { SPEED_FOR_SUM } else { 1.0 };
        for (excess, penalty) in excesses().zip(&mut self.rows.penalties).filter(|(_, penalty)| **penalty > 0.0) {
            let above = (excess / typical - 1.0).min(1.0);
            let factor = 1.0 + speed * above * if above > 0.0 { RISE } else { FALL };
            *penalty = (*penalty * factor).clamp(self.min_penalty, MAX_PENALTY * self.min_penalty);
        }
        typical * energy.band
    }
}

/// The fraction of a run that is done: that of its work, or that of the time from `begun` to the deadline if it is larger.
fn progress(work_done: f64, begun: Instant, context: Context) -> f64 {
    let time_done =
        context.deadline.map_or(0.0, |end| begun.elapsed().div_duration_f64(end.saturating_duration_since(begun)));
    if context.is_over() || work_done.is_nan() { 1.0 } else { work_done.max(time_done) }
}
