//! Reference systems by code, WKT and PROJJSON, and the conversion of positions in them.
#![no_main]

use weber_io::{Crs, ReadOptions};
use weber_io_fuzz::{accepted, centers, demand};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    let text = String::from_utf8_lossy(bytes);
    if let Some(crs) = accepted(text.parse::<Crs>()) {
        let again: Crs = crs.definition().parse().expect("a definition parses");
        assert_eq!((again.epsg(), again.is_geographic()), (crs.epsg(), crs.is_geographic()));
    }
    let escape = |letter: char| format!("\\u{:04x}", u32::from(letter).min(0xd7ff));
    let (name, size) = (String::from_iter(text.chars().map(escape)), 10_f64.powi(i32::from(choice % 8)));
    let crs = format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}}"#);
    let layer = format!(r#"{{"type":"MultiPoint",{crs},"coordinates":[[{size},{size}],[0,-{size}]]}}"#);
    demand(layer.as_bytes(), ReadOptions::new());
    centers(layer.as_bytes());
});
