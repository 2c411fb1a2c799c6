//! Tables of travel costs, as routing tools write them.

use std::path::PathBuf;

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_mentions, cost, text};
use crate::sites::field;

/// Points 01, 02 and 03 weigh 5, 5 and 1, and are listed in another order than in the tables.
fn folder() -> Folder {
    Folder::new("zone,demand\n03,1\n01,5\n02,5\n").with("sites.csv", "code,rent\nS,30\nN,2\n")
}

/// The long table of the minutes N: 2, 3, 12 and S: 9, none, 1, with a `row` for each pair.
fn long(header: &str, row: impl Fn(&str, &str, &str) -> String) -> String {
    let pairs =
        [("01", "N", "2"), ("01", "S", "9"), ("02", "N", "3"), ("02", "S", ""), ("03", "N", "12"), ("03", "S", "1")];
    [header.into()]
        .into_iter()
        .chain(pairs.map(|(point, site, cost)| row(point, site, cost)))
        .collect::<Vec<String>>()
        .join("\n")
}

#[test]
fn every_export_gives_the_same_answer() {
    let number = |id: &str| if id == "N" { 1 } else { 2 };
    let tables = [
        long("from_id,to_id,travel_time", |point, site, cost| format!("{point},{site},{cost}")),
        long("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", |point, site, cost| {
            format!("{site},{point},7,7,7,{cost}")
        }),
        long("FROM_ID;TO_ID;DIST_KM;DURATION_H", |point, site, cost| {
            format!("{point};{site};0,5;{}", if cost.is_empty() { "NULL".into() } else { format!("{cost},0") })
        }),
        long(
            "ObjectID,OriginOID,OriginName,DestinationOID,DestinationName,DestinationRank,Total_Time",
            |point, site, cost| {
                format!("{}{},7{point},{point},{},{site},1,{cost}", &point[1..], number(site), number(site))
            },
        ),
        long("depot,customer,c", |point, site, cost| {
            format!("{site},{point},{}", if cost.is_empty() { "inf" } else { cost })
        }),
        "zone,N,S\n01,2,9\n02,3,\n03,12,1\n".into(),
        ",01,02,03\nN,2,3,12\nS,9,NaN,1\n".into(),
        r#"{"code":"Ok","durations":[[1,12],[9,2],[null,3]]}"#.into(),
    ];
    for table in tables {
        let folder = folder().with("costs.txt", &table);
        let result = folder.solve("--costs costs.txt --candidates sites.csv --site-id code --opening-cost rent");
        assert_eq!(
            (cost(&result), field(&result, "site"), field(&result, "candidate")),
            (39.0, json!(["N"]), json!([1])),
            "{table}"
        );
        assert_eq!((&result["centers"], &result["columns"]), (&json!([[]]), &json!([])));
        assert_eq!(result["warnings"].is_null(), !table.contains("DIST_KM"), "{result}");
    }
}

#[test]
fn what_a_spreadsheet_puts_around_a_table_changes_nothing() {
    for (table, warning) in [
        ("sep=;\nzone;N;S\n01;2;9\n02;3;#N/A\n03;12;1\n".into(), None),
        (",zone,N,,S,\n,01,2,,9,\n,02,3,,,\n,03,12,,1,\n".into(), None),
        (long(",depot,customer,c", |point, site, cost| format!(",{site},{point},{cost}")), None),
        ("Minutes by van,,\nMay,,\n,,\nzone,N,S\n01,2,9\n02,3,\n03,12,1\n".into(), Some("skipped 2 line(s)")),
        ("Minutes\n,N,S\n01,2,9\n02,3,\n03,12,1\n".into(), Some("skipped 1 line(s)")),
        ("zone,town,N,S\n01,Arden,2,9\n02,Brook,3,\n03,Corby,12,1\n".into(), Some("\"town\", which holds no costs")),
    ] {
        let folder = folder().with("costs.csv", &table).with("sites.csv", "code\nS\nN\n");
        for candidates in ["", "--candidates sites.csv"] {
            let result = folder.solve(&format!("--costs costs.csv -k 1 {candidates}"));
            assert_eq!((cost(&result), field(&result, "site")), (37.0, json!(["N"])), "{table}");
            assert_eq!(result["warnings"].as_array().map_or(0, Vec::len), warning.iter().count(), "{table}: {result}");
            warning.inspect(|words| assert_mentions(result["warnings"][0].as_str().unwrap(), &[words]));
        }
    }
}

