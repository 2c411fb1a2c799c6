//! Tables that are not plain text. `data/tables/make.py` wrote the files, with the libraries that people use.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use weber_io::{Dataset, Error, ReadOptions, read_demand};

use crate::workbook::archive;
use crate::{assert_warns, data, fails, is_sure, read, refused, rows};

fn open(name: &str, options: ReadOptions) -> Result<Dataset, Error> {
    read_demand(data(&format!("tables/{name}")), &options)
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn holds_the_shops(name: &str) {
    let dataset = open(name, ReadOptions::new()).unwrap();
    let place = |i: u32| [9.0 + f64::from(i * 11 % 40) / 8.0, 48.0 + f64::from(i * 7 % 40) / 16.0];
    assert_eq!(rows(&dataset), Vec::from_iter((0..40).map(place)), "{name}");
    assert_eq!(dataset.weights().unwrap(), Vec::from_iter((0..40).map(|i| f64::from(1 + i % 9))), "{name}");
    assert_eq!((dataset.name(39), dataset.is_geographic()), (Some("Shop 39"), true), "{name}");
    is_sure(&dataset);
}

#[test]
fn every_kind_of_workbook_gives_the_same_table() {
    ["shops.ods", "shops.xlsb", "shops.xls#Shops"].into_iter().for_each(holds_the_shops);
}

#[test]
fn a_sheet_is_named_after_the_file() {
    fails(open("shops.xls#Depots", ReadOptions::new()), &["no sheet \"Depots\"", "\"Shops\""]);
    assert_warns(&open("shops.xls#2", ReadOptions::new()).unwrap(), &["hidden", "2 \"Shops\""]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), "x,y\n1,1\n").unwrap();
    std::fs::write(folder.path().join("a#b"), "x,y\n2,2\n").unwrap();
    assert_eq!(rows(&read_demand(folder.path().join("a#b"), &ReadOptions::new()).unwrap()), [[2.0, 2.0]]);
}

#[test]
fn units_in_a_number_format_and_merged_names_lose_nothing() {
    let dataset = open("shops.xls#Amounts", ReadOptions::new()).unwrap();
    assert_eq!((rows(&dataset), dataset.weights()), (vec![vec![3.0, 4.0]], Some(&[5.0][..])));
    assert!(dataset.left_out().is_empty(), "the date is text");
}

#[test]
fn a_formula_that_was_never_calculated_is_not_passed_over() {
    fails(open("openpyxl.xlsx", ReadOptions::new()), &["A4", "open the workbook"]);
    fails(open("xlsxwriter.xlsx", ReadOptions::new().weight("load")), &["C3", "open the workbook"]);
    assert_eq!(open("xlsxwriter.xlsx", ReadOptions::new()).unwrap().points().len(), 2);
}

