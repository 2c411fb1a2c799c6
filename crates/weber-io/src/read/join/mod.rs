//! Adds the columns of further tables to the demand or to the sites, by their ids.

mod matching;
mod read;

pub(super) use matching::join;
pub use read::read_join;
