//! Tells a long table of costs from a wide one, and finds its columns by their names and by the ids that they hold.

use super::headings::{COSTS, DESTINATIONS, ORIGINS, POINTS, SITES, WEIGHTS, has, is_id};
use crate::fault::List;
use crate::read::travel::Content;
use crate::read::{Attributes, Ids, is_value};
use crate::{CostTable, Error, Fault};

/// The columns of ids that a file of demand or of sites has, each with its name.
pub(super) type Known = [(String, Ids)];

/// The pairs of a table, by the places of their ids.
pub(super) struct Pairs {
    pub(super) points: Ids,
    pub(super) sites: Ids,
    pub(super) costs: Vec<(usize, usize, f64)>,
    /// Whether the ids are only positions.
    pub(super) is_positional: bool,
    /// How the table was read.
    pub(super) told: String,
    pub(super) doubts: Vec<String>,
}

fn names_ids(name: &str) -> bool {
    is_id(name) || [SITES, POINTS, ORIGINS, DESTINATIONS].iter().any(|words| has(name, words))
}

fn are_numbers(ids: &Ids) -> bool {
    ids.distinct.iter().all(|id| id.is_empty() || is_value(id))
}

fn likeness(ids: &Ids, known: &Known) -> f64 {
    known.iter().map(|(_, own)| ids.likeness(own)).fold(0.0, f64::max)
}

/// `counts` are the rows of the demand and of the candidates, where there are such files.
pub(super) fn pairs(
    table: &CostTable,
    asked: &[String],
    [demand, sites]: [&Known; 2],
    counts: [Option<usize>; 2],
) -> Result<Pairs, Error> {
    let cells = match &table.content {
        Content::Cells(rows) => table.attributes(rows),
        Content::Matrix { width, values, what } => return by_position(table, *width, values, *what, counts),
    };
    let header = cells.header();
    if let [site, point, cost] = asked {
        let [site, point, cost] = [cells.asked(site)?, cells.asked(point)?, cells.asked(cost)?];
        return long(table, cells, [point, site, cost], cells.ids(&[point, site]), Vec::new());
    } else if !asked.is_empty() {
        return Err(Error::Conflict("--cost-columns takes three columns: SITE,DEMAND,COST".into()));
    }
    let rank = |at: usize| COSTS.iter().position(|words| has(&header[at], words)).filter(|_| !is_id(&header[at]));
    let sample = Vec::from_iter(cells.rows.iter().take(200));
    let is_text = |at: usize| {
        2 * sample
            .iter()
            .filter(|row| row[at].trim().len() > 4 && !is_value(row[at].trim()) && row[at].to_lowercase() != "infinity")
            .count()
            > sample.len()
    };
    let filled = cells.filled();
    let [names, second, ..] = filled[..] else { return Err(unsettled(cells, "where the costs are")) };
    let (rest, is_three) = (&filled[1..], filled.len() == 3);
    let is_routed = [ORIGINS, DESTINATIONS].iter().all(|words| header.iter().any(|name| has(name, words)));
    let has_costs = rest.iter().any(|&at| rank(at).is_some());
    let (first, headings) = (cells.ids(&[names]).remove(0), Ids::of(rest.iter().map(|&at| &header[at])));
    let names_sites = likeness(&headings, sites).max(likeness(&headings, demand)) >= 0.5;
    let is_second_an_id = || {
        let own = cells.ids(&[second]).remove(0);
        names_ids(&header[second]) || likeness(&own, sites) >= 0.9 || !are_numbers(&own)
    };
    // A wide table may have names or remarks. A long one with numbered rows has two columns of texts that repeat.
    let texts = Vec::from_iter(rest.iter().copied().filter(|&at| is_text(at)));
    let names_rows = rank(names).is_none() && (names_ids(&header[names]) || !are_numbers(&first));
    let repeating = || cells.ids(&texts).iter().filter(|ids| !ids.repeated().is_empty()).count();
    let texts_are_ids = || has_costs || is_three || !names_rows || repeating() > 1;
    let looks_long = is_routed && has_costs
        || !first.repeated().is_empty()
        || !texts.is_empty() && texts_are_ids()
        || has_costs && is_three && rank(second).is_none() && is_second_an_id();
    if names_sites || !looks_long || filled.len() < 3 {
        let has_no_cost = |&at: &usize| !sample.iter().any(|row| is_value(row[at].trim()));
        return wide(
            table,
            cells,
            &filled,
            &Vec::from_iter(texts.into_iter().filter(has_no_cost)),
            first,
            [demand, sites],
        );
    } else if header.iter().any(|name| is_value(name)) {
        let cause =
            "a long table needs a first line that names its columns, and a wide one a row for each id only once";
        return Err(cells.file().error(Fault::Invalid { part: "the costs".into(), cause: cause.into() }));
    }

    let mut doubts = Vec::new();
    let mut costs = Vec::from_iter((0..header.len()).filter(|&at| !is_text(at)).filter_map(|at| Some((rank(at)?, at))));
    costs.sort_unstable();
    let cost = costs
        .first()
        .map(|it| it.1)
        .or(is_three.then(|| filled[2]))
        .ok_or_else(|| unsettled(cells, "which column has the costs"))?;
    if let Some(&(_, other)) = costs.get(1).filter(|_| costs[0].0 > 0) {
        doubts.push(format!("took {:?} for the cost, not {:?}; --cost-columns chooses", header[cost], header[other]));
    }
    let mut others = Vec::from_iter(
        filled.iter().copied().filter(|&at| at != cost && rank(at).is_none() && !has(&header[at], &["rank"])),
    );
    let is_weight = |at: &usize| ["demand", "weight"].contains(&&header[*at].to_lowercase()[..]);
    if let Some(weight) = others.iter().copied().find(is_weight).filter(|_| others.len() > 2) {
        others.retain(|at| !is_weight(at));
        doubts.extend(counts[0].is_none().then(|| {
            format!("every point counts 1, and {:?} is not used; weights come from a file of demand", header[weight])
        }));
    }
    let ids = cells.ids(&others);
    let side = |at: usize| [ORIGINS, DESTINATIONS].iter().position(|words| has(&header[others[at]], words));
    let fits = Vec::from_iter(ids.iter().map(|ids| [likeness(ids, demand), likeness(ids, sites)]));
    let merit = |[point, site]: [usize; 2]| {
        let is_named = |at: usize, words| i32::from(has(&header[others[at]], words));
        let named = is_named(point, POINTS) + is_named(site, SITES) - is_named(point, SITES) - is_named(site, POINTS);
        let (counts, sided) = (
            [point, site].map(|at| ids[at].distinct.len()),
            i32::from(side(point).is_some()) + i32::from(side(site).is_some()),
        );
        // A column that numbers the rows is no id.
        let is_spread = counts.iter().all(|&count| count < ids[point].rows.len()) || counts.contains(&1);
        (
            ((fits[point][0] + fits[site][1]) * 1e6) as i64,
            is_spread,
            sided,
            named,
            counts[0] > counts[1],
            side(point) == Some(0) || side(site) == Some(1),
        )
    };
    let choices = (0..others.len()).flat_map(|point| (0..others.len()).map(move |site| [point, site]));
    let choices = Vec::from_iter(
        choices.filter(|&[point, site]| point != site && (side(point).is_none() || side(point) != side(site))),
    );
    let [point, site] = choices
        .into_iter()
        .rev()
        .max_by_key(|&pair| merit(pair))
        .ok_or_else(|| unsettled(cells, "which columns have the ids"))?;
    let (own, turned) = (merit([point, site]), merit([site, point]));
    if (own.0, own.3) == (turned.0, turned.3) && (own.4 || !own.5) {
        let [point, site] = [point, site].map(|at| &header[others[at]]);
        doubts.push(format!("took {site:?} for the sites and {point:?} for the demand; --cost-columns chooses"));
    }
    if ids[point].repeated().is_empty() && ids[site].distinct.len() > 1 && fits[site][1] < 0.5 {
        let column = &header[others[site]];
        doubts.push(format!("took {column:?} for ids of sites, though each point then has a cost to only one"));
    }
    long(table, cells, [others[point], others[site], cost], vec![ids[point].clone(), ids[site].clone()], doubts)
}

