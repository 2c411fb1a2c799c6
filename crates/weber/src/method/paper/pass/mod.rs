//! One pass over the demand: a sum over fixed chunks, added in a fixed order whatever the number of threads.

mod axes;
mod general;
mod kernel;
mod layout;
mod norms;
mod products;
mod screen;
mod wide;

use std::fmt;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use self::axes::Axis;
use self::layout::{Aligned, BLOCK, Entry};
use self::norms::{EuclideanNorm, L1, LInfinity, Norm};
use self::products::{Products, Rows};
use self::screen::Shortlist;
use crate::Problem;
use crate::control::Control;
use crate::space::{Kind, Metric};

/// The minimum work in a chunk, in coordinates of centre–point pairs on SIMD: enough to be worth waking a thread.
const CHUNK_WORK: usize = 1 << 19;
/// How many times slower a pair is through the `Gauge` trait.
const GENERAL_COST: usize = 64;
const MAX_CHUNKS: usize = 128;

/// What a pass computes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    /// f_F.
    Objective,
    /// f_μ, without the constant that [`Pass::gap`] holds.
    Smoothed,
    /// ∇G_μ − Y, for Y in ∂H_μ.
    Gradient,
    /// Both of those, and an estimate of the curvature.
    Model,
}

struct Query<'a> {
    want: Want,
    metric: &'a Metric,
    /// All centres, one after another.
    centers: &'a [f64],
    /// How many of them are fixed.
    fixed: usize,
    mu: f64,
    products: Option<&'a Products<'a>>,
}

/// One task of a pass: its points, its sums and its scratch space.
#[derive(Clone)]
struct Chunk {
    tiles: Aligned,
    /// Its points, where products take the place of tiles.
    rows: Rows,
    /// The box around the chunk, then that around each block. Empty where screening would not pay.
    sides: Vec<[f64; 2]>,
    /// Empty unless the gauge is l1.
    axes: Vec<Axis>,
    /// NaN if the pass failed, whatever was wanted.
    value: f64,
    /// A row for each centre.
    gradient: Vec<f64>,
    /// For each centre, a curvature that all its coordinates share.
    loads: Vec<f64>,
    shortlist: Shortlist,
    block_shortlist: Shortlist,
    /// A register for each entry of the gradient, then one for each load.
    sums: Aligned,
}

impl Chunk {
    /// A chunk without points, for registers of so many `lanes`.
    fn new(problem: &Problem, lanes: usize) -> Self {
        let (facilities, dimension) = (problem.k(), problem.metric.dimension);
        Self {
            tiles: Aligned::zeros(0),
            rows: Rows::default(),
            sides: Vec::new(),
            axes: Vec::new(),
            value: 0.0,
            gradient: vec![0.0; facilities * dimension],
            loads: vec![0.0; facilities],
            shortlist: Shortlist::new(facilities),
            block_shortlist: Shortlist::new(facilities),
            sums: Aligned::zeros(facilities * (dimension + 1) * lanes),
        }
    }
}

