//! The SVG plot and the HTML report, which draw the same [`scene::Scene`].

mod curve;
mod frame;
mod html;
mod marks;
mod outlines;
mod palette;
mod path;
mod payload;
mod principal;
mod projection;
mod scene;
mod svg;

pub(super) use html::write as write_html;
pub(super) use svg::write as write_svg;

/// A position on a plane.
type Xy = [f64; 2];

/// Text that stays text in the content and the quoted attributes of HTML and XML.
fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in crate::printable(text).chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            // XML has no way to spell these.
            '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(c),
        }
    }
    out
}

/// The least of 1, 2 and 5 times a power of ten that reaches `length`.
fn round_step(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= length).unwrap_or(10.0)
}
