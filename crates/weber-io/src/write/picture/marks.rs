//! The dots that represent the demand: one for each point or, if there are too many points, one for each cell of a
//! grid.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::frame::{Frame, SIDE};
use super::path::Xy;
use crate::write::run::Run;

/// One or more points with the same facility, located at their weighted centroid.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) at: Xy,
    /// The index of the facility. For points that are not covered, it equals the number of facilities.
    pub(super) facility: u32,
    /// Whether the points are assigned past a nearer facility.
    pub(super) is_detour: bool,
    pub(super) count: usize,
    pub(super) weight: f64,
    /// The weighted mean distance to the facility. It is infinite if a point is unserved.
    pub(super) distance: f64,
    /// The heaviest point, and its weight.
    pub(super) point: usize,
    point_weight: f64,
}

impl Mark {
    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.weight += other.weight;
        let fraction =
            if self.weight > 0.0 { other.weight / self.weight } else { other.count as f64 / self.count as f64 };
        self.at = [0, 1].map(|i| self.at[i] + fraction * (other.at[i] - self.at[i]));
        let mean = self.distance + fraction * (other.distance - self.distance);
        self.distance = if mean.is_finite() { mean } else { f64::INFINITY };
        if other.point_weight > self.point_weight {
            (self.point, self.point_weight) = (other.point, other.point_weight);
        }
    }
}

/// Merges the marks that have the same facility and lie in the same cell of a square grid.
struct Grid {
    side: f64,
    cells: HashMap<CellKey, usize>,
    marks: Vec<Mark>,
}

/// What two marks must have in common to be merged.
#[derive(PartialEq, Eq, Hash)]
struct CellKey {
    column: i32,
    row: i32,
    facility: u32,
    is_detour: bool,
}

impl Grid {
    fn add(&mut self, mark: Mark) {
        let [column, row] = mark.at.map(|coordinate| (coordinate / self.side) as i32);
        match self.cells.entry(CellKey { column, row, facility: mark.facility, is_detour: mark.is_detour }) {
            Entry::Occupied(entry) => self.marks[*entry.get()].merge(mark),
            Entry::Vacant(entry) => {
                entry.insert(self.marks.len());
                self.marks.push(mark);
            }
        }
    }

    fn coarsen(&mut self) {
        self.side *= 2.0;
        self.cells.clear();
        std::mem::take(&mut self.marks).into_iter().for_each(|mark| self.add(mark));
    }
}

/// Returns at most `max_marks` marks, or one for each facility if that is more, sorted heaviest first.
pub(super) fn marks(run: &Run, frame: &Frame, max_marks: usize) -> Vec<Mark> {
    let (points, solution) = (run.dataset().points(), run.shown);
    let within = if let weber::Objective::Cover { within } = run.problem.objective() {
        run.problem.tolerant(within)
    } else {
        f64::MAX
    };
    let each = run.problem.weights().iter().enumerate().map(|(point, &weight)| {
        let (distance, is_detour) = (solution.distances()[point], solution.detours().binary_search(&point).is_ok());
        let facility = if distance <= within { solution.assignment()[point] } else { solution.centers().len() as u32 };
        Mark {
            at: frame.row(points, point),
            facility,
            is_detour,
            count: 1,
            weight,
            distance,
            point,
            point_weight: weight,
        }
    });
    let mut marks = if points.len() <= max_marks {
        each.collect()
    } else {
        let mut grid = Grid { side: SIDE / 64_000.0, cells: HashMap::new(), marks: Vec::new() };
        for mark in each {
            grid.add(mark);
            while grid.marks.len() > max_marks && grid.side <= SIDE {
                grid.coarsen();
            }
        }
        grid.marks
    };
    marks.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(a.facility.cmp(&b.facility)));
    marks
}

/// The range of the marks' radii, in pixels. Within it, a mark's area is proportional to its weight.
#[derive(Clone, Copy)]
pub(super) struct Radii {
    pub(super) min: f64,
    /// The radius of the heaviest mark.
    pub(super) max: f64,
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
