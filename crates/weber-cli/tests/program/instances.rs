//! The instances of OR-Library.

use std::path::PathBuf;

use serde_json::json;

use crate::folder::{Folder, cost};
use crate::sites::field;

/// Two sites, and three customers with the demands 4, 4 and 2.
const WAREHOUSES: &str = " 2 3\n 6 10.\n 10 25.\n 4\n 1. 9.\n 4\n 2. 12.\n 2\n 8. 3.\n";

#[test]
fn warehouses_have_their_own_costs_and_capacities() {
    let folder = Folder::new(WAREHOUSES);
    for (options, objective) in [
        ("", 49.0),
        ("-k 2", 49.0),
        ("--format orlib-cap --capacity 10", 21.0),
        ("--opening-cost 0 --split", 10.0),
        ("-k 1 --objective max", 8.0),
    ] {
        folder.gives(&format!("in.csv {options}"), objective, &[]);
    }
    let open = Folder::new(WAREHOUSES.replace(" 6 10.", " capacity 10.").replace(" 10 25.", " capacity 25."));
    open.gives("in.csv", 21.0, &[&["leaves the capacity open"]]);
    open.gives("in.csv --capacity 8", 41.0, &[]);
    Folder::new(WAREHOUSES).refuses("solve --costs in.csv -k 1", &["in place of the demand"]);
}

#[test]
fn a_graph_is_solved_by_shortest_paths() {
    // The edge from 1 to 2 is listed twice, and takes its last length.
    let folder = Folder::new("5 6 2\n1 2 9\n2 3 1\n3 4 1\n4 5 8\n1 5 20\n2 1 3\n").with("one.csv", "site\n1\n");
    let result = folder.gives("in.csv -o plan.json", 6.0, &[]);
    assert_eq!(field(&result, "site")[1], json!("5"));
    folder.gives("in.csv -k 1", 15.0, &[]);
    assert_eq!(cost(&folder.json("check in.csv --centers one.csv")), 25.0);
    assert_eq!(cost(&folder.json("check in.csv --centers plan.json")), 6.0);
}

#[test]
fn a_file_may_hold_several_capacitated_medians() {
    let instance = |number, capacity| format!("{number} 0\n4 2 {capacity}\n1 0 0 1\n2 1 1 1\n3 3 0 1\n4 20 0 1\n");
    let folder = Folder::new(format!("2\n{}{}", instance(1, 3), instance(2, 2)));
    folder.gives("in.csv", 3.0, &[&["first of 2 instances"]]);
    folder.gives("in.csv#2", 18.0, &[]);
    folder.refuses("solve in.csv#3", &["no instance \"3\""]);
}

#[test]
fn counts_that_do_not_fit_are_named() {
    Folder::new(WAREHOUSES.replace(" 8. 3.\n", "")).refuses("solve in.csv --format orlib-cap", &["line 8", "a cost"]);
    let counted = Folder::new("3 1\n0 0 5\n4 0 5\n9 0 5\n");
    counted.refuses("solve in.csv -k 1", &["line 1", "counts", "#A2:C"]);
    counted.gives("in.csv#A2:C -k 1", 9.0, &[]);
    Folder::new("6,2\n0,0\n1,0\n2,0\n3,0\n4,0\n5,0\n").gives("in.csv -k 7", 0.0, &[&["line 1", "counts"]]);
    Folder::new("4 3 1\n0 1 5\n1 2 1\n2 3 7\n").gives("in.csv -k 4", 0.0, &[&["line 1", "counts"]]);
    // Another collection lists all demands first, and then a row of costs for each site.
    Folder::new("2 4\n50 10\n50 6\n9 9 9 9\n4 8 1 2\n7 6 1 3\n").refuses("solve in.csv -k 1", &["cell"]);
    // These are points, although the first row could count the others.
    Folder::new("4 2 1\n1 2 1\n1 2 1\n").gives("in.csv -k 1", 3.0, &[]);
    Folder::new("x,y\n0,0\n").refuses("solve in.csv", &["-k"]);
}

#[test]
fn a_graph_with_edges_missing_is_not_taken_for_points_in_silence() {
    let path = String::from_iter((1..30).map(|node| format!("{node} {} 7\n", node + 1)));
    let cut_short = Folder::new(format!("30 45 2\n{path}"));
    cut_short.gives("in.csv -k 30", 0.0, &[&["p-median graph", "45 edges and 29 follow"]]);
    cut_short.gives("in.csv -k 30 --header none", 0.0, &[]);
    // The first row of these points does not bound the others.
    Folder::new(format!("25 45 2\n{path}")).gives("in.csv -k 30", 0.0, &[]);
}

#[test]
fn published_instances_have_their_published_optima() {
    let Some(data) =
        std::env::var_os("WEBER_DATA").map(|it| PathBuf::from(it).join("discrete")).filter(|it| it.is_dir())
    else {
        return eprintln!("skipped: WEBER_DATA has no discrete");
    };
    for (file, options, optimum) in [
        ("pmed/pmed1.txt", "", 5819.0),
        ("cap/cap41.txt", " --split", 1_040_444.375),
        ("pmedcap/pmedcap1.txt", "#2", 740.0),
    ] {
        Folder::new(std::fs::read(data.join(file)).unwrap()).gives(&format!("in.csv{options}"), optimum, &[]);
    }
}

#[test]
fn an_instance_that_is_too_large_for_all_pairs_is_refused_by_its_limit() {
    let points = String::from_iter((1..=5001).map(|point| format!("{point} {} {} 3\n", point % 71, point % 97)));
    Folder::new(format!("1\n1 100\n5001 5 100000\n{points}")).refuses("solve in.csv", &["5000 points"]);
    let edges = String::from_iter((1..=5000).map(|node| format!("{node} {} 2\n", node + 1)));
    Folder::new(format!("5001 5000 5\n{edges}")).refuses("solve in.csv", &["5000 nodes", "--roads"]);
}
