//! The pass for l2 in many dimensions.
//!
//! A point matters only to its nearest centre, and to any centre within μ of it. Matrix products in single precision
//! find those centres, and a bound from the last search (Hamerly, 2010) usually shows that they are still the same. All
//! sums use exact distances, so they do not depend on which points were searched.

use std::ops::Range;

use super::{Chunk, Query, Want};
use crate::Problem;
use crate::space::matrix::Table;
use crate::space::{Kind, Screen, distance, with_simd};

/// Products pay from this dimension on, and from this many coordinates of centre–point pairs.
const MIN_DIMENSION: usize = 16;
const MIN_WORK: usize = 1 << 20;
/// The fewest points in a chunk, so that adding up the chunks is a small part of a pass.
pub(super) const MIN_CHUNK: usize = 1024;
/// The points that are searched together, and stay in the cache until they are summed.
const STRIP: usize = 128;
/// Covers the rounding of a distance.
const SLACK: f64 = 1.0 + 1e-9;

pub(super) fn pays(problem: &Problem) -> bool {
    let (points, dimension) = (problem.weights().len(), problem.metric.dimension);
    let work = points.saturating_mul(problem.k() * dimension);
    problem.metric.kind == Kind::Euclidean && dimension >= MIN_DIMENSION && work >= MIN_WORK
}

/// What all chunks share in one pass.
pub(super) struct Products<'a> {
    table: Table<'a>,
    weights: &'a [f64],
    screen: Screen<'a>,
    /// No centre has moved farther than this over all passes so far.
    travel: f64,
}

impl<'a> Products<'a> {
    pub(super) fn new(problem: &'a Problem, centers: &'a [f64], travel: f64) -> Self {
        let screen = Screen::new(&problem.metric, &problem.demand, centers);
        Self { table: problem.demand.table(), weights: problem.weights(), screen, travel }
    }
}

/// `travel`, plus the longest move of a centre from `old` to `new`, rounded up.
pub(super) fn travel_on(travel: f64, old: &[f64], new: &[f64], dimension: usize) -> f64 {
    let moves = old.chunks_exact(dimension).zip(new.chunks_exact(dimension)).map(|(old, new)| distance(old, new));
    (travel + moves.fold(0.0, f64::max) * SLACK) * (1.0 + 4.0 * f64::EPSILON)
}

/// The points of a chunk, with what the last search of each one found.
#[derive(Clone, Default)]
pub(super) struct Rows {
    first: usize,
    labels: Vec<u32>,
    /// A lower bound on the distance from every other centre, plus the travel at that time.
    clearances: Vec<f64>,
}

impl Rows {
    pub(super) fn new(range: Range<usize>) -> Self {
        Self { first: range.start, labels: vec![0; range.len()], clearances: vec![0.0; range.len()] }
    }
}

/// Answers a query for one chunk.
pub(super) fn run(query: &Query<'_>, chunk: &mut Chunk) {
    let Some(products) = query.products else { return };
    chunk.value = 0.0;
    chunk.gradient.fill(0.0);
    chunk.loads.fill(0.0);
    let mut doubtful = Vec::with_capacity(STRIP);
    for start in (0..chunk.rows.labels.len()).step_by(STRIP) {
        let strip = start..chunk.rows.labels.len().min(start + STRIP);
        let mut distances = [0.0; STRIP];
        with_simd!(query.metric.arch, |_simd| {
            products.assign(&mut chunk.rows, strip.clone(), query.mu, &mut doubtful, &mut distances);
            products.add(query, chunk, strip, &distances);
        });
    }
}

impl Products<'_> {
    /// Brings the labels of a strip up to date, and writes each point's distance from its centre.
    #[inline(always)]
    fn assign(&self, rows: &mut Rows, strip: Range<usize>, mu: f64, doubtful: &mut Vec<usize>, distances: &mut [f64]) {
        doubtful.clear();
        for index in strip.clone() {
            let clearance = (rows.clearances[index] - self.travel) / SLACK;
            let place = self.screen.places[rows.labels[index] as usize];
            let known = if clearance > mu { self.table.row(rows.first + index).key(place).sqrt() } else { f64::NAN };
            if known < clearance {
                distances[index - strip.start] = known;
            } else {
                doubtful.push(rows.first + index);
            }
        }
        if doubtful.is_empty() {
            return;
        }
        for (row, found) in doubtful.iter().zip(self.screen.nearest(self.table, doubtful)) {
            let index = row - rows.first;
            (rows.labels[index], rows.clearances[index]) = (found.label, found.clearance + self.travel);
            distances[index - strip.start] = found.key.sqrt();
        }
    }

    /// Adds the terms of a strip to the chunk's sums.
    #[inline(always)]
    fn add(&self, query: &Query<'_>, chunk: &mut Chunk, strip: Range<usize>, distances: &[f64]) {
        let (&Query { want, fixed, mu, .. }, n) = (query, self.table.dimension);
        let Chunk { rows, value, gradient, loads, .. } = chunk;
        for (index, &nearest) in strip.zip(distances) {
            let (row, weight) = (self.table.row(rows.first + index), self.weights[rows.first + index]);
            *value += weight * nearest;
            if want == Want::Objective || weight == 0.0 {
                continue;
            }
            let owner = rows.labels[index] as usize;
            let is_crowded = nearest < mu && rows.clearances[index] - self.travel <= mu * SLACK;
            for l in if is_crowded { fixed..self.screen.places.len() } else { owner.max(fixed)..owner + 1 } {
                let place = self.screen.places[l];
                let length = if l == owner { nearest } else { row.key(place).sqrt() };
                if length < mu {
                    *value += weight * (mu - length) * (mu - length) / (2.0 * mu);
                }
                let factor = match length {
                    _ if l == owner => weight / length.max(mu),
                    _ if 0.0 < length && length < mu => weight / mu - weight / length,
                    _ => continue,
                };
                if want != Want::Smoothed {
                    row.add_offset(place.x, factor, &mut gradient[l * n..][..n]);
                }
                if l == owner {
                    loads[l] += factor;
                }
            }
        }
    }
}
