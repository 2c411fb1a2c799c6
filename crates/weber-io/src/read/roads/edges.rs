//! A network from a table with a row for each edge: two nodes and a cost.

use std::collections::HashMap;

use roads::{Edge, Graph};
use weber_formats::Notes;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::key;
use weber_formats::vocabulary::trips::{COSTS, DESTINATIONS, ORIGINS, has, rank};

use super::ids::without_zero_decimals;
use super::oneway::directions;
use super::options::Kind;
use super::{NodeIds, RoadFile, RoadOptions, Roads, Travel};
use crate::fault::List;
use crate::read::{Attributes, SourceRows, road_error};
use crate::{Error, Fault, Location};

/// Whole headings of the two ends, beside those that have a word for the start or the end of a trip.
const ENDS: [[&str; 2]; 8] = [
    ["u", "v"],
    ["i", "j"],
    ["a", "b"],
    ["tail", "head"],
    ["node1", "node2"],
    ["fromnode", "tonode"],
    ["src", "dst"],
    ["initnode", "termnode"],
];

/// The words in a heading that name the unit of its costs, and that unit's symbol.
const UNITS: [(&[&str], &str); 6] = [
    (&["minute", "min"], "min"),
    (&["second", "sec"], "s"),
    (&["hour"], "h"),
    (&["km", "kilometer", "kilometre"], "km"),
    (&["mile", "mi"], "mi"),
    (&["meter", "metre"], "m"),
];

/// Words for what an edge has besides its cost. A heading such as `km_per_hour` also has the words of a cost.
const NOT_COSTS: &[&str] = &["speed", "maxspeed", "per", "kmh", "kph", "kmph", "mph", "capacity", "lane", "oneway"];

pub(super) fn read(
    name: String,
    rows: &SourceRows,
    options: &RoadOptions,
    mut notes: Notes,
) -> Result<RoadFile, Error> {
    options.check(&name, Kind::Table)?;
    let (cells, file) = (Attributes { rows, skipped: &[] }, Location::new(&name));
    let [from, to, cost] = columns(cells, options, &file, &mut notes)?;
    let heading = |column: usize| &cells.header()[column];
    notes.detected.push(format!("edges from {} to {} that cost {}", heading(from), heading(to), heading(cost)));
    let costs = cells.amounts(&[cost], "cost", None, rows.inner.shown_decimal())?.swap_remove(0);
    let ends = cells.ids(&[from, to]);
    if let Some(row) = (0..costs.len()).find(|&row| ends.iter().any(|end| end.get(row).is_empty())) {
        return Err(cells
            .table()
            .location(row)
            .error(Fault::invalid("the edge lacks a node", "fill in both its ends")));
    }
    let ids = Ids::of(ends.iter().flat_map(|end| &end.distinct).map(|id| without_zero_decimals(id)));
    if let Some([one, other]) = ids.lookalikes() {
        notes.warn(&file, format_args!("took {one:?} and {other:?} for two nodes"));
    }
    let open = directions(Some(cells), costs.len(), options.oneway.as_deref(), &file, &mut notes)?;
    let edge = |(row, (&cost, open)): (usize, (&f64, [bool; 2]))| {
        let [forward, backward] = open.map(|is_open| if is_open { cost } else { f64::INFINITY });
        let (from, to) =
            (ids.rows[ends[0].rows[row] as usize], ids.rows[ends[0].distinct.len() + ends[1].rows[row] as usize]);
        Edge::new(from, to, forward, backward)
    };
    let graph = Graph::new(ids.distinct.len(), costs.iter().zip(open).enumerate().map(edge).collect());
    let graph = graph.map_err(|error| road_error(&name, error))?;
    if let Some(Edge { from, to, .. }) = options.oneway.is_none().then(|| with_other_reverse(&graph)).flatten() {
        let [from, to] = [from, to].map(|node| &ids.distinct[node as usize]);
        let text =
            "but every edge runs both ways, so the lower cost counts; if the rows are directed, set --oneway all";
        notes.warn(&file, format_args!("the edges between {from:?} and {to:?} cost differently each way, {text}"));
    }
    // A leading "min" is short for minimum.
    let words = heading(cost).to_lowercase().starts_with("min").then(|| &heading(cost)[3..]);
    let words = words.filter(|rest| rank(rest).is_some()).unwrap_or(heading(cost));
    let unit = UNITS.iter().find(|(names, _)| has(words, names)).map_or("", |it| it.1);
    let (ids, roads) = (Some(NodeIds::Named(ids.into())), Roads::Graph(graph.into(), None));
    Ok(RoadFile { ids, ..RoadFile::new(name, options.clone(), roads, unit, notes) })
}

