//! The numeric columns of the inputs that nothing uses.

use weber_formats::vocabulary::{PlaceKind, Topic};

use super::{ObjectiveKind, Setup, Terms};
use crate::AmountSpec;
use crate::fault::{List, excerpt};
use crate::read::Attributes;
use crate::{Centers, Location};

impl Setup {
    /// The demand's numeric columns that nothing uses.
    pub(crate) fn left_out(&self) -> Vec<String> {
        let Terms { load, opening_cost, handling_cost, capacity, min_load, .. } = &self.terms;
        let are_sites = self.candidates.as_ref().is_some_and(|sites| sites.source() == self.dataset.source());
        let amounts = [opening_cost, handling_cost, capacity, min_load].into_iter().filter(|_| are_sites).chain([load]);
        let ids = self.travel.iter().flat_map(|travel| &travel.point_column);
        without(self.dataset.left_out(), self.dataset.attributes(), columns_of(amounts).chain(ids))
    }

    /// The numeric columns of a file of `sites` that nothing uses, except for codes.
    pub(crate) fn left_out_of(&self, sites: &Centers) -> Vec<String> {
        let Terms { opening_cost, handling_cost, capacity, fixed_capacity, min_load, site_id, .. } = &self.terms;
        if sites.attributes().is_none() || sites.is_result() {
            return Vec::new();
        }
        let ids = self.travel.iter().flat_map(|travel| &travel.site_column).chain(site_id);
        let asked =
            columns_of([opening_cost, handling_cost, capacity, fixed_capacity, min_load].into_iter()).chain(ids);
        let mut names = without(&sites.left_out, sites.attributes(), asked);
        names.retain(|name| !Topic::of(name).is_code() && PlaceKind::of(name).is_none());
        names
    }

    /// The numeric columns of the suppliers, unless one of them is their weight.
    pub(crate) fn left_out_of_suppliers(&self) -> Vec<String> {
        let unweighted = self.suppliers.iter().filter(|_| self.terms.supplier_weight.is_none());
        unweighted.flat_map(|suppliers| self.left_out_of(suppliers)).collect()
    }

    /// Warnings for the sites' columns that are named as capacities or opening costs, if the problem has none.
    pub(super) fn unused_columns_warnings(&self) -> Vec<String> {
        let Terms { objective, opening_cost, capacity, fixed_capacity, .. } = &self.terms;
        let lists = [(&self.candidates, opening_cost.is_none()), (&self.fixed, false)];
        let warning = |(sites, lacks_costs): (&Option<Centers>, bool)| {
            let sites = sites.as_ref().filter(|_| *objective == ObjectiveKind::Sum)?;
            let names = self.left_out_of(sites);
            let hint = |flag: &str, is_lacking: bool, fits: fn(&Topic) -> bool| {
                let name = excerpt(names.iter().find(|name| is_lacking && fits(&Topic::of(name)))?);
                Some(if name.contains(' ') { format!("{flag} {name:?}") } else { format!("{flag} {name}") })
            };
            let hints = [
                hint("--capacity", capacity.is_none() && fixed_capacity.is_none(), Topic::is_capacity),
                hint("--opening-cost", lacks_costs, Topic::is_opening_cost),
            ];
            let hints = hints.into_iter().flatten().reduce(|all, hint| all + " " + &hint)?;
            let text = format!("nothing uses {}; if that is not intended, set {hints}", List(&names));
            Some(Location::new(sites.source()).warning(text))
        };
        lists.into_iter().filter_map(warning).collect()
    }
}

/// The names of the columns that these amounts refer to.
fn columns_of<'a>(amounts: impl Iterator<Item = &'a Option<AmountSpec>>) -> impl Iterator<Item = &'a String> {
    amounts.flatten().filter_map(|amount| if let AmountSpec::Column(name) = amount { Some(name) } else { None })
}

/// `names` without the columns of `cells` that were `asked` for.
fn without<'a>(names: &[String], cells: Option<Attributes>, asked: impl Iterator<Item = &'a String>) -> Vec<String> {
    let used = Vec::from_iter(asked.filter_map(|name| Some(&cells?.header()[cells?.asked(name).ok()?])));
    names.iter().filter(|name| !used.contains(name)).cloned().collect()
}
