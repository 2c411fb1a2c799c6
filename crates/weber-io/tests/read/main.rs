//! The readers, on files as people save them.

mod centers;
mod columns;
mod formats;
mod geojson;
mod layers;
mod layouts;
mod limits;
mod model;
mod npy;
mod numbers;
mod recognition;
mod skipping;
mod systems;
mod tsplib;
mod warnings;
mod workbook;

use weber_io::{Dataset, Error, ReadOptions, Source, read_demand};

fn read_with(bytes: impl AsRef<[u8]>, options: ReadOptions) -> Result<Dataset, Error> {
    read_demand(Source::bytes("in", bytes.as_ref()), &options)
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Dataset {
    match read_with(&bytes, ReadOptions::new()) {
        Ok(dataset) => dataset,
        Err(error) => panic!("{error}\n{:?}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

fn rows(dataset: &Dataset) -> Vec<Vec<f64>> {
    (0..dataset.points().len()).map(|row| dataset.points().row(row)).collect()
}

/// Asserts that `result` is an input error whose message contains all of `parts`.
#[track_caller]
fn fails<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let error = result.expect_err("the input should be refused");
    assert!(error.is_input());
    assert!(parts.iter().all(|part| error.to_string().contains(part)), "{error}\nlacks one of {parts:?}");
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, parts: &[&str]) {
    fails(read_with(bytes, ReadOptions::new()), parts);
}

#[track_caller]
fn warns(dataset: &Dataset, part: &str) {
    assert!(dataset.warnings().iter().any(|warning| warning.contains(part)), "{:?} lack {part:?}", dataset.warnings());
}

/// Asserts that there is one warning, and that it contains all of `parts`.
#[track_caller]
fn assert_warns(dataset: &Dataset, parts: &[&str]) {
    let [warning] = dataset.warnings() else { panic!("{:?} are not one", dataset.warnings()) };
    assert!(parts.iter().all(|part| warning.contains(part)), "{warning}\nlacks one of {parts:?}");
}

#[track_caller]
fn is_sure(dataset: &Dataset) {
    assert_eq!(dataset.warnings(), &[] as &[String]);
}

fn data(name: &str) -> String {
    format!("{}/tests/read/data/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The `index`-th of a sequence of points that fills the unit square evenly.
fn spread(index: usize) -> [f64; 2] {
    [0.754_877_666_246_692_7, 0.569_840_290_998_053_2].map(|step| ((index + 1) as f64 * step).fract())
}

/// Longitudes and latitudes to five decimals, in a square of side `size` from `corner`.
fn places(corner: [f64; 2], size: f64, count: usize) -> Vec<[f64; 2]> {
    (0..count).map(spread).map(|at| [0, 1].map(|axis| ((corner[axis] + size * at[axis]) * 1e5).round() / 1e5)).collect()
}

/// A table with a row for each place.
fn table(header: &str, places: &[[f64; 2]], row: impl Fn(usize, f64, f64) -> String) -> String {
    let rows = places.iter().enumerate().map(|(index, &[lon, lat])| row(index, lon, lat) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}
