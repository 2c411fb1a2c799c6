//! Text tables as demand, as centres and as regions, and ranges of their cells.
#![no_main]

use weber_io::{Decimal, Header, ReadOptions, Separator, read_demand};
use weber_io_fuzz::{accepted, any_role, demand};

/// The first line is a range of the table below it. Only a path can name a range.
fn range(bytes: &[u8]) {
    let Some(end) = memchr::memchr(b'\n', bytes) else { return };
    let path = std::env::temp_dir().join(format!("weber-fuzz-{}.csv", std::process::id()));
    std::fs::write(&path, &bytes[end + 1..]).expect("a temporary file");
    let part = String::from_utf8_lossy(&bytes[..end]);
    accepted(read_demand(format!("{}#{part}", path.display()), &ReadOptions::new().keep_rows(true)));
    std::fs::remove_file(path).expect("a temporary file");
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    let options = ReadOptions::new();
    let options = match choice % 16 {
        1 => options.decimal(Decimal::Comma),
        2 => options.decimal(Decimal::Point),
        3 => options.header(Header::None),
        4 => options.header(Header::Line(2)),
        5 => options.separator(Separator::Aligned),
        6 => options.separator(Separator::Space),
        7 => options.latitude("1").longitude("2").weight("3"),
        8 => options.columns(["2", "x"]).names("2"),
        9 => options.planar(true),
        10 => options.encoding("shift_jis".parse().expect("a label")),
        11 => return range(bytes),
        _ => return any_role(choice / 16, bytes),
    };
    demand(bytes, options);
});
