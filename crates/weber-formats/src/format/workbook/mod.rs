//! Workbooks: xlsx, xlsb, xls and ods. Every reader passes its cells to a [`Sheet`], so all follow the same rules.

mod biff;
mod excel;
mod header;
mod number_format;
mod ods;
mod package;
mod sheet;

use super::catch_panic::catch_panic;
use crate::encoding::OLE;
use crate::fault::{List, excerpt};
use crate::input::Input;
use crate::limits::SHEETS;
use crate::range::Address;
use crate::table::{Suitability, Table};
use crate::{Error, Fault, Location, Notes, Role, archive, part};
use sheet::{Book, Sheet, Tab};

/// The name of the facilities sheet in a workbook that Weber wrote.
const FACILITIES_SHEET: &str = "Facilities";
/// The name of its sheet of demand.
const DEMAND_SHEET: &str = "Demand";
/// Its other sheets, which are only for people to read.
const REPORT_SHEETS: [&str; 5] = ["Summary", "Sweep", "Costs", "Changes", "Moves"];
/// The start of the facilities sheet's text, once it is converted to a table.
const FACILITIES_START: &str = "\"facility\",";

/// Reads the selected sheet, else the first with coordinate columns, else the first with numbers.
pub(super) fn to_table(input: &Input, role: Role, notes: &mut Notes) -> Result<Table, Error> {
    let (kind, mut book) = open(input).map_err(|fault| input.reject(fault))?;
    let tabs = book.tabs();
    SHEETS.check(tabs.len()).map_err(|fault| input.reject(fault))?;
    let mut candidates = match &input.part {
        Some(wanted) => vec![find(&tabs, wanted, input, notes)?],
        None => (0..tabs.len()).filter(|&index| tabs[index].has_cells && !tabs[index].is_hidden).collect(),
    };
    let shown = candidates.clone();
    let is_report = |index: usize| REPORT_SHEETS.contains(&&tabs[index].name[..]);
    let others = shown.iter().filter(|&&index| !is_report(index)).map(|&index| &tabs[index].name[..]);
    let may_be_result =
        others.clone().count() == 2 && (shown.len() == 2 || others.eq([FACILITIES_SHEET, DEMAND_SHEET]));
    candidates.sort_by_key(|&index| may_be_result && shown.len() > 2 && is_report(index));
    if role == Role::Facility {
        candidates.sort_by_key(|&index| tabs[index].name != FACILITIES_SHEET);
    }
    let (mut limit, mut is_result) = (input.limit, false);
    let mut best: Option<(Suitability, usize, Table)> = None;
    for &index in &candidates {
        if is_result && is_report(index) {
            break;
        }
        let name = format!("{}, sheet {:?}", input.name, excerpt(&tabs[index].name));
        let mut sheet = Sheet::new(kind, limit);
        let table = catch_panic(kind, || book.read(index, &mut sheet)).and_then(|()| sheet.finish(&name));
        let table = table.map_err(|fault| Location::new(&name).reject(fault))?;
        // All sheets share one limit, so that a workbook with many sheets cannot multiply the work.
        limit.maximum = limit.maximum.saturating_sub(table.text.len() as u64);
        let mut suitability = table.suitability();
        if may_be_result && tabs[index].name == FACILITIES_SHEET && table.text.starts_with(FACILITIES_START) {
            is_result = true;
            suitability = if role == Role::Facility { Suitability::Coordinates } else { Suitability::Numbers(0) };
        }
        if best.as_ref().is_none_or(|best| suitability > best.0) {
            best = Some((suitability, index, table));
        }
        if suitability == Suitability::Coordinates {
            break;
        }
    }
    let (_, index, mut table) = best.ok_or_else(|| input.reject(Fault::NoRows))?;
    table.address = Some(Address { prefix: format!("{}#{}!", input.name, tabs[index].name), ..Address::default() });
    let sheet = excerpt(&tabs[index].name);
    notes.detected.push(format!("{kind} sheet {sheet:?}"));
    if candidates.len() > 1 && !is_result {
        let flag = if role == Role::Demand { "--sheet or " } else { "" };
        let text = format!("read the sheet {sheet:?} of {}; choose another with {flag}FILE#Sheet", list(&tabs, &shown));
        notes.warn(&Location::new(&input.name), text);
    }
    Ok(table)
}

