//! The network of a setup, once the points and the sites have joined it.

use std::sync::Arc;

use roads::{Graph, NearestSite, PathCosts};
use weber::discrete::{Costs, Dense};

use super::frame::Frame;
use super::lists::Rows;
use crate::read::{NodeIds, road_error};
use crate::{Centers, Dataset, Direction, Error, RoadOptions};

/// Up to this many pairs, the costs of listed candidates are computed in advance.
const MAX_LISTED_PAIRS: usize = 50_000_000;

/// The same where any junction is a site. Most of those pairs are never needed.
const MAX_JUNCTION_PAIRS: usize = 1_000_000;

pub(crate) struct Routes {
    pub(crate) source: String,
    pub(crate) options: RoadOptions,
    /// The symbol of the unit of travel, or nothing if it is not known.
    pub(crate) unit: &'static str,
    /// The network's graph, with the nodes of the points and the sites.
    pub(super) graph: Arc<Graph>,
    /// The map, if the network has positions.
    pub(crate) frame: Option<Frame>,
    /// The ids of the nodes, if rows can name them.
    pub(super) ids: Option<NodeIds>,
    /// Each site's node.
    pub(super) sites: Vec<u32>,
    /// Each supplier's node.
    pub(super) suppliers: Vec<u32>,
    /// The median and the longest distance from a point to the road, if the points were snapped.
    pub(crate) legs: Option<[f64; 2]>,
}

impl Routes {
    fn direction(&self) -> roads::Direction {
        match self.options.direction {
            Direction::FromFacility => roads::Direction::FromFacility,
            Direction::ToFacility => roads::Direction::ToFacility,
        }
    }

    /// The costs between these nodes and the sites, which may be a user's list.
    pub(super) fn costs(&self, points: &[u32], is_listed: bool) -> Result<Arc<dyn Costs>, Error> {
        self.costs_on(&self.graph, points, &self.sites, if is_listed { MAX_LISTED_PAIRS } else { MAX_JUNCTION_PAIRS })
    }

    /// The costs between the nodes of `points` and of a few `facilities`.
    pub(super) fn costs_between(&self, points: &[u32], facilities: &[u32]) -> Result<Arc<dyn Costs>, Error> {
        self.costs_on(&self.graph, points, facilities, MAX_LISTED_PAIRS)
    }

    /// The costs from each supplier, as a point, to each of these `nodes`, or else to each site.
    pub(in crate::setup) fn inbound_costs(&self, nodes: Option<&[u32]>) -> Result<Dense, Error> {
        let nodes = nodes.unwrap_or(&self.sites);
        let table = roads::table(&self.graph, &self.suppliers, nodes, roads::Direction::ToFacility);
        Ok(Dense::new(nodes.len(), table.map_err(|it| road_error(&self.source, it))?).map_err(weber::Error::from)?)
    }

    fn costs_on(
        &self,
        graph: &Graph,
        points: &[u32],
        sites: &[u32],
        max_pairs: usize,
    ) -> Result<Arc<dyn Costs>, Error> {
        let failed = |error| road_error(&self.source, error);
        if points.len().saturating_mul(sites.len()) > max_pairs {
            return Ok(Arc::new(PathCosts::new(graph, points, sites, self.direction()).map_err(failed)?));
        }
        let table = roads::table(graph, points, sites, self.direction()).map_err(failed)?;
        Ok(Arc::new(Dense::new(sites.len(), table).map_err(weber::Error::from)?))
    }

    /// The costs between the `demand` and facilities at any `positions`, or `None` unless the points were snapped.
    pub(in crate::setup) fn costs_to(
        &self,
        demand: &Dataset,
        positions: &[Vec<f64>],
    ) -> Result<Option<Arc<dyn Costs>>, Error> {
        let Some(frame) = self.frame.as_ref().filter(|_| self.legs.is_some()) else { return Ok(None) };
        let all = [Rows::Demand(demand).coordinates()?, Rows::Sites(&Centers::new(positions.into())).coordinates()?];
        let (network, (all, _)) = (&frame.map.network, frame.to_map(&all.concat())?);
        let joined =
            network.snap(&all).and_then(|snaps| network.join(&snaps)).map_err(|it| road_error(&self.source, it))?;
        let nodes = Vec::from_iter(joined.stops().iter().map(|stop| stop.node));
        let (points, sites) = nodes.split_at(demand.points().len());
        self.costs_on(joined.graph(), points, sites, MAX_LISTED_PAIRS).map(Some)
    }

    /// The node of one of the problem's sites.
    pub(crate) fn node_of(&self, site: usize) -> Option<u32> {
        self.sites.get(site).copied()
    }

    /// For each node of the network, the nearest of the facilities at these `nodes`.
    pub(crate) fn nearest(&self, nodes: &[u32]) -> Option<Vec<Option<NearestSite>>> {
        roads::nearest_sites(&self.graph, nodes, self.direction()).ok()
    }
}

/// The figures of [`Routes::legs`].
pub(super) fn median_and_longest(mut legs: Vec<f64>) -> Option<[f64; 2]> {
    legs.sort_unstable_by(f64::total_cmp);
    legs.last().map(|&longest| [legs[legs.len() / 2], longest])
}
