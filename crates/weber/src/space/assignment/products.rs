//! The nearest centre under l2 or cosine distance, by matrix products in single precision.
//!
//! ‖x − a‖² = ‖a‖² + ‖x‖² − 2⟨x, a⟩ loses digits, so the products only screen the centres. Distances, and any choice
//! that rounding could change, come from the plain formula in double precision.

use pulp::{Arch, Simd};

use crate::Points;
use crate::space::matrix::block::{self, Pair};
use crate::space::matrix::{Place, Row, Stored, Table, Values};
use crate::space::{Metric, distance, with_simd};

/// The minimum dimension at which products are faster than differences.
const MIN_DIMENSION: usize = 8;

/// The length of the longest centre after scaling.
const LONGEST: f64 = 1e9;

/// Squared lengths between these neither underflow nor overflow in a product.
const MIN_SQUARE: f32 = 1e-20;
const MAX_SQUARE: f32 = 1e30;

/// A point's nearest centre.
#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub(crate) label: u32,
    /// The squared Euclidean distance from it.
    pub(crate) key: f64,
    /// A lower bound on the Euclidean distance from every other centre.
    pub(crate) clearance: f64,
}

pub(crate) struct Screen<'a> {
    pub(crate) places: Vec<Place<'a>>,
    /// A place x is `scale · (x − origin)` in single precision.
    origin: Vec<f64>,
    scale: f64,
    /// The centres in single precision: one after another for dense points, and axis by axis for sparse ones.
    values: Vec<f32>,
    /// Their squared lengths, lowered by their part of the rounding error.
    squares: Vec<f32>,
    /// The maximum error of a key, relative to ‖x‖² + ‖a‖².
    rounding: f32,
    arch: Arch,
}

impl<'a> Screen<'a> {
    pub(super) fn pays(metric: &Metric, points: &Points, k: usize) -> bool {
        k > 0 && (points.is_sparse() || metric.has_products() && metric.dimension >= MIN_DIMENSION)
    }

