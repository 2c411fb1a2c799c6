//! Costs in a full table.

use super::{Costs, are_whole, check_cost, check_size};
use crate::Error;

/// A table with a row for each point and a column for each site.
#[derive(Clone, Debug, PartialEq)]
pub struct Dense {
    sites: usize,
    values: Vec<f64>,
    is_whole: bool,
}

impl Dense {
    /// Takes the table in row-major order, with `sites` costs in each row. An infinite cost means that there is no
    /// route.
    pub fn new(sites: usize, values: Vec<f64>) -> Result<Self, Error> {
        let points = values.len().div_ceil(sites.max(1));
        check_size(points, sites)?;
        if values.len() != points * sites {
            return Err(Error::Length { what: "table of costs", expected: points * sites, found: values.len() });
        }
        values.iter().enumerate().try_for_each(|(at, &value)| check_cost(at / sites, at % sites, value))?;
        Ok(Self { sites, is_whole: are_whole(&values), values })
    }

    /// Computes all of these costs, in parallel. `None` if they are not valid.
    pub(crate) fn of(costs: &dyn Costs) -> Option<Self> {
        Self::new(costs.sites(), costs.table()).ok()
    }
}

impl Costs for Dense {
    fn points(&self) -> usize {
        self.values.len() / self.sites
    }

    fn sites(&self) -> usize {
        self.sites
    }

    #[inline]
    fn cost(&self, point: usize, site: usize) -> f64 {
        self.values.get(point * self.sites + site).copied().unwrap_or(f64::INFINITY)
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn is_checked(&self) -> bool {
        true
    }
}
