//! The parts of a solution's cost, in total and by facility.

use serde::{Deserialize, Serialize};

/// The parts of a total cost.
///
/// It is serialised without the last three unless the problem has unit costs, unserved demand or a minimum share.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
#[non_exhaustive]
pub struct CostParts {
    /// The rate times the weighted sum of distances.
    pub transport: f64,
    /// The opening costs of the new facilities.
    pub opening: f64,
    /// The cost of bringing the goods from the suppliers to the facilities.
    pub inbound: f64,
    /// The cost of handling them there.
    pub handling: f64,
    /// The price of the unserved weight.
    pub unserved: f64,
    pub(super) lists_all: bool,
}

/// What one facility costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FacilityCosts {
    /// The rate times the facility's weighted sum of distances.
    #[serde(rename = "transport_cost")]
    pub transport: f64,
    /// What opening it costs; 0 if it is fixed.
    #[serde(rename = "opening_cost")]
    pub opening: f64,
    /// The cost of bringing its load in from the suppliers.
    #[serde(rename = "inbound_cost")]
    pub inbound: f64,
    /// The cost of handling its load.
    #[serde(rename = "handling_cost")]
    pub handling: f64,
}

impl CostParts {
    /// The sum of the parts.
    pub fn total(&self) -> f64 {
        self.parts().into_iter().sum()
    }

    fn parts(&self) -> [f64; 5] {
        [self.transport, self.opening, self.inbound, self.handling, self.unserved]
    }
}

impl PartialEq for CostParts {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    transport: f64,
    opening: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    inbound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    handling: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved: Option<f64>,
}

impl From<CostParts> for Stored {
    fn from(CostParts { transport, opening, inbound, handling, unserved, lists_all }: CostParts) -> Self {
        let [inbound, handling, unserved] =
            [inbound, handling, unserved].map(|it| (lists_all || it != 0.0).then_some(it));
        Self { transport, opening, inbound, handling, unserved }
    }
}

impl From<Stored> for CostParts {
    fn from(Stored { transport, opening, inbound, handling, unserved }: Stored) -> Self {
        let lists_all = inbound.is_some();
        let [inbound, handling, unserved] = [inbound, handling, unserved].map(Option::unwrap_or_default);
        Self { transport, opening, inbound, handling, unserved, lists_all }
    }
}
