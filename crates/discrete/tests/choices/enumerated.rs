use discrete::{Error, Exchange, Gap, Objective, Solver};

use crate::case::{Case, is_close};

/// Compares the solver with enumeration. Returns whether the case is feasible.
fn compare(seed: u64, case: &Case) -> bool {
    let (costs, all) = (case.costs(seed.is_multiple_of(2)), case.solutions());
    let (problem, best) = (case.problem(&*costs), all.iter().map(|it| it.1[0]).min_by(f64::total_cmp));
    let (solution, best) = match (Solver::new().seed(seed).solve(&problem), best) {
        (Err(Error::Impossible(_)), None) => return false,
        (Ok(solution), Some(best)) => (solution, best),
        (found, best) => panic!("seed {seed}: {found:?} against {best:?} for {case:?}"),
    };
    let context = format!("seed {seed}: {solution:?} against {best} for {case:?}");
    let [objective, sum] = case.value(solution.sites(), &solution.sharing().assignment).expect(&context);
    assert!(is_close(objective, solution.objective()) && is_close(objective, best), "{context}");
    assert!(solution.sites().starts_with(&case.fixed) && solution.sharing().parts.is_empty(), "{context}");
    assert!(all.iter().any(|it| it.0.len() == solution.sites().len()), "{context}");
    let lower = solution.lower().expect(&context);
    assert!(lower <= best * (1.0 + 1e-12) && is_close(lower, best), "{context}");
    assert_eq!(solution.least_k(), (case.k.is_none() && case.opening.is_none()).then_some(all[0].0.len()), "{context}");
    assert_eq!(solution.exchange(), &Exchange::NoneSaves, "{context}");
    if case.objective != Objective::Sum
        && case.limits.is_none()
        && sum.is_finite()
        && case.weights.iter().all(|weight| weight.fract() == 0.0)
    {
        let least = all.iter().filter(|it| it.1[0] == best).map(|it| it.1[1]).fold(f64::INFINITY, f64::min);
        assert!((sum - least).abs() <= 1e-6 * least, "{context}: the sum is {sum}, and could be {least}");
    }
    true
}

/// Under `Cover`, the number of sites is undefined without k or a maximum distance.
fn is_posed(case: &Case) -> bool {
    case.k.is_some() || case.limit.is_finite() || !matches!(case.objective, Objective::Cover { .. })
}

#[test]
fn every_combination_without_limits_on_load_is_solved_and_proved() {
    let cases = (0..3000).map(|seed| (seed, Case::random(seed, [25, 11], false))).filter(|(_, case)| is_posed(case));
    let solved = Vec::from_iter(cases.map(|(seed, case)| compare(seed, &case)));
    assert!(solved.iter().filter(|&&it| it).count() > 1500 && solved.iter().filter(|&&it| !it).count() > 200);
}

#[test]
fn and_so_is_every_one_with_whole_points_under_limits() {
    let solved = Vec::from_iter((0..1500).map(|seed| compare(seed, &Case::random(seed, [6, 5], true))));
    assert!(solved.iter().filter(|&&it| it).count() > 500 && solved.iter().filter(|&&it| !it).count() > 200);
}

#[test]
fn and_every_one_with_unit_costs_unserved_demand_or_a_minimum_share() {
    let case = |seed: u64| Case::with_delivery(seed, [6, 5], seed % 4 < 2);
    let solved = Vec::from_iter((0..3000).map(|seed| compare(seed, &case(seed))));
    assert!(solved.iter().filter(|&&it| it).count() > 1500 && solved.iter().filter(|&&it| !it).count() > 200);
}

