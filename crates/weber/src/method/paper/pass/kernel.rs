//! The fused SIMD pass over a chunk.

use std::marker::PhantomData;

use pulp::{Simd, WithSimd};

use super::axes::Smoothing;
use super::layout::BLOCK;
use super::norms::{Norm, Offsets};
use super::screen::Shortlist;
use super::wide::{Parts, Wide};
use super::{Chunk, Query, Want};

/// Answers a query for one chunk, under the norm `N`.
pub(super) fn run<N: Norm>(query: &Query<'_>, chunk: &mut Chunk) {
    let Query { metric, .. } = query;
    if !chunk.sides.is_empty() {
        let everyone = 0..query.centers.len() / metric.dimension;
        chunk.shortlist.screen::<N>(query, everyone, &chunk.sides[..metric.dimension]);
    }
    match metric.dimension {
        2 => metric.arch.dispatch(SumKernel::<N, true> { query, chunk, norm: PhantomData }),
        _ => metric.arch.dispatch(SumKernel::<N, false> { query, chunk, norm: PhantomData }),
    }
    if !chunk.axes.is_empty() && query.want != Want::Objective {
        metric.arch.dispatch(Smoothing { query, chunk });
    }
}

/// The plane gets a copy of the code with its loops unrolled.
struct SumKernel<'a, N, const PLANE: bool> {
    query: &'a Query<'a>,
    chunk: &'a mut Chunk,
    norm: PhantomData<N>,
}

impl<N: Norm, const PLANE: bool> WithSimd for SumKernel<'_, N, PLANE> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let dimension = if PLANE { 2 } else { self.query.metric.dimension };
        match self.query.want {
            Want::Objective | Want::Smoothed => self.value(simd, dimension),
            Want::Gradient => self.gradient::<S, false>(simd, dimension),
            Want::Model => self.gradient::<S, true>(simd, dimension),
        }
    }
}

/// The points of one tile.
#[derive(Clone, Copy)]
struct Tile<'a, S: Simd> {
    simd: S,
    columns: &'a [Parts<S>],
    weight: Wide<S>,
    centers: &'a [f64],
}

impl<'a, S: Simd> Tile<'a, S> {
    #[inline(always)]
    fn new(simd: S, tile: &'a [Parts<S>], dimension: usize, centers: &'a [f64]) -> Self {
        Self { simd, columns: &tile[..dimension], weight: Wide::new(simd, tile[dimension]), centers }
    }

    /// The offsets of centre `l`.
    #[inline(always)]
    fn offsets(self, l: usize) -> Offsets<'a, S> {
        let dimension = self.columns.len();
        Offsets { simd: self.simd, center: &self.centers[l * dimension..][..dimension], columns: self.columns }
    }

    /// Adds what the smoothing gives to the value and to the load of centre `l`, which has these `keys` and is rough.
    #[inline(always)]
    fn add_smoothing<N: Norm>(
        self,
        l: usize,
        (key, clearance): (Wide<S>, Wide<S>),
        mu: f64,
        excess: &mut S::f64s,
        load: &mut S::f64s,
    ) {
        N::excess(self.offsets(l), key, mu).add_product_to(self.weight, excess);
        if N::HAS_RIDGES {
            key.all(1.0 / mu).or_else(&clearance.below(key.all(mu)), key.all(0.0)).add_product_to(self.weight, load);
        }
    }
}

/// The centres that matter to the block at `index`, out of those that matter to its chunk.
#[inline(always)]
fn shortlist<'a, N: Norm>(
    query: &Query<'_>,
    (chunk, block): (&'a Shortlist, &'a mut Shortlist),
    sides: &[[f64; 2]],
    index: usize,
    dimension: usize,
) -> &'a Shortlist {
    if sides.is_empty() {
        return chunk;
    }
    block.screen::<N>(query, chunk.get().iter().copied(), &sides[(index + 1) * dimension..][..dimension]);
    block
}

