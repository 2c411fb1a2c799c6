//! The setup of a benchmark instance, which brings its own sites, costs and limits.

use super::{ObjectiveKind, Setup, SiteLists, Terms};
use crate::AmountSpec;
use crate::{CostTable, Dataset, Error, Location, ReadOptions, Source, read_sites};

impl Setup {
    /// The problem that an [instance](Dataset::instance) states, with its costs, opening costs and capacities unless
    /// the `terms` overrule them. Under another objective than the sum, only its costs apply.
    ///
    /// The `sites` are as for [a table of costs](Self::with_cost_table), and are numbered from 1.
    pub fn with_instance(demand: Dataset, sites: SiteLists, mut terms: Terms) -> Result<Self, Error> {
        let absent = || Error::Conflict(format!("{} is not an instance of OR-Library", demand.source()));
        let instance = demand.instance().ok_or_else(absent)?;
        let (mut table, own) =
            (CostTable::of_instance(instance), Source::frame(instance.source(), instance.site_table()));
        let mut candidates = sites.candidates.map_or_else(|| read_sites(own, None, &ReadOptions::new()), Ok)?;
        let is_sum = terms.objective == ObjectiveKind::Sum;
        let column = |name: &str, is_stated: bool| (is_stated && is_sum).then(|| AmountSpec::Column(name.into()));
        let is_open = instance.capacities().iter().any(|capacity| capacity.is_nan());
        if is_open && terms.capacity.is_none() {
            let text = "the file leaves the capacity open, so the sites have no limit; set one with --capacity";
            table.warnings.push(Location::new(instance.source()).warning(text));
        }
        let opening_cost = terms.opening_cost.take().or(column("opening_cost", !instance.opening_costs().is_empty()));
        let capacity = terms.capacity.take().or(column("capacity", !instance.capacities().is_empty() && !is_open));
        let has_limits = capacity.is_some() || terms.min_load.is_some() || terms.fixed_capacity.is_some();
        let load = terms.load.take().or(column("demand", has_limits && !instance.loads().is_empty()));
        if candidates.source() == instance.source() {
            candidates.left_out.clear();
        }
        terms.id.get_or_insert_with(|| "point".into());
        let terms = Terms { opening_cost, capacity, load, ..terms };
        Self::with_cost_table(&table, Some(demand), SiteLists { candidates: Some(candidates), ..sites }, terms)
    }
}
