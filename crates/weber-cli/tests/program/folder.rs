//! A temporary folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_weber");
pub(crate) const SQUARE: &str = "x,y\n0,0\n1,0\n0,1\n1,1\n";

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The header and the first `rows` rows of the shipped cities.
pub(crate) fn cities(rows: usize) -> String {
    let text = fs::read_to_string(repository().join("tests/data/us_cities.csv")).unwrap();
    text.split_inclusive('\n').take(rows + 1).collect()
}

/// A table of `count` points spread evenly over a square of side 1000.
pub(crate) fn scatter(count: u32) -> String {
    let row = |i: f64| format!("{:.3},{:.3}\n", (i * 754.877_666).rem_euclid(1e3), (i * 569.840_291).rem_euclid(1e3));
    ["x,y\n".into()].into_iter().chain((0..count).map(f64::from).map(row)).collect()
}

pub(crate) struct Folder(TempDir);

impl Folder {
    /// A folder with `demand` in the file `in.csv`.
    pub(crate) fn new(demand: impl AsRef<[u8]>) -> Self {
        Self(TempDir::new().unwrap()).with("in.csv", demand)
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Adds a copy of a shipped sample.
    pub(crate) fn with_sample(self, name: &str, sample: &str) -> Self {
        self.with(name, fs::read(repository().join("tests/data").join(sample)).unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with these arguments, which are separated by spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs the program, and requires this exit status.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> Output {
        assert_cmd::Command::from_std(self.command(arguments)).assert().code(status).get_output().clone()
    }

    #[track_caller]
    pub(crate) fn summary(&self, arguments: &str) -> String {
        text(&self.run(arguments, 0).stdout)
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json"), 0).stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn solve(&self, options: &str) -> Value {
        self.json(&format!("solve in.csv {options}"))
    }

    /// Requires a solve with this objective and one warning for each list of words, in order. Returns the result.
    #[track_caller]
    pub(crate) fn gives(&self, options: &str, objective: f64, warnings: &[&[&str]]) -> Value {
        let result = self.json(&format!("solve {options}"));
        let found = result["warnings"].as_array().cloned().unwrap_or_default();
        assert_eq!(found.len(), warnings.len(), "{options}: {found:#?}");
        found.iter().zip(warnings).for_each(|(text, words)| assert_mentions(text.as_str().unwrap(), words));
        assert_close(cost(&result), objective);
        result
    }

    /// Requires status 2, no standard output, and a message with each of `words`.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, words: &[&str]) {
        let output = self.run(arguments, 2);
        assert_eq!(text(&output.stdout), "");
        assert_mentions(&text(&output.stderr), words);
    }
}

pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

pub(crate) fn cost(result: &Value) -> f64 {
    result["objective"].as_f64().unwrap()
}

pub(crate) fn centers(result: &Value) -> Vec<Vec<f64>> {
    serde_json::from_value(result["centers"].clone()).unwrap()
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in:\n{text}");
    }
}

/// Equal to one part in a million.
#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}
