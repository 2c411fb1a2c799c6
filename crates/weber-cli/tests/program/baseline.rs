//! `--baseline` and `--assigned`. Every figure is worked out by hand, for five towns on a line.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_close, assert_mentions, cost, text};

/// The weights add up to 30.
pub(crate) const TOWNS: &str = "name,x,y,demand,depot
Ashby,0,0,10,Oak
Brill,10,0,5,Pine
Corve,100,0,8,Rowan
Dunmow,110,0,6,Pine
Elmet,300,0,1,Rowan
";

/// To their nearest of these, the towns have the distances 0, 10, 0, 10 and 200, which weigh 310. To those in the
/// column `depot` they have 0, 40, 0, 60 and 200, which weigh 760.
const TODAY: &str = "name,x,y,rent,room,fee\nOak,0,0,300,12,1\nPine,50,0,200,20,0\nRowan,100,0,250,20,2\n";

/// With all four sites to choose from, Oak, Rowan and Spruce are cheapest: 110 for transport and 650 for rent.
pub(crate) const RENTS: &str = "--candidates offers.csv --opening-cost rent";

pub(crate) fn towns() -> Folder {
    let offers = format!("{TODAY}Spruce,300,0,100,20,0\n");
    Folder::new(TOWNS).with("today.csv", TODAY).with("offers.csv", offers).with("oak.csv", "name,x,y\nOak,0,0\n")
}

#[track_caller]
fn assert_same(found: &Value, expected: &Value) {
    match (found, expected) {
        (Value::Number(a), Value::Number(b)) => assert_close(a.as_f64().unwrap(), b.as_f64().unwrap()),
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            a.iter().zip(b).for_each(|(a, b)| assert_same(a, b))
        }
        (Value::Object(_), Value::Object(keys)) => keys.iter().for_each(|(key, it)| assert_same(&found[key], it)),
        _ => assert_eq!(found, expected),
    }
}

/// Requires a solve with this objective, whose `baseline` has these keys.
#[track_caller]
fn assert_gives(folder: &Folder, options: &str, objective: f64, baseline: Value) -> Value {
    let result = folder.solve(options);
    assert_close(cost(&result), objective);
    assert_same(&result["baseline"], &baseline);
    result
}

#[test]
fn every_figure_of_a_comparison_with_rents() {
    let bands = |shares: [f64; 2]| json!([{"distance": 10, "share": shares[0] / 30.0}, {"distance": 5, "share": shares[1] / 30.0}]);
    let expected = json!({
        "objective": 1060, "k": 3, "saving": 300, "costs": {"transport": 310, "opening": 750},
        "mean_distance": 310.0 / 30.0, "max_distance": 200, "bands": bands([29.0, 18.0]),
        "kept": ["Oak", "Rowan"], "opened": ["Spruce"], "closed": ["Pine"], "moved": 1, "violations": null,
    });
    let result = assert_gives(&towns(), &format!("{RENTS} --baseline today.csv --within 10,5"), 760.0, expected);
    assert_same(&result["bands"], &bands([30.0, 19.0]));
    assert_eq!(result["within"], result["bands"][0]);
}

#[test]
fn todays_assignment_is_scored_as_it_is() {
    let (folder, options) = (towns(), format!("{RENTS} --baseline today.csv --assigned depot --within 50"));
    let expected = json!({
        "objective": 1510, "saving": 750, "costs": {"transport": 760, "opening": 750}, "mean_distance": 760.0 / 30.0,
        "bands": [{"distance": 50, "share": 23.0 / 30.0}], "moved": 12,
    });
    assert_gives(&folder, &options, 760.0, expected);
    let summary = folder.summary(&format!("solve in.csv {options}"));
    let order = [
        "Close Pine, and open Spruce; keep 2 of today's 3",
        "falls by 49.7%, from 1,510 to 760",
        "Today",
        "Status",
        "Input",
    ];
    assert!(
        order.map(|text| summary.find(text).unwrap_or_else(|| panic!("{text}\n{summary}"))).is_sorted(),
        "{summary}"
    );
    assert_mentions(&summary, &["40.0% of the demand changes facility", "Rowan (54.5%) and Oak (45.5%)"]);
}

