//! Finds the entries of the gazetteers that the value of a key may mean.

use std::collections::HashMap;

use weber_formats::ids::Ids;
use weber_formats::vocabulary::{PlaceKind, key};

use super::country;
use super::postcode::{DIVIDED, Postcode, is_digits, without_zeros};
use super::spelling::{fold, foldings, is_same, short_form};
use crate::read::gazetteer::{Entries, PlaceColumn};

/// An entry of one of the gazetteers.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    /// The index of the gazetteer.
    pub(super) table: usize,
    pub(super) row: usize,
    /// The code or the name by which it is listed.
    pub(super) text: &'a str,
    /// Its country in [canonical](country::canonical) form, or nothing if the gazetteer does not say.
    pub(super) country: &'a str,
    pub(super) listing: Listing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    /// A code with this many letters and digits.
    Code(usize),
    Name,
    /// One of a town's other names, or the short form of its name.
    Alias,
}

/// The gazetteers that have positions.
pub(super) struct Tables<'a> {
    pub(super) all: Vec<&'a Entries>,
    /// For each gazetteer that has a column of countries, that column in canonical form.
    countries: Vec<Option<(Vec<String>, &'a Ids)>>,
    /// The folded names of each state, under a code such as `US.IL`.
    pub(super) state_names: HashMap<&'a str, Vec<String>>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(files: impl Iterator<Item = &'a Entries> + Clone) -> Self {
        let mut state_names = HashMap::<_, Vec<_>>::new();
        for (code, name) in files.clone().flat_map(|file| &file.state_names) {
            state_names.entry(code.as_str()).or_default().push(fold(name));
        }
        let all = Vec::from_iter(files.filter(|file| !file.positions.is_empty()));
        let countries = |table: &&'a Entries| {
            let ids = &table.columns_of(PlaceKind::Country).next()?.ids;
            Some((ids.distinct.iter().map(|name| country::canonical(name)).collect(), ids))
        };
        Self { countries: all.iter().map(countries).collect(), all, state_names }
    }

    pub(super) fn country(&self, table: usize, row: usize) -> &str {
        self.countries[table].as_ref().map_or("", |(names, ids)| &names[ids.rows[row] as usize])
    }

    /// Whether any gazetteer has this country, in canonical form.
    pub(super) fn has_country(&self, country: &str) -> bool {
        self.countries.iter().flatten().any(|(names, _)| names.iter().any(|name| name == country))
    }
}

/// The entries under their codes and names, for one column of keys.
pub(super) struct Index<'a> {
    codes: HashMap<String, Vec<Entry<'a>>>,
    names: HashMap<String, Vec<Entry<'a>>>,
    /// For each country, the most digits in a numeric code.
    digits: HashMap<&'a str, usize>,
    /// Whether the keys are postcodes, so that a long one may be looked up by its district.
    is_postal: bool,
}

