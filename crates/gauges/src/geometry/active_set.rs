//! Projection onto an intersection of halfspaces and balls, by a dual active-set method.
//!
//! This is the method of Goldfarb and Idnani (1983), extended here to balls. The point u and the multipliers λ ≥ 0
//! always satisfy
//!
//! x − u = Σ λᵢaᵢ + Σ λⱼ(u − cⱼ),
//!
//! over the active halfspaces and balls. Each round activates the most violated constraint and moves λ straight towards
//! its optimum for the active set, releasing any constraint whose multiplier reaches zero on the way. That optimum has
//! a closed form, because spheres meet in hyperplanes: the intersection of all active boundaries is one sphere, the
//! *pivot*, cut by an affine subspace, the *flat*. The dual objective rises in each round, so the method is finite,
//! however small the angles are.
//!
//! The argument x is never used after the start. Rounding therefore acts as a small change of x, and the answer is
//! feasible to its own precision even where x is far larger.

use num_traits::Float;
use smallvec::SmallVec;

use super::Basis;
use super::constraints::{Constraints, Limit};
use super::vector::{
    SMALL, Scratch, add_scaled, best, difference, distance, dot, largest, map, multiply, norm, real, roundoff,
};

pub(super) struct ActiveSet<'a, T> {
    constraints: &'a Constraints<T>,
    /// How far every boundary is moved outwards.
    slack: T,
    /// The active constraints. If any is a ball, the smallest ball is the pivot and comes first.
    members: SmallVec<[Member<T>; 16]>,
    /// The normals of the flat that have been factorised so far, one for each member except the pivot.
    basis: Basis<T>,
}

#[derive(Clone, Copy)]
struct Member<T> {
    index: usize,
    /// The radius with the slack, for a ball.
    radius: Option<T>,
    multiplier: T,
    /// The change of the multiplier per unit of the current move.
    rate: T,
}

/// Where a move of the multipliers takes the point.
enum Move<T> {
    /// To the goal after one unit. Holds the value of 1 + Σλⱼ there.
    Segment(T),
    /// Asymptotically to the goal: the active boundaries have no common point, or only that one.
    Ray,
    /// Nowhere: the normals are dependent.
    Exchange,
}

impl<'a, T: Float> ActiveSet<'a, T> {
    #[inline]
    pub(super) fn new(constraints: &'a Constraints<T>, slack: T) -> Self {
        Self { constraints, slack, members: SmallVec::new(), basis: Basis::new(constraints.dimension()) }
    }

    /// Moves `u` to its projection. If the constraints conflict, returns the size of a rounding error at that place.
    pub(super) fn solve(&mut self, u: &mut [T]) -> Result<(), T> {
        let mut goal = Scratch::from_slice(u);
        for _ in 0..32 + 8 * (self.constraints.count() + u.len()) {
            let Some(index) = self.most_violated(u) else {
                self.snap_to_contact(u);
                return Ok(());
            };
            self.activate(index);
            while !self.advance(index, u, &mut goal).ok_or_else(|| self.rounding(u))? {}
        }
        Err(self.rounding(u))
    }

    fn rounding(&self, u: &[T]) -> T {
        let radius = self.members.iter().filter_map(|member| member.radius).fold(T::zero(), T::max);
        roundoff::<T>(u.len()) * (norm(u) + radius + self.constraints.shift) + T::min_positive_value()
    }

    #[inline(always)]
    fn most_violated(&self, u: &[T]) -> Option<usize> {
        let (mut worst, mut found) = (real::<T>(2) * (self.rounding(u) + self.slack), None);
        for (index, excess) in self.constraints.excesses(u).enumerate() {
            if excess > worst && self.members.iter().all(|member| member.index != index) {
                (worst, found) = (excess, Some(index));
            }
        }
        found
    }

    /// The centre and the radius of the pivot.
    fn pivot(&self) -> Option<(&'a [T], T)> {
        let first = self.members.first()?;
        Some((self.constraints.get(first.index).0, first.radius?))
    }

    /// The members that define the flat.
    fn rows(&self) -> &[Member<T>] {
        &self.members[usize::from(self.pivot().is_some())..]
    }

