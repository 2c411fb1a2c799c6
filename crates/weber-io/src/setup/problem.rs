//! Builds the checked problem from a setup.

use weber::{Objective, Problem, ProblemBuilder, Region};

use super::amounts::{CAPACITY, LOAD, MIN_LOAD, OPENING_COST};
use super::{ObjectiveKind, Setup, Terms};
use crate::AmountSpec;
use crate::read::Attributes;
use crate::{Centers, Error, GaugeSpec, RegionFile};

impl Setup {
    /// The problem of placing `facilities` facilities, including the fixed ones. That number is ignored if the
    /// [terms](Terms::any_k) leave it open. The points are shared with the dataset, not copied.
    pub fn problem(&self, facilities: usize) -> Result<Problem, Error> {
        self.builder(facilities)?.build().map_err(with_advice)
    }

    /// The problem for a [check](weber::check). Unlike [`problem`](Self::problem), it allows more facilities than
    /// points.
    pub fn problem_for_check(&self, facilities: usize) -> Result<Problem, Error> {
        self.builder(facilities)?.build_for_check().map_err(with_advice)
    }

    /// Fails if the sites were changed after they were joined to the costs of travel.
    pub(crate) fn check_joined(&self) -> Result<(), Error> {
        let cause = "give the sites and the columns of ids to Setup::with_costs or Setup::with_roads, which join them";
        if self.is_join_stale { Err(Error::Conflict(cause.into())) } else { Ok(()) }
    }

    pub(crate) fn builder(&self, facilities: usize) -> Result<ProblemBuilder, Error> {
        if let Some((location, fault)) = self.region_error.clone() {
            return Err(location.error(fault));
        } else if self.dataset.instance().is_some() && self.travel.is_none() {
            return Err(Error::Conflict("an instance has its own sites and costs; use Setup::with_instance".into()));
        }
        self.check_joined()?;
        if let (Some(asked), Some(modelled)) = (&self.gauge, self.model.gauge())
            && asked != modelled
        {
            return Err(Error::Conflict(format!("the gauge is given twice: {asked}, and {modelled} in the model")));
        }
        if self.routes().is_some() && self.effective_gauge() != GaugeSpec::default() {
            return Err(Error::Conflict("shortest paths on roads replace the distance, so they take no gauge".into()));
        }
        self.model.check_fit(self.dataset.columns(), facilities)?;
        let mut builder = self.add_limits(self.add_supply(self.add_sites(self.unconstrained(facilities)?)?)?)?;
        for (center, _, set) in self.model.sets() {
            builder = match center {
                Some(center) => builder.center_inside(center, set.build()?),
                None => builder.inside(set.build()?),
            };
        }
        for region in &self.inside {
            builder = builder.inside_region(self.oriented(region)?);
        }
        for region in &self.outside {
            builder = builder.outside_region(self.oriented(region)?);
        }
        Ok(builder)
    }

    /// The problem in which every facility of `network` is fixed, even where the constraints on new facilities would
    /// not allow it. Checking this problem gives a [`baseline`](crate::Report::baseline).
    ///
    /// It is an error if the setup has a table of costs, opening costs or limits. In that case, check the network with
    /// [`problem_for_check`](Self::problem_for_check), or give it as the [`baseline`](Self::baseline).
    pub fn as_it_stands(&self, network: &[Vec<f64>]) -> Result<Problem, Error> {
        let Terms { opening_cost, capacity, fixed_capacity, min_load, max_distance, min_share, .. } = &self.terms;
        let has_amounts = [opening_cost, capacity, fixed_capacity, min_load].iter().any(|it| it.is_some());
        let is_free = max_distance.is_none() && min_share.is_none() && !has_amounts;
        let cause = "with a table of costs, opening costs or limits, only a network that satisfies them can be scored";
        let refusal = || Error::Conflict(cause.into());
        let builder =
            self.add_supply_anywhere(self.unconstrained(network.len())?)?.filter(|_| is_free).ok_or_else(refusal)?;
        if self.travel.is_none() {
            return Ok(builder.fixed(network).build()?);
        }
        let by_road = self.routes().map(|routes| routes.costs_to(&self.dataset, network)).transpose()?.flatten();
        Ok(builder
            .candidates(network)
            .shared_costs(by_road.ok_or_else(refusal)?)
            .fixed_sites(0..network.len())
            .build()?)
    }

    pub(super) fn unconstrained(&self, facilities: usize) -> Result<ProblemBuilder, Error> {
        let (builder, gauge) = (Problem::builder(self.dataset.points(), facilities), self.effective_gauge());
        let mut builder = if gauge.is_cosine() { builder.cosine() } else { builder.gauge(gauge.build()?) };
        if let Some(weights) = self.dataset.weights() {
            builder = builder.weights(weights);
        }
        self.add_objective(if self.dataset.is_geographic() { builder.geographic(self.unit) } else { builder })
    }

