//! A clustering of a sample, and the sweeps of Hartigan's method that improve it.
//!
//! A sweep visits the points in batches. Within a batch each point chooses its cluster in parallel, and then the centres
//! follow. The batches depend on the sample alone, so the result does not depend on the number of threads.

use rayon::prelude::*;

use super::centers::{Centers, Update};
use super::data::Data;
use super::{Stop, tuning};
use crate::space::matrix::block;
use crate::space::with_simd;

/// The label of a point that is in no cluster.
pub(super) const NONE: u32 = u32::MAX;

/// The number of other centres that each point remembers.
pub(super) const RIVALS: usize = 3;

/// A point of the sample.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) row: u32,
    /// Its weight in the sample, and the part of that which is not for the points that it stands in for.
    pub(super) weight: f32,
    pub(super) own_weight: f32,
    pub(super) label: u32,
    /// Its pull on its centre, as it was last added to the centre's sum.
    pub(super) pull: f32,
    /// These three are from its last visit: its distance, its cost in the best other cluster, and the ratio of that to
    /// what its own cluster would save without it.
    pub(super) distance: f32,
    pub(super) second: f32,
    pub(super) margin: f32,
    /// The nearest other centres when it last scanned all, the best first.
    pub(super) rivals: [u32; RIVALS],
    /// The cluster that it chose in the current batch.
    pub(super) choice: u32,
}

impl Member {
    pub(super) fn new(row: u32) -> Self {
        let (rivals, second) = ([NONE; RIVALS], f32::INFINITY);
        let (weight, own_weight) = (0.0, 0.0);
        Self {
            row,
            weight,
            own_weight,
            label: NONE,
            pull: 0.0,
            distance: 0.0,
            second,
            margin: 0.0,
            rivals,
            choice: NONE,
        }
    }

    /// The same point in no cluster.
    pub(super) fn unassigned(&self) -> Self {
        Self { weight: self.weight, own_weight: self.own_weight, ..Self::new(self.row) }
    }

    pub(super) fn cost(&self) -> f64 {
        f64::from(self.weight) * f64::from(self.distance)
    }
}

/// Which points a sweep visits, and which centres they consider.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    /// Every point scans all centres.
    Full,
    /// The points without a cluster scan all centres.
    Unassigned,
    /// This fraction of the points, those nearest to a border, consider only their rivals.
    Border(f64),
}

#[derive(Clone)]
pub(super) struct Clustering<'a> {
    pub(super) data: &'a Data<'a>,
    pub(super) centers: Centers<'a>,
    pub(super) members: Vec<Member>,
    /// No distance counts as less than this in a pull.
    pub(super) floor: f32,
    /// Whether to abandon the current sweep.
    pub(super) stop: Stop<'a>,
    /// The work so far, in about nanoseconds of one core.
    pub(super) work: f64,
}

impl<'a> Clustering<'a> {
    pub(super) fn new(data: &'a Data<'a>, centers: Centers<'a>, stop: Stop<'a>) -> Self {
        let mut clustering = Self { data, centers, members: Vec::new(), floor: 1.0, stop, work: 0.0 };
        clustering.set_floor(few(&data.radii).copied());
        clustering
    }

    /// Puts every member into one cluster.
    pub(super) fn start_with_one_center(&mut self) {
        let (center, mut updates) = (self.centers.add(), Vec::new());
        for index in 0..self.members.len() {
            let Member { row, weight, .. } = self.members[index];
            self.assign(index, center, self.pull(weight, self.data.radii[row as usize]), &mut updates);
        }
        self.apply(&mut updates);
        self.sweep(Sweep::Full);
    }

    /// Takes the clusters of `parts`, which divide the members among themselves. There must be no centres yet.
    pub(super) fn adopt(&mut self, parts: &[Self]) {
        let mut indices = vec![NONE; self.data.squares.len()];
        (0..).zip(&self.members).for_each(|(index, member)| indices[member.row as usize] = index);
        let mut updates = Vec::new();
        for part in parts {
            let mut slots = vec![NONE; part.centers.stats.len()];
            part.centers.open.iter().for_each(|&center| slots[center as usize] = self.centers.add());
            let slot = |center: u32| slots.get(center as usize).copied().unwrap_or(NONE);
            for member in part.members.iter().filter(|member| member.label != NONE) {
                let index = indices[member.row as usize] as usize;
                let (Member { weight, own_weight, .. }, rivals) = (self.members[index], member.rivals.map(slot));
                self.members[index] = Member { weight, own_weight, rivals, label: NONE, ..*member };
                self.assign(index, slot(member.label), self.pull(weight, member.distance), &mut updates);
            }
        }
        self.apply(&mut updates);
    }

    /// The cost of the sample, with each distance as it was at the point's last visit.
    pub(super) fn cost(&self) -> f64 {
        self.members.iter().map(Member::cost).sum()
    }

    /// Sets the floor from typical distances.
    fn set_floor(&mut self, distances: impl Iterator<Item = f32>) {
        let mut positive = Vec::from_iter(distances.filter(|&distance| distance > 0.0));
        if let middle @ 1.. = positive.len().div_ceil(2) {
            self.floor = tuning::FLOOR * *positive.select_nth_unstable_by(middle - 1, f32::total_cmp).1;
        }
    }

