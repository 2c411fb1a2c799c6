//! Beyond the paper: `Auto` on the paper's examples, on large problems, and on other DC problems.

mod examples;
mod large;
mod nonsmooth;
mod recovery;

use anyhow::Result;

use super::Context;
use super::page::Section;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.paragraph(
        "Nothing in this section is the paper's. The paper leaves two tasks open: a better rule for skipping the line \
         search, and large problems in many dimensions. [`Auto`](dc.md) is this project's answer to both.",
    );
    examples::run(context, section)?;
    large::run(context, section)?;
    recovery::run(context, section);
    nonsmooth::run(context, section)
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "**missed**" }
}

/// The relative difference in per cent, with its sign.
fn per_cent(value: f64, reference: f64) -> String {
    format!("{:+.3}%", 100.0 * (value / reference - 1.0)).replace("-0.000", "+0.000").replace('-', "−")
}
