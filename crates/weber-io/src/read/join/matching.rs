//! Finds the columns of ids that two tables share, and joins the tables on them.

use weber_formats::extended::{AddedColumn, Extended, NO_ENTRY};
use weber_formats::fault::examples;
use weber_formats::ids::Ids;
use weber_formats::rows::{Preview, Rows};
use weber_formats::vocabulary::{INDEX, PlaceKind, Topic, is, key, trips};
use weber_formats::{Error, Fault, Joined, Notes, Role};

use crate::read::ReadOptions;
use crate::read::extract::Finder;
use crate::read::join_table::{Columns, JoinTable};

/// How sure it is that two columns hold the same ids, in increasing order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Evidence {
    /// Both number their rows, as unrelated tables may.
    Numbering,
    /// The ids are words, or codes that do not count from 1.
    Values,
    SameName,
    Asked,
}

/// A column of the base table, and one of the joined table, that share ids.
struct Match<'a> {
    evidence: Evidence,
    /// The share of the base's ids that the joined table has.
    coverage: f64,
    own: (usize, &'a Ids),
    other: (usize, &'a Ids),
}

/// Adds the columns of `table` to `rows` if their ids match, and otherwise returns `rows` unchanged.
pub(in crate::read) fn join(
    rows: Box<dyn Rows>,
    table: &JoinTable,
    role: Role,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Box<dyn Rows>, Error> {
    let (preview, table) = (rows.preview(), &*table.0);
    let (flag, asked, asked_elsewhere) = match role {
        Role::Demand => ("--id", &options.id, &options.site_id),
        _ => ("--site-id", &options.site_id, &options.id),
    };
    let asked = asked.as_ref().and_then(|name| Finder::new(preview).asked(name, flag).ok());
    let keys = Vec::from_iter(table.keys.iter().filter(|(_, ids)| ids.repeated().iter().all(String::is_empty)));
    let may_match = |&at: &usize| {
        let is_like = |(other, ids): &(usize, Ids)| {
            key(&preview.names[at]) == key(&table.columns[*other].name)
                || preview.cells(at).any(|cell| !cell.is_empty() && ids.place(&cell).is_some())
        };
        asked == Some(at) || (!preview.geometry.contains(&at) && keys.iter().copied().any(is_like))
    };
    let columns = Vec::from_iter((0..preview.names.len()).filter(may_match));
    let ids = if columns.is_empty() { Vec::new() } else { rows.keys(&columns)? };
    let pairs = columns.iter().copied().zip(&ids).flat_map(|own| keys.iter().map(move |(at, ids)| (own, (*at, ids))));
    let mut matches = Vec::from_iter(pairs.filter_map(|(own, other)| Match::of(preview, table, own, other, asked)));
    matches.retain(|it| it.evidence > Evidence::Numbering || asked_elsewhere.is_none());
    let rank = |it: &Match| (it.evidence, it.coverage);
    let Some(best) = matches.iter().reduce(|best, it| if rank(it) > rank(best) { it } else { best }) else {
        return Ok(rows);
    };
    let entries = best.entries();
    // Unless a name settles it, the numbers of orders may match as well as those of their customers.
    let is_rival = |&(at, own): &(usize, &Ids)| {
        let rival = Match { own: (at, own), ..*best };
        own.shared(best.other.1) as f64 >= best.coverage * own.distinct.len() as f64
            && !Topic::of(&preview.names[at]).is_demand()
            && !is(&preview.names[at], &["x", "y", "z"])
            && rival.entries() != entries
    };
    if let Some((rival, _)) =
        columns.iter().copied().zip(&ids).find(is_rival).filter(|_| best.evidence < Evidence::SameName)
    {
        return Err(rows.whole().reject(Fault::SeveralColumns { columns: preview.labels([best.own.0, rival]), flag }));
    }
    let added = best.added_columns(&*rows, table, notes);
    best.report(&*rows, table, &added, role, notes);
    Ok(Box::new(Extended::new(rows, entries, added)))
}

impl<'a> Match<'a> {
    fn of(
        preview: &Preview,
        table: &Columns,
        own: (usize, &'a Ids),
        other: (usize, &'a Ids),
        asked: Option<usize>,
    ) -> Option<Self> {
        let (name, other_name) = (&preview.names[own.0], &table.columns[other.0].name);
        let shared = own.1.shared(other.1) as f64;
        let [coverage, reverse] = [own.1, other.1].map(|ids| shared / ids.distinct.len() as f64);
        let is_generic = |name: &str| name.is_empty() || is(name, INDEX) || is(name, &["column1", "no", "nr", "code"]);
        let holds_ids =
            own.0 == 0 || trips::names_ids(name) || Topic::of(name).is_code() || PlaceKind::of(name).is_some();
        let counts_from_one = ["0", "1"].iter().any(|first| other.1.place(first).is_some());
        let evidence = match () {
            () if asked == Some(own.0) => Evidence::Asked,
            () if key(name) == key(other_name) && !is_generic(name) => Evidence::SameName,
            () if !table.is_numeric[other.0] || (holds_ids && !counts_from_one) => Evidence::Values,
            () if holds_ids && (is_generic(name) || is_generic(other_name)) => Evidence::Numbering,
            () => return None,
        };
        let overlap = if evidence == Evidence::Numbering { coverage.min(reverse) } else { coverage.max(reverse) };
        (overlap >= 0.5).then_some(Self { evidence, coverage, own, other })
    }

    /// For each row of the base, its row in the joined table.
    fn entries(&self) -> Vec<u32> {
        let (own, other) = (self.own.1, self.other.1);
        let mut row_of = vec![NO_ENTRY; other.distinct.len()];
        other.rows.iter().zip(0..).for_each(|(&id, row)| row_of[id as usize] = row);
        let entry = |id: &String| other.place(id).filter(|_| !id.is_empty()).map_or(NO_ENTRY, |at| row_of[at]);
        let entries = Vec::from_iter(own.distinct.iter().map(entry));
        own.rows.iter().map(|&id| entries[id as usize]).collect()
    }

    /// The joined table's columns except its ids. One whose name is taken gets a number after it.
    fn added_columns(&self, rows: &dyn Rows, table: &Columns, notes: &mut Notes) -> Vec<AddedColumn> {
        let mut taken = Vec::from_iter(rows.preview().names.iter().map(|name| key(name)));
        let mut add = |(at, column): (usize, &AddedColumn)| {
            let mut names = [column.name.clone()].into_iter().chain((2..).map(|it| format!("{}_{it}", column.name)));
            let name = names.find(|name| !taken.contains(&key(name))).unwrap_or_default();
            if name != column.name && table.is_numeric[at] {
                let text = format!("it has its own {:?}, so that of {} is called {name:?}", column.name, table.source);
                notes.warn(&rows.whole(), text);
            }
            taken.push(key(&name));
            AddedColumn { name, ..column.clone() }
        };
        table.columns.iter().enumerate().filter(|(at, _)| *at != self.other.0).map(&mut add).collect()
    }

    /// Notes the join, and warns about rows that it leaves without values, or demand that it leaves out.
    fn report(&self, rows: &dyn Rows, table: &Columns, added: &[AddedColumn], role: Role, notes: &mut Notes) {
        let ((column, own), (_, other), source) = (self.own, self.other, &table.source);
        let (absent, mut extra) = (own.without(other), other.without(own));
        extra.retain(|id| !id.is_empty());
        if !absent.is_empty() {
            let text = format!(
                "{source} lacks {} of its ids, whose joined cells are empty: {}",
                absent.len(),
                examples(&absent)
            );
            notes.warn(&rows.whole(), text);
        }
        if !extra.is_empty() && role == Role::Demand && added.iter().any(|it| Topic::of(&it.name).is_demand()) {
            let text =
                format!("it lacks {} of the ids of {source}, which are left out: {}", extra.len(), examples(&extra));
            notes.warn(&rows.whole(), text);
        }
        let names = Vec::from_iter(added.iter().take(12).map(|column| &column.name[..])).join(", ");
        let (base, by) = (&rows.preview().source, rows.preview().label(column));
        let unused =
            if extra.is_empty() { String::new() } else { format!("; {} of its rows are not needed", extra.len()) };
        notes.steps.push(("Joined", format!("{source} ({names}) to {base}, by {by}{unused}")));
        notes.joined.push(Joined { source: source.clone(), by_numbering: self.evidence == Evidence::Numbering });
    }
}
