//! Runs the commands that the manual and `--help` show.
//!
//! A page runs from top to bottom in a fresh folder with a copy of `tests/data`. What a code fence does:
//!
//! | Fence | Effect |
//! |---|---|
//! | `sh` | Each line that runs `weber`, also by `cargo run`, must succeed. `sh no-run` is skipped |
//! | `text output` | Each line except `...` must be in the last command's output, ignoring spacing and rounding |
//! | `LANGUAGE file=NAME` | Its text is saved as `NAME` |

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

use crate::folder::{Folder, PROGRAM, cities, repository, text};

/// Runs a line through the shell, and returns its standard output.
fn run(folder: &Folder, line: &str) -> String {
    let script = format!("weber() {{ \"$0\" \"$@\"; }}\n{line}");
    let output = Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{line}\n{}", text(&output.stderr));
    text(&output.stdout)
}

/// The line as a call of `weber`, if it runs the program.
fn call(line: &str) -> Option<String> {
    match line.trim().split_once(" -- ") {
        Some((cargo, arguments)) if cargo.starts_with("cargo run") && !cargo.contains("--example") => {
            Some(format!("weber {arguments}"))
        }
        _ => (line.trim().starts_with("weber ") || line.contains("| weber ")).then(|| line.into()),
    }
}

/// Each code fence's first line and body.
fn fences(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).filter_map(|fence| fence.split_once('\n'))
}

/// Whether the words of `line` occur together in `output`. Numbers may differ by a millionth, as they do between
/// instruction sets.
fn shows(output: &str, line: &str) -> bool {
    let number = |word: &str| word.replace(',', "").parse::<f64>().ok();
    let agree = |a, b| a == b || number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() <= 1e-6 * a.abs());
    let (all, wanted) = (Vec::from_iter(output.split_whitespace()), Vec::from_iter(line.split_whitespace()));
    wanted.is_empty() || all.windows(wanted.len()).any(|words| words.iter().zip(&wanted).all(|(a, b)| agree(*a, *b)))
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// Returns the number of commands run.
fn follow(page: &Path) -> usize {
    let mut folder = Folder::new("");
    for file in files("tests/data").filter(|path| path.is_file()) {
        let name = file.file_name().unwrap().to_str().unwrap();
        folder = folder.with_sample(&format!("tests/data/{name}"), name);
    }
    let mut outputs = Vec::new();
    for (kind, body) in fences(&fs::read_to_string(page).unwrap()) {
        if let Some((_, name)) = kind.split_once(" file=") {
            folder = folder.with(name, format!("{body}\n"));
        } else if kind == "sh" {
            outputs.extend(body.replace("\\\n", " ").lines().filter_map(call).map(|line| run(&folder, &line)));
        } else if kind == "text output" {
            let output = outputs.last().expect("an output follows its command");
            for line in body.lines().filter(|line| line.trim() != "...") {
                assert!(shows(output, line), "{} shows\n{line}\nfor\n{output}", page.display());
            }
        }
    }
    outputs.len()
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let readmes = files("crates").chain([repository()]).map(|folder| folder.join("README.md"));
    readmes.chain(files("docs")).filter(|path| path.is_file() && path.extension() == Some("md".as_ref()))
}

#[test]
fn the_commands_of_the_manual_work() {
    let runs = Vec::from_iter(pages().map(|page| thread::spawn(move || follow(&page))));
    let commands: usize = runs.into_iter().map(|run| run.join().unwrap()).sum();
    assert!(commands >= 5, "only {commands} commands were found");
}

#[test]
fn the_examples_of_the_help_work() {
    let folder = Folder::new("")
        .with("cities.csv", cities(60))
        .with("plots.csv", "lat,lon,rent,room\n40,-80,900000,\n35,-115,800000,20000000\n")
        .with_sample("iris.csv", "iris.csv")
        .with_sample("helsinki.osm.pbf", "helsinki.osm.pbf")
        .with_sample("addresses.csv", "helsinki_addresses.csv")
        .with_sample("stations.csv", "helsinki_stations.csv")
        .with_sample("warehouses.csv", "warehouses.csv")
        .with_sample("land.geojson", "us_outline.geojson")
        .with_sample("lakes.geojson", "great_lakes.geojson");
    for command in ["", "solve", "check", "sweep", "compare", "costs", "completions"] {
        let help = folder.summary(&format!("{command} --help"));
        let (_, examples) = help.split_once("Examples:").unwrap();
        let outputs = Vec::from_iter(examples.lines().filter_map(call).map(|line| run(&folder, &line)));
        assert!(!outputs.is_empty(), "{help}");
    }
}

#[test]
fn the_manual_lists_every_option() {
    let page = fs::read_to_string(repository().join("docs/program.md")).unwrap();
    for command in ["solve", "check", "sweep", "compare", "costs"] {
        let help = Folder::new("").summary(&format!("{command} --help"));
        let words = help.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(page.contains(&format!("`{option}")), "docs/program.md lacks {option}");
        }
    }
}

#[test]
fn every_link_of_the_manual_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().chars().filter(|&c| c.is_alphanumeric() || "-_ ".contains(c));
        String::from_iter(kept).to_lowercase().replace(' ', "-")
    };
    let mut links = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(file.exists(), "{} links to {target}", page.display());
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            let is_found = heading.is_empty() || has_heading(fs::read_to_string(&file).unwrap());
            assert!(is_found, "{} links to {target}", page.display());
            links += 1;
        }
    }
    assert!(links > 100, "only {links} links were found");
}
