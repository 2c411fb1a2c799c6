//! Seeding in two levels, for large k: about √k groups first, and then each group's share of the centres from its own
//! points. It takes about 1/√k of the work of comparing every point with every centre.

use rayon::prelude::*;

use super::Rng;
use super::clustering::{Clustering, Member};
use super::tuning::{self, groups};

/// Clusters some members with this many centres, this many sweeps of work, and this stream of random numbers.
pub(super) type Solve<'a, 'b> = &'b (dyn Fn(&[Member], usize, f64, u64) -> Clustering<'a> + Sync);

/// Gives a clustering without centres up to `k` of them.
pub(super) fn seed<'a>(clustering: &mut Clustering<'a>, k: usize, solve: Solve<'a, '_>, rng: &mut Rng) {
    let coarse = solve(&clustering.members, k.isqrt(), groups::COARSE_SWEEPS, 0);
    let members = |group: Vec<u32>| Vec::from_iter(group.into_iter().map(|index| coarse.members[index as usize]));
    let groups = Vec::from_iter(coarse.clusters().into_iter().filter(|group| !group.is_empty()).map(members));
    let (total, spare) = (coarse.cost().max(f64::MIN_POSITIVE), (k - groups.len()) as f64);
    let divide = |(stream, group): (usize, &Vec<Member>)| {
        let share = 1 + (spare * group.iter().map(Member::cost).sum::<f64>() / total) as usize;
        solve(group, share.min(group.len()), groups::FINE_SWEEPS, 1 + stream as u64)
    };
    let parts: Vec<Clustering> = groups.par_iter().enumerate().map(divide).collect();
    clustering.work += coarse.work + parts.iter().map(|part| part.work).sum::<f64>();
    clustering.adopt(&parts);
    // The shares were rounded down.
    while let missing @ 1.. = k.saturating_sub(clustering.centers.open.len()) {
        if (clustering.stop)() || clustering.split(missing, tuning::SPLITS_TRIED * missing, rng) == 0 {
            break;
        }
    }
}
