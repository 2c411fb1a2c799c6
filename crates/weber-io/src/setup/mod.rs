//! Joins the inputs into a problem.
//!
//! A [`Setup`] collects the inputs and the [`Terms`]. `problem` passes them to the solver's builder, with `amounts` to
//! resolve columns, and `cost_table` or `roads` to make the costs of `travel`. `supply` adds the suppliers and the
//! handling costs. `sites` matches given facilities to candidates, `labels` has the names for errors and reports, and
//! `pairs` the ids for a table that is written. `unused` finds the columns that nothing reads, and `record` is what a
//! result file keeps. `baseline` states today's facilities as a problem of their own, `places` finds the sites that
//! they stand on, and `assigned` who they serve.

mod amounts;
mod assigned;
mod baseline;
mod cost_table;
mod instance;
mod labels;
mod pairs;
pub(crate) mod places;
mod problem;
mod record;
mod roads;
mod site_lists;
mod sites;
mod supply;
mod terms;
mod travel;
mod unused;

use weber::Unit;
use weber_formats::ids::Ids;

use crate::{Centers, CostTable, Dataset, Error, Fault, GaugeSpec, Location, Model, RegionFile};
pub(crate) use baseline::ExistingSite;
pub use baseline::ScoredBaseline;
pub(crate) use problem::with_advice;
pub use record::{ProblemSettings, RoadSettings};
pub(crate) use roads::Routes;
pub use site_lists::SiteLists;
pub use terms::{CostRows, ObjectiveKind, Terms};
use travel::TravelCosts;

/// Everything that defines a problem, except the number of facilities.
#[derive(Clone, Debug)]
#[must_use]
pub struct Setup {
    dataset: Dataset,
    gauge: Option<GaugeSpec>,
    model: Model,
    fixed: Option<Centers>,
    inside: Vec<RegionFile>,
    outside: Vec<RegionFile>,
    unit: Unit,
    terms: Terms,
    candidates: Option<Centers>,
    suppliers: Option<Centers>,
    baseline: Option<Centers>,
    travel: Option<TravelCosts>,
    /// The first region that could not be converted to the demand's reference system, and the error.
    region_error: Option<(Location, Fault)>,
    /// Whether the sites or the columns of ids were replaced after the table of costs was joined to them.
    is_join_stale: bool,
}

impl Setup {
    /// A setup for this demand without constraints. Distance is Euclidean, or for geographic demand it is great-circle
    /// kilometres.
    pub fn new(dataset: Dataset) -> Self {
        let (model, inside, outside, unit, terms, candidates, travel, region_error, is_join_stale) = Default::default();
        Self {
            dataset,
            gauge: None,
            model,
            fixed: None,
            suppliers: None,
            baseline: None,
            inside,
            outside,
            unit,
            terms,
            candidates,
            travel,
            region_error,
            is_join_stale,
        }
    }

    /// Takes distances from a `table` of costs, which is joined by ids to the `demand`, the `candidates` and the
    /// `fixed` sites. Without demand, each point of the table has weight 1. Without candidates, each of its sites is a
    /// candidate.
    ///
    /// Read the demand with [`ReadOptions::for_costs`](crate::ReadOptions::for_costs), and the sites with
    /// [`read_sites`](crate::read_sites). Neither the sites nor the columns of ids in the `terms` can be changed later.
    pub fn with_costs(
        table: &CostTable,
        demand: Option<Dataset>,
        candidates: Option<Centers>,
        fixed: Option<Centers>,
        terms: Terms,
    ) -> Result<Self, Error> {
        Self::with_cost_table(table, demand, SiteLists { candidates, fixed, ..SiteLists::default() }, terms)
    }

    /// The general form of [`with_costs`](Self::with_costs), which takes any lists of `sites`.
    pub fn with_cost_table(
        table: &CostTable,
        demand: Option<Dataset>,
        sites: SiteLists,
        terms: Terms,
    ) -> Result<Self, Error> {
        let SiteLists { candidates, fixed, suppliers, baseline, given: _ } = sites;
        let (travel, dataset) =
            TravelCosts::new(table, demand, candidates.as_ref(), fixed.as_ref(), baseline.as_ref(), &terms)?;
        Ok(Self { travel: Some(travel), candidates, fixed, suppliers, baseline, terms, ..Self::new(dataset) })
    }

