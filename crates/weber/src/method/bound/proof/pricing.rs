//! The pricing problem: bounds the maximum profit π over a zone by spatial branch and bound, in the manner of Big
//! Square Small Square (Hansen, Peeters, Richard and Thisse, 1985) but with convex majorants as the bounds.
//!
//! Every place of the zone lies in a leaf box, and each leaf has a valid bound. So the rules for when to stop and where
//! to split affect only how tight the result is. They depend only on the current box and its ancestors, which makes the
//! result the same on any number of threads. The search is depth-first, so its memory is that of one path.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::Limit;
use super::block::{Block, Spot};
use super::majorant::Majorant;
use super::profit::{Peak, ProfitFunction, Terms};
use super::zone::Zone;
use crate::Problem;
use crate::space::{Kind, MAX_AXES};

/// The work between two checks of the limit.
const STRIDE: u64 = 50_000;

/// The maximum number of bisections for each axis.
const DEPTH: usize = 80;

/// The maximum number of peaks that are kept.
const PEAKS: usize = 1 << 18;

/// When a box is pruned.
#[derive(Clone, Copy)]
pub(crate) struct Cutoff {
    /// Places with a lower profit are of no interest.
    pub(crate) level: f64,
    /// The absolute amount by which a bound may exceed the best profit.
    pub(crate) tolerance: f64,
    /// The same tolerance, relative to the best profit above the level. The larger of the two applies.
    pub(crate) relative: f64,
    /// The profit of a place is computed with cover radii and a maximum distance this many times as long, and that of
    /// a box with the true ones.
    /// So a box need not be narrower than the difference, even where two discs nearly touch.
    pub(crate) widening: f64,
}

#[derive(Default)]
pub(crate) struct Pricing {
    /// An upper bound on the profit in the zone.
    pub(crate) max_profit: f64,
    /// Places whose profit is above the level.
    pub(crate) peaks: Vec<Peak>,
    /// The work that has not yet been added to the meter.
    unmetered: u64,
}

impl Pricing {
    /// Adds peaks. If there are too many, only the most profitable half is kept.
    fn keep(&mut self, peaks: &[Peak]) {
        self.peaks.extend_from_slice(peaks);
        if self.peaks.len() > PEAKS {
            self.peaks.select_nth_unstable_by(PEAKS / 2, |a, b| b.profit.total_cmp(&a.profit));
            self.peaks.truncate(PEAKS / 2);
        }
    }
}

/// The total work of all zones' pricing, and whether the limit was reached.
#[derive(Default)]
pub(super) struct Meter {
    pub(super) work: AtomicU64,
    pub(super) is_spent: AtomicBool,
}

pub(super) struct Pricer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) profit: &'a ProfitFunction<'a>,
    pub(super) zone: &'a Zone<'a>,
    pub(super) cutoff: Cutoff,
    pub(super) limit: &'a Limit<'a>,
    pub(super) meter: &'a Meter,
}

