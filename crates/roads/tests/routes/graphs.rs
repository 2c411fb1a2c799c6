//! Every kind of query on random directed graphs.

use discrete::{Costs, Link};
use rand::RngExt;
use roads::{Direction, Edge, Error, Graph, PathCosts, nearest_sites, table};

use crate::plain::{self, rng};

const DIRECTIONS: [Direction; 2] = [Direction::FromFacility, Direction::ToFacility];

/// Requires that every query of `costs` gives exactly the `expected` table.
fn assert_answers(costs: &dyn Costs, expected: &[Vec<f64>], seed: u64) {
    let (rng, mut links) = (&mut rng(seed), Vec::new());
    assert_eq!(costs.table(), expected.concat(), "seed {seed}");
    for (point, row) in expected.iter().enumerate() {
        let mut all =
            Vec::from_iter((0..).zip(row).filter(|it| it.1.is_finite()).map(|(index, &cost)| Link { cost, index }));
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for count in [0, 1, 3, 8, 9, usize::MAX] {
            costs.nearest(point, count, &mut links);
            assert_eq!(links, all[..count.min(all.len())], "seed {seed}, count {count}");
        }
        let on_the_limit = row[rng.random_range(0..row.len())];
        for limit in [-1.0, 0.0, on_the_limit, on_the_limit.next_down(), f64::INFINITY] {
            costs.within(point, limit, &mut links);
            Link::keep_cheapest(&mut links, usize::MAX);
            assert_eq!(links, Vec::from_iter(all.iter().copied().filter(|link| link.cost <= limit)), "seed {seed}");
        }
        assert_eq!(&Vec::from_iter((0..row.len()).map(|site| costs.cost(point, site))), row, "seed {seed}");
    }
}

#[test]
fn every_query_agrees_exactly_with_a_plain_dijkstra() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        // Small whole costs give many ties and edges of cost 0. Sixty-fourths add up exactly as floats too.
        let (nodes, most, unit) =
            (rng.random_range(1..160), [3, 1000][seed as usize % 2], [1.0, 1.0, 64.0][seed as usize % 3]);
        let graph = plain::graph(rng, nodes, |rng| f64::from(rng.random_range(0..most)) / unit);
        // The number of points decides how far the graph is contracted.
        let counts = [[1, 4, 40, 400][rng.random_range(0..4)], rng.random_range(1..120)];
        let [points, sites] = counts.map(|count| Vec::from_iter((0..count).map(|_| rng.random_range(0..nodes))));
        let direction = DIRECTIONS[rng.random_range(0..2)];
        let expected = plain::table(&graph, &points, &sites, direction);
        assert_eq!(table(&graph, &points, &sites, direction).unwrap(), expected.concat(), "seed {seed}");

        let trips = PathCosts::new(&graph, &points, &sites, direction).unwrap();
        assert!(trips.is_whole() || unit != 1.0);
        assert!(!trips.is_whole() || expected.concat().iter().all(|cost| cost.floor() == *cost));
        assert_answers(&trips, &expected, seed);
        let some = Vec::from_iter((0..sites.len() as u32).rev().step_by(3));
        let columns = |row: &Vec<f64>| Vec::from_iter(some.iter().map(|&site| row[site as usize]));
        assert_answers(&*trips.only(&some), &Vec::from_iter(expected.iter().map(columns)), seed);

        let nearest = nearest_sites(&graph, &sites, direction).unwrap();
        for (&point, row) in points.iter().zip(&expected) {
            let least = row.iter().copied().fold(f64::INFINITY, f64::min);
            let found = nearest[point as usize].map(|it| (it.cost, row[it.site as usize]));
            assert_eq!(found, least.is_finite().then_some((least, least)), "seed {seed}");
        }
    }
}

#[test]
fn costs_with_all_their_digits_are_the_same_in_every_query() {
    for seed in 0..20 {
        let rng = &mut rng(seed);
        let scale = [1e-30, 1.0, 1e40][seed as usize % 3];
        let (graph, all) = (plain::graph(rng, 120, |rng| scale * rng.random::<f64>()), Vec::from_iter(0..120));
        let found = table(&graph, &all, &all[..60], Direction::FromFacility).unwrap();
        for (found, expected) in
            found.iter().zip(plain::table(&graph, &all, &all[..60], Direction::FromFacility).concat())
        {
            assert!(*found == expected || (found - expected).abs() < 1e-13 * scale, "{found} is not {expected}");
        }
        let rows = Vec::from_iter(found.chunks(60).map(<[f64]>::to_vec));
        assert_answers(&PathCosts::new(&graph, &all, &all[..60], Direction::FromFacility).unwrap(), &rows, seed);
    }
}

#[test]
fn decimals_add_up_as_they_are_written() {
    let graph = Graph::new(3, vec![Edge::two_way(0, 1, 0.1), Edge::two_way(1, 2, 0.2)]).unwrap();
    assert_eq!(table(&graph, &[0], &[2], Direction::ToFacility).unwrap(), [0.3]);
}

#[test]
fn the_main_part_is_the_largest_set_of_nodes_that_reach_each_other() {
    for seed in 0..60 {
        let graph = plain::graph(&mut rng(seed), 50, |_| 1.0);
        let all = Vec::from_iter((0..50).map(|node| plain::from(&graph, node)));
        let part = |a: usize| Vec::from_iter((0..50).map(|b| (all[a][b] + all[b][a]).is_finite()));
        let (found, size) = (graph.main_part(), |part: &[bool]| part.iter().filter(|it| **it).count());
        assert_eq!(found, part(found.iter().position(|it| *it).unwrap()));
        assert_eq!(Some(size(&found)), (0..50).map(|node| size(&part(node))).max());
    }
}

#[test]
fn a_long_path_and_a_large_hub_are_routed() {
    const NODES: u32 = 200_000;
    let ends = [0, NODES - 1];
    for (edge, expected) in
        [((|it| Edge::two_way(it - 1, it, 1.0)) as fn(_) -> _, NODES - 1), (|it| Edge::two_way(1, it, 1.0), 2)]
    {
        let graph =
            Graph::new(NODES as usize, (1..NODES).map(edge).chain([Edge::two_way(0, 1, 1.0)]).collect()).unwrap();
        assert!(!graph.main_part().contains(&false));
        assert_eq!(
            PathCosts::new(&graph, &ends.repeat(500), &ends, Direction::ToFacility).unwrap().cost(0, 1),
            f64::from(expected)
        );
    }
}

#[test]
fn bad_graphs_are_errors() {
    for cost in [-1.0, f64::NAN, f64::NEG_INFINITY, 1e95] {
        assert!(matches!(Graph::new(2, vec![Edge::one_way(0, 1, cost)]), Err(Error::Cost { .. })));
    }
    assert!(matches!(Graph::new(2, vec![Edge::two_way(0, 2, 1.0)]), Err(Error::Index { index: 2, .. })));
    assert!(matches!(Graph::new(200_000_001, Vec::new()), Err(Error::Limit { .. })));
    let edges = vec![Edge::two_way(0, 1, 1.5), Edge::two_way(1, 2, 2.5), Edge::two_way(0, 2, 1e30)];
    let graph = Graph::new(3, edges).unwrap();
    assert!(matches!(table(&graph, &[0], &[1], Direction::ToFacility), Err(Error::Range { .. })));
    assert!(matches!(PathCosts::new(&graph, &[3], &[1], Direction::ToFacility), Err(Error::Index { .. })));
    assert_eq!(table(&Graph::new(0, Vec::new()).unwrap(), &[], &[], Direction::ToFacility).unwrap(), [0.0; 0]);
}
