//! What a plan asks the reader to do, what that costs, and what happens to service.

use super::claim::claim;
use super::number::{count, percent, spoken, spoken_pair};
use super::phrase::{cost_unit, counted, distance, facilities, listed, shorten};
use super::violations::violations;
use crate::ObjectiveKind;
use crate::write::figures::{Figures, Measure, difference};
use crate::write::label::Label;
use crate::write::plan::Plan;
use crate::write::run::Run;

/// A sentence names up to this many sites, in up to this many characters, and otherwise counts them.
const MAX_NAMED: usize = 5;
const MAX_LENGTH: usize = 70;

/// Whole sentences, without control characters.
pub(in crate::write) struct Decision {
    /// The sites to open and to close.
    pub(in crate::write) action: String,
    /// The objective, and then the service.
    pub(in crate::write) outcome: Vec<String>,
    /// What a reader must know to take those figures rightly.
    pub(in crate::write) caveats: Vec<String>,
    pub(in crate::write) claim: String,
}

impl Decision {
    pub(in crate::write) fn new(run: &Run, plan: &Plan, today: Option<&Plan>) -> Self {
        let (action, outcome) = match today {
            Some(today) => (change_of_sites(plan, today), change_of_figures(run, plan, &today.figures)),
            None => (sites(run, plan), figures(run, plan)),
        };
        let mut caveats = today.map(|today| about_today(run, plan, today)).unwrap_or_default();
        caveats.extend(about_fixed_costs(run));
        Self { action, outcome, caveats, claim: claim(run, plan.solution) }
    }

    pub(in crate::write) fn sentences(&self) -> impl Iterator<Item = &String> {
        [&self.action].into_iter().chain(&self.outcome).chain(&self.caveats).chain([&self.claim])
    }
}

/// The names of these sites, as in "Oak and Pine" or "sites near Reno and Tulsa", unless they have none or are many.
fn names<'a>(labels: impl Iterator<Item = &'a Label>) -> Option<String> {
    let (mut own, mut near) = (Vec::new(), Vec::new());
    for label in labels {
        match label {
            Label::Own(_) => own.push(label.noun()),
            Label::Near(place) => near.push(shorten(place)),
            Label::Numbered(_) => return None,
        }
    }
    (1..=MAX_NAMED).contains(&(own.len() + near.len())).then_some(())?;
    own.extend(
        (!near.is_empty())
            .then(|| format!("{} near {}", if near.len() == 1 { "a site" } else { "sites" }, listed(&near))),
    );
    Some(listed(&own)).filter(|text| text.chars().count() <= MAX_LENGTH)
}

/// The [`names`] of these sites, or else their number. `None` if there are none.
pub(in crate::write) fn describe(labels: Vec<&Label>) -> Option<String> {
    let sites = names(labels.iter().copied()).unwrap_or_else(|| counted(labels.len(), "site", "sites"));
    (!labels.is_empty()).then_some(sites)
}

fn sites(run: &Run, plan: &Plan) -> String {
    let (all, fixed) = (plan.records.len(), run.problem.fixed().len());
    let new = names(plan.labels[fixed..].iter());
    let are_near = plan.labels[fixed..].iter().all(|label| matches!(label, Label::Near(_)));
    let new = match new {
        Some(names) if are_near => names.split_once(" near ").map(|(_, places)| format!(", near {places}")),
        names => names.map(|names| format!(": {names}")),
    };
    let new = new.unwrap_or_default();
    match fixed {
        _ if plan.solution.status() == weber::Status::Checked || all == fixed => {
            let names = names(plan.labels.iter()).map(|names| format!(": {names}")).unwrap_or_default();
            format!("{} given{names}.", counted(all, "facility is", "facilities are"))
        }
        0 if run.problem.points().dimension() > 3 => {
            format!("The {} form {}.", counted(run.points(), "point", "points"), counted(all, "cluster", "clusters"))
        }
        0 => format!("Open {}{new}.", facilities(all)),
        _ => format!("Add {} to the {} fixed{new}.", facilities(all - fixed), count(fixed)),
    }
}

