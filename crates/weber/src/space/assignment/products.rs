//! The nearest Euclidean centre in high dimension, by matrix products.
//!
//! ‖x − a‖² = ‖a‖² + ‖x‖² − 2⟨x, a⟩ loses digits, so the products only screen the centres. Distances, and any choice
//! that rounding could change, come from the plain formula.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use pulp::Arch;

use crate::space::{Kind, Metric};

/// The least dimension and number of centres at which products are faster than differences.
const WORTHWHILE: usize = 16;

/// The points in one product.
const BLOCK: usize = 128;

pub(super) struct Screen<'a> {
    centers: &'a [f64],
    /// The first centre, which all coordinates are measured from.
    origin: &'a [f64],
    /// A centre in each column.
    shifted: Mat<f64>,
    squares: Vec<f64>,
    arch: Arch,
}

impl<'a> Screen<'a> {
    /// `None` if products would not help.
    pub(super) fn new(metric: &Metric, centers: &'a [f64]) -> Option<Self> {
        let (n, k) = (metric.dimension, centers.len() / metric.dimension);
        (metric.kind == Kind::Euclidean && n.min(k) >= WORTHWHILE).then(|| {
            let shifted = Mat::from_fn(n, k, |axis, center| centers[center * n + axis] - centers[axis]);
            let squares = shifted.col_iter().map(|column| column.squared_norm_l2()).collect();
            Self { centers, origin: &centers[..n], shifted, squares, arch: metric.arch }
        })
    }

    /// Assigns the points from `start` on.
    pub(super) fn assign(&self, columns: &[Vec<f64>], start: usize, labels: &mut [u32], distances: &mut [f64]) {
        let (mut block, mut products) = (Mat::zeros(BLOCK, columns.len()), Mat::zeros(BLOCK, self.squares.len()));
        for (index, (labels, distances)) in labels.chunks_mut(BLOCK).zip(distances.chunks_mut(BLOCK)).enumerate() {
            let rows = start + index * BLOCK..start + index * BLOCK + labels.len();
            let mut lengths = [0.0; BLOCK];
            for (axis, (column, origin)) in columns.iter().zip(self.origin).enumerate() {
                let values = block.col_as_slice_mut(axis).iter_mut().zip(&column[rows.clone()]);
                for ((shifted, value), length) in values.zip(&mut lengths) {
                    *shifted = value - origin;
                    *length += *shifted * *shifted;
                }
            }
            matmul(&mut products, Accum::Replace, &block, &self.shifted, -2.0, Par::Seq);
            let (best, second, found) = self.arch.dispatch(
                #[inline(always)]
                || self.two_least(&products),
            );
            labels.iter_mut().zip(found).for_each(|(label, found)| *label = found as u32);
            for (point, row) in rows.clone().enumerate() {
                // A centre that could win is no farther from the origin than the point is, plus their distance.
                let scale = 8.0 * (lengths[point] + second[point].abs());
                if second[point] - best[point] <= scale * (columns.len() + 4) as f64 * f64::EPSILON {
                    labels[point] = self.plain(columns, row);
                }
            }
            distances.fill(0.0);
            for (axis, column) in columns.iter().enumerate() {
                for ((sum, &label), value) in distances.iter_mut().zip(&*labels).zip(&column[rows.clone()]) {
                    *sum += (self.centers[label as usize * columns.len() + axis] - value).powi(2);
                }
            }
            distances.iter_mut().for_each(|distance| *distance = distance.sqrt());
        }
    }

    /// For each point, the two least values of ‖x‖² − 2⟨x, a⟩, and the centre that has the least.
    #[inline(always)]
    fn two_least(&self, products: &Mat<f64>) -> ([f64; BLOCK], [f64; BLOCK], [u64; BLOCK]) {
        let (mut best, mut second, mut found) = ([f64::INFINITY; BLOCK], [f64::INFINITY; BLOCK], [0; BLOCK]);
        for (center, square) in self.squares.iter().enumerate() {
            for (point, product) in products.col_as_slice(center)[..BLOCK].iter().enumerate() {
                let (value, least) = (square + product, best[point]);
                let loser = if value < least { least } else { value };
                second[point] = if loser < second[point] { loser } else { second[point] };
                found[point] = if value < least { center as u64 } else { found[point] };
                best[point] = if value < least { value } else { least };
            }
        }
        (best, second, found)
    }

    fn plain(&self, columns: &[Vec<f64>], row: usize) -> u32 {
        let key = |x: &[f64]| x.iter().zip(columns).map(|(x, column)| (x - column[row]).powi(2)).sum::<f64>();
        let keys = (0..).zip(self.centers.chunks_exact(columns.len()).map(key));
        keys.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(label, _)| label)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use crate::Points;
    use crate::space::{Assignment, Metric, distance};

    /// Whole coordinates make many ties, and a distant first centre makes the products lose most of their digits.
    #[test]
    fn agrees_with_the_plain_formula_on_ties_and_far_from_the_origin() {
        let (n, mut rng) = (20, Xoshiro256PlusPlus::seed_from_u64(3));
        for first in [0.0, 3e9] {
            let values: Vec<f64> = (0..n * 5000).map(|_| f64::from(rng.random_range(0..3))).collect();
            let mut centers = values[..n * 19].to_vec();
            centers[0] = first;
            let metric = Metric::planar(Arc::new(gauges::Euclidean), n);
            let found = Assignment::new(&metric, &Points::from_rows(&values, n).unwrap(), &centers);
            for (row, a) in values.chunks(n).enumerate() {
                let all = (0..).zip(centers.chunks(n).map(|x| distance(x, a)));
                assert_eq!((found.labels[row], found.distances[row]), all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap());
            }
        }
    }
}
