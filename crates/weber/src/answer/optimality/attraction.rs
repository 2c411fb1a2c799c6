//! Attraction sets and the natural clustering (Definition 3.5 and Proposition 3.7 of the paper).

use std::collections::HashMap;

use super::ties::{Clustering, Tie};
use crate::space::{Assignment, Cluster, rows};
use crate::{Error, Problem};

/// The nearest centres of each demand point. Distances that agree to twelve digits count as equal.
///
/// Points and centres are given by index, and every list is sorted. An index out of range gives an empty list.
#[derive(Clone, Debug)]
pub struct Attraction {
    /// Sorted pairs of a point and one of its nearest centres.
    nearest: Vec<[u32; 2]>,
    /// The same pairs with the centre first, sorted.
    attracted: Vec<[u32; 2]>,
    idle: Vec<usize>,
    coincident: Vec<[usize; 2]>,
}

impl Attraction {
    /// Compares all k `centers`, the fixed ones first.
    pub fn new(problem: &Problem, centers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self, Error> {
        let centers = super::working(problem, &rows(centers))?;
        if problem.demand.is_sparse() {
            return Err(Error::Combination("attraction sets need dense points"));
        }
        let assignment = Assignment::new(&problem.metric, &problem.demand, &centers);
        let clustering = Clustering::new(problem, &centers, &assignment);
        let mut nearest: Vec<_> = (0..).zip(&assignment.labels).map(|(point, &center)| [point, center]).collect();
        // Unit weights, so that points of weight zero get their ties too.
        let ones = vec![1.0; problem.points().len()];
        for center in 0..problem.k() {
            let cluster = Cluster::gather(&problem.demand, &ones, clustering.members(center));
            nearest.extend(
                clustering.ties(center, &cluster, usize::MAX).iter().map(|&Tie { point, rival }| [point, rival]),
            );
        }
        nearest.sort_unstable();
        let mut attracted: Vec<_> = nearest.iter().map(|&[point, center]| [center, point]).collect();
        attracted.sort_unstable();
        let mut found = Self { nearest, attracted, idle: Vec::new(), coincident: coincident(problem, &centers) };
        let is_idle = |center: &usize| found.natural_cluster(*center).iter().all(|&i| problem.weights()[i] == 0.0);
        found.idle = (problem.fixed().len()..problem.k()).filter(is_idle).collect();
        Ok(found)
    }

    /// Lᵢ, the centres that are nearest to this point (Proposition 3.7).
    pub fn tie_set(&self, point: usize) -> Vec<usize> {
        partners(&self.nearest, point).collect()
    }

    /// A\[xₗ\], the points to which this centre is nearest. It is *attractive* if there are any (Definition 3.5).
    pub fn attraction_set(&self, center: usize) -> Vec<usize> {
        partners(&self.attracted, center).collect()
    }

    /// Aₗ, the points of this centre's attraction set that no earlier centre attracts.
    pub fn natural_cluster(&self, center: usize) -> Vec<usize> {
        partners(&self.attracted, center).filter(|&i| partners(&self.nearest, i).next() == Some(center)).collect()
    }

    /// The centres, other than fixed ones, whose natural cluster has no weight. Without constraints a global optimum
    /// has none (Proposition 3.6 a).
    pub fn idle_centers(&self) -> &[usize] {
        &self.idle
    }

    /// Each centre that coincides with an earlier one, as `[earliest, later]`. Without constraints no new centre of a
    /// global optimum does (Proposition 3.6 b).
    pub fn coincident_centers(&self) -> &[[usize; 2]] {
        &self.coincident
    }
}

/// The second entries of the sorted `pairs` that begin with `first`.
fn partners(pairs: &[[u32; 2]], first: usize) -> impl Iterator<Item = usize> {
    let start = pairs.partition_point(|pair| (pair[0] as usize) < first);
    pairs[start..].iter().take_while(move |pair| pair[0] as usize == first).map(|pair| pair[1] as usize)
}

/// Each centre that coincides with an earlier one, as `[earliest, later]`.
pub(super) fn coincident(problem: &Problem, centers: &[f64]) -> Vec<[usize; 2]> {
    let mut firsts = HashMap::new();
    let pair = |(index, center): (usize, &[f64])| {
        // Adding 0.0 turns −0.0 into 0.0.
        let place: Vec<u64> = center.iter().map(|value| (value + 0.0).to_bits()).collect();
        [*firsts.entry(place).or_insert(index), index]
    };
    centers.chunks_exact(problem.metric.dimension).enumerate().map(pair).filter(|[a, b]| a != b).collect()
}
