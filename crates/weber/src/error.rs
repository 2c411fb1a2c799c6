//! The errors of this crate.

/// An error in a problem or in the settings of a solver. Indices count from 0.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows the meaning of its fields")]
pub enum Error {
    #[error("there are no points, or they have no coordinates")]
    NoPoints,
    #[error("{points} points are more than the limit of {limit}")]
    TooManyPoints { points: usize, limit: usize },
    #[error("coordinate {column} of {what} {row} is {value:?}; it must be a finite number within ±1e100")]
    Coordinate { what: &'static str, row: usize, column: usize, value: f64 },
    #[error("the points span only {extent:e}, less than the limit of 1e-100; rescale them")]
    TinyExtent { extent: f64 },
    #[error("the {what} has dimension {found}, where the points have {expected}")]
    Dimension { what: &'static str, expected: usize, found: usize },
    #[error("the {what} has {found} entries, where {expected} are needed")]
    Length { what: &'static str, expected: usize, found: usize },
    #[error("the weight of point {row} is {value:?}; it must be a number from 0 to 1e100")]
    Weight { row: usize, value: f64 },
    #[error("the weights add up to {total:?}, so there is no demand to serve")]
    NoDemand { total: f64 },
    #[error("k is {facilities}; it must be from 1 to {limit}")]
    Facilities { facilities: usize, limit: usize },
    #[error("{facilities} new facilities are more than the {distinct} distinct points with demand to serve")]
    TooFewPoints { facilities: usize, distinct: usize },
    #[error("{fixed} fixed facilities are more than k = {facilities}, which counts them too")]
    TooManyFixed { fixed: usize, facilities: usize },
    #[error("there are constraints for the centre at index {center}, but k is {facilities}")]
    NoSuchCenter { center: usize, facilities: usize },
    #[error("the constraints of centre {} (index {center}) cannot all hold: {source}", center + 1)]
    EmptyConstraints { center: usize, source: penalty::Error },
    #[error("centre {} (index {center}) lies {distance:?} outside the places allowed to it", center + 1)]
    Infeasible { center: usize, distance: f64 },
    #[error("the gauge is not usable: its {what} is {value:?}")]
    Gauge { what: &'static str, value: f64 },
    #[error("the projection onto {set} gave a point that is not finite")]
    Projection { set: String },
    #[error("{what} needs planar coordinates: distance on the sphere is great-circle distance only")]
    NeedsPlane { what: &'static str },
    #[error("the latitude of {what} {row} is {value:?}, not from -90 to 90; are longitude and latitude swapped?")]
    Latitude { what: &'static str, row: usize, value: f64 },
    #[error("the longitude of {what} {row} is {value:?}, not from -360 to 360; is it in degrees?")]
    Longitude { what: &'static str, row: usize, value: f64 },
    #[error("ring {ring} of polygon {polygon} has the coordinate {value:?}; it must be a finite number within ±1e100")]
    RingCoordinate { polygon: usize, ring: usize, value: f64 },
    #[error("ring {ring} of polygon {polygon} has {positions} positions, where at least 3 are needed")]
    ShortRing { polygon: usize, ring: usize, positions: usize },
    #[error("the region has no polygon that encloses an area")]
    EmptyRegion,
    #[error("the regions have more than {limit} positions or crossings; simplify them")]
    IntricateRegions { limit: usize },
    #[error(
        "{what} region {} has the position {position:?}, which is not a longitude and a latitude in degrees; \
         are they swapped, or projected?",
        region + 1
    )]
    RegionNotInDegrees { what: &'static str, region: usize, position: [f64; 2] },
    #[error(
        "no place is allowed to centre {} (index {center}): nothing lies within every inside region{} and clear of the \
         outside regions",
        center + 1,
        sets.as_ref().map_or(String::new(), |sets| format!(" and {sets},"))
    )]
    NoLand { center: usize, sets: Option<String> },
    #[error("cancelled while the regions were being built")]
    Cancelled,
    #[error("the {name} is {value:?}; it must be {expected}")]
    Setting { name: &'static str, value: f64, expected: &'static str },
    #[error("the shards cannot be used: {fault}")]
    Shards { fault: &'static str },
    #[error("could not start {threads} threads: {reason}")]
    Threads { threads: usize, reason: String },
    #[error("{0}")]
    Combination(&'static str),
    #[error("{facilities} new facilities are more than the {sites} candidates that are free and allowed")]
    TooFewSites { facilities: usize, sites: usize },
    #[error("centre {} (index {center}) is on no free candidate; the nearest that is allowed is {distance:?} away", center + 1)]
    NotACandidate { center: usize, distance: f64 },
    #[error("the candidate at index {site} lies outside the places allowed to a facility")]
    BarredSite { site: usize },
    #[error("there is no solution: {0}")]
    Impossible(discrete::Obstacle),
    #[error("no solution within the limits was found, and none was ruled out; a longer search may decide it")]
    Unsolved,
    #[error(transparent)]
    Discrete(discrete::Error),
    #[error("{what} {row} is zero, so it has no direction and no cosine distance")]
    NoDirection { what: &'static str, row: usize },
    #[error("the sparse matrix is not valid: {fault}")]
    Sparse { fault: &'static str },
}

impl Error {
    pub(crate) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    pub(crate) fn check_dimension(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Dimension { what, expected, found }) }
    }

    /// Fails unless `value` is finite and the condition `holds`.
    pub(crate) fn require(name: &'static str, value: f64, holds: bool, expected: &'static str) -> Result<(), Self> {
        if holds && value.is_finite() { Ok(()) } else { Err(Self::Setting { name, value, expected }) }
    }
}

impl From<discrete::Error> for Error {
    fn from(error: discrete::Error) -> Self {
        match error {
            discrete::Error::Impossible(obstacle) => Self::Impossible(obstacle),
            discrete::Error::Unsolved => Self::Unsolved,
            discrete::Error::Length { what, expected, found } => Self::Length { what, expected, found },
            error => Self::Discrete(error),
        }
    }
}
