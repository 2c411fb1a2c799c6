//! Puts the ways of a file and their nodes together into a network.

use rayon::prelude::*;

use super::extract::{Chunk, Node};
use super::profile::Profile;
use super::rules::{Obstacle, Passage};
use super::{Map, Unit};
use crate::map::MAX_VERTICES;
use crate::{Error, Line, Network, Position, Surface};

const MILES_PER_KILOMETER: f64 = 1.0 / 1.609344;

/// A road stops this many kilometres short of a barrier, so that a position shows which side of it is meant.
const SHORT_OF_BARRIER: f64 = 2e-5;

/// The nodes that the roads name.
pub(super) struct Vertices {
    /// In ascending order.
    ids: Vec<i64>,
    /// NaN until the node has been read.
    positions: Vec<Position>,
    obstacles: Vec<Obstacle>,
}

impl Vertices {
    pub(super) fn new(members: &[i64]) -> Result<Self, Error> {
        Error::check_limit("vertices", members.len(), MAX_VERTICES)?;
        let mut ids = members.to_vec();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Ok(Self { positions: vec![[f64::NAN; 2]; ids.len()], obstacles: vec![Obstacle::None; ids.len()], ids })
    }

    /// Records those of the `nodes` that a road names.
    pub(super) fn locate(&mut self, nodes: &[Node]) {
        // Files are usually sorted, so the place of an id is that of the last one, or just after it.
        let (ids, mut at) = (&self.ids[..], 0);
        for node in nodes {
            let is_place =
                |at: usize| (at == 0 || ids[at - 1] < node.id) && ids.get(at).is_none_or(|&id| id >= node.id);
            let near = (at..=ids.len().min(at + 1)).find(|&at| is_place(at));
            at = near.unwrap_or_else(|| ids.partition_point(|&id| id < node.id));
            if ids.get(at) == Some(&node.id) {
                self.positions[at] = node.position.map(|units| f64::from(units) / 1e7);
                if node.obstacle != Obstacle::None {
                    self.obstacles[at] = node.obstacle;
                }
            }
        }
    }

    pub(super) fn assemble(
        self,
        Chunk { ways, members, .. }: Chunk,
        profile: &Profile,
        unit: Unit,
    ) -> Result<Map, Error> {
        let Self { ids, mut positions, obstacles } = self;
        let vertices: Vec<u32> = members.into_par_iter().map(|id| ids.partition_point(|&it| it < id) as u32).collect();
        drop(ids);
        let absent_nodes = positions.iter().filter(|position| position[0].is_nan()).count();
        if absent_nodes == positions.len() {
            return Err(Error::NoRoads(
                "the file has roads, but none of their nodes; export the ways with their nodes".into(),
            ));
        }
        let (mut lines, mut rest) = (Vec::new(), &vertices[..]);
        for way in &ways {
            let own;
            (own, rest) = rest.split_at(way.nodes);
            let [forward, backward] = rates(way.passage, unit, own, &positions);
            let mut add = |run: Vec<u32>| {
                let line = Line::new(run, forward, backward).ferry(way.passage.is_ferry).rank(way.passage.rank);
                lines.push(line);
            };
            let mut run = Vec::with_capacity(own.len());
            for (at, &vertex) in own.iter().enumerate() {
                let position = positions[vertex as usize];
                if position[0].is_nan() {
                    add(std::mem::take(&mut run));
                } else if obstacles[vertex as usize] == Obstacle::Barrier {
                    // Each road ends at a vertex of its own, so the barrier is reached from either side but never
                    // passed.
                    let neighbors = [own[at.saturating_sub(1)], own[(at + 1).min(own.len() - 1)]];
                    let ends = neighbors.map(|neighbor| short_of(position, positions[neighbor as usize]));
                    run.push(positions.len() as u32);
                    add(std::mem::replace(&mut run, vec![positions.len() as u32 + 1]));
                    positions.extend(ends);
                } else if run.last() != Some(&vertex) {
                    run.push(vertex);
                }
            }
            add(run);
        }
        drop(vertices);
        let (signal, leg_cost) = match unit {
            Unit::Minutes => (profile.signal_seconds / 60.0, 60.0 / profile.leg_speed),
            Unit::Kilometers => (0.0, 1.0),
            Unit::Miles => (0.0, MILES_PER_KILOMETER),
        };
        let delay = |vertex: u32| if obstacles.get(vertex as usize) == Some(&Obstacle::Signal) { signal } else { 0.0 };
        let network = Network::from_delayed_lines(Surface::Earth, &positions, &delay, &lines, leg_cost)?;
        let untimed_ferries = ways.iter().filter(|way| way.passage.is_ferry && way.passage.minutes.is_none()).count();
        Ok(Map { network, absent_nodes, untimed_ferries })
    }
}

/// The cost of a kilometre along a way through these `vertices`, and against it.
fn rates(passage: Passage, unit: Unit, vertices: &[u32], positions: &[Position]) -> [f64; 2] {
    let stated = passage.minutes.and_then(|minutes| {
        let step = |pair: &[u32]| Surface::Earth.distance(positions[pair[0] as usize], positions[pair[1] as usize]);
        let is_whole = vertices.iter().all(|&vertex| !positions[vertex as usize][0].is_nan());
        Some(f64::from(minutes) / vertices.windows(2).map(step).sum::<f64>())
            .filter(|rate| is_whole && rate.is_finite())
    });
    passage.speeds.map(|speed| match unit {
        _ if speed == 0.0 => f64::INFINITY,
        Unit::Minutes => stated.unwrap_or(60.0 / f64::from(speed)),
        Unit::Kilometers => 1.0,
        Unit::Miles => MILES_PER_KILOMETER,
    })
}

/// The position just before a `barrier`, on the way from `neighbor`.
fn short_of(barrier: Position, neighbor: Position) -> Position {
    let fraction = (SHORT_OF_BARRIER / Surface::Earth.distance(barrier, neighbor)).min(0.25);
    let is_usable = (neighbor[0] - barrier[0]).abs() < 180.0;
    [0, 1].map(|axis| barrier[axis] + if is_usable { fraction * (neighbor[axis] - barrier[axis]) } else { 0.0 })
}
