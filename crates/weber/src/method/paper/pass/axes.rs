//! Nesterov smoothing of l1, which separates over the axes.
//!
//! Along one axis it differs from |v| only for points within μ of the centre. In a sorted column those are adjacent,
//! whatever their other coordinates are.

use pulp::{Simd, WithSimd};

use super::layout::{Aligned, Entry};
use super::wide::{Parts, Wide};
use super::{Chunk, Query, Want};
use crate::Problem;

/// One coordinate of a chunk's points: its distinct values in ascending order, each with its total weight.
#[derive(Clone)]
pub(super) struct Axis {
    /// A short column of values, then one of weights, and so on.
    tiles: Aligned,
    /// The first and the last value of each tile.
    ends: Vec<[f64; 2]>,
    /// For each centre, the curvature that the smoothing gave it along this axis in the last model.
    pub(super) bends: Vec<f64>,
}

impl Axis {
    pub(super) fn new(problem: &Problem, column: &[f64], members: &[Entry], width: usize) -> Self {
        let weights = problem.weights();
        let mut sorted: Vec<_> =
            members.iter().map(|&(_, row)| (column[row as usize], weights[row as usize])).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        sorted.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        let mut tiles = Aligned::zeros(2 * sorted.len().next_multiple_of(width));
        for (tile, points) in tiles.get_mut().chunks_exact_mut(2 * width).zip(sorted.chunks(width)) {
            for (lane, &(value, weight)) in points.iter().enumerate() {
                (tile[lane], tile[width + lane]) = (value, weight);
            }
        }
        let ends = sorted.chunks(width).map(|points| [points[0].0, points[points.len() - 1].0]).collect();
        Self { tiles, ends, bends: vec![0.0; problem.k()] }
    }
}

/// Adds the smoothing correction to a chunk's value or gradient.
pub(super) struct Smoothing<'a> {
    pub(super) query: &'a Query<'a>,
    pub(super) chunk: &'a mut Chunk,
}

impl WithSimd for Smoothing<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let &Query { want, centers, fixed, mu, .. } = self.query;
        let Chunk { axes, value, gradient, .. } = self.chunk;
        let mut excess = simd.splat_f64s(0.0);
        let dimension = axes.len();
        for (j, axis) in axes.iter_mut().enumerate() {
            let tiles: &[[Parts<S>; 2]] = bytemuck::cast_slice(axis.tiles.get());
            let (mut l, mut entry) = (fixed, fixed * dimension + j);
            while let Some(&x) = centers.get(entry) {
                let first = axis.ends.partition_point(|[_, last]| x - last >= mu);
                let [mut slope, mut bend] = [simd.splat_f64s(0.0); 2];
                for (&[values, weights], [start, _]) in tiles[first..].iter().zip(&axis.ends[first..]) {
                    if start - x >= mu {
                        break;
                    }
                    let v = Wide::splat(simd, x) - Wide::new(simd, values);
                    let depth = v.all(mu) - v.abs().min(v.all(mu));
                    let weighted = depth * Wide::new(simd, weights);
                    if want != Want::Smoothed {
                        weighted.add_product_to(v.sign(), &mut slope);
                    }
                    if want != Want::Gradient {
                        weighted.add_product_to(depth, &mut excess);
                    }
                    if want == Want::Model {
                        depth.sign().add_product_to(Wide::new(simd, weights), &mut bend);
                    }
                }
                if want != Want::Smoothed {
                    gradient[entry] -= simd.reduce_sum_f64s(slope) / mu;
                }
                if want == Want::Model {
                    axis.bends[l] = simd.reduce_sum_f64s(bend) / mu;
                }
                (l, entry) = (l + 1, entry + dimension);
            }
        }
        *value += simd.reduce_sum_f64s(excess) / (2.0 * mu);
    }
}
