//! How a point chooses its cluster: among all centres by a matrix product, or among the few rivals that it remembers.

use pulp::Simd;

use super::clustering::{Clustering, Member, NONE, RIVALS};
use super::tuning;
use crate::space::matrix::block::{self, Pair};

/// Centres that a point may choose, with their squared distances. Its own comes first.
type Options = [(u32, f32); RIVALS + 1];

impl Clustering<'_> {
    /// Lets the members whose margin is within `limit` choose between their own centre and their rivals.
    #[inline(always)]
    pub(super) fn visit_rivals<S: Simd>(&self, simd: S, members: &mut [Member], limit: f32) {
        let near = Vec::from_iter((0..members.len()).filter(|&index| members[index].margin <= limit));
        for (position, &index) in near.iter().enumerate() {
            if let Some(&next) = near.get(position + 1) {
                block::prefetch(bytemuck::cast_slice(self.data.values(members[next].row as usize)));
            }
            let options = self.known_options(simd, &members[index]);
            self.choose(&mut members[index], options);
        }
    }

    /// A member's own centre and its rivals, with their squared distances.
    #[inline(always)]
    fn known_options<S: Simd>(&self, simd: S, member: &Member) -> Options {
        let mut options = [(NONE, f32::INFINITY); RIVALS + 1];
        for rank in 0..=RIVALS {
            let center = if rank == 0 { member.label } else { member.rivals[rank - 1] };
            if self.centers.is_open(center) && options[..rank].iter().all(|option| option.0 != center) {
                options[rank] = (center, self.centers.key(simd, member.row as usize, center));
            }
        }
        options
    }

    /// Lets the members choose among all centres.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, members: &mut [Member], only_unassigned: bool) {
        let (open, width) = (&self.centers.open[..], block::width::<S>());
        let chosen = Vec::from_iter((0..members.len()).filter(|&at| !only_unassigned || members[at].label == NONE));
        let rows = Vec::from_iter(chosen.iter().map(|&index| members[index].row as usize));
        let dense = self.centers.dense(open);
        let scratch_len =
            if self.data.is_sparse() { self.centers.stats.len() / width + 1 } else { self.data.dimension };
        let (mut scratch, mut keys) = (block::pairs(simd, scratch_len), block::pairs(simd, open.len()));
        for (first, chosen) in (0..).step_by(width).zip(chosen.chunks(width)) {
            let rows = &rows[first..];
            self.centers.keys(simd, rows, (open, &dense), &mut scratch, &mut keys);
            let (nearest, mask) = smallest(simd, &keys);
            let (nearest, keys) = (block::floats::<S>(&nearest), block::floats::<S>(&keys));
            for (lane, (&index, &row)) in chosen.iter().zip(rows).enumerate() {
                let member = &mut members[index];
                let (mut options, mut count) = ([(NONE, f32::INFINITY); RIVALS + 1], 1);
                options[0].0 = member.label;
                for rank in 0..open.len().min(RIVALS + 1) {
                    let position = ((nearest[rank * width + lane].to_bits() & mask) as usize).min(open.len() - 1);
                    let option = (open[position], keys[position * width + lane]);
                    if option.0 == member.label {
                        options[0] = option;
                    } else if count <= RIVALS {
                        options[count] = option;
                        count += 1;
                    }
                }
                // A product has lost digits if the distance is far smaller than the point's length.
                let doubtful = tuning::CANCELLATION * self.data.squares[row];
                for (center, key) in &mut options {
                    if *center != NONE && !(doubtful..f32::INFINITY).contains(key) {
                        *key = self.centers.key(simd, row, *center);
                    }
                }
                self.choose(member, options);
            }
        }
    }

    /// Hartigan's rule.
    #[inline(always)]
    fn choose(&self, member: &mut Member, mut options: Options) {
        let (centers, mut costs) = (&self.centers, [f32::INFINITY; RIVALS + 1]);
        if member.label != NONE {
            costs[0] = centers.saving_of_leaving(member.label, options[0].1, member.pull);
        }
        for (cost, &(center, key)) in costs.iter_mut().zip(&options).skip(1) {
            if center != NONE {
                *cost = tuning::HYSTERESIS * centers.cost_of_joining(center, key, member.weight, self.floor);
            }
        }
        for place in 0..2 {
            let mut best = place;
            for other in place + 1..=RIVALS {
                best = if costs[other] < costs[best] || options[best].0 == NONE { other } else { best };
            }
            options.swap(place, best);
            costs.swap(place, best);
        }
        (member.choice, member.distance) = (options[0].0, centers.distance(options[0].1));
        (member.second, member.margin) = (costs[1], (costs[1] / costs[0]).min(f32::MAX));
        member.rivals = std::array::from_fn(|rank| options[rank + 1].0);
    }
}

/// The smallest keys in each lane, in order. The bits of the returned mask hold each one's position in `keys`.
#[inline(always)]
fn smallest<S: Simd>(simd: S, keys: &[Pair<S>]) -> ([Pair<S>; RIVALS + 1], u32) {
    let (mask, infinite) = (keys.len().next_power_of_two() as u32 - 1, simd.splat_f32s(f32::MAX));
    let mut least = [infinite; 2];
    for key in keys {
        least = [simd.min_f32s(key[0], least[0]), simd.min_f32s(key[1], least[1])];
    }
    // Only the excess over the least key loses its low bits. As integers, such numbers keep their order.
    let mut found = [[simd.splat_u32s(u32::MAX); 2]; RIVALS + 1];
    for (position, key) in (0..).zip(keys) {
        for half in 0..2 {
            let excess = simd.transmute_u32s_f32s(simd.sub_f32s(key[half], least[half]));
            let mut tagged = simd.or_u32s(simd.and_u32s(excess, simd.splat_u32s(!mask)), simd.splat_u32s(position));
            for found in &mut found {
                (found[half], tagged) = (simd.min_u32s(found[half], tagged), simd.max_u32s(found[half], tagged));
            }
        }
    }
    let mut out = [[infinite; 2]; RIVALS + 1];
    for rank in 0..=RIVALS {
        out[rank] = [simd.transmute_f32s_u32s(found[rank][0]), simd.transmute_f32s_u32s(found[rank][1])];
    }
    (out, mask)
}
