//! Every example under every method, from the first seeded start.
//!
//! The width of the vector unit changes the last digits of a sum. So costs are rounded, and only DCA's steps are
//! counted: a line search can turn such a digit into another number of steps. Of the search only the cost is kept.

use insta::assert_snapshot;
use weber::Status;
use weber::dc_core::Method;
use weber::paper::{Descent, Merit, Settings};
use weber_tests::paper::{Data, Example, Norm, Variant};

use crate::load;

/// `value` to this many significant digits.
fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap()
}

fn descend(example: &Example, settings: Settings) -> Descent {
    let run = settings.descend(&example.problem, example.start(0)).unwrap();
    assert_eq!(run.status, Status::Converged);
    run
}

/// DCA's cost, and a line on its run.
fn dca(example: &Example) -> (f64, String) {
    let run = descend(example, example.settings(Variant::Dca));
    let (cost, steps) = (rounded(run.objective, 4), rounded(run.iterations() as f64, 2));
    (run.objective, format!("DCA: cost {cost}, after {} stages and about {steps} steps\n", run.stages.len()))
}

fn runs(example: &Example) -> String {
    let boosted = example.settings(Variant::Adaptive(Merit::Smoothed)).method(Method::Bdca);
    let methods = example.variants().map(|variant| (example.name(variant), example.settings(variant)));
    let others = [("BDCA, smoothed".into(), boosted), ("Default aBDCA".into(), Settings::new(Method::AbdcaSkip))];
    let mut text = dca(example).1;
    for (name, settings) in methods.into_iter().skip(1).chain(others) {
        text += &format!("{name}: cost {}\n", rounded(descend(example, settings).objective, 4));
    }
    text + &format!("Search: cost {}\n", rounded(weber::solve(&example.problem).unwrap().objective(), 6))
}

/// Under l1 and l∞ real data has many local optima of nearly equal cost, and the last digit can choose between them.
fn coarse_runs(example: &Example) -> String {
    let (reference, mut text) = dca(example);
    for &variant in &example.variants()[1..] {
        let share = 100.0 * descend(example, example.settings(variant)).objective / reference;
        text += &format!("{}: {share:.0}% of DCA's cost\n", example.name(variant));
    }
    text
}

#[test]
fn example_3_10() {
    weber_tests::cap_instruction_set();
    let problem = Example::square(Norm::L2).unwrap().problem;
    let line = |centers: [[f64; 2]; 2]| {
        let checked = weber::check(&problem, centers).unwrap();
        let (cost, verdict) = (rounded(checked.objective(), 6), checked.optimality().verdict());
        format!("{centers:?}: cost {cost}, clusters {:?}, {verdict}\n", checked.assignment())
    };
    assert_snapshot!([[[0.5, 0.0], [0.5, 1.0]], [[0.2, 0.2], [1.0, 1.0]]].map(line).concat());
}

#[test]
fn example_5_1() {
    weber_tests::cap_instruction_set();
    assert_snapshot!(runs(&Example::triangle().unwrap()));
}

#[test]
fn example_5_2() {
    weber_tests::cap_instruction_set();
    let part = |norm: Norm| format!("# {}\n{}", norm.name(), runs(&Example::square(norm).unwrap()));
    assert_snapshot!(Norm::ALL.map(part).join("\n"));
}

/// Pima and Ionosphere take too long under l∞ without full optimisation. Wine covers it in many dimensions.
const WITHOUT_L_INFINITY: [Norm; 2] = [Norm::L2, Norm::L1];

fn example_5_3(name: &str, data: Data, facilities: usize, norms: &[Norm]) {
    let Some(points) = load(data) else { return };
    let part = |&norm: &Norm| {
        let example = Example::free(&points, facilities, norm).unwrap();
        format!("# {}\n{}", norm.name(), if norm == Norm::L2 { runs(&example) } else { coarse_runs(&example) })
    };
    assert_snapshot!(format!("example_5_3_{name}"), norms.iter().map(part).collect::<Vec<_>>().join("\n"));
}

#[test]
fn example_5_3_wine() {
    weber_tests::cap_instruction_set();
    example_5_3("wine", Data::Wine, 3, &Norm::ALL);
}

#[test]
fn example_5_3_iris() {
    weber_tests::cap_instruction_set();
    example_5_3("iris", Data::Iris, 3, &Norm::ALL);
}

#[test]
fn example_5_3_pima() {
    weber_tests::cap_instruction_set();
    example_5_3("pima", Data::Pima, 2, &WITHOUT_L_INFINITY);
}

#[test]
fn example_5_3_ionosphere() {
    weber_tests::cap_instruction_set();
    example_5_3("ionosphere", Data::Ionosphere, 2, &WITHOUT_L_INFINITY);
}

#[test]
fn example_5_3_places() {
    weber_tests::cap_instruction_set();
    example_5_3("places", Data::Places, 3, &Norm::ALL);
}

#[test]
fn example_5_4() {
    weber_tests::cap_instruction_set();
    assert_snapshot!(runs(&Example::discs().unwrap()));
}

#[test]
fn example_5_5() {
    weber_tests::cap_instruction_set();
    let Some(points) = load(Data::Cities) else { return };
    assert_snapshot!(runs(&Example::cities(points).unwrap()));
}

#[test]
fn example_5_5_on_the_shipped_cities() {
    weber_tests::cap_instruction_set();
    assert_snapshot!(runs(&Example::cities(load(Data::ShippedCities).unwrap()).unwrap()));
}

#[test]
fn example_5_6() {
    weber_tests::cap_instruction_set();
    let Some(points) = load(Data::Eil76) else { return };
    assert_snapshot!(runs(&Example::eil76(points).unwrap()));
}
