//! Reduces the entries that fit a key to one position, or to the reason why there is none. Nothing is guessed.

use weber_formats::vocabulary::PlaceKind;

use super::index::{Entry, Index, Listing, Tables};
use super::position::{is_one_postcode, median, two_towns};
use super::qualifier::{Force, Matcher, Value};

/// The place that a key means.
pub(super) struct Found<'a> {
    pub(super) position: [f64; 2],
    /// One of its entries.
    pub(super) entry: Entry<'a>,
    /// Bit i is set if the i-th qualifier disagrees with the place, and of `unchecked` if it could not be compared.
    pub(super) disagreeing: u32,
    pub(super) unchecked: u32,
}

/// Why a key has no position.
pub(super) enum Miss<'a> {
    Empty,
    NotFound,
    /// The key is listed, as in this entry, but not with the row's state or country.
    Elsewhere(Entry<'a>),
    /// Two of the distant places that it fits.
    Ambiguous(Box<[Entry<'a>; 2]>),
}

/// The value that a row has in a qualifier.
#[derive(Clone, Copy)]
pub(super) struct Condition<'a, 'b> {
    pub(super) matcher: &'b Matcher<'a>,
    pub(super) value: Option<&'b Value>,
    pub(super) force: Force,
}

impl<'a> Condition<'a, '_> {
    /// The entries that do not contradict the value. The entries of one postcode stay or go together.
    fn narrow(&self, entries: &[Entry<'a>]) -> Vec<Entry<'a>> {
        let fits = |entry: &&Entry| self.value.is_none_or(|value| self.matcher.fits(entry, value) != Some(false));
        let is_postcode = |entry: &Entry| matches!(entry.listing, Listing::Code(_)) && !entry.country.is_empty();
        let mut countries =
            Vec::from_iter(entries.iter().filter(fits).filter(|it| is_postcode(it)).map(|it| it.country));
        countries.dedup();
        entries
            .iter()
            .filter(|it| if is_postcode(it) { countries.contains(&it.country) } else { fits(it) })
            .copied()
            .collect()
    }
}

pub(super) struct Resolver<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) index: Index<'a>,
    /// For the state or the country that follows a town in one cell, as in `Springfield, IL`.
    pub(super) suffix: Matcher<'a>,
}

impl<'a> Resolver<'a> {
    pub(super) fn resolve(&self, key: &str, conditions: &[Condition<'a, '_>]) -> Result<Found<'a>, Miss<'a>> {
        let (mut entries, mut suffixes) = (self.index.find(key), Vec::new());
        if let Some((name, rest)) = key.split_once(',').filter(|_| entries.is_empty()) {
            (entries, suffixes) =
                (self.index.find(name.trim()), rest.split(',').map(|it| Value::of(it.trim())).collect());
        }
        let &first = entries.first().ok_or(if key.is_empty() { Miss::Empty } else { Miss::NotFound })?;
        for suffix in suffixes.iter().flatten() {
            entries.retain(|entry| self.suffix.fits(entry, suffix) == Some(true));
        }
        for condition in conditions.iter().filter(|condition| condition.force == Force::Binding) {
            entries = condition.narrow(&entries);
        }
        if entries.is_empty() {
            return Err(Miss::Elsewhere(first));
        }
        let mut outcome = self.position(&mut entries);
        for condition in conditions.iter().filter(|condition| condition.force == Force::TieBreak) {
            if outcome.is_err()
                && let narrowed = condition.narrow(&entries)
                && !narrowed.is_empty()
            {
                entries = narrowed;
                outcome = self.position(&mut entries);
            }
        }
        let mut found = Found { position: outcome?, entry: entries[0], disagreeing: 0, unchecked: 0 };
        for (Condition { matcher, value, .. }, bit) in conditions.iter().zip(0..u32::BITS) {
            let Some(value) = value else { continue };
            match entries.iter().map(|entry| matcher.fits(entry, value)).max().flatten() {
                Some(true) => {}
                Some(false) => found.disagreeing |= 1 << bit,
                None => found.unchecked |= 1 << bit,
            }
        }
        Ok(found)
    }

    /// The position of the `entries`, if they are one place. A town's other name is first dropped if it is the main
    /// name of a larger town.
    fn position(&self, entries: &mut Vec<Entry<'a>>) -> Result<[f64; 2], Miss<'a>> {
        let table = |entry: &Entry| self.tables.all[entry.table];
        if let [only] = &entries[..] {
            return Ok(table(only).positions[only.row]);
        }
        let population = |entry: &Entry| table(entry).population.get(entry.row).copied().unwrap_or(0.0);
        let largest = entries.iter().filter(|it| it.listing == Listing::Name).map(population).fold(0.0, f64::max);
        // A postal file has no populations, but a city has many more entries than its namesakes.
        let names = entries.iter().filter(|entry| entry.listing == Listing::Name).count();
        let is_city = names >= 4 && 3 * names > 2 * entries.len();
        let counts = |entry: &Entry| population(entry) >= largest && !(is_city && table(entry).population.is_empty());
        entries.retain(|entry| entry.listing != Listing::Alias || counts(entry));
        entries.dedup_by_key(|entry| (entry.table, entry.row));

        let (first, positions) = (entries[0], Vec::from_iter(entries.iter().map(|it| table(it).positions[it.row])));
        let is_postcode = |entry: &Entry| {
            matches!(entry.listing, Listing::Code(_)) && table(entry).columns_of(PlaceKind::Postcode).next().is_some()
        };
        let rivals = match entries.iter().position(|it| it.country != first.country && !it.country.is_empty()) {
            Some(abroad) if !first.country.is_empty() => Some([0, abroad]),
            // The unit of a plane is not known, so no two positions on it count as close.
            _ if !table(&first).degrees => positions.iter().position(|it| *it != positions[0]).map(|other| [0, other]),
            _ if entries.iter().all(is_postcode) && is_one_postcode(&positions) => None,
            _ => two_towns(&positions),
        };
        rivals.map_or_else(|| Ok(median(&positions)), |both| Err(Miss::Ambiguous(Box::new(both.map(|at| entries[at])))))
    }

    /// An entry for a message: `Springfield, Sangamon, Illinois, US, at 39.8, -89.6`.
    pub(super) fn describe(&self, entry: &Entry) -> String {
        let table = self.tables.all[entry.table];
        let kinds = [PlaceKind::Town, PlaceKind::Area, PlaceKind::State, PlaceKind::Country];
        let parts = kinds.into_iter().filter_map(|kind| Some(table.columns_of(kind).next()?.ids.get(entry.row)));
        let [east, north] = table.positions[entry.row];
        let position = if table.degrees { format!("at {north}, {east}") } else { format!("at {east}, {north}") };
        Vec::from_iter(parts.filter(|part| !part.is_empty()).chain([&position[..]])).join(", ")
    }
}
