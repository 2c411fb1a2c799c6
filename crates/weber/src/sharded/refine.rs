//! Alternating location and allocation on all the demand, with two passes over the shards in each round.
//!
//! The first pass assigns the points and adds up each cluster's cost and subgradient. The second evaluates each cluster
//! at a few trial places. Each centre then takes its cheapest, so the cost never rises.

use rayon::prelude::*;

use super::message::{Answer, MISMATCH, Question};
use super::totals::Totals;
use super::trials::{Alternative, nearby_candidates, trials};
use super::{Rule, Sharded, Shards};
use crate::answer::optimality::Reason;
use crate::answer::{Found, Network};
use crate::context::Context;
use crate::control::Control;
use crate::solver::finish::finish;

use crate::{Error, Facility, Gap, Optimality, Problem, Solution, Solver, Status, Unserved};

/// A round that would save no more than this fraction of the cost ends the descent.
const TOLERANCE: f64 = 1e-6;

/// The most rounds that move the centres.
const ROUNDS: usize = 10;

/// Centres in the caller's coordinates, with their totals on all the demand.
struct Scored {
    centers: Vec<Vec<f64>>,
    rule: Rule,
    totals: Vec<Totals>,
    unserved: Unserved,
    /// The objective.
    cost: f64,
}

impl<S: Shards> Sharded<S> {
    /// Turns a solution for the aggregate into one for all the demand. A `rival` is taken instead if it is cheaper.
    pub(super) fn refine(
        &mut self,
        solver: &Solver,
        problem: &Problem,
        found: &Solution,
        rival: Option<&[Vec<f64>]>,
        control: &Control,
    ) -> Result<Solution, S::Error> {
        let (mut best, mut status) = (self.score(problem, found.centers().to_vec())?, found.status());
        // The shards may choose other outliers than the solution has.
        if self.whole && (problem.allocation.outliers.is_none() || best.cost <= found.objective() * (1.0 + 1e-12)) {
            return Ok(best.finish(problem, found.found.clone(), control)?);
        }
        if let Some(rival) = rival {
            let rival = self.score(problem, rival.to_vec())?;
            best = if rival.cost < best.cost { rival } else { best };
        }
        let rounds = if matches!(status, Status::Converged | Status::TimeLimit) { ROUNDS } else { 0 };
        let mut optimality = Optimality::undecided(Reason::Unexamined);
        for round in 0..=rounds {
            control.report(best.cost, 1.0);
            match control.stop().or(Some(status).filter(|status| *status == Status::Cancelled)) {
                Some(stop) if status != Status::Checked => {
                    status = stop;
                    break;
                }
                _ => {}
            }
            let (centers, saving) = self.step(solver, problem, &best)?;
            if saving <= TOLERANCE * best.cost {
                break;
            }
            let next = self.score(problem, centers)?;
            if next.cost >= best.cost {
                // The saving was within rounding.
                break;
            } else if round < rounds {
                best = next;
            } else {
                optimality = Optimality::refuted(next.centers, next.cost);
                status = if status == Status::Converged { Status::IterationLimit } else { status };
            }
        }
        let scored = solver.install(|| {
            let centers = problem.to_working("centre", &best.centers)?;
            let assignment = best.rule.assign(&problem.metric, &problem.demand, problem.weights(), &centers)?;
            Found::assigned(problem, network(problem, best.centers.clone())?, assignment)
        })?;
        Ok(best.finish(problem, Found { status, optimality, iterations: found.iterations(), ..scored }, control)?)
    }

    fn score(&mut self, problem: &Problem, centers: Vec<Vec<f64>>) -> Result<Scored, S::Error> {
        let (working, network) = (problem.to_working("centre", &centers)?, network(problem, centers)?);
        let site_data = network.site_data(problem);
        let mut rule = Rule::priced(problem, &site_data);
        if let Some(share) = problem.allocation.outliers {
            rule.limit = Some(self.quantile(problem, &working, &rule, share)?);
        }
        let mut totals = match self.ask(Question::Totals { centers: working, rule: rule.clone() })? {
            Answer::Totals(totals) if totals.len() == network.centers.len() + 1 => totals,
            _ => return Err(MISMATCH.into()),
        };
        if totals.iter().map(|totals| totals.points).sum::<u64>() != self.total_points {
            return Err(Error::Shards { fault: "the number of points changed between two passes" }.into());
        }
        let unserved =
            totals.pop().map_or(Unserved::default(), |it| Unserved { points: it.points as usize, weight: it.load });
        let other = site_data.opening.iter().sum::<f64>() + problem.allocation.price_of(unserved.weight);
        match totals.iter().enumerate().map(|(center, it)| it.cost + it.load * rule.surcharge(center)).sum::<f64>() {
            cost if cost.is_finite() => {
                Ok(Scored { cost: problem.cost.rate * cost + other, centers: network.centers, rule, totals, unserved })
            }
            value => Err(Error::Gauge { what: "sum over the demand", value }.into()),
        }
    }

