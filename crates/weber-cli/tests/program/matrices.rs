//! Tables of costs that can be misread: half tables, square ones, margins, markers, units and other layouts.

use serde_json::json;

use crate::folder::{Folder, assert_mentions};
use crate::sites::field;

fn table(costs: &str) -> Folder {
    Folder::new("Ort,demand\nBad Au,1\nBerg,1\nCelle,1\n").with("costs.csv", costs)
}

const K1: &str = "--costs costs.csv -k 1";

#[test]
fn half_a_table_is_noticed_and_can_be_completed() {
    // Four places on a line, at 0, 1, 4 and 10. Either middle one costs 13.
    for (costs, as_read) in [
        (",P,Q,R,S\nP,0,1,4,10\nQ,,0,3,9\nR,,,0,6\nS,,,,0\n", Some(25.0)),
        ("km;P;Q;R;S\nP;0\nQ;1;0\nR;4;3;0\nS;10;9;6;0\n", Some(15.0)),
        ("from,to,km\nP,Q,1\nP,R,4\nP,S,10\nQ,R,3\nQ,S,9\nR,S,6\n", Some(25.0)),
        (",P,Q,R,S\nP,-,1,4,10\nQ,-,-,3,9\nR,-,-,-,6\nS,-,-,-,-\n", None),
        ("0,1,4,10\n,0,3,9\n,,0,6\n,,,0\n", Some(25.0)),
    ] {
        let folder = table(costs);
        match as_read {
            Some(objective) => _ = folder.gives(K1, objective, &[&["half of the table is empty", "--symmetric"]]),
            None => folder.refuses(&format!("solve {K1}"), &["no site has a route", "--symmetric"]),
        }
        folder.gives(&format!("{K1} --symmetric"), 13.0, &[]);
    }
    table(",P,Q,R\nP,0,1,4\nQ,0,0,3\nR,0,0,0\n").gives(K1, 0.0, &[&["half of the table is 0"]]);
    table("zone,N,S\na,1,2\nb,3,4\n").refuses(&format!("solve {K1} --symmetric"), &["points must be its sites"]);
}

#[test]
fn a_missing_diagonal_is_noticed() {
    let folder = table("from,to,km\nP,Q,1\nP,R,4\nQ,P,1\nQ,R,3\nR,P,4\nR,Q,3\n");
    folder.gives("--costs costs.csv -k 2", 5.0, &[&["diagonal", "--symmetric"]]);
    folder.gives("--costs costs.csv -k 2 --symmetric", 1.0, &[]);
    // A few sites among the points remain the only sites, and a given diagonal stays.
    let few = table("zone,P,Q\nP,,1\nQ,1,2\nR,4,3\nS,9,8\n");
    assert_eq!(field(&few.gives(&format!("{K1} --symmetric"), 14.0, &[]), "points"), json!([4]));
}

#[test]
fn a_square_table_has_two_readings() {
    let folder = table("von nach,Bad Au,Berg,Celle\nBad Au,0,2,2\nBerg,8,0,3\nCelle,9,4,0\n");
    for demand in ["", "in.csv"] {
        folder.gives(&format!("{demand} {K1}"), 5.0, &[&["two readings", "--cost-rows sites"]]);
        folder.gives(&format!("{demand} {K1} --cost-rows demand"), 5.0, &[]);
        let by_sites = folder.gives(&format!("{demand} {K1} --cost-rows sites"), 4.0, &[]);
        assert_eq!(field(&by_sites, "site"), json!(["Bad Au"]));
    }
    table("plant,a,b,c\nP,1,1,1\nQ,5,5,5\n").gives(K1, 6.0, &[&["headed \"plant\"", "--cost-rows"]]);
    table("site,customer,km\nP,a,1\nP,b,1\n").refuses(&format!("solve {K1} --cost-rows sites"), &["--cost-columns"]);
}

