//! Checks and scores an assignment that a caller gives.

use discrete::{Sharing, UNSERVED};

use super::given;
use crate::answer::{Found, Network};
use crate::{Error, MAX_MAGNITUDE, Problem, Solution};

/// The network of `solution` with these `flows`, and the problem with its number of facilities.
pub(super) fn network(
    problem: &Problem,
    solution: &Solution,
    mut flows: Vec<(usize, usize, f64)>,
) -> Result<(Problem, Network), Error> {
    let (points, facilities) = (problem.weights().len(), solution.centers().len());
    Error::check_length("solution's list of points", points, solution.assignment().len())?;
    let mut is_given = vec![false; points];
    for &(point, facility, amount) in &flows {
        for (what, index, count) in [("point", point, points), ("facility", facility, facilities)] {
            if index >= count {
                return Err(discrete::Error::Index { what, index, count }.into());
            }
        }
        Error::require("amount of a flow", amount, (0.0..=MAX_MAGNITUDE).contains(&amount), "from 0 to 1e100")?;
        is_given[point] = true;
    }
    let mut sharing = Sharing::whole(solution.assignment().into());
    flows.sort_by_key(|&(point, facility, _)| (point, facility));
    for of_point in flows.chunk_by(|a, b| a.0 == b.0) {
        let sums = of_point.chunk_by(|a, b| a.1 == b.1).map(|same| (same[0].1, same.iter().map(|it| it.2).sum()));
        sharing.divide(of_point[0].0, &Vec::from_iter(sums));
    }
    sharing.parts.extend(solution.splits().filter(|part| !is_given[part.point]));
    sharing.parts.sort_by_key(|part| part.point);

    let (problem, network) = match problem.sites.candidates() {
        Some(_) => given::sites(problem, &Vec::from_iter(solution.facilities().iter().filter_map(|it| it.candidate))),
        None => given::centers(problem, solution.centers()),
    }?;
    Error::check_length("solution's list of centres", network.centers.len(), facilities)?;
    Ok((problem, Network { sharing: Some(sharing), ..network }))
}

pub(super) fn score(problem: &Problem, network: Network) -> Result<Found, Error> {
    if problem.points().is_sparse() {
        return Err(Error::Combination("a given assignment needs dense points"));
    }
    let (Some(candidates), Some(sites), Some(sharing)) = (problem.sites.candidates(), &network.sites, &network.sharing)
    else {
        return Found::scored(problem, network);
    };
    let all = candidates.distances(problem);
    let distances = all.only(&Vec::from_iter(sites.iter().map(|&site| site as u32)));
    let whole = sharing.assignment.iter().enumerate().filter(|it| *it.1 != UNSERVED).map(|it| (it.0, *it.1 as usize));
    let mut pairs = whole.chain(sharing.parts.iter().map(|part| (part.point, part.facility)));
    if pairs.any(|(point, facility)| !distances.cost(point, facility).is_finite()) {
        return Err(Error::Combination("a point is assigned to a facility that has no route to it"));
    }
    Found::scored_by(problem, network.clone(), &*distances)
}
