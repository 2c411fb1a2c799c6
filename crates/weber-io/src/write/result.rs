//! The result file, format 1. Later releases may add keys, but must keep the existing ones.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use weber::{Bound, CostParts, Facility, FacilityCosts, Optimality, Settings, Status, Unserved};

use crate::ProblemSettings;

pub(super) const FORMAT: u32 = 1;

/// The assignment of a row that was skipped or is unserved.
pub(super) const SKIPPED: u32 = u32::MAX;

/// One solution, as stored in a JSON result file. Any serde JSON reader reads it back exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
#[non_exhaustive]
pub struct ResultFile {
    /// Always 1. Any other value is rejected on reading.
    pub format: u32,
    /// The run's warnings.
    pub warnings: Vec<String>,
    /// The objective value. By default, it is the true cost of `centers`.
    pub objective: f64,
    /// On roads, the [unit](crate::Setup::travel_unit) of every distance.
    pub unit: Option<String>,
    /// The breakdown of the total cost. Absent for the basic problem: k free facilities that minimise the sum of
    /// distances.
    pub costs: Option<CostParts>,
    /// The demand that no facility serves. Absent if there is none and the model allows none.
    pub unserved: Option<Unserved>,
    /// The lower bound on the global optimum, if one was computed. Its prices are indexed by input row, and are 0 for
    /// skipped rows.
    pub bound: Option<Bound>,
    /// The names of each centre's coordinates; longitude comes before latitude.
    pub columns: Vec<String>,
    /// The coordinate system that the demand declared, such as `EPSG:25832`.
    pub crs: Option<String>,
    /// The facilities' positions, the fixed ones first.
    pub centers: Vec<Vec<f64>>,
    /// The index of each data row's facility, from 0. It is `u32::MAX` (`null` in the file) for a row that was skipped
    /// or is unserved. The list is empty if the demand was solved in shards.
    pub assignment: Vec<u32>,
    /// Demand that is split between facilities, as one `(row, facility, fraction)` for each part.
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
    pub within: Option<Coverage>,
    /// The demand served within each of the distances, of which that is the first.
    pub bands: Vec<Coverage>,
    /// The saving against a baseline or a start, if one was given.
    pub baseline: Option<Baseline>,
    /// The rest of the comparison with a baseline. In the file, its keys are among those of `baseline`.
    pub changes: Option<Changes>,
    /// The settings needed to repeat the run.
    pub settings: RunSettings,
}

/// A sweep, as stored in a JSON result file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepFile {
    /// Always 1. Any other value is rejected on reading.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The run's warnings. Each result repeats them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The solutions, in order of k.
    pub results: Vec<ResultFile>,
    /// The smallest k that reaches the target coverage, if a target was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
    /// The k of the result with the least objective. A tie goes to the smallest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cheapest_k: Option<usize>,
}

/// One facility in a result file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FacilityRecord {
    /// Its name in a file of centres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The id of the candidate site at which it is located.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// The name of the nearest demand point that has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nearest: Option<String>,
    /// The distance to that point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nearest_distance: Option<f64>,
    /// The name of the largest place nearby, by which reports call it, unless that is the nearest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub near: Option<String>,
    /// The name of the supplier that it draws from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supplier_name: Option<String>,
    /// Its load and distances. In the file, these keys are flattened into the facility's object.
    #[serde(flatten)]
    pub service: Facility,
    /// Its parts of the total cost, which are flattened too. Absent where [`ResultFile::costs`] is.
    #[serde(flatten)]
    pub costs: Option<FacilityCosts>,
    /// Its fraction of the total demand, from 0 to 1.
    pub share: f64,
    /// The fraction of its own load that is within the given distance. Absent if it has no load.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share_within: Option<f64>,
}

/// The demand that is served within a distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The distance limit, inclusive.
    pub distance: f64,
    /// The fraction of the total weight, from 0 to 1.
    pub share: f64,
}

/// The existing network against which a saving is measured.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Baseline {
    /// Its cost.
    pub objective: f64,
    /// Its number of facilities.
    pub k: usize,
    /// Its cost minus the solution's cost.
    pub saving: f64,
}

