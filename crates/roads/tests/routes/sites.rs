//! The choice of sites among all nodes, against enumeration.

use discrete::{Gap, Objective, Problem, Solver};
use rand::RngExt;
use roads::{Direction, Edge, Graph, PathCosts};

use crate::plain::{self, rng};

/// Every set of `k` sites among `count`.
fn subsets(count: usize, k: usize) -> Vec<Vec<usize>> {
    let grow = |sets: Vec<Vec<usize>>, _| {
        let larger =
            |set: Vec<usize>| (set.last().map_or(0, |last| last + 1)..count).map(move |it| [&set[..], &[it]].concat());
        sets.into_iter().flat_map(larger).collect()
    };
    (0..k).fold(vec![Vec::new()], grow)
}

/// A random graph with a ring through all its nodes, so that every pair has a route.
fn connected(seed: u64, nodes: u32) -> Graph {
    let ring = (0..nodes).map(|node| Edge::one_way(node, (node + 1) % nodes, 40.0));
    let random = plain::graph(&mut rng(seed), nodes, |rng| f64::from(rng.random_range(1..30)));
    Graph::new(nodes as usize, random.edges().iter().copied().chain(ring).collect()).unwrap()
}

#[test]
fn every_aim_reaches_and_proves_the_enumerated_optimum() {
    for seed in 0..24 {
        let (rng, direction) = (&mut rng(seed), [Direction::FromFacility, Direction::ToFacility][seed as usize % 2]);
        let (graph, sites) = (connected(seed, 22), Vec::from_iter(0..22));
        let points = Vec::from_iter((0..[7, 30][seed as usize / 2 % 2]).map(|_| rng.random_range(0..22)));
        let weights = Vec::from_iter(points.iter().map(|_| f64::from(rng.random_range(1..9))));
        let (table, trips) = (
            plain::table(&graph, &points, &sites, direction),
            PathCosts::new(&graph, &points, &sites, direction).unwrap(),
        );
        let fixed = Vec::from_iter((seed % 3 == 0).then_some(5));
        let mut sets = subsets(22, 3);
        sets.retain(|set| fixed.iter().all(|site| set.contains(site)));
        let nearest = |set: &[usize]| {
            Vec::from_iter(table.iter().map(|row| set.iter().map(|&it| row[it]).fold(f64::MAX, f64::min)))
        };
        let weighted = |set: &[usize], cost: fn(f64) -> f64| {
            nearest(set).into_iter().zip(&weights).map(|(it, w)| w * cost(it)).sum()
        };
        let longest = |set: &[usize]| nearest(set).into_iter().fold(0.0, f64::max);
        let least = |value: &dyn Fn(&[usize]) -> f64| sets.iter().map(|set| value(set)).fold(f64::INFINITY, f64::min);

        let (problem, limit) = (Problem::new(&trips).weights(&weights).fixed(&fixed).k(3), least(&longest) + 3.0);
        for (problem, expected) in [
            (problem, least(&|set| weighted(set, |it| it))),
            (problem.objective(Objective::Max), least(&longest)),
            (
                problem.objective(Objective::Cover { within: 12.0 }),
                least(&|set| weighted(set, |it| f64::from(it > 12.0))),
            ),
            (
                problem.max_distance(limit),
                least(&|set| if longest(set) <= limit { weighted(set, |it| it) } else { f64::MAX }),
            ),
        ] {
            let found = Solver::new().gap(Gap::Within(0.0)).solve(&problem).unwrap();
            assert_eq!((found.objective(), found.lower()), (expected, Some(expected)), "seed {seed}: {problem:?}");
        }
    }
}

/// With two facilities and equal loads, the first takes the points that prefer it most.
#[test]
fn capacities_among_very_many_sites_get_the_enumerated_optimum_and_a_true_bound() {
    const SIDE: u32 = 45;
    const POINTS: usize = 1100;
    let rng = &mut rng(3);
    let steps = (0..SIDE * SIDE).flat_map(|node| [(node, node + 1), (node, node + SIDE)]);
    let steps = steps.filter(|&(from, to)| to < SIDE * SIDE && (to > from + 1 || to % SIDE > 0));
    let edges = steps.map(|(from, to)| Edge::two_way(from, to, f64::from(rng.random_range(5..15)))).collect();
    let (graph, sites) = (Graph::new((SIDE * SIDE) as usize, edges).unwrap(), Vec::from_iter(0..SIDE * SIDE));
    // Most demand is at one side, so the capacity binds.
    let points = Vec::from_iter((0..POINTS).map(|_| (rng.random::<f64>().powi(4) * f64::from(SIDE * SIDE)) as u32));
    let (trips, table) = (
        PathCosts::new(&graph, &points, &sites, Direction::FromFacility).unwrap(),
        roads::table(&graph, &sites, &points, Direction::ToFacility).unwrap(),
    );
    let (columns, capacities, fixed) = (Vec::from_iter(table.chunks(POINTS)), vec![600.0; sites.len()], [1500]);
    let cost_with = |other: &&[f64]| {
        let mut extras = Vec::from_iter(other.iter().zip(columns[fixed[0]]).map(|(own, fixed)| own - fixed));
        extras.sort_by(f64::total_cmp);
        let moved = extras.partition_point(|&extra| extra < 0.0).clamp(POINTS - 600, 600);
        columns[fixed[0]].iter().chain(&extras[..moved]).sum::<f64>()
    };
    let optimum = columns.iter().map(cost_with).fold(f64::INFINITY, f64::min);

    let problem = Problem::new(&trips).fixed(&fixed).k(2).capacity(&capacities);
    let found = Solver::new().gap(Gap::Within(1e-3)).solve(&problem).unwrap();
    assert!(found.lower().is_some_and(|lower| (0.999 * optimum..=optimum).contains(&lower)), "{found:?}, {optimum}");
    assert_eq!(found.objective(), cost_with(&columns[found.sites()[1]]));
    assert!(found.objective() <= 1.001 * optimum);
    let checker = Solver::new().effort(0.0).prices(found.prices().unwrap());
    assert!(checker.check(&problem, found.sites()).unwrap().priced() >= found.priced() * (1.0 - 1e-9));
}
