//! Writes sheets as an Excel workbook. It contains no formulas.
//!
//! `rust_xlsxwriter` keeps a sheet either in memory, at about 1 kB per row, or in an unnamed temporary file. Only large
//! sheets use a file, so an ordinary workbook does not depend on the temporary folder.

mod limits;
mod worksheet;

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};
use weber_formats::format::catch_silently;

use super::sheet::{ADDED, Cells, Sheet};
use crate::{Dataset, Error};

/// The largest number of cells in a sheet that is built in memory.
const MAX_CELLS_IN_MEMORY: usize = 100_000;

/// Checks that a sheet can hold the rows of `demand`. The error is the reason why it cannot.
pub(super) fn check_fit(demand: &Dataset) -> Result<(), String> {
    limits::check(Sheet::input(demand, Cells::Typed), ADDED.len(), "the input").map(drop)
}

/// One sheet of a workbook.
pub(super) struct Tab<'a> {
    pub(super) name: &'static str,
    /// What messages call it.
    pub(super) what: &'static str,
    /// It is called twice: to check the limits, and to write.
    pub(super) sheet: &'a dyn Fn() -> Sheet<'a>,
}

pub(super) fn write(tabs: &[Tab], out: &mut impl Write) -> io::Result<()> {
    let sizes = tabs.iter().map(|tab| limits::check((tab.sheet)(), 0, tab.what)).collect::<Result<Vec<_>, _>>();
    let sizes = sizes.map_err(|reason| io::Error::other(Error::Conflict(reason)))?;
    let needs_zip64 = sizes.into_iter().any(|bytes| bytes >= u32::MAX.into());
    // `rust_xlsxwriter` panics if a write to its temporary file fails, as it does on a full disk.
    let built = catch_silently(|| build(tabs, needs_zip64)).ok_or_else(|| {
        let folder = std::env::temp_dir();
        io::Error::other(format!("a temporary file in {} could not be written; the disk may be full", folder.display()))
    })?;
    out.write_all(&built.map_err(io::Error::other)?)
}

/// The compressed workbook. It is not streamed to the output, because the zip writer prints to standard error when it
/// is dropped after a failed write.
fn build(tabs: &[Tab], needs_zip64: bool) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed creation time makes the output reproducible.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(1980, 1, 1)?));
    workbook.use_zip_large_file(needs_zip64);
    tabs.iter().try_for_each(|tab| add_sheet(&mut workbook, tab.name, (tab.sheet)()))?;
    workbook.save_to_buffer()
}

/// Adds a sheet. A large one is built in memory only if no temporary file can be created.
fn add_sheet(workbook: &mut Workbook, name: &str, sheet: Sheet) -> Result<(), XlsxError> {
    let is_large = sheet.len.saturating_mul(sheet.header.len()) > MAX_CELLS_IN_MEMORY;
    let on_disk = is_large.then(|| workbook.new_worksheet_with_constant_memory().ok()).flatten();
    let mut target = on_disk.unwrap_or_default();
    target.set_name(name)?;
    worksheet::fill(&mut target, sheet)?;
    workbook.push_worksheet(target);
    Ok(())
}
