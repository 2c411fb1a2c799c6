//! One run of the search: it seeds on a small sample, relocates centres on larger ones, and settles on the largest that
//! its budget allows.

use std::time::Instant;

use rand::{RngExt, SeedableRng};

use super::centers::Centers;
use super::clustering::{Clustering, Member, Sweep};
use super::data::Data;
use super::sample::Sample;
use super::summary::{self, Anneal};
use super::tuning::{self, relocation, samples};
use super::{Rng, Stop, groups};

/// An amount of work. If it has a clock, the time decides when it is spent, and the work only plans the samples.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) work: f64,
    pub(super) clock: Option<(Instant, Instant)>,
}

pub(super) struct Run<'a> {
    pub(super) clustering: Clustering<'a>,
    sample: Sample,
    k: usize,
    budget: Budget,
    rng: Rng,
    /// The number of relocations tried.
    pub(super) moves: u64,
}

impl<'a> Run<'a> {
    /// A run without centres, of which the first `fixed` to be added will not move.
    pub(super) fn new(
        data: &'a Data,
        sample: Sample,
        (k, fixed): (usize, usize),
        budget: Budget,
        stop: Stop<'a>,
        rng: Rng,
    ) -> Self {
        let centers = Centers::new(data, k + Self::max_depth(k), fixed);
        Self { clustering: Clustering::new(data, centers, stop), sample, k, budget, rng, moves: 0 }
    }

    /// The most centres that one relocation adds.
    fn max_depth(k: usize) -> usize {
        (relocation::DEPTH * k as f64).ceil() as usize
    }

    /// The fraction of the budget that is spent.
    pub(super) fn spent(&self) -> f64 {
        match self.budget.clock {
            _ if (self.clustering.stop)() => 1.0,
            Some((from, until)) => from.elapsed().div_duration_f64(until.saturating_duration_since(from)).min(1.0),
            None => (self.clustering.work / self.budget.work).min(1.0),
        }
    }

    /// The size of the sample of which the budget would pay for this many full sweeps.
    fn affordable(&self, sweeps: f64) -> usize {
        let size = self.budget.work / (sweeps * tuning::scan_work(self.clustering.data, self.k));
        (size as usize).min(self.sample.draws.len())
    }

    fn size(&self) -> usize {
        self.clustering.members.len()
    }

    /// Extends the sample. The new points have no cluster yet.
    fn draw(&mut self, size: usize) {
        if size.min(self.sample.draws.len()) > self.size() {
            self.clustering.work += 3.0 * (self.sample.draws.len() - self.size()) as f64;
            self.sample.grow(size, &mut self.rng);
            let (members, Sample { draws, drawn, threshold }) = (&mut self.clustering.members, &self.sample);
            members.reserve_exact(drawn - members.len());
            members.extend(draws[members.len()..*drawn].iter().map(|draw| Member::new(draw.row)));
            for (member, draw) in members.iter_mut().zip(draws) {
                (member.weight, member.own_weight) = draw.weights_in(*threshold);
            }
        }
    }

    fn grow(&mut self, size: usize) {
        self.draw(size);
        self.clustering.sweep(Sweep::Unassigned);
    }

    /// Searches from the centres that were added. A start that is `given` is never fitted to a small sample.
    pub(super) fn search(&mut self, is_given: bool, anneal: Anneal, report: &dyn Fn(&Self)) {
        let (k, per_center) = (self.k, self.seeds_per_center());
        if is_given {
            self.grow(usize::MAX);
        } else if k >= tuning::groups::MIN_CENTERS
            && per_center < *samples::SEEDING_PER_CENTER.end()
            && self.clustering.centers.open.is_empty()
        {
            let sizes = tuning::groups::PER_CENTER;
            self.seed_in_groups(self.affordable(tuning::groups::SWEEPS).clamp(k * sizes.start(), k * sizes.end()));
        }
        self.seed(per_center);
        // Dense points that products cannot resolve leave the budget to the general search.
        let is_dense = !self.clustering.data.is_sparse();
        if is_dense && !self.clustering.is_resolved() {
            return;
        }
        let may_summarise = is_dense && k > 1 && self.clustering.centers.fixed == 0 && !is_given;
        if may_summarise
            && self.size() <= self.affordable(tuning::summary::MIN_SWEEPS)
            && summary::is_separated(&self.clustering)
        {
            let rival = self.annealed(anneal);
            self.improve(rival.as_deref(), report);
        } else {
            self.improve(None, report);
        }
    }

