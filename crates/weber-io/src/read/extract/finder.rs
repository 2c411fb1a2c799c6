//! Looks columns up by name or by number.

use std::collections::HashMap;

use weber_formats::rows::Preview;
use weber_formats::vocabulary::key;

use crate::Fault;

/// Looks columns up by name.
pub(in crate::read) struct Finder<'a> {
    preview: &'a Preview,
    by_key: HashMap<String, Vec<usize>>,
}

impl<'a> Finder<'a> {
    pub(in crate::read) fn new(preview: &'a Preview) -> Self {
        let mut by_key = HashMap::<_, Vec<_>>::new();
        for column in 0..preview.names.len() {
            by_key.entry(key(&preview.label(column))).or_default().push(column);
        }
        Self { preview, by_key }
    }

    /// The column whose name is one of `words`. Several matches are an error.
    pub(in crate::read) fn known(&self, words: &[&str], flag: &'static str) -> Result<Option<usize>, Fault> {
        let columns: Vec<usize> = words.iter().filter_map(|&word| self.by_key.get(word)).flatten().copied().collect();
        match columns[..] {
            [] | [_] => Ok(columns.first().copied()),
            _ => Err(Fault::SeveralColumns { columns: self.preview.labels(columns), flag }),
        }
    }

    /// The column named `wanted`. If several names differ only in case, the exact spelling is chosen.
    pub(in crate::read) fn named(&self, wanted: &str, flag: &'static str) -> Result<Option<usize>, Fault> {
        let key = key(wanted);
        let mut exact = self.by_key.get(&key).into_iter().flatten().filter(|&&at| self.preview.names[at] == wanted);
        match (exact.next(), exact.next()) {
            (Some(&column), None) => Ok(Some(column)),
            _ => self.known(&[&key], flag),
        }
    }

    pub(in crate::read) fn absent(&self, wanted: &str) -> Fault {
        Fault::NoColumn { wanted: wanted.into(), columns: self.preview.labels(0..self.preview.names.len()) }
    }

    /// The column that an option gives by name or by number.
    pub(in crate::read) fn asked(&self, wanted: &str, flag: &'static str) -> Result<usize, Fault> {
        let numbered =
            || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.preview.names.len());
        self.named(wanted, flag)?.or_else(numbered).ok_or_else(|| self.absent(wanted))
    }

    pub(super) fn has(&self, words: &[&str]) -> bool {
        words.iter().any(|&word| self.by_key.contains_key(word))
    }
}
