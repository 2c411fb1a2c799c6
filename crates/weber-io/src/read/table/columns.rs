//! Decides what each column is used for.

use std::collections::{HashMap, HashSet};

use super::layout::Layout;
use crate::read::vocabulary::{INDEX, LATITUDE, LONGITUDE, NAME, WEIGHT, is, key};
use crate::read::{Fault, ReadOptions};

/// The columns to read, by their index.
#[derive(Default)]
pub(in crate::read) struct Selection {
    pub coordinates: Vec<usize>,
    /// Whether the coordinates are only candidates, of which those that prove numeric are used.
    pub tentative: bool,
    /// Whether the coordinates are a longitude and a latitude.
    pub degrees: bool,
    /// Whether they lie on the sphere.
    pub geographic: bool,
    pub weight: Option<usize>,
    pub name: Option<usize>,
}

/// Looks columns up by name.
pub(in crate::read) struct Finder<'a> {
    layout: &'a Layout,
    by_key: HashMap<String, Vec<usize>>,
}

impl<'a> Finder<'a> {
    pub(in crate::read) fn new(layout: &'a Layout) -> Self {
        let mut by_key = HashMap::<_, Vec<_>>::new();
        for column in 0..layout.names.len() {
            by_key.entry(key(&layout.label(column))).or_default().push(column);
        }
        Self { layout, by_key }
    }

    /// The one column that is named by any of `words`.
    pub(in crate::read) fn known(&self, words: &[&str], flag: &'static str) -> Result<Option<usize>, Fault> {
        let columns: Vec<usize> = words.iter().filter_map(|&word| self.by_key.get(word)).flatten().copied().collect();
        match columns[..] {
            [] | [_] => Ok(columns.first().copied()),
            _ => Err(Fault::SeveralColumns { columns: self.layout.labels(columns), flag }),
        }
    }

    /// The column named `wanted`. Of several that differ in case, the one spelled just so.
    pub(in crate::read) fn named(&self, wanted: &str, flag: &'static str) -> Result<Option<usize>, Fault> {
        let key = key(wanted);
        let mut exact = self.by_key.get(&key).into_iter().flatten().filter(|&&at| self.layout.names[at] == wanted);
        match (exact.next(), exact.next()) {
            (Some(&column), None) => Ok(Some(column)),
            _ => self.known(&[&key], flag),
        }
    }

    pub(in crate::read) fn absent(&self, wanted: &str) -> Fault {
        Fault::NoColumn { wanted: wanted.into(), columns: self.layout.labels(0..self.layout.names.len()) }
    }

    /// The column that an option gives by name or by number.
    fn asked(&self, wanted: &str, flag: &'static str) -> Result<usize, Fault> {
        let numbered =
            || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.layout.names.len());
        self.named(wanted, flag)?.or_else(numbered).ok_or_else(|| self.absent(wanted))
    }

    fn asked_or_known(&self, wanted: Option<&str>, words: &[&str], flag: &'static str) -> Result<usize, Fault> {
        match wanted {
            Some(wanted) => self.asked(wanted, flag),
            None => self.known(words, flag)?.ok_or_else(|| self.absent(words[0])),
        }
    }

    fn has(&self, words: &[&str]) -> bool {
        words.iter().any(|&word| self.by_key.contains_key(word))
    }
}

impl Selection {
    /// Applies the options, then the rules of `docs/input.md`. `geometry` is the format's own coordinates.
    pub(in crate::read) fn choose(layout: &Layout, geometry: &[usize], options: &ReadOptions) -> Result<Self, Fault> {
        let finder = Finder::new(layout);
        let asked = |wanted: &Option<String>, flag| wanted.as_ref().map(|name| finder.asked(name, flag)).transpose();
        let (mut weight, name) = (asked(&options.weight, "--weight")?, asked(&options.names, "--name")?);
        let (latitude, longitude) = (options.latitude.as_deref(), options.longitude.as_deref());
        let flagged = latitude.or(longitude).is_some();
        let named = |column: usize, words| is(&layout.names[column], words);

        let mut coordinates = if !options.columns.is_empty() {
            options.columns.iter().map(|wanted| finder.asked(wanted, "--columns")).collect::<Result<_, _>>()?
        } else if !geometry.is_empty() && !flagged {
            geometry.to_vec()
        } else if flagged || (finder.has(LATITUDE) && finder.has(LONGITUDE)) {
            let longitude = finder.asked_or_known(longitude, LONGITUDE, "--lon")?;
            vec![longitude, finder.asked_or_known(latitude, LATITUDE, "--lat")?]
        } else if finder.has(&["x"]) && finder.has(&["y"]) {
            let axes = [finder.known(&["x"], "--columns")?, finder.known(&["y"], "--columns")?];
            let z = finder.known(&["z"], "--columns")?.filter(|&z| Some(z) != weight && Some(z) != name);
            axes.into_iter().chain([z]).flatten().collect()
        } else {
            Vec::new()
        };
        if !options.planar && matches!(coordinates[..], [a, b] if named(a, LATITUDE) && named(b, LONGITUDE) && !flagged)
        {
            coordinates.reverse();
        }
        let degrees = flagged || matches!(coordinates[..], [a, b] if named(a, LONGITUDE) && named(b, LATITUDE));

        // Among the features of a data set, `weight` is just one more; beside a position it is the demand.
        let position =
            |&column: &usize| named(column, &["x", "y", "z"]) || named(column, LATITUDE) || named(column, LONGITUDE);
        let tentative = coordinates.is_empty();
        if weight.is_none() && !options.unweighted && !tentative && (degrees || coordinates.iter().all(position)) {
            weight = finder.known(WEIGHT, "--weight")?.filter(|column| !coordinates.contains(column));
        }
        if tentative {
            coordinates = layout.candidates().filter(|&at| Some(at) != weight && Some(at) != name).collect();
        }
        let geographic = degrees && !options.planar;
        Ok(Self { coordinates, tentative, degrees, geographic, weight, name }.with_default_name(layout))
    }

    /// Unless a column was chosen to name the rows, takes a likely one.
    pub(in crate::read) fn with_default_name(mut self, layout: &Layout) -> Self {
        let coordinates =
            self.coordinates.iter().copied().filter(|&at| !self.tentative || !layout.census[at].is_text());
        let used: HashSet<usize> = coordinates.chain(self.weight).collect();
        let free = || (0..layout.names.len()).filter(|column| !used.contains(column));
        let texts = || free().filter(|&column| layout.census[column].is_text());
        self.name = self
            .name
            .or_else(|| free().find(|&column| is(&layout.names[column], &NAME[..1])))
            .or_else(|| NAME.iter().find_map(|&word| texts().find(|&column| is(&layout.names[column], &[word]))))
            .or_else(|| texts().find(|&column| key(&layout.names[column]).ends_with("name")))
            .or_else(|| texts().next());
        self
    }
}

impl Layout {
    /// The columns that hold numbers in the first rows, except the numbers of the rows.
    pub(in crate::read) fn numeric_candidates(&self) -> impl Iterator<Item = usize> {
        self.candidates().filter(|&at| self.census[at].is_numeric())
    }

    /// All columns but those that number the rows.
    fn candidates(&self) -> impl Iterator<Item = usize> {
        let is_index =
            |at: usize| is(&self.names[at], INDEX) || (at == 0 && self.has_header && self.names[0].is_empty());
        (0..self.names.len()).filter(move |&at| !is_index(at))
    }
}
