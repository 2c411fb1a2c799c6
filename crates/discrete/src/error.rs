//! The errors of the solver.

/// Why the solver returned no solution. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows the meaning of its fields")]
pub enum Error {
    #[error("there are {points} points and {sites} sites; each must be from 1 to 4294967294")]
    Size { points: usize, sites: usize },
    #[error("the {what} has {found} entries, where {expected} are needed")]
    Length { what: &'static str, expected: usize, found: usize },
    #[error("the {what} at index {index} is {value:?}; it must be {expected}")]
    Entry { what: &'static str, index: usize, value: f64, expected: &'static str },
    #[error("the {what} is {value:?}; it must be {expected}")]
    Value { what: &'static str, value: f64, expected: &'static str },
    #[error("the cost from point {point} to site {site} is {value:?}; it must be from 0 to 1e100, or infinite")]
    Cost { point: usize, site: usize, value: f64 },
    #[error("point {point} and site {site} are given twice, with the costs {:?} and {:?}", costs[0], costs[1])]
    RepeatedPair { point: usize, site: usize, costs: [f64; 2] },
    #[error("there is no {what} {index}; there are {count}")]
    Index { what: &'static str, index: usize, count: usize },
    #[error("site {site} is given twice")]
    RepeatedSite { site: usize },
    #[error("k is {k}; with these sites it must be from {least} to {most}")]
    Count { k: usize, least: usize, most: usize },
    #[error("{0}")]
    Combination(&'static str),
    #[error("there is no solution: {0}")]
    Impossible(Obstacle),
    #[error("no solution within the limits was found, and none was ruled out; a longer search may decide it")]
    Unsolved,
}

/// The reason why a problem is infeasible.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows the meaning of its fields")]
pub enum Obstacle {
    #[error("{} out of reach of every site, such as that at index {}", match points.len() {
        1 => "1 point is".into(),
        count => format!("{count} points are"),
    }, points.first().unwrap_or(&0))]
    OutOfReach { points: Vec<usize> },
    #[error("reaching every point takes at least {least} facilities, and k is {k}")]
    TooFew { k: usize, least: usize },
    #[error("the loads add up to {load}, and the facilities hold at most {capacity}")]
    Capacity { load: f64, capacity: f64 },
    #[error("the loads add up to {load}, and the facilities need at least {least}")]
    MinLoad { load: f64, least: f64 },
    #[error(
        "the point at index {point} has a load of {load}, and no facility within reach has a capacity above {capacity}"
    )]
    Heavy { point: usize, load: f64, capacity: f64 },
    #[error("the loads fit in total, but no assignment of the points satisfies every limit")]
    Packing,
    #[error("at most {:.2}% of the weight can be within the distance, and the minimum share is {}%", (1e4 * most - 1e-7).ceil() / 100.0 + 0.0, percent(*share))]
    MinShare { share: f64, most: f64 },
    #[error("at least {:.2}% of the weight cannot be served, and the outliers may be only {}%", (1e4 * least + 1e-7).floor() / 100.0, percent(*share))]
    Outliers { share: f64, least: f64 },
}

/// A share in percent, without the digits that the multiplication makes up.
fn percent(share: f64) -> f64 {
    (share * 1e12).round() / 1e10
}
