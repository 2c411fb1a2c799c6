//! Vertex substitution under side constraints and without load limits.
//!
//! For any multipliers, the Lagrangian value of a set of sites is a lower bound on its cost, and one pass over the
//! points gives it for every exchange (Whitaker, 1983). The highest bound over a few multipliers rules out nearly all
//! exchanges, and puts the others in the order in which they are worth assigning exactly.

use super::{Restated, SideConstraints, Sides, Tariff};
use crate::budget::Budget;
use crate::sum::{CostFunction, Model};
use crate::{UNSERVED, nearest};

/// With more exchanges than this there is no pass.
const MAX_EXCHANGES: usize = 4_000_000;

/// Pairs are formed from this many of the exchanges that are best at the first multipliers.
const PAIRED: usize = 120;

/// Sites that may cost less than those they were derived from.
pub(crate) struct Neighbor {
    /// A lower bound on their cost after one exchange, and an estimate after two.
    pub(crate) value: f64,
    moves: [Option<Move>; 2],
}

/// Opens a site, closes the open one at an index, or both.
#[derive(Clone, Copy)]
struct Move {
    opens: Option<u32>,
    closes: Option<usize>,
}

impl Neighbor {
    /// The new sites, in ascending order.
    pub(crate) fn sites(&self, open: &[u32]) -> Vec<u32> {
        let moves = || self.moves.iter().flatten();
        let kept = (0..open.len()).filter(|&at| moves().all(|it| it.closes != Some(at))).map(|at| open[at]);
        let mut sites = Vec::from_iter(kept.chain(moves().filter_map(|it| it.opens)));
        sites.sort_unstable();
        sites
    }
}

pub(crate) struct Neighborhood {
    /// Every single exchange that may cost less than the cutoff, the most promising first.
    pub(crate) singles: Vec<Neighbor>,
    /// Some pairs of exchanges, in which one may make up for the service that the other loses.
    pub(crate) pairs: Vec<Neighbor>,
}

/// The neighbours of the new sites `open` that may cost less than `cutoff`, judged at each of the `multipliers`. `None`
/// if there are too many, or the run was stopped.
pub(crate) fn neighborhood(
    constraints: &SideConstraints,
    open: &[u32],
    multipliers: &[Sides],
    cutoff: f64,
    budget: Budget,
) -> Option<Neighborhood> {
    let (problem, k) = (&constraints.problem, open.len());
    let (sites, count) = (problem.costs.sites(), problem.count());
    ((sites + 1) * (k + 1) <= MAX_EXCHANGES).then_some(())?;
    let tables = multipliers.iter().map(|&it| values(constraints, open, it, cutoff, budget));
    let tables = tables.collect::<Option<Vec<_>>>()?;
    let mut is_closed = vec![true; sites];
    problem.fixed_sites().iter().chain(open).for_each(|&site| is_closed[site as usize] = false);
    let move_at = |at: usize| {
        let (site, place) = (at / (k + 1), at % (k + 1));
        Move { opens: (site < sites).then_some(site as u32), closes: (place < k).then_some(place) }
    };
    let unchanged = (sites + 1) * (k + 1) - 1;
    let is_allowed = |&at: &usize| {
        let Move { opens, closes } = move_at(at);
        let size = k + usize::from(opens.is_some()) - usize::from(closes.is_some());
        count.contains(size) && opens.is_none_or(|site| is_closed[site as usize])
    };
    let highest = |value: &dyn Fn(&[f64]) -> f64| tables.iter().map(|it| value(it)).fold(f64::NEG_INFINITY, f64::max);
    let mut allowed = Vec::from_iter((0..unchanged).filter(is_allowed));
    let single = |&at: &usize| Neighbor { value: highest(&|it| it[at]), moves: [Some(move_at(at)), None] };
    let mut singles = Vec::from_iter(allowed.iter().map(single).filter(|it| it.value < cutoff));
    if allowed.len() > PAIRED {
        allowed.select_nth_unstable_by(PAIRED, |&a, &b| tables[0][a].total_cmp(&tables[0][b]).then(a.cmp(&b)));
        allowed.truncate(PAIRED);
    }
    allowed.retain(|&at| move_at(at).opens.is_some() && move_at(at).closes.is_some());
    let mut pairs = Vec::new();
    for (&a, &b) in allowed.iter().enumerate().flat_map(|(at, a)| allowed[..at].iter().map(move |b| (a, b))) {
        let (value, first, second) = (highest(&|it| it[a] + it[b] - it[unchanged]), move_at(a), move_at(b));
        if value < cutoff && first.opens != second.opens && first.closes != second.closes {
            pairs.push(Neighbor { value, moves: [Some(first), Some(second)] });
        }
    }
    [&mut singles, &mut pairs].into_iter().for_each(|list| list.sort_by(|a, b| a.value.total_cmp(&b.value)));
    budget.spend(5.0 * (unchanged * tables.len()) as f64);
    Some(Neighborhood { singles, pairs })
}

/// A lower bound on the cost after opening each site, or none, and closing each of the `open` ones, or none. The table
/// has a row for each site.
fn values(
    constraints: &SideConstraints,
    open: &[u32],
    multipliers: Sides,
    cutoff: f64,
    budget: Budget,
) -> Option<Vec<f64>> {
    let original = &constraints.problem;
    let (restated, sites, k) =
        (Restated::new(original, Tariff::new(original, multipliers)), original.costs.sites(), open.len());
    let (problem, constant) = (restated.problem(), multipliers.dot(constraints.allowed));
    let mut model = Model::new(&problem, CostFunction::linear(1.0, f64::INFINITY), budget);
    model.lower_ceilings(cutoff + constant);
    let evaluated = model.score(open.to_vec(), 2, budget);
    // In each row, what the site saves if the open one at that index closes, and last, what it saves in any case.
    let parts = nearest::in_parts(model.points(), 4, |points| {
        let (mut savings, service) = (vec![0.0; (sites + 1) * (k + 1)], &evaluated.service[points.clone()]);
        let queries = points.zip(service).map(|(point, service)| (point, service.second));
        let work = model.cheaper(problem.costs, queries, Some(budget), |at, links| {
            let own = service[at];
            for link in links.iter().filter(|link| restated.is_real(link.index as usize)) {
                let row = &mut savings[link.index as usize * (k + 1)..][..k + 1];
                row[k] += (own.first - link.cost).max(0.0);
                if own.site != UNSERVED {
                    row[own.site as usize] += own.second - link.cost.max(own.first);
                }
            }
        })?;
        Some((savings, work))
    });
    let mut losses = Vec::from_iter(open.iter().map(|&site| -model.opening[site as usize]));
    for service in evaluated.service.iter().filter(|service| service.site != UNSERVED) {
        losses[service.site as usize] += service.second - service.first;
    }
    let mut values = vec![0.0; (sites + 1) * (k + 1)];
    for (savings, work) in parts.into_iter().collect::<Option<Vec<_>>>()? {
        budget.spend(work);
        values.iter_mut().zip(savings).for_each(|(value, saving)| *value += saving);
    }
    let size = evaluated.cost + losses.iter().map(|loss| loss.abs()).sum::<f64>();
    let base = evaluated.cost - constant - crate::bound::rounding(model.points(), size);
    for (site, row) in values.chunks_exact_mut(k + 1).enumerate() {
        row[k] = base - row[k] + if site < sites { model.opening[site] } else { 0.0 };
        (0..k).for_each(|at| row[at] = row[k] + losses[at] - row[at]);
    }
    Some(values)
}
