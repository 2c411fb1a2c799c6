//! Shapefiles, GeoPackage and KML. `data/layers/make.py` wrote the files.

use weber_io::{Dataset, Error, ReadOptions, Source, read_centers, read_demand, read_region};

use crate::workbook::archive;
use crate::{assert_warns, data, fails, is_sure, read, refused, rows};

fn open(name: &str) -> Result<Dataset, Error> {
    read_demand(data(&format!("layers/{name}")), &ReadOptions::new())
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(data(&format!("layers/{name}"))).unwrap()
}

fn with_packages(names: &[&'static str], package: &'static str) -> Vec<&'static str> {
    names.iter().copied().chain(cfg!(feature = "geopackage").then_some(package)).collect()
}

#[test]
fn points_serve_as_demand_and_as_centres() {
    for name in with_packages(&["towns.shp", "towns.zip", "towns.kml"], "both.gpkg#towns") {
        let dataset = open(name).unwrap();
        assert_eq!(
            (rows(&dataset), dataset.is_geographic()),
            (vec![vec![19.5, 51.75], vec![19.75, 52.5]], true),
            "{name}"
        );
        assert_eq!((dataset.weights(), dataset.name(0)), (Some(&[1.5, 5.0][..]), Some("Łódź")), "{name}");
        is_sure(&dataset);
        let centers = read_centers(data(&format!("layers/{name}")), &read("lat,lon\n1,2\n"), &ReadOptions::new());
        assert_eq!(centers.unwrap().rows(), rows(&dataset));
    }
}

#[test]
fn polygons_serve_as_centroids_and_as_regions() {
    for name in with_packages(&["areas.shp"], "both.gpkg#areas") {
        let dataset = open(name).unwrap();
        let expected = [500000.0 + 30.5 / 15.0, 30.5 / 15.0, 500012.75, 0.5];
        assert!(rows(&dataset).concat().iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-8), "{name}");
        assert_eq!((dataset.columns().join(","), dataset.crs().unwrap().epsg()), ("x,y".into(), Some(25833)));
        let region = read_region(data(&format!("layers/{name}"))).unwrap();
        let mut rings = Vec::from_iter(region.region().polygons().iter().map(Vec::len));
        rings.sort_unstable();
        assert_eq!(rings, [1, 1, 2], "{name}");
    }
    let table = "name,shape\nA,\"POLYGON ((0 0, 4 0, 4 4, 0 0))\"\n";
    assert_eq!(read_region(Source::bytes("wkt", table)).unwrap().region().polygons().len(), 1);
}

#[cfg(feature = "geopackage")]
#[test]
fn the_layer_that_suits_the_role_is_read_with_a_warning() {
    assert_warns(&open("both.gpkg").unwrap(), &["read the layer \"towns\"", "FILE#Layer"]);
    assert!(read_region(data("layers/both.gpkg")).unwrap().warnings()[0].contains("read the layer \"areas\""));
    fails(open("both.gpkg#roads"), &["no layer \"roads\"", "\"areas\""]);
    refused(&bytes("both.gpkg")[..3000], &["GeoPackage"]);
}

#[test]
fn a_shapefile_says_what_it_lacks() {
    let (shapes, mut table) = (bytes("towns.shp"), bytes("towns.dbf"));
    assert_warns(&read(&shapes), &["no .dbf"]);
    refused(&shapes[..shapes.len() - 30], &["feature 2", "cut short"]);
    refused(archive(&[("a.shp", &shapes[..]), ("a.dbf", &table[..table.len() - 20])]), &[".dbf is cut short"]);
    fails(open("towns.dbf"), &["name its .shp"]);
    fails(open("towns.shx"), &["name its .shp"]);
    let first = usize::from(table[8]);
    table[first] = b'*';
    assert_eq!(rows(&read(archive(&[("a.shp", shapes), ("a.dbf", table)]))), [[19.75, 52.5]]);
}

const MAP: &str = r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Map</name>
<Folder><name>Shops</name>
<Placemark><name><![CDATA[A <b>]]> &amp; B</name><LookAt><longitude>0</longitude></LookAt>
<ExtendedData><Data name="demand"><displayName>D</displayName><value>3</value></Data></ExtendedData>
<Point><coordinates> 19.5, 51.75, 0 </coordinates></Point></Placemark></Folder>
<Folder><name>Zones</name><Placemark><MultiGeometry><Polygon>
<outerBoundaryIs><LinearRing><coordinates>19,51 20,51 20,52 19,52 19,51</coordinates></LinearRing></outerBoundaryIs>
</Polygon></MultiGeometry></Placemark></Folder></Document></kml>"#;

#[test]
fn a_map_from_google_earth_gives_what_each_role_needs() {
    for bytes in [MAP.into(), archive(&[("files/pin.png", "?"), ("doc.kml", MAP)])] {
        let dataset = read(&bytes);
        assert_eq!(
            (rows(&dataset), dataset.weights(), dataset.name(0)),
            (vec![vec![19.5, 51.75]], Some(&[3.0][..]), Some("A <b> & B"))
        );
        assert_warns(&dataset, &["left out 1 placemark"]);
        assert_eq!(read_region(Source::bytes("map", bytes)).unwrap().region().polygons().len(), 1);
    }
    assert_eq!(rows(&crate::read_with(MAP, ReadOptions::new().sheet("Zones")).unwrap()), [[19.5, 51.5]]);
    refused(&MAP[..300], &["KML"]);
    refused(MAP.replace("51.75", "north"), &["line 5", "north"]);
    refused(format!("<kml>{}", "<Folder>".repeat(1000)), &["levels of nesting"]);
    refused("<kml><NetworkLink><Link><href>a.kml</href></Link></NetworkLink></kml>", &["only a link"]);
}

#[test]
fn a_sequence_of_geojson_texts_may_have_its_separators() {
    let text = "\x1e{\"type\":\"Point\",\"coordinates\":[1,2,9]}\n\x1e{\"type\":\"Point\",\"coordinates\":[3,4,9]}\n";
    assert_eq!(rows(&read(text)), [[1.0, 2.0], [3.0, 4.0]]);
}
