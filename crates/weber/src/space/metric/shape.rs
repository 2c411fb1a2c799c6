//! The SIMD form of each kind of distance.
//!
//! A *key* orders points as their distances do, and is cheaper: the square of a Euclidean distance, for instance.

use gauges::Gauge;
use pulp::Simd;

use super::tangent::{self, Tangent, offsets};
use crate::space::{Lanes, Vector, power};

/// The number of centres in one call of [`Shape::keys`].
pub(crate) const BATCH: usize = 4;

/// A distance as the kernels see it.
pub(crate) trait Shape: Copy {
    /// The dimension, where it is known at compile time; else 0.
    const DIMENSION: usize;

    /// Whether [`keys`](Self::keys) is faster than separate calls of `key`, because their long sums overlap.
    const BATCHES: bool = false;

    /// The keys from `x` to one part of a tile, whose first `x.len()` rows are the coordinates.
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S>;

    /// The keys from several centres. They have the same bits as from [`key`](Self::key).
    #[inline(always)]
    fn keys<S: Simd>(self, simd: S, xs: [&[f64]; BATCH], tile: &[Lanes], part: usize) -> [Vector<S>; BATCH] {
        let mut keys = [Vector::splat(simd, 0.0); BATCH];
        for (key, x) in keys.iter_mut().zip(xs) {
            *key = self.key(simd, x, tile, part);
        }
        keys
    }

    /// Supporting planes of the distances, taken at `x`, to be used within about the positive radius `near` of it.
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, near: f64) -> Tangent<S>;

    /// The distances that have these keys.
    #[inline(always)]
    fn distance<S: Simd>(self, key: Vector<S>) -> Vector<S> {
        key
    }

    /// `dimension`, as a constant if possible, so that loops over it unroll.
    #[inline(always)]
    fn dimension(dimension: usize) -> usize {
        if Self::DIMENSION == 0 { dimension } else { Self::DIMENSION }
    }
}

/// x − a along one axis.
#[inline(always)]
pub(crate) fn offset<S: Simd>(simd: S, x: f64, row: &Lanes, part: usize) -> Vector<S> {
    Vector::splat(simd, x) - Vector::load(simd, row, part)
}

/// Folds the offsets from each centre, axis by axis, with one load of each row.
macro_rules! batched {
    (|$key:ident, $v:ident| $fold:expr) => {
        const BATCHES: bool = Self::DIMENSION == 0;

        #[inline(always)]
        fn keys<S: Simd>(self, simd: S, xs: [&[f64]; BATCH], tile: &[Lanes], part: usize) -> [Vector<S>; BATCH] {
            let mut keys = [Vector::splat(simd, 0.0); BATCH];
            for ((((row, a), b), c), d) in tile.iter().zip(xs[0]).zip(xs[1]).zip(xs[2]).zip(xs[3]) {
                for (slot, x) in keys.iter_mut().zip([a, b, c, d]) {
                    let ($key, $v) = (*slot, offset(simd, *x, row, part));
                    *slot = $fold;
                }
            }
            keys
        }
    };
}

/// ‖v‖₂.
#[derive(Clone, Copy)]
pub(crate) struct L2<const N: usize>;

impl<const N: usize> Shape for L2<N> {
    const DIMENSION: usize = N;

    batched!(|key, v| key + v * v);

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, near: f64) -> Tangent<S> {
        tangent::euclidean(&offsets(simd, x, tile, part)[..x.len()], near)
    }

    /// Not fused, so that swapping the two axes of a plane cannot break a tie.
    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        let first = offset(simd, x[0], &tile[0], part);
        let mut sum = first * first;
        for (x, row) in x[1..].iter().zip(&tile[1..]) {
            let v = offset(simd, *x, row, part);
            sum = sum + v * v;
        }
        sum
    }

    #[inline(always)]
    fn distance<S: Simd>(self, key: Vector<S>) -> Vector<S> {
        key.sqrt()
    }
}

/// l2 in any dimension or, between unit vectors, cosine distance. They share their keys, and so their compiled kernels.
#[derive(Clone, Copy)]
pub(crate) struct Chord {
    pub(crate) is_cosine: bool,
}

impl Shape for Chord {
    const DIMENSION: usize = 0;

    batched!(|key, v| key + v * v);

    /// Only for l2: cosine distance has no bound.
    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, near: f64) -> Tangent<S> {
        L2::<0>.tangent(simd, x, tile, part, near)
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        L2::<0>.key(simd, x, tile, part)
    }

    #[inline(always)]
    fn distance<S: Simd>(self, key: Vector<S>) -> Vector<S> {
        if self.is_cosine { key * 0.5 } else { key.sqrt() }
    }
}

/// Great-circle distance between unit vectors on a sphere of this radius. The key is the squared chord.
#[derive(Clone, Copy)]
pub(crate) struct Arc(pub(crate) f64);

/// A Chebyshev fit of (asin(√t)/√t − 1)/t on [0, 1/4], highest power first; its error is below 3·10⁻¹⁶.
const ARCSINE: [f64; 12] = [
    0.028169218060881414,
    -0.010749050339697808,
    0.01603551434914882,
    0.0078029494773533175,
    0.011875494382636922,
    0.013929652902326633,
    0.017355259955786323,
    0.02237204763174451,
    0.03038194736709848,
    0.044642857103423646,
    0.07500000000020764,
    0.1666666666666665,
];

/// asin(h) for 0 ≤ h ≤ 1/2, given t = h².
#[inline(always)]
fn small_arcsine<S: Simd>(h: Vector<S>, t: Vector<S>) -> Vector<S> {
    let mut sum = t.with(ARCSINE[0]);
    for coefficient in &ARCSINE[1..] {
        sum = sum.mul_add(t, t.with(*coefficient));
    }
    (h * t).mul_add(sum, h)
}

