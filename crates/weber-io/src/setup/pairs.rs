//! The ids under which a setup's costs are written, so that the table can be joined to the same files again.

use weber::Problem;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::trips::names_only_ids;

use super::cost_table::row_id;
use super::{Setup, Terms};
use crate::fault::examples;
use crate::read::Attributes;
use crate::{Centers, Error, Fault, Location};

impl Setup {
    /// A problem that has the setup's sites, the id of each of those, and the id of each point.
    pub(crate) fn pairs(&self) -> Result<(Problem, Vec<String>, Vec<String>), Error> {
        let (demand, travel) = (&self.dataset, self.travel.as_ref());
        let (named_points, named_sites) = travel.map_or((&[][..], &[][..]), |it| (&it.points[..], &it.sites[..]));
        if self.candidates.is_none() && (named_sites.is_empty() || named_points.is_empty()) {
            return Err(Error::Conflict("a table of costs needs a list of sites: give --candidates".into()));
        }
        let terms = Terms { id: self.terms.id.clone().filter(|_| travel.is_some()), ..self.terms.clone() };
        let fixed = self.fixed.as_ref().map_or(0, |fixed| fixed.rows().len());
        let problem = Self { terms, ..self.clone() }.problem(fixed.max(1))?;

        let of_sites = |sites: &Centers, rows: &dyn Fn(usize) -> String| {
            let names = (0..sites.rows().len()).map(|site| sites.name(site));
            choose_ids(sites.source(), sites.attributes(), self.terms.site_id.as_ref(), names, rows)
        };
        let listed = match &self.candidates {
            Some(sites) if named_sites.is_empty() => of_sites(sites, &|site| row_id(sites.row_of(site)))?,
            _ => named_sites.to_vec(),
        };
        let placed = self.fixed.as_ref().filter(|_| named_sites.is_empty());
        let placed = placed.map(|sites| of_sites(sites, &|site| format!("fixed {}", site + 1))).transpose()?;
        let id = |(site, origin): (usize, &Option<usize>)| {
            origin
                .and_then(|origin| listed.get(origin))
                .or_else(|| placed.as_ref()?.get(site))
                .cloned()
                .unwrap_or_default()
        };
        let sites = Vec::from_iter(problem.site_costs()?.0.iter().enumerate().map(id));
        if let repeated @ [_, ..] = &Ids::of(sites.iter().filter(|_| named_sites.is_empty())).repeated()[..] {
            return Err(Error::Conflict(format!(
                "a fixed facility and a candidate share an id: {}",
                examples(repeated)
            )));
        }
        let names = (0..demand.points().len()).map(|point| demand.name(point));
        let points = match named_points {
            [] => choose_ids(demand.source(), demand.attributes(), self.terms.id.as_ref(), names, &|point| {
                row_id(demand.row_of(point))
            })?,
            ids => ids.to_vec(),
        };
        Ok((problem, sites, points))
    }
}

/// Distinct ids for the rows of the file `source`: those of the column `asked` for, else of a column that is named as
/// ids, else their `names`, else what `by_row` makes of their indices.
fn choose_ids<'a>(
    source: &str,
    cells: Option<Attributes>,
    asked: Option<&String>,
    names: impl ExactSizeIterator<Item = Option<&'a str>>,
    by_row: &dyn Fn(usize) -> String,
) -> Result<Vec<String>, Error> {
    let count = names.len();
    let is_usable = |ids: &Ids| ids.distinct.len() == count && ids.place("").is_none();
    if let Some((cells, name)) = cells.zip(asked) {
        let ids = cells.ids(&[cells.asked(name)?]).swap_remove(0);
        let cause = if ids.has_repeats() { examples(&ids.repeated()) } else { "one is empty".into() };
        let fault = Fault::invalid(format!("the ids in {name:?} do not tell the rows apart"), cause);
        return if is_usable(&ids) { Ok(ids.distinct) } else { Err(Location::new(source).error(fault)) };
    }
    let of_columns = cells.map(|cells| {
        let usual = ["site_id", "id", "site"].into_iter().filter_map(|name| cells.named(name));
        let mut columns = Vec::from_iter(usual);
        columns.extend((0..cells.header().len()).filter(|&at| names_only_ids(&cells.header()[at])).take(20));
        cells.ids(&columns)
    });
    let of_names = cells.map(|_| Ids::of(names.map(|name| name.unwrap_or(""))));
    let found = of_columns.into_iter().flatten().chain(of_names).find(is_usable);
    Ok(found.map_or_else(|| (0..count).map(by_row).collect(), |ids| ids.distinct))
}
