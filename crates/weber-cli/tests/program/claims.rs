//! Checks the sentences of summaries and reports against the result file, and each proof's scope against an
//! enumeration.

use serde_json::Value;

use crate::baseline::{RENTS, towns};
use crate::folder::{Folder, assert_mentions, cities, cost};

/// The numbers of a text, each with half a unit of its last digit. Percentages become fractions.
fn numbers(text: &str) -> Vec<(f64, f64)> {
    let words = Vec::from_iter(text.split(' ').map(|word| word.trim_end_matches([',', '.', ';', ':'])));
    let number = |(at, word): (usize, &&str)| {
        let digits = word.trim_end_matches('%').replace(',', "");
        let scale = match words.get(at + 1) {
            _ if word.ends_with('%') => 0.01,
            Some(&"million") => 1e6,
            Some(&"billion") => 1e9,
            _ => 1.0,
        };
        let decimals = digits.split_once('.').map_or(0, |(_, it)| it.len());
        Some((digits.parse::<f64>().ok()? * scale, 0.5 * scale / 10_f64.powi(decimals as i32)))
    };
    words.iter().enumerate().filter_map(number).collect()
}

#[track_caller]
fn assert_states(clause: &str, expected: &[f64]) {
    let found = numbers(clause);
    let agrees =
        |(&(value, rounding), expected): (&(f64, f64), &f64)| (value - expected).abs() <= rounding * (1.0 + 1e-9);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(agrees), "{clause:?} for {expected:?}");
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Checks one clause about a figure, which begins after the word "the".
#[track_caller]
fn check_clause(clause: &str, result: &Value) {
    let (today, facilities) = (&result["baseline"], result["facilities"].as_array().unwrap());
    let sum = |key: &str| facilities.iter().map(|it| number(&it[key])).sum::<f64>();
    let (mut expected, has_today) = (Vec::new(), !today.is_null());
    let figures = if clause.starts_with("share of the demand") {
        let (distance, is_covered) = (numbers(clause)[0].0, !clause.contains("not covered"));
        expected.push(distance);
        [today, result].map(|side| {
            let band = side["bands"].as_array()?.iter().find(|band| band["distance"] == distance)?;
            Some(if is_covered { number(&band["share"]) } else { 1.0 - number(&band["share"]) })
        })
    } else if clause.starts_with("mean distance") {
        [today["mean_distance"].as_f64(), Some(sum("cost") / sum("load"))]
    } else {
        assert!(clause.starts_with("cost") || clause.starts_with("longest distance"), "{clause}");
        [today["objective"].as_f64(), Some(cost(result))]
    };
    let (old, new) = (figures[0].unwrap_or(f64::NAN), figures[1].unwrap());
    expected.extend(clause.contains(" by ").then_some((new - old).abs() / old));
    expected.extend(clause.contains(" from ").then_some(old));
    assert_states(clause, &[expected, vec![new]].concat());
    let verb = if new < old * (1.0 - 1e-9) {
        "falls"
    } else if new > old * (1.0 + 1e-9) {
        "rises"
    } else {
        "stays"
    };
    assert_mentions(clause, &[if has_today { verb } else { " is " }]);
}

/// Checks the decision of a run, whose proof must have this `scope`. Returns the result that it is about.
#[track_caller]
fn check_decision(folder: &Folder, command: &str, scope: &str) -> Value {
    let (summary, mut result) = (folder.summary(&format!("{command} -o report.html")), folder.json(command));
    let mut lines = Vec::from_iter(summary.split("\n\n").nth(1).unwrap().lines());
    let page = folder.read("report.html").replace("&#39;", "'");
    assert_mentions(&page[..page.find("<main>").unwrap()], &lines);
    if let Some(all) = result["results"].as_array() {
        result = all.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap().clone();
        assert_eq!(numbers(lines.remove(0))[2].0, number(&result["settings"]["k"]), "{summary}");
    }
    for sentence in &lines[1..3] {
        let sentence = sentence.replacen("The ", "", 1).replace(", and the ", ", the ");
        sentence.split(", the ").for_each(|clause| check_clause(clause, &result));
    }
    if let today @ Value::Object(_) = &result["baseline"] {
        let total = result["facilities"].as_array().unwrap().iter().map(|it| number(&it["load"])).sum::<f64>();
        assert_states(lines[3], &Vec::from_iter(Some(number(&today["moved"]) / total).filter(|&share| share > 0.0)));
        // A saving never hides a distance at which service gets worse.
        for (old, new) in
            today["bands"].as_array().unwrap().iter().zip(result["bands"].as_array().into_iter().flatten())
        {
            let is_named = lines[1..3].concat().contains(&format!("within {} ", number(&old["distance"])));
            assert!(is_named || number(&new["share"]) >= number(&old["share"]), "{summary}");
        }
    }
    let (claim, gap) = (*lines.last().unwrap(), result["bound"]["gap"].as_f64());
    assert_mentions(claim, &[&format!(" plan of {scope}")]);
    match claim.split_once("more than ") {
        Some((_, stated)) => {
            assert!((gap.unwrap()..1.1 * gap.unwrap()).contains(&numbers(stated)[0].0), "{claim} {gap:?}")
        }
        None => assert_eq!(claim.contains("is proved that no"), gap.is_some_and(|gap| gap <= 1e-7), "{claim} {gap:?}"),
    }
    if let Some(line) = summary.lines().find(|line| line.starts_with("Bound") && line.contains("no plan")) {
        assert_mentions(line, &[&format!("no plan of {scope}")]);
    }
    result
}

