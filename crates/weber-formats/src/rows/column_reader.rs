//! Parses one numeric column, recording its values, its first error and the evidence for its decimal mark.

use std::ops::RangeInclusive;

use crate::cell::{
    Kind, KindCounts, Packed, Position, Readings, angle, is_broken_formula, readings, split_currency, split_measure,
};
use crate::cursor::Cursor;
use crate::fault::excerpt;
use crate::frame::Cell;
use crate::limits::MAX_MAGNITUDE;
use crate::lines::trim;
use crate::{Decimal, Fault};

/// How far below zero rounding may leave a cost of the order of 1 that was computed in single precision.
pub const ROUNDING: f64 = 1e-6;

/// What a column's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A planar coordinate.
    Coordinate,
    /// A weight or another non-negative amount.
    Weight,
    /// A travel cost, which may have a unit, and may be below zero by [`ROUNDING`].
    Cost,
    /// `bounded` is false for planar coordinates, which may have any value.
    Longitude {
        /// Whether values must be from -360 to 360.
        bounded: bool,
    },
    /// An angle north of the equator.
    Latitude {
        /// Whether values must be from -90 to 90.
        bounded: bool,
    },
    /// Both coordinates in one cell, which gives two values for each row.
    Position {
        /// How the cell holds the coordinates.
        packed: Packed,
        /// Whether shapes may cross the antimeridian.
        degrees: bool,
        /// Whether values must be valid degrees.
        bounded: bool,
    },
}

impl Quantity {
    #[inline]
    fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Weight => 0.0..=MAX_MAGNITUDE,
            Self::Cost => -ROUNDING..=MAX_MAGNITUDE,
            Self::Longitude { bounded: true } => -360.0..=360.0,
            Self::Latitude { bounded: true } => -90.0..=90.0,
            // An empty range, because a single number is never a position.
            Self::Position { .. } => f64::INFINITY..=0.0,
            _ => -MAX_MAGNITUDE..=MAX_MAGNITUDE,
        }
    }

    pub(super) fn is_angle(self) -> bool {
        matches!(self, Self::Longitude { .. } | Self::Latitude { .. })
    }

    fn out_of_range(self, cell: &str, value: f64) -> Fault {
        let cell = excerpt(cell);
        match self {
            _ if value.abs() > MAX_MAGNITUDE => Fault::TooLarge { cell, limit: MAX_MAGNITUDE },
            Self::Longitude { .. } => Fault::Longitude { cell },
            Self::Latitude { .. } => Fault::Latitude { cell },
            _ => Fault::NegativeWeight { cell },
        }
    }
}

/// An unusable cell.
#[derive(Clone, Debug)]
pub struct CellFault {
    /// The data row, counted from 0.
    pub row: usize,
    /// The column's index in the table.
    pub column: usize,
    /// What is wrong with the cell.
    pub fault: Fault,
}

/// The first unusable cell that any of the `readers` found, in reading order.
pub fn first_fault(readers: &[ColumnReader]) -> Option<CellFault> {
    let first = |reader: &ColumnReader| {
        reader.fault.clone().map(|(row, fault)| CellFault { row, column: reader.column, fault })
    };
    readers.iter().filter_map(first).min_by_key(|cell| (cell.row, cell.column))
}

/// The first cell that has another currency or SRID than its column, or another unit of measure than any column.
pub fn mixed_units(readers: &[ColumnReader]) -> Option<CellFault> {
    let fault = |what, column, first: &CellExample, second: &CellExample| {
        let [other, unit] = [first, second].map(|cell| match (what, &cell.text[..]) {
            ("unit", "") => "missing".into(),
            ("unit", text) => text.into(),
            (_, text) => text.to_uppercase(),
        });
        CellFault { row: second.row, column, fault: Fault::MixedUnits { what, unit, other } }
    };
    let of_column = |reader: &ColumnReader| {
        let what = if matches!(reader.quantity, Quantity::Position { .. }) { "SRID" } else { "currency" };
        Some(fault(what, reader.column, reader.units.first()?, reader.units.get(1)?))
    };
    let mut measures = readers.iter().flat_map(|reader| reader.measures.iter().map(|cell| (reader.column, cell)));
    readers.iter().find_map(of_column).or_else(|| {
        let (_, first) = measures.next()?;
        measures.find(|(_, cell)| cell.text != first.text).map(|(column, second)| fault("unit", column, first, second))
    })
}

