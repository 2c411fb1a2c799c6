//! The natural clustering: each point goes to its nearest centre, and a tie to the lowest index.

mod filter;
mod partition;
mod products;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};

use pulp::Simd;
use rayon::prelude::*;

use crate::Points;
use crate::space::matrix::Place;
use crate::space::shape::Shape;
use crate::space::{Cluster, Kernel, LANES, Lanes, Metric, Vector, with_simd};
pub(crate) use partition::Partition;
pub(crate) use products::Screen;

/// The points in one parallel task. Sums add up chunks of this size in order, whatever the thread count.
pub(crate) const CHUNK: usize = 4096;

/// The rows that are converted from one layout to the other at a time, and stay in the cache meanwhile.
const STRIP: usize = 256;

/// Each point's nearest centre and its distance from it.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) labels: Vec<u32>,
    pub(crate) distances: Vec<f64>,
}

impl Assignment {
    /// Assigns `points` to `centers`, which lie one after another; both are in working coordinates.
    pub(crate) fn new(metric: &Metric, points: &Points, centers: &[f64]) -> Self {
        let (mut labels, mut distances) = (vec![0; points.len()], vec![0.0; points.len()]);
        let assign = assigner(metric, points, centers);
        let chunks = labels.par_chunks_mut(CHUNK).zip(distances.par_chunks_mut(CHUNK)).enumerate();
        chunks.for_each(|(chunk, (labels, distances))| assign(chunk * CHUNK, labels, distances));
        Self { labels, distances }
    }

    /// Replaces the contents, on this thread and by a scan of all `centers`: for few points, given as `columns`. Without
    /// centres the distances are infinite.
    pub(crate) fn scan(&mut self, metric: &Metric, columns: &[Vec<f64>], centers: &[f64]) {
        let Self { labels, distances } = self;
        labels.resize(columns[0].len(), 0);
        distances.resize(columns[0].len(), 0.0);
        match centers.is_empty() {
            true => distances.fill(f64::INFINITY),
            false => metric.run(Nearest { columns, start: 0, centers, labels, distances }),
        }
    }

    /// The [cost](Self::cost) of the assignment and whether each centre serves any weight, without storing the labels.
    pub(crate) fn tally(metric: &Metric, points: &Points, weights: &[f64], centers: &[f64]) -> (f64, Vec<bool>) {
        let serves: Vec<_> = centers.chunks(metric.dimension).map(|_| AtomicBool::new(false)).collect();
        let assign = assigner(metric, points, centers);
        let cost = |(chunk, weights): (usize, &[f64])| {
            let mut part = Self { labels: vec![0; weights.len()], distances: vec![0.0; weights.len()] };
            assign(chunk * CHUNK, &mut part.labels, &mut part.distances);
            for (&label, &weight) in part.labels.iter().zip(weights) {
                if weight > 0.0 && !serves[label as usize].load(Ordering::Relaxed) {
                    serves[label as usize].store(true, Ordering::Relaxed);
                }
            }
            part.cost(weights)
        };
        let costs: Vec<f64> = weights.par_chunks(CHUNK).enumerate().map(cost).collect();
        (costs.iter().sum(), serves.into_iter().map(AtomicBool::into_inner).collect())
    }

    /// Σ wᵢ · distanceᵢ.
    pub(crate) fn cost(&self, weights: &[f64]) -> f64 {
        let chunks = self.distances.chunks(CHUNK).zip(weights.chunks(CHUNK));
        chunks.map(|(distances, weights)| distances.iter().zip(weights).map(|(d, w)| d * w).sum::<f64>()).sum()
    }

    /// A copy of each centre's points, without those of weight zero. A point without a centre is in none.
    pub(crate) fn clusters(&self, points: &Points, weights: &[f64], facilities: usize) -> Vec<Cluster> {
        let mut counts = vec![0; facilities];
        self.labels.iter().for_each(|&label| counts.get_mut(label as usize).into_iter().for_each(|count| *count += 1));
        let mut clusters: Vec<_> =
            counts.iter().map(|&count| Cluster::with_capacity(points.dimension(), count)).collect();
        // Each task fills a range of the clusters, so that the order within a cluster is that of the input.
        let tasks = if points.len() > 4 * CHUNK { rayon::current_num_threads().min(8) } else { 1 };
        let per_task = facilities.div_ceil(tasks);
        clusters.par_chunks_mut(per_task).enumerate().for_each(|(task, clusters)| {
            for (id, (&label, &weight)) in self.labels.iter().zip(weights).enumerate() {
                match clusters.get_mut((label as usize).wrapping_sub(task * per_task)) {
                    Some(cluster) if weight > 0.0 => cluster.push(points.coordinates(id), weight, id),
                    _ => {}
                }
            }
        });
        clusters
    }
}

