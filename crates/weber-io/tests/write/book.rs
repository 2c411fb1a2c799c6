//! The sheets of a workbook that are for people to read.

use std::io::{Cursor, Read};

use calamine::{Data, DataType, Reader, Xlsx};
use weber_io::{OutputFormat, ReadOptions, Report, Source, read_centers, read_demand};

use crate::Run;
use crate::study::Study;

fn bytes(report: &Report) -> Vec<u8> {
    let mut bytes = Vec::new();
    report.render(OutputFormat::Xlsx, &mut bytes).unwrap();
    bytes
}

fn names(bytes: &[u8]) -> Vec<String> {
    Xlsx::new(Cursor::new(bytes)).unwrap().sheet_names()
}

fn rows(bytes: &[u8], sheet: &str) -> Vec<Vec<Data>> {
    Xlsx::new(Cursor::new(bytes)).unwrap().worksheet_range(sheet).unwrap().rows().map(<[_]>::to_vec).collect()
}

fn lines(bytes: &[u8], sheet: &str) -> Vec<String> {
    let line = |row: Vec<Data>| Vec::from_iter(row.iter().map(Data::to_string)).join("|").trim_end_matches('|').into();
    rows(bytes, sheet).into_iter().map(line).collect()
}

#[test]
fn a_comparison_opens_with_the_decision_and_lists_every_change() {
    let book = bytes(&Study::towns(3..=3).report());
    assert_eq!(names(&book), ["Summary", "Changes", "Moves", "Facilities", "Demand"]);
    let summary = lines(&book, "Summary");
    assert!(summary[0].starts_with("Close Pine, and open Spruce"), "{summary:?}");
    let figures = [
        "Figure|Today|Plan|Change",
        "Facilities|3|3|0",
        "Cost|1510|760|-750",
        "  Transport|760|110|-650",
        "  Opening|750|650|-100",
    ];
    assert!(
        summary.windows(5).any(|rows| rows == figures) && summary.contains(&"Within 10|0.6|1|0.4".into()),
        "{summary:?}"
    );
    let changes = [
        "Oak|kept|10|15|0|50|300|300|300|350|50",
        "Rowan|kept|9|14|200|60|250|250|450|310|-140",
        "Spruce|opened|0|1|0|0|0|100|0|100|100",
        "Pine|closed|11|0|560|0|200|0|760|0|-760",
        "Total||30|30|760|110|750|650|1510|760|-750",
    ];
    assert_eq!(lines(&book, "Changes")[1..], changes);
    let moves =
        ["Brill|1|Pine|Oak|5|40|10", "Dunmow|3|Pine|Rowan|6|60|10", "Elmet|4|Rowan|Spruce|1|200|0", "Total||||12"];
    assert_eq!(lines(&book, "Moves")[1..], moves);
}

#[test]
fn the_totals_of_a_real_study_reconcile_and_its_data_reads_back() {
    let study = Study::orders(6..=7);
    let (report, book) = (study.report(), bytes(&study.report()));
    let total = |sheet: &str, head: &str| {
        let rows = rows(&book, sheet);
        let at = rows[0].iter().position(|cell| cell == head).unwrap();
        let (last, others) = rows[1..].split_last().unwrap();
        let [sum, total] = [others.iter().map(|row| row[at].as_f64().unwrap()).sum(), last[at].as_f64().unwrap()];
        assert!((sum - total).abs() <= 1e-9 * total.abs(), "{head}: {sum} and {total}");
        total
    };
    let (saving, plan) = (report.saving().unwrap(), study.run.solutions[0].objective());
    for (found, expected) in [
        (total("Changes", "Cost today"), saving.objective),
        (total("Changes", "Cost in the plan"), plan),
        (
            ["Transport", "Opening", "Inbound"]
                .map(|part| total("Changes", &format!("{part} in the plan")))
                .iter()
                .sum(),
            plan,
        ),
        (total("Changes", "Change in cost"), -saving.saving),
        (total("Changes", "Load today"), total("Changes", "Load in the plan")),
        (total("Moves", "Weight"), report.changes().unwrap().moved),
    ] {
        assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
    }
    assert!(lines(&book, "Summary")[0].ends_with("the cheapest has 6.") && rows(&book, "Sweep").len() == 3);

    let mut styles = String::new();
    zip::ZipArchive::new(Cursor::new(&book))
        .unwrap()
        .by_name("xl/styles.xml")
        .unwrap()
        .read_to_string(&mut styles)
        .unwrap();
    assert!(styles.contains("0.0%") && styles.contains("#,##0"), "{styles}");

    let (file, dataset) = (|| Source::bytes("plan.xlsx", book.clone()), study.run.setup.dataset());
    let centers = read_centers(file(), dataset, &ReadOptions::new()).unwrap();
    assert_eq!((centers.rows(), centers.warnings()), (study.run.solutions[0].centers(), &[][..]));
    let again = read_demand(file(), &ReadOptions::new().weight("pallets").sum_by(["city", "state"])).unwrap();
    assert_eq!((again.points(), again.warnings()), (dataset.points(), &[][..]));
}

#[test]
fn without_a_baseline_the_sheets_of_data_keep_their_numbers() {
    let book = bytes(&Run::shops().report());
    assert_eq!(names(&book), ["Facilities", "Demand", "Summary", "Costs"]);
    assert_eq!(lines(&book, "Costs"), ["Site|Load|Cost", "near Ash|6|5", "near Cedar|12|6", "Total|18|11"]);
}
