//! The workbook of a run: sheets for people to read, and the two that are read back.

use std::io::{self, Write};

use weber::FacilityCosts;

use super::figures::{Figures, difference, rows};
use super::moves::{Move, Service, moves};
use super::plan::Plan;
use super::run::Run;
use super::sheet::{Cells, Layout, Sheet, Value, amount, text};
use super::text::decision::Decision;
use super::text::phrase::{facilities, with_unit};
use super::text::side_by_side::heading;
use super::text::{sweep, terms};
use super::xlsx::{self, Tab};

/// The most rows that the sheet of moves has.
const MAX_MOVES: usize = 1_000_000;

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    run.require_every_point("a workbook").map_err(io::Error::other)?;
    let today = Plan::today(run);
    let (today, plan) = (today.as_ref(), &Plan::new(run, run.shown, today.as_ref()));
    let (summary, each_k, sites) = (|| summary(run, plan, today), || each_k(run), || sites(run, plan, today));
    let (facilities, demand) = (|| Sheet::facilities(run), || Sheet::demand(run, Cells::Typed));
    let moved = today.map(|today| move || moved(run, plan, today));

    let mut tabs = vec![Tab { name: "Summary", what: "the summary", sheet: &summary }];
    tabs.extend(run.is_sweep.then_some(Tab { name: "Sweep", what: "the sweep", sheet: &each_k }));
    tabs.push(Tab {
        name: if today.is_some() { "Changes" } else { "Costs" },
        what: "the table of sites",
        sheet: &sites,
    });
    tabs.extend(moved.iter().map(|sheet| Tab { name: "Moves", what: "the table of moves", sheet }));
    let data = [
        Tab { name: "Facilities", what: "the table of facilities", sheet: &facilities },
        Tab { name: "Demand", what: "the input", sheet: &demand },
    ];
    // Scripts may take these two by their numbers, which must stay 1 and 2 for any command of an earlier release.
    let at = if today.is_some() { tabs.len() } else { 0 };
    tabs.splice(at..at, data);
    xlsx::write(&tabs, out)
}

/// The figures of several networks in columns under their `names`, each with its change from the first.
pub(super) fn side_by_side<'a>(names: &[String], all: &[&Figures]) -> Sheet<'a> {
    let mut header = vec!["Figure".to_owned()];
    for (index, name) in names.iter().enumerate() {
        header.push(name.clone());
        header.extend((index > 0).then(|| if names.len() > 2 { format!("Change, {name}") } else { "Change".into() }));
    }
    let row = |row: super::figures::Row| {
        let cell = |value: Option<f64>| {
            if row.measure.is_share() { value.map_or(Value::Empty, Value::Share) } else { amount(value) }
        };
        let mut cells = vec![text(Some(heading(row.measure, all)))];
        for (index, &value) in row.values.iter().enumerate() {
            cells.push(cell(value));
            cells.extend((index > 0).then(|| cell(row.values[0].zip(value).map(|(old, new)| difference(old, new)))));
        }
        cells
    };
    let rows = Vec::from_iter(rows(all).into_iter().map(row));
    Sheet {
        layout: Layout { is_by_row: true, ..Layout::default() },
        ..Sheet::new(header, rows.len(), rows.into_iter())
    }
}

fn summary<'a>(run: &Run, plan: &Plan, today: Option<&Plan>) -> Sheet<'a> {
    let names = Vec::from_iter(today.map(|_| "Today".into()).into_iter().chain(["Plan".into()]));
    let mut sheet = side_by_side(&names, &Vec::from_iter(today.into_iter().chain([plan]).map(|it| &it.figures)));
    let preamble = &mut sheet.layout.preamble;
    if run.is_sweep {
        preamble.extend(sweep::findings(run));
        preamble.push(format!("The other sheets and the figures below are for {}.", facilities(plan.records.len())));
    }
    preamble.extend(Decision::new(run, plan, today).sentences().cloned());
    preamble.extend(run.warnings.iter().take(100).map(|warning| format!("Warning: {:.1000}", warning)));
    sheet
}

/// A row for each k.
fn each_k<'a>(run: &Run) -> Sheet<'a> {
    let figures = Vec::from_iter(run.solutions.iter().map(|solution| Figures::new(run, solution)));
    let all = Vec::from_iter(&figures);
    let (columns, mut header) = (rows(&all), Vec::new());
    header.extend(columns.iter().map(|column| heading(column.measure, &all).trim_start().to_owned()));
    let cell = |column: &super::figures::Row, at: usize| match column.measure.is_share() {
        true => column.values[at].map_or(Value::Empty, Value::Share),
        false => amount(column.values[at]),
    };
    let rows = Vec::from_iter((0..all.len()).map(|at| Vec::from_iter(columns.iter().map(|column| cell(column, at)))));
    Sheet::new(header, rows.len(), rows.into_iter())
}

/// The amounts of one site, today and in the plan.
struct SiteLine {
    name: String,
    change: Option<&'static str>,
    old: Vec<f64>,
    new: Vec<f64>,
}

