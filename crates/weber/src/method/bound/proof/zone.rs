//! Zones: the feasible sets of groups of interchangeable centres, under the branching decisions so far.

use super::ROUNDING;
use super::block::{Block, Spot, spot};
use crate::Problem;
use crate::space::{MAX_AXES, Site, distance, dot, norm};

/// The places of a site that are inside one box and outside some others, and the centres that must stand there.
#[derive(Clone)]
pub(crate) struct Zone<'a> {
    site: &'a Site,
    pub(super) within: Block,
    holes: Vec<Block>,
    pub(crate) centers: Vec<usize>,
    /// The capacity of each of them, which may be infinite.
    pub(crate) capacity: f64,
}

/// The halfspace ⟨normal, y − x⟩ ≤ offset, about a given place x.
pub(super) struct Cut {
    pub(super) normal: Spot,
    pub(super) offset: f64,
}

impl<'a> Zone<'a> {
    /// The new centres of `problem`, grouped by site and capacity. If there are capacities, each fixed facility has a
    /// zone too.
    pub(crate) fn all(problem: &'a Problem) -> Vec<Self> {
        let (mut zones, mut known) = (Vec::new(), std::collections::HashMap::new());
        for center in problem.fixed().len()..problem.k() {
            let site = problem.site(center);
            let index =
                *known.entry((std::ptr::from_ref(site), problem.capacity_of(center).to_bits())).or_insert(zones.len());
            if index == zones.len() {
                zones.push(Self {
                    site,
                    within: Block::ALL,
                    holes: Vec::new(),
                    centers: Vec::new(),
                    capacity: problem.capacity_of(center),
                });
            }
            zones[index].centers.push(center);
        }
        let fixed = problem.fixed_places();
        for (center, x) in fixed.chunks_exact(problem.metric.dimension).enumerate().filter(|_| problem.has_capacity()) {
            let side = |sign: f64| spot(x.iter().map(|value| value + sign * ROUNDING * norm(x)));
            let (within, capacity) = (Block { low: side(-1.0), high: side(1.0) }, problem.capacity_of(center));
            zones.push(Self { site: &Site::Fixed, within, holes: Vec::new(), centers: vec![center], capacity });
        }
        zones
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.site.is_fixed()
    }

    /// Branches on zone `at`: either one of its centres is in `block`, or none is. This covers every solution, since a
    /// zone's centres are interchangeable. The centre in the block gets a new last zone, unless it was the only one.
    pub(crate) fn cases(zones: &[Self], at: usize, block: Block) -> [Vec<Self>; 2] {
        let (mut one, mut none) = (zones.to_vec(), zones.to_vec());
        none[at].holes.push(block);
        let within = zones[at].within.meet(&block).unwrap_or(block);
        match one[at].centers.split_off(1) {
            others if others.is_empty() => one[at].within = within,
            others => {
                let centers = std::mem::replace(&mut one[at].centers, others);
                one.push(Self { centers, within, ..zones[at].clone() });
            }
        }
        [one, none]
    }

    /// Whether a place of the site is in the zone.
    pub(crate) fn admits(&self, x: &Spot) -> bool {
        self.within.holds(x) && !self.holes.iter().any(|hole| hole.holds(x))
    }

    pub(super) fn is_constrained(&self) -> bool {
        self.site.is_constrained()
    }

    /// A place of the site near the middle of `block`. `None` only if the zone has no place in the block.
    pub(super) fn place_near(&self, problem: &Problem, block: &Block) -> Option<Spot> {
        if self.holes.iter().any(|hole| hole.holds(&block.low) && hole.holds(&block.high)) {
            return None;
        }
        let (n, mut middle) = (problem.metric.dimension, block.middle());
        if problem.metric.is_spherical() && norm(&middle) < 0.1 {
            middle[0] = 1.0;
        }
        problem.metric.retract(&mut middle[..n]);
        if !self.is_constrained() {
            return Some(middle);
        }
        let nearest = self.project(&middle, n);
        let is_clear = distance(&middle, &nearest) > block.radius(&middle) + self.error(problem, &middle);
        (!is_clear).then_some(nearest)
    }

    /// A halfspace that contains the zone's part of `block` and may exclude the corner `peak`. `x` is in the site.
    pub(super) fn cut(&self, problem: &Problem, block: &Block, x: &Spot, peak: &Spot) -> Option<Cut> {
        if problem.metric.is_spherical() {
            // Two unit vectors have ⟨−x, y − x⟩ = ‖y − x‖²/2.
            return Some(Cut { normal: x.map(|x| -x), offset: 0.5 * block.radius(x).powi(2) + 64.0 * f64::EPSILON });
        }
        let Site::Convex { .. } = self.site else { return None };
        let (foot, error) = (self.project(peak, problem.metric.dimension), self.error(problem, peak));
        let length = distance(peak, &foot);
        let normal: Spot = std::array::from_fn(|axis| (peak[axis] - foot[axis]) / length);
        // An error in the projection both shifts the plane and tilts it.
        let slack = error * (3.0 + block.radius(peak) / length);
        let ahead: Spot = std::array::from_fn(|axis| foot[axis] - x[axis]);
        (length > error).then(|| Cut { normal, offset: dot(&normal, &ahead) + slack })
    }

    /// Where to split `block` across `axis`: at the side of a hole if one passes through, and otherwise in the middle.
    pub(super) fn divide(&self, block: &Block, axis: usize) -> f64 {
        let sides = self.holes.iter().filter(|hole| hole.meet(block).is_some());
        let mut sides = sides.flat_map(|hole| [hole.low[axis], hole.high[axis]]);
        sides.find(|&side| block.low[axis] < side && side < block.high[axis]).unwrap_or(block.middle()[axis])
    }

    /// How far a projection from near `x` may be from the true one.
    pub(super) fn error(&self, problem: &Problem, x: &Spot) -> f64 {
        self.site.accuracy(problem.extent, norm(x))
    }

    /// If the projection is not finite, returns `x`, so that no place is ruled out.
    fn project(&self, x: &Spot, n: usize) -> Spot {
        let mut nearest = [0.0; MAX_AXES];
        self.site.project(&x[..n], &mut nearest[..n]);
        if norm(&nearest).is_finite() { nearest } else { *x }
    }
}
