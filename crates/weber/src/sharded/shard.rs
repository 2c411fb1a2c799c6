//! The part of the demand that one worker holds.

use std::sync::Arc;

use gauges::Gauge;
use rayon::prelude::*;

use super::Rule;
use super::message::{Answer, Question, Reply, Request};
use super::quantile::Bin;
use super::summary::Summary;
use super::totals::Totals;
use crate::model::check_weights;
use crate::space::{Assignment, distance_table, sphere};
use crate::{Error, IntoPoints, Points, Problem, Solution, Unit};

/// One worker's weighted points, with the way to measure distance, which must be that of the driver's [`Problem`].
#[derive(Clone, Debug)]
pub struct Shard {
    points: Points,
    /// The points in working coordinates.
    demand: Points,
    weights: Arc<Vec<f64>>,
    /// A problem with this distance and only the first point.
    space: Problem,
}

impl Shard {
    /// Points of weight 1, at the distance `gauge`(centre − point).
    pub fn new(points: impl IntoPoints, gauge: impl Gauge + 'static) -> Result<Self, Error> {
        let points = points.into_points()?;
        let space = Problem::builder(points.first()?, 1).gauge(gauge).build()?;
        Ok(Self::of(points.clone(), points, space))
    }

    /// Points of weight 1, at [cosine distance](crate::ProblemBuilder::cosine).
    pub fn cosine(points: impl IntoPoints) -> Result<Self, Error> {
        let points = points.into_points()?;
        let space = Problem::builder(points.first()?, 1).cosine().build()?;
        Ok(Self::of(points.directions()?, points, space))
    }

    /// Points of weight 1, as longitude and latitude in degrees, at great-circle distance.
    pub fn geographic(points: impl IntoPoints, unit: Unit) -> Result<Self, Error> {
        let points = points.into_points()?;
        let space = Problem::builder(points.first()?, 1).geographic(unit).build()?;
        Ok(Self::of(sphere::to_vectors(&points)?, points, space))
    }

    fn of(demand: Points, points: Points, space: Problem) -> Self {
        Self { demand, weights: Arc::new(vec![1.0; points.len()]), points, space }
    }

    /// Gives the points these weights. Unlike those of a problem, they may all be zero.
    pub fn with_weights(self, weights: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let weights = weights.into();
        match check_weights(&weights, self.points.len()) {
            Ok(_) | Err(Error::NoDemand { .. }) => Ok(Self { weights: Arc::new(weights), ..self }),
            Err(error) => Err(error),
        }
    }

    /// Answers the driver, in one pass over the points.
    pub fn answer(&self, request: &Request) -> Result<Reply, Error> {
        let Self { points, demand, weights, space: Problem { metric, .. } } = self;
        let n = metric.dimension;
        if points.is_sparse() {
            return Err(Error::Shards { fault: "a sparse matrix must be in memory, because an aggregate is dense" });
        }
        let assign = |centers: &[f64], rule: &Rule| rule.assign(metric, demand, weights, centers);
        Ok(Reply(match &request.0 {
            &Question::Summary { facilities, seed } => {
                Answer::Summary(Summary::new(metric, points, demand, weights, facilities, seed))
            }
            Question::Totals { centers, rule } => {
                Answer::Totals(Totals::of(metric, demand, weights, centers, &assign(centers, rule)?))
            }
            Question::Histogram { centers, rule, edges } => {
                Answer::Histogram(Bin::all(edges, rule.costs(&assign(centers, rule)?, weights)))
            }
            Question::Costs { centers, rule, trials } => {
                let clusters = assign(centers, rule)?.clusters(demand, weights, centers.len() / n);
                let costs = clusters.par_iter().zip(trials);
                let costs =
                    costs.flat_map_iter(|(cluster, trials)| trials.chunks_exact(n).map(|x| metric.cost(cluster, x)));
                Answer::Costs(costs.collect())
            }
        }))
    }

    /// The index of each point's nearest centre, with a tie going to the lowest, and its distance from that centre.
    pub fn assign(&self, centers: &[Vec<f64>]) -> Result<(Vec<u32>, Vec<f64>), Error> {
        self.assign_by(centers, &Rule::default())
    }

    /// As [`assign`](Self::assign), in the way of a `solution` to `problem`: with unit costs each point has its
    /// cheapest centre, and an unserved point has `u32::MAX` and an infinite distance.
    pub fn assign_as(&self, problem: &Problem, solution: &Solution) -> Result<(Vec<u32>, Vec<f64>), Error> {
        self.assign_by(solution.centers(), &Rule::of(problem, solution))
    }

    /// [`assign_as`](Self::assign_as), for a rule that was sent from elsewhere.
    #[doc(hidden)]
    pub fn assign_by(&self, centers: &[Vec<f64>], rule: &Rule) -> Result<(Vec<u32>, Vec<f64>), Error> {
        let Assignment { labels, distances } =
            rule.assign(&self.space.metric, &self.demand, &self.weights, &self.working(centers)?)?;
        Ok((labels, distances))
    }

    /// Writes the distance of each point from each centre: those of the first point, then of the second, and so on.
    pub fn distances(&self, centers: &[Vec<f64>], out: &mut [f64]) -> Result<(), Error> {
        let working = self.working(centers)?;
        Error::check_length("table of distances", self.points.len().saturating_mul(centers.len()), out.len())?;
        distance_table(&self.space.metric, &self.demand, &working, out);
        Ok(())
    }

    fn working(&self, centers: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
        if centers.is_empty() {
            return Err(Error::Facilities { facilities: 0, limit: crate::MAX_FACILITIES });
        }
        self.space.to_working("centre", centers)
    }
}
