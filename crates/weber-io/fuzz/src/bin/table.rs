//! Text tables as demand, as centres and as regions.
#![no_main]

use weber_io::{Decimal, Header, ReadOptions, Separator};
use weber_io_fuzz::{any_role, demand};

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
        _ => return any_role(choice / 16, bytes),
    };
    demand(bytes, options);
});
