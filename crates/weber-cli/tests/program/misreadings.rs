//! Tables of demand and of sites that are valid, but probably not read as their author meant.

use crate::folder::{Folder, assert_mentions};

#[test]
fn a_table_without_a_position_is_told_how_to_get_one() {
    for table in [
        "school,area,pupils,floors\nA,M1 1AE,3,1\nB,B33 8TH,7,4\n",
        "PLZ;Umsatz\n10115;0\n10118;4\n",
        "ciudad,a,b\nLeón,0,0\nSoria,3,4\n",
    ] {
        let summary = Folder::new(table).summary("solve in.csv -k 1");
        assert_mentions(summary.lines().next().unwrap(), &["no column is a position", "--places"]);
    }
    Folder::new("town,country\nLeón,ES\n").refuses("solve in.csv -k 1", &["--places"]);
    Folder::new("ciudad,a,b\nLeón,0,0\nSoria,3,4\n").gives("in.csv -k 1 --columns a,b", 5.0, &[]);
    for features in ["state,a,b\nOhio,0,0\nUtah,3,4\n", "city,temperature,humidity\nLeón,0,0\nSoria,3,4\n"] {
        Folder::new(features).gives("in.csv -k 1", 5.0, &[]);
    }
    let folder = Folder::new("parcel,tonnes\n71,3\n95,1\n").with("sites.csv", "lat,lon\n40.5,-3.5\n");
    folder.refuses("solve in.csv --candidates sites.csv -k 1", &["error: in.csv: no column is a position"]);
}

#[test]
fn costs_given_as_demand_are_sent_to_their_flag() {
    Folder::new("Gebiet,7,8\n7,0,4\n8,4,0\n").refuses("solve in.csv -k 1", &["--costs"]);
    Folder::new(",P,Q\nP,0,3\nQ,4,0\n").gives("in.csv -k 1", 5.0, &[&["--costs"]]);
    Folder::new("origin,destination,km\nP,Q,3\nQ,P,4\n").gives("in.csv -k 1", 1.0, &[&["--costs"]]);
}

#[test]
fn a_column_that_may_be_the_demand_is_noticed_by_its_values() {
    let with = |name: &str, [a, b, c]: [u32; 3]| Folder::new(format!("x,y,{name}\n0,0,{a}\n1,0,{b}\n2,0,{c}\n"));
    with("zamowienia", [8, 700, 11]).gives("in.csv -k 1", 2.0, &[&["--weight zamowienia"]]);
    with("cnt", [8, 9, 7]).gives("in.csv -k 1", 2.0, &[&["--weight cnt"]]);
    for (name, values) in [("stars", [3, 5, 4]), ("elevation", [8, 700, 11]), ("ref", [1, 20, 900])] {
        with(name, values).gives("in.csv -k 1", 2.0, &[]);
    }
}

#[test]
fn unused_columns_of_the_sites_are_listed() {
    let folder =
        Folder::new("x,y\n0,0\n4,0\n").with("sites.csv", "site,x,y,Kapazität,Miete,doors\nA,0,0,1,5,2\nB,4,0,1,7,3\n");
    let options = "in.csv --candidates sites.csv -k 2";
    folder.gives(options, 0.0, &[&["sites.csv", "--capacity Kapazität --opening-cost Miete"]]);
    let used = format!("{options} --capacity Kapazität --opening-cost Miete");
    folder.gives(&used, 12.0, &[]);
    assert_mentions(&folder.summary(&format!("solve {used}")), &["doors of sites.csv"]);
}

#[test]
fn degrees_under_a_projected_system_are_noticed() {
    let with = |[x, y]: [f64; 2]| {
        let point =
            |north: f64| format!(r#"{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{x},{north}]}}}}"#);
        let system = r#"{"type":"name","properties":{"name":"EPSG:25833"}}"#;
        Folder::new(format!(
            r#"{{"type":"FeatureCollection","crs":{system},"features":[{},{}]}}"#,
            point(y),
            point(y + 1.0)
        ))
    };
    with([14.375, 50.125]).gives("in.csv -k 1", 1.0, &[&["look like degrees", "--lat y --lon x"]]);
    assert!(with([14.375, 50.125]).gives("in.csv -k 1 --lat y --lon x", 111.195_08, &[])["crs"].is_null());
    with([458_000.25, 5_550_000.25]).gives("in.csv -k 1", 1.0, &[]);
}

#[test]
fn order_lines_are_named_by_their_place() {
    let folder =
        Folder::new("article,lieu,x,y\nChaise bleue,Arles,0,0\nLampe,Arles,0,0\nTable,Blois,9,0\nTapis,Blois,9,0\n");
    let summary = folder.summary("solve in.csv -k 2");
    assert_mentions(&summary.split_whitespace().collect::<Vec<_>>().join(" "), &["Names lieu", "Arles", "Blois"]);
}
