//! The facility location instances of OR-Library (Beasley, 1990): capacitated warehouse location, the capacitated
//! p-median problem, and the p-median problem on a graph.

mod tokens;

use crate::input::Input;
use crate::lines::lines;
use crate::{Error, Fault, InputFormat, Location, Notes, Options, Role, part};
use tokens::{Outcome, Tokens};

/// An instance, as its file states it.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// The name in messages.
    pub name: String,
    /// The number of sites.
    pub sites: usize,
    /// What trips cost.
    pub trips: Trips,
    /// The number of facilities, unless the opening costs determine it.
    pub facilities: Option<usize>,
    /// The cost of opening each site, or nothing.
    pub opening_costs: Vec<f64>,
    /// The capacity of each site, or nothing. It is NaN where the file has the word `capacity` instead.
    pub capacities: Vec<f64>,
    /// The capacity that each point uses, or nothing.
    pub loads: Vec<f64>,
}

/// The three ways in which instances give their costs. None is to be multiplied by a point's demand.
#[derive(Clone, Debug, PartialEq)]
pub enum Trips {
    /// A row of costs for each point.
    Table(Vec<f64>),
    /// Positions, between which the cost is the Euclidean distance, rounded down.
    Positions(Vec<[f64; 2]>),
    /// Undirected edges, as two nodes that count from 0 and a length. A repeated edge takes its last length.
    Edges(Vec<(usize, usize, f64)>),
}

/// Whether the first line could be the counts of an instance.
pub(super) fn may_start(text: &str) -> bool {
    counts(text).is_some()
}

/// The number of whole numbers on the first line, if it has up to three of them and nothing else.
fn counts(text: &str) -> Option<usize> {
    let words = Vec::from_iter(lines(text.trim_start()).next()?.split_whitespace().take(4));
    (words.len() <= 3 && words.iter().all(|word| word.parse::<usize>().is_ok())).then_some(words.len())
}

/// Reads the instance that `--format` names. Without that option it reads one only if the counts on the first line
/// account for every number in the file, and nothing says that the file is a plain table.
pub(super) fn read(
    input: &Input,
    text: &str,
    role: Role,
    options: &Options,
    notes: &mut Notes,
) -> Result<Option<Instance>, Error> {
    let is_table = options.separator.is_some() || options.header.is_some() || !options.expected_columns.is_empty();
    let detected = || counts(text).filter(|_| !is_table && matches!(role, Role::Demand | Role::Costs | Role::Roads));
    let tokens = &mut Tokens::new(text);
    let (format, all) = match (options.format, options.format.is_none().then(detected).flatten()) {
        (Some(InputFormat::OrlibPmedcap), _) | (_, Some(1)) => ("orlib-pmedcap", capacitated_medians(tokens)),
        (Some(InputFormat::OrlibCap), _) | (_, Some(2)) => ("orlib-cap", warehouses(tokens).map(|it| vec![it])),
        (Some(InputFormat::OrlibPmed), _) | (_, Some(3)) => ("orlib-pmed", medians(tokens).map(|it| vec![it])),
        _ => return Ok(None),
    };
    let mut all = match all.and_then(|all| tokens.end().map(|()| all)) {
        Ok(all) if options.format.is_some() || is_laid_out(text, &all[0]) => all,
        Err(cause) if options.format.is_some() => {
            return Err(Location::new(&input.name).at(tokens.place()).reject(Fault::syntax(format, cause)));
        }
        Err(_) if let Some((stated, found)) = miscounted_edges(text) => {
            let message = format_args!(
                "looks like a p-median graph of OR-Library, but its first line states {stated} edges and {found} \
                 follow, so it was read as a table; --header none confirms that it is a table"
            );
            notes.warn(&Location::new(&input.name), message);
            return Ok(None);
        }
        _ => return Ok(None),
    };
    let (count, mut name) = (all.len(), input.name.clone());
    let numbers = Vec::from_iter((1..=count).map(|number| number.to_string()));
    let index = input.part.as_ref().map(|wanted| part::choose(&numbers, wanted, "instance")).transpose();
    let index = index.map_err(|fault| input.reject(fault))?;
    if count > 1 && index.is_none() {
        notes.warn(&Location::new(&name), format_args!("read the first of {count} instances; choose one with FILE#N"));
    }
    name.extend(index.map(|index| format!(", instance {}", index + 1)));
    notes.detected.push(format.into());
    Ok(Some(Instance { name, ..all.swap_remove(index.unwrap_or(0)) }))
}

