//! Runs the command lines of earlier releases, on files that they read and wrote.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::folder::{Folder, repository};

/// Keys whose values depend on the path that a run took, or on the release. Within them only the verdict is compared.
const MAY_DIFFER: [&str; 5] = ["iterations", "optimality", "saving", "version", "warnings"];

/// What the folder of every release holds. The folder `next` may lack any of these.
const PARTS: [&str; 4] = ["api.txt", "calls.jsonl", "commands.txt", "files"];

/// Asserts that every key of `old` is in `new`, with the same value to within the solver's accuracy.
#[track_caller]
fn assert_kept(old: &Value, new: &Value, at: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let new = new.get(key).unwrap_or_else(|| panic!("{at}.{key} is gone"));
                // A later release may prove another bound, from other prices.
                let is_bound = at.ends_with(".bound") && key != "least_k";
                match is_bound || MAY_DIFFER.contains(&key.as_str()) {
                    true => assert_eq!(old.get("verdict"), new.get("verdict"), "{at}.{key}"),
                    false => assert_kept(old, new, &format!("{at}.{key}")),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_kept(old, new, at));
        }
        (Value::Number(old), Value::Number(new)) => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            let tolerance = if at.ends_with(".objective") { 1e-6 } else { 1e-3 };
            assert!((old - new).abs() <= tolerance * old.abs().max(1.0), "{at} was {old}, and is {new}");
        }
        _ => assert_eq!(old, new, "{at}"),
    }
}

/// Runs the stored commands in order, in a copy of the stored files. Returns the number of commands.
fn replay(release: &Path) -> usize {
    let commands = fs::read_to_string(release.join("commands.txt")).unwrap();
    let files = fs::read_dir(release.join("files")).unwrap().map(|entry| entry.unwrap());
    let folder = files.fold(Folder::new(""), |folder, file| {
        folder.with(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap())
    });
    let lines = Vec::from_iter(commands.lines().filter(|line| !line.starts_with('#')));
    for line in &lines {
        let [status, result, arguments] = Vec::from_iter(line.splitn(3, ' '))[..] else { panic!("{line}") };
        let flag = if arguments.starts_with("costs ") { "" } else { " --json" };
        let output = folder.run(&format!("{arguments}{flag}"), status.parse().unwrap());
        if result != "-" {
            let old: Value = serde_json::from_str(&folder.read(result)).unwrap();
            let new: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_kept(&old, &new, &format!("{}/{result}", release.display()));
            // A bound may change, but a gap that was requested and proved must still be proved.
            if let Some(requested) = old["settings"]["gap"].as_f64() {
                let proves = |run: &Value| run["bound"]["gap"].as_f64().is_some_and(|gap| gap <= requested);
                assert!(proves(&new) || !proves(&old), "{line}: the gap is not proved");
            }
        }
    }
    lines.len()
}

#[test]
fn released_command_lines_give_what_they_gave() {
    let mut commands = 0;
    for entry in fs::read_dir(repository().join("tests/releases")).unwrap() {
        let release = entry.unwrap().path();
        if !release.ends_with("next") {
            for part in PARTS {
                assert!(release.join(part).exists(), "{} lacks {part}", release.display());
            }
        } else if !release.join("commands.txt").exists() {
            continue;
        }
        let count = replay(&release);
        assert!(count > 0, "{} has no commands", release.display());
        commands += count;
    }
    assert!(commands >= 27, "only {commands} commands were found");
}
