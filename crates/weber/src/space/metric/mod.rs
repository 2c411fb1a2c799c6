//! The distance of a problem, and the choice of kernel and instruction set for it.

mod kernels;
pub(crate) mod shape;
pub(crate) mod tangent;

use std::sync::Arc;

use gauges::{Form, Gauge};
use pulp::{Arch, Simd, WithSimd};

use crate::space::{Cluster, LANES, Lanes};
use shape::Shape;

/// Which kernels compute a distance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Euclidean,
    /// Great circles between unit vectors, on a sphere of this radius.
    Sphere(f64),
    /// 1 − cos between unit vectors, which is half their squared distance. It is not a gauge.
    Cosine,
    Manhattan,
    Chebyshev,
    Lp(f64),
    /// See [`Form::Facets`].
    Facets(Arc<[f64]>),
    General,
}

/// The distance ρ(centre − point) between working coordinates: those of the problem, or unit vectors on the sphere.
#[derive(Clone, Debug)]
pub(crate) struct Metric {
    pub(crate) kind: Kind,
    pub(crate) gauge: Arc<dyn Gauge>,
    pub(crate) dimension: usize,
    pub(crate) arch: Arch,
    /// ‖F‖².
    radius_squared: f64,
    /// ‖F‖·‖F°‖: moving a centre by a Euclidean length t increases its cluster's radius by at most this times t.
    pub(crate) skew: f64,
}

/// A loop that is compiled for each instruction set and each shape. `run` must be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;

    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> Self::Output;
}

struct Dispatch<K, D>(K, D);

impl<K: Kernel, D: Shape> WithSimd for Dispatch<K, D> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> K::Output {
        self.0.run(simd, self.1)
    }
}

impl Metric {
    pub(crate) fn planar(gauge: Arc<dyn Gauge>, dimension: usize) -> Self {
        let kind = match gauge.form() {
            // On a line they are all |v|, and the median is its exact step.
            Form::Euclidean | Form::Manhattan | Form::Chebyshev | Form::Lp(_) if dimension == 1 => Kind::Manhattan,
            Form::Euclidean => Kind::Euclidean,
            Form::Manhattan => Kind::Manhattan,
            Form::Chebyshev => Kind::Chebyshev,
            Form::Lp(p) if p > 1.0 && p < f64::EPSILON.recip() => Kind::Lp(p),
            Form::Facets(facets) if !facets.is_empty() && facets.len().is_multiple_of(dimension) => {
                Kind::Facets(facets.into())
            }
            _ => Kind::General,
        };
        let radius = gauge.radius(dimension);
        let skew = radius * gauge.polar_radius(dimension);
        Self { kind, radius_squared: radius * radius, skew, gauge, dimension, arch: super::simd::arch() }
    }

    pub(crate) fn sphere(radius: f64) -> Self {
        Self { kind: Kind::Sphere(radius), ..Self::planar(Arc::new(gauges::Euclidean), 3) }
    }

    /// l2 with its own kernels, even on a line.
    pub(crate) fn euclidean(dimension: usize) -> Self {
        Self { kind: Kind::Euclidean, ..Self::planar(Arc::new(gauges::Euclidean), dimension) }
    }

    pub(crate) fn cosine(dimension: usize) -> Self {
        Self { kind: Kind::Cosine, ..Self::euclidean(dimension) }
    }

    pub(crate) fn is_cosine(&self) -> bool {
        self.kind == Kind::Cosine
    }

    /// Whether it is l2 or cosine distance, which follow from products of the points and the centres.
    pub(crate) fn has_products(&self) -> bool {
        matches!(self.kind, Kind::Euclidean | Kind::Cosine)
    }

    /// The l2 or cosine distance between places whose squared Euclidean distance is `key`.
    #[inline(always)]
    pub(crate) fn distance_of(&self, key: f64) -> f64 {
        if matches!(self.kind, Kind::Cosine) { 0.5 * key } else { key.sqrt() }
    }

    pub(crate) fn is_spherical(&self) -> bool {
        matches!(self.kind, Kind::Sphere(_))
    }

    /// The Lipschitz constant of the distance with respect to Euclidean length, which on the sphere is along an arc.
    pub(crate) fn steepest(&self) -> f64 {
        match self.kind {
            Kind::Euclidean | Kind::Cosine => 1.0,
            Kind::Sphere(radius) => radius,
            _ => self.gauge.polar_radius(self.dimension),
        }
    }

