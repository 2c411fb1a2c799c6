//! TSPLIB, CVRPLIB, Solomon, models and result files.
#![no_main]

use weber_io::{InputFormat, ReadOptions, Source, read_model};
use weber_io_fuzz::{accepted, centers, demand};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    match choice % 4 {
        0 => _ = demand(bytes, ReadOptions::new().format(InputFormat::Tsplib)),
        1 => _ = accepted(read_model(Source::bytes("input", bytes))),
        2 => centers(bytes),
        _ => _ = demand(bytes, ReadOptions::new()),
    }
});
