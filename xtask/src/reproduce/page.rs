//! The report: a summary, the method, and a section for each example.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::claims::{self, AGREEMENT, Claim};
use super::{AUTO, STARTS};
use crate::bench::{Table, machine, table};

const PAGE: &str = "reproduction.md";
/// The folder of the figures, beside the page.
const FIGURES: &str = "reproduction";

/// The heading of the section with this name.
pub(super) fn title(number: &str) -> String {
    if number == AUTO { "Beyond the paper".into() } else { format!("Example {number}") }
}

/// What one example adds to the report.
pub(super) struct Section {
    number: &'static str,
    pub(super) text: String,
    /// The name and the text of each SVG file.
    pub(super) figures: Vec<(String, String)>,
    /// Sentences for the top of the page.
    pub(super) headlines: Vec<String>,
    claims: Vec<Claim>,
    left_out: Vec<String>,
}

impl Section {
    pub(super) fn new(number: &'static str, subject: &str) -> Self {
        let text = format!("\n## {}: {subject}\n", title(number));
        Self { number, text, figures: Vec::new(), headlines: Vec::new(), claims: Vec::new(), left_out: Vec::new() }
    }

    pub(super) fn paragraph(&mut self, text: impl AsRef<str>) {
        self.text += &format!("\n{}\n", text.as_ref());
    }

    pub(super) fn table(&mut self, rows: &Table) {
        self.text += &table(rows);
    }

    /// Adds the figure that has this number in the paper.
    pub(super) fn figure(&mut self, number: u32, caption: &str, svg: String) {
        self.named_figure(&format!("figure-{number:02}.svg"), &format!("Figure {number}"), caption, svg);
    }

    pub(super) fn named_figure(&mut self, file: &str, title: &str, caption: &str, svg: String) {
        self.paragraph(format!("**{title}.** {caption}\n\n![{title}]({FIGURES}/{file})"));
        self.figures.push((file.into(), svg));
    }

    /// Adds a table that compares the paper's statements with the measurements.
    pub(super) fn claims(&mut self, claims: Vec<Claim>) {
        self.table(&claims::table(&claims));
        self.claims.extend(claims);
    }

    pub(super) fn leave_out(&mut self, sentence: String) {
        self.paragraph(&sentence);
        self.left_out.push(sentence);
    }
}

pub(super) struct Page {
    starts: u64,
    pub(super) sections: Vec<Section>,
    /// The numbers of the examples that were not asked for.
    pub(super) not_chosen: Vec<&'static str>,
}

impl Page {
    pub(super) fn new(starts: u64) -> Self {
        Self { starts, sections: Vec::new(), not_chosen: Vec::new() }
    }

    /// Whether every example ran, on the paper's data and from the paper's number of starts.
    pub(super) fn is_complete(&self) -> bool {
        self.left_out().is_empty()
    }

    fn left_out(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.starts != STARTS {
            lines.push(format!("This is a quick run, from {} starts in place of {STARTS}.", self.starts));
        }
        if !self.not_chosen.is_empty() {
            lines.push(format!("Examples not asked for: {}.", self.not_chosen.join(", ")));
        }
        for Section { number, left_out, .. } in &self.sections {
            lines.extend(left_out.iter().map(|sentence| format!("{}: {sentence}", title(number))));
        }
        lines
    }

    /// The main findings, and what was left out.
    pub(super) fn summary(&self) -> String {
        let list = |lines: &[String]| lines.iter().map(|line| format!("- {line}\n")).collect::<String>();
        let headlines: Vec<_> = self.sections.iter().flat_map(|section| section.headlines.clone()).collect();
        let mut text = if headlines.is_empty() { String::new() } else { format!("\n{}", list(&headlines)) };
        let mut tally = Table::new(
            "The number of the paper's statements that hold here. Each example lists its statements, and marks \
             those that do not hold.",
            &["Example", "Line search as printed", "On the smoothed function"],
        );
        for Section { number, claims, .. } in self.sections.iter().filter(|section| !section.claims.is_empty()) {
            let [printed, smoothed] = claims::tally(claims);
            tally.push([number.to_string(), printed, smoothed]);
        }
        if !tally.rows.is_empty() {
            text += &table(&tally);
        }
        if !self.is_complete() {
            text += &format!("\nLeft out of this run:\n\n{}", list(&self.left_out()));
        }
        text
    }

    pub(super) fn markdown(&self) -> String {
        let sections: String = self.sections.iter().map(|section| section.text.as_str()).collect();
        let method = (include_str!("method.md").replace("{starts}", &self.starts.to_string()))
            .replace("{agreement}", &AGREEMENT.to_string())
            .replace("{machine}", &machine());
        format!(
            "# Reproduction of the paper\n\n\
             The experiments of V. S. T. Long, N. M. Nam, T. Tran and N. T. T. Van, *Qualitative Analysis and Adaptive \
             Boosted DCA for Generalized Multi-Source Weber Problems* (arXiv 2409.13635), run again with this \
             project's code. `cargo xtask reproduce` writes this page.\n{}\n{method}{sections}",
            self.summary()
        )
    }

    /// Writes the page and its figures under `folder`, in place of earlier ones. Returns the page's path.
    pub(super) fn write(&self, folder: &Path) -> Result<PathBuf> {
        let (page, figures) = (folder.join(PAGE), folder.join(FIGURES));
        fs::create_dir_all(&figures)?;
        for (name, svg) in self.sections.iter().flat_map(|section| &section.figures) {
            fs::write(figures.join(name), svg)?;
        }
        fs::write(&page, self.markdown())?;
        Ok(page)
    }
}

/// Planar centres, to four decimals.
pub(super) fn places(centers: &[Vec<f64>]) -> String {
    let place = |center: &Vec<f64>| format!("({:.4}, {:.4})", center[0], center[1]).replace("-0.0000", "0.0000");
    centers.iter().map(place).collect::<Vec<_>>().join(", ").replace('-', "−")
}
