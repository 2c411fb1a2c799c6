//! The published instances. Those in the formats of OR-Library are read as the program reads them.

use discrete::{Costs, Dense, Objective, Problem};
use weber_io::{ReadOptions, read_demand};

use crate::Result;
use crate::plane::Plane;

/// The data that a [`Problem`] borrows.
pub(crate) struct Instance {
    costs: Box<dyn Costs>,
    k: Option<usize>,
    opening: Vec<f64>,
    capacities: Vec<f64>,
    loads: Vec<f64>,
    aim: String,
}

struct Numbers(std::vec::IntoIter<f64>);

impl Numbers {
    /// Reads all numbers in `text`.
    fn of(text: &str) -> Self {
        let number = |word: &str| word.parse().ok();
        Self(Vec::from_iter(text.split(|c: char| c.is_whitespace() || c == '\0').filter_map(number)).into_iter())
    }

    fn take(&mut self, count: usize) -> Result<Vec<f64>> {
        let numbers = Vec::from_iter(self.0.by_ref().take(count));
        if numbers.len() == count { Ok(numbers) } else { Err("the file ends early".into()) }
    }

    fn counts<const N: usize>(&mut self) -> Result<[usize; N]> {
        self.take(N).map(|numbers| std::array::from_fn(|at| numbers[at] as usize))
    }
}

/// Column `at` of rows that are `width` long.
fn column(rows: &[f64], width: usize, at: usize) -> Vec<f64> {
    rows.chunks(width).map(|row| row[at]).collect()
}

/// Transposes a table that has a row for each site, ignoring the first `skipped` numbers of each row.
fn by_site(rows: &[f64], points: usize, skipped: usize) -> Result<Box<dyn Costs>> {
    let width = points + skipped;
    Ok(Box::new(Dense::new(rows.len() / width, (skipped..width).flat_map(|at| column(rows, width, at)).collect())?))
}

/// Distances among points, whose coordinates are columns `at` and the next.
fn planar(rows: &[f64], width: usize, at: usize, distance: &str) -> Box<dyn Costs> {
    Box::new(Plane::new(rows.chunks(width).map(|row| [row[at], row[at + 1]]).collect(), distance == "floor"))
}

impl Instance {
    /// `key` is k, a capacity, or the number of the instance in its file.
    pub(crate) fn read(file: &str, family: &str, aim: &str, distance: &str, key: Option<usize>) -> Result<Self> {
        let bare = |costs, k| Self {
            costs,
            k,
            opening: Vec::new(),
            capacities: Vec::new(),
            loads: Vec::new(),
            aim: aim.into(),
        };
        if matches!(family, "pmed" | "pmedcap" | "cap" | "m") {
            let part = key.filter(|_| family == "pmedcap").map_or(String::new(), |number| format!("#{number}"));
            let demand = read_demand(format!("{file}{part}"), &ReadOptions::new())?;
            let stated = demand.instance().ok_or("the file is not an instance of OR-Library")?;
            let capacity = |&stated: &f64| if stated.is_nan() { key.unwrap_or(0) as f64 } else { stated };
            return Ok(Self {
                opening: stated.opening_costs().into(),
                capacities: stated.capacities().iter().map(capacity).collect(),
                loads: stated.loads().into(),
                ..bare(Box::new(Dense::new(stated.sites(), stated.costs().into())?) as Box<dyn Costs>, stated.k())
            });
        }
        let text = String::from_utf8_lossy(&std::fs::read(file)?).into_owned();
        let mut numbers = Numbers::of(text.split_once("NODE_COORD_SECTION").map_or(&text, |(_, rest)| rest));
        Ok(match family {
            "tsplib" => bare(planar(numbers.0.as_slice(), 3, 1, distance), key),
            "koerkel-ghosh" => {
                let [sites, points, _] = numbers.counts()?;
                let rows = numbers.take(sites * (points + 2))?;
                Self { opening: column(&rows, points + 2, 1), ..bare(by_site(&rows, points, 2)?, None) }
            }
            "holmberg" | "yang" => {
                let [sites, points] = numbers.counts()?;
                let (terms, loads) = (numbers.take(2 * sites)?, numbers.take(points)?);
                let costs = by_site(&numbers.take(sites * points)?, points, 0)?;
                Self { capacities: column(&terms, 2, 0), opening: column(&terms, 2, 1), loads, ..bare(costs, None) }
            }
            "cpmp" => {
                let [points, k] = numbers.counts()?;
                let rows = numbers.take(4 * points)?;
                Self {
                    capacities: column(&rows, 4, 2),
                    loads: column(&rows, 4, 3),
                    ..bare(planar(&rows, 4, 0, distance), Some(k))
                }
            }
            _ => return Err(format!("{family} is not a known family").into()),
        })
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        let problem = Problem::new(&*self.costs);
        let problem = self.k.map_or_else(|| problem.opening_cost(&self.opening), |k| problem.k(k));
        match &self.aim[..] {
            "longest" => problem.objective(Objective::Max),
            "split" | "whole" => problem.capacity(&self.capacities).load(&self.loads).split(self.aim == "split"),
            _ => problem,
        }
    }

    /// Recomputes the objective of a solution independently of the solver. Returns `None` if it is infeasible.
    pub(crate) fn value(&self, solution: &discrete::Solution) -> Option<f64> {
        let (sites, mut served) = (solution.sites(), vec![0.0; self.costs.points()]);
        let (mut sum, mut longest, mut used) = (0.0, 0.0_f64, vec![0.0; sites.len()]);
        for (point, facility, part) in solution.sharing().shares() {
            let cost = self.costs.cost(point, sites[facility]);
            (sum, longest, served[point]) = (sum + part * cost, longest.max(cost), served[point] + part);
            used[facility] += part * self.loads.get(point).unwrap_or(&0.0);
        }
        let is_limited = matches!(&self.aim[..], "split" | "whole");
        let fits =
            !is_limited || sites.iter().zip(used).all(|(&site, used)| used <= self.capacities[site] * (1.0 + 1e-11));
        let is_whole = self.aim == "split" || solution.sharing().parts.is_empty();
        let is_sound = fits
            && is_whole
            && served.iter().all(|part| (part - 1.0).abs() < 1e-11)
            && self.k.is_none_or(|k| k == sites.len());
        let opening: f64 = sites.iter().filter_map(|&site| self.opening.get(site)).sum();
        is_sound.then_some(if self.aim == "longest" { longest } else { sum + opening })
    }
}
