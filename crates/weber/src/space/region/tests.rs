//! Random lands, against a plain test of the polygons and dense samples of their edges.

use std::sync::Arc;

use penalty::{Ball, ConvexSet};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Cancel, Land, Point, Region, along, edges};
use crate::space::distance;
use crate::space::sphere::{to_rough_degrees, to_vector};

pub(crate) struct Case {
    pub(crate) random: Xoshiro256PlusPlus,
    pub(crate) geographic: bool,
    pub(crate) middle: Point,
    inside: Vec<Region>,
    outside: Vec<Region>,
    disc: Option<Arc<dyn ConvexSet>>,
}

impl Case {
    /// Even seeds have corners on a lattice, so that edges overlap and corners lie on edges.
    pub(crate) fn new(seed: u64, geographic: bool) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let middle = [[0.0, 0.0], [178.0, 60.0], [-100.0, -35.0]][seed as usize % 3];
        let mut ring = |size: f64| -> Vec<Point> {
            let [x, y] = middle.map(|middle| middle + random.random_range(-5.0..5.0));
            let corner = |index: i32| {
                let (radius, angle) = (size * random.random_range(0.3..1.0), f64::from(index) * 0.69);
                [x + radius * angle.cos(), y + radius * angle.sin()]
            };
            let ring = (0..9).map(corner);
            ring.map(|corner| if seed.is_multiple_of(2) { corner.map(f64::round) } else { corner }).collect()
        };
        let mut region = |size| Region::new(vec![vec![ring(size), ring(3.0)], vec![ring(size)]]).unwrap();
        let inside = (0..seed / 2 % 3).map(|_| region(12.0)).collect();
        let outside = (0..1 + seed / 6 % 2).map(|_| region(5.0)).collect();
        let disc = (seed % 7 == 3).then(|| Arc::new(Ball::new(middle, 7.3).unwrap()) as _);
        Self { random, geographic, middle, inside, outside, disc }
    }

    pub(crate) fn land(&self) -> Land {
        Land::new(0, &self.inside, &self.outside, self.disc.clone(), self.geographic, &Cancel::default()).unwrap()
    }

    fn allows(&self, [x, y]: Point) -> bool {
        let encloses = |ring: &Vec<Point>| {
            let crosses =
                |[a, b]: &[Point; 2]| (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
            edges(ring).filter(crosses).count() % 2 == 1
        };
        let holds = |region: &Region| {
            region.polygons().iter().any(|rings| encloses(&rings[0]) && !rings[1..].iter().any(encloses))
        };
        self.inside.iter().all(holds)
            && !self.outside.iter().any(holds)
            && self.disc.as_ref().is_none_or(|disc| disc.distance(&[x, y]) == 0.0)
    }

    /// Allowed points within 1e-9 of `point`.
    fn beside(&self, [x, y]: Point, directions: u32) -> impl Iterator<Item = Point> {
        let angles =
            (0..directions).map(move |index| 0.1 + std::f64::consts::TAU * f64::from(index) / f64::from(directions));
        angles.map(move |angle| [x + 1e-9 * angle.cos(), y + 1e-9 * angle.sin()]).filter(|point| self.allows(*point))
    }

    pub(crate) fn is_feasible(&self, x: &[f64]) -> bool {
        let [x, y] = if self.geographic { to_rough_degrees(x) } else { [x[0], x[1]] };
        [x, x + 360.0]
            .into_iter()
            .any(|x| self.beside([x, y], 5000).next().is_some_and(|_| (x - self.middle[0]).abs() <= 180.0))
    }

    /// Allowed places along every edge and on a grid, in working coordinates.
    pub(crate) fn samples(&self) -> Vec<Vec<f64>> {
        let rings = self.inside.iter().chain(&self.outside).flat_map(|region| region.polygons().iter().flatten());
        let on_edges =
            rings.flat_map(|ring| edges(ring)).flat_map(|edge| (0..40).map(move |i| along(edge, f64::from(i) / 40.0)));
        let grid = (0..60 * 60).map(|i| {
            [self.middle[0] - 15.0 + f64::from(i % 60) / 2.0, self.middle[1] - 15.0 + f64::from(i / 60) / 2.0]
        });
        on_edges.chain(grid).filter_map(|point| self.beside(point, 4).next()).map(|point| self.working(point)).collect()
    }

    pub(crate) fn working(&self, point: Point) -> Vec<f64> {
        if self.geographic { to_vector(point[0], point[1]).to_vec() } else { point.to_vec() }
    }

    pub(crate) fn point(&mut self, around: Point, spread: f64) -> Point {
        around.map(|middle| middle + spread * self.random.random_range(-1.0..1.0))
    }
}

#[test]
fn projection_is_allowed_nearest_and_settled() {
    for (seed, geographic) in (0..36).flat_map(|seed| [(seed, false), (seed, true)]) {
        let mut case = Case::new(seed, geographic);
        let (land, samples) = (case.land(), case.samples());
        for round in 0..150 {
            let point = case.point(case.middle, if round % 2 == 0 { 8.0 } else { 29.0 });
            let x = case.working(point);
            let (mut nearest, mut again) = (x.clone(), x.clone());
            land.project(&x, &mut nearest);
            land.project(&nearest, &mut again);
            let context = format!("seed {seed}, geographic {geographic}, {point:?}");
            assert_eq!(nearest == x, case.allows(point), "{context}");
            assert!(case.is_feasible(&nearest), "{context}");
            assert!(again == nearest || case.disc.is_some() && distance(&again, &nearest) < 1e-12, "{context}");
            let least = samples.iter().map(|sample| distance(sample, &x)).fold(f64::MAX, f64::min);
            assert!(distance(&x, &nearest) <= least + 2e-9, "{context}");
        }
    }
}
