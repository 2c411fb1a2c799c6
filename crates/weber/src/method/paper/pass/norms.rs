//! The closed forms of l2, l1 and l∞ for one centre and one tile.
//!
//! Each of these norms agrees with its smoothing, up to a constant, except within about μ of a kink. A centre is
//! *rough* for a tile if some offset v = x − a is that close to a kink. Only then do other clusters' points affect it.

use std::slice::IterMut;

use pulp::Simd;

use super::screen::Bounds;
use super::wide::{Parts, Wide};

/// The offsets v = x − a of one centre from the points of one tile.
#[derive(Clone, Copy)]
pub(super) struct Offsets<'a, S: Simd> {
    pub(super) simd: S,
    pub(super) center: &'a [f64],
    pub(super) columns: &'a [Parts<S>],
}

impl<S: Simd> Iterator for Offsets<'_, S> {
    type Item = Wide<S>;

    /// The next coordinate.
    #[inline(always)]
    fn next(&mut self) -> Option<Wide<S>> {
        let ((&x, center), (&a, columns)) = (self.center.split_first()?, self.columns.split_first()?);
        (self.center, self.columns) = (center, columns);
        Some(Wide::splat(self.simd, x) - Wide::new(self.simd, a))
    }
}

impl<'a, S: Simd> Offsets<'a, S> {
    /// Each coordinate with its sum. `zip` is not always inlined, and then loses the instruction set and its speed.
    #[inline(always)]
    fn beside(self, sums: &'a mut [S::f64s]) -> Beside<'a, S> {
        Beside(sums.iter_mut(), self)
    }
}

struct Beside<'a, S: Simd>(IterMut<'a, S::f64s>, Offsets<'a, S>);

impl<'a, S: Simd> Iterator for Beside<'a, S> {
    type Item = (&'a mut S::f64s, Wide<S>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.1.next()?))
    }
}

/// A norm that the SIMD kernel knows.
pub(super) trait Norm {
    /// The part of a key that one coordinate of v gives, if a key is a sum of such parts.
    const TERM: Option<fn(f64) -> f64> = None;

    /// Whether ρ has kinks away from zero that make a centre rough. Each adds the curvature 1/μ across it.
    const HAS_RIDGES: bool = false;

    /// ρ − ρ_μ away from the kinks, as a multiple of μ.
    fn gap(dimension: usize) -> f64;