#[test]
fn a_baseline_may_be_larger_than_the_plan_and_is_not_its_start() {
    let expected = json!({"objective": 1060, "saving": 200, "closed": ["Pine"], "opened": [], "moved": 0});
    let options = "-k 2 --candidates today.csv --opening-cost rent --baseline today.csv";
    let result = assert_gives(&towns(), options, 860.0, expected.clone());
    assert_eq!(result["settings"]["init"], json!([]));
    assert_gives(&towns(), &format!("{options} --init oak.csv"), 860.0, expected);
}

#[test]
fn a_fixed_site_pays_no_rent_on_either_side_and_the_summary_says_so() {
    let (folder, options) = (towns(), format!("{RENTS} --fixed oak.csv --baseline today.csv"));
    assert_gives(
        &folder,
        &options,
        460.0,
        json!({"costs": {"transport": 310, "opening": 450}, "kept": ["Oak", "Rowan"]}),
    );
    let summary = folder.summary(&format!("solve in.csv {options}"));
    assert_mentions(&summary, &["leaves out the opening cost of the 1 fixed facility, which would add 300"]);

    // A fixed site that the baseline lacks does not exist today.
    let folder = folder.with("spruce.csv", "name,x,y\nSpruce,300,0\n");
    let options = format!("{RENTS} --fixed spruce.csv --baseline today.csv");
    assert_gives(&folder, &options, 660.0, json!({"objective": 1060, "k": 3, "opened": ["Spruce"]}));
    assert_mentions(&folder.summary(&format!("solve in.csv {options}")), &["lacks Spruce, which is fixed"]);
}

#[test]
fn a_site_pays_its_own_rent_or_that_of_its_candidate() {
    let folder = towns().with("mixed.csv", "name,x,y,rent\nOak,0,0,\nRowan,100,0,40\nYew,290,0,7\n");
    let expected = json!({"costs": {"transport": 120, "opening": 347}, "closed": ["Yew"], "saving": -293});
    assert_gives(&folder, &format!("{RENTS} --baseline mixed.csv"), 760.0, expected);
    let summary = folder.summary(&format!("solve in.csv {RENTS} --baseline mixed.csv"));
    assert_mentions(&summary, &["cost rises by 62.7%", "No candidate is at the place of Yew"]);

    let folder = folder.with("bare.csv", "x,y\n100,0\n").with("yew.csv", "name,x,y\nYew,290,0\n");
    assert_gives(
        &folder,
        &format!("{RENTS} --baseline bare.csv"),
        760.0,
        json!({"objective": 1960, "kept": ["Rowan"]}),
    );
    folder.refuses(&format!("solve in.csv {RENTS} --baseline yew.csv"), &["yew.csv", "\"Yew\"", "--opening-cost"]);
    // Free centres have one cost for all.
    assert_gives(&folder, "-k 3 --opening-cost 30 --baseline yew.csv", 200.0, json!({"costs": {"opening": 30}}));
}

#[test]
fn a_baseline_that_breaks_the_limits_is_scored_and_named_as_such() {
    let folder = towns().with("model.toml", "inside = [{ kind = 'box', min = [60, -5], max = [400, 5] }]");
    // Oak has no room for Brill, so the plan keeps Pine for it: 260 for transport and 850 for rent.
    let expected = json!({
        "objective": 1060, "saving": -50, "closed": [], "moved": 6,
        "violations": ["the load is above the capacity at Oak (15 against 12)"],
    });
    assert_gives(&folder, &format!("{RENTS} --capacity room --baseline today.csv"), 1110.0, expected);
    for (limit, violation) in [
        ("--max-distance 50", "1 point is beyond the maximum distance of 50"),
        ("--within 10 --min-share 99%", "96.7% of the demand is within 10, where 99.0% must be"),
        ("--min-load 1", "the load is below the minimum at Pine (0 against 1)"),
        ("--model model.toml", "Oak and Pine are outside the allowed area"),
    ] {
        let options = format!("{RENTS} --baseline today.csv {limit}");
        assert_same(&folder.solve(&options)["baseline"], &json!({"objective": 1060, "violations": [violation]}));
        assert_mentions(&folder.summary(&format!("solve in.csv {options}")), &["breaks limits", violation]);
    }
}

