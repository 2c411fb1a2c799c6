//! Turns solutions into files and text.
//!
//! A [`Report`] builds a `Run`, which borrows a problem and its solutions and derives the figures. `text` words them
//! for the summary and the page, `sheet` lays them out as rows for CSV and xlsx, and `picture` as the scene that the page
//! and the SVG plot both draw. `format` chooses among the writers, and `outputs` puts their bytes into files.

mod csv;
mod destination;
mod format;
mod geojson;
mod json;
mod longitude;
mod nearest;
mod outputs;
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
pub use report::Report;
pub use result::{Baseline, Coverage, FacilityRecord, ResultFile, RunSettings, SweepFile, Target};