/// The columns of the two nodes and of the cost.
fn columns(cells: Attributes, options: &RoadOptions, file: &Location, notes: &mut Notes) -> Result<[usize; 3], Error> {
    let refuse = |cause: String| file.clone().error(Fault::invalid("it is not a network that can be read", cause));
    match &options.cost_columns[..] {
        [] => {}
        [from, to, cost] => {
            let found @ [from, to, cost] = [cells.asked(from)?, cells.asked(to)?, cells.asked(cost)?];
            let is_repeated = from == to || cost == from || cost == to;
            return if is_repeated { Err(file.clone().error(Fault::RepeatedColumn)) } else { Ok(found) };
        }
        _ => return Err(Error::Conflict("with --roads, --cost-columns takes three columns: FROM,TO,COST".into())),
    }
    let (header, preview) = (cells.header(), cells.table().preview());
    let end = |side: usize, words: &[&str]| {
        let is_end = |&at: &usize| has(&header[at], words) || ENDS.iter().any(|it| key(&header[at]) == it[side]);
        let found = Vec::from_iter((0..header.len()).filter(|&at| rank(&header[at]).is_none()).filter(is_end));
        (found.len() == 1).then(|| found[0])
    };
    let (from, to) = match (end(0, ORIGINS), end(1, DESTINATIONS)) {
        (Some(from), Some(to)) if from != to => (from, to),
        (from, to) if header.len() == 3 && (!preview.has_header || rank(&header[2]).is_some()) => {
            if from == Some(1) || to == Some(0) { (1, 0) } else { (0, 1) }
        }
        _ => {
            return Err(refuse(format!(
                "it has no lines, and its columns {} do not show the two nodes of an edge; if it is a table of edges, \
                 set --cost-columns FROM,TO,COST",
                List(header)
            )));
        }
    };
    let others = Vec::from_iter((0..header.len()).filter(|at| ![from, to].contains(at)));
    let order = |&at: &usize| match options.travel {
        _ if has(&header[at], NOT_COSTS) => None,
        Some(Travel::Time) => has(&header[at], COSTS[1]).then_some(0),
        Some(Travel::Distance) => has(&header[at], COSTS[2]).then_some(0),
        // A routing cost is meant to be used, though a length or a time may stand beside it.
        None if ["cost", "weight"].contains(&&key(&header[at])[..]) => Some(0),
        None => rank(&header[at]).map(|rank| rank + 1).or((others.len() == 1).then_some(0)),
    };
    let mut named = Vec::from_iter(others.iter().copied().filter(|at| order(at).is_some()));
    named.sort_by_key(order);
    let advice = "choose one with --cost-columns FROM,TO,COST";
    let Some(&cost) = named.first() else {
        let what = options.travel.map_or("cost", |travel| if travel == Travel::Time { "time" } else { "distance" });
        return Err(refuse(format!("none of its columns {} is named as a {what}; {advice}", List(header))));
    };
    if let unused @ [_, ..] = &Vec::from_iter(named[1..].iter().map(|&at| header[at].clone()))[..] {
        notes.warn(file, format_args!("took {:?} for the cost, and not {}; {advice}", header[cost], List(unused)));
    }
    if preview.has_header
        && rank(&header[cost]).is_none()
        && !["weight", "w", "c", "d"].contains(&&key(&header[cost])[..])
    {
        notes.warn(
            file,
            format_args!("took {:?} for the cost, as the only other column; --cost-columns confirms it", header[cost]),
        );
    }
    Ok([from, to, cost])
}

/// A two-way edge that is also listed the other way round, at another cost.
fn with_other_reverse(graph: &Graph) -> Option<Edge> {
    let two_way = || graph.edges().iter().filter(|edge| edge.forward == edge.backward);
    let descending = two_way().filter(|edge| edge.from > edge.to).map(|edge| ((edge.to, edge.from), edge.forward));
    let costs = HashMap::<_, _>::from_iter(descending);
    two_way().find(|edge| costs.get(&(edge.from, edge.to)).is_some_and(|&cost| cost != edge.forward)).copied()
}
