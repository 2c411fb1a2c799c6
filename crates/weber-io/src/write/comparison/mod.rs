//! Result files side by side. Nothing is solved: every figure comes from the files.

mod differences;
mod files;
mod render;
mod sites;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use weber::{CostParts, Unserved};

use super::destination::{Destination, output_error};
use super::format::OutputFormat;
use super::result::{Coverage, FORMAT, ResultFile};
use crate::{Error, Source};
use differences::differences;
use files::read_results;
use render::Content;

/// The most plans in a comparison.
const MAX_PLANS: usize = 200;

const FORMATS: &str = "a comparison is written as .json, .csv, .xlsx or .html";

/// Several results side by side, each measured against the first.
///
/// ```
/// use weber::Solver;
/// use weber_io::{Comparison, Dataset, OutputFormat, Report, Setup, Source};
///
/// let (setup, solver) = (Setup::new(Dataset::new([[0.0], [0.0], [10.0]])?), Solver::new());
/// let mut files = Vec::new();
/// for k in [1, 2] {
///     let (problem, mut json) = (setup.problem(k)?, Vec::new());
///     Report::new(&setup, &problem, &solver, &solver.solve(&problem)?)?.render(OutputFormat::Json, &mut json)?;
///     files.push(Source::bytes(format!("k = {k}"), json));
/// }
/// assert_eq!(Comparison::read(files)?.plans()[1].saving, Some(10.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Comparison {
    content: Content,
    plans: Vec<ComparedPlan>,
    /// The files that were read.
    inputs: Vec<PathBuf>,
}

/// One result in a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComparedPlan {
    /// The name of its file, with its k if the file is a sweep.
    pub name: String,
    /// Its number of facilities.
    pub k: usize,
    /// Its objective value.
    pub objective: f64,
    /// The first plan's objective minus its own. It is `None` if the two minimise different things.
    pub saving: Option<f64>,
    /// The parts of its cost.
    pub costs: CostParts,
    /// Its weighted mean distance.
    pub mean_distance: f64,
    /// Its longest distance to a point with weight.
    pub max_distance: f64,
    /// The demand within each of the distances that its file has.
    pub bands: Vec<Coverage>,
    /// The demand that it leaves unserved.
    pub unserved: Unserved,
    /// The gap that was proved for it, in its own problem.
    pub gap: Option<f64>,
    /// The sites that it shares with the first plan.
    pub kept: Vec<String>,
    /// Its other sites.
    pub opened: Vec<String>,
    /// The first plan's other sites.
    pub closed: Vec<String>,
}

impl Comparison {
    /// Reads result files. A sweep gives a plan for each k. There must be from 2 to 200 plans in all.
    pub fn read(files: impl IntoIterator<Item = impl Into<Source>>) -> Result<Self, Error> {
        Self::read_named(files.into_iter().map(|file| (None, file.into())))
    }

    /// Like [`read`](Self::read), with a name in place of the file's own where one is given.
    #[doc(hidden)]
    pub fn read_named(files: impl IntoIterator<Item = (Option<String>, Source)>) -> Result<Self, Error> {
        let (mut results, mut inputs) = (Vec::new(), Vec::new());
        for (given, source) in files {
            inputs.extend(source.files());
            let (own, all) = read_results(source)?;
            let (name, is_sweep) = (given.unwrap_or(own), all.len() > 1);
            let name =
                |file: &ResultFile| if is_sweep { format!("{name}, k = {}", file.centers.len()) } else { name.clone() };
            results.extend(all.into_iter().map(|file| (name(&file), file)));
        }
        Ok(Self { inputs, ..Self::new(results)? })
    }

    /// Compares results that are in memory, each under its name.
    pub fn new(results: impl IntoIterator<Item = (impl Into<String>, ResultFile)>) -> Result<Self, Error> {
        let (names, files): (Vec<String>, Vec<_>) = results.into_iter().map(|(name, file)| (name.into(), file)).unzip();
        if !(2..=MAX_PLANS).contains(&files.len()) {
            return Err(Error::Conflict(format!(
                "a comparison takes from 2 to {MAX_PLANS} results, not {}",
                files.len()
            )));
        }
        let is_uneven = |file: &ResultFile| file.centers.is_empty() || file.centers.len() != file.facilities.len();
        if let Some(name) = names.iter().zip(&files).find_map(|(name, file)| is_uneven(file).then_some(name)) {
            return Err(Error::Conflict(format!("{name}: it must have one of `facilities` for each of its `centers`")));
        }
        let content = Content::new(differences(&names, &files), names, &files);
        let first = &content.figures[0];
        let plan = |(index, file): (usize, &ResultFile)| {
            let (figures, changes) = (&content.figures[index], content.sites.against_first(index));
            let [kept, opened, closed] = changes.map(|labels| labels.iter().map(|label| label.text()).collect());
            ComparedPlan {
                name: content.names[index].clone(),
                k: figures.facilities,
                objective: figures.objective,
                saving: (figures.kind == first.kind).then_some(first.objective - figures.objective),
                costs: figures.costs,
                mean_distance: figures.mean,
                max_distance: figures.longest,
                bands: figures.bands.clone(),
                unserved: file.unserved.unwrap_or_default(),
                gap: file.bound.as_ref().map(weber::Bound::gap),
                kept,
                opened,
                closed,
            }
        };
        Ok(Self { plans: files.iter().enumerate().map(plan).collect(), content, inputs: Vec::new() })
    }

    /// The plans, in the order in which they were given.
    pub fn plans(&self) -> &[ComparedPlan] {
        &self.plans
    }

    /// Where a plan's demand, distance or objective differs from the first's. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.content.warnings
    }

    /// A human-readable summary, which is safe to print.
    pub fn summary(&self) -> String {
        self.content.summary()
    }

    /// Writes the comparison as JSON, CSV, a workbook or an HTML page. Any other format is an error.
    pub fn render(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct File<'a> {
            format: u32,
            warnings: &'a [String],
            plans: &'a [ComparedPlan],
        }
        let out = &mut BufWriter::new(&mut out as &mut dyn Write);
        match format {
            OutputFormat::Json => {
                super::json::write(&File { format: FORMAT, warnings: self.warnings(), plans: &self.plans }, out)
            }
            OutputFormat::Csv => self.content.write_csv(out),
            OutputFormat::Xlsx => self.content.write_workbook(out),
            OutputFormat::Html => self.content.write_page(out),
            _ => Err(io::Error::other(Error::Conflict(FORMATS.into()))),
        }?;
        out.flush()
    }

    /// Writes each file in the format that its extension selects, completely or not at all. All paths are checked
    /// first, and none may be one of the result files.
    pub fn save(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        let mut files = Vec::<(OutputFormat, Destination)>::new();
        for path in paths {
            let path = path.as_ref();
            let format =
                OutputFormat::of(path).ok().filter(|it| !matches!(it, OutputFormat::GeoJson | OutputFormat::Svg));
            let format = format.ok_or_else(|| output_error(path, FORMATS))?;
            files.push((format, Destination::check(path, &self.inputs, files.iter().map(|file| &file.1))?));
        }
        let save =
            |(format, destination): &(OutputFormat, Destination)| destination.save(|file| self.render(*format, file));
        files.iter().map(save).fold(Ok(()), Result::and)
    }
}