impl<N: Norm, const PLANE: bool> SumKernel<'_, N, PLANE> {
    #[inline(always)]
    fn value<S: Simd>(self, simd: S, dimension: usize) {
        let &Query { want, centers, fixed, mu, .. } = self.query;
        let Chunk { tiles, sides, value, shortlist: outer, block_shortlist: inner, .. } = self.chunk;
        let [mut cost, mut excess] = [simd.splat_f64s(0.0); 2];

        for (index, block) in bytemuck::cast_slice(tiles.get()).chunks(BLOCK * (dimension + 1)).enumerate() {
            let near = shortlist::<N>(self.query, (outer, inner), sides, index, dimension);
            let (near, rough) = (near.get(), near.rough && want == Want::Smoothed);
            for tile in block.chunks_exact(dimension + 1) {
                let tile = Tile::new(simd, tile, dimension, centers);
                let mut best = tile.weight.all(f64::INFINITY);
                for &l in near {
                    let (key, clearance) = N::measure(tile.offsets(l));
                    best = best.min(key);
                    if rough && l >= fixed && N::is_rough(clearance, mu) {
                        N::excess(tile.offsets(l), key, mu).add_product_to(tile.weight, &mut excess);
                    }
                }
                N::distance(best).add_product_to(tile.weight, &mut cost);
            }
        }
        *value = simd.reduce_sum_f64s(cost);
        if want == Want::Smoothed {
            *value += simd.reduce_sum_f64s(excess) / (2.0 * mu);
        }
    }

    /// Sums w ∂ρ over the points that each centre serves, and w (∇ρ_μ − ∂ρ) over those that it is rough for. For a
    /// `MODEL`, it also sums the value and the loads.
    #[inline(always)]
    fn gradient<S: Simd, const MODEL: bool>(self, simd: S, dimension: usize) {
        let &Query { centers, fixed, mu, .. } = self.query;
        let Chunk { tiles, sides, value, gradient, loads, shortlist: outer, block_shortlist: inner, sums, .. } =
            self.chunk;
        let (sums, load_sums) = bytemuck::cast_slice_mut::<_, S::f64s>(sums.get_mut()).split_at_mut(gradient.len());
        let (zero, one) = (Wide::splat(simd, 0.0), Wide::splat(simd, 1.0));
        let [mut cost, mut excess] = [simd.splat_f64s(0.0); 2];

        for (index, block) in bytemuck::cast_slice(tiles.get()).chunks(BLOCK * (dimension + 1)).enumerate() {
            let near = shortlist::<N>(self.query, (outer, inner), sides, index, dimension);
            let (near, rough) = (near.get(), near.rough);
            if let [l] = *near {
                // One centre serves the whole block, so nothing is compared.
                let sums = &mut sums[l * dimension..][..dimension];
                for tile in block.chunks_exact(dimension + 1).filter(|_| MODEL || l >= fixed) {
                    let tile = Tile::new(simd, tile, dimension, centers);
                    let (key, clearance) = N::measure(tile.offsets(l));
                    let factor = N::factor(tile.weight, key);
                    N::add_gradient(tile.offsets(l), key, factor, sums);
                    if MODEL {
                        let (own_cost, load) = N::cost_and_load(tile.weight, key, factor, mu);
                        own_cost.add_product_to(one, &mut cost);
                        load.add_product_to(one, &mut load_sums[l]);
                    }
                    if rough && l >= fixed && N::is_rough(clearance, mu) {
                        N::add_correction(tile.offsets(l), key, tile.weight, mu, sums);
                        if MODEL {
                            tile.add_smoothing::<N>(l, (key, clearance), mu, &mut excess, &mut load_sums[l]);
                        }
                    }
                }
                continue;
            }
            for tile in block.chunks_exact(dimension + 1) {
                let tile = Tile::new(simd, tile, dimension, centers);
                let (mut best, mut owner) = (zero.all(f64::INFINITY), zero);
                for &l in near {
                    let (key, clearance) = N::measure(tile.offsets(l));
                    owner = zero.all(f64::from(l as u32)).or_else(&key.below(best), owner);
                    best = best.min(key);
                    if rough && l >= fixed && N::is_rough(clearance, mu) {
                        let sums = &mut sums[l * dimension..][..dimension];
                        N::add_correction(tile.offsets(l), key, tile.weight, mu, sums);
                        if MODEL {
                            tile.add_smoothing::<N>(l, (key, clearance), mu, &mut excess, &mut load_sums[l]);
                        }
                    }
                }
                let factor = N::factor(tile.weight, best);
                let (own_cost, load) =
                    if MODEL { N::cost_and_load(tile.weight, best, factor, mu) } else { (zero, zero) };
                if MODEL {
                    own_cost.add_product_to(one, &mut cost);
                }
                for &l in near {
                    let own = owner.equals(zero.all(f64::from(l as u32)));
                    if l >= fixed && own.any(simd) {
                        let sums = &mut sums[l * dimension..][..dimension];
                        N::add_gradient(tile.offsets(l), best, factor.or_else(&own, zero), sums);
                        if MODEL {
                            load.or_else(&own, zero).add_product_to(one, &mut load_sums[l]);
                        }
                    }
                }
            }
        }
        // The registers are left at zero for the next pass.
        gradient.fill(0.0);
        for &l in outer.get() {
            for j in l * dimension..(l + 1) * dimension {
                gradient[j] = simd.reduce_sum_f64s(std::mem::replace(&mut sums[j], simd.splat_f64s(0.0)));
            }
        }
        *value = 0.0;
        if MODEL {
            loads.fill(0.0);
            for &l in outer.get() {
                loads[l] = simd.reduce_sum_f64s(std::mem::replace(&mut load_sums[l], simd.splat_f64s(0.0)));
            }
            *value = simd.reduce_sum_f64s(cost) + simd.reduce_sum_f64s(excess) / (2.0 * mu);
        }
    }
}
