//! Scores today's facilities as they stand.

use weber::{Gap, Solver};

use crate::{Error, ScoredBaseline, Setup};

impl ScoredBaseline {
    /// Scores the [baseline](Setup::baseline) of `setup` with the costs of its problem, but without its limits and
    /// constraints. Each point goes to the facility that it is [assigned](crate::ReadOptions::assigned) to, or else to
    /// its cheapest.
    ///
    /// ```
    /// use weber::Solver;
    /// use weber_io::{Centers, Dataset, ScoredBaseline, Report, Setup};
    ///
    /// let today = Centers::new(vec![vec![0.0], vec![4.0]]);
    /// let setup = Setup::new(Dataset::new([[0.0], [4.0], [4.0], [4.0]])?).baseline(today);
    /// let (problem, solver, today) = (setup.problem(1)?, Solver::new(), ScoredBaseline::score(&setup)?);
    /// let plan = solver.solve(&problem)?;
    /// let changes = Report::new(&setup, &problem, &solver, &plan)?.against(&today)?.changes().unwrap();
    /// assert_eq!((changes.kept.len(), changes.closed.len(), changes.moved), (1, 1, 1.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn score(setup: &Setup) -> Result<Self, Error> {
        let list = setup.baseline_list().ok_or_else(|| Error::Conflict("the setup has no baseline".into()))?;
        setup.check_joined()?;
        let locate = |error: Error| match error {
            Error::Problem(error) => Error::Conflict(format!("{}: {}", list.source(), setup.explain_baseline(error))),
            error => error,
        };
        let mut sites = setup.existing_sites(list)?;
        let (problem, solver) = (setup.baseline_problem(list, &sites).map_err(locate)?, Solver::new().gap(Gap::None));
        let cheapest = match problem.candidates() {
            Some(_) => solver.check_sites(&problem, 0..sites.len()),
            None => solver.check(&problem, list.rows()),
        };
        let (mut solution, mut warnings) = (cheapest.map_err(|error| locate(error.into()))?, Vec::new());
        if let Some(assigned) = setup.dataset().assigned() {
            let flows;
            (flows, warnings) = setup.assigned_flows(assigned, list, &mut sites, &solution)?;
            solution = solver.reassign(&problem, &solution, flows).map_err(|error| locate(error.into()))?;
        }
        Ok(Self { sites, solution, warnings })
    }
}
