//! Uses of a setup with a table of costs that are possible in Rust but not from the program.

use weber::Solver;
use weber_io::{AmountSpec, Centers, CostTable, Dataset, Report, Setup, Terms};

/// Two points and two sites. Each point has cost 0 to its own site and 1 to the other.
fn joined(terms: Terms) -> Setup {
    Setup::with_costs(&CostTable::from_rows(2, vec![0.0, 1.0, 1.0, 0.0]), None, None, None, terms).unwrap()
}

#[test]
fn a_check_proves_nothing_of_other_sizes() {
    let mut terms = Terms::default();
    (terms.any_k, terms.opening_cost) = (true, Some(AmountSpec::All(100.0)));
    let (setup, solver) = (joined(terms), Solver::new());
    let problem = setup.problem(1).unwrap();
    for (solution, claim) in [
        (solver.check_sites(&problem, [0, 1]), "2 facilities, among these 2 candidates, costs less than "),
        (solver.solve(&problem), "any size, among these 2 candidates, costs less than 10"),
    ] {
        let summary = Report::new(&setup, &problem, &solver, &solution.unwrap()).unwrap().summary();
        assert!(summary.contains(claim), "{summary}");
    }
}

#[test]
fn what_would_bypass_the_table_is_refused() {
    let (setup, sites, mut terms) = (joined(Terms::default()), Centers::new(vec![vec![]]), Terms::default());
    terms.rate = Some(2.0);
    assert!(setup.clone().terms(terms.clone()).problem(1).is_ok());
    terms.site_id = Some("code".into());
    for late in [setup.clone().fixed(sites.clone()), setup.clone().candidates(sites), setup.clone().terms(terms)] {
        assert!(late.problem(1).unwrap_err().to_string().contains("Setup::with_costs"));
    }
    assert!(setup.as_it_stands(&[vec![]]).unwrap_err().to_string().contains("only a network that satisfies them"));
}

#[test]
fn a_last_row_that_is_too_short_is_named() {
    let ragged = Setup::with_costs(&CostTable::from_rows(2, vec![1.0; 3]), None, None, None, Terms::default());
    assert!(ragged.unwrap_err().to_string().contains("row 2: found 1 costs where 2 are needed"));
}

#[test]
fn a_column_of_ids_needs_candidates_with_a_table() {
    let mut terms = Terms::default();
    let setup =
        Setup::new(Dataset::new([[0.0, 0.0], [1.0, 0.0]]).unwrap()).candidates(Centers::new(vec![vec![0.0; 2]]));
    assert!(setup.clone().terms(terms.clone()).problem(1).is_ok());
    terms.site_id = Some("code".into());
    assert!(setup.terms(terms).problem(1).unwrap_err().to_string().contains("the candidates have no table"));
}
