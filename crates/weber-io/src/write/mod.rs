//! Turns solutions into files and text.
//!
//! A [`Report`] holds a `Run`, which borrows a problem and its solutions. A `plan` is one of them, or the baseline,
//! with its `records`, its `figures` and the `moves` of demand from today. `text` turns those into sentences and tables
//! for the summary and the HTML report, `sheet` and `book` into rows for CSV and xlsx, and `stored` into a result file.
//! `picture` builds the scene that the HTML report and the SVG plot both draw. `format` selects the writer, and
//! `outputs` saves its bytes to files. `comparison` sets result files side by side, and `pairs` writes the table of
//! costs of a problem that has not been solved.

mod book;
mod candidates;
mod comparison;
mod csv;
mod destination;
mod figures;
mod format;
mod geojson;
mod inbound;
mod json;
mod label;
mod longitude;
mod moves;
mod nearest;
mod outputs;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
mod picture;
mod plan;
mod records;
mod replace;
mod report;
mod result;
mod run;
mod sheet;
mod stored;
mod text;
mod xlsx;

pub use comparison::{ComparedPlan, Comparison};
pub use csv::csv_text;
pub use format::OutputFormat;
pub use outputs::Outputs;
pub use pairs::CostPairs;
pub use report::Report;
pub use result::{Baseline, Changes, Coverage, FacilityRecord, ResultFile, RunSettings, SweepFile, Target};
