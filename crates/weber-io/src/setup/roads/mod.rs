//! The setup of a problem on roads.
//!
//! `locate` finds the rows of each of the `lists` on the network, after `frame` has converted their positions, and
//! `stops` gives them nodes. `sites` lists where facilities may stand, and [`Routes`] has the shortest paths to them.

mod frame;
mod given;
mod lists;
mod locate;
mod routes;
mod sites;
mod stops;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use roads::{Position, Surface};
use weber::Points;

pub(crate) use routes::Routes;

use super::travel::{BaselineTravel, TravelCosts};
use super::{Setup, SiteLists, Terms};
use crate::read::{NodeIds, Roads};
use crate::{Centers, Dataset, Error, Location, RoadFile};
use frame::{Frame, map_of_graph};
use lists::Rows;
use locate::Locator;
use sites::Sites;

impl Setup {
    /// Takes distances from the shortest paths on `roads`, which are computed on the current `rayon` pool. Without
    /// `demand`, each node of a network [with ids](RoadFile::has_node_ids) is a point of weight 1.
    ///
    /// Neither the `sites` nor the columns of ids in the `terms` can be changed later.
    pub fn with_roads(roads: RoadFile, demand: Option<Dataset>, sites: SiteLists, terms: Terms) -> Result<Self, Error> {
        if terms.circuity.is_some() || terms.cost_rows.is_some() || terms.symmetric || !terms.cost_columns.is_empty() {
            let cause =
                "--circuity, --cost-rows and --symmetric do not go with --roads, whose options name any columns";
            return Err(Error::Conflict(cause.into()));
        }
        let files = roads.files().to_vec();
        let RoadFile { source, options, roads, ids, unit, notes, .. } = roads.for_demand(demand.as_ref())?;
        let (map, graph) = match roads {
            Roads::Map(map) => (Some(map), None),
            Roads::Graph(graph, Some(positions)) => {
                (Some(map_of_graph(&source, Arc::unwrap_or_clone(graph), positions, demand.as_ref())?), None)
            }
            Roads::Graph(graph, None) => (None, Some(graph)),
        };
        let own_graph =
            map.as_ref().map(|map| map.network.graph()).or(graph.as_deref()).ok_or(weber::Error::NoPoints)?;
        if map.is_none() && options.max_snap.is_some() {
            return Err(Error::Conflict(format!("--max-snap needs a network with positions, and {source} has none")));
        }
        let has_demand = demand.is_some();
        let mut demand = demand.map_or_else(|| every_node(&source, ids.as_ref(), own_graph.nodes()), Ok)?;
        let frame = map.clone().map(|map| Frame::new(&source, map, &demand));
        let mut locator = Locator {
            source: &source,
            options: &options,
            frame: frame.as_ref(),
            ids: ids.as_ref(),
            warnings: notes.warnings,
        };
        let mut description = notes.detected;
        description.push(format!("{} nodes, {} edges", own_graph.nodes(), own_graph.edges().len()));
        locator.warnings.extend(match &map {
            Some(map) => review_parts(map.network.main_part(), &source, ids.as_ref()),
            None => review_parts(&own_graph.main_part(), &source, ids.as_ref()),
        });

        let SiteLists { mut candidates, fixed, given, mut suppliers, baseline } = sites;
        let given = given.filter(|_| candidates.is_none());
        let points = has_demand.then_some((Rows::Demand(&demand), terms.id.as_ref()));
        let lists = [&candidates, &fixed, &given, &baseline]
            .map(|it| it.as_ref().map(|it| (Rows::Sites(it), terms.site_id.as_ref())));
        let sources = suppliers
            .as_ref()
            .map(Rows::Sites)
            .map(|it| (it, terms.site_id.as_ref().filter(|name| it.has_column(name))));
        let ([mut points, listed, fixed_stops, given_stops, sources, existing], joined) =
            stops::join(&mut locator, [points, lists[0], lists[1], lists[2], sources, lists[3]])?;
        demand = demand.without(&points.invalid)?;
        candidates = candidates.map(|sites| sites.without(&listed.invalid));
        if !has_demand {
            points.nodes = (0..own_graph.nodes() as u32).collect();
        }

        let nodes = joined.as_ref().map_or(own_graph.nodes(), |joined| joined.graph().nodes());
        let mut sites = match (&candidates, &frame) {
            (Some(candidates), _) => Sites::listed(candidates, listed.nodes),
            (None, Some(frame)) if !points.legs.is_empty() => {
                Sites::anywhere(frame.map.network.junctions().chain(points.on_road), nodes)
            }
            (None, _) => Sites::anywhere(0..own_graph.nodes() as u32, nodes),
        };
        let count = sites.nodes.len();
        let fixed_sites = fixed.iter().flat_map(|it| sites.add(it, &fixed_stops.nodes)).collect();
        given.iter().for_each(|given| _ = sites.add(given, &given_stops.nodes));

        // Rows that name nodes are drawn at those nodes, if the network has positions.
        let position = |&node: &u32| joined.as_ref().and_then(|joined| joined.position(node));
        let positions = |nodes: &[u32]| nodes.iter().map(position).collect::<Option<Vec<Position>>>();
        if let Some((frame, positions)) =
            frame.as_ref().filter(|_| demand.columns().is_empty()).zip(positions(&points.nodes))
        {
            demand = demand.located_at(&positions, frame.map.network.surface() == Surface::Earth)?;
        }
        if let Some((frame, positions)) =
            frame.as_ref().filter(|_| sources.column.is_some()).zip(positions(&sources.nodes))
        {
            let places = frame.to_demand(positions)?;
            suppliers = suppliers.map(|it| it.located_at(&places));
        }
        let of_nodes =
            frame.as_ref().zip(positions(&sites.nodes)).map(|(frame, all)| frame.to_demand(all)).transpose()?;
        let place = |site: usize| sites.places.remove(&site).or_else(|| Some(of_nodes.as_ref()?[site].to_vec()));
        let places = (0..sites.nodes.len()).map(place).collect::<Option<Vec<_>>>();
        let places = places.filter(|all| all.iter().all(|place| place.len() == demand.points().dimension()));
        if places.is_none() && !demand.columns().is_empty() {
            description.push("no map, since the sites have no coordinates".into());
            demand = demand.without_coordinates()?;
        }
        description.extend(points.column.iter().map(|column| format!("points by {column}")));
        description.extend(listed.column.iter().map(|column| format!("sites by {column}")));

        let ids_of = |nodes: &[u32], are_named: bool| {
            Vec::from_iter(ids.iter().filter(|_| are_named).flat_map(|ids| nodes.iter().map(|&node| ids.id(node))))
        };
        let point_ids = ids_of(&points.nodes, points.legs.is_empty());
        let site_ids = ids_of(&sites.nodes, candidates.is_none() || listed.column.is_some());
        let existing_ids = ids_of(&existing.nodes, existing.column.is_some());
        let at_nodes = frame.as_ref().zip(positions(&existing.nodes).filter(|_| existing.column.is_some()));
        let at_nodes = at_nodes.map(|(frame, all)| frame.to_demand(all)).transpose()?.unwrap_or_default();
        let baseline = baseline.map(|it| it.located_at(&at_nodes));
        let warnings = locator.warnings;
        let graph = joined.map(|joined| Arc::new(joined.into_graph())).or(graph).ok_or(weber::Error::NoPoints)?;
        let legs = routes::median_and_longest(points.legs);
        let routes = Routes {
            source: source.clone(),
            options,
            unit,
            graph,
            frame,
            ids,
            sites: sites.nodes,
            suppliers: sources.nodes,
            legs,
        };
        let to_baseline = |list: &Centers| -> Result<_, Error> {
            let costs = Arc::new(AssertUnwindSafe(routes.costs_between(&points.nodes, &existing.nodes)?));
            Ok(BaselineTravel { costs, ids: existing_ids, nodes: existing.nodes, places: list.rows().into() })
        };
        let travel = TravelCosts {
            baseline: baseline.as_ref().map(to_baseline).transpose()?,
            source,
            costs: Arc::new(AssertUnwindSafe(routes.costs(&points.nodes, candidates.is_some())?)),
            sites: site_ids,
            candidates: count,
            fixed: fixed_sites,
            places,
            points: point_ids,
            point_column: points.column,
            site_column: listed.column,
            description,
            warnings,
            files,
            routes: Some(Arc::new(routes)),
        };
        Ok(Self { travel: Some(travel), candidates, fixed, suppliers, baseline, terms, ..Self::new(demand) })
    }
}

