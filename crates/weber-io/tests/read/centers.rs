//! Files of centres.

use weber_io::{Centers, Decimal, Error, ReadOptions, Source, read_centers};

use crate::geojson::{collection, feature};
use crate::{fails, read};

const GLOBE: &str = "name,lat,lon,demand\nA,1,2,3\n";
const PLANE: &str = "x,y\n1,2\n";

fn centers(demand: &str, text: &str) -> Result<Centers, Error> {
    read_centers(Source::bytes("centres", text), &read(demand), &ReadOptions::new())
}

#[test]
fn columns_are_matched_by_name_then_by_position() {
    let point = feature("Point", "[7,8]", "{}");
    let cases = [
        (GLOBE, "lat,lon\n8,7\n"),
        (GLOBE, "Longitude;site;Latitude;demand\n7 E;B;8,0;\n"),
        (GLOBE, "B,8,7,0\n"),
        (GLOBE, &point),
        (GLOBE, r#"{"format":1,"columns":["lng","latitude"],"centers":[[7,8]],"assignment":[0]}"#),
        (PLANE, "id,Y,X,z\n1,8,7,9\n"),
        (PLANE, "7 8\n"),
        (PLANE, "depot,7,8\n"),
        (PLANE, &point),
        (PLANE, r#"{"format":1,"columns":["y","x"],"centers":[[8,7]]}"#),
        (PLANE, r#"{"format":1,"columns":["column1","column2"],"centers":[[7,8]]}"#),
        (PLANE, r#"{"centers":[[7,8]]}"#),
        (PLANE, r#"{"format":1.0,"centers":[[7,8]]}"#),
        ("1,2\n", "x,y\n7,8\n"),
        ("1,2\n", "y,x\n8,7\n"),
        ("1,2\n", "id,a,b\n1,7,8\n"),
        ("A,1,2\n", r#"{"format":1,"columns":["column2","column3"],"centers":[[7,8]]}"#),
        ("A,1,2\n", "7,8\n"),
        ("lat,lon\n1,2\n", "8,7\n"),
    ];
    for (demand, text) in cases {
        assert_eq!(
            centers(demand, text).unwrap_or_else(|error| panic!("{text}: {error}")).rows(),
            [[7.0, 8.0]],
            "{text}"
        );
    }
    assert_eq!(centers(GLOBE, "name,lat,lon\nReno,1,2\n").unwrap().name(0), Some("Reno"));
}

#[test]
fn centres_in_other_or_unclear_coordinates_are_refused() {
    fails(centers(GLOBE, "40.7,-74\n"), &["centres", "add a header"]);
    fails(centers(GLOBE, "x,y\n1,2\n"), &["no column \"lon\""]);
    fails(centers(GLOBE, "lat,lon\n-118,34\n"), &["line 2", "swapped"]);
    fails(centers(PLANE, "x,b\n1,2\n"), &["no column \"y\""]);
    fails(centers(PLANE, "a,b,c\n1,2,3\n"), &["no column \"x\""]);
    fails(centers(PLANE, "site_lat,site_lon\n1,2\n"), &["no column \"x\""]);
    fails(centers(GLOBE, ",a,b\n0,1,2\n"), &["no column \"lon\""]);
    fails(centers(PLANE, "1,2,3\n"), &["3 columns of numbers where 2"]);
    fails(centers(PLANE, r#"{"format":1,"columns":["lon","lat"],"centers":[[1,2]]}"#), &["no column \"x\""]);
    fails(centers(PLANE, r#"{"format":1,"columns":["x","y"],"centers":[[1,2],[3]]}"#), &["row 2", "1 coordinates"]);
    fails(centers(PLANE, r#"{"format":1,"columns":["x","y"],"centers":[]}"#), &["no rows"]);
    fails(centers(PLANE, r#"{"format":1,"centers":[[NaN,1]]}"#), &["line 1", "as a result file"]);
    fails(centers(PLANE, r#"{"format":2,"centers":{}}"#), &["format 2"]);
    fails(centers(PLANE, r#"{"format":1,"results":[]}"#), &["sweep"]);
}

#[test]
fn the_demands_decimal_mark_settles_only_what_the_file_leaves_open() {
    let options = ReadOptions::new().decimal(Decimal::Comma);
    for (text, x) in [("x;y\n1,250;2\n", 1.25), ("x;y\n1.250;2\n", 1250.0), ("x,y\n1.5,2\n", 1.5)] {
        assert_eq!(read_centers(Source::bytes("centres", text), &read(PLANE), &options).unwrap().rows(), [[x, 2.0]]);
    }
}

#[test]
fn a_map_of_a_result_gives_its_facilities_as_centres_and_its_demand_as_demand() {
    let text = collection(&[
        feature("Point", "[1,2]", r#"{"role":"facility"}"#),
        feature("Point", "[3,4]", r#"{"role":"demand"}"#),
    ]);
    assert_eq!(centers(GLOBE, &text).unwrap().rows(), [[1.0, 2.0]]);
    assert_eq!(crate::rows(&read(&text)), [[3.0, 4.0]]);
}

#[test]
fn centres_under_other_names_are_matched_by_what_they_are() {
    let globe =
        ["Depot Lat,Depot Lng\n40.5,-74.25\n", "name,gps\nA,\"40.5125, -74.25\"\n", "wkt\nPOINT (-74.25 40.5)\n"];
    for text in globe {
        let found = centers(GLOBE, text).unwrap();
        assert_eq!(
            (found.rows()[0][0], found.rows()[0][1].floor(), found.warnings()),
            (-74.25, 40.0, &[][..]),
            "{text}"
        );
    }
    assert_eq!(centers("northing,easting\n5,6\n", "x,y\n1,2\n").unwrap().rows(), [[2.0, 1.0]]);
    assert_eq!(centers(PLANE, "northing,easting\n2,1\n").unwrap().rows(), [[1.0, 2.0]]);
}

#[test]
fn centres_that_pandas_wrote_are_taken_in_order_with_a_warning() {
    let indexed = centers(PLANE, ",a,b\n0,3.5,4.5\n1,5.5,6.5\n").unwrap();
    assert_eq!(indexed.rows(), [[3.5, 4.5], [5.5, 6.5]]);
    assert!(indexed.warnings()[0].contains(r#""a", "b" for "x", "y""#));
    assert!(centers(PLANE, "0,1\n3.5,4.5\n").unwrap().warnings()[0].contains("line 1"));
    assert!(centers(PLANE, "0,1\n1,0.5\n").unwrap().warnings().is_empty());
}