/// The angle 2·asin(chord/2), given the chord and its square.
#[inline(always)]
pub(crate) fn angle<S: Simd>(chord: Vector<S>, key: Vector<S>) -> Vector<S> {
    let half = chord * 0.5;
    let near = small_arcsine(half, key * 0.25) * 2.0;
    let wide = key.with(1.0).less(key);
    if wide.bits() == 0 {
        return near;
    }
    // asin(h) = π/2 − 2·asin(√((1 − h)/2))
    let t = ((half.with(1.0) - half) * 0.5).max(half.with(0.0));
    wide.select(half.with(std::f64::consts::PI) - small_arcsine(t.sqrt(), t) * 4.0, near)
}

impl Shape for Arc {
    const DIMENSION: usize = 3;

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, near: f64) -> Tangent<S> {
        tangent::arc(&offsets(simd, x, tile, part)[..x.len()], near, self.0)
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        L2::<3>.key(simd, x, tile, part)
    }

    #[inline(always)]
    fn distance<S: Simd>(self, key: Vector<S>) -> Vector<S> {
        angle(key.sqrt(), key) * self.0
    }
}

/// ‖v‖₁ if `SUM`, else ‖v‖∞.
#[derive(Clone, Copy)]
pub(crate) struct Axes<const SUM: bool>;

impl<const SUM: bool> Shape for Axes<SUM> {
    const DIMENSION: usize = 0;

    batched!(|key, v| if SUM { key + v.abs() } else { key.max(v.abs()) });

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, _: f64) -> Tangent<S> {
        let v = &offsets(simd, x, tile, part)[..x.len()];
        if SUM { tangent::manhattan(v) } else { tangent::chebyshev(v) }
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        let mut key = Vector::splat(simd, 0.0);
        for (x, row) in x.iter().zip(tile) {
            let v = offset(simd, *x, row, part).abs();
            key = if SUM { key + v } else { key.max(v) };
        }
        key
    }
}

/// ‖v‖ₚ, measured in units of the longest coordinate so that no power overflows.
#[derive(Clone, Copy)]
pub(crate) struct Lp(pub(crate) f64);

/// `length / most`, given the inverse of `most`. It is exactly 1 if they are equal.
#[inline(always)]
pub(crate) fn relative<S: Simd>(length: Vector<S>, most: Vector<S>, inverse: Vector<S>) -> Vector<S> {
    length.less(most).select(length * inverse, most.with(1.0))
}

impl Shape for Lp {
    const DIMENSION: usize = 0;

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, _: f64) -> Tangent<S> {
        tangent::lp(simd, &offsets(simd, x, tile, part)[..x.len()], self.0)
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        let most = Axes::<false>.key(simd, x, tile, part);
        let inverse = most.with(1.0) / most.max(most.with(f64::MIN_POSITIVE));
        let mut sum = most.with(0.0);
        if let [x, y] = *x {
            let least = offset(simd, x, &tile[0], part).abs().min(offset(simd, y, &tile[1], part).abs());
            sum = power(simd, relative(least, most, inverse), self.0) + 1.0;
        } else {
            for (x, row) in x.iter().zip(tile) {
                sum = sum + power(simd, relative(offset(simd, *x, row, part).abs(), most, inverse), self.0);
            }
        }
        most * power(simd, sum, self.0.recip())
    }
}

/// The maximum of ⟨g, v⟩ over the vertices g of the polar set.
#[derive(Clone, Copy)]
pub(crate) struct Facets<'a, const N: usize>(pub(crate) &'a [f64]);

impl<const N: usize> Shape for Facets<'_, N> {
    const DIMENSION: usize = N;

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, _: f64) -> Tangent<S> {
        tangent::facets(&offsets(simd, x, tile, part)[..x.len()], self.0)
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        let mut key = Vector::splat(simd, 0.0);
        for facet in self.0.chunks_exact(x.len()) {
            let mut product = key.with(0.0);
            for ((x, row), g) in x.iter().zip(tile).zip(facet) {
                product = offset(simd, *x, row, part).mul_add(key.with(*g), product);
            }
            key = key.max(product);
        }
        key
    }
}

/// Any gauge, called once for each point.
#[derive(Clone, Copy)]
pub(crate) struct General<'a>(pub(crate) &'a dyn Gauge);

impl General<'_> {
    fn values(self, x: &[f64], tile: &[Lanes], lanes: std::ops::Range<usize>) -> Lanes {
        let (mut small, mut large) = ([0.0; 16], Vec::new());
        let v = small.get_mut(..x.len()).unwrap_or_else(|| {
            large.resize(x.len(), 0.0);
            &mut large
        });
        let mut values = Lanes::default();
        for lane in lanes {
            v.iter_mut().zip(x).zip(tile).for_each(|((v, x), row)| *v = x - row.0[lane]);
            values.0[lane] = self.0.value(v);
        }
        values
    }
}

impl Shape for General<'_> {
    const DIMENSION: usize = 0;

    #[inline(always)]
    fn tangent<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize, _: f64) -> Tangent<S> {
        tangent::general(simd, self.0, x, tile, part)
    }

    #[inline(always)]
    fn key<S: Simd>(self, simd: S, x: &[f64], tile: &[Lanes], part: usize) -> Vector<S> {
        Vector::load(simd, &self.values(x, tile, part * S::F64_LANES..(part + 1) * S::F64_LANES), part)
    }
}
