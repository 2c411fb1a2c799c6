//! Alternates between a transportation problem for the assignment and a single-facility problem for each centre.

use discrete::{Costs, Sharing, Sides, Transport};

use super::location::{EXACT, recentre};
use super::penalised::Penalised;
use crate::context::Context;

use crate::model::SiteData;
use crate::space::DistanceIndex;
use crate::{Error, Problem, Status};

/// A descent is abandoned when this many times its last saving would not reach the cost that it has to beat.
const LOOKAHEAD: f64 = 6.0;

/// Centres in working coordinates, with an assignment that satisfies the terms.
#[derive(Clone)]
pub(crate) struct Allocated {
    pub(crate) centers: Vec<f64>,
    pub(super) sharing: Sharing,
    /// Without the opening costs. During a descent it includes a penalty for exceeding the maximum distance.
    pub(crate) cost: f64,
    pub(crate) is_best_assignment: bool,
    /// The multipliers of the side constraints.
    pub(crate) multipliers: Sides,
    pub(crate) moves: u64,
}

impl Allocated {
    /// The assignment that the crate `discrete` found to these centres.
    pub(crate) fn new(problem: &Problem, centers: Vec<f64>, found: &discrete::Solution) -> Self {
        let (cost, sharing) = (found.objective() - problem.cost_scale().offset, found.sharing().clone());
        Self {
            centers,
            sharing,
            cost,
            is_best_assignment: found.is_best_assignment(),
            multipliers: found.multipliers(),
            moves: found.iterations(),
        }
    }
}

pub(super) struct Descent<'a> {
    pub(super) problem: &'a Problem,
    /// Whether the points stand for others, and so may be split in any case.
    is_coarse: bool,
    index: DistanceIndex,
    pub(super) transport: Transport,
    context: Context<'a>,
    /// The transport's work before this descent.
    earlier_work: f64,
    /// The work of moving centres.
    work: f64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem, is_coarse: bool, transport: Transport, context: Context<'a>) -> Self {
        Self {
            problem,
            is_coarse,
            index: problem.distances(&[]),
            earlier_work: transport.work(),
            work: 0.0,
            transport,
            context,
        }
    }

    /// A copy that counts its own work.
    pub(super) fn fork(&self) -> Self {
        Self {
            index: self.index.to(&[]),
            transport: self.transport.clone(),
            earlier_work: self.transport.work(),
            work: 0.0,
            ..*self
        }
    }

    pub(super) fn work(&self) -> f64 {
        self.transport.work() - self.earlier_work + self.work
    }

    /// The flow to these centres. One that `is_needed` for an answer is finished past the time limit.
    pub(super) fn start(&mut self, centers: Vec<f64>, is_needed: bool) -> Result<Allocated, Error> {
        let (problem, control) = (self.problem, self.context.control);
        let (distances, site_data) = (self.index.to(&centers), SiteData::free(problem, &centers));
        let costs: Box<dyn Costs> = match problem.allocation.required_distance() {
            Some(_) => Box::new(Penalised::new(problem, distances)),
            None => Box::new(distances),
        };
        let is_split = self.is_coarse || problem.allocation.is_split();
        let limit = if problem.allocation.may_leave() { problem.distance_limit() } else { f64::INFINITY };
        let posed = site_data.pose(&*costs).max_distance(limit).split(is_split);
        let is_stopped = || !is_needed && matches!(control.stop(), Some(Status::Cancelled | Status::TimeLimit));
        let (cost, sharing) = self.transport.share(&posed, &is_stopped)?;
        let (is_best_assignment, multipliers) = (self.transport.is_best(), self.transport.multipliers());
        Ok(Allocated { centers, sharing, cost, is_best_assignment, multipliers, moves: 0 })
    }

    /// Descends until a round saves less than the relative `tolerance`, a finite cost `to_beat` is out of reach, or
    /// `work` is spent. Each step extrapolates beyond the best places, further while that succeeds.
    pub(super) fn descend(&mut self, stage: &mut Allocated, tolerance: f64, to_beat: f64, work: f64) {
        let (problem, end, mut boost) = (self.problem, self.work() + work, 0.0);
        let may_boost = !problem.allocation.limits_distance();
        while self.work() < end && !self.context.is_over() {
            let mut centers = stage.centers.clone();
            let step = recentre(problem, &mut centers, &stage.sharing, (0.1 * tolerance).clamp(EXACT, 1e-6));
            let saved = step.saved * problem.cost_scale().factor;
            self.work += step.work as f64;
            if saved <= 0.1 * tolerance * stage.cost && !step.is_repair {
                return;
            }
            let mut far =
                Vec::from_iter(centers.iter().zip(&stage.centers).map(|(new, old)| new + boost * (new - old)));
            far.chunks_exact_mut(problem.metric.dimension)
                .skip(problem.fixed().len())
                .for_each(|x| problem.metric.retract(x));
            problem.make_feasible(&mut far);
            let boosted =
                (boost > 0.0).then(|| self.start(far, false).ok()).flatten().filter(|it| it.cost < stage.cost - saved);
            boost = if boosted.is_some() || boost == 0.0 && may_boost { (boost + 0.5).min(1.5) } else { 0.0 };
            let Some(next) = boosted.or_else(|| self.start(centers, false).ok()).filter(|it| it.cost < stage.cost)
            else {
                return;
            };
            let gain = stage.cost - next.cost;
            *stage = next;
            if gain < tolerance * stage.cost || to_beat.is_finite() && stage.cost - LOOKAHEAD * gain > to_beat {
                return;
            }
        }
    }
}
