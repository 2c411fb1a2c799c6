//! Chooses the columns that say where a row is.

use weber_formats::Fault;
use weber_formats::ids::Ids;
use weber_formats::rows::Preview;
use weber_formats::vocabulary::{INDEX, PlaceKind, Topic, is, is_postcode_shape, key};

use super::country;
use super::index::{Index, Tables};
use super::qualifier::Force;
use crate::read::extract::Finder;

/// A column that is named as a place is the key if the gazetteers have this share of its first values.
const NAMED_SHARE: f64 = 0.25;
/// The share for a column whose name says nothing.
const UNNAMED_SHARE: f64 = 0.8;
/// The most columns that are tried without a suitable name, and the most qualifiers.
const MOST: usize = 8;

pub(super) struct PlaceKey<'a> {
    /// The postcode or the town.
    pub(super) column: usize,
    pub(super) index: Index<'a>,
    pub(super) qualifiers: Vec<(usize, Force)>,
}

impl<'a> PlaceKey<'a> {
    /// The columns of `--place`. Any other column of countries serves as a check.
    pub(super) fn asked(preview: &Preview, tables: &'a Tables, names: &[String]) -> Result<Option<Self>, Fault> {
        let finder = Finder::new(preview);
        let columns = names.iter().map(|name| finder.asked(name, "--place")).collect::<Result<Vec<_>, _>>()?;
        let Some((&column, others)) = columns.split_first() else { return Ok(None) };
        let is_country = |at: &usize| qualifier_kind(preview, tables, *at) == Some(PlaceKind::Country);
        let checks = (0..preview.names.len()).filter(is_country).filter(|_| !columns.iter().any(is_country));
        let qualifiers = others.iter().map(|&at| (at, Force::Binding)).chain(checks.map(|at| (at, Force::Check)));
        Ok(Some(Self { column, index: index(preview, tables, column).0, qualifiers: qualifiers.collect() }))
    }

    /// The smallest kind of place that both the table and the gazetteers have. If the position `is_needed`, a column
    /// of text is tried even if its name says nothing.
    pub(super) fn detect(preview: &Preview, tables: &'a Tables, is_needed: bool) -> Result<Option<Self>, Fault> {
        let all = || 0..preview.names.len();
        let is_shared = |at: usize| {
            let name = &preview.names[at];
            let mut own = tables.all.iter().filter(|table| {
                // Row numbers match by chance, unless the gazetteer has nothing else.
                !is(name, INDEX) || table.columns.iter().all(|column| column.kind.is_none())
            });
            !name.is_empty()
                && !Topic::of(name).is_demand()
                && own.any(|table| table.columns.iter().any(|column| key(&column.name) == key(name)))
        };
        let of_kind = |wanted| Vec::from_iter(all().filter(|&at| kind(preview, at) == wanted));
        let (shared, unnamed): (Vec<_>, Vec<_>) = of_kind(None).into_iter().partition(|&at| is_shared(at));
        let texts = Vec::from_iter(unnamed.into_iter().filter(|&at| is_needed && preview.counts[at].is_text()));
        let [postcodes, towns, areas, states, countries] =
            [PlaceKind::Postcode, PlaceKind::Town, PlaceKind::Area, PlaceKind::State, PlaceKind::Country]
                .map(|kind| of_kind(Some(kind)));
        let fallback = postcodes.iter().chain(&towns).next().copied().filter(|_| is_needed);
        let named = [postcodes, towns, shared, areas, states, countries].map(|columns| (columns, NAMED_SHARE));
        for (columns, share) in named.into_iter().chain([(texts, UNNAMED_SHARE)]) {
            let tried = columns.into_iter().take(MOST).map(|column| (column, index(preview, tables, column)));
            let mut fitting = Vec::from_iter(tried.filter(|(_, (_, found))| *found >= share));
            // Two columns that name the same places, such as `city` and `city_ascii`, are no choice.
            let is_same = |other: usize, first: usize| preview.cells(other).eq(preview.cells(first));
            if fitting.iter().any(|other| !is_same(other.0, fitting[0].0)) {
                let columns = preview.labels(fitting.iter().map(|it| it.0));
                return Err(Fault::SeveralColumns { columns, flag: "--place" });
            } else if !fitting.is_empty() {
                let (column, (index, _)) = fitting.swap_remove(0);
                return Ok(Some(Self::qualified(preview, tables, column, index)));
            }
        }
        // The lookup will then say which values the gazetteers lack.
        Ok(fallback.map(|column| Self::qualified(preview, tables, column, index(preview, tables, column).0)))
    }

    /// Adds the columns of larger places. A country is binding, and so is the state of anything but a postcode. Other
    /// columns only break ties, because firms have their own regions, and postal towns have several names.
    fn qualified(preview: &Preview, tables: &Tables, column: usize, index: Index<'a>) -> Self {
        let own = kind(preview, column).unwrap_or(PlaceKind::Town);
        let force = |at: usize| match qualifier_kind(preview, tables, at).filter(|&kind| kind > own && at != column)? {
            PlaceKind::Country => Some((at, Force::Binding)),
            PlaceKind::State if own != PlaceKind::Postcode => Some((at, Force::Binding)),
            _ => Some((at, Force::TieBreak)),
        };
        Self { column, index, qualifiers: (0..preview.names.len()).filter_map(force).take(MOST).collect() }
    }
}

/// The kind of place in a column, by its name or else by the shape of its values.
fn kind(preview: &Preview, column: usize) -> Option<PlaceKind> {
    preview
        .is_mostly(column, is_postcode_shape)
        .then_some(PlaceKind::Postcode)
        .or(PlaceKind::of(&preview.names[column]))
}

/// Like [`kind`], but a column is also one of countries if all its values are, and a gazetteer has one of them. Codes in
/// lower case are those of languages.
fn qualifier_kind(preview: &Preview, tables: &Tables, column: usize) -> Option<PlaceKind> {
    kind(preview, column).or_else(|| {
        let code = |text: &str| country::code(text).filter(|_| text.starts_with(|c: char| !c.is_lowercase()));
        let codes = Option::<Vec<_>>::from_iter(preview.texts(column).map(code))?;
        codes.iter().any(|code| tables.has_country(code)).then_some(PlaceKind::Country)
    })
}

/// The index for a column, and the share of the column's first values that it has.
fn index<'a>(preview: &Preview, tables: &'a Tables, column: usize) -> (Index<'a>, f64) {
    let values = Ids::of(preview.cells(column).filter(|cell| !cell.is_empty()));
    let index = Index::new(tables, &preview.names[column], kind(preview, column), &values);
    let is_listed =
        |value: &&str| [*value, value.split(',').next().unwrap_or("")].iter().any(|it| !index.find(it).is_empty());
    let share = values.iter().filter(is_listed).count() as f64 / values.rows.len().max(1) as f64;
    (index, share)
}
