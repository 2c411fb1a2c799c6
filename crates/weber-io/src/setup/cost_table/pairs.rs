//! The contents of a table of costs: its points, its sites, and the cost of each pair that it lists.

use std::sync::Arc;

use weber_formats::ids::Ids;

use crate::setup::CostRows;

pub(super) struct Pairs {
    pub(super) points: Ids,
    pub(super) sites: Ids,
    pub(super) costs: Costs,
    /// Whether the table has no ids, so that row and column numbers stand in for them.
    pub(super) is_positional: bool,
    /// How the table was read.
    pub(super) description: String,
    pub(super) warnings: Vec<String>,
}

/// The costs as they were read, which spares a copy.
pub(super) enum Costs {
    /// One for each row of the points and of the sites.
    Long(Vec<f64>),
    /// A grid whose rows are those of the points or those of the sites.
    Grid(Grid, CostRows),
}

pub(super) enum Grid {
    ByColumn(Vec<Vec<f64>>),
    ByRow { values: Arc<Vec<f64>>, width: usize },
}

impl Grid {
    /// The numbers of rows and of columns.
    pub(super) fn shape(&self) -> (usize, usize) {
        match self {
            Self::ByColumn(columns) => (columns.first().map_or(0, Vec::len), columns.len()),
            Self::ByRow { values, width } => (values.len() / width, *width),
        }
    }

    #[inline]
    pub(super) fn at(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::ByColumn(columns) => columns[column][row],
            Self::ByRow { values, width } => values[row * width + column],
        }
    }
}

/// A cost, with the indices of its point and its site among the table's distinct ids. It is infinite without a route.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) point: usize,
    pub(super) site: usize,
    pub(super) cost: f64,
}

impl Pairs {
    /// A grid with the ids of its `rows` and its `columns`.
    pub(super) fn of_grid(rows: Ids, columns: Ids, grid: Grid, side: CostRows, description: String) -> Self {
        let (points, sites) = if side == CostRows::Sites { (columns, rows) } else { (rows, columns) };
        Self { points, sites, costs: Costs::Grid(grid, side), is_positional: false, description, warnings: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        match &self.costs {
            Costs::Long(costs) => costs.len(),
            Costs::Grid(..) => self.points.rows.len() * self.sites.rows.len(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Pair> + Clone {
        let width = self.sites.rows.len();
        (0..self.len()).map(move |at| {
            let (point, site) = if let Costs::Long(_) = self.costs { (at, at) } else { (at / width, at % width) };
            let cost = match &self.costs {
                Costs::Long(costs) => costs[at],
                Costs::Grid(grid, CostRows::Sites) => grid.at(site, point),
                Costs::Grid(grid, _) => grid.at(point, site),
            };
            Pair { point: self.points.rows[point] as usize, site: self.sites.rows[site] as usize, cost }
        })
    }

    /// The pairs that have a route.
    pub(super) fn routes(&self) -> impl Iterator<Item = Pair> + Clone {
        self.iter().filter(|pair| pair.cost.is_finite())
    }
}