    /// Sets the objective, the costs and the limits, and whether the number of facilities is left open.
    pub fn terms(self, terms: Terms) -> Self {
        let [old, new] =
            [&self.terms, &terms].map(|it| (&it.id, &it.site_id, &it.cost_columns, it.cost_rows, it.symmetric));
        Self { is_join_stale: self.is_join_stale || self.travel.is_some() && old != new, terms, ..self }
    }

    /// Restricts new facilities to these candidate sites.
    pub fn candidates(self, sites: Centers) -> Self {
        Self { candidates: Some(sites), is_join_stale: self.travel.is_some(), ..self }
    }

    /// Sets the suppliers, from which the facilities draw their loads. On roads they are among the [`SiteLists`].
    pub fn suppliers(self, places: Centers) -> Self {
        Self { suppliers: Some(places), is_join_stale: self.is_join_stale || self.routes().is_some(), ..self }
    }

    /// Sets today's facilities, for [`ScoredBaseline::score`]. They do not affect the problem. On roads, or with a
    /// table of costs, they are among the [`SiteLists`].
    pub fn baseline(self, facilities: Centers) -> Self {
        Self { baseline: Some(facilities), is_join_stale: self.travel.is_some(), ..self }
    }

    /// Sets the gauge. It is an error for the model to have a different one.
    pub fn gauge(self, gauge: GaugeSpec) -> Self {
        Self { gauge: Some(gauge), ..self }
    }

    /// Sets the model.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the fixed facilities, which already exist and cannot move.
    pub fn fixed(self, centers: Centers) -> Self {
        Self { fixed: Some(centers), is_join_stale: self.travel.is_some(), ..self }
    }

    /// Adds a region that every new facility must stay in.
    pub fn inside(mut self, region: RegionFile) -> Self {
        let region = self.fit(region);
        self.inside.push(region);
        self
    }

    /// Adds a region that every new facility must stay out of.
    pub fn outside(mut self, region: RegionFile) -> Self {
        let region = self.fit(region);
        self.outside.push(region);
        self
    }

    /// Sets the unit of great-circle distance. It has no effect on planar demand.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Replaces the demand by an aggregate with the same columns. No region may have been added yet.
    pub(crate) fn with_dataset(self, dataset: Dataset) -> Self {
        Self { dataset, ..self }
    }

    /// If k is open and each new free centre has its own capacity, settles k as their number plus the fixed ones.
    pub(crate) fn take_listed_count(&mut self) -> Option<usize> {
        let is_open = self.terms.any_k && self.candidates.is_none() && self.travel.is_none();
        let crate::AmountSpec::Each(list) = self.terms.capacity.as_ref().filter(|_| is_open)? else { return None };
        self.terms.any_k = false;
        Some(list.len() + self.fixed.as_ref().map_or(0, |fixed| fixed.rows().len()))
    }

