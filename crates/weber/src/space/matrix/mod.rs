//! Points that are stored one after another, densely or sparsely, as suits many dimensions.

pub(crate) mod block;
mod row;
mod table;

pub(crate) use row::{Place, Row, Values, square};
pub(crate) use table::{Sparse, Stored, Table};
