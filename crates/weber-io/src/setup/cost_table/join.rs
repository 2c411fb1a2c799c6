//! Matches the ids in a table of costs with those in a file of demand or of sites.

use weber_formats::ids::Ids;

use super::ids::{IdColumn, id_columns, invalid};
use crate::fault::{List, examples};
use crate::read::Attributes;
use crate::{Dataset, Error, Fault, Location};

/// A file that is joined to the table of costs: the demand or the candidates.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    source: &'a str,
    /// What messages call its rows.
    what: &'static str,
    /// The flag that names its column of ids.
    flag: &'static str,
    columns: &'a [IdColumn],
}

impl<'a> Side<'a> {
    pub(super) fn sites(source: &'a str, columns: &'a [IdColumn]) -> Self {
        Self { source, what: "sites", flag: "--site-id", columns }
    }

    /// The column that best matches the table's `ids`. A tie between columns that differ is an error.
    pub(super) fn matching(self, ids: &Ids) -> Result<&'a IdColumn, Error> {
        let Self { source, flag, columns, .. } = self;
        let most = columns.iter().map(|column| column.ids.similarity(ids)).fold(0.0, f64::max);
        let best = Vec::from_iter(columns.iter().filter(|column| column.ids.similarity(ids) == most));
        match best[..] {
            [only] if most == 0.0 && columns.len() == 1 => {
                let cause = format!(
                    "the column {:?} has {}, and the table of costs has {}",
                    only.name,
                    examples(&only.ids.distinct),
                    examples(&ids.distinct)
                );
                Err(invalid(source, "the ids do not match", cause))
            }
            [first, ref others @ ..] if most > 0.0 && others.iter().all(|it| it.ids.iter().eq(first.ids.iter())) => {
                Ok(first)
            }
            [_, ..] if most > 0.0 => {
                let columns = best.iter().map(|it| it.name.clone()).collect();
                Err(Location::new(source).error(Fault::SeveralColumns { columns, flag }))
            }
            _ => {
                let names = Vec::from_iter(columns.iter().map(|it| it.name.clone()));
                let cause = format!(
                    "the table of costs has {}, and none of the columns {} has those; ids are compared as text",
                    examples(&ids.distinct),
                    List(&names)
                );
                Err(invalid(source, "the ids do not match", cause))
            }
        }
    }

    /// The column that matches the `table`'s ids. If one side has ids that the other lacks, that is a warning. If both
    /// have, it is an error. `costs` is the table's name.
    pub(super) fn join(self, table: &Ids, costs: &str, warnings: &mut Vec<String>) -> Result<&'a IdColumn, Error> {
        let (Self { source, what, .. }, column) = (self, self.matching(table)?);
        match (column.ids.without(table), table.without(&column.ids)) {
            (absent, extra) if !absent.is_empty() && !extra.is_empty() => {
                let cause = format!(
                    "its column {:?} has {}, which {costs} lacks; that table has {}, which this file lacks",
                    column.name,
                    examples(&absent),
                    examples(&extra)
                );
                return Err(invalid(source, "the ids do not match", cause));
            }
            (absent, _) if !absent.is_empty() => warnings.push(format!(
                "it has no costs for {} of the {what} of {source}: {}",
                absent.len(),
                examples(&absent)
            )),
            (_, extra) if !extra.is_empty() => warnings.push(format!(
                "left out {} of its {what}, which {source} lacks: {}",
                extra.len(),
                examples(&extra)
            )),
            _ => {}
        }
        Ok(column)
    }
}

/// The one of the demand's `columns` that matches the `points` of the table called `costs`. `asked` is the value of
/// `--id`.
pub(super) fn join_demand<'a>(
    demand: &'a Dataset,
    columns: &'a [IdColumn],
    asked: Option<&String>,
    points: &Ids,
    costs: &str,
    warnings: &mut Vec<String>,
) -> Result<&'a IdColumn, Error> {
    let side = Side { source: demand.source(), what: "points", flag: "--id", columns };
    let mut without_skipped = None;
    // The table may have costs for rows that were skipped, which needs no warning.
    if let Some(cells) = demand.attributes().filter(|_| !demand.skipped().is_empty()) {
        let with_skipped = id_columns(Some(Attributes { skipped: &[], ..cells }), asked)?;
        let all = Side { columns: &with_skipped, ..side }.matching(points).or_else(|_| side.matching(points))?;
        let kept = columns.iter().find(|column| column.name == all.name);
        let is_wanted = |id: &&String| all.ids.place(id).is_none() || kept.is_some_and(|it| it.ids.place(id).is_some());
        without_skipped = Some(Ids::of(points.distinct.iter().filter(is_wanted)));
    }
    let column = side.join(without_skipped.as_ref().unwrap_or(points), costs, warnings)?;
    if let Some(cells) = demand.attributes().filter(|cells| demand.is_summed() && cells.named(&column.name).is_some()) {
        let all = cells.table().keys(&[cells.asked(&column.name)?])?.swap_remove(0);
        let differs =
            |&(row, point): &(usize, Option<usize>)| point.is_some_and(|it| all.get(row) != column.ids.get(it));
        if let Some((row, _)) = demand.by_row().enumerate().find(differs) {
            let cause =
                format!("its {:?} differs from that of an earlier row; add that column to --sum-by", column.name);
            return Err(cells.table().location(row).error(Fault::invalid("one key has two positions", cause)));
        }
    }
    let repeated = column.ids.repeated();
    warnings.extend((!repeated.is_empty()).then(|| {
        format!("several rows of {} share an id, and so its costs: {}", demand.source(), examples(&repeated))
    }));
    Ok(column)
}
