//! An intersection of halfspaces, balls, bounds, equations and at most one l1 ball.

use num_traits::Float;

use super::vector::{SMALL, distance, dot, norm};

/// Halfspaces {u : ⟨a, u⟩ ≤ b} and balls in a space of positive dimension.
///
/// In a small dimension, bounds and equations become halfspaces at once. In a large one they are kept apart, since
/// n bounds as halfspaces take n² numbers.
#[derive(Clone, Debug)]
pub struct Constraints<T> {
    dimension: usize,
    /// For each constraint, its unit normal or its centre.
    vectors: Vec<T>,
    limits: Vec<Limit<T>>,
    /// The least and the greatest value of each coordinate, or nothing.
    pub(super) bounds: Vec<(T, T)>,
    /// The unit normal and the level of each equation.
    pub(super) equations: Vec<(Vec<T>, T)>,
    /// The centre and the radius of an l1 ball.
    pub(super) l1_ball: Option<(Vec<T>, T)>,
    /// How far the origin has been moved. The constraints carry the rounding errors of numbers of this size.
    pub(super) shift: T,
}

/// The condition on a point u, given the constraint's vector.
#[derive(Clone, Copy, Debug)]
pub(super) enum Limit<T> {
    /// ⟨vector, u⟩ is at most this.
    Offset(T),
    /// ‖u − vector‖ is at most this.
    Radius(T),
}

impl<T: Float> Constraints<T> {
    /// The whole space.
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            vectors: Vec::new(),
            limits: Vec::new(),
            bounds: Vec::new(),
            equations: Vec::new(),
            l1_ball: None,
            shift: T::zero(),
        }
    }

    /// The points with ‖u − center‖₁ ≤ radius.
    pub fn from_l1_ball(center: &[T], radius: T) -> Self {
        Self { l1_ball: Some((center.to_vec(), radius)), ..Self::new(center.len()) }
    }

    /// Requires ⟨normal, u⟩ ≤ offset. A zero normal or an infinite offset requires nothing.
    pub fn add_halfspace(&mut self, normal: &[T], offset: T) {
        let length = norm(normal);
        if (offset / length).is_finite() {
            self.vectors.extend(normal.iter().map(|&x| x / length));
            self.limits.push(Limit::Offset(offset / length));
        }
    }

    /// Requires low ≤ ⟨normal, u⟩ ≤ high.
    fn add_slab(&mut self, normal: &[T], low: T, high: T) {
        self.add_halfspace(normal, high);
        self.add_halfspace(&normal.iter().map(|&x| -x).collect::<Vec<_>>(), -low);
    }

    /// Requires ⟨normal, u⟩ = level, for a normal that is not zero.
    pub fn add_equation(&mut self, normal: &[T], level: T) {
        if self.dimension <= SMALL {
            return self.add_slab(normal, level, level);
        }
        let length = norm(normal);
        self.equations.push((normal.iter().map(|&x| x / length).collect(), level / length));
    }

    /// Requires each coordinate to lie between its pair of bounds, which may be infinite.
    pub fn add_bounds(&mut self, bounds: impl Iterator<Item = (T, T)>) {
        if self.dimension <= SMALL {
            self.list_bounds(bounds);
        } else if self.bounds.is_empty() {
            self.bounds.extend(bounds);
        } else {
            self.bounds.iter_mut().zip(bounds).for_each(|(own, (min, max))| *own = (own.0.max(min), own.1.min(max)));
        }
    }

    fn list_bounds(&mut self, bounds: impl Iterator<Item = (T, T)>) {
        for (axis, (min, max)) in bounds.enumerate() {
            let mut normal = vec![T::zero(); self.dimension];
            normal[axis] = T::one();
            self.add_slab(&normal, min, max);
        }
    }

    /// Requires ‖u − center‖ ≤ radius.
    pub fn add_ball(&mut self, center: &[T], radius: T) {
        self.vectors.extend_from_slice(center);
        self.limits.push(Limit::Radius(radius));
    }

    /// Adds all constraints of `other` and returns true, unless both have an l1 ball.
    #[must_use]
    pub fn add_all(&mut self, other: &Self) -> bool {
        if self.l1_ball.is_some() && other.l1_ball.is_some() {
            return false;
        }
        self.vectors.extend_from_slice(&other.vectors);
        self.limits.extend_from_slice(&other.limits);
        self.add_bounds(other.bounds.iter().copied());
        self.equations.extend_from_slice(&other.equations);
        self.l1_ball = self.l1_ball.take().or_else(|| other.l1_ball.clone());
        true
    }

    /// The same constraints, with the bounds and the equations as halfspaces.
    pub(super) fn listed(&self) -> Self {
        let mut listed = Self { bounds: Vec::new(), equations: Vec::new(), ..self.clone() };
        listed.list_bounds(self.bounds.iter().copied());
        self.equations.iter().for_each(|(normal, level)| listed.add_slab(normal, *level, *level));
        listed
    }

    /// The unit normal and the offset of each halfspace.
    pub(super) fn halfspaces(&self) -> impl Iterator<Item = (&[T], T)> {
        (0..self.count()).filter_map(|index| match self.get(index) {
            (normal, Limit::Offset(offset)) => Some((normal, offset)),
            (_, Limit::Radius(_)) => None,
        })
    }

    /// The centre and the radius of each Euclidean ball.
    pub(super) fn balls(&self) -> impl Iterator<Item = (&[T], T)> {
        (0..self.count()).filter_map(|index| match self.get(index) {
            (center, Limit::Radius(radius)) => Some((center, radius)),
            (_, Limit::Offset(_)) => None,
        })
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of halfspaces and Euclidean balls.
    pub(super) fn count(&self) -> usize {
        self.limits.len()
    }

    pub(super) fn get(&self, index: usize) -> (&[T], Limit<T>) {
        (&self.vectors[index * self.dimension..][..self.dimension], self.limits[index])
    }

    /// The signed distance from `u` to the boundary of each constraint, positive outside.
    pub(super) fn excesses(&self, u: &[T]) -> impl Iterator<Item = T> {
        self.vectors.chunks_exact(self.dimension).zip(&self.limits).map(move |(vector, limit)| match *limit {
            Limit::Offset(offset) => dot(vector, u) - offset,
            Limit::Radius(radius) => distance(vector, u) - radius,
        })
    }
}
