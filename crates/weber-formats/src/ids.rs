//! A column of ids or other keys, stored by dictionary encoding.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashTable};
use unicode_normalization::UnicodeNormalization;

use crate::lines::is_padding;
use crate::vocabulary::key;

/// A column of ids: the distinct ids in order of appearance, and each row's index among them.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    /// Each id once, exactly as it was written.
    pub distinct: Vec<String>,
    /// For each row, the index of its id in `distinct`.
    pub rows: Vec<u32>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// The ids that differ from their [`plain`] spelling, under that spelling. It is built at the first lookup that
    /// needs it.
    respelled: OnceLock<HashMap<String, u32>>,
}

impl Ids {
    /// A column with these ids as its rows.
    pub fn of(ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut all = Self::default();
        ids.into_iter().for_each(|id| all.push(id.as_ref()));
        all
    }

    /// Adds a row.
    pub fn push(&mut self, id: &str) {
        // In a sorted table, an id usually repeats the previous row's, or follows it as it did the first time.
        let last = self.rows.last().copied().unwrap_or(0);
        let likely = [last, last + 1].into_iter().find(|&at| self.distinct.get(at as usize).is_some_and(|it| it == id));
        let index = likely.or_else(|| self.exact(id)).unwrap_or_else(|| self.insert(id));
        self.rows.push(index);
    }

    fn insert(&mut self, id: &str) -> u32 {
        let Self { distinct, table, hasher, respelled, .. } = self;
        let index = distinct.len() as u32;
        table.insert_unique(hasher.hash_one(id), index, |&at| hasher.hash_one(distinct[at as usize].as_str()));
        distinct.push(id.into());
        respelled.take();
        index
    }

    fn exact(&self, id: &str) -> Option<u32> {
        self.table.find(self.hasher.hash_one(id), |&at| self.distinct[at as usize] == id).copied()
    }

    /// The index of `id` among the distinct ids. If there is no exact match, differences that a reader cannot see are
    /// ignored, such as a no-break space.
    pub fn place(&self, id: &str) -> Option<usize> {
        let loose = || {
            let respelled = self.respelled.get_or_init(|| {
                let all = self.distinct.iter().enumerate().rev().map(|(index, id)| (id, plain(id), index as u32));
                all.filter(|(id, plain, _)| plain != *id).map(|(_, plain, index)| (plain.into(), index)).collect()
            });
            let id = plain(id);
            self.exact(&id).or_else(|| respelled.get(&*id).copied())
        };
        self.exact(id).or_else(loose).map(|index| index as usize)
    }

    /// The id of one row.
    pub fn get(&self, row: usize) -> &str {
        &self.distinct[self.rows[row] as usize]
    }

    /// Each row's id.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|&index| &self.distinct[index as usize][..])
    }

    /// The ids that are in this column but not in `other`.
    pub fn without(&self, other: &Self) -> Vec<String> {
        self.distinct.iter().filter(|id| other.place(id).is_none()).cloned().collect()
    }

    /// The number of distinct ids that `other` has too. An empty id never counts as shared.
    pub fn shared(&self, other: &Self) -> usize {
        self.distinct.iter().filter(|id| !id.is_empty() && other.place(id).is_some()).count()
    }

    /// The Jaccard index of the two sets of ids.
    pub fn similarity(&self, other: &Self) -> f64 {
        let both = self.shared(other).min(other.distinct.len());
        both as f64 / (self.distinct.len() + other.distinct.len() - both).max(1) as f64
    }

    /// The first two ids that differ only in case, spaces, a trailing full stop or Unicode normalisation.
    pub fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut seen = HashMap::new();
        self.distinct.iter().find_map(|id| {
            let look = key(String::from_iter(id.nfkc()).trim_end_matches('.'));
            Some([seen.insert(look, id.as_str())?, id.as_str()])
        })
    }

    /// Whether any id occurs in more than one row.
    pub fn has_repeats(&self) -> bool {
        self.distinct.len() < self.rows.len()
    }

    /// The number of rows that have each of the distinct ids.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts = vec![0_u32; self.distinct.len()];
        self.rows.iter().for_each(|&index| counts[index as usize] += 1);
        counts
    }

    /// The ids that occur in more than one row.
    pub fn repeated(&self) -> Vec<String> {
        self.distinct.iter().zip(self.counts()).filter(|(_, count)| *count > 1).map(|(id, _)| id.clone()).collect()
    }
}

/// An id as a spreadsheet shows it: with composed accents, one plain space for each run of spaces of any kind, and
/// without the apostrophe that keeps a cell such as `=a` from being a formula.
fn plain(id: &str) -> Cow<'_, str> {
    let id = id.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(id);
    if id.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') && !id.contains("  ") {
        return id.into();
    }
    let visible = String::from_iter(id.nfc().filter(|&c| c.is_whitespace() || !(is_padding(c) || c == '\u{ad}')));
    Vec::from_iter(visible.split_whitespace()).join(" ").into()
}

/// The distinct combinations of the values in several columns of equal length.
pub struct Groups {
    /// For each row, the index of its combination.
    pub of_row: Vec<u32>,
    /// For each combination, the first row that has it. These rows ascend.
    pub first_rows: Vec<usize>,
}

impl Groups {
    /// Groups the rows of `columns`, each of which gives an index for every row, as [`Ids::rows`] does.
    pub fn of<'a>(columns: impl IntoIterator<Item = &'a [u32]>) -> Self {
        const NONE: u32 = u32::MAX;
        let mut groups = Self { of_row: Vec::new(), first_rows: Vec::new() };
        for column in columns {
            // An array is faster than a hash table, if it is not much longer than the column.
            let width = column.iter().max().map_or(0, |&most| most as usize + 1);
            let size = width.saturating_mul(groups.first_rows.len().max(1));
            let (mut array, mut table) =
                (vec![NONE; if size <= 4 * column.len() { size } else { 0 }], hashbrown::HashMap::new());
            groups.of_row.resize(column.len(), 0);
            groups.first_rows.clear();
            for (row, (group, &value)) in groups.of_row.iter_mut().zip(column).enumerate() {
                let known = match array.is_empty() {
                    true => table.entry((*group, value)).or_insert(NONE),
                    false => &mut array[*group as usize * width + value as usize],
                };
                if *known == NONE {
                    *known = groups.first_rows.len() as u32;
                    groups.first_rows.push(row);
                }
                *group = *known;
            }
        }
        groups
    }
}
