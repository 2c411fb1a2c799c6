//! The five choices that make a problem: where facilities may stand, what a trip costs, how many facilities there are,
//! who serves a point, and what is minimised. The last is `discrete::Objective`, and the second is in `cost`.

use std::sync::Arc;

use super::{Amounts, Candidates};
use crate::Error;

/// Where a new facility may stand. The problem's constraints apply in either case.
#[derive(Clone, Debug)]
pub(crate) enum Sites {
    /// Anywhere: the centres are free.
    Continuous,
    Discrete(Arc<Candidates>),
}

impl Sites {
    pub(crate) fn candidates(&self) -> Option<&Candidates> {
        if let Self::Discrete(candidates) = self { Some(candidates) } else { None }
    }
}

/// How many facilities there are, the fixed ones included.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Count {
    Given(usize),
    /// The number that minimises the sum of opening and transport costs.
    Cheapest,
    /// The fewest that satisfy the [`Allocation`].
    Fewest,
}

/// Who serves a point. By default it is the nearest facility, however far away.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allocation {
    /// If it is given, it is finite.
    pub(crate) max_distance: Option<f64>,
    pub(crate) capacities: Option<Arc<Capacities>>,
    /// The price of a unit of unserved weight, or else the positive share of the weight that may go unserved at no
    /// cost.
    pub(crate) unserved_cost: Option<f64>,
    pub(crate) outliers: Option<f64>,
    pub(crate) service: Option<ServiceLevel>,
}

/// At least this share of the weight must be served from within this distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ServiceLevel {
    pub(crate) share: f64,
    pub(crate) within: f64,
}

impl Allocation {
    pub(crate) fn is_unlimited(&self) -> bool {
        self.max_distance.is_none() && self.capacities.is_none() && self.service.is_none()
    }

    /// Whether all of the weight, or a share of it, must be within some distance.
    pub(crate) fn limits_distance(&self) -> bool {
        self.max_distance.is_some() || self.service.is_some()
    }

    /// Whether any number of facilities, wherever they are, can meet the terms.
    pub(crate) fn is_always_feasible(&self) -> bool {
        self.is_unlimited() || self.unserved_cost.is_some() && self.service.is_none()
    }

    /// What it costs to leave this weight unserved.
    pub(crate) fn price_of(&self, weight: f64) -> f64 {
        self.unserved_cost.unwrap_or(0.0) * weight
    }

    /// The least that a unit of unserved weight may cost. It is infinite if all must be served.
    pub(super) fn least_price(&self) -> f64 {
        if self.outliers.is_some() { 0.0 } else { self.unserved_cost.unwrap_or(f64::INFINITY) }
    }

    /// No limits, but the same unserved demand. Beyond the maximum distance a point pays the price, however far away it is,
    /// so the price is at most that distance times the `rate`.
    pub(super) fn trimmed(&self, rate: f64) -> Self {
        let unserved_cost = self.unserved_cost.map(|price| price.min(self.distance_limit() * rate));
        Self { unserved_cost, outliers: self.outliers, ..Self::default() }
    }

    /// The same limits on load, for points that are served from `within` a distance or else go unserved at a `price`.
    pub(crate) fn within_or_at(&self, within: f64, price: f64) -> Self {
        Self { max_distance: Some(within), unserved_cost: Some(price), ..self.clone() }
    }

    /// Whether a point may go unserved.
    pub(crate) fn may_leave(&self) -> bool {
        self.unserved_cost.is_some() || self.outliers.is_some()
    }

    /// Whether a total over all points is limited, so that their assignments depend on each other.
    pub(crate) fn has_side_constraints(&self) -> bool {
        self.outliers.is_some() || self.service.is_some()
    }

    /// The maximum distance, if some facility must be within it of every point.
    pub(crate) fn required_distance(&self) -> Option<f64> {
        self.max_distance.filter(|_| !self.may_leave())
    }

    /// The maximum distance, or infinity.
    pub(crate) fn distance_limit(&self) -> f64 {
        self.max_distance.unwrap_or(f64::INFINITY)
    }

    /// Whether a point may be divided among facilities.
    pub(crate) fn is_split(&self) -> bool {
        self.capacities.as_ref().is_some_and(|capacities| capacities.is_split)
    }

    /// The loads of the points, if they differ from the weights.
    pub(crate) fn loads(&self) -> Option<&[f64]> {
        self.capacities.as_ref()?.loads.as_deref()
    }
}

/// Limits on the load of each facility.
#[derive(Clone, Debug, Default)]
pub(crate) struct Capacities {
    pub(crate) min_load: SiteAmounts,
    pub(super) capacity: SiteAmounts,
    pub(super) loads: Option<Vec<f64>>,
    pub(super) is_split: bool,
}

impl Capacities {
    pub(super) fn is_set(&self) -> bool {
        self.min_load.is_set() || self.capacity.is_set()
    }

    /// Whether the limits of new facilities are listed one by one.
    pub(crate) fn is_listed(&self) -> bool {
        [&self.min_load, &self.capacity].iter().any(|limit| matches!(limit.new, Some(Amounts::Each(_))))
    }

    /// Makes the lists for new free centres start at the first centre, which may be one of the `fixed` ones.
    pub(super) fn by_center(mut self, fixed: usize) -> Self {
        for limit in [&mut self.min_load, &mut self.capacity] {
            if let Some(Amounts::Each(list)) = &mut limit.new {
                list.splice(..0, vec![0.0; fixed]);
            }
        }
        self
    }

    /// Checks that such lists have an entry for each of the `new` centres.
    pub(super) fn check_count(&self, fixed: usize, new: usize) -> Result<(), Error> {
        let lists = [
            ("list of the new centres' minimum loads", &self.min_load),
            ("list of the new centres' capacities", &self.capacity),
        ];
        lists.into_iter().try_for_each(|(what, limit)| match &limit.new {
            Some(Amounts::Each(list)) => Error::check_length(what, new, list.len() - fixed),
            _ => Ok(()),
        })
    }

    /// Replaces such lists by their widest limit. The `fixed` centres keep theirs.
    pub(super) fn widest(&self, fixed: usize) -> Self {
        let widest = |limit: &SiteAmounts, none: f64, wider: fn(f64, f64) -> f64| match &limit.new {
            Some(Amounts::Each(list)) => SiteAmounts {
                new: list[fixed..].iter().copied().reduce(wider).map(Amounts::All),
                fixed: limit.fixed.clone().or(Some(Amounts::All(none))),
            },
            _ => limit.clone(),
        };
        Self {
            min_load: widest(&self.min_load, 0.0, f64::min),
            capacity: widest(&self.capacity, f64::INFINITY, f64::max),
            ..self.clone()
        }
    }
}

/// A limit on load, or a handling cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct SiteAmounts {
    /// For new facilities and candidates. A single number also applies to fixed facilities that have none of their own.
    pub(crate) new: Option<Amounts>,
    /// For the facilities that are fixed by their position.
    pub(super) fixed: Option<Amounts>,
}

impl SiteAmounts {
    pub(crate) fn is_set(&self) -> bool {
        self.new.is_some() || self.fixed.is_some()
    }

    /// The amount of the fixed facility or of the candidate at `index`.
    pub(super) fn at(&self, index: usize, is_fixed: bool) -> Option<f64> {
        let general = self.new.as_ref().filter(|it| !is_fixed || matches!(it, Amounts::All(_)));
        self.fixed.as_ref().filter(|_| is_fixed).or(general).map(|amounts| amounts.at(index))
    }
}
