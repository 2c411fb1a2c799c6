use std::fs;

use anyhow::bail;
use weber::paper::Merit;

use super::claims::{self, Claim, Finding};
use super::*;

/// Iris, Pima and the cities: a shipped file, an external one, and one with a stand-in.
const FEW_ROWS: [Row; 3] = [ROWS[1], ROWS[2], ROWS[4]];

fn without_files(starts: u64) -> Context<'static> {
    Context { starts, has_large: false, rows: &FEW_ROWS, locate: &|name| bail!("{name} is missing") }
}

#[test]
fn without_the_files_it_runs_the_rest_and_says_so() {
    let page = without_files(1).reproduce(&[]).unwrap();
    assert!(!page.is_complete());
    let folder = tempfile::tempdir().unwrap();
    let text = fs::read_to_string(page.write(folder.path()).unwrap()).unwrap();
    let (_, left_out) = text.split_once("## Method").unwrap().0.split_once("Left out").unwrap();
    for words in ["quick run", "pima-indians-diabetes.csv", "latlong.htm", "continental.dat", "eil76.tsp"] {
        assert!(left_out.contains(words), "{words} is not in {left_out}");
    }
    assert!(text.contains("| US cities (stand-in) | l2 | – |") && text.contains("Over 6 cells"), "{text}");
    assert!(!text.contains("| Pima") && !text.contains("NaN") && !text.contains("{starts}"), "{text}");
    let (_, beyond) = text.split_once("## Beyond the paper").unwrap();
    assert!(beyond.contains("| 5.3, Iris, l1 |") && beyond.contains("reproduction/profile.svg"), "{beyond}");
    assert!(left_out.contains("large problems") && !beyond.contains("## Example"), "{left_out}");
    for number in 1..=15 {
        let path = format!("reproduction/figure-{number:02}.svg");
        let svg = fs::read_to_string(folder.path().join(&path)).unwrap_or_default();
        assert_eq!([text.contains(&path), svg.contains("stroke-linecap")], [number <= 12; 2], "{path}");
        assert!(svg.len() < 50_000, "{path} has {} bytes", svg.len());
    }
}

#[test]
fn only_a_run_that_leaves_nothing_out_is_complete() {
    assert!(Page::new(STARTS).is_complete());
    assert!(!Page::new(QUICK_STARTS).is_complete());

    let mut one = without_files(STARTS).reproduce(&["3.10".into()]).unwrap();
    assert!(!one.is_complete() && one.summary().contains("not asked for: 5.1, 5.2, 5.3, 5.4, 5.5, 5.6"));
    assert!(one.markdown().contains("The run confirms"), "{}", one.markdown());
    one.not_chosen.clear();
    assert!(one.is_complete());

    let mut lacking = without_files(STARTS).reproduce(&["5.6".into()]).unwrap();
    lacking.not_chosen.clear();
    assert!(!lacking.is_complete());
}

#[test]
fn a_file_that_cannot_be_read_is_an_error_and_not_an_omission() {
    let folder = tempfile::tempdir().unwrap();
    let context =
        Context { starts: 1, has_large: false, rows: &FEW_ROWS, locate: &|name| Ok(folder.path().join(name)) };
    let message = format!("{:#}", context.reproduce(&["5.6".into()]).err().unwrap());
    assert!(message.contains("Example 5.6") && message.contains("eil76.tsp"), "{message}");
}

#[test]
fn the_verdict_follows_the_figure() {
    let claim = |printed, smoothed| {
        Claim::new("2", |merit| Finding::near(if merit == Merit::Printed { printed } else { smoothed }, 2.0))
    };
    let claims = [claim(2.4, 2.6), claim(1.7, 1.5)];
    assert_eq!(
        claims::table(&claims).rows,
        [["2", "agrees: 2.40", "**disagrees**: 2.60, higher"], ["2", "agrees: 1.70", "**disagrees**: 1.50, lower"]]
    );
    assert_eq!(claims::tally(&claims), ["2 of 2", "0 of 2"]);
}
