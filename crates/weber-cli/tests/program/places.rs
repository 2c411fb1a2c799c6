//! `--places`: rows that have a postcode or a town, and no coordinates.

use std::path::PathBuf;

use serde_json::json;

use crate::folder::{Folder, assert_mentions, centers, cost};

/// Invented places in the layout of GeoNames' postal files.
fn postal(rows: &[(&str, &str, &str, &str, f64, f64)]) -> String {
    let row = |(country, code, town, state, north, east): &(&str, &str, &str, &str, f64, f64)| {
        format!("{country}\t{code}\t{town}\t{state}\t{}\t\t\t\t\t{north}\t{east}\t4\n", state[..2].to_uppercase())
    };
    rows.iter().map(row).collect()
}

fn folder(demand: &str) -> Folder {
    let us = postal(&[
        ("US", "00612", "Alder", "Maine", 44.5, -69.5),
        ("US", "04105", "Birch \"Point", "Maine", 43.75, -70.25),
        ("US", "30159", "Fairview", "Texas", 31.5, -97.5),
        ("US", "61200", "Fairview", "Ohio", 40.5, -82.5),
        ("US", "61201", "Saint Clair", "Ohio", 40.25, -82.75),
    ]);
    let others = postal(&[
        ("DE", "04105", "Lindenau", "Sachsen", 51.25, 12.25),
        ("DE", "30159", "Grünstadt", "Hessen", 50.5, 9.0),
        ("DE", "30159", "Oberdorf", "Hessen", 50.75, 9.25),
        ("DE", "30159", "Unterdorf", "Hessen", 50.625, 9.75),
        ("AT", "4105", "Aubach", "Tirol", 47.25, 11.5),
        ("NA", "9000", "Dune", "Erongo", -22.5, 15.0),
        ("GB", "W1", "Westgate", "England", 51.5, -0.125),
        ("GB", "W11", "Hillside", "England", 51.75, -0.25),
        ("CA", "K1A", "Maple", "Ontario", 45.5, -75.75),
        ("NL", "1012", "Damdorp", "Holland", 52.25, 5.0),
    ]);
    Folder::new(demand).with("us.txt", us).with("others.txt", others)
}

const BOTH: &str = "--places us.txt --places others.txt";

/// The latitude and longitude that a table of one row is given.
#[track_caller]
fn position(folder: &Folder, options: &str) -> [f64; 2] {
    let result = folder.solve(&format!("-k 1 {options}"));
    assert!(result["warnings"].is_null(), "{result}");
    [1, 0].map(|axis| (centers(&result)[0][axis] * 1e6).round() / 1e6)
}

#[test]
fn spoiled_order_lines_give_the_answer_of_the_clean_table() {
    let orders = "order,item,zip,country,units\n1,Lamp,612,US,2\n2,Desk,00612-4410,USA,3\n3,Lamp,4105,Germany,4\n\
                  4,Fan,04105,DE,1\n5,Fan,41051234,United States,6\n6,Desk,30159.0,Deutschland,7\n7,Fan,30159,us,1\n";
    let clean = "lat,lon,units\n44.5,-69.5,5\n51.25,12.25,5\n43.75,-70.25,6\n50.625,9.25,7\n31.5,-97.5,1\n";
    let folder = folder(orders).with("clean.csv", clean);
    let expected = folder.json("solve clean.csv --weight units -k 2");
    let options = format!("in.csv {BOTH} --sum-by zip,country --weight units -k 2 -o rows.csv");
    let result = folder.gives(&options, cost(&expected), &[]);
    let by_row = [0, 0, 1, 1, 2, 3, 4].map(|point| expected["assignment"][point].clone());
    assert_eq!((&result["assignment"], &result["centers"]), (&json!(by_row), &expected["centers"]));
    assert!(folder.read("rows.csv").lines().nth(2).unwrap().starts_with("2,Desk,00612-4410,USA,3,-69.5,44.5,"));
    let summary = folder.summary(&format!("solve {options}"));
    assert_mentions(&summary, &["7 of 7 rows of in.csv, by zip, country", "7 rows into 5 points"]);
    folder.refuses(&format!("solve in.csv {BOTH} --sum-by zip -k 1"), &["two positions", "line 6", "line 4"]);
}

#[test]
fn postcodes_are_found_in_their_usual_forms() {
    for (table, expected) in [
        ("PLZ;Land\n4105;Österreich", [47.25, 11.5]),
        ("PLZ;Land\n4105;Sachsen", [51.25, 12.25]),
        ("code postal\nD-4105", [51.25, 12.25]),
        ("postcode,country\n9000,NA", [-22.5, 15.0]),
        ("postcode\nw1 1aa", [51.5, -0.125]),
        ("postcode\nW1 1", [51.5, -0.125]),
        ("postcode\nW111AA", [51.75, -0.25]),
        ("where,note\nK1A 0B1,ok", [45.5, -75.75]),
        ("postcode\n1012 AB", [52.25, 5.0]),
        ("zip\n30159-0001", [31.5, -97.5]),
        ("zip,city\n30159,Oberdorf", [50.625, 9.25]),
    ] {
        assert_eq!(position(&folder(table), BOTH), expected, "{table}");
    }
}

