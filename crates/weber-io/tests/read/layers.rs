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

fn placemark(name: &str, longitude: u8) -> String {
    format!("<Placemark><name>{name}</name><Point><coordinates>{longitude},50</coordinates></Point></Placemark>")
}

fn link(target: &str) -> String {
    format!("<NetworkLink><Link><href>{target}</href></Link></NetworkLink>")
}

#[test]
fn a_kmz_of_links_gives_the_layers_within_it() {
    let document =
        |name: &str, content: String| format!("<kml><Document><name>{name}</name>{content}</Document></kml>");
    let kmz = |main: String| {
        archive(&[
            ("doc.kml", document("Map", main)),
            ("layers/east end.kml", document("East", placemark("A", 12) + &link("../layers/west.kml"))),
            ("layers/west.kml", document("West", placemark("B", 7) + &link("../doc.kml") + &link("west.kml"))),
        ])
    };
    let linked = kmz(link("layers/west.kml") + &link("./layers/east%20end.kml"));
    assert_eq!(rows(&read(&linked)), [[7.0, 50.0], [12.0, 50.0]]);
    assert_warns(&read(&linked), &["\"West\", \"East\" together"]);
    let east = crate::read_with(&linked, ReadOptions::new().sheet("East")).unwrap();
    assert_eq!((rows(&east), east.name(0)), (vec![vec![12.0, 50.0]], Some("A")));
    is_sure(&east);
    assert_warns(&read(kmz(link("layers/west.kml") + &link("../other.kml"))), &["not follow", "../other.kml"]);
    let mixed = read(kmz(placemark("C", 9) + &link("layers/west.kml")));
    assert_eq!(rows(&mixed), [[9.0, 50.0]]);
    assert_warns(&mixed, &["not follow", "layers/west.kml"]);
    refused(kmz(link("layers/absent.kml")), &["only a link"]);
}

#[test]
fn a_code_page_is_read_in_every_spelling_or_named_in_a_warning() {
    // The bytes are from Python's codecs. They replace the four of the first name.
    let with = |name: &[u8; 4], label: &str, driver: u8| {
        let mut table = bytes("towns.dbf");
        let at = table.windows(4).position(|it| it == b"\xa3\xf3d\x9f").unwrap();
        table[at..at + 4].copy_from_slice(name);
        table[29] = driver;
        read(archive(&[("a.shp", bytes("towns.shp")), ("a.dbf", table), ("a.cpg", label.into())]))
    };
    for (name, label, driver, expected) in [
        (b"\x9d\xa2d\xab", "OEM 852", 0x57, "Łódź"),
        (b"\x9d\xa2d\xab", "IBM852\r\n", 0, "Łódź"),
        (b"\x9d\xa2d\xab", "", 0x64, "Łódź"),
        (b"\x9d\xa2d\xab", "LDID/100", 0, "Łódź"),
        (b"\xa3\xf3d\xbc", "ISO 88592", 0, "Łódź"),
        (b"\xa3\xf3d\x9f", "ANSI 1250", 0, "Łódź"),
        (b"\xa3\xf3d\x9f", "System", 0xc8, "Łódź"),
        (b"Bod\x9b", "865", 0, "Bodø"),
    ] {
        let dataset = with(name, label, driver);
        assert_eq!(dataset.name(0), Some(expected), "{label}");
        is_sure(&dataset);
    }
    assert_warns(&with(b"Bod\x9b", "CP1361", 0x57), &["\"CP1361\"", "not supported"]);
}
