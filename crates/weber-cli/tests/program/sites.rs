//! Candidates, objectives and capacities on a line of four towns, where every answer can be worked out by hand.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_close, assert_mentions, cost};

pub(crate) fn field(result: &Value, key: &str) -> Value {
    result["facilities"].as_array().unwrap().iter().map(|facility| facility[key].clone()).collect()
}

fn towns() -> Folder {
    Folder::new("name,x,y,weight,pallets\nA,0,0,4,1\nB,2,0,3,1\nC,10,0,2,1\nD,20,0,1,5\n")
        .with("plots.csv", "id,x,y,rent,room\nwest,1,0,\"$1,000.50\",6\nmiddle,9,0,5,\neast,19,0,8,3\n")
        .with("old.csv", "name,x,y,room\nOld,0,0,4\n")
}

#[test]
fn each_aim_chooses_its_site() {
    let folder = towns();
    for (options, sites, objective) in [
        ("-k 1", json!(["west"]), 44.0),
        ("-k 1 --objective max", json!(["middle"]), 11.0),
        ("-k 1 --objective cover --within 1", json!(["west"]), 3.0),
        ("-k 1 --max-distance 12", json!(["middle"]), 70.0),
        ("-k 1 --circuity 1.5 --rate 2", json!(["west"]), 132.0),
        ("--max-distance 8.5", json!(["west", "middle", "east"]), 10.0),
        ("--opening-cost rent", json!(["middle", "east"]), 73.0),
        ("--opening-cost 9 --fixed old.csv", json!([null, "middle", "east"]), 27.0),
    ] {
        let result = folder.solve(&format!("--candidates plots.csv {options}"));
        assert_eq!((field(&result, "site"), cost(&result)), (sites, objective), "{options}");
        assert_close(result["bound"]["lower"].as_f64().unwrap(), objective);
    }
    let result = folder.solve("--candidates plots.csv --opening-cost rent");
    assert_eq!(
        (&result["costs"], field(&result, "candidate")),
        (&json!({"transport": 60.0, "opening": 13.0}), json!([1, 2]))
    );
    assert_eq!(folder.solve("--candidates plots.csv --max-distance 9")["bound"]["least_k"], 2);
    assert_eq!(field(&folder.solve("--candidates in.csv -k 2"), "site"), json!(["A", "C"]));
    assert_mentions(
        &folder.summary("solve in.csv --candidates plots.csv --opening-cost rent"),
        &["transport 60 and opening 13", "no exchange", "any size"],
    );
}

#[test]
fn a_sweep_under_cover_is_the_true_curve() {
    let sweep =
        towns().json("sweep in.csv -k 1..3 --candidates plots.csv --objective cover --within 1 --target-share 90%");
    assert_eq!(sweep["results"].as_array().unwrap().iter().map(cost).collect::<Vec<_>>(), [3.0, 1.0, 0.0]);
    assert_eq!(sweep["target"]["k"], 2);
    assert_eq!(
        towns().json("sweep in.csv -k 1..3 --candidates plots.csv --max-distance 9")["results"][0]["settings"]["k"],
        2
    );
}

#[test]
fn capacities_send_points_past_their_nearest() {
    let folder = towns();
    let whole = folder.solve("--candidates plots.csv -k 3 --capacity room -o plan.json -o map.html -o map.svg -o plan.geojson --sites sites.csv");
    assert_eq!((&whole["assignment"], cost(&whole)), (&json!([0, 1, 1, 2]), 28.0));
    assert_eq!((field(&whole, "used"), field(&whole, "capacity")), (json!([4.0, 5.0, 1.0]), json!([6.0, null, 3.0])));
    assert_mentions(&folder.read("map.html"), &["Passes a nearer facility", "Full", "66.7%"]);
    assert_eq!(cost(&folder.json("check in.csv --candidates plots.csv --capacity room --centers sites.csv")), 28.0);
    let split = folder.solve("--candidates plots.csv -k 3 --capacity room --split");
    assert_eq!((field(&split, "shadow_price"), split["splits"].as_array().unwrap().len()), (json!([6.0, 0.0, 0.0]), 2));
    assert_close(cost(&split), 16.0);
    assert_eq!(folder.solve("--capacity 5 --load pallets")["centers"].as_array().unwrap().len(), 2);
    let own = folder.solve("-k 2 --fixed old.csv --capacity 9 --fixed-capacity room");
    assert_eq!((field(&own, "capacity"), field(&own, "used")), (json!([4.0, 9.0]), json!([4.0, 6.0])));
}