    fn activate(&mut self, index: usize) {
        let radius = match self.constraints.get(index).1 {
            Limit::Radius(radius) => Some(radius + self.slack),
            Limit::Offset(_) => None,
        };
        self.members.push(Member { index, radius, multiplier: T::zero(), rate: T::zero() });
        self.choose_pivot();
    }

    fn release(&mut self, position: usize) {
        let kept = position.saturating_sub(usize::from(self.pivot().is_some()));
        // Rotations cost less than factorising the later normals again, unless the dimension is small.
        if self.constraints.dimension() > SMALL && self.members[position].radius.is_none() && kept < self.basis.rank() {
            self.basis.remove(kept);
        } else {
            self.basis.truncate(kept);
        }
        self.members.remove(position);
        self.choose_pivot();
    }

    fn choose_pivot(&mut self) {
        let balls = self.members.iter().enumerate().filter_map(|(position, member)| Some((position, -member.radius?)));
        if let Some((position @ 1.., _)) = best(balls) {
            self.members.swap(0, position);
            self.basis.truncate(0);
        }
    }

    /// The normal of the hyperplane in which a member's boundary meets the pivot's.
    fn normal(&self, member: Member<T>) -> Scratch<T> {
        let vector = self.constraints.get(member.index).0;
        match (member.radius, self.pivot()) {
            (Some(_), Some((center, _))) => difference(center, vector),
            _ => Scratch::from_slice(vector),
        }
    }

    /// The offset of that hyperplane, with the pivot's centre as the origin.
    fn offset(&self, member: Member<T>) -> T {
        let (center, pivot_radius) = self.pivot().unwrap_or((&[], T::zero()));
        match self.constraints.get(member.index) {
            (normal, Limit::Offset(offset)) => offset - dot(normal, center) + self.slack,
            (other, Limit::Radius(radius)) => {
                let radius = radius + self.slack;
                ((radius - pivot_radius) * (radius + pivot_radius) - distance(center, other).powi(2)) * real(0.5)
            }
        }
    }

    /// The point of the flat that is nearest to the pivot's centre, in the coordinates of the basis.
    #[inline(always)]
    fn foot(&self) -> Scratch<T> {
        let mut foot: Scratch<T> = self.rows().iter().map(|&member| self.offset(member)).collect();
        self.basis.solve_transposed(&mut foot);
        foot
    }

    /// Makes one move. Returns whether it reached the optimal multipliers, or `None` if the members conflict.
    fn advance(&mut self, newest: usize, u: &mut [T], goal: &mut [T]) -> Option<bool> {
        let balls = self.members.iter().filter(|member| member.radius.is_some());
        let weight = balls.fold(T::one(), |sum, member| sum + member.multiplier);
        let kind = if self.factorise(newest) { self.find_goal(weight, u, goal) } else { Move::Exchange };
        let falling = self.members.iter().enumerate().filter(|(_, member)| member.rate < T::zero());
        let block = best(falling.map(|(position, member)| (position, member.multiplier / member.rate)));
        let (block, length) = match (block, &kind) {
            (Some((position, ratio)), Move::Segment(_)) if -ratio < T::one() => (Some(position), -ratio),
            (_, Move::Segment(_)) => (None, T::one()),
            (Some((position, ratio)), _) => (Some(position), -ratio),
            (None, _) => return None,
        };
        for member in &mut self.members {
            member.multiplier = (member.multiplier + length * member.rate).max(T::zero());
        }
        // The point times 1 + Σλⱼ is linear in the multipliers.
        let (old, new) = match kind {
            Move::Segment(end) => ((T::one() - length) * weight, length * end),
            Move::Ray => (weight, length),
            Move::Exchange => (T::one(), T::zero()),
        };
        let Some(position) = block else {
            map(goal, u, |x| x);
            return Some(true);
        };
        multiply(u, old / (old + new));
        add_scaled(u, new / (old + new), goal);
        self.release(position);
        Some(false)
    }

