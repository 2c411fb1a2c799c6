//! CSV in the input's dialect: the same separator, decimal mark and byte-order mark.

use std::borrow::Cow;
use std::io::{self, Write};

use super::run::Run;
use super::sheet::{Cells, Sheet, Value, exact};
use crate::read::is_value;
use crate::{Decimal, Separator, SourceRows};

/// The input's rows, each with its facility and its distance.
pub(super) fn write_rows(run: &Run, out: &mut impl Write) -> io::Result<()> {
    run.require_every_point("CSV output").map_err(io::Error::other)?;
    write(Sheet::demand(run, Cells::Verbatim), run.dataset().rows(), exact, out)
}

/// One row for each facility.
pub(super) fn write_sites(run: &Run, out: &mut impl Write) -> io::Result<()> {
    write(Sheet::facilities(run), run.dataset().rows(), unambiguous, out)
}

/// Writes a sheet in the dialect of the `input`, if there is one.
pub(super) fn write(
    sheet: Sheet,
    input: Option<&SourceRows>,
    format_number: fn(f64) -> String,
    out: &mut impl Write,
) -> io::Result<()> {
    let decimal_comma = input.is_some_and(|input| input.decimal() == Decimal::Comma);
    let semicolons = decimal_comma || input.is_some_and(|input| input.separator() == Separator::Semicolon);
    if input.is_some_and(SourceRows::has_byte_order_mark) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = csv::WriterBuilder::new().delimiter(if semicolons { b';' } else { b',' }).from_writer(out);
    writer.write_record(sheet.header.iter().map(|name| csv_text(name).into_owned())).map_err(into_io_error)?;
    for row in sheet.rows {
        for value in &row {
            let field = match value {
                Value::Empty => "".into(),
                Value::Flag(flag) => flag.to_string().into(),
                Value::Number(number) | Value::Amount(number) | Value::Share(number) => match decimal_comma {
                    true => format_number(*number).replace('.', ",").into(),
                    false => format_number(*number).into(),
                },
                Value::Text(text) => csv_text(text),
            };
            writer.write_field(&*field).map_err(into_io_error)?;
        }
        writer.write_record(None::<&str>).map_err(into_io_error)?;
    }
    writer.flush()
}

/// Formats `value` exactly, and so that its decimal mark cannot be mistaken for a thousands separator: `1.125` becomes
/// `1.1250`.
pub(super) fn unambiguous(value: f64) -> String {
    let text = exact(value);
    let could_group = (1.0..1000.0).contains(&value.abs()) && text.split_once('.').is_some_and(|(_, it)| it.len() == 3);
    if could_group { text + "0" } else { text }
}

/// Puts an apostrophe before a cell that a spreadsheet would evaluate as a formula. Signed numbers, and anything else
/// that the reader parses as a value, are unchanged.
#[doc(hidden)]
pub fn csv_text(cell: &str) -> Cow<'_, str> {
    let is_formula = match cell.trim_start().as_bytes().first() {
        Some(b'=' | b'@') => true,
        Some(b'+' | b'-') => !is_magnitude(&cell.trim_start()[1..]) && !is_value(cell.trim()),
        _ => false,
    };
    if is_formula { format!("'{cell}").into() } else { cell.into() }
}

fn is_magnitude(text: &str) -> bool {
    let is_digits =
        |part: &str| part.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,'’\"°º′″:%".contains(c));
    match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            !mantissa.is_empty() && is_digits(mantissa) && exponent.trim().parse::<i32>().is_ok()
        }
        None => is_digits(text),
    }
}

/// Extracts the underlying I/O error, so that a caller can distinguish a closed pipe from a full disk.
fn into_io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}
