//! The tables of sites: the facilities of a network, those that close, and the candidates.

use super::number::{Precision, count, percent};
use super::phrase::{self, listed, shorten, with_unit};
use super::table::{Column, Table};
use super::terms;
use crate::write::label::{Label, place_near};
use crate::write::plan::Plan;
use crate::write::result::FacilityRecord;
use crate::write::run::Run;

/// The maximum number of coordinates that a table shows for a position.
const MAX_COORDINATES: usize = 6;

/// The first `rows` facilities of a network.
pub(in crate::write) fn facilities(run: &Run, plan: &Plan, rows: usize) -> Table {
    let (dataset, records) = (run.dataset(), &plan.records[..rows.min(plan.records.len())]);
    let (each, indices) = (|| records.iter(), || 0..records.len());
    let site = |at: usize| match &plan.labels[at] {
        Label::Numbered(_) if plan.transition.is_none() => String::new(),
        label => label.short(),
    };
    let status = |at: usize| match (plan.change(at), records[at].service.fixed) {
        (Some(change), true) => format!("{change}, fixed"),
        (Some(change), false) => change.into(),
        (None, is_fixed) => if is_fixed { "fixed" } else { "" }.into(),
    };
    let near = |at: usize| match (&plan.labels[at], place_near(&records[at])) {
        (Label::Own(name), Some(place)) if plan.labels[at].is_code() && !name.contains(place) => shorten(place),
        _ => String::new(),
    };
    let mut columns = vec![
        Column::new("#", indices().map(|index| index.to_string())),
        Column::text("Site", indices().map(site)),
        Column::text("Status", indices().map(status)),
        Column::text("Near", indices().map(near)),
    ];
    let dimension = dataset.points().dimension();
    let order = if run.is_degrees { vec![1, 0] } else { (0..dimension.min(MAX_COORDINATES)).collect() };
    // A reader knows where a site with a name is.
    let are_named = plan.labels.iter().all(|label| matches!(label, Label::Own(_)));
    let positions = coordinates(run, &order, &plan.centers[..records.len()]);
    columns.extend(positions.into_iter().map(|column| Column { is_minor: are_named, ..column }));
    columns.push(Column::new("Points", each().map(|it| count(it.service.points))));
    columns.extend(dataset.weights().map(|_| Column::numbers("Load", each().map(|it| it.service.load), 4)));
    let largest = each().fold(f64::MIN_POSITIVE, |most, record| record.share.max(most));
    let bars = each().map(|it| Some(it.share / largest)).collect();
    columns.push(Column { bars, ..Column::shares("Share", each().map(|it| Some(it.share))) });
    columns.extend(loads(run, records));
    columns.extend([
        Column::numbers(with_unit(run, "Mean"), each().map(|it| it.service.mean_distance), 3),
        Column::numbers(with_unit(run, "Longest"), each().map(|it| it.service.max_distance), 3),
        Column::shares(phrase::within_label(run), each().map(|it| it.share_within)),
    ]);
    columns.extend(costs(run, records));
    let notes = [
        (records.len() < plan.records.len()).then(|| {
            format!("The first {} of {} are listed; the result file has all.", count(rows), count(plan.records.len()))
        }),
        (dimension > MAX_COORDINATES).then(|| {
            format!("The first {MAX_COORDINATES} of {} coordinates are shown; the result file has all.", count(dimension))
        }),
        each().any(|it| it.service.shadow_price.is_some_and(|price| price != 0.0)).then(|| {
            "The shadow price is what one more unit of capacity there would save, or if negative, what one more unit of \
             minimum load would cost."
                .into()
        }),
    ];
    Table::new(columns, notes.into_iter().flatten().collect())
}

/// The columns that only limits on load fill.
fn loads(run: &Run, records: &[FacilityRecord]) -> [Column; 4] {
    let each = || records.iter().map(|it| it.service);
    let full = || each().map(|it| it.used.zip(it.capacity).filter(|it| it.1 > 0.0).map(|(used, most)| used / most));
    let has_prices = each().any(|it| it.shadow_price.is_some_and(|price| price != 0.0));
    [
        Column::numbers("Used", each().map(|it| it.used.filter(|_| run.setup.given_terms().load.is_some())), 4),
        Column::numbers("Capacity", each().map(|it| it.capacity), 4),
        Column { bars: full().map(|it| Some(it?.min(1.0))).collect(), ..Column::shares("Full", full()) },
        Column::numbers("Shadow price", each().map(|it| it.shadow_price.filter(|_| has_prices)), 3),
    ]
}

