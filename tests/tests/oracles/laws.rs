//! Laws that tie the models together, on small lumpy demand: a few heavy towns, their suburbs and empty land.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::{Gap, Objective, Problem, ProblemBuilder, Solution, Solver};

const K: usize = 5;

pub(crate) struct Lumpy {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) weights: Vec<f64>,
}

impl Lumpy {
    /// Points in a square of side 100, with weights by Zipf's law.
    pub(crate) fn new(count: usize, seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let towns: [[f64; 2]; 7] = std::array::from_fn(|_| [(); 2].map(|()| rng.random_range(15.0..85.0)));
        let point = |index: usize| {
            let spread = 15.0 * rng.random::<f64>().powi(2);
            let near = towns[index % towns.len()].map(|middle| middle + spread * rng.random_range(-1.0..1.0));
            if index % 5 == 4 { [(); 2].map(|()| rng.random_range(0.0..100.0)) } else { near }
        };
        let points = (0..count).map(point).collect();
        Self { points, weights: (0..count).map(|rank| (1e6 / (rank + 2) as f64).round()).collect() }
    }

    pub(crate) fn builder(&self, k: usize) -> ProblemBuilder {
        Problem::builder(&self.points, k).weights(self.weights.clone())
    }

    pub(crate) fn mean_load(&self, k: usize) -> f64 {
        self.weights.iter().sum::<f64>() / k as f64
    }

    fn radius(&self) -> f64 {
        solved(self.builder(K).objective(Objective::Max)).objective()
    }

    /// One problem of each kind.
    fn models(&self) -> [(&'static str, ProblemBuilder); 6] {
        let (radius, load) = (self.radius(), self.mean_load(K));
        let cover = self.builder(K).objective(Objective::Cover { within: 0.4 * radius });
        [
            ("max", self.builder(K).objective(Objective::Max)),
            ("limit", self.builder(K).max_distance(1.25 * radius)),
            ("cover with a limit", cover.clone().max_distance(1.5 * radius)),
            ("cover", cover),
            ("capacity", self.builder(K).capacity(1.1 * load)),
            ("split with a limit", self.builder(K).capacity(1.3 * load).split(true).max_distance(1.6 * radius)),
        ]
    }
}

fn solved(builder: ProblemBuilder) -> Solution {
    Solver::new().gap(Gap::None).effort(0.3).solve(&builder.build().unwrap()).unwrap()
}

#[test]
fn free_centres_do_no_worse_than_a_grid() {
    let grid = Vec::from_iter((0..400).map(|node| [node % 20, node / 20].map(|index| 2.5 + 5.0 * f64::from(index))));
    for seed in 0..2 {
        let demand = Lumpy::new(80, seed);
        for (name, builder) in demand.models() {
            let (free, on_grid) =
                (weber::solve(&builder.clone().build().unwrap()).unwrap(), solved(builder.candidates(&grid)));
            assert!(free.objective() <= on_grid.objective(), "{name}, seed {seed}: {}", free.objective());
            assert!(free.bound().unwrap().gap() < 0.15, "{name}, seed {seed}: {:?}", free.bound());
        }
        let fewest = demand.builder(0).any_k().max_distance(12.0);
        assert!(
            solved(fewest.clone()).centers().len() <= solved(fewest.candidates(&grid)).centers().len(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_looser_limit_never_costs_more() {
    for seed in 2..5 {
        let demand = Lumpy::new(60, seed);
        let (radius, load) = (demand.radius(), demand.mean_load(K));
        let series: [&dyn Fn(f64) -> ProblemBuilder; 4] = [
            &|factor| demand.builder(K).max_distance(factor * radius),
            &|factor| demand.builder(K).objective(Objective::Cover { within: 0.3 * factor * radius }),
            &|factor| demand.builder(K).capacity(factor * load).split(true),
            &|factor| demand.builder(0).any_k().max_distance(0.5 * factor * radius),
        ];
        for (kind, builder) in series.into_iter().enumerate() {
            let solutions = [1.01, 1.1, 1.25, 1.6].map(|factor| solved(builder(factor)));
            let costs = solutions
                .map(|solution| if kind == 3 { solution.centers().len() as f64 } else { solution.objective() });
            assert!(
                costs.is_sorted_by(|tight, loose| *loose <= tight * (1.0 + 1e-6)),
                "kind {kind}, seed {seed}: {costs:?}"
            );
        }
    }
}

/// The limits are those that random centres and a random assignment just meet.
#[test]
fn if_check_accepts_some_centres_solve_finds_an_answer() {
    for seed in 0..24 {
        let (rng, k) = (&mut Rng::seed_from_u64(seed), 2 + seed as usize % 3);
        let demand = Lumpy::new(6 + seed as usize, seed);
        let centers = Vec::from_iter((0..k).map(|_| [(); 2].map(|()| rng.random_range(20.0..80.0))));
        let (mut loads, mut longest) = (vec![0.0; k], 0.0_f64);
        for (point, weight) in demand.points.iter().zip(&demand.weights) {
            let lengths = Vec::from_iter(centers.iter().map(|x| (x[0] - point[0]).hypot(x[1] - point[1])));
            let key = |&center: &usize| lengths[center] * (1.0 + loads[center] / demand.mean_load(k)).powi(2);
            let center = (0..k).min_by(|a, b| key(a).total_cmp(&key(b))).unwrap();
            (loads[center], longest) = (loads[center] + weight, longest.max(lengths[center]));
        }
        let builder = demand.builder(k).capacity(loads.into_iter().fold(0.0, f64::max)).max_distance(longest);
        let (problem, solver) = (builder.build().unwrap(), Solver::new().gap(Gap::None).effort(0.1));
        let checked = solver.check(&problem, &centers).unwrap();
        let solution = solver.solve(&problem).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(solution.objective() <= checked.objective(), "seed {seed}");
    }
}

#[test]
fn a_poor_plan_gets_the_bound_of_a_good_one() {
    let demand = Lumpy::new(200, 7);
    let models = [
        demand.builder(12),
        demand.builder(12).objective(Objective::Cover { within: 6.0 }),
        demand.builder(12).capacity(1.3 * demand.mean_load(12)).split(true),
    ];
    for (kind, problem) in models.map(|builder| builder.build().unwrap()).iter().enumerate() {
        let (solver, poor) = (Solver::new().gap(0.02), &demand.points[188..]);
        let (good, checked) = (solver.solve(problem).unwrap(), solver.check(problem, poor).unwrap());
        let [own, other] = [&good, &checked].map(|solution| solution.bound().unwrap().lower());
        assert!(checked.objective() > 1.2 * good.objective(), "kind {kind}");
        assert!(other >= 0.98 * own && other <= good.objective(), "kind {kind}: {other} against {own}");
    }
}