/// Opens the workbook, and returns it with the name of its format.
fn open(input: &Input) -> Result<(&'static str, Box<dyn Book + '_>), Fault> {
    let (bytes, limit) = (&input.bytes[..], input.limit);
    if bytes.starts_with(OLE) {
        return Ok(("xls", Box::new(catch_panic("xls", || excel::Xls::open(bytes, limit))?)));
    }
    let mut zip = archive::open(bytes).map_err(|fault| match fault {
        Fault::Syntax { cause, .. } => Fault::syntax("xlsx", cause),
        other => other,
    })?;
    if zip.index_for_name("content.xml").is_some() {
        Ok(("ods", Box::new(ods::Ods::open(&mut zip, limit)?)))
    } else if zip.index_for_name("xl/workbook.bin").is_some() {
        package::check_xlsb(&mut zip, limit)?;
        Ok(("xlsb", Box::new(catch_panic("xlsb", || excel::Xlsb::open(bytes))?)))
    } else {
        let traits = package::inspect_xlsx(&mut zip, limit)?;
        Ok(("xlsx", Box::new(catch_panic("xlsx", || excel::Xlsx::open(bytes, traits))?)))
    }
}

/// The tab index of the sheet `wanted`. Sheet numbers include hidden sheets and exclude charts, unlike the tabs that a
/// user sees.
fn find(tabs: &[Tab], wanted: &str, input: &Input, notes: &mut Notes) -> Result<usize, Error> {
    let sheets: Vec<usize> = (0..tabs.len()).filter(|&index| tabs[index].has_cells).collect();
    let names: Vec<String> = sheets.iter().map(|&index| tabs[index].name.clone()).collect();
    let number = part::choose(&names, wanted, "sheet").map_err(|fault| input.reject(fault))? + 1;
    let index = sheets[number - 1];
    if part::named(&names, wanted).is_none() && tabs[..=index].iter().any(|tab| tab.is_hidden == tab.has_cells) {
        let how = match tabs[..=index].iter().any(|tab| tab.is_hidden) {
            _ if tabs[index].is_hidden => "which is hidden",
            true => "since hidden sheets are counted",
            false => "since charts are not counted",
        };
        let (name, all) = (excerpt(&tabs[index].name), numbered(tabs, &sheets));
        let text = format!("sheet {number} is {name:?}, {how}: {all}; give the sheet's name to be sure");
        notes.warn(&Location::new(&input.name), text);
    }
    Ok(index)
}

/// Lists the names of the `shown` sheets. Their numbers are included unless they simply count up from 1.
fn list(tabs: &[Tab], shown: &[usize]) -> String {
    match shown.iter().copied().eq(0..shown.len()) {
        true => List(&shown.iter().map(|&index| tabs[index].name.clone()).collect::<Vec<_>>()).to_string(),
        false => numbered(tabs, shown),
    }
}

/// Lists sheets as `1 "Old" (hidden), 2 "North"`. A long list is truncated.
fn numbered(tabs: &[Tab], shown: &[usize]) -> String {
    const SHOWN: usize = 12;
    let entry = |&index: &usize| {
        let number = tabs[..=index].iter().filter(|tab| tab.has_cells).count();
        format!("{number} {:?}{}", excerpt(&tabs[index].name), if tabs[index].is_hidden { " (hidden)" } else { "" })
    };
    let more = if shown.len() > SHOWN { format!(" and {} more", shown.len() - SHOWN) } else { String::new() };
    shown.iter().take(SHOWN).map(entry).collect::<Vec<_>>().join(", ") + &more
}
