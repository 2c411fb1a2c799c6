//! A set of weighted points laid out for SIMD kernels.

use crate::Points;
use crate::space::{LANES, Lanes};

/// Weighted points in tiles of [`LANES`]. A tile holds a row for each coordinate, then the weights, then the ids.
///
/// Weights are positive. The unused lanes of the last tile have weight zero and finite coordinates.
#[derive(Debug, Default)]
pub(crate) struct Cluster {
    dimension: usize,
    len: usize,
    rows: Vec<Lanes>,
}

impl Clone for Cluster {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        (self.dimension, self.len) = (source.dimension, source.len);
        self.rows.clone_from(&source.rows);
    }
}

impl Cluster {
    pub(crate) fn with_capacity(dimension: usize, points: usize) -> Self {
        Self { dimension, len: 0, rows: Vec::with_capacity(points.div_ceil(LANES) * (dimension + 2)) }
    }

    /// Copies the points with these indices, which become their ids. Points of weight zero are left out.
    pub(crate) fn gather(points: &Points, weights: &[f64], ids: impl Iterator<Item = usize>) -> Self {
        let ids: Vec<u32> = ids.filter(|&id| weights[id] > 0.0).map(|id| id as u32).collect();
        let mut rows = Vec::with_capacity(ids.len().div_ceil(LANES) * (points.dimension() + 2));
        // A row at a time, so that its scattered loads overlap.
        for ids in ids.chunks(LANES) {
            if points.stored_columns().is_none() {
                let first = rows.len();
                rows.resize(first + points.dimension(), Lanes::default());
                for (lane, &id) in ids.iter().enumerate() {
                    points.table().row(id as usize).zip(&mut rows[first..], |value, row| row.0[lane] = value);
                }
            }
            for column in points.stored_columns().into_iter().flatten().map(Vec::as_slice).chain([weights]) {
                rows.push(Lanes(std::array::from_fn(|lane| ids.get(lane).map_or(0.0, |&id| column[id as usize]))));
            }
            rows.push(Lanes(std::array::from_fn(|lane| ids.get(lane).map_or(0.0, |&id| f64::from(id)))));
        }
        Self { dimension: points.dimension(), len: ids.len(), rows }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// All tiles, one after another, `dimension + 2` rows each.
    #[inline(always)]
    pub(crate) fn rows(&self) -> &[Lanes] {
        &self.rows
    }

    /// The position in `rows` of the tile that holds point `index`.
    #[inline(always)]
    fn tile(&self, index: usize) -> std::ops::Range<usize> {
        let start = index / LANES * (self.dimension + 2);
        start..start + self.dimension + 2
    }

    #[inline(always)]
    pub(crate) fn coordinate(&self, index: usize, axis: usize) -> f64 {
        self.rows[self.tile(index).start + axis].0[index % LANES]
    }

    #[inline(always)]
    pub(crate) fn point(&self, index: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.rows[self.tile(index)][..self.dimension].iter().map(move |row| row.0[index % LANES])
    }

    #[inline(always)]
    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.coordinate(index, self.dimension)
    }

    #[inline(always)]
    pub(crate) fn id(&self, index: usize) -> usize {
        self.coordinate(index, self.dimension + 1) as u32 as usize
    }

    pub(crate) fn total_weight(&self) -> f64 {
        self.rows.chunks_exact(self.dimension + 2).map(|tile| tile[self.dimension].0.iter().sum::<f64>()).sum()
    }

    /// Adds a lane, and returns the position of its tile.
    #[inline(always)]
    fn grow(&mut self) -> std::ops::Range<usize> {
        let tile = self.tile(self.len);
        if tile.end > self.rows.len() {
            if tile.end > self.rows.capacity() {
                // Doubling would waste hundreds of megabytes on the largest problems.
                self.rows.reserve_exact(self.rows.len() / 8 + 2 * tile.len());
            }
            self.rows.resize(tile.end, Lanes::default());
        }
        self.len += 1;
        tile
    }

    #[inline]
    pub(crate) fn push(&mut self, point: impl IntoIterator<Item = f64>, weight: f64, id: usize) {
        let tile = self.grow();
        self.set(self.len - 1, point, weight);
        self.rows[tile.end - 1].0[(self.len - 1) % LANES] = f64::from(id as u32);
    }

    /// Replaces the coordinates and the weight of point `index`.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, point: impl IntoIterator<Item = f64>, weight: f64) {
        let tile = self.tile(index);
        let (coordinates, rest) = self.rows[tile].split_at_mut(self.dimension);
        coordinates.iter_mut().zip(point).for_each(|(row, value)| row.0[index % LANES] = value);
        rest[0].0[index % LANES] = weight;
    }

    #[inline(always)]
    pub(crate) fn set_weight(&mut self, index: usize, weight: f64) {
        let row = self.tile(index).end - 2;
        self.rows[row].0[index % LANES] = weight;
    }

    /// The points as a table, and their weights. There must be at least one.
    pub(crate) fn to_points(&self) -> (Points, Vec<f64>) {
        self.first_points(self.len)
    }

    /// The same for the first `count` points.
    pub(crate) fn first_points(&self, count: usize) -> (Points, Vec<f64>) {
        let column = |axis: usize| (0..count).map(|index| self.coordinate(index, axis)).collect();
        (Points::from_checked((0..self.dimension).map(column).collect()), column(self.dimension))
    }

    /// Appends a copy of point `index` of `other`.
    #[inline]
    pub(crate) fn push_from(&mut self, other: &Self, index: usize) {
        let (lane, tile) = (self.len % LANES, self.grow());
        for (to, from) in self.rows[tile].iter_mut().zip(&other.rows[other.tile(index)]) {
            to.0[lane] = from.0[index % LANES];
        }
    }

    /// Removes point `index`, and puts the last point in its place.
    #[inline]
    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.len -= 1;
        let (hole, last) = (self.tile(index), self.tile(self.len));
        for (to, from) in hole.zip(last.clone()) {
            self.rows[to].0[index % LANES] = self.rows[from].0[self.len % LANES];
        }
        self.rows[last.end - 2].0[self.len % LANES] = 0.0;
        if self.len.is_multiple_of(LANES) {
            self.rows.truncate(last.start);
        }
    }
}
