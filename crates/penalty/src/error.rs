//! Errors in the definition of a set or a function.

use gauges::geometry::input;
use gauges::geometry::vector::real;
use gauges::{InputError, Real};

use crate::brief;

/// An error in the definition of a set, a penalty, a projected problem or a proximal map.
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
    /// A number that defines a set or a proximal map is out of range.
    #[error("{what} must be {range}, but it is {value}")]
    Parameter {
        /// The name of the number.
        what: &'static str,
        /// The values that it may take.
        range: &'static str,
        /// Its value.
        value: f64,
    },
    /// The search for a common point ended without one, and without a proof that there is none. It can happen only in
    /// many dimensions, with sets that are known only by their projections. Carries the descriptions of all sets.
    #[error("could not decide whether {} meet; give each set its own penalty instead", brief::sets(.0))]
    Undecided(Vec<String>),
}

/// `value`, if it is finite and at least 0.
pub(crate) fn nonnegative<T: Real>(what: &'static str, value: T) -> Result<T, Error> {
    if value >= T::zero() && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::Parameter { what, range: "finite and at least 0", value: real(value) })
    }
}

/// `value`, if it is at least 0 and small enough to square.
pub(crate) fn length<T: Real>(what: &'static str, value: T) -> Result<T, Error> {
    input::vector(what, &[nonnegative(what, value)?])?;
    Ok(value)
}

/// `dimension`, if it is at least 1.
pub(crate) fn dimension(what: &'static str, dimension: usize) -> Result<usize, Error> {
    if dimension > 0 { Ok(dimension) } else { Err(Error::Parameter { what, range: "at least 1", value: 0.0 }) }
}