/// Text from a cell, kept for a message.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellExample {
    /// The data row, counted from 0.
    pub row: usize,
    /// The text.
    pub text: String,
}

/// For each decimal mark, the first cell with some property.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct FirstByMark {
    pub point: Option<CellExample>,
    pub comma: Option<CellExample>,
}

impl FirstByMark {
    fn record(&mut self, mark: Decimal, cell: &str, row: usize) {
        let first = match mark {
            Decimal::Point => &mut self.point,
            Decimal::Comma => &mut self.comma,
        };
        first.get_or_insert_with(|| CellExample { row, text: excerpt(cell) });
    }

    /// Merges the cells of `later`, whose rows follow the first `rows` rows.
    fn append(&mut self, later: &Self, rows: usize) {
        for (first, later) in [(&mut self.point, &later.point), (&mut self.comma, &later.comma)] {
            *first = first.take().or_else(|| later.clone().map(|cell| CellExample { row: rows + cell.row, ..cell }));
        }
    }
}

/// Accumulates the values of one column during a scan.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnReader {
    /// The column's index in the table.
    pub column: usize,
    /// What the values mean.
    pub quantity: Quantity,
    /// The range of valid values.
    range: RangeInclusive<f64>,
    /// The decimal mark, if it is known. While it is unknown, the single mark in `1.250` or `1,250` is read as decimal.
    pub(super) mark: Option<Decimal>,
    /// Whether an unusable cell becomes NaN. Otherwise `values` ends before the first such cell.
    pub is_lenient: bool,
    /// The value of an empty cell, or of a placeholder such as `null` or `inf`, if they are allowed.
    pub(crate) blank: Option<f64>,
    /// The values so far.
    pub values: Vec<f64>,
    /// The counts of numbers and text so far.
    pub counts: KindCounts,
    /// The first unusable cell: its row and the cause.
    pub fault: Option<(usize, Fault)>,
    /// For each [`Decimal`], the first cell that is a number only under that mark.
    pub(super) evidence: FirstByMark,
    /// For each [`Decimal`], the first cell in which that mark could also group thousands. Recording is guaranteed only
    /// while the mark has no `evidence`.
    pub(super) ambiguous: FirstByMark,
    /// The first two distinct currencies or SRIDs that the cells name.
    pub units: Vec<CellExample>,
    /// For costs, the first two distinct units of time or length. A number other than 0 without a unit has the unit "".
    pub measures: Vec<CellExample>,
}

impl ColumnReader {
    /// A reader that has no values yet.
    pub fn new(column: usize, quantity: Quantity, mark: Option<Decimal>, is_lenient: bool) -> Self {
        let (values, counts, evidence, ambiguous, units, measures) = Default::default();
        Self {
            column,
            quantity,
            range: quantity.range(),
            mark,
            is_lenient,
            blank: None,
            values,
            counts,
            fault: None,
            evidence,
            ambiguous,
            units,
            measures,
        }
    }

    /// Gives blank cells this value. A failed formula counts as blank only if the value is NaN, which marks a row to
    /// leave out.
    #[must_use]
    pub fn with_blank(self, blank: Option<f64>) -> Self {
        Self { blank, ..self }
    }

    /// Whether any number in the column contains a point or a comma that could be its decimal mark.
    pub fn has_mark(&self) -> bool {
        [&self.evidence, &self.ambiguous].iter().any(|first| first.point.is_some() || first.comma.is_some())
    }

    /// The fast path. Consumes the cursor's cell if it is a plain number that adds no evidence about the decimal mark,
    /// and returns whether the cell ended the record. The effect is that of [`take`](Self::take), except that a `typed`
    /// number, which the format stored as a number, is not evidence of how text is written.
    #[inline(always)]
    pub(crate) fn take_plain(&mut self, cursor: &mut Cursor, typed: bool, row: usize) -> Option<bool> {
        let point_is_settled = typed || self.evidence.point.is_some();
        let range = &self.range;
        let (value, last) =
            cursor.plain_number(|value, text| range.contains(&value) && (point_is_settled || !text.contains(&b'.')))?;
        self.counts.numbers += 1;
        self.note_bare(value, row);
        self.push(value);
        Some(last)
    }

    /// Adds a cell of a frame.
    pub fn take_cell(&mut self, cell: Cell, row: usize) {
        match cell {
            Cell::Number(value) => self.take_stored(value, row),
            cell => self.take(trim(cell.text().unwrap_or("")), row),
        }
    }