fn change_of_sites(plan: &Plan, today: &Plan) -> String {
    let closed = describe(plan.closed().map(|site| &today.labels[site]).collect());
    let opened = describe(plan.opened().map(|facility| &plan.labels[facility]).collect());
    let (kept, all) = (plan.kept().count(), today.records.len());
    let whole = if all == 1 { "facility".into() } else { facilities(all) };
    let rest = match kept {
        0 => String::new(),
        _ if kept == all => format!("; keep today's {whole}"),
        _ => format!("; keep {} of today's {}", count(kept), facilities(all)),
    };
    match (closed, opened) {
        (None, None) => format!("Keep today's {whole}."),
        (Some(closed), None) => format!("Close {closed}{rest}."),
        (None, Some(opened)) => format!("Open {opened}{rest}."),
        (Some(closed), Some(opened)) => format!("Close {closed}, and open {opened}{rest}."),
    }
}

/// What a measure is called as the subject of a sentence.
fn subject(run: &Run, measure: Measure) -> String {
    match measure {
        Measure::Uncovered => {
            format!(
                "the share of the demand that is not covered within {}",
                distance(run, run.setup.given_terms().within.unwrap_or_default(), 9)
            )
        }
        Measure::Unserved => "the unserved share of the demand".into(),
        Measure::Within(limit) => format!("the share of the demand within {}", distance(run, limit, 9)),
        Measure::Mean => "the mean distance".into(),
        Measure::Longest => "the longest distance".into(),
        _ => "the cost".into(),
    }
}

/// Two values of a measure, with their unit.
fn values(run: &Run, measure: Measure, pair: [f64; 2]) -> [String; 2] {
    match measure {
        _ if measure.is_share() => pair.map(percent),
        Measure::Cost => {
            let [before, after] = spoken_pair(pair);
            [before, after + &cost_unit(run).map(|unit| format!(" ({unit})")).unwrap_or_default()]
        }
        _ => spoken_pair(pair).map(|text| format!("{text} {}", run.unit()).trim_end().into()),
    }
}

/// The clauses as one sentence.
fn sentence(clauses: &[String]) -> String {
    let text = match clauses {
        [others @ .., last] if !others.is_empty() => format!("{}, and {last}", others.join(", ")),
        _ => clauses.concat(),
    };
    format!("{}{}.", text[..1].to_uppercase(), &text[1..])
}

/// The measures of service that a sentence always gives. Under covering, the first distance is the objective's.
fn service(figures: &[&Figures]) -> Vec<Measure> {
    let band = figures[0].bands.first().filter(|_| figures[0].kind != ObjectiveKind::Cover);
    let is_unserved = figures[0].kind != ObjectiveKind::Cover && figures.iter().any(|it| it.unserved > 0.0);
    let measures =
        [band.map(|it| Measure::Within(it.distance)), is_unserved.then_some(Measure::Unserved), Some(Measure::Mean)];
    measures.into_iter().flatten().collect()
}

fn figures(run: &Run, plan: &Plan) -> Vec<String> {
    let figures = &plan.figures;
    let state = |measure: Measure| {
        let [_, value] = values(run, measure, [figures.get(measure).unwrap_or_default(); 2]);
        format!("{} is {value}", subject(run, measure))
    };
    let start = run.saving(plan.solution).filter(|start| start.objective > 0.0).map(|start| {
        let than = format!("with the {} that were given as a start", facilities(start.k));
        match difference(start.objective, figures.objective) / start.objective {
            0.0 => format!(", the same as {than}"),
            change => format!(", {} {} than {than}", percent(change.abs()), if change < 0.0 { "less" } else { "more" }),
        }
    });
    let aim = state(figures.aim()) + &start.unwrap_or_default();
    vec![sentence(&[aim]), sentence(&Vec::from_iter(service(&[figures]).into_iter().map(state)))]
}

