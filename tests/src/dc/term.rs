//! Forward differentiation, so that a test problem reads as its formula.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

/// The argument of a function.
pub(super) struct Point<'a>(pub(super) &'a [f64]);

impl Point<'_> {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Coordinate `j`, counted from 1 as in the literature.
    pub(super) fn at(&self, j: usize) -> Term {
        Term { value: self.0[j - 1], slope: vec![(j - 1, 1.0)] }
    }

    pub(super) fn each(&self) -> impl Iterator<Item = Term> {
        (1..=self.len()).map(|j| self.at(j))
    }

    /// `term` of each pair of neighbouring coordinates.
    pub(super) fn pairs(
        &self,
        term: impl Fn(&dyn Fn() -> Term, &dyn Fn() -> Term) -> Term,
    ) -> impl Iterator<Item = Term> {
        (1..self.len()).map(move |j| term(&|| self.at(j), &|| self.at(j + 1)))
    }

    /// Σ aⱼxⱼ, with j counted from 1.
    pub(super) fn linear(&self, coefficient: impl Fn(usize) -> f64) -> Term {
        let slope = Vec::from_iter((0..self.len()).map(|j| (j, coefficient(j + 1))));
        Term { value: slope.iter().map(|&(j, a)| a * self.0[j]).sum(), slope }
    }

    pub(super) fn square(&self) -> Term {
        self.each().map(Term::square).sum()
    }
}

/// A value, and a subgradient as a list of entries that may repeat.
#[derive(Clone, Default)]
pub(super) struct Term {
    pub(super) value: f64,
    slope: Vec<(usize, f64)>,
}

impl Term {
    pub(super) fn write(self, slope: &mut [f64]) -> f64 {
        slope.fill(0.0);
        self.slope.iter().for_each(|&(j, entry)| slope[j] += entry);
        self.value
    }

    /// The chain rule, for an outer function with this value and derivative.
    fn through(mut self, value: f64, derivative: f64) -> Self {
        self.slope.iter_mut().for_each(|(_, entry)| *entry *= derivative);
        Self { value, ..self }
    }

    pub(super) fn abs(self) -> Self {
        if self.value < 0.0 { -self } else { self }
    }

    /// max(self, 0).
    pub(super) fn plus(self) -> Self {
        if self.value > 0.0 { self } else { Self::default() }
    }

    pub(super) fn square(self) -> Self {
        let value = self.value;
        self.through(value * value, 2.0 * value)
    }

    pub(super) fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.through(root, if root > 0.0 { 0.5 / root } else { 0.0 })
    }

    pub(super) fn exp(self) -> Self {
        let value = self.value.exp();
        self.through(value, value)
    }
}

/// The first of the largest terms.
pub(super) fn max(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().reduce(|most, term| if term.value > most.value { term } else { most }).unwrap_or_default()
}

/// The l1 norm and the l∞ norm.
pub(super) fn l1(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().map(Term::abs).sum()
}

pub(super) fn l_infinity(terms: impl IntoIterator<Item = Term>) -> Term {
    max(terms.into_iter().map(Term::abs))
}

impl Add for Term {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.slope.extend(other.slope);
        Self { value: self.value + other.value, ..self }
    }
}

impl Add<f64> for Term {
    type Output = Self;

    fn add(self, constant: f64) -> Self {
        Self { value: self.value + constant, ..self }
    }
}

impl<T: Neg> Sub<T> for Term
where
    Self: Add<T::Output, Output = Self>,
{
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other)
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        -1.0 * self
    }
}

impl Mul<Term> for f64 {
    type Output = Term;

    fn mul(self, term: Term) -> Term {
        let value = self * term.value;
        term.through(value, self)
    }
}

impl Sum for Term {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
