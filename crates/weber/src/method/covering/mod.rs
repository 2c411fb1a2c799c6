//! The steps for free centres where the distances of single points matter: the continuous p-centre, set covering and
//! maximal covering problems, and the Weber problem with a maximum distance. They serve any gauge in up to three
//! dimensions, and the sphere.
//!
//! A guided local [`search`] brings all points within a radius, and [`geometry`] moves each centre exactly. Where discs
//! are circles, their [`faces`] hold an optimum, so that a [`decision`] on those can prove a small problem optimal.

mod decision;
mod faces;
mod feasibility;
mod fewest;
pub(crate) mod geometry;
pub(crate) mod maximal;
pub(crate) mod minimax;
pub(crate) mod partial;
pub(crate) mod search;

pub(crate) use faces::faces;
pub(crate) use feasibility::{feasible, repaired};
pub(crate) use fewest::fewest;

use crate::Problem;

/// The work of a search at effort 1: this much for each point up to `POINTS_PER_CENTER` for each centre, within a
/// range, and a little more for measuring all points.
const WORK_PER_POINT: f64 = 3.5e5;
const POINTS_PER_CENTER: f64 = 100.0;
const MIN_WORK: f64 = 3e7;
const MAX_WORK: f64 = 1.7e9;
const MEASURING_WORK: f64 = 3e3;

/// The standard work of a search for k centres, and of its bound.
pub(crate) fn standard_work(problem: &Problem, k: usize) -> f64 {
    let points = problem.demand.len() as f64;
    (WORK_PER_POINT * points.min(POINTS_PER_CENTER * k as f64)).clamp(MIN_WORK, MAX_WORK) + MEASURING_WORK * points
}
