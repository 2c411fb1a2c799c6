//! Lists the problem's sites when there is a table of costs: the candidates, then the other fixed facilities.

use weber_formats::ids::Ids;

use super::ids::{IdColumn, invalid};
use super::join::Side;
use super::lookup::SiteList;
use super::pairs::Pairs;
use crate::fault::examples;
use crate::setup::Terms;
use crate::{Centers, Error};

#[derive(Clone)]
pub(super) struct Sites {
    pub(super) ids: Vec<String>,
    /// Each site's index among the table's sites, if the table has it.
    pub(super) in_table: Vec<Option<usize>>,
    /// Each site's coordinates, if there is a list of candidates. They are empty if its file has none.
    pub(super) places: Option<Vec<Vec<f64>>>,
    /// The name of the candidates' column of ids.
    pub(super) column: Option<String>,
}

impl Sites {
    /// Every site of the table is a candidate.
    pub(super) fn of_table(table: &Ids) -> Self {
        let in_table = (0..table.distinct.len()).map(Some).collect();
        Self { ids: table.distinct.clone(), in_table, places: None, column: None }
    }

    /// The table has no ids, and its sites are the rows of the `candidates`.
    pub(super) fn by_position(candidates: &Centers, terms: &Terms) -> Result<Self, Error> {
        let rows = (0..candidates.rows().len()).map(|site| candidates.row_of(site));
        let ids = candidates.ids(terms.site_id.as_ref())?;
        Ok(Self {
            ids: ids.unwrap_or_else(|| rows.clone().map(|row| row.to_string()).collect()),
            in_table: rows.map(Some).collect(),
            places: Some(candidates.rows().to_vec()),
            column: None,
        })
    }

    /// Joins the `candidates`, by one of their `columns`, to the sites of the `table` that is called `source`.
    pub(super) fn by_id(
        candidates: &Centers,
        columns: &[IdColumn],
        existing: [Option<&Centers>; 2],
        table: &Ids,
        source: &str,
        terms: &Terms,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        // A site of the table that is fixed, or in the baseline, need not be among the candidates.
        let all = SiteList { ids: &table.distinct, places: None, column: None };
        let find = |list| all.find(list, terms.site_id.as_deref()).unwrap_or_default();
        let existing = Vec::from_iter(existing.into_iter().flatten().flat_map(find));
        let side = Side::sites(candidates.source(), columns);
        let listed = &side.matching(table)?.ids;
        let wanted = table
            .distinct
            .iter()
            .enumerate()
            .filter(|(site, id)| !existing.contains(site) || listed.place(id).is_some());
        let IdColumn { name, ids } = side.join(&Ids::of(wanted.map(|(_, id)| id)), source, warnings)?;
        if let repeated @ [_, ..] = &ids.repeated()[..] {
            return Err(invalid(candidates.source(), "several sites have one id", examples(repeated)));
        }
        Ok(Self {
            ids: ids.distinct.clone(),
            in_table: ids.distinct.iter().map(|id| table.place(id)).collect(),
            places: Some(candidates.rows().to_vec()),
            column: Some(name.clone()),
        })
    }

    /// Only the sites of these `facilities`, in their order.
    pub(super) fn only(&self, facilities: &Centers, table: &Pairs, terms: &Terms) -> Result<Self, Error> {
        let mut all = self.clone();
        let indices = all.add(facilities, table, terms)?;
        let place = |(row, &site): (usize, &usize)| {
            let own = facilities.rows().get(row).filter(|own| !own.is_empty());
            all.places.as_ref().map(|places| &places[site]).or(own).cloned().unwrap_or_default()
        };
        Ok(Self {
            ids: indices.iter().map(|&site| all.ids[site].clone()).collect(),
            in_table: indices.iter().map(|&site| all.in_table[site]).collect(),
            places: Some(indices.iter().enumerate().map(place).collect()),
            column: None,
        })
    }

    /// Returns the index of each of the `facilities`, after adding those that only the `table` has.
    pub(super) fn add(&mut self, facilities: &Centers, table: &Pairs, terms: &Terms) -> Result<Vec<usize>, Error> {
        let listed = Ids::of(&self.ids);
        let others = table.sites.distinct.iter().filter(|id| !table.is_positional && listed.place(id).is_none());
        let (all, candidates) = (Vec::from_iter(self.ids.iter().chain(others).cloned()), self.ids.len());
        let list = SiteList { ids: &all, places: self.places.as_deref(), column: self.column.as_deref() };
        let mut indices = list.find(facilities, terms.site_id.as_deref())?;
        for (row, site) in indices.iter_mut().enumerate().filter(|(_, site)| **site >= candidates) {
            let id = &all[std::mem::replace(site, self.ids.len())];
            self.in_table.push(table.sites.place(id));
            self.ids.push(id.clone());
            self.places
                .iter_mut()
                .for_each(|places| places.push(facilities.rows().get(row).cloned().unwrap_or_default()));
        }
        Ok(indices)
    }
}
