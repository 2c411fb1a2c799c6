//! What a problem asks beyond k free centres and the least sum.

use std::sync::Arc;

use discrete::{Costs, Objective};

use crate::space::MAX_MAGNITUDE;
use crate::{Error, Points};

/// A number for every site alike, or one for each. A number, a list or an array converts to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amounts {
    /// The same for all.
    All(f64),
    /// One for each, in their order.
    Each(Vec<f64>),
}

impl From<f64> for Amounts {
    fn from(amount: f64) -> Self {
        Self::All(amount)
    }
}

impl From<Vec<f64>> for Amounts {
    fn from(amounts: Vec<f64>) -> Self {
        Self::Each(amounts)
    }
}

impl<const N: usize> From<[f64; N]> for Amounts {
    fn from(amounts: [f64; N]) -> Self {
        Self::Each(amounts.into())
    }
}

impl Amounts {
    pub(crate) fn at(&self, index: usize) -> f64 {
        match self {
            Self::All(amount) => *amount,
            Self::Each(amounts) => amounts[index],
        }
    }

    /// There are `count` sites, unless they are free.
    fn check(&self, [name, list]: [&'static str; 2], count: Option<usize>, most: f64) -> Result<(), Error> {
        let amounts = match (self, count) {
            (Self::All(amount), _) => std::slice::from_ref(amount),
            (Self::Each(_), None) => {
                return Err(Error::Combination(
                    "an amount for each site needs candidates; free centres take one number",
                ));
            }
            (Self::Each(all), Some(expected)) if all.len() != expected => {
                return Err(Error::Length { what: list, expected, found: all.len() });
            }
            (Self::Each(all), _) => all,
        };
        let expected = if most.is_finite() { "from 0 to 1e100" } else { "0 or more" };
        amounts
            .iter()
            .find(|it| !(0.0..=most).contains(*it))
            .map_or(Ok(()), |&value| Err(Error::Setting { name, value, expected }))
    }
}

/// A caller's travel costs.
#[derive(Clone)]
pub(crate) struct Table(pub(crate) Arc<dyn Costs>);

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} × {} costs", self.0.points(), self.0.sites())
    }
}

// A table is only ever read, so a panic cannot leave it half changed.
impl std::panic::UnwindSafe for Table {}
impl std::panic::RefUnwindSafe for Table {}

/// The sites on offer, as they were given.
#[derive(Clone, Debug, Default)]
pub(super) struct Offer {
    pub(super) candidates: Option<Result<Points, Error>>,
    pub(super) table: Option<Table>,
    pub(super) fixed_sites: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub(crate) objective: Objective,
    pub(crate) rate: f64,
    pub(crate) circuity: f64,
    pub(crate) max_distance: f64,
    pub(crate) opening: Option<Amounts>,
    /// The least and the most load of a new facility, and of one that is fixed by its position.
    pub(crate) limits: [Option<Amounts>; 2],
    pub(crate) fixed_limits: [Option<Amounts>; 2],
    pub(crate) loads: Option<Vec<f64>>,
    pub(crate) is_split: bool,
}

impl Default for Terms {
    fn default() -> Self {
        let (objective, opening, limits, fixed_limits, loads, is_split) = Default::default();
        Self {
            objective,
            rate: 1.0,
            circuity: 1.0,
            max_distance: f64::INFINITY,
            opening,
            limits,
            fixed_limits,
            loads,
            is_split,
        }
    }
}

impl Terms {
    pub(crate) fn has_limits(&self) -> bool {
        self.limits.iter().chain(&self.fixed_limits).any(Option::is_some)
    }

    /// Whether who is near matters, and not just the sum.
    pub(crate) fn has_reach(&self) -> bool {
        self.objective != Objective::Sum || self.max_distance.is_finite()
    }

    /// Whether the objective is the paper's.
    pub(crate) fn is_plain(&self) -> bool {
        !self.has_reach() && !self.has_limits() && self.opening.is_none() && self.rate == 1.0 && self.circuity == 1.0
    }

    /// The least and the most load of the facility that is fixed at this index, or else of this candidate. A number for
    /// all new ones holds for the fixed ones too, unless they have their own.
    pub(crate) fn limits_of(&self, index: usize, is_fixed: bool) -> [f64; 2] {
        [(0, 0.0), (1, f64::INFINITY)].map(|(side, none)| {
            let general = self.limits[side].as_ref().filter(|it| !is_fixed || matches!(it, Amounts::All(_)));
            self.fixed_limits[side].as_ref().filter(|_| is_fixed).or(general).map_or(none, |amounts| amounts.at(index))
        })
    }

    pub(super) fn check(&self, points: usize, candidates: Option<usize>, fixed: usize) -> Result<(), Error> {
        let within = if let Objective::Cover { within } = self.objective { within } else { 0.0 };
        let values = [
            ("rate", self.rate, (1e-50..=1e50).contains(&self.rate), "from 1e-50 to 1e50"),
            ("circuity", self.circuity, (1e-6..=1e6).contains(&self.circuity), "from 1e-6 to 1e6"),
            ("greatest distance", self.max_distance, self.max_distance >= 0.0, "0 or more"),
            ("distance to cover within", within, (0.0..=MAX_MAGNITUDE).contains(&within), "from 0 to 1e100"),
        ];
        if let Some((name, value, _, expected)) = values.into_iter().find(|(_, _, is_usable, _)| !is_usable) {
            return Err(Error::Setting { name, value, expected });
        }
        self.opening
            .iter()
            .try_for_each(|it| it.check(["opening cost", "list of opening costs"], candidates, MAX_MAGNITUDE))?;
        for ([least, most], count) in [(&self.limits, candidates), (&self.fixed_limits, Some(fixed))] {
            least.iter().try_for_each(|it| it.check(["least load", "list of least loads"], count, MAX_MAGNITUDE))?;
            most.iter().try_for_each(|it| it.check(["capacity", "list of capacities"], count, f64::INFINITY))?;
        }
        self.loads.iter().try_for_each(|it| {
            Amounts::Each(it.clone()).check(["load", "list of loads"], Some(points), MAX_MAGNITUDE)
        })?;
        let refusals = [
            (
                self.objective != Objective::Sum && self.opening.is_some(),
                "opening costs go only with the objective sum",
            ),
            (
                self.objective != Objective::Sum && self.has_limits(),
                "a capacity or a least load goes only with the objective sum",
            ),
            (
                (self.loads.is_some() || self.is_split) && !self.has_limits(),
                "loads and splitting need a capacity or a least load",
            ),
        ];
        refusals.into_iter().find(|(is_refused, _)| *is_refused).map_or(Ok(()), |(_, why)| Err(Error::Combination(why)))
    }
}
