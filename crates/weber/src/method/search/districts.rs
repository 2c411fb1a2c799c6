//! Cuts a layout into districts that are improved side by side, each with the points that it has.

use rand::RngExt;
use rayon::prelude::*;

use super::Rng;
use super::layout::Layout;
use crate::space::distance_squared;

impl<'a> Layout<'a> {
    /// Runs `improve` on each of `count` random districts, with its number, and sums the results. Cells that then
    /// exchange points are left stale. The cost of the whole falls by at least as much as the districts' costs do.
    pub(super) fn in_districts(
        &mut self,
        count: usize,
        rng: &mut Rng,
        improve: impl Fn(&mut Layout<'a>, usize) -> u64 + Sync,
    ) -> u64 {
        let mut order: Vec<usize> = (0..self.len()).collect();
        let mut sizes = Vec::new();
        self.cut(&mut order, count, rng, &mut sizes);
        let mut cells: Vec<_> = self.cells.drain(..).map(Some).collect();
        let mut rest = order.iter().copied();
        let mut district = |size: usize| {
            let mut district = Self::empty(self.metric, self.stop);
            for (index, cell) in rest.by_ref().take(size).filter_map(|index| Some((index, cells[index].take()?))) {
                district.push(cell, self.center(index), self.reach(index));
            }
            district
        };
        let mut districts: Vec<_> = sizes.into_iter().map(&mut district).collect();
        let sum = districts.par_iter_mut().enumerate().map(|(index, district)| improve(district, index)).sum();

        let mut rest = order.iter().copied();
        for mut district in districts {
            self.add_work(district.work());
            for (local, (cell, index)) in std::mem::take(&mut district.cells).into_iter().zip(&mut rest).enumerate() {
                self.set_center(index, district.center(local), district.reach(local));
                cells[index] = Some(cell);
            }
        }
        self.cells.extend(cells.into_iter().flatten());
        self.reassign(&order);
        sum
    }

    /// Orders `cells` by district and lists the districts' sizes. Each cut is a random sphere.
    fn cut(&self, cells: &mut [usize], count: usize, rng: &mut Rng, sizes: &mut Vec<usize>) {
        if count <= 1 || cells.len() < count {
            return sizes.push(cells.len());
        }
        let [a, b] = [(); 2].map(|()| self.center(cells[rng.random_range(0..cells.len())]));
        let beyond = rng.random_range(0.0..2.0);
        let pivot: Vec<f64> = a.iter().zip(b).map(|(a, b)| a + beyond * (a - b)).collect();
        cells.sort_by_cached_key(|&cell| distance_squared(self.center(cell), &pivot).to_bits());
        let (inner, outer) = cells.split_at_mut(cells.len() * (count / 2) / count);
        self.cut(inner, count / 2, rng, sizes);
        self.cut(outer, count - count / 2, rng, sizes);
    }
}
