//! Matches the facilities in a file to the candidates of a setup.

use super::Setup;
use crate::{Centers, Error};

impl Setup {
    /// The indices of the candidates that the `given` facilities stand on, for [`weber::Solver::init_sites`] and
    /// [`weber::Solver::check_sites`].
    ///
    /// With a table of costs or roads, the list begins with the fixed sites. Unless facilities are named by ids, they are
    /// identified by their positions and the result is `None`, unless `given` distinguishes between candidates at the
    /// same position. Without a table or roads, the list then has only the new facilities.
    pub fn sites(&self, given: &Centers) -> Result<Option<Vec<usize>>, Error> {
        let Some(travel) = &self.travel else { return Ok(self.coincident_sites(given)) };
        let has_positions = given.rows().iter().all(|row| !row.is_empty());
        let is_by_position = travel.routes.is_some() && travel.places.is_some() && travel.points.is_empty();
        let new = match self.named_sites().is_none() || is_by_position && has_positions && travel.site_column.is_none()
        {
            true => self.coincident_sites(given),
            false => Some(travel.sites_of(given, &self.terms)?),
        };
        let new = new.map(|sites| sites.into_iter().filter(|site| !travel.fixed.contains(site)));
        Ok(new.map(|new| travel.fixed.iter().copied().chain(new).collect()))
    }

    /// The number of facilities that these [`sites`](Self::sites) stand for, including the fixed ones.
    pub(crate) fn count(&self, sites: &[usize]) -> usize {
        sites.len() + self.fixed.as_ref().filter(|_| self.travel.is_none()).map_or(0, |fixed| fixed.rows().len())
    }

    /// The ids by which a table of costs or a network knows the sites, if it does.
    pub(crate) fn named_sites(&self) -> Option<&[String]> {
        self.travel.as_ref().map(|travel| &travel.sites[..]).filter(|ids| !ids.is_empty())
    }

    /// The candidate of each new facility, if any of them is not the first candidate at its position. Candidates at the
    /// same position are told apart by their id, and then by their row.
    fn coincident_sites(&self, given: &Centers) -> Option<Vec<usize>> {
        let (candidates, cells) = (self.candidates.as_ref()?, given.attributes());
        let rows = cells.and_then(|cells| Some(cells.ids(&[cells.named("candidate")?]).remove(0)));
        let rows = Vec::from_iter(rows.iter().flat_map(|rows| rows.iter().map(|row| row.parse::<usize>().ok())));
        let named = cells.and_then(|cells| cells.named("site")).map(|_| "site".to_owned());
        let (ids, own) =
            (self.candidate_ids().unwrap_or_default(), given.ids(named.as_ref()).ok()?.unwrap_or_default());
        let (mut sites, mut is_needed) = (Vec::new(), false);
        for (at, place) in given.rows().iter().enumerate() {
            if self.fixed.iter().any(|fixed| fixed.rows().contains(place)) {
                continue;
            }
            let here =
                (0..candidates.rows().len()).filter(|site| candidates.rows()[*site] == *place && !sites.contains(site));
            let here = Vec::from_iter(here);
            let similarity = |&&site: &&usize| {
                (
                    ids.get(site).is_some_and(|id| own.get(at) == Some(id)),
                    rows.get(at) == Some(&Some(candidates.row_of(site))),
                )
            };
            let site = *here.iter().rev().max_by_key(similarity)?;
            is_needed |= site != here[0];
            sites.push(site);
        }
        is_needed.then_some(sites)
    }

    /// The candidates' ids from their own file, unless the costs [name the sites](Self::named_sites).
    pub(crate) fn candidate_ids(&self) -> Option<Vec<String>> {
        self.candidates.as_ref().filter(|_| self.named_sites().is_none())?.ids(self.terms.site_id.as_ref()).ok()?
    }
}
