//! Encodings, separators, headers, titles and totals.

use weber_io::{Header, ReadOptions, Separator, read_demand};

use crate::{fails, read, read_with, refused, rows, warns};

const CLEAN: &str = "name,lat,lon,demand\nZürich,47.37,8.54,420\nSão Paulo,-23.55,-46.63,1200\nOslo,59.91,10.75,70\n";

#[track_caller]
fn is_clean(bytes: impl AsRef<[u8]>) {
    let (found, text) = (read(&bytes), String::from_utf8_lossy(bytes.as_ref()));
    assert_eq!(rows(&found), [[8.54, 47.37], [-46.63, -23.55], [10.75, 59.91]], "{text:?}");
    assert_eq!(found.weights(), Some(&[420.0, 1200.0, 70.0][..]), "{text:?}");
    assert_eq!([found.name(0), found.name(1)], [Some("Zürich"), Some("São Paulo")], "{text:?}");
    assert!(found.is_geographic());
}

fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    [
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn every_mix_of_separator_layout_line_end_and_encoding_reads_as_the_clean_file() {
    let dialects =
        [(",", "."), (", ", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", "."), ("   ", ",")];
    for (separator, mark) in dialects {
        let table = CLEAN.replace(',', separator).replace('.', mark);
        let quote = |line: &str| format!("\"{}\"\n", line.replace(separator, &format!("\"{separator}\"")));
        let layouts = [
            table.trim_end().to_owned(),
            format!("Customers, by city\n\n{table}"),
            format!("# exported 2024-05-01\nReport 7{}\n{table}", separator.repeat(3)),
            table.replace('\n', "\n\n"),
            table.replace('\n', &format!("{separator}\n")),
            format!("{table}{0}\n{0}\n", separator.repeat(3)),
            table.replacen("lat", " LAT ", 1).replacen("lon", "Longitude", 1),
            table.lines().map(quote).collect(),
            format!("{table}Total{}1690\n", separator.repeat(3)),
            table,
        ];
        for layout in layouts {
            for line_end in ["\n", "\r\n", "\r"] {
                encodings(&layout.replace('\n', line_end)).iter().for_each(is_clean);
            }
        }
    }
}

#[test]
fn a_clean_file_reports_what_was_detected_and_no_warning() {
    let found = read(CLEAN);
    assert_eq!(found.detected(), ["UTF-8", "comma-separated", "header on line 1", "decimal point"]);
    assert!(found.warnings().is_empty());
}

#[test]
fn a_sep_line_decides_the_separator_and_counts_as_a_line() {
    is_clean(format!("sep=;\n{}", CLEAN.replace(',', ";")));
    refused("sep=;\nx;y\n1;oops\n", &["line 3", "column 2 (y)"]);
}

#[test]
fn a_code_page_is_guessed_with_a_warning_or_named() {
    let bytes = encoding_rs::WINDOWS_1251.encode("name,x,y\nМосква,1,2\n").0;
    warns(&read(&bytes), "--encoding");
    let with = |label: &str| read_with(&bytes, ReadOptions::new().encoding(label.parse().unwrap()));
    assert_eq!(with("cp1251").unwrap().name(0), Some("Москва"));
    fails(with("utf-8"), &["line 2", "not valid UTF-8"]);
}

#[test]
fn a_table_without_a_header_keeps_its_first_row() {
    for text in
        ["1.5,2\n3,4\n", "1.5 2\n3 4", "  1.5\t2\n  3\t4\n", "1,5;2\n3;4\n", "a,1.5,2\nb,3,4\n", "Sites\n1.5,2\n3,4\n"]
    {
        assert_eq!(rows(&read(text)), [[1.5, 2.0], [3.0, 4.0]], "{text:?}");
    }
    assert_eq!(rows(&read("0\n0\n10\n")), [[0.0], [0.0], [10.0]]);
    assert_eq!(rows(&read("3,4")), [[3.0, 4.0]]);
    assert_eq!(read("# east north\n1 2\n3 4\n").columns(), ["east", "north"]);
    // An error in the first row does not make it a header.
    refused("1,oops\n3,4\n5,6\n7,8\n", &["line 1", "oops"]);
    refused("nan,nan\n3,4\n5,6\n", &["line 1", "nan"]);
}

#[test]
fn the_header_and_the_separator_can_be_set() {
    let years = read_with("2019,2020\n1,2\n", ReadOptions::new().header(Header::Line(1))).unwrap();
    assert_eq!((years.columns(), rows(&years)), (&["2019".into(), "2020".into()][..], vec![vec![1.0, 2.0]]));
    fails(read_with("x,y\n1,2\n3,4\n", ReadOptions::new().header(Header::None)), &["line 1"]);
    fails(read_with("x,y\n1,2\n", ReadOptions::new().header(Header::Line(9))), &["no rows"]);
    let column = read_with("1,5\n2,5\n", ReadOptions::new().separator(Separator::Semicolon)).unwrap();
    assert_eq!(rows(&column), [[1.5], [2.5]]);
}

#[test]
fn the_numbers_that_pandas_writes_for_names_are_not_a_point() {
    let found = read(",0,1\n0,1.5,2.5\n1,3.5,4.5\n");
    assert_eq!(rows(&found), [[1.5, 2.5], [3.5, 4.5]]);
    warns(&found, "--header none");
}

#[test]
fn skipped_titles_and_units_are_reported() {
    warns(&read(format!("Customers\n{CLEAN}")), "line 1: skipped");
    is_clean(CLEAN.replacen('\n', "\n,-,-,-\n", 1));
    refused(CLEAN.replacen('\n', "\nLima,-,-,-\n", 1), &["line 2"]);
    let text = CLEAN.replacen('\n', "\n,(deg),(deg),kg\n", 1);
    is_clean(&text);
    warns(&read(text), "line 2: skipped as a line of units");
}

#[test]
fn a_row_of_totals_is_never_a_customer() {
    for total in ["Total,,,1690", "TOTAL:,83.73,-27.34,1690", "Summe,0,0,1690", "Grand Total,,,1690"] {
        let text = format!("{CLEAN}{total}\n\n");
        is_clean(&text);
        warns(&read(text), "line 5: left out");
    }
    refused(format!("{CLEAN},,,1690\n"), &["line 5", "empty"]);
    refused(format!("{CLEAN}Total of all,0,0,1690\n"), &["line 5", "total"]);
    refused(format!("{CLEAN}Total,,,1690\nLima,-12,-77,5\n"), &["line 5"]);
    refused(format!("{CLEAN}Total,83.73,-27.34,1690\nLima,-12,-77,5\n"), &["line 5", "total"]);
    warns(&read("x,y,demand\n1,1,1\n2,3,2\n5,1,3\n4,4,4\n0,0,10\n"), "line 6: the row equals the sum");
    assert_eq!(read(format!("{CLEAN}Total Wine,1,2,3\n")).points().len(), 4);
}

#[test]
fn a_row_that_slipped_or_broke_is_refused_at_its_line() {
    refused("name,x,y\nA,1,2\nB, Inc,3,4\n", &["line 3", "4 cells where 3"]);
    refused("x,y,demand\n1,2,3\n4,5,1,250\n", &["line 3", "4 cells"]);
    refused("x,y\n1,2\n3\n", &["line 3", "column 2 (y)", "empty"]);
    refused("x y z\n1 2 3\n4 5\n", &["line 3", "2 cells"]);
    refused("name,x,y\n\"A,1,2\nB,3,4\n", &["line 2", "quote"]);
    refused(format!("{CLEAN}{CLEAN}"), &["line 5", "\"lat\""]);
    refused("name,x,y\r\n\"two\r\nlines\",1,2\r\nB,3,?\r\n", &["line 4", "column 3 (y)"]);
}

#[test]
fn kept_rows_have_every_cell_as_it_was_spelled() {
    let text = "Shops\nname;x;y;note\n=SUM(A1);1,5;2\n\n\"</script>; \"\"B\"\"\";3;4;\"a\nb\"\nTotal;;;\n";
    let found = read_with(text, ReadOptions::new().keep_rows(true)).unwrap();
    let kept = found.rows().unwrap();
    assert_eq!(kept.header(), ["name", "x", "y", "note"]);
    let cells: Vec<_> = kept.iter().collect();
    assert_eq!(cells, [["=SUM(A1)", "1,5", "2", ""], ["</script>; \"B\"", "3", "4", "a\nb"]]);
    assert!(read(text).rows().is_none());
}

#[test]
fn what_is_no_table_is_named() {
    for empty in ["", "\n\n", "x,y\n", "\u{feff}"] {
        refused(empty, &["no rows"]);
    }
    refused("a,b\nc,d\n", &["no column holds numbers"]);
    refused(b"\x1f\x8b\x08\0", &["gzip"]);
    refused(b"\xd0\xcf\x11\xe0\xa1", &["xls"]);
    refused("<!DOCTYPE html>\n<p>1 2</p>", &["HTML"]);
    refused("// note\n{\"type\":\"Point\",\"coordinates\":[1,2,3]}", &["JSON with a comment"]);
    fails(read_demand("no/such.csv", &ReadOptions::new()), &["cannot read no/such.csv"]);
    fails(read_demand("src", &ReadOptions::new()), &["cannot read src"]);
}

#[test]
fn messages_cannot_drive_the_terminal() {
    let error = read_with("x,\u{1b}[2Jb\n1,2\n3,4\n5,\u{1b}[31m\u{9b}\n", ReadOptions::new()).unwrap_err().to_string();
    assert!(error.contains("line 4") && !error.contains(char::is_control), "{error:?}");
}

#[test]
fn row_names_from_r_have_no_header_cell() {
    for separator in [" ", "\t", ","] {
        let dataset = read("\"u\" \"v\"\n\"7\" 1 2\n\"9\" 3 4\n".replace(' ', separator));
        assert_eq!((rows(&dataset), dataset.name(1)), (vec![vec![1.0, 2.0], vec![3.0, 4.0]], Some("9")));
        assert!(dataset.warnings().is_empty());
    }
    warns(&read("x\ty\nAsh\t1\t2\nElm\t3\t4\n"), "one cell short");
    refused("x,y\n1,5,2\n2,5,3\n", &["3 cells where 2"]);
}

#[test]
fn solomons_layout_gives_positions_and_demands() {
    for service in ["SERVICE   TIME", "SERVICE TIME"] {
        let head = "R9\n\nVEHICLE\nNUMBER CAPACITY\n 5 80\n\nCUSTOMER\nCUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE";
        let dataset = read(format!("{head}  {service}\n\n 0 35 30 0 0 230 0\n 1 41 49 12 161 171 10\n"));
        assert_eq!(
            (rows(&dataset), dataset.weights()),
            (vec![vec![35.0, 30.0], vec![41.0, 49.0]], Some(&[0.0, 12.0][..]))
        );
        assert!(dataset.warnings().is_empty());
    }
}
