//! NumPy's `.npy` files. The Python package's tests compare files that NumPy itself writes.

use weber_io::ReadOptions;

use crate::{fails, read, read_with, rows};

fn file(kind: &str, order: &str, shape: &str, body: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &Vec::from_iter(body)].concat()
}

/// Rows of eight equal numbers in single precision.
fn wide(values: &[f32]) -> Vec<u8> {
    let body = values.iter().flat_map(|value| value.to_le_bytes().repeat(8));
    file("'<f4'", "False", &format!("({}, 8)", values.len()), body)
}

#[test]
fn orders_and_types() {
    let expected = [[1.0, -2.0], [3.0, 4.0], [5.0, 6.0]];
    let by_column = [1, 3, 5, -2, 4, 6].into_iter().flat_map(i16::to_be_bytes);
    assert_eq!(rows(&read(file("'>i2'", "True", "(3, 2)", by_column))), expected);
    let halves = [0x3C00, 0xC000, 0x4200, 0x4400, 0x4500, 0x4600].into_iter().flat_map(u16::to_le_bytes);
    assert_eq!(rows(&read(file("'<f2'", "False", "(3L, 2L)", halves))), expected);
    assert_eq!(rows(&read(file("'|u1'", "False", "(2,)", [7, 255]))), [[7.0], [255.0]]);
    assert_eq!(rows(&read(wide(&[0.5, 2.0]))), [[0.5; 8], [2.0; 8]]);
}

#[test]
fn columns_can_be_chosen_and_invalid_rows_skipped() {
    let chosen = read_with(wide(&[0.5, 2.0]), ReadOptions::new().columns(["1", "2"]).weight("8")).unwrap();
    assert_eq!((rows(&chosen), chosen.weights()), (vec![vec![0.5; 2], vec![2.0; 2]], Some(&[0.5, 2.0][..])));
    let (bytes, directions) = (wide(&[1.0, 0.0, f32::NAN, 2.0]), || ReadOptions::new().for_cosine(true));
    fails(read_with(&bytes, ReadOptions::new()), &["row 3", "--skip-invalid"]);
    fails(read_with(wide(&[1.0, 0.0]), directions()), &["row 2", "no direction", "--skip-invalid"]);
    assert_eq!(read_with(&bytes, directions().skip_invalid(true)).unwrap().skipped(), [1, 2]);
    fails(read_with("a,b\n1,2\n0,0\n", directions()), &["line 3", "no direction"]);
}

#[test]
fn other_arrays_are_refused_with_their_cause() {
    let cases = [
        (file("'<f8'", "False", "(2, 2)", [0; 31]), "needs 32 bytes of data, but it has 31"),
        (file("'<f8'", "False", "(400000000, 100000)", []), "but it has 0"),
        (file("'<f8'", "False", "(2, 2, 2)", [0; 64]), "not a matrix"),
        (file("'<f8'", "False", "(0, 2)", []), "no rows"),
        (file("'<f8'", "False", "(-1, 2)", []), "not a list of sizes"),
        (file("'<f8'", "Maybe", "(1, 1)", [0; 8]), "fortran_order"),
        (file("'|O'", "False", "(1, 1)", [0; 8]), "astype(float)"),
        (file("[('x', '<f8')]", "False", "(1,)", [0; 8]), "array of records"),
        (wide(&[1.0])[..20].to_vec(), "header is cut short"),
    ];
    for (bytes, cause) in cases {
        fails(read_with(bytes, ReadOptions::new()), &[cause]);
    }
}
