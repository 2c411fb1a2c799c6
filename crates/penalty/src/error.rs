//! Errors in the definition of a set.

use gauges::InputError;

use crate::brief;

/// An error in the definition of a set, a penalty or a projected problem.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector or a matrix is malformed.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The radius of a ball is negative or not finite.
    #[error("the ball's radius must be finite and at least 0, but it is {0}")]
    Radius(f64),
    /// No number lies between the bounds of a coordinate.
    #[error("the box is empty: coordinate {} has min {min} and max {max}", .axis + 1)]
    Bounds {
        /// The 0-based coordinate.
        axis: usize,
        /// Its lower bound.
        min: f64,
        /// Its upper bound.
        max: f64,
    },
    /// The normal of a halfspace is zero.
    #[error("the halfspace's normal is zero")]
    ZeroNormal,
    /// The equations of an affine set have no solution. Carries the 0-based row that shows it.
    #[error("the affine set is empty: equation {} cannot hold together with the rest", .0 + 1)]
    Inconsistent(usize),
    /// A set lies in a space of another dimension than it is used in.
    #[error("{set} has dimension {found}, where {expected} is needed")]
    Dimension {
        /// The description of the set.
        set: String,
        /// Its dimension.
        found: usize,
        /// The required dimension.
        expected: usize,
    },
    /// Sets have no common point. Carries the descriptions of an irreducible conflicting subset.
    #[error("{} do not meet", brief::sets(.0))]
    Disjoint(Vec<String>),
    /// A block runs past the last variable.
    #[error("{set} does not fit at variable {start} of {variables}")]
    Block {
        /// The description of the set.
        set: String,
        /// The 0-based first variable of the block.
        start: usize,
        /// The number of variables.
        variables: usize,
    },
    /// The strength τ of a penalty is negative or not finite.
    #[error("the penalty's strength must be finite and at least 0, but it is {0}")]
    Strength(f64),
    /// The curvature L of a projected problem is not finite and positive.
    #[error("the curvature must be finite and above 0, but it is {0}")]
    Curvature(f64),
    /// Two sets of a projected problem share a variable.
    #[error("{first} and {second} share a variable; give their intersection as one set")]
    Overlap {
        /// The description of the earlier set.
        first: String,
        /// The description of the later set.
        second: String,
    },
}
