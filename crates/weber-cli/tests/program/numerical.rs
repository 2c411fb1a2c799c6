//! Degenerate and badly scaled problems, with answers known in closed form.

use serde_json::json;

use crate::folder::{Folder, SQUARE, assert_close, assert_mentions, centers, cost, scatter};

const METHODS: [&str; 6] = ["search", "dca", "bdca", "abdca", "abdca-skip", "auto"];

#[test]
fn an_optimum_on_a_data_point_is_found_exactly() {
    let cases: [(&str, &[f64], f64); 5] = [
        ("x,y\n-1,0\n0,0\n1,0\n", &[0.0, 0.0], 2.0),
        ("x,y\n3,3\n3,3\n3,3\n3,3\n3,3\n", &[3.0, 3.0], 0.0),
        ("x,y\n7,-2\n", &[7.0, -2.0], 0.0),
        ("x\n0\n0\n0\n10\n20\n", &[0.0], 30.0),
        ("x,y,weight\n0,0,5\n4,0,1\n0,3,1\n", &[0.0, 0.0], 7.0),
    ];
    for (table, center, least) in cases {
        let result = Folder::new(table).solve("-k 1");
        assert_eq!((centers(&result), cost(&result)), (vec![center.to_vec()], least), "{table}");
        assert_eq!(result["optimality"]["verdict"], "local", "{table}");
    }
}

#[test]
fn k_may_reach_the_number_of_distinct_points_but_not_pass_it() {
    let folder = Folder::new(format!("x,y\n{}", "0,0\n5,1\n2,7\n".repeat(3)));
    for method in METHODS {
        assert_eq!(cost(&folder.solve(&format!("-k 3 --method {method}"))), 0.0, "{method}");
    }
    folder.refuses("solve in.csv -k 4", &["4", "3 distinct"]);
    folder.refuses("sweep in.csv -k 1..4", &["4", "3 distinct"]);
}

#[test]
fn a_degenerate_start_ends_with_every_centre_in_use() {
    for start in ["x,y\n0.5,0.5\n0.5,0.5\n", "x,y\n0.5,0.5\n1e6,1e6\n"] {
        for method in METHODS {
            let result =
                Folder::new(SQUARE).with("start.csv", start).solve(&format!("-k 2 --init start.csv --method {method}"));
            let assignment = result["assignment"].as_array().unwrap();
            assert!(assignment.contains(&json!(0)) && assignment.contains(&json!(1)), "{method}: {result}");
        }
    }
}

#[test]
fn a_row_without_weight_is_assigned_and_pulls_nothing() {
    let result = Folder::new("x,y,weight\n0,0,1\n10,0,1\n9,500,0\n").solve("-k 2");
    assert_eq!(cost(&result), 0.0);
    assert_eq!(result["assignment"][2], result["assignment"][1]);
}

#[test]
fn an_unusable_number_is_located() {
    for (row, column) in [("1,1,-2", "weight"), ("1,1,NaN", "weight"), ("inf,1,1", "x"), ("1,,1", "y")] {
        let folder = Folder::new(format!("x,y,weight\n0,0,1\n{row}\n2,2,1\n3,1,1\n"));
        folder.refuses("solve in.csv -k 1", &["in.csv", "line 3", "column", column]);
    }
    Folder::new("x,y,weight\n0,0,0\n1,1,0\n").refuses("solve in.csv -k 1", &["in.csv", "column", "weight"]);
}

#[test]
fn the_cost_follows_the_scale_and_ignores_the_origin() {
    // One centre on a corner, and one at the Fermat point of the other three.
    let least = (2.0 + 3_f64.sqrt()).sqrt();
    for (east, north, side, weight) in
        [(5e5, 4e6, 1.0, 1.0), (0.0, 0.0, 1e-9, 1.0), (0.0, 0.0, 1e9, 1.0), (0.0, 0.0, 1.0, 1e9)]
    {
        let corners = [(0.0, 0.0), (side, 0.0), (0.0, side), (side, side)];
        let rows = corners.map(|(x, y): (f64, f64)| format!("{},{},{weight}\n", east + x, north + y));
        assert_close(cost(&Folder::new(format!("x,y,weight\n{}", rows.concat())).solve("-k 2")), least * side * weight);
    }
}

#[test]
fn points_on_a_line_are_solved_under_each_gauge() {
    let folder = Folder::new("x,y,z\n0,0,5\n3,4,5\n6,8,5\n30,40,5\n33,44,5\n");
    for (gauge, step) in [("l2", 5.0), ("l1", 7.0), ("linf", 4.0), ("lp:3", 91_f64.cbrt())] {
        assert_close(cost(&folder.solve(&format!("-k 2 --gauge {gauge}"))), 3.0 * step);
    }
}

#[test]
fn a_model_binds_its_centre_under_each_method() {
    let model = "[[center]]\ninside = [{ kind = 'ball', center = [0, 5], radius = 2 }]";
    let folder = Folder::new("x,y\n-4,0\n4,0\n").with("model.toml", model);
    for method in METHODS {
        assert_close(cost(&folder.solve(&format!("-k 1 --model model.toml --method {method}"))), 10.0);
    }
}

#[test]
fn an_impossible_model_says_what_is_wrong() {
    let apart = "[[center]]\n[[center]]\ninside = [{ kind = 'ball', center = [0, 0], radius = 1 }, \
                 { kind = 'halfspace', normal = [1, 0], offset = -5 }]";
    let models: [(&str, &[&str]); 5] = [
        (apart, &["centre 2", "ball", "halfspace"]),
        ("[gauge]\nkind = 'polytope'\nvertices = [[1, 0], [0, 1], [1, 1]]", &["model.toml", "polytope"]),
        ("[gauge]\nkind = 'ellipsoid'\nmatrix = [[1, 2], [2, 1]]", &["model.toml", "positive definite"]),
        ("[gauge]\nkind = 'lp'\np = 0.5", &["model.toml", "0.5"]),
        ("guage = 'l1'", &["model.toml", "guage"]),
    ];
    for (model, words) in models {
        Folder::new(SQUARE).with("model.toml", model).refuses("solve in.csv -k 2 --model model.toml", words);
    }
}

#[test]
fn a_large_run_that_stops_short_says_what_is_left() {
    // With this many points, the descent runs only on their aggregate.
    let summary = Folder::new(scatter(2_100_000)).summary("solve in.csv -k 40 --effort 0.1");
    assert_mentions(&summary, &["not-local", "the next step saves 0.0", "--effort 2", "further work gained little"]);
    assert!(!Folder::new(SQUARE).summary("solve in.csv -k 2").contains("--effort"));
}
