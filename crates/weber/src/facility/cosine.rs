//! The single-facility problem under cosine distance. Its optimum is the direction of the weighted sum of the points.

use super::{Bracket, Task};
use crate::space::{dot, unit_vector};

pub(super) fn solve(task: &Task, x: &mut [f64], work: &mut u64) -> Bracket {
    let (cluster, mut sum) = (task.cluster, vec![0.0; x.len()]);
    for tile in cluster.rows().chunks_exact(x.len() + 2) {
        let weights = &tile[x.len()].0;
        sum.iter_mut().zip(tile).for_each(|(sum, row)| *sum += dot(&row.0, weights));
    }
    *work += task.pass_work();
    // If the sum is zero, every direction costs the same.
    let (before, best) = (task.cost(x, work), unit_vector(&sum).unwrap_or_else(|| x.to_vec()));
    let cost = task.cost(&best, work);
    if cost < before {
        x.copy_from_slice(&best);
    }
    Bracket { cost: cost.min(before), lower: cost.min(before) }
}
