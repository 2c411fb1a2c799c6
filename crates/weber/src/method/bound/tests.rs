//! The pricing step's maximum of π against the plain formula on a fine grid.

use std::sync::Arc;

use discrete::Sides;
use gauges::{Chebyshev, Ellipsoid, Euclidean, Gauge, Lp, Manhattan, Polytope};
use penalty::{Affine, Ball, Halfspace};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::coarse::tiled;
use super::proof::{Block, CoverRows, Cutoff, Demand, Limit, Zone, prove, spot};
use super::rows;
use crate::space::simd::{lanes, per_point};
use crate::space::{distance, sphere};
use crate::{Problem, ProblemBuilder, Region, Unit};

const UNLIMITED: Limit = Limit { work: u64::MAX, stop: &|| false };

fn gauges(n: usize) -> Vec<Arc<dyn Gauge>> {
    let axis = |i: usize| Vec::from_iter((0..n).map(|j| if i == j { 1.0 + i as f64 } else { 0.2 }));
    let simplex = Polytope::new((0..n).map(axis).chain([vec![-0.6; n]])).unwrap();
    let tilted = Ellipsoid::new((0..n).map(axis)).unwrap().with_center(vec![0.2; n]).unwrap();
    let [low, high, huge] = [1.3, 3.7, 1e6].map(|p| Arc::new(Lp::new(p).unwrap()));
    vec![
        Arc::new(Euclidean),
        Arc::new(Manhattan),
        Arc::new(Chebyshev),
        low,
        high,
        huge,
        Arc::new(simplex),
        Arc::new(tilted),
    ]
}

/// 21 weighted points in a cube about the origin.
fn builder(n: usize, half: f64, rng: &mut Rng) -> ProblemBuilder {
    let points = Vec::from_iter((0..21).map(|_| Vec::from_iter((0..n).map(|_| rng.random_range(-half..half)))));
    Problem::builder(points, 2).weights(Vec::from_iter((0..21).map(|_| rng.random_range(0.1..3.0))))
}

/// The nodes of a grid with `side` nodes along each of `n` axes.
fn grid(n: usize, side: usize, half: f64) -> impl Iterator<Item = Vec<f64>> {
    let along = move |index: usize| half * (2.0 * (index % side) as f64 / (side - 1) as f64 - 1.0);
    (0..side.pow(n as u32)).map(move |index| (0..n).map(|axis| along(index / side.pow(axis as u32))).collect())
}

/// The terms beyond the plain sum, apart from a capacity, which the problem has.
#[derive(Clone, Copy, Default)]
struct Terms {
    max_distance: Option<f64>,
    /// The radius of a cover row for each point. Its price is a third of the point's.
    cover: Option<f64>,
    /// A service distance, and the penalty beyond it.
    service: Option<[f64; 2]>,
    supply: Option<Supply>,
}

/// Three suppliers, in working coordinates, and a handling cost.
#[derive(Clone, Copy)]
struct Supply {
    places: [[f64; 3]; 3],
    shares: Option<[f64; 3]>,
    rate: f64,
    handling: f64,
}

#[track_caller]
fn compare(problem: &Problem, zone: &Zone, unit_price: &[f64], places: impl Iterator<Item = Vec<f64>>, slack: f64) {
    compare_with(Terms::default(), problem, zone, unit_price, places, slack);
}

