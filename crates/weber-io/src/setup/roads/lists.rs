//! The demand or a list of sites, as rows that have to be found on a network: by their ids, or by their positions.

use weber_formats::ids::Ids;
use weber_formats::vocabulary::key;
use weber_formats::vocabulary::trips::names_only_ids;

use crate::fault::{List, examples};
use crate::read::{Attributes, NodeIds};
use crate::{Centers, Dataset, Error, Fault, Location};

#[derive(Clone, Copy)]
pub(super) enum Rows<'a> {
    Demand(&'a Dataset),
    Sites(&'a Centers),
}

/// The nodes that a column names.
pub(super) struct Named {
    pub(super) column: String,
    /// `None` for an id that the network lacks.
    pub(super) nodes: Vec<Option<u32>>,
    pub(super) ids: Ids,
}

impl<'a> Rows<'a> {
    pub(super) fn source(self) -> &'a str {
        match self {
            Self::Demand(demand) => demand.source(),
            Self::Sites(sites) => sites.source(),
        }
    }

    /// What messages call the rows.
    pub(super) fn noun(self) -> &'static str {
        if let Self::Demand(_) = self { "points" } else { "sites" }
    }

    /// The flag that names their column of ids.
    pub(super) fn flag(self) -> &'static str {
        if let Self::Demand(_) = self { "--id" } else { "--site-id" }
    }

    pub(super) fn dimension(self) -> usize {
        match self {
            Self::Demand(demand) => demand.points().dimension(),
            Self::Sites(sites) => sites.rows().first().map_or(0, Vec::len),
        }
    }

    /// The coordinates of each row, which must have two.
    pub(super) fn coordinates(self) -> Result<Vec<[f64; 2]>, Error> {
        let count =
            |found| Location::new(self.source()).error(Fault::Count { what: "coordinates", found, expected: 2 });
        match self {
            _ if self.dimension() != 2 => Err(count(self.dimension())),
            Self::Demand(demand) => {
                Ok(demand.points().column(0).iter().zip(demand.points().column(1)).map(|(&x, &y)| [x, y]).collect())
            }
            Self::Sites(sites) => {
                sites.rows().iter().map(|row| row[..].try_into().map_err(|_| count(row.len()))).collect()
            }
        }
    }

    pub(super) fn weight(self, index: usize) -> f64 {
        if let Self::Demand(demand) = self { demand.weights().map_or(1.0, |all| all[index]) } else { 1.0 }
    }

    /// The first few of these rows, by their names, their ids or their numbers.
    pub(super) fn examples(self, indices: &[usize]) -> String {
        let ids = self.cells().and_then(|cells| Some(cells.ids(&[cells.named("id")?]).swap_remove(0)));
        let label = |&index: &usize| {
            let (name, row) = match self {
                Self::Demand(demand) => (demand.name(index), demand.row_of(index)),
                Self::Sites(sites) => (sites.name(index), sites.row_of(index)),
            };
            let id = ids.as_ref().filter(|ids| index < ids.rows.len()).map(|ids| ids.get(index));
            name.or(id).filter(|it| !it.is_empty()).map_or_else(|| format!("row {}", row + 1), Into::into)
        };
        examples(&Vec::from_iter(indices.iter().map(label)))
    }

    fn cells(self) -> Option<Attributes<'a>> {
        match self {
            Self::Demand(demand) => demand.attributes(),
            Self::Sites(sites) => sites.attributes(),
        }
    }

    /// The nodes in the column that was `asked` for. Without one it takes the column that is named as nodes or as ids,
    /// or else the only one that has nodes. `network` is the name of the network's file.
    pub(super) fn named(self, asked: Option<&String>, all: &NodeIds, network: &str) -> Result<Named, Error> {
        let refuse =
            |cause: String| Location::new(self.source()).error(Fault::invalid("the rows cannot be located", cause));
        let Some(cells) = self.cells() else {
            return Err(refuse(format!("they must name nodes of {network}, so give a table with a column of ids")));
        };
        let (header, is_bare) = (cells.header(), cells.header().len() == 1);
        // Weber's own files of facilities have the column `site`, whatever the candidates call it.
        let own = cells.named("site").filter(|_| asked.is_some_and(|name| cells.named(name).is_none()));
        let tiers: [&dyn Fn(&str) -> bool; 4] =
            [&|name| key(name).starts_with("node"), &|name| key(name) == "site", &names_only_ids, &|_| true];
        let members =
            |tier: &dyn Fn(&str) -> bool| Vec::from_iter((0..header.len().min(200)).filter(|&at| tier(&header[at])));
        let weight = if let Self::Demand(demand) = self { demand.weight_column() } else { None };
        let tiers = match (own, asked) {
            (Some(column), _) => vec![vec![column]],
            (None, Some(name)) => vec![vec![cells.asked(name)?]],
            (None, None) => tiers.into_iter().map(members).collect(),
        };
        for mut columns in tiers {
            columns.retain(|&at| asked.is_some() || Some(&header[at][..]) != weight);
            let look_up = |(&at, ids): (&usize, Ids)| {
                let distinct = Vec::from_iter(ids.distinct.iter().map(|id| all.node(id)));
                let nodes = ids.rows.iter().map(|&id| distinct[id as usize]).collect();
                Named { column: header[at].clone(), nodes, ids }
            };
            let mut found = Vec::from_iter(columns.iter().zip(cells.ids(&columns)).map(look_up));
            found.retain(|it| asked.is_some() || 2 * it.nodes.iter().flatten().count() >= it.nodes.len());
            found.dedup_by(|later, kept| later.nodes == kept.nodes);
            if found.len() > 1 {
                let columns = found.into_iter().map(|it| it.column).collect();
                return Err(Location::new(self.source()).error(Fault::SeveralColumns { columns, flag: self.flag() }));
            } else if let Some(named) = found.pop() {
                let has_header = cells.table().preview().has_header;
                if (is_bare || matches!(self, Self::Demand(_))) && has_header && all.node(&named.column).is_some() {
                    return Err(refuse(format!("its heading {:?} is a node; add a header line", named.column)));
                }
                return Ok(named);
            }
        }
        let (nodes, flag) =
            (examples(&Vec::from_iter((0..3).map(|node| all.id(node)).filter(|it| !it.is_empty()))), self.flag());
        Err(refuse(format!(
            "none of the columns {} names nodes of {network}, such as {nodes}, and the {} or the network have no \
             coordinates; choose the column with {flag}",
            List(header),
            self.noun()
        )))
    }
}
