//! The first prices, which are estimated from a solution.

use super::Column;
use crate::Points;
use crate::method::aggregate;
use crate::method::bound::proof::{Demand, Zone, spot};
use crate::method::bound::tuning::{covers, smoothing};
use crate::space::simd::per_point;
use crate::space::{Assignment, Lanes, flatten};

/// A warm start: unit prices and columns.
#[derive(Clone)]
pub(in crate::method::bound) struct Start {
    pub unit_price: Vec<Lanes>,
    pub columns: Vec<Column>,
    /// The ramp length, relative to each point's scale.
    pub ramp: f64,
    /// How far the last proven bound was below the master problem's value.
    pub slack: f64,
}

impl Start {
    /// Initial prices, at which the profit of each of the k `centers` is the expected saving of one more centre.
    pub(in crate::method::bound) fn around(demand: &Demand, zones: &[Zone], centers: &[f64], cost: f64) -> Self {
        let (Demand { problem, points, assigned, .. }, k) = (demand, demand.problem.k());
        let (n, (table, weights)) = (points.dimension(), points.to_points());
        let (Assignment { labels, distances }, cost) = (cheapest(demand, &table, centers), demand.avoidable(cost));
        let profit = cost / (problem.points().dimension().min(2) * k) as f64;
        let mut radii = vec![f64::INFINITY; k];
        for _ in 0..6 {
            let mut sums = vec![(profit, 0.0); k];
            for ((&label, &distance), weight) in labels.iter().zip(&distances).zip(&weights).take(*assigned) {
                let (label, weight) = (label as usize, if distance < radii[label as usize] { *weight } else { 0.0 });
                sums[label] = (sums[label].0 + weight * distance, sums[label].1 + weight);
            }
            radii = sums.iter().map(|(price, weight)| if *weight > 0.0 { price / weight } else { 0.0 }).collect();
        }
        // The cover rows of a centre share its profit by weight.
        let mut covered = vec![0.0; k];
        (*assigned..points.len()).for_each(|index| covered[labels[index] as usize] += weights[index]);
        let cover_profit =
            demand.opening.unwrap_or(if *assigned > 0 { covers::MIN_TOTAL * profit } else { 2.0 * profit });
        let load_price = load_price(demand, zones, cost);
        let unit_price = per_point(points.len(), |index| {
            let (label, cap) = (labels[index] as usize, flatten(&demand.caps)[index]);
            let ratio = flatten(&demand.load_ratios).get(index).unwrap_or(&0.0);
            match index < *assigned {
                true => (demand.floor(index) + radii[label].max(distances[index]) + load_price * ratio).min(cap),
                false if cap == 1.0 && distances[index] > demand.reach(index, 0.0) => cap,
                false => (cover_profit / covered[label]).min(cap),
            }
        });
        let column = |zone: usize, center: &usize| {
            let place = spot(centers[center * n..][..n].iter().copied());
            Column { place, zone, fraction: 1.0, serves: 0.0, idle: 0 }
        };
        let columns = zones.iter().enumerate().flat_map(|(at, zone)| zone.centers.iter().map(move |it| column(at, it)));
        let columns = columns.chain(lattice(demand, zones));
        Self { unit_price, columns: columns.collect(), ramp: smoothing::FIRST, slack: 0.3 * cost }
    }
}

/// The nearest centre of each cover row, and the cheapest of each assignment row with what it pays there above its
/// floor.
fn cheapest(demand: &Demand, table: &Points, centers: &[f64]) -> Assignment {
    let (Demand { problem, surcharges, .. }, n) = (demand, demand.points.dimension());
    let mut best = Assignment::new(&problem.metric, table, centers);
    if !surcharges.is_any() && demand.max_distance.is_infinite() {
        return best;
    }
    best.distances[..demand.assigned].fill(surcharges.unserved);
    for (x, center) in centers.chunks_exact(n).zip(0..) {
        let (unit_cost, own) =
            (surcharges.unit_cost(center as usize, x, &mut Vec::new()), Assignment::new(&problem.metric, table, x));
        for (row, &distance) in own.distances[..demand.assigned].iter().enumerate() {
            let cost = surcharges.served(distance, unit_cost);
            if cost < best.distances[row] && distance <= demand.max_distance {
                (best.labels[row], best.distances[row]) = (center, cost);
            }
        }
    }
    (0..demand.assigned).for_each(|row| best.distances[row] = (best.distances[row] - demand.floor(row)).max(0.0));
    best
}

/// Closed columns all over the points that must be covered. Without them, prices rise far too high between the centres.
fn lattice(demand: &Demand, zones: &[Zone]) -> Vec<Column> {
    let (problem, mut columns) = (demand.problem, Vec::new());
    for rows in demand.covers.iter().filter(|_| !zones.is_empty() && !zones[0].is_fixed()) {
        let points = Vec::from_iter((0..rows.points.len()).map(|index| rows.points.id(index)));
        for point in aggregate::net(problem, points, covers::FIRST_SPACING * rows.radius) {
            let mut place = spot([]);
            problem
                .site(zones[0].centers[0])
                .project(&problem.demand.row(point), &mut place[..problem.metric.dimension]);
            columns.push(Column { place, zone: 0, fraction: 0.0, serves: 0.0, idle: 0 });
        }
    }
    columns
}

/// A guess at the price of a unit of capacity, which falls quickly with the spare capacity.
fn load_price(demand: &Demand, zones: &[Zone], cost: f64) -> f64 {
    let load: f64 = demand.problem.load().iter().sum();
    let capacity: f64 = zones.iter().map(|zone| zone.capacity * zone.centers.len() as f64).sum();
    if load > 0.0 && capacity > 0.0 { 0.25 * cost / load * (load / capacity).min(1.0).powi(4) } else { 0.0 }
}
