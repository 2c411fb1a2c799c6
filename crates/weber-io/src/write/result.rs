//! The result file, format 1. Later releases may add keys, and keep these.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use weber::{Bound, CostParts, Facility, Optimality, Settings, Status};

use crate::ProblemSettings;

pub(super) const FORMAT: u32 = 1;

/// The facility of a row that was skipped.
pub(super) const SKIPPED: u32 = u32::MAX;

/// One solution, as its JSON file holds it. Any serde reader of JSON reads it back exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResultFile {
    /// Always 1. Another format is refused.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The doubts that the run raised.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What was minimised: by default, the true cost of `centers`.
    pub objective: f64,
    /// The parts of the total cost, unless the problem is k free facilities and the least sum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub costs: Option<CostParts>,
    /// How far that can be from the global optimum, if a bound was computed. Its prices are by row, and a row that was
    /// skipped has 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    /// The names of each centre's coordinates; longitude comes before latitude.
    pub columns: Vec<String>,
    /// The coordinate system that the demand declared, such as `EPSG:25832`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crs: Option<String>,
    /// The facilities' positions, the fixed ones first.
    pub centers: Vec<Vec<f64>>,
    /// The facility of each data row, from 0. A row that was skipped or has no route has `u32::MAX`, and `null` in the
    /// file. The list is empty if the demand was solved in shards.
    #[serde(with = "skippable")]
    pub assignment: Vec<u32>,
    /// For every part of each row that facilities share: the row, the facility and the fraction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub splits: Option<Vec<(usize, usize, f64)>>,
    /// Why the run stopped.
    pub status: Status,
    /// See [`weber::Solution::iterations`].
    pub iterations: u64,
    /// The verdict and its evidence.
    pub optimality: Optimality,
    /// What each facility serves.
    pub facilities: Vec<FacilityRecord>,
    /// The demand served within a distance, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<Coverage>,
    /// The comparison with a start, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
    /// What is needed to repeat the run.
    pub settings: RunSettings,
}

/// A sweep, as its JSON file holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepFile {
    /// Always 1. Another format is refused.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The doubts that the run raised, which each result has too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The solutions, in order of k.
    pub results: Vec<ResultFile>,
    /// The least k that reaches a share, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
}

/// One facility in a result file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FacilityRecord {
    /// The name that it had in a file of centres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The id of the candidate that it stands on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// The name of the nearest demand point that has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nearest: Option<String>,
    /// The distance to that point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nearest_distance: Option<f64>,
    /// Its load and distances, whose keys stand beside these in the file.
    #[serde(flatten)]
    pub service: Facility,
    /// Its part of the whole demand, from 0 to 1.
    pub share: f64,
    /// The part of its own load that is within the given distance; absent without load.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share_within: Option<f64>,
}

/// The demand that is served within a distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The distance, itself included.
    pub distance: f64,
    /// The part of the total weight, from 0 to 1.
    pub share: f64,
}

/// The network that a run started from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Baseline {
    /// Its cost.
    pub objective: f64,
    /// Its number of facilities.
    pub k: usize,
    /// Its cost less the solution's.
    pub saving: f64,
}

/// A share of the demand that a sweep was asked to serve within the distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// The share, from 0 to 1.
    pub share: f64,
    /// The least k of the sweep that reaches it, if any does.
    pub k: Option<usize>,
}

/// The settings of a run. In the file, the keys of `solver` and `problem` stand beside the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunSettings {
    /// The release that wrote the file.
    pub version: String,
    /// The number of facilities, the fixed ones included.
    pub k: usize,
    /// The first k of the sweep that this run belongs to. Each run of a sweep starts from the one before.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep_from: Option<usize>,
    /// How it was solved.
    #[serde(flatten)]
    pub solver: Settings,
    /// What was solved.
    #[serde(flatten)]
    pub problem: ProblemSettings,
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT => Ok(FORMAT),
        other => Err(D::Error::custom(format!("the result file has format {other}; this release reads {FORMAT}"))),
    }
}

/// An assignment, in which the file has `null` for a row that was skipped.
mod skippable {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::SKIPPED;

    pub(super) fn serialize<S: Serializer>(assignment: &[u32], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(assignment.iter().map(|&facility| (facility != SKIPPED).then_some(facility)))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u32>, D::Error> {
        Ok(Vec::<Option<u32>>::deserialize(deserializer)?.into_iter().map(|it| it.unwrap_or(SKIPPED)).collect())
    }
}
