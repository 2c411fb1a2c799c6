//! The costs between points and sites.

mod computed;
mod dense;
mod sparse;

pub use computed::Computed;
pub use dense::Dense;
pub use sparse::Sparse;

use rayon::prelude::*;

use crate::Error;

/// In an assignment, a point that has no route to an open site.
pub const UNSERVED: u32 = u32::MAX;

/// The largest finite cost, weight or load. Sums of products of such numbers cannot overflow.
pub(crate) const LARGEST: f64 = 1e100;

/// Up to this many cheapest links are selected by insertion sort.
const FEW: usize = 12;

/// A site and its cost from some point.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The cost, which is finite.
    pub cost: f64,
    /// The site.
    pub index: u32,
}

impl Link {
    /// Orders by cost, and then by index.
    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        (self.cost + 0.0).total_cmp(&(other.cost + 0.0)).then(self.index.cmp(&other.index))
    }

    /// Keeps only the `count` cheapest `links`, sorted by cost. Ties go to the lowest index.
    pub fn keep_cheapest(links: &mut Vec<Self>, count: usize) {
        if count > FEW {
            if links.len() > count {
                links.select_nth_unstable_by(count, Self::order);
            }
            links.truncate(count);
            return links.sort_unstable_by(Self::order);
        }
        // Insertion sort into the first `count` positions.
        let is_before = |a: &Self, b: &Self| a.cost < b.cost || a.cost == b.cost && a.index < b.index;
        for next in 1..if count > 0 { links.len() } else { 0 } {
            let (link, mut at) = (links[next], next.min(count));
            while at > 0 && is_before(&link, &links[at - 1]) {
                if at < count {
                    links[at] = links[at - 1];
                }
                at -= 1;
            }
            if at < count {
                links[at] = link;
            }
        }
        links.truncate(count);
    }
}

/// The cost of serving one unit of each point's weight from each site. It must be from 0 to 10¹⁰⁰, or infinite or NaN
/// where there is no route. A run first checks every pair, and fails on any other value.
pub trait Costs: Send + Sync {
    /// The number of points.
    fn points(&self) -> usize;

    /// The number of sites.
    fn sites(&self) -> usize;

    /// The cost between a point and a site, both in range.
    fn cost(&self, point: usize, site: usize) -> f64;

    /// Whether every finite cost is an integer, which allows a bound to be rounded up.
    fn is_whole(&self) -> bool {
        false
    }

    /// Whether every cost is known to be in range.
    #[doc(hidden)]
    fn is_checked(&self) -> bool {
        false
    }

    /// Replaces `out` by the sites whose cost from `point` is finite and at most `limit`, in any order.
    #[doc(hidden)]
    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        let limit = limit.min(f64::MAX);
        out.clear();
        out.extend(scan(self, point).filter(|link| link.cost <= limit));
    }

    /// [`within`](Self::within) for several queries (point, limit), each with its own output list. An implementation
    /// may answer them in one pass over the sites.
    #[doc(hidden)]
    fn within_each(&self, queries: &[(usize, f64)], outs: &mut [Vec<Link>]) {
        queries.iter().zip(outs).for_each(|(&(point, limit), out)| self.within(point, limit, out));
    }

    /// Replaces `out` by the `count` cheapest sites that have a route to `point`, as [`Link::keep_cheapest`] does.
    #[doc(hidden)]
    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        let mut cutoff = f64::INFINITY;
        out.clear();
        for link in scan(self, point) {
            if link.cost < cutoff {
                out.push(link);
                if out.len() > count.saturating_mul(2).saturating_add(4) {
                    Link::keep_cheapest(out, count);
                    cutoff = out.last().map_or(0.0, |link| link.cost);
                }
            }
        }
        Link::keep_cheapest(out, count);
    }

    /// All costs, as [`rows`](Self::rows) gives them. An implementation may have a faster way.
    #[doc(hidden)]
    fn table(&self) -> Vec<f64> {
        self.rows(0..self.points())
    }

    /// The costs of these points, with a row for each, computed in parallel. They are infinite where there is no route.
    #[doc(hidden)]
    fn rows(&self, points: std::ops::Range<usize>) -> Vec<f64> {
        let mut table = vec![f64::INFINITY; points.len() * self.sites()];
        table.par_chunks_mut(self.sites().max(1)).zip(points).for_each_init(Vec::new, |links, (row, point)| {
            self.within(point, f64::MAX, links);
            links.iter().for_each(|link| row[link.index as usize] = link.cost);
        });
        table
    }

    /// The costs to these sites only, renumbered in this order. The sites are distinct and in range.
    #[doc(hidden)]
    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        Box::new(Only { all: self, sites: sites.to_vec() })
    }

    /// The approximate time in nanoseconds of a query from one point that finds this many sites.
    #[doc(hidden)]
    fn work(&self, found: f64) -> f64 {
        20.0 + 1.5 * self.sites() as f64 + 2.0 * found
    }

    /// The same for [`nearest`](Self::nearest), when it is called for every point. An implementation may answer those
    /// calls together.
    #[doc(hidden)]
    fn nearest_work(&self, found: f64) -> f64 {
        self.work(found)
    }

    /// A factor on the planned work of a run, by which slow queries get as far as fast ones do.
    #[doc(hidden)]
    fn effort(&self) -> f64 {
        1.0
    }
}

fn scan<C: Costs + ?Sized>(costs: &C, point: usize) -> impl Iterator<Item = Link> {
    (0..costs.sites()).map(move |site| Link { cost: costs.cost(point, site), index: site as u32 })
}

struct Only<'a, C: ?Sized> {
    all: &'a C,
    sites: Vec<u32>,
}

impl<C: Costs + ?Sized> Costs for Only<'_, C> {
    fn points(&self) -> usize {
        self.all.points()
    }

    fn sites(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    fn cost(&self, point: usize, site: usize) -> f64 {
        self.all.cost(point, self.sites[site] as usize)
    }

    fn is_whole(&self) -> bool {
        self.all.is_whole()
    }

    fn is_checked(&self) -> bool {
        self.all.is_checked()
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        Box::new(Self { all: self.all, sites: sites.iter().map(|&site| self.sites[site as usize]).collect() })
    }
}

pub(crate) fn check_size(points: usize, sites: usize) -> Result<(), Error> {
    let fits = |count: usize| (1..u32::MAX as usize).contains(&count);
    if fits(points) && fits(sites) { Ok(()) } else { Err(Error::Size { points, sites }) }
}

pub(crate) fn check_cost(point: usize, site: usize, value: f64) -> Result<(), Error> {
    let is_usable = (0.0..=LARGEST).contains(&value) || value == f64::INFINITY;
    if is_usable { Ok(()) } else { Err(Error::Cost { point, site, value }) }
}

/// Fails on the first cost that is out of range, unless the costs are known to be valid.
pub(crate) fn check_costs(costs: &dyn Costs) -> Result<(), Error> {
    let error = |point: usize| {
        let mut routes = scan(costs, point).filter(|link| !link.cost.is_nan());
        routes.find_map(|link| check_cost(point, link.index as usize, link.cost).err())
    };
    let points = if costs.is_checked() { 0 } else { costs.points() };
    (0..points).into_par_iter().find_map_first(error).map_or(Ok(()), Err)
}

/// Whether all values are integers or infinite.
pub(crate) fn are_whole<'a>(values: impl IntoIterator<Item = &'a f64>) -> bool {
    values.into_iter().all(|value| value.floor() == *value)
}
