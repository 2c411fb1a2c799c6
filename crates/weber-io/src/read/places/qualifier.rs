//! A column that narrows down a postcode or a town: its country, its state, or the town of a postcode.

use std::collections::HashSet;

use weber_formats::cell::Kind;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::{PlaceKind, key};

use super::country;
use super::index::{Entry, Tables};
use super::spelling::{fold, foldings};
use crate::read::gazetteer::PlaceColumn;

/// What a qualifier may decide.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Force {
    /// A row whose value fits no entry is invalid.
    Binding,
    /// It only chooses among places that fit the key equally well.
    TieBreak,
    /// It decides nothing, and only causes a warning if it disagrees.
    Check,
}

/// The text of a qualifier's cell, in the forms in which it is compared.
pub(super) struct Value {
    folded: String,
    country: String,
}

impl Value {
    /// Returns `None` for a cell that says nothing. `NA` is Namibia.
    pub(super) fn of(cell: &str) -> Option<Self> {
        let is_blank = cell != "NA" && matches!(Kind::of(cell), Kind::Empty | Kind::Missing);
        (!is_blank).then(|| Self { folded: fold(cell), country: country::canonical(cell) })
    }
}

/// A column of a gazetteer, with the folded forms of each distinct value.
struct Folded<'a> {
    ids: &'a Ids,
    forms: Vec<Vec<String>>,
}

/// Compares the values of a qualifier with the entries of the gazetteers.
pub(super) struct Matcher<'a> {
    tables: &'a Tables<'a>,
    /// Whether the values may be countries.
    pub(super) is_country: bool,
    /// Whether they are towns, whose names people shorten and lengthen: `Frankfurt`, `New York City`.
    is_town: bool,
    /// For each gazetteer, the other columns that the values may be in.
    columns: Vec<Vec<Folded<'a>>>,
}

impl<'a> Matcher<'a> {
    /// A matcher for the column with this `heading`. If that does not tell countries from states, its `values` do:
    /// `DE` may be Germany or Delaware.
    pub(super) fn new(tables: &'a Tables<'a>, heading: &str, values: &[Option<Value>]) -> Self {
        let kind = PlaceKind::of(heading);
        let is_compared = |column: &&PlaceColumn| match column.kind {
            Some(PlaceKind::Country) => false,
            Some(PlaceKind::Town) => kind == Some(PlaceKind::Town),
            Some(PlaceKind::Area | PlaceKind::State) => true,
            _ => !heading.is_empty() && key(&column.name) == key(heading),
        };
        let folded = |column: &'a PlaceColumn| Folded {
            ids: &column.ids,
            forms: column.ids.distinct.iter().map(|id| foldings(id).collect()).collect(),
        };
        let columns = tables.all.iter().map(|table| table.columns.iter().filter(is_compared).map(folded).collect());
        let mut matcher =
            Self { tables, is_country: false, is_town: kind == Some(PlaceKind::Town), columns: columns.collect() };
        if matches!(kind, None | Some(PlaceKind::Country)) {
            let countries = values.iter().flatten().filter(|value| tables.has_country(&value.country)).count();
            let areas = matcher.known(values).into_iter().filter(|&is_known| is_known).count();
            let says_country = key(heading).contains("country");
            matcher.is_country = says_country || countries >= areas;
            if says_country || countries > areas || (kind.is_some() && countries == areas) {
                matcher.columns.iter_mut().for_each(Vec::clear);
            }
        }
        matcher
    }

    /// For each of `values`, whether the columns that are compared have it anywhere.
    pub(super) fn known(&self, values: &[Option<Value>]) -> Vec<bool> {
        let own = self.columns.iter().flatten().flat_map(|column| column.forms.iter().flatten());
        let all = HashSet::<&String>::from_iter(own.chain(self.tables.state_names.values().flatten()));
        values.iter().map(|value| value.as_ref().is_some_and(|value| all.contains(&value.folded))).collect()
    }

    /// Whether `entry` has this value, or `None` if its gazetteer has no such column.
    pub(super) fn fits(&self, entry: &Entry, value: &Value) -> Option<bool> {
        let (columns, has_country) = (&self.columns[entry.table], self.is_country && !entry.country.is_empty());
        let is_same = |form: &String| match self.is_town && form.len().min(value.folded.len()) >= 4 {
            true => form.contains(&value.folded) || value.folded.contains(form),
            false => *form == value.folded,
        };
        let has_value = |column: &Folded| {
            let at = column.ids.rows[entry.row] as usize;
            let names = || self.tables.state_names.get(&*format!("{}.{}", entry.country, column.ids.distinct[at]));
            column.forms[at].iter().any(is_same)
                || (!self.tables.state_names.is_empty() && names().is_some_and(|names| names.contains(&value.folded)))
        };
        (has_country || !columns.is_empty())
            .then(|| (has_country && entry.country == value.country) || columns.iter().any(has_value))
    }
}
