//! The original cells of an input, kept so that they can be read further and written out again.

use std::borrow::Cow;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::cell::readings;
use crate::rows::{Records, Rows};
use crate::{Decimal, Error, Separator};

/// Every cell in a file's data rows, exactly as it was written. A clone shares the cells.
#[derive(Clone)]
pub struct SourceRows {
    header: Vec<String>,
    /// They are only ever read, so a panic cannot leave them inconsistent.
    rows: Arc<AssertUnwindSafe<Box<dyn Rows>>>,
    decimal: Decimal,
    /// Whether the columns in use determined `decimal`.
    is_shown: bool,
    has_byte_order_mark: bool,
}

impl SourceRows {
    /// Keeps the `rows`. If the columns in use gave no `decimal` mark and the separator is a semicolon, the mark is
    /// inferred from the other columns.
    pub fn new(mut rows: Box<dyn Rows>, decimal: Option<Decimal>) -> Result<Self, Error> {
        rows.load()?;
        let rows =
            Self { decimal: decimal.unwrap_or(Decimal::Point), is_shown: decimal.is_some(), ..Self::unloaded(rows) };
        let is_comma = |cell: Cow<str>| {
            readings(&cell).filter(|it| it.point.is_none() || it.comma.is_none()).map(|it| it.point.is_none())
        };
        let is_open = decimal.is_none() && rows.separator() == Separator::Semicolon;
        let commas = is_open.then(|| {
            let own = rows.table().preview().names.len() - rows.table().preview().added.len();
            let cells = rows.iter().take(1000).flat_map(|row| row.into_iter().take(own));
            cells.filter_map(is_comma).map(|it| if it { 1 } else { -1 }).sum::<i64>()
        });
        Ok(if commas > Some(0) { Self { decimal: Decimal::Comma, ..rows } } else { rows })
    }

    /// Keeps `rows` that will only be [scanned](Self::table).
    pub fn unloaded(rows: Box<dyn Rows>) -> Self {
        let (header, decimal) = (rows.preview().labels(0..rows.preview().names.len()), Decimal::Point);
        Self { header, rows: Arc::new(AssertUnwindSafe(rows)), decimal, is_shown: false, has_byte_order_mark: false }
    }

    /// Records whether the file started with a byte-order mark.
    pub fn marked(self, has_byte_order_mark: bool) -> Self {
        Self { has_byte_order_mark, ..self }
    }

    /// The rows, for a further scan or for the location of one.
    pub fn table(&self) -> &dyn Rows {
        &*self.rows.0
    }

    /// The names of all columns. An unnamed column is called `column1`, `column2`, … after its position.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The cells of each row, as many as the header has. Skipped rows are included.
    pub fn iter(&self) -> impl Iterator<Item = Vec<Cow<'_, str>>> {
        self.records(false).map(|cells| cells.into_iter().map(|cell| cell.0).collect())
    }

    /// The file's separator, or a comma if the file was not a text table.
    pub fn separator(&self) -> Separator {
        self.table().separator().unwrap_or(Separator::Comma)
    }

    /// The decimal mark of the columns that were used or, if they show none, of the other columns.
    pub fn decimal(&self) -> Decimal {
        self.decimal
    }

    /// The decimal mark, if the columns in use determined it.
    pub fn shown_decimal(&self) -> Option<Decimal> {
        self.is_shown.then_some(self.decimal)
    }

    /// Whether the file started with a byte-order mark.
    pub fn has_byte_order_mark(&self) -> bool {
        self.has_byte_order_mark
    }

    /// The rows. Cells that were stored as numbers always have a value. Text is parsed only if `with_numbers` is set,
    /// and a code such as `00501` remains text.
    pub fn records(&self, with_numbers: bool) -> Records<'_> {
        self.table().records(self.decimal, with_numbers)
    }
}

impl PartialEq for SourceRows {
    fn eq(&self, other: &Self) -> bool {
        let dialect = |rows: &Self| (rows.separator(), rows.decimal, rows.is_shown, rows.has_byte_order_mark);
        self.header == other.header && dialect(self) == dialect(other) && self.records(false).eq(other.records(false))
    }
}

impl fmt::Debug for SourceRows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SourceRows").field("header", &self.header).finish_non_exhaustive()
    }
}
