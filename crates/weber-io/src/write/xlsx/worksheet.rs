//! The XML of one sheet: a header that stays in view, columns as wide as their first cells, and typed cells.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::write::sheet::{Sheet, Value, exact};

/// The rows that set the columns' widths, and the widest column in characters.
const MEASURED_ROWS: usize = 200;
const WIDEST: usize = 50;

/// The characters that a spreadsheet shows of a long number.
const NUMBER_WIDTH: usize = 12;

/// The styles of `assets/workbook/styles.xml`. The second keeps text from becoming a number or a formula when its cell
/// is edited.
const BOLD: &str = r#" s="1""#;
const QUOTED: &str = r#" s="2""#;

pub(super) fn write(Sheet { header, len, mut rows }: Sheet, out: &mut impl Write) -> io::Result<()> {
    let letters = Vec::from_iter((0..header.len()).map(letters));
    let mut first = vec![Vec::from_iter(header.into_iter().map(|name| Value::Text(name.into())))];
    first.extend(rows.by_ref().take(MEASURED_ROWS));
    write!(
        out,
        r#"<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><dimension ref="A1:{}{}"/>
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>"#,
        letters.last().map_or("A", String::as_str),
        len + 1
    )?;
    for column in 1..=letters.len() {
        let widest = first.iter().filter_map(|row| row.get(column - 1)).map(width).max().unwrap_or(0).min(WIDEST);
        write!(out, r#"<col min="{column}" max="{column}" width="{}" customWidth="1"/>"#, widest + 2)?;
    }
    writeln!(out, "</cols><sheetData>")?;
    for (row, values) in (1..).zip(first.into_iter().chain(rows)) {
        write!(out, r#"<row r="{row}">"#)?;
        values.iter().zip(&letters).try_for_each(|(value, column)| cell(value, column, row, out))?;
        writeln!(out, "</row>")?;
    }
    writeln!(out, "</sheetData></worksheet>")
}

fn cell(value: &Value, column: &str, row: usize, out: &mut impl Write) -> io::Result<()> {
    match value {
        Value::Empty => Ok(()),
        Value::Flag(flag) => write!(out, r#"<c r="{column}{row}" t="b"><v>{}</v></c>"#, u8::from(*flag)),
        Value::Number(number) if number.is_finite() => {
            write!(out, r#"<c r="{column}{row}"><v>{}</v></c>"#, exact(*number))
        }
        Value::Number(number) => cell(&Value::Text(number.to_string().into()), column, row, out),
        Value::Text(text) => {
            let style = match row {
                1 => BOLD,
                _ if text.starts_with(char::is_alphabetic) => "",
                _ => QUOTED,
            };
            let text = escape(text);
            write!(out, r#"<c r="{column}{row}"{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#)
        }
    }
}

fn width(value: &Value) -> usize {
    match value {
        Value::Empty => 0,
        Value::Flag(_) => "FALSE".len(),
        Value::Number(number) => exact(*number).len().min(NUMBER_WIDTH),
        Value::Text(text) => text.width(),
    }
}

/// A column's name, from 0: `A` to `Z`, then `AA`.
fn letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// A workbook spells what XML cannot hold as `_x001B_`, so text that looks like that is escaped too.
fn escape(text: &str) -> String {
    let looks_escaped = |rest: &[u8]| matches!(rest, [b'_', b'x', digits @ ..] if digits.len() > 4 && digits[..4].iter().all(u8::is_ascii_hexdigit));
    let mut out = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#13;"),
            '\t' | '\n' => out.push(c),
            '_' if looks_escaped(&text.as_bytes()[at..]) => out.push_str("_x005F_"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push_str(&format!("_x{:04X}_", u32::from(c))),
            _ => out.push(c),
        }
    }
    out
}
