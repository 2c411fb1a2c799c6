//! The demand or a list of sites, as rows that have to be found on a network: by their ids, or by their positions.

use weber_formats::ids::Ids;
use weber_formats::vocabulary::key;
use weber_formats::vocabulary::trips::{has, names_only_ids};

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
    /// Whether nothing but its cells suggests that the column holds nodes.
    pub(super) is_guess: bool,
}

/// Whether a heading says that its column holds nodes.
fn is_node_heading(heading: &str) -> bool {
    has(heading, &["node", "junction", "vertex"])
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
        let ids = ids.filter(|ids| !ids.has_repeats());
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

    pub(super) fn has_column(self, name: &str) -> bool {
        self.cells().is_some_and(|cells| cells.named(name).is_some())
    }

    /// Refuses a column that was `asked` for and does not exist, unless the rows are in one of Weber's own files.
    pub(super) fn check_column(self, asked: Option<&String>) -> Result<(), Error> {
        let cells = self.cells().filter(|_| matches!(self, Self::Demand(_)) || !self.has_column("site"));
        cells.zip(asked).map_or(Ok(()), |(cells, name)| cells.asked(name).map(drop))
    }

    /// On a network whose nodes have ids, whether the rows are found by those and not by their positions.
    pub(super) fn names_nodes(self, asked: Option<&String>, has_map: bool) -> bool {
        let has_nodes = self.cells().is_some_and(|cells| cells.header().iter().any(|name| is_node_heading(name)));
        !has_map || asked.is_some() || self.dimension() == 0 || has_nodes
    }

    /// The nodes in the column that was `asked` for. Without one it takes the column that is named as nodes. If there
    /// is none it tries those named as ids, and then all others. `network` is the name of the network's file.
    pub(super) fn named(self, asked: Option<&String>, all: &NodeIds, network: &str) -> Result<Named, Error> {
        let refuse =
            |cause: String| Location::new(self.source()).error(Fault::invalid("the rows cannot be located", cause));
        let Some(cells) = self.cells() else {
            return Err(refuse(format!("they must name nodes of {network}, so give a table with a column of ids")));
        };
        let header = cells.header();
        // Weber's own files of facilities have the column `site`, whatever the candidates call it.
        let own = cells.named("site").filter(|_| asked.is_some_and(|name| cells.named(name).is_none()));
        let tiers: [&dyn Fn(&str) -> bool; 4] =
            [&is_node_heading, &|name| key(name) == "site", &names_only_ids, &|_| true];
        let members =
            |tier: &dyn Fn(&str) -> bool| Vec::from_iter((0..header.len().min(200)).filter(|&at| tier(&header[at])));
        let weight = if let Self::Demand(demand) = self { demand.weight_column() } else { None };
        let tiers = match (own, asked) {
            (Some(column), _) => vec![vec![column]],
            (None, Some(name)) => vec![vec![cells.asked(name)?]],
            (None, None) if !members(tiers[0]).is_empty() => vec![members(tiers[0])],
            (None, None) => tiers[1..].iter().copied().map(members).collect(),
        };
        let is_certain = matches!(&tiers[..], [only] if only.len() == 1);
        for (tier, mut columns) in tiers.into_iter().enumerate() {
            columns.retain(|&at| asked.is_some() || Some(&header[at][..]) != weight);
            let look_up = |(&at, ids): (&usize, Ids)| {
                let distinct = Vec::from_iter(ids.distinct.iter().map(|id| all.node(id)));
                let nodes = ids.rows.iter().map(|&id| distinct[id as usize]).collect();
                // An id that is not a node may look like one, if the row has other ways to say where it is.
                let is_guess = header.len() > 1 && (tier == 2 || tier == 1 && self.dimension() > 0);
                Named { column: header[at].clone(), nodes, ids, is_guess }
            };
            let mut found = Vec::from_iter(columns.iter().zip(cells.ids(&columns)).map(look_up));
            found.retain(|it| is_certain || 2 * it.nodes.iter().flatten().count() >= it.nodes.len());
            found.dedup_by(|later, kept| later.nodes == kept.nodes);
            if found.len() > 1 {
                let columns = found.into_iter().map(|it| it.column).collect();
                return Err(Location::new(self.source()).error(Fault::SeveralColumns { columns, flag: self.flag() }));
            } else if let Some(named) = found.pop() {
                let has_header = cells.table().preview().has_header;
                if has_header && all.node(&named.column).is_some() {
                    return Err(refuse(format!("its heading {:?} is a node; add a header line", named.column)));
                }
                return Ok(named);
            }
        }
        let tried = Vec::from_iter(members(&is_node_heading).into_iter().map(|at| header[at].clone()));
        let (nodes, flag) =
            (examples(&Vec::from_iter((0..3).map(|node| all.id(node)).filter(|it| !it.is_empty()))), self.flag());
        Err(refuse(format!(
            "none of the columns {} names nodes of {network}, such as {nodes}; choose the column with {flag}",
            List(if tried.is_empty() { header } else { &tried })
        )))
    }
}
