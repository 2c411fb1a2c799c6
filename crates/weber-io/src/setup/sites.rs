//! Matches the facilities in a file to the candidates of a setup.

use super::Setup;
use crate::{Centers, Error};

impl Setup {
    /// The indices of the candidates that the `given` facilities stand on, for [`weber::Solver::init_sites`] and
    /// [`weber::Solver::check_sites`].
    ///
    /// With a table of costs or roads, the list begins with the fixed sites. Unless facilities are named by ids, they
    /// are identified by their positions and the result is `None`, unless `given` distinguishes between candidates at
    /// the same position. Without a table or roads, the list then has only the new facilities.
    pub fn sites(&self, given: &Centers) -> Result<Option<Vec<usize>>, Error> {
        let Some(travel) = &self.travel else { return Ok(self.coincident_sites(given)) };
        let new = match &travel.routes {
            Some(routes) => self.sites_on_roads(travel, routes, given)?,
            None => Some(travel.sites_of(given, &self.terms)?),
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

    /// Tells candidates at the same place apart. For one of the `given` facilities and a site, the function says
    /// whether they have the same id, and whether the facility names the site's row.
    pub(super) fn similarity(&self, given: &Centers) -> impl Fn(usize, usize) -> (bool, bool) {
        let cells = given.attributes();
        let rows = cells.and_then(|cells| Some(cells.ids(&[cells.named("candidate")?]).remove(0)));
        let rows = Vec::from_iter(rows.iter().flat_map(|rows| rows.iter().map(|row| row.parse::<usize>().ok())));
        let named = cells.and_then(|cells| cells.named("site")).map(|_| "site".to_owned());
        // In a result on a network with ids, that column has the nodes.
        let own = given.ids(named.as_ref()).ok().flatten().filter(|_| rows.is_empty() || self.named_sites().is_none());
        let (ids, own) = (self.candidate_ids().unwrap_or_default(), own.unwrap_or_default());
        move |at, site| {
            let row = self.candidates.as_ref().filter(|all| site < all.rows().len()).map(|all| all.row_of(site));
            (ids.get(site).is_some_and(|id| own.get(at) == Some(id)), row.is_some() && rows.get(at) == Some(&row))
        }
    }

    /// The candidate of each new facility, if any of them is not the first candidate at its position.
    fn coincident_sites(&self, given: &Centers) -> Option<Vec<usize>> {
        let (candidates, similarity) = (self.candidates.as_ref()?, self.similarity(given));
        let (mut sites, mut is_needed) = (Vec::new(), false);
        for (at, place) in given.rows().iter().enumerate() {
            if self.fixed.iter().any(|fixed| fixed.rows().contains(place)) {
                continue;
            }
            let here =
                (0..candidates.rows().len()).filter(|site| candidates.rows()[*site] == *place && !sites.contains(site));
            let here = Vec::from_iter(here);
            let site = *here.iter().rev().max_by_key(|&&site| similarity(at, site))?;
            is_needed |= site != here[0];
            sites.push(site);
        }
        is_needed.then_some(sites)
    }

    /// The candidates' ids from their own file, unless a table of costs [names the sites](Self::named_sites). If they
    /// name the nodes of a network, these are the ids that they have besides.
    pub(crate) fn candidate_ids(&self) -> Option<Vec<String>> {
        let candidates = self.candidates.as_ref()?;
        match self.named_sites() {
            None => candidates.ids(self.terms.site_id.as_ref()).ok()?,
            Some(_) => self.routes().and_then(|_| candidates.ids(None).ok()?),
        }
    }
}
