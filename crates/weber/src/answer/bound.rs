//! How far a solution can be from the global optimum.

use serde::{Deserialize, Serialize};

use crate::model::CostScale;

/// A proof that no feasible solution costs less than [`lower`](Self::lower).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    lower: f64,
    gap: f64,
    #[serde(default)]
    priced: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    prices: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    least_k: Option<usize>,
}

/// A lower bound as a method proves it, before it is reported as a [`Bound`].
#[derive(Clone, Debug, Default)]
pub(crate) struct LowerBound {
    pub(crate) lower: f64,
    pub(crate) priced: f64,
    pub(crate) prices: Option<Vec<f64>>,
    pub(crate) least_k: Option<usize>,
    pub(crate) by_count: Option<CountBound>,
}

/// A Lagrangian bound for every number of free centres: `transport >= price_sum - max_profit * new_centers`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CountBound {
    pub(crate) price_sum: f64,
    pub(crate) max_profit: f64,
}

impl CountBound {
    pub(crate) fn transport(self, new_centers: usize) -> f64 {
        self.price_sum - self.max_profit * new_centers as f64
    }
}

impl LowerBound {
    pub(crate) fn new(lower: f64) -> Self {
        Self { lower, ..Self::default() }
    }

    /// This bound or the `other`, whichever is higher. The prices are those that prove more.
    pub(crate) fn or_better(self, other: Option<Self>) -> Self {
        let Some(other) = other else { return self };
        let (lower, by_count) = (self.lower.max(other.lower), self.by_count.or(other.by_count));
        Self { lower, by_count, ..if other.priced > self.priced { other } else { self } }
    }

    pub(crate) fn scaled(self, scale: CostScale) -> Self {
        let prices = self.prices.map(|prices| prices.iter().map(|price| scale.factor * price).collect());
        let by_count = self
            .by_count
            .map(|it| CountBound { price_sum: scale.factor * it.price_sum, max_profit: scale.factor * it.max_profit });
        Self { lower: scale.apply(self.lower), priced: scale.apply(self.priced), prices, by_count, ..self }
    }
}

/// Whether a lower bound is consistent with the `cost` of a known solution. One that is not must never be reported.
///
/// A checked centre may lie a rounding error outside its set, and so cost slightly less than the bound. Any more is a bug,
/// or a caller's gauge or set that breaks its laws. The workspace's own debug builds panic then, so that tests fail.
pub(crate) fn is_sound(lower: f64, cost: f64) -> bool {
    let is_sound = lower <= cost * (1.0 + 1e-7);
    let is_audited = cfg!(debug_assertions) && option_env!("WEBER_AUDIT_BOUNDS").is_some();
    assert!(is_sound || !is_audited, "the lower bound {lower} is above the known cost {cost}");
    is_sound
}

impl Bound {
    pub(crate) fn new(objective: f64, LowerBound { lower, priced, prices, least_k, .. }: LowerBound) -> Self {
        Self {
            lower,
            gap: if objective > 0.0 { (objective - lower) / objective } else { 0.0 },
            priced,
            prices,
            least_k,
        }
    }

    /// If the number of facilities was minimised, a lower bound on that number. [`lower`](Self::lower) then applies to
    /// solutions with as many facilities as this one.
    pub fn least_k(&self) -> Option<usize> {
        self.least_k
    }

    /// No feasible solution costs less. After a check, or if the count was minimised, this applies to solutions with the
    /// same number of facilities.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The relative optimality gap, (cost − bound) / cost; 0 if the cost is 0.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The Lagrangian bound that the prices prove without branching. It is at most [`lower`](Self::lower).
    pub fn priced(&self) -> f64 {
        self.priced
    }

    /// The prices (Lagrange multipliers), one for each point, if a [gap](crate::Solver::gap) was requested.
    /// [`Solver::prices`](crate::Solver::prices) proves the bound again from them.
    pub fn prices(&self) -> Option<&[f64]> {
        self.prices.as_deref()
    }

    /// The same bound with its prices rearranged, as for a table in which some rows were skipped.
    #[doc(hidden)]
    #[must_use]
    pub fn map_prices(&self, map: impl FnOnce(&[f64]) -> Vec<f64>) -> Self {
        Self { prices: self.prices().map(map), ..*self }
    }
}