/// Requires that no pricing, coarse or fine, is below π at any of `places`, and that a fine one is within `slack` of them.
#[track_caller]
fn compare_with(
    terms: Terms,
    problem: &Problem,
    zone: &Zone,
    unit_price: &[f64],
    places: impl Iterator<Item = Vec<f64>>,
    slack: f64,
) {
    let max_distance = terms.max_distance.unwrap_or(f64::INFINITY);
    let length = |x: &[f64], a: Vec<f64>| match problem.unit() {
        Some(unit) => 2.0 * unit.earth_radius() * (0.5 * distance(x, &a)).min(1.0).asin(),
        None => problem.gauge().value(&Vec::from_iter(x.iter().zip(a).map(|(x, a)| x - a))),
    };
    let profit = |x: Vec<f64>| -> f64 {
        let (mut items, mut total, mut room) = (Vec::new(), 0.0, zone.capacity);
        let unit_cost = terms.supply.map_or(0.0, |Supply { places, shares, rate, handling }| {
            let trips = places.map(|place| length(&x, place[..x.len()].into()));
            let drawn = shares.map(|shares| (0..3).map(|index| shares[index] * trips[index]).sum());
            handling + rate * drawn.unwrap_or(trips.into_iter().fold(f64::INFINITY, f64::min))
        });
        for (row, (weight, unit_price)) in problem.weights().iter().zip(unit_price).enumerate() {
            let length = length(&x, problem.demand.row(row));
            let penalty = terms.service.filter(|[within, _]| length > *within).map_or(0.0, |[_, penalty]| penalty);
            items.extend(
                (length <= max_distance)
                    .then(|| (weight * (unit_price - length - unit_cost - penalty).max(0.0), problem.load()[row])),
            );
            total += if terms.cover.is_some_and(|radius| length <= radius) { weight * unit_price / 3.0 } else { 0.0 };
        }
        items.sort_by(|a, b| (b.0 / b.1).total_cmp(&(a.0 / a.1)));
        for (profit, load) in items {
            total += profit * (room / load).clamp(0.0, 1.0);
            room -= load;
        }
        total
    };
    let allowed = |x: Vec<f64>| {
        let mut nearest = x.clone();
        problem.site(1).project(&x, &mut nearest);
        zone.admits(&spot(nearest.iter().copied())).then_some(nearest)
    };
    let points = (0..unit_price.len()).map(|row| problem.demand.row(row));
    let best = places.chain(points).filter_map(allowed).map(profit).fold(0.0, f64::max);
    let cover = |radius| CoverRows { points: tiled(&problem.demand, problem.weights()), radius, is_required: true };
    let multipliers = Sides { far: terms.service.map_or(0.0, |[_, penalty]| penalty), ..Sides::default() };
    let demand =
        Demand { max_distance, ..rows::assignment(problem, multipliers, Vec::from_iter(terms.cover.map(cover))) };
    let tiles = per_point(demand.points.len(), |index| {
        unit_price[demand.points.id(index)] / if index < demand.assigned { 1.0 } else { 3.0 }
    });
    let most = |(level, tolerance): (f64, f64)| {
        let cutoff = Cutoff {
            level: level * best,
            tolerance: tolerance * best + 1e-6,
            relative: 0.05,
            widening: 1.0 + 0.1 * tolerance,
        };
        prove(&demand, &tiles, std::slice::from_ref(zone), &[cutoff], &UNLIMITED).0.unwrap().pricings[0].max_profit
    };
    // The profit jumps at a radius, so there the error of a box falls only in proportion to its width.
    let finest = if terms.max_distance.or(terms.cover).is_some() || terms.service.is_some() || zone.capacity.is_finite()
    {
        0.01
    } else {
        1e-4
    };
    let pricings = [(0.0, 1e9), (0.0, 3.0), (0.0, 0.3), (0.5, 0.05), (0.99, 10.0 * finest), (0.9999, finest)].map(most);
    assert!(pricings.iter().all(|most| *most >= best), "{pricings:?} against {best} for {problem:?}");
    assert!(pricings[5] <= best * (1.0 + slack) + 1e-5, "{pricings:?} against {best} for {problem:?}");
}

#[test]
#[ignore = "a long oracle; run by `cargo xtask test`"]
fn no_place_of_a_fine_grid_has_more_profit_than_pricing_allows() {
    let rng = &mut Rng::seed_from_u64(1);
    for (n, side, slack) in [(1, 4001, 2e-3), (2, 81, 0.06), (3, 19, 0.4)] {
        for (gauge, kind) in gauges(n).into_iter().flat_map(|gauge| (0..5).map(move |kind| (gauge.clone(), kind))) {
            let (builder, way) =
                (builder(n, 1.0, rng).gauge(gauge), Vec::from_iter((0..n).map(|_| rng.random_range(0.3..0.8))));
            let lake =
                Region::new(vec![vec![vec![[-0.7, -0.6], [0.8, -0.4], [0.1, 0.1], [0.5, 0.9], [-0.6, 0.5]]]]).unwrap();
            let builder = match kind {
                1 => builder.inside(Ball::new(&way, 0.3).unwrap()),
                2 => builder.inside(Halfspace::new(&way, -0.3).unwrap()),
                3 => builder.inside(Affine::new([&way], [0.2]).unwrap()),
                4 if n == 2 => builder.outside_region(lake),
                _ => builder,
            };
            let (problem, unit_price) =
                (builder.build().unwrap(), Vec::from_iter((0..21).map(|_| rng.random_range(0.3..1.6))));
            compare(&problem, &Zone::all(&problem)[0], &unit_price, grid(n, side, 1.2), slack);
        }
    }
}

