//! One point as its caller stored it, with arithmetic in double precision.
//!
//! The loops keep [`LANES`] partial sums, so the compiler vectorises them for the instruction set of the calling kernel,
//! and every instruction set gives the same bits.

/// The number of partial sums: four registers of AVX2, which hides the latency of an addition.
const LANES: usize = 16;

/// A sparse squared distance below this fraction of the centre's squared length has lost too many digits.
const CANCELLATION: f64 = 1e-3;

/// The coordinates of a point.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    Single(&'a [f32]),
    Double(&'a [f64]),
    /// The ascending axes of the coordinates that are not zero, and those coordinates.
    Sparse(&'a [u32], &'a [f64]),
}

/// The point `scale · values`.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) values: Values<'a>,
    pub(crate) scale: f64,
}

/// A centre, with the figures that make its distance from a sparse point independent of the dimension.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) x: &'a [f64],
    square: f64,
    nonzeros: usize,
}

impl<'a> Place<'a> {
    pub(crate) fn new(x: &'a [f64]) -> Self {
        Self { x, square: square(x), nonzeros: x.iter().filter(|x| **x != 0.0).count() }
    }
}

/// Σ term(aᵢ, xᵢ).
#[inline(always)]
fn sum<T: Copy + Into<f64>, U: Copy>(a: &[T], x: &[U], term: impl Fn(f64, U) -> f64) -> f64 {
    let ((a, a_rest), (x, x_rest)) = (a.as_chunks::<LANES>(), x.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, x) in a.iter().zip(x) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane].into(), x[lane]);
        }
    }
    let mut rest = 0.0;
    for (&a, &x) in a_rest.iter().zip(x_rest) {
        rest += term(a.into(), x);
    }
    if a.is_empty() {
        return rest;
    }
    // If the compiler sees the additions below, it narrows the loop above to their two lanes.
    let sums = std::hint::black_box(sums);
    let four: [f64; 4] = std::array::from_fn(|i| (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]));
    (four[0] + four[2]) + (four[1] + four[3]) + rest
}

impl<'a> Row<'a> {
    pub(crate) fn dense(x: &'a [f64]) -> Self {
        Self { values: Values::Double(x), scale: 1.0 }
    }