/// Demand of weight 1 at each of these `nodes`.
fn every_node(source: &str, ids: Option<&NodeIds>, nodes: usize) -> Result<Dataset, Error> {
    let ids = ids.ok_or_else(|| Error::Conflict(format!("give a file of demand: {source} has only the roads")))?;
    let ids = Vec::from_iter((0..nodes as u32).map(|node| ids.id(node)));
    Dataset::new(Points::without_coordinates(nodes)?)?.named_by(source, &ids)
}

/// A warning if the network falls apart. A few nodes outside the main part are usual on a map, where no row joins them.
fn review_parts(is_main: &[bool], source: &str, ids: Option<&NodeIds>) -> Option<String> {
    let outside = Vec::from_iter((0..is_main.len() as u32).filter(|&node| !is_main[node as usize]));
    let detail = match ids {
        Some(ids) if !outside.is_empty() => {
            crate::fault::examples(&Vec::from_iter(outside.iter().map(|&it| ids.id(it))))
        }
        None if 4 * outside.len() > is_main.len() => "roads meet only where they share a vertex".into(),
        _ => return None,
    };
    let part = format!("{} of its {} nodes are cut off from its main part", outside.len(), is_main.len());
    Some(Location::new(source).warning(format_args!("{part}, in one direction or both: {detail}")))
}
