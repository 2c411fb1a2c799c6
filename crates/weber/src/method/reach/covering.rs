//! Whether k free centres can reach every point. Only some points are covered, and those that an answer misses are added.

use discrete::Obstacle;

use super::field::Field;
use crate::method::errand::Errand;
use crate::{Error, Gap};

/// The work that an attempt is taken to need for each place, and that of a discrete run at effort 1.
const WORK: [f64; 2] = [6e3, 1.5e9];

/// The effort of a first attempt.
pub(super) const FIRST: f64 = 0.004;

pub(super) enum Answer {
    /// No more than k centres that do.
    Found(Vec<f64>),
    /// It takes at least so many.
    Impossible(usize),
    Open,
}

pub(super) struct Covering<'a> {
    pub(super) field: Field<'a>,
    fixed: Vec<f64>,
    /// Each point's distance to a fixed facility.
    served: Vec<f64>,
    pub(super) active: Vec<usize>,
    pub(super) work: f64,
    pub(super) attempts: u64,
}

impl<'a> Covering<'a> {
    pub(super) fn new(field: Field<'a>, start: &[f64]) -> Self {
        let fixed = start[..field.fixed * field.n].to_vec();
        Self { field, served: field.assign(&fixed).distances, fixed, active: Vec::new(), work: 0.0, attempts: 0 }
    }

    /// Adds centres beside the points that are out of reach, until none is.
    pub(super) fn greedy(&self, mut centers: Vec<f64>, distance: f64) -> Result<Vec<f64>, Error> {
        let (field, limit) = (self.field, self.field.widened(distance));
        let beyond = field.beyond(&field.assign(&centers), limit);
        let is_lost = |&point: &usize| {
            let near = crate::space::sphere::place::place(&field.beside(point));
            field.surface.length(near, field.place(point)) * field.surface.scale > limit
        };
        let points = Vec::from_iter(beyond.iter().copied().filter(|_| field.site.is_constrained()).filter(is_lost));
        if !points.is_empty() {
            return Err(Error::Impossible(Obstacle::OutOfReach { points }));
        }
        loop {
            let assignment = field.assign(&centers);
            let far = field.spread(&assignment, field.beyond(&assignment, field.widened(limit)), 0);
            if far.is_empty() {
                return Ok(centers);
            } else if centers.len() / field.n > 4 * crate::MAX_FACILITIES {
                return Err(Error::Facilities { facilities: centers.len() / field.n, limit: crate::MAX_FACILITIES });
            }
            centers.extend(far.into_iter().flat_map(|point| field.beside(point)));
        }
    }

    /// Looks for `k` centres, the fixed ones included, with this `effort` for each discrete problem.
    pub(super) fn attempt(
        &mut self,
        k: usize,
        distance: f64,
        start: &[f64],
        effort: f64,
        errand: Errand,
    ) -> Result<Answer, Error> {
        let (field, limit) = (self.field, self.field.widened(distance));
        let mut centers = start.to_vec();
        loop {
            let assignment = field.assign(&centers);
            let beyond = field.beyond(&assignment, field.widened(limit));
            self.work += assignment.labels.len() as f64 * (60.0 + k.min(300) as f64);
            if beyond.is_empty() && centers.len() <= k * field.n {
                return Ok(Answer::Found(centers));
            } else if errand.is_over() {
                return Ok(Answer::Open);
            }
            let is_stuck = !beyond.is_empty() && beyond.iter().all(|point| self.active.binary_search(point).is_ok());
            if is_stuck && centers != start {
                return Ok(Answer::Open);
            }
            let first =
                if self.active.is_empty() && beyond.is_empty() { field.beyond(&assignment, -1.0) } else { beyond };
            self.active.extend(field.spread(&assignment, first, 1 + self.active.len() / (8 * k)));
            self.active.sort_unstable();
            self.active.dedup();
            centers = match self.choose(k, distance, &centers, true, effort, errand)? {
                Answer::Found(centers) => centers,
                // Under constraints the places may be incomplete, so only a proof without them counts.
                Answer::Impossible(_) if field.site.is_constrained() && k > field.fixed => {
                    let free = self.choose(k, distance, &centers, false, effort, errand)?;
                    return Ok(if matches!(free, Answer::Impossible(_)) { free } else { Answer::Open });
                }
                answer => return Ok(answer),
            };
            let assignment = field.assign(&centers);
            field.enclose(&mut centers, &assignment, self.active.iter().copied());
            let mut tight = centers.clone();
            if field.tighten(&mut tight, 2, errand) <= limit {
                centers = tight;
            }
        }
    }

    /// Covers the active points.
    fn choose(
        &mut self,
        k: usize,
        distance: f64,
        start: &[f64],
        binds: bool,
        effort: f64,
        errand: Errand,
    ) -> Result<Answer, Error> {
        let (field, limit) = (self.field, self.field.widened(distance));
        let points = Vec::from_iter(
            self.active.iter().filter(|&&point| self.served[point] > limit).map(|&point| field.place(point)),
        );
        if points.is_empty() {
            return Ok(Answer::Found(self.fixed.clone()));
        }
        let places = field.places(start, &points, distance, binds);
        let (costs, ledger, count) = (field.trips(&points, &places), field.ledger(&places), places.len() / field.n);
        let init = Vec::from_iter(0..(start.len() / field.n).min(k));
        self.attempts += 1;
        self.work += WORK[0] * (count + points.len()) as f64;
        let errand =
            Errand { seed: errand.seed.wrapping_add(self.attempts), effort, gap: Gap::Auto, ..errand.aside(effort) };
        match errand.run(|solver| solver.init(&init).satisfy(&ledger.bare(&costs).k(k.min(count)).max_distance(limit)))
        {
            Ok(solution) => Ok(Answer::Found(field.chosen(&places, &solution))),
            Err(discrete::Error::Impossible(Obstacle::TooFew { least, .. })) => Ok(Answer::Impossible(least)),
            Err(discrete::Error::Impossible(_)) => Ok(Answer::Impossible(k + 1)),
            Err(discrete::Error::Unsolved) => {
                self.work += effort * WORK[1];
                Ok(Answer::Open)
            }
            Err(error) => Err(error.into()),
        }
    }
}
