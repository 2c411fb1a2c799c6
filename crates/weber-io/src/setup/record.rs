//! The record of a setup in a result file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use weber::Unit;

use super::{Setup, Terms};
use crate::{Centers, GaugeSpec, Model, RegionFile, RoadOptions};

/// The record of a [`Setup`] that a result file keeps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ProblemSettings {
    /// The name of the demand file.
    pub input: String,
    /// The reading options that were set, by the names of their flags.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub reading: BTreeMap<String, String>,
    /// The column of weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<String>,
    /// The unit of distance, if the demand is geographic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// The gauge that was used.
    pub gauge: GaugeSpec,
    /// The model's constraints.
    #[serde(skip_serializing_if = "Model::is_empty")]
    pub model: Model,
    /// The fixed facilities.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fixed: Vec<Vec<f64>>,
    /// The names of the regions to stay in.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inside: Vec<String>,
    /// The names of the regions to stay out of.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outside: Vec<String>,
    /// The name of the file of candidates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidates: Option<String>,
    /// The name of the file of suppliers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suppliers: Option<String>,
    /// The name of the file of today's facilities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<String>,
    /// The name of the table of costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<String>,
    /// The road network, and how it was travelled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roads: Option<RoadSettings>,
    /// The objective, the costs and the limits. In the file, their keys are at the same level as those above.
    #[serde(flatten)]
    pub terms: Terms,
}

/// The record of a road network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RoadSettings {
    /// The name of its file.
    pub input: String,
    /// Its options, with the defaults that were applied. In the file, their keys are at the same level as `input`.
    #[serde(flatten)]
    pub options: RoadOptions,
}

impl Setup {
    /// The record from which the problem can be set up again.
    pub fn settings(&self) -> ProblemSettings {
        let names = |regions: &[RegionFile]| regions.iter().map(|region| region.source().to_owned()).collect();
        ProblemSettings {
            input: self.dataset.source().to_owned(),
            reading: self.dataset.reading().clone(),
            weight: self.dataset.weight_column().map(str::to_owned),
            unit: (self.dataset.is_geographic() && self.travel.is_none()).then_some(self.unit),
            gauge: self.effective_gauge(),
            model: self.model.without_gauge(),
            fixed: self.fixed.iter().flat_map(Centers::rows).filter(|row| !row.is_empty()).cloned().collect(),
            candidates: self.candidates.as_ref().map(|sites| sites.source().into()),
            suppliers: self.suppliers.as_ref().map(|places| places.source().into()),
            baseline: self.baseline.as_ref().map(|list| list.source().into()),
            costs: self.travel.as_ref().filter(|travel| travel.routes.is_none()).map(|travel| travel.source.clone()),
            roads: self.routes().map(|it| RoadSettings { input: it.source.clone(), options: it.options.clone() }),
            terms: self.terms.clone(),
            inside: names(&self.inside),
            outside: names(&self.outside),
        }
    }
}