    /// Brings the basis up to date. If the normals are dependent, sets rates that cancel and returns false.
    fn factorise(&mut self, newest: usize) -> bool {
        // In the plane a dependence has at most three terms, and rounding errors have no room to build up.
        let is_planar = self.constraints.dimension() <= 2;
        while let Some(&member) = self.rows().get(self.basis.rank()) {
            let mut normal = self.normal(member);
            let is_new = if is_planar { self.basis.push(&normal) } else { self.basis.push_if_distinct(&normal) };
            if is_new {
                continue;
            }
            let mut rates = self.basis.split(&mut normal);
            self.basis.solve(&mut rates);
            if !is_planar {
                self.drop_noise(&mut rates, member);
            }
            rates.push(-T::one());
            self.set_rates(&rates, T::zero());
            if self.members.iter().any(|member| member.index == newest && member.rate < T::zero()) {
                self.members.iter_mut().for_each(|member| member.rate = -member.rate);
            }
            return false;
        }
        true
    }

    /// Zeroes the rates that take part in the dependence of `member` only by a rounding error. Releasing their rows
    /// would seem to resolve a conflict, at a point so far away that the conflict is lost in rounding.
    fn drop_noise(&self, rates: &mut [T], member: Member<T>) {
        let length = |member: Member<T>| member.radius.map_or(T::one(), |_| norm(&self.normal(member)));
        let parts: Scratch<T> = rates.iter().zip(self.rows()).map(|(&rate, &row)| rate.abs() * length(row)).collect();
        let noise = real::<T>(32) * roundoff(self.constraints.dimension()) * largest(&parts).max(length(member));
        rates.iter_mut().zip(parts).filter(|(_, part)| *part <= noise).for_each(|(rate, _)| *rate = T::zero());
    }

    /// Sets the rates towards the optimal multipliers of the active set, and writes the corresponding point.
    fn find_goal(&mut self, weight: T, u: &[T], goal: &mut [T]) -> Move<T> {
        let pivot = self.pivot();
        let center = pivot.map_or(&[][..], |(center, _)| center);
        let foot = self.foot();
        map(u, goal, |x| x);
        add_scaled(goal, -T::one(), center);
        let mut rates = self.basis.split(goal);
        // The radius of the sphere within the flat, and the distance of u from that sphere's centre.
        let (chord, apart) = match pivot {
            Some((_, radius)) => (half_chord(radius, norm(&foot)), norm(goal)),
            None => (T::one(), T::one()),
        };
        let (start, end, kind) = if chord > T::zero() {
            let end = weight * apart / chord;
            (weight, end, Move::Segment(end))
        } else {
            (T::zero(), T::one(), Move::Ray)
        };
        multiply(&mut rates, start);
        add_scaled(&mut rates, -end, &foot);
        self.basis.solve(&mut rates);
        self.set_rates(&rates, end - start);
        multiply(goal, if apart > T::zero() { chord / apart } else { T::zero() });
        self.basis.add_to(goal, &foot);
        add_scaled(goal, T::one(), center);
        kind
    }

    /// Sets the rates of the rows, and the pivot's so that those of all balls add up to `total`.
    fn set_rates(&mut self, rates: &[T], mut total: T) {
        let first = usize::from(self.pivot().is_some());
        for (row, member) in self.members[first..].iter_mut().enumerate() {
            member.rate = rates.get(row).copied().unwrap_or_else(T::zero);
            if member.radius.is_some() {
                total = total - member.rate;
            }
        }
        self.members[..first].iter_mut().for_each(|pivot| pivot.rate = total);
    }

    /// Where the flat is tangent to the pivot, a rounding error ε opens a disc of radius √ε. Moves `u` to the disc's
    /// centre, if that is feasible.
    fn snap_to_contact(&self, u: &mut [T]) {
        let Some((center, radius)) = self.pivot() else { return };
        let foot = self.foot();
        let tolerance = real::<T>(2) * self.rounding(u) + real::<T>(4) * self.slack;
        if radius - norm(&foot) <= tolerance {
            let mut contact = Scratch::from_slice(center);
            self.basis.add_to(&mut contact, &foot);
            if self.most_violated(&contact).is_none() {
                map(&contact, u, |x| x);
            }
        }
    }
}

/// √(radius² − height²), or zero.
fn half_chord<T: Float>(radius: T, height: T) -> T {
    if height == T::zero() { radius } else { (radius - height).max(T::zero()).sqrt() * (radius + height).sqrt() }
}
