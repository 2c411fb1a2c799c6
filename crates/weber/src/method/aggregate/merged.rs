//! Merges points that have the same position, as the orders of one customer do. Without load limits, side constraints
//! or a table of costs they all go to the same facility, so this changes no solution's objective.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use discrete::{Obstacle, Sharing};

use crate::{Error, Points, Problem};

/// Points are merged only if that leaves at most this fraction of them.
const WORTHWHILE: f64 = 0.9;

pub(crate) struct Merged<'a> {
    original: &'a Problem,
    /// The problem on the distinct positions, each with the sum of its weights.
    pub(crate) problem: Problem,
    /// Each original point's position.
    positions: Vec<usize>,
}

impl<'a> Merged<'a> {
    /// `None` if merging could change the optimum, or would save little.
    pub(crate) fn new(original: &'a Problem) -> Option<Self> {
        let demand = &original.demand;
        let Problem { allocation, cost, .. } = original;
        if allocation.capacities.is_some() || allocation.has_side_constraints() || cost.distance.is_table() {
            return None;
        }
        let (mut known, mut firsts, mut weights) = (HashMap::new(), Vec::<usize>::new(), Vec::new());
        let position = |point: usize| {
            let mut hasher = DefaultHasher::new();
            // Adding 0.0 turns −0.0 into 0.0.
            demand.coordinates(point).for_each(|value| (value + 0.0).to_bits().hash(&mut hasher));
            let mut position = *known.entry(hasher.finish()).or_insert(firsts.len());
            if firsts.get(position).is_none_or(|&first| demand.coordinates(first).ne(demand.coordinates(point))) {
                position = firsts.len();
                firsts.push(point);
                weights.push(0.0);
            }
            weights[position] += original.weights()[point];
            position
        };
        let positions = Vec::from_iter((0..demand.len()).map(position));
        let is_in_range = weights.iter().all(|&weight| weight <= crate::MAX_MAGNITUDE);
        (is_in_range && firsts.len() as f64 <= WORTHWHILE * demand.len() as f64).then(|| {
            let columns = demand.columns().iter().map(|column| firsts.iter().map(|&point| column[point]).collect());
            Self { original, problem: original.on(Points::from_checked(columns.collect()), weights, None), positions }
        })
    }

    /// Divides each position's price among its points, by weight. They prove the same bound.
    pub(crate) fn prices(&self, prices: &[f64]) -> Vec<f64> {
        let share = |(&position, &weight): (&usize, &f64)| {
            if weight > 0.0 { prices[position] * (weight / self.problem.weights()[position]) } else { 0.0 }
        };
        self.positions.iter().zip(self.original.weights()).map(share).collect()
    }

    /// Gives each point the facility of its position.
    pub(crate) fn sharing(&self, sharing: &Sharing) -> Sharing {
        Sharing::whole(self.positions.iter().map(|&position| sharing.assignment[position]).collect())
    }

    /// Makes an error name the original points.
    pub(crate) fn error(&self, error: Error) -> Error {
        let Error::Impossible(Obstacle::OutOfReach { points }) = error else { return error };
        let mut is_named = vec![false; self.problem.demand.len()];
        points.into_iter().for_each(|position| is_named[position] = true);
        let is_lost = |&point: &usize| is_named[self.positions[point]] && self.original.weights()[point] > 0.0;
        Error::Impossible(Obstacle::OutOfReach { points: (0..self.positions.len()).filter(is_lost).collect() })
    }
}
