//! OR-Library's instances, with the problems that they state, and NumPy's arrays.
#![no_main]

use weber_io::{InputFormat, ReadOptions, Setup, SiteLists, Source, Terms, read_demand};
use weber_io_fuzz::accepted;

fn state(choice: u8, bytes: &[u8]) -> Result<(), weber_io::Error> {
    let options = ReadOptions::new();
    let options = match choice % 8 {
        1 => options.format(InputFormat::OrlibCap),
        2 => options.format(InputFormat::OrlibPmed),
        3 => options.format(InputFormat::OrlibPmedcap),
        4 => options.format(InputFormat::Npy),
        5 => options.for_cosine(true).skip_invalid(true),
        6 => options.columns(["2", "1"]).weight("3"),
        _ => options,
    };
    let demand = read_demand(Source::bytes("input", bytes), &options)?;
    let points = demand.points();
    assert!((0..points.len()).all(|point| points.row(point).iter().all(|value| value.is_finite())));
    let Some(instance) = demand.instance() else { return Ok(()) };
    assert_eq!(instance.costs().len(), instance.sites() * points.len());
    assert!(instance.costs().iter().all(|&cost| cost >= 0.0));
    Setup::with_instance(demand, SiteLists::default(), Terms::default())?.problem(1).map(drop)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    accepted(state(choice, bytes));
});
