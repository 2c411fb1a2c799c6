//! `weber compare`, on the towns of `baseline.rs`.

use serde_json::json;

use crate::baseline::{RENTS, TOWNS, towns};
use crate::folder::{Folder, assert_close, assert_mentions, repository, text};

/// Oak and Rowan in `two.json`, and those with Spruce in `three.json`.
fn plans() -> Folder {
    let folder = towns();
    folder.solve(&format!("{RENTS} -k 2 --within 10 -o two.json"));
    folder.solve(&format!("{RENTS} -k 3 --within 10,5 -o three.json"));
    folder
}

#[test]
fn plans_stand_side_by_side_in_every_format() {
    let folder = plans();
    let found = folder.json("compare two.json three.json -o c.csv -o c.xlsx -o c.html -o c.json");
    let [two, three] = [0, 1].map(|at| &found["plans"][at]);
    assert_eq!((&found["warnings"], &two["name"], &two["saving"]), (&json!([]), &json!("two.json"), &json!(0.0)));
    assert_eq!([&three["k"], &three["objective"], &three["saving"]], [&json!(3), &json!(760.0), &json!(100.0)]);
    assert_eq!(three["costs"], json!({"transport": 110.0, "opening": 650.0}));
    assert_eq!(
        [&three["kept"], &three["opened"], &three["closed"]],
        [&json!(["Oak", "Rowan"]), &json!(["Spruce"]), &json!([])]
    );
    assert_close(three["mean_distance"].as_f64().unwrap(), 110.0 / 30.0);
    assert_eq!((&two["max_distance"], &three["bands"][0]["share"]), (&json!(200.0), &json!(1.0)));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("c.json")).unwrap(), found);

    let rows = "Figure,two.json,three.json,Change\nFacilities,2,3,1\nCost,860,760,-100\nTransport,310,110,-200\nOpening,550,650,100\n";
    assert_mentions(&folder.read("c.csv"), &[rows, "Longest distance,200,10,-190\nWithin 5,,0.63"]);
    for output in [folder.summary("compare two.json three.json"), folder.read("c.html")] {
        let sentence = "three.json opens Spruce; its cost is 11.6% lower. The share of the demand goes from 96.7% to 100.0% within 10.";
        assert_mentions(&output, &["Of these 2 plans, three.json has the lowest cost.", sentence, "-100 (-11.6%)"]);
    }
    assert!(std::fs::read(folder.path("c.xlsx")).unwrap().starts_with(b"PK"));
}

#[test]
fn a_sweep_gives_a_plan_for_each_k() {
    let folder = towns();
    folder.json(&format!("sweep in.csv {RENTS} -k 2..4 -o all.json"));
    assert_mentions(&folder.summary("compare all.json"), &["Of these 3 plans, all.json, k = 3 has the lowest cost"]);
}

#[test]
fn results_for_different_problems_get_a_warning_and_no_ranking() {
    let reversed =
        String::from_iter(TOWNS.lines().take(1).chain(TOWNS.lines().rev().take(5)).map(|line| format!("{line}\n")));
    let folder = plans().with("reversed.csv", reversed).with("heavy.csv", TOWNS.replace(",1,", ",2,"));
    let folder = folder.with("moved.csv", TOWNS.replace("300", "310"));
    for (run, warning) in [
        (format!("reversed.csv {RENTS}"), None),
        (format!("heavy.csv {RENTS}"), Some("demand: a total weight of 31 against 30")),
        (format!("moved.csv {RENTS}"), Some("demand: the totals agree, but positions or weights do not")),
        (format!("in.csv {RENTS} --gauge l1"), Some("distance: the gauge l1 against the gauge l2")),
        (
            format!("in.csv {RENTS} --rate 2"),
            Some("objective: the cost at a rate of 2 against the cost at a rate of 1"),
        ),
        (
            format!("in.csv {RENTS} --fixed oak.csv"),
            Some("opening costs for all but the fixed Oak against transport + opening costs"),
        ),
        (format!("in.csv {RENTS} --outliers 10%"), Some("without up to 10.0% of the demand against")),
        (format!("in.csv {RENTS} --unserved-cost 9"), Some("unserved demand at 9 against")),
        ("in.csv --opening-cost 5".into(), Some("opening costs of 5 against")),
        ("in.csv".into(), Some("objective: transport against transport + opening costs")),
    ] {
        folder.json(&format!("solve {run} -k 3 -o other.json"));
        let output = folder.run("compare two.json other.json -q", 0);
        assert_mentions(&text(&output.stderr), warning.as_slice());
        assert_eq!(text(&output.stderr).is_empty(), warning.is_none(), "{run}");
        assert_eq!(text(&output.stdout).contains("has the lowest cost"), warning.is_none(), "{run}");
    }
}

#[test]
fn every_result_file_of_a_release_can_be_compared() {
    let mut count = 0;
    for release in ["1bb56e5", "197d93f"] {
        for entry in std::fs::read_dir(repository().join("tests/releases").join(release).join("files")).unwrap() {
            let path = entry.unwrap().path();
            if path.file_stem().unwrap().to_str().unwrap().parse::<u32>().is_ok() {
                let found =
                    Folder::new("").with("old.json", std::fs::read(&path).unwrap()).json("compare old.json old.json");
                let plans = found["plans"].as_array().unwrap();
                let copy = &plans[plans.len() / 2];
                assert_eq!(
                    (&found["warnings"], &copy["opened"], &copy["saving"]),
                    (&json!([]), &json!([]), &json!(0.0)),
                    "{path:?}"
                );
                count += 1;
            }
        }
    }
    assert!(count >= 70, "{count}");
}

#[test]
fn what_is_not_a_result_is_refused_and_no_result_is_replaced() {
    let folder = plans();
    let two = folder.read("two.json");
    let folder =
        folder.with("later.json", two.replace("\"format\": 1", "\"format\": 2")).with("other.json", "{\"a\": 1}");
    folder.refuses("compare two.json", &["from 2 to 200", "not 1"]);
    folder.refuses("compare two.json in.csv", &["in.csv", "result file"]);
    folder.refuses("compare two.json other.json", &["other.json", "result file"]);
    folder.refuses("compare two.json later.json", &["later.json", "2"]);
    folder.refuses("compare two.json three.json -o c.csv -o c.svg", &["c.svg", ".html"]);
    folder.refuses("compare two.json three.json -o two.json", &["it is the input"]);
    assert!(folder.read("two.json") == two && !folder.path("c.csv").exists());
}

#[test]
fn sites_have_the_names_of_their_own_summaries_and_a_table_may_be_named_by_any_path() {
    let folder =
        Folder::new("name,x,y,weight\nGlebe,0,0,6\nSydney,3,0,9\nPerth,-900,0,5\n").with("near.csv", "x,y\n0,0\n");
    folder.json("check in.csv --centers near.csv -o a.json");
    folder.solve("-k 3 -o b.json");
    assert_eq!(folder.json("compare a.json b.json")["plans"][1]["opened"], json!(["near Perth", "near Sydney (2)"]));
    let folder = folder.with("t.csv", "site,point,cost\n7,a,1\n7,b,5\n8,a,4\n8,b,1\n");
    folder.json("solve --costs t.csv -k 1 -o a.json");
    folder.json("solve --costs ./t.csv -k 2 -o b.json");
    assert_mentions(&folder.summary("compare a.json b.json"), &["b.json opens site 7; its cost is 60.0% lower."]);
}
