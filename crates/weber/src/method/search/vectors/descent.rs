//! The exact descent for vectors: alternating location and allocation (Cooper, 1964) in double precision.

use rayon::prelude::*;

use super::Stop;
use super::tuning::exact;
use crate::Problem;
use crate::facility::rows::Members;
use crate::space::Partition;

/// Descends for at most `rounds` rounds. Returns whether every centre is optimal for its cluster, as far as Weiszfeld's
/// algorithm can tell.
pub(crate) fn descend(problem: &Problem, partition: &mut Partition, rounds: usize, stop: Stop) -> bool {
    let (n, k, weights, table) = (problem.metric.dimension, problem.k(), problem.weights(), problem.demand.table());
    // The steps that each centre may still take for its present cluster.
    let mut steps_left =
        Vec::from_iter((0..k).map(|center| if problem.site(center).is_fixed() { 0 } else { exact::MAX_STEPS }));
    let mut steps = exact::FIRST_STEPS;
    for _ in 0..rounds {
        if stop() || steps_left.iter().all(|&left| left == 0) {
            break;
        }
        let (labels, mut clusters) = (Vec::from_iter(partition.labels()), vec![Vec::new(); k]);
        for (row, &label) in (0..).zip(&labels) {
            if steps_left[label as usize] > 0 && weights[row as usize] > 0.0 {
                clusters[label as usize].push(row);
            }
        }
        let mut centers = partition.centers().to_vec();
        let each = centers.par_chunks_exact_mut(n).zip(&clusters).zip(&mut steps_left);
        each.filter(|(_, left)| **left > 0).for_each(|((x, rows), left)| {
            let members = Members { metric: &problem.metric, table, rows, weights };
            let (_, found) = members.descend(x, exact::PRECISION, steps, stop);
            let is_optimal = found.cost - found.lower <= exact::PRECISION * found.cost;
            *left = if is_optimal { 0 } else { left.saturating_sub(steps) };
        });
        partition.move_to(centers);
        // While points change clusters, precise centres would be wasted.
        steps = exact::MAX_STEPS;
        for ((old, new), weight) in labels.into_iter().zip(partition.labels()).zip(weights) {
            if old != new && *weight > 0.0 {
                steps = exact::FIRST_STEPS;
                for center in [old as usize, new as usize].into_iter().filter(|&it| !problem.site(it).is_fixed()) {
                    steps_left[center] = exact::MAX_STEPS;
                }
            }
        }
    }
    steps_left.iter().all(|&left| left == 0) && !stop()
}
