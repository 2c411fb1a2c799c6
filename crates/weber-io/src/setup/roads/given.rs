//! Matches the facilities in a file to the sites of a problem on roads. Several sites may share a node or a position.

use std::collections::HashMap;

use super::Routes;
use super::lists::Rows;
use crate::fault::examples;
use crate::setup::Setup;
use crate::setup::places::match_once;
use crate::setup::travel::TravelCosts;
use crate::{Centers, Error, Fault, Location};

impl Setup {
    /// A different site for each of the `given` facilities. It is `None` if they have positions that identify the sites
    /// by themselves, or that are not those of sites.
    pub(in crate::setup) fn sites_on_roads(
        &self,
        travel: &TravelCosts,
        routes: &Routes,
        given: &Centers,
    ) -> Result<Option<Vec<usize>>, Error> {
        let (rows, asked) = (Rows::Sites(given), self.terms.site_id.as_ref());
        let Some(ids) = routes.ids.as_ref().filter(|_| rows.names_nodes(asked, routes.frame.is_some())) else {
            let bits = |place: &[f64]| <[f64; 2]>::try_from(place).ok().map(|it| it.map(|x| (x + 0.0).to_bits()));
            let places = travel.places.iter().flatten().map(|place| bits(place));
            let here = sites_at(&Vec::from_iter(given.rows().iter().map(|place| bits(place))), places);
            let sites = self.choose(given, &here, &travel.fixed).into_iter().collect::<Option<Vec<_>>>();
            return Ok(sites.filter(|_| here.iter().any(|sites| sites.len() > 1)));
        };
        let asked = asked.or(travel.site_column.as_ref().filter(|name| rows.has_column(name)));
        let named = rows.named(asked, ids, &routes.source)?;
        let here = sites_at(&named.nodes, routes.sites.iter().copied().map(Some));
        let sites = self.choose(given, &here, &travel.fixed);
        let lacking = (0..sites.len()).filter(|&row| sites[row].is_none());
        match &Vec::from_iter(lacking.map(|row| named.ids.get(row).to_owned()))[..] {
            [] => Ok(sites.into_iter().collect()),
            lacking => {
                let cause = format!("it has more facilities than there are sites at the nodes {}", examples(lacking));
                Err(Location::new(given.source()).error(Fault::invalid("the ids do not match", cause)))
            }
        }
    }

    /// For each facility, the most similar of the sites `here` that no other facility has. A `fixed` site wins a tie.
    fn choose(&self, given: &Centers, here: &[Vec<usize>], fixed: &[usize]) -> Vec<Option<usize>> {
        let similarity = self.similarity(given);
        let pairs = here.iter().enumerate().flat_map(|(at, sites)| sites.iter().map(move |&site| (at, site)));
        match_once(here.len(), pairs.collect(), |at, site| (similarity(at, site), fixed.contains(&site)))
    }
}

/// For each of the `wanted` keys, the indices of the `sites` that have it.
fn sites_at<K: Copy + Eq + std::hash::Hash>(
    wanted: &[Option<K>],
    sites: impl Iterator<Item = Option<K>>,
) -> Vec<Vec<usize>> {
    let mut found = HashMap::<K, Vec<usize>>::from_iter(wanted.iter().flatten().map(|&key| (key, Vec::new())));
    for (site, key) in sites.enumerate() {
        key.and_then(|key| found.get_mut(&key)).into_iter().for_each(|sites| sites.push(site));
    }
    wanted.iter().map(|key| key.map(|key| found[&key].clone()).unwrap_or_default()).collect()
}