    /// The centres that annealing finds for a summary of the sample.
    fn annealed(&mut self, anneal: Anneal) -> Option<Vec<Vec<f64>>> {
        let Clustering { data, stop, .. } = self.clustering;
        let (size, work) = (tuning::summary::size(self.k), self.budget.work);
        let (budget, sample) = (Budget { work: tuning::summary::FINE * work, clock: None }, self.sample.undrawn());
        let mut fine = Run::new(data, sample, (size, 0), budget, stop, Rng::seed_from_u64(self.rng.random()));
        fine.seed(*samples::SEEDING_PER_CENTER.start());
        fine.grow(2 * fine.size());
        fine.relocate(Self::max_depth(size));
        fine.grow(fine.affordable(1.0));
        // Under a time limit the work may be great, and a summary needs little.
        let (seed, annealing) = (self.rng.random(), tuning::summary::ANNEALING * work.min(10.0 * tuning::effort::WORK));
        self.clustering.work += fine.clustering.work + annealing;
        summary::centers(&fine.clustering, self.k, |problem| anneal(problem, annealing, seed))
    }

    /// Takes these centres if they cost less on the sample.
    fn consider(&mut self, centers: &[Vec<f64>]) {
        let Clustering { data, stop, work, .. } = self.clustering;
        let mut other = Clustering::new(data, Centers::new(data, self.clustering.centers.stats.len(), 0), stop);
        centers.iter().for_each(|x| other.centers.add_at(x));
        other.members = self.clustering.members.iter().map(Member::unassigned).collect();
        other.sweep(Sweep::Full);
        other.sweep(Sweep::Border(1.0));
        let work = work + other.work;
        if other.cost() < self.clustering.cost() && !stop() {
            self.clustering = other;
        }
        self.clustering.work = work;
    }

    /// The number of points for each centre in the sample that seeding uses.
    fn seeds_per_center(&self) -> usize {
        let sizes = samples::SEEDING_PER_CENTER;
        (self.affordable(samples::SEEDING_SWEEPS) / self.k).clamp(*sizes.start(), *sizes.end())
    }

    /// Relocates centres while the sample grows, and settles on the last sample. A `rival` is compared on that.
    fn improve(&mut self, rival: Option<&[Vec<f64>]>, report: &dyn Fn(&Self)) {
        let k = self.k;
        let enough = (samples::RELOCATING_PER_CENTER * k).max(self.affordable(samples::AMPLE_SWEEPS));
        let relocating = self.affordable(samples::RELOCATING_SWEEPS).min(enough);
        while self.size() < relocating && self.spent() < 1.0 {
            self.relocate(Self::max_depth(k));
            self.relocate(Self::max_depth(k).div_ceil(2));
            self.grow(if 3 * self.size() >= relocating { relocating } else { 2 * self.size() });
            report(self);
        }
        let last = self.affordable(samples::LAST_SWEEPS).max(self.size());
        let sweep = |size: usize| size as f64 * tuning::scan_work(self.clustering.data, k) / self.budget.work;
        let reserve = sweep(last - self.size()) + samples::RESERVED_SWEEPS * sweep(last);
        self.relocate_until(1.0 - reserve - sweep(self.size()), report);
        while self.size() < last && !(self.clustering.stop)() {
            self.grow(last.min(2 * self.size()));
        }
        if let Some(rival) = rival {
            self.clustering.sweep(Sweep::Border(1.0));
            self.consider(rival);
        }
        self.settle(|run| run.spent() + 0.5 * run.sweep_work() / run.budget.work < 1.0);
        report(self);
    }

    /// Splits clusters until there are k, on a sample that grows with their number.
    fn seed(&mut self, per_center: usize) {
        if self.clustering.centers.open.is_empty() {
            self.draw(samples::MIN_SIZE);
            self.clustering.start_with_one_center();
        }
        while let have = self.clustering.centers.open.len()
            && have < self.k
            && !(self.clustering.stop)()
        {
            let count = have.div_ceil(2).min(self.k - have);
            self.grow((per_center * (have + count)).max(samples::MIN_SIZE));
            if self.clustering.split(count, have, &mut self.rng) == 0 {
                // The sample has too few distinct points.
                if self.size() == self.sample.draws.len() {
                    return;
                }
                self.draw(2 * self.size());
            }
            self.clustering.sweep(Sweep::Full);
        }
    }

