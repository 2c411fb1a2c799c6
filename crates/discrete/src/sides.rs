//! A pair of numbers, one for each side constraint.

use std::ops::{Add, Index, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Far,
    Unserved,
}

/// A number for each side constraint: a weight, or a multiplier.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sides {
    /// For the weight that is beyond the service distance, or unserved.
    pub far: f64,
    /// For the weight of the outliers.
    pub unserved: f64,
}

impl Sides {
    /// The inner product.
    pub fn dot(self, other: Self) -> f64 {
        self.far * other.far + self.unserved * other.unserved
    }

    pub(crate) fn with(self, side: Side, value: f64) -> Self {
        match side {
            Side::Far => Self { far: value, ..self },
            Side::Unserved => Self { unserved: value, ..self },
        }
    }

    pub(crate) fn both(value: f64) -> Self {
        Self { far: value, unserved: value }
    }

    pub(crate) fn map(self, each: impl Fn(f64) -> f64) -> Self {
        Self { far: each(self.far), unserved: each(self.unserved) }
    }

    pub(crate) fn max(self) -> f64 {
        self.far.max(self.unserved)
    }
}

impl Index<Side> for Sides {
    type Output = f64;

    fn index(&self, side: Side) -> &f64 {
        if side == Side::Far { &self.far } else { &self.unserved }
    }
}

impl Add for Sides {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { far: self.far + other.far, unserved: self.unserved + other.unserved }
    }
}

impl Sub for Sides {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Sides {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }
}
