//! Describes points, sites and columns by the names that the user knows, for errors and reports.

use weber::Obstacle;

use super::Setup;
use crate::Error;
use crate::fault::examples;

/// How the user identifies a candidate.
#[derive(Default)]
pub(crate) struct Listing<'a> {
    /// Its row in the file of candidates, or else its index in the table of costs.
    pub(crate) row: Option<usize>,
    pub(crate) id: Option<&'a str>,
    pub(crate) name: Option<&'a str>,
}

impl Setup {
    /// Restates a solver's error with the names, ids or row numbers by which the user knows the points.
    pub fn explain(&self, error: weber::Error) -> Error {
        let point = |point: usize| self.point_label(point);
        let points = self.dataset.points().len();
        Error::Conflict(match &error {
            weber::Error::Impossible(Obstacle::OutOfReach { points: unreachable })
                if unreachable.iter().all(|&it| it < points) =>
            {
                let limit = self
                    .terms
                    .max_distance
                    .map_or("has a route to".into(), |distance| format!("is within {distance} of"));
                let names = examples(&Vec::from_iter(unreachable.iter().copied().map(point)));
                format!(
                    "there is no solution, with {} of the points out of reach: no facility that may be open {limit} {names}",
                    unreachable.len()
                )
            }
            &weber::Error::Impossible(Obstacle::Heavy { point: heavy, load, capacity }) if heavy < points => {
                let name = point(heavy);
                format!(
                    "there is no solution: {name:?} has a load of {load}, and no facility within reach has a capacity above {capacity}; --split lets facilities share it"
                )
            }
            _ => return error.into(),
        })
    }

    /// The same for an error in scoring the baseline, which has no limits.
    pub(crate) fn explain_baseline(&self, error: weber::Error) -> String {
        match error {
            weber::Error::Impossible(Obstacle::OutOfReach { points }) => {
                let names = Vec::from_iter(points.iter().map(|&point| self.point_label(point)));
                format!("none of its facilities has a route to {}", examples(&names))
            }
            weber::Error::TooFewSites { .. } => "a facility has no route from the suppliers".into(),
            error => error.to_string(),
        }
    }

    /// A point's id in the table of costs or on the network, if it has one.
    pub(crate) fn point_id(&self, point: usize) -> Option<&str> {
        Some(self.travel.as_ref()?.points.get(point)?)
    }

    /// A point's id, name or row, for a message.
    pub(super) fn point_label(&self, point: usize) -> String {
        let id = self.point_id(point).or(self.dataset.name(point));
        id.map_or_else(|| format!("row {}", self.dataset.row_of(point) + 1), Into::into)
    }

    /// The row, id and name of one of the problem's candidates. `ids` are those of [`Self::candidate_ids`].
    pub(crate) fn listing<'a>(&'a self, candidate: usize, ids: Option<&'a [String]>) -> Listing<'a> {
        let listed = self.candidates.as_ref().filter(|sites| candidate < sites.rows().len());
        let row = listed
            .map(|sites| sites.row_of(candidate))
            .or((self.candidates.is_none() && self.routes().is_none()).then_some(candidate));
        let id = self.named_sites().or(ids).and_then(|ids| ids.get(candidate));
        let own_id = ids.and_then(|ids| ids.get(candidate)).filter(|&own| id != Some(own) && !own.is_empty());
        Listing {
            row,
            id: id.map(String::as_str).filter(|id| !id.is_empty()),
            name: listed.and_then(|sites| sites.name(candidate)).or(own_id.map(String::as_str)),
        }
    }

    /// The name of the table of costs or of the roads, and a description of how that file was read.
    pub(crate) fn travel_notes(&self) -> Option<(&str, &[String])> {
        self.travel.as_ref().map(|travel| (&travel.source[..], &travel.description[..]))
    }
}
