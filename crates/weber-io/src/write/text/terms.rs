//! Sentences about the candidate sites, the costs, the objective and the limits.

use weber::{Objective, Solution};

use super::number::{count, percent, rounded};
use super::phrase::{Fact, counted, distance, facilities, shorten};

use crate::AmountSpec;
use crate::write::run::Run;

/// The display name of the objective.
pub(in crate::write) fn label(run: &Run) -> &'static str {
    match run.problem.objective() {
        Objective::Max => "Longest",
        Objective::Cover { .. } => "Uncovered",
        _ => "Cost",
    }
}

/// The words between "no network" and the lower bound, such as "costs less than".
pub(in crate::write) fn better_than_phrase(run: &Run) -> &'static str {
    match run.problem.objective() {
        Objective::Max => "has a longest distance below",
        Objective::Cover { .. } => "leaves less uncovered than",
        _ => "costs less than",
    }
}

/// The weighted mean distance of the points that are served.
pub(in crate::write) fn mean(run: &Run, solution: &Solution) -> f64 {
    if !run.setup.has_terms() {
        return solution.objective() / run.total_weight;
    }
    let cost = solution.facilities().iter().fold(0.0, |sum, it| sum + it.cost);
    let load = solution.facilities().iter().fold(0.0, |sum, it| sum + it.load);
    if load > 0.0 { cost / load } else { 0.0 }
}

pub(in crate::write) fn longest(solution: &Solution) -> f64 {
    solution.facilities().iter().fold(0.0, |most, facility| facility.max_distance.max(most))
}

/// Facts about the problem's options. Those that do not apply have empty text.
pub(super) fn inputs(run: &Run) -> Vec<Fact> {
    let (settings, terms) = (run.setup.settings(), run.setup.given_terms());
    let candidates = run.problem.candidates().map(|(all, allowed)| {
        let out = all.len() - allowed.len() - if run.setup.has_travel_costs() { run.problem.fixed().len() } else { 0 };
        let out = if out > 0 {
            format!("; not allowed, or taken by a fixed facility: {} more", count(out))
        } else {
            String::new()
        };
        let anywhere = if run.setup.has_any_junction() { ", anywhere on the network" } else { "" };
        let source = settings.candidates.as_ref().map_or(anywhere.into(), |source| format!(" in {source}"));
        format!("{}{source}{out}", counted(allowed.len(), "site", "sites"))
    });
    let amount = |amount: &Option<AmountSpec>| match amount {
        Some(AmountSpec::All(number)) => Some(rounded(*number, 9)),
        Some(AmountSpec::Column(name)) => Some(format!("the column {}", shorten(name))),
        Some(_) => Some("one for each".into()),
        None => None,
    };
    let capacity =
        [amount(&terms.capacity), amount(&terms.fixed_capacity).map(|it| format!("{it} for the fixed facilities"))];
    let capacity = Vec::from_iter(capacity.into_iter().flatten()).join(", and ");
    let routes = run.setup.routes();
    let fact = |label, text: Option<String>| Fact::new(label, text.unwrap_or_default());
    vec![
        fact(
            if routes.is_some() { "Roads" } else { "Costs" },
            run.setup.travel_notes().map(|(source, notes)| format!("{source} ({})", notes.join("; "))),
        ),
        fact("To the road", routes.and_then(super::roads::legs)),
        fact("Candidates", candidates),
        fact("Rate", terms.rate.map(|rate| format!("{} for each unit of weight and distance", rounded(rate, 9)))),
        fact("Opening cost", amount(&terms.opening_cost)),
        fact("Max distance", terms.max_distance.map(|limit| distance(run, limit, 9))),
        fact("Capacity", Some(capacity)),
        fact("Min load", amount(&terms.min_load)),
        fact("Load", amount(&terms.load)),
    ]
}

/// The objective value, followed by the results that only some options produce.
pub(super) fn outcome(run: &Run) -> Vec<Fact> {
    let (solution, terms) = (run.shown, run.setup.given_terms());
    let (objective, mean, costs) = (solution.objective(), distance(run, mean(run, solution), 4), solution.costs());
    let mut facts = vec![Fact::new(
        label(run),
        match run.problem.objective() {
            Objective::Max => format!("{} (mean distance {mean})", distance(run, objective, 9)),
            Objective::Cover { .. } => format!(
                "{}, or {} of the demand (mean distance {mean})",
                rounded(objective, 9),
                percent(objective / run.total_weight)
            ),
            _ if terms.opening_cost.is_some() => {
                let [all, transport, opening] =
                    [objective, costs.transport, costs.opening].map(|cost| rounded(cost, 9));
                format!("{all}: transport {transport} and opening {opening} (mean distance {mean})")
            }
            _ => format!("{} (mean distance {mean})", rounded(objective, 9)),
        },
    )];
    let k = solution.centers().len();
    facts.extend(solution.bound().and_then(weber::Bound::least_k).map(|least| {
        Fact::new(
            "Fewest",
            match least < k {
                true => format!("{} satisfy the limits; fewer than {} cannot", facilities(k), count(least)),
                false => format!("no fewer than {} can satisfy the limits", facilities(k)),
            },
        )
    }));
    let unserved = solution.assignment().iter().filter(|&&facility| facility == u32::MAX).count();
    let shared = Vec::from_iter(solution.splits()).chunk_by(|a, b| a.point == b.point).count();
    let mut add_count = |label, points: usize, what: &str| {
        if points > 0 {
            facts.push(Fact::new(label, format!("{} {what}", counted(points, "point", "points"))));
        }
    };
    add_count("No route", unserved, "without a route to any facility");
    add_count("Detours", solution.detours().len(), "served past a nearer facility");
    add_count("Shared", shared, "split between facilities");
    facts
}