    /// Each centre's cheapest trial place, and what they save before any point changes its centre.
    fn step(&mut self, solver: &Solver, problem: &Problem, from: &Scored) -> Result<(Vec<Vec<f64>>, f64), S::Error> {
        let Problem { metric, demand, .. } = problem;
        let n = metric.dimension;
        let mut centers = problem.to_working("centre", &from.centers)?;
        let sites = network(problem, from.centers.clone())?.sites;
        let near = problem
            .sites
            .candidates()
            .zip(sites)
            .map(|(all, sites)| (all, nearby_candidates(problem, all, &centers, &sites)));
        let trials: Vec<Vec<f64>> = solver.install(|| {
            if let Some((candidates, near)) = &near {
                let places = |near: &Vec<Alternative>| {
                    near.iter().flat_map(|it| &candidates.places[it.site * n..][..n]).copied().collect()
                };
                return Ok(near.iter().map(places).collect());
            }
            let samples = from.rule.assign(metric, demand, problem.weights(), &centers)?.clusters(
                demand,
                problem.weights(),
                from.totals.len(),
            );
            let each = centers.par_chunks_exact(n).zip(&from.totals).zip(&samples).enumerate();
            Ok(each
                .map(|(index, ((x, totals), sample))| trials(problem, problem.site(index), x, totals, sample))
                .collect())
        })?;
        let count = trials.iter().map(|places| places.len() / n).sum();
        if count == 0 {
            return Ok((from.centers.clone(), 0.0));
        }
        let mut costs = match self.ask(Question::Costs {
            centers: centers.clone(),
            rule: from.rule.clone(),
            trials: trials.clone(),
        })? {
            Answer::Costs(costs) if costs.len() == count => costs.into_iter(),
            _ => return Err(MISMATCH.into()),
        };
        let (mut saving, mut moved) = (0.0, from.centers.clone());
        for (index, ((x, places), totals)) in centers.chunks_exact_mut(n).zip(&trials).zip(&from.totals).enumerate() {
            let before = problem.cost.rate * (totals.cost + totals.load * from.rule.surcharge(index));
            let mut least = before;
            for (trial, (place, cost)) in places.chunks_exact(n).zip(&mut costs).enumerate() {
                let site = near.as_ref().map(|(candidates, near)| (candidates, near[index][trial]));
                let unit_cost =
                    problem.unit_cost(index, site.and_then(|(all, it)| all.origins[it.site]), place, &mut Vec::new());
                let cost = problem.cost.rate * cost
                    + totals.load * unit_cost.total()
                    + site.map_or(0.0, |(_, it)| it.extra_opening);
                if cost < least {
                    least = cost;
                    x.copy_from_slice(place);
                    site.into_iter().for_each(|(all, it)| moved[index] = all.center(problem, it.site));
                }
            }
            saving += before - least;
        }
        Ok((if near.is_some() { moved } else { problem.to_centers(&centers) }, saving))
    }
}

/// The centres, with the candidates that they stand on.
fn network(problem: &Problem, centers: Vec<Vec<f64>>) -> Result<Network, Error> {
    let fixed = problem.fixed().len();
    let new =
        problem.sites.candidates().map(|candidates| candidates.nearest(problem, &centers[fixed..])).transpose()?;
    Ok(Network {
        sites: new.map(|new| (0..fixed).chain(new.iter().map(|it| it.site)).collect()),
        centers,
        sharing: None,
    })
}

impl Scored {
    /// Replaces the figures that were `found` on the aggregate by those of all the demand.
    fn finish(&self, problem: &Problem, mut found: Found, control: &Control) -> Result<Solution, Error> {
        for (facility, totals) in found.score.facilities.iter_mut().zip(&self.totals) {
            *facility = Facility { fixed: facility.fixed, candidate: facility.candidate, ..totals.facility() };
        }
        found.score.unserved = self.unserved;
        found.score.charge(problem, &problem.to_working("centre", &self.centers)?);
        Ok(finish(Found { start_objective: None, ..found }, Context::new(control, 0, 0.0, Gap::None)))
    }
}
