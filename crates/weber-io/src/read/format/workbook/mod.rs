//! Excel workbooks.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use crate::fault::{List, excerpt};
use crate::read::limits::{Limit, SHEETS, unpacked};
use crate::read::table::Grid;
use crate::read::table::{Promise, Table};
use crate::read::vocabulary::key;
use crate::read::{Fault, Notes, ReadOptions};
use crate::{Error, Location, Place};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheet that the options name; else the first that names coordinates; else the first with numbers.
pub(super) fn to_table(name: &str, bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Table, Error> {
    let refuse = |fault| Location::new(name).error(fault);
    let mut limit = unpacked(bytes.len());
    check_archive(bytes, limit).map_err(refuse)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(syntax).map_err(refuse)?;
    let all = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let shown = all.filter(|sheet| options.sheet.is_some() || sheet.visible == SheetVisible::Visible);
    let sheets: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    SHEETS.check(sheets.len()).map_err(refuse)?;
    let candidates = match &options.sheet {
        Some(wanted) => std::slice::from_ref(find(&sheets, wanted).map_err(refuse)?),
        None => &sheets[..],
    };
    let mut best: Option<(Promise, &String, Table)> = None;
    for sheet in candidates {
        let name = format!("{name}, sheet {:?}", excerpt(sheet));
        let table = read_sheet(&mut workbook, sheet, limit).and_then(|grid| grid.finish(&name, None));
        let table = table.map_err(|fault| Location::new(&name).error(fault))?;
        // The sheets share one allowance, so that many of them cannot multiply the work.
        limit.most = limit.most.saturating_sub(table.text.len() as u64);
        let promise = table.promise();
        if best.as_ref().is_none_or(|best| promise > best.0) {
            best = Some((promise, sheet, table));
        }
        if promise == Promise::Coordinates {
            break;
        }
    }
    let (_, sheet, table) = best.ok_or_else(|| refuse(Fault::NoRows))?;
    notes.detected.push(format!("xlsx sheet {:?}", excerpt(sheet)));
    if candidates.len() > 1 {
        let text = format!("read the sheet {:?} of {}; choose another with --sheet", excerpt(sheet), List(&sheets));
        notes.warn(&Location::new(name), text);
    }
    Ok(table)
}

fn find<'a>(sheets: &'a [String], wanted: &str) -> Result<&'a String, Fault> {
    let exact = sheets.iter().find(|&sheet| sheet == wanted);
    let named = || sheets.iter().find(|sheet| key(sheet) == key(wanted));
    let numbered = || sheets.get(wanted.trim().parse::<usize>().ok()?.checked_sub(1)?);
    exact
        .or_else(named)
        .or_else(numbered)
        .ok_or_else(|| Fault::NoSheet { wanted: wanted.into(), sheets: sheets.into() })
}

/// Refuses an archive that is no workbook, is damaged or unpacks to too much, whatever sizes it declares.
fn check_archive(bytes: &[u8], limit: Limit) -> Result<(), Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(syntax)?;
    let has = |part| archive.index_for_name(part).is_some();
    if has("xl/workbook.bin") || has("content.xml") {
        return Err(Fault::Unsupported { kind: "an xlsb or OpenDocument workbook", advice: "save it as xlsx" });
    } else if !has("[Content_Types].xml") && !has("xl/workbook.xml") {
        return Err(Fault::Unsupported { kind: "a zip archive, not a workbook", advice: "unpack it first" });
    }
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(syntax)?;
        total += io::copy(&mut part.take(limit.most - total + 1), &mut io::sink()).map_err(syntax)?;
        if total > limit.most {
            return Err(limit.fault());
        }
    }
    Ok(())
}

/// Takes the cells one by one: a sheet's declared extent may be vast, and is not trusted.
fn read_sheet(workbook: &mut Workbook, sheet: &str, limit: Limit) -> Result<Grid, Fault> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(syntax)?;
    let mut grid = Grid::new(limit);
    let mut previous = None;
    while let Some(cell) = cells.next_cell().map_err(syntax)? {
        let position @ (row, column) = cell.get_position();
        if matches!(cell.get_value(), DataRef::Empty) {
            continue;
        } else if previous >= Some(position) {
            return Err(syntax(format_args!("the cells of row {} are out of order", u64::from(row) + 1)));
        } else if previous.replace(position).is_none_or(|previous| previous.0 < row) {
            grid.row(Place::Row(row as usize + 1));
        }
        let column = column as usize;
        match cell.get_value() {
            DataRef::Int(value) => grid.number(column, *value as f64),
            DataRef::Float(value) => grid.number(column, *value),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => grid.text(column, text),
            DataRef::SharedString(text) => grid.text(column, text),
            DataRef::Bool(value) => grid.text(column, if *value { "TRUE" } else { "FALSE" }),
            DataRef::DateTime(moment) => grid.text(column, &date(moment)),
            DataRef::Error(error) => grid.text(column, &error.to_string()),
            DataRef::Empty => Ok(()),
        }?;
    }
    Ok(grid)
}

/// A date or a duration as text, so that it is never taken for a coordinate.
fn date(moment: &ExcelDateTime) -> String {
    const YEAR_10000: f64 = 2_958_466.0;
    if moment.is_duration() || !(0.0..YEAR_10000).contains(&moment.as_f64()) {
        return format!("P{}D", moment.as_f64());
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (.., hour, minute, second, _) if moment.as_f64() < 1.0 => format!("T{hour:02}:{minute:02}:{second:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn syntax(cause: impl Display) -> Fault {
    Fault::syntax("xlsx", cause)
}