/// A function that writes the labels and distances of the points from a given row on.
fn assigner(metric: &Metric, points: &Points, centers: &[f64]) -> impl Fn(usize, &mut [u32], &mut [f64]) + Sync {
    let screen =
        Screen::pays(metric, points, centers.len() / metric.dimension).then(|| Screen::new(metric, points, centers));
    move |start, labels: &mut [u32], distances: &mut [f64]| {
        if let Some(screen) = &screen {
            let strips = labels.chunks_mut(STRIP).zip(distances.chunks_mut(STRIP));
            for (start, (labels, distances)) in (start..).step_by(STRIP).zip(strips) {
                points.with_rows(start..start + labels.len(), |table, first| {
                    let found = screen.nearest(table, &Vec::from_iter(first..first + labels.len()));
                    for ((label, distance), found) in labels.iter_mut().zip(distances).zip(found) {
                        (*label, *distance) = (found.label, metric.distance_of(found.key));
                    }
                });
            }
            return;
        }
        points.with_columns(start..start + labels.len(), |columns, start| {
            let nearest = Nearest { columns, start, centers, labels, distances };
            if filter::pays(metric, centers.len() / metric.dimension) {
                filter::assign(metric, nearest)
            } else {
                metric.run(nearest)
            }
        });
    }
}

/// The distance of each point from each of the `centers`, with the centres of one point together.
pub(crate) fn distance_table(metric: &Metric, points: &Points, centers: &[f64], out: &mut [f64]) {
    let (n, k) = (metric.dimension, centers.len() / metric.dimension);
    let places = Vec::from_iter(centers.chunks_exact(n).map(Place::new));
    out.par_chunks_mut(STRIP * k).enumerate().for_each(|(strip, out)| {
        let rows = strip * STRIP..strip * STRIP + out.len() / k;
        if Screen::pays(metric, points, 1) {
            let table = points.table();
            return with_simd!(metric.arch, |_simd| {
                for (row, out) in rows.zip(out.chunks_exact_mut(k)) {
                    for (out, &place) in out.iter_mut().zip(&places) {
                        *out = metric.distance_of(table.row(row).key(place));
                    }
                }
            });
        }
        let (mut labels, mut distances) = (vec![0; rows.len()], vec![0.0; rows.len()]);
        points.with_columns(rows, |columns, start| {
            for (index, centers) in centers.chunks_exact(n).enumerate() {
                metric.run(Nearest { columns, start, centers, labels: &mut labels, distances: &mut distances });
                out[index..].iter_mut().step_by(k).zip(&distances).for_each(|(out, &distance)| *out = distance);
            }
        });
    });
}

struct Nearest<'a> {
    columns: &'a [Vec<f64>],
    start: usize,
    centers: &'a [f64],
    labels: &'a mut [u32],
    distances: &'a mut [f64],
}

impl Kernel for Nearest<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) {
        let n = D::dimension(self.columns.len());
        let mut tile = vec![Lanes::default(); n];
        let outputs = self.labels.chunks_mut(LANES).zip(self.distances.chunks_mut(LANES));
        for (index, (labels, distances)) in outputs.enumerate() {
            for (row, column) in tile.iter_mut().zip(self.columns) {
                row.0[..labels.len()].copy_from_slice(&column[self.start + index * LANES..][..labels.len()]);
            }
            let (mut found, mut lengths) = (Lanes::default(), Lanes::default());
            for part in 0..Vector::<S>::PARTS {
                let mut best = Vector::splat(simd, f64::INFINITY);
                let (mut label, mut current) = (best.with(0.0), best.with(0.0));
                for center in self.centers.chunks_exact(n) {
                    let key = shape.key(simd, center, &tile[..n], part);
                    label = key.less(best).select(current, label);
                    best = best.min(key);
                    current = current + 1.0;
                }
                label.store(&mut found, part);
                shape.distance(best).store(&mut lengths, part);
            }
            labels.iter_mut().zip(found.0).for_each(|(label, found)| *label = found as u32);
            distances.copy_from_slice(&lengths.0[..labels.len()]);
        }
    }
}
