//! Where one centre may stand.

use std::sync::Arc;

use penalty::ConvexSet;

use crate::space::region::Land;

/// The places allowed to one centre.
#[derive(Clone, Debug)]
pub(crate) enum Site {
    /// Anywhere.
    Free,
    /// Where it is: an existing facility.
    Fixed,
    /// In each of the convex `sets`, whose intersection is `all`. Never on the sphere.
    Convex { sets: Vec<Arc<dyn ConvexSet>>, all: Arc<dyn ConvexSet> },
    /// On a part of the plane or the sphere that need not be convex.
    Land(Arc<Land>),
}

impl Site {
    pub(crate) fn is_free(&self) -> bool {
        matches!(self, Self::Free)
    }

    /// Writes the allowed place nearest to `x`, in working coordinates. An allowed `x` is copied exactly.
    pub(crate) fn project(&self, x: &[f64], out: &mut [f64]) {
        match self {
            Self::Free | Self::Fixed => out.copy_from_slice(x),
            Self::Convex { all, .. } => all.project(x, out),
            Self::Land(land) => land.project(x, out),
        }
    }
}
