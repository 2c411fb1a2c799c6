//! Text tables: CSV and similar files, and sheets. Their header and data rows have to be found among other lines.

mod blocks;
mod crop;
mod grid;
mod issue_checks;
mod issues;
mod layout;
mod matrix_header;
mod rows;
mod sample;
mod scan;
mod separator;
mod settings;
mod streamed;
mod text;

pub use grid::Grid;
pub(crate) use issues::{CellIssue, FlaggedCell};
pub(crate) use rows::TextRows;
pub use settings::ScanSettings;
pub use streamed::NOT_STREAMED;
pub(crate) use streamed::StreamedLines;

pub(crate) use text::Suitability;
pub use text::Table;
