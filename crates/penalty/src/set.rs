//! The traits that constraint sets implement.

use std::fmt::Debug;
use std::sync::Arc;

use gauges::geometry::Constraints;
use gauges::geometry::vector::{Scratch, distance};
use num_traits::Float;

use crate::brief;

/// A nonempty closed convex set Ω, known by its projection.
///
/// All slices of one call have the set's [`dimension`](Self::dimension) as their length. The sets of this crate never
/// panic: a slice of another length gives NaN.
#[diagnostic::on_unimplemented(note = "give a set that is not convex to `inside_nonconvex`")]
pub trait ConvexSet<T: Float = f64>: Debug + Send + Sync {
    /// The dimension of the space that holds the set.
    fn dimension(&self) -> usize;

    /// Writes the point of the set that is nearest to `x`.
    fn project(&self, x: &[T], out: &mut [T]);

    /// A few words that name the set in a message.
    fn describe(&self) -> String {
        brief::debug(self)
    }

    /// The Euclidean distance from `x` to the set.
    fn distance(&self, x: &[T]) -> T {
        measure(self.dimension(), x, |nearest| self.project(x, nearest))
    }

    /// The set as halfspaces, balls, bounds and equations, which lets an intersection project onto it directly.
    #[doc(hidden)]
    fn constraints(&self) -> Option<Constraints<T>> {
        None
    }
}

/// A nonempty closed set Ω that need not be convex, known by its projection.
///
/// [`Penalized`](crate::Penalized) and [`Projected`](crate::Projected) take such a set through `inside_nonconvex`,
/// with weaker guarantees, which each of them states. An [`Intersection`](crate::Intersection) does not.
///
/// A point may have several nearest points, and the projection jumps there. The distance is still continuous.
/// Slices are as for [`ConvexSet`].
///
/// ```
/// use penalty::{NonconvexSet, Projected};
///
/// #[derive(Debug)]
/// struct Integers(usize);
///
/// impl NonconvexSet for Integers {
///     fn dimension(&self) -> usize {
///         self.0
///     }
///
///     fn project(&self, x: &[f64], out: &mut [f64]) {
///         out.iter_mut().zip(x).for_each(|(out, x)| *out = x.round());
///     }
/// }
///
/// assert_eq!(Integers(2).distance(&[0.75, 3.0]), 0.25);
/// let s = |x: &[f64], slope: &mut [f64]| {
///     slope.copy_from_slice(x);
///     (x[0] * x[0] + x[1] * x[1]) / 2.0
/// };
/// let problem = Projected::new(2, s, 1.5)?.inside_nonconvex(0, Integers(2))?;
/// # Ok::<(), penalty::Error>(())
/// ```
pub trait NonconvexSet<T: Float = f64>: Debug + Send + Sync {
    /// The dimension of the space that holds the set.
    fn dimension(&self) -> usize;

    /// Writes a point of the set that is nearest to `x`. It must be nearest in the whole set, not only locally, and
    /// among several the same `x` must always get the same one.
    fn project(&self, x: &[T], out: &mut [T]);

    /// A few words that name the set in a message.
    fn describe(&self) -> String {
        brief::debug(self)
    }

    /// The Euclidean distance from `x` to the set.
    fn distance(&self, x: &[T]) -> T {
        measure(self.dimension(), x, |nearest| self.project(x, nearest))
    }
}

/// Whether `x` is finite, and both slices have this dimension. If not, fills the output with NaN.
pub(crate) fn is_usable<T: Float>(dimension: usize, x: &[T], out: &mut [T]) -> bool {
    let is_usable = x.len() == dimension && out.len() == dimension && x.iter().all(|x| x.is_finite());
    if !is_usable {
        out.fill(T::nan());
    }
    is_usable
}

/// The distance from `x` to the point that `project` writes.
fn measure<T: Float>(dimension: usize, x: &[T], project: impl FnOnce(&mut [T])) -> T {
    if x.len() != dimension {
        return T::nan();
    }
    let mut nearest = Scratch::from_slice(x);
    project(&mut nearest);
    distance(x, &nearest)
}

macro_rules! forward {
    ($set:ident, $more:tt, $($pointer:ty),*) => {$(forward!(@one $set, $more, $pointer);)*};
    (@one $set:ident, {$($more:tt)*}, $pointer:ty) => {
        impl<T: Float, S: $set<T> + ?Sized> $set<T> for $pointer {
            fn dimension(&self) -> usize {
                (**self).dimension()
            }

            fn project(&self, x: &[T], out: &mut [T]) {
                (**self).project(x, out);
            }

            fn describe(&self) -> String {
                (**self).describe()
            }

            fn distance(&self, x: &[T]) -> T {
                (**self).distance(x)
            }

            $($more)*
        }
    };
}

forward!(
    ConvexSet,
    {
        fn constraints(&self) -> Option<Constraints<T>> {
            (**self).constraints()
        }
    },
    &S,
    Box<S>,
    Arc<S>
);
forward!(NonconvexSet, {}, &S, Box<S>, Arc<S>);
