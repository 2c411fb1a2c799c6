//! The public view of an input's cells.

use std::borrow::Cow;

use weber_formats::rows::{Rows, Typed};
use weber_formats::{Error, Notes};

use super::{Decimal, Separator};

/// Every cell in a file's data rows, exactly as it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceRows {
    pub(super) inner: weber_formats::source_rows::SourceRows,
}

impl SourceRows {
    /// Keeps `rows` from which no coordinates are read, after the checks that a scan makes of every row.
    pub(super) fn checked(
        mut rows: Box<dyn Rows>,
        decimal: Option<weber_formats::Decimal>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        rows.load().and_then(|()| rows.keys(&[]))?;
        rows.review(&[], notes);
        Ok(Self { inner: weber_formats::source_rows::SourceRows::new(rows, decimal)?.marked(notes.marked) })
    }

    /// The names of all columns. An unnamed column is called `column1`, `column2`, … after its position.
    pub fn header(&self) -> &[String] {
        self.inner.header()
    }

    /// The cells of each row, one for each column of the header. [Skipped](super::Dataset::skipped) rows are included.
    pub fn iter(&self) -> impl Iterator<Item = Vec<Cow<'_, str>>> {
        self.inner.iter()
    }

    /// The file's separator, or a comma if the file was not a text table.
    pub fn separator(&self) -> Separator {
        match self.inner.separator() {
            weber_formats::Separator::Comma => Separator::Comma,
            weber_formats::Separator::Semicolon => Separator::Semicolon,
            weber_formats::Separator::Tab => Separator::Tab,
            weber_formats::Separator::Pipe => Separator::Pipe,
            weber_formats::Separator::Space => Separator::Space,
            weber_formats::Separator::Aligned => Separator::Aligned,
        }
    }

    /// The decimal mark of the columns that were used or, if they show none, of the other columns.
    pub fn decimal(&self) -> Decimal {
        match self.inner.decimal() {
            weber_formats::Decimal::Point => Decimal::Point,
            weber_formats::Decimal::Comma => Decimal::Comma,
        }
    }

    pub(crate) fn has_byte_order_mark(&self) -> bool {
        self.inner.has_byte_order_mark()
    }

    /// The rows, with the value of each cell that is a number.
    pub(crate) fn typed(&self) -> impl Iterator<Item = Vec<Typed<'_>>> {
        self.inner.records(true)
    }
}
