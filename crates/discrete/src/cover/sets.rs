//! Which sites reach which points, without those that cannot matter.

use crate::budget::Budget;
use crate::lists::Lists;
use crate::sum::{Instance, pick};
use crate::{Link, Problem, nearest};

/// Every point of these sets is to be reached by one of their sites.
pub(super) struct Sets {
    /// The sites of each point, ascending.
    pub(super) rows: Lists<u32>,
    /// The points of each site, ascending.
    pub(super) columns: Lists<u32>,
    /// Each site's number in the problem.
    pub(super) sites: Vec<u32>,
    /// For each site of the problem, one here that reaches all that it does, if it reaches any.
    heirs: Vec<Option<u32>>,
}

impl Sets {
    /// `None` if one of the `points` has no site within `radius`. No fixed site is within that of any.
    pub(super) fn new(problem: &Problem, points: &[u32], radius: f64, budget: Budget) -> Option<Self> {
        let (costs, count) = (problem.costs, problem.costs.sites());
        let rows = Lists::joined(nearest::in_parts(points.len(), 64, |part| {
            let (mut rows, mut links) = (Lists::default(), Vec::new());
            for &point in &points[part] {
                costs.within(point as usize, radius, &mut links);
                rows.push(links.iter().map(|link| link.index));
            }
            rows
        }));
        budget.spend(points.len() as f64 * costs.work(0.0) + 40.0 * rows.total() as f64);
        if rows.iter().any(<[u32]>::is_empty) {
            return None;
        }
        let columns = transposed(&rows, count);
        let (sites, heirs) = ((0..count as u32).collect(), (0..count as u32).map(Some).collect());
        let mut sets = Self { rows: transposed(&columns, points.len()), columns, sites, heirs };
        loop {
            let before = sets.rows.total();
            sets.drop_sites(budget);
            sets.drop_points(budget);
            if 20 * sets.rows.total() >= 19 * before || budget.is_stopped() {
                return Some(sets);
            }
        }
    }

    /// Drops each site whose points another reaches too.
    fn drop_sites(&mut self, budget: Budget) {
        let (columns, marks) = (&self.columns, marks(&self.columns));
        // Larger sets come first, so that each is compared only with those that stay.
        let mut order = Vec::from_iter((0..columns.len()).filter(|&site| !columns[site].is_empty()));
        order.sort_by_key(|&site| std::cmp::Reverse(columns[site].len()));
        let (mut heirs, mut kept, mut work) = (vec![None; columns.len()], Vec::new(), 0);
        let mut holders: Vec<Vec<u32>> = vec![Vec::new(); self.rows.len()];
        for site in order {
            let rivals = columns[site].iter().map(|&point| &holders[point as usize]).min_by_key(|it| it.len());
            let rivals = rivals.map_or(&[][..], |it| it);
            work += rivals.len();
            let holds = |&other: &usize| marks[site] & !marks[other] == 0 && is_subset(&columns[site], &columns[other]);
            heirs[site] = rivals.iter().map(|&other| other as usize).find(holds).and_then(|other| heirs[other]);
            if heirs[site].is_none() {
                heirs[site] = Some(kept.len() as u32);
                kept.push(site as u32);
                columns[site].iter().for_each(|&point| holders[point as usize].push(site as u32));
            }
        }
        budget.spend(8.0 * work as f64 + 12.0 * columns.total() as f64);
        self.heirs.iter_mut().for_each(|heir| *heir = heir.and_then(|site| heirs[site as usize]));
        (self.columns, self.sites) = (picked(columns, &kept), pick(&self.sites, &kept));
        self.rows = transposed(&self.columns, self.rows.len());
    }

    /// Drops each point that is reached whenever another is.
    fn drop_points(&mut self, budget: Budget) {
        let (rows, marks) = (&self.rows, marks(&self.rows));
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_by_key(|&point| rows[point].len());
        let (mut is_dropped, mut work) = (vec![false; rows.len()], 0);
        for point in order {
            let rivals = rows[point].iter().map(|&site| &self.columns[site as usize]).min_by_key(|it| it.len());
            for other in rivals.filter(|_| !is_dropped[point]).into_iter().flatten().map(|&other| other as usize) {
                work += 1;
                is_dropped[other] = is_dropped[other]
                    || other != point && marks[point] & !marks[other] == 0 && is_subset(&rows[point], &rows[other]);
            }
        }
        budget.spend(8.0 * work as f64 + 12.0 * rows.total() as f64);
        self.rows = picked(rows, &Vec::from_iter((0..rows.len() as u32).filter(|&point| !is_dropped[point as usize])));
        self.columns = transposed(&self.rows, self.columns.len());
    }

    /// Sites here that reach all that these sites of the problem do.
    pub(super) fn inward(&self, sites: &[u32]) -> Vec<u32> {
        let mut heirs = Vec::from_iter(sites.iter().filter_map(|&site| self.heirs[site as usize]));
        heirs.sort_unstable();
        heirs.dedup();
        heirs
    }

    /// The sum that counts the sites, and the points that they leave out. Its least is that of a cover.
    pub(super) fn instance(&self) -> Instance {
        let mut rows = Lists::default();
        self.rows.iter().for_each(|row| rows.push(row.iter().map(|&index| Link { cost: 0.0, index })));
        let sites = self.sites.len();
        Instance::new(rows, vec![1.0; self.rows.len()], (0..sites as u32).collect(), vec![1.0; sites], [0, sites])
    }

    /// Adds a site for each point that is left out.
    pub(super) fn completed(&self, mut sites: Vec<u32>) -> Vec<u32> {
        let mut is_open = vec![false; self.sites.len()];
        sites.iter().for_each(|&site| is_open[site as usize] = true);
        for row in self.rows.iter() {
            if !row.iter().any(|&site| is_open[site as usize]) {
                is_open[row[0] as usize] = true;
                sites.push(row[0]);
            }
        }
        sites
    }
}

fn transposed(lists: &Lists<u32>, count: usize) -> Lists<u32> {
    Lists::grouped(count, lists.pairs().map(|(list, item)| (item, list)))
}

fn picked(lists: &Lists<u32>, kept: &[u32]) -> Lists<u32> {
    let mut picked = Lists::default();
    kept.iter().for_each(|&list| picked.push(lists[list as usize].iter().copied()));
    picked
}

/// For each list, bits that those of a list which holds it include.
fn marks(lists: &Lists<u32>) -> Vec<u128> {
    lists.iter().map(|list| list.iter().fold(0, |mark, item| mark | 1 << (item % 128))).collect()
}

/// Both ascend.
fn is_subset(few: &[u32], many: &[u32]) -> bool {
    let mut many = many.iter();
    few.iter().all(|item| many.find(|other| *other >= item) == Some(item))
}