#[test]
fn towns_are_found_by_their_spellings_and_their_states() {
    for (table, expected) in [
        ("city,state\nFAIRVIEW,Ohio", [40.5, -82.5]),
        ("city,state\nFairview,TE", [31.5, -97.5]),
        ("town,n\n\"Fairview, Texas\",1", [31.5, -97.5]),
        ("town\nSt. Clair", [40.25, -82.75]),
        ("Ort\nGruenstadt", [50.5, 9.0]),
        ("ville\nGrunstadt", [50.5, 9.0]),
    ] {
        assert_eq!(position(&folder(table), &format!("{BOTH} --unweighted")), expected, "{table}");
    }
    assert_eq!(position(&folder("a,b\nFairview,Ohio"), &format!("{BOTH} --place a,b")), [40.5, -82.5]);
}

#[test]
fn nothing_ambiguous_or_unknown_is_placed() {
    for (table, words) in [
        ("zip\n612\n30159", &["line 3", "several distant places", "Texas", "Hessen"][..]),
        ("zip\n612\n4105", &["line 3", "several distant places"]),
        ("city\nAlder\nFairview", &["line 3", "several distant places", "Texas", "Ohio"]),
        ("zip,country\n612,US\n61200,France", &["line 3", "\"61200, France\" is not in", "Ohio"]),
        ("zip,country\n612,US\n04105,AT", &["line 3", "is not in"]),
        ("city,state\nAlder,Maine\nAlder,Texas", &["line 3", "only elsewhere"]),
        ("zip,n\n612,1\n,1", &["line 3", "empty"]),
        ("zip\n612\n99999", &["line 3", "\"99999\" is not in us.txt, others.txt", "--skip-invalid"]),
    ] {
        let folder = folder(table);
        folder.refuses(&format!("solve in.csv {BOTH} -k 1"), words);
        let result = folder.solve(&format!("{BOTH} -k 1 --skip-invalid"));
        assert_eq!(result["assignment"], json!([0, null]), "{table}");
    }
    folder("bill_zip,ship_zip\n612,61200").refuses("solve in.csv --places us.txt -k 1", &["ship_zip", "--place"]);
    folder("a,b\n1,2").refuses("solve in.csv --places us.txt -k 1", &["cannot be located", "--place"]);
    let foreign = folder("zip,country\n30159,DE");
    foreign.gives("in.csv --places us.txt --place zip -k 1", 0.0, &[&["Texas", "\"country\" is \"DE\""]]);
}

#[test]
fn city_files_have_other_names_and_codes_for_states() {
    let city = |name: &str, others: &str, north: f64, country: &str, state: &str, people: u32| {
        format!(
            "7\t{name}\t{name}\t{others}\t{north}\t10.5\tP\tPPL\t{country}\t\t{state}\t\t\t\t{people}\t\t9\tUTC\t2020\n"
        )
    };
    let cities = [
        city("Greatburg", "Grossburg,Roma,Smallton", 48.5, "DE", "02", 900_000),
        city("Roma", "", 44.5, "IT", "07", 20_000),
        city("Littleham", "Greatburg", 53.5, "DE", "06", 16_000),
    ];
    let with = |demand| {
        Folder::new(demand).with("cities.txt", cities.concat()).with("states.txt", "DE.02\tBavaria\tBavaria\t2951839\n")
    };
    for table in ["city\nGroßburg", "city\nGreatburg", "city,country\nRoma,Germany", "city,state\nRoma,Bavaria"] {
        assert_eq!(position(&with(table), "--places cities.txt --places states.txt"), [48.5, 10.5], "{table}");
    }
    with("city\nRoma").refuses("solve in.csv --places cities.txt -k 1", &["several distant places"]);
    with("city,state\nRoma,Bavaria").refuses("solve in.csv --places cities.txt -k 1", &["admin1"]);
}

#[test]
fn a_city_may_have_outskirts_but_no_distant_namesake() {
    let with = |stray: f64| {
        let rows = [40.0, 40.0625, 40.125, 40.125, stray].map(|north| ("US", "11111", "Spread", "Ohio", north, -82.5));
        Folder::new("city\nSpread").with("us.txt", postal(&rows))
    };
    assert_eq!(position(&with(40.5), "--places us.txt"), [40.125, -82.5]);
    with(41.0).refuses("solve in.csv --places us.txt -k 1", &["several distant places"]);
}