#[test]
fn a_long_table_may_start_with_its_costs() {
    let table = "distance,name,tract,demand\n1.5,Store_1,71,5\n2.5,Store_1,72,5\n3.5,Store_2,71,5\n0.25,Store_2,72,5\n9,Store_1,73,5\n8,Store_2,73,5\n";
    let result = folder().with("costs.csv", table).json("solve --costs costs.csv -k 1");
    assert_eq!((cost(&result), field(&result, "site")), (11.75, json!(["Store_2"])));
}

#[test]
fn ids_and_loads_are_not_said_to_be_left_out() {
    let folder =
        Folder::new("zone,x,y,pallets,floor\n1,0,0,2,7\n2,5,5,3,8\n").with("costs.csv", "zone,N,S\n1,2,9\n2,3,1\n");
    let summary = text(&folder.run("solve in.csv --costs costs.csv -k 1 --load Pallets --capacity 9", 0).stdout);
    let left_out = summary.lines().find_map(|line| line.strip_prefix("Left out"));
    assert_eq!(left_out.map(str::trim), Some("floor"), "{summary}");
}

#[test]
fn a_failed_formula_is_no_unlimited_capacity() {
    let folder = folder().with("costs.csv", "zone,N,S\n01,2,9\n02,3,\n03,12,1\n");
    let folder = folder.with("sites.csv", "code,room\nS,30\nN,#DIV/0!\n");
    folder.refuses("solve in.csv --costs costs.csv --candidates sites.csv --capacity room -k 1", &["#DIV/0!", "room"]);
}

#[test]
fn a_table_alone_is_a_problem_and_its_results_read_back() {
    let folder = folder()
        .with("costs.csv", "zone,N,S\n01,2,9\n02,3,\n03,12,1\n")
        .with("south.csv", "S\nS\n")
        .with("north.csv", "site\nN\n");
    let result = folder
        .json("solve --costs costs.csv -k 1 -o plan.json -o rows.csv -o page.html -o book.xlsx --sites chosen.csv");
    assert_eq!((cost(&result), folder.read("rows.csv").lines().nth(3)), (17.0, Some("03,0,12,N")));
    for centers in ["plan.json", "chosen.csv", "book.xlsx#Facilities"] {
        assert_eq!(cost(&folder.json(&format!("check in.csv --costs costs.csv --centers {centers}"))), 37.0);
    }
    let both = folder.solve("--costs costs.csv -k 2 --fixed north.csv --init plan.json");
    assert_eq!((field(&both, "fixed"), &both["baseline"]["saving"]), (json!([true, false]), &json!(11.0)));
    folder.refuses("solve --costs costs.csv -k 1 -o map.svg", &["need coordinates"]);
    let covered = folder
        .with("costs.csv", "zone,N,S\n01,2,9\n02,,\n03,12,1\n")
        .solve("--costs costs.csv -k 1 --objective cover --within 5");
    assert_eq!((cost(&covered), &covered["assignment"]), (6.0, &json!([0, 0, null])));
}

