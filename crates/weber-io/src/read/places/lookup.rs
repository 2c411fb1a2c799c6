//! Looks up every row of a table, and says what could not be found.

use rayon::prelude::*;
use weber_formats::extended::NO_ENTRY;
use weber_formats::fault::{examples, excerpt};
use weber_formats::ids::{Groups, Ids};
use weber_formats::rows::Rows;
use weber_formats::vocabulary::PlaceKind;
use weber_formats::{Error, Fault, Notes, Role};

use super::index::Tables;
use super::key::PlaceKey;
use super::qualifier::{Force, Matcher, Value};
use super::resolve::{Condition, Found, Miss, Resolver};
use crate::read::ReadOptions;

/// For some columns of the key, each row's value as the gazetteer spells it. `2138` and `02138-1234` are then equal.
pub(in crate::read) type Spellings = Vec<(usize, Ids)>;

/// The outcome of every distinct key of a table.
pub(super) struct Lookup<'a> {
    resolver: Resolver<'a>,
    /// The column of the key, then those of its qualifiers.
    columns: Vec<usize>,
    values: Vec<Ids>,
    qualifiers: Vec<(Matcher<'a>, Vec<Option<Value>>, Force)>,
    /// The first row of each distinct key.
    first_rows: Vec<usize>,
    pub(super) outcomes: Vec<Result<Found<'a>, Miss<'a>>>,
    /// For each row, the index of its key, or [`NO_ENTRY`] if it has a position of its own.
    pub(super) entries: Vec<u32>,
}

impl<'a> Lookup<'a> {
    /// Looks up the rows that are `blank`, or else all.
    pub(super) fn new(
        rows: &dyn Rows,
        tables: &'a Tables,
        key: PlaceKey<'a>,
        blank: Option<Vec<bool>>,
    ) -> Result<Self, Error> {
        let columns = Vec::from_iter([key.column].into_iter().chain(key.qualifiers.iter().map(|it| it.0)));
        if Ids::of(columns.iter().map(usize::to_string)).has_repeats() {
            return Err(rows.whole().reject(Fault::RepeatedColumn));
        }
        let values = rows.keys(&columns)?;
        let qualifier = |(&(column, force), ids): (&(usize, Force), &Ids)| {
            let values = Vec::from_iter(ids.distinct.iter().map(|cell| Value::of(cell)));
            (Matcher::new(tables, &rows.preview().names[column], &values), values, force)
        };
        let qualifiers = Vec::from_iter(key.qualifiers.iter().zip(&values[1..]).map(qualifier));
        let resolver = Resolver { tables, index: key.index, suffix: Matcher::new(tables, "", &[]) };
        let Groups { of_row: mut entries, first_rows } = Groups::of(values.iter().map(|ids| &ids.rows[..]));
        let resolve = |&row: &usize| {
            let conditions = qualifiers.iter().zip(&values[1..]).map(|((matcher, values, force), ids)| Condition {
                matcher,
                value: values[ids.rows[row] as usize].as_ref(),
                force: *force,
            });
            resolver.resolve(values[0].get(row), &Vec::from_iter(conditions))
        };
        let outcomes = first_rows.par_iter().with_min_len(1024).map(resolve).collect();
        entries.iter_mut().zip(blank.into_iter().flatten()).filter(|it| !it.1).for_each(|it| *it.0 = NO_ENTRY);
        Ok(Self { resolver, columns, values, qualifiers, first_rows, outcomes, entries })
    }

    /// The rows that were looked up, with their outcomes.
    fn by_row(&self) -> impl Iterator<Item = (usize, &Result<Found<'a>, Miss<'a>>)> {
        self.entries.iter().enumerate().filter_map(|(row, &entry)| Some((row, self.outcomes.get(entry as usize)?)))
    }

