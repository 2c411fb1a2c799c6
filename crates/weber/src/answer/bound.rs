//! How far a solution can be from the global optimum.

use serde::{Deserialize, Serialize};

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

impl Bound {
    /// The bound of a solution that costs `objective`.
    ///
    /// A checked centre may lie a rounding error outside its set, and so cost that much less than the bound. A bound
    /// that is higher still shows a gauge or a set that breaks its laws, and is dropped.
    pub(crate) fn new(objective: f64, lower: f64, priced: f64, prices: Option<Vec<f64>>) -> Option<Self> {
        let is_sound = lower <= objective * (1.0 + 1e-7);
        let lower = lower.max(0.0).min(objective);
        let gap = if objective > 0.0 { (objective - lower) / objective } else { 0.0 };
        is_sound.then(|| Self { lower, gap, priced: priced.max(0.0).min(lower), prices, least_k: None })
    }

    pub(crate) fn with_least_k(self, least_k: Option<usize>) -> Self {
        Self { least_k, ..self }
    }

    /// The same bound for another `objective`, where costs are multiplied by `scale` and then have `offset` added.
    pub(crate) fn restated(&self, objective: f64, [scale, offset]: [f64; 2]) -> Option<Self> {
        let prices = self.prices().map(|prices| prices.iter().map(|price| scale * price).collect());
        Self::new(objective, scale * self.lower + offset, scale * self.priced + offset, prices)
    }

    /// Where the number of facilities was minimised: no fewer keep the limits. [`lower`](Self::lower) is then for the
    /// solution's own number.
    pub fn least_k(&self) -> Option<usize> {
        self.least_k
    }

    /// No feasible solution costs less. After a check, or where the count was minimised, that is among those with as many
    /// facilities.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The solution's cost less the bound, as a share of that cost; 0 if the cost is 0.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// What prices prove without branching. It is at most [`lower`](Self::lower).
    pub fn priced(&self) -> f64 {
        self.priced
    }

    /// Those prices, one for each point, if a [gap](crate::Solver::gap) was asked for. [`Solver::prices`](crate::Solver::prices)
    /// proves the bound again from them.
    pub fn prices(&self) -> Option<&[f64]> {
        self.prices.as_deref()
    }

    /// The same bound with its prices laid out anew, as for a table in which some rows are no points.
    #[doc(hidden)]
    #[must_use]
    pub fn map_prices(&self, map: impl FnOnce(&[f64]) -> Vec<f64>) -> Self {
        Self { prices: self.prices().map(map), ..*self }
    }
}
