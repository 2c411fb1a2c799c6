//! The two forms that every input takes.

use super::extract::Rows;
use super::frame::Framed;
use super::framed::FrameRows;
use super::table::{Pace, Table, TextRows};
use super::{Notes, ReadOptions, Role};
use crate::Error;

/// What an input holds.
pub(super) enum Content {
    /// Rows of text, whose header has yet to be found.
    Table(Table),
    /// Named columns.
    Frame(Framed),
}

impl Content {
    /// The rows, ready for their columns to be chosen.
    pub(super) fn into_rows(
        self,
        role: Role,
        options: &ReadOptions,
        pace: Pace,
        notes: &mut Notes,
    ) -> Result<Box<dyn Rows>, Error> {
        Ok(match self {
            Self::Table(table) => Box::new(TextRows::new(table, options, pace, notes)?),
            Self::Frame(framed) => Box::new(FrameRows::new(framed, role, options, notes)?),
        })
    }

    /// All the cells, under their names.
    pub(super) fn into_frame(self, options: &ReadOptions, notes: &mut Notes) -> Result<Framed, Error> {
        match self {
            Self::Table(table) => TextRows::new(table, options, Pace::FAST, notes)?.into_frame(),
            Self::Frame(framed) => Ok(framed),
        }
    }
}