fn unsettled(cells: Attributes, what: &str) -> Error {
    let cause = format!(
        "it is not clear {what}; name them with --cost-columns SITE,DEMAND,COST among {}",
        List(cells.header())
    );
    cells.file().error(Fault::Invalid { part: "the costs".into(), cause })
}

/// `columns` are those of the points, the sites and the costs, and `ids` the first two.
fn long(
    table: &CostTable,
    cells: Attributes,
    columns: [usize; 3],
    mut ids: Vec<Ids>,
    doubts: Vec<String>,
) -> Result<Pairs, Error> {
    if columns[0] == columns[1] || columns[..2].contains(&columns[2]) {
        return Err(cells.file().error(Fault::RepeatedColumn));
    }
    for (ids, column) in ids.iter().zip(columns) {
        refuse_empty(cells, ids, column)?;
    }
    let (sites, points) = (ids.remove(1), ids.remove(0));
    let values = cells.amounts(&columns[2..], "cost", Some(f64::INFINITY), table.decimal)?.remove(0);
    let costs =
        points.rows.iter().zip(&sites.rows).zip(values).map(|((&point, &site), cost)| (point, site, cost)).collect();
    let [point, site, cost] = columns.map(|at| &cells.header()[at]);
    Ok(Pairs {
        points,
        sites,
        costs,
        is_positional: false,
        told: format!("long: {cost} between the points in {point} and the sites in {site}"),
        doubts,
    })
}

fn refuse_empty(cells: Attributes, ids: &Ids, column: usize) -> Result<(), Error> {
    let Some(row) = ids.iter().position(str::is_empty) else { return Ok(()) };
    let cause = format!("the id in the column {:?} is empty", cells.header()[column]);
    Err(cells.file().at(crate::Place::Row(row + 1)).error(Fault::Invalid { part: "the costs".into(), cause }))
}

