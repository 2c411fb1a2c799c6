//! Runs the command lines of earlier releases, on files that they read and wrote.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::folder::{Folder, repository};

/// What depends on the path that a run took, or on the release. Of these only the verdict is compared.
const MAY_DIFFER: [&str; 4] = ["iterations", "optimality", "saving", "version"];

/// Every key of `old` is in `new`, with the same value to within what the solver resolves.
#[track_caller]
fn assert_kept(old: &Value, new: &Value, at: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let new = new.get(key).unwrap_or_else(|| panic!("{at}.{key} is gone"));
                match MAY_DIFFER.contains(&key.as_str()) {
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

/// Returns the number of commands run.
fn replay(release: &Path) -> usize {
    let Ok(commands) = fs::read_to_string(release.join("commands.txt")) else { return 0 };
    let files = fs::read_dir(release.join("files")).unwrap().map(|entry| entry.unwrap());
    let folder = files.fold(Folder::new(""), |folder, file| {
        folder.with(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap())
    });
    let lines = Vec::from_iter(commands.lines().filter(|line| !line.starts_with('#')));
    for line in &lines {
        let [status, result, arguments] = Vec::from_iter(line.splitn(3, ' '))[..] else { panic!("{line}") };
        let output = folder.run(&format!("{arguments} --json"), status.parse().unwrap());
        if result != "-" {
            let old = serde_json::from_str(&folder.read(result)).unwrap();
            assert_kept(&old, &serde_json::from_slice(&output.stdout).unwrap(), result);
        }
    }
    lines.len()
}

#[test]
fn released_command_lines_give_what_they_gave() {
    let releases = fs::read_dir(repository().join("tests/releases")).unwrap();
    assert!(releases.map(|release| replay(&release.unwrap().path())).sum::<usize>() >= 27);
}
