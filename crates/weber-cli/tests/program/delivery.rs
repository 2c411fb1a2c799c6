//! Suppliers, handling costs, a minimum share and unserved demand on a line of four towns, worked out by hand.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_close, assert_mentions, centers, cost};
use crate::sites::field;

const EVERYTHING: &str = "--candidates plots.csv --opening-cost 5 --handling-cost wage --suppliers ports.csv \
                          --inbound-rate 0.5 --unserved-cost 12";

fn towns() -> Folder {
    Folder::new("name,x,y,weight\nA,0,0,4\nB,2,0,3\nC,10,0,2\nD,40,0,1\n")
        .with("plots.csv", "id,x,y,wage\nwest,1,0,2\nmiddle,9,0,0\neast,39,0,9\n")
        .with("ports.csv", "name,x,y,tons\nInland,13,0,1\nHarbour,-3,0,3\n")
}

#[test]
fn each_term_gives_its_answer() {
    let folder = towns().with("old.csv", "name,x,y,wage\nOld,0,0,20\n");
    for (options, sites, objective) in [
        ("-k 1", json!(["west"]), 64.0),
        ("-k 1 --handling-cost wage", json!(["west"]), 84.0),
        ("-k 1 --suppliers ports.csv", json!(["west"]), 104.0),
        ("-k 1 --suppliers ports.csv --supplier-weight tons --inbound-rate 0.5", json!(["west"]), 94.0),
        ("-k 1 --unserved-cost 5", json!(["west"]), 22.0),
        ("-k 1 --outliers 10%", json!(["west"]), 25.0),
        ("--within 1 --min-share 80%", json!(["west", "east"]), 26.0),
        ("-k 2 --within 1 --min-share 90%", json!(["west", "middle"]), 40.0),
        ("-k 2 --fixed old.csv --handling-cost wage", json!([null, "west"]), 84.0),
        ("-k 1 --objective cover --within 1 --capacity 5", json!(["west"]), 6.0),
        ("-k 1 --objective cover --within 1 --capacity 5 --split", json!(["west"]), 5.0),
    ] {
        let result = folder.solve(&format!("--candidates plots.csv {options}"));
        assert_eq!((field(&result, "site"), cost(&result)), (sites, objective), "{options}");
        assert_close(result["bound"]["lower"].as_f64().unwrap(), objective);
    }
}

#[test]
fn the_costs_add_up_in_every_output() {
    let folder = towns();
    let result = folder.solve(&format!("{EVERYTHING} --sites s.csv -o r.csv -o m.geojson -o m.svg -o m.html"));
    let costs = json!({"transport": 9.0, "opening": 10.0, "inbound": 18.0, "handling": 14.0, "unserved": 12.0});
    assert_eq!((cost(&result), &result["costs"]), (63.0, &costs));
    assert_eq!(result["unserved"], json!({"points": 1, "weight": 1.0}));
    assert_eq!(result["assignment"], json!([0, 0, 1, null]));
    let parts = ["transport_cost", "opening_cost", "inbound_cost", "handling_cost", "supplier"];
    assert_eq!(
        json!(parts.map(|key| field(&result, key))),
        json!([[7.0, 2.0], [5.0, 5.0], [14.0, 4.0], [14.0, 0.0], [1, 0]])
    );

    let sites = folder.read("s.csv");
    assert_mentions(&sites, &[&parts.join(","), ",7,5,14,14,1,Harbour\n", ",2,5,4,0,0,Inland\n"]);
    assert_mentions(&folder.read("r.csv"), &["\nD,40,0,1,,,\n"]);
    assert_eq!(cost(&folder.json(&format!("check in.csv --centers s.csv {EVERYTHING}"))), 63.0);

    let map: Value = serde_json::from_str(&folder.read("m.geojson")).unwrap();
    let of = |role: &str, key: &str| -> Value {
        let features = map["features"].as_array().unwrap().iter().map(|feature| &feature["properties"]);
        features.filter(|it| it["role"] == role).map(|it| it[key].clone()).collect()
    };
    assert_eq!([of("supplier", "name"), of("supplier", "weight")], [json!(["Inland", "Harbour"]), json!([2.0, 7.0])]);
    assert_eq!([of("inbound", "supplier"), of("demand", "facility")], [json!([1, 0]), json!([0, 0, 1, null])]);
    assert_eq!(of("facility", "inbound_cost"), json!([14.0, 4.0]));

    let plot = folder.read("m.svg");
    assert_eq!(["supplier", "inbound"].map(|class| plot.matches(&format!("class=\"{class}\"")).count()), [2, 2]);
    for picture in [plot, folder.read("m.html")] {
        assert_mentions(&picture, &["Supplier", "Harbour", "Inbound flow", "Unserved"]);
    }
    let summary = folder.summary(&format!("solve in.csv {EVERYTHING}"));
    assert_mentions(
        &summary,
        &["63: transport 9, opening 10, inbound 18, handling 14 and unserved 12", "1 point; a weight of 1"],
    );
}

