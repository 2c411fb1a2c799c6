//! Snapping, and the costs of trips between positions.

use rand::RngExt;
use roads::{Direction, Edge, Error, Graph, Line, Network, Position, Surface, table};

use crate::plain::rng;

const CLOSED: f64 = f64::INFINITY;

/// The cost from each position to each, with a row for each start.
pub(crate) fn costs(network: &Network, positions: &[Position]) -> Vec<Vec<f64>> {
    let joined = network.join(&network.snap(positions).unwrap()).unwrap();
    let nodes = Vec::from_iter(joined.stops().iter().map(|stop| stop.node));
    table(joined.graph(), &nodes, &nodes, Direction::ToFacility)
        .unwrap()
        .chunks(nodes.len())
        .map(<[f64]>::to_vec)
        .collect()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected, "{found} is not {expected}");
}

/// A one-way ring around a square of side 10, anticlockwise from the origin. A leg costs 3 for each unit.
fn ring(more_vertices: &[Position], more_lines: &[Line]) -> Network {
    let vertices = [&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]], more_vertices].concat();
    let lines = [&[Line::new(vec![0, 1, 2], 1.0, CLOSED), Line::new(vec![2, 3, 0], 1.0, CLOSED)], more_lines].concat();
    Network::from_lines(Surface::Plane, &vertices, &lines, 3.0).unwrap()
}

#[test]
fn both_legs_count_and_a_one_way_street_leads_round_the_block() {
    let found = costs(&ring(&[], &[]), &[[2.0, -1.0], [7.0, 2.0], [2.0, -1.0], [2.0, 1.0], [12.0, -0.0]]);
    assert_eq!(found[0], [0.0, 3.0 + 5.0 + 6.0, 0.0, 3.0 + 3.0, 3.0 + 8.0 + 6.0]);
    assert_eq!(found[1][0], 6.0 + 35.0 + 3.0);
}

#[test]
fn a_position_joins_the_main_part_and_not_a_dead_end_an_island_or_a_ferry() {
    let vertices = [[20.0, 0.0], [0.0, 20.0], [5.0, 20.0], [-20.0, 0.0]];
    let lines = [
        Line::new(vec![1, 4], 1.0, CLOSED),
        Line::new(vec![5, 6], 1.0, 1.0),
        Line::new(vec![0, 7], 1.0, 1.0).ferry(true),
    ];
    let network = ring(&vertices, &lines);
    let snaps = network.snap(&[[19.0, 0.0], [3.0, 21.0], [-15.0, 0.0]]).unwrap();
    let found = Vec::from_iter(snaps.iter().map(|it| (it.on_road(), it.distance(), it.cut_off_road())));
    assert_eq!(found, [([10.0, 0.0], 9.0, Some(0.0)), ([3.0, 10.0], 11.0, Some(1.0)), ([0.0, 0.0], 15.0, None)]);
    let junctions = Vec::from_iter(network.junctions().map(|node| network.positions()[node as usize]));
    assert_eq!(junctions, [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0]]);
}

#[test]
fn lines_meet_at_a_shared_inner_vertex_but_not_where_they_only_cross() {
    let vertices = [[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]];
    let trip = |crossing: Vec<u32>| {
        let lines = [vec![0, 1, 2], crossing, vec![2, 4]].map(|line| Line::new(line, 1.0, 1.0));
        costs(&Network::from_lines(Surface::Plane, &vertices, &lines, 1.0).unwrap(), &[vertices[0], vertices[3]])[0][1]
    };
    assert_near(trip(vec![3, 1, 4]), 2.0);
    assert_near(trip(vec![3, 4]), 4.0 + 2_f64.sqrt());
}

#[test]
fn a_street_that_is_given_as_two_arcs_is_joined_in_both_directions() {
    let graph = Graph::new(2, vec![Edge::one_way(0, 1, 100.0), Edge::one_way(1, 0, 100.0)]).unwrap();
    let network = Network::from_graph(Surface::Plane, graph, vec![[0.0, 0.0], [10.0, 0.0]]).unwrap();
    assert_eq!(costs(&network, &[[2.0, 1.0], [5.0, 0.0]]), [[0.0, 40.0], [40.0, 0.0]]);
}

#[test]
fn the_nearest_road_is_found_as_by_trying_points_along_them_all() {
    // The map on the Earth spans the antimeridian near the pole, with long edges.
    for (surface, low, size) in [(Surface::Plane, [5e5, 4e6], 1e3), (Surface::Earth, [170.0, 70.0], 19.0)] {
        let rng = &mut rng(1);
        let mut draw = |count| Vec::from_iter((0..count).map(|_| low.map(|it: f64| it + size * rng.random::<f64>())));
        let (vertices, positions) = (draw(121), draw(60));
        let lines = Vec::from_iter((0..60).map(|it| Line::new(vec![2 * it, 2 * it + 1, 2 * it + 2], 1.0, 1.0)));
        let network = Network::from_lines(surface, &vertices, &lines, 1.0).unwrap();
        let along = |a: Position, b: Position, part: f64| match surface {
            Surface::Plane => [0, 1].map(|axis| a[axis] + part * (b[axis] - a[axis])),
            _ => {
                let vector = |[x, y]: Position| [x.to_radians().cos(), x.to_radians().sin(), y.to_radians().tan()];
                let [x, y, z] = [0, 1, 2].map(|axis| (1.0 - part) * vector(a)[axis] + part * vector(b)[axis]);
                [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()]
            }
        };
        for (&position, snap) in positions.iter().zip(network.snap(&positions).unwrap()) {
            let to_segment = |ends: &[Position]| {
                let (distance, mut range) =
                    (|part| surface.distance(position, along(ends[0], ends[1], part)), [0.0, 1.0]);
                for _ in 0..70 {
                    let thirds = [1.0, 2.0].map(|third| range[0] + third * (range[1] - range[0]) / 3.0);
                    range = if distance(thirds[0]) < distance(thirds[1]) {
                        [range[0], thirds[1]]
                    } else {
                        [thirds[0], range[1]]
                    };
                }
                distance(range[0])
            };
            let expected = vertices.windows(2).map(to_segment).fold(f64::INFINITY, f64::min);
            assert!((snap.distance() - expected).abs() < 1e-6, "{} is not {expected}", snap.distance());
            assert!((surface.distance(position, snap.on_road()) - expected).abs() < 1e-6);
            assert_eq!(network.snap(&[snap.on_road()]).unwrap()[0].distance(), 0.0);
        }
    }
}

#[test]
fn bad_maps_are_errors() {
    let build = |surface, end: Position, line| Network::from_lines(surface, &[[0.0, 0.0], end], &[line], 1.0).map(drop);
    let street = || Line::new(vec![0, 1], 1.0, 1.0);
    assert!(matches!(build(Surface::Earth, [0.0, 91.0], street()), Err(Error::Position { .. })));
    assert!(matches!(build(Surface::Plane, [f64::NAN, 0.0], street()), Err(Error::Position { .. })));
    assert!(matches!(build(Surface::Plane, [1.0, 0.0], Line::new(vec![0, 2], 1.0, 1.0)), Err(Error::Index { .. })));
    assert!(matches!(build(Surface::Plane, [1.0, 0.0], Line::new(vec![0, 1], -1.0, 1.0)), Err(Error::Cost { .. })));
    assert!(matches!(build(Surface::Plane, [1.0, 0.0], Line::new(vec![0, 1], 1.0, CLOSED)), Err(Error::NoRoads(_))));
    assert!(matches!(ring(&[], &[]).snap(&[[f64::INFINITY, 0.0]]), Err(Error::Position { .. })));
}
