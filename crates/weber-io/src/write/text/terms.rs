//! Sentences about the candidate sites, the costs, the objective and the limits.

use weber::{CostParts, FacilityCosts, Objective};

use super::number::{count, percent, rounded};
use super::phrase::{Fact, counted, distance, facilities, shorten};

use crate::AmountSpec;
use crate::write::figures::Figures;
use crate::write::run::Run;

/// The display name of the objective.
pub(in crate::write) fn label(run: &Run) -> &'static str {
    match run.problem.objective() {
        Objective::Max => "Longest",
        Objective::Cover { .. } => "Uncovered",
        _ => "Cost",
    }
}

/// The words between the plans of a claim and the lower bound, such as "costs less than".
pub(in crate::write) fn better_than_phrase(run: &Run) -> &'static str {
    match run.problem.objective() {
        Objective::Max => "has a longest distance below",
        Objective::Cover { .. } => "leaves less uncovered than",
        _ => "costs less than",
    }
}

/// What makes a point prefer one facility to another.
pub(in crate::write) fn preferred(run: &Run) -> &'static str {
    if run.setup.has_unit_costs() { "cheaper" } else { "nearer" }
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
    let rate = |rate: f64| format!("{} for each unit of weight and distance", rounded(rate, 9));
    let share = |share: f64| format!("{}%", rounded(100.0 * share, 9));
    let fact = |label, text: Option<String>| Fact::new(label, text.unwrap_or_default());
    vec![
        fact(
            if routes.is_some() { "Roads" } else { "Costs" },
            run.setup.travel_notes().map(|(source, notes)| format!("{source} ({})", notes.join("; "))),
        ),
        fact("To the road", routes.and_then(super::roads::legs)),
        fact("Candidates", candidates),
        fact("Baseline", baseline(run)),
        fact("Rate", terms.rate.map(rate)),
        fact("Opening cost", amount(&terms.opening_cost)),
        fact("Handling", amount(&terms.handling_cost)),
        fact("Suppliers", suppliers(run)),
        fact("Inbound rate", terms.inbound_rate.map(rate)),
        fact("Unserved cost", terms.unserved_cost.map(|cost| format!("{} for each unit of weight", rounded(cost, 9)))),
        fact("Outliers", terms.outliers.map(|most| format!("up to {} of the demand", share(most)))),
        fact(
            "Min share",
            terms
                .min_share
                .zip(terms.within)
                .map(|(least, limit)| format!("{} of the demand within {}", share(least), distance(run, limit, 9))),
        ),
        fact("Max distance", terms.max_distance.map(|limit| distance(run, limit, 9))),
        fact("Capacity", Some(capacity)),
        fact("Min load", amount(&terms.min_load)),
        fact("Load", amount(&terms.load)),
    ]
}

fn baseline(run: &Run) -> Option<String> {
    let list = run.setup.baseline_list().filter(|_| run.existing.is_some())?;
    let rule = match run.dataset().assigned().map(|assigned| &assigned.column) {
        Some(Some(column)) => format!("the one in the column {}", shorten(column)),
        Some(None) => "the one that was given for it".into(),
        None => format!("its {}", if run.setup.has_unit_costs() { "cheapest" } else { "nearest" }),
    };
    Some(format!("{} in {}; each point is served by {rule}", facilities(list.rows().len()), list.source()))
}

fn suppliers(run: &Run) -> Option<String> {
    let list = run.setup.supplier_list()?;
    let rule = match &run.setup.given_terms().supplier_weight {
        Some(AmountSpec::Column(name)) => format!("all, in the proportions of the column {}", shorten(name)),
        Some(_) => "all, in the given proportions".into(),
        None => "its nearest".into(),
    };
    Some(format!("{} in {}; each facility draws from {rule}", count(list.rows().len()), list.source()))
}