    /// The general path, which accepts any trimmed cell.
    pub fn take(&mut self, cell: &str, row: usize) {
        if let Quantity::Position { packed, degrees, bounded } = self.quantity {
            return match self.position(cell, row, packed, degrees, bounded) {
                Ok(position) => position.into_iter().for_each(|value| self.push(value)),
                Err(fault) => self.refuse(row, || fault),
            };
        }
        let value = match self.quantity {
            Quantity::Weight => self.number(cell, row).or_else(|| self.amount(cell, row)),
            Quantity::Cost => self.cost(cell, row),
            Quantity::Coordinate => self.number(cell, row),
            _ => self.angle(cell, row),
        };
        let (quantity, kind) = (self.quantity, if value.is_some() { Kind::Number } else { Kind::of(cell) });
        self.counts.count(kind);
        if let (Some(blank), Kind::Empty | Kind::Missing) = (self.blank, kind)
            && !cell.to_lowercase().starts_with("-inf")
            && (!is_broken_formula(cell) || blank.is_nan())
        {
            return self.push(blank);
        }
        match value {
            Some(Ok(value)) if quantity.range().contains(&value) => self.push(value),
            Some(Ok(value) | Err(value)) => self.refuse(row, || quantity.out_of_range(cell, value)),
            None if cell.is_empty() => self.refuse(row, || Fault::EmptyCell),
            None => self.refuse(row, || Fault::NotANumber { cell: excerpt(cell) }),
        }
    }

    /// Adds a value that was stored as a number. NaN means an empty cell.
    #[inline]
    pub fn take_stored(&mut self, value: f64, row: usize) {
        if self.quantity.range().contains(&value) {
            self.counts.numbers += 1;
            self.note_bare(value, row);
            return self.push(value);
        } else if let Some(blank) = self.blank.filter(|_| value.is_nan() || value == f64::INFINITY) {
            return self.push(blank);
        }
        self.counts.numbers += usize::from(value.is_finite());
        let (quantity, cell) = (self.quantity, || format!("{value:?}").trim_end_matches(".0").to_owned());
        self.refuse(row, || match quantity {
            _ if value.is_nan() => Fault::EmptyCell,
            Quantity::Position { .. } => Fault::NotAPosition { cell: cell() },
            _ if value.is_infinite() => Fault::NotANumber { cell: cell() },
            _ => quantity.out_of_range(&cell(), value),
        });
    }

    /// Adds a whole column of stored numbers. If all are valid, they are not copied.
    pub(crate) fn take_all(&mut self, values: Vec<f64>) {
        let (low, high) = self.quantity.range().into_inner();
        if values.chunks(256).all(|run| run.iter().fold(true, |all, &value| all & (low <= value) & (value <= high))) {
            values.iter().position(|&value| value != 0.0).into_iter().for_each(|row| self.note_bare(values[row], row));
            (self.counts.numbers, self.values) = (values.len(), values);
        } else {
            values.into_iter().enumerate().for_each(|(row, value)| self.take_stored(value, row));
        }
    }

    /// Replaces each value that equals `marker` by the `filling` of its row. A row without one has an empty cell.
    pub(crate) fn fill(&mut self, marker: f64, filling: impl Fn(usize) -> Option<f64>) {
        for row in 0..self.values.len() {
            if self.values[row] == marker {
                let value = filling(row);
                self.values[row] = value.unwrap_or(f64::NAN);
                value.is_none().then(|| self.note_missing(row));
            }
        }
    }

    /// Records that `row` has no cell in this column, unless an earlier row already has an error.
    pub(crate) fn note_missing(&mut self, row: usize) {
        if self.fault.as_ref().is_none_or(|(first, _)| row < *first) {
            self.fault = Some((row, Fault::EmptyCell));
        }
    }

    #[inline]
    fn push(&mut self, value: f64) {
        if self.is_lenient || self.fault.is_none() {
            self.values.push(value);
        }
    }

    fn refuse(&mut self, row: usize, fault: impl FnOnce() -> Fault) {
        self.fault.get_or_insert_with(|| (row, fault()));
        self.push(f64::NAN);
        if let Quantity::Position { .. } = self.quantity {
            self.push(f64::NAN);
        }
    }

