//! Reads a long table, which has a row for each pair, and tells its column of points from that of sites.

use weber_formats::Notes;
use weber_formats::ids::Ids;
use weber_formats::rows::SAMPLE;
use weber_formats::vocabulary::is;
use weber_formats::vocabulary::trips::{DESTINATIONS, ORIGINS, POINTS, SITES, has, rank};

use super::cells::{Cells, Scanned};
use super::ids::{Expected, similarity};
use super::pairs::{Costs, Pairs};
use super::roles::Columns;
use crate::{Error, Fault};

pub(super) const NEEDS_HEADER: &str =
    "a long table needs a first line that names its columns, and a wide one a row for each id only once";

/// Reads the columns of the site, the point and the cost.
pub(super) fn read_asked(cells: Cells, [site, point, cost]: [usize; 3], notes: &mut Notes) -> Result<Pairs, Error> {
    if point == site || [point, site].contains(&cost) {
        return Err(cells.rows.whole().error(Fault::RepeatedColumn));
    }
    let scanned = cells.scan(&[point, site], &[cost], notes)?;
    pairs(cells, scanned, &[point, site], [0, 1], cost, Vec::new())
}

pub(super) fn read(cells: Cells, columns: &Columns, expected: &Expected, notes: &mut Notes) -> Result<Pairs, Error> {
    let mut warnings = Vec::new();
    let cost = cost_column(cells, columns, &mut warnings)?;
    let others = other_columns(cells, columns, cost, expected.point_rows.is_some(), &mut warnings);
    let scanned = cells.scan(&others, &[cost], notes)?;
    let roles = id_columns(cells, &others, &scanned.ids, expected, &mut warnings)?;
    pairs(cells, scanned, &others, roles, cost, warnings)
}

/// `roles` has the indices of the points and of the sites among the `columns` of ids that were `scanned`.
fn pairs(
    cells: Cells,
    Scanned { mut ids, mut costs }: Scanned,
    columns: &[usize],
    roles: [usize; 2],
    cost: usize,
    warnings: Vec<String>,
) -> Result<Pairs, Error> {
    roles.iter().try_for_each(|&at| cells.refuse_empty(&ids[at], columns[at]))?;
    let [points, sites] = roles.map(|at| std::mem::take(&mut ids[at]));
    let [point, site, cost] = [columns[roles[0]], columns[roles[1]], cost].map(|at| &cells.header[at]);
    let description = format!("long: {cost} between the points in {point} and the sites in {site}");
    Ok(Pairs { points, sites, costs: Costs::Long(costs.swap_remove(0)), is_positional: false, description, warnings })
}

fn cost_column(cells: Cells, columns: &Columns, warnings: &mut Vec<String>) -> Result<usize, Error> {
    let (filled, header) = (&columns.filled, cells.header);
    let named = (0..header.len()).filter(|&at| !columns.is_text(at)).filter_map(|at| Some((rank(&header[at])?, at)));
    let mut costs = Vec::from_iter(named);
    costs.sort_unstable();
    // Without a known heading, the cost is the last of three columns, unless only another one has numbers.
    let has_numbers = |at: &&usize| !cells.preview().counts[**at].is_text();
    let unnamed = (filled.len() == 3)
        .then(|| *filled.iter().rfind(has_numbers).filter(|_| columns.is_label(filled[2])).unwrap_or(&filled[2]));
    let cost = costs.first().map(|it| it.1).or(unnamed).ok_or_else(|| cells.ambiguous("which column has the costs"))?;
    if let Some(&(_, other)) = costs.get(1).filter(|_| costs[0].0 > 0) {
        warnings
            .push(format!("took {:?} for the cost, not {:?}; --cost-columns can choose", header[cost], header[other]));
    }
    Ok(cost)
}

