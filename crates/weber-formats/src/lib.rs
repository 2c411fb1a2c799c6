//! Reads bytes into tables and layers. An internal layer of Weber: use `weber-io` instead.
//!
#![doc = include_str!("../README.md")]

mod archive;
pub mod array;
pub mod cell;
mod content;
mod cursor;
pub mod encoding;
mod error;
pub mod extended;
pub mod fault;
pub mod format;
pub mod frame;
mod frame_rows;
pub mod geometry;
pub mod ids;
mod input;
mod layer;
pub mod limits;
pub mod lines;
mod notes;
mod options;
mod part;
pub mod range;
pub mod rows;
mod source;
pub mod source_rows;
pub mod system;
pub mod table;
pub mod vocabulary;

pub use content::Content;
pub use error::{Error, Location, Place, json_error, printable};
pub use fault::Fault;
pub use input::Input;
pub use notes::{Joined, Notes, Role};
pub use options::{Decimal, Encoding, Header, InputFormat, Options, Separator};
pub use source::Source;
pub use system::Crs;
