//! GeoJSON points and regions.

use weber_io::{Error, ReadOptions, RegionFile, Setup, Source, read_region};

use crate::{fails, read, read_with, refused, rows, warns};

pub(crate) fn feature(kind: &str, coordinates: &str, properties: &str) -> String {
    format!(
        r#"{{"type":"Feature","properties":{properties},"geometry":{{"type":"{kind}","coordinates":{coordinates}}}}}"#
    )
}

pub(crate) fn collection(features: &[String]) -> String {
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}", features.join(",\n"))
}

fn region(text: &str) -> Result<RegionFile, Error> {
    read_region(Source::bytes("area", text))
}

#[test]
fn points_come_from_the_geometry_and_weights_from_the_properties() {
    let features = [
        feature("Point", "[8.5, 47.25, 408]", r#"{"name":"A \"1\"","demand":1.255,"lat":0,"tags":[1]}"#),
        feature("MultiPoint", "[[190, -3]]", r#"{"demand":"2 000","name":null}"#),
    ];
    for text in [collection(&features), features.join("\n"), format!("\u{feff}{}\r\n", collection(&features))] {
        let found = read_with(text, ReadOptions::new().keep_rows(true)).unwrap();
        assert_eq!(rows(&found), [[8.5, 47.25], [-170.0, -3.0]]);
        assert_eq!(found.weights(), Some(&[1.255, 2000.0][..]));
        assert_eq!([found.name(0), found.name(1)], [Some("A \"1\""), None]);
        assert_eq!(found.rows().unwrap().header(), ["lon", "lat", "name", "demand", "properties.lat", "tags"]);
        assert!(found.is_geographic() && found.warnings().is_empty());
    }
    assert_eq!(rows(&read(r#"{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}"#)), [[1.0, 2.0], [3.0, 4.0]]);
    warns(&read(feature("MultiPoint", "[[1,2],[3,4]]", r#"{"demand":5}"#)), "whole weight");
}

#[test]
fn a_projected_reference_system_is_a_plane() {
    let with = |name: &str, position: &str| {
        read(format!(r#"{{"type":"Point","crs":{{"properties":{{"name":"{name}"}}}},"coordinates":{position}}}"#))
    };
    assert!(
        with("urn:ogc:def:crs:OGC:1.3:CRS84", "[1,2]").is_geographic() && with("EPSG:4269", "[1,2]").is_geographic()
    );
    let metres = with("urn:ogc:def:crs:EPSG::25832", "[500000,4000000]");
    assert_eq!((rows(&metres), metres.is_degrees()), (vec![vec![5e5, 4e6]], false));
}

#[test]
fn a_feature_that_is_no_usable_point_is_named() {
    let first = feature("Point", "[1,2]", r#"{"demand":1}"#);
    let cases = [
        (feature("LineString", "[[0,0],[1,1]]", "{}"), "feature 2: found a line"),
        (r#"{"type":"Feature","geometry":null}"#.into(), "feature 2: found no geometry"),
        (feature("Point", "[[1,2]]", "{}"), "feature 2: not valid GeoJSON"),
        (feature("Point", "[34,-118]", r#"{"demand":1}"#), "feature 2, column 2 (lat)"),
        (feature("Point", "[1,2]", "null"), "feature 2, column 3 (demand)"),
        (feature("Point", "[1,2]", r#"{"demand":1,"demand":2}"#), "twice"),
        (feature("Point", "[1]", "{}"), "line 3"),
        (feature("Point", r#"["1","2"]"#, "{}"), "line 3"),
        (feature("Point", "[1,1e999]", "{}"), "line 3"),
    ];
    for (second, message) in cases {
        refused(collection(&[first.clone(), second]), &[message]);
    }
    refused(collection(&[]), &["no rows"]);
    refused(&collection(&[first])[..60], &["not valid GeoJSON"]);
    refused(r#"{"type":"Topology"}"#, &["Topology"]);
}

#[test]
fn a_region_has_every_polygon_and_hole() {
    let (outline, hole, island) =
        ("[[0,0],[9,0],[9,9],[0,9],[0,0]]", "[[1,1],[2,1],[2,2],[1,1]]", "[[20,0],[21,0],[21,1],[20,0]]");
    let parts = [format!("[{outline},{hole}]"), format!("[{island}]")];
    let geometry = |part| format!(r#"{{"type":"Polygon","coordinates":{part}}}"#);
    let forms = [
        feature("MultiPolygon", &format!("[{}]", parts.join(",")), "null"),
        collection(&parts.each_ref().map(|part| feature("Polygon", part, "[]"))),
        format!(r#"{{"type":"GeometryCollection","geometries":[{}]}}"#, parts.each_ref().map(geometry).join(",")),
    ];
    let expected = weber::Region::new(serde_json::from_str(&format!("[{}]", parts.join(","))).unwrap()).unwrap();
    for form in forms {
        assert_eq!(region(&form).unwrap().region().polygons(), expected.polygons());
    }
    fails(region(&feature("LineString", outline, "{}")), &["area, feature 1", "a line where polygons"]);
    fails(region(&feature("Polygon", outline, "{}")), &["not nested"]);
    fails(region(&collection(&[])), &["no geometry"]);
    fails(region("x,y\n1,2\n"), &["area", "a table without a column of WKT"]);
}

#[test]
fn a_region_follows_the_order_of_the_columns() {
    let strip = region(&feature("Polygon", "[[[10,0],[11,0],[11,5],[10,5],[10,0]]]", "{}")).unwrap();
    for (columns, expected) in [(["lon", "lat"], [10.0, 2.0]), (["lat", "lon"], [2.0, 10.0])] {
        let demand = read_with("lat,lon\n2,7\n", ReadOptions::new().columns(columns).planar(true)).unwrap();
        let solution = weber::solve(&Setup::new(demand).inside(strip.clone()).problem(1).unwrap()).unwrap();
        assert!(solution.centers()[0].iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-6));
    }
}
