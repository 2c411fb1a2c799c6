//! Notices the margins of a textbook's transportation table: rows and columns of demands, capacities or fixed costs
//! beside the costs.

use weber_formats::fault::List;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::{Topic, is, is_total};

use super::cells::Cells;
use super::ids::Expected;
use super::pairs::Grid;
use crate::setup::CostRows;

/// The most margins on one side of a table.
const MOST: usize = 4;

/// Labels of figures that are neither costs nor amounts.
const OTHERS: &[&str] = &[
    "id",
    "index",
    "code",
    "nr",
    "fid",
    "objectid",
    "zip",
    "postcode",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "min",
    "minimum",
    "max",
    "maximum",
    "mean",
    "average",
    "avg",
    "median",
    "mittelwert",
    "moyenne",
    "promedio",
];

/// A wide table, with the ids along its edges.
pub(super) struct Edges<'a> {
    pub(super) cells: Cells<'a>,
    pub(super) rows: &'a Ids,
    pub(super) columns: &'a Ids,
    /// The table's column of ids, and its column for each of the grid's.
    pub(super) id_column: usize,
    pub(super) cost_columns: &'a [usize],
    pub(super) grid: &'a Grid,
}

/// The flag that takes the margin with this label, if the label is that of a margin. A total, for one, has none.
fn flag(label: &str) -> Option<Option<&'static str>> {
    let topic = Topic::of(label);
    let flags = [
        (topic.is_opening_cost(), "--opening-cost"),
        (topic.is_capacity(), "--capacity"),
        (topic.is_demand() || topic.is_bare_demand() && label.len() > 1, "--weight"),
    ];
    let found = flags.into_iter().find(|it| it.0).map(|it| it.1);
    (found.is_some() && topic.is_only_amount() || is_total(label) || is(label, OTHERS)).then_some(found)
}