    pub(super) fn pull(&self, weight: f32, distance: f32) -> f32 {
        if self.data.is_cosine { weight } else { weight / distance.max(self.floor) }
    }

    /// Moves a member to a cluster, or only changes its pull. The centres follow when `updates` are applied.
    pub(super) fn assign(&mut self, index: usize, label: u32, pull: f32, updates: &mut Vec<Update>) {
        let member = &mut self.members[index];
        let mut update = |center, pull| updates.push(Update { center, row: member.row, pull });
        if label == member.label {
            update(label, f64::from(pull) - f64::from(member.pull));
        } else {
            if member.label != NONE {
                self.centers.stats[member.label as usize].points -= 1;
                update(member.label, -f64::from(member.pull));
            }
            self.centers.stats[label as usize].points += 1;
            update(label, f64::from(pull));
        }
        (member.label, member.pull) = (label, pull);
    }

    pub(super) fn apply(&mut self, updates: &mut Vec<Update>) {
        let moved = if self.data.is_sparse() { 0 } else { updates.len().min(self.centers.open.len()) };
        self.work += tuning::update_work(self.data) * (updates.len() + moved) as f64;
        self.centers.apply(updates);
    }

    /// Returns the number of points that changed clusters.
    pub(super) fn sweep(&mut self, sweep: Sweep) -> usize {
        let (size, k) = (self.members.len(), self.centers.open.len());
        let (limit, visited) = match sweep {
            Sweep::Border(fraction) if fraction < 1.0 => {
                let mut margins = Vec::from_iter(few(&self.members).map(|member| member.margin));
                let rank = (fraction * margins.len() as f64) as usize;
                let limit = *margins.select_nth_unstable_by(rank, f32::total_cmp).1;
                (limit, self.members.iter().filter(|member| member.margin <= limit).count() as f64)
            }
            Sweep::Unassigned => (0.0, self.members.iter().filter(|member| member.label == NONE).count() as f64),
            _ => (f32::INFINITY, size as f64),
        };
        let each = match sweep {
            Sweep::Border(_) => tuning::rivals_work(self.data),
            _ => tuning::scan_work(self.data, k),
        };
        // A centre without points must not follow the first few that it gets.
        let is_placing = self.centers.open.iter().any(|&center| self.centers.stats[center as usize].points == 0);
        let most = (visited * each / tuning::MIN_BATCH_WORK).min(visited / k as f64).min(tuning::BATCHES);
        let most = most.max(visited * each / tuning::MAX_BATCH_WORK);
        let batch = size.div_ceil(if is_placing { 1 } else { (most as usize).max(1) });
        let task = ((tuning::TASK_WORK as f64 / each * size as f64 / visited.max(1.0)) as usize + 1)
            .next_multiple_of(2 * block::MAX_WIDTH);
        let (mut updates, mut moves) = (Vec::new(), 0);
        for first in (0..size).step_by(batch) {
            if (self.stop)() {
                break;
            }
            let mut members = std::mem::take(&mut self.members);
            let range = first..size.min(first + batch);
            members[range.clone()].par_chunks_mut(task).for_each(|members| {
                with_simd!(self.data.arch, |simd| match sweep {
                    Sweep::Border(_) => self.visit_rivals(simd, members, limit),
                    _ => self.scan(simd, members, sweep == Sweep::Unassigned),
                })
            });
            self.members = members;
            for index in range {
                moves += usize::from(self.follow_choice(index, &mut updates));
            }
            self.apply(&mut updates);
        }
        self.work += visited * each + 4.0 * size as f64;
        if sweep == Sweep::Full {
            let distances = Vec::from_iter(few(&self.members).map(|member| member.distance));
            self.set_floor(distances.into_iter());
        }
        moves
    }

    /// Carries out a member's choice, unless that would empty its cluster. Returns whether it moved.
    #[inline]
    fn follow_choice(&mut self, index: usize, updates: &mut Vec<Update>) -> bool {
        let member = &mut self.members[index];
        let choice = std::mem::replace(&mut member.choice, NONE);
        let Member { label, weight, distance, pull: old, .. } = *member;
        let is_last = |stats: &super::centers::Stats| stats.points == 1 && label as usize >= self.centers.fixed;
        if choice == NONE || choice != label && self.centers.stats.get(label as usize).is_some_and(is_last) {
            return false;
        }
        let pull = self.pull(weight, distance);
        if choice != label || (pull - old).abs() > tuning::STALE_PULL * old {
            self.assign(index, choice, pull, updates);
        }
        choice != label
    }

    /// Whether products can rank the centres of the points that bear most of the cost.
    pub(super) fn is_resolved(&self) -> bool {
        let is_unresolved = |member: &&Member| {
            let key = if self.data.is_cosine { 2.0 * member.distance } else { member.distance * member.distance };
            key < tuning::RESOLUTION * self.data.squares[member.row as usize]
        };
        let unresolved = self.members.iter().filter(is_unresolved).map(Member::cost);
        unresolved.sum::<f64>() <= tuning::MAX_UNRESOLVED * self.cost()
    }
}

/// A few hundred evenly spaced items, from which to estimate a quantile.
fn few<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len() / 256 + 1)
}
