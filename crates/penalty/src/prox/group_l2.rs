//! r(x) = Σ λ_G ‖x_G‖₂ over groups G, with prox(v)_G = (1 − tλ_G/‖v_G‖₂)₊ v_G (Yuan and Lin, 2006).

use std::ops::Range;

use dc_core::ProximalMap;
use gauges::InputError;
use gauges::Real;
use gauges::geometry::vector::norm;

use super::shared::{accepts, shorten, sum};
use crate::error::{self, Error, nonnegative};

/// Σ λ_G ‖x_G‖₂ over consecutive groups of variables: the group lasso, which sets whole groups to zero.
#[derive(Clone, Debug, PartialEq)]
pub struct GroupL2<T = f64> {
    groups: Vec<(Range<usize>, T)>,
    dimension: usize,
}

impl<T: Real> GroupL2<T> {
    /// The function with a pair of a size and a weight for each group. The groups follow one another, and cover all
    /// variables. A usual weight is a constant times the root of the size, and a weight of 0 leaves a group free.
    ///
    /// # Errors
    /// If there is no group, a size is 0, or a weight is negative or not finite.
    pub fn new(groups: impl IntoIterator<Item = (usize, T)>) -> Result<Self, Error> {
        let mut all = Self { groups: Vec::new(), dimension: 0 };
        for (size, weight) in groups {
            let end = all.dimension.saturating_add(error::dimension("the size of each group", size)?);
            all.groups.push((all.dimension..end, nonnegative("the weight of each group", weight)?));
            all.dimension = end;
        }
        if all.groups.is_empty() { Err(InputError::Empty { what: "the list of groups" }.into()) } else { Ok(all) }
    }
}

impl<T: Real> ProximalMap<T> for GroupL2<T> {
    fn value(&mut self, x: &[T]) -> T {
        if x.len() != self.dimension {
            return T::nan();
        }
        sum(self.groups.iter().map(|(group, weight)| *weight * norm(&x[group.clone()])))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(self.dimension, v, step, out) {
            return;
        }
        for (group, weight) in &self.groups {
            shorten(&v[group.clone()], step * *weight, &mut out[group.clone()]);
        }
    }
}
