//! Joins a table of travel costs to the demand and the sites, by their ids.
//!
//! `layout` finds whether the table is `long`, `wide` or `positional`, with help from `roles`, and those modules read
//! its `cells` into `pairs`. `margins`, `square` and `extremes` warn about usual misreadings. `join` matches the ids to
//! the other inputs, `sites` lists the problem's sites, `matrix` arranges the costs for the solver, and `lookup` finds
//! given facilities.

mod cells;
mod extremes;
mod ids;
mod join;
mod layout;
mod long;
mod lookup;
mod margins;
mod matrix;
mod pairs;
mod positional;
mod roles;
mod sites;
mod square;
mod wide;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use weber::Points;
use weber::discrete::Costs;
use weber_formats::ids::Ids;

use super::travel::{BaselineTravel, TravelCosts};
use super::{ObjectiveKind, Terms};
use crate::fault::examples;
use crate::{Centers, CostTable, Dataset, Error, Location};
pub(super) use ids::row_id;
use ids::{Expected, id_columns, invalid};
use join::join_demand;
use lookup::SiteList;
use matrix::cost_matrix;
use sites::Sites;
use square::Gaps;

impl TravelCosts {
    /// Also returns the demand, without its coordinates if the sites have none.
    pub(in crate::setup) fn new(
        table: &CostTable,
        demand: Option<Dataset>,
        candidates: Option<&Centers>,
        fixed: Option<&Centers>,
        baseline: Option<&Centers>,
        terms: &Terms,
    ) -> Result<(Self, Dataset), Error> {
        let source = &table.source;
        let mut expected = Expected {
            points: id_columns(demand.as_ref().and_then(Dataset::attributes), terms.id.as_ref())?,
            sites: id_columns(candidates.and_then(Centers::attributes), terms.site_id.as_ref())?,
            point_rows: demand.as_ref().map(Dataset::input_rows),
            site_rows: candidates.map(|it| it.rows().len() + it.skipped().len()),
        };
        let (mut pairs, located_warnings) = layout::pairs(table, terms, &expected)?;
        expected.add_rows(&pairs, demand.as_ref(), candidates);
        if terms.symmetric {
            pairs = square::symmetrize(pairs, source)?;
        }
        let (mut warnings, gaps) = (pairs.warnings.clone(), Gaps::of(&pairs).map(Gaps::warning));
        warnings.extend(gaps.clone().into_iter().chain(extremes::review(&pairs, source, terms.max_distance)?));
        // If a file lists the points or the sites, a misspelt id shows up as one that the file lacks.
        warnings.extend(demand.is_none().then(|| lookalikes(&pairs.points, "points")).flatten());
        warnings.extend(candidates.is_none().then(|| lookalikes(&pairs.sites, "sites")).flatten());

        let (points, point_column): (Vec<String>, _) = match &demand {
            None => (pairs.points.distinct.clone(), None),
            Some(demand) if pairs.is_positional && demand.is_summed() => {
                return Err(Error::Conflict(format!("--sum-by needs costs with ids, and {source} has none")));
            }
            Some(demand) if pairs.is_positional => {
                ((0..demand.points().len()).map(|point| demand.row_of(point).to_string()).collect(), None)
            }
            Some(demand) => {
                let column =
                    join_demand(demand, &expected.points, terms.id.as_ref(), &pairs.points, source, &mut warnings)?;
                (column.ids.iter().map(Into::into).collect(), Some(column.name.clone()))
            }
        };
        let mut sites = match candidates {
            None => Sites::of_table(&pairs.sites),
            Some(list) if pairs.is_positional => Sites::by_position(list, terms)?,
            Some(list) => {
                Sites::by_id(list, &expected.sites, [fixed, baseline], &pairs.sites, source, terms, &mut warnings)?
            }
        };
        let candidates = sites.ids.len();
        let fixed_sites = fixed.map(|fixed| sites.add(fixed, &pairs, terms)).transpose()?.unwrap_or_default();
        let existing = baseline.map(|list| sites.only(list, &pairs, terms)).transpose()?;
        let mut description = vec![pairs.description.clone()];
        description.extend(point_column.iter().map(|column| format!("points by {column}")));
        description.extend(sites.column.iter().map(|column| format!("sites by {column}")));

        let dimension = demand.as_ref().map_or(0, |demand| demand.points().dimension());
        let is_placed = |place: &Vec<f64>| place.len() == dimension;
        let lacking = match (fixed, &sites.places) {
            (Some(fixed), Some(places)) if places[..candidates].iter().all(is_placed) => fixed.source(),
            _ => "the list of sites",
        };
        let places = sites.places.filter(|places| dimension > 0 && places.iter().all(is_placed));
        description
            .extend((places.is_none() && dimension > 0).then(|| format!("no map, since {lacking} has no coordinates")));
        let demand = match demand {
            Some(demand) if places.is_some() => demand,
            Some(demand) => demand.without_coordinates()?,
            None => Dataset::new(Points::without_coordinates(points.len())?)?.named_by(source, &points)?,
        };

        let rows = Vec::from_iter(points.iter().map(|id| pairs.points.place(id)));
        let costs = cost_matrix(&pairs, &rows, &sites.in_table, source)?;
        let to_baseline = |Sites { ids, in_table, places, .. }| -> Result<_, Error> {
            let costs = Arc::new(AssertUnwindSafe(cost_matrix(&pairs, &rows, &in_table, source)?));
            Ok(BaselineTravel { costs, ids, nodes: Vec::new(), places: places.unwrap_or_default() })
        };
        let baseline = existing.map(to_baseline).transpose()?;
        drop(pairs);
        warnings.extend(check_routes(&*costs, &demand, &points, source, terms, gaps)?);
        let located = warnings.iter().map(|text| Location::new(source).warning(text));
        let travel = Self {
            source: source.clone(),
            costs: Arc::new(AssertUnwindSafe(costs)),
            sites: sites.ids,
            candidates,
            fixed: fixed_sites,
            places,
            points,
            point_column,
            site_column: sites.column,
            description,
            warnings: located_warnings.into_iter().chain(located).collect(),
            files: table.files.clone(),
            routes: None,
            baseline,
        };
        Ok((travel, demand))
    }

