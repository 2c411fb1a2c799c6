//! Rendering of the templates, and the types and filters that they share.
//!
//! Askama escapes every value, so text cannot become markup. It does not touch control characters, which XML forbids:
//! `printable` has already escaped those in any text that came from the user.

use std::fmt;
use std::io::{self, Write};

use askama::Template;
use askama::filters::HtmlSafe;

/// Two characters that XML cannot represent, even as character references.
const NONCHARACTERS: [char; 2] = ['\u{fffe}', '\u{ffff}'];

/// Renders a document, with U+FFFD in place of the [`NONCHARACTERS`].
pub(in crate::write) fn render(template: &impl Template, out: &mut impl Write) -> io::Result<()> {
    let mut text = template.render().map_err(askama::Error::into_io_error)?;
    if NONCHARACTERS.iter().any(|&c| text.contains(c)) {
        text = text.replace(NONCHARACTERS, "\u{fffd}");
    }
    writeln!(out, "{text}")
}

/// A position in a picture, with y pointing down.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) x: f64,
    pub(super) y: f64,
}

/// JSON for the content of a `<script>` element, where HTML escapes do not apply. It contains no `<`, so it can neither
/// close the element nor open a comment.
pub(super) struct ScriptJson(String);

impl ScriptJson {
    pub(super) fn new(value: &serde_json::Value) -> Self {
        let mut text = value.to_string();
        // These occur only inside strings, where a JSON escape means the same.
        for c in NONCHARACTERS.into_iter().chain(['<']) {
            if text.contains(c) {
                text = text.replace(c, &format!("\\u{:04x}", u32::from(c)));
            }
        }
        Self(text)
    }
}

impl fmt::Display for ScriptJson {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl HtmlSafe for ScriptJson {}

/// Askama looks for a template's filters in the module called `filters` that is in scope.
#[allow(unreachable_pub, reason = "`filter_fn` generates public methods")]
pub(super) mod filters {
    use std::fmt::Display;

    /// A length in pixels, to one decimal.
    #[askama::filter_fn]
    pub(crate) fn px(value: impl Display, _: &dyn askama::Values) -> askama::Result<String> {
        Ok(format!("{value:.1}"))
    }

    /// A percentage of a box's width or height, to two decimals.
    #[askama::filter_fn]
    pub(crate) fn pct(value: impl Display, _: &dyn askama::Values) -> askama::Result<String> {
        Ok(format!("{value:.2}"))
    }
}
