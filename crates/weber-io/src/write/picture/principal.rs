//! Principal component analysis (Pearson, 1901), which finds the plane in which high-dimensional data varies most. It
//! is computed from the singular value decomposition of the centred points.

use faer::Mat;
use weber::Points;
use weber::gauges::{Euclidean, Gauge};

use super::path::Xy;

/// The maximum number of coordinate values from which the axes are computed. Larger data is sampled.
const MAX_SAMPLE_VALUES: usize = 1_000_000;

/// A coordinate dominates the others if it has more than this fraction of the variance.
const DOMINANT_SHARE: f64 = 0.8;

/// The first two principal axes of the points. Weights are ignored.
pub(super) struct PrincipalAxes {
    mean: Vec<f64>,
    /// Whether places are scaled to length 1 first, because only their directions count.
    is_cosine: bool,
    /// The image of the zero vector.
    origin: Xy,
    /// Each coordinate's coefficient in the two axes.
    loadings: Vec<Xy>,
    /// The fraction of the variance along each axis.
    pub(super) explained_variance: Xy,
    /// A coordinate that alone has most of the variance, and its fraction.
    pub(super) dominant: Option<(usize, f64)>,
}

impl PrincipalAxes {
    pub(super) fn new(points: &Points, is_cosine: bool) -> Self {
        let dimension = points.dimension();
        let count = points.len().min((MAX_SAMPLE_VALUES / dimension).max(100));
        // Golden-ratio steps avoid aliasing with any periodic order of the rows.
        let scattered = |i: usize| ((i as f64 * 0.618_033_988_749_895).fract() * points.len() as f64) as usize;
        let rows: Vec<usize> =
            if count < points.len() { (0..count).map(scattered).collect() } else { (0..count).collect() };
        let (used, mut centered) = sample(points, &rows, is_cosine);
        let (mean, loadings) = (vec![0.0; dimension], vec![[0.0; 2]; dimension]);
        let mut axes =
            Self { mean, is_cosine, origin: [0.0; 2], loadings, explained_variance: [0.0; 2], dominant: None };
        for (column, &axis) in centered.col_iter_mut().zip(&used) {
            axes.mean[axis] = column.as_ref().iter().sum::<f64>() / count as f64;
            column.iter_mut().for_each(|value| *value -= axes.mean[axis]);
        }
        let size = centered.norm_l2();
        let shares = centered.col_iter().zip(&used).map(|(column, &axis)| (axis, (column.norm_l2() / size).powi(2)));
        axes.dominant = shares.into_iter().find(|&(_, share)| share > DOMINANT_SHARE);
        let unit = || Mat::from_fn(count, used.len(), |i, at| centered[(i, at)] / size);
        let Some(svd) = (size > 0.0).then(|| unit().thin_svd().ok()).flatten() else {
            axes.loadings[..2].copy_from_slice(&[[1.0, 0.0], [0.0, 1.0]]);
            return axes.with_origin();
        };
        for index in 0..used.len().min(2) {
            let direction = svd.V().col(index);
            let largest = direction.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
            for (&axis, value) in used.iter().zip(direction.iter()) {
                axes.loadings[axis][index] = value * largest.signum();
            }
            axes.explained_variance[index] = svd.S().column_vector()[index].powi(2);
        }
        axes.with_origin()
    }

    /// The fewest coordinates whose squared loadings make up two thirds of an axis, if at most three do.
    pub(super) fn main_columns(&self, axis: usize) -> Vec<usize> {
        let share = |column: usize| self.loadings[column][axis].powi(2);
        let mut columns = Vec::from_iter((0..self.loadings.len()).filter(|&column| share(column) > 0.05));
        columns.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        let is_enough = |&count: &usize| columns[..count].iter().map(|&column| share(column)).sum::<f64>() >= 2.0 / 3.0;
        columns.truncate((1..=columns.len().min(3)).find(is_enough).unwrap_or(0));
        columns
    }

    fn with_origin(self) -> Self {
        Self { origin: self.project_plain(|_| 0.0), ..self }
    }

    pub(super) fn project(&self, place: &[f64]) -> Xy {
        let length = if self.is_cosine { Euclidean.value(place) } else { 1.0 };
        self.project_plain(|axis| place[axis] / length)
    }

    /// A sparse point takes time in proportion to its entries.
    pub(super) fn project_row(&self, points: &Points, row: usize) -> Xy {
        if !points.is_sparse() {
            return self.project(&points.row(row));
        }
        let (mut sum, mut length) = ([0.0; 2], 0.0_f64);
        points.for_each_entry(row, |axis, value| {
            sum = [0, 1].map(|index| sum[index] + value * self.loadings[axis][index]);
            length = length.hypot(value);
        });
        [0, 1].map(|index| self.origin[index] + sum[index] / if self.is_cosine { length } else { 1.0 })
    }

    fn project_plain(&self, coordinate: impl Fn(usize) -> f64) -> Xy {
        self.mean.iter().zip(&self.loadings).enumerate().fold([0.0; 2], |[x, y], (axis, (mean, loading))| {
            let offset = coordinate(axis) - mean;
            [x + offset * loading[0], y + offset * loading[1]]
        })
    }
}

/// The axes on which these rows have entries, and the matrix of the rows on those axes.
fn sample(points: &Points, rows: &[usize], is_cosine: bool) -> (Vec<usize>, Mat<f64>) {
    let mut is_used = vec![false; points.dimension()];
    rows.iter().for_each(|&row| points.for_each_entry(row, |axis, _| is_used[axis] = true));
    let used = Vec::from_iter((0..is_used.len()).filter(|&axis| is_used[axis]));
    let mut matrix = Mat::zeros(rows.len(), used.len());
    for (index, &row) in rows.iter().enumerate() {
        points.for_each_entry(row, |axis, value| matrix[(index, used.partition_point(|&it| it < axis))] = value);
        let length = if is_cosine { matrix.row(index).norm_l2() } else { 1.0 };
        matrix.row_mut(index).iter_mut().for_each(|value| *value /= length);
    }
    (used, matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilted_cross_is_laid_flat() {
        // Arms of length 6 along (2, 2, 1) / 3 and of length 3 along (2, −1, −2) / 3, about (10, 10, 10).
        let rows = [14.0, 14.0, 12.0, 6.0, 6.0, 8.0, 12.0, 9.0, 8.0, 8.0, 11.0, 12.0];
        let points = Points::from_rows(&rows, 3).unwrap();
        let axes = PrincipalAxes::new(&points, false);
        let ([long, off], [_, short]) = (axes.project(&rows[..3]), axes.project_row(&points, 2));
        let errors =
            [long - 6.0, off, short.abs() - 3.0, axes.explained_variance[0] - 0.8, axes.explained_variance[1] - 0.2];
        assert!(errors.iter().all(|error| error.abs() < 1e-12), "{errors:?}");
    }
}