    /// The sites that a file names by their ids, or else by their positions.
    pub(in crate::setup) fn sites_of(&self, given: &Centers, terms: &Terms) -> Result<Vec<usize>, Error> {
        let list = SiteList { ids: &self.sites, places: self.places.as_deref(), column: self.site_column.as_deref() };
        list.find(given, terms.site_id.as_deref())
    }
}

/// A warning if two ids are probably spellings of the same one, or if a few have a single row where all others of a
/// long table have many.
fn lookalikes(ids: &Ids, what: &str) -> Option<String> {
    let strays = || {
        let counts = ids.counts();
        let single = Vec::from_iter(ids.distinct.iter().zip(&counts).filter(|it| *it.1 == 1).map(|it| it.0.clone()));
        let most = counts.iter().copied().max().filter(|&most| most >= 4)?;
        let full = counts.iter().filter(|&&count| count + 1 >= most).count();
        (!single.is_empty() && single.len() * 4 < full && single.len() + full == counts.len())
            .then(|| format!("of its {what}, only {} have a single row; check their spelling", examples(&single)))
    };
    ids.lookalikes().map(|[one, other]| format!("took {one:?} and {other:?} for two {what}")).or_else(strays)
}

/// Refuses points that have weight but no route to any site. Under the cover objective they are only a warning.
/// `gaps` is the warning about missing pairs that may explain them.
fn check_routes(
    costs: &dyn Costs,
    demand: &Dataset,
    ids: &[String],
    source: &str,
    terms: &Terms,
    gaps: Option<String>,
) -> Result<Option<String>, Error> {
    let mut links = Vec::new();
    let is_unreachable = |&point: &usize| {
        costs.within(point, f64::MAX, &mut links);
        links.is_empty() && demand.weights().is_none_or(|all| all[point] > 0.0)
    };
    let unreachable = Vec::from_iter((0..ids.len()).filter(is_unreachable).map(|point| ids[point].clone()));
    let part = format!("no site has a route to {} of the points", unreachable.len());
    match terms.objective {
        _ if unreachable.is_empty() => Ok(None),
        ObjectiveKind::Cover => Ok(Some(format!("{part}, which stay uncovered: {}", examples(&unreachable)))),
        _ => Err(invalid(source, &part, gaps.iter().fold(examples(&unreachable), |all, gaps| all + "; " + gaps))),
    }
}
