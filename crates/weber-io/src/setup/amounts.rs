//! Resolves an [`AmountSpec`] to numbers: a cost or a limit of each site, the load of each point, or the weight of each
//! supplier.

use weber::Amounts;

use super::{Setup, Terms};
use crate::AmountSpec;
use crate::read::Attributes;
use crate::{Centers, Error};

/// One kind of amount.
#[derive(Clone, Copy)]
pub(super) struct AmountKind {
    pub(super) flag: &'static str,
    /// What messages call it.
    pub(super) name: &'static str,
    /// The value of an empty cell, if one is allowed.
    pub(super) blank: Option<f64>,
    /// Whether a list may give one for each new free centre.
    is_by_center: bool,
}

pub(super) const OPENING_COST: AmountKind = AmountKind::required("--opening-cost", "opening cost");
pub(super) const HANDLING_COST: AmountKind = AmountKind::required("--handling-cost", "handling cost");
pub(super) const SUPPLIER_WEIGHT: AmountKind = AmountKind::required("--supplier-weight", "supplier's weight");
pub(super) const CAPACITY: AmountKind = AmountKind::limit("--capacity", "capacity", f64::INFINITY);
pub(super) const MIN_LOAD: AmountKind = AmountKind::limit("--min-load", "minimum load", 0.0);
pub(super) const LOAD: AmountKind = AmountKind::required("--load", "load");

/// The amounts of all facilities.
pub(super) struct SiteAmounts {
    /// For the candidates or the free centres. With a table of costs, it also covers the fixed sites.
    pub(super) new: Amounts,
    /// For the facilities that are fixed by their position, if they have amounts of their own.
    pub(super) fixed: Option<Vec<f64>>,
}

impl Setup {
    /// The opening costs, the handling costs and the capacities of these `candidates`, each with its name, where the
    /// problem has them. A capacity is infinite where there is no limit.
    pub(crate) fn candidate_amounts(&self, candidates: &[usize]) -> Vec<(&'static str, Vec<f64>)> {
        let Terms { opening_cost, handling_cost, capacity, .. } = &self.terms;
        let amounts = |(kind, amount): (AmountKind, &Option<AmountSpec>)| {
            let all = kind.resolve(self, Some(amount.as_ref()?), Some(&AmountSpec::All(0.0))).ok()?;
            Some((kind.name, candidates.iter().map(|&site| all.of(Some(site), None)).collect::<Option<_>>()?))
        };
        [(OPENING_COST, opening_cost), (HANDLING_COST, handling_cost), (CAPACITY, capacity)]
            .into_iter()
            .filter_map(amounts)
            .collect()
    }
}

impl SiteAmounts {
    /// The amount of a facility that stands on this `site` of the problem, or else is the `fixed` one at this index.
    /// It is `None` if the amounts are listed, and not for this facility.
    pub(super) fn of(&self, site: Option<usize>, fixed: Option<usize>) -> Option<f64> {
        match (&self.new, self.fixed.as_ref().zip(fixed)) {
            (_, Some((own, index))) => own.get(index).copied(),
            (Amounts::All(amount), _) => Some(*amount),
            (Amounts::Each(all), _) => all.get(site?).copied(),
            _ => None,
        }
    }
}

impl AmountKind {
    const fn required(flag: &'static str, name: &'static str) -> Self {
        Self { flag, name, blank: None, is_by_center: false }
    }

    /// A limit on load, for which the value `none` means that there is no limit.
    const fn limit(flag: &'static str, name: &'static str, none: f64) -> Self {
        Self { flag, name, blank: Some(none), is_by_center: true }
    }

    /// The amount of each of the `rows` rows that were not `skipped`. A column is looked up in `cells`.
    pub(super) fn each(
        self,
        amount: &AmountSpec,
        cells: Option<Attributes>,
        skipped: &[usize],
        rows: usize,
    ) -> Result<Vec<f64>, Error> {
        let Self { flag, name: what, blank, .. } = self;
        match (amount, cells) {
            (AmountSpec::All(number), _) => Ok(vec![*number; rows]),
            (AmountSpec::Each(list), _) if list.len() != rows + skipped.len() => Err(Error::Conflict(format!(
                "{flag} has {} entries, where {} are needed",
                list.len(),
                rows + skipped.len()
            ))),
            (AmountSpec::Each(list), _) => {
                let kept = list.iter().enumerate().filter(|(row, _)| skipped.binary_search(row).is_err());
                Ok(kept.map(|(_, amount)| amount.or(blank).unwrap_or(f64::NAN)).collect())
            }
            (AmountSpec::Column(name), Some(cells)) => {
                Ok(cells.amounts(&[cells.asked(name)?], what, blank, None)?.remove(0))
            }
            (AmountSpec::Column(name), None) => Err(Error::Conflict(format!(
                "{flag} names the column {name:?}, but there is no table that could have it"
            ))),
        }
    }