    /// The memory of its values.
    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        match self.values {
            Values::Single(a) => bytemuck::cast_slice(a),
            Values::Double(a) | Values::Sparse(_, a) => bytemuck::cast_slice(a),
        }
    }

    /// The squared Euclidean distance from `place`.
    #[inline(always)]
    pub(crate) fn key(self, place: Place) -> f64 {
        let term = |a: f64, x: f64| (self.scale * a - x) * (self.scale * a - x);
        let unscaled = |a: f64, x: f64| (a - x) * (a - x);
        match self.values {
            Values::Single(a) if self.scale == 1.0 => sum(a, place.x, unscaled),
            Values::Single(a) => sum(a, place.x, term),
            Values::Double(a) => sum(a, place.x, term),
            Values::Sparse(axes, values) => {
                let (mut inside, mut covered, mut nonzeros) = (0.0, 0.0, 0);
                for (&axis, &a) in axes.iter().zip(values) {
                    let x = place.x[axis as usize];
                    inside += term(a, x);
                    covered += x * x;
                    nonzeros += usize::from(x != 0.0);
                }
                match inside + (place.square - covered) {
                    _ if nonzeros == place.nonzeros => inside,
                    key if key > CANCELLATION * place.square => key,
                    _ => inside + square_outside(place.x, axes),
                }
            }
        }
    }

    /// The squared length.
    #[inline(always)]
    pub(crate) fn square(self) -> f64 {
        let term = |a: f64| (self.scale * a) * (self.scale * a);
        match self.values {
            Values::Single(a) => sum(a, a, |a, _| term(a)),
            Values::Double(a) | Values::Sparse(_, a) => sum(a, a, |a, _| term(a)),
        }
    }

    /// The factor that gives the point length 1. It is infinite if the point has no direction.
    pub(crate) fn unit_scale(self) -> f64 {
        // Squares of tiny coordinates underflow, unless they are scaled up first.
        const UP: f64 = 1e200;
        match self.square() {
            square @ 1e-250.. => square.sqrt().recip(),
            _ => UP / Self { scale: UP, ..self }.square().sqrt(),
        }
    }

    /// Calls `visit` with the axis and the value of each stored coordinate.
    #[inline]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize, f64)) {
        match self.values {
            Values::Single(a) => (0..).zip(a).for_each(|(axis, &a)| visit(axis, self.scale * f64::from(a))),
            Values::Double(a) => (0..).zip(a).for_each(|(axis, &a)| visit(axis, self.scale * a)),
            Values::Sparse(axes, a) => axes.iter().zip(a).for_each(|(&axis, &a)| visit(axis as usize, self.scale * a)),
        }
    }

    /// Calls `visit` with each stored coordinate and the entry of `out` for its axis.
    #[inline(always)]
    pub(crate) fn zip<T>(self, out: &mut [T], visit: impl Fn(f64, &mut T)) {
        match self.values {
            Values::Single(a) => a.iter().zip(out).for_each(|(&a, out)| visit(self.scale * f64::from(a), out)),
            Values::Double(a) => a.iter().zip(out).for_each(|(&a, out)| visit(self.scale * a, out)),
            Values::Sparse(axes, values) => {
                axes.iter().zip(values).for_each(|(&axis, &a)| visit(self.scale * a, &mut out[axis as usize]));
            }
        }
    }

    /// Adds `factor · (x − point)` to `out`. The point must be dense.
    #[inline(always)]
    pub(crate) fn add_offset(self, x: &[f64], factor: f64, out: &mut [f64]) {
        let pairs = out.iter_mut().zip(x);
        let offset = |x: f64, a: f64| factor * (x - self.scale * a);
        match self.values {
            Values::Single(a) => pairs.zip(a).for_each(|((out, &x), &a)| *out += offset(x, a.into())),
            Values::Double(a) => pairs.zip(a).for_each(|((out, &x), &a)| *out += offset(x, a)),
            Values::Sparse(..) => debug_assert!(false, "a sparse point has no dense offset"),
        }
    }

    /// Writes `factor · (point − origin)` in single precision. The point must be dense.
    #[inline(always)]
    pub(crate) fn to_single(self, origin: &[f64], factor: f64, out: &mut [f32]) {
        let convert = |a: f64, origin: f64| ((self.scale * a - origin) * factor) as f32;
        let pairs = out.iter_mut().zip(origin);
        match self.values {
            Values::Single(a) => pairs.zip(a).for_each(|((out, &origin), &a)| *out = convert(a.into(), origin)),
            Values::Double(a) => pairs.zip(a).for_each(|((out, &origin), &a)| *out = convert(a, origin)),
            Values::Sparse(..) => debug_assert!(false, "a sparse point is never made dense"),
        }
    }

    /// One coordinate.
    #[inline(always)]
    pub(crate) fn get(self, axis: usize) -> f64 {
        self.scale
            * match self.values {
                Values::Single(a) => f64::from(a[axis]),
                Values::Double(a) => a[axis],
                Values::Sparse(axes, values) => axes.binary_search(&(axis as u32)).map_or(0.0, |at| values[at]),
            }
    }
}

/// Σ x² over the axes that are not listed.
#[cold]
fn square_outside(x: &[f64], axes: &[u32]) -> f64 {
    let starts = std::iter::once(0).chain(axes.iter().map(|&axis| axis as usize + 1));
    let ends = axes.iter().map(|&axis| axis as usize).chain([x.len()]);
    starts.zip(ends).map(|(start, end)| square(&x[start..end])).sum()
}

/// ‖x‖².
#[inline(always)]
pub(crate) fn square(x: &[f64]) -> f64 {
    sum(x, x, |x, _| x * x)
}