/// The columns that may hold ids.
fn other_columns(
    cells: Cells,
    columns: &Columns,
    cost: usize,
    has_demand: bool,
    warnings: &mut Vec<String>,
) -> Vec<usize> {
    let header = cells.header;
    let may_hold_ids = |&at: &usize| at != cost && rank(&header[at]).is_none() && !has(&header[at], &["rank"]);
    let mut others = Vec::from_iter(columns.filled.iter().copied().filter(may_hold_ids));
    let is_weight = |at: &usize| ["demand", "weight"].contains(&&header[*at].to_lowercase()[..]);
    if let Some(weight) = others.iter().copied().find(is_weight).filter(|_| others.len() > 2) {
        others.retain(|at| !is_weight(at));
        let name = &header[weight];
        warnings
            .extend((!has_demand).then(|| {
                format!("every point counts 1, and {name:?} is not used; weights come from a file of demand")
            }));
    }
    // The row numbers of a large export would take more memory than all its pairs.
    let numbers_rows = |&at: &usize| {
        let numbers = cells.preview().numbers(at);
        (cells.is_unnamed(at) || is(&header[at], &["objectid", "oid", "oid_", "fid", "index", "unnamed:0"]))
            && numbers.len() == SAMPLE
            && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    };
    if let Some(at) = others.iter().position(numbers_rows).filter(|_| others.len() > 2) {
        others.remove(at);
    }
    others
}

/// The evidence that one column holds the points and another the sites. Earlier fields take precedence.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// How well their ids match those of the other inputs, in millionths.
    similarity: i64,
    /// Whether both repeat their ids, or one is constant. A column that only numbers the rows does neither.
    has_repeats: bool,
    /// How many of the two are headed as an origin or a destination.
    trip_ends: i32,
    /// The headings that name their role, minus those that name the opposite role.
    headings: i32,
    has_more_points: bool,
    /// Whether the points are the origins or the sites are the destinations.
    runs_to_sites: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum TripEnd {
    Origin,
    Destination,
}

impl TripEnd {
    fn of(heading: &str) -> Option<Self> {
        if has(heading, ORIGINS) { Some(Self::Origin) } else { has(heading, DESTINATIONS).then_some(Self::Destination) }
    }
}

/// The indices of the points and of the sites among the columns `others`, which have these `ids`.
fn id_columns(
    cells: Cells,
    others: &[usize],
    ids: &[Ids],
    expected: &Expected,
    warnings: &mut Vec<String>,
) -> Result<[usize; 2], Error> {
    let header = cells.header;
    let end = |at: usize| TripEnd::of(&header[others[at]]);
    let as_points = Vec::from_iter(ids.iter().map(|ids| similarity(ids, &expected.points)));
    let as_sites = Vec::from_iter(ids.iter().map(|ids| similarity(ids, &expected.sites)));
    let score = |point: usize, site: usize| {
        let is_named = |at: usize, words| i32::from(has(&header[others[at]], words));
        let (points, sites, rows) = (ids[point].distinct.len(), ids[site].distinct.len(), ids[point].rows.len());
        Score {
            similarity: ((as_points[point] + as_sites[site]) * 1e6) as i64,
            has_repeats: points < rows && sites < rows || points == 1 || sites == 1,
            trip_ends: i32::from(end(point).is_some()) + i32::from(end(site).is_some()),
            headings: is_named(point, POINTS) + is_named(site, SITES) - is_named(point, SITES) - is_named(site, POINTS),
            has_more_points: points > sites,
            runs_to_sites: end(point) == Some(TripEnd::Origin) || end(site) == Some(TripEnd::Destination),
        }
    };
    let choices = (0..others.len()).flat_map(|point| (0..others.len()).map(move |site| (point, site)));
    let choices = Vec::from_iter(
        choices.filter(|&(point, site)| point != site && (end(point).is_none() || end(point) != end(site))),
    );
    let (point, site) = choices
        .into_iter()
        .rev()
        .max_by_key(|&(point, site)| score(point, site))
        .ok_or_else(|| cells.ambiguous("which columns have the ids"))?;
    let (own, swapped) = (score(point, site), score(site, point));
    if (own.similarity, own.headings) == (swapped.similarity, swapped.headings)
        && (own.has_more_points || !own.runs_to_sites)
    {
        let [point, site] = [point, site].map(|at| &header[others[at]]);
        warnings.push(format!("took {site:?} for the sites and {point:?} for the demand; --cost-columns can choose"));
    }
    if !ids[point].has_repeats() && ids[site].distinct.len() > 1 && as_sites[site] < 0.5 {
        let column = &header[others[site]];
        warnings.push(format!("took {column:?} for ids of sites, though each point then has a cost to only one"));
    }
    Ok([point, site])
}
