//! {x : Ax = b}.

use gauges::Real;
use gauges::geometry::vector::{SMALL, best, dot, map, norm, real, roundoff};
use gauges::geometry::{Basis, Constraints, input};

use crate::{ConvexSet, Error, brief};

/// The solutions of linear equations: a point, a line, a plane and so on.
#[derive(Clone, Debug)]
pub struct Affine<T = f64> {
    matrix: Vec<Vec<T>>,
    rhs: Vec<T>,
    /// A basis of the rows.
    basis: Box<Basis<T>>,
    /// The coordinates along that basis which all solutions share.
    foot: Vec<T>,
}

impl<T: Real> Affine<T> {
    /// The points x with `matrix` · x = `rhs`, from the rows of the matrix. Equations may be redundant.
    ///
    /// # Errors
    /// If a number is not finite, the sizes disagree, or the equations have no solution.
    pub fn new(matrix: impl IntoIterator<Item: AsRef<[T]>>, rhs: impl AsRef<[T]>) -> Result<Self, Error> {
        let (entries, dimension) = input::rows("the affine set's matrix", "a row of the affine set's matrix", matrix)?;
        let matrix: Vec<Vec<T>> = entries.chunks_exact(dimension).map(<[T]>::to_vec).collect();
        matrix.iter().try_for_each(|row| input::not_tiny("a row of the affine set's matrix", row))?;
        let rhs = input::vector("the affine set's rhs", rhs.as_ref())?;
        input::length("the affine set's rhs", rhs.len(), matrix.len())?;

        // Pivoting on the most independent row keeps a redundant row from being mistaken for a new one.
        let (mut basis, mut foot) = (Box::new(Basis::new(dimension)), Vec::new());
        while let Some((row, _)) = best(matrix.iter().map(|row| basis.height(row) / norm(row)).enumerate())
            && basis.push(&matrix[row])
        {
            foot.push(rhs[row]);
        }
        basis.solve_transposed(&mut foot);
        let mut solution = vec![T::zero(); dimension];
        basis.add_to(&mut solution, &foot);
        let rounding = real::<T>(256) * roundoff(dimension) * norm(&solution) + T::min_positive_value();
        let holds = |(row, &rhs): (&Vec<T>, &T)| (dot(row, &solution) - rhs).abs() <= rounding * norm(row);
        match matrix.iter().zip(&rhs).position(|equation| !holds(equation)) {
            Some(row) => Err(Error::Inconsistent(row)),
            None => Ok(Self { matrix, rhs, basis, foot }),
        }
    }
}

impl<T: Real> ConvexSet<T> for Affine<T> {
    fn dimension(&self) -> usize {
        self.matrix[0].len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !input::fits(self.dimension(), x, out) {
            return;
        }
        map(x, out, |x| x);
        self.basis.split(out);
        self.basis.add_to(out, &self.foot);
    }

    fn describe(&self) -> String {
        format!("the affine set {} · x = {}", brief::matrix(&self.matrix), brief::vector(&self.rhs))
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        let mut constraints = Constraints::new(self.dimension());
        // The basis of almost dependent rows is inaccurate, and could miss a set that the rows themselves meet.
        if self.dimension() <= 2 || self.dimension() <= SMALL && self.basis.least_sine() > real(0.25) {
            self.foot
                .iter()
                .enumerate()
                .for_each(|(i, &level)| constraints.add_equation(self.basis.direction(i), level));
        } else {
            let rows = self.matrix.iter().zip(&self.rhs).filter(|(row, _)| norm(row) > T::zero());
            rows.for_each(|(row, &level)| constraints.add_equation(row, level));
        }
        Some(constraints)
    }
}
