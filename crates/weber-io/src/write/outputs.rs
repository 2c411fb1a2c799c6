//! Output files. Their paths are checked before solving, and each is written completely or not at all.

use std::path::{Path, PathBuf};

use super::destination::{Destination, output_error};
use super::format::OutputFormat;

use super::report::Report;
use super::xlsx;
use crate::{Dataset, Error};

/// Files to write, whose paths have been checked.
#[derive(Clone, Debug)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    files: Vec<OutputFile>,
}

#[derive(Clone, Debug)]
struct OutputFile {
    destination: Destination,
    format: OutputFormat,
}

impl Outputs {
    /// Rejects a path that has an unknown extension, cannot be written, is given twice or is one of `inputs`. An input
    /// may be `-` or `FILE#Sheet`, and a shapefile includes its companion files. No file is changed.
    pub fn check(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Error> {
        let none = Self { inputs: inputs.into_iter().map(|input| input.as_ref().into()).collect(), files: Vec::new() };
        paths.into_iter().try_fold(none, |all, path| all.with(path.as_ref(), OutputFormat::of(path.as_ref())?))
    }

    /// Adds a CSV file with [one row for each facility](OutputFormat::Sites), whose path is checked like the others.
    pub fn sites(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        match OutputFormat::of(path.as_ref()) {
            Ok(OutputFormat::Csv) => self.with(path.as_ref(), OutputFormat::Sites),
            _ => Err(output_error(path.as_ref(), "the name of a file of sites must end in .csv")),
        }
    }

    /// Whether an output repeats the input's rows or follows its CSV dialect. If so, the reader must
    /// [keep the rows](crate::ReadOptions::keep_rows).
    pub fn needs_rows(&self) -> bool {
        self.files
            .iter()
            .any(|file| matches!(file.format, OutputFormat::Csv | OutputFormat::Xlsx | OutputFormat::Sites))
    }

    /// Checks before solving that every output can hold `demand`. A workbook limits the number of rows, the number of
    /// columns and the length of a cell. GeoJSON and SVG need coordinates.
    pub fn check_fit(&self, demand: &Dataset) -> Result<(), Error> {
        let picture = self.files.iter().find(|file| matches!(file.format, OutputFormat::GeoJson | OutputFormat::Svg));
        if let Some(file) = picture.filter(|_| demand.columns().is_empty()) {
            return Err(output_error(&file.destination.given, super::run::NO_COORDINATES));
        }
        let workbook = self.files.iter().find(|file| file.format == OutputFormat::Xlsx);
        workbook.map_or(Ok(()), |file| {
            xlsx::check_fit(demand).map_err(|reason| output_error(&file.destination.given, reason))
        })
    }

    /// Writes each file completely or not at all. If one fails, it is left unchanged and the others are still written.
    /// The first error is returned.
    pub fn write(&self, report: &Report) -> Result<(), Error> {
        let mut outcome = Ok(());
        for OutputFile { destination, format } in &self.files {
            outcome = outcome.and(destination.save(|file| report.render(*format, file)));
        }
        outcome
    }

    fn with(mut self, path: &Path, format: OutputFormat) -> Result<Self, Error> {
        let destination = Destination::check(path, &self.inputs, self.files.iter().map(|file| &file.destination))?;
        self.files.push(OutputFile { destination, format });
        Ok(self)
    }
}

impl Report<'_> {
    /// Writes the format that the extension of `path` selects, completely or not at all. It never replaces an input,
    /// except that a result file may replace the file that centres were read from. Use [`Outputs`] to check paths
    /// before solving.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let is_result = OutputFormat::of(path.as_ref())? == OutputFormat::Json;
        Outputs::check([path], self.inputs(!is_result))?.write(self)
    }

    /// Writes a CSV file with [one row for each facility](OutputFormat::Sites), with the same safeguards as
    /// [`save`](Self::save).
    pub fn save_sites(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Outputs { inputs: self.inputs(true), files: Vec::new() }.sites(path)?.write(self)
    }

    fn inputs(&self, with_centers: bool) -> Vec<PathBuf> {
        let setup = self.run.setup;
        let centers = setup.fixed_centers().into_iter().chain(self.run.named_centers).filter(|_| with_centers);
        setup.other_files().chain(centers.flat_map(|it| it.files()).cloned()).collect()
    }
}