#[test]
fn nor_does_one_in_either_case_of_a_branch() {
    let rng = &mut Rng::seed_from_u64(2);
    for gauge in gauges(2) {
        let (problem, unit_price) = (builder(2, 1.0, rng).gauge(gauge).build().unwrap(), [1.2; 21]);
        let block = Block { low: spot([-0.41, -0.33]), high: spot([0.52, 0.29]) };
        let [one, none] = Zone::cases(&Zone::all(&problem), 0, block);
        assert_eq!([&one[0], &one[1], &none[0]].map(|zone| zone.centers.clone()), [vec![1], vec![0], vec![0, 1]]);
        assert_eq!([&one[0], &one[1], &none[0]].map(|zone| zone.admits(&spot([0.0, 0.0]))), [true, true, false]);
        for zone in one.iter().chain(&none) {
            compare(&problem, zone, &unit_price, grid(2, 81, 1.2), 0.06);
        }
    }
}

/// The last unit prices go round the globe, so that points pay at their antipodes.
#[test]
fn nor_does_one_on_the_sphere() {
    let rng = &mut Rng::seed_from_u64(3);
    for (half, span, longest) in [(0.01, 0.012, 1.5), (20.0, 24.0, 3e3), (89.0, 180.0, 9e3), (89.0, 180.0, 3e4)] {
        for has_sea in [false, true] {
            let sea =
                Region::new(vec![vec![[[-0.6, -0.5], [0.7, -0.3], [0.0, 0.8]].map(|at| at.map(|x| x * half)).into()]]);
            let builder = builder(2, half, rng).geographic(Unit::Kilometers);
            let problem = if has_sea { builder.outside_region(sea.unwrap()) } else { builder }.build().unwrap();
            let unit_price = Vec::from_iter((0..21).map(|_| longest * rng.random_range(0.5..1.0)));
            let places = grid(2, 121, span).map(|at| sphere::to_vector(at[0], at[1].clamp(-90.0, 90.0)).into());
            compare(&problem, &Zone::all(&problem)[0], &unit_price, places, 0.03);
        }
    }
}

/// Each combination of a capacity, a maximum distance and cover rows, for lengths of about `size`.
fn limited(builder: ProblemBuilder, size: f64, rng: &mut Rng) -> impl Iterator<Item = (Problem, Terms)> + use<> {
    let capacitated = builder.clone().capacity(6.0).load(Vec::from_iter((0..21).map(|_| rng.random_range(0.1..3.0))));
    let problems = [builder, capacitated].map(|builder| builder.build().unwrap());
    (1..8).map(move |bits: usize| {
        let [max_distance, cover] =
            [(2, 0.8), (4, 0.6)].map(|(bit, factor)| (bits & bit != 0).then_some(factor * size));
        (problems[bits & 1].clone(), Terms { max_distance, cover, ..Terms::default() })
    })
}

#[test]
#[ignore = "a long oracle; run by `cargo xtask test`"]
fn nor_does_one_under_a_capacity_a_limit_or_cover_rows() {
    let rng = &mut Rng::seed_from_u64(5);
    for (n, side, slack) in [(1, 4001, 0.01), (2, 101, 0.15), (3, 23, 0.5)] {
        for gauge in gauges(n) {
            for (problem, terms) in limited(builder(n, 1.0, rng).gauge(gauge), 1.0, rng) {
                let unit_price = Vec::from_iter((0..21).map(|_| rng.random_range(0.5..1.8)));
                compare_with(terms, &problem, &Zone::all(&problem)[0], &unit_price, grid(n, side, 1.2), slack);
            }
        }
    }
    // The last discs are far wider than a hemisphere.
    for (half, span, size) in [(20.0, 24.0, 2e3), (89.0, 180.0, 9e3), (89.0, 180.0, 2.4e4)] {
        for (problem, terms) in limited(builder(2, half, rng).geographic(Unit::Kilometers), size, rng) {
            let unit_price = Vec::from_iter((0..21).map(|_| size * rng.random_range(0.5..1.5)));
            let places = grid(2, 121, span).map(|at| sphere::to_vector(at[0], at[1].clamp(-90.0, 90.0)).into());
            compare_with(terms, &problem, &Zone::all(&problem)[0], &unit_price, places, 0.15);
        }
    }
}

