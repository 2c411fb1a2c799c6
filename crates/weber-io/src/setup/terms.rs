//! The objective, the costs and the limits of a problem, as a user states them.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::spec::{AmountSpec, parse_name};

/// What is minimised. It parses from `sum`, `max` or `cover`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ObjectiveKind {
    /// The total cost (minisum).
    #[default]
    Sum,
    /// The longest distance (minimax).
    Max,
    /// The weight that is farther than [`Terms::within`] from every facility (maximal covering).
    Cover,
}

impl std::str::FromStr for ObjectiveKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_name(text, "an objective: sum, max or cover")
    }
}

/// What the rows of a wide table of costs are. It parses from `demand` or `sites`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CostRows {
    /// A row for each point, and a column for each site.
    Demand,
    /// A row for each site, and a column for each point.
    Sites,
}

impl std::str::FromStr for CostRows {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_name(text, "demand or sites")
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The modelling options: what a problem asks for beyond k facilities that minimise the sum of distances.
///
/// Each field corresponds to the program's flag of the same name, and is documented at the method of that name on
/// [`ProblemBuilder`](weber::ProblemBuilder).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is documented at the builder's method of the same name")]
pub struct Terms {
    #[serde(skip_serializing_if = "is_default")]
    pub any_k: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub objective: ObjectiveKind,
    /// The distance of [`ObjectiveKind::Cover`] and of `min_share`.
    #[serde(skip_serializing_if = "is_default")]
    pub within: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max_distance: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub min_share: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub unserved_cost: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub outliers: Option<f64>,

    #[serde(skip_serializing_if = "is_default")]
    pub rate: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub circuity: Option<f64>,
    /// A column name refers to the candidates' table.
    #[serde(skip_serializing_if = "is_default")]
    pub opening_cost: Option<AmountSpec>,
    /// A column name refers to the tables of the candidates and of the fixed facilities.
    #[serde(skip_serializing_if = "is_default")]
    pub handling_cost: Option<AmountSpec>,
    /// A column name refers to the suppliers' table.
    #[serde(skip_serializing_if = "is_default")]
    pub supplier_weight: Option<AmountSpec>,
    #[serde(skip_serializing_if = "is_default")]
    pub inbound_rate: Option<f64>,

    /// A column name refers to the tables of the candidates and of the fixed facilities.
    #[serde(skip_serializing_if = "is_default")]
    pub capacity: Option<AmountSpec>,
    #[serde(skip_serializing_if = "is_default")]
    pub fixed_capacity: Option<AmountSpec>,
    #[serde(skip_serializing_if = "is_default")]
    pub min_load: Option<AmountSpec>,
    /// A column name refers to the demand's table.
    #[serde(skip_serializing_if = "is_default")]
    pub load: Option<AmountSpec>,
    #[serde(skip_serializing_if = "is_default")]
    pub split: bool,
    /// The columns of the site, the point and the cost, in that order, in a long table of costs.
    #[serde(skip_serializing_if = "is_default")]
    pub cost_columns: Vec<String>,
    /// The column of ids in the demand.
    #[serde(skip_serializing_if = "is_default")]
    pub id: Option<String>,
    /// The column of ids in the files of sites.
    #[serde(skip_serializing_if = "is_default")]
    pub site_id: Option<String>,
    /// What the rows of a wide table of costs are. By default the ids decide, and else they are the demand.
    #[serde(skip_serializing_if = "is_default")]
    pub cost_rows: Option<CostRows>,
    /// In a table of costs whose points are its sites, a missing pair takes the cost of its reverse, and a place
    /// serves itself at 0 unless the table gives that a cost.
    #[serde(skip_serializing_if = "is_default")]
    pub symmetric: bool,
}

impl Terms {
    /// Whether any term names a column, so that the reader must [keep the rows](crate::ReadOptions::keep_rows).
    #[doc(hidden)]
    pub fn names_columns(&self) -> bool {
        let amounts = [
            &self.opening_cost,
            &self.handling_cost,
            &self.supplier_weight,
            &self.capacity,
            &self.min_load,
            &self.load,
        ];
        self.site_id.is_some() || amounts.iter().any(|amount| matches!(amount, Some(AmountSpec::Column(_))))
    }

    /// Whether a limit on load, distance or unserved demand rules out some networks.
    pub(crate) fn has_limits(&self) -> bool {
        [&self.capacity, &self.fixed_capacity, &self.min_load].iter().any(|limit| limit.is_some())
            || self.max_distance.or(self.min_share).or(self.outliers).is_some()
    }

    /// Whether the model may leave demand unserved although it has a route.
    pub(crate) fn may_leave_demand(&self) -> bool {
        let is_limited_cover =
            self.objective == ObjectiveKind::Cover && (self.capacity.is_some() || self.fixed_capacity.is_some());
        self.unserved_cost.is_some() || self.outliers.is_some() || is_limited_cover
    }
}
