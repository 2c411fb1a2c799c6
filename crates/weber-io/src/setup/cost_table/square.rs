//! Tables whose points are also their sites: those that list only half of the pairs or no diagonal, and those that
//! can be read in two directions.

use std::collections::HashSet;

use weber_formats::ids::Ids;

use super::ids::invalid;
use super::pairs::{Costs, Grid, Pair, Pairs};
use crate::Error;

/// The points and the sites of a table as one list of places.
struct Places {
    all: Ids,
    /// The place of each site. The points are the first places.
    of_site: Vec<usize>,
    /// The number of places that are both a point and a site.
    shared: usize,
}

impl Places {
    fn new(table: &Pairs) -> Self {
        let mut all = Ids::of(&table.points.distinct);
        let mut place = |id: &String| {
            table.points.place(id).unwrap_or_else(|| {
                all.push(id);
                all.distinct.len() - 1
            })
        };
        let of_site = Vec::from_iter(table.sites.distinct.iter().map(&mut place));
        Self { all, of_site, shared: table.sites.shared(&table.points) }
    }

    fn len(&self) -> usize {
        self.all.distinct.len()
    }

    /// The pairs that have a route, between places.
    fn routes(&self, table: &Pairs) -> impl Iterator<Item = Pair> + Clone {
        table.routes().map(|pair| Pair { site: self.of_site[pair.site], ..pair })
    }
}

/// A set of ordered pairs of places, as bits if that is smaller than a hash table.
enum PairSet {
    Bits(Vec<u64>, usize),
    Hashed(HashSet<(u32, u32)>),
}

impl PairSet {
    fn new(places: usize, expected: usize, pairs: impl Iterator<Item = Pair>) -> Self {
        if places.saturating_mul(places) / 128 > expected {
            return Self::Hashed(pairs.map(|pair| (pair.point as u32, pair.site as u32)).collect());
        }
        let mut bits = vec![0; (places * places).div_ceil(64)];
        pairs.map(|pair| pair.point * places + pair.site).for_each(|at| bits[at / 64] |= 1 << (at % 64));
        Self::Bits(bits, places)
    }

    fn has(&self, from: usize, to: usize) -> bool {
        match self {
            Self::Bits(bits, places) => bits[(from * places + to) / 64] >> ((from * places + to) % 64) & 1 > 0,
            Self::Hashed(pairs) => pairs.contains(&(from as u32, to as u32)),
        }
    }
}

/// Gives each missing pair the cost of its reverse, and lets a place serve itself at 0 unless the table says otherwise.
/// If one half of the table is all 0, those pairs count as missing.
pub(super) fn symmetrize(table: Pairs, source: &str) -> Result<Pairs, Error> {
    let (places, has_zeros) = (Places::new(&table), Gaps::of(&table) == Some(Gaps::Zeros));
    let routes = || places.routes(&table).filter(move |pair| !has_zeros || pair.cost > 0.0);
    let (points, sites) = (table.points.distinct.len(), table.sites.distinct.len());
    if (places.shared == 0 && points + sites > 2) || (table.is_positional && points != sites) {
        let cause = format!("its points must be its sites, but it has {points} points and {sites} other sites");
        return Err(invalid(source, "the table cannot be made symmetric", cause));
    }
    // Half a table without its diagonal lacks one place on each side. A few sites among many points stay few.
    let is_rectangle = places.shared == points.min(sites) && points.abs_diff(sites) > 1;
    let mut is_site = vec![!is_rectangle; places.len()];
    places.of_site.iter().for_each(|&place| is_site[place] = true);
    let is_wanted = |pair: &Pair| (!is_rectangle || pair.point < points) && is_site[pair.site];

    let listed = PairSet::new(places.len(), table.len(), routes());
    let reverses = routes().map(|Pair { point, site, cost }| Pair { point: site, site: point, cost });
    let diagonal = (0..places.len()).map(|place| Pair { point: place, site: place, cost: 0.0 });
    let added = reverses.chain(diagonal).filter(|pair| !listed.has(pair.point, pair.site));
    let names = &places.all.distinct;
    let mut all_points = Ids::of(&names[..if is_rectangle { points } else { names.len() }]);
    let mut all_sites = Ids::of(names.iter().zip(&is_site).filter(|it| *it.1).map(|it| it.0));
    let mut costs = Vec::new();
    all_points.rows.clear();
    all_sites.rows.clear();
    for pair in routes().chain(added).filter(is_wanted) {
        all_points.rows.push(pair.point as u32);
        all_sites.push(&names[pair.site]);
        costs.push(pair.cost);
    }
    let description = format!("{}; made symmetric", table.description);
    Ok(Pairs { points: all_points, sites: all_sites, costs: Costs::Long(costs), description, ..table })
}

