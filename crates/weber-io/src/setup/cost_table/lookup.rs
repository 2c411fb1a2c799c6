//! Finds the sites that a file of facilities names, by their ids or else by their positions.

use weber_formats::ids::Ids;

use super::ids::{IdColumn, id_columns, invalid};
use crate::fault::examples;
use crate::{Centers, Error, Fault, Location};

/// The sites among which facilities are looked up.
pub(super) struct SiteList<'a> {
    pub(super) ids: &'a [String],
    pub(super) places: Option<&'a [Vec<f64>]>,
    /// The name of the candidates' column of ids.
    pub(super) column: Option<&'a str>,
}

impl SiteList<'_> {
    /// The index of each of the `given` facilities. `asked` is the value of `--site-id`.
    pub(super) fn find(&self, given: &Centers, asked: Option<&str>) -> Result<Vec<usize>, Error> {
        let (all, mut columns) = (Ids::of(self.ids), id_columns(given.attributes(), None)?);
        // A bare list has no header, so the reader took its first id for one.
        if let [IdColumn { name, ids }] = &mut columns[..]
            && all.place(name).is_some()
        {
            *ids = Ids::of([&name[..]].into_iter().chain(ids.iter()));
        }
        let preferred = asked.into_iter().chain(["site"]).chain(self.column);
        let named =
            Vec::from_iter(preferred.filter_map(|name| columns.iter().find(|it| it.name.eq_ignore_ascii_case(name))));
        // The columns that hold only ids of sites, each at most once.
        let valid =
            Vec::from_iter(columns.iter().filter(|it| it.ids.without(&all).is_empty() && it.ids.repeated().is_empty()));
        let by_place = |place: &Vec<f64>| self.places?.iter().position(|own| own == place && !place.is_empty());
        let column = match (named.iter().find(|it| valid.iter().any(|own| own.name == it.name)), &valid[..]) {
            (Some(column), _) => column,
            (None, [first, others @ ..])
                if named.is_empty() && others.iter().all(|other| other.ids.iter().eq(first.ids.iter())) =>
            {
                first
            }
            _ if given.rows().iter().all(|place| by_place(place).is_some()) => {
                return Ok(given.rows().iter().filter_map(by_place).collect());
            }
            (None, [_, _, ..]) if named.is_empty() => {
                let columns = valid.iter().map(|it| it.name.clone()).collect();
                return Err(Location::new(given.source()).error(Fault::SeveralColumns { columns, flag: "--site-id" }));
            }
            _ => {
                let likeliest =
                    columns.iter().rev().max_by(|a, b| a.ids.similarity(&all).total_cmp(&b.ids.similarity(&all)));
                let cause = self.mismatch(named.first().copied().or(likeliest), &all);
                return Err(invalid(given.source(), "the ids do not match", cause));
            }
        };
        let site = |id| all.place(id).and_then(|at| all.rows.iter().position(|&own| own as usize == at));
        Ok(column.ids.iter().filter_map(site).collect())
    }

    /// Why the `column` that comes closest does not name distinct sites among `all`.
    fn mismatch(&self, column: Option<&IdColumn>, all: &Ids) -> String {
        let sites = examples(self.ids);
        let Some(IdColumn { ids, .. }) = column else {
            return format!("with a table of costs, facilities are named by the ids of their sites, such as {sites}");
        };
        match &ids.without(all)[..] {
            [] => format!("it has {} more than once", examples(&ids.repeated())),
            absent => format!("it has {}, and the sites are {sites}", examples(absent)),
        }
    }
}
