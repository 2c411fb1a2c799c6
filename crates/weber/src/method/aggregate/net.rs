//! Thins the demand for covering problems, in which the outline of the points matters and their weight does not.

use std::collections::HashMap;

use crate::Problem;
use crate::space::distance_squared;
use crate::space::sphere::place::{Place, add, place};

/// Up to this many points are all kept.
const FEW: usize = 200;

/// One of the `rows` from each cell of a grid whose cells are about `spacing` wide in the metric's distance, ascending.
///
/// A cell at the edge of the demand keeps its outermost point. The points have at most three coordinates.
pub(crate) fn net(problem: &Problem, rows: Vec<usize>, spacing: f64) -> Vec<usize> {
    let width = spacing / problem.metric.steepest();
    if rows.len() <= FEW || !(1e-15 * problem.extent..f64::MAX).contains(&width) {
        return rows;
    }
    let origin = place(&problem.demand.row(rows[0]));
    let scaled = |row: usize| -> Place {
        let columns = problem.demand.columns();
        std::array::from_fn(|axis| columns.get(axis).map_or(0.0, |column| (column[row] - origin[axis]) / width))
    };
    let (mut cells, mut firsts) = (HashMap::new(), Vec::new());
    let mut cell_of = |row: usize| {
        let key = scaled(row).map(|value| value.floor() as i64);
        *cells.entry(key).or_insert_with(|| {
            firsts.push((key, row));
            firsts.len() - 1
        })
    };
    let labels = Vec::from_iter(rows.iter().map(|&row| cell_of(row)));
    let middle = |&(key, _): &([i64; 3], usize)| {
        let neighbor =
            |index: i64| cells.get(&[key[0] + index % 3 - 1, key[1] + index / 3 % 3 - 1, key[2] + index / 9 - 1]);
        let near = (0..27).filter_map(neighbor).map(|&cell| scaled(firsts[cell].1));
        let (sum, count) = near.fold(([0.0; 3], 0.0), |(sum, count), x| (add(sum, x), count + 1.0));
        sum.map(|value| value / count)
    };
    let middles = Vec::from_iter(firsts.iter().map(middle));
    let mut outermost = Vec::from_iter(firsts.iter().map(|&(_, row)| (-1.0, row)));
    for (&row, &cell) in rows.iter().zip(&labels) {
        let squared = distance_squared(&scaled(row), &middles[cell]);
        if squared > outermost[cell].0 {
            outermost[cell] = (squared, row);
        }
    }
    let mut kept = Vec::from_iter(outermost.into_iter().map(|(_, row)| row));
    kept.sort_unstable();
    kept
}
