//! Adds centres by splitting clusters, and removes the centres that are least needed.
//!
//! Repeated splitting seeds the search (Linde, Buzo and Gray, 1980). A centre on a point is trapped there if all distances
//! are alike, so one starts there only if that point's own cost is more than any split saves. Adding and then removing centres relocates them, as in breathing k-means (Fritzke, 2020).

use pulp::Simd;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::Rng;
use super::clustering::{Clustering, Member, NONE, Sweep};
use super::tuning;
use crate::space::matrix::block::dot;
use crate::space::with_simd;

/// A hyperplane through a cluster. The points a with ⟨normal, a⟩ > level leave it.
struct Split {
    normal: Vec<f32>,
    level: f32,
    /// The estimated saving.
    gain: f64,
}

/// Where a new centre comes from.
enum Addition<'a> {
    /// The cluster of this centre is divided.
    Split(u32, &'a Split),
    /// This member gets a cluster of its own, which pays only in the tail of a heavy-tailed distribution.
    Outlier(u32),
}

impl Clustering<'_> {
    /// The members of each slot's cluster, in the order of the sample.
    pub(super) fn clusters(&self) -> Vec<Vec<u32>> {
        let mut clusters = Vec::from_iter(self.centers.stats.iter().map(|it| Vec::with_capacity(it.points as usize)));
        for (index, member) in (0..).zip(&self.members).filter(|(_, member)| member.label != NONE) {
            clusters[member.label as usize].push(index);
        }
        clusters
    }

    /// Adds up to `count` centres: the best among the splits of `tried` costly clusters and the costliest points. Returns
    /// how many it added.
    pub(super) fn split(&mut self, count: usize, tried: usize, rng: &mut Rng) -> usize {
        let (clusters, seed) = (self.clusters(), rng.random::<u64>());
        let cost = |cluster: &[u32]| -> f32 {
            cluster.iter().map(|&index| &self.members[index as usize]).map(|it| it.weight * it.distance).sum()
        };
        // The smallest of these exponential keys form a sample without replacement, in proportion to cost.
        let keyed = self.centers.open.iter().map(|&center| (center, cost(&clusters[center as usize])));
        let keyed = keyed.filter(|(_, cost)| *cost > 0.0);
        let mut keyed = Vec::from_iter(keyed.map(|(center, cost)| (-(1.0 - rng.random::<f32>()).ln() / cost, center)));
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.truncate(tried);
        let find = |&(_, center): &(f32, u32)| {
            let (cluster, rng) = (&clusters[center as usize], &mut Rng::seed_from_u64(seed ^ u64::from(center)));
            let split = with_simd!(self.data.arch, |simd| self.best_split(simd, center, cluster, rng))?;
            Some((center, split))
        };
        let splits: Vec<(u32, Split)> = keyed.par_iter().filter_map(find).collect();
        let mut additions =
            Vec::from_iter(splits.iter().map(|(center, split)| (split.gain, Addition::Split(*center, split))));
        additions.extend(
            self.costliest(tried.max(tuning::SPLITS_TRIED)).map(|(gain, index)| (gain, Addition::Outlier(index))),
        );
        // The gains are estimates, so near ties are broken at random. Otherwise every relocation would try the same.
        additions.iter_mut().for_each(|(gain, _)| *gain *= 1.0 - tuning::GAIN_NOISE * rng.random::<f64>());
        additions.sort_by(|a, b| b.0.total_cmp(&a.0));
        additions.truncate(count);
        // Where some clusters are clearly two, splitting the others would waste centres.
        let least = additions.get(additions.len() / 4).map_or(0.0, |(gain, _)| tuning::MIN_GAIN * gain);
        additions.retain(|(gain, _)| *gain >= least);
        let leaving = |(_, addition): &(f64, Addition)| match *addition {
            Addition::Outlier(index) => (self.members[index as usize].label, vec![index]),
            Addition::Split(center, split) => {
                (center, with_simd!(self.data.arch, |simd| self.beyond(simd, split, &clusters[center as usize])))
            }
        };
        let leaving: Vec<(u32, Vec<u32>)> = additions.par_iter().map(leaving).collect();
        let examined = keyed.iter().map(|&(_, center)| clusters[center as usize].len().min(tuning::SPLIT_POINTS));
        let divided = leaving.iter().map(|(_, indices)| 2 * indices.len()).sum();
        self.work +=
            tuning::split_work(self.data, keyed.len(), examined.sum(), divided) + 10.0 * self.members.len() as f64;

        let (mut updates, before) = (Vec::new(), self.centers.open.len());
        for (center, mut indices) in leaving {
            // A point may be both an outlier and on the far side of a split.
            indices.retain(|&index| self.members[index as usize].label == center);
            let takes_all = indices.len() == self.centers.stats[center as usize].points as usize;
            if indices.is_empty() || takes_all && center as usize >= self.centers.fixed {
                continue;
            }
            let new = self.centers.add();
            for index in indices.into_iter().map(|index| index as usize) {
                self.assign(index, new, self.members[index].pull, &mut updates);
            }
        }
        self.apply(&mut updates);
        self.centers.open.len() - before
    }

    /// The `count` members that would save most by a centre of their own, with those savings.
    fn costliest(&self, count: usize) -> impl Iterator<Item = (f64, u32)> {
        let members = (0..).zip(&self.members).filter(|(_, member)| member.label != NONE && member.distance > 0.0);
        let mut savings = Vec::from_iter(members.map(|(index, member)| (member.own_weight * member.distance, index)));
        if count < savings.len() {
            savings.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
            savings.truncate(count);
        }
        savings.into_iter().map(|(saving, index)| (saving.into(), index))
    }

    /// The members of `cluster` that leave it in a split.
    #[inline(always)]
    fn beyond<S: Simd>(&self, simd: S, split: &Split, cluster: &[u32]) -> Vec<u32> {
        let mut leaving = Vec::new();
        for &index in cluster {
            if self.data.dot(simd, self.members[index as usize].row as usize, &split.normal) > split.level {
                leaving.push(index);
            }
        }
        leaving
    }

    /// Runs 2-means, weighted by the pulls, on some of a cluster's members. It starts from the direction of a costly one.
    #[inline(always)]
    fn best_split<S: Simd>(&self, simd: S, center: u32, cluster: &[u32], rng: &mut Rng) -> Option<Split> {
        let (data, n) = (self.data, self.data.dimension);
        let member = |index: u32| &self.members[index as usize];
        let cost = |member: &Member| member.weight * member.distance;
        let total_cost: f32 = cluster.iter().map(|&index| cost(member(index))).sum();
        let mut level = rng.random::<f32>() * total_cost;
        let passes = |index: &&u32| {
            level -= cost(member(**index));
            level <= 0.0
        };
        let start = member(*cluster.iter().find(passes).or(cluster.last())?);
        let count = cluster.len().min(tuning::SPLIT_POINTS);
        let first = rng.random_range(0..cluster.len());
        let mut few = Vec::from_iter((0..count).map(|at| member(cluster[(first + at) % cluster.len()])));
        if !few.iter().any(|member| member.row == start.row) {
            few[0] = start;
        }
        let (total, is_fixed) =
            (few.iter().map(|member| member.pull).sum::<f32>(), (center as usize) < self.centers.fixed);
        let mut mean = if is_fixed { self.centers.fixed_place(center) } else { vec![0.0; n] };
        for member in few.iter().filter(|_| !is_fixed) {
            data.add(member.row as usize, member.pull / total, &mut mean);
        }
        // The normal leads from the mean of all to the mean of the side that leaves.
        let mut normal = Vec::from_iter(mean.iter().map(|x| -x));
        data.add(start.row as usize, 1.0, &mut normal);
        let (mut level, mut sides, mut gain) = (dot(simd, &normal, &mean), vec![false; count], None);
        for _ in 0..tuning::SPLIT_ROUNDS {
            let mut is_same = true;
            for (side, member) in sides.iter_mut().zip(&few) {
                let leaves = data.dot(simd, member.row as usize, &normal) > level;
                is_same &= leaves == std::mem::replace(side, leaves);
            }
            let leaving = || few.iter().zip(&sides).filter(|(_, leaves)| **leaves).map(|(member, _)| member);
            let (pull, left) = (leaving().map(|member| member.pull).sum::<f32>(), leaving().count());
            if is_same || left == 0 || pull >= total && !is_fixed {
                break;
            }
            normal.iter_mut().zip(&mean).for_each(|(normal, mean)| *normal = -mean);
            for member in leaving() {
                data.add(member.row as usize, member.pull / pull, &mut normal);
            }
            // The centre that stays moves back by this multiple of the normal.
            let (recoil, square) = (if is_fixed { 0.0 } else { pull / (total - pull) }, dot(simd, &normal, &normal));
            level = dot(simd, &normal, &mean) + 0.5 * (1.0 - recoil) * square;
            // The start was not drawn at random, so it stands only for itself.
            let scale = 1.0 + (cluster.len() as f64 / count as f64 - 1.0) * (1.0 - 1.0 / left as f64);
            gain = Some(0.5 * scale * f64::from(pull * (1.0 + recoil)) * f64::from(square));
        }
        Some(Split { normal, level, gain: gain? })
    }

    /// Removes `count` centres, those whose points lose least by going to their second choice, and reassigns the points.
    pub(super) fn prune(&mut self, count: usize) {
        let (clusters, slots) = (self.clusters(), self.centers.stats.len());
        let members = |center: u32| clusters[center as usize].iter().map(|&index| &self.members[index as usize]);
        let loss = |center| members(center).map(|it| f64::from(it.weight * (it.second - it.distance))).sum::<f64>();
        let movable = self.centers.open[self.centers.fixed..].iter();
        let mut order = Vec::from_iter(movable.map(|&center| (loss(center), center)));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Two centres may each be dispensable only because of the other, so the main heir of a removed centre stays.
        let (mut is_needed, mut removed, mut spared) = (vec![false; slots], Vec::new(), Vec::new());
        let mut heirs = vec![0.0; slots];
        for &(_, center) in &order {
            if removed.len() == count {
                break;
            } else if is_needed[center as usize] {
                spared.push(center);
                continue;
            }
            removed.push(center);
            let named = || members(center).filter(|member| member.rivals[0] != NONE);
            named().for_each(|member| heirs[member.rivals[0] as usize] += member.weight);
            let main = named().map(|member| member.rivals[0] as usize).max_by(|&a, &b| heirs[a].total_cmp(&heirs[b]));
            main.into_iter().for_each(|heir| is_needed[heir] = true);
            named().for_each(|member| heirs[member.rivals[0] as usize] = 0.0);
        }
        removed.extend_from_slice(&spared[..count - removed.len()]);
        for center in removed {
            self.centers.remove(center);
            clusters[center as usize].iter().for_each(|&index| self.members[index as usize].label = NONE);
        }
        // A point whose second choice is gone must be visited before its centre is judged again.
        for member in self.members.iter_mut().filter(|member| !self.centers.is_open(member.rivals[0])) {
            (member.margin, member.second) = (0.0, f32::INFINITY);
        }
        self.work += 10.0 * self.members.len() as f64;
        self.sweep(Sweep::Unassigned);
    }
}
