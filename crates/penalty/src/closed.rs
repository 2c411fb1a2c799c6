//! A set of either kind, as a problem stores it.

use std::fmt::{self, Debug};
use std::ops::Range;
use std::sync::Arc;

use gauges::Real;

use crate::{ConvexSet, Error, NonconvexSet};

#[derive(Clone)]
pub(crate) enum AnySet<T: Real> {
    Convex(Arc<dyn ConvexSet<T>>),
    Nonconvex(Arc<dyn NonconvexSet<T>>),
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
