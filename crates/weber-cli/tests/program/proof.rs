//! `--gap`, and how `check` verifies a result file's bound.

use serde_json::{Value, json};

use crate::folder::{Folder, SQUARE, assert_close, assert_mentions, cost, scatter, text};

const OPTIMUM: f64 = 1.931_851_652_578_137;

fn figure(result: &Value, key: &str) -> f64 {
    result["bound"][key].as_f64().unwrap()
}

#[test]
fn a_gap_is_proved_stated_and_stored() {
    let folder = Folder::new(SQUARE);
    let summary = folder.summary("solve in.csv -k 2 --gap 0.0001% -o proof.json -o proof.html");
    assert_mentions(
        &summary,
        &["Bound    no plan of 2 facilities, placed anywhere, costs less than 1.9318", "converged"],
    );
    assert_mentions(
        &folder.read("proof.html"),
        &["It is proved that no plan of 2 facilities", "costs less than 1.9318"],
    );
    let result: Value = serde_json::from_str(&folder.read("proof.json")).unwrap();
    assert!(figure(&result, "lower") <= OPTIMUM && figure(&result, "gap") <= 1e-6);
    assert_close(figure(&result, "lower"), OPTIMUM);
    assert_close(figure(&result, "gap"), 1.0 - figure(&result, "lower") / cost(&result));
    assert_close(result["settings"]["gap"].as_f64().unwrap(), 1e-6);
    assert_eq!(result["bound"]["prices"].as_array().unwrap().len(), 4);

    let (plain, none) = (folder.solve("-k 2"), folder.solve("-k 2 --gap none"));
    assert!(plain["bound"].get("prices").is_none() && figure(&plain, "lower") > 1.8);
    assert!(none.get("bound").is_none() && none["settings"]["gap"] == "none");
    for gap in ["1", "100%", "-1", "tight", "NaN"] {
        folder.refuses(&format!("solve in.csv -k 2 --gap {gap}"), &["--gap", "0.01%"]);
    }
}

/// With `--gap 99%` the check does not improve on the file's prices.
#[test]
fn check_proves_the_prices_again_by_row() {
    let folder = Folder::new(scatter(60).replacen('\n', "\n,\n3,\n", 3));
    let solved = folder.solve("-k 4 --skip-invalid --gap 1e-5 -o proof.json");
    let rows = solved["assignment"].as_array().unwrap().iter().zip(solved["bound"]["prices"].as_array().unwrap());
    assert_eq!(rows.filter(|(facility, price)| facility.is_null() && **price == 0.0).count(), 3);
    let checked = folder.json("check in.csv --skip-invalid --centers proof.json --gap 99%");
    assert!((figure(&solved, "priced") * (1.0 - 1e-9)..=cost(&solved)).contains(&figure(&checked, "priced")));
    assert_eq!(checked["warnings"], solved["warnings"]);
}

#[test]
fn check_trusts_no_number_of_a_result_file() {
    let forgeries = [
        (
            json!({"lower": 2.0, "gap": 0.0, "priced": 2.0, "prices": [0.5, 0.5, 0.5, 0.5]}),
            "states that its prices prove a bound of 2",
        ),
        (json!({"lower": 2.0, "gap": 0.0, "priced": 2.0, "prices": [1e308, 1e308, -4.0, 7.0]}), "proved only 1.88"),
        (json!({"lower": 2.0, "gap": 0.0, "priced": 2.0, "prices": [9.0]}), "for 1 rows, and the demand has 4"),
        (json!({"lower": 2.0, "gap": 0.0, "priced": 2.0, "prices": "high"}), "its bound cannot be read"),
        (json!({"lower": 2.0, "gap": 0.0, "priced": 2.0}), ""),
    ];
    for (bound, warning) in forgeries {
        let file = json!({"format": 1, "objective": 0.1, "centers": [[0.5, 0.0], [0.5, 1.0]], "bound": bound});
        let output =
            Folder::new(SQUARE).with("f.json", file.to_string()).run("check in.csv --centers f.json --json -q", 0);
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(cost(&result) == 2.0 && figure(&result, "lower") <= OPTIMUM && figure(&result, "priced") < 1.8857);
        assert_eq!(result.get("warnings").is_some(), !warning.is_empty());
        assert_mentions(&text(&output.stderr), &[warning]);
    }
}

#[test]
fn a_gap_that_is_not_proved_is_a_warning() {
    let wide: String = (0..9).map(|row| format!("{}{row}\n", format!("{},", row * row % 5).repeat(7))).collect();
    let folder = Folder::new(SQUARE).with("wide.csv", wide).with("sites.csv", "x,y\n0.5,0\n0.5,1\n");
    for (command, reason) in [
        ("solve in.csv -k 2 --gap 0", "the gap of 0% was not proved: the bound stalled at"),
        ("check in.csv --centers sites.csv --gap 1%", "the bound ended at"),
        ("sweep wide.csv -k 1..3 --gap 1%", "for 2 values of k: there is no bound in 8 dimensions"),
    ] {
        assert_mentions(&text(&folder.run(command, 0).stderr), &[reason]);
    }
    assert_mentions(&folder.summary("solve wide.csv -k 2"), &["there is none in 8 dimensions"]);
}

#[test]
fn a_sweep_has_a_bound_for_each_k_and_a_band() {
    let folder = Folder::new(scatter(40));
    let sweep = folder.json("sweep in.csv -k 1..4 --gap 1% -o sweep.html -o sweep.svg");
    assert!(sweep["results"].as_array().unwrap().iter().all(|result| figure(result, "gap") <= 0.01));
    assert_mentions(&folder.read("sweep.html"), &[">Proved</th>", "class=\"band", "shaded band"]);
    assert_mentions(&folder.read("sweep.svg"), &["class=\"band"]);
}