/// The load and the costs of each site, today and in the plan. Every column adds up to its last row.
fn sites<'a>(run: &Run, plan: &Plan, today: Option<&Plan>) -> Sheet<'a> {
    let parts = Vec::from_iter(terms::cost_parts(run).into_iter().filter_map(|it| Some((it.name, it.of_facility?))));
    let parts = if parts.len() > 1 { &parts[..] } else { &[] };
    let total = |costs: FacilityCosts| costs.transport + costs.opening + costs.inbound + costs.handling;
    // The load, the parts and their sum, of one facility or of the demand that has none.
    let amounts = |network: &Plan, facility: Option<usize>| -> Vec<f64> {
        let solution = network.solution;
        let (load, costs) = facility.map_or((solution.unserved().weight, FacilityCosts::default()), |at| {
            (solution.facilities()[at].load, solution.facility_costs()[at])
        });
        let sum = facility.map_or(solution.costs().unserved, |_| total(costs));
        [load].into_iter().chain(parts.iter().map(|part| part.1(costs))).chain([sum]).collect()
    };
    let heads = Vec::from_iter(["Load"].into_iter().chain(parts.iter().map(|part| part.0)).chain(["Cost"]));
    let none = || vec![0.0; heads.len()];

    let of_today = |site: Option<usize>| today.map_or_else(none, |today| amounts(today, site));

    let mut lines = Vec::new();
    for (at, label) in plan.labels.iter().enumerate() {
        let predecessor = plan.transition.as_ref().and_then(|it| it.predecessors[at]);
        let old = predecessor.map_or_else(none, |site| of_today(Some(site)));
        lines.push(SiteLine { name: label.text(), change: plan.change(at), old, new: amounts(plan, Some(at)) });
    }
    for (today, site) in today.into_iter().flat_map(|today| plan.closed().map(move |site| (today, site))) {
        lines.push(SiteLine {
            name: today.labels[site].text(),
            change: Some("closed"),
            old: of_today(Some(site)),
            new: none(),
        });
    }
    if today.into_iter().chain([plan]).any(|it| it.figures.unserved > 0.0) {
        lines.push(SiteLine {
            name: "Unserved demand".into(),
            change: None,
            old: of_today(None),
            new: amounts(plan, None),
        });
    }
    let sum = |side: fn(&SiteLine) -> &Vec<f64>| {
        (0..heads.len()).map(|at| lines.iter().map(|line| side(line)[at]).sum()).collect()
    };
    lines.push(SiteLine { name: "Total".into(), change: None, old: sum(|line| &line.old), new: sum(|line| &line.new) });

    let mut header = vec!["Site".to_owned()];
    match today {
        Some(_) => {
            let both = heads.iter().flat_map(|head| [format!("{head} today"), format!("{head} in the plan")]);
            header.extend(["Status".into()].into_iter().chain(both).chain(["Change in cost".into()]));
        }
        None => header.extend(heads.iter().map(|&head| head.into())),
    }
    let has_today = today.is_some();
    let row = move |SiteLine { name, change, old, new }| {
        let mut cells = vec![text(Some(name))];
        if has_today {
            cells.push(text(change));
            cells.extend(old.iter().zip(&new).flat_map(|(&old, &new)| [old, new]).map(Value::Amount));
            cells.push(amount(old.last().zip(new.last()).map(|(&old, &new)| difference(old, new))));
        } else {
            cells.extend(new.into_iter().map(Value::Amount));
        }
        cells
    };
    Sheet {
        layout: Layout { has_total: true, ..Layout::default() },
        ..Sheet::new(header, lines.len(), lines.into_iter().map(row))
    }
}

/// Each part of a point that changes facility, and the total weight.
fn moved<'a>(run: &'a Run, plan: &'a Plan, today: &'a Plan) -> Sheet<'a> {
    let all = move || {
        let successors = plan.transition.iter().flat_map(|it| it.successors.iter().copied()).collect();
        moves(run.problem.weights(), [today.solution, plan.solution], successors)
    };
    let row = move |Move { point, weight, from, to }: Move| {
        let name = |network: &Plan, side: Service| {
            text(Some(side.facility.map_or("unserved".into(), |at| network.labels[at].text())))
        };
        let distance = |side: Service| amount(Some(side.distance).filter(|it| it.is_finite()));
        let (label, row) = (run.dataset().name(point).or(run.setup.point_id(point)), run.dataset().row_of(point));
        vec![
            text(label),
            Value::Number(row as f64),
            name(today, from),
            name(plan, to),
            Value::Amount(weight),
            distance(from),
            distance(to),
        ]
    };
    let (count, moved) = (all().count(), plan.transition.as_ref().map(|it| it.moved));
    let label = if count > MAX_MOVES { "Total, with the moves that do not fit here" } else { "Total" };
    let total =
        vec![text(Some(label)), Value::Empty, Value::Empty, Value::Empty, amount(moved), Value::Empty, Value::Empty];
    let distances = ["Distance today", "Distance in the plan"].map(|head| with_unit(run, head));
    let header = ["Point", "Row", "From", "To", "Weight"].map(String::from).into_iter().chain(distances).collect();
    let sheet = Sheet::new(header, count.min(MAX_MOVES) + 1, all().take(MAX_MOVES).map(row).chain([total]));
    Sheet { layout: Layout { has_total: true, ..Layout::default() }, ..sheet }
}
