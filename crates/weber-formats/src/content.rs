//! The representations of an input: a text table, a frame or an array.

use crate::array::Array;
use crate::frame::NamedFrame;
use crate::frame_rows::FrameRows;
use crate::rows::Rows;
use crate::table::{ScanSettings, Table, TextRows};
use crate::{Error, Notes, Options, Role};

/// The data of an input.
pub enum Content {
    /// Rows of text, whose header has yet to be found.
    Table(Table),
    /// Named columns.
    Frame(NamedFrame),
    /// A matrix of numbers.
    Array(Array),
}

impl Content {
    /// Finds the header and previews the rows, so that columns can be chosen.
    pub fn into_rows(
        self,
        role: Role,
        options: &Options,
        settings: ScanSettings,
        notes: &mut Notes,
    ) -> Result<Box<dyn Rows>, Error> {
        Ok(match self {
            Self::Table(table) => Box::new(TextRows::new(table, options, settings, notes)?),
            Self::Frame(named_frame) => Box::new(FrameRows::new(named_frame, role, options, notes)?),
            Self::Array(array) => Box::new(FrameRows::new(array.into_frame(), role, options, notes)?),
        })
    }

    /// Reads all cells into named columns.
    pub fn into_frame(self, options: &Options, notes: &mut Notes) -> Result<NamedFrame, Error> {
        match self {
            Self::Table(table) => TextRows::new(table, options, ScanSettings::DEFAULT, notes)?.into_frame(),
            Self::Frame(named_frame) => Ok(named_frame),
            Self::Array(array) => Ok(array.into_frame()),
        }
    }
}
