//! Costs of the pairs that have a route.

use super::{Costs, Link, check_cost, check_size};
use crate::Error;
use crate::lists::Lists;

/// A list of pairs. A pair that is not listed has no route.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparse {
    sites: usize,
    /// Each point's sites, sorted by index.
    rows: Lists<Link>,
    is_whole: bool,
}

impl Sparse {
    /// Takes triples of a point, a site and their cost, in any order. A pair may be repeated with the same cost.
    pub fn new(
        points: usize,
        sites: usize,
        pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        Self::from_pairs(points, sites, Vec::from_iter(pairs).iter().copied())
    }

    /// Like [`new`](Self::new), but goes through the pairs several times instead of copying them. Every pass must give
    /// the same pairs.
    #[doc(hidden)]
    pub fn from_pairs(
        points: usize,
        sites: usize,
        pairs: impl Iterator<Item = (usize, usize, f64)> + Clone,
    ) -> Result<Self, Error> {
        check_size(points, sites)?;
        pairs.clone().try_for_each(|(point, site, cost)| match (point < points, site < sites) {
            (false, _) => Err(Error::Index { what: "point", index: point, count: points }),
            (_, false) => Err(Error::Index { what: "site", index: site, count: sites }),
            _ => check_cost(point, site, cost),
        })?;
        let mut rows =
            Lists::grouped(points, pairs.map(|(point, site, cost)| (point as u32, Link { cost, index: site as u32 })));
        rows.rewrite(|point, links| {
            links.sort_by_key(|link| link.index);
            links.dedup();
            if let Some([first, second]) = links.windows(2).find(|two| two[0].index == two[1].index) {
                return Err(Error::RepeatedPair {
                    point,
                    site: first.index as usize,
                    costs: [first.cost, second.cost],
                });
            }
            links.retain(|link| link.cost.is_finite());
            Ok(())
        })?;
        Ok(Self { sites, is_whole: rows.items().iter().all(|link| link.cost.floor() == link.cost), rows })
    }

    fn row(&self, point: usize) -> &[Link] {
        if point < self.rows.len() { &self.rows[point] } else { &[] }
    }
}

impl Costs for Sparse {
    fn points(&self) -> usize {
        self.rows.len()
    }

    fn sites(&self) -> usize {
        self.sites
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        let row = self.row(point);
        row.binary_search_by_key(&site, |link| link.index as usize).map_or(f64::INFINITY, |at| row[at].cost)
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn is_checked(&self) -> bool {
        true
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        out.clear();
        out.extend(self.row(point).iter().filter(|link| link.cost <= limit));
    }

    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        self.within(point, f64::INFINITY, out);
        Link::keep_cheapest(out, count);
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        let (mut rows, mut row) = (Lists::default(), Vec::new());
        let mut places = vec![None; self.sites];
        sites.iter().zip(0..).filter(|it| (*it.0 as usize) < self.sites).for_each(|(&site, place)| {
            places[site as usize] = Some(place);
        });
        for links in self.rows.iter() {
            row.extend(links.iter().filter_map(|link| Some(Link { index: places[link.index as usize]?, ..*link })));
            row.sort_unstable_by_key(|link| link.index);
            rows.push(row.drain(..));
        }
        Box::new(Self { sites: sites.len(), rows, is_whole: self.is_whole })
    }

    fn work(&self, found: f64) -> f64 {
        20.0 + 3.0 * self.rows.total() as f64 / self.rows.len() as f64 + 2.0 * found
    }
}
