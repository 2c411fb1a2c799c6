//! An exact assignment under l2 or cosine distance that follows moving centres, with one bound for each point to spare
//! most of the work (Hamerly, 2010).

use rayon::prelude::*;

use super::Assignment;
use super::products::{Nearest, Screen};
use crate::Points;
use crate::space::matrix::Place;
use crate::space::{Metric, distance, with_simd};

/// The points in one parallel task.
const TASK: usize = 512;

/// If at most this many centres moved, a point in doubt is measured from each of them, and not screened against all.
const FEW: usize = 2;

/// Lengths whose ratio is below this may be equal.
const ROUNDING: f64 = 1.0 + 1e-9;

#[derive(Clone)]
pub(crate) struct Partition<'a> {
    metric: &'a Metric,
    points: &'a Points,
    /// One after another, in working coordinates.
    centers: Vec<f64>,
    nearest: Vec<Nearest>,
}

impl<'a> Partition<'a> {
    pub(crate) fn new(metric: &'a Metric, points: &'a Points, centers: Vec<f64>) -> Self {
        let (screen, table) = (Screen::new(metric, points, &centers), points.table());
        let mut nearest = vec![Nearest { label: 0, key: 0.0, clearance: 0.0 }; points.len()];
        nearest.par_chunks_mut(TASK).enumerate().for_each(|(task, out)| {
            out.copy_from_slice(&screen.nearest(table, &Vec::from_iter(task * TASK..task * TASK + out.len())));
        });
        Self { metric, points, centers, nearest }
    }

    pub(crate) fn centers(&self) -> &[f64] {
        &self.centers
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = u32> + Clone {
        self.nearest.iter().map(|nearest| nearest.label)
    }

    pub(crate) fn assignment(&self) -> Assignment {
        let distances = self.nearest.iter().map(|nearest| self.metric.distance_of(nearest.key)).collect();
        Assignment { labels: self.labels().collect(), distances }
    }

    /// Whether another centre may be as near to this point as its own.
    pub(crate) fn may_tie(&self, point: usize) -> bool {
        let Nearest { key, clearance, .. } = self.nearest[point];
        clearance <= key.sqrt() * ROUNDING
    }

    /// Moves the centres, and reassigns the points.
    pub(crate) fn move_to(&mut self, centers: Vec<f64>) {
        let (n, table) = (self.metric.dimension, self.points.table());
        let pairs = || centers.chunks_exact(n).zip(self.centers.chunks_exact(n));
        let has_moved = Vec::from_iter(pairs().map(|(new, old)| new != old));
        let moved = Vec::from_iter((0..).zip(&has_moved).filter(|it| *it.1).map(|it| it.0));
        let shift = pairs().map(|(new, old)| distance(new, old)).fold(0.0, f64::max) * ROUNDING;
        let screen = Screen::new(self.metric, self.points, &centers);
        let places: &[Place] = &screen.places;
        self.nearest.par_chunks_mut(TASK).enumerate().for_each(|(task, nearest)| {
            let mut doubtful = Vec::new();
            with_simd!(self.metric.arch, |_simd| {
                for (row, nearest) in (task * TASK..).zip(nearest.iter_mut()) {
                    let (point, own) = (table.row(row), nearest.label as usize);
                    if has_moved[own] {
                        nearest.key = point.key(places[own]);
                    }
                    let length = nearest.key.sqrt() * ROUNDING;
                    if length < nearest.clearance - shift {
                        nearest.clearance -= shift;
                        continue;
                    } else if moved.len() > FEW || has_moved[own] {
                        doubtful.push(row);
                        continue;
                    }
                    for &label in &moved {
                        let (key, least) = (point.key(places[label as usize]), nearest.key);
                        nearest.clearance = nearest.clearance.min(key.max(least).sqrt());
                        if (key, label) < (least, nearest.label) {
                            (nearest.label, nearest.key) = (label, key);
                        }
                    }
                }
            });
            for (&row, found) in doubtful.iter().zip(screen.nearest(table, &doubtful)) {
                nearest[row - task * TASK] = found;
            }
        });
        self.centers = centers;
    }
}
