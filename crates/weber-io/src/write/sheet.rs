//! The two tables that are written as CSV or in a workbook: the facilities, and the input's rows.

use std::borrow::Cow;

use super::records;
use super::result::FacilityRecord;
use super::run::Run;
use crate::Dataset;

pub(super) struct Sheet<'a> {
    pub(super) header: Vec<String>,
    /// The number of rows below the header.
    pub(super) len: usize,
    /// Each row is as long as the header.
    pub(super) rows: Rows<'a>,
    pub(super) layout: Layout,
}

/// How a workbook presents a sheet.
#[derive(Default)]
pub(super) struct Layout {
    /// Lines of text above the header, of which the first is a title.
    pub(super) preamble: Vec<String>,
    /// Whether the amounts of a row belong together, and not those of a column.
    pub(super) is_by_row: bool,
    /// Whether the last row has totals.
    pub(super) has_total: bool,
}

type Rows<'a> = Box<dyn Iterator<Item = Vec<Value<'a>>> + 'a>;

/// An optional column of the table of facilities.
struct FacilityColumn<'a> {
    name: &'static str,
    is_shown: bool,
    value: fn(&FacilityRecord) -> Value<'a>,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    Empty,
    Flag(bool),
    /// A coordinate, an index or a number of the input, which is shown as it is.
    Number(f64),
    /// A quantity, which a workbook rounds for display.
    Amount(f64),
    /// A fraction, which a workbook shows as a percentage.
    Share(f64),
    Text(Cow<'a, str>),
}

/// How the input's cells are converted.
#[derive(Clone, Copy)]
pub(super) enum Cells {
    /// Every cell stays text, exactly as in the input.
    Verbatim,
    /// Numeric cells become numbers.
    Typed,
}

/// The columns that are appended to the input's.
pub(super) const ADDED: [&str; 2] = ["facility", "distance"];

impl Value<'_> {
    pub(super) fn number(&self) -> Option<f64> {
        if let Self::Number(number) | Self::Amount(number) | Self::Share(number) = self { Some(*number) } else { None }
    }
}

impl<'a> Sheet<'a> {
    pub(super) fn new(header: Vec<String>, len: usize, rows: impl Iterator<Item = Vec<Value<'a>>> + 'a) -> Self {
        Self { header, len, rows: Box::new(rows), layout: Layout::default() }
    }

    /// One row for each facility. The coordinate columns have the same names as the demand's, so that the table can be
    /// read back.
    pub(super) fn facilities(run: &'a Run) -> Self {
        let (records, coordinates) = (records::of_solution(run, run.shown), run.dataset().columns());
        let is_named = records.iter().any(|record| record.nearest.is_some());
        let (unit, has_limits) = (run.setup.travel_unit(), records[0].service.used.is_some());
        let has_sites = run.problem.candidates().is_some() && !run.setup.has_any_junction();
        let has_parts = run.has_cost_parts();
        let column = |name, is_shown, value: fn(&FacilityRecord) -> Value<'a>| FacilityColumn { name, is_shown, value };
        let columns = [
            column("site", records.iter().any(|it| it.site.is_some()), |it| text(it.site.clone())),
            column("candidate", has_sites, |it| number(it.service.candidate.map(|row| row as f64))),
            column("fixed", true, |it| Value::Flag(it.service.fixed)),
            column("points", true, |it| Value::Amount(it.service.points as f64)),
            column("load", true, |it| Value::Amount(it.service.load)),
            column("used", has_limits, |it| amount(it.service.used)),
            column("capacity", has_limits, |it| amount(it.service.capacity)),
            column("shadow_price", has_limits, |it| amount(it.service.shadow_price)),
            column("share", true, |it| Value::Share(it.share)),
            column("cost", true, |it| Value::Amount(it.service.cost)),
            column("mean_distance", true, |it| Value::Amount(it.service.mean_distance)),
            column("max_distance", true, |it| Value::Amount(it.service.max_distance)),
            column("share_within", run.within().is_some(), |it| it.share_within.map_or(Value::Empty, Value::Share)),
            column("nearest", is_named, |it| text(it.nearest.clone())),
            column("nearest_distance", is_named, |it| amount(it.nearest_distance)),
            column("transport_cost", has_parts, |it| amount(it.costs.map(|costs| costs.transport))),
            column("opening_cost", has_parts, |it| amount(it.costs.map(|costs| costs.opening))),
            column("inbound_cost", has_parts, |it| amount(it.costs.map(|costs| costs.inbound))),
            column("handling_cost", has_parts, |it| amount(it.costs.map(|costs| costs.handling))),
            column("supplier", records.iter().any(|it| it.service.supplier.is_some()), |it| {
                number(it.service.supplier.map(|row| row as f64))
            }),
            column("supplier_name", records.iter().any(|it| it.supplier_name.is_some()), |it| {
                text(it.supplier_name.clone())
            }),
        ];
        let columns = Vec::from_iter(columns.into_iter().filter(|column| column.is_shown));
        let own = |name: &str| unused_name(name, coordinates);
        let header = [own("facility"), own("name")].into_iter().chain(coordinates.iter().cloned());
        let header =
            header.chain(columns.iter().map(|column| own(column.name))).chain(unit.map(|_| own("unit"))).collect();
        let row = move |(index, record): (usize, FacilityRecord)| {
            let position = run.shown.centers()[index].iter().copied().map(Value::Number);
            let start = [Value::Number(index as f64), text(record.name.clone())].into_iter().chain(position);
            start
                .chain(columns.iter().map(|column| (column.value)(&record)))
                .chain(unit.map(|it| text(Some(it))))
                .collect()
        };
        Self::new(header, records.len(), records.into_iter().enumerate().map(row))
    }