/// Each combination of proportions, a capacity and a service level, with suppliers in a cube of this `half` width.
fn supplied(builder: ProblemBuilder, half: f64, size: f64, rng: &mut Rng) -> Vec<(Problem, Terms)> {
    let plain = builder.clone().build().unwrap();
    let n = plain.points().dimension();
    let given = Vec::from_iter((0..3).map(|_| Vec::from_iter((0..n).map(|_| rng.random_range(-half..half)))));
    let places = [0, 1, 2].map(|index| match (plain.unit(), &given[index]) {
        (Some(_), place) => sphere::to_vector(place[0], place[1]),
        (None, place) => [0, 1, 2].map(|axis| place.get(axis).copied().unwrap_or(0.0)),
    });
    let case = |bits: usize| {
        let shares = (bits & 1 != 0).then_some([0.5, 0.125, 0.375]);
        let supply = Supply { places, shares, rate: rng.random_range(0.1..0.7), handling: 0.1 * size };
        let service = (bits & 2 != 0).then_some([0.5 * size, 0.3 * size]);
        let mut builder = builder.clone().suppliers(&given).inbound_rate(supply.rate).handling_cost(supply.handling);
        builder = shares.into_iter().fold(builder, ProblemBuilder::supplier_weights);
        builder = service.into_iter().fold(builder, |builder, [within, _]| builder.min_share(0.2, within));
        builder = if bits & 4 != 0 { builder.capacity(0.6 * plain.total_weight) } else { builder };
        (builder.build().unwrap(), Terms { service, supply: Some(supply), ..Terms::default() })
    };
    (0..8).map(case).collect()
}

#[test]
#[ignore = "a long oracle; run by `cargo xtask test`"]
fn nor_does_one_with_suppliers_and_a_service_level() {
    let rng = &mut Rng::seed_from_u64(6);
    for (n, side, slack) in [(1, 4001, 0.02), (2, 101, 0.15), (3, 23, 0.5)] {
        for gauge in gauges(n) {
            for (problem, terms) in supplied(builder(n, 1.0, rng).gauge(gauge), 1.0, 1.0, rng) {
                let unit_price = Vec::from_iter((0..21).map(|_| rng.random_range(0.9..2.4)));
                compare_with(terms, &problem, &Zone::all(&problem)[0], &unit_price, grid(n, side, 1.2), slack);
            }
        }
    }
    for (half, span, size) in [(20.0, 24.0, 2e3), (89.0, 180.0, 9e3)] {
        for (problem, terms) in supplied(builder(2, half, rng).geographic(Unit::Kilometers), half, size, rng) {
            let unit_price = Vec::from_iter((0..21).map(|_| size * rng.random_range(0.9..2.4)));
            let places = grid(2, 121, span).map(|at| sphere::to_vector(at[0], at[1].clamp(-90.0, 90.0)).into());
            compare_with(terms, &problem, &Zone::all(&problem)[0], &unit_price, places, 0.15);
        }
    }
}

#[test]
fn a_proof_that_is_cut_short_proves_nothing() {
    let problem = builder(2, 1.0, &mut Rng::seed_from_u64(4)).build().unwrap();
    let (demand, zones) = (rows::assignment(&problem, Sides::default(), Vec::new()), Zone::all(&problem));
    let cutoff = [Cutoff { level: 0.0, tolerance: 1e-2, relative: 0.0, widening: 1.0 }];
    let prove = |limit: Limit| prove(&demand, &lanes(3, |_, _| 1.0), &zones, &cutoff, &limit);
    let (proof, work) = prove(UNLIMITED);
    assert!(proof.is_some() && prove(Limit { work: work / 2, ..UNLIMITED }).0.is_none());
    assert!(prove(Limit { stop: &|| true, ..UNLIMITED }).0.is_none());
}
