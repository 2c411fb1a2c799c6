//! `cargo xtask reproduce`: the paper's examples, tables and figures.

mod auto;
mod claims;
mod constrained;
mod figures;
mod page;
mod plot;
mod proof;
mod published;
mod small;
mod tables;
#[cfg(test)]
mod tests;
mod trial;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context as _, Result};
use clap::builder::PossibleValuesParser;
use weber::Points;
use weber_tests::paper::Data;

use self::page::{Page, Section};
use self::published::{ROWS, Row};
use crate::{data, workspace};

/// The number of starts in the paper, and in a quick run.
const STARTS: u64 = 100;
const QUICK_STARTS: u64 = 3;

/// The name of the section that is not the paper's.
const AUTO: &str = "auto";

type Experiment = fn(&Context, &mut Section) -> Result<()>;

/// Each example's number, its subject, and how to run it.
const EXAMPLES: [(&str, &str, Experiment); 8] = [
    ("3.10", "a local optimum that is not global", small::local_optimum),
    ("5.1", "three points", small::triangle),
    ("5.2", "a square under three gauges", small::square),
    ("5.3", "five real data sets", tables::run),
    ("5.4", "four discs", constrained::discs),
    ("5.5", "US cities with constraints", constrained::cities),
    ("5.6", "eil76 with constraints", constrained::eil76),
    (AUTO, "the method Auto", auto::run),
];

#[derive(clap::Args)]
#[command(after_help = "A full run with every data file replaces docs/reproduction.md and its figures. Any other run \
                        writes under target/reproduce/.")]
pub(crate) struct Arguments {
    /// The examples to run, or `auto` for the section beyond the paper; all by default
    #[arg(value_parser = PossibleValuesParser::new(EXAMPLES.map(|example| example.0)))]
    examples: Vec<String>,
    /// Use 3 starts in place of 100
    #[arg(long)]
    quick: bool,
    /// Download and install nothing. No data file is downloaded either if WEBER_DATA names a folder of them
    #[arg(long)]
    offline: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let begun = Instant::now();
    let starts = if arguments.quick { QUICK_STARTS } else { STARTS };
    let has_large = !(arguments.quick || arguments.offline);
    let context = Context { starts, has_large, rows: &ROWS, locate: &|name| data::file(name, arguments.offline) };
    let page = context.reproduce(&arguments.examples)?;
    let complete = page.is_complete();
    let folder = if complete { workspace::root().join("docs") } else { workspace::target().join("reproduce") };
    let path = page.write(&folder).with_context(|| format!("cannot write the report under {}", folder.display()))?;
    print!("{}", page.summary());
    println!("\nWrote {} in {:.0} s.", path.display(), begun.elapsed().as_secs_f64());
    if !complete {
        println!("docs/ is unchanged: only a full run with every data file replaces it.");
    }
    Ok(())
}

/// The settings and data of a run.
struct Context<'a> {
    /// The number of starts. Their seeds count from 0.
    starts: u64,
    /// Whether to run the large problems, which take minutes and need Python.
    has_large: bool,
    /// The data sets of Example 5.3, the cities last.
    rows: &'a [Row],
    /// The path of an external file, or why it is not available.
    locate: &'a dyn Fn(&str) -> Result<PathBuf>,
}

impl Context<'_> {
    fn is_quick(&self) -> bool {
        self.starts < STARTS
    }

    /// Runs the examples with these numbers, or all if there is none.
    fn reproduce(&self, chosen: &[String]) -> Result<Page> {
        let mut page = Page::new(self.starts);
        for (number, subject, experiment) in EXAMPLES {
            if chosen.is_empty() || chosen.iter().any(|name| name == number) {
                eprintln!("{}: {subject}", page::title(number));
                let mut section = Section::new(number, subject);
                experiment(self, &mut section).with_context(|| format!("{} failed", page::title(number)))?;
                page.sections.push(section);
            } else {
                page.not_chosen.push(number);
            }
        }
        Ok(page)
    }

    /// The points of `data`. If its file is not available, the section records that, followed by `consequence`.
    fn load(&self, data: Data, section: &mut Section, consequence: &str) -> Result<Option<Points>> {
        let mut missing = None;
        let points = data.load(|name| (self.locate)(name).inspect_err(|_| missing = Some(name.to_owned())));
        match (points, missing) {
            (Err(error), Some(name)) => {
                eprintln!("  {error:#}");
                section.leave_out(format!("`{name}` is not available, so {consequence}."));
                Ok(None)
            }
            (points, _) => points.map(Some),
        }
    }

    /// One of the paper's lists of US places, or the shipped cities; and whether it is that stand-in.
    fn cities(&self, data: Data, section: &mut Section) -> Result<(Points, bool)> {
        let consequence = "the 1000 US cities that the project ships are a **stand-in** for it, and their figures are \
                           not comparable with the paper's";
        match self.load(data, section, consequence)? {
            Some(points) => Ok((points, false)),
            None => Ok((Data::ShippedCities.load(self.locate)?, true)),
        }
    }
}
