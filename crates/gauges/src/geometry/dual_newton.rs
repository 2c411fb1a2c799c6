//! Projection onto a box with equations and halfspaces, by Newton's method on the dual (Hager and Zhang, 2016).
//!
//! Only the equations and halfspaces, the *rows* of Au = b or Au ≤ b, have multipliers. The point is u = clamp(y) with
//! y = x − Aᵀλ. The dual function is concave and piecewise quadratic, with gradient Au − b, and its curvature comes
//! from the *free* coordinates, where y is within its bounds. A step can change any number of bounds, and takes about
//! k²n operations for k active rows.
//!
//! If the active rows are dependent on the free coordinates, the dual is linear along a ray, and the step follows it
//! until another coordinate is free. A ray without an end proves that there is no point, by Farkas's lemma. Once the
//! active rows hold, the most violated halfspace joins them; one leaves when its multiplier reaches zero.
//!
//! Each step updates y, and x is not used again. So the answer is feasible to its own precision, however far x is.

use num_traits::Float;

use super::constraints::Constraints;
use super::face::Face;
use super::line::Line;
use super::vector::{add_scaled, best, dot, largest, multiply, norm, real, roundoff};

/// The number of rounding errors by which constraints may miss each other and still touch.
pub(super) const CONFLICT: usize = 16;
/// The most Newton steps that a line search may cover. Further on, the direction's rounding errors would decide.
const LONGEST_STEP: usize = 64;

/// The bounds, equations and halfspaces of constraints that have bounds.
pub(super) struct Polyhedron<'a, T: Float> {
    bounds: &'a [(T, T)],
    /// The unit normal and the level of each row. The equations come first.
    rows: Vec<(&'a [T], T)>,
    equations: usize,
    most_active: usize,
    shift: T,
    /// The distance between boxes whose bounds cross.
    gap: T,
}

impl<'a, T: Float> Polyhedron<'a, T> {
    /// A projection gives up once more than `most_active` halfspaces are active.
    pub(super) fn new(constraints: &'a Constraints<T>, most_active: usize) -> Self {
        let bounds = &constraints.bounds;
        let gap = bounds.iter().filter(|(min, max)| min > max).fold(T::zero(), |gap, &(min, max)| gap.hypot(min - max));
        let equations = constraints.equations.iter().map(|(normal, level)| (&normal[..], *level));
        let rows = equations.chain(constraints.halfspaces()).collect();
        Self { bounds, rows, equations: constraints.equations.len(), most_active, shift: constraints.shift, gap }
    }

    /// The magnitude that rounding errors at `u` are relative to.
    pub(super) fn size(&self, u: &[T]) -> T {
        norm(u) + self.shift + T::min_positive_value() / T::epsilon()
    }

    /// Writes the nearest point to `x`. Returns whether the constraints are consistent, or `None` if it gave up.
    pub(super) fn project(&self, x: &[T], out: &mut [T]) -> Option<bool> {
        let mut dual = Dual::new(self, x, out);
        for _ in 0..256 + 64 * self.rows.len() {
            if !dual.size.is_finite() || dual.y.iter().any(|y| !y.is_finite()) {
                dual.u.fill(T::nan());
                return Some(false);
            }
            if !dual.improve() && !dual.activate() {
                return Some(dual.consistent && self.gap <= dual.allowed() * dual.size);
            }
            if dual.members.len() - self.equations > self.most_active {
                break;
            }
        }
        None
    }
}

/// An active row.
struct Member<'a, T> {
    index: usize,
    normal: &'a [T],
    multiplier: T,
    residual: T,
}

/// The state of one projection.
struct Dual<'a, T: Float> {
    polyhedron: &'a Polyhedron<'a, T>,
    members: Vec<Member<'a, T>>,
    y: Vec<T>,
    u: &'a mut [T],
    size: T,
    /// The residual that counts as zero, relative to the size.
    slack: T,
    consistent: bool,
    /// The change of Aᵀλ per unit of the current step.
    w: Vec<T>,
    line: Line<T>,
}