    fn seed_in_groups(&mut self, size: usize) {
        self.draw(size);
        let (data, stop, seed) = (self.clustering.data, self.clustering.stop, self.rng.random::<u64>());
        let solve = |members: &[Member], k: usize, sweeps: f64, stream: u64| {
            let mut rng = Rng::seed_from_u64(seed ^ stream);
            let sample = Sample::of(members.iter().map(|it| (it.row, it.own_weight, it.weight)), &mut rng);
            let budget = Budget { work: sweeps * members.len() as f64 * tuning::scan_work(data, k), clock: None };
            let mut run = Run::new(data, sample, (k, 0), budget, stop, rng);
            run.seed(run.seeds_per_center());
            run.improve(None, &|_| ());
            run.grow(members.len());
            run.clustering
        };
        groups::seed(&mut self.clustering, self.k, &solve, &mut self.rng);
    }

    /// Adds `depth` centres where they gain most, and then removes as many in two steps.
    fn relocate(&mut self, depth: usize) {
        let clustering = &mut self.clustering;
        let added = clustering.split(depth, tuning::SPLITS_TRIED * depth, &mut self.rng);
        self.moves += added.max(1) as u64;
        clustering.sweep(Sweep::Full);
        if added > 1 {
            clustering.prune(added / 2);
            clustering.sweep(Sweep::Border(relocation::BORDER));
        }
        clustering.prune(added - added / 2);
        clustering.sweep(Sweep::Border(tuning::BORDER));
        // Every point is visited, so that the cost is up to date.
        clustering.sweep(Sweep::Border(1.0));
    }

    /// Relocates centres until this fraction of the budget is spent, and ends at the best clustering that it saw.
    fn relocate_until(&mut self, end: f64, report: &dyn Fn(&Self)) {
        let mut best: Option<Clustering> = None;
        while let spent = self.spent()
            && spent < end
            && self.clustering.cost() > 0.0
            && self.k > self.clustering.centers.fixed
        {
            let fraction = (1.0 - relocation::COOLING * spent / end) * (0.25 + 0.75 * self.rng.random::<f64>());
            self.relocate((fraction * Self::max_depth(self.k) as f64).ceil() as usize);
            let least = best.as_ref().map_or(f64::INFINITY, Clustering::cost);
            let cost = self.sweep_towards(least, end);
            let limit = least * (1.0 + relocation::SLACK / self.k as f64 * (1.0 - spent / end));
            match &best {
                _ if cost < least && !(self.clustering.stop)() => best = Some(self.clustering.clone()),
                Some(best) if cost > limit || self.spent() >= end => {
                    self.clustering = Clustering { work: self.clustering.work, ..best.clone() }
                }
                _ => {}
            }
            report(self);
        }
    }

    /// Sweeps while the cost falls fast enough to get below `goal`, and returns the cost.
    fn sweep_towards(&mut self, goal: f64, end: f64) -> f64 {
        let (mut cost, mut gain) = (self.clustering.cost(), f64::INFINITY);
        while cost > goal && relocation::LOOKAHEAD * gain > cost - goal && self.spent() < end {
            self.clustering.sweep(Sweep::Border(1.0));
            (cost, gain) = (self.clustering.cost(), cost - self.clustering.cost());
        }
        cost
    }

    /// The work of a full sweep.
    fn sweep_work(&self) -> f64 {
        self.size() as f64 * tuning::scan_work(self.clustering.data, self.k)
    }

    /// Sweeps while `goes_on` allows. Returns whether no point moved in the last full sweep.
    fn settle(&mut self, goes_on: impl Fn(&Self) -> bool) -> bool {
        for _ in 0..tuning::MAX_SWEEPS {
            if (self.clustering.stop)() || !goes_on(self) {
                break;
            } else if self.clustering.sweep(Sweep::Full) == 0 {
                return !(self.clustering.stop)();
            }
            for _ in 0..tuning::BORDER_SWEEPS {
                if self.clustering.sweep(Sweep::Border(tuning::BORDER)) == 0 {
                    break;
                }
            }
        }
        false
    }

    /// Settles on all the points, if about this much more work is likely to be enough. Returns whether it did.
    pub(super) fn finish(&mut self, work: f64) -> bool {
        let (all, end) = (self.sample.draws.len(), self.clustering.work + work);
        if work < tuning::SETTLING_SWEEPS * all as f64 * tuning::scan_work(self.clustering.data, self.k) {
            return false;
        }
        self.grow(all);
        self.settle(|run| run.clustering.work < end)
    }

    /// The mean distance in the sample, in working coordinates.
    pub(super) fn estimated_cost(&self) -> f64 {
        let weight: f64 = self.clustering.members.iter().map(|member| f64::from(member.weight)).sum();
        self.clustering.cost() / weight.max(f64::MIN_POSITIVE) * self.clustering.data.unit
    }
}
