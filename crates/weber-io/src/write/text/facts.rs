//! Sentences about a run's inputs and its outcome.

use weber::optimality::Scope;
use weber::{Method, Status};
use weber_formats::Notes;
use weber_formats::vocabulary::is;

use super::number::{count, percent, rounded};
use super::phrase::{Fact, counted, distance, facilities, shorten};
use super::{bound, terms};
use crate::write::figures::Figures;
use crate::write::run::Run;
use crate::{RegionFile, printable};

/// The maximum number of column names that a fact lists.
const MAX_NAMES: usize = 40;

pub(in crate::write) fn title(run: &Run) -> String {
    let k = |index: usize| run.solutions[index].centers().len();
    let last = run.solutions.len() - 1;
    let from = if last > 0 { format!("{} to ", count(k(0))) } else { String::new() };
    format!("{from}{} for {}", facilities(k(last)), counted(run.points(), "point", "points"))
}

/// The demand's file and the distance, for a line beside the title.
pub(in crate::write) fn subtitle(run: &Run) -> String {
    let source = run.dataset().source();
    let parts = [shorten(source.rsplit(std::path::is_separator).next().unwrap_or(source)), distance_measure(run)];
    parts.join(" · ")
}

fn names(names: &[String]) -> String {
    let listed = names.iter().take(MAX_NAMES).map(|name| shorten(name)).collect::<Vec<_>>().join(", ");
    if names.len() > MAX_NAMES { format!("{listed} and {} more", count(names.len() - MAX_NAMES)) } else { listed }
}

/// Describes how the distance between a point and its facility is measured.
fn distance_measure(run: &Run) -> String {
    let gauge = run.setup.settings().gauge;
    if let Some(routes) = run.setup.routes() {
        return super::roads::measure(routes);
    }
    let measure = match run.map_unit() {
        _ if run.setup.has_travel_costs() => "from the table of costs, in its unit".into(),
        "" if gauge.is_cosine() => "cosine, 1 − cos of the angle".into(),
        "" if run.is_degrees => format!("{gauge} gauge, with degrees as a plane"),
        "" if run.unit().is_empty() => format!("{gauge} gauge, in the unit of the coordinates"),
        "" => format!("{gauge} gauge, in {}", run.unit()),
        unit => format!("great circles, in {unit}"),
    };
    run.setup
        .given_terms()
        .circuity
        .iter()
        .fold(measure, |measure, factor| format!("{measure}, times {}", rounded(*factor, 9)))
}

pub(in crate::write) fn inputs(run: &Run) -> Vec<Fact> {
    let (setup, dataset) = (run.setup, run.dataset());
    let detected = dataset.detected().join(", ");
    let input =
        if detected.is_empty() { dataset.source().into() } else { format!("{} ({detected})", dataset.source()) };
    let total = rounded(run.total_weight, 9);
    let weight = match (dataset.weight_column(), dataset.weights()) {
        (Some(column), _) => format!("{}, {total} in all", shorten(column)),
        (None, Some(_)) => format!("{total} in all"),
        (None, None) => "1 for each point".into(),
    };
    let files = |regions: &[RegionFile]| regions.iter().map(RegionFile::source).collect::<Vec<_>>().join(", ");
    let model = setup.settings().model;
    let sets = model.inside().len() + model.centers().map(<[_]>::len).sum::<usize>();
    let unless_none = |number: usize, text: String| if number > 0 { text } else { String::new() };
    let (fixed, skipped) = (run.problem.fixed().len(), dataset.skipped().len());
    let aggregate = if run.is_aggregate { dataset.points().len() } else { 0 };
    let steps = |notes: &Notes| Vec::from_iter(notes.steps.iter().map(|(label, text)| Fact::new(label, text.clone())));
    let of_sites = setup.site_lists().flat_map(|sites| {
        let unused = names(&setup.left_out_of(sites));
        let text = format!("{unused} of {}, unless --capacity or --opening-cost names them", sites.source());
        steps(&sites.notes).into_iter().chain((!unused.is_empty()).then(|| Fact::new("Left out", text)))
    });
    let of_suppliers = setup.supplier_list().into_iter().flat_map(|suppliers| {
        let unused = names(&setup.left_out_of_suppliers());
        let text = format!("{unused} of {}, unless --supplier-weight names one", suppliers.source());
        steps(&suppliers.notes).into_iter().chain((!unused.is_empty()).then(|| Fact::new("Left out", text)))
    });
    let facts = [
        Fact::new("Aggregate", unless_none(aggregate, format!("{} points stand for the demand", count(aggregate)))),
        Fact::new(
            "Skipped",
            unless_none(skipped, format!("{} without a usable position or weight", counted(skipped, "row", "rows"))),
        ),
        Fact::new("Coordinates", names(dataset.columns())),
        Fact::new("System", dataset.crs().map(|system| shorten(&system.to_string())).unwrap_or_default()),
        Fact::new("Weight", weight),
        Fact::new("Names", dataset.name_column().filter(|name| !is(name, &["name"])).map(shorten).unwrap_or_default()),
        Fact::new("Left out", names(&setup.left_out())),
        Fact::new("Distance", distance_measure(run)),
        Fact::new("Fixed", unless_none(fixed, facilities(fixed))),
        Fact::new("Inside", files(setup.inside_regions())),
        Fact::new("Outside", files(setup.outside_regions())),
        Fact::new("Constraints", unless_none(sets, counted(sets, "set", "sets"))),
    ];
    [Fact::new("Input", input)]
        .into_iter()
        .chain(steps(&dataset.notes))
        .chain(facts)
        .chain(terms::inputs(run))
        .chain(of_sites)
        .chain(of_suppliers)
        .chain(setup.baseline_list().into_iter().flat_map(|list| steps(&list.notes)))
        .filter(|fact| !fact.text.is_empty())
        .map(|fact| Fact::new(fact.label, printable(&fact.text)))
        .collect()
}