#[test]
fn both_sides_pay_for_suppliers_and_handling() {
    // A unit costs 0 + 1 at Oak, 25 + 0 at Pine and 50 + 2 at Rowan.
    let folder = towns().with("plant.csv", "x,y\n0,0\n");
    let options = "-k 2 --candidates offers.csv --suppliers plant.csv --inbound-rate 0.5 --handling-cost fee --baseline today.csv";
    let costs = json!({"transport": 310, "opening": 0, "inbound": 750, "handling": 45, "unserved": 0});
    assert_gives(&folder, options, 1105.0, json!({"costs": costs, "moved": 0}));
    let costs = json!({"transport": 760, "inbound": 725, "handling": 28});
    assert_gives(
        &folder,
        &format!("{options} --assigned depot"),
        1105.0,
        json!({"costs": costs, "saving": 408, "moved": 11}),
    );
}

#[test]
fn unserved_demand_and_the_other_objectives_are_measured_alike_on_both_sides() {
    let (folder, sites) = (towns(), "-k 3 --candidates offers.csv --baseline today.csv");
    let expected =
        json!({"costs": {"transport": 110, "unserved": 50}, "unserved": {"points": 1, "weight": 1}, "moved": 1});
    assert_gives(&folder, &format!("{sites} --unserved-cost 50"), 110.0, expected);
    assert_gives(&folder, &format!("{sites} --objective max"), 10.0, json!({"objective": 200, "saving": 190}));
    let cover = format!("{sites} --objective cover --within 20,5 --assigned depot");
    assert_gives(&folder, &cover, 0.0, json!({"objective": 12, "bands": [{"share": 0.6}, {"share": 0.6}]}));
}

#[test]
fn free_centres_keep_a_site_only_where_they_stand_on_it() {
    let expected =
        json!({"objective": 310, "kept": ["Oak", "Rowan"], "opened": ["near Elmet"], "closed": ["Pine"], "moved": 1});
    assert_gives(&towns(), "-k 3 --baseline today.csv", 110.0, expected);
}

#[test]
fn the_rows_of_one_customer_may_come_from_several_facilities() {
    // Brill gets 2 from Oak and 3 from Pine, and one row has no facility.
    let orders = "name,x,y,demand,depot\nBrill,10,0,2,Oak\nAshby,0,0,10,OAK\nBrill,10,0,3,Pine\nCorve,100,0,8,\n";
    let folder = towns().with("in.csv", orders);
    let expected = json!({"objective": 140, "max_distance": 40, "bands": [{"share": 20.0 / 23.0}], "moved": 3});
    let options = "-k 2 --candidates today.csv --baseline today.csv --assigned depot --sum-by name --within 10";
    let result = assert_gives(&folder, options, 50.0, expected);
    assert_mentions(&result["warnings"].to_string(), &["1 of 4 rows have no assigned facility"]);
}

#[test]
fn a_split_point_moves_only_in_part() {
    // Oak keeps Ashby and 2 of Brill's 5.
    let options = "-k 3 --candidates today.csv --capacity room --split --baseline today.csv";
    assert_gives(&towns(), options, 400.0, json!({"objective": 310, "moved": 3}));
}

#[test]
fn a_table_of_costs_and_a_network_score_sites_that_are_not_candidates() {
    let table =
        "town,Oak,Pine,Rowan\nAshby,0,50,100\nBrill,10,40,90\nCorve,100,50,0\nDunmow,110,60,10\nElmet,300,,200\n";
    let edges = "from,to,cost\nAshby,Brill,10\nBrill,Pine,40\nPine,Corve,50\nCorve,Dunmow,10\nDunmow,Elmet,190\n";
    let demand = "town,demand,depot\nAshby,10,Oak\nBrill,5,Pine\nCorve,8,Pine\nDunmow,6,Pine\nElmet,1,Oak\n";
    let folder = Folder::new(demand).with("table.csv", table).with("edges.csv", edges);
    let folder = folder
        .with("now.csv", "site\nPine\nOak\n")
        .with("new.csv", "site\nOak\nRowan\n")
        .with("pine.csv", "site\nPine\n");
    let expected = json!({"objective": 1260, "kept": ["Oak"], "opened": ["Rowan"], "closed": ["Pine"], "moved": 20});
    let options = "-k 2 --costs table.csv --candidates new.csv --assigned depot";
    let result = assert_gives(&folder, &format!("{options} --baseline now.csv"), 310.0, expected.clone());
    assert_eq!(result["warnings"], Value::Null);
    folder.refuses("solve in.csv -k 2 --costs table.csv --baseline pine.csv", &["pine.csv", "route", "Elmet"]);
    let far = folder.with("far.csv", demand.replace("1,Oak", "1,Pine"));
    far.refuses(&format!("solve far.csv {options} --baseline now.csv"), &["no route from the assigned", "Elmet"]);

    let folder =
        far.with("now.csv", "node,name\nPine,Pine\nAshby,Oak\n").with("new.csv", "node,name\nAshby,Oak\nCorve,Rowan\n");
    let options = "-k 2 --roads edges.csv --id town --candidates new.csv --assigned depot --baseline now.csv";
    let baseline = folder.solve(options)["baseline"].clone();
    assert_same(
        &baseline,
        &json!({"objective": 1260, "kept": ["Oak"], "opened": ["Corve"], "closed": ["Pine"], "moved": 20}),
    );
}