/// The demand in chunks, and the routine chosen for its gauge.
#[derive(Clone)]
pub(super) struct Pass<'a> {
    problem: &'a Problem,
    control: Option<&'a Control>,
    routine: fn(&Query<'_>, &mut Chunk),
    /// What the routine leaves out of f_F − f_μ, as a multiple of μ.
    gap: f64,
    fixed: usize,
    /// The fixed centres, then the argument of the last pass.
    centers: Vec<f64>,
    /// If the routine uses products: a bound on how far any centre has moved, over all passes.
    travel: Option<f64>,
    chunks: Vec<Chunk>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(problem: &'a Problem, control: Option<&'a Control>) -> Self {
        let (metric, facilities, fixed) = (&problem.metric, problem.k(), problem.fixed().len());
        let dimension = metric.dimension;
        let has_products = products::pays(problem);
        let (routine, gap): (fn(&Query<'_>, &mut Chunk), _) = match metric.kind {
            _ if has_products => (products::run, Some(EuclideanNorm::gap(dimension))),
            Kind::Euclidean => (kernel::run::<EuclideanNorm>, Some(EuclideanNorm::gap(dimension))),
            Kind::Manhattan => (kernel::run::<L1>, Some(L1::gap(dimension))),
            Kind::Chebyshev => (kernel::run::<LInfinity>, Some(LInfinity::gap(dimension))),
            _ => (general::run, None),
        };
        let chunks = if has_products { row_chunks(problem) } else { tiled_chunks(problem, gap.is_some(), control) };
        let mut centers = problem.fixed().concat();
        centers.resize(facilities * dimension, 0.0);
        let gap = gap.unwrap_or(0.0) * (facilities - fixed) as f64 * problem.total_weight;
        Self { problem, control, routine, gap, fixed, centers, travel: has_products.then_some(0.0), chunks }
    }

    /// The number of coordinates of the centres that move.
    pub(super) fn variables(&self) -> usize {
        self.centers.len() - self.fixed * self.problem.metric.dimension
    }

    /// f_F.
    pub(super) fn objective(&mut self, x: &[f64]) -> f64 {
        self.run(Want::Objective, x, 0.0)
    }

    /// f_μ.
    pub(super) fn smoothed(&mut self, x: &[f64], mu: f64) -> f64 {
        self.run(Want::Smoothed, x, mu) - mu * self.gap
    }

    /// Writes ∇G_μ − Y, for a subgradient Y of H_μ.
    pub(super) fn gradient(&mut self, x: &[f64], mu: f64, out: &mut [f64]) {
        self.add_gradients(Want::Gradient, x, mu, out);
    }

    /// Returns f_μ, and writes the same gradient with an estimate of the curvature along each coordinate.
    ///
    /// The estimate is Weiszfeld's Σ wᵢ/ρᵢ over the centre's own points, plus wᵢ/μ for each kink of the gauge within μ.
    /// It is zero for a centre that no point affects.
    pub(super) fn model(&mut self, x: &[f64], mu: f64, gradient: &mut [f64], curvatures: &mut [f64]) -> f64 {
        let (value, dimension) = (self.add_gradients(Want::Model, x, mu, gradient), self.problem.metric.dimension);
        for (l, curvatures) in (self.fixed..self.problem.k()).zip(curvatures.chunks_exact_mut(dimension)) {
            curvatures.fill(self.chunks.iter().map(|chunk| chunk.loads[l]).sum());
            for axes in self.chunks.iter().map(|chunk| &chunk.axes) {
                curvatures.iter_mut().zip(axes).for_each(|(curvature, axis)| *curvature += axis.bends[l]);
            }
        }
        value - mu * self.gap
    }

    /// Runs a pass that finds the gradient, and writes it. Returns the pass's value.
    fn add_gradients(&mut self, want: Want, x: &[f64], mu: f64, out: &mut [f64]) -> f64 {
        let value = if out.len() == x.len() { self.run(want, x, mu) } else { f64::NAN };
        out.fill(if value.is_finite() { 0.0 } else { f64::NAN });
        for chunk in &self.chunks {
            let moving = &chunk.gradient[self.fixed * self.problem.metric.dimension..];
            out.iter_mut().zip(moving).for_each(|(sum, part)| *sum += part);
        }
        value
    }

    /// Visits every chunk, and adds up their values.
    fn run(&mut self, want: Want, x: &[f64], mu: f64) -> f64 {
        if x.len() != self.variables() || !x.iter().all(|x| x.is_finite()) {
            return f64::NAN;
        }
        let (metric, fixed) = (&self.problem.metric, self.fixed);
        let moving = &mut self.centers[fixed * metric.dimension..];
        self.travel = self.travel.map(|travel| products::travel_on(travel, moving, x, metric.dimension));
        moving.copy_from_slice(x);
        let products = self.travel.map(|travel| Products::new(self.problem, &self.centers, travel));
        let query = Query { want, metric, centers: &self.centers, fixed, mu, products: products.as_ref() };
        let routine = self.routine;
        if let [chunk] = &mut self.chunks[..] {
            routine(&query, chunk);
            return chunk.value;
        }
        // The objective is needed after a stop too, to choose the centres to return.
        let control = self.control.filter(|_| want != Want::Objective);
        let visit = |chunk: &mut Chunk| match control.and_then(Control::stop) {
            Some(_) => chunk.value = f64::NAN,
            None => routine(&query, chunk),
        };
        if rayon::current_num_threads() > 1 {
            self.chunks.par_iter_mut().for_each(visit);
        } else {
            self.chunks.iter_mut().for_each(visit);
        }
        self.chunks.iter().map(|chunk| chunk.value).sum()
    }
}

/// The points in a chunk, if a pair costs `cost` times as much as on SIMD.
fn chunk_size(problem: &Problem, points: usize, cost: usize) -> usize {
    let work = points.saturating_mul(problem.k() * (problem.metric.dimension + 1) * cost);
    // Each chunk has scratch space for every centre, which is kept to about the size of its points.
    let most = (work / CHUNK_WORK).min(points / (8 * problem.k())).clamp(1, MAX_CHUNKS);
    // A power of two divides evenly among the usual numbers of cores.
    points.div_ceil(1 << most.ilog2())
}

/// Chunks of consecutive rows of the demand.
fn row_chunks(problem: &Problem) -> Vec<Chunk> {
    let points = problem.weights().len();
    let size = chunk_size(problem, points, 1).max(products::MIN_CHUNK);
    let chunk = |first: usize| Chunk { rows: Rows::new(first..points.min(first + size)), ..Chunk::new(problem, 0) };
    (0..points).step_by(size).map(chunk).collect()
}

/// Chunks with a copy of their points: neighbours in SIMD tiles if the gauge `is_tuned`, and else one by one.
fn tiled_chunks(problem: &Problem, is_tuned: bool, control: Option<&Control>) -> Vec<Chunk> {
    let (metric, dimension) = (&problem.metric, problem.metric.dimension);
    let lanes = if is_tuned { metric.arch.dispatch(LaneCount) } else { 0 };
    let (width, cost) = if is_tuned { (wide::PARTS * lanes, 1) } else { (1, GENERAL_COST) };
    let mut order = layout::entries(problem);
    let (points, block) = (order.len(), BLOCK * width);
    let size = chunk_size(problem, points, cost).next_multiple_of(block);
    if is_tuned {
        layout::group_neighbors(&mut order, problem.demand.columns(), &[size, block, width], control);
    }
    // Boxes prune little until the tree has split most axes.
    let screens = is_tuned && problem.k() > 1 && points >= block << dimension.min(6);
    let sorted = if metric.kind == Kind::Manhattan { problem.demand.columns() } else { &[] };
    let chunk = |order: &[Entry]| {
        let tiles = layout::tiles(problem, order, width);
        let groups = std::iter::once(tiles.get()).chain(tiles.get().chunks((dimension + 1) * block));
        Chunk {
            sides: groups.filter(|_| screens).flat_map(|tiles| layout::sides(tiles, dimension, width)).collect(),
            tiles,
            axes: sorted.iter().map(|column| Axis::new(problem, column, order, width)).collect(),
            ..Chunk::new(problem, lanes)
        }
    };
    if size < points { order.par_chunks(size).map(chunk).collect() } else { vec![chunk(&order)] }
}

impl fmt::Debug for Pass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pass")
            .field("metric", &self.problem.metric)
            .field("products", &self.travel.is_some())
            .field("chunks", &self.chunks.len())
            .finish_non_exhaustive()
    }
}

/// Returns the number of lanes in a register of the instruction set.
struct LaneCount;

impl WithSimd for LaneCount {
    type Output = usize;

    fn with_simd<S: Simd>(self, _simd: S) -> usize {
        S::F64_LANES
    }
}
