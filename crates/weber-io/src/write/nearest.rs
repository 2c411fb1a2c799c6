//! Finds the named demand points that say where each facility is.

use weber::{Problem, Solution};

use crate::Setup;

#[derive(Clone, Copy)]
pub(super) struct NamedPoint<'a> {
    pub(super) name: &'a str,
    /// The distance to the facility.
    pub(super) distance: f64,
}

/// For each facility, the nearest demand point that has a name.
///
/// The first pass searches the points assigned to each facility. A point is no nearer to another facility than to its
/// own, so the second pass measures only the few points whose assigned distance is below another facility's result from
/// the first pass. The second pass is skipped if distances come from a cost table or include circuity, or if any point
/// may be assigned past a nearer facility.
pub(super) fn named_points<'a>(
    setup: &'a Setup,
    problem: &Problem,
    solution: &Solution,
) -> Vec<Option<NamedPoint<'a>>> {
    let mut best = vec![None; solution.centers().len()];
    let distance_of = |point: Option<NamedPoint>| point.map_or(f64::INFINITY, |it| it.distance);
    let (dataset, terms) = (setup.dataset(), setup.given_terms());
    let is_plain = !setup.has_travel_costs()
        && terms.circuity.is_none()
        && !setup.has_unit_costs()
        && solution.detours().is_empty();
    let served = || solution.assignment().iter().map(|&own| own as usize).zip(solution.distances()).enumerate();
    let name = |row| dataset.name(row).filter(|name| !name.is_empty());
    for (row, (own, &distance)) in served() {
        if distance.is_finite()
            && distance < distance_of(best[own])
            && let Some(name) = name(row)
        {
            best[own] = Some(NamedPoint { name, distance });
        }
    }
    if is_plain && best.iter().any(Option::is_some) {
        let bounds = Vec::from_iter(best.iter().copied().map(distance_of));
        let mut farthest_first = Vec::from_iter(0..bounds.len());
        farthest_first.sort_by(|&a, &b| bounds[b].total_cmp(&bounds[a]));
        let mut offset = vec![0.0; problem.points().dimension()];
        // An unserved point has no distance, and may be near to any facility.
        let least =
            served().map(|(row, (own, &distance))| (row, own, if distance.is_finite() { distance } else { 0.0 }));
        for (row, own, own_distance) in least.filter(|&(.., distance)| distance < bounds[farthest_first[0]]) {
            let Some(name) = name(row) else { continue };
            for &other in farthest_first.iter().take_while(|&&other| own_distance < bounds[other]) {
                if other != own
                    && let Some(distance) =
                        distance_below(distance_of(best[other]), problem, &solution.centers()[other], row, &mut offset)
                {
                    best[other] = Some(NamedPoint { name, distance });
                }
            }
        }
    }
    best
}

/// For each facility, the name by which a reader would know where it is: that of the largest place nearby among the
/// points that it serves. A place counts with its weight, which is halved at a fifth of the facility's mean distance.
pub(super) fn largest_nearby<'a>(setup: &'a Setup, weights: &[f64], solution: &Solution) -> Vec<Option<&'a str>> {
    let mut best = vec![None::<(f64, &str)>; solution.centers().len()];
    for (point, facility, _, distance) in solution.shares() {
        let Some(name) = setup.dataset().name(point) else { continue };
        let relative =
            if distance > 0.0 { 5.0 * distance / solution.facilities()[facility].mean_distance } else { 0.0 };
        let prominence = weights[point] / (1.0 + relative * relative);
        // A number beside a facility's own number would only confuse.
        if best[facility].is_none_or(|(most, _)| prominence > most) && name.contains(char::is_alphabetic) {
            best[facility] = Some((prominence, name));
        }
    }
    best.into_iter().map(|it| Some(it?.1)).collect()
}

/// The distance from a demand point to `center`, if it is less than `bound`.
fn distance_below(bound: f64, problem: &Problem, center: &[f64], row: usize, offset: &mut [f64]) -> Option<f64> {
    offset.copy_from_slice(center);
    problem.points().for_each_entry(row, |axis, value| offset[axis] -= value);
    let distance = match problem.unit().map(|unit| unit.earth_radius()) {
        None if problem.is_cosine() => {
            let (point, length) = (problem.points().row(row), |x: &[f64]| problem.gauge().value(x));
            let (own, other) = (length(center), length(&point));
            center.iter().zip(&point).map(|(x, a)| 0.5 * (x / own - a / other).powi(2)).sum()
        }
        None => problem.gauge().value(offset),
        Some(radius) if radius * offset[1].abs().to_radians() >= bound => return None,
        Some(radius) => {
            radius * super::longitude::arc([center[0], center[1]], [center[0] - offset[0], center[1] - offset[1]])
        }
    };
    (distance < bound).then_some(distance)
}
