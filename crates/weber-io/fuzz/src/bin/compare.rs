//! Result files side by side, and every output of that comparison.
#![no_main]

use weber_io::{Comparison, OutputFormat, Source};
use weber_io_fuzz::{accepted, files};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bundle)) = input.split_last() else { return };
    let sources = files(bundle).map(|(name, bytes)| Source::bytes(name, bytes));
    let Some(comparison) = accepted(Comparison::read(sources)) else { return };
    assert!(!comparison.summary().contains(|letter: char| letter.is_control() && letter != '\n'));
    let format =
        [OutputFormat::Json, OutputFormat::Csv, OutputFormat::Html, OutputFormat::Xlsx][usize::from(choice % 4)];
    // A workbook may refuse a text that no cell can hold.
    assert!(comparison.render(format, std::io::sink()).is_ok() || format == OutputFormat::Xlsx);
});
