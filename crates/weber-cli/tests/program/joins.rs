//! `--join` and `--sum-by`.

use serde_json::json;

use crate::folder::{Folder, assert_mentions, cost};
use crate::sites::field;

/// West alone costs 10·0 + 10·1 + 1·20 in transport, and East alone 10·20 + 10·19.
fn folder() -> Folder {
    Folder::new("shop,x,y,demand\nA,0,0,10\nB,1,0,10\nC,20,0,1\n").with("sites.csv", "plot,x,y\nWest,0,0\nEast,20,0\n")
}

#[test]
fn a_table_joins_the_file_whose_ids_it_has() {
    let folder = folder()
        .with("rents.csv", "rent;Standort\n1.000,5;East\n7,25;West\n")
        .with("sizes.csv", "code,pallets\nC,30\nB,1\nA,1\n");
    let options = "in.csv --candidates sites.csv --join rents.csv --opening-cost rent";
    assert_eq!(field(&folder.gives(options, 37.25, &[]), "site"), json!(["West"]));
    let both = format!("{options} --join sizes.csv --weight pallets");
    folder.gives(&both, 608.25, &[]);
    assert_mentions(&folder.summary(&format!("solve {both}")), &["sizes.csv (pallets) to in.csv, by shop"]);
}

#[test]
fn a_joined_table_may_supply_the_position() {
    let folder =
        Folder::new("customer,demand\nc2,1\nc1,5\nc2,2\n").with("at.csv", "customer,x,y\nc1,0,0\nc2,3,4\nc3,9,9\n");
    folder.gives("in.csv --join at.csv -k 1 -o rows.csv", 15.0, &[]);
    assert_eq!(folder.read("rows.csv").lines().nth(1), Some("c2,1,3,4,0,5"));
}

#[test]
fn a_join_that_is_unclear_says_so() {
    let run = "solve in.csv --candidates sites.csv --join more.csv --opening-cost rent";
    for (table, words) in [
        ("plot,rent\nNorth,1\nSouth,2\n", &["more.csv", "cannot be joined", "\"North\""][..]),
        ("plot,rent\nWest,1\nWest,2\nEast,3\n", &["more.csv", "\"West\" more than once"]),
        ("plot;rent\nWest;1.250\nEast;2\n", &["more.csv, line 2", "--decimal"]),
        ("plot,rent\nWest,1\n", &["sites.csv, line 3", "rent (joined from more.csv)", "empty"]),
    ] {
        folder().with("more.csv", table).refuses(run, words);
    }
    let grouped = folder().with("more.csv", ",Costs\nplot,rent\nWest,1\nEast,2\n");
    grouped.gives(&run["solve ".len()..], 13.0, &[&["skipped 1 line"]]);
    let partial = folder().with("more.csv", "plot,room\nWest,5\n");
    partial.gives("in.csv --candidates sites.csv --join more.csv --capacity room -k 1", 390.0, &[&["lacks 1", "East"]]);
    folder()
        .with("more.csv", "shop,size\nP,1\n")
        .refuses("solve in.csv --join more.csv --weight size -k 1", &["joined"]);
}

#[test]
fn plain_numbers_are_not_joined_by_chance() {
    let folder = Folder::new("id,x,y\n1,0,0\n2,4,0\n")
        .with("sites.csv", "id,x,y\n1,0,0\n2,4,0\n")
        .with("more.csv", "id,weight,rent\n1,9,100\n2,9,1\n");
    let options = "in.csv --candidates sites.csv --join more.csv --opening-cost rent";
    folder.gives(options, 37.0, &[&["both the demand and the sites", "--site-id"]]);
    folder.gives(&format!("{options} --site-id id"), 5.0, &[]);
}

const LINES: &str = "customer,item,x,y,demand,pallets\nA,Pen,0,0,1,2\nB,Ink,6,0,3,1\nA,Cup,0,0,2,2\nC,Pen,7,0,1,1\n";

#[test]
fn one_facility_serves_the_rows_of_a_sum() {
    let folder = Folder::new(LINES).with("sites.csv", "site,x,y\nL,0,0\nR,6,0\nM,1,0\n");
    let options = "in.csv --candidates sites.csv -k 3 --load pallets --capacity 3";
    folder.gives(options, 2.0, &[]);
    folder.refuses(&format!("solve {options} --sum-by customer"), &["\"A\" has a load of 4"]);
    // A quarter of A goes to M.
    let result = folder.gives(&format!("{options} --sum-by customer --split"), 1.75, &[]);
    let rows = Vec::from_iter(result["splits"].as_array().unwrap().iter().map(|part| part[0].clone()));
    assert_eq!(json!(rows), json!([0, 0, 2, 2]));
}

#[test]
fn sums_keep_the_rows_of_the_input() {
    let folder = Folder::new(format!("{LINES},Pen,50,0,1,1\n"));
    folder.refuses("solve in.csv --sum-by customer -k 2", &["line 6", "no customer"]);
    let options = "in.csv --sum-by customer --skip-invalid";
    let result = folder.gives(&format!("{options} -k 2 --gap 1e-6 -o plan.json"), 1.0, &[&["line 6"]]);
    let labels = result["assignment"].as_array().unwrap();
    assert!(labels[0] == labels[2] && labels[0] != labels[1] && labels[4].is_null(), "{result}");
    let checked = folder.json(&format!("check {options} --centers plan.json"));
    assert!(checked["warnings"].as_array().unwrap().len() == 1 && checked["bound"]["gap"].as_f64() < Some(1e-5));
    assert_eq!(cost(&folder.json(&format!("solve {options} --unweighted -k 1"))), 13.0);
}

#[test]
fn sums_are_joined_to_a_table_of_costs() {
    let folder = Folder::new("order,zone,demand\n1,a,2\n2,b,1\n3,a,3\n").with("costs.csv", "zone,N,S\na,1,4\nb,9,2\n");
    let result = folder.gives("in.csv --costs costs.csv --sum-by zone -k 1", 14.0, &[]);
    assert_eq!((field(&result, "points"), &result["assignment"]), (json!([2]), &json!([0, 0, 0])));
    let mixed = folder.with("in.csv", "customer,zone\nX,a\nX,b\nY,b\n");
    mixed.refuses("solve in.csv --costs costs.csv --sum-by customer -k 1", &["line 3", "two positions"]);
}

#[test]
fn order_numbers_are_not_taken_for_customers() {
    for (orders, customers, column) in [
        ("id,customer_id\n101,102\n102,102\n103,101\n", "id,x,y\n101,0,0\n102,7,0\n103,50,0\n", "customer_id"),
        ("Auftrag;Kunde\n1;2\n2;2\n3;1\n", "Nr;x;y\n1;0;0\n2;7;0\n3;50;0\n", "Kunde"),
    ] {
        let folder = Folder::new(orders).with("at.csv", customers);
        folder.refuses("solve in.csv --join at.csv -k 1", &[column, "--id"]);
        folder.gives(&format!("in.csv --join at.csv -k 1 --id {column}"), 7.0, &[]);
    }
    let rents = folder().with("rents.csv", "Hof;Miete\nWest;50,50 €\nEast;200,00 €\n");
    rents.gives("in.csv --candidates sites.csv --join rents.csv --opening-cost Miete", 80.5, &[]);
}