    /// Adds the terms that determine the value of a network, whatever its constraints.
    pub(super) fn add_objective(&self, mut builder: ProblemBuilder) -> Result<ProblemBuilder, Error> {
        let terms = &self.terms;
        builder = terms.rate.into_iter().fold(builder, ProblemBuilder::rate);
        builder = terms.circuity.into_iter().fold(builder, ProblemBuilder::circuity);
        builder = terms.unserved_cost.into_iter().fold(builder, ProblemBuilder::unserved_cost);
        builder = terms.outliers.into_iter().fold(builder, ProblemBuilder::outliers);
        Ok(builder.objective(match (terms.objective, terms.within) {
            (ObjectiveKind::Sum, _) => Objective::Sum,
            (ObjectiveKind::Max, _) => Objective::Max,
            (ObjectiveKind::Cover, Some(within)) => Objective::Cover { within },
            (ObjectiveKind::Cover, None) => {
                return Err(Error::Conflict("the objective cover needs a distance: give --within".into()));
            }
        }))
    }

    /// Adds the candidates, the costs and the fixed facilities.
    fn add_sites(&self, builder: ProblemBuilder) -> Result<ProblemBuilder, Error> {
        if self.named_sites().is_none() {
            if self.terms.site_id.is_some() && self.candidates.as_ref().is_some_and(|it| it.attributes().is_none()) {
                return Err(Error::Conflict("--site-id names a column, but the candidates have no table".into()));
            }
            self.candidates.iter().try_for_each(|sites| sites.ids(self.terms.site_id.as_ref()).map(drop))?;
        }
        let Some(travel) = &self.travel else {
            let builder = builder.fixed(self.fixed.iter().flat_map(Centers::rows));
            return Ok(self.candidates.iter().fold(builder, |builder, sites| builder.candidates(sites.rows())));
        };
        let builder = builder.shared_costs(travel.costs()).fixed_sites(travel.fixed.iter().copied());
        Ok(travel.places.iter().fold(builder, |builder, places| builder.candidates(places)))
    }

    /// Adds the remaining terms: the count, the opening costs, and the limits on distance and load.
    fn add_limits(&self, mut builder: ProblemBuilder) -> Result<ProblemBuilder, Error> {
        let (terms, demand) = (&self.terms, &self.dataset);
        if self.travel.is_none() && (terms.id.is_some() || !terms.cost_columns.is_empty()) {
            return Err(Error::Conflict("--id and --cost-columns go with --costs or --roads".into()));
        } else if self.travel.is_none() && (terms.cost_rows.is_some() || terms.symmetric) {
            return Err(Error::Conflict("--cost-rows and --symmetric go with --costs".into()));
        }
        builder = terms.max_distance.into_iter().fold(builder.split(terms.split), ProblemBuilder::max_distance);
        if let Some(share) = terms.min_share {
            let missing = || Error::Conflict("--min-share needs a distance: give --within".into());
            builder = builder.min_share(share, terms.within.ok_or_else(missing)?);
        }
        builder = if terms.any_k { builder.any_k() } else { builder };
        if let Some(load) = &terms.load {
            let (skipped, cells) = (demand.skipped(), demand.attributes());
            let cells = cells.map(|cells| Attributes { skipped, ..cells });
            builder =
                builder.load(demand.sum_rows(LOAD.each(load, cells, skipped, demand.input_rows() - skipped.len())?));
        }
        if let Some(cost) = &terms.opening_cost {
            builder = builder.opening_cost(OPENING_COST.resolve(self, Some(cost), Some(&AmountSpec::All(0.0)))?.new);
        }
        if terms.capacity.is_some() || terms.fixed_capacity.is_some() {
            let amounts = CAPACITY.resolve(self, terms.capacity.as_ref(), terms.fixed_capacity.as_ref())?;
            builder = amounts.fixed.into_iter().fold(builder.capacity(amounts.new), ProblemBuilder::fixed_capacity);
        }
        if let Some(load) = &terms.min_load {
            let amounts = MIN_LOAD.resolve(self, Some(load), None)?;
            builder = amounts.fixed.into_iter().fold(builder.min_load(amounts.new), ProblemBuilder::fixed_min_load);
        }
        Ok(builder)
    }

    /// A region with its axes in the order of the demand's columns. GeoJSON always has east first.
    fn oriented(&self, file: &RegionFile) -> Result<Region, Error> {
        if !self.dataset.is_north_first() {
            return Ok(file.region().clone());
        }
        let mut polygons = file.region().polygons().to_vec();
        polygons.iter_mut().flatten().flatten().for_each(|vertex| vertex.reverse());
        Ok(Region::new(polygons)?)
    }
}

/// Adds the flag that resolves the error, if there is one.
pub(crate) fn with_advice(error: weber::Error) -> Error {
    match error {
        weber::Error::NeedsPlane { .. } => {
            Error::Conflict(format!("{error}; --planar treats latitude and longitude as a plane"))
        }
        error => error.into(),
    }
}