#[test]
fn a_marker_for_no_route_is_noticed() {
    table("zone,N,S,W\na,200,999,999\nb,999,640,999\nc,999,999,350\n").gives(
        "--costs costs.csv -k 2",
        1549.0,
        &[&["999"]],
    );
    for marker in ["1000000002", "9999", "1000000", "1e12", "2147483647", "999999.99"] {
        let folder = table(&format!("zone,N,S\na,2,{marker}\nb,{marker},7\nc,40,3\n"));
        folder.gives("--costs costs.csv -k 2", 12.0, &[&["no route", "--max-distance 40"]]);
        folder.gives("--costs costs.csv -k 2 --max-distance 40", 12.0, &[]);
    }
}

#[test]
fn margins_are_named_with_the_ranges_that_read_them() {
    // N alone costs 20 + 10·1 + 5·6, and S alone 15 + 10·7 + 5·2.
    let costs = "Werk;A;B;Fixkosten\nN;1;6;20\nS;7;2;15\nBedarf;10;5;\n";
    let result = table(costs).json(&format!("solve {K1}"));
    let warning = result["warnings"][0].as_str().unwrap();
    assert_mentions(warning, &["\"Bedarf\", \"Fixkosten\"", "margins"]);
    table(costs).gives(&format!("{} -k 1", warning.split_once("read it as ").unwrap().1), 60.0, &[]);
    // The empty corner shows margins in any language.
    table("x,A,B,Chi phí\nN,1,6,20\nS,7,2,15\nNhu cầu,10,5,\n").gives(K1, 13.0, &[&["\"Nhu cầu\", \"Chi phí\""]]);
    table("x,A,B,Razem\np,1,6,7\nq,7,2,9\nr,1,1,2\n").gives(K1, 9.0, &[&["\"Razem\"", "margins"]]);
}

#[test]
fn a_matrix_may_have_no_ids() {
    // Three places on a line, at 0, 5 and 1.
    for costs in
        ["0,5,1\n5,0,4\n1,4,0\n", "0 5 1\n5 0 4\n1 4 0\n", "[[0,5,1],[5,0,4],[1,4,0]]", "u,v,w\n0,5,1\n5,0,4\n1,4,0\n"]
    {
        assert_eq!(field(&table(costs).gives(K1, 5.0, &[]), "points"), json!([3]), "{costs}");
    }
    table("0,1,2\n0,5,1\n5,0,4\n1,4,0\n").gives(K1, 5.0, &[&["numbers of the columns"]]);
    table("7,3\n2,8\n4,1\n").gives(&format!("in.csv {K1}"), 12.0, &[]);
    let numbered = table("0,201,202,203\n201,0,5,1\n202,5,0,4\n203,1,4,0\n");
    assert_eq!(field(&numbered.gives(K1, 5.0, &[&["as ids", "--header none"]]), "site"), json!(["203"]));
    numbered.gives(&format!("{K1} --header 1"), 5.0, &[]);
    numbered.gives(&format!("{K1} --header none"), 207.0, &[]);
    table("1,1,4\n1,2,6\n2,1,5\n2,2,1\n").refuses(&format!("solve {K1}"), &["names its columns"]);
}

#[test]
fn costs_take_the_forms_that_demand_may_have() {
    // Nord costs 11, and Süd 8.
    for (costs, warnings) in [
        ("Ort,Nord,Süd\nBad\u{a0}Au,4,5\nBerg,6,1\nCelle,1,2\n", &[][..]),
        ("Nord,Süd,Ort\n4,5,Bad Au\n6,1,Berg\n1,2,Celle\n", &[]),
        ("Ort,Nord,Süd\nBad Au,4 Min.,5 min\nBerg,6 Minuten,1 min\nCelle,1min,2 mins\n", &[]),
        (",Lager,,Lager\nOrt,Nord,Süd,West\nBad Au,4,5,9\nBerg,6,1,9\nCelle,1,2,9\n", &[&["skipped 1 line"][..]]),
        ("km,Ort,Lager\n4,Bad Au,N\n5,Bad Au,S\n6,Berg,N\n1,Berg,S\n1,Celle,N\n2,Celle,S\n", &[]),
        ("Weg,Ort,Lager\n4,Bad Au,N\n5,Bad Au,S\n6,Berg,N\n1,Berg,S\n1,Celle,N\n2,Celle,S\n", &[]),
        ("Ort,Nord,Süd\nBad Au,4,5\nBerg,6,1\nCelle,1,2\nSumme,11,8\n", &[&["row of totals"]]),
    ] {
        table(costs).gives(&format!("in.csv {K1}"), 8.0, warnings);
    }
}