    /// The demand.
    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    /// The unit of travel on roads: a symbol such as `min` or `km`, or `cost` if the network does not say.
    pub fn travel_unit(&self) -> Option<&'static str> {
        self.routes().map(|routes| if routes.unit.is_empty() { "cost" } else { routes.unit })
    }

    /// The fixed facilities.
    pub fn fixed_centers(&self) -> Option<&Centers> {
        self.fixed.as_ref()
    }

    /// The warnings about all the inputs, to show to the user. Control characters are escaped.
    pub fn warnings(&self) -> Vec<String> {
        let regions = self.inside.iter().chain(&self.outside).flat_map(RegionFile::warnings);
        let all = self
            .dataset
            .warnings()
            .iter()
            .chain(
                self.fixed
                    .iter()
                    .chain(&self.candidates)
                    .chain(&self.suppliers)
                    .chain(&self.baseline)
                    .flat_map(Centers::warnings),
            )
            .chain(self.travel.iter().flat_map(|travel| &travel.warnings))
            .chain(regions);
        // The warnings of a gazetteer or a joined table come with every file that it serves.
        Ids::of(all.chain(&self.unused_columns_warnings())).distinct
    }

    /// The fixed facilities, then those of `centers` that do not repeat one of them.
    pub fn network(&self, centers: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let fixed = self.fixed_centers().map_or(&[][..], Centers::rows);
        fixed.iter().chain(centers.iter().filter(|center| !fixed.contains(center))).cloned().collect()
    }

    /// The regions to stay in, in the demand's reference system.
    pub(crate) fn inside_regions(&self) -> &[RegionFile] {
        &self.inside
    }

    /// The regions to stay out of, in the demand's reference system.
    pub(crate) fn outside_regions(&self) -> &[RegionFile] {
        &self.outside
    }

    /// Whether the problem is more than the plain one, which places k free facilities to minimise the sum.
    pub(crate) fn has_terms(&self) -> bool {
        self.terms != Terms::default() || self.candidates.is_some() || self.suppliers.is_some() || self.travel.is_some()
    }

    /// Whether regions or sets restrict where new facilities may stand.
    pub(crate) fn has_constraints(&self) -> bool {
        !self.inside.is_empty() || !self.outside.is_empty() || self.model.sets().next().is_some()
    }

    /// The candidates, then the fixed facilities.
    pub(crate) fn site_lists(&self) -> impl Iterator<Item = &Centers> {
        self.candidates.iter().chain(&self.fixed)
    }

    /// The suppliers.
    pub(crate) fn supplier_list(&self) -> Option<&Centers> {
        self.suppliers.as_ref()
    }

    /// Today's facilities.
    pub(crate) fn baseline_list(&self) -> Option<&Centers> {
        self.baseline.as_ref()
    }

    /// Whether a facility's place or kind changes what a unit of weight costs there.
    pub(crate) fn has_unit_costs(&self) -> bool {
        self.suppliers.is_some() || self.terms.handling_cost.is_some()
    }

    /// The network, if distances are shortest paths on one.
    pub(crate) fn routes(&self) -> Option<&Routes> {
        self.travel.as_ref()?.routes.as_deref()
    }

    /// The files that were read, except those of the fixed facilities.
    pub(crate) fn other_files(&self) -> impl Iterator<Item = std::path::PathBuf> {
        let regions = self.inside.iter().chain(&self.outside).flat_map(RegionFile::files);
        let sites = self
            .candidates
            .iter()
            .chain(&self.suppliers)
            .chain(&self.baseline)
            .flat_map(Centers::files)
            .chain(self.travel.iter().flat_map(|it| &it.files));
        self.dataset.files().iter().chain(regions).chain(sites).cloned()
    }

    /// Whether facilities may stand anywhere on a network.
    pub(crate) fn has_any_junction(&self) -> bool {
        self.routes().is_some() && self.candidates.is_none()
    }

    /// All the files that were read.
    pub(crate) fn files(&self) -> impl Iterator<Item = std::path::PathBuf> {
        self.other_files().chain(self.fixed.iter().flat_map(Centers::files).cloned())
    }

    /// Whether distances come from a table of costs or from roads.
    pub(crate) fn has_travel_costs(&self) -> bool {
        self.travel.is_some()
    }

    pub(crate) fn given_terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn effective_gauge(&self) -> GaugeSpec {
        self.gauge.as_ref().or(self.model.gauge()).cloned().unwrap_or_default()
    }

    /// Converts a region to the demand's reference system. A failure is reported when the problem is built.
    fn fit(&mut self, region: RegionFile) -> RegionFile {
        if self.dataset.columns().is_empty() {
            return region;
        }
        region.fitted(&self.dataset).unwrap_or_else(|fault| {
            self.region_error.get_or_insert((Location::new(region.source()), fault));
            region
        })
    }
}