/// Why some facilities serve nothing, if the inbound rate is the cause.
fn idle(run: &Run) -> Option<String> {
    let (terms, all) = (run.setup.given_terms(), run.shown.facilities());
    let is_dear = terms.inbound_rate.is_none_or(|inbound| inbound >= terms.rate.unwrap_or(1.0));
    let idle = all.iter().filter(|facility| facility.load == 0.0 && !facility.fixed).count();
    (idle > 0 && is_dear && run.setup.supplier_list().is_some()).then(|| {
        format!(
            "{} without load: a stop on the way saves nothing unless --inbound-rate is below --rate",
            facilities(idle)
        )
    })
}

/// One part of the total cost.
pub(in crate::write) struct CostPart {
    pub(in crate::write) name: &'static str,
    pub(in crate::write) of_solution: fn(CostParts) -> f64,
    /// `None` for a cost that belongs to no facility.
    pub(in crate::write) of_facility: Option<fn(FacilityCosts) -> f64>,
}

/// The parts of the total cost that the problem has.
pub(in crate::write) fn cost_parts(run: &Run) -> Vec<CostPart> {
    let terms = run.setup.given_terms();
    let part =
        |is_present: bool, name, of_solution: fn(CostParts) -> f64, of_facility: Option<fn(FacilityCosts) -> f64>| {
            is_present.then_some(CostPart { name, of_solution, of_facility })
        };
    let parts = [
        part(true, "Transport", |it| it.transport, Some(|it| it.transport)),
        part(terms.opening_cost.is_some(), "Opening", |it| it.opening, Some(|it| it.opening)),
        part(run.setup.supplier_list().is_some(), "Inbound", |it| it.inbound, Some(|it| it.inbound)),
        part(terms.handling_cost.is_some(), "Handling", |it| it.handling, Some(|it| it.handling)),
        part(terms.unserved_cost.is_some(), "Unserved", |it| it.unserved, None),
    ];
    parts.into_iter().flatten().collect()
}

/// The objective value, followed by the results that only some options produce.
pub(super) fn outcome(run: &Run, figures: &Figures) -> Vec<Fact> {
    let (solution, terms) = (run.shown, run.setup.given_terms());
    let (objective, mean, costs) = (solution.objective(), distance(run, figures.mean, 4), solution.costs());
    let part = |it: &CostPart| format!("{} {}", it.name.to_lowercase(), rounded((it.of_solution)(costs), 9));
    let parts = Vec::from_iter(cost_parts(run).iter().map(part));
    let mut facts = vec![Fact::new(
        label(run),
        match run.problem.objective() {
            Objective::Max => format!("{} (mean distance {mean})", distance(run, objective, 9)),
            Objective::Cover { .. } => format!(
                "{}, or {} of the demand (mean distance {mean})",
                rounded(objective, 9),
                percent(objective / run.total_weight)
            ),
            _ if let [others @ .., last] = &parts[..]
                && !others.is_empty() =>
            {
                format!("{}: {} and {last} (mean distance {mean})", rounded(objective, 9), others.join(", "))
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
    facts.extend(idle(run).map(|text| Fact::new("Idle", text)));
    let unserved = solution.unserved();

    facts.extend(terms.may_leave_demand().then(|| {
        let (points, weight) = (counted(unserved.points, "point", "points"), rounded(unserved.weight, 9));
        Fact::new(
            "Unserved",
            format!("{points}; a weight of {weight}, or {} of the demand", percent(unserved.weight / run.total_weight)),
        )
    }));

    let shared = Vec::from_iter(solution.splits()).chunk_by(|a, b| a.point == b.point).count();
    let mut add_count = |label, points: usize, what: &str| {
        if points > 0 {
            facts.push(Fact::new(label, format!("{} {what}", counted(points, "point", "points"))));
        }
    };
    add_count(
        "No route",
        if terms.may_leave_demand() { 0 } else { unserved.points },
        "without a route to any facility",
    );

    add_count("Detours", solution.detours().len(), &format!("served past a {} facility", preferred(run)));
    add_count("Shared", shared, "split between facilities");
    facts
}
