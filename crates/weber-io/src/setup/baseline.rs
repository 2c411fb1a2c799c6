//! Today's facilities: the sites that they stand on, what each costs, and the problem that scores them as they stand.

use std::collections::HashMap;

use weber::{Points, Problem, Solution};

use super::Setup;
use super::amounts::{AmountKind, CAPACITY, HANDLING_COST, MIN_LOAD, OPENING_COST};
use super::places::{match_once, pair_up};
use crate::fault::examples;
use crate::{AmountSpec, Centers, Error, Fault, Location};

/// The facilities of a [baseline](Setup::baseline), scored as they stand. Pass it to
/// [`Report::against`](crate::Report::against).
#[derive(Clone, Debug)]
pub struct ScoredBaseline {
    pub(crate) sites: Vec<ExistingSite>,
    pub(crate) solution: Solution,
    pub(crate) warnings: Vec<String>,
}

/// One of today's facilities.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExistingSite {
    pub(crate) name: Option<String>,
    pub(crate) id: Option<String>,
    /// It is empty if the facility has no coordinates.
    pub(crate) position: Vec<f64>,
    /// The index of the problem's candidate that it stands on.
    pub(crate) candidate: Option<usize>,
    /// The index of the fixed facility that it is.
    pub(crate) fixed: Option<usize>,
    /// Its node, on roads.
    pub(crate) node: Option<u32>,
    pub(crate) capacity: Option<f64>,
    pub(crate) min_load: Option<f64>,
}

impl ScoredBaseline {
    /// The costs and the assignment, with the facilities in the order of the baseline. It has no bound and no
    /// meaningful verdict.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }
}

impl Setup {
    /// The facilities of the baseline, which is this `list`.
    pub(crate) fn existing_sites(&self, list: &Centers) -> Result<Vec<ExistingSite>, Error> {
        let travel = self.travel.as_ref().and_then(|travel| travel.baseline.as_ref());
        let positions = travel.map_or(list.rows(), |travel| &travel.places);
        let candidates = self.candidates_under(list, positions);
        let fixed = match &self.travel {
            Some(travel) => {
                let index = |site: &Option<usize>| travel.fixed.iter().position(|fixed| Some(fixed) == site.as_ref());
                candidates.iter().map(index).collect()
            }
            None => pair_up(positions, self.fixed.as_ref().map_or(&[], Centers::rows), 0.0, |_, _| ()),
        };
        let asked =
            self.terms.site_id.as_ref().filter(|name| list.attributes().is_some_and(|it| it.named(name).is_some()));
        let own_ids = list.ids(asked)?.unwrap_or_default();
        let (ids, candidate_ids) = (travel.map(|it| &it.ids).filter(|ids| !ids.is_empty()), self.candidate_ids());
        let names = list.attributes().and_then(|cells| Some(cells.ids(&[cells.named("name")?]).remove(0)));
        let site = |(row, position): (usize, &Vec<f64>)| {
            let listing = candidates[row].map(|it| self.listing(it, candidate_ids.as_deref())).unwrap_or_default();
            let as_fixed = fixed[row].and_then(|index| self.fixed.as_ref()?.name(index));
            let id = ids.unwrap_or(&own_ids).get(row).map(String::as_str).filter(|id| !id.is_empty());
            // A list without positions has only its cells, and in one that Weber wrote no other column is a name.
            let name = names.as_ref().map(|names| names.get(row)).filter(|name| !name.is_empty());
            let name = name.or(list.name(row).filter(|_| !list.is_result()));
            ExistingSite {
                name: name.or(as_fixed).or(listing.name).map(Into::into),
                id: id.or(listing.id).map(Into::into),
                position: position.clone(),
                candidate: candidates[row],
                fixed: fixed[row],
                node: travel.and_then(|travel| travel.nodes.get(row).copied()),
                ..ExistingSite::default()
            }
        };
        let mut sites = Vec::from_iter(positions.iter().enumerate().map(site));
        let terms = &self.terms;
        let capacities =
            self.amounts_of(CAPACITY, terms.capacity.as_ref(), terms.fixed_capacity.as_ref(), list, &sites)?;
        let min_loads = self.amounts_of(MIN_LOAD, terms.min_load.as_ref(), None, list, &sites)?;
        for ((site, capacity), min_load) in sites.iter_mut().zip(capacities).zip(min_loads) {
            (site.capacity, site.min_load) = (capacity.filter(|it| it.is_finite()), min_load);
        }
        Ok(sites)
    }

    /// The problem that has only these `sites` of the `list`, with all costs and no limits or constraints. If it has
    /// candidates, they are the sites in order, and otherwise the sites are all fixed.
    pub(crate) fn baseline_problem(&self, list: &Centers, sites: &[ExistingSite]) -> Result<Problem, Error> {
        let (terms, travel) = (&self.terms, self.travel.as_ref().and_then(|travel| travel.baseline.as_ref()));
        let is_listed = self.travel.is_some() || self.candidates.is_some() || terms.opening_cost.is_some();
        let mut builder = match travel {
            Some(travel) => {
                let builder = Problem::builder(Points::without_coordinates(self.dataset.points().len())?, sites.len());
                let builder = self.dataset.weights().into_iter().fold(builder, |builder, all| builder.weights(all));
                self.add_objective(builder.shared_costs(travel.costs.0.clone()))?
            }
            None if is_listed => self.unconstrained(sites.len())?.candidates(list.rows()),
            None => self.unconstrained(sites.len())?.fixed(list.rows()),
        };
        if let Some(cost) = &terms.opening_cost {
            let costs = self.amounts_of(OPENING_COST, Some(cost), Some(&AmountSpec::All(0.0)), list, sites)?;
            let paid = costs.into_iter().zip(sites).map(|(cost, site)| site.fixed.map_or(cost, |_| Some(0.0)));
            builder = builder.opening_cost(required(OPENING_COST, paid.collect(), list, sites)?);
        }
        if let Some(cost) = &terms.handling_cost {
            let costs = self.amounts_of(HANDLING_COST, Some(cost), None, list, sites)?;
            let costs = required(HANDLING_COST, costs, list, sites)?;
            builder = if is_listed { builder.handling_cost(costs) } else { builder.fixed_handling_cost(costs) };
        }
        Ok(self.add_suppliers(builder, travel.map(|travel| &travel.nodes[..]))?.build_for_check()?)
    }

