//! The inputs and the results of a section of the benchmark.

use std::env;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::data;

/// A part of the benchmark that can be run alone.
pub(super) struct Section {
    /// Its name on the command line, and the stem of its stored file.
    pub(super) name: &'static str,
    /// Its heading on the page.
    pub(super) title: &'static str,
    pub(super) measure: fn(&Context) -> Result<Measured>,
}

/// The settings and folders of a run.
pub(super) struct Context {
    /// Use small sizes and short times: a check that the section works, in a few seconds.
    pub(super) quick: bool,
    /// An empty folder for generated inputs, removed afterwards.
    pub(super) scratch: PathBuf,
    /// An empty folder whose files are stored with the outcome.
    pub(super) attachments: PathBuf,
    /// The name of the section that runs.
    pub(super) section: &'static str,
    /// The fraction of a reference's time limit that the seeds after the first get.
    pub(super) time_share: f64,
    pub(super) selection: Selection,
    pub(super) inputs: Inputs,
}

impl Context {
    /// The number of seeds for each measurement. Seeds are numbered from 1.
    pub(super) fn seeds(&self) -> u64 {
        self.selection.seeds.unwrap_or(if self.quick { 2 } else { 3 })
    }

    /// An external file.
    pub(super) fn file(&self, name: &str) -> Result<PathBuf> {
        data::file(name, self.inputs.offline)
    }

    /// The file of a TSPLIB instance.
    pub(super) fn tsplib(&self, instance: &str) -> Result<PathBuf> {
        self.file(&format!("{instance}.tsp"))
    }

    /// Where to write a file that is to be stored with the outcome, and the address by which the pages link it.
    pub(super) fn attachment(&self, name: &str) -> (PathBuf, String) {
        (self.attachments.join(name), format!("performance/{}/{name}", self.section))
    }
}

/// Filters that make a run partial.
#[derive(Clone, clap::Args)]
pub(super) struct Selection {
    /// Measure gaps on these instances only
    #[arg(long, value_delimiter = ',')]
    instance: Vec<String>,
    /// Measure gaps for these numbers of facilities only
    #[arg(short = 'k', long, value_delimiter = ',')]
    facilities: Vec<usize>,
    /// Use this many seeds in place of three
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
}

impl Selection {
    pub(super) fn includes(&self, instance: &str, facilities: usize) -> bool {
        (self.instance.is_empty() || self.instance.iter().any(|name| name == instance))
            && (self.facilities.is_empty() || self.facilities.contains(&facilities))
    }

    pub(super) fn is_everything(&self) -> bool {
        self.instance.is_empty() && self.facilities.is_empty() && self.seeds.is_none()
    }
}

/// Where real data comes from.
#[derive(Clone, clap::Args)]
pub(super) struct Inputs {
    /// Never download an instance or a model
    #[arg(long)]
    offline: bool,
    /// Real geography in place of generated stand-ins [default: the variable WEBER_GEO_DATA]
    ///
    /// The folder holds geonames_us_contiguous.csv and geonames_world_cities1000.csv, both with the columns lat, lon and
    /// population, and us_contiguous.geojson and great_lakes.geojson.
    #[arg(long, value_name = "FOLDER")]
    geo_data: Option<PathBuf>,
}

impl Inputs {
    pub(super) fn is_offline(&self) -> bool {
        self.offline
    }

    pub(super) fn geography(&self) -> Option<PathBuf> {
        self.geo_data.clone().or_else(|| env::var_os("WEBER_GEO_DATA").map(PathBuf::from))
    }
}

/// The outcome of a section. It is stored as JSON, and the pages are rendered from that alone.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Measured {
    /// What was measured and how, in a few sentences of Markdown.
    pub(super) method: String,
    /// Rows for the table of targets at the top of the page.
    pub(super) targets: Vec<Target>,
    /// Short tables, shown on the page.
    pub(super) tables: Vec<Table>,
    /// Long tables, shown on a linked page.
    pub(super) details: Vec<Table>,
    /// Markdown shown after the tables.
    pub(super) remarks: String,
}

/// A measured figure and the bound that it should satisfy.
#[derive(Serialize, Deserialize)]
pub(super) struct Target {
    pub(super) name: String,
    pub(super) measured: f64,
    pub(super) bound: Bound,
    /// Follows each number as written, such as `" s"`, `"%"` or `"×"`.
    pub(super) unit: String,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Bound {
    AtLeast(f64),
    AtMost(f64),
    Below(f64),
    /// At most 20% more than this.
    About(f64),
}

impl Target {
    pub(super) fn new(name: impl Into<String>, measured: f64, bound: Bound, unit: &str) -> Self {
        Self { name: name.into(), measured, bound, unit: unit.into() }
    }

    pub(super) fn is_met(&self) -> bool {
        match self.bound {
            Bound::AtLeast(bound) => self.measured >= bound,
            Bound::AtMost(bound) => self.measured <= bound,
            Bound::Below(bound) => self.measured < bound,
            Bound::About(bound) => self.measured <= 1.2 * bound,
        }
    }
}

/// Rows of cells, each as it is to be shown.
#[derive(Serialize, Deserialize)]
pub(crate) struct Table {
    /// A line above the table; may be empty.
    pub(super) caption: String,
    pub(super) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(caption: impl Into<String>, header: &[&str]) -> Self {
        Self { caption: caption.into(), header: header.iter().map(|&cell| cell.into()).collect(), rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, row: impl Into<Vec<String>>) {
        let row = row.into();
        assert_eq!(row.len(), self.header.len(), "a row has one cell for each heading");
        self.rows.push(row);
    }
}

/// A number to three significant digits, or rounded to an integer if it has more digits before the point.
pub(crate) fn figure(value: f64) -> String {
    let decimals = if value.is_normal() { (2.0 - value.abs().log10().floor()).clamp(0.0, 9.0) } else { 0.0 };
    format!("{value:.0$}", decimals as usize)
}

/// Formats a power of ten with a superscript, such as 10⁶.
pub(super) fn power_of_ten(exponent: u32) -> String {
    let raised = |digit: u8| ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][usize::from(digit - b'0')];
    format!("10{}", String::from_iter(exponent.to_string().bytes().map(raised)))
}

/// NaN if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub(super) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}
