//! The methods. Each has the signature [`Solve`], and most have a [`Check`] that evaluates given centres.

pub(crate) mod aggregate;
pub(crate) mod allocation;
pub(crate) mod bound;
pub(crate) mod candidates;
pub(crate) mod continuous;

pub(crate) mod count;
pub(crate) mod covering;
pub(crate) mod minisum;
pub mod paper;
pub(crate) mod pool;
pub(crate) mod search;
pub(crate) mod trimmed;

use crate::answer::{Found, Network};
use crate::context::Context;
use crate::{Error, Problem};
use bound::GivenPrices;

pub(crate) type Solve = fn(&Problem, Start, Context) -> Result<Found, Error>;
pub(crate) type Check = fn(&Problem, Given, Context) -> Result<Found, Error>;

/// What a check evaluates: k feasible facilities, and perhaps prices from which to prove a bound.
pub(crate) struct Given<'a> {
    pub(crate) network: Network,
    pub(crate) prices: Option<&'a GivenPrices>,
}

/// Where a method starts. It need not be feasible, and may have fewer than k centres.
#[derive(Clone)]
pub(crate) struct Start {
    /// The fixed centres and then any others, one after another in working coordinates. Empty if there are candidates.
    pub(crate) centers: Vec<f64>,
    /// If there are candidates, the sites to start from.
    pub(crate) sites: Vec<usize>,
    /// Whether the centres keep their order, and the answer may cost no more than they do.
    pub(crate) is_binding: bool,
}

impl Start {
    /// It is binding if it has a centre that is not fixed.
    pub(crate) fn new(problem: &Problem, centers: Vec<f64>) -> Self {
        Self {
            is_binding: centers.len() > problem.fixed().len() * problem.metric.dimension,
            centers,
            sites: Vec::new(),
        }
    }
}
