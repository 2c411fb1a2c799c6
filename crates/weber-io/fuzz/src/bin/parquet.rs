//! Parquet and GeoParquet.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    weber_io_fuzz::any_role(choice, bytes);
});