#[test]
fn on_a_map_a_baseline_costs_what_a_check_of_it_does() {
    let folder =
        Folder::new("").with_sample("in.csv", "helsinki_addresses.csv").with_sample("map.osm.pbf", "helsinki.osm.pbf");
    let folder = folder.with_sample("all.csv", "helsinki_stations.csv");
    let (stations, roads) =
        (folder.read("all.csv"), "in.csv --roads map.osm.pbf --mode bike --suppliers one.csv --inbound-rate 0.2");
    let rows = |count| String::from_iter(stations.split_inclusive('\n').take(count));
    let folder = folder.with("now.csv", rows(4)).with("one.csv", rows(2));
    let checked = folder.json(&format!("check {roads} --centers now.csv"));
    let plan = folder.json(&format!("solve {roads} --candidates all.csv -k 3 --baseline now.csv -o plan.json"));
    assert_same(&plan["baseline"], &json!({"objective": checked["objective"], "costs": checked["costs"]}));
    let again = folder.json(&format!("solve {roads} --candidates all.csv -k 3 --baseline plan.json"));
    assert_same(&again["baseline"], &json!({"objective": plan["objective"], "opened": [], "closed": [], "moved": 0}));
}

#[test]
fn check_and_sweep_take_a_baseline_and_a_sweep_leads_with_its_cheapest_k() {
    let folder = towns();
    let checked = folder.json(&format!("check in.csv {RENTS} --centers oak.csv --baseline today.csv"));
    assert_same(&checked["baseline"], &json!({"saving": 1060 - 2110, "closed": ["Pine", "Rowan"], "moved": 15}));

    let command = format!("sweep in.csv {RENTS} -k 1..4 --baseline today.csv");
    let sweep = folder.json(&format!("{command} --sites sites.csv -o report.html"));
    let savings =
        Value::from_iter(sweep["results"].as_array().unwrap().iter().map(|it| it["baseline"]["saving"].clone()));
    assert_same(&savings, &json!([-850, 200, 300, 100]));
    assert_eq!((&sweep["cheapest_k"], folder.read("sites.csv").lines().count()), (&json!(3), 4));
    for output in [folder.summary(&command), folder.read("report.html")] {
        assert_mentions(&output, &["1 to 4 facilities, the cheapest has 3"]);
        assert!(!output.contains("hold the plan with"), "{output}");
        assert!(
            output.find("no plan of 3 facilities, among these 4 candidates") == output.find("no plan of"),
            "{output}"
        );
    }
    // Without a baseline the tables hold the last k, as they did in earlier releases.
    assert_mentions(&folder.summary(&format!("sweep in.csv {RENTS} -k 1..4")), &["hold the plan with 4 facilities"]);
    // With rents, the smallest k that reaches a target need not be the cheapest that does.
    let summary = folder.summary(&format!("{command} --within 10 --target-share 90%"));
    assert_mentions(&summary, &["within 10 is 2.", "The cheapest that does so has 3 facilities", "With 3 facilities:"]);
}

#[test]
fn a_run_that_weber_wrote_serves_as_the_baseline_with_its_assignment() {
    let folder = towns();
    folder.solve("-k 3 --candidates today.csv --capacity room -o old.json -o rows.csv --sites old.csv -o old.xlsx");
    for baseline in ["old.json", "old.csv", "old.xlsx"] {
        let result = folder.json(&format!("solve rows.csv -k 2 --baseline {baseline} --assigned facility"));
        assert_same(&result["baseline"], &json!({"objective": 460, "kept": ["Oak", "Rowan"], "moved": 5}));
    }
}