#[test]
fn an_impossible_problem_and_a_wrong_combination_say_why() {
    let folder = towns();
    for (options, words) in [
        ("--candidates plots.csv --max-distance 0.5", &["4 of the points", "\"A\""][..]),
        ("--candidates plots.csv -k 1 --max-distance 1", &["at least 3 facilities"]),
        ("-k 2 --capacity 4", &["add up to 10", "at most 8"]),
        ("-k 4 --capacity 3", &["\"A\" has a load of 4", "--split"]),
        ("-k 2 --min-load 6", &["need at least 12"]),
        ("-k 2 --capacity 5.5 --load x", &["add up to 32"]),
        ("-k 4 --candidates plots.csv", &["more than the 3 candidates"]),
        ("-k 1 --objective cover", &["--within"]),
        ("-k 1 --objective max --opening-cost 3", &["require the objective sum"]),
        ("--opening-cost rent", &["needs --candidates"]),
        ("--candidates plots.csv --opening-cost room", &["line 3", "empty"]),
        ("--candidates plots.csv --opening-cost lease", &["no column \"lease\""]),
        ("-k 1 --candidates plots.csv --method dca", &["paper's methods"]),
        ("-k 1 --split", &["need a capacity"]),
        ("-k 1 --candidates plots.csv -o plots.csv", &["plots.csv"]),
    ] {
        folder.refuses(&format!("solve in.csv {options}"), words);
    }
    folder.refuses("check in.csv --candidates plots.csv --centers old.csv", &["no free candidate"]);
}

#[test]
fn the_pictures_show_unused_candidates_and_uncovered_demand() {
    let folder = towns();
    folder.solve("--candidates plots.csv -k 1 --objective cover --within 1 -o map.html -o map.svg -o rows.csv");
    ["map.html", "map.svg"]
        .iter()
        .for_each(|name| assert_mentions(&folder.read(name), &["Unused candidate", "Not covered"]));
    assert_mentions(&folder.read("rows.csv"), &["facility,distance,site\n", "D,20,0,1,5,0,19,west\n"]);
}

#[test]
fn two_candidates_on_one_plot_are_told_apart() {
    let folder = towns().with("plots.csv", "id,x,y,rent\nbig,1,0,100\nsmall,1,0,1\neast,19,0,60\n");
    let options = "--candidates plots.csv --opening-cost rent";
    assert_eq!(cost(&folder.solve(&format!("{options} -o plan.json --sites chosen.csv"))), 45.0);
    for centers in ["plan.json", "chosen.csv"] {
        assert_eq!(cost(&folder.json(&format!("check in.csv {options} --centers {centers}"))), 45.0);
        assert_eq!(folder.solve(&format!("{options} -k 1 --init {centers}"))["baseline"]["saving"], 0.0);
    }
}

#[test]
fn a_fixed_facility_has_the_capacity_of_the_candidate_under_it() {
    let folder = towns().with("old.csv", "x,y\n19,0\n");
    let result = folder.solve("--candidates plots.csv -k 2 --capacity room --fixed old.csv");
    assert_eq!(field(&result, "capacity"), json!([3.0, null]));
}

#[test]
fn a_single_facility_is_the_best_even_without_a_search() {
    for seed in 0..8 {
        assert_eq!(cost(&towns().solve(&format!("--candidates plots.csv -k 1 --effort 0 --seed {seed}"))), 44.0);
    }
    assert_eq!(
        cost(&towns().with("far.csv", "x,y\n19,0\n").solve("--candidates plots.csv -k 1 --effort 0 --init far.csv")),
        44.0
    );
}

#[test]
fn minimum_loads_cap_the_number_of_free_centres() {
    Folder::new("x,y\n0,0\n10,0\n").refuses("solve in.csv --max-distance 3 --min-load 2", &["no solution"]);
}

#[test]
fn check_proves_the_prices_of_free_centres_under_limits_again() {
    for (demand, options) in
        [("x,y\n0,0\n4,1\n1,3\n5,5\n", "-k 1 --capacity 5"), ("x,y\n0,0\n4,1\n", "-k 2 --capacity 5")]
    {
        let folder = Folder::new(demand);
        let claim = folder.solve(&format!("{options} --gap 1e-6 -o plan.json"))["bound"]["priced"].as_f64().unwrap();
        let again = folder.json("check in.csv --capacity 5 --centers plan.json");
        assert!(again["bound"]["priced"].as_f64().unwrap() >= claim * (1.0 - 1e-6), "{claim}: {again}");
    }
}

#[test]
fn a_result_with_numbered_sites_reads_back_against_other_headings() {
    let folder = Folder::new("0,0\n2,0\n10,0\n")
        .with("plots.csv", "id,x,y\n7,1,0\n8,9,0\n")
        .with("named.csv", "a,b\n0,0\n2,0\n10,0\n");
    assert_eq!(cost(&folder.solve("--candidates plots.csv -k 2 -o plan.json")), 3.0);
    for demand in ["in.csv", "named.csv"] {
        assert_eq!(cost(&folder.json(&format!("check {demand} --centers plan.json"))), 3.0);
    }
}
