//! Each way of reading and writing is reachable from the command line.

use std::fs;

use serde_json::{Value, json};

use crate::folder::{Folder, SQUARE, assert_close, assert_mentions, cost, text};

/// Its heaviest point is the best site, at a cost of 2 · 4.5 + 3.
const CLEAN: &str = "name,x,y,demand\nCafé,0,0,1250\nB,4.5,0,2\nC,0,-3,1\n";

#[test]
fn a_file_as_a_person_saves_it_gives_the_clean_answer() {
    let utf16 = [0xfeff].into_iter().chain(CLEAN.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let windows = CLEAN.chars().map(|c| c as u8).collect();
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.trim_end().replace('\n', "\r"),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",")),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "    "),
        format!("Customers\n\n{}", CLEAN.replace('\n', ",\n\n").replace(",x,", ", X ,")),
        CLEAN.replace("1250", "\"1,250\"").replace("-3", "−3"),
        CLEAN.replace("1250", "1 250").replace("4.5", "45e-1"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, windows]) {
        let result = Folder::new(&bytes).solve("-k 1");
        let found = (cost(&result), result["facilities"][0]["load"].as_f64());
        assert_eq!(found, (12.0, Some(1253.0)), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_total_is_never_a_customer() {
    let output = Folder::new(format!("{CLEAN}Total,,,1253\n")).run("solve in.csv -k 1 --json --quiet", 0);
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["assignment"], json!([0, 0, 0]));
    assert_mentions(&text(&output.stderr), &["warning", "line 5"]);
}

#[test]
fn flags_choose_the_columns() {
    let folder = Folder::new("x,y,a,b,demand,tons,label\n0,0,0,0,9,1,p\n1,0,3,4,3,7,q\n");
    assert_eq!(cost(&folder.solve("-k 1")), 3.0);
    assert_close(cost(&folder.solve("-k 1 --unweighted")), 1.0);
    for columns in ["--columns a,b --weight tons", "--columns 3,4 --weight 6"] {
        let result = folder.solve(&format!("-k 1 {columns} --name label"));
        assert_eq!((cost(&result), &result["columns"]), (5.0, &json!(["a", "b"])));
        assert_eq!(result["facilities"][0]["nearest"], "q");
    }
    assert_mentions(&folder.summary("solve in.csv -k 1"), &["demand", "tons"]);
    folder.refuses("solve in.csv -k 1 --weight mass", &["mass", "tons"]);
}

#[test]
fn flags_override_what_is_detected() {
    let folder = Folder::new(b"2023|2024|\xe8\xec\xff\n0|0|\xe0\n1.500|0|\xe1\n1.500|0|\xe1\n");
    let result =
        folder.solve("-k 1 --format text --separator pipe --header 1 --decimal comma --encoding cp1251 --name имя");
    assert_eq!((cost(&result), &result["columns"]), (1500.0, &json!(["2023", "2024"])));
    assert_eq!(result["facilities"][0]["nearest"], "б");
    Folder::new(SQUARE).refuses("solve in.csv -k 1 --header none", &["line 1"]);
    Folder::new(SQUARE).refuses("solve in.csv -k 1 --format xlsx --sheet 2", &["in.csv"]);
}

#[test]
fn standard_input_is_read() {
    let folder = Folder::new("");
    let mut command = assert_cmd::Command::from_std(folder.command("solve - -k 1 --json"));
    let result = serde_json::from_slice(&command.write_stdin(CLEAN).assert().success().get_output().stdout).unwrap();
    assert_eq!(cost(&result), 12.0);
    folder.refuses("check - --centers -", &["standard input"]);
}

#[test]
fn library_instances_are_read_by_their_kind() {
    let solve = |kind: &str, rest: &str| {
        let text = format!("NAME: t\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\n{rest}EOF\n");
        Folder::new("").with("t.tsp", text)
    };
    let nodes = "NODE_COORD_SECTION\n1 0.00 0.00\n2 1.30 0.00\n";
    assert_close(cost(&solve("EUC_2D", nodes).json("solve t.tsp -k 1")), 1.3);
    assert_close(cost(&solve("GEO", nodes).json("solve t.tsp -k 1")), 6371.0088 * 1.5_f64.to_radians());
    assert_close(cost(&solve("EUC_2D", &format!("{nodes}DEMAND_SECTION\n1 9\n2 2\n")).json("solve t.tsp -k 1")), 2.6);
    let matrix = "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5\n";
    solve("EXPLICIT", matrix).refuses("solve t.tsp -k 1", &["t.tsp", "matrix"]);
}

#[test]
fn every_output_is_written_and_names_stay_text() {
    let folder = Folder::new("name,lat,lon,note\n=SUM(A1),40,-74,kept\n</script><b>,34,-118,\n\u{1b}[2J,30,-90,\n");
    let arguments = "solve in.csv -k 3 -o a.json -o a.csv -o a.geojson -o a.svg -o a.html";
    assert!(!folder.summary(arguments).contains('\u{1b}'));
    assert_eq!(folder.read("a.json"), folder.summary(&format!("{arguments} --json")));
    let table = folder.read("a.csv");
    assert_mentions(&table, &["name,lat,lon,note,facility,distance", "SUM(A1)", "kept"]);
    assert!(!table.lines().any(|line| line.trim_start_matches('"').starts_with('=')), "{table}");
    assert_eq!(serde_json::from_str::<Value>(&folder.read("a.geojson")).unwrap()["type"], "FeatureCollection");
    assert!(folder.read("a.svg").contains("<svg") && !folder.read("a.html").contains("</script><b>"));
}

#[test]
fn an_output_that_would_lose_something_is_refused_before_solving() {
    let folder = Folder::new(SQUARE).with("sites.csv", "x,y\n0,0\n");
    let solve = "solve in.csv -k 2 --time-limit 3600 -o fine.json";
    for (options, word) in [
        ("-o in.csv", "in.csv"),
        ("-o ./in.csv", "in.csv"),
        ("--fixed sites.csv -o sites.csv", "sites.csv"),
        ("--init sites.csv -o sites.csv", "sites.csv"),
        ("-o missing/out.json", "missing"),
        ("-o out.pdf", "out.pdf"),
    ] {
        folder.refuses(&format!("{solve} {options}"), &[word]);
    }
    assert_eq!((folder.read("in.csv"), folder.read("sites.csv")), (SQUARE.into(), "x,y\n0,0\n".into()));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn the_file_on_standard_input_is_not_replaced() {
    let folder = Folder::new("x,y\n1,2\n");
    let input = std::fs::File::open(folder.path("in.csv")).unwrap();
    assert_eq!(folder.command("solve - -k 1 -o in.csv").stdin(input).output().unwrap().status.code(), Some(2));
    assert_eq!(folder.read("in.csv"), "x,y\n1,2\n");
}

#[test]
fn skipped_rows_sheets_and_sites_work_together() {
    let folder = Folder::new("name,x,y\nA,0,0\nB,n/a,1\nC,30,40\n");
    folder.refuses("solve in.csv -k 2", &["line 3", "--skip-invalid"]);
    let result = folder.solve("-k 2 --skip-invalid -o plan.xlsx --sites sites.csv");
    assert!(result["assignment"][1].is_null() && result["warnings"][0].as_str().unwrap().contains("line 3"));
    for centers in ["sites.csv", "plan.xlsx#Facilities"] {
        let again = folder.json(&format!("check plan.xlsx#2 --skip-invalid --centers {centers}"));
        assert_eq!((&again["centers"], &again["assignment"]), (&result["centers"], &result["assignment"]));
    }
    folder.refuses("solve plan.xlsx#2 -k 1 --skip-invalid -o plan.xlsx", &["it is the input"]);
}

#[test]
fn a_check_may_have_more_centres_than_points() {
    let result =
        Folder::new("x,y\n0,0\n6,8\n").with("c.csv", "x,y\n0,0\n6,7\n50,50\n").json("check in.csv --centers c.csv");
    assert_eq!(
        (result["objective"].as_f64(), &result["optimality"]["idle_centers"]),
        (Some(1.0), &serde_json::json!([2]))
    );
}
