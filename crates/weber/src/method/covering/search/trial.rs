//! One move of the search: a centre jumps to a row, its neighbours settle, and the result is kept if the energy falls.

use rand::RngExt;

use super::tuning::MOVING_PER_AXIS;
use super::window::{Energy, Window};
use super::{GuidedSearch, Rows};
use crate::facility::ellipsoid::allowed;
use crate::space::sphere::place::{Place, place};
use crate::space::{Assignment, distance_squared};

/// Which centre jumps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Jump {
    None,
    /// One of the row's nearest.
    Near,
    /// This one, wherever it is.
    Far(usize),
}

impl GuidedSearch<'_> {
    fn center(&self, index: usize) -> Place {
        place(&self.centers[index * self.problem.metric.dimension..][..self.problem.metric.dimension])
    }

    /// The `count` centres nearest to either of two places, the nearest first.
    fn around(&mut self, places: [Place; 2], count: usize) -> Vec<usize> {
        let key =
            |index: usize| places.iter().fold(f64::MAX, |key, x| key.min(distance_squared(x, &self.center(index))));
        let mut keyed = Vec::from_iter((0..self.k()).map(|index| (key(index), index)));
        self.work += 10.0 * keyed.len() as f64;
        if count < keyed.len() {
            keyed.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
            keyed.truncate(count);
        }
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|(_, index)| index).collect()
    }

    fn flat(&self, centers: &[usize]) -> Vec<f64> {
        let n = self.problem.metric.dimension;
        centers.iter().flat_map(|&index| &self.centers[index * n..][..n]).copied().collect()
    }

    /// Tries a move at `row`, and keeps it if it lowers the energy.
    pub(super) fn trial(&mut self, row: usize, jump: Jump, energy: Energy) {
        let (problem, target) = (self.problem, self.rows.place(row));
        let (n, fixed) = (problem.metric.dimension, problem.fixed().len());
        let size = 1 + MOVING_PER_AXIS * problem.points().dimension();
        let (jumper, size) = match jump {
            Jump::None => (None, size),
            Jump::Far(center) => (Some(center), 2 * size),
            Jump::Near => {
                let near = self.around([target; 2], size + 2);
                (Some(near[self.rng.random_range(0..near.len())]).filter(|&center| center >= fixed), size)
            }
        };
        let near = self.around([target, jumper.map_or(target, |center| self.center(center))], 3 * size + 2);
        let mut moving = Vec::from_iter(jumper);
        moving
            .extend(near.iter().filter(|&&center| center >= fixed && Some(center) != jumper).take(size - moving.len()));
        let staying = Vec::from_iter(near.into_iter().filter(|center| !moving.contains(center)));
        let mut centers = self.flat(&moving);
        if jumper.is_some() {
            centers[..n].copy_from_slice(&allowed(problem.site(fixed), target, n)[..n]);
        } else if moving.is_empty() {
            return;
        }

        // The rows of the moving centres, and those of the others that could gain.
        let own = Vec::from_iter(moving.iter().flat_map(|&center| &self.members[center]).map(|&row| row as usize));
        let others = staying.iter().flat_map(|&center| &self.members[center]).map(|&row| row as usize);
        let others =
            Vec::from_iter(others.filter(|&row| energy.of(&self.rows, row, self.nearest.distances[row]) > 0.0));
        let (outer, inner) = (self.measure(&own, &self.flat(&staying)), self.measure(&others, &centers));
        let (mut rows, mut outer_distances, mut before) = (Vec::new(), Vec::new(), 0.0);
        let is_free = |row: usize, distance: f64| distance.is_finite() && energy.of(&self.rows, row, distance) == 0.0;
        let own_rows = own.iter().copied().zip(outer.distances.iter().copied()).filter(|&(row, it)| !is_free(row, it));
        let near_rows =
            others.iter().zip(&inner.distances).filter(|&(&row, &it)| it < 1.5 * self.nearest.distances[row]);
        for (row, distance) in own_rows.chain(near_rows.map(|(&row, _)| (row, self.nearest.distances[row]))) {
            before += energy.of(&self.rows, row, self.nearest.distances[row]);
            rows.push(row);
            outer_distances.push(distance);
        }
        let (metric, site, window_rows) = (&problem.metric, problem.site(fixed), self.rows.select(&rows));
        let mut window = Window { metric, site, energy, rows: window_rows, outer: outer_distances, work: 0.0 };
        let after = window.descend(&mut centers, before);
        self.work += window.work + 1500.0 + 15.0 * (own.len() + others.len()) as f64;
        self.trials += 1;
        if after >= before || after.is_nan() {
            return;
        }

        for (&center, x) in moving.iter().zip(centers.chunks_exact(n)) {
            self.centers[center * n..][..n].copy_from_slice(x);
            self.members[center].clear();
        }
        let inner = self.measure(&own, &centers);
        for (at, &row) in own.iter().enumerate() {
            let (from, side) =
                if outer.distances[at] < inner.distances[at] { (&staying, &outer) } else { (&moving, &inner) };
            self.assign(row, from[side.labels[at] as usize], side.distances[at]);
        }
        let inner = self.measure(&others, &centers);
        for (at, &row) in others.iter().enumerate() {
            if inner.distances[at] < self.nearest.distances[row] {
                self.members[self.nearest.labels[row] as usize].retain(|&other| other as usize != row);
                self.assign(row, moving[inner.labels[at] as usize], inner.distances[at]);
            }
        }
    }

    fn assign(&mut self, row: usize, center: usize, distance: f64) {
        (self.nearest.labels[row], self.nearest.distances[row]) = (center as u32, distance);
        self.members[center].push(row as u32);
    }

    /// The nearest of `centers` for each of these rows.
    fn measure(&mut self, rows: &[usize], centers: &[f64]) -> Assignment {
        let (metric, mut nearest) = (&self.problem.metric, Assignment { labels: Vec::new(), distances: Vec::new() });
        nearest.scan(metric, &Rows::pick(&self.rows.columns, rows), centers);
        self.work += metric.scan_work(rows.len(), centers.len() / metric.dimension);
        nearest
    }
}