impl<'a> Index<'a> {
    /// Indexes the columns that a key with this `heading`, of this `kind` and with these first `values` refers to.
    pub(super) fn new(tables: &'a Tables<'a>, heading: &str, kind: Option<PlaceKind>, values: &Ids) -> Self {
        let is_postal = kind == Some(PlaceKind::Postcode);
        let mut index = Self { codes: HashMap::new(), names: HashMap::new(), digits: HashMap::new(), is_postal };
        for (at, table) in tables.all.iter().enumerate() {
            let entry = |row, text, listing| Entry { table: at, row, text, country: tables.country(at, row), listing };
            for column in searched(table, heading, kind, values) {
                index.is_postal |= column.kind == Some(PlaceKind::Postcode);
                for (row, text) in column.ids.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
                    match column.kind {
                        Some(PlaceKind::Postcode) => index.add_code(entry(row, text, Listing::Name)),
                        kind if kind != Some(PlaceKind::Town) && is_digits(text) => {
                            index.add_code(entry(row, text, Listing::Name));
                        }
                        kind => {
                            index.add_name(entry(row, text, Listing::Name));
                            let short = short_form(text).filter(|_| kind == Some(PlaceKind::Town));
                            short.into_iter().for_each(|text| index.add_name(entry(row, text, Listing::Alias)));
                        }
                    }
                }
            }
            for (row, aliases) in table.aliases.iter().enumerate().filter(|_| !is_postal) {
                // Airport codes are among the other names.
                let is_name = |text: &&str| text.len() > 3 || !text.bytes().all(|byte| byte.is_ascii_uppercase());
                aliases.split(',').filter(is_name).for_each(|text| index.add_name(entry(row, text, Listing::Alias)));
            }
        }
        index
    }

    fn add_code(&mut self, entry: Entry<'a>) {
        let code = Postcode::parse(entry.text).compact();
        if is_digits(&code) {
            self.digits.entry(entry.country).and_modify(|most| *most = code.len().max(*most)).or_insert(code.len());
        }
        let entry = Entry { listing: Listing::Code(code.len()), ..entry };
        self.codes.entry(without_zeros(&code).into()).or_default().push(entry);
    }

    fn add_name(&mut self, entry: Entry<'a>) {
        for name in foldings(entry.text).filter(|name| !name.is_empty()) {
            let entries = self.names.entry(name).or_default();
            let is_known = |last: &Entry| (last.table, last.row) == (entry.table, entry.row);
            // A further spelling of the same entry matters only if it has accents.
            if !entries.last().is_some_and(is_known) || !entry.text.is_ascii() {
                entries.push(entry);
            }
        }
    }

    /// The entries with this code or, if there are none, with this name.
    pub(super) fn find(&self, value: &str) -> Vec<Entry<'a>> {
        let by_code = if self.codes.is_empty() { Vec::new() } else { self.by_code(value) };
        if !by_code.is_empty() || self.names.is_empty() {
            return by_code;
        }
        let mut found = self.names.get(&fold(value)).cloned().unwrap_or_default();
        // `Münster` is not `Munster`, although `Munster` may be `Münster` without its accent.
        if !value.is_ascii() && found.iter().any(|entry| is_same(entry.text, value)) {
            found.retain(|entry| is_same(entry.text, value));
        }
        found
    }

    /// For each country, the entries of the most specific reading that it has.
    fn by_code(&self, value: &str) -> Vec<Entry<'a>> {
        let (postcode, mut found) = (Postcode::parse(value), Vec::<Entry>::new());
        for reading in postcode.readings().into_iter().filter(|it| self.is_postal || it.countries.is_empty()) {
            let (listed, length) = (self.codes.get(without_zeros(&reading.code)), reading.code.len());
            let all = || listed.into_iter().flatten();
            let is_exact = |entry: &Entry| entry.listing == Listing::Code(length);
            let is_foreign_form = |entry: &Entry| {
                let is_undivided =
                    !entry.country.is_empty() && is_digits(entry.text) && !DIVIDED.contains(&entry.country);
                postcode.is_divided && reading.countries.is_empty() && is_undivided
            };
            let fits = |entry: &&Entry| {
                let is_in = |countries: &[&str]| countries.is_empty() || countries.contains(&entry.country);
                // Either side may have lost zeros, but no code is longer than the longest of its country.
                let is_padded = || {
                    self.digits.get(entry.country).is_some_and(|&most| length <= most)
                        && !all().any(|other| other.country == entry.country && is_exact(other))
                };
                (entry.country.is_empty() || (is_in(reading.countries) && is_in(postcode.country.as_slice())))
                    && found.iter().all(|other| other.country != entry.country)
                    && (is_exact(entry) || is_padded())
                    && !is_foreign_form(entry)
            };
            let more = Vec::from_iter(all().filter(fits).copied());
            found.extend(more);
        }
        found
    }
}

/// The columns of `table` in which to look for a key: the one with the key's heading, or those of the key's kind, or
/// else the one that has most of its `values`.
fn searched<'a>(table: &'a Entries, heading: &str, kind: Option<PlaceKind>, values: &Ids) -> Vec<&'a PlaceColumn> {
    use PlaceKind::{Area, Postcode, Town};
    let all = |test: &dyn Fn(&PlaceColumn) -> bool| Vec::from_iter(table.columns.iter().filter(|column| test(column)));
    let same = all(&|column| key(&column.name) == key(heading));
    let alike = all(&|column| match kind {
        None => matches!(column.kind, Some(Postcode | Town)),
        Some(kind) => column.kind == Some(kind) && (kind <= Town || !table.is_geonames),
    });
    if table.is_geonames || (same.is_empty() && kind.is_some() && !alike.is_empty()) {
        return alike;
    } else if !same.is_empty() {
        return same;
    }
    let hits = |column: &&PlaceColumn| values.shared(&column.ids);
    // A table of counties has them in `name`, and the US census has postcodes in `GEOID`.
    let possible = if kind == Some(Postcode) { Area } else { Town };
    let others = all(&|column| kind.is_none() || column.kind.is_none_or(|own| own == possible));
    let best = others.into_iter().rev().max_by_key(hits).filter(|column| hits(column) > 0);
    best.map_or(alike, |column| vec![column])
}