/// The stated and the actual number of edges, if the text is a graph in all but that number, as after a download that
/// was cut short. In a table of points, the first row seldom bounds the first two columns of so many others.
fn miscounted_edges(text: &str) -> Option<(usize, usize)> {
    const FEWEST_EDGES: usize = 20;
    let mut rows = lines(text).filter(|line| !line.trim().is_empty()).map(str::split_whitespace);
    let head = rows.next()?.map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()?;
    let [nodes, stated, medians] = head[..] else { return None };
    if stated <= nodes || !(1..=nodes).contains(&medians) {
        return None;
    }
    let is_node = |word: &str| word.parse().is_ok_and(|node| (1..=nodes).contains(&node));
    let mut found = 0;
    for mut words in rows {
        if !words.by_ref().take(2).all(is_node) {
            return None;
        }
        found += usize::from(words.count() == 1);
    }
    (found >= FEWEST_EDGES && found != stated).then_some((stated, found))
}

/// Whether the lines are those of the instance. This keeps a small table, whose first row happens to count its other
/// numbers, from being taken for one.
fn is_laid_out(text: &str, instance: &Instance) -> bool {
    let mut widths = lines(text).map(|line| line.split_whitespace().count()).filter(|&width| width > 0);
    match &instance.trips {
        // Other collections have as many numbers, but list all demands before the costs.
        Trips::Table(_) => {
            widths.by_ref().take(1 + instance.sites).all(|it| it == 2)
                && match widths.next() {
                    Some(1) => instance.sites == 1 || widths.next() > Some(1),
                    first => {
                        instance.sites > 1 && first == Some(1 + instance.sites) && widths.all(|it| Some(it) == first)
                    }
                }
        }
        Trips::Positions(_) => widths.take(4).eq([1, 2, 3, 4]),
        Trips::Edges(edges) => {
            let mut is_reached = vec![false; instance.sites];
            edges.iter().for_each(|&(from, to, _)| (is_reached[from], is_reached[to]) = (true, true));
            widths.take(1 + edges.len()).all(|it| it == 3) && instance.sites > 2 && !is_reached.contains(&false)
        }
    }
}

impl Instance {
    fn new(sites: usize, trips: Trips, facilities: Option<usize>) -> Self {
        let (name, opening_costs, capacities, loads) = Default::default();
        Self { name, sites, trips, facilities, opening_costs, capacities, loads }
    }
}

/// `m n`; for each of m sites, its capacity and opening cost; for each of n points, its demand and m costs.
fn warehouses(tokens: &mut Tokens) -> Outcome<Instance> {
    let sites = tokens.count("the number of sites", usize::MAX)?;
    let points = tokens.count("the number of customers", usize::MAX)?;
    let (mut capacities, mut opening_costs, mut loads, mut costs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for _ in 0..sites {
        capacities.push(if tokens.skip("capacity") { f64::NAN } else { tokens.amount("a capacity")? });
        opening_costs.push(tokens.amount("an opening cost")?);
    }
    for _ in 0..points {
        loads.push(tokens.amount("a demand")?);
        (0..sites).try_for_each(|_| tokens.amount("a cost").map(|cost| costs.push(cost)))?;
    }
    // UflLib writes its uncapacitated instances in this format, with every capacity 0.
    if capacities.iter().all(|&capacity| capacity == 0.0) {
        capacities.clear();
    }
    Ok(Instance { opening_costs, capacities, loads, ..Instance::new(sites, Trips::Table(costs), None) })
}

/// The number of instances; for each, its number and best value, `n p capacity`, and n times `index x y demand`.
fn capacitated_medians(tokens: &mut Tokens) -> Outcome<Vec<Instance>> {
    let count = tokens.count("the number of instances", usize::MAX)?;
    let mut instance = || {
        tokens.count("the number of an instance", usize::MAX).and_then(|_| tokens.number("its best value"))?;
        let points = tokens.count("the number of points", usize::MAX)?;
        let (facilities, capacity) = (tokens.count("the number of medians", points)?, tokens.amount("the capacity")?);
        let (mut positions, mut loads) = (Vec::new(), Vec::new());
        for _ in 0..points {
            tokens.number("the number of a point")?;
            positions.push([tokens.number("a coordinate")?, tokens.number("a coordinate")?]);
            loads.push(tokens.amount("a demand")?);
        }
        let plain = Instance::new(points, Trips::Positions(positions), Some(facilities));
        Ok(Instance { capacities: vec![capacity; points], loads, ..plain })
    };
    (0..count).map(|_| instance()).collect()
}

/// `n m p`, then m times `from to length`, with nodes that count from 1.
fn medians(tokens: &mut Tokens) -> Outcome<Instance> {
    let (nodes, edges) =
        (tokens.count("the number of nodes", usize::MAX)?, tokens.count("the number of edges", usize::MAX)?);
    let facilities = tokens.count("the number of medians", nodes)?;
    if edges < nodes - 1 {
        return Err(format!("{edges} edges cannot connect {nodes} nodes"));
    }
    let mut edge =
        || Ok((tokens.count("a node", nodes)? - 1, tokens.count("a node", nodes)? - 1, tokens.amount("a length")?));
    let edges = (0..edges).map(|_| edge()).collect::<Outcome<_>>()?;
    Ok(Instance::new(nodes, Trips::Edges(edges), Some(facilities)))
}