    fn position(
        &mut self,
        cell: &str,
        row: usize,
        packed: Packed,
        degrees: bool,
        bounded: bool,
    ) -> Result<[f64; 2], Fault> {
        let absent = || if cell.is_empty() { Fault::NO_GEOMETRY } else { Fault::NotAPosition { cell: excerpt(cell) } };
        let position = Position::parse(cell, degrees).ok_or_else(absent)??;
        if let Some(srid) = position.srid {
            note_unit(&mut self.units, row, &srid.to_string());
        }
        let values = packed.order(position);
        out_of_range(values, bounded).map_or(Ok(values), Err)
    }

    fn amount(&mut self, cell: &str, row: usize) -> Option<Result<f64, f64>> {
        let (currency, number) = split_currency(cell)?;
        note_unit(&mut self.units, row, &currency);
        self.number(&number, row)
    }

    fn cost(&mut self, cell: &str, row: usize) -> Option<Result<f64, f64>> {
        if let Some(number) = self.number(cell, row) {
            number.into_iter().for_each(|value| self.note_bare(value, row));
            return Some(number);
        }
        let Some((number, unit)) = split_measure(cell) else { return self.amount(cell, row) };
        note_unit(&mut self.measures, row, unit);
        self.number(number, row)
    }

    /// Records a cost without a unit.
    #[inline]
    fn note_bare(&mut self, value: f64, row: usize) {
        if self.quantity == Quantity::Cost && value != 0.0 {
            note_unit(&mut self.measures, row, "");
        }
    }

    /// Parses the cell as degrees. The value is `Err` if its hemisphere belongs to the other axis.
    fn angle(&mut self, cell: &str, row: usize) -> Option<Result<f64, f64>> {
        let angle = angle(cell)?;
        if let Some(mark) = angle.mark {
            self.evidence.record(mark, cell, row);
        }
        let is_latitude = matches!(self.quantity, Quantity::Latitude { .. });
        let fits = angle.hemisphere.is_none_or(|hemisphere| matches!(hemisphere, 'N' | 'S') == is_latitude);
        Some(if fits { Ok(angle.degrees) } else { Err(angle.degrees) })
    }

    fn number(&mut self, cell: &str, row: usize) -> Option<Result<f64, f64>> {
        let Readings { point, comma } = readings(cell)?;
        let (value, mark) = match (self.mark, point, comma) {
            _ if point == comma => return point.map(Ok),
            (Some(Decimal::Point), ..) | (None, _, None) => (point?, Decimal::Point),
            (Some(Decimal::Comma), ..) | (None, None, _) => (comma?, Decimal::Comma),
            (None, Some(point), Some(comma)) => {
                let (value, mark) =
                    if point.abs() < comma.abs() { (point, Decimal::Point) } else { (comma, Decimal::Comma) };
                self.ambiguous.record(mark, cell, row);
                return Some(Ok(value));
            }
        };
        self.evidence.record(mark, cell, row);
        Some(Ok(value))
    }

    /// Appends the results of `later`, whose rows follow the first `rows` rows.
    pub(crate) fn append(&mut self, later: &Self, rows: usize) {
        if self.is_lenient || self.fault.is_none() {
            self.values.extend_from_slice(&later.values);
        }
        self.fault = self.fault.take().or_else(|| later.fault.clone().map(|(row, fault)| (rows + row, fault)));
        self.counts.numbers += later.counts.numbers;
        self.counts.texts += later.counts.texts;
        self.evidence.append(&later.evidence, rows);
        self.ambiguous.append(&later.ambiguous, rows);
        later.units.iter().for_each(|unit| note_unit(&mut self.units, rows + unit.row, &unit.text));
        later.measures.iter().for_each(|unit| note_unit(&mut self.measures, rows + unit.row, &unit.text));
    }
}

#[inline]
fn note_unit(units: &mut Vec<CellExample>, row: usize, unit: &str) {
    if units.len() < 2 && units.iter().all(|known| known.text != unit) {
        units.push(CellExample { row, text: unit.into() });
    }
}

/// The error for a position (east first) that is out of range. If `bounded` is set, it must be valid degrees.
pub fn out_of_range(position: [f64; 2], bounded: bool) -> Option<Fault> {
    let axes = [Quantity::Longitude { bounded }, Quantity::Latitude { bounded }];
    let (axis, value) = axes.into_iter().zip(position).find(|(axis, value)| !axis.range().contains(value))?;
    Some(axis.out_of_range(&value.to_string(), value))
}