#[test]
fn json_tables_in_the_usual_layouts() {
    let layouts = [
        r#"[{"x":1,"y":2},{"y":4,"x":"3"}]"#,
        "{\"x\":1,\"y\":2}\n{\"x\":3,\"y\":4}\n",
        r#"{"count":2,"results":[{"x":1,"y":2},{"x":3,"y":4}]}"#,
        r#"{"x":{"0":1,"1":3},"y":{"1":4,"0":2}}"#,
        r#"{"x":[1,3],"y":[2,4]}"#,
        r#"{"columns":["x","y"],"index":[0,1],"data":[[1,2],[3,4]]}"#,
        "[[1,2],[3,4]]",
        r#"[{"at":{"lng":1,"lat":2}},{"at":{"lng":3,"lat":4}}]"#,
        r#"{"spatialReference":{"wkid":4326},"features":[{"attributes":{},"geometry":{"x":1,"y":2}},{"attributes":{},"geometry":{"x":3,"y":4}}]}"#,
    ];
    for text in layouts {
        assert_eq!(rows(&read(text)), [[1.0, 2.0], [3.0, 4.0]], "{text}");
    }
    refused(r#"[{"x":1,"y":2},{"x":3}]"#, &["row 2", "empty", "--skip-invalid"]);
    refused("[".repeat(100_000), &["JSON"]);
}

#[test]
fn a_total_is_no_point_in_a_frame_either() {
    let dataset = read(r#"[{"name":"A","x":3,"y":4},{"name":"B","x":6,"y":8},{"name":"Total","x":null,"y":12}]"#);
    assert_eq!((dataset.points().len(), dataset.skipped()), (2, &[2][..]));
    assert_warns(&dataset, &["row 3", "Total"]);
}

#[test]
fn archives_are_opened_up_to_their_limits() {
    let table = "x;y\n1,5;2\n";
    let zipped = archive(&[("__MACOSX/._a.csv", "?"), ("README.txt", "About"), ("data/a.csv", table)]);
    for packed in [gzip(table), [gzip("x;y\n"), gzip("1,5;2\n")].concat(), gzip(&zipped), zipped] {
        assert_eq!(rows(&read(packed)), [[1.5, 2.0]]);
    }
    refused(archive(&[("a.csv", table), ("b.csv", table)]), &["a.csv", "b.csv", "FILE#NAME"]);
    refused(&gzip(table)[..15], &["gzip"]);
    refused(gzip(gzip(gzip(gzip(table)))), &["limit of 3 archives"]);
    refused(gzip(gzip("1,2\n".repeat(9 << 20))), &["unpacked bytes"]);
}

#[cfg(feature = "parquet")]
mod parquet {
    use super::*;

    #[test]
    fn every_writer_codec_and_encoding_gives_the_same_table() {
        for name in ["pandas", "fastparquet", "polars", "duckdb", "codecs", "encodings", "second-version"] {
            holds_the_shops(&format!("{name}.parquet"));
        }
    }

    #[test]
    fn every_type_keeps_its_value() {
        let dataset = open("types.parquet", ReadOptions::new().keep_rows(true)).unwrap();
        assert_eq!(rows(&dataset), [[0.1, 1e-20], [-39.37983, -7.25]]);
        let first = dataset.rows().unwrap().iter().next().unwrap().join("|");
        let expected =
            "0.1|1e-20|1.5|-0.25|4000000000|18446744073709551615|a|true|2021-03-04|T12:30:00|2021-03-04T12:30:00";
        assert!(first.starts_with(expected), "{first}");
        assert_eq!(rows(&open("spark.parquet", ReadOptions::new()).unwrap()), rows(&dataset));
    }

    #[test]
    fn geometry_locates_the_rows() {
        for name in ["points-wkb.parquet", "points-native.parquet"] {
            let dataset = open(name, ReadOptions::new()).unwrap();
            assert_eq!(rows(&dataset), [[500000.0, 5500000.0], [500300.0, 5500400.0]]);
            assert_eq!((dataset.crs().unwrap().epsg(), dataset.weights()), (Some(25832), Some(&[1.0, 5.0][..])));
        }
        assert_eq!(rows(&open("typed.parquet", ReadOptions::new()).unwrap()), [[9.0, 48.0]]);
        let centroids = rows(&open("areas-native.parquet", ReadOptions::new()).unwrap()).concat();
        let expected = [1000.0 + 30.5 / 15.0, 30.5 / 15.0, 1012.75, 0.5];
        assert!(centroids.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{centroids:?}");
    }

    /// Reads a folder in which each of `parts` has the 40 shops, and each of `others` has some text.
    fn folder(parts: &[&str], others: &[(&str, &str)], name: &str) -> Result<Dataset, Error> {
        let (root, shops) = (tempfile::tempdir().unwrap(), std::fs::read(data("tables/polars.parquet")).unwrap());
        let others = others.iter().map(|(path, text)| (path, text.as_bytes()));
        for (path, bytes) in parts.iter().map(|path| (path, &shops[..])).chain(others) {
            std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(path), bytes).unwrap();
        }
        read_demand(root.path().join(name), &ReadOptions::new())
    }

    #[test]
    fn a_delta_table_is_read_only_if_every_file_is_live() {
        let parts = ["t/kind=a b/1.parquet", "t/kind=a b/2.parquet"];
        let first = r#"{"add":{"path":"kind=a%20b/1.parquet"}}"#;
        let with = |commit: &str, name: &str| {
            let second = format!("{commit}\n{}\n", first.replace("1.p", "2.p"));
            let log = ["t/_delta_log/00000000000000000000.json", "t/_delta_log/00000000000000000001.json"];
            folder(&parts, &[(log[0], first), (log[1], &second)], name)
        };
        for name in ["t", "t/kind=a b", ""] {
            assert_eq!(with(r#"{"commitInfo":{}}"#, name).unwrap().points().len(), 80);
            fails(with(&first.replace("add", "remove"), name), &["Delta Lake", "deleted rows"]);
        }
        fails(with(&first.replace("}}", r#","deletionVector":{"cardinality":3}}}"#), "t"), &["Delta Lake"]);
        fails(folder(&parts, &[("t/_delta_log/00000000000000000010.checkpoint.parquet", "")], "t"), &["Delta Lake"]);
    }

    #[test]
    fn other_tables_with_a_log_are_not_read_as_plain_folders() {
        let iceberg = [("metadata/v2.metadata.json", "{}")];
        fails(folder(&["data/1.parquet"], &iceberg, ""), &["Iceberg"]);
        assert_warns(&folder(&["data/1.parquet"], &iceberg, "data").unwrap(), &["Iceberg", "deleted rows"]);
        fails(folder(&["1.parquet"], &[(".hoodie/hoodie.properties", "")], ""), &["Hudi"]);
        fails(folder(&["eu/1.parquet"], &[("eu/.hoodie_partition_metadata", "")], "eu"), &["Hudi"]);
        is_sure(&folder(&["data/1.parquet"], &[("metadata/notes.json", "{}")], "").unwrap());
    }

    #[cfg(unix)]
    #[test]
    fn a_linked_folder_is_read_once() {
        let [root, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        std::fs::copy(data("tables/polars.parquet"), other.path().join("1.parquet")).unwrap();
        std::os::unix::fs::symlink(other.path(), root.path().join("linked")).unwrap();
        std::os::unix::fs::symlink(root.path(), other.path().join("back")).unwrap();
        assert_eq!(read_demand(root.path(), &ReadOptions::new()).unwrap().points().len(), 40);
    }

    #[test]
    fn a_small_file_cannot_claim_much_memory() {
        fails(open("constant.parquet", ReadOptions::new()), &["unpacked bytes"]);
    }
}

#[test]
fn no_damage_to_a_binary_file_is_a_panic() {
    for name in [
        "tables/codecs.parquet",
        "tables/pandas.parquet",
        "tables/shops.xls",
        "tables/shops.ods",
        "layers/towns.zip",
        "layers/towns.shp",
    ] {
        let whole = std::fs::read(data(name)).unwrap();
        let refusals = (8..whole.len()).step_by(whole.len() / 150 + 1).flat_map(|at| {
            let mut flipped = whole.clone();
            flipped[at] ^= 0xff;
            [flipped, whole[..at].to_vec()].map(|bytes| crate::read_with(bytes, ReadOptions::new()).err())
        });
        assert!(refusals.flatten().all(|error| error.is_input()), "{name}");
    }
}