#[test]
fn the_columns_of_the_table_of_sites_add_up_to_the_objective() {
    let folder = towns();
    let result = folder.solve("--candidates offers.csv --opening-cost 30 --rate 0.1 --handling-cost fee --sites s.csv");
    let table = folder.read("s.csv");
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    let parts = Vec::from_iter((0..rows[0].len()).filter(|&at| rows[0][at].ends_with("_cost")));
    assert_close(
        rows[1..].iter().flat_map(|row| parts.iter().map(|&at| row[at].parse::<f64>().unwrap())).sum(),
        cost(&result),
    );
}

#[test]
fn what_cannot_be_matched_is_refused_before_solving() {
    let folder = towns().with("twice.csv", "name,x,y\nOak,0,0\nPine,1,0\nRowan,2,0\nOak,3,0\n");
    let solve = |options: &str| format!("solve in.csv -k 2 {options}");
    folder.refuses(&solve("--baseline oak.csv --assigned depot"), &["in.csv", "\"Pine\", \"Rowan\"", "oak.csv"]);
    folder.refuses(&solve("--baseline twice.csv --assigned depot"), &["several facilities of twice.csv", "Oak"]);
    folder.refuses(&solve("--baseline today.csv --assigned plant"), &["plant", "depot"]);
    folder.refuses(&solve("--assigned depot"), &["--baseline"]);
    folder.refuses(&solve("--baseline today.csv -o today.csv"), &["it is the input"]);
    folder.refuses(&solve("--within 1,000"), &["1000"]);
    assert_eq!(text(&folder.run(&solve("--baseline absent.csv"), 2).stdout), "");
}

#[test]
fn the_column_of_facilities_is_neither_a_coordinate_nor_a_name() {
    let folder = Folder::new("a,b,depot\n0,0,1\n4,3,0\n").with("now.csv", "a,b\n0,0\n4,3\n");
    let result =
        assert_gives(&folder, "-k 2 --baseline now.csv --assigned depot", 0.0, json!({"objective": 10, "moved": 2}));
    assert_eq!(result["columns"], json!(["a", "b"]));
    let folder = towns().with("in.csv", "x,y,depot\n0,0,Oak\n90,0,Pine\n");
    assert_eq!(folder.solve("-k 1 --baseline today.csv --assigned depot")["facilities"][0]["nearest"], Value::Null);
}

#[test]
fn numbered_facilities_are_found_in_any_column_and_never_shifted_in_silence() {
    let demand = TOWNS.replace("Oak", "1").replace("Pine", "2").replace("Rowan", "3");
    let folder = Folder::new(demand).with("now.csv", "number,x,y\n1,0,0\n2,50,0\n3,100,0\n4,200,0\n");
    let expected = json!({"objective": 760, "kept": ["1", "3"], "closed": ["2", "4"]});
    let result = assert_gives(&folder, "-k 3 --baseline now.csv --assigned depot", 110.0, expected);
    assert_eq!(result["warnings"], Value::Null);
    let folder = folder
        .with("bare.csv", "x,y\n0,0\n50,0\n100,0\n200,0\n")
        .with("two.csv", "a,b,x,y\n1,3,0,0\n2,2,50,0\n3,1,100,0\n");
    assert_mentions(
        &folder.solve("-k 3 --baseline bare.csv --assigned depot")["warnings"].to_string(),
        &["count from 1"],
    );
    folder.refuses("solve in.csv -k 3 --baseline two.csv --assigned depot", &["several columns", "--site-id"]);
}

#[test]
fn a_list_of_capacities_and_a_tie_get_their_caveats() {
    let folder = towns().with("two.csv", "name,x,y\nOak,0,0\nRowan,100,0\n");
    let result = folder.solve("--capacity 14,20 --baseline two.csv");
    assert_eq!(result["baseline"]["violations"], json!(["the load is above the capacity at Rowan (15 against 14)"]));
    let folder = Folder::new("x,y\n0,0\n2,0\n").with("now.csv", "x,y\n1,0\n");
    let summary = folder.summary("solve in.csv -k 1 --candidates in.csv --baseline now.csv");
    assert_mentions(&summary, &["The cost stays at 2", "Today's sites do as well on the cost"]);
}
