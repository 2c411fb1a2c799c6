//! The profit under a capacity C, which is a continuous knapsack problem (Cornuéjols, Sridharan and Thizy, 1991).
//!
//! For any multiplier u ≥ 0 it is at most u·C + Σ (λᵢ − u·qᵢ − cᵢ(y))⁺, where qᵢ is a point's load. That is a transport
//! profit at lower prices. This module only chooses u, so a bound is valid whatever it returns.

use pulp::Simd;

use crate::method::bound::proof::{Demand, Spot};
use crate::space::shape::Shape;
use crate::space::{Kernel, LANES, Lanes, Vector};

/// The work of one tile.
pub(super) const TILE_WORK: u64 = 60;

struct Item {
    /// The profit for each unit of load.
    efficiency: f64,
    load: f64,
}

/// The multiplier that is best at `x`, which has this unit cost: the efficiency of the first item that does not fit, or
/// 0 if all do. Points beyond `reach` are left out.
pub(super) fn multiplier(
    demand: &Demand,
    unit_price: &[Lanes],
    tiles: &[u32],
    (x, reach, unit_cost): (&Spot, f64, f64),
    capacity: f64,
) -> f64 {
    if capacity.is_infinite() {
        return 0.0;
    }
    let mut items = demand.problem.metric.run(Profitable { demand, unit_price, tiles, x, reach, unit_cost });
    let load = |items: &[Item]| items.iter().map(|item| item.load).sum::<f64>();
    let (mut items, mut room) = (&mut items[..], capacity);
    if load(items) <= capacity {
        return 0.0;
    }
    // A weighted quickselect (Balas and Zemel, 1980).
    loop {
        let middle = items.len() / 2;
        let (better, item, worse) = items.select_nth_unstable_by(middle, |a, b| b.efficiency.total_cmp(&a.efficiency));
        let taken = load(better);
        if taken > room {
            items = better;
        } else if taken + item.load > room || worse.is_empty() {
            return item.efficiency.min(1e150);
        } else {
            (items, room) = (worse, room - taken - item.load);
        }
    }
}

/// Lists the points that have a load and a positive profit at `x`.
struct Profitable<'a> {
    demand: &'a Demand<'a>,
    unit_price: &'a [Lanes],
    tiles: &'a [u32],
    x: &'a Spot,
    reach: f64,
    unit_cost: f64,
}

impl Kernel for Profitable<'_> {
    type Output = Vec<Item>;

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> Vec<Item> {
        let Demand { points, load_ratios, .. } = self.demand;
        let (n, mut items) = (D::dimension(points.dimension()), Vec::with_capacity(LANES * self.tiles.len()));
        for index in self.tiles.iter().map(|&index| index as usize) {
            let (tile, mut distances) = (&points.rows()[index * (n + 2)..][..n + 2], Lanes::default());
            for part in 0..Vector::<S>::PARTS {
                shape.distance(shape.key(simd, &self.x[..n], tile, part)).store(&mut distances, part);
            }
            for (lane, distance) in distances.0.into_iter().enumerate() {
                let cost = self.demand.surcharges.served(distance, self.unit_cost);
                let (margin, ratio) = (self.unit_price[index].0[lane] - cost, load_ratios[index].0[lane]);
                if margin > 0.0 && ratio > 0.0 && distance <= self.reach {
                    items.push(Item { efficiency: margin / ratio, load: ratio * tile[n].0[lane] });
                }
            }
        }
        items
    }
}
