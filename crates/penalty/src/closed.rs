//! A set of either kind, as the argument of `inside` and as it is stored.

use std::fmt::{self, Debug};
use std::ops::Range;
use std::sync::Arc;

use gauges::Real;

use crate::{ConvexSet, Error, NonconvexSet};

/// Any [`ConvexSet`] or [`NonconvexSet`]. Implement one of those, and this follows.
///
/// The compiler infers `Kind`, which only keeps the two cases apart. To pass on a set of either kind, write
/// `fn f<Kind>(set: impl ClosedSet<f64, Kind>)`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither a `ConvexSet<{T}>` nor a `NonconvexSet<{T}>`")]
pub trait ClosedSet<T: Real, Kind>: Sealed<T, Kind> {}

impl<T: Real, S: ConvexSet<T> + 'static> ClosedSet<T, Convex> for S {}
impl<T: Real, S: NonconvexSet<T> + 'static> ClosedSet<T, Nonconvex> for S {}

pub(crate) use private::AnySet;
use private::{Convex, Nonconvex, Sealed};

/// Items that public bounds mention, but that cannot be named or imported from outside.
mod private {
    use super::{Arc, ConvexSet, NonconvexSet, Real};

    pub enum Convex {}
    pub enum Nonconvex {}

    #[derive(Clone)]
    pub enum AnySet<T: Real> {
        Convex(Arc<dyn ConvexSet<T>>),
        Nonconvex(Arc<dyn NonconvexSet<T>>),
    }

    pub trait Sealed<T: Real, Kind> {
        fn share(set: Self) -> AnySet<T>;
    }
}

impl<T: Real, S: ConvexSet<T> + 'static> Sealed<T, Convex> for S {
    fn share(set: Self) -> AnySet<T> {
        AnySet::Convex(Arc::new(set))
    }
}

impl<T: Real, S: NonconvexSet<T> + 'static> Sealed<T, Nonconvex> for S {
    fn share(set: Self) -> AnySet<T> {
        AnySet::Nonconvex(Arc::new(set))
    }
}

macro_rules! either {
    ($any:expr, $set:ident => $body:expr) => {
        match $any {
            AnySet::Convex($set) => $body,
            AnySet::Nonconvex($set) => $body,
        }
    };
}

impl<T: Real> AnySet<T> {
    pub(crate) fn new<Kind>(set: impl ClosedSet<T, Kind>) -> Self {
        Sealed::share(set)
    }

    /// The range of variables that the set takes from `start` on, out of `variables` in all.
    pub(crate) fn block(&self, start: usize, variables: usize) -> Result<Range<usize>, Error> {
        let end = start.checked_add(either!(self, set => set.dimension())).filter(|&end| end <= variables);
        end.map(|end| start..end).ok_or_else(|| Error::Block { set: self.describe(), start, variables })
    }

    #[inline]
    pub(crate) fn project(&self, x: &[T], out: &mut [T]) {
        either!(self, set => set.project(x, out));
    }

    #[inline]
    pub(crate) fn distance(&self, x: &[T]) -> T {
        either!(self, set => set.distance(x))
    }

    pub(crate) fn describe(&self) -> String {
        either!(self, set => set.describe())
    }
}

impl<T: Real> Debug for AnySet<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        either!(self, set => set.fmt(formatter))
    }
}