#[test]
fn sites_and_blank_rows_are_located_too() {
    let folder = folder("zip,lat,lon\n61200,40.25,-82.75\n61200,,\n")
        .with("sites.csv", "depot,town,state\nNorth,Alder,Maine\nMiddle,Fairview,Ohio\n")
        .with("plain.csv", "lat,lon\n40.25,-82.75\n40.5,-82.5\n")
        .with("middle.csv", "lat,lon\n40.5,-82.5\n");
    let expected = cost(&folder.json("check plain.csv --centers middle.csv"));
    let result = folder.gives("in.csv --places us.txt --candidates sites.csv -k 1", expected, &[]);
    assert_eq!(result["facilities"][0]["candidate"], 1);
    assert_eq!(cost(&folder.json("check plain.csv --places us.txt --centers sites.csv")), expected);
    folder.refuses("solve plain.csv --candidates sites.csv -k 1", &["sites.csv", "--places"]);
    folder.refuses("solve in.csv --places us.txt -k 1 -o us.txt.csv --sum-by lat,zap", &["no column \"zap\""]);
}

#[test]
fn any_table_with_a_key_and_a_position_is_a_gazetteer() {
    let folder = Folder::new("county,demand\n901,3\n903,1\n").with("grid.csv", "County;y;x\n0901;0;0\n0903;3,0;4,0\n");
    let result = folder.gives("in.csv --places grid.csv -k 1", 5.0, &[]);
    assert_eq!(result["columns"], json!(["x", "y"]));
    folder.refuses("solve in.csv --places grid.csv -k 1 -o grid.csv", &["grid.csv"]);
    folder.refuses("solve in.csv --places in.csv -k 1", &["the gazetteer"]);
    let twice = folder.with("grid.csv", "county,x,y\n901,0,0\n901,1,0\n903,4,3\n");
    twice.refuses("solve in.csv --places grid.csv -k 1", &["several distant places"]);
}

#[test]
fn the_files_of_geonames_are_read_as_downloaded() {
    let Some(data) = std::env::var_os("WEBER_DATA").map(|it| PathBuf::from(it).join("places")).filter(|it| it.is_dir())
    else {
        return eprintln!("skipped: WEBER_DATA has no places");
    };
    for (table, files, [north, east]) in [
        ("zip,country\n2138,US", &["US.zip", "DE.zip"][..], [42.38, -71.13]),
        ("postcode\nSW1A 1AA", &["GB.zip"], [51.5, -0.13]),
        ("city,state\nEl Paso,TX", &["US.zip"], [31.76, -106.4]),
        ("city\nWien", &["cities15000.zip", "countryInfo.txt"], [48.21, 16.37]),
        ("city,state\nSpringfield,Illinois", &["cities15000.zip", "admin1Codes.txt"], [39.8, -89.64]),
    ] {
        let copy = |folder: Folder, name: &&str| folder.with(name, std::fs::read(data.join(name)).unwrap());
        let options = String::from_iter(files.iter().map(|name| format!(" --places {name}")));
        let found = position(&files.iter().fold(Folder::new(table), copy), &options);
        assert!((found[0] - north).abs() + (found[1] - east).abs() < 0.3, "{table}: {found:?}");
    }
}

#[test]
fn a_foreign_row_is_not_placed_at_home() {
    folder("zip,ship_to\n612,US\n30159,DE").refuses("solve in.csv --places us.txt -k 1", &["line 3", "only elsewhere"]);
    folder("kod pocztowy\n30-159").refuses("solve in.csv --places others.txt -k 1", &["is not in"]);
    let towns = folder("zip,city\n612,Alder\n30159,Oberdorf\n61200,Fairview Heights");
    towns.gives("in.csv --places us.txt -k 3", 0.0, &[&["line 3", "Texas", "Oberdorf"]]);
    assert_eq!(position(&folder("PLZ;Land\n4105;D"), BOTH), [51.25, 12.25]);
}

#[test]
fn the_short_name_of_a_town_may_be_ambiguous() {
    let rows =
        [("DE", "11111", "Neudorf", "Hessen", 50.5, 9.0), ("DE", "22222", "Neudorf am See", "Bayern", 48.0, 11.0)];
    let with = |demand| Folder::new(demand).with("de.txt", postal(&rows));
    with("Ort\nNeudorf").refuses("solve in.csv --places de.txt -k 1", &["several distant places"]);
    assert_eq!(position(&with("Ort;Bundesland\nNeudorf;Bayern"), "--places de.txt"), [48.0, 11.0]);
}

#[test]
fn a_table_with_populations_prefers_a_city_to_the_villages_named_after_it() {
    let towns = "name,lat,lon,population\nTours-sur-Marne,49,4,1400\nTours,47.5,0.75,141000\n\
                 Frankfurt,49.5,10.5,150\nFrankfurt am Main,50,8.75,750000\n";
    let with = |demand| Folder::new(demand).with("towns.csv", towns);
    assert_eq!(position(&with("city\nTours"), "--places towns.csv"), [47.5, 0.75]);
    with("city\nFrankfurt").refuses("solve in.csv --places towns.csv -k 1", &["several distant places"]);
}
