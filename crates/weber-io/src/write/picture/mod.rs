//! The SVG plot and the HTML report, which draw the same [`scene::Scene`].
//!
//! The markup is in the crate's `templates` folder. `html`, `svg` and `curve` compute the values that it shows.

mod curve;
mod frame;
mod headlines;
mod html;
mod labels;
mod layer;
mod marks;
mod markup;
mod outlines;
mod palette;
mod path;
mod payload;
mod principal;
mod projection;
mod roads;
mod scene;
mod supply;
mod svg;
mod svg_map;
mod ticks;

pub(super) use html::write as write_html;
pub(super) use svg::write as write_svg;