    /// Every row of the input, followed by its facility, its distance and, if sites have ids, the id of its site. These
    /// cells are empty for a row that was skipped or is unserved.
    pub(super) fn demand(run: &'a Run, cells: Cells) -> Self {
        let Self { mut header, len, rows, .. } = Self::input(run.dataset(), cells);
        ADDED.into_iter().for_each(|name| header.push(unused_name(name, &header)));
        let (assignment, distances) = (run.shown.assignment(), run.shown.distances());
        let has_sites = run.problem.candidates().is_some();
        let sites = Vec::from_iter(
            has_sites.then(|| records::of_solution(run, run.shown)).into_iter().flatten().map(|record| record.site),
        );
        let has_ids = sites.iter().any(Option::is_some);
        header.extend(has_ids.then(|| unused_name("site", &header)));
        let unit = run.setup.travel_unit();
        header.extend(unit.map(|_| unused_name("unit", &header)));
        let rows = rows.zip(run.dataset().by_row()).map(move |(mut row, point)| {
            let point = point.filter(|&point| distances[point].is_finite());
            let served = point.map(|point| [Value::Number(assignment[point].into()), Value::Amount(distances[point])]);
            row.extend(served.unwrap_or([Value::Empty, Value::Empty]));
            row.extend(has_ids.then(|| text(point.and_then(|point| sites[assignment[point] as usize].clone()))));
            row.extend(unit.map(|unit| text(point.and(Some(unit)))));
            row
        });
        Self::new(header, len, rows)
    }

    /// Every row of the input.
    pub(super) fn input(dataset: &'a Dataset, cells: Cells) -> Self {
        let Some(source) = dataset.rows() else { return Self::rebuilt(dataset) };
        let rows: Rows = match cells {
            Cells::Verbatim => Box::new(source.iter().map(|row| row.into_iter().map(Value::Text).collect())),
            Cells::Typed => Box::new(source.typed().map(|row| row.into_iter().map(typed).collect())),
        };
        Self::new(source.header().to_vec(), dataset.input_rows(), rows)
    }

    /// Rebuilds a table of names, coordinates and weights for a dataset whose source rows were not kept.
    fn rebuilt(dataset: &'a Dataset) -> Self {
        let points = dataset.points();
        let mut header = dataset.columns().to_vec();
        if dataset.weights().is_some() {
            header.push(unused_name(dataset.weight_column().unwrap_or("weight"), &header));
        }
        let named = (0..points.len()).any(|point| dataset.name(point).is_some());
        if named {
            header.insert(0, unused_name("name", &header));
        }
        let width = header.len();
        let row = move |point: Option<usize>| {
            let Some(point) = point else { return vec![Value::Empty; width] };
            let numbers = points.row(point).into_iter().chain(dataset.weights().map(|weights| weights[point]));
            named.then(|| text(dataset.name(point))).into_iter().chain(numbers.map(Value::Number)).collect()
        };
        Self::new(header, dataset.input_rows(), dataset.by_row().map(row))
    }
}

fn typed((cell, number): (Cow<'_, str>, Option<f64>)) -> Value<'_> {
    number.map_or_else(|| text(Some(cell).filter(|cell| !cell.is_empty())), Value::Number)
}

fn number<'a>(number: Option<f64>) -> Value<'a> {
    number.map_or(Value::Empty, Value::Number)
}

pub(super) fn amount<'a>(amount: Option<f64>) -> Value<'a> {
    amount.map_or(Value::Empty, Value::Amount)
}

pub(super) fn text<'a>(text: Option<impl Into<Cow<'a, str>>>) -> Value<'a> {
    text.map_or(Value::Empty, |text| Value::Text(text.into()))
}

/// The shortest text that parses back to exactly `value`.
pub(super) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// `name`, or the first of `name_2`, `name_3`, … that the header does not have.
fn unused_name(name: &str, header: &[String]) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while header.iter().any(|taken| taken.trim().eq_ignore_ascii_case(&candidate)) {
        number += 1;
        candidate = format!("{name}_{number}");
    }
    candidate
}