impl<'a, T: Float> Dual<'a, T> {
    fn new(polyhedron: &'a Polyhedron<'a, T>, x: &[T], u: &'a mut [T]) -> Self {
        let member = |index: usize| Member {
            index,
            normal: polyhedron.rows[index].0,
            multiplier: T::zero(),
            residual: T::zero(),
        };
        let mut dual = Self {
            polyhedron,
            members: (0..polyhedron.equations).map(member).collect(),
            y: x.to_vec(),
            u,
            size: T::zero(),
            slack: real::<T>(2) * T::epsilon(),
            consistent: true,
            w: x.to_vec(),
            line: Line::new(x.len()),
        };
        dual.evaluate();
        dual
    }

    /// The largest conflict that rounding explains, relative to the size.
    fn allowed(&self) -> T {
        real::<T>(CONFLICT) * roundoff(self.y.len())
    }

    /// Brings the point and the residuals up to date with y.
    fn evaluate(&mut self) {
        for ((u, &y), &(min, max)) in self.u.iter_mut().zip(&self.y).zip(self.polyhedron.bounds) {
            *u = y.max(min).min(max);
        }
        self.size = self.polyhedron.size(self.u);
        for member in &mut self.members {
            member.residual = dot(member.normal, self.u) - self.polyhedron.rows[member.index].1;
        }
    }

    /// Activates the most violated halfspace, if there is one.
    fn activate(&mut self) -> bool {
        let rows = self.polyhedron.rows.iter().enumerate();
        let inactive = rows.filter(|(index, _)| self.members.iter().all(|member| member.index != *index));
        let worst = best(inactive.map(|(index, &(normal, level))| ((index, normal), dot(normal, self.u) - level)));
        let worst = worst.filter(|&(_, residual)| residual > self.slack * self.size);
        self.members.extend(worst.map(|((index, normal), residual)| Member {
            index,
            normal,
            multiplier: T::zero(),
            residual,
        }));
        worst.is_some()
    }

    /// Takes a step, unless the active rows hold.
    fn improve(&mut self) -> bool {
        let tolerance = self.slack * self.size;
        if self.members.iter().all(|member| member.residual.abs() <= tolerance) {
            return false;
        }
        let face = Face::new(&self.y, self.polyhedron.bounds, self.members.iter().map(|member| member.normal));
        let ascents = (0..self.members.len()).filter(|position| !face.pivots.contains(position)).map(|position| {
            let mut ray = face.ray(position);
            let slope = self.slope(&ray);
            multiply(&mut ray, slope.signum());
            (ray, slope.abs())
        });
        // Chasing residuals of the size of rounding could release a halfspace as soon as it has joined.
        let significant = |residual: T| if residual.abs() > tolerance { residual } else { T::zero() };
        let mut residuals: Vec<T> = face.pivots.iter().map(|&at| significant(self.members[at].residual)).collect();
        let most = largest(&residuals);
        face.basis.solve_transposed(&mut residuals);
        // A ray's slope carries the rounding errors of the point where the pivots hold, which may be far larger than u.
        let ahead = norm(&residuals);
        if let Some((ray, _)) = best(ascents).filter(|&(_, slope)| slope > self.slack * (self.size + ahead)) {
            self.follow(&face, &ray, ahead);
            return true;
        }
        if most > T::zero() {
            self.newton_step(&face, residuals);
        }
        // Steps can only pass a rounding error or a tolerated conflict from row to row, so each one widens the slack.
        if T::zero() < most && most <= self.allowed().max(real::<T>(2 * self.members.len()) * self.slack) * self.size {
            self.slack = self.slack * real(1.5);
        }
        most > T::zero()
    }

