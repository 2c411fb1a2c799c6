//! Arithmetic on vectors of the instruction set that pulp chooses at run time.

use std::ops::{Add, Div, Mul, Sub};
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use pulp::{Arch, Simd};

static ARCH: OnceLock<Arch> = OnceLock::new();

/// The host's best instruction set, unless it was capped.
pub(crate) fn arch() -> Arch {
    #[cfg(test)]
    tests::cap();
    *ARCH.get_or_init(Arch::new)
}

/// For tests: caps the instruction set at `scalar` or `avx2`. False if it is too late, or there is no such cap.
#[doc(hidden)]
pub fn cap_instruction_set(name: &str) -> bool {
    let wanted = match name {
        "scalar" => Arch::Scalar,
        #[cfg(target_arch = "x86_64")]
        "avx2" => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => return false,
    };
    std::mem::discriminant(ARCH.get_or_init(|| wanted)) == std::mem::discriminant(&wanted)
}

/// Evaluates an expression that is compiled for each instruction set. The functions that it calls must be
/// `#[inline(always)]`. The portable form has as many lanes as AVX-512, so any machine can test that width.
macro_rules! with_simd {
    ($arch:expr, |$simd:ident| $body:expr) => {
        match $arch {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => $crate::space::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => $crate::space::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => $crate::space::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar512b;
                $body
            }
        }
    };
}
pub(crate) use with_simd;

/// The bound makes the closure `FnOnce`. Another kind would be called through a shim, which is not always inlined.
#[inline(always)]
pub(crate) fn enter<S: Simd, T>(simd: S, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}

/// The number of points in a tile: the width of the widest vector.
pub(crate) const LANES: usize = 8;

/// One number for each point of a tile, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

/// Builds `tiles` tiles from a function of the tile and the lane.
pub(crate) fn lanes(tiles: usize, value: impl Fn(usize, usize) -> f64) -> Vec<Lanes> {
    (0..tiles).map(|tile| Lanes(std::array::from_fn(|lane| value(tile, lane)))).collect()
}

/// Tiles with a value for each of `len` points, and 0 in the unused lanes.
pub(crate) fn per_point(len: usize, value: impl Fn(usize) -> f64) -> Vec<Lanes> {
    lanes(len.div_ceil(LANES), |tile, lane| if tile * LANES + lane < len { value(tile * LANES + lane) } else { 0.0 })
}

/// Every bit but the sign. pulp's own `abs_f64s` calls a function that is not always inlined, and is then far slower.
pub(crate) const NO_SIGN: f64 = f64::from_bits(u64::MAX >> 1);

/// One register: a tile's lanes, or one of their [`PARTS`](Self::PARTS).
#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S, S::f64s);

macro_rules! operators {
    ($($trait:ident $method:ident $call:ident),*) => {$(
        impl<S: Simd> $trait for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$call(self.1, other.1))
            }
        }
        impl<S: Simd> $trait<f64> for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.with(other))
            }
        }
    )*};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Vector<S> {
    /// How many registers a tile's lanes fill.
    pub(crate) const PARTS: usize = LANES / S::F64_LANES;

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    #[inline(always)]
    pub(crate) fn new(simd: S, register: S::f64s) -> Self {
        Self(simd, register)
    }

    #[inline(always)]
    pub(crate) fn register(self) -> S::f64s {
        self.1
    }

    /// `value` in every lane, on the same instruction set.
    #[inline(always)]
    pub(crate) fn with(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, lanes: &Lanes, part: usize) -> Self {
        Self(simd, S::as_simd_f64s(&lanes.0).0[part])
    }

    #[inline(always)]
    pub(crate) fn store(self, lanes: &mut Lanes, part: usize) {
        S::as_mut_simd_f64s(&mut lanes.0).0[part] = self.1;
    }

    /// `self * factor + addend`, fused where the instruction set allows.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, addend.1))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self(self.0, self.0.and_f64s(self.1, self.0.splat_f64s(NO_SIGN)))
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    /// 1/√self for positive normal numbers, to a few units in the last place.
    #[inline(always)]
    pub(crate) fn inverse_sqrt(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(v4) = (&self.0 as &dyn std::any::Any).downcast_ref::<pulp::x86::V4>() {
            // A 14-bit estimate r, then the series of r/√(1 − e) in its residual e, to the third power.
            let r = Self(self.0, bytemuck::cast(v4.avx512f._mm512_rsqrt14_pd(bytemuck::cast(self.1))));
            let e = Self(self.0, self.0.negate_mul_add_e_f64s((self * r).1, r.1, self.with(1.0).1));
            let series = e.mul_add(e.with(0.3125), e.with(0.375)).mul_add(e, e.with(0.5));
            return (r * e).mul_add(series, r);
        }
        Self(self.0, self.0.div_f64s(self.with(1.0).1, self.sqrt().1))
    }

    #[inline(always)]
    pub(crate) fn less(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.less_than_f64s(self.1, other.1))
    }

    /// Replaces the low 32 bits of each lane by `tag + lane`, so that a minimum also carries its index.
    #[inline(always)]
    pub(crate) fn tagged(self, tag: usize) -> Self {
        const COUNT: [u64; LANES] = [0, 1, 2, 3, 4, 5, 6, 7];
        let simd = self.0;
        let tags = simd.add_u64s(S::as_simd_u64s(&COUNT).0[0], simd.splat_u64s(tag as u64));
        let high = simd.and_u64s(simd.transmute_u64s_f64s(self.1), simd.splat_u64s(!0 << 32));
        Self(simd, simd.transmute_f64s_u64s(simd.or_u64s(high, tags)))
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    #[inline(always)]
    pub(crate) fn least(self) -> f64 {
        self.0.reduce_min_f64s(self.1)
    }

    #[inline(always)]
    pub(crate) fn greatest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
    }
}

/// The outcome of a comparison, lane by lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S, S::m64s);

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub(crate) fn select(self, if_true: Vector<S>, if_false: Vector<S>) -> Vector<S> {
        Vector(self.0, self.0.select_f64s(self.1, if_true.1, if_false.1))
    }

    /// One bit for each lane, the first lane lowest.
    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        match bytemuck::bytes_of(&self.1) {
            [bits] => u32::from(*bits),
            lanes => lanes.chunks_exact(8).rev().fold(0, |bits, lane| bits << 1 | u32::from(lane[7] >> 7)),
        }
    }
}

#[cfg(test)]
mod tests {
    pub(super) fn cap() {
        assert!(std::env::var("WEBER_SIMD").iter().all(|name| super::cap_instruction_set(name)));
    }
}
