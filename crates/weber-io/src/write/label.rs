//! What a reader calls a facility.

use std::collections::HashMap;

use super::result::FacilityRecord;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Label {
    /// Its name or its id.
    Own(String),
    /// A place nearby.
    Near(String),
    /// A noun with its number.
    Numbered(String),
}

impl Label {
    /// The label of a `record`. `noun` and `index` name one that has nothing better.
    pub(super) fn new(record: &FacilityRecord, noun: &str, index: usize) -> Self {
        let own = record.name.clone().or_else(|| record.site.clone()).map(Self::Own);
        let near = || place_near(record).map(|place| Self::Near(place.into()));
        own.or_else(near).unwrap_or_else(|| Self::Numbered(format!("{noun} {index}")))
    }

    /// Whether it is an id with a number in it, which says nothing of where the facility is.
    pub(super) fn is_code(&self) -> bool {
        matches!(self, Self::Own(id) if id.contains(|c: char| c.is_ascii_digit()))
    }

    /// The label as it is written, with any control characters of the user's text.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Own(text) | Self::Numbered(text) => text.clone(),
            Self::Near(place) => format!("near {place}"),
        }
    }
}

/// The place that says where a facility is.
pub(super) fn place_near(record: &FacilityRecord) -> Option<&str> {
    record.near.as_deref().or(record.nearest.as_deref()).filter(|name| name.contains(char::is_alphabetic))
}

/// The `labels`, with a count after each repeated place.
pub(super) fn distinct(mut labels: Vec<Label>) -> Vec<Label> {
    let mut uses = HashMap::new();
    for label in &mut labels {
        if let Label::Near(place) = label
            && let count @ 2.. = *uses.entry(place.clone()).and_modify(|count| *count += 1).or_insert(1)
        {
            *place += &format!(" ({count})");
        }
    }
    labels
}