impl Pricer<'_> {
    /// `range` contains every place of positive profit. The result is invalid if the meter is spent.
    pub(super) fn run(&self, range: &Block) -> Pricing {
        let mut pricing = Pricing::default();
        if let Some(block) = range.meet(&self.zone.within) {
            self.visit(block, &self.profit.all, (0, 0.0), &mut pricing);
        }
        self.charge(&mut pricing);
        pricing
    }

    /// `above` is the highest profit above the level that was found in the `depth` ancestors of this box.
    fn visit(&self, block: Block, terms: &Terms, (depth, mut above): (usize, f64), pricing: &mut Pricing) {
        if pricing.unmetered > STRIDE {
            self.charge(pricing);
        }
        let (problem, zone) = (self.problem, self.zone);
        pricing.unmetered += if zone.is_constrained() { 500 } else { 130 };
        let block = if problem.metric.is_spherical() { block.on_sphere() } else { Some(block) };
        let Some(block) = block.filter(|_| !self.meter.is_spent.load(Relaxed)) else { return };
        let Some(place) = zone.place_near(problem, &block) else { return };
        pricing.unmetered += self.profit.work(terms, zone.capacity);
        let mut corners = [0.0; 1 << MAX_AXES];
        let majorant = &mut Majorant(&mut corners[..1 << problem.metric.dimension]);
        let (peak, active) = self.examine(&block, place, terms, majorant);

        let Cutoff { level, tolerance, relative, .. } = self.cutoff;
        if peak.profit > level + above && zone.admits(&place) {
            above = peak.profit - level;
            pricing.keep(&[peak]);
        }
        let enough = level + above + tolerance.max(relative * above);
        if majorant.height() > enough
            && active.has_transport()
            && (zone.is_constrained() || problem.metric.kind != Kind::Euclidean)
        {
            pricing.unmetered += self.sharpen(&block, &place, &active, majorant, enough);
        }
        let (max_profit, is_tight) = (majorant.height(), majorant.height() <= enough);
        let is_tiny = || {
            zone.is_fixed()
                || depth >= DEPTH * problem.metric.dimension
                || block.radius(&place) <= 4.0 * zone.error(problem, &place)
        };
        if is_tight || is_tiny() {
            pricing.max_profit = pricing.max_profit.max(max_profit);
            return;
        }
        let axis = block.longest_axis();
        let [first, second] = block.split(axis, zone.divide(&block, axis));
        if active.size() < 16 {
            self.visit(first, &active, (depth + 1, above), pricing);
            return self.visit(second, &active, (depth + 1, above), pricing);
        }
        let mut other = Pricing::default();
        rayon::join(
            || self.visit(first, &active, (depth + 1, above), pricing),
            || self.visit(second, &active, (depth + 1, above), &mut other),
        );
        pricing.max_profit = pricing.max_profit.max(other.max_profit);
        pricing.keep(&other.peaks);
        pricing.unmetered += other.unmetered;
    }

    fn examine(&self, block: &Block, place: Spot, terms: &Terms, out: &mut Majorant) -> (Peak, Terms) {
        self.profit.majorize((block, place), terms, (self.zone, self.cutoff.widening), out)
    }

    /// Tightens a majorant towards `enough`, and returns the work. One plane for each point is a poor fit at the border
    /// of the zone, where a cut is added, and at a gauge's kink, where planes from the other side are mixed in.
    #[inline(never)]
    fn sharpen(&self, block: &Block, place: &Spot, terms: &Terms, majorant: &mut Majorant, enough: f64) -> u64 {
        let (problem, count) = (self.problem, majorant.0.len());
        let cut = self.zone.cut(problem, block, place, &block.corner(majorant.top()));
        cut.iter().for_each(|cut| majorant.cut(cut, block, place));
        let (is_smooth, mut work) = (matches!(problem.metric.kind, Kind::Euclidean | Kind::Sphere(_)), 100);
        for _ in 0..if is_smooth { 0 } else { problem.metric.dimension } {
            let (excess, mut corners) = (majorant.height() - enough, [0.0; 1 << MAX_AXES]);
            if excess <= 0.0 {
                break;
            }
            let other = &mut Majorant(&mut corners[..count]);
            self.examine(block, block.corner(majorant.top()), terms, other);
            cut.iter().for_each(|cut| other.cut(cut, block, place));
            majorant.mix(other);
            work += 200 + self.profit.work(terms, self.zone.capacity);
            if majorant.height() - enough > 0.6 * excess {
                break;
            }
        }
        work
    }

    fn charge(&self, pricing: &mut Pricing) {
        let work = std::mem::take(&mut pricing.unmetered);
        if self.meter.work.fetch_add(work, Relaxed) + work > self.limit.work || (self.limit.stop)() {
            self.meter.is_spent.store(true, Relaxed);
        }
    }
}
