//! Dependencies point down, and each crate keeps to its job.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

const CORE: [&str; 5] = ["gauges", "dc-core", "penalty", "discrete", "weber"];

static PACKAGES: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let output = Command::new(env!("CARGO")).args(["metadata", "--no-deps", "--format-version", "1"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["packages"].as_array().unwrap().clone()
});

fn package(name: &str) -> &'static Value {
    PACKAGES.iter().find(|package| package["name"] == name).unwrap()
}

fn dependencies(name: &str, keep: impl Fn(&Value) -> bool) -> BTreeSet<&'static str> {
    let all = package(name)["dependencies"].as_array().unwrap();
    all.iter().filter(|dependency| keep(dependency)).map(|dependency| dependency["name"].as_str().unwrap()).collect()
}

pub(crate) fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The lines of a crate's code, less comments and tests, that hold one of `words`.
fn mentions(name: &str, words: &[&str]) -> Vec<String> {
    let folder = Path::new(package(name)["manifest_path"].as_str().unwrap()).with_file_name("src");
    let mut found = Vec::new();
    for path in sources(&folder) {
        if path.strip_prefix(&folder).unwrap().iter().any(|part| part == "tests" || part == "tests.rs") {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for (line, number) in code.lines().zip(1..) {
            if !line.trim_start().starts_with("//") && words.iter().any(|word| line.contains(word)) {
                found.push(format!("{}:{number}: {line}", path.display()));
            }
        }
    }
    found
}

#[test]
fn dependencies_point_down() {
    for name in PACKAGES.iter().map(|package| package["name"].as_str().unwrap()) {
        let below: &[&str] = match name {
            "gauges" | "dc-core" | "discrete" | "weber-formats" => &[],
            "penalty" => &CORE[..2],
            "roads" => &["discrete"],
            "weber" => &CORE[..4],
            "weber-io" => &["gauges", "dc-core", "penalty", "discrete", "roads", "weber", "weber-formats"],
            // The reproduction runs the examples that the tests set up.
            "xtask" => &["gauges", "dc-core", "penalty", "discrete", "roads", "weber", "weber-io", "weber-tests"],
            _ => &["gauges", "dc-core", "penalty", "weber", "weber-io"],
        };
        for dependency in dependencies(name, |dependency| dependency["path"].is_string()) {
            assert!(below.contains(&dependency), "{name} depends on {dependency}");
        }
    }
}

#[test]
fn the_core_crates_stay_light() {
    let light =
        ["bytemuck", "faer", "num-traits", "pulp", "rand", "rand_xoshiro", "rayon", "serde", "smallvec", "thiserror"];
    for name in CORE {
        for dependency in dependencies(name, |dependency| dependency["kind"] != "dev" && dependency["path"].is_null()) {
            assert!(light.contains(&dependency), "{name} depends on {dependency}");
        }
    }
}

#[test]
fn the_core_crates_use_no_files_or_processes() {
    let words = ["fs::", "File::", "process::", "std::env", "std::net"];
    assert_eq!(CORE.map(|name| mentions(name, &words)).concat(), [""; 0]);
    assert!(!mentions("weber-io", &words).is_empty(), "the search finds nothing even where files are read");
}

#[test]
fn libraries_neither_print_nor_exit() {
    for name in CORE.into_iter().chain(["weber-formats", "weber-io"]) {
        assert_eq!(mentions(name, &["print!", "println!", "stdout()", "stderr()", "process::exit"]), [""; 0]);
    }
}

#[test]
fn the_generic_crates_know_nothing_of_facilities() {
    for name in ["gauges", "dc-core", "penalty"] {
        assert_eq!(mentions(name, &["acilit", "demand", "Demand"]), [""; 0]);
    }
}

/// The files of a crate, from its `src`, whose code holds one of `words`.
fn files_with(name: &str, words: &[&str]) -> Vec<String> {
    let file =
        |line: &String| line.replace('\\', "/").split_once(".rs:").unwrap().0.rsplit_once("/src/").unwrap().1.into();
    BTreeSet::from_iter(mentions(name, words).iter().map(file)).into_iter().collect()
}

#[test]
fn only_the_job_runs_a_solver() {
    let words = ["weber::solve", "weber::check", "Solver::new", "solver.solve(", "solver.sweep(", "solver.check"];
    let files = files_with("weber-io", &words);
    assert!(!files.is_empty() && files.iter().all(|file| file.starts_with("job/")), "{files:?}");
    for front_end in ["weber-cli", "weber-py"] {
        assert_eq!(mentions(front_end, &["weber::solve", "weber::check", "Solver"]), [""; 0]);
    }
}

#[test]
fn one_file_routes_and_one_finishes() {
    let methods = ["candidates::solve", "pool::solve", "count::", "continuous::", "paper.solve"];
    assert_eq!(files_with("weber", &methods), ["solver/route"]);
    assert_eq!(files_with("weber", &["Solution { found", " Bound::new(", "Scope::Proof);"]), ["solver/finish"]);
}

#[test]
fn only_the_model_reads_the_circuity() {
    // The last file only names it in a message.
    assert_eq!(
        files_with("weber", &["circuity"]),
        ["model/combinations", "model/cost", "model/options", "sharded/mod"]
    );
}

/// Other files ask the model about unit costs, limits on distance or unserved demand, whichever option they come from.
#[test]
fn an_option_is_read_in_at_most_ten_files() {
    let options: [&[&str]; 5] = [
        &["Suppliers", ".suppliers()", ".supplier", ".supply", "supply:"],
        &["handling"],
        &[".service", "service_level", " service,", " service:", "min_share"],
        &["unserved_cost"],
        &[".outliers", " outliers,", " outliers:"],
    ];
    for words in options {
        let files = files_with("weber", words);
        assert!((3..=10).contains(&files.len()), "{words:?} in {files:?}");
        println!("{words:?} in {} files: {files:?}", files.len());
    }
}

#[test]
fn no_crate_can_be_published() {
    for package in PACKAGES.iter() {
        assert_eq!(package["publish"], Value::Array(Vec::new()), "{}", package["name"]);
    }
}
