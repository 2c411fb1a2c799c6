//! Excel workbooks.

use std::io::{Cursor, Write};

use weber_io::{Decimal, ReadOptions, Setup, Source, Terms, read_costs};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{fails, read, read_with, refused, rows, warns};

/// Written by openpyxl: a cover sheet, a table that starts at B3 under a title, and a second table.
const CUSTOMERS: &[u8] = include_bytes!("data/customers.xlsx");

pub(crate) fn archive(parts: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook of one sheet with these `<row>` elements.
pub(crate) fn workbook(rows: &str) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    archive(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_str()),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/a.xml")),
        (
            "xl/worksheets/a.xml",
            &format!(r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{rows}</sheetData></worksheet>"#),
        ),
    ])
}

/// A workbook from cells separated by `|`. Those that parse as numbers are stored as numbers.
fn sheet(rows: &[&str]) -> Vec<u8> {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!("<c><v>{cell}</v></c>"),
        Err(_) if cell.starts_with('#') => format!(r#"<c t="e"><v>{cell}</v></c>"#),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
    };
    workbook(
        &rows
            .iter()
            .map(|row| format!("<row>{}</row>", row.split('|').map(cell).collect::<String>()))
            .collect::<String>(),
    )
}

#[test]
fn the_first_sheet_with_coordinates_is_read_and_the_others_are_named() {
    let found = read_with(CUSTOMERS, ReadOptions::new().keep_rows(true)).unwrap();
    assert_eq!(rows(&found), [[8.541, 47.375], [10.75, 59.9]]);
    assert_eq!(found.weights(), Some(&[1.255, 2000.0][..]));
    assert_eq!(found.name(0), Some("Zürich"));
    let dates: Vec<_> = found.rows().unwrap().iter().map(|cells| cells[2].to_string()).collect();
    assert_eq!(dates, ["2020-01-05", "2021-03-04T12:30:00"]);
    warns(&found, r#"read the sheet "Customers" of "Notes", "Customers", "Depots""#);
    warns(&found, "row 6: left out");
}

#[test]
fn a_sheet_is_chosen_by_name_or_number() {
    for sheet in ["Depots", "depots", "3"] {
        let found = read_with(CUSTOMERS, ReadOptions::new().sheet(sheet)).unwrap();
        assert_eq!((rows(&found), found.warnings().len()), (vec![vec![7.59, 47.56]], 0));
    }
    fails(read_with(CUSTOMERS, ReadOptions::new().sheet("4")), &["no sheet \"4\"", "\"Depots\""]);
    fails(read_with("x,y\n1,2\n", ReadOptions::new().sheet("1")), &["workbooks"]);
}

#[test]
fn stored_numbers_are_exact_and_say_nothing_about_text() {
    let exact = read(sheet(&["1.255|0.30000000000000004", "1e-30|2.125"]));
    assert_eq!(rows(&exact), [[1.255, 0.1 + 0.2], [1e-30, 2.125]]);
    assert!(exact.warnings().is_empty());
    let mixed = sheet(&["x|y|demand", "1.5|2.5|1,250", "3|4|2.5"]);
    refused(&mixed, &["sheet \"A\", row 2, column 3 (demand)", "1250", "1.25"]);
    let comma = read_with(mixed, ReadOptions::new().decimal(Decimal::Comma)).unwrap();
    assert_eq!(comma.weights(), Some(&[1.25, 2.5][..]));
}

#[test]
fn a_bad_cell_or_archive_is_named() {
    refused(sheet(&["x|y", "1|2", "3|#DIV/0!"]), &["row 3, column 2 (y)", "#DIV/0!"]);
    refused(sheet(&["x|y", "1|2", "3"]), &["row 3, column 2 (y)", "empty"]);
    refused(sheet(&["x|y", "1|NaN"]), &["row 2, column 2 (y)"]);
    refused(workbook(""), &["no rows"]);
    refused(workbook(r#"<row><c r="B1"><v>1</v></c><c r="A1"><v>2</v></c></row>"#), &["out of order"]);
    refused(&CUSTOMERS[..CUSTOMERS.len() / 2], &["not valid xlsx"]);
    refused(archive(&[("a.png", ""), ("b.png", "")]), &["zip archive holds no table"]);
    refused(archive(&[("content.xml", "")]), &["OpenDocument"]);
}

#[test]
fn a_sheet_of_costs_may_have_a_title_and_a_margin_but_no_uncalculated_formula() {
    let least = |last: &str| {
        let text = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
        let [title, zone, north, south, a, b] = ["Minutes", "zone", "N", "S", "a", "b"].map(text);
        let book = workbook(&format!(
            "<row><c/>{title}</row><row><c/>{zone}{north}{south}</row>\
             <row><c/>{a}<c><v>2</v></c><c><v>3</v></c></row><row><c/>{b}<c><v>9</v></c>{last}</row>"
        ));
        let costs = read_costs(Source::bytes("in", book), &ReadOptions::new())?;
        let problem = Setup::with_costs(&costs, None, None, None, Terms::default())?.problem(1)?;
        Ok(weber::Solver::new().solve(&problem).unwrap().objective())
    };
    assert_eq!((least("<c><v>4</v></c>").unwrap(), least("").unwrap()), (7.0, 11.0));
    fails(least("<c><f>C4/2</f></c>"), &["D4", "calculated"]);
    fails(least(r#"<c t="e"><v>#REF!</v></c>"#), &["#REF!"]);
}
