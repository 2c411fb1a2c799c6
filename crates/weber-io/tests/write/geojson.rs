//! GeoJSON, against RFC 7946 and an independent parser.

use serde_json::{Value, json};
use weber_io::{Dataset, OutputFormat, ReadOptions, Source, read_centers};

use crate::{DEPOTS, Run, kilometers, read, read_with, render, spread};

fn features(run: &Run, role: &str) -> Vec<Value> {
    let text = render(&run.report(), OutputFormat::GeoJson);
    text.parse::<geojson::FeatureCollection>().unwrap();
    let all: Value = serde_json::from_str(&text).unwrap();
    all["features"].as_array().unwrap().iter().filter(|it| it["properties"]["role"] == role).cloned().collect()
}

fn parts(feature: &Value) -> Vec<Vec<[f64; 2]>> {
    let coordinates = &feature["geometry"]["coordinates"];
    let is_single = feature["geometry"]["type"] == "LineString";
    serde_json::from_value(if is_single { json!([coordinates]) } else { coordinates.clone() }).unwrap()
}

#[test]
fn it_holds_facilities_demand_and_lines_and_reads_back() {
    let run = Run::shops();
    assert_eq!(features(&run, "facility")[1]["properties"]["load"], 12.0);
    let birch = json!({ "role": "demand", "facility": 0, "row": 1, "name": "Birch", "weight": 1.0, "distance": 5.0 });
    assert_eq!(features(&run, "demand")[1]["properties"], birch);
    let lines = features(&run, "assignment");
    assert_eq!((lines.len(), parts(&lines[0])), (3, vec![vec![[3.0, 4.0], [0.0, 0.0]]]));

    let text = render(&run.report(), OutputFormat::GeoJson);
    let centers = read_centers(Source::bytes("out.geojson", text), run.setup.dataset(), &ReadOptions::new());
    assert_eq!(centers.unwrap().rows(), DEPOTS);
}

#[test]
fn a_line_over_the_date_line_is_cut_there() {
    let run = Run::fixed(read("lon,lat\n179.5,1\n181,0\n180,0\n"), &[[-179.5, 0.0]]);
    let lines = features(&run, "assignment");
    assert_eq!(parts(&lines[0]), [[[179.5, 1.0], [180.0, 0.5]], [[-180.0, 0.5], [-179.5, 0.0]]]);
    assert_eq!(parts(&lines[1]), [[[-179.0, 0.0], [-179.5, 0.0]]]);
    assert_eq!(parts(&lines[2]), [[[-180.0, 0.0], [-179.5, 0.0]]]);
}

#[test]
fn lines_follow_great_circles_anywhere_on_the_globe() {
    let mut places: Vec<[f64; 2]> = (1..200).map(spread).map(|[x, y]| [360.0 * x, 180.0 * y - 90.0]).collect();
    places.extend([[0.0, 90.0], [-10.0, 60.0], [-10.0, -70.0]]);
    let run = Run::fixed(Dataset::new(&places[..]).unwrap().into_geographic().unwrap(), &[[170.0, 70.0]]);
    let lines = features(&run, "assignment");
    assert_eq!(lines.len(), places.len());
    for line in lines {
        let parts = parts(&line);
        assert!(parts.iter().flatten().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0), "{line}");
        let steps = || parts.iter().flat_map(|part| part.windows(2));
        assert!(steps().all(|step| (step[0][0] - step[1][0]).abs() <= 180.0), "{line}");
        let length: f64 = steps().map(|step| kilometers(&step[0], &step[1])).sum();
        assert!((length / line["properties"]["distance"].as_f64().unwrap() - 1.0).abs() < 0.01, "{line}");
    }
}

#[test]
fn with_degrees_as_a_plane_a_line_goes_the_long_way() {
    let run = Run::fixed(read_with("lon,lat\n170,0\n", ReadOptions::new().planar(true)), &[[-170.0, 10.0]]);
    assert_eq!(parts(&features(&run, "assignment")[0]), [[[170.0, 0.0], [0.0, 5.0], [-170.0, 10.0]]]);
}

#[test]
fn other_dimensions_have_a_position_and_no_geometry() {
    let run = Run::fixed(Dataset::new([[1.0, 2.0, 3.0, 4.0]]).unwrap(), &[[0.0; 4]]);
    let demand = &features(&run, "demand")[0];
    assert_eq!((&demand["geometry"], &demand["properties"]["position"]), (&Value::Null, &json!([1.0, 2.0, 3.0, 4.0])));
}

#[test]
fn polygon_demand_keeps_its_polygons_under_the_role_area() {
    // The outer ring runs clockwise, and the second row is skipped.
    let wkt = "name,shape\nA,\"SRID=25832;POLYGON((1000 0,1000 4,1004 4,1004 0,1000 0),(1001 1,1003 1,1003 3,1001 3,1001 1))\"\nB,\n\
               C,\"SRID=25832;POLYGON((1010 0,1012 0,1012 2,1010 2,1010 0))\"\n";
    let mut dataset = crate::read_with(wkt, weber_io::ReadOptions::new().skip_invalid(true));
    for _ in 0..2 {
        let text = render(&Run::fixed(dataset, &[[1002.0, 2.0], [1011.0, 0.0]]).report(), OutputFormat::GeoJson);
        let mut layer: serde_json::Value = serde_json::from_str(&text).unwrap();
        let areas = layer["features"].as_array_mut().unwrap();
        areas.retain(|it| it["properties"]["role"] == "area");
        let described =
            |at: usize| ["name", "facility", "distance"].map(|key| areas[at]["properties"][key].to_string());
        assert_eq!([0, 1].map(described), [["\"A\"", "0", "0.0"], ["\"C\"", "1", "1.0"]]);
        let rings: Vec<Vec<[f64; 2]>> = serde_json::from_value(areas[0]["geometry"]["coordinates"][0].clone()).unwrap();
        let area = |ring: &Vec<[f64; 2]>| {
            ring.windows(2).map(|it| it[0][0] * it[1][1] - it[0][1] * it[1][0]).sum::<f64>() / 2.0
        };
        assert_eq!(Vec::from_iter(rings.iter().map(area)), [16.0, -4.0]);
        assert_eq!(read(&text).points().len(), 2, "only the points are read back as demand");
        // The second round reads the areas as a layer.
        areas.iter_mut().for_each(|it| it["properties"] = serde_json::json!({"name": it["properties"]["name"]}));
        dataset = read(&layer.to_string());
    }
}

#[test]
fn a_comparison_marks_the_sites_that_change() {
    let text = render(&crate::study::Study::towns(3..=3).report(), OutputFormat::GeoJson);
    let layer: serde_json::Value = serde_json::from_str(&text).unwrap();
    let sites =
        layer["features"].as_array().unwrap().iter().map(|it| &it["properties"]).filter(|it| it["change"].is_string());
    let found =
        Vec::from_iter(sites.map(|it| ["role", "name", "change"].map(|key| it[key].as_str().unwrap()).join(" ")));
    assert_eq!(found, ["facility Oak kept", "facility Rowan kept", "facility Spruce opened", "closed Pine closed"]);
}
