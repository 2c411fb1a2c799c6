//! The coverage profit: the sum of the prices of the discs that hold a place. Its maximum is the heaviest disc.
//!
//! A *disc* is the set of places within a cover row's radius, under any gauge. On a box, a disc either holds no place and
//! is dropped, or holds all and becomes part of a constant, or is undecided. The majorant counts the last two kinds.

use pulp::Simd;

use super::Frame;
use crate::method::bound::proof::Demand;
use crate::space::shape::Shape;
use crate::space::{Kernel, LANES, Lanes, MAX_AXES, Vector, flatten};

/// The work of copying the undecided discs of one tile.
pub(super) const TILE_WORK: u64 = 30;

pub(super) struct Discs {
    dimension: usize,
    /// The undecided discs in tiles: a row for each coordinate, then the prices, then the radii. Unused lanes have price 0.
    rows: Vec<Lanes>,
    len: usize,
    /// The sum of their prices.
    undecided: f64,
    /// The sum of the prices of the discs that are counted everywhere in the box.
    pub(super) covered: f64,
}

impl Discs {
    /// The cover rows that have a positive price.
    pub(super) fn new(demand: &Demand, unit_price: &[Lanes]) -> Self {
        let (points, dimension) = (&demand.points, demand.points.dimension());
        let mut discs = Self { dimension, rows: Vec::new(), len: 0, undecided: 0.0, covered: 0.0 };
        for index in demand.assigned..points.len() {
            let price = points.weight(index) * flatten(unit_price)[index];
            if price > 0.0 {
                discs.push(points.point(index).chain([price, flatten(&demand.radii)[index]]), price);
            }
        }
        discs
    }

    /// A copy with only the constant.
    pub(super) fn without_rows(&self) -> Self {
        Self { rows: Vec::with_capacity(self.rows.len()), len: 0, undecided: 0.0, ..*self }
    }

    pub(super) fn tiles(&self) -> usize {
        self.len.div_ceil(LANES)
    }

    /// An upper bound on the coverage profit in the box.
    pub(super) fn most(&self) -> f64 {
        self.covered + self.undecided
    }

    #[inline(always)]
    fn push(&mut self, values: impl Iterator<Item = f64>, price: f64) {
        let (lane, height) = (self.len % LANES, self.dimension + 2);
        if lane == 0 {
            self.rows.resize(self.rows.len() + height, Lanes::default());
        }
        let tile = self.rows.len() - height;
        self.rows[tile..].iter_mut().zip(values).for_each(|(row, value)| row.0[lane] = value);
        self.len += 1;
        self.undecided += price;
    }
}

/// Sorts the undecided `discs` of a larger box into `out`, for the frame's box.
pub(super) struct Coverage<'a> {
    pub(super) discs: &'a Discs,
    pub(super) frame: Frame<'a>,
    /// About the most by which a distance in the box exceeds that from the frame's place.
    pub(super) reach: f64,
    pub(super) widening: f64,
    pub(super) out: &'a mut Discs,
}

impl Kernel for Coverage<'_> {
    /// The sum of the prices of those discs that, widened, hold the frame's place.
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> f64 {
        let Self { discs, frame, reach, widening, out } = self;
        let (n, zero) = (D::dimension(discs.dimension).min(MAX_AXES), Vector::splat(simd, 0.0));
        let (mut profit, mut covered) = (zero, zero);
        for tile in discs.rows.chunks_exact(n + 2) {
            let mut undecided = 0;
            for part in 0..Vector::<S>::PARTS {
                let (price, radius) = (Vector::load(simd, &tile[n], part), Vector::load(simd, &tile[n + 1], part));
                let plane = shape.tangent(simd, &frame.x[..n], tile, part, frame.near());
                let wide = radius * widening;
                profit = profit + wide.less(plane.distance).select(zero, price);
                let price = frame.raised(radius).less(frame.lowest(&plane, n)).select(zero, price);
                let is_everywhere = (plane.distance + reach).less(wide);
                covered = covered + is_everywhere.select(price, zero);
                undecided |= zero.less(is_everywhere.select(zero, price)).bits() << (part * S::F64_LANES);
            }
            while undecided != 0 {
                let lane = undecided.trailing_zeros() as usize;
                out.push(tile.iter().map(|row| row.0[lane]), tile[n].0[lane]);
                undecided &= undecided - 1;
            }
        }
        out.covered += covered.sum();
        profit.sum()
    }
}
