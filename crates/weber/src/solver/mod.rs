//! The settings of a run, and its pipeline: [`given`] checks the caller's centres, [`route`] runs a method, and
//! [`finish`] makes the solution.

pub(crate) mod finish;
mod given;
mod reassigned;
mod route;
mod settings;
mod simplified;

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

pub use settings::Settings;

use crate::answer::{Found, Network};
use crate::context::Context;
use crate::control::{Control, Observer};
use crate::method::bound::GivenPrices;
use crate::method::paper;
use crate::space::rows;
use crate::{Error, Gap, Problem, Progress, Solution, Status};

/// The most threads that a solver starts.
const MAX_THREADS: usize = 1024;

/// How to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Seeding, descent, and moves that relocate facilities. It looks for the global optimum.
    #[default]
    Search,
    /// One descent by the DCA (Algorithm 1 of the paper).
    Dca,
    /// One descent by the boosted DCA (Algorithm 2).
    Bdca,
    /// One descent by the adaptive boosted DCA (Algorithms 4 and 5).
    Abdca,
    /// One descent by the adaptive boosted DCA with skipping (Algorithms 6 and 7).
    AbdcaSkip,
    /// One descent on the paper's smoothed function by [`dc_core::Method::Auto`], with a curvature for each centre. It
    /// also tries a few relocations. It is not in the paper, and is much faster than the paper's methods.
    Auto,
}

/// The settings of a run. Without a time limit, the same problem and seed give the same solution on any number of
/// threads.
#[derive(Clone)]
#[must_use]
pub struct Solver {
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) effort: f64,
    pub(crate) max_iterations: Option<u64>,
    pub(crate) paper_preset: bool,
    threads: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) init: Vec<Vec<f64>>,
    pub(crate) init_sites: Vec<usize>,
    pub(crate) gap: Gap,
    prices: Option<GivenPrices>,
    observer: Option<Observer>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { method, seed, effort, time_limit, .. } = self;
        let mut fields = f.debug_struct("Solver");
        fields.field("method", method).field("seed", seed).field("effort", effort).field("time_limit", time_limit);
        fields.finish_non_exhaustive()
    }
}

impl Solver {
    /// The search, with seed 0 and effort 1, on rayon's current thread pool.
    pub fn new() -> Self {
        Self {
            method: Method::Search,
            seed: 0,
            effort: 1.0,
            max_iterations: None,
            paper_preset: false,
            threads: None,
            time_limit: None,
            init: Vec::new(),
            init_sites: Vec::new(),
            gap: Gap::Auto,
            prices: None,
            observer: None,
        }
    }

    /// Chooses the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Multiplies the work that the search does when it has no time limit. At 0 it does the least that gives a
    /// useful answer, with a time limit or without, and from a [start](Self::init) it only descends.
    ///
    /// Up to 1, a search on more than 200,000 coordinates may stop just short of a local optimum, with
    /// [`Status::IterationLimit`](crate::Status::IterationLimit).
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Caps the steps of the paper's methods, summed over stages.
    pub fn max_iterations(self, steps: u64) -> Self {
        Self { max_iterations: Some(steps), ..self }
    }

    /// Runs the paper's methods with [the paper's settings](paper::Settings::preset), in place of ones that follow the
    /// data's scale.
    pub fn paper_preset(self, paper_preset: bool) -> Self {
        Self { paper_preset, ..self }
    }

    /// Runs on a pool of this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Searches for this long, instead of for a set effort. The paper's methods stop at it if they have not converged.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Starts from these centres, and never returns a solution that costs more than a feasible start.
    ///
    /// The list may hold the fixed facilities or leave them out. If it is short, the rest are seeded. Among
    /// candidates, each centre moves to the nearest.
    pub fn init(self, centers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        Self { init: rows(centers), init_sites: Vec::new(), ..self }
    }

