//! The content of one worksheet: a frozen bold header, columns sized to their first cells, and typed cells. Amounts and
//! shares keep every digit, and only their display is rounded.

use rust_xlsxwriter::{ColNum, Format, FormatAlign, FormatBorder, RowNum, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::write::sheet::{Layout, Sheet, Value, exact};

/// The number of rows below the header that determine the widths and the decimals of the columns.
const MEASURED_ROWS: usize = 200;

/// The maximum width of a column's content, in characters.
const MAX_WIDTH: usize = 50;

/// The number of characters that a spreadsheet shows of a long number.
const NUMBER_WIDTH: usize = 12;

/// The width of a character in Excel's default font.
const CHARACTER_PIXELS: u32 = 7;

/// The formats of the cells of one row.
struct Formats {
    plain: Format,
    /// The quote prefix keeps text from becoming a number or a formula when its cell is edited.
    quoted: Format,
    share: Format,
    whole: Format,
    decimal: Format,
}

impl Formats {
    fn new(plain: Format) -> Self {
        let number = |code: &str| plain.clone().set_num_format(code);
        let (share, whole, decimal) = (number("0.0%"), number("#,##0"), number("#,##0.00"));
        Self { quoted: plain.clone().set_quote_prefix(), share, whole, decimal, plain }
    }
}

/// How a group of amounts is shown.
#[derive(Clone, Copy)]
enum Decimals {
    None,
    Two,
    /// The amounts are too small or too large for a fixed number of decimals.
    Any,
}

impl Decimals {
    fn of<'a>(values: impl Iterator<Item = &'a Value<'a>> + Clone) -> Self {
        let amounts =
            values.filter_map(|value| if let Value::Amount(amount) = value { Some(amount.abs()) } else { None });
        match amounts.clone().fold(0.0, f64::max) {
            1e15.. => Self::Any,
            1e4.. => Self::None,
            _ if amounts.clone().all(|amount| amount.fract() == 0.0) => Self::None,
            1.0.. => Self::Two,
            _ => Self::Any,
        }
    }
}

/// Writes `sheet`, which must be within the [limits](super::limits). Rows are written in order, as a worksheet that is
/// kept in a temporary file requires.
pub(super) fn fill(worksheet: &mut Worksheet, Sheet { header, len, mut rows, layout }: Sheet) -> Result<(), XlsxError> {
    let Layout { preamble, is_by_row, has_total } = layout;
    let (usual, bold) = (Formats::new(Format::new()), Formats::new(Format::new().set_bold()));
    let total = Formats::new(Format::new().set_bold().set_border_top(FormatBorder::Thin));
    for (row, line) in (0..).zip(&preamble) {
        worksheet.write_string_with_format(row, 0, line, if row == 0 { &bold.quoted } else { &usual.quoted })?;
    }
    let top = if preamble.is_empty() { 0 } else { preamble.len() as RowNum + 1 };
    if top == 0 {
        worksheet.set_freeze_panes(1, 0)?;
    }
    let measured = Vec::from_iter(rows.by_ref().take(MEASURED_ROWS));
    let column = |index: usize| measured.iter().filter_map(move |row| row.get(index));
    let decimals = Vec::from_iter((0..header.len()).map(|index| Decimals::of(column(index))));
    for (index, name) in header.iter().enumerate() {
        let widest = column(index).map(width).fold(name.width(), usize::max);
        worksheet.set_column_width_pixels(index as ColNum, CHARACTER_PIXELS * (widest.min(MAX_WIDTH) as u32 + 2))?;
        let align =
            if column(index).any(|value| value.number().is_some()) { FormatAlign::Right } else { FormatAlign::Left };
        worksheet.write_string_with_format(top, index as ColNum, name, &bold.quoted.clone().set_align(align))?;
    }
    for (row, values) in (1..).zip(measured.into_iter().chain(rows)) {
        let of_row = is_by_row.then(|| Decimals::of(values.iter()));
        let formats = if has_total && row as usize == len { &total } else { &usual };
        for ((column, value), &decimals) in (0..).zip(values).zip(&decimals) {
            write_cell(worksheet, (top + row, column), value, formats, of_row.unwrap_or(decimals))?;
        }
    }
    Ok(())
}

fn write_cell(
    worksheet: &mut Worksheet,
    (row, column): (RowNum, ColNum),
    value: Value,
    formats: &Formats,
    decimals: Decimals,
) -> Result<(), XlsxError> {
    let format = match (&value, decimals) {
        (Value::Share(_), _) => &formats.share,
        (Value::Amount(_), Decimals::None) => &formats.whole,
        (Value::Amount(_), Decimals::Two) => &formats.decimal,
        (Value::Text(text), _) if !text.starts_with(char::is_alphabetic) => &formats.quoted,
        _ => &formats.plain,
    };
    match value {
        Value::Empty => Ok(()),
        Value::Flag(flag) => worksheet.write_boolean(row, column, flag).map(drop),
        Value::Number(number) | Value::Amount(number) | Value::Share(number) => match number.is_finite() {
            true => worksheet.write_number_with_format(row, column, number, format).map(drop),
            // A numeric cell cannot hold infinity or NaN.
            false => worksheet.write_string_with_format(row, column, number.to_string(), &formats.quoted).map(drop),
        },
        Value::Text(text) => worksheet.write_string_with_format(row, column, text, format).map(drop),
    }
}

fn width(value: &Value) -> usize {
    match value {
        Value::Empty => 0,
        Value::Flag(_) => "FALSE".len(),
        Value::Number(number) => exact(*number).len().min(NUMBER_WIDTH),
        // A formatted number that does not fit is shown as ####, so leave room for separators, decimals and a total.
        Value::Amount(amount) => (format!("{:.0}", amount.abs().min(1e15)).len() * 4 / 3 + 5).max(8),
        Value::Share(_) => "-100.0%".len(),
        Value::Text(text) => text.width(),
    }
}
