//! Small inputs with a known right answer, of kinds that generated instances tend to miss.

use std::ops::ControlFlow;
use std::time::Duration;

use weber::gauges::Manhattan;
use weber::optimality::Reason;
use weber::{Error, Gap, Objective, Obstacle, Problem, Solution, Solver, Status};

use crate::laws::Lumpy;

#[test]
fn a_point_as_heavy_as_the_capacity_is_bounded() {
    let points = [[100_004.0, 100_010.0], [100_004.0, 100_006.0], [100_002.0, 100_006.0]];
    let problem = Problem::builder(points, 2).weights([7e9, 8.0, 6.0]).gauge(Manhattan).capacity(7e9).build().unwrap();
    let checked = Solver::new().check(&problem, [points[1], points[0]]).unwrap();
    assert_eq!(checked.objective(), 12.0);
    assert!((11.0..=12.0).contains(&checked.bound().unwrap().lower()), "{:?}", checked.bound());
}

/// The two points at the same place do not fit together, so one centre must stand between the places.
#[test]
fn a_capacity_and_a_limit_may_need_a_centre_away_from_all_points() {
    let builder = Problem::builder([[0.4, 0.0], [0.4, 0.0], [0.6, 0.8]], 2).weights([2.0, 3.0, 2.0]);
    for builder in [builder.clone().max_distance(0.43), builder.gauge(Manhattan).max_distance(0.51)] {
        let problem = builder.capacity(4.0).build().unwrap();
        let best = 2.0 * problem.gauge().value(&[0.2, 0.8]);
        assert!((weber::solve(&problem).unwrap().objective() / best - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_cover_under_a_limit_is_optimal() {
    let points = [[8.0, 2.0], [6.0, 2.0], [6.0, 6.0], [6.0, 2.0], [2.0, 4.0], [8.0, 10.0], [6.0, 8.0]];
    let builder = Problem::builder(points, 1).weights([3.0, 8.0, 7.0, 5.0, 9.0, 5.0, 1.0]).max_distance(8.0442);
    let solution = weber::solve(&builder.objective(Objective::Cover { within: 1.5327 }).build().unwrap()).unwrap();
    assert_eq!(solution.objective(), 22.0);
}

/// The limit is short of the least radius by less than the slack that rounding is allowed.
#[test]
fn a_limit_that_holds_only_through_rounding_still_holds() {
    let builder = Problem::builder([[0.0, 0.0], [2.0, 0.0]], 1).weights([10.0, 1.0]).max_distance(0.999_999_997);
    for builder in [builder.clone(), builder.capacity(11.0)] {
        assert!(weber::solve(&builder.build().unwrap()).unwrap().distances()[1] <= 1.0 + 1e-8);
    }
}

#[test]
fn a_point_too_heavy_for_the_fixed_facilities_gets_a_new_one() {
    let points = [[0.0, 0.0], [5.0, 0.0]];
    let builder =
        Problem::builder(points, 0).any_k().weights([15.0, 1.0]).fixed(points).capacity(20.0).fixed_capacity(10.0);
    let solution = weber::solve(&builder.build().unwrap()).unwrap();
    assert_eq!((solution.centers().len(), solution.bound().unwrap().least_k()), (3, Some(3)));
}

/// The light last point is out of the fixed facility's reach, and its price is far above the cost of going there.
#[test]
fn prices_under_limits_prove_their_bound_again() {
    let builder =
        Problem::builder([[0.0, 0.0], [10.0, 0.0], [10.0, 1.0], [13.0, 0.0]], 2).weights([1.0, 10.0, 5.0, 0.1]);
    let builder = builder.fixed([[0.0, 0.0]]).max_distance(2.0).rate(3.0);
    for problem in [builder.clone(), builder.capacity(15.5)].map(|builder| builder.build().unwrap()) {
        let solved = Solver::new().gap(1e-3).solve(&problem).unwrap();
        let bound = solved.bound().unwrap();
        assert!(bound.priced() > 0.9 * solved.objective(), "{bound:?}");
        // At this gap the check computes no prices of its own.
        let solver = Solver::new().gap(0.5).prices(bound.prices().unwrap(), bound.priced());
        let checked = solver.check(&problem, solved.centers()).unwrap();
        assert!(checked.bound().unwrap().priced() >= bound.priced() * (1.0 - 1e-6), "{:?}", checked.bound());
    }
}

#[test]
fn a_proved_optimum_among_candidates_has_converged_without_a_bound_too() {
    let demand = Lumpy::new(100, 1);
    let problem = demand.builder(3).candidates(&demand.points).build().unwrap();
    let solution = Solver::new().gap(Gap::None).time_limit(Duration::from_secs(3600)).solve(&problem).unwrap();
    assert_eq!(solution.status(), Status::Converged);
}

#[test]
fn split_demand_is_never_said_to_be_whole() {
    let demand = Lumpy::new(3000, 2);
    let problem =
        demand.builder(12).capacity(1.02 * demand.mean_load(12)).split(true).max_distance(70.0).build().unwrap();
    for micros in [0, 1000, 20_000] {
        match Solver::new().time_limit(Duration::from_micros(micros)).solve(&problem) {
            Ok(solution) => assert_ne!(solution.optimality().reason(), Some(Reason::Assignment)),
            Err(error) => assert!(micros < 20_000 && matches!(error, Error::Unsolved), "{error}"),
        }
    }
}

#[test]
fn a_descent_under_capacities_ends_no_higher_than_its_start() {
    for seed in 0..6 {
        let (demand, solver) = (Lumpy::new(40, seed), Solver::new().gap(Gap::None));
        let problem = demand.builder(4).capacity(1.03 * demand.mean_load(4)).build().unwrap();
        let start = solver.clone().effort(0.3).solve(&problem).unwrap();
        let checked = solver.check(&problem, start.centers()).unwrap();
        let descended = solver.effort(0.0).init(start.centers()).solve(&problem).unwrap();
        assert!(descended.objective() <= checked.objective() * (1.0 + 1e-12), "seed {seed}");
    }
}

/// The loads, added up from the assignment.
fn assert_fits(demand: &Lumpy, solution: &Solution, capacity: f64) {
    let mut loads = vec![0.0; solution.centers().len()];
    solution.assignment().iter().zip(&demand.weights).for_each(|(&center, weight)| loads[center as usize] += weight);
    assert!(loads.iter().all(|load| *load <= capacity), "{loads:?} against {capacity}");
}

/// The heaviest point takes 92% of a capacity.
#[test]
fn heavy_points_are_packed_under_a_tight_capacity_even_if_the_run_is_stopped() {
    let (demand, k) = (Lumpy::new(4000, 3), 15);
    let (capacity, solver) = (1.03 * demand.mean_load(k), Solver::new().gap(Gap::None).effort(0.1));
    let (free, sites) = (demand.builder(k).capacity(capacity), &demand.points[..120]);
    for builder in [free.clone(), free.candidates(sites)] {
        let problem = builder.clone().build().unwrap();
        let (whole, split) =
            (solver.solve(&problem).unwrap(), solver.solve(&builder.split(true).build().unwrap()).unwrap());
        assert_fits(&demand, &whole, capacity);
        assert!(whole.objective() < 1.1 * split.objective(), "{} against {}", whole.objective(), split.objective());

        let cancelled = solver.clone().observer(|_| ControlFlow::Break(())).solve(&problem).unwrap();
        let late = solver.clone().time_limit(Duration::ZERO).solve(&problem).unwrap();
        assert_eq!((cancelled.status(), late.status()), (Status::Cancelled, Status::TimeLimit));
        [cancelled, late].iter().for_each(|solution| assert_fits(&demand, solution, capacity));
    }
}

#[test]
fn heavy_points_alone_can_rule_a_packing_out() {
    let demand = Lumpy::new(500, 4);
    let mut halves = vec![1.0; 500];
    halves[..5].fill(1e4);
    for builder in
        [demand.builder(20).min_load(0.99 * demand.mean_load(20)), demand.builder(4).load(halves).capacity(1.9e4)]
    {
        let refused = weber::solve(&builder.build().unwrap());
        assert!(matches!(refused, Err(Error::Impossible(Obstacle::Packing))), "{refused:?}");
    }
}

#[test]
fn repeated_positions_are_solved_as_their_sum() {
    let demand = Lumpy::new(60, 5);
    let rows = Vec::from_iter((0..240).map(|row| row % 60));
    let weights = Vec::from_iter((0..240).map(|row| demand.weights[row % 60] * [0.5, 0.0, 0.25, 0.25][row / 60]));
    let orders = Problem::builder(Vec::from_iter(rows.iter().map(|&row| demand.points[row])), 4).weights(weights);
    let sites = &demand.points[..30];
    let [repeated, summed] = [orders.clone(), demand.builder(4)]
        .map(|builder| builder.candidates(sites).any_k().opening_cost(4e6).build().unwrap());
    let solver = Solver::new().gap(1e-6);
    let (repeated_best, summed_best) = (solver.solve(&repeated).unwrap(), solver.solve(&summed).unwrap());
    assert_eq!(
        (repeated_best.centers(), repeated_best.iterations()),
        (summed_best.centers(), summed_best.iterations())
    );
    assert_eq!(repeated_best.assignment(), summed_best.assignment().repeat(4));
    let [shared, whole] = [&repeated_best, &summed_best].map(|solution| solution.bound().unwrap().prices().unwrap());
    assert!((0..60).all(|row| shared[row] == 0.5 * whole[row] && shared[row + 60] == 0.0) && whole[0] > 0.0);

    let unreached = weber::solve(&orders.candidates(&demand.points[..59]).max_distance(1e-6).build().unwrap());
    assert!(
        matches!(&unreached, Err(Error::Impossible(Obstacle::OutOfReach { points })) if points == &[59, 179, 239]),
        "{unreached:?}"
    );
}
