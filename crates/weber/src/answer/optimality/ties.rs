//! Finds the points of each cluster that are equally near to another centre.

use pulp::Simd;

use crate::Problem;
use crate::space::shape::Shape;
use crate::space::{Assignment, Cluster, Kernel, Metric, Vector, distance_squared};

/// Keys whose ratio is below this are equal.
pub(super) const EQUAL: f64 = 1.0 + 1e-12;

/// Rounding the unit vectors can change the difference of two chords by this much, however short they are.
const CHORD_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A point, and a centre as near to it as the one it is assigned to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub(super) point: u32,
    pub(super) rival: u32,
}

/// Centres and their natural clustering, indexed for looking up members and neighbours.
pub(super) struct Clustering<'a> {
    pub(super) problem: &'a Problem,
    pub(super) centers: &'a [f64],
    /// The points sorted by centre, and the offset at which each centre's points begin.
    members: Vec<u32>,
    starts: Vec<usize>,
    /// Each centre's first coordinate and its index, sorted.
    by_first: Vec<(f64, u32)>,
}

impl<'a> Clustering<'a> {
    pub(super) fn new(problem: &'a Problem, centers: &'a [f64], assignment: &Assignment) -> Self {
        let mut starts = vec![0; problem.k() + 1];
        assignment.labels.iter().for_each(|&label| starts[label as usize + 1] += 1);
        (1..starts.len()).for_each(|center| starts[center] += starts[center - 1]);
        let (mut members, mut next) = (vec![0; assignment.labels.len()], starts.clone());
        for (point, &label) in assignment.labels.iter().enumerate() {
            members[next[label as usize]] = point as u32;
            next[label as usize] += 1;
        }
        let mut by_first: Vec<_> = centers.iter().step_by(problem.metric.dimension).copied().zip(0..).collect();
        by_first.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { problem, centers, members, starts, by_first }
    }

    pub(super) fn center(&self, index: usize) -> &'a [f64] {
        let n = self.problem.metric.dimension;
        &self.centers[index * n..][..n]
    }

    /// The points assigned to this centre, in ascending order.
    pub(super) fn members(&self, center: usize) -> impl Iterator<Item = usize> + '_ {
        self.members[self.starts[center]..self.starts[center + 1]].iter().map(|&point| point as usize)
    }

    /// The ties of the points in this centre's `cluster`, in point order, with at most `rivals` for each point.
    pub(super) fn ties(&self, center: usize, cluster: &Cluster, rivals: usize) -> Vec<Tie> {
        let (metric, x) = (&self.problem.metric, self.center(center));
        let range = rival_range(metric.measure(cluster, x).1);
        let first = self.by_first.partition_point(|other| x[0] - other.0 > range.sqrt());
        let near = self.by_first[first..].iter().take_while(|other| other.0 - x[0] <= range.sqrt());
        let mut neighbours: Vec<_> = near
            .map(|&(_, index)| (distance_squared(x, self.center(index as usize)), index))
            .filter(|&(apart, index)| apart <= range && index as usize != center)
            .collect();
        if neighbours.is_empty() {
            return Vec::new();
        }
        neighbours.sort_by(|a, b| a.0.total_cmp(&b.0));
        metric.run(Search { metric, cluster, x, centers: self.centers, neighbours: &neighbours, rivals })
    }
}

/// The squared distance beyond which another centre cannot tie for a point within this squared radius of its own.
fn rival_range(length_squared: f64) -> f64 {
    4.000_001 * length_squared
}

struct Search<'a> {
    metric: &'a Metric,
    cluster: &'a Cluster,
    x: &'a [f64],
    centers: &'a [f64],
    /// The squared distances and the indices of the other centres, the nearest first.
    neighbours: &'a [(f64, u32)],
    rivals: usize,
}

impl Kernel for Search<'_> {
    type Output = Vec<Tie>;

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> Vec<Tie> {
        let n = D::dimension(self.x.len());
        let (mut ties, is_sphere) = (Vec::new(), self.metric.is_spherical());
        for tile in self.cluster.rows().chunks_exact(n + 2) {
            for part in 0..Vector::<S>::PARTS {
                let zero = Vector::splat(simd, 0.0);
                let used = zero.less(Vector::load(simd, &tile[n], part));
                let own = used.select(shape.key(simd, &self.x[..n], tile, part), zero);
                let range = rival_range(self.metric.length_squared(own.greatest()));
                let limit = if is_sphere { own * EQUAL + own.sqrt() * (2.0 * CHORD_ROUNDING) } else { own * EQUAL };
                let start = ties.len();
                let mut counts = [0; crate::space::LANES];
                for &(apart, rival) in self.neighbours {
                    if apart > range {
                        break;
                    }
                    let key = shape.key(simd, &self.centers[rival as usize * n..][..n], tile, part);
                    let mut tied = used.bits() & !limit.less(key).bits();
                    while tied != 0 {
                        let lane = part * S::F64_LANES + tied.trailing_zeros() as usize;
                        tied &= tied - 1;
                        if counts[lane] < self.rivals {
                            counts[lane] += 1;
                            ties.push(Tie { point: tile[n + 1].0[lane] as u32, rival });
                        }
                    }
                }
                if ties.len() > start + 1 {
                    ties[start..].sort_by_key(|tie: &Tie| tie.point);
                }
            }
        }
        ties
    }
}
