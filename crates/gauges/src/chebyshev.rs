//! ρ(v) = max |vⱼ|.

use num_traits::Float;

use crate::geometry::project_l1_ball;
use crate::geometry::vector::{largest, real, sign};
use crate::{Form, Gauge};

/// The maximum norm ‖v‖∞, in any dimension. Its polar set is the unit ball of ‖·‖₁.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chebyshev;

impl<T: Float> Gauge<T> for Chebyshev {
    fn value(&self, v: &[T]) -> T {
        largest(v)
    }

    fn subgradient(&self, v: &[T], out: &mut [T]) {
        let most = largest(v);
        out.fill(T::zero());
        if let Some((out, &x)) = out.iter_mut().zip(v).find(|(_, x)| x.abs() == most) {
            *out = sign(x);
        }
    }

    fn project_polar(&self, y: &[T], out: &mut [T]) {
        project_l1_ball(|_| T::one(), T::one(), y.iter().copied(), out);
    }

    fn radius(&self, dimension: usize) -> T {
        real::<T>(dimension).sqrt()
    }

    fn polar_radius(&self, _dimension: usize) -> T {
        T::one()
    }

    fn form(&self) -> Form<'_, T> {
        Form::Chebyshev
    }
}
