//! What a front end hands to a job, and how the lists of sites and the table of costs are read.

use weber::Unit;
use weber_formats::Notes;

use crate::read::costs::stream;

use crate::{
    Centers, CostTable, Dataset, Error, GaugeSpec, Instance, Location, Model, ObjectiveKind, ReadOptions, RegionFile,
    RoadFile, Setup, SiteLists, Source, Terms, read_candidates, read_centers, read_sites,
};

/// The inputs of a job. The lists of sites and the table of costs are read by the job, because how they are read
/// depends on the demand and on each other.
#[derive(Debug)]
pub struct Inputs {
    /// The demand. It may be absent if there is a table of costs, or a network whose nodes have ids.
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
    /// See [`Setup::suppliers`].
    pub suppliers: Option<SitesInput>,
    /// See [`Setup::baseline`].
    pub baseline: Option<SitesInput>,
    /// See [`Setup::with_costs`].
    pub costs: Option<CostsInput>,
    /// See [`Setup::with_roads`].
    pub roads: Option<RoadFile>,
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
    /// If no number of facilities was given, returns the one that an instance states. Fails if there is none, and no
    /// term determines it either.
    pub(super) fn take_own_count(&mut self) -> Result<Option<usize>, Error> {
        let Terms { any_k, opening_cost, max_distance, min_share, capacity, objective, .. } = &mut self.terms;
        let instance = self.demand.as_ref().and_then(Dataset::instance);
        let own = instance.and_then(Instance::k).or_else(|| self.roads.as_ref()?.k());
        let own = own.filter(|_| *any_k && opening_cost.is_none());
        let has_own_costs =
            instance.is_some_and(|it| !it.opening_costs().is_empty()) && *objective == ObjectiveKind::Sum;
        *any_k &= own.is_none();
        if *any_k
            && !has_own_costs
            && opening_cost.is_none()
            && max_distance.or(*min_share).is_none()
            && capacity.is_none()
        {
            let text = "the number of facilities is required: give -k <K>, or an --opening-cost, --max-distance, \
                        --min-share or --capacity that determines it";
            return Err(Error::Conflict(text.into()));
        }
        Ok(own)
    }

    /// Refuses a table of `--join` that fits no input. Warns about one that fits two only by their row numbers.
    pub(super) fn review_joins(&self, setup: &Setup, given: Option<&Centers>) -> Result<Vec<String>, Error> {
        let mut warnings = Vec::new();
        for table in &self.reading.joins {
            let find =
                |notes: &Notes| notes.joined.iter().find(|it| it.source == table.source()).map(|it| it.by_numbering);
            let of_sites = setup
                .site_lists()
                .chain(setup.supplier_list())
                .chain(setup.baseline_list())
                .chain(given)
                .find_map(|sites| find(&sites.notes));
            match (find(&setup.dataset().notes), of_sites) {
                (None, None) => return Err(table.unmatched()),
                (Some(one), Some(other)) if one || other => warnings.push(Location::new(table.source()).warning(
                    "its ids match the numbers of both the demand and the sites, so it was joined to both; choose \
                     one with --id or --site-id",
                )),
                _ => {}
            }
        }
        Ok(warnings)
    }

    /// Joins everything except the regions, which stay in `self`. Also returns the given facilities.
    pub(super) fn take_setup(&mut self) -> Result<(Setup, Option<Centers>), Error> {
        let (mut setup, given) = match self.roads.take() {
            Some(roads) => self.take_setup_on(roads)?,
            None => {
                let mut setup = self.take_setup_without_roads()?;
                if let Some(suppliers) = self.suppliers.take() {
                    let suppliers = suppliers.read_facilities(&setup, &self.reading)?;
                    setup = setup.suppliers(suppliers);
                }

                let given = self.given.take().map(|given| given.read_facilities(&setup, &self.reading)).transpose()?;
                (setup, given)
            }
        };
        setup = self.gauge.take().into_iter().fold(setup, Setup::gauge);
        setup = self.model.take().into_iter().fold(setup, Setup::model);
        Ok((self.unit.into_iter().fold(setup, Setup::unit), given))
    }

    fn take_setup_on(&mut self, roads: RoadFile) -> Result<(Setup, Option<Centers>), Error> {
        let demand = self.demand.take();
        if self.costs.is_some() || demand.as_ref().is_some_and(|demand| demand.instance().is_some()) {
            return Err(Error::Conflict("--roads does not go with --costs, or with an instance's own costs".into()));
        }
        let read = |sites: Option<SitesInput>| {
            let reader = |source| roads.read_sites(source, demand.as_ref(), &self.reading);
            sites.map(|sites| sites.read(demand.as_ref(), reader)).transpose()
        };
        let (candidates, fixed, given) =
            (read(self.candidates.take())?, read(self.fixed.take())?, read(self.given.take())?);
        let (suppliers, baseline) = (read(self.suppliers.take())?, read(self.baseline.take())?);
        let sites = SiteLists { candidates, fixed, given: given.clone(), suppliers, baseline };
        Ok((Setup::with_roads(roads, demand, sites, std::mem::take(&mut self.terms))?, given))
    }

    fn take_setup_without_roads(&mut self) -> Result<Setup, Error> {
        let (demand, reading, terms) = (self.demand.take(), &self.reading, std::mem::take(&mut self.terms));
        let (candidates, fixed, baseline) = (self.candidates.take(), self.fixed.take(), self.baseline.take());
        let is_instance = demand.as_ref().is_some_and(|demand| demand.instance().is_some());
        Ok(if self.costs.is_some() || is_instance {
            let by_id = |sites: SitesInput| sites.read(demand.as_ref(), |it| read_sites(it, demand.as_ref(), reading));
            let candidates = candidates.filter(|sites| !(is_instance && matches!(sites, SitesInput::Demand)));
            let (candidates, fixed) = (candidates.map(by_id).transpose()?, fixed.map(by_id).transpose()?);
            let sites =
                SiteLists { candidates, fixed, baseline: baseline.map(by_id).transpose()?, ..SiteLists::default() };
            match (self.costs.take(), demand) {
                (Some(_), _) if is_instance => {
                    return Err(Error::Conflict("an instance has its own costs, so it cannot take --costs".into()));
                }
                (Some(CostsInput::Source(source)), demand) => {
                    let table = stream(source, reading, demand.is_none())?;
                    Setup::with_cost_table(&table, demand, sites, terms)?
                }
                (Some(CostsInput::Table(table)), demand) => Setup::with_cost_table(&table, demand, sites, terms)?,
                (None, demand) => {
                    let demand = demand.ok_or(weber::Error::NoPoints)?;
                    Setup::with_instance(demand, sites, terms)?
                }
            }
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
            let baseline = baseline.map(|it| it.read_facilities(&setup, reading)).transpose()?;
            baseline.into_iter().fold(setup, Setup::baseline)
        })
    }
}

impl SitesInput {
    /// Reads facilities for `setup`: by their ids if it has a table of costs, and otherwise by their coordinates.
    fn read_facilities(self, setup: &Setup, reading: &ReadOptions) -> Result<Centers, Error> {
        let demand = setup.dataset();
        self.read(Some(demand), |source| match setup.has_travel_costs() {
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
