//! Joins the demand and the lists of sites to a network, and gives each of their valid rows a node.

use roads::{Joined, Snap};

use super::lists::Rows;
use super::locate::{Found, Locator};
use crate::Error;
use crate::read::road_error;

/// Where the rows of one list are on the network.
#[derive(Default)]
pub(super) struct Stops {
    /// The rows that are left out, in ascending order. The other fields describe the remaining rows.
    pub(super) invalid: Vec<usize>,
    pub(super) nodes: Vec<u32>,
    /// The nodes at which the rows join the roads.
    pub(super) on_road: Vec<u32>,
    /// The distance from each row to the road. It is empty if the rows name their nodes.
    pub(super) legs: Vec<f64>,
    /// The column that names the nodes, if the rows were not snapped.
    pub(super) column: Option<String>,
}

/// A list, and the column of ids that was asked for.
pub(super) type List<'a> = (Rows<'a>, Option<&'a String>);

/// Finds the demand, the candidates, the fixed facilities, the given ones, the suppliers and the baseline, in this
/// order. Only the first two may lose rows. If the network has positions, it also returns the network with the nodes of
/// these rows.
pub(super) fn join(locator: &mut Locator, lists: [Option<List>; 6]) -> Result<([Stops; 6], Option<Joined>), Error> {
    for (rows, asked) in lists[..2].iter().flatten() {
        rows.check_column(*asked)?;
    }
    let found = locator.find(&Vec::from_iter(lists.iter().flatten().copied()))?;
    let present = lists.iter().enumerate().filter_map(|(index, list)| Some((index, list.as_ref()?.0)));
    let (mut all, mut snaps) = (<[Stops; 6]>::default(), Vec::<Snap>::new());
    for ((index, rows), found) in present.zip(found) {
        let stops = &mut all[index];
        stops.invalid = locator.review(rows, &found, index < 2)?;
        match found {
            Found::Named(named) => {
                stops.nodes = named.nodes.into_iter().flatten().collect();
                stops.on_road.clone_from(&stops.nodes);
                stops.column = Some(named.column);
            }
            Found::Snapped(own) => {
                let (first, is_valid) = (snaps.len(), |row: &usize| stops.invalid.binary_search(row).is_err());
                snaps.extend((0..own.len()).filter(is_valid).map(|row| own[row]));
                stops.legs = snaps[first..].iter().map(|snap| snap.distance()).collect();
            }
        }
    }
    let Some(frame) = locator.frame else { return Ok((all, None)) };
    let joined = frame.map.network.join(&snaps).map_err(|error| road_error(locator.source, error))?;
    let mut in_order = joined.stops().iter();
    for stops in all.iter_mut().filter(|stops| stops.column.is_none()) {
        (stops.nodes, stops.on_road) = in_order.by_ref().take(stops.legs.len()).map(|it| (it.node, it.on_road)).unzip();
    }
    Ok((all, Some(joined)))
}