    /// The largest Euclidean length of a unit of distance.
    pub(crate) fn span(&self) -> f64 {
        if let Kind::Sphere(radius) = self.kind { radius.recip() } else { self.radius_squared.sqrt() }
    }

    /// The approximate work of computing the [supporting planes](tangent) of one tile.
    pub(crate) fn tangent_work(&self) -> u64 {
        let n = self.dimension;
        (match &self.kind {
            Kind::Euclidean if n == 2 => 12,
            Kind::Facets(facets) => 10 + 2 * facets.len(),
            Kind::Lp(_) => 25 * (n + 1),
            Kind::General => LANES * 30 * n,
            _ => 12 * n,
        }) as u64
    }

    /// The approximate work of finding the nearest of some centres for some points, in up to three dimensions.
    pub(crate) fn scan_work(&self, points: usize, centers: usize) -> f64 {
        let each = if self.is_spherical() { 0.2 } else { self.tangent_work() as f64 / 100.0 };
        points as f64 * (4.0 + each * centers.min(400) as f64)
    }

    /// Normalises `x` onto the unit sphere if the places are unit vectors.
    pub(crate) fn retract(&self, x: &mut [f64]) {
        if self.is_spherical() || self.is_cosine() {
            let length = super::norm(x).max(f64::MIN_POSITIVE);
            x.iter_mut().for_each(|value| *value /= length);
        }
    }

    /// Runs `kernel` with this distance on the best instruction set.
    #[inline]
    pub(crate) fn run<K: Kernel>(&self, kernel: K) -> K::Output {
        let arch = self.arch;
        match (&self.kind, self.dimension) {
            (Kind::Euclidean, 2) => arch.dispatch(Dispatch(kernel, shape::L2::<2>)),
            (Kind::Euclidean | Kind::Cosine, _) => {
                arch.dispatch(Dispatch(kernel, shape::Chord { is_cosine: self.is_cosine() }))
            }
            (Kind::Sphere(radius), _) => arch.dispatch(Dispatch(kernel, shape::Arc(*radius))),
            (Kind::Manhattan, _) => arch.dispatch(Dispatch(kernel, shape::Axes::<true>)),
            (Kind::Chebyshev, _) => arch.dispatch(Dispatch(kernel, shape::Axes::<false>)),
            (Kind::Lp(p), _) => arch.dispatch(Dispatch(kernel, shape::Lp(*p))),
            (Kind::Facets(facets), 2) => arch.dispatch(Dispatch(kernel, shape::Facets::<2>(facets))),
            (Kind::Facets(facets), _) => arch.dispatch(Dispatch(kernel, shape::Facets::<0>(facets))),
            (Kind::General, _) => arch.dispatch(Dispatch(kernel, shape::General(&*self.gauge))),
        }
    }

    /// Σ wᵢ ρ(x − aᵢ) over the cluster.
    pub(crate) fn cost(&self, cluster: &Cluster, x: &[f64]) -> f64 {
        self.measure(cluster, x).0
    }

    /// The cost, and the square of a Euclidean radius about `x` that contains the cluster.
    pub(crate) fn measure(&self, cluster: &Cluster, x: &[f64]) -> (f64, f64) {
        let (cost, key) = self.run(kernels::Cost { cluster, x });
        (cost, self.length_squared(key))
    }

    /// An upper bound on the squared Euclidean length of a vector with this key.
    #[inline(always)]
    pub(crate) fn length_squared(&self, key: f64) -> f64 {
        match self.kind {
            Kind::Euclidean | Kind::Sphere(_) | Kind::Cosine => key,
            _ => key * key * self.radius_squared,
        }
    }

    /// Replaces `out` by ρ(x − aᵢ) for each point of the cluster, in tiles; see [`flatten`].
    pub(crate) fn distances(&self, cluster: &Cluster, x: &[f64], out: &mut Vec<Lanes>) {
        out.resize(cluster.len().div_ceil(LANES), Lanes::default());
        self.run(kernels::Distances { cluster, x, out });
    }
}

/// The numbers of these tiles in one slice, with the unused lanes of the last.
pub(crate) fn flatten(tiles: &[Lanes]) -> &[f64] {
    bytemuck::cast_slice(tiles)
}
