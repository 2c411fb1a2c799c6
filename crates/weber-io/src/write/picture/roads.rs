//! The roads under a picture, each in the colour of the facility that is nearest to it by road.
//!
//! A large network is thinned until it fits a budget of vertices: first by leaving out its least important roads, and
//! then by rounding to an ever coarser grid, on which roads that run together become one.

use std::collections::{BTreeMap, HashMap, HashSet};

use roads::Road;

use super::frame::{Frame, SIDE};
use super::layer::{Layer, LayerKind};
use super::path::{Bounds, Path, simplify};
use crate::write::plan::Plan;
use crate::write::run::Run;

/// The most vertices that are drawn.
const MAX_VERTICES: usize = 100_000;

/// Less important roads are left out while more than this many edges are in view, unless too few would remain.
const MAX_EDGES: usize = 50_000;
const MIN_EDGES: usize = 5_000;

/// The finest grid, in scene units.
const FINEST_STEP: f64 = 0.02;

/// Roads are drawn this far around the data.
const MARGIN: f64 = 0.75 * SIDE;

/// A road of at least this rank is drawn wider.
const MAJOR_RANK: u8 = 3;

/// The roads that are drawn alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Style {
    is_major: bool,
    /// See [`territories`].
    territory: u32,
}

type Cell = [i32; 2];

/// The layers of roads, and whether the network had to be thinned. `None` if there are no roads to draw.
pub(super) fn layers(run: &Run, frame: &Frame, plans: &[&Plan]) -> Option<(Vec<Layer>, bool)> {
    let map = run.setup.routes()?.frame.as_ref()?;
    let (territory_of_node, facilities) = territories(run, plans)?;
    let window = Bounds { low: [-MARGIN; 2], high: frame.size.map(|side| side + MARGIN) };
    let nodes = map.to_demand(map.map.network.positions().to_vec()).ok()?;
    let is_in_view = Vec::from_iter(nodes.iter().map(|node| window.contains(frame.center(node))));
    let is_shown = |road: &Road| is_in_view[road.edge().from as usize] || is_in_view[road.edge().to as usize];
    let mut counts = [0; 256];
    map.map.network.roads().filter(is_shown).for_each(|road| counts[usize::from(road.rank())] += 1);
    let from = |rank: usize| counts[rank..].iter().sum::<usize>();
    let least = (0..255).find(|&rank| from(rank) <= MAX_EDGES || from(rank + 1) < MIN_EDGES).unwrap_or(0);
    let roads = map.map.network.roads().filter(|road| is_shown(road) && usize::from(road.rank()) >= least);

    let mut vertices = map.to_demand(roads.clone().flat_map(Road::vertices).collect()).ok()?.into_iter();
    let (mut step, mut groups) = (FINEST_STEP, BTreeMap::<Style, Vec<Vec<Cell>>>::new());

    for road in roads {
        let path = Vec::from_iter(vertices.by_ref().take(road.vertices().count()));
        let ends = [road.edge().from, road.edge().to].map(|node| territory_of_node[node as usize]);
        for path in frame.paths(&[path], false) {
            for (territory, part) in halves(simplify(&path, 5.0 * step), ends) {
                let cells = part.iter().map(|at| at.map(|value| (value / step).round() as i32));
                let style = Style {
                    is_major: road.rank() >= MAJOR_RANK,
                    territory: if road.is_main() { territory } else { 0 },
                };
                groups.entry(style).or_default().push(cells.collect());
            }
        }
    }
    let size = |groups: &BTreeMap<Style, Vec<Vec<Cell>>>| groups.values().flatten().map(Vec::len).sum::<usize>();
    let mut divisor = 1;
    loop {
        groups.values_mut().for_each(|paths| *paths = chained(paths, divisor));
        step *= f64::from(divisor);
        match size(&groups) / MAX_VERTICES {
            0 => break,
            excess => divisor = if excess > 4 { 4 } else { 2 },
        }
    }
    let layer = |(Style { is_major, territory }, paths): (Style, Vec<Vec<Cell>>)| {
        let to_scene = |path: Vec<Cell>| path.into_iter().map(|cell| cell.map(|it| f64::from(it) * step)).collect();
        let kind = if is_major { LayerKind::MajorRoad } else { LayerKind::Road };
        Layer {
            facilities: facilities[territory as usize].clone(),
            ..Layer::new(kind, paths.into_iter().map(to_scene).collect(), step)
        }
    };
    let layers = groups.into_iter().filter(|(_, paths)| !paths.is_empty()).map(layer).collect();
    Some((layers, from(least) < from(0) || step > 1.0))
}

/// The facility of each plan.
type Territory = Vec<Option<u32>>;

/// Divides the nodes into territories, in each of which every plan has one nearest facility. Returns each node's
/// territory, and the territories. The first has no facility in any plan.
fn territories(run: &Run, plans: &[&Plan]) -> Option<(Vec<u32>, Vec<Territory>)> {
    let (mut of_node, mut all) = (Vec::new(), vec![Territory::new()]);
    for plan in plans {
        let nearest = run.setup.routes()?.nearest(&plan.nodes)?;
        let (mut indices, mut divided) = (HashMap::from([((0, None), 0)]), vec![[&all[0][..], &[None]].concat()]);
        of_node.resize(nearest.len(), 0);
        for (territory, nearest) in of_node.iter_mut().zip(nearest) {
            let facility = nearest.filter(|it| it.cost <= run.within().unwrap_or(f64::INFINITY)).map(|it| it.site);
            *territory = *indices.entry((*territory, facility)).or_insert_with(|| {
                divided.push([&all[*territory as usize][..], &[facility]].concat());
                divided.len() as u32 - 1
            });
        }
        all = divided;
    }
    Some((of_node, all))
}

/// The path with its territory, or its two halves if its `ends` have different ones.
fn halves(mut path: Path, ends: [u32; 2]) -> Vec<(u32, Path)> {
    if ends[0] == ends[1] || path.len() < 2 {
        return vec![(ends[0], path)];
    }
    let half = path.len() / 2;
    let middle = [0, 1].map(|axis| f64::midpoint(path[half - 1][axis], path[half][axis]));
    let rest = [&[middle], &path[half..]].concat();
    path.splice(half.., [middle]);
    vec![(ends[0], path), (ends[1], rest)]
}

/// The `paths` on a grid that is `divisor` times as coarse. Each segment is kept once, and continues a path if it can.
fn chained(paths: &[Vec<Cell>], divisor: i32) -> Vec<Vec<Cell>> {
    let (mut seen, mut by_end, mut chains) = (HashSet::new(), HashMap::<Cell, usize>::new(), Vec::<Vec<Cell>>::new());
    for pair in paths.iter().flat_map(|path| path.windows(2)) {
        // Rounding halves to even keeps repeated rounding from shifting the map.
        let [a, b] =
            [pair[0], pair[1]].map(|it| it.map(|it| (f64::from(it) / f64::from(divisor)).round_ties_even() as i32));
        if a == b || !seen.insert([a.min(b), a.max(b)]) {
            continue;
        }
        let continued = by_end.remove(&a).map(|chain| (chain, b)).or_else(|| by_end.remove(&b).map(|chain| (chain, a)));
        let (chain, next) = continued.unwrap_or_else(|| {
            chains.push(vec![a]);
            (chains.len() - 1, b)
        });
        chains[chain].push(next);
        by_end.insert(next, chain);
    }
    chains
}
