//! The sentences and tables that the summary and the HTML report share.

pub(super) mod bound;
pub(super) mod facts;
pub(crate) mod number;
pub(super) mod phrase;
pub(super) mod roads;
mod summary;
pub(super) mod table;
pub(super) mod terms;

pub(super) use summary::summary;
