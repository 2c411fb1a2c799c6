//! Parquet and GeoParquet.
#![no_main]

// The readers turn a panic in another crate's decoder into an error, which is no finding.
libfuzzer_sys::fuzz_target!(init: weber_io::silence_caught_panics(), |input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    weber_io_fuzz::any_role(choice, bytes);
});