    /// The opening costs that the fixed facilities would pay if they were new, if every one is known.
    pub(crate) fn waived_opening_cost(&self) -> Option<f64> {
        let (cost, list) = (self.terms.opening_cost.as_ref()?, self.fixed.as_ref()?);
        let candidates = match &self.travel {
            Some(travel) => travel.fixed.iter().map(|&site| Some(site)).collect(),
            None => self.candidates_under(list, list.rows()),
        };
        let sites =
            Vec::from_iter(candidates.into_iter().map(|candidate| ExistingSite { candidate, ..Default::default() }));
        self.amounts_of(OPENING_COST, Some(cost), None, list, &sites).ok()?.into_iter().sum()
    }

    /// The problem's candidate under each facility of `list`, which are at these `positions`.
    fn candidates_under(&self, list: &Centers, positions: &[Vec<f64>]) -> Vec<Option<usize>> {
        let similarity = self.similarity(list);
        let Some(travel) = &self.travel else {
            return pair_up(positions, self.candidates.as_ref().map_or(&[], Centers::rows), 0.0, similarity);
        };
        let preference = |row: usize, site: usize| (similarity(row, site), travel.fixed.contains(&site));
        let Some(own) = travel.baseline.as_ref().filter(|own| !own.ids.is_empty()) else {
            return pair_up(positions, travel.places.as_deref().unwrap_or_default(), 0.0, preference);
        };
        let mut rows_at = HashMap::<Result<u32, &str>, Vec<usize>>::new();
        for (row, id) in own.ids.iter().enumerate() {
            rows_at.entry(own.nodes.get(row).copied().ok_or(&id[..])).or_default().push(row);
        }
        let key = |site: usize| self.routes().and_then(|it| it.node_of(site)).ok_or_else(|| &travel.sites[site][..]);
        let rows = |site: usize| rows_at.get(&key(site)).into_iter().flatten().map(move |&row| (row, site));
        match_once(positions.len(), (0..travel.costs.sites()).flat_map(rows).collect(), preference)
    }

    /// Each site's amount: its own in the `list`, or else that of the site that it stands on. A fixed facility has the
    /// amount that it has in the problem.
    fn amounts_of(
        &self,
        kind: AmountKind,
        amount: Option<&AmountSpec>,
        fixed_amount: Option<&AmountSpec>,
        list: &Centers,
        sites: &[ExistingSite],
    ) -> Result<Vec<Option<f64>>, Error> {
        if amount.or(fixed_amount).is_none() {
            return Ok(vec![None; sites.len()]);
        }
        let own = kind.own(amount, list)?;
        let of_problem = match sites.iter().any(|site| site.fixed.is_some()) || self.candidates.is_none() {
            true => kind.resolve(self, amount, fixed_amount)?,
            false => kind.resolve(self, amount, Some(&AmountSpec::All(0.0)))?,
        };
        let is_listed = !matches!(amount, Some(AmountSpec::All(_)));
        let is_candidate = |site: &usize| self.travel.as_ref().is_none_or(|travel| *site < travel.candidates);
        let of_site = |(row, site): (usize, &ExistingSite)| match (site.fixed, site.candidate.filter(is_candidate)) {
            (Some(_), _) => of_problem.of(site.candidate, site.fixed).or(kind.blank.or(Some(0.0))),
            _ if let Some(&Some(own)) = own.get(row) => Some(own),
            _ if let Some(&AmountSpec::All(amount)) = amount => Some(amount),
            (None, Some(candidate)) if is_listed && amount.is_some() => of_problem.of(Some(candidate), None),
            _ => None,
        };
        Ok(sites.iter().enumerate().map(of_site).collect())
    }
}

/// The `amounts`, or an error that names the sites without one.
fn required(
    kind: AmountKind,
    amounts: Vec<Option<f64>>,
    list: &Centers,
    sites: &[ExistingSite],
) -> Result<Vec<f64>, Error> {
    let label = |row: usize| {
        sites[row].name.clone().or(sites[row].id.clone()).unwrap_or_else(|| format!("row {}", list.row_of(row) + 1))
    };
    let lacking = Vec::from_iter((0..sites.len()).filter(|&row| amounts[row].is_none()).map(label));
    amounts.into_iter().collect::<Option<_>>().ok_or_else(|| {
        let cause = format!(
            "no candidate is at the place of {}, so this file must have the column of {}",
            examples(&lacking),
            kind.flag
        );
        Location::new(list.source()).error(Fault::invalid(format!("the {} is not known", kind.name), cause))
    })
}
