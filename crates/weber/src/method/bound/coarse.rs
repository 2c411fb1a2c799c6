//! Spatial ordering of the points, and aggregates of them on which prices are found faster (a multilevel scheme).

use std::sync::Arc;

use gauges::Euclidean;

use super::proof::Demand;
use crate::Points;
use crate::method::aggregate::aggregate;
use crate::space::simd::per_point;
use crate::space::{Assignment, CHUNK, Cluster, LANES, Lanes, Metric, flatten};

/// The points of positive weight, in k-d tree order so that each tile is compact. Their ids are their rows.
pub(super) fn tiled(points: &Points, weights: &[f64]) -> Cluster {
    tiled_rows(points, weights, (0..points.len()).filter(|&row| weights[row] > 0.0))
}

/// The same for some of those points.
pub(super) fn tiled_rows(points: &Points, weights: &[f64], rows: impl Iterator<Item = usize>) -> Cluster {
    let mut rows = Vec::from_iter(rows.map(|row| (0.0, row)));
    halve(&mut rows, points);
    Cluster::gather(points, weights, rows.into_iter().map(|(_, row)| row))
}

fn halve(rows: &mut [(f64, usize)], points: &Points) {
    if rows.len() <= LANES {
        return;
    }
    let width = |column: &&Vec<f64>| {
        let values = rows.iter().step_by(1 + rows.len() / 64).map(|&(_, row)| column[row]);
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        (high - low).abs().to_bits()
    };
    let Some(column) = points.columns().iter().max_by_key(width) else { return };
    rows.iter_mut().for_each(|(key, row)| *key = column[*row]);
    let half = (rows.len() / 2).next_multiple_of(LANES);
    rows.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0));
    let (first, second) = rows.split_at_mut(half);
    if half > CHUNK {
        rayon::join(|| halve(first, points), || halve(second, points));
    } else {
        halve(first, points);
        halve(second, points);
    }
}

/// An aggregate: groups of assignment rows that have one unit price each. Each cover row is a group of its own.
pub(super) struct Coarse<'a> {
    pub(super) demand: Demand<'a>,
    /// For each group, the ramp length at which its smoothed profit approximates the total profit of its points.
    pub(super) blur: Vec<Lanes>,
    /// Each point's group.
    groups: Vec<u32>,
}

impl<'a> Coarse<'a> {
    /// At most `size` groups of the assignment rows of `all`, whose loads must be their weights.
    pub(super) fn new(all: &Demand<'a>, size: usize) -> Self {
        let (problem, metric, (points, weights)) = (all.problem, &all.problem.metric, all.assignment_rows());
        let few = aggregate(&points, &weights, size, 0, metric.is_spherical());
        let (n, seeds) = (metric.dimension, Vec::from_iter((0..few.len()).flat_map(|index| few.point(index))));
        let Assignment { labels, distances } =
            Assignment::new(&Metric::planar(Arc::new(Euclidean), n), &points, &seeds);

        // The points nearest to a box's centroid are not exactly those in the box, so the means are recomputed.
        let (mut loads, mut spreads, mut shifts) = (vec![0.0; few.len()], vec![0.0; few.len()], vec![0.0; seeds.len()]);
        for (row, (&label, &weight)) in labels.iter().zip(&weights).enumerate() {
            loads[label as usize] += weight;
            spreads[label as usize] += weight * distances[row];
            let at = label as usize * n;
            points.coordinates(row).zip(at..).for_each(|(a, at)| shifts[at] += weight * (a - seeds[at]));
        }
        let mut means = Vec::from_iter((0..seeds.len()).map(|at| seeds[at] + shifts[at] / loads[at / n].max(1e-300)));
        means.chunks_exact_mut(n).for_each(|mean| metric.retract(mean));
        let column = |axis: usize| means.iter().skip(axis).step_by(n).copied().collect();
        let tiles = tiled(&Points::from_checked((0..n).map(column).collect()), &loads);

        let mut places = vec![0; few.len()];
        (0..tiles.len()).for_each(|index| places[tiles.id(index)] = index as u32);
        // A uniform square is 2.6 times as wide as the mean distance of its points from its middle.
        let stretch = 2.6 * (metric.steepest() / metric.span()).sqrt();
        let (count, covers) = (tiles.len(), all.points.len() - all.assigned);
        let spread = |index: usize| stretch * spreads[tiles.id(index)] / loads[tiles.id(index)];
        let blur = per_point(count + covers, |index| if index < count { spread(index) } else { 0.0 });
        let groups =
            labels.iter().map(|&it| places[it as usize]).chain(count as u32..(count + covers) as u32).collect();
        let demand = Demand::new(problem, all.surcharges, tiles, |group| loads[group], all.covers.clone());
        Self { demand: Demand { max_distance: all.max_distance, ..demand }, blur, groups }
    }

    /// Gives each point its group's unit price.
    pub(super) fn spread(&self, unit_price: &[Lanes]) -> Vec<Lanes> {
        per_point(self.groups.len(), |index| flatten(unit_price)[self.groups[index] as usize])
    }

    /// Gives each group the weighted mean unit price of its points in `all`.
    pub(super) fn gather(&self, all: &Demand, unit_price: &[Lanes]) -> Vec<Lanes> {
        let mut means = vec![Lanes::default(); self.blur.len()];
        for (index, (&group, unit_price)) in self.groups.iter().zip(flatten(unit_price)).enumerate() {
            let fraction = all.points.weight(index) / self.demand.points.weight(group as usize);
            means[group as usize / LANES].0[group as usize % LANES] += fraction * unit_price;
        }
        means
    }

    /// The mean blur, relative to the mean unit price.
    pub(super) fn relative_blur(&self, unit_price: &[Lanes]) -> f64 {
        let points = &self.demand.points;
        let sum =
            |values: &[Lanes]| (0..self.demand.assigned).map(|i| points.weight(i) * flatten(values)[i]).sum::<f64>();
        sum(&self.blur) / (sum(unit_price) - self.demand.floor_total()).max(f64::MIN_POSITIVE)
    }
}
