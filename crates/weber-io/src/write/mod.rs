//! Turns solutions into files and text.
//!
//! A [`Report`] holds a `Run`, which borrows a problem and its solutions and derives the reported figures. `text` turns
//! those into sentences and tables for the summary and the HTML report. `sheet` lays them out as rows for CSV and xlsx.
//! `picture` builds the scene that the HTML report and the SVG plot both draw. `format` selects the writer, and
//! `outputs` saves its bytes to files. `pairs` writes the table of costs of a problem that has not been solved.

mod csv;
mod destination;
mod format;
mod geojson;
mod inbound;
mod json;
mod longitude;
mod nearest;
mod outputs;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
mod picture;
mod replace;
mod report;
mod result;
mod run;
mod sheet;
mod text;
mod xlsx;

pub use csv::csv_text;
pub use format::OutputFormat;
pub use outputs::Outputs;
pub use pairs::CostPairs;
pub use report::Report;
pub use result::{Baseline, Coverage, FacilityRecord, ResultFile, RunSettings, SweepFile, Target};
