//! Prices every swap, opening and closing among all sites in one pass over the points, with no list kept.

use rayon::prelude::*;

use super::model::{Model, Scored};
use crate::UNSERVED;
use crate::budget::Budget;
use crate::lists::Lists;

/// The share of the cost that a move must save to count.
pub(crate) const TOLERANCE: f64 = 1e-7;

/// The most points that one task takes of those that no new site serves.
const PIECE: usize = 4096;

/// What it saves, the site to open, and the place among the open ones of that to close.
#[derive(Clone, Copy)]
struct Move(f64, Option<u32>, Option<u32>);

/// Descends from `best` until no move saves, or for at most `passes`. Returns whether none does.
pub(crate) fn polish(model: &Model, best: &mut Scored, passes: usize, budget: Budget) -> bool {
    for _ in 0..passes {
        let Some(moves) = moves(model, best, budget) else { return false };
        // Moves at different places seldom spoil each other, so many are made at once.
        let sizes = std::iter::successors(Some(moves.len()), |&size| (size > 1).then_some(size.div_ceil(3)));
        let mut trials =
            sizes.filter(|&size| size > 0).map(|size| model.score(made(model, &best.open, &moves[..size]), 2, budget));
        match trials.find(|trial| trial.cost < best.cost - 0.5 * moves[0].0) {
            Some(trial) => *best = trial,
            None => return true,
        }
    }
    false
}

/// The sites after the best move, or `Some(None)` if none saves. `None` if the budget stopped it.
pub(crate) fn best(model: &Model, scored: &Scored, budget: Budget) -> Option<Option<Vec<u32>>> {
    moves(model, scored, budget).map(|moves| moves.get(..1).map(|best| made(model, &scored.open, best)))
}

fn made(model: &Model, open: &[u32], moves: &[Move]) -> Vec<u32> {
    let (mut sites, mut count) = (Vec::from_iter(open.iter().copied().map(Some)), open.len());
    for &Move(_, opens, closes) in moves {
        let after = count + usize::from(opens.is_some()) - usize::from(closes.is_some());
        if (model.count[0]..=model.count[1]).contains(&after) {
            closes.into_iter().for_each(|place| sites[place as usize] = None);
            sites.push(opens);
            count = after;
        }
    }
    sites.into_iter().flatten().collect()
}

/// Moves that save, the best first. No two close the same site, or open sites that draw most on the same one.
fn moves(model: &Model, Scored { open, cost, service }: &Scored, budget: Budget) -> Option<Vec<Move>> {
    let (costs, sites, k) = (model.problem.costs, model.opening.len(), open.len());
    let cells = Lists::grouped(k + 1, service.iter().zip(0..).map(|(it, point)| (it.site.min(k as u32), point)));
    let loss =
        |points: &[u32]| points.iter().map(|&at| service[at as usize]).map(|it| it.second - it.first).sum::<f64>();
    let losses = Vec::from_iter(
        open.iter().zip(cells.iter()).map(|(&site, points)| loss(points) - model.opening[site as usize]),
    );
    let cheapest =
        losses.iter().copied().zip(0..).fold((f64::INFINITY, UNSERVED), |a, b| if b.0 < a.0 { b } else { a });
    let tasks =
        Vec::from_iter(cells.iter().zip(0..).take(k).chain(cells[k].chunks(PIECE).map(|points| (points, k as u32))));

    // For each site: its gain; the least loss of a site to close for it; and the cell that gives it the most.
    let mut offers = vec![(0.0, cheapest, (0.0, k as u32)); sites];
    let survey = |(sums, links): &mut (Vec<[f64; 2]>, Vec<_>), &(points, _): &(&[u32], u32)| {
        let (mut touched, mut work) = (Vec::new(), 0.0);
        for (index, &point) in points.iter().enumerate() {
            if index % 64 == 0 && budget.is_stopped() {
                return None;
            }
            let own = service[point as usize];
            model.cheaper(costs, point as usize, own.second, links);
            work += costs.work(links.len() as f64) + 3.0 * links.len() as f64;
            for link in links.iter() {
                let [gain, both] = &mut sums[link.index as usize];
                if *both == 0.0 {
                    touched.push(link.index);
                }
                *gain += if link.cost < own.first { own.first - link.cost } else { 0.0 };
                *both += own.second - link.cost;
            }
        }
        Some((Vec::from_iter(touched.into_iter().map(|site| (site, std::mem::take(&mut sums[site as usize])))), work))
    };
    for tasks in tasks.chunks((4_000_000 / sites).max(8)) {
        let found = tasks.par_iter().map_init(|| (vec![[0.0; 2]; sites], Vec::new()), survey);
        for ((sums, work), &(_, cell)) in found.collect::<Option<Vec<_>>>()?.into_iter().zip(tasks) {
            budget.spend(work);
            for (site, [gain, both]) in sums {
                let (total, closing, most) = &mut offers[site as usize];
                let loss = losses.get(cell as usize).map_or(f64::INFINITY, |loss| loss - (both - gain));
                *total += gain;
                *closing = if loss < closing.0 { (loss, cell) } else { *closing };
                *most = if gain > most.0 { (gain, cell) } else { *most };
            }
        }
    }

    open.iter().for_each(|&site| offers[site as usize].0 = f64::NEG_INFINITY);
    let openings =
        offers.iter().zip(&model.opening).zip(0..).map(|((&(gain, (loss, place), (_, cell)), opening), site)| {
            let adds = k < model.count[1] && loss > 0.0;
            (
                if adds {
                    Move(gain - opening, Some(site), None)
                } else {
                    Move(gain - opening - loss, Some(site), Some(place))
                },
                cell,
            )
        });
    let closings =
        losses.iter().zip(0..).filter(|_| k > model.count[0]).map(|(loss, at)| (Move(-loss, None, Some(at)), at));
    let mut moves = Vec::from_iter(openings.chain(closings).filter(|(it, _)| it.0 > TOLERANCE * cost));
    moves.sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
    let mut is_taken = vec![false; k + 1];
    moves.retain(|&(Move(_, _, closes), cell)| {
        let cells = [cell, closes.unwrap_or(cell)].map(|cell| cell as usize);
        let is_free = cells.iter().all(|&cell| !is_taken[cell]);
        cells.iter().for_each(|&cell| is_taken[cell] |= is_free);
        is_free
    });
    Some(moves.into_iter().map(|(it, _)| it).collect())
}