impl Edges<'_> {
    /// A warning that names the margins, and the ranges that read them. `side` is what the rows were taken for.
    pub(super) fn warning(&self, side: CostRows, expected: &Expected) -> Option<String> {
        let (height, width) = self.grid.shape();
        let [by_row, by_column] = [self.rows, self.columns].map(|ids| {
            let found = Vec::from_iter(
                (0..ids.rows.len()).filter(|&at| flag(ids.get(at)).is_some() && !expected.has(ids.get(at))),
            );
            if found.len() <= MOST && found.len() < ids.rows.len() { found } else { Vec::new() }
        });
        let (rows, columns) = match self.empty_corner() {
            Some((rows, columns)) if by_row.len() <= rows && by_column.len() <= columns => {
                (Vec::from_iter(height - rows..height), Vec::from_iter(width - columns..width))
            }
            _ if by_column.is_empty() && (self.ends_in_sums() || self.ends_in_large_counts()) => {
                (by_row, vec![width - 1])
            }
            _ => (by_row, by_column),
        };
        // A file of points or of sites has already said which ids count, and the join warns about the others.
        let listed = [expected.point_rows.is_some(), expected.site_rows.is_some()];
        let [rows_are_listed, columns_are_listed] =
            if side == CostRows::Sites { [listed[1], listed[0]] } else { listed };
        if (rows.is_empty() || rows_are_listed) && (columns.is_empty() || columns_are_listed) {
            return None;
        }
        let labels = |ids: &Ids, all: &[usize]| Vec::from_iter(all.iter().map(|&at| ids.get(at).to_owned()));
        let (row_labels, column_labels) = (labels(self.rows, &rows), labels(self.columns, &columns));
        let all = List(&[&row_labels[..], &column_labels].concat()).to_string();
        let are_last = |all: &[usize], count: usize| all.iter().copied().eq(count - all.len()..count);
        let advice = (are_last(&rows, height) && are_last(&columns, width))
            .then(|| self.ranges(&row_labels, &column_labels))
            .flatten()
            .unwrap_or_else(|| "move them to files of demand and of sites".into());
        Some(format!("took {all} for places, though they look like margins of the table; if they are, {advice}"))
    }

    /// The numbers of last rows and last columns that have no cells where they cross, in a table that is otherwise
    /// full. One missing route in the corner does not count unless the figures beside it far exceed every cost.
    fn empty_corner(&self) -> Option<(usize, usize)> {
        let ((height, width), grid) = (self.grid.shape(), self.grid);
        let rows = (0..height).rev().take_while(|&row| grid.at(row, width - 1).is_infinite()).count();
        let columns = (0..width).rev().take_while(|&column| grid.at(height - 1, column).is_infinite()).count();
        if !(1..=MOST).contains(&rows) || !(1..=MOST).contains(&columns) || rows + 2 > height || columns + 2 > width {
            return None;
        }
        let cells = || (0..width).flat_map(|column| (0..height).map(move |row| (row, column)));
        let is_in_corner = |(row, column)| row >= height - rows && column >= width - columns;
        let inner = cells().filter(|&(row, column)| row < height - rows && column < width - columns);
        let largest = inner.map(|(row, column)| grid.at(row, column)).fold(0.0, f64::max);
        let largest = if rows * columns == 1 { 2.0 * largest } else { largest };
        let stands_out = (0..height - rows).all(|row| grid.at(row, width - 1) > largest)
            || (0..width - columns).all(|column| grid.at(height - 1, column) > largest);
        let is_shaped = cells().all(|(row, column)| grid.at(row, column).is_infinite() == is_in_corner((row, column)));
        let is_square = self.columns.place(self.rows.get(height - 1)).is_some();
        (is_shaped && stands_out && !is_square).then_some((rows, columns))
    }

    /// Whether the last column has only whole numbers that are ten times any other cost, and differ from each other.
    fn ends_in_large_counts(&self) -> bool {
        let (height, width) = self.grid.shape();
        let others = (0..width - 1).flat_map(|column| (0..height).map(move |row| self.grid.at(row, column)));
        let largest = others.filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let last = || (0..height).map(|row| self.grid.at(row, width - 1));
        // The costs to one remote site are large too, but nearly equal.
        let varies = last().fold(0.0, f64::max) >= 2.0 * last().fold(f64::INFINITY, f64::min);
        width > 2 && height > 2 && varies && last().all(|value| value.fract() == 0.0 && value > 10.0 * largest)
    }

    /// Whether the last column is the sum of the others.
    fn ends_in_sums(&self) -> bool {
        let (height, width) = self.grid.shape();
        let is_sum = |row: usize| {
            let (last, sum) =
                (self.grid.at(row, width - 1), (0..width - 1).map(|at| self.grid.at(row, at)).sum::<f64>());
            (last - sum).abs() <= 1e-9 * sum
        };
        width > 2 && height > 2 && (0..height).all(is_sum) && self.columns.shared(self.rows) == 0
    }

    /// The arguments that read the costs and the margins with these labels, which are the last rows and columns.
    fn ranges(&self, row_labels: &[String], column_labels: &[String]) -> Option<String> {
        let (address, (height, width)) = (self.cells.preview().address.as_ref()?, self.grid.shape());
        let row = |at: usize| Some(self.cells.rows.places(&[at]).first()?.number());
        let (last_cost_row, last_row) = (row(height - row_labels.len() - 1)?, row(height - 1)?);
        let (first, last_cost) = (self.id_column, self.cost_columns[width - column_labels.len() - 1]);
        let mut arguments = vec![format!("--costs {}", address.of(last_cost_row, first..=last_cost, false))];
        let last_column = self.cells.header.len() - 1;
        let extra = Vec::from_iter(self.cells.header[self.cost_columns[width - 1] + 1..].iter().cloned());
        let (mut side, mut others) = (None, Vec::new());
        for (are_rows, labels, range) in [
            (true, row_labels.to_vec(), address.of(last_row, first..=last_cost, true)),
            (false, [column_labels, &extra].concat(), address.of(last_cost_row, first..=last_column, false)),
        ] {
            let quoted = |label: &String| if label.contains(' ') { format!("{label:?}") } else { label.clone() };
            let flags = Vec::from_iter(labels.iter().filter_map(|it| Some(format!("{} {}", flag(it)??, quoted(it)))));
            match flags.iter().any(|flag| flag.starts_with("--weight")) {
                true => arguments.insert(0, format!("{range} {}", flags.join(" "))),
                false if !flags.is_empty() => arguments.push(format!("--candidates {range} {}", flags.join(" "))),
                false => others.extend(labels.iter().any(|label| flag(label).is_none()).then_some(range)),
            }
            // A row of demands has one for each column, so the rows are the sites.
            let are_demands = flags.iter().any(|flag| flag.starts_with("--weight"));
            side = side.or((!flags.is_empty()).then_some(if are_demands == are_rows { "sites" } else { "demand" }));
        }
        arguments.extend(side.map(|side| format!("--cost-rows {side}")));
        let others = others.into_iter().reduce(|all, range| all + " and " + &range);
        let others = others.map_or(String::new(), |ranges| format!(", with {ranges} as the demand or as --candidates"));
        (first < last_cost).then(|| format!("read it as {}{others}", arguments.join(" ")))
    }
}
