//! A few neighbouring centres with the rows that they affect, and a descent on their energy while the others stay.

use super::Rows;
use super::tuning::{LOOKAHEAD, MAX_STEPS, STALLED, STALLED_FOR_SUM};
use crate::facility::disc::slope;
use crate::space::sphere::place::{Place, add, place, scale};
use crate::space::{Assignment, Metric, Site, dot};

/// A row's energy at the distance d is weight · d + penalty · (d − `radius`)² / `band`, where the square counts only above
/// the radius.
#[derive(Clone, Copy)]
pub(super) struct Energy {
    pub(super) radius: f64,
    pub(super) band: f64,
    /// Whether weights count.
    pub(super) has_sum: bool,
}

impl Energy {
    #[inline]
    pub(super) fn of(&self, rows: &Rows, row: usize, distance: f64) -> f64 {
        let excess = (distance - self.radius).max(0.0);
        self.weight(rows, row) * distance + rows.penalties[row] * excess * (excess / self.band)
    }

    #[inline]
    fn weight(&self, rows: &Rows, row: usize) -> f64 {
        if self.has_sum { rows.weights[row] } else { 0.0 }
    }
}

pub(super) struct Window<'a> {
    pub(super) metric: &'a Metric,
    pub(super) site: &'a Site,
    pub(super) energy: Energy,
    pub(super) rows: Rows,
    /// Each row's distance to the nearest centre that stays.
    pub(super) outer: Vec<f64>,
    pub(super) work: f64,
}

impl Window<'_> {
    /// Descends from `centers` by Gauss–Newton steps with Nesterov's momentum, which restarts when the energy rises. Gives
    /// up if the energy will not fall below `to_beat`. Returns the energy.
    pub(super) fn descend(&mut self, centers: &mut [f64], to_beat: f64) -> f64 {
        let (n, stalled) = (self.metric.dimension, if self.energy.has_sum { STALLED_FOR_SUM } else { STALLED });
        let (mut trial, mut last, mut history) = (centers.to_vec(), centers.to_vec(), Vec::<f64>::new());
        let (mut nearest, mut steps) = (Assignment { labels: Vec::new(), distances: Vec::new() }, Vec::new());
        let (mut successes, mut length, mut best_steps) = (0.0, 1.2, Vec::new());
        for _ in 0..MAX_STEPS {
            let energy = self.evaluate(&trial, &mut nearest, &mut steps);
            if history.last().is_none_or(|&best| energy < best) {
                centers.copy_from_slice(&trial);
                history.push(energy);
                std::mem::swap(&mut steps, &mut best_steps);
                let gain = history.iter().rev().nth(4).map_or(f64::INFINITY, |before| before - energy);
                if energy == 0.0 || gain < stalled * energy || history.len() > 6 && energy - LOOKAHEAD * gain > to_beat
                {
                    break;
                }
                successes += 1.0;
            } else {
                length *= if successes <= 1.0 { 0.4 } else { 1.0 };
                successes = 0.0;
                if length < 0.05 {
                    break;
                }
            }
            let momentum = successes / (successes + 3.0) * f64::from(history.len() > 1);
            let each = trial.chunks_exact_mut(n).zip(last.chunks_exact_mut(n)).zip(centers.chunks_exact(n));
            for (((trial, last), x), &step) in each.zip(&best_steps) {
                let next = add(place(x), scale(step, length));
                let mut ahead: Place = [0.0; 3];
                (0..n).for_each(|axis| ahead[axis] = next[axis] + momentum * (next[axis] - last[axis]));
                last.copy_from_slice(&next[..n]);
                self.metric.retract(&mut ahead[..n]);
                self.site.project(&ahead[..n], trial);
            }
        }
        history.last().copied().unwrap_or(f64::INFINITY)
    }

    /// The energy of these centres. Writes the step of each.
    fn evaluate(&mut self, centers: &[f64], nearest: &mut Assignment, steps: &mut Vec<Place>) -> f64 {
        let Self { metric, energy, rows, .. } = self;
        let (n, mut total, mut pulling) = (metric.dimension, 0.0, 0);
        nearest.scan(metric, &rows.columns, centers);
        let mut sums = vec![([0.0; 3], 0.0); centers.len() / n];
        for (row, (&distance, &outer)) in nearest.distances.iter().zip(&self.outer).enumerate() {
            let (weight, excess) = (energy.weight(rows, row), distance.min(outer) - energy.radius);
            if weight == 0.0 && excess <= 0.0 {
                continue;
            }
            total += energy.of(rows, row, distance.min(outer));
            if distance < outer {
                let center = nearest.labels[row] as usize;
                let stiffness = if excess > 0.0 { 2.0 * rows.penalties[row] / energy.band } else { 0.0 };
                let (slope, sum) =
                    (slope(metric, place(&centers[center * n..][..n]), rows.place(row)), &mut sums[center]);
                sum.0 = add(sum.0, scale(slope, weight + stiffness * excess));
                sum.1 += (weight / distance.max(energy.band) + stiffness) * dot(&slope, &slope);
                pulling += 1;
            }
        }
        steps.clear();
        steps.extend(
            sums.iter()
                .map(|&(slope, curvature)| if curvature > 0.0 { scale(slope, -1.0 / curvature) } else { [0.0; 3] }),
        );
        let projection = if self.site.is_constrained() { 300.0 } else { 30.0 };
        self.work += 150.0
            + projection * sums.len() as f64
            + metric.scan_work(rows.len(), sums.len())
            + 12.0 * f64::from(pulling);
        total
    }
}
