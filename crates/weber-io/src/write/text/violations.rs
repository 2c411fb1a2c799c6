//! The limits and constraints that today's facilities break.

use std::collections::{HashMap, HashSet};

use super::number::{percent, rounded};
use super::phrase::{counted, distance, listed};
use crate::AmountSpec;
use crate::write::plan::Plan;
use crate::write::run::Run;

/// A load may pass its limit by this fraction through rounding.
const ROUNDING: f64 = 1e-9;

/// A phrase for each kind of limit or constraint.
pub(in crate::write) fn violations(run: &Run, today: &Plan) -> Vec<String> {
    let (terms, sites) = (run.setup.given_terms(), run.existing.map_or(&[][..], |it| &it.sites));
    let (label, used) = (|at: usize| today.labels[at].noun(), |at: usize| today.records[at].service.used);
    let loads = |limit_of: &dyn Fn(usize) -> Option<f64>, sign: f64, what: &str| {
        let breach = |at: usize| {
            let (load, limit) =
                used(at).zip(limit_of(at)).filter(|(load, limit)| sign * (load - limit) > ROUNDING * limit)?;
            Some(format!("{} ({} against {})", label(at), rounded(load, 6), rounded(limit, 6)))
        };
        let all = Vec::from_iter((0..sites.len()).filter_map(breach));
        (!all.is_empty()).then(|| format!("the load is {what} at {}", listed(&all)))
    };
    // A list has the capacities of any free centres, so today's largest load is held against the largest of them.
    let mut listed_capacities = HashMap::new();
    if let (Some(AmountSpec::Each(all)), None) = (&terms.capacity, run.problem.candidates()) {
        let mut capacities = Vec::from_iter(all.iter().map(|it| it.unwrap_or(f64::INFINITY)));
        let mut free = Vec::from_iter((0..sites.len()).filter(|&at| sites[at].fixed.is_none()));
        capacities.sort_by(|a, b| b.total_cmp(a));
        free.sort_by(|&a, &b| used(b).unwrap_or_default().total_cmp(&used(a).unwrap_or_default()));
        listed_capacities.extend(free.into_iter().zip(capacities));
    }
    let far = terms.max_distance.and_then(|limit| {
        let is_far = |&(point, .., distance): &(usize, usize, f64, f64)| {
            distance > run.problem.tolerant(limit) && run.problem.weights()[point] > 0.0
        };
        let points = HashSet::<_>::from_iter(today.solution.shares().filter(is_far).map(|flow| flow.0)).len();
        let subject = counted(points, "point is", "points are");
        (points > 0).then(|| format!("{subject} beyond the maximum distance of {}", distance(run, limit, 9)))
    });
    let few = terms.min_share.zip(terms.within).and_then(|(least, limit)| {
        let share = today.solution.share_within(run.problem, limit);
        let (has, needs, limit) = (percent(share), percent(least), distance(run, limit, 9));
        (share < least - ROUNDING).then(|| format!("{has} of the demand is within {limit}, where {needs} must be"))
    });
    let is_barred = |&at: &usize| {
        let site = &sites[at];
        site.fixed.is_none()
            && site.position.len() == run.problem.points().dimension()
            && !site.position.is_empty()
            && !run.problem.allows(&site.position)
    };
    let barred = Vec::from_iter((0..sites.len()).filter(is_barred).map(label));
    let verb = if barred.len() == 1 { "is" } else { "are" };
    [
        loads(&|at| sites[at].capacity.or(listed_capacities.get(&at).copied()), 1.0, "above the capacity"),
        loads(&|at| sites[at].min_load, -1.0, "below the minimum"),
        far,
        few,
        (!barred.is_empty()).then(|| format!("{} {verb} outside the allowed area", listed(&barred))),
    ]
    .into_iter()
    .flatten()
    .collect()
}
