//! What a front end hands to a job, and how the lists of sites and the table of costs are read.

use weber::Unit;

use crate::{
    Centers, CostTable, Dataset, Error, GaugeSpec, Model, ReadOptions, RegionFile, Setup, Source, Terms,
    read_candidates, read_centers, read_costs, read_sites,
};

/// The inputs of a job. The lists of sites and the table of costs are read by the job, because how they are read
/// depends on the demand and on each other.
#[derive(Debug)]
pub struct Inputs {
    /// The demand. It may be absent if there is a table of costs.
    pub demand: Option<Dataset>,
    /// The options with which the demand was read. Its encoding and decimal mark are defaults for the other files.
    pub reading: ReadOptions,
    /// See [`Setup::gauge`].
    pub gauge: Option<GaugeSpec>,
    /// See [`Setup::unit`].
    pub unit: Option<Unit>,
    /// See [`Setup::model`].
    pub model: Option<Model>,
    /// See [`Setup::inside`].
    pub inside: Vec<RegionFile>,
    /// See [`Setup::outside`].
    pub outside: Vec<RegionFile>,
    /// See [`Setup::terms`].
    pub terms: Terms,
    /// See [`Setup::candidates`].
    pub candidates: Option<SitesInput>,
    /// See [`Setup::fixed`].
    pub fixed: Option<SitesInput>,
    /// See [`Setup::with_costs`].
    pub costs: Option<CostsInput>,
    /// The facilities to check, or to start from.
    pub given: Option<SitesInput>,
}

/// A list of candidates or facilities.
#[derive(Debug)]
pub enum SitesInput {
    /// The demand points themselves.
    Demand,
    /// A file or a frame.
    Source(Source),
    /// Coordinates, in the order of the demand's columns.
    Rows(Vec<Vec<f64>>),
}

/// A table of travel costs.
#[derive(Debug)]
pub enum CostsInput {
    /// A file or a frame.
    Source(Source),
    /// A table that is already in memory.
    Table(CostTable),
}

impl Inputs {
    /// Joins everything except the regions and the given facilities, which stay in `self`.
    pub(super) fn take_setup(&mut self) -> Result<Setup, Error> {
        let (demand, reading, terms) = (self.demand.take(), &self.reading, std::mem::take(&mut self.terms));
        let (candidates, fixed) = (self.candidates.take(), self.fixed.take());
        let mut setup = if let Some(costs) = self.costs.take() {
            let by_id = |sites: SitesInput| sites.read(demand.as_ref(), |it| read_sites(it, demand.as_ref(), reading));
            let (candidates, fixed) = (candidates.map(by_id).transpose()?, fixed.map(by_id).transpose()?);
            let table = match costs {
                CostsInput::Source(source) => read_costs(source, reading)?,
                CostsInput::Table(table) => table,
            };
            Setup::with_costs(&table, demand, candidates, fixed, terms)?
        } else {
            let demand = demand.ok_or_else(|| Error::Conflict("give a file of demand, or --costs".into()))?;
            let candidates =
                candidates.map(|sites| sites.read(Some(&demand), |it| read_candidates(it, &demand, reading)));
            let mut setup =
                candidates.transpose()?.into_iter().fold(Setup::new(demand).terms(terms), Setup::candidates);
            if let Some(fixed) = fixed {
                let fixed = fixed.read_facilities(&setup, reading)?;
                setup = setup.fixed(fixed);
            }
            setup
        };
        setup = self.gauge.take().into_iter().fold(setup, Setup::gauge);
        setup = self.model.take().into_iter().fold(setup, Setup::model);
        Ok(self.unit.into_iter().fold(setup, Setup::unit))
    }
}

impl SitesInput {
    /// Reads facilities for `setup`: by their ids if it has a table of costs, and otherwise by their coordinates.
    pub(super) fn read_facilities(self, setup: &Setup, reading: &ReadOptions) -> Result<Centers, Error> {
        let demand = setup.dataset();
        self.read(Some(demand), |source| match setup.has_cost_table() {
            true => read_sites(source, Some(demand), reading),
            false => read_centers(source, demand, reading),
        })
    }

    fn read(
        self,
        demand: Option<&Dataset>,
        reader: impl FnOnce(Source) -> Result<Centers, Error>,
    ) -> Result<Centers, Error> {
        match self {
            Self::Demand if demand.is_some_and(|demand| demand.points().is_sparse()) => {
                Err(Error::Conflict("the rows of a sparse matrix cannot be sites: that needs dense points".into()))
            }
            Self::Demand => Ok(Centers::of(demand.ok_or(weber::Error::NoPoints)?)),
            Self::Source(source) => reader(source),
            Self::Rows(rows) => Ok(Centers::new(rows)),
        }
    }
}