    /// The indices, among the columns, of the key and its binding qualifiers.
    fn binding(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&at| at == 0 || self.qualifiers[at - 1].2 == Force::Binding)
    }

    /// The key of a row, for a message.
    fn text(&self, row: usize) -> String {
        let parts = self.binding().map(|at| self.values[at].get(row));
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join(", ")
    }

    fn gazetteers(&self) -> String {
        Vec::from_iter(self.resolver.tables.all.iter().map(|table| &table.source[..])).join(", ")
    }

    /// Refuses the first row without a position, or warns if such rows are to be skipped. Notes how many were located.
    pub(super) fn report_misses(
        &self,
        rows: &dyn Rows,
        role: Role,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let misses = || self.by_row().filter_map(|(row, outcome)| Some((row, outcome.as_ref().err()?)));
        let (count, all, preview) = (misses().count(), self.by_row().count(), rows.preview());
        if let Some((row, miss)) = misses().next() {
            let (key, describe) = (excerpt(&self.text(row)), |entry| self.resolver.describe(entry));
            let mut cause = match miss {
                Miss::Empty => "the cell is empty".into(),
                Miss::NotFound => format!("{key:?} is not in {}", self.gazetteers()),
                Miss::Elsewhere(entry) => {
                    format!("{key:?} is not in {}, only elsewhere ({})", self.gazetteers(), describe(entry))
                }
                Miss::Ambiguous(both) => format!(
                    "{key:?} fits several distant places, such as ({}) and ({}); a column of countries, states or \
                     counties in --place can choose",
                    describe(&both[0]),
                    describe(&both[1])
                ),
            };
            let tables = self.resolver.tables;
            if matches!(miss, Miss::Elsewhere(entry) if !tables.all[entry.table].aliases.is_empty() && tables.state_names.is_empty())
            {
                cause += "; for the names of states, add GeoNames' admin1CodesASCII.txt to --places";
            }
            if matches!(miss, Miss::Elsewhere(_)) && self.binding().count() > 1 {
                cause += "; --place can leave a column out of the key";
            }
            for table in tables.all.iter().filter(|table| table.skipped > 0 && matches!(miss, Miss::NotFound)) {
                cause += &format!("; {} row(s) of {} have no usable position", table.skipped, table.source);
            }
            if count > 1 {
                let keys = Ids::of(misses().map(|(row, _)| self.text(row)));
                cause += &format!(". In all, {count} of {all} rows cannot be located: {}", examples(&keys.distinct));
            }
            let (location, fault) = (rows.location(row), Fault::invalid("the row cannot be located", cause));
            let location = location.column(preview.describe(self.columns[0]));
            let can_skip = role == Role::Demand && (count < all || all < self.entries.len());
            if !options.skip_invalid || !can_skip {
                return Err(location.reject(fault).advising(if can_skip {
                    "--skip-invalid leaves out such rows"
                } else {
                    ""
                }));
            }
            notes.warn(&location, fault);
        }
        let names = preview.labels(self.binding().map(|at| self.columns[at])).join(", ");
        let (located, total) = (all - count, self.entries.len());
        let text = format!("{located} of {total} rows of {}, by {names} in {}", preview.source, self.gazetteers());
        notes.steps.push(("Located", text));
        Ok(())
    }

    /// Warns about qualifiers that could not be compared, or that disagree with the places that were found.
    pub(super) fn review(&self, rows: &dyn Rows, notes: &mut Notes) {
        let found = || self.by_row().filter_map(|(row, outcome)| Some((row, outcome.as_ref().ok()?)));
        let has_country =
            self.qualifiers.iter().any(|(matcher, _, force)| matcher.is_country && *force == Force::Binding);
        for (at, (matcher, values, force)) in self.qualifiers.iter().enumerate().take(u32::BITS as usize) {
            let (ids, name) = (&self.values[at + 1], rows.preview().label(self.columns[at + 1]));
            if *force != Force::TieBreak && ids.distinct.len() > 1 && found().any(|(_, it)| it.unchecked >> at & 1 > 0)
            {
                let text =
                    format!("the column {name:?} was not compared, since {} has none like it", self.gazetteers());
                notes.warn(&rows.whole(), text);
            }
            let (kind, is_known) = (PlaceKind::of(&name), matcher.known(values));
            // A state counts only if it is a real one, and a town only if it may show that the row is abroad.
            let counts = |row: usize| kind != Some(PlaceKind::State) || is_known[ids.rows[row] as usize];
            let mut others = found().filter(|&(row, it)| it.disagreeing >> at & 1 > 0 && counts(row));
            let Some((row, Found { entry, .. })) = others.next() else { continue };
            let count = 1 + others.count();
            let is_suspect = match kind {
                Some(PlaceKind::Town) => !has_country,
                kind => kind != Some(PlaceKind::Area),
            };
            if is_suspect {
                let (key, place, value) = (self.text(row), self.resolver.describe(entry), ids.get(row));
                let text = format!(
                    "{key:?} was located ({place}), but {name:?} is {value:?}; {count} rows disagree like this. To \
                     make such rows invalid, add the column to --place"
                );
                notes.warn(&rows.location(row), text);
            }
        }
    }

    /// The key and its country as the gazetteer has them, if rows are to be summed.
    pub(super) fn spellings(&self, options: &ReadOptions) -> Spellings {
        let is_respelled =
            |&at: &usize| !options.sum_by.is_empty() && (at == 0 || self.qualifiers[at - 1].0.is_country);
        let column = |at: usize| {
            let spell = |(outcome, &row): (&Result<Found<'a>, Miss>, &usize)| match outcome {
                Ok(Found { entry, .. }) if at == 0 => entry.text,
                Ok(Found { entry, .. }) if !entry.country.is_empty() => entry.country,
                _ => self.values[at].get(row),
            };
            let mut ids = Ids::of(self.outcomes.iter().zip(&self.first_rows).map(spell));
            let of_key = std::mem::take(&mut ids.rows);
            for (row, &key) in self.entries.iter().enumerate() {
                match of_key.get(key as usize) {
                    Some(&index) => ids.rows.push(index),
                    None => ids.push(self.values[at].get(row)),
                }
            }
            (self.columns[at], ids)
        };
        self.binding().filter(is_respelled).map(column).collect()
    }
}
