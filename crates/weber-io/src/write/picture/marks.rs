//! The dots that represent the demand: one for each position or, if there are too many, one for each cell of a grid.

use std::collections::HashMap;
use std::hash::Hash;

use rayon::prelude::*;
use weber::Solution;

use super::frame::{Frame, SIDE};
use super::path::Xy;
use crate::write::run::Run;

/// One or more points, located at their weighted centroid.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) at: Xy,
    pub(super) count: usize,
    pub(super) weight: f64,
    /// The heaviest point.
    pub(super) point: usize,
}

pub(super) struct Marks {
    /// Sorted heaviest first.
    pub(super) all: Vec<Mark>,
    /// The index of each point's mark.
    pub(super) of_point: Vec<u32>,
    /// Whether points at different positions share a mark.
    pub(super) is_aggregated: bool,
}

/// How one network serves a mark.
#[derive(Clone, Copy, Default)]
pub(super) struct Service {
    /// The facility that serves most of it. For demand that is not covered, it equals the number of facilities.
    pub(super) facility: u32,
    /// Whether other facilities serve the rest.
    pub(super) is_mixed: bool,
    /// The weighted mean distance of the points that are served. It is infinite if none is.
    pub(super) distance: f64,
    /// The cheaper facility that its heaviest point passes.
    pub(super) passed: Option<u32>,
}

impl Marks {
    /// At most `max_marks` marks, or one for each facility if that is more. Points at different positions share one
    /// only if they have the same facility in `solution`.
    pub(super) fn new(run: &Run, frame: &Frame, solution: &Solution, max_marks: usize) -> Self {
        let (points, weights) = (run.dataset().points(), run.problem.weights());
        let positions: Vec<Xy> = (0..points.len()).into_par_iter().map(|row| frame.row(points, row)).collect();
        let mut groups = group(positions.iter().map(|at| at.map(f64::to_bits)), max_marks);
        let (is_aggregated, facility, mut side) = (groups.is_none(), facility_of(run, solution), SIDE / 16_000.0);
        let (mut of_point, count) = loop {
            match groups {
                Some(groups) => break groups,
                None => side *= 1.5,
            }
            let cells =
                positions.iter().enumerate().map(|(point, at)| (at.map(|it| (it / side) as i32), facility(point)));
            groups = group(cells, if side > SIDE { usize::MAX } else { max_marks });
        };
        let mut all = vec![Mark::default(); count];
        for (point, (&index, at)) in of_point.iter().zip(&positions).enumerate() {
            let (mark, weight) = (&mut all[index as usize], weights[point]);
            (mark.count, mark.weight) = (mark.count + 1, mark.weight + weight);
            let fraction = if mark.weight > 0.0 { weight / mark.weight } else { 1.0 / mark.count as f64 };
            mark.at = [0, 1].map(|i| mark.at[i] + fraction * (at[i] - mark.at[i]));
            if mark.count == 1 || weight > weights[mark.point] {
                mark.point = point;
            }
        }
        // Among equal weights, marks of one colour come together, which makes them faster to draw.
        all.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(facility(a.point).cmp(&facility(b.point))));
        let mut rank = vec![0; count];
        all.iter().zip(0..).for_each(|(mark, index)| rank[of_point[mark.point] as usize] = index);
        of_point.iter_mut().for_each(|index| *index = rank[*index as usize]);
        Self { all, of_point, is_aggregated }
    }

    /// How `solution` serves each mark. The facility is found by a weighted majority vote (Boyer and Moore, 1991).
    pub(super) fn services(&self, run: &Run, solution: &Solution) -> Vec<Service> {
        let facility_of = facility_of(run, solution);
        let of_heaviest = |mark: &Mark| Service {
            facility: facility_of(mark.point),
            is_mixed: false,
            distance: solution.distances()[mark.point],
            passed: solution.detours().binary_search(&mark.point).ok().map(|at| solution.passed()[at]),
        };
        let mut services = Vec::from_iter(self.all.iter().map(of_heaviest));
        // For each mark: the lead of its facility in the vote, and the weight that is served.
        let mut tallies = vec![(0.0, 0.0); services.len()];
        for (point, (&index, &weight)) in self.of_point.iter().zip(run.problem.weights()).enumerate() {
            let (service, (lead, served)) = (&mut services[index as usize], &mut tallies[index as usize]);
            let (facility, distance) = (facility_of(point), solution.distances()[point]);
            service.is_mixed |= facility != service.facility;
            *lead += if facility == service.facility { weight } else { -weight };
            if *lead < 0.0 {
                (service.facility, *lead) = (facility, -*lead);
            }
            if distance.is_finite() && weight > 0.0 {
                let mean = if *served > 0.0 { service.distance } else { 0.0 };
                *served += weight;
                service.distance = mean + weight / *served * (distance - mean);
            }
        }
        solution.splits().for_each(|part| services[self.of_point[part.point] as usize].is_mixed = true);
        services
    }
}

/// A function from a point to its facility, or to the number of facilities if none covers it.
fn facility_of(run: &Run, solution: &Solution) -> impl Fn(usize) -> u32 {
    let within = match run.problem.objective() {
        weber::Objective::Cover { within } => run.problem.tolerant(within),
        _ => f64::MAX,
    };
    let none = solution.centers().len() as u32;
    move |point| if solution.distances()[point] <= within { solution.assignment()[point] } else { none }
}

/// The index of each key among the distinct ones, and their number, unless that is above `most`.
fn group<K: Eq + Hash>(keys: impl Iterator<Item = K>, most: usize) -> Option<(Vec<u32>, usize)> {
    let mut seen = HashMap::new();
    let index = |key| {
        let next = seen.len() as u32;
        Some(*seen.entry(key).or_insert(next)).filter(|&index| (index as usize) < most)
    };
    let indices = keys.map(index).collect::<Option<_>>()?;
    Some((indices, seen.len()))
}

/// The range of the marks' radii, in pixels. Within it, a mark's area is proportional to its weight.
#[derive(Clone, Copy)]
pub(super) struct Radii {
    pub(super) min: f64,
    /// The radius of the heaviest mark.
    pub(super) max: f64,
}

impl Radii {
    pub(super) fn shrunk(self, factor: f64) -> Self {
        Self { min: factor * self.min, max: factor * self.max }
    }
}

/// Sizes `marks`, which are sorted heaviest first, for a scene of `size`.
pub(super) fn radii(marks: &[Mark], size: Xy) -> Radii {
    let count = marks.len() as f64;
    let relative_weight: f64 = marks.iter().map(|mark| mark.weight / marks[0].weight).sum();
    // The marks together cover a fraction of the picture that grows with their number.
    let total_area = size[0] * size[1] * (0.045 + 0.3 * count / (count + 40_000.0));
    let largest = if relative_weight > 0.99 * count { 5.0 } else { (8.0 * (count / relative_weight).sqrt()).min(28.0) };
    let heaviest = (total_area / (std::f64::consts::PI * relative_weight)).sqrt().clamp(1.0, largest);
    Radii { min: (60.0 / count.sqrt()).clamp(0.7, 2.0).min(heaviest), max: heaviest }
}