pub(in crate::write) fn outcome(run: &Run, figures: &Figures) -> Vec<Fact> {
    let solution = run.shown;
    let mut facts = terms::outcome(run, figures);
    for band in &figures.bands {
        let (share, limit) = (percent(band.share), distance(run, band.distance, 9));
        facts.push(Fact::new("Within", format!("{share} of the demand is within {limit} of its facility")));
    }
    if let Some(start) = run.saving(solution) {
        let relative = if start.objective > 0.0 {
            format!(" ({})", percent(start.saving.abs() / start.objective))
        } else {
            String::new()
        };
        let (label, than) = if start.saving < 0.0 { ("Increase", "more") } else { ("Saving", "less") };
        let whose = if run.existing.is_some() { "today's" } else { "the start's" };
        let (amount, before) = (rounded(start.saving.abs(), 9), rounded(start.objective, 9));
        facts.push(Fact::new(
            label,
            format!("{amount}{relative} {than} than {whose} {before} with {}", facilities(start.k)),
        ));
    }
    facts.push(Fact::new("Verdict", verdict(run)));
    facts.extend(bound::fact(run).map(|bound| Fact::new("Bound", bound)));
    facts.extend(remaining_saving(run).map(|text| Fact::new("Left", text)));
    facts.push(Fact::new("Status", status(run)));
    facts
}

/// The result of the test of local optimality. It is the weaker statement wherever the bound proves a global optimum.
fn verdict(run: &Run) -> String {
    let (test, bound) = (run.shown.optimality(), bound::reportable(run, run.shown));
    let round = |text: String, cost: f64| text.replace(&format!("{cost:?}"), &rounded(cost, 9));
    let text = test.better_objective().into_iter().fold(format!("{}: {test}", test.verdict()), round);
    if test.scope() != Scope::Proof && bound.is_some_and(bound::is_closed) {
        text + "; the bound proves more"
    } else {
        text
    }
}

/// Whether the search chose to end its last descent before a local optimum. With sharded data, the same status means
/// that the step limit was reached.
fn stopped_early(run: &Run) -> bool {
    run.settings.method == Method::Search
        && run.shown.status() == Status::IterationLimit
        && (run.shown.optimality().local_gap().is_some() || !run.is_aggregate && run.problem.points().dimension() > 3)
}

/// The saving that remains after a search stopped early, and how to obtain it.
fn remaining_saving(run: &Run) -> Option<String> {
    let better = run.shown.optimality().better_objective().filter(|_| stopped_early(run))?;
    let percentage = 100.0 * (1.0 - better / run.shown.objective());
    let (step, rest) = match run.shown.optimality().local_gap() {
        Some(_) => ("the next step", "later steps somewhat more"),
        None => ("moving one centre", "moving the others more"),
    };
    Some(format!("{step} saves {}%, and {rest}; --effort 2 continues to a local optimum", rounded(percentage, 2)))
}

fn status(run: &Run) -> String {
    let stop = match run.shown.status() {
        Status::Checked => return "checked; the centres were given".into(),
        Status::Converged => "converged",
        Status::TimeLimit => "reached the time limit",
        Status::IterationLimit if stopped_early(run) => "stopped when further work gained little",
        Status::IterationLimit => "reached the limit on steps",
        Status::Cancelled => "interrupted",
        Status::NotFinite => "stopped at a number that is not finite",
        _ => "stopped",
    };
    let (one, many) = if run.settings.method == Method::Search { ("move", "moves") } else { ("step", "steps") };
    let method = serde_json::to_string(&run.settings.method).unwrap_or_default().replace('"', "");
    let work = counted(run.shown.iterations() as usize, one, many);
    format!("{stop} after {work} ({method}, seed {})", run.settings.seed)
}
