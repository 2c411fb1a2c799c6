//! The ids by which rows name the nodes of a network.

use std::sync::Arc;

use weber_formats::ids::Ids;

#[derive(Clone, Debug)]
pub(crate) enum NodeIds {
    /// This many nodes are numbered from 1.
    Numbered(usize),
    Named(Arc<Ids>),
}

impl NodeIds {
    pub(crate) fn node(&self, id: &str) -> Option<u32> {
        let id = without_zero_decimals(id);
        match self {
            Self::Numbered(count) => id.parse::<u32>().ok()?.checked_sub(1).filter(|&node| (node as usize) < *count),
            Self::Named(ids) => ids.place(id).map(|node| node as u32),
        }
    }

    /// It is empty for a node that was added to the network.
    pub(crate) fn id(&self, node: u32) -> String {
        match self {
            Self::Numbered(count) if (node as usize) < *count => (node + 1).to_string(),
            Self::Numbered(_) => String::new(),
            Self::Named(ids) => ids.distinct.get(node as usize).cloned().unwrap_or_default(),
        }
    }
}

/// An id such as `7.0` as `7`. Data frames write whole numbers so, once their column has had a missing value.
pub(super) fn without_zero_decimals(id: &str) -> &str {
    let is_whole =
        |(whole, decimals): &(&str, &str)| whole.parse::<i64>().is_ok() && decimals.bytes().all(|it| it == b'0');
    id.split_once('.').filter(is_whole).map_or(id, |(whole, _)| whole)
}
