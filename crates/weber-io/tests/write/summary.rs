//! The summary. `result.rs` compares a complete summary with the one in the manual.

use weber::Unit;
use weber_io::{Dataset, Setup};

use crate::{Run, SHOPS, read};

/// Asserts that the summary contains each text, ignoring the amount of space between words.
#[track_caller]
fn assert_says(summary: &str, texts: &[&str]) {
    let squeezed = summary.split_whitespace().collect::<Vec<_>>().join(" ");
    for text in texts {
        assert!(squeezed.contains(text), "{text:?} is not in\n{summary}");
    }
}

#[test]
fn a_sweep_gives_the_saving_of_each_site_and_the_least_k() {
    let run = Run::sweep(Setup::new(read(SHOPS)), 2..=4);
    let summary = |distance, share| run.report().within(distance).unwrap().target_share(share).unwrap().summary();
    let expected =
        ["2 to 4 facilities", "3 6 5 45.5%", "4 2 4 66.7%", "88% of the demand within 1 is 3.", "With 3 facilities"];
    assert_says(&summary(1.0, 0.88), &expected);
    assert_says(&summary(0.5, 1.0), &["No k of this sweep serves 100% of the demand within 0.5.", "With 4 facilities"]);
}

#[test]
fn a_saving_and_a_loss_are_told_apart() {
    let dataset = read("x\n0\n0\n4\n");
    let [good, bad] = [0.0, 4.0].map(|x| Run::check(Setup::new(dataset.clone()), &[[x]]));
    assert_says(
        &good.report().baseline(&bad.solutions[0]).summary(),
        &["4 (50.0%) less than the start's 8 with 1 facility"],
    );
    assert_says(&bad.report().baseline(&good.solutions[0]).summary(), &["4 (100.0%) more than", "Verdict not-local"]);
}

#[test]
fn geography_is_given_as_latitude_then_longitude_with_its_unit() {
    let setup = Setup::new(read("name,lon,lat\nA,179,0\nB,-179,0\nC,-177,0\n"));
    let summary = Run::check(setup.clone(), &[[-179.0, 0.0]]).report().summary();
    assert_says(
        &summary,
        &["lat lon Points Share Mean km Longest km 0 near B 0.0000 -179.0000 3 100.0% 148 222", "444.7803"],
    );
    let summary = Run::check(setup.unit(Unit::Miles), &[[-179.5, 0.0]]).report().summary();
    assert_says(&summary, &["near B", "Mean mi"]);
}

#[test]
fn positions_keep_their_digits_far_from_the_origin_and_at_any_scale() {
    let summary =
        |points: [[f64; 2]; 2], center| Run::fixed(Dataset::new(points).unwrap(), &[center]).report().summary();
    assert_says(
        &summary([[5e5, 4e6], [500_001.0, 4_000_001.0]], [500_000.25, 4_000_000.75]),
        &["500000.2500 4000000.7500"],
    );
    assert_says(&summary([[0.0, 0.0], [2e-9, 2e-9]], [1.25e-9, 0.0]), &["1.2500e-9 0 "]);
}

#[test]
fn escape_codes_in_names_and_headers_do_not_reach_the_terminal() {
    let dataset = Dataset::new([[0.0, 0.0]]).unwrap().with_columns(["x\u{1b}[31m", "y\u{9b}2J"]).unwrap();
    let summary = Run::fixed(dataset.with_names(["a\u{1b}]0;t\u{7}\r\nb"]).unwrap(), &[[0.0, 0.0]]).report().summary();
    assert!(!summary.contains(|c: char| c.is_control() && c != '\n'), "{summary:?}");
    assert_says(&summary, &[r"a\u{1b}]0;t\u{7}\r\nb", r"x\u{1b}[31m"]);
}

#[test]
fn wide_characters_keep_the_columns_in_line() {
    let points = [[0.0, 0.0], [9.0, 9.0]];
    let summary =
        Run::fixed(Dataset::new(points).unwrap().with_names(["東京", "Oslo"]).unwrap(), &points).report().summary();
    assert!(summary.contains("near 東京  fixed") && summary.contains("near Oslo  fixed"), "{summary}");
}

#[test]
fn a_site_takes_the_name_of_the_largest_place_nearby() {
    let places = "name,x,y,weight\nGlebe,0,0,1\nSydney,3,0,500\nPerth,3000,0,900\n";
    let run = Run::fixed(read(places), &[[0.0, 0.0]]);
    assert_says(&run.report().summary(), &["0 near Sydney fixed"]);
    assert_eq!(run.report().facilities()[0].nearest.as_deref(), Some("Glebe"));
}
