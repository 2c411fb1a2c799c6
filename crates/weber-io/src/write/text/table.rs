//! The table of facilities and the table of a sweep.

use weber::Solution;

use super::number::{Precision, count, percent};
use super::phrase::{self, shorten};
use super::{bound, terms};
use crate::write::result::FacilityRecord;
use crate::write::run::Run;

/// The maximum number of coordinates that a table shows for a position.
const MAX_COORDINATES: usize = 6;

pub(in crate::write) struct Table {
    pub(in crate::write) columns: Vec<Column>,
    /// A note on what the table omits.
    pub(in crate::write) note: Option<String>,
}

pub(in crate::write) struct Column {
    pub(in crate::write) head: String,
    pub(in crate::write) cells: Vec<String>,
    pub(in crate::write) kind: ColumnKind,
}

/// What a column holds. Text is aligned left, and the other kinds right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::write) enum ColumnKind {
    Text,
    Number,
    /// Each facility's percentage of the total demand.
    Share,
    /// The percentage of its capacity that each facility uses.
    Utilization,
}

impl Table {
    pub(in crate::write) fn len(&self) -> usize {
        self.columns[0].cells.len()
    }

    /// Drops the columns whose cells are all empty.
    fn new(mut columns: Vec<Column>, note: Option<String>) -> Self {
        columns.retain(|column| column.cells.iter().any(|cell| !cell.is_empty()));
        Self { columns, note }
    }
}

impl Column {
    fn new(head: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { head: head.into(), cells: cells.into_iter().collect(), kind: ColumnKind::Number }
    }

    fn text(head: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { kind: ColumnKind::Text, ..Self::new(head, cells) }
    }

    fn numbers(head: impl Into<String>, values: impl Iterator<Item = f64>, digits: i32) -> Self {
        let values: Vec<f64> = values.collect();
        let precision = Precision::of(&values, digits);
        Self::new(head, values.iter().map(|value| precision.grouped(*value)))
    }
}

fn with_unit(run: &Run, head: &str) -> String {
    format!("{head} {}", run.unit()).trim_end().into()
}

pub(in crate::write) fn facilities(run: &Run, records: &[FacilityRecord]) -> Table {
    let dataset = run.dataset();
    let any_fixed = records.iter().any(|it| it.service.fixed);
    let site = |it: &FacilityRecord| match (it.name.as_ref().or(it.site.as_ref()), it.service.fixed) {
        (Some(name), true) => format!("{} (fixed)", shorten(name)),
        (Some(name), false) => shorten(name),
        (None, true) => "fixed".into(),
        (None, false) => if any_fixed { "new" } else { "" }.into(),
    };
    let nearest = |it: &FacilityRecord| match (&it.nearest, it.nearest_distance) {
        (Some(name), Some(distance)) if !run.unit().is_empty() && distance >= 0.5 => {
            format!("{} ({})", shorten(name), phrase::distance(run, distance.round(), 5))
        }
        (name, _) => name.as_deref().map(shorten).unwrap_or_default(),
    };
    let mut columns = vec![
        Column::new("#", (0..records.len()).map(|index| index.to_string())),
        Column::text("Site", records.iter().map(site)),
        Column::text("Nearest", records.iter().map(nearest)),
    ];
    let dimension = dataset.points().dimension();
    let order = if run.is_degrees { vec![1, 0] } else { (0..dimension.min(MAX_COORDINATES)).collect() };
    columns.extend(coordinates(run, &order, records.len()));
    columns.push(Column::new("Points", records.iter().map(|it| count(it.service.points))));
    if dataset.weights().is_some() {
        columns.push(Column::numbers("Load", records.iter().map(|it| it.service.load), 5));
    }
    if records[0].service.used.is_some() {
        let each = || records.iter().map(|it| it.service);
        let full = |it: weber::Facility| {
            it.used
                .zip(it.capacity)
                .filter(|(_, capacity)| *capacity > 0.0)
                .map(|(used, capacity)| percent(used / capacity))
        };
        columns.extend(
            run.setup.given_terms().load.as_ref().map(|_| Column::numbers("Used", each().filter_map(|it| it.used), 5)),
        );
        columns.push(Column::new(
            "Capacity",
            each().map(|it| it.capacity.map(|capacity| super::number::rounded(capacity, 6)).unwrap_or_default()),
        ));
        columns.push(Column {
            kind: ColumnKind::Utilization,
            ..Column::new("Full", each().map(|it| full(it).unwrap_or_default()))
        });
        columns.push(Column::numbers("Shadow price", each().map(|it| it.shadow_price.unwrap_or(0.0)), 4));
    }
    columns.extend([
        Column { kind: ColumnKind::Share, ..Column::new("Share", records.iter().map(|it| percent(it.share))) },
        Column::numbers(with_unit(run, "Mean"), records.iter().map(|it| it.service.mean_distance), 4),
        Column::numbers(with_unit(run, "Longest"), records.iter().map(|it| it.service.max_distance), 4),
        Column::new(
            phrase::within_label(run),
            records.iter().map(|it| it.share_within.map(percent).unwrap_or_default()),
        ),
    ]);
    columns.extend(costs(run, records));
    let note =
        format!("The first {MAX_COORDINATES} of {} coordinates are shown; the result file has all.", count(dimension));
    Table::new(columns, (dimension > MAX_COORDINATES).then_some(note))
}