#[test]
fn a_check_gives_the_true_value_a_true_bound_and_the_best_exchange() {
    let mut refuted = 0;
    for seed in 0..2500 {
        let mut case = match seed {
            ..1500 => Case::random(seed, if seed % 3 == 0 { [6, 5] } else { [20, 9] }, seed % 3 == 0),
            _ => Case::with_delivery(seed, [6, 5], seed % 3 == 0),
        };
        case.k = case.k.or(Some(case.fixed.len().max(1)));
        let (costs, all) = (case.costs(seed.is_multiple_of(2)), case.solutions());
        let Some((sites, [value, _])) = all.get(seed as usize % all.len().max(1)) else { continue };
        let forged = Vec::from_iter(
            (0..case.weights.len()).map(|at| [1e9, -3.0, f64::NAN, 17.0, f64::INFINITY][(at + seed as usize) % 5]),
        );
        let checked = Solver::new().prices(&forged).check(&case.problem(&*costs), sites).unwrap();
        let best = all.iter().map(|it| it.1[0]).fold(f64::INFINITY, f64::min);
        assert!(
            is_close(checked.objective(), *value) && checked.lower().unwrap() <= best * (1.0 + 1e-12),
            "seed {seed}"
        );
        assert!(checked.priced() <= best * (1.0 + 1e-12) && is_close(checked.lower().unwrap(), best), "seed {seed}");
        let near = all
            .iter()
            .filter(|it| case.limits.is_some() || it.0.iter().filter(|site| !sites.contains(site)).count() == 1);
        let can_save = near.map(|it| it.1[0]).any(|other| other < *value && !is_close(other, *value));
        assert_eq!(
            matches!(checked.exchange(), Exchange::Saves { .. }),
            can_save,
            "seed {seed}: {checked:?} for {case:?}"
        );
        refuted += usize::from(can_save);
    }
    assert!(refuted > 200, "{refuted}");
}

/// The optimal prices are given to a check of the worst sites, whose high cost cannot hide a false bound by capping it.
#[test]
fn prices_from_a_solution_prove_the_same_bound_again() {
    for has_limits in [false, true] {
        let mut tight = 0;
        for seed in 0..200 {
            let mut case = Case::random(seed, if has_limits { [6, 5] } else { [20, 9] }, has_limits);
            (case.k, case.objective) = (case.k.or(Some(case.fixed.len().max(1))), Objective::Sum);
            let (costs, mut all) = (case.costs(false), case.solutions());
            all.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
            let [(_, [best, _]), .., (worst, _)] = &all[..] else { continue };
            let (problem, solver) = (case.problem(&*costs), Solver::new());
            let solution = solver.solve(&problem).unwrap();
            let Some(prices) = solution.prices().filter(|prices| !prices.is_empty()) else { continue };
            let again = solver.gap(Gap::Within(0.99)).prices(prices).check(&problem, worst).unwrap().priced();
            assert!(again >= solution.priced() * (1.0 - 1e-9) && again <= best * (1.0 + 1e-12), "seed {seed}");
            tight += usize::from(again > 0.995 * best);
        }
        assert!(tight >= 10, "{tight}");
    }
}

#[test]
fn a_run_that_is_cut_short_is_feasible_and_its_bound_true() {
    for seed in 0..1200 {
        let case = match seed {
            ..600 => Case::random(seed, if seed % 2 == 0 { [6, 5] } else { [25, 11] }, seed % 2 == 0),
            _ => Case::with_delivery(seed, [6, 5], seed % 2 == 0),
        };
        let (costs, all) = (case.costs(false), case.solutions());
        let solver = [
            Solver::new().effort(0.0),
            Solver::new().effort(1e-4),
            Solver::new().time_limit(std::time::Duration::ZERO),
        ];
        match solver[seed as usize % 3].gap(Gap::Within(0.05)).solve(&case.problem(&*costs)) {
            _ if !is_posed(&case) => {}
            Ok(solution) => {
                let [value, _] = case.value(solution.sites(), &solution.sharing().assignment).unwrap();
                let rivals = all.iter().filter(|it| case.opening.is_some() || it.0.len() == solution.sites().len());
                assert!(is_close(value, solution.objective()), "seed {seed}");
                assert!(
                    rivals.into_iter().all(|it| solution.lower().unwrap() <= it.1[0] * (1.0 + 1e-12)),
                    "seed {seed}"
                );
                assert_eq!(solution.least_k().is_some(), case.k.is_none() && case.opening.is_none(), "seed {seed}");
                assert!(solution.least_k().is_none_or(|least| least <= all[0].0.len()), "seed {seed}");
            }
            Err(Error::Impossible(_)) => assert!(all.is_empty(), "seed {seed}"),
            Err(error) => assert_eq!(error, Error::Unsolved),
        }
    }
}