    /// A key that grows with ρ(v), and one that grows with the distance of v from the kinks.
    fn measure<S: Simd>(offsets: Offsets<'_, S>) -> (Wide<S>, Wide<S>);

    /// Whether the centre is rough, given the second key of [`measure`](Self::measure).
    fn is_rough<S: Simd>(clearance: Wide<S>, mu: f64) -> bool;

    /// Bounds on the key and roughness over a box, given the minimum and maximum |vⱼ| along each axis.
    fn bound(ranges: impl Iterator<Item = (f64, f64)>, mu: f64) -> Bounds;

    /// ρ(v) from its key.
    #[inline(always)]
    fn distance<S: Simd>(key: Wide<S>) -> Wide<S> {
        key
    }

    /// 2μ (ρ_μ − ρ + μ·gap), which is zero away from the kinks.
    #[inline(always)]
    fn excess<S: Simd>(_offsets: Offsets<'_, S>, key: Wide<S>, _mu: f64) -> Wide<S> {
        key.all(0.0)
    }

    /// The factor of weight · ∇ρ(v) that depends only on the key. It is computed once a tile, for the nearest centres.
    #[inline(always)]
    fn factor<S: Simd>(weight: Wide<S>, _key: Wide<S>) -> Wide<S> {
        weight
    }

    /// weight · ρ(v) and Weiszfeld's weight/max(ρ(v), μ), given the [`factor`](Self::factor).
    #[inline(always)]
    fn cost_and_load<S: Simd>(weight: Wide<S>, key: Wide<S>, _factor: Wide<S>, mu: f64) -> (Wide<S>, Wide<S>) {
        (weight * key, weight / key.max(key.all(mu)))
    }

    /// Adds weight · ∂ρ(v) to the sum of each coordinate.
    fn add_gradient<S: Simd>(offsets: Offsets<'_, S>, key: Wide<S>, factor: Wide<S>, sums: &mut [S::f64s]);

    /// Adds weight · (∇ρ_μ − ∂ρ)(v), which is zero away from the kinks.
    #[inline(always)]
    fn add_correction<S: Simd>(_: Offsets<'_, S>, _key: Wide<S>, _weight: Wide<S>, _mu: f64, _sums: &mut [S::f64s]) {}
}

/// The key is ‖v‖².
pub(super) struct EuclideanNorm;

impl Norm for EuclideanNorm {
    const TERM: Option<fn(f64) -> f64> = Some(|v| v * v);

    fn gap(_dimension: usize) -> f64 {
        0.5
    }

    #[inline(always)]
    fn measure<S: Simd>(offsets: Offsets<'_, S>) -> (Wide<S>, Wide<S>) {
        let mut square = Wide::splat(offsets.simd, 0.0);
        for v in offsets {
            square = v.mul_add(v, square);
        }
        (square, square)
    }

    #[inline(always)]
    fn is_rough<S: Simd>(clearance: Wide<S>, mu: f64) -> bool {
        clearance.any_at_most(mu * mu)
    }

    #[inline(always)]
    fn bound(ranges: impl Iterator<Item = (f64, f64)>, mu: f64) -> Bounds {
        let (low, high) = ranges.fold((0.0, 0.0), |(low, high), (near, far)| (low + near * near, high + far * far));
        Bounds { low, high, rough: low <= mu * mu }
    }

    #[inline(always)]
    fn distance<S: Simd>(key: Wide<S>) -> Wide<S> {
        key.sqrt()
    }

    #[inline(always)]
    fn excess<S: Simd>(_offsets: Offsets<'_, S>, key: Wide<S>, mu: f64) -> Wide<S> {
        let depth = (key.all(mu) - key.sqrt()).max(key.all(0.0));
        depth * depth
    }

    #[inline(always)]
    fn add_correction<S: Simd>(offsets: Offsets<'_, S>, key: Wide<S>, weight: Wide<S>, mu: f64, sums: &mut [S::f64s]) {
        let shortfall = (key.all(1.0 / mu) - key.inverse_sqrt()).min(key.all(0.0));
        Self::add_gradient(offsets, key, weight * shortfall, sums);
    }

    #[inline(always)]
    fn factor<S: Simd>(weight: Wide<S>, key: Wide<S>) -> Wide<S> {
        weight * key.inverse_sqrt()
    }

    #[inline(always)]
    fn cost_and_load<S: Simd>(weight: Wide<S>, key: Wide<S>, factor: Wide<S>, mu: f64) -> (Wide<S>, Wide<S>) {
        (factor * key, factor.min(weight * key.all(1.0 / mu)))
    }

    #[inline(always)]
    fn add_gradient<S: Simd>(offsets: Offsets<'_, S>, _key: Wide<S>, factor: Wide<S>, sums: &mut [S::f64s]) {
        for (sum, v) in offsets.beside(sums) {
            v.add_product_to(factor, sum);
        }
    }
}

/// Never rough: its smoothing is in [`axes`](super::axes).
pub(super) struct L1;

impl Norm for L1 {
    const TERM: Option<fn(f64) -> f64> = Some(f64::abs);

    fn gap(dimension: usize) -> f64 {
        0.5 * dimension as f64
    }

    #[inline(always)]
    fn measure<S: Simd>(offsets: Offsets<'_, S>) -> (Wide<S>, Wide<S>) {
        let mut sum = Wide::splat(offsets.simd, 0.0);
        for v in offsets {
            // As exact as adding |v|, and it runs on the multipliers while the adders subtract.
            sum = v.mul_add(v.unit(), sum);
        }
        (sum, sum)
    }

    #[inline(always)]
    fn is_rough<S: Simd>(_clearance: Wide<S>, _mu: f64) -> bool {
        false
    }

    #[inline(always)]
    fn bound(ranges: impl Iterator<Item = (f64, f64)>, _mu: f64) -> Bounds {
        let (low, high) = ranges.fold((0.0, 0.0), |(low, high), (near, far)| (low + near, high + far));
        Bounds { low, high, rough: false }
    }

    #[inline(always)]
    fn add_gradient<S: Simd>(offsets: Offsets<'_, S>, _key: Wide<S>, factor: Wide<S>, sums: &mut [S::f64s]) {
        for (sum, v) in offsets.beside(sums) {
            v.sign().add_product_to(factor, sum);
        }
    }
}

/// ∇ρ_μ(v) is the projection of v/μ onto the l1 ball. Its entry j has size (level − gapⱼ)₊/μ, where gapⱼ = ρ(v) − |vⱼ|.
pub(super) struct LInfinity;

impl LInfinity {
    /// The subgradient lies along the first of the largest coordinates, which takes all of `factor`.
    #[inline(always)]
    fn take<S: Simd>(factor: &mut Wide<S>, v: Wide<S>, most: Wide<S>) -> Wide<S> {
        let (greatest, zero) = (v.abs().equals(most), v.all(0.0));
        let taken = factor.or_else(&greatest, zero);
        *factor = zero.or_else(&greatest, *factor);
        taken
    }

    /// The algorithm of Michelot (1986): the level falls until the set of gaps below it stays the same.
    #[inline(always)]
    fn level<S: Simd>(offsets: Offsets<'_, S>, most: Wide<S>, mu: f64) -> Wide<S> {
        let mut level = most.all(mu);
        for _ in 0..offsets.center.len() {
            let (mut count, mut sum) = (most.all(0.0), most.all(mu));
            for v in offsets {
                let gap = most - v.abs();
                let inside = gap.below(level);
                count = (count + most.all(1.0)).or_else(&inside, count);
                sum = (sum + gap).or_else(&inside, sum);
            }
            let next = (sum / count).min(level);
            let fell = most.all(0.0).or_else(&next.below(level), most.all(1.0)).any_at_most(0.0);
            level = next;
            if !fell {
                break;
            }
        }
        // A level above ρ(v) means that v/μ is inside the ball already.
        level.min(most)
    }
}

impl Norm for LInfinity {
    const HAS_RIDGES: bool = true;

    fn gap(_dimension: usize) -> f64 {
        0.5
    }

    #[inline(always)]
    fn measure<S: Simd>(offsets: Offsets<'_, S>) -> (Wide<S>, Wide<S>) {
        let mut most = Wide::splat(offsets.simd, 0.0);
        let mut second = most;
        for v in offsets {
            second = second.max(most.min(v.abs()));
            most = most.max(v.abs());
        }
        (most, most - second)
    }

    #[inline(always)]
    fn is_rough<S: Simd>(clearance: Wide<S>, mu: f64) -> bool {
        clearance.any_at_most(mu)
    }

    #[inline(always)]
    fn bound(ranges: impl Iterator<Item = (f64, f64)>, mu: f64) -> Bounds {
        let (mut low, mut high, mut second) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (near, far) in ranges {
            (low, high, second) = (low.max(near), high.max(far), second.max(high.min(far)));
        }
        // Otherwise one axis leads all others by more than μ, throughout the box.
        Bounds { low, high, rough: low - second <= mu }
    }

    #[inline(always)]
    fn excess<S: Simd>(offsets: Offsets<'_, S>, key: Wide<S>, mu: f64) -> Wide<S> {
        // With sⱼ = (level − gapⱼ)₊, duality gives ρ_μ = ρ − level + Σsⱼ²/2μ.
        let level = Self::level(offsets, key, mu);
        let mut sum = key.all(mu) * (key.all(mu) - level - level);
        for v in offsets {
            let size = (level - (key - v.abs())).max(key.all(0.0));
            sum = size.mul_add(size, sum);
        }
        sum
    }

    #[inline(always)]
    fn add_correction<S: Simd>(offsets: Offsets<'_, S>, key: Wide<S>, weight: Wide<S>, mu: f64, sums: &mut [S::f64s]) {
        let level = Self::level(offsets, key, mu);
        let (slope, mut factor) = (weight * key.all(1.0 / mu), Self::factor(weight, key));
        for (sum, v) in offsets.beside(sums) {
            let size = (level - (key - v.abs())).max(key.all(0.0)) * slope;
            (size - Self::take(&mut factor, v, key)).add_product_to(v.unit(), sum);
        }
    }

    #[inline(always)]
    fn factor<S: Simd>(weight: Wide<S>, key: Wide<S>) -> Wide<S> {
        key.or_else(&key.equals(key.all(0.0)), weight)
    }

    #[inline(always)]
    fn add_gradient<S: Simd>(offsets: Offsets<'_, S>, key: Wide<S>, mut factor: Wide<S>, sums: &mut [S::f64s]) {
        for (sum, v) in offsets.beside(sums) {
            Self::take(&mut factor, v, key).add_product_to(v.unit(), sum);
        }
    }
}
