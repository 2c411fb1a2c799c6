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
        // Rows that share a node, or that stand between nodes, need ids of their own.
        let are_distinct = |ids: &&[String]| self.routes().is_none() || is_usable(&Ids::of(*ids), ids.len());
        let (id, site_id) = (self.terms.id.as_ref(), self.terms.site_id.as_ref());
        let (id, site_id) = (id.filter(|_| named_points.is_empty()), site_id.filter(|_| named_sites.is_empty()));
        let named_points = Some(named_points).filter(are_distinct).unwrap_or_default();
        let listed_sites = travel.map_or(0, |travel| travel.candidates).min(named_sites.len());
        let named_sites = match are_distinct(&named_sites) {
            true => named_sites,
            false if self.candidates.is_none() => &named_sites[..listed_sites],
            false => &[],
        };
        let terms = Terms { id: self.terms.id.clone().filter(|_| travel.is_some()), ..self.terms.clone() };
        let fixed = self.fixed.as_ref().map_or(0, |fixed| fixed.rows().len());
        let problem = Self { terms, ..self.clone() }.problem(fixed.max(1))?;

        let of_sites = |sites: &Centers, rows: &dyn Fn(usize) -> String| {
            let names = (0..sites.rows().len()).map(|site| sites.name(site));
            choose_ids(sites.source(), sites.attributes(), site_id, names, rows)
        };
        let listed = match &self.candidates {
            Some(sites) if named_sites.is_empty() => of_sites(sites, &|site| row_id(sites.row_of(site)))?,
            _ => named_sites.to_vec(),
        };
        let placed =
            self.fixed.as_ref().filter(|_| travel.is_none_or(|travel| named_sites.len() < travel.costs.sites()));
        let placed = placed.map(|sites| of_sites(sites, &|site| format!("fixed {}", site + 1))).transpose()?;
        let id_of = |(site, origin): (usize, &Option<usize>)| {
            origin
                .and_then(|origin| listed.get(origin))
                .or_else(|| placed.as_ref()?.get(site))
                .cloned()
                .unwrap_or_default()
        };
        let sites = Vec::from_iter(problem.site_costs()?.0.iter().enumerate().map(id_of));
        if let repeated @ [_, ..] = &Ids::of(sites.iter().filter(|_| placed.is_some())).repeated()[..] {
            return Err(Error::Conflict(format!(
                "a fixed facility and a candidate share an id: {}",
                examples(repeated)
            )));
        }
        let names = (0..demand.points().len()).map(|point| demand.name(point));
        let points = match named_points {
            [] => {
                // Only its key, or else the number of its first row, identifies a sum of rows.
                let (key, cells) = match demand.summed_by() {
                    [key] => (Some(key), demand.attributes()),
                    keys => (None, demand.attributes().filter(|_| keys.is_empty() || id.is_some())),
                };
                choose_ids(demand.source(), cells, id.or(key), names, &|point| row_id(demand.row_of(point)))?
            }
            ids => ids.to_vec(),
        };
        Ok((problem, sites, points))
    }
}

/// Whether `ids` tell this many rows apart.
fn is_usable(ids: &Ids, count: usize) -> bool {
    ids.distinct.len() == count && ids.place("").is_none()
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
    let is_usable = |ids: &Ids| is_usable(ids, count);
    if let Some((cells, name)) = cells.zip(asked) {
        let ids = cells.ids(&[cells.asked(name)?]).swap_remove(0);
        let cause = if ids.has_repeats() { examples(&ids.repeated()) } else { "one is empty".into() };
        let fault = Fault::invalid(format!("the ids in {name:?} do not tell the rows apart"), cause);
        return if is_usable(&ids) { Ok(ids.distinct) } else { Err(Location::new(source).error(fault)) };
    }
    let of_columns = cells.map(|cells| {
        let mut columns = Vec::from_iter(cells.usual_ids());
        columns.extend((0..cells.header().len()).filter(|&at| names_only_ids(&cells.header()[at])).take(20));
        cells.ids(&columns)
    });
    let of_names = cells.map(|_| Ids::of(names.map(|name| name.unwrap_or(""))));
    let found = of_columns.into_iter().flatten().chain(of_names).find(is_usable);
    Ok(found.map_or_else(|| (0..count).map(by_row).collect(), |ids| ids.distinct))
}
