//! The points that the search works on: a net of the demand that must be reached, and an aggregate that carries its weight.

use crate::Points;
use crate::space::sphere::place::Place;

#[derive(Clone)]
pub(super) struct Rows {
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) weights: Vec<f64>,
    /// It is 0 for a point of the aggregate, which need not be reached.
    pub(super) penalties: Vec<f64>,
}

impl Rows {
    pub(super) fn new(dimension: usize) -> Self {
        Self { columns: vec![Vec::new(); dimension], weights: Vec::new(), penalties: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn push(&mut self, points: &Points, point: usize, weight: f64, penalty: f64) {
        self.columns.iter_mut().zip(points.coordinates(point)).for_each(|(column, value)| column.push(value));
        self.weights.push(weight);
        self.penalties.push(penalty);
    }

    #[inline]
    pub(super) fn place(&self, row: usize) -> Place {
        std::array::from_fn(|axis| self.columns.get(axis).map_or(0.0, |column| column[row]))
    }

    pub(super) fn select(&self, rows: &[usize]) -> Self {
        let pick = |values: &[f64]| rows.iter().map(|&row| values[row]).collect();
        Self {
            columns: Self::pick(&self.columns, rows),
            weights: pick(&self.weights),
            penalties: pick(&self.penalties),
        }
    }

    pub(super) fn pick(columns: &[Vec<f64>], rows: &[usize]) -> Vec<Vec<f64>> {
        columns.iter().map(|column| rows.iter().map(|&row| column[row]).collect()).collect()
    }
}