#[test]
fn a_bad_cell_or_row_is_refused_at_its_line() {
    for (costs, words) in [
        ("Times\n\nsite,customer,time\nN,a,4\nN,b,circa 6\n", &["line 5", "circa 6"][..]),
        ("site,customer,time\nN,a,4 min\nN,b,1 h\n", &["line 3", "the unit is h here, but min above"]),
        ("zone,N,S\na,4 km,2 mi\nb,0,0\n", &["line 2", "mi", "km"]),
        ("site,customer,time\nN,a,4 min\nN,b,6\n", &["line 3", "missing"]),
        ("site,customer,time\nN,a,4\nN,b,6,5\nS,a,1\n", &["line 3", "4 cells"]),
        ("site,customer,time\nN,a,4\nN,,6\n", &["line 3", "empty"]),
        ("zone,N,S\na,1e-9,-1e-7\nb,2e-9,3e-9\n", &["negative"]),
    ] {
        table(costs).refuses(&format!("solve {K1}"), words);
    }
    table("zone,N,S\na,-2.2e-16,1\nb,0.5,0.25\n").gives(K1, 0.5, &[]);
}

#[test]
fn clean_tables_get_no_warning() {
    for (costs, objective) in [
        (",P,Q,R\nP,0,1,4\nQ,1,0,3\nR,4,3,0\n", 4.0),
        ("town,S1,S2\nN1,1,2\nE7,5,3\n", 5.0),
        ("customer,1,2,3\n1,4,1,9\n2,2,7,3\n3,5,6,8\n", 11.0),
        ("customer,site,km\n1,1,4\n1,2,1\n2,1,2\n3,1,6\n3,2,6\n", 12.0),
        ("zone,Supply Depot 1,Sales Office\na,1,1000\nb,350,2\n", 351.0),
        ("store,DC1,DC2,DC3\na,1,2,3\nb,4,5,6\nc,7,8,\n", 12.0),
    ] {
        table(costs).gives(K1, objective, &[]);
    }
}

