//! Locates rows by their postcode or town, in gazetteers that the user supplies.
//!
//! `read` and `geonames` make a [`Gazetteer`](super::Gazetteer). `key` chooses the columns that say where a row is, `index` finds the
//! entries that a key may mean, and `resolve` reduces those to one position or to the reason why there is none.
//! `lookup` does so for every row, and `locate` adds the positions to the table. `postcode`, `spelling` and `country`
//! bring values to a common form.

mod country;
mod geonames;
mod index;
mod key;
mod locate;
mod lookup;
mod position;
mod postcode;
mod qualifier;
mod read;
mod resolve;
mod spelling;

pub(super) use locate::locate;
pub(super) use lookup::Spellings;
pub use read::read_places;
