//! Distances in the plane, with an index: the sites are sorted from west to east, so that only a strip is scanned.

use discrete::{Costs, Link};

pub(crate) struct Plane {
    points: Vec<[f64; 2]>,
    sites: Vec<[f64; 2]>,
    /// The sites with their numbers, from west to east.
    sorted: Vec<([f64; 2], u32)>,
    /// Whether distances are rounded down.
    is_whole: bool,
}

impl Plane {
    /// Every point is a site.
    pub(crate) fn new(points: Vec<[f64; 2]>, is_whole: bool) -> Self {
        Self::between(points.clone(), points, is_whole)
    }

    fn between(points: Vec<[f64; 2]>, sites: Vec<[f64; 2]>, is_whole: bool) -> Self {
        let mut sorted = Vec::from_iter(sites.iter().copied().zip(0..));
        sorted.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        Self { points, sites, sorted, is_whole }
    }

    fn rounded(&self, squared: f64) -> f64 {
        if self.is_whole { squared.sqrt() as i64 as f64 } else { squared.sqrt() }
    }
}

fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

impl Costs for Plane {
    fn is_checked(&self) -> bool {
        true
    }

    fn points(&self) -> usize {
        self.points.len()
    }

    fn sites(&self) -> usize {
        self.sites.len()
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        self.rounded(squared(self.points[point], self.sites[site]))
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        let (a, reach) = (self.points[point], limit + 1.0);
        let [west, east] = [-reach, reach].map(|offset| self.sorted.partition_point(|site| site.0[0] < a[0] + offset));
        let near = self.sorted[west..east.max(west)]
            .iter()
            .map(|&(x, index)| (squared(a, x), index))
            .filter(|it| it.0 <= reach * reach);
        out.clear();
        out.extend(
            near.map(|(squared, index)| Link { cost: self.rounded(squared), index }).filter(|link| link.cost <= limit),
        );
    }

    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        // The sites next to the point in the sorted order give an upper bound on the distance to the nearest ones.
        let (a, side) = (self.points[point], count.saturating_add(self.sites.len().isqrt()));
        let middle = self.sorted.partition_point(|site| site.0[0] < a[0]);
        let beside = &self.sorted[middle.saturating_sub(side)..middle.saturating_add(side).min(self.sites.len())];
        let mut lengths = Vec::from_iter(beside.iter().map(|site| squared(a, site.0)));
        let bar = if count < lengths.len() {
            lengths.select_nth_unstable_by(count, f64::total_cmp).1.sqrt()
        } else {
            f64::MAX
        };
        self.within(point, bar, out);
        Link::keep_cheapest(out, count);
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        Box::new(Self::between(
            self.points.clone(),
            sites.iter().map(|&site| self.sites[site as usize]).collect(),
            self.is_whole,
        ))
    }

    fn work(&self, found: f64) -> f64 {
        80.0 + 2.0 * (found.max(1.0) * self.sites.len() as f64).sqrt() + 4.0 * found
    }
}
