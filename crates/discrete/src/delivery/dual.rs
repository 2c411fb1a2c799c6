//! Maximises the Lagrangian dual of the side constraints, by Kelley's cutting-plane method (1960) in one multiplier at
//! a time. The search for the second multiplier is nested in that for the first.
//!
//! The last two cuts of each search also give the best mixture of solutions that satisfies its constraint, as in
//! Dantzig-Wolfe decomposition.

use super::{Side, Sides};

const MAX_STEPS: usize = 120;

/// The first factor by which a multiplier changes until the maximum is bracketed. It is squared at each step, up to the
/// last.
const FIRST_FACTOR: f64 = 1.1;
const LAST_FACTOR: f64 = 100.0;

/// A convex combination of solutions, which may violate the side constraints.
#[derive(Clone)]
pub(crate) struct Mixture<T> {
    pub(crate) cost: f64,
    /// The used weights minus the allowed ones.
    pub(crate) excess: Sides,
    /// Each solution with its fraction.
    pub(crate) parts: Vec<(f64, T)>,
}

impl<T> Mixture<T> {
    /// Its Lagrangian value.
    pub(crate) fn value(&self, multipliers: Sides) -> f64 {
        self.cost + multipliers.dot(self.excess)
    }

    /// The mixture of the two that meets this side constraint exactly.
    fn between(over: Self, under: Self, side: Side) -> Self {
        let fraction = -under.excess[side] / (over.excess[side] - under.excess[side]);
        let scaled = |parts: Vec<(f64, T)>, factor: f64| parts.into_iter().map(move |(own, it)| (factor * own, it));
        Self {
            cost: fraction * over.cost + (1.0 - fraction) * under.cost,
            excess: (over.excess * fraction + under.excess * (1.0 - fraction)).with(side, 0.0),
            parts: scaled(over.parts, fraction).chain(scaled(under.parts, 1.0 - fraction)).collect(),
        }
    }
}

/// The maximum of the dual.
pub(crate) struct Dual<T> {
    pub(crate) lower: f64,
    pub(crate) multipliers: Sides,
    /// It violates a constraint only if that multiplier is at its limit.
    pub(crate) mixture: Mixture<T>,
}

pub(crate) struct Search<'a, T> {
    /// Returns the solution with the lowest Lagrangian value at given multipliers, or `None` to end the search.
    pub(crate) oracle: &'a mut dyn FnMut(Sides) -> Option<Mixture<T>>,
    /// The first positive value that a multiplier takes, and the highest.
    pub(crate) scale: f64,
    pub(crate) limit: f64,
    /// The relative error of the maximum.
    pub(crate) precision: f64,
}

impl<T> Search<'_, T> {
    /// Maximises over the multipliers of these `sides`, from `start`.
    pub(crate) fn maximise(&mut self, sides: &[Side], mut start: Sides) -> Option<Dual<T>> {
        let Some((&side, inner)) = sides.split_first() else {
            let mixture = (self.oracle)(start)?;
            return Some(Dual { lower: mixture.value(start), multipliers: start, mixture });
        };
        let (mut over, mut under) = (None::<Dual<T>>, None::<Dual<T>>);
        let (mut next, mut factor) = (start[side].min(self.limit), FIRST_FACTOR);
        let (mut lower, mut multipliers) = (f64::NEG_INFINITY, start);
        for _ in 0..MAX_STEPS {
            let found = self.maximise(inner, start.with(side, next))?;
            let excess = found.mixture.excess[side];
            if excess == 0.0 || excess < 0.0 && next == 0.0 || excess > 0.0 && next >= self.limit {
                return Some(found);
            } else if found.lower > lower {
                (lower, multipliers) = (found.lower, found.multipliers);
            }
            start = found.multipliers;
            *if excess > 0.0 { &mut over } else { &mut under } = Some(found);
            next = match (&over, &under) {
                (Some(over), Some(under)) => {
                    let intercept = |it: &Dual<T>| it.mixture.value(it.multipliers.with(side, 0.0));
                    let slopes = over.mixture.excess[side] - under.mixture.excess[side];
                    let crossing = (intercept(under) - intercept(over)) / slopes;
                    let upper = intercept(over) + crossing * over.mixture.excess[side];
                    let is_inside = over.multipliers[side] < crossing && crossing < under.multipliers[side];
                    if upper - lower <= self.precision * upper || !is_inside {
                        break;
                    }
                    crossing
                }
                (Some(_), None) => if next > 0.0 { next * factor } else { self.scale }.min(self.limit),
                _ if factor >= LAST_FACTOR && next <= self.scale => 0.0,
                _ => next / factor,
            };
            factor = (factor * factor).min(LAST_FACTOR);
        }
        let mixture = match (over, under) {
            (Some(over), Some(under)) => Mixture::between(over.mixture, under.mixture, side),
            (over, under) => over.or(under)?.mixture,
        };
        Some(Dual { lower, multipliers, mixture })
    }
}