/// What a baseline costs and serves, and what a solution changes. Sites are given by their names or ids, or else by a
/// place nearby or their numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Changes {
    /// The parts of the baseline's cost.
    pub costs: CostParts,
    /// Its weighted mean distance.
    pub mean_distance: f64,
    /// Its longest distance to a point with weight.
    pub max_distance: f64,
    /// The demand that it serves within each of the distances.
    pub bands: Vec<Coverage>,
    /// The demand that it leaves unserved, if there is any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unserved: Option<Unserved>,
    /// The sites of both, in the order of the baseline.
    pub kept: Vec<String>,
    /// The sites that only the solution has.
    pub opened: Vec<String>,
    /// The sites that only the baseline has.
    pub closed: Vec<String>,
    /// The weight that changes facility, including any that gains or loses one.
    pub moved: f64,
    /// A phrase for each kind of limit or constraint that the baseline breaks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub violations: Vec<String>,
}

/// A coverage target of a sweep: the fraction of the demand to serve within the distance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// The fraction of the demand, from 0 to 1.
    pub share: f64,
    /// The smallest k of the sweep that reaches the target, if any does.
    pub k: Option<usize>,
}

/// The settings of a run. In the file, the keys of `solver` and `problem` are flattened into this object.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunSettings {
    /// The release that wrote the file.
    pub version: String,
    /// The number of facilities, the fixed ones included.
    pub k: usize,
    /// The first k of the sweep that this run belongs to. Each run of a sweep starts from the previous solution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep_from: Option<usize>,
    /// A checksum of the points and their weights, by which results for different demand are told apart.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub demand_checksum: Option<String>,
    /// The solver's settings.
    #[serde(flatten)]
    pub solver: Settings,
    /// The problem's settings.
    #[serde(flatten)]
    pub problem: ProblemSettings,
}

/// A [`ResultFile`] as it is laid out in JSON.
#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(deserialize_with = "known_format")]
    format: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    objective: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    costs: Option<CostParts>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unserved: Option<Unserved>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bound: Option<Bound>,
    columns: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    crs: Option<String>,
    centers: Vec<Vec<f64>>,
    #[serde(with = "skippable")]
    assignment: Vec<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    splits: Option<Vec<(usize, usize, f64)>>,
    status: Status,
    iterations: u64,
    optimality: Optimality,
    facilities: Vec<FacilityRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    within: Option<Coverage>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bands: Vec<Coverage>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    baseline: Option<StoredBaseline>,
    settings: RunSettings,
}

#[derive(Serialize, Deserialize)]
struct StoredBaseline {
    #[serde(flatten)]
    saving: Baseline,
    #[serde(flatten)]
    changes: Option<Changes>,
}

impl From<ResultFile> for Stored {
    fn from(file: ResultFile) -> Self {
        let ResultFile {
            format,
            warnings,
            objective,
            unit,
            costs,
            unserved,
            bound,
            columns,
            crs,
            centers,
            assignment,
            splits,
            status,
            iterations,
            optimality,
            facilities,
            within,
            bands,
            settings,
            baseline,
            changes,
        } = file;
        Self {
            format,
            warnings,
            objective,
            unit,
            costs,
            unserved,
            bound,
            columns,
            crs,
            centers,
            assignment,
            splits,
            status,
            iterations,
            optimality,
            facilities,
            within,
            bands,
            settings,
            baseline: baseline.map(|saving| StoredBaseline { saving, changes }),
        }
    }
}

impl From<Stored> for ResultFile {
    fn from(stored: Stored) -> Self {
        let Stored {
            format,
            warnings,
            objective,
            unit,
            costs,
            unserved,
            bound,
            columns,
            crs,
            centers,
            assignment,
            splits,
            status,
            iterations,
            optimality,
            facilities,
            within,
            bands,
            settings,
            baseline,
        } = stored;
        let (baseline, changes) = baseline.map_or((None, None), |it| (Some(it.saving), it.changes));
        Self {
            format,
            warnings,
            objective,
            unit,
            costs,
            unserved,
            bound,
            columns,
            crs,
            centers,
            assignment,
            splits,
            status,
            iterations,
            optimality,
            facilities,
            within,
            bands,
            settings,
            baseline,
            changes,
        }
    }
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT => Ok(FORMAT),
        other => Err(D::Error::custom(format!("the result file has format {other}; this release reads {FORMAT}"))),
    }
}

/// Serialises an assignment with `null` for each skipped row.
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