#[test]
fn a_proof_holds_in_the_scope_that_it_names_and_not_beyond() {
    let (sites, rents) = ([0.0, 50.0, 100.0, 300.0], [300.0, 200.0, 250.0, 100.0]);
    let demand = [(0.0, 10.0), (10.0, 5.0), (100.0, 8.0), (110.0, 6.0), (300.0_f64, 1.0)];
    // The least cost of a subset of the first `count` sites, of the size `k` if that is given.
    let least = |count: usize, k: Option<u32>, limit: f64| {
        let of_subset = |subset: u32| {
            let open = || (0..count).filter(move |site| subset >> site & 1 == 1);
            let distance = |x: f64| {
                open().map(|site| (sites[site] - x).abs()).filter(|&it| it <= limit).fold(f64::INFINITY, f64::min)
            };
            demand.iter().map(|&(x, weight)| weight * distance(x)).chain(open().map(|site| rents[site])).sum::<f64>()
        };
        (1..1_u32 << count)
            .filter(|it| k.is_none_or(|k| it.count_ones() == k))
            .map(of_subset)
            .fold(f64::INFINITY, f64::min)
    };
    let (folder, unlimited) = (towns(), f64::INFINITY);
    let overall = least(4, None, unlimited);
    for (options, scope, best) in [
        (format!("solve in.csv {RENTS}"), "any size, among these 4 candidates, costs less", overall),
        (format!("sweep in.csv {RENTS} -k 1..4"), "3 facilities, among these 4 candidates, costs less", overall),
        (
            format!("solve in.csv {RENTS} -k 2"),
            "2 facilities, among these 4 candidates, costs less",
            least(4, Some(2), unlimited),
        ),
        (
            "solve in.csv --candidates today.csv --opening-cost rent".into(),
            "any size, among these 3 candidates, costs less",
            least(3, None, unlimited),
        ),
        (
            format!("solve in.csv {RENTS} -k 2 --max-distance 100"),
            "2 facilities, among these 4 candidates and within these limits, costs less",
            least(4, Some(2), 100.0),
        ),
    ] {
        for today in ["", "--baseline today.csv --assigned depot --within 45,5"] {
            assert_eq!(cost(&check_decision(&folder, &format!("{options} {today}"), scope)), best, "{options}");
        }
    }
    assert!(least(3, None, unlimited) > overall && least(4, Some(2), 100.0) > least(4, Some(2), unlimited));
}

#[test]
fn every_sentence_agrees_with_the_result_file_on_real_cities() {
    let folder = Folder::new(cities(120))
        .with_sample("now.csv", "warehouses.csv")
        .with_sample("land.geojson", "us_outline.geojson");
    let input = "in.csv --weight population --within 600,50,900";
    for (command, options, scope) in [
        ("solve", "-k 4", "4 facilities, placed anywhere"),
        ("solve", "-k 1", "1 facility, placed anywhere"),
        ("solve", "-k 3 --gap none", "3 facilities, placed anywhere"),
        ("solve", "-k 3 --inside land.geojson", "3 facilities, placed in the allowed area"),
        ("solve", "-k 3 --fixed now.csv", "3 facilities with these 2 fixed, placed anywhere"),
        ("solve", "-k 3 --objective max", "3 facilities, placed anywhere"),
        ("solve", "-k 3 --objective cover", "3 facilities, placed anywhere"),
        (
            "solve",
            "-k 3 --capacity 3e7 --candidates in.csv",
            "3 facilities, among these 120 candidates and within these limits",
        ),
        ("check", "--centers now.csv", "2 facilities, placed anywhere"),
        ("sweep", "-k 2..4", "4 facilities, placed anywhere"),
    ] {
        for today in ["", "--baseline now.csv"] {
            check_decision(&folder, &format!("{command} {input} {options} {today}"), scope);
        }
    }
}

#[test]
fn the_check_of_a_clause_notices_a_wrong_number() {
    let result = towns().solve("-k 3 --baseline today.csv");
    check_clause("cost falls by 64.5%, from 310 to 110", &result);
    for wrong in ["cost falls by 64.6%, from 310 to 110", "cost rises by 64.5%, from 310 to 110"] {
        assert!(std::panic::catch_unwind(|| check_clause(wrong, &result)).is_err());
    }
}
