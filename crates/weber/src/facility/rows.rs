//! The single-facility problem for points that are kept by row, under l2 or cosine distance. No point is copied.
//!
//! Under cosine distance the optimum is the direction of the weighted sum. Under l2 it is found by Weiszfeld's algorithm
//! (1937), which converges quickly in many dimensions. The nearest point's term is kept exact, as by Vardi and Zhang (2000).

use super::Bracket;
use crate::space::matrix::{Place, Table, square};
use crate::space::{Metric, distance, distance_squared, unit_vector, with_simd};

/// Some points of a table, with positive weights.
#[derive(Clone, Copy)]
pub(crate) struct Members<'a> {
    pub(crate) metric: &'a Metric,
    pub(crate) table: Table<'a>,
    pub(crate) rows: &'a [u32],
    /// For every row of the table.
    pub(crate) weights: &'a [f64],
}

/// What one pass shows about a place.
struct Evaluation {
    bracket: Bracket,
    /// A place that costs no more.
    next: Vec<f64>,
}

impl Members<'_> {
    /// Moves `x` by at most `steps` steps, until its bracket is narrower than `precision` times its cost. Returns the cost
    /// at the start, and the last bracket.
    pub(crate) fn descend(
        &self,
        x: &mut [f64],
        precision: f64,
        steps: usize,
        stop: &dyn Fn() -> bool,
    ) -> (f64, Bracket) {
        let Evaluation { mut bracket, mut next } = self.evaluate(x);
        let start = bracket.cost;
        for _ in 0..steps {
            if bracket.cost - bracket.lower <= precision * bracket.cost || next == x || stop() {
                break;
            }
            let found = self.evaluate(&next);
            bracket.lower = bracket.lower.max(found.bracket.lower);
            // Near the optimum the bound still improves, while the cost changes only by rounding.
            if found.bracket.cost > bracket.cost * (1.0 + 1e-13) || found.bracket.cost.is_nan() {
                break;
            }
            x.copy_from_slice(&next);
            (bracket.cost, next) = (found.bracket.cost, found.next);
        }
        (start, Bracket { lower: bracket.lower.min(bracket.cost), ..bracket })
    }

    fn evaluate(&self, x: &[f64]) -> Evaluation {
        with_simd!(self.metric.arch, |_simd| if self.metric.is_cosine() { self.cosine(x) } else { self.euclidean(x) })
    }

    /// With the weighted sum s, the cost of a unit vector x exceeds the least by ‖s‖ · ‖x − s/‖s‖‖² / 2.
    #[inline(always)]
    fn cosine(&self, x: &[f64]) -> Evaluation {
        let (place, mut sum, mut cost) = (Place::new(x), vec![0.0; x.len()], 0.0);
        for &row in self.rows {
            let (point, weight) = (self.table.row(row as usize), self.weights[row as usize]);
            cost += 0.5 * weight * point.key(place);
            point.zip(&mut sum, |a, sum| *sum += weight * a);
        }
        let next = unit_vector(&sum).unwrap_or_else(|| x.to_vec());
        let excess = 0.5 * square(&sum).sqrt() * distance_squared(x, &next);
        Evaluation { bracket: Bracket { cost, lower: (cost - excess).max(0.0) }, next }
    }

    /// With a subgradient g and the total weight W, no place costs less than the cost at x times 1 − 2‖g‖/W. This is the
    /// dual value of the points' own subgradients, shifted to add up to zero and scaled back into the unit ball.
    #[inline(always)]
    fn euclidean(&self, x: &[f64]) -> Evaluation {
        let (place, mut sum) = (Place::new(x), vec![0.0; x.len()]);
        let (mut cost, mut total, mut pull) = (0.0, 0.0, 0.0);
        let mut keys = Vec::with_capacity(self.rows.len());
        for &row in self.rows {
            keys.push(self.table.row(row as usize).key(place));
        }
        let Some((&least, &nearest)) = keys.iter().zip(self.rows).min_by(|a, b| a.0.total_cmp(b.0)) else {
            return Evaluation { bracket: Bracket { cost: 0.0, lower: 0.0 }, next: x.to_vec() };
        };
        let (mut anchor, mut anchor_weight) = (vec![0.0; x.len()], 0.0);
        self.table.row(nearest as usize).zip(&mut anchor, |a, out| *out = a);
        let anchor_place = Place::new(&anchor);
        for (&row, &key) in self.rows.iter().zip(&keys) {
            let (point, weight, length) = (self.table.row(row as usize), self.weights[row as usize], key.sqrt());
            (cost, total) = (cost + weight * length, total + weight);
            if key == 0.0 || key == least && point.key(anchor_place) == 0.0 {
                anchor_weight += weight;
            } else {
                let ratio = weight / length;
                pull += ratio;
                point.zip(&mut sum, |a, sum| *sum += ratio * a);
            }
        }
        if pull == 0.0 {
            return Evaluation { bracket: Bracket { cost, lower: 0.0 }, next: anchor };
        }
        let mean = Vec::from_iter(sum.iter().map(|sum| sum / pull));
        let slope = if least == 0.0 {
            (pull * distance(x, &mean) - anchor_weight).max(0.0)
        } else {
            let (ratio, axes) = (anchor_weight / least.sqrt(), x.iter().zip(&mean).zip(&anchor));
            axes.map(|((x, mean), anchor)| (pull * (x - mean) + ratio * (x - anchor)).powi(2)).sum::<f64>().sqrt()
        };
        let rounding = f64::EPSILON * (4.0 + (self.rows.len() as f64).sqrt()) * (pull * square(x).sqrt() + total);
        let lower = (cost * (1.0 - 2.0 * (slope + rounding) / total)).max(0.0);
        let part = (1.0 - anchor_weight / (pull * distance(&mean, &anchor))).max(0.0);
        let next = anchor.iter().zip(&mean).map(|(anchor, mean)| anchor + part * (mean - anchor)).collect();
        Evaluation { bracket: Bracket { cost, lower }, next }
    }
}