/// It has a row for each point, unless the ids show that it has one for each site. Of the `filled` columns, the first has
/// the ids of the `rows`, and `notes` have only text.
fn wide(
    table: &CostTable,
    cells: Attributes,
    filled: &[usize],
    notes: &[usize],
    rows: Ids,
    [demand, sites]: [&Known; 2],
) -> Result<Pairs, Error> {
    refuse_empty(cells, &rows, filled[0])?;
    let header = cells.header();
    let is_known = |name: &str| demand.iter().chain(sites).any(|(_, ids)| ids.place(name).is_some());
    let is_weight = |at: usize| filled.len() > 2 && WEIGHTS.contains(&&header[at].to_lowercase()[..]);
    let is_extra = |&at: &usize| (is_weight(at) || notes.binary_search(&at).is_ok()) && !is_known(&header[at]);
    let (extra, kept): (Vec<usize>, Vec<usize>) = filled[1..].iter().copied().partition(is_extra);
    if kept.is_empty() {
        return Err(unsettled(cells, "where the costs are"));
    }
    let left_out = |&at: &usize| {
        let why = if is_weight(at) { "is no site; weights come from a file of demand" } else { "holds no costs" };
        format!("left out the column {:?}, which {why}", header[at])
    };
    let mut doubts = Vec::from_iter(extra.iter().map(left_out));
    let (corner, is_matched) = (&header[filled[0]], likeness(&rows, demand).max(likeness(&rows, sites)) >= 0.5);
    let is_blank = corner.is_empty() || corner.to_lowercase().starts_with("unnamed") || cells.is_unnamed(filled[0]);
    if is_value(corner) && !is_known(&header[filled[1]]) {
        doubts.push("took the first line and the first column for ids, though they look like costs".into());
    } else if is_known(corner) || are_numbers(&rows) && !is_matched && !is_blank && !names_ids(corner) {
        doubts.push(format!("took the column {corner:?} for ids, not for the costs of a site"));
    }
    let columns = Ids::of(kept.iter().map(|&at| &header[at]));
    let values = cells.amounts(&kept, "cost", Some(f64::INFINITY), table.decimal)?;
    let each = columns
        .rows
        .iter()
        .zip(values)
        .flat_map(|(&column, values)| rows.rows.iter().zip(values).map(move |(&row, cost)| (row, column, cost)));
    let is_turned =
        likeness(&columns, demand) + likeness(&rows, sites) > likeness(&rows, demand) + likeness(&columns, sites);
    let costs =
        each.map(|(row, column, cost)| if is_turned { (column, row, cost) } else { (row, column, cost) }).collect();
    let (points, sites, each) = if is_turned { (columns, rows, "site") } else { (rows, columns, "point") };
    Ok(Pairs { points, sites, costs, is_positional: false, told: format!("wide: a row for each {each}"), doubts })
}

fn by_position(
    table: &CostTable,
    width: usize,
    values: &[f64],
    what: Option<&str>,
    counts: [Option<usize>; 2],
) -> Result<Pairs, Error> {
    let (file, height) = (crate::Location::new(&table.source), values.len() / width.max(1));
    let fits =
        |shape: [usize; 2]| counts.iter().zip(shape).all(|(count, side)| count.is_none_or(|count| count == side));
    let is_turned = what.is_some() && !fits([height, width]) && fits([width, height]);
    if values.is_empty() || width == 0 {
        return Err(file.error(Fault::NoRows));
    } else if values.len() != width * height {
        let fault = Fault::Count { what: "costs", found: values.len() % width, expected: width };
        return Err(file.at(crate::Place::Row(height + 1)).error(fault));
    } else if !is_turned && !fits([height, width]) {
        let [points, sites] = counts.map(|count| count.map_or("any number of".into(), |count| count.to_string()));
        let cause = format!(
            "they go by position, and are {height} by {width}, where there are {points} rows of demand and {sites} sites"
        );
        return Err(file.error(Fault::Invalid { part: "the costs".into(), cause }));
    } else if let Some(at) = values.iter().position(|&cost| cost < 0.0) {
        let fault =
            Fault::Negative { what: "cost", cell: values[at].to_string(), row: format!("column {}", at % width + 1) };
        return Err(file.at(crate::Place::Row(at / width + 1)).error(fault));
    }
    let pair = |(at, &cost): (usize, &f64)| {
        if is_turned { (at % width, at / width, cost) } else { (at / width, at % width, cost) }
    };
    let [points, sites] = (if is_turned { [width, height] } else { [height, width] })
        .map(|count| Ids::of((0..count).map(|at| at.to_string())));
    let told = what.map_or("by position".into(), |what| {
        format!("{what}, by position: the sources are the {}", if is_turned { "sites" } else { "points" })
    });
    Ok(Pairs {
        points,
        sites,
        costs: values.iter().enumerate().map(pair).collect(),
        is_positional: true,
        told,
        doubts: Vec::new(),
    })
}
