//! Small random problems, and their optima by plain enumeration.

use discrete::{Costs, Dense, Objective, Problem, Sparse, UNSERVED};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) table: Vec<Vec<f64>>,
    pub(crate) weights: Vec<f64>,
    pub(crate) k: Option<usize>,
    pub(crate) fixed: Vec<usize>,
    pub(crate) opening: Option<Vec<f64>>,
    pub(crate) objective: Objective,
    pub(crate) rate: f64,
    pub(crate) limit: f64,
    /// The minimum loads, the capacities and the loads.
    pub(crate) limits: Option<[Vec<f64>; 3]>,
    pub(crate) delivery: Delivery,
}

/// The terms that change the cost of serving a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Delivery {
    pub(crate) unit_costs: Option<Vec<f64>>,
    pub(crate) unserved_cost: Option<f64>,
    pub(crate) outliers: Option<f64>,
    /// The share and the distance.
    pub(crate) min_share: Option<(f64, f64)>,
}

impl Case {
    /// Half of the cases have integer data, with many ties. Some lack routes, and some points have no weight.
    pub(crate) fn random(seed: u64, most: [usize; 2], has_limits: bool) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let (points, sites, is_whole) =
            (rng.random_range(1..=most[0]), rng.random_range(1..=most[1]), rng.random_bool(0.5));
        let draw = |rng: &mut Rng, most: f64| {
            if is_whole { rng.random_range(0.0..most).floor() } else { rng.random_range(0.0..most) }
        };
        let list = |rng: &mut Rng, count: usize, most: f64| Vec::from_iter((0..count).map(|_| draw(rng, most)));
        let missing = *[0.0, 0.0, 0.2, 0.5].choose(rng).unwrap();
        let cost = |rng: &mut Rng| if rng.random_bool(missing) { f64::INFINITY } else { draw(rng, 20.0) };
        let table = Vec::from_iter((0..points).map(|_| Vec::from_iter((0..sites).map(|_| cost(rng)))));
        let fixed = Vec::from_iter((0..sites).rev().filter(|_| rng.random_bool(0.12)));
        let objectives = [Objective::Sum, Objective::Max, Objective::Cover { within: draw(rng, 9.0) }];
        let objective = if has_limits { Objective::Sum } else { *objectives.choose(rng).unwrap() };
        let loads = list(rng, points, 6.0);
        let mean = 1.0 + 2.0 * loads.iter().sum::<f64>() / sites as f64;
        let capacities =
            list(rng, sites, 2.5 * mean).iter().map(|&it| if it > 2.2 * mean { f64::INFINITY } else { it }).collect();
        let least = *[1e-9, 1e-9, 0.7].choose(rng).unwrap();
        let least = list(rng, sites, least * mean).iter().map(|&it| if it < 1e-6 { 0.0 } else { it }).collect();
        Self {
            table,
            weights: list(rng, points, 5.0),
            k: rng.random_bool(0.6).then(|| rng.random_range(fixed.len().max(1)..=sites.min(fixed.len() + 4))),
            opening: (objective == Objective::Sum && rng.random_bool(0.5)).then(|| list(rng, sites, 40.0)),
            fixed,
            objective,
            rate: *[1.0, 1.0, 2.0, 0.37].choose(rng).unwrap(),
            limit: if rng.random_bool(0.35) { 6.0 + draw(rng, 12.0) } else { f64::INFINITY },
            limits: has_limits.then_some([least, capacities, loads]),
            delivery: Delivery::default(),
        }
    }

    /// A case with at least one delivery term, or with the objective cover under capacities.
    pub(crate) fn with_delivery(seed: u64, most: [usize; 2], has_limits: bool) -> Self {
        let (mut case, rng) = (Self::random(seed, most, has_limits), &mut Rng::seed_from_u64(!seed));
        let (sites, is_whole) = (case.table[0].len(), case.weights.iter().all(|weight| weight.fract() == 0.0));
        let draw = |rng: &mut Rng, most: f64| {
            Some(rng.random_range(0.0..most)).map(|it| if is_whole { it.floor() } else { it })
        };
        if let Some([least, ..]) = case.limits.as_mut().filter(|_| rng.random_bool(0.15)) {
            least.fill(0.0);
            let (objective, k) = (Objective::Cover { within: draw(rng, 15.0).unwrap() }, case.fixed.len().max(1));
            return Self { objective, k: case.k.or(Some(k)), opening: None, limit: f64::INFINITY, ..case };
        }
        let mut delivery = Delivery::default();
        while delivery == Delivery::default() {
            let (unserved, share) = (rng.random_range(0..3), |rng: &mut Rng| f64::from(rng.random_range(0..10)) / 10.0);
            delivery = Delivery {
                unit_costs: rng.random_bool(0.5).then(|| (0..sites).filter_map(|_| draw(rng, 12.0)).collect()),
                unserved_cost: draw(rng, 25.0).filter(|_| unserved == 1),
                outliers: (unserved == 2).then(|| share(rng)),
                min_share: rng.random_bool(0.5).then(|| (1.0 - share(rng), 3.0 + draw(rng, 10.0).unwrap())),
            };
        }
        if delivery.unserved_cost.is_some() && delivery.min_share.is_none() && case.opening.is_none() {
            case.k = case.k.or(Some(case.fixed.len().max(1)));
        }
        Self { objective: Objective::Sum, delivery, ..case }
    }

    fn may_leave_points(&self) -> bool {
        let covers = self.objective != Objective::Sum && self.limits.is_some();
        covers || self.delivery.unserved_cost.or(self.delivery.outliers).is_some()
    }

    pub(crate) fn costs(&self, is_sparse: bool) -> Box<dyn Costs> {
        let pairs = self
            .table
            .iter()
            .enumerate()
            .flat_map(|(point, row)| row.iter().enumerate().map(move |(site, &cost)| (point, site, cost)));
        match is_sparse {
            true => Box::new(Sparse::new(self.table.len(), self.table[0].len(), pairs).unwrap()),
            false => Box::new(Dense::new(self.table[0].len(), self.table.concat()).unwrap()),
        }
    }

    pub(crate) fn problem<'a>(&'a self, costs: &'a dyn Costs) -> Problem<'a> {
        let mut problem = Problem::new(costs).weights(&self.weights).fixed(&self.fixed).objective(self.objective);
        problem = self.k.into_iter().fold(problem.rate(self.rate).max_distance(self.limit), Problem::k);
        problem = self.opening.iter().fold(problem, |problem, costs| problem.opening_cost(costs));
        let Delivery { unit_costs, unserved_cost, outliers, min_share } = &self.delivery;
        problem = unit_costs.iter().fold(problem, |problem, costs| problem.unit_cost(costs));
        problem = unserved_cost.iter().copied().fold(problem, Problem::unserved_cost);
        problem = outliers.iter().copied().fold(problem, Problem::outliers);
        problem = min_share.iter().fold(problem, |problem, &(share, within)| problem.min_share(share, within));
        self.limits
            .iter()
            .fold(problem, |problem, [least, most, loads]| problem.min_load(least).capacity(most).load(loads))
    }

    /// The objective and the weighted sum of distances, if this assignment to `sites` is feasible.
    pub(crate) fn value(&self, sites: &[usize], assignment: &[u32]) -> Option<[f64; 2]> {
        let (mut sum, mut longest, mut uncovered, mut used) = (0.0, 0.0_f64, 0.0, vec![0.0; sites.len()]);
        let Delivery { unit_costs, unserved_cost, outliers, min_share } = &self.delivery;
        let (mut handling, mut unserved, mut near) = (0.0, 0.0, 0.0);
        for (point, (&weight, &place)) in self.weights.iter().zip(assignment).enumerate() {
            if place as usize >= sites.len() && self.may_leave_points() {
                unserved += weight;
                continue;
            }
            let distance = sites.get(place as usize).map_or(f64::INFINITY, |&site| self.table[point][site]);
            let load = self.limits.as_ref().map_or(0.0, |limits| limits[2][point]);
            let may_lack = load == 0.0 && (weight == 0.0 || matches!(self.objective, Objective::Cover { .. }));
            (may_lack || distance.is_finite()).then_some(())?;
            used.get_mut(place as usize).into_iter().for_each(|used| *used += load);
            if weight > 0.0 {
                (distance <= self.limit).then_some(())?;
                handling += unit_costs.as_ref().map_or(0.0, |costs| weight * costs[sites[place as usize]]);
                near += weight * f64::from(min_share.is_some_and(|(_, within)| distance <= within));
                (sum, longest) = (sum + weight * distance, longest.max(distance));
                uncovered +=
                    weight * f64::from(matches!(self.objective, Objective::Cover { within } if distance > within));
            }
        }
        let fits = |[least, most, _]: &[Vec<f64>; 3]| {
            sites.iter().zip(&used).all(|(&site, &used)| least[site] - 1e-9 <= used && used <= most[site] + 1e-9)
        };
        let total: f64 = self.weights.iter().sum();
        (outliers.is_none_or(|share| unserved <= share * total + 1e-9)).then_some(())?;
        (min_share.is_none_or(|(share, _)| near >= share * total - 1e-9)).then_some(())?;
        let other = handling + unserved * unserved_cost.unwrap_or(0.0);
        let new = sites.iter().filter(|site| !self.fixed.contains(site));
        let objective = match self.objective {
            Objective::Sum => {
                self.rate * sum
                    + other
                    + new.map(|&site| self.opening.as_ref().map_or(0.0, |all| all[site])).sum::<f64>()
            }
            Objective::Max => longest,
            _ => uncovered + unserved,
        };
        self.limits.iter().all(fits).then_some([objective, sum])
    }

    /// The same for the best assignment.
    pub(crate) fn best_at(&self, sites: &[usize]) -> Option<[f64; 2]> {
        let (points, k) = (self.weights.len(), sites.len());
        if self.limits.is_none() && self.delivery == Delivery::default() {
            let nearest = |row: &Vec<f64>| {
                (0..k as u32).min_by(|&a, &b| row[sites[a as usize]].total_cmp(&row[sites[b as usize]]))
            };
            return self.value(sites, &Vec::from_iter(self.table.iter().map(|row| nearest(row).unwrap_or(UNSERVED))));
        }
        // The index after the last site leaves a point unserved.
        let k = k + usize::from(self.may_leave_points());
        let digits = |number: usize| Vec::from_iter((0..points as u32).map(|at| (number / k.pow(at) % k) as u32));
        (0..k.pow(points as u32))
            .filter_map(|number| self.value(sites, &digits(number)))
            .min_by(|a, b| a[0].total_cmp(&b[0]))
    }

    /// Every feasible set of sites of an allowed size, with its value. Where the number is minimised, only the smallest
    /// sets.
    pub(crate) fn solutions(&self) -> Vec<(Vec<usize>, [f64; 2])> {
        let count = self.table[0].len();
        let sets = (1..1_u32 << count).map(|bits| Vec::from_iter((0..count).filter(|site| bits >> site & 1 == 1)));
        let sets = sets
            .filter(|sites| self.fixed.iter().all(|it| sites.contains(it)) && self.k.is_none_or(|k| k == sites.len()));
        let mut all = Vec::from_iter(sets.filter_map(|sites| Some((sites.clone(), self.best_at(&sites)?))));
        let fewest = all.iter().map(|it| it.0.len()).min();
        all.retain(|it| self.opening.is_some() || Some(it.0.len()) == fewest);
        all
    }
}

pub(crate) fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs()) + 1e-12
}
