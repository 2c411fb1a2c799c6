//! The table of a sweep, and the sentences that say which of its plans stands out.

use weber::{Objective, Solution};

use super::number::{Precision, percent, rounded};
use super::phrase::{self, distance, facilities, with_unit};
use super::table::{Column, Table};
use super::{bound, terms};
use crate::write::figures::Figures;
use crate::write::run::Run;

pub(in crate::write) fn table(run: &Run) -> Table {
    let (each, figures) =
        (|| run.solutions.iter(), Vec::from_iter(run.solutions.iter().map(|it| Figures::new(run, it))));
    let costs: Vec<f64> = each().map(Solution::objective).collect();
    let (precision, parts) = (Precision::of(&costs, 5), terms::cost_parts(run));
    let steps = |cell: &dyn Fn(f64, f64) -> String| -> Vec<String> {
        [String::new()].into_iter().chain(costs.windows(2).map(|pair| cell(pair[0], pair[0] - pair[1]))).collect()
    };
    let part = |part: &terms::CostPart| {
        Column::new(part.name, each().map(|it| precision.grouped((part.of_solution)(it.costs())))).minor()
    };
    let against_today = |it: &Solution| {
        let today = run.existing.and(run.saving(it)).filter(|today| today.objective > 0.0);
        today.map(|it| it.saving / it.objective)
    };
    let mut columns = vec![
        Column::new("k", each().map(|it| it.centers().len().to_string())),
        Column::new(terms::label(run), costs.iter().map(|cost| precision.grouped(*cost))),
    ];
    columns.extend(parts.iter().filter(|_| parts.len() > 1).map(part));
    columns.extend([
        Column::new("Saving", steps(&|_, saving| precision.grouped(saving))).minor(),
        Column::new("%", steps(&|before, saving| percent(if before > 0.0 { saving / before } else { 0.0 }))).minor(),
        Column::shares("Saving against today", each().map(against_today)),
        Column {
            is_minor: run.within().is_some(),
            ..Column::numbers(with_unit(run, "Mean"), figures.iter().map(|it| it.mean), 3)
        },
    ]);
    if run.problem.objective() != Objective::Max {
        columns.push(Column::numbers(with_unit(run, "Longest"), figures.iter().map(|it| it.longest), 3).minor());
    }
    for (band, &limit) in run.distances.iter().enumerate() {
        let shares = figures.iter().map(|it| Some(it.bands[band].share));
        columns.push(Column {
            is_minor: band > 0,
            ..Column::shares(format!("Within {}", distance(run, limit, 9)), shares)
        });
    }
    let proved =
        |it: &weber::Bound| if bound::is_closed(it) { "optimal".into() } else { format!("within {}", bound::gap(it)) };
    columns.push(
        Column::text("Proved", each().map(|it| bound::reportable(run, it).map(proved).unwrap_or_default())).minor(),
    );
    let has_gaps = each().any(|it| bound::reportable(run, it).is_some());
    let note = if has_gaps { ", and each proof holds for its own k" } else { "" };
    let note = (costs.len() > 1).then(|| format!("Each saving is against the row above{note}."));
    Table::new(columns, Vec::from_iter(note))
}

/// Which k is the cheapest, and which reach the target.
pub(in crate::write) fn findings(run: &Run) -> Vec<String> {
    let k = |solution: &Solution| solution.centers().len();
    let best = if run.problem.objective() == Objective::Sum { "cheapest" } else { "best" };
    let mut sentences = Vec::new();
    if let [first, .., last] = run.solutions {
        let (range, cheapest) = (format!("{} to {}", k(first), facilities(k(last))), k(run.cheapest()));
        sentences.push(format!("Of the plans found for {range}, the {best} has {cheapest}."));
    }
    if let Some((target, within)) = run.target.zip(run.within()) {
        let goal = format!("{}% of the demand within {}", rounded(100.0 * target.share, 9), distance(run, within, 9));
        sentences.push(match target.k {
            Some(k) => format!("The smallest k of this sweep that serves {goal} is {k}."),
            None => format!("No k of this sweep serves {goal}."),
        });
        let lead = Some(k(run.lead())).filter(|&lead| target.k.is_some_and(|least| least != lead));
        sentences.extend(lead.map(|lead| format!("The cheapest that does so has {}.", phrase::facilities(lead))));
    }
    sentences
}

/// Which plan the tables and layers of data hold, if that is not the one that the summary leads with.
pub(in crate::write) fn data_note(run: &Run) -> Option<String> {
    let plan = facilities(run.shown.centers().len());
    (!std::ptr::eq(run.lead(), run.shown))
        .then(|| format!("CSV files, workbooks and GeoJSON hold the plan with {plan}; the result file holds every k."))
}