    /// The dual's slope in a direction of the multipliers.
    fn slope(&self, direction: &[T]) -> T {
        self.members.iter().zip(direction).fold(T::zero(), |sum, (member, &rate)| sum + rate * member.residual)
    }

    /// Moves along a ray of l1 norm 1, to the last breakpoint before the dual stops rising.
    fn follow(&mut self, face: &Face<T>, ray: &[T], ahead: T) {
        let noise = real::<T>(32) * T::epsilon() * largest(ray);
        self.combine(ray);
        for (j, w) in self.w.iter_mut().enumerate() {
            let used = self.members.iter().zip(ray).filter(|(_, rate)| **rate != T::zero());
            if w.abs() <= noise * used.fold(T::zero(), |sum, (member, _)| sum + member.normal[j].abs()) {
                *w = T::zero();
            }
        }
        face.free.iter().for_each(|&j| self.w[j] = T::zero());
        self.line.aim(&self.y, &self.w, self.polyhedron.bounds);
        let block = self.block(ray);
        let limit = block.map_or(T::infinity(), |(_, limit)| limit);
        let (length, next) = self.line.bracket(self.slope(ray) - self.slack * self.size, limit);
        let is_endless = block.is_none() && next.is_none() && !self.line.moves_after(length);
        self.advance(ray, length, block);
        if is_endless {
            let conflict = self.slope(ray) / (self.size + ahead);
            self.consistent &= conflict <= self.allowed();
            self.slack = self.slack.max(conflict + if self.consistent { T::epsilon() } else { conflict });
        }
    }

    /// Moves towards the point where the pivots would hold if the same coordinates stayed free. The `offset` from there
    /// is in the coordinates of the face's basis.
    fn newton_step(&mut self, face: &Face<T>, mut offset: Vec<T>) {
        // In units of the distance that the point moves, the slope at the start equals the length of the full step.
        let full = norm(&offset);
        offset.iter_mut().for_each(|x| *x = *x / full);
        let mut motion = vec![T::zero(); face.free.len()];
        face.basis.add_to(&mut motion, &offset);
        face.basis.solve(&mut offset);
        let direction = face.scatter(&offset);
        self.combine(&direction);
        // From the orthonormal basis, the motion has no cancellation where rows are almost dependent.
        face.free.iter().zip(motion).for_each(|(&j, motion)| self.w[j] = motion);
        self.line.aim(&self.y, &self.w, self.polyhedron.bounds);
        let block = self.block(&direction);
        let limit = block.map_or(T::infinity(), |(_, limit)| limit).min(full * real(LONGEST_STEP));
        let length = self.line.root(full, limit);
        self.advance(&direction, length, block);
    }

    /// Sets w to Aᵀ·`direction`.
    fn combine(&mut self, direction: &[T]) {
        self.w.fill(T::zero());
        self.members.iter().zip(direction).for_each(|(member, &rate)| add_scaled(&mut self.w, rate, member.normal));
    }

    /// The first halfspace whose multiplier reaches zero in this direction, and after what length.
    fn block(&self, direction: &[T]) -> Option<(usize, T)> {
        let halfspaces = self.members.iter().zip(direction).enumerate().skip(self.polyhedron.equations);
        let falling = halfspaces.filter(|(_, (_, rate))| **rate < T::zero());
        best(falling.map(|(position, (member, &rate))| (position, member.multiplier / rate)))
            .map(|(position, ratio)| (position, -ratio))
    }

    fn advance(&mut self, direction: &[T], length: T, block: Option<(usize, T)>) {
        for (member, &rate) in self.members.iter_mut().zip(direction).skip(self.polyhedron.equations) {
            member.multiplier = (member.multiplier + length * rate).max(T::zero());
        }
        if let Some((position, _)) = block.filter(|&(_, limit)| length >= limit) {
            self.members.remove(position);
        }
        self.line.advance(&mut self.y, length, &self.w);
        self.evaluate();
    }
}
