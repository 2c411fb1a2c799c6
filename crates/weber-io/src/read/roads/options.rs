//! How a road network is read and travelled, as a user states it.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::spec::{AmountSpec, parse_name};

/// A way of travelling on OpenStreetMap's roads. It parses from `car`, `bike` or `foot`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// By car.
    #[default]
    Car,
    /// By bicycle.
    Bike,
    /// On foot.
    Foot,
}

/// What a trip is measured by. It parses from `time` or `distance`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Travel {
    /// Its time, in minutes.
    Time,
    /// Its length, in kilometres, in miles, or in the unit of a projected layer.
    Distance,
}

/// Which way trips run. It parses from `from-facility` or `to-facility`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Direction {
    /// From the facility to the point, as a delivery does.
    #[default]
    FromFacility,
    /// From the point to the facility, as a customer does.
    ToFacility,
}

impl std::str::FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_name(text, "a mode: car, bike or foot")
    }
}

impl std::str::FromStr for Travel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_name(text, "time or distance")
    }
}

impl std::str::FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_name(text, "from-facility or to-facility")
    }
}

/// The options of [`read_roads`](crate::read_roads). Each field is the program's flag of the same name, which
/// `docs/roads.md` describes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RoadOptions {
    /// For OpenStreetMap; by car if it is not set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    /// By default it is time if speeds are known, and otherwise distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub travel: Option<Travel>,
    /// For a layer of lines: a speed in km/h, or the column that holds each line's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<AmountSpec>,
    /// For a layer or a table: the column that says which rows are one-way, or `all`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oneway: Option<String>,
    /// For a table of edges: the columns of the two nodes and of the cost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cost_columns: Vec<String>,
    /// Which way trips run.
    pub direction: Direction,
    /// A point or a site that is farther than this from the network is invalid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_snap: Option<f64>,
    /// Whether lengths are in miles.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub miles: bool,
    /// Whether invalid points and candidates are left out with a warning, and not refused.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skip_invalid: bool,
}

/// The kinds of file that hold a network.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    OpenStreetMap,
    Layer,
    Table,
    /// A DIMACS graph or an instance of OR-Library.
    Graph,
}

impl RoadOptions {
    /// Refuses the options that the network `source` has no use for.
    pub(super) fn check(&self, source: &str, kind: Kind) -> Result<(), Error> {
        use Kind::{Graph, Layer, OpenStreetMap, Table};
        if let Some(value) = self.max_snap.filter(|distance| !(0.0..f64::INFINITY).contains(distance)) {
            return Err(Error::Option { value: value.to_string(), expected: "a distance of 0 or more for --max-snap" });
        }
        let flags: [(&str, bool, &[Kind]); 6] = [
            ("--mode", self.mode.is_some(), &[OpenStreetMap]),
            ("--travel", self.travel.is_some(), &[OpenStreetMap, Layer, Table]),
            ("--speed", self.speed.is_some(), &[Layer]),
            ("--oneway", self.oneway.is_some(), &[Layer, Table]),
            ("--cost-columns", !self.cost_columns.is_empty(), &[Table]),
            ("--miles", self.miles, &[OpenStreetMap, Layer]),
        ];
        let name = |kind: &Kind| match kind {
            OpenStreetMap => "an OpenStreetMap file",
            Layer => "a layer of lines",
            Table => "a table of edges",
            Graph => "a graph with costs of its own",
        };
        match flags.into_iter().find(|(_, is_set, kinds)| *is_set && !kinds.contains(&kind)) {
            Some((flag, _, kinds)) => {
                let kinds = Vec::from_iter(kinds.iter().map(name)).join(" or ");
                Err(Error::Conflict(format!("{flag} needs {kinds}, but {source} is {}", name(&kind))))
            }
            None => Ok(()),
        }
    }
}