fn change_of_figures(run: &Run, plan: &Plan, before: &Figures) -> Vec<String> {
    let after = &plan.figures;
    let pair = |measure| [before, after].map(|it| it.get(measure).unwrap_or_default());
    let change = |measure: Measure| {
        let [old, new] = pair(measure);
        let ([from, to], subject) = (values(run, measure, [old, new]), subject(run, measure));
        let verb = if new < old { "falls" } else { "rises" };
        match difference(old, new).abs() / old {
            _ if difference(old, new) == 0.0 || from == to => format!("{subject} stays at {to}"),
            part if measure == after.aim() && !measure.is_share() && old > 0.0 => {
                format!("{subject} {verb} by {}, from {from} to {to}", percent(part))
            }
            _ => format!("{subject} {verb} from {from} to {to}"),
        }
    };
    // No saving is stated without every service distance at which it makes things worse.
    let is_worse = |&measure: &Measure| measure.is_better(pair(measure)[0], pair(measure)[1]) == Some(false);
    let worse = after.bands.iter().skip(1).map(|band| Measure::Within(band.distance)).filter(is_worse);
    let mut measures = service(&[after, before]);
    measures.splice(measures.len() - 1..measures.len() - 1, worse);
    let moved = match plan.transition.as_ref().map_or(0.0, |it| it.moved) {
        0.0 => "No demand changes facility.".into(),
        moved => format!("{} of the demand changes facility.", percent(moved / run.total_weight)),
    };
    vec![sentence(&[change(after.aim())]), sentence(&Vec::from_iter(measures.into_iter().map(change))), moved]
}

/// Why today's figures and the plan's may not be comparable.
fn about_today(run: &Run, plan: &Plan, today: &Plan) -> Vec<String> {
    let (broken, mut caveats) = (violations(run, today), Vec::new());
    if !broken.is_empty() {
        caveats.push(format!("Today's network breaks limits that the plan keeps: {}.", broken.join("; ")));
    }
    let is_tie =
        difference(today.figures.objective, plan.figures.objective) == 0.0 && plan.records.len() == today.records.len();
    if is_tie && broken.is_empty() && plan.closed().next().is_some() {
        caveats.push(format!(
            "Today's sites do as well on {}, so the change gains nothing there.",
            subject(run, plan.figures.aim())
        ));
    }
    let mut add = |labels: Vec<&Label>, one: &str, many: &str| {
        let names = Vec::from_iter(labels.iter().map(|label| label.noun()));
        let text = if names.len() == 1 { one } else { many };
        caveats.extend((!names.is_empty()).then(|| text.replace("{}", &listed(&names))));
    };
    let is_barred = |&site: &usize| run.problem.candidates().is_some() && today.candidates[site].is_none();
    let site = if run.setup.has_any_junction() { "junction" } else { "candidate" };
    add(
        plan.closed().filter(is_barred).map(|site| &today.labels[site]).collect(),
        &format!("No {site} is at the place of {{}}, so the plan cannot keep it."),
        &format!("No {site} is at the places of {{}}, so the plan cannot keep them."),
    );
    add(
        plan.opened().filter(|&it| plan.records[it].service.fixed).map(|facility| &plan.labels[facility]).collect(),
        "The baseline lacks {}, which is fixed, so it counts as opened.",
        "The baseline lacks {}, which are fixed, so they count as opened.",
    );
    if run.setup.given_terms().outliers.is_some() && run.dataset().assigned().is_some() && plan.figures.unserved > 0.0 {
        caveats.push(
            "The plan leaves out its outliers at no cost, while today's cost counts every assigned point.".into(),
        );
    }
    caveats
}

fn about_fixed_costs(run: &Run) -> Option<String> {
    let fixed =
        Some(run.problem.fixed().len()).filter(|&it| it > 0 && run.setup.given_terms().opening_cost.is_some())?;
    let amount = run.setup.waived_opening_cost().map(|cost| format!(", which would add {}", spoken(cost, 3)));
    let fixed = counted(fixed, "fixed facility", "fixed facilities");
    Some(format!("The cost leaves out the opening cost of the {fixed}{}.", amount.unwrap_or_default()))
}