    pub(crate) fn new(metric: &Metric, points: &Points, centers: &'a [f64]) -> Self {
        let (n, k, is_sparse) = (metric.dimension, centers.len() / metric.dimension, points.is_sparse());
        // One distant centre does not affect the median.
        let median = |axis: usize| {
            let mut values = Vec::from_iter(centers[axis..].iter().copied().step_by(n * k.div_ceil(15)));
            let middle = values.len() / 2;
            *values.select_nth_unstable_by(middle, f64::total_cmp).1
        };
        let origin = if is_sparse { vec![0.0; n] } else { (0..n).map(median).collect() };
        let lengths = Vec::from_iter(centers.chunks_exact(n).map(|x| distance(x, &origin)));
        let scale =
            Some(LONGEST / lengths.iter().copied().fold(0.0, f64::max)).filter(|it| it.is_normal()).unwrap_or(1.0);
        let mut values = vec![0.0; k * n];
        for (center, x) in centers.chunks_exact(n).enumerate() {
            let (first, step) = if is_sparse { (center, k) } else { (center * n, 1) };
            let outputs = values[first..].iter_mut().step_by(step);
            outputs.zip(x).zip(&origin).for_each(|((out, x), origin)| *out = ((x - origin) * scale) as f32);
        }
        let terms = match is_sparse.then(|| points.table().stored) {
            Some(Stored::Sparse(matrix)) => matrix.offsets.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0),
            _ => n,
        };
        // A generous bound on the rounding of a sum of products, of their factors, and of the few steps after it.
        let rounding = (terms + 16) as f32 * f32::EPSILON;
        let squares = lengths.iter().map(|length| (length * scale).powi(2) as f32 * (1.0 - rounding)).collect();
        let places = centers.chunks_exact(n).map(Place::new).collect();
        Self { places, origin, scale, values, squares, rounding, arch: metric.arch }
    }

    /// The nearest centre of each of these rows. A tie goes to the lowest index.
    pub(crate) fn nearest(&self, table: Table, rows: &[usize]) -> Vec<Nearest> {
        with_simd!(self.arch, |simd| self.nearest_with(simd, table, rows))
    }

    #[inline(always)]
    fn nearest_with<S: Simd>(&self, simd: S, table: Table, rows: &[usize]) -> Vec<Nearest> {
        let (n, k, width) = (table.dimension, self.places.len(), block::width::<S>());
        let is_sparse = matches!(table.stored, Stored::Sparse(_));
        let centers = Vec::from_iter(self.values.chunks_exact(n).filter(|_| !is_sparse));
        let mut buffer = vec![0.0; if is_sparse { k } else { width * n }];
        let (mut points, mut keys) = (block::pairs(simd, if is_sparse { 0 } else { n }), block::pairs(simd, k));
        let mut found = Vec::with_capacity(rows.len());
        for first in (0..rows.len()).step_by(width) {
            let (rows, later) = rows[first..].split_at(width.min(rows.len() - first));
            let mut lengths = [simd.splat_f32s(0.0); 2];
            if is_sparse {
                for (lane, &row) in rows.iter().enumerate() {
                    let length = self.multiply_sparse(table.row(row), &mut buffer);
                    block::floats_mut::<S>(std::slice::from_mut(&mut lengths))[lane] = length;
                    let column = block::floats_mut::<S>(&mut keys)[lane..].iter_mut().step_by(width);
                    column.zip(&buffer).for_each(|(out, &product)| *out = product);
                }
            } else {
                let mut converted = [&[][..]; block::MAX_WIDTH];
                for (lane, out) in buffer.chunks_exact_mut(n).enumerate() {
                    table.row(rows[lane.min(rows.len() - 1)]).to_single(&self.origin, self.scale, out);
                    block::floats_mut::<S>(std::slice::from_mut(&mut lengths))[lane] = block::dot(simd, out, out);
                    converted[lane] = out;
                }
                block::load(simd, &converted[..width], &mut points);
                let next = later.iter().take(width).map(|&row| table.row(row).bytes());
                block::multiply(simd, &points, &centers, next, &mut keys);
            }
            let figures = self.two_least(simd, &mut keys);
            let (figures, lengths) = (block::floats::<S>(&figures), block::floats::<S>(std::slice::from_ref(&lengths)));
            for (lane, &row) in rows.iter().enumerate() {
                let (best, second, label) = (figures[lane], figures[width + lane], figures[2 * width + lane] as usize);
                let (row, length) = (table.row(row), lengths[lane]);
                let limit = best + 2.1 * self.rounding * (self.squares[label] + length) + MIN_SQUARE;
                let is_reliable = length < MAX_SQUARE && self.rounding < 0.01;
                found.push(if is_reliable && limit < second {
                    let bound = f64::from(second) + f64::from(length * (1.0 - 2.0 * self.rounding) - MIN_SQUARE);
                    let clearance = bound.max(0.0).sqrt() / self.scale;
                    Nearest { label: label as u32, key: row.key(self.places[label]), clearance }
                } else {
                    let keys = block::floats::<S>(&keys)[lane..].iter().step_by(width);
                    let mut nearest = Nearest { label: 0, key: f64::INFINITY, clearance: 0.0 };
                    for ((label, &place), _) in
                        (0..).zip(&self.places).zip(keys).filter(|it| !is_reliable || *it.1 <= limit)
                    {
                        let key = row.key(place);
                        nearest = if key < nearest.key { Nearest { label, key, ..nearest } } else { nearest };
                    }
                    nearest
                });
            }
        }
        found
    }

    /// Writes a sparse point's products with the centres, and returns its squared length.
    #[inline(always)]
    fn multiply_sparse(&self, row: Row, out: &mut [f32]) -> f32 {
        let Values::Sparse(axes, values) = row.values else { return f32::INFINITY };
        let entries = axes.iter().zip(values).map(|(&axis, value)| (axis, (row.scale * value * self.scale) as f32));
        block::multiply_sparse(entries.clone(), &self.values, out.len(), out);
        entries.map(|(_, value)| value * value).sum()
    }

    /// Turns products into ‖x‖² − 2⟨x, a⟩. Returns the least of each lane, the second least, and the index of the least.
    #[inline(always)]
    fn two_least<S: Simd>(&self, simd: S, keys: &mut [Pair<S>]) -> [Pair<S>; 3] {
        let infinite = [simd.splat_f32s(f32::INFINITY); 2];
        let (mut best, mut second, mut label) = (infinite, infinite, [simd.splat_f32s(0.0); 2]);
        for (index, (keys, &square)) in keys.iter_mut().zip(&self.squares).enumerate() {
            for half in 0..2 {
                let key = simd.mul_add_e_f32s(keys[half], simd.splat_f32s(-2.0), simd.splat_f32s(square));
                let is_less = simd.less_than_f32s(key, best[half]);
                label[half] = simd.select_f32s(is_less, simd.splat_f32s(index as f32), label[half]);
                second[half] = simd.min_f32s(second[half], simd.max_f32s(key, best[half]));
                (best[half], keys[half]) = (simd.min_f32s(key, best[half]), key);
            }
        }
        [best, second, label]
    }
}