#[test]
fn a_sweep_and_a_start_count_the_inbound_costs() {
    let folder = towns().with("now.csv", "x,y\n10,0\n");
    let terms = "--suppliers ports.csv --inbound-rate 0.5";
    assert_close(
        folder.solve(&format!("-k 1 {terms} --init now.csv"))["baseline"]["objective"].as_f64().unwrap(),
        109.0,
    );
    let sweep = folder.json(&format!("sweep in.csv -k 1..3 {terms}"));
    for (result, objective) in sweep["results"].as_array().unwrap().iter().zip([81.0, 49.5, 33.0]) {
        assert_close(cost(result), objective);
    }
    assert_mentions(&folder.summary(&format!("sweep in.csv -k 1..3 {terms}")), &["Transport", "Inbound"]);
}

#[test]
fn a_list_of_capacities_gives_one_to_each_new_centre() {
    let folder = towns().with("old.csv", "x,y\n40,0\n");
    let result = folder.solve("--capacity 2,7,1");
    assert_eq!((cost(&result), field(&result, "capacity")), (6.0, json!([2.0, 7.0, 1.0])));
    assert_eq!(centers(&result), [[10.0, 0.0], [0.0, 0.0], [40.0, 0.0]]);
    assert_eq!(field(&folder.solve("--capacity 7,2 --fixed old.csv"), "load"), json!([1.0, 7.0, 2.0]));
    folder.refuses("solve in.csv -k 2 --capacity 2,7,1", &["capacities", "3", "2"]);
    folder.refuses("solve in.csv -k 2 --capacity 1,000", &["\"1,000\""]);
}

#[test]
fn misuse_is_refused_by_its_cause() {
    let folder = towns().with("t.csv", "site,point,cost\nS,A,1\nS,B,1\nS,C,1\nS,D,1\n").with("none.csv", "x,y\n");
    let folder = folder.with("idle.csv", "x,y,tons\n0,0,0\n").with("short.csv", "x,y,tons\n0,0,\n1,1,2\n");
    for (options, words) in [
        ("-k 1 --min-share 90%", &["--within"][..]),
        ("-k 1 --within 1 --min-share 90", &["percentage"]),
        ("-k 1 --within 1 --min-share 90% --candidates plots.csv", &["no solution", "70", "90%"]),
        ("-k 1 --outliers 100%", &["outliers", "below 1"]),
        ("-k 1 --outliers 5% --unserved-cost 3", &["either"]),
        ("-k 1 --inbound-rate 2", &["--suppliers"]),
        ("-k 1 --suppliers ports.csv --costs t.csv", &["--suppliers", "--handling-cost"]),
        ("-k 1 --suppliers ports.csv --supplier-weight tonnes", &["ports.csv", "tonnes"]),
        ("-k 1 --suppliers idle.csv --supplier-weight tons", &["weights", "positive"]),
        ("-k 1 --suppliers short.csv --supplier-weight tons", &["short.csv", "line 2"]),
        ("-k 1 --suppliers none.csv", &["none.csv"]),
        ("-k 1 --suppliers ports.csv --sites ports.csv", &["ports.csv", "input"]),
        ("-k 1 --handling-cost wage", &["--handling-cost", "--candidates"]),
        ("-k 1 --suppliers ports.csv --method dca", &["paper"]),
        ("--unserved-cost 3", &["-k"]),
    ] {
        folder.refuses(&format!("solve in.csv {options}"), words);
    }
}

#[test]
fn a_point_without_weight_is_served_under_any_terms() {
    let rows = (0..40).map(|i| format!("{},{},{}\n", i * 7 % 23, i * 11 % 17, if i % 8 == 0 { 0 } else { 3 + i % 5 }));
    let folder = Folder::new(format!("x,y,weight\n{}", String::from_iter(rows)))
        .with("plots.csv", "x,y\n3,3\n18,4\n5,13\n17,14\n11,8\n");
    for sites in ["--candidates plots.csv", "--effort 0.1"] {
        for terms in
            ["--within 6 --min-share 60%", "--outliers 5%", "--unserved-cost 8", "--objective cover --within 6"]
        {
            let result = folder.solve(&format!("-k 3 --capacity 59 --gap none {sites} {terms}"));
            let served = (0..40).step_by(8).filter(|&row| result["assignment"][row].is_u64());
            assert_eq!(served.count(), 5, "{sites} {terms}");
        }
    }
}
