//! Longitude and latitude, and regions.

use serde_json::json;

use crate::folder::{Folder, SQUARE, assert_close, centers, cost};

/// Kilometres along a great circle.
const DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;

fn polygon(low: f64, high: f64) -> String {
    let ring = [[low, low], [high, low], [high, high], [low, high], [low, low]];
    json!({"type": "Polygon", "coordinates": [ring]}).to_string()
}

#[test]
fn the_date_line_is_no_border() {
    for table in ["lat,lon\n0,179\n0,-179\n0,-177\n", "lat,lon\n0,179\n0,181\n0,183\n"] {
        let result = Folder::new(table).solve("-k 1");
        assert_eq!(result["columns"], json!(["lon", "lat"]));
        assert_close(centers(&result)[0][0], -179.0);
        assert_close(cost(&result), 4.0 * DEGREE);
    }
}

#[test]
fn the_pole_can_be_the_answer() {
    let result = Folder::new("lat,lon\n80,0\n80,120\n80,-120\n").solve("-k 1");
    assert_close(centers(&result)[0][1], 90.0);
    assert_close(cost(&result), 30.0 * DEGREE);
}

#[test]
fn distance_is_in_kilometres_miles_or_plane_degrees() {
    let folder = Folder::new("north,east\n40.7 N,74.0 W\n41°42′00″N,74°00′00″W\n");
    for (flag, expected) in [("", DEGREE), ("--miles", DEGREE / 1.609344), ("--planar", 1.0)] {
        assert_close(cost(&folder.solve(&format!("-k 1 --lat north --lon east {flag}"))), expected);
    }
    Folder::new(SQUARE).refuses("solve in.csv -k 1 --miles", &["--miles", "--lat"]);
}

#[test]
fn swapped_columns_are_suspected() {
    Folder::new("lat,lon\n-118,34\n-74,40\n").refuses("solve in.csv -k 1", &["line 2", "-118", "swapped"]);
}

#[test]
fn other_gauges_and_methods_ask_for_the_plane() {
    let folder = Folder::new("lat,lon\n10,10\n13,10\n");
    for options in ["--gauge l1", "--method abdca", "--method auto"] {
        folder.refuses(&format!("solve in.csv -k 1 {options}"), &["--planar"]);
        assert_close(cost(&folder.solve(&format!("-k 1 {options} --planar"))), 3.0);
    }
}

#[test]
fn regions_bind_together() {
    let folder = Folder::new("x,y\n0,0\n").with("a.json", polygon(1.0, 9.0)).with("b.json", polygon(3.0, 12.0));
    let folder = folder.with("lake.json", polygon(-1.0, 4.0)).with("sea.json", polygon(-20.0, 20.0));
    assert_close(cost(&folder.solve("-k 1 --inside a.json")), 2_f64.sqrt());
    assert_close(cost(&folder.solve("-k 1 --inside a.json --inside b.json")), 18_f64.sqrt());
    assert_close(cost(&folder.solve("-k 1 --inside a.json --inside b.json --outside lake.json")), 5.0);
    folder.refuses("solve in.csv -k 1 --inside a.json --outside sea.json", &["error"]);
}
