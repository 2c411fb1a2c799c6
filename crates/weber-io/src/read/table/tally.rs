//! One numeric column as it is read: its values, its first fault and what it shows of its decimal mark.

use std::ops::RangeInclusive;

use weber::MAX_MAGNITUDE;

use super::angle::angle;
use super::number::{Readings, readings};
use super::records::Cursor;
use super::sample::{Census, Kind};
use crate::fault::excerpt;
use crate::read::{Decimal, Fault};

/// What a column's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Coordinate,
    Weight,
    /// `bounded` is false on a plane, where any value will do.
    Longitude {
        bounded: bool,
    },
    Latitude {
        bounded: bool,
    },
}

impl Quantity {
    #[inline]
    fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Weight => 0.0..=MAX_MAGNITUDE,
            Self::Longitude { bounded: true } => -360.0..=360.0,
            Self::Latitude { bounded: true } => -90.0..=90.0,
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
            Self::Weight | Self::Coordinate => Fault::NegativeWeight { cell },
        }
    }
}

/// A cell, with the offset of its record.
pub(super) type Witness = (usize, String);

/// What was found in a column.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tally {
    pub column: usize,
    pub quantity: Quantity,
    /// The decimal mark, if it is known. Until then the one mark in `1.250` or `1,250` is taken to be decimal.
    pub mark: Option<Decimal>,
    /// The values before the first fault.
    pub values: Vec<f64>,
    pub census: Census,
    pub fault: Option<(usize, Fault)>,
    /// For each [`Decimal`], the first cell that is a number with that mark only.
    pub proof: [Option<Witness>; 2],
    /// For each [`Decimal`], the first cell in which that mark could also group thousands. It is only sure to be
    /// noted while the mark has no proof.
    pub doubt: [Option<Witness>; 2],
}

impl Tally {
    pub(super) fn new(column: usize, quantity: Quantity, mark: Option<Decimal>) -> Self {
        let (values, census, proof, doubt) = Default::default();
        Self { column, quantity, mark, values, census, fault: None, proof, doubt }
    }

    /// The fast path: takes the cursor's cell if it is a plain number that tells nothing new, and says whether it
    /// ended the record. It has the effect that [`take`](Self::take) would have, except that a `typed`
    /// number, which the format stored as one, is no evidence of how text is spelled.
    #[inline]
    pub(super) fn take_plain(&mut self, cursor: &mut Cursor, typed: bool) -> Option<bool> {
        let point_is_settled = typed || self.proof[Decimal::Point as usize].is_some();
        let range = self.quantity.range();
        let (value, last) =
            cursor.plain_number(|value, text| range.contains(&value) && (point_is_settled || !text.contains(&b'.')))?;
        self.census.numbers += 1;
        if self.fault.is_none() {
            self.values.push(value);
        }
        Some(last)
    }

    /// The careful path: takes any cell of the record at `offset`.
    pub(super) fn take(&mut self, cell: &str, offset: usize) {
        let value = if self.quantity.is_angle() { self.angle(cell, offset) } else { self.number(cell, offset) };
        self.census.count(if value.is_some() { Kind::Number } else { Kind::of(cell) });
        if self.fault.is_some() {
            return;
        }
        let fault = match value {
            Some(Ok(value)) if self.quantity.range().contains(&value) => return self.values.push(value),
            Some(Ok(value) | Err(value)) => self.quantity.out_of_range(cell, value),
            None if cell.is_empty() => Fault::EmptyCell,
            None => Fault::NotANumber { cell: excerpt(cell) },
        };
        self.fault = Some((offset, fault));
    }

    /// The cell's degrees; `Err` if its hemisphere belongs to the other axis.
    fn angle(&mut self, cell: &str, offset: usize) -> Option<Result<f64, f64>> {
        let angle = angle(cell)?;
        if let Some(mark) = angle.mark {
            witness(&mut self.proof, mark, cell, offset);
        }
        let is_latitude = matches!(self.quantity, Quantity::Latitude { .. });
        let fits = angle.hemisphere.is_none_or(|hemisphere| matches!(hemisphere, 'N' | 'S') == is_latitude);
        Some(if fits { Ok(angle.degrees) } else { Err(angle.degrees) })
    }

    fn number(&mut self, cell: &str, offset: usize) -> Option<Result<f64, f64>> {
        let Readings { point, comma } = readings(cell)?;
        let (value, mark) = match (self.mark, point, comma) {
            _ if point == comma => return point.map(Ok),
            (Some(Decimal::Point), ..) | (None, _, None) => (point?, Decimal::Point),
            (Some(Decimal::Comma), ..) | (None, None, _) => (comma?, Decimal::Comma),
            (None, Some(point), Some(comma)) => {
                let (value, mark) =
                    if point.abs() < comma.abs() { (point, Decimal::Point) } else { (comma, Decimal::Comma) };
                witness(&mut self.doubt, mark, cell, offset);
                return Some(Ok(value));
            }
        };
        witness(&mut self.proof, mark, cell, offset);
        Some(Ok(value))
    }

    /// Adds what was found in the rows that follow.
    pub(super) fn append(&mut self, later: &Self) {
        if self.fault.is_none() {
            self.values.extend_from_slice(&later.values);
            self.fault = later.fault.clone();
        }
        self.census.numbers += later.census.numbers;
        self.census.texts += later.census.texts;
        let witnesses = self.proof.iter_mut().chain(&mut self.doubt).zip(later.proof.iter().chain(&later.doubt));
        for (first, later) in witnesses {
            *first = first.take().or_else(|| later.clone());
        }
    }
}

fn witness(witnesses: &mut [Option<Witness>; 2], mark: Decimal, cell: &str, offset: usize) {
    witnesses[mark as usize].get_or_insert_with(|| (offset, excerpt(cell)));
}