/// Each facility's supplier, and its parts of the total cost unless that is just the sum of distances.
fn costs(run: &Run, records: &[FacilityRecord]) -> Vec<Column> {
    let supplier = |it: &FacilityRecord| {
        it.supplier_name.as_deref().map(shorten).or(it.service.supplier.map(|row| row.to_string())).unwrap_or_default()
    };
    let parts = terms::cost_parts(run).into_iter().filter(|_| run.has_cost_parts());
    let parts = Vec::from_iter(parts.filter_map(|part| Some((part.name, part.of_facility?))));
    let amounts = |cost: fn(weber::FacilityCosts) -> f64| records.iter().map(move |it| it.costs.map_or(0.0, cost));
    let precision = Precision::of(&Vec::from_iter(parts.iter().flat_map(|&(_, cost)| amounts(cost))), 4);
    let parts = parts.iter().map(|&(name, cost)| Column::new(name, amounts(cost).map(|it| precision.grouped(it))));
    [Column::text("Supplier", records.iter().map(supplier))].into_iter().chain(parts).collect()
}

/// The coordinates of the `centers`, to five significant digits of the data's range. Degrees get at least four
/// decimals, which is about 11 m.
fn coordinates(run: &Run, axes: &[usize], centers: &[Vec<f64>]) -> Vec<Column> {
    let dataset = run.dataset();
    let range = |&axis: &usize| {
        // Under cosine distance the centres have length 1, whatever the lengths of the points.
        let values = if run.problem.is_cosine() { &[0.0, 1.0] } else { dataset.points().column(axis) }.iter();
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        if high > low { high - low } else { high.abs().max(1.0) }
    };
    let ranges: Vec<f64> = axes.iter().map(range).collect();
    let widest = ranges.iter().copied().fold(0.0, f64::max);
    let column = |(&axis, &range): (&usize, &f64)| {
        // Axes with similar ranges get the same number of decimals.
        let range = if 10.0 * range > widest { widest } else { range };
        let precision = Precision::new(if run.is_degrees { range.clamp(0.01, 1.0) } else { range }, 5);
        let cells = centers.iter().map(|center| center.get(axis).map(|&it| precision.plain(it)).unwrap_or_default());
        Column::new(shorten(&dataset.columns()[axis]), cells)
    };
    axes.iter().zip(&ranges).map(column).collect()
}

/// The first `rows` of today's facilities that the plan closes, and where their demand goes.
pub(in crate::write) fn closed(plan: &Plan, today: &Plan, rows: usize) -> Option<Table> {
    let (flows, sites) = (&plan.transition.as_ref()?.flows, Vec::from_iter(plan.closed().take(rows)));
    let each = || sites.iter().map(|&site| &today.records[site]);
    let destinations = |&site: &usize| {
        let mut all = Vec::from_iter(flows.range((Some(site), None)..(Some(site + 1), None)).filter(|it| *it.1 > 0.0));
        all.sort_by(|a, b| b.1.total_cmp(a.1));
        let name = |to: Option<usize>| to.map_or("no facility".into(), |to| plan.labels[to].short());
        let load = today.records[site].service.load;
        listed(&Vec::from_iter(
            all.iter().map(|((_, to), weight)| format!("{} ({})", name(*to), percent(*weight / load))),
        ))
    };
    let columns = vec![
        Column::text("Closed", sites.iter().map(|&site| today.labels[site].short())),
        Column::numbers("Load today", each().map(|it| it.service.load), 4),
        Column::shares("Share", each().map(|it| Some(it.share))),
        Column::numbers("Opening cost", each().map(|it| Some(it.costs?.opening).filter(|&cost| cost > 0.0)), 4),
        Column::text("Its demand goes to", sites.iter().map(destinations)),
    ];
    let all = plan.closed().count();
    let note = (all > rows)
        .then(|| format!("The first {} of {} are listed; the result file has all.", count(rows), count(all)));
    (all > 0).then(|| Table::new(columns, Vec::from_iter(note)))
}

/// The name and the costs of each of these candidates.
pub(in crate::write) fn candidates(run: &Run, indices: &[usize]) -> Table {
    let ids = run.setup.candidate_ids();
    let listings = Vec::from_iter(indices.iter().map(|&site| run.setup.listing(site, ids.as_deref())));
    let name = |at: usize| {
        let own = listings[at].name.or(listings[at].id).map(shorten);
        own.unwrap_or_else(|| format!("candidate {}", listings[at].row.unwrap_or(indices[at])))
    };
    let id = |at: usize| listings[at].id.filter(|&id| listings[at].name.is_some_and(|name| name != id)).map(shorten);
    let mut columns = vec![
        Column::text("Site", (0..indices.len()).map(name)),
        Column::text("Id", (0..indices.len()).map(|at| id(at).unwrap_or_default())),
    ];
    for (name, amounts) in run.setup.candidate_amounts(indices) {
        let head = name[..1].to_uppercase() + &name[1..];
        columns.push(Column::numbers(head, amounts.into_iter().map(|it| Some(it).filter(|it| it.is_finite())), 4));
    }
    Table::new(columns, Vec::new())
}
