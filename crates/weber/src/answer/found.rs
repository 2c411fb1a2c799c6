//! What every method returns: scored centres, with the evidence that it gathered about them.

use discrete::Costs;

use super::bound::{LowerBound, is_sound};
use super::optimality::{self, Reason};
use super::score::{Network, Score};
use crate::context::Context;
use crate::space::{Assignment, Partition};
use crate::{Error, Optimality, Problem, Status};

/// A method's answer. Only `solver::finish` turns it into a [`Solution`](crate::Solution).
#[derive(Clone, Debug)]
pub(crate) struct Found {
    /// In the caller's coordinates, the fixed ones first.
    pub(crate) centers: Vec<Vec<f64>>,
    pub(crate) score: Score,
    pub(crate) optimality: Optimality,
    /// Set it through [`with_bound`](Self::with_bound), which checks it.
    pub(crate) bound: Option<LowerBound>,
    /// How the method's own work ended.
    pub(crate) status: Status,
    /// Whether the method would have gone on improving the answer, had the run not been stopped.
    pub(crate) is_anytime: bool,
    pub(crate) iterations: u64,
    /// The work that the search was allowed, in about nanoseconds.
    pub(crate) work: f64,
    pub(crate) start_objective: Option<f64>,
}

impl Found {
    /// Scores the centres of a plain problem, and tests them for local optimality.
    pub(crate) fn tested(problem: &Problem, centers: Vec<Vec<f64>>, context: Context) -> Result<Self, Error> {
        Self::tested_after(problem, centers, false, context)
    }

    /// The same after a search that may have been `cut_short`, as in [`of_partition`](Self::of_partition).
    pub(crate) fn tested_after(
        problem: &Problem,
        centers: Vec<Vec<f64>>,
        cut_short: bool,
        context: Context,
    ) -> Result<Self, Error> {
        let working = problem.to_working("centre", &centers)?;
        if problem.has_vectors() {
            return Self::of_partition(
                problem,
                centers,
                Partition::new(&problem.metric, &problem.demand, working),
                cut_short,
                context,
            );
        }
        let nearest = Assignment::new(&problem.metric, &problem.demand, &working);
        let mut found = Self::new(centers, Score::plain(problem, nearest))?;
        found.optimality = optimality::assess(problem, &working, &found.score.assignment, None, context.control);
        Ok(found)
    }

    /// As [`tested`](Self::tested), for vectors whose `partition` among the centres is known. If the search for them was
    /// `cut_short`, the test ends as soon as one centre is shown not to be optimal.
    pub(crate) fn of_partition(
        problem: &Problem,
        centers: Vec<Vec<f64>>,
        partition: Partition,
        cut_short: bool,
        context: Context,
    ) -> Result<Self, Error> {
        let mut found = Self::new(centers, Score::plain(problem, partition.assignment()))?;
        let Score { assignment, facilities, objective, .. } = &found.score;
        let may_refute = cut_short && facilities[problem.fixed().len()..].iter().all(|it| it.load > 0.0);
        let costs = Vec::from_iter(facilities.iter().map(|facility| facility.cost));
        let refuted = may_refute.then(|| optimality::refute(problem, partition.clone(), &costs, *objective)).flatten();
        found.optimality = refuted.unwrap_or_else(|| {
            optimality::assess(problem, partition.centers(), assignment, Some(&partition), context.control)
        });
        Ok(found)
    }

    /// Scores a network of any problem whose distance is not a table.
    pub(crate) fn scored(problem: &Problem, network: Network) -> Result<Self, Error> {
        let working = problem.to_working("centre", &network.centers)?;
        if problem.has_vectors() && network.sites.is_none() && network.sharing.is_none() {
            return Self::assigned(problem, network, problem.nearest(&working));
        }
        Self::scored_by(problem, network, &problem.distances(&working))
    }

    /// Scores a network of whole points whose centres and distances are known.
    pub(crate) fn assigned(problem: &Problem, network: Network, assignment: Assignment) -> Result<Self, Error> {
        let score = Score::assigned(problem, &network, assignment);
        Self::new(network.centers, score)
    }

    /// Scores a network by the `distances` from the points to its facilities.
    pub(crate) fn scored_by(problem: &Problem, network: Network, distances: &dyn Costs) -> Result<Self, Error> {
        let score = Score::new(problem, &network, distances);
        Self::new(network.centers, score)
    }

    fn new(centers: Vec<Vec<f64>>, score: Score) -> Result<Self, Error> {
        if !score.objective.is_finite() {
            return Err(Error::Gauge { what: "sum over the demand", value: score.objective });
        }
        let (optimality, status) = (Optimality::undecided(Reason::NoTest), Status::Converged);
        let (bound, is_anytime, iterations, work, start_objective) = Default::default();
        Ok(Self { centers, score, optimality, bound, status, is_anytime, iterations, work, start_objective })
    }

    pub(crate) fn objective(&self) -> f64 {
        self.score.objective
    }

    /// The centres in working coordinates.
    pub(crate) fn working(&self, problem: &Problem) -> Result<Vec<f64>, Error> {
        problem.to_working("centre", &self.centers)
    }

    /// Attaches a bound, unless it is false, or it says nothing and was not requested.
    pub(crate) fn with_bound(self, bound: Option<LowerBound>, context: Context) -> Self {
        let cost = self.objective();
        let is_informative =
            |it: &LowerBound| it.lower > 0.0 || cost == 0.0 || it.least_k.is_some() || it.by_count.is_some();
        let bound = bound
            .filter(|it| is_sound(it.lower, cost) && (context.gap.is_requested() || is_informative(it)))
            .map(|it| {
                let lower = it.lower.max(0.0).min(cost);
                LowerBound { lower, priced: it.priced.max(0.0).min(lower), ..it }
            });
        Self { bound, ..self }
    }

    /// Marks the answer of a method that searches until its budget is spent or its gap is closed.
    pub(crate) fn searched(self, iterations: u64, context: Context) -> Self {
        let status = if context.fills_time() { Status::TimeLimit } else { Status::Converged };
        Self { status, is_anytime: true, iterations, ..self }
    }

    /// Converts an answer to [`Problem::plain`] into one to `problem`, without checking its limits.
    pub(crate) fn rescaled(self, problem: &Problem, context: Context) -> Result<Self, Error> {
        if problem.is_plain() {
            return Ok(self);
        }
        let (scale, score) = (problem.cost_scale(), Self::scored(problem, Network::free(self.centers.clone()))?.score);
        let (optimality, bound) = (self.optimality.scaled(scale), self.bound.map(|bound| bound.scaled(scale)));
        let start_objective = self.start_objective.map(|cost| scale.apply(cost));
        Ok(Self { score, optimality, start_objective, bound: None, ..self }.with_bound(bound, context))
    }
}