#[test]
fn valhalla_has_two_layouts() {
    let pair = |from, to, time: &str| format!(r#"{{"from_index":{from},"to_index":{to},"time":{time},"distance":1}}"#);
    let verbose =
        format!("[[{},{}],[{},{}]]", pair(0, 0, "30"), pair(0, 1, "10"), pair(1, 0, "40"), pair(1, 1, "null"));
    for matrix in [&verbose[..], r#"{"durations":[[30,10],[40,null]],"distances":[[1,1],[1,1]]}"#] {
        let folder = table(&format!(r#"{{"sources_to_targets":{matrix},"units":"kilometers"}}"#));
        folder.gives(K1, 70.0, &[]);
        folder.gives(&format!("{K1} --cost-rows sites"), 40.0, &[]);
    }
}

#[test]
fn ids_that_look_like_formulas_read_back() {
    let folder = table("customer,@home,+north,=x\na,1,9,5\nb,9,1,5\n");
    folder.gives("--costs costs.csv -k 2 --sites chosen.csv", 2.0, &[]);
    assert_mentions(&folder.read("chosen.csv"), &["'@home"]);
    assert_eq!(folder.json("check --costs costs.csv --centers chosen.csv")["objective"], 2.0);
}

#[test]
fn a_large_long_table_is_streamed_and_still_gives_line_numbers() {
    let length = |site: usize, point: usize| (site * 7919 + point * 104_729) % 1000;
    let rows = (0..300).flat_map(|site| (0..400).map(move |point| (site, point)));
    let rows = Vec::from_iter(rows.enumerate().map(|(at, (s, p))| format!("{at},Depot {s},C{p},{}\n", length(s, p))));
    let best = (0..300).map(|site| (0..400).map(|point| length(site, point)).sum::<usize>()).min().unwrap();
    let with = |rows: &[String]| table(&format!("OBJECTID,site,customer,km\n{}", rows.concat()));
    with(&rows).gives(K1, best as f64, &[]);
    let mut broken = rows.clone();
    broken[70_000] = "70000,Depot 175,C0,far\n".into();
    with(&broken).refuses(&format!("solve {K1}"), &["line 70002", "\"far\""]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_table_that_does_not_fit_in_memory_gets_a_message() {
    // A thousand rows of demand share each id, so the matrix needs 640 MB.
    let costs = String::from_iter((0..20_000).flat_map(|site| (0..4).map(move |zone| format!("S{site},z{zone},1\n"))));
    let demand = String::from_iter((0..4000).map(|row| format!("z{}\n", row % 4)));
    let folder = table(&format!("site,zone,km\n{costs}")).with("in.csv", format!("zone\n{demand}"));
    let script = "ulimit -v 400000; exec \"$0\" solve in.csv --costs costs.csv -k 1 --threads 1";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, crate::folder::PROGRAM]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(&crate::folder::text(&output.stderr), &["not enough memory"]);
}

#[test]
fn the_ranges_of_a_square_table_keep_its_direction() {
    // Site 1 costs 5 + 10·1 + 1·9, and site 2 costs 5 + 10·2 + 1·3.
    let folder = table("Depot,1,2,Rent\n1,1,9,5\n2,2,3,5\nDemand,10,1,\n");
    let result = folder.json(&format!("solve {K1}"));
    let (_, arguments) = result["warnings"][0].as_str().unwrap().split_once("read it as ").unwrap();
    folder.gives(&format!("{arguments} -k 1"), 24.0, &[]);
}

#[test]
fn columns_that_are_not_costs_are_named() {
    for (costs, objective, label) in [
        ("name,id,N,S\na,1,11,12\nb,2,18,13\n", 3.0, "\"id\""),
        ("zone,N,S,Min\na,1,2,1\nb,5,3,3\n", 4.0, "\"Min\""),
        ("zone,N,S,Kysyntä\na,1,2,100\nb,5,3,900\nc,1,1,400\n", 6.0, "\"Kysyntä\""),
        ("id,name,N,S\n1,a,11,12\n2,b,18,13\n", 25.0, "\"name\", which holds no costs"),
        ("S1,S2,id\n11,12,1\n18,13,2\n", 25.0, "\"id\" for the ids"),
    ] {
        table(costs).gives(K1, objective, &[&[label]]);
    }
    table("zone,Acme Supply,Cap Ferrat\na,1,2\nb,5,3\n").gives(K1, 5.0, &[]);
    table("site,N,S\ncustomer,,\na,1,2\nb,5,3\n").gives(&format!("{K1} --cost-rows demand"), 5.0, &[]);
}

#[test]
fn a_matrix_may_have_ids_along_one_edge_or_numbers_along_both() {
    table("Au;0;5;1\nBerg;5;0;4\nCelle;1;4;0\n").gives(K1, 5.0, &[]);
    table("Au,7,3\nBerg,2,8\nCelle,4,1\n").gives(K1, 6.0, &[&["looks like costs", "--header none"]]);
    table("Au,7,3\nBerg,2,8\nCelle,4,1\n").gives(&format!("{K1} --header none"), 12.0, &[]);
    table("0,310,120,205\n310,0,4,9\n120,4,0,6\n205,9,6,0\n").gives(K1, 10.0, &[&["as ids"]]);
    table("0,3,1,2\n3,0,4,9\n1,4,0,6\n2,9,6,0\n").gives(K1, 10.0, &[&["as ids"]]);
    table("0\n4,0\n1,3,0\n10,6,9,0\n").gives(&format!("{K1} --symmetric"), 13.0, &[]);
    table(",P,Q,R\nP,0,1,4\nQ,0,0,3\nR,0,0,0\n").gives(&format!("{K1} --symmetric"), 4.0, &[]);
}

#[test]
fn a_misspelt_id_in_a_full_table_is_noticed() {
    let rows = (0..6).flat_map(|point| (0..4).map(move |site| format!("c{point},s{site},{}\n", 1 + site)));
    let costs = String::from_iter(rows).replacen("c0", "cO", 1).replace("c0,s1", "c0,s0,1\nc0,s1");
    table(&format!("customer,site,km\n{costs}")).gives(K1, 7.0, &[&["\"cO\"", "single row"]]);
}
