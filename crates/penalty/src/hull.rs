//! conv{vᵢ}, with the minimum-norm-point algorithm of Wolfe (1976) for the projection.

use std::sync::OnceLock;

use gauges::Real;
use gauges::geometry::vector::{Scratch, add_scaled, best, cast, difference, distance, dot, map, norm, real};
use gauges::geometry::{Basis, Constraints, facets, input};
use smallvec::{SmallVec, smallvec};

use crate::{ConvexSet, Error, brief};

/// A hull is a *sliver* if it is not flat, but thinner than this fraction of its extent.
const SLIVER: f64 = 1e-3;

/// The convex hull of some points, in any dimension. It may be flat, such as a segment in the plane.
#[derive(Clone, Debug)]
pub struct Hull<T = f64> {
    dimension: usize,
    vertices: Vec<T>,
    /// The facets, listed when an intersection first asks for them.
    constraints: OnceLock<Option<Constraints<T>>>,
}

/// The corners of a simplex, each with its barycentric weight in the current point.
type Simplex<T> = SmallVec<[(usize, T); 16]>;

impl<T: Real> Hull<T> {
    /// The hull of `vertices`, which may be in any order and include repeated and interior points.
    ///
    /// # Errors
    /// If there is no vertex, a number is not finite, or the vertices differ in dimension.
    pub fn new(vertices: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Self, Error> {
        let (vertices, dimension) = input::rows("the hull's list of vertices", "a vertex of the hull", vertices)?;
        Ok(Self { dimension, vertices, constraints: OnceLock::new() })
    }

    fn vertex(&self, index: usize) -> &[T] {
        &self.vertices[index * self.dimension..][..self.dimension]
    }

    /// The vertex that lies furthest from `base` in `direction`, and how far, times the length of `direction`.
    fn furthest(&self, base: &[T], direction: &[T]) -> (usize, T) {
        let along =
            |vertex: &[T]| vertex.iter().zip(base).zip(direction).fold(T::zero(), |s, ((&v, &b), &d)| s + (v - b) * d);
        best(self.vertices.chunks_exact(self.dimension).map(along).enumerate()).unwrap_or((0, T::zero()))
    }

    /// The facets, unless they are too many or the hull is a sliver. A sliver's facets meet at such small angles that a
    /// point within rounding of each may be far from the hull.
    fn list_facets(&self) -> Option<Constraints<T>> {
        let vertices: Vec<f64> = cast(&self.vertices);
        let each = || vertices.chunks_exact(self.dimension);
        let extent = each().map(|vertex| distance(vertex, &vertices[..self.dimension])).fold(0.0, f64::max);
        let rounding = 16.0 * f64::EPSILON * each().map(norm).fold(0.0, f64::max);
        let mut constraints = Constraints::new(self.dimension);
        for (normal, offset) in facets(&vertices, self.dimension)? {
            let width = each().map(|vertex| offset - dot(&normal, vertex)).fold(0.0, f64::max);
            if rounding < width && width < SLIVER * extent {
                return None;
            }
            constraints.add_halfspace(&cast(&normal), real(offset));
        }
        Some(constraints)
    }

    /// Moves the weights to the point of the simplex's affine hull nearest to `x`, dropping corners whose weight
    /// reaches zero.
    ///
    /// `edges` spans the edges from the first corner. Returns the step from that point to `x`, or `None` if the simplex
    /// is flat.
    fn settle(&self, simplex: &mut Simplex<T>, edges: &mut Basis<T>, x: &[T]) -> Option<Scratch<T>> {
        loop {
            let base = self.vertex(simplex.first()?.0);
            while let Some(&(corner, _)) = simplex.get(edges.rank() + 1) {
                edges.push(&difference(self.vertex(corner), base)).then_some(())?;
            }
            let mut normal = difference(x, base);
            let mut goal = edges.split(&mut normal);
            edges.solve(&mut goal);
            let first = goal.iter().fold(T::one(), |rest, &weight| rest - weight);
            goal.insert(0, first);
            let falling = simplex.iter().zip(&goal).enumerate().filter(|(_, (_, goal))| **goal < T::zero());
            let block = best(falling.map(|(position, (&(_, weight), &goal))| (position, weight / (goal - weight))));
            let t = block.map_or(T::one(), |(_, ratio)| -ratio);
            for ((_, weight), &goal) in simplex.iter_mut().zip(&goal) {
                *weight = ((T::one() - t) * *weight + t * goal).max(T::zero());
            }
            let Some((position, _)) = block else { return Some(normal) };
            simplex.remove(position);
            edges.truncate(position.saturating_sub(1));
        }
    }
}

impl<T: Real> ConvexSet<T> for Hull<T> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !input::fits(self.dimension, x, out) || x.iter().any(|x| !x.is_finite()) {
            return out.fill(T::nan());
        }
        let start = self.furthest(self.vertex(0), &difference(x, self.vertex(0))).0;
        let mut simplex: Simplex<T> = smallvec![(start, T::one())];
        let mut edges = Basis::new(self.dimension);
        for _ in 0..16 + 4 * self.vertices.len() {
            let Some(normal) = self.settle(&mut simplex, &mut edges, x) else { break };
            if norm(&normal) == T::zero() {
                return map(x, out, |x| x);
            }
            let base = self.vertex(simplex[0].0);
            let (next, gain) = self.furthest(base, &normal);
            if gain <= real::<T>(4) * T::epsilon() * norm(&normal) * norm(&difference(self.vertex(next), base)) {
                break;
            }
            simplex.push((next, T::zero()));
        }
        // Built from the vertices, the answer lies in the hull to its own precision however far away x is.
        let base = self.vertex(simplex.first().map_or(start, |corner| corner.0));
        out.fill(T::zero());
        simplex.iter().for_each(|&(corner, weight)| add_scaled(out, weight, &difference(self.vertex(corner), base)));
        add_scaled(out, T::one(), base);
    }

    fn describe(&self) -> String {
        match self.vertices.len() / self.dimension {
            ..=4 => format!(
                "the hull of {}",
                brief::matrix(&self.vertices.chunks_exact(self.dimension).collect::<Vec<_>>())
            ),
            count => format!("the hull of {} and {} more points", brief::vector(self.vertex(0)), count - 1),
        }
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        self.constraints.get_or_init(|| self.list_facets()).clone()
    }
}
