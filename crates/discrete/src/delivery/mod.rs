//! Terms that change the cost of serving a point: a unit cost at each site, a price for unserved demand, and two side
//! constraints, which limit the weight that is far from its site and the weight that is unserved.
//!
//! The first two need no method of their own: a [`Restated`] problem has them in its costs, with a dummy site for the
//! unserved points. The side constraints are relaxed with one multiplier each, which turns them into such costs too
//! (as Charikar, Khuller, Mount and Narasimhan, 2001, do for outliers). [`dual`] finds the multipliers, a [`Network`]
//! assigns the points to given sites under all the terms, [`exchange`] improves the sites, and [`branching`] closes the
//! duality gap of a small problem.

pub(crate) mod branching;
mod constraints;
mod costs;
pub(crate) mod dual;
pub(crate) mod exchange;
mod network;
mod offers;
mod restated;
mod rounding;

pub(crate) use constraints::SideConstraints;
pub(crate) use costs::Tariff;
pub(crate) use network::{Assigned, Network};
pub(crate) use restated::Restated;

use crate::sides::{Side, Sides};
