//! The files of the 9th DIMACS Implementation Challenge: a graph (`.gr`), and the coordinates of its nodes (`.co`).

use std::str::{FromStr, SplitAsciiWhitespace};

use crate::graph::check_cost;
use crate::{Edge, Error, Graph, MAX_EDGES, MAX_NODES, Position};

/// A graph may have this many nodes more than its arcs have ends. The limit keeps a short file from claiming gigabytes.
const SPARE_NODES: usize = 1_000_000;

/// Reads a graph. Each arc is a one-way edge, and the file's node 1 is node 0.
pub fn read_dimacs(text: &str) -> Result<Graph, Error> {
    let (mut counts, mut edges) = (None, Vec::new());
    for mut line in lines(text) {
        match (line.kind, counts) {
            ("p", None) => {
                line.expect("sp")?;
                let (nodes, arcs) = (line.value("the number of nodes")?, line.value("the number of arcs")?);
                Error::check_limit("nodes", nodes, MAX_NODES).and(Error::check_limit("edges", arcs, MAX_EDGES))?;
                if nodes > 2 * arcs + SPARE_NODES {
                    return Err(line.error(format!("{arcs} arcs cannot connect {nodes} nodes")));
                }
                counts = Some((nodes, arcs));
            }
            ("a", Some((nodes, _))) => {
                let (from, to, cost) = (line.node(nodes)?, line.node(nodes)?, line.number("a cost")?);
                if cost < 0.0 {
                    return Err(line.error(format!("the cost {cost} is negative")));
                }
                check_cost(cost).map_err(|error| line.error(error.to_string()))?;
                edges.push(Edge::one_way(from, to, cost));
            }
            _ => return Err(line.unexpected(if counts.is_some() { "\"a\"" } else { "\"p sp\"" }, line.kind)),
        }
        line.end()?;
    }
    let (nodes, arcs) = counts.ok_or_else(|| syntax("it has no line \"p sp NODES ARCS\"".into()))?;
    if edges.len() != arcs {
        let hint = if edges.len() < arcs { "; is it cut short?" } else { "" };
        return Err(syntax(format!("it states {arcs} arcs, but has {}{hint}", edges.len())));
    }
    Graph::new(nodes, edges)
}

/// Reads the coordinates of a graph of this many `nodes`, as the file gives them. The challenge's own files have
/// longitude and latitude in millionths of a degree.
pub fn read_dimacs_positions(text: &str, nodes: usize) -> Result<Vec<Position>, Error> {
    Error::check_limit("nodes", nodes, MAX_NODES)?;
    let mut positions = vec![[f64::NAN; 2]; nodes];
    for mut line in lines(text).filter(|line| line.kind != "p") {
        if line.kind != "v" {
            return Err(line.unexpected("\"v\"", line.kind));
        }
        let node = line.node(nodes)? as usize;
        if !positions[node][0].is_nan() {
            return Err(line.error(format!("node {} has a second position", node + 1)));
        }
        positions[node] = [line.number("a coordinate")?, line.number("a coordinate")?];
        line.end()?;
    }
    match positions.iter().position(|position| position[0].is_nan()) {
        Some(node) => Err(syntax(format!("node {} of {nodes} has no position; is the file cut short?", node + 1))),
        None => Ok(positions),
    }
}

/// The lines that are neither blank nor comments.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    text.trim_start_matches('\u{feff}').split(end).zip(1..).filter_map(|(line, number)| {
        let mut words = line.split_ascii_whitespace();
        let kind = words.next().filter(|kind| !kind.starts_with('c'))?;
        Some(Line { number, kind, words })
    })
}

struct Line<'a> {
    number: usize,
    /// The first word.
    kind: &'a str,
    words: SplitAsciiWhitespace<'a>,
}

impl Line<'_> {
    fn expect(&mut self, expected: &str) -> Result<(), Error> {
        let word = self.words.next().unwrap_or("");
        if word == expected { Ok(()) } else { Err(self.unexpected(&format!("{expected:?}"), word)) }
    }

    fn value<T: FromStr>(&mut self, what: &str) -> Result<T, Error> {
        let word = self.words.next().unwrap_or("");
        word.parse().map_err(|_| self.unexpected(what, word))
    }

    fn number(&mut self, what: &str) -> Result<f64, Error> {
        let number: f64 = self.value(what)?;
        if number.is_finite() { Ok(number) } else { Err(self.unexpected(what, &number.to_string())) }
    }

    fn node(&mut self, nodes: usize) -> Result<u32, Error> {
        let node: usize = self.value("a node")?;
        if (1..=nodes).contains(&node) {
            Ok(node as u32 - 1)
        } else {
            Err(self.error(format!("the node {node} is not from 1 to {nodes}")))
        }
    }

    fn end(&mut self) -> Result<(), Error> {
        self.words.next().map_or(Ok(()), |word| Err(self.unexpected("the end of the line", word)))
    }

    fn unexpected(&self, expected: &str, found: &str) -> Error {
        let excerpt = String::from_iter(found.chars().take(30));
        let found = if found.is_empty() { "the end of the line".into() } else { format!("{excerpt:?}") };
        self.error(format!("expected {expected}, but found {found}"))
    }

    fn error(&self, cause: String) -> Error {
        syntax(format!("line {}: {cause}", self.number))
    }
}

fn syntax(cause: String) -> Error {
    Error::Syntax { format: "DIMACS", cause }
}