#[test]
fn faults_name_examples() {
    let good = long("from_id,to_id,time", |point, site, cost| format!("{point},{site},{cost}"));
    for (table, words) in [
        (good.replace("03", "3"), &["ids do not match", "\"03\"", "\"3\""][..]),
        (good.replace('N', "North"), &["sites.csv", "\"North\"", "\"N\""]),
        (good.clone() + "\n01,S,8", &["twice", "\"S\" and \"01\"", "9 and 8"]),
        (good.replace(",12", ",-12"), &["\"-12\" is negative", "03, N"]),
        (good.replace("02,N,3", "02,N,"), &["no site has a route", "\"02\""]),
        (good.replace("01,N,2", "01,N,soon"), &["\"soon\""]),
        (good.replace("01,N,2", "01,N,#REF!"), &["\"#REF!\"", "(time)"]),
        (r#"{"durations":[[1,2,3,4]]}"#.into(), &["by position", "1 by 4"]),
    ] {
        folder().with("costs.csv", table).refuses("solve in.csv --costs costs.csv --candidates sites.csv -k 1", words);
    }
    let warning = folder().with("costs.csv", good + "\n04,N,1").run("solve in.csv --costs costs.csv -k 1", 0).stderr;
    assert_mentions(&text(&warning), &["left out 1 of its points", "\"04\""]);
    let twice = Folder::new("a,b\n1,2\n2,1\n").with("costs.csv", "id,N,S\n1,5,6\n2,7,8\n");
    twice.refuses("solve in.csv --costs costs.csv -k 1", &["--id"]);
}

#[test]
fn headings_are_read_as_whole_words() {
    for site in ["Central District", "Southend", "Mile End", "Frome"] {
        let folder = folder().with("costs.csv", format!("zone,North,{site}\n01,1,9\n02,5,1\n03,7,7\n"));
        let result = folder.solve("--costs costs.csv -k 2");
        assert_eq!((cost(&result), field(&result, "site")), (17.0, json!(["North", site])));
        assert!(result["warnings"].is_null(), "{result}");
    }
    for header in [
        "district,depot,minutes",
        "customer,distributor,cost",
        "customer,distribution_center,km",
        "fromid,toid,traveltime",
    ] {
        let folder = folder().with("costs.csv", long(header, |point, site, cost| format!("{point},{site},{cost}")));
        assert_eq!(cost(&folder.solve("--costs costs.csv -k 1")), 37.0, "{header}");
    }
}

#[test]
fn a_matrix_that_may_be_misread_gets_a_warning() {
    for (table, words) in [
        ("1,9\n5,1\n7,7\n", "look like costs"),
        ("customer,depot,time\na,North,1\nb,NORTH.,2\na,S,3\nb,S,4\n", "\"North\" and \"NORTH.\" for two sites"),
        ("id,s,t\nCaf\u{e9},1,9\nCafe\u{301},5,1\n", "for two points"),
        ("id,s,t,remark\na,1,9,checked\nb,5,1,checked\n", "\"remark\", which holds no costs"),
        ("s,t,u\n1,9,3\n5,1,4\n7,7,2\n", "\"s\" for ids"),
        ("id,s,t,Total\na,1,9,10\nb,5,1,6\n", "\"Total\", which is not a site"),
    ] {
        let output = folder().with("costs.csv", table).run("solve --costs costs.csv -k 1", 0);
        assert_mentions(&text(&output.stderr), &[words]);
    }
    let numbered = folder().with("costs.csv", ",0,1\n0,1,9\n1,5,1\n").json("solve --costs costs.csv -k 1");
    assert!(cost(&numbered) == 6.0 && numbered["warnings"].is_null(), "{numbered}");
}

#[test]
fn san_francisco_has_its_four_published_optima() {
    let Some(data) = std::env::var_os("WEBER_DATA")
        .map(|it| PathBuf::from(it).join("discrete/san-francisco"))
        .filter(|it| it.is_dir())
    else {
        return eprintln!("skipped: WEBER_DATA has no discrete/san-francisco");
    };
    let files = [
        ("in.csv", "SF_demand_205_centroid_uniform_weight.csv"),
        ("costs.csv", "SF_network_distance_candidateStore_16_censusTract_205_new.csv"),
        ("sites.csv", "SF_store_site_16_longlat.csv"),
    ];
    let folder = files
        .iter()
        .fold(Folder::new(""), |folder, (name, file)| folder.with(name, std::fs::read(data.join(file)).unwrap()));
    let solve =
        |options: &str| folder.solve(&format!("--costs costs.csv --candidates sites.csv --weight POP2000 {options}"));
    assert_close(cost(&solve("-k 4")), 2_848_268_129.714_510_4);
    assert_close(cost(&solve("-k 4 --objective max")), 7403.0638);
    assert_eq!(cost(&solve("-k 4 --objective cover --within 5000")), 955_113.0 - 875_247.0);
    let fewest = solve("--max-distance 5000");
    assert_eq!(
        (&fewest["bound"]["least_k"], fewest["centers"].as_array().unwrap().len(), &fewest["warnings"]),
        (&json!(8), 8, &json!(null))
    );
}
