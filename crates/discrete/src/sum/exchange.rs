//! Vertex substitution over all sites of the problem, used for the final descent and the test of local optimality.
//!
//! One pass over the points evaluates every swap, opening and closing from the gains and losses of Whitaker (1983). As
//! in Resende and Werneck (2007), later passes update only the points whose two nearest sites have changed. A cell is
//! the set of points that one open site serves.

use rayon::prelude::*;

use super::model::{Evaluated, Model, Service};
use super::pool::{descend, sorted};
use crate::UNSERVED;
use crate::budget::Budget;
use crate::lists::Lists;
use crate::tuning::POOL;

/// The fraction of the cost that a move must save to count as an improvement.
pub(crate) const TOLERANCE: f64 = 1e-7;

/// The maximum number of savings held in memory at once, unless that is fewer than `SUMS_PER_SITE` for each site.
const SUMS: usize = 5_000_000;
const SUMS_PER_SITE: usize = 10;

/// The number of extra cells among which the points that no new site serves are divided.
const SPARE: usize = 16;

/// A swap, an opening or a closing.
#[derive(Clone, Copy)]
struct Move {
    saving: f64,
    opens: Option<u32>,
    /// An index into the open sites.
    closes: Option<u32>,
}

/// What the points of one cell would save if some site were opened.
#[derive(Clone, Copy, Default)]
struct Saving {
    /// While their own site stays open.
    gain: f64,
    /// After their own site has been closed.
    gain_if_closed: f64,
}

/// The saving of one cell for each site near it.
type Savings = Vec<(u32, Saving)>;

/// A point whose service in a cell has changed. `None` means that the point was not, or is not, in that cell.
struct ServiceChange {
    point: u32,
    old: Option<Service>,
    new: Option<Service>,
}

/// The effect of opening one site, summed over the cells.
#[derive(Clone, Copy)]
struct Opening {
    gain: f64,
    /// The cell whose site is cheapest to close in exchange, and what closing it adds to the cost.
    closes: u32,
    loss: f64,
    /// The cell that gains most, and its gain.
    main_cell: u32,
    main_gain: f64,
}

/// One site's entry in the dense working array of [`update_savings`].
#[derive(Clone, Copy, Default)]
struct Scratch {
    saving: Saving,
    is_touched: bool,
}

/// The state after the previous pass.
#[derive(Default)]
struct Cache {
    service: Vec<Service>,
    cells: Vec<Savings>,
    /// If the sites are far more than the points, some that were worth opening in any pass so far.
    shortlist: Vec<u32>,
}

/// Improves `best` for at most this many `passes`. Returns whether it reached a local optimum.
pub(crate) fn polish(model: &Model, best: &mut Evaluated, passes: usize, budget: Budget) -> bool {
    let mut cache = Cache::default();
    // The solution may have been evaluated before the ceilings were lowered.
    best.service.iter_mut().zip(&model.ceilings).for_each(|(it, ceiling)| it.second = it.second.min(*ceiling));
    for _ in 0..passes {
        let Some(moves) = moves(model, best, &mut cache, budget) else { return false };
        // Moves in different cells rarely interfere, so try many at once, and fewer if that fails.
        let sizes = std::iter::successors(Some(moves.len()), |&size| (size > 1).then_some(size.div_ceil(3)));
        let mut trials =
            sizes.filter(|&size| size > 0).map(|size| model.score(apply(model, &best.open, &moves[..size]), 2, budget));
        match trials.find(|trial| trial.cost < best.cost - 0.5 * moves[0].saving) {
            Some(trial) => *best = trial,
            None => return moves.is_empty(),
        }
        if !cache.shortlist.is_empty() && !budget.is_stopped() {
            descend_among(model, best, &cache.shortlist, budget);
        }
    }
    false
}

/// Improves `best` among its own sites and those of a `shortlist`, which saves passes over all sites.
fn descend_among(model: &Model, best: &mut Evaluated, shortlist: &[u32], budget: Budget) {
    let deep = model.score(best.open.clone(), POOL.depth, budget);
    let found = descend(model, sorted([&best.open, shortlist].concat()), &deep, budget);
    if found.cost < best.cost {
        *best = found;
    }
}

/// The sites after the best move; `Some(None)` if no move improves, or `None` if the run was stopped.
pub(crate) fn best(model: &Model, evaluated: &Evaluated, budget: Budget) -> Option<Option<Vec<u32>>> {
    let moves = moves(model, evaluated, &mut Cache::default(), budget)?;
    Some(moves.get(..1).map(|best| apply(model, &evaluated.open, best)))
}