/// Each facility's supplier, and its parts of the total cost unless that is just the sum of distances.
fn costs(run: &Run, records: &[FacilityRecord]) -> Vec<Column> {
    let supplier = |it: &FacilityRecord| {
        it.supplier_name.as_deref().map(shorten).or(it.service.supplier.map(|row| row.to_string())).unwrap_or_default()
    };
    let parts = terms::cost_parts(run).into_iter().filter(|_| run.has_cost_parts());
    let parts = Vec::from_iter(parts.filter_map(|part| Some((part.name, part.of_facility?))));
    let amounts = |cost: fn(weber::FacilityCosts) -> f64| records.iter().map(move |it| it.costs.map_or(0.0, cost));
    let precision = Precision::of(&Vec::from_iter(parts.iter().flat_map(|&(_, cost)| amounts(cost))), 6);
    let parts = parts.iter().map(|&(name, cost)| Column::new(name, amounts(cost).map(|it| precision.grouped(it))));
    [Column::text("Supplier", records.iter().map(supplier))].into_iter().chain(parts).collect()
}

/// The coordinates of the first `rows` centres, to five significant digits of the data's range. Degrees get at least
/// four decimals, which is about 11 m.
fn coordinates(run: &Run, axes: &[usize], rows: usize) -> Vec<Column> {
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
        let cells = run.shown.centers()[..rows].iter().map(|center| precision.plain(center[axis]));
        Column::new(shorten(&dataset.columns()[axis]), cells)
    };
    axes.iter().zip(&ranges).map(column).collect()
}

pub(in crate::write) fn sweep(run: &Run) -> Table {
    let each = || run.solutions.iter();
    let costs: Vec<f64> = each().map(Solution::objective).collect();
    let (precision, parts) = (Precision::of(&costs, 7), terms::cost_parts(run));
    let steps = |cell: &dyn Fn(f64, f64) -> String| -> Vec<String> {
        [String::new()].into_iter().chain(costs.windows(2).map(|pair| cell(pair[0], pair[0] - pair[1]))).collect()
    };
    let mut columns = vec![
        Column::new("k", each().map(|it| it.centers().len().to_string())),
        Column::new(terms::label(run), costs.iter().map(|cost| precision.grouped(*cost))),
        Column::new("Saving", steps(&|_, saving| precision.grouped(saving))),
        Column::new("%", steps(&|before, saving| percent(if before > 0.0 { saving / before } else { 0.0 }))),
        Column::numbers(with_unit(run, "Mean"), each().map(|it| terms::mean(run, it)), 4),
        Column::numbers(with_unit(run, "Longest"), each().map(terms::longest), 4),
        Column::new(
            phrase::within_label(run),
            each().map(|it| run.coverage(it).map(|it| percent(it.share)).unwrap_or_default()),
        ),
        Column::new("Proved within", each().map(|it| bound::reportable(run, it).map(bound::gap).unwrap_or_default())),
        Column::text("Verdict", each().map(|it| it.optimality().verdict().to_string())),
    ];
    if run.problem.objective() == weber::Objective::Max {
        columns.remove(5);
    }
    // The opening costs are what the other parts leave.
    let shown = parts.iter().filter(|part| parts.len() > 1 && part.name != "Opening");
    let part = |part: &terms::CostPart| {
        Column::new(part.name, each().map(|it| precision.grouped((part.of_solution)(it.costs()))))
    };
    columns.splice(2..2, shown.map(part));

    Table::new(columns, None)
}
