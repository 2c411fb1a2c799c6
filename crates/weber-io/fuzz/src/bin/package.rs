//! xlsx, xlsb, ods and shapefiles. The input is a bundle, because a mutated archive would rarely pass its checksums.
#![no_main]

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

// The readers turn a panic in another crate's decoder into an error, which is no finding.
libfuzzer_sys::fuzz_target!(init: weber_io::silence_caught_panics(), |input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in weber_io_fuzz::files(bytes) {
        if archive.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).is_ok()
        {
            archive.write_all(bytes).expect("in memory");
        }
    }
    weber_io_fuzz::any_role(choice, archive.finish().expect("in memory").get_ref());
});
