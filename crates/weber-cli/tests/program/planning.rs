//! `check`, `sweep`, fixed sites and savings.

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_mentions, centers, cities, cost};

/// Three towns on a line. The best sites for k = 1, 2 and 3 cost 110, 20 and 0.
const TOWNS: &str = "x,y,demand\n0,0,5\n10,0,2\n90,0,1\n";

#[test]
fn check_scores_a_network_and_offers_a_better_one() {
    let folder = Folder::new(TOWNS).with("now.csv", "y,x,name\n0,20,Old depot\n");
    let result = folder.json("check in.csv --centers now.csv --within 10");
    assert_eq!((cost(&result), centers(&result)), (190.0, vec![vec![20.0, 0.0]]));
    assert_eq!((&result["status"], &result["optimality"]["verdict"]), (&json!("checked"), &json!("not-local")));
    assert_eq!(result["within"]["share"], 0.25);
    assert_mentions(&folder.summary("check in.csv --centers now.csv"), &["190", "Old depot"]);
}

#[test]
fn check_confirms_a_result_file() {
    let folder = Folder::new(cities(80)).with_sample("old.csv", "warehouses.csv");
    let options = "in.csv --weight population --fixed old.csv";
    let solved = folder.json(&format!("solve {options} -k 5 --effort 0.1 -o plan.json"));
    let checked = folder.json(&format!("check {options} --centers plan.json"));
    for key in ["objective", "centers", "assignment"] {
        assert_eq!(solved[key], checked[key]);
    }
    assert_eq!(checked["optimality"]["verdict"], "local");
}

#[test]
fn check_refuses_a_centre_that_breaks_the_model() {
    let folder = Folder::new(TOWNS).with("now.csv", "x,y\n20,0\n");
    let folder = folder.with("model.toml", "inside = [{ kind = 'box', min = [-5, -5], max = [5, 5] }]");
    folder.refuses("check in.csv --centers now.csv --model model.toml", &["now.csv", "15"]);
    // It is accepted as a start, and the saving is measured against its cost at the given position.
    let result = folder.solve("-k 1 --init now.csv --model model.toml");
    assert_eq!((cost(&result), &result["baseline"]["objective"]), (110.0, &json!(190.0)));
}

#[test]
fn fixed_sites_count_come_first_and_keep_their_names() {
    let folder = Folder::new(TOWNS).with("old.csv", "name,x,y\nEast depot,80,0\n");
    for method in ["search", "abdca", "auto"] {
        let result = folder.solve(&format!("-k 2 --fixed old.csv --method {method}"));
        assert_eq!(
            (&result["centers"][0], &result["facilities"][0]["name"]),
            (&json!([80.0, 0.0]), &json!("East depot"))
        );
        assert_close(cost(&result), 30.0);
    }
    let folder = folder.with("two.csv", "x,y\n1,1\n2,2\n");
    folder.refuses("solve in.csv -k 1 --fixed two.csv", &["2 fixed", "k = 1"]);
    folder.refuses("solve in.csv -k 2 --fixed old.csv --init two.csv", &["two.csv", "3", "k = 2"]);
}

#[test]
fn a_start_is_the_baseline_even_if_it_has_fewer_sites() {
    let folder = Folder::new(TOWNS).with("now.csv", "x,y\n20,0\n");
    let result = folder.solve("-k 2 --init now.csv");
    assert_eq!((cost(&result), &result["baseline"]["objective"]), (20.0, &json!(190.0)));
    assert_mentions(&folder.summary("solve in.csv -k 2 --init now.csv"), &["170", "89.5%"]);
}

#[test]
fn a_sweep_lists_each_k_and_finds_the_least_that_covers_a_share() {
    let folder = Folder::new(TOWNS);
    let sweep = folder.json("sweep in.csv -k 1..3 --within 5 --target-share 70%");
    let results = sweep["results"].as_array().unwrap();
    assert_eq!(Vec::from_iter(results.iter().map(cost)), [110.0, 20.0, 0.0]);
    assert_eq!(Vec::from_iter(results.iter().map(|result| &result["within"]["share"])), [0.625, 0.75, 1.0]);
    assert_eq!((&sweep["format"], &sweep["target"]["k"]), (&json!(1), &json!(2)));
    assert!(folder.json("sweep in.csv -k 1..2 --within 5 --target-share 0.9")["target"]["k"].is_null());
}