/// What a square table lacks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    /// One of the two directions of every pair.
    Half,
    /// The same, but with zeros in their place.
    Zeros,
    Diagonal,
}

impl Gaps {
    pub(super) fn of(table: &Pairs) -> Option<Self> {
        let (points, sites) = (table.points.distinct.len(), table.sites.distinct.len());
        let shared = table.sites.shared(&table.points);
        let are_alike = 3 * shared >= points + sites - shared && points + sites - shared >= 3;
        // Points and sites that are both numbered from 1 need not be the same places.
        let are_named = shared > 1 && table.sites.distinct.iter().any(|id| id.parse::<f64>().is_err());
        if !(are_alike || (are_named && 2 * shared > sites)) {
            return None;
        }
        let places = Places::new(table);
        let is_trip = |pair: &Pair| pair.point != pair.site;
        let trips = || places.routes(table).filter(is_trip);
        let positive = PairSet::new(places.len(), table.len(), trips().filter(|pair| pair.cost > 0.0));
        let (mut one_way, mut two_way, mut zeros, mut diagonal) = (0, 0, 0, Vec::new());
        for pair in places.routes(table) {
            match (is_trip(&pair), pair.cost > 0.0, positive.has(pair.site, pair.point)) {
                (false, ..) => diagonal.push(pair.cost),
                (true, true, false) => one_way += 1,
                (true, true, true) => two_way += 1,
                (true, false, has_reverse) => zeros += usize::from(has_reverse),
            }
        }
        let is_half = are_alike && two_way == 0 && one_way >= places.len() && diagonal.iter().all(|&cost| cost == 0.0);
        match is_half {
            true => Some(if zeros == one_way { Self::Zeros } else { Self::Half }),
            false => (diagonal.is_empty() && (are_named || two_way > one_way)).then_some(Self::Diagonal),
        }
    }

    pub(super) fn warning(self) -> String {
        String::from(match self {
            Self::Half => {
                "half of the table is empty, so each pair has a route in only one direction; if the cost is the same \
                 both ways, set --symmetric"
            }
            Self::Zeros => "half of the table is 0, so those trips are free; if they are missing, set --symmetric",
            Self::Diagonal => {
                "the diagonal of the table is missing, so no site may serve its own place; --symmetric gives that the \
                 cost 0"
            }
        })
    }
}

/// A warning if the `rows` and the `columns` of `grid` are the same places, and its transpose differs.
pub(super) fn direction_warning(rows: &Ids, columns: &Ids, grid: &Grid) -> Option<String> {
    let size = rows.rows.len();
    if grid.shape() != (size, size) || rows.has_repeats() || columns.has_repeats() {
        return None;
    }
    let column_of = Option::<Vec<usize>>::from_iter(rows.iter().map(|id| columns.place(id)))?;
    let cost = |from: usize, to: usize| grid.at(from, column_of[to]);
    // Rows and columns that are only numbered alike are the same places if each is at no distance from itself.
    let are_numbered =
        rows.iter().enumerate().all(|(at, id)| id.parse().is_ok_and(|it: usize| it == at || it == at + 1));
    if are_numbered && (0..size).any(|at| cost(at, at) > 0.0 && cost(at, at).is_finite()) {
        return None;
    }
    let differs = |&(one, other): &(usize, usize)| {
        let (there, back) = (cost(one, other), cost(other, one));
        there.min(back) > 0.0 && (there - back).abs() > 1e-6 * there.max(back)
    };
    let (one, other) = (0..size).flat_map(|one| (one + 1..size).map(move |other| (one, other))).find(differs)?;
    Some(format!(
        "the table is square but not symmetric, so it has two readings: {:?} to {:?} is {}, and the reverse is {}. \
         The rows were taken for the demand; confirm with --cost-rows demand, or set --cost-rows sites",
        rows.get(one),
        rows.get(other),
        cost(one, other),
        cost(other, one)
    ))
}
