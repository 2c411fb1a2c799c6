//! `cargo xtask bench`: runs named sections, stores the results of each, and renders the pages from the stored results.

mod dask;
mod delivery;
mod demand;
mod gaps;
mod gauges;
mod geography;
mod grid;
mod instance;
mod page;
mod peers;
mod plot;
mod program;
mod proof;
mod references;
mod report;
mod roads;
mod scale;
mod section;
mod shapes;
mod sites;
mod stand_in;
mod step;
mod tables;
mod vectors;

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};

pub(crate) use self::page::{machine, table};
use self::section::{Context, Inputs, Section, Selection};
pub(crate) use self::section::{Table, figure, mean};
use crate::workspace;

/// In the order of the page.
const SECTIONS: &[Section] = &[
    gaps::SMALL,
    gaps::LARGE,
    gaps::DEFAULT,
    proof::SECTION,
    demand::SECTION,
    delivery::SECTION,
    sites::PUBLISHED,
    sites::PEERS,
    sites::CAPACITIES,
    roads::SECTION,
    vectors::SECTION,
    shapes::SECTION,
    peers::SECTION,
    step::SECTION,
    scale::SECTION,
    tables::SECTION,
    report::SECTION,
    gauges::SECTION,
    geography::SECTION,
    dask::SECTION,
];

#[derive(clap::Args)]
#[command(
    after_help = "A full run of a section replaces its figures under docs/. A quick or filtered run writes under \
                        target/bench/ instead."
)]
pub(crate) struct Arguments {
    /// The sections to run; all by default
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|s| PossibleValue::new(s.name).help(s.title))))]
    sections: Vec<String>,
    /// Use small sizes and short times, to check that the benchmark works
    #[arg(long)]
    quick: bool,
    /// Measure nothing: render the pages again from the stored figures
    #[arg(long, conflicts_with = "sections")]
    render: bool,
    /// Shorten `small` and `large`: give seeds after the first this fraction of the time limit, as noted on the page
    #[arg(long, value_name = "SHARE", default_value_t = 1.0)]
    time_share: f64,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.time_share > 0.0 && arguments.time_share <= 1.0, "--time-share must be above 0 and at most 1");
    let is_full = !arguments.quick && arguments.selection.is_everything();
    let folder = if is_full { workspace::root().join("docs") } else { workspace::target().join("bench") };
    fs::create_dir_all(&folder)?;
    let is_chosen = |name| arguments.sections.is_empty() || arguments.sections.iter().any(|chosen| chosen == name);
    let mut failed = Vec::new();
    for section in SECTIONS.iter().filter(|section| !arguments.render && is_chosen(section.name)) {
        if let Err(error) = measure(section, arguments, &folder) {
            eprintln!("error: {error:#}\n");
            failed.push(section.name);
        }
    }
    for (name, text) in page::render(&folder, SECTIONS)? {
        fs::write(folder.join(name), text)?;
        eprintln!("Wrote {}", folder.join(name).display());
    }
    ensure!(failed.is_empty(), "these sections failed, and keep their earlier figures: {}", failed.join(", "));
    Ok(())
}

fn measure(section: &Section, arguments: &Arguments, folder: &Path) -> Result<()> {
    eprintln!("{}", section.title);
    let start = Instant::now();
    let (scratch, attachments) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let mut measured = (section.measure)(&Context {
        quick: arguments.quick,
        scratch: scratch.path().into(),
        attachments: attachments.path().into(),
        section: section.name,
        time_share: arguments.time_share,
        selection: arguments.selection.clone(),
        inputs: arguments.inputs.clone(),
    })?;
    if arguments.quick {
        measured.method.insert_str(0, "**A quick run: sizes, times and efforts are below those described.** ");
    }
    let verdicts = measured.targets.iter().map(|target| page::cells(target).join(" | ") + "\n");
    let text = format!("{}\n{}", page::markdown(&measured), String::from_iter(verdicts));
    page::store(folder, section, measured, attachments.path())?;
    println!("{text}");
    eprintln!("The section took {:.0} s.\n", start.elapsed().as_secs_f64());
    Ok(())
}