    pub(super) fn of_sites(self, amount: &AmountSpec, sites: &Centers) -> Result<Vec<f64>, Error> {
        self.each(amount, sites.attributes(), sites.skipped(), sites.rows().len())
    }

    /// `amount` applies to all facilities, and `fixed_amount` overrides it for the fixed ones.
    pub(super) fn resolve(
        self,
        setup: &Setup,
        amount: Option<&AmountSpec>,
        fixed_amount: Option<&AmountSpec>,
    ) -> Result<SiteAmounts, Error> {
        let default = self.blank.unwrap_or(0.0);
        let fixed = match (&setup.fixed, fixed_amount, amount) {
            (Some(sites), Some(own), _) => Some(self.of_sites(own, sites)?),
            (Some(sites), None, Some(column @ AmountSpec::Column(name))) => {
                self.of_fixed(setup, sites, column, name)?
            }
            _ => None,
        };
        let mut new = match (amount, &setup.candidates, &setup.travel) {
            (None, ..) => Amounts::All(default),
            (Some(AmountSpec::All(number)), ..) => Amounts::All(*number),
            (Some(amount), Some(sites), _) => Amounts::Each(self.of_sites(amount, sites)?),
            (Some(list @ AmountSpec::Each(_)), None, Some(travel)) => {
                Amounts::Each(self.each(list, None, &[], travel.candidates)?)
            }
            (Some(list @ AmountSpec::Each(all)), None, None) if self.is_by_center => {
                Amounts::Each(self.each(list, None, &[], all.len())?)
            }
            // The column is in the file of fixed facilities, and limits only those.
            (Some(AmountSpec::Column(_)), None, _) if fixed_amount.is_none() && fixed.is_some() => {
                Amounts::All(default)
            }
            (Some(amount), None, _) => {
                let column = if let AmountSpec::Column(name) = amount {
                    format!(", in the column {name:?}")
                } else {
                    String::new()
                };
                return Err(Error::Conflict(format!(
                    "{} has an amount for each site{column}, which needs --candidates; otherwise give a number",
                    self.flag
                )));
            }
        };
        let Some(travel) = &setup.travel else { return Ok(SiteAmounts { new, fixed }) };
        if let (Amounts::All(number), Some(_)) = (&new, &fixed) {
            new = Amounts::Each(vec![*number; travel.costs.sites()]);
        }
        if let Amounts::Each(all) = &mut new {
            all.resize(travel.costs.sites(), default);
            travel.fixed.iter().zip(fixed.into_iter().flatten()).for_each(|(&site, amount)| all[site] = amount);
        }
        Ok(SiteAmounts { new, fixed: None })
    }

    /// The amount in each facility's own cell, where `list` has the column that `amount` names and the cell is not
    /// empty.
    pub(super) fn own(self, amount: Option<&AmountSpec>, list: &Centers) -> Result<Vec<Option<f64>>, Error> {
        let cells = list.attributes().filter(|_| !list.is_result());
        let Some((AmountSpec::Column(name), cells)) = amount.zip(cells) else { return Ok(Vec::new()) };
        let all = cells.amounts(cells.named(name).as_slice(), self.name, Some(f64::INFINITY), None)?.concat();
        Ok(all.into_iter().map(|amount| Some(amount).filter(|it| it.is_finite())).collect())
    }

    /// The amounts of the `fixed` facilities, from their `column` with this `name`. If they lack that column and are
    /// all candidates, they inherit the candidates' amounts.
    fn of_fixed(
        self,
        setup: &Setup,
        fixed: &Centers,
        column: &AmountSpec,
        name: &str,
    ) -> Result<Option<Vec<f64>>, Error> {
        let has_column = fixed.attributes().is_some_and(|cells| cells.named(name).is_some());
        match (setup.candidates.as_ref().filter(|_| !has_column), &setup.travel) {
            // With a table of costs, a fixed site has the index of its candidate, and so its amount.
            (Some(_), Some(travel)) if travel.candidates == travel.costs.sites() => return Ok(None),
            (Some(candidates), None) => {
                let row = |place| candidates.rows().iter().position(|it| it == place);
                if let Some(rows) = fixed.rows().iter().map(row).collect::<Option<Vec<_>>>() {
                    let all = self.of_sites(column, candidates)?;
                    return Ok(Some(rows.iter().map(|&row| all[row]).collect()));
                }
            }
            _ => {}
        }
        self.of_sites(column, fixed).map(Some)
    }
}