/// The sites after these moves. A site that is swapped in takes the position of the one that it replaces.
fn apply(model: &Model, open: &[u32], moves: &[Move]) -> Vec<u32> {
    let (mut sites, mut count) = (Vec::from_iter(open.iter().copied().map(Some)), open.len());
    for &Move { opens, closes, .. } in moves {
        let after = count + usize::from(opens.is_some()) - usize::from(closes.is_some());
        if model.count.contains(after) {
            match closes {
                Some(place) => sites[place as usize] = opens,
                None => sites.push(opens),
            }
            count = after;
        }
    }
    sites.into_iter().flatten().collect()
}

/// Updates a cell's savings `sums` for the points whose service has changed. Also returns the work done, or `None` if
/// the run was stopped.
fn update_savings(
    model: &Model,
    sums: Savings,
    changes: &[ServiceChange],
    scratch: &mut [Scratch],
    budget: Budget,
) -> Option<(Savings, f64)> {
    if changes.is_empty() {
        return Some((sums, 0.0));
    }
    let mut touched = Vec::from_iter(sums.iter().map(|it| it.0));
    sums.into_iter().for_each(|(site, saving)| scratch[site as usize] = Scratch { saving, is_touched: true });
    let paid = |service: Option<Service>| service.map_or((0.0, 0.0), |it| (it.first, it.second));
    let second = |service: Option<Service>| service.map_or(0.0, |it| it.second);
    let queries = changes.iter().map(|change| (change.point as usize, second(change.old).max(second(change.new))));
    let work = model.cheaper(model.problem.costs, queries, Some(budget), |place, links| {
        let ((old_first, old_second), (new_first, new_second)) = (paid(changes[place].old), paid(changes[place].new));
        for link in links.iter() {
            let saved = |paid: f64| if paid > link.cost { paid - link.cost } else { 0.0 };
            let Scratch { saving, is_touched } = &mut scratch[link.index as usize];
            if !std::mem::replace(is_touched, true) {
                touched.push(link.index);
            }
            saving.gain += saved(new_first) - saved(old_first);
            saving.gain_if_closed += saved(new_second) - saved(old_second);
        }
    })?;
    let take = |site: u32| (site, std::mem::take(&mut scratch[site as usize]).saving);
    Some((touched.into_iter().map(take).collect(), work))
}