    /// As [`init`](Self::init), from the candidates at these indices.
    pub fn init_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { init: Vec::new(), init_sites: sites.into_iter().collect(), ..self }
    }

    /// Sets how far to go in proving a [`Bound`](crate::Bound): a relative gap such as `1e-4`, or [`Gap::None`].
    ///
    /// If a gap is given and the bound stalls, the search gets the rest of the time limit; without a limit the run
    /// ends. There is no bound in more than six dimensions, except for a single facility.
    pub fn gap(self, gap: impl Into<Gap>) -> Self {
        Self { gap: gap.into(), ..self }
    }

    /// Gives [`check`](Self::check) one price (Lagrange multiplier) for each point, such as
    /// [`Bound::prices`](crate::Bound::prices), to prove a bound from. They are not trusted: any numbers give a valid
    /// bound. `claim` is the bound that they are said to prove, and only sets the precision of the evaluation.
    pub fn prices(self, prices: impl Into<Vec<f64>>, claim: f64) -> Self {
        Self { prices: Some(GivenPrices { prices: prices.into().into(), claim }), ..self }
    }

    /// Calls `observer` up to 25 times a second, from any of the solver's threads. If it breaks, the run ends soon,
    /// with the best solution so far and [`Status::Cancelled`].
    pub fn observer(self, observer: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Places the facilities.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        problem.check_solvable()?;
        self.run(problem, |context| {
            let paper = self.paper_settings(problem)?;
            route::solve(problem, given::start(problem, &self.init, &self.init_sites)?, paper, context)
        })
    }

    /// The settings of the paper's method, if one is chosen.
    fn paper_settings(&self, problem: &Problem) -> Result<Option<paper::Settings>, Error> {
        let method = match self.method {
            Method::Search => return Ok(None),
            Method::Dca => dc_core::Method::Dca,
            Method::Bdca => dc_core::Method::Bdca,
            Method::Abdca => dc_core::Method::Abdca,
            Method::AbdcaSkip => dc_core::Method::AbdcaSkip,
            Method::Auto => dc_core::Method::Auto,
        };
        problem.require_gauge()?;
        if problem.unit().is_some() {
            return Err(Error::NeedsPlane { what: "each of the paper's methods" });
        }
        let settings = if self.paper_preset { paper::Settings::preset(method) } else { paper::Settings::new(method) };
        Ok(Some(self.max_iterations.map_or(settings, |steps| settings.max_iterations(steps))))
    }

    /// Scores the given k centres, and tests them for local optimality. The list may leave out the fixed facilities.
    /// Where k is [left open](crate::ProblemBuilder::any_k), the verdict and the bound apply to the number given.
    pub fn check(
        &self,
        problem: &Problem,
        centers: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Solution, Error> {
        self.check_network(given::centers(problem, &rows(centers))?)
    }

    /// As [`check`](Self::check), for the candidates at these indices.
    pub fn check_sites(&self, problem: &Problem, sites: impl IntoIterator<Item = usize>) -> Result<Solution, Error> {
        self.check_network(given::sites(problem, &Vec::from_iter(sites))?)
    }

    /// Scores the facilities of a `solution` of `problem` with another assignment, whatever the limits. The result has
    /// no bound, and its verdict is undecided.
    ///
    /// Each of the `flows` is a point, a facility and an amount. A point is divided among its facilities in proportion
    /// to the amounts. A point without flows is served as in `solution`.
    ///
    /// ```
    /// let problem = weber::Problem::builder([[0.0], [10.0]], 2).build()?;
    /// let nearest = weber::check(&problem, [[0.0], [10.0]])?;
    /// // A quarter of the first point is served from the far facility.
    /// let actual = weber::Solver::new().reassign(&problem, &nearest, [(0, 0, 3.0), (0, 1, 1.0)])?;
    /// assert_eq!((nearest.objective(), actual.objective()), (0.0, 2.5));
    /// # Ok::<(), weber::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn reassign(
        &self,
        problem: &Problem,
        solution: &Solution,
        flows: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Solution, Error> {
        let (problem, network) = reassigned::network(problem, solution, flows.into_iter().collect())?;
        self.run(&problem, |_| Ok(Found { status: Status::Checked, ..reassigned::score(&problem, network)? }))
    }

    fn check_network(&self, (problem, network): (Problem, Network)) -> Result<Solution, Error> {
        let points = problem.demand.len();
        Error::check_length("list of prices", points, self.prices.as_ref().map_or(points, |given| given.prices.len()))?;

        self.run(&problem, |context| {
            Ok(Found { status: Status::Checked, ..route::check(&problem, &network, self.prices.as_ref(), context)? })
        })
    }

    /// Runs a method with these settings, and finishes its answer.
    fn run(
        &self,
        problem: &Problem,
        method: impl FnOnce(Context) -> Result<Found, Error> + Send,
    ) -> Result<Solution, Error> {
        self.install(|| {
            let control = self.control(problem.k());
            let context = Context::new(&control, self.seed, self.effort, self.gap);
            Ok(finish::finish(method(context)?, context))
        })
    }

    /// Solves for each number of facilities in turn. Each run starts from the one before, so without opening costs or
    /// load limits the objective never rises. A number is left out if it is too small to satisfy the limits,
    /// or too large for a minimum load.
    ///
    /// A time limit is shared between the runs. If the observer breaks, the list ends with the cancelled run.
    pub fn sweep(&self, problem: &Problem, facilities: RangeInclusive<usize>) -> Result<Vec<Solution>, Error> {
        let (first, last) = facilities.clone().into_inner();
        Error::require("last k", last as f64, !facilities.is_empty(), "no less than the first")?;
        problem.with_k(first).and(problem.with_k(last))?;
        let begun = Instant::now();
        let limit = self.time_limit.filter(|&limit| begun.checked_add(limit).is_some());
        let mut solver = self.clone();
        let mut solutions = Vec::new();
        for count in facilities {
            let runs = (last - count + 1) as u32;
            solver.time_limit = limit.map(|limit| limit.saturating_sub(begun.elapsed()) / runs);
            let solution = match solver.solve(&problem.with_k(count)?) {
                Err(Error::Impossible(_) | Error::Unsolved) if count < last || !solutions.is_empty() => continue,
                solution => solution?,
            };
            solver = match problem.sites.candidates() {
                Some(_) => solver.init_sites(solution.facilities().iter().filter_map(|facility| facility.candidate)),
                None => solver.init(solution.centers()),
            };
            let cancelled = solution.status() == Status::Cancelled;
            solutions.push(solution);
            if cancelled {
                break;
            }
        }
        Ok(solutions)
    }

    pub(crate) fn control(&self, facilities: usize) -> Control {
        Control::new(facilities, self.time_limit, self.observer.clone())
    }

    /// Checks the settings, and runs `work` on the chosen threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        Error::require("effort", self.effort, (0.0..=1e6).contains(&self.effort), "from 0 to 1e6")?;
        Error::require(
            "gap",
            self.gap.tolerance(),
            (0.0..1.0).contains(&self.gap.tolerance()),
            "a fraction from 0 to below 1",
        )?;
        // Inside the pool, parallel loops start without waking another thread first.
        let Some(threads) = self.threads else { return rayon::scope(|_| work()) };
        Error::require("thread count", threads as f64, (1..=MAX_THREADS).contains(&threads), "from 1 to 1024")?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::Threads { threads, reason: error.to_string() })?.install(work)
    }
}
