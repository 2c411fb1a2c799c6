//! Ranges of cells, and sheets that hold several tables.

use crate::folder::Folder;

const SHEET: &str = "Kunden,,,,Lager,,\nname,x,y,,site,x,y\nA,0,0,,West,0,0\nB,3,4,,East,9,0\nC,0,1,,,,\n,,,,,,\n\
                     ,West,East,,,,\nA,1,9,,,,\nB,\"2\",7,,,,\nC,3,soon,,,,\n";

#[test]
fn a_range_is_taken_wherever_a_file_is() {
    let folder = Folder::new(SHEET);
    folder.gives("in.csv#A2:C5 --candidates in.csv#$E$2:$G$4 -k 1", 6.0, &[]);
    folder.gives("--costs in.csv#a7:c9 -k 1", 3.0, &[]);
    folder.gives("--costs in.csv#A7:C9:T -k 1", 9.0, &[]);
    folder.refuses("solve --costs in.csv#A7:C -k 1", &["range A7:C", "line 10", "soon"]);
    folder.refuses("solve in.csv#J1:K4 -k 1", &["J1:K4", "empty"]);
    folder.with("layer.json", r#"[{"x":1,"y":2}]"#).refuses("solve layer.json#A1:B2 -k 1", &["only sheets and text"]);
}

#[test]
fn several_tables_are_listed_with_their_ranges() {
    let words = ["several tables, in A2:C5, E2:G4, A7:C10", "in.csv#A2:C5"];
    Folder::new(SHEET).refuses("solve in.csv -k 1", &words);
    Folder::new(SHEET).refuses("solve --costs in.csv -k 1", &words);
    // Empty rows and columns within one table separate nothing.
    Folder::new("name,x,,y\nA,0,,0\nB,3,,4\n\nC,0,,0\nD,0,,0\n").gives("in.csv -k 1", 5.0, &[]);
}

#[test]
fn a_range_of_a_workbook_keeps_its_numbers_and_rows() {
    let folder = Folder::new("name,x,y\nA,0,0\nB,1.125,0\nC,9,0\n");
    folder.run("solve in.csv -k 1 -o book.xlsx", 0);
    folder.gives("book.xlsx#Demand!A1:C3 -k 1", 1.125, &[]);
    folder.gives("book.xlsx#'Demand'!B:C -k 1", 9.0, &[]);
    folder.refuses("solve book.xlsx#Demand!A1:C4 --columns name -k 1", &["sheet \"Demand\", range A1:C4, row 2"]);
}