/// The improving moves, best first. No two of them close the same site or take their main gain from the same cell.
fn moves(
    model: &Model,
    Evaluated { open, cost, service }: &Evaluated,
    cache: &mut Cache,
    budget: Budget,
) -> Option<Vec<Move>> {
    let (sites, k) = (model.opening.len(), open.len());
    let members = |service: &[Service]| {
        let cell = |(it, point): (&Service, u32)| {
            (if it.site == UNSERVED { k as u32 + point % SPARE as u32 } else { it.site }, point)
        };
        Lists::grouped(k + SPARE, service.iter().zip(0..).map(cell))
    };
    let Cache { service: before, cells: mut kept, shortlist } =
        Some(std::mem::take(cache)).filter(|it| it.cells.len() == k + SPARE).unwrap_or_default();
    let (cells, former) = (members(service), members(&before));
    kept.resize(k + SPARE, Vec::new());
    let loss =
        |points: &[u32]| points.iter().map(|&at| service[at as usize]).map(|it| it.second - it.first).sum::<f64>();
    let losses = Vec::from_iter(
        open.iter().zip(cells.iter()).map(|(&site, points)| loss(points) - model.opening[site as usize]),
    );
    let (least_loss, cheapest) =
        losses.iter().copied().zip(0..).fold((f64::INFINITY, UNSERVED), |a, b| if b.0 < a.0 { b } else { a });
    let renew = |scratch: &mut Vec<_>, (cell, sums): (usize, Savings)| {
        let (now, then) = (|point: u32| service[point as usize], |point: u32| before.get(point as usize).copied());
        let present = |&point: &u32| ServiceChange {
            point,
            old: then(point).filter(|old| old.site == now(point).site),
            new: Some(now(point)),
        };
        let departed = former[cell]
            .iter()
            .map(|&point| ServiceChange { point, old: then(point), new: None })
            .filter(|change| change.old.is_some_and(|old| old.site != now(change.point).site));
        let costs = |service: Option<Service>| service.map(|it| (it.first, it.second));
        let changes = cells[cell].iter().map(present).chain(departed);
        let changes = Vec::from_iter(changes.filter(|change| costs(change.old) != costs(change.new)));
        if changes.len() < cells[cell].len() {
            return update_savings(model, sums, &changes, scratch, budget);
        }
        let added = |&point: &u32| ServiceChange { point, old: None, new: Some(now(point)) };
        update_savings(model, Vec::new(), &Vec::from_iter(cells[cell].iter().map(added)), scratch, budget)
    };

    let untouched = Opening { gain: 0.0, closes: cheapest, loss: least_loss, main_cell: k as u32, main_gain: 0.0 };
    let (mut openings, mut held) = (vec![untouched; sites], 0);
    let mut tasks = kept.into_iter().enumerate().peekable();
    while tasks.peek().is_some() {
        let batch = Vec::from_iter(tasks.by_ref().take((SUMS / sites).max(8)));
        let first = batch[0].0 as u32;
        let found =
            batch.into_par_iter().map_init(|| vec![Scratch::default(); sites], renew).collect::<Option<Vec<_>>>()?;
        for ((sums, work), cell) in found.into_iter().zip(first..) {
            budget.spend(work + 5.0 * sums.len() as f64);
            for &(site, Saving { gain, gain_if_closed }) in &sums {
                let opening = &mut openings[site as usize];
                let loss = losses.get(cell as usize).map_or(f64::INFINITY, |loss| loss - (gain_if_closed - gain));
                opening.gain += gain;
                if loss < opening.loss {
                    (opening.loss, opening.closes) = (loss, cell);
                }
                if gain > opening.main_gain {
                    (opening.main_gain, opening.main_cell) = (gain, cell.min(k as u32));
                }
            }
            held += sums.len();
            cache.cells.extend((held <= SUMS.max(SUMS_PER_SITE * sites)).then_some(sums));
        }
    }
    cache.service.clone_from(service);

    open.iter().for_each(|&site| openings[site as usize].gain = f64::NEG_INFINITY);
    let openings = openings.iter().zip(&model.opening).zip(0..).map(|((opening, fixed_cost), site)| {
        let (gain, opens) = (opening.gain - fixed_cost, Some(site));
        let best = match k < model.count.max && opening.loss > 0.0 {
            true => Move { saving: gain, opens, closes: None },
            false => Move { saving: gain - opening.loss, opens, closes: Some(opening.closes) },
        };
        (best, opening.main_cell)
    });
    let closings = losses
        .iter()
        .zip(0..)
        .filter(|_| k > model.count.min)
        .map(|(loss, at)| (Move { saving: -loss, opens: None, closes: Some(at) }, at));
    if sites > POOL.shortlist_from * service.len() {
        cache.shortlist = sorted([shortlist, shortlisted(openings.clone(), k)].concat());
    }
    let mut moves = Vec::from_iter(openings.chain(closings).filter(|(it, _)| it.saving > TOLERANCE * cost));
    moves.sort_by(|(a, _), (b, _)| b.saving.total_cmp(&a.saving));
    let mut is_taken = vec![false; k + 1];
    moves.retain(|&(Move { closes, .. }, cell)| {
        let cells = [cell, closes.unwrap_or(cell)].map(|cell| cell as usize);
        let is_free = cells.iter().all(|&cell| !is_taken[cell]);
        cells.iter().for_each(|&cell| is_taken[cell] |= is_free);
        is_free
    });
    Some(moves.into_iter().map(|(it, _)| it).collect())
}

/// Some sites for each of `k` cells, from the moves that open them and the cells that gain most by those. The best
/// sites of a cell lie close together, so the cubes give the ranks that are taken.
fn shortlisted(openings: impl Iterator<Item = (Move, u32)>, k: usize) -> Vec<u32> {
    let mut cells = vec![Vec::new(); k + 1];
    for (Move { saving, opens, .. }, cell) in openings.filter(|(it, _)| it.saving.is_finite()) {
        cells[cell as usize].extend(opens.map(|site| (-saving, site)));
    }
    let of_cell = |mut sites: Vec<(f64, u32)>| {
        let (most, order) =
            (POOL.shortlist.pow(3), |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        if sites.len() > most {
            sites.select_nth_unstable_by(most, order);
            sites.truncate(most);
        }
        sites.sort_unstable_by(order);
        (1..=POOL.shortlist).filter_map(move |rank| Some(sites.get(rank.pow(3) - 1)?.1))
    };
    cells.into_iter().flat_map(of_cell).collect()
}
