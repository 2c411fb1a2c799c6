//! The output formats, and the dispatch to their writers.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::destination::output_error;
use super::run::Run;
use super::{book, csv, geojson, json, picture, stored};
use crate::Error;

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// The result file: a [`ResultFile`](crate::ResultFile) or a [`SweepFile`](crate::SweepFile).
    Json,
    /// The input's rows, each with its facility and distance. If the reader did not
    /// [keep the rows](crate::ReadOptions::keep_rows), only names, coordinates and weights are written.
    Csv,
    /// Facilities, demand points and the lines between them.
    GeoJson,
    /// A plot.
    Svg,
    /// A report with a map, in one file that works offline.
    Html,
    /// A workbook with the tables of [`Sites`](Self::Sites) and [`Csv`](Self::Csv) on two sheets, and a summary.
    Xlsx,
    /// CSV with one row for each facility, which [`read_centers`](crate::read_centers) reads back exactly. No file
    /// extension selects this format.
    Sites,
}

impl OutputFormat {
    /// The format for a file's extension, ignoring case.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Ok(Self::Json),
            Some("csv") => Ok(Self::Csv),
            Some("xlsx") => Ok(Self::Xlsx),
            Some("geojson") => Ok(Self::GeoJson),
            Some("svg") => Ok(Self::Svg),
            Some("html" | "htm") => Ok(Self::Html),
            _ => Err(output_error(path, "its name must end in .json, .csv, .xlsx, .geojson, .svg or .html")),
        }
    }

    /// Writes `run` in this format. If the format cannot represent the run, nothing is written and the error wraps an
    /// [`Error`]. `out` is a trait object so that the writers are compiled only once.
    pub(super) fn write(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        if matches!(self, Self::GeoJson | Self::Svg) {
            run.require_coordinates().map_err(io::Error::other)?;
        }
        match self {
            Self::Json if run.is_sweep => json::write(&stored::sweep_file(run), out),
            Self::Json => json::write(&stored::result_file(run), out),
            Self::Csv => csv::write_rows(run, out),
            Self::Sites => csv::write_sites(run, out),
            Self::Xlsx => book::write(run, out),
            Self::GeoJson => geojson::write(run, out),
            Self::Svg => picture::write_svg(run, out),
            Self::Html => picture::write_html(run, out),
        }?;
        out.flush()
    }
}
