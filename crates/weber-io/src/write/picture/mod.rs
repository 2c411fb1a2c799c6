//! The SVG plot and the HTML report, which draw the same [`scene::Scene`].
//!
//! The markup is in the crate's `templates` folder. `html`, `html_table`, `svg`, `curve` and `distance_curve` compute
//! the values that it shows.

mod areas;
mod curve;
mod distance_curve;
mod frame;
mod html;
mod html_table;
mod labels;
mod layer;
mod legend;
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
mod view;

pub(super) use html::{STYLE, write as write_html};
pub(super) use html_table::HtmlTable;
pub(super) use markup::render;
pub(super) use path::wound;
pub(super) use svg::write as write_svg;
