//! Excel's limits on a sheet, checked in advance so that the error can say which limit is exceeded, and where.

use crate::write::sheet::{Sheet, Value};
use crate::write::text::number::count;
use crate::write::text::phrase::shorten;

/// Not counting the header.
const MAX_ROWS: usize = (1 << 20) - 1;
const MAX_COLUMNS: usize = 1 << 14;
/// In UTF-16 code units.
const MAX_CELL_LENGTH: usize = (1 << 15) - 1;

/// An upper bound on the XML of one cell, without its text or the zeros of a very large or very small number.
const CELL_BYTES: u64 = 128;
/// An upper bound on the XML that one byte of text becomes when it is escaped.
const ESCAPED_BYTES: u64 = 7;

/// Checks that a worksheet can hold `sheet` with `added` more columns, and returns an upper bound on the size of its
/// XML in bytes. The error describes the limit that is exceeded, and calls the sheet `what`.
pub(super) fn check(sheet: Sheet, added: usize, what: &str) -> Result<u64, String> {
    let Sheet { header, len, rows, .. } = sheet;
    let check_count = |found: usize, limit: usize, things: &str, subject: &dyn Fn() -> String| {
        let reason =
            || format!("{} {} {things}, and a workbook holds {}; write CSV", subject(), count(found), count(limit));
        if found > limit { Err(reason()) } else { Ok(()) }
    };
    check_count(len, MAX_ROWS, "rows", &|| format!("{what} has"))?;
    check_count(header.len() + added, MAX_COLUMNS, "columns", &|| format!("{what} takes"))?;
    let mut bytes = (len as u64 + 1) * header.len() as u64 * CELL_BYTES;
    let names = header.iter().map(|name| Value::Text(name.clone().into())).collect();
    for (row, values) in [names].into_iter().chain(rows).enumerate() {
        for (value, name) in values.iter().zip(&header) {
            if let Some(number) = value.number()
                && number.is_finite()
                && number != 0.0
            {
                // Numbers are written without an exponent.
                bytes += number.abs().log10().abs() as u64;
            }
            let Value::Text(text) = value else { continue };
            bytes += text.len() as u64 * ESCAPED_BYTES;
            if text.len() > MAX_CELL_LENGTH {
                let place = if row == 0 { "the header".into() } else { format!("data row {row}") };
                let subject = || format!("in {place} of {what}, the cell of \"{}\" has", shorten(name));
                check_count(text.encode_utf16().count(), MAX_CELL_LENGTH, "characters", &subject)?;
            }
        }
    }
    Ok(bytes)
}
