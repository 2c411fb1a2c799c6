//! The sentences and tables that the summary, the workbook and the HTML report share.

pub(super) mod bound;
pub(super) mod claim;
pub(super) mod decision;
pub(super) mod facts;
pub(crate) mod number;
pub(super) mod phrase;
pub(super) mod roads;
pub(super) mod side_by_side;
pub(super) mod sites;
mod summary;
pub(super) mod sweep;
pub(super) mod table;
pub(super) mod terms;
pub(super) mod violations;

pub(super) use summary::summary;
