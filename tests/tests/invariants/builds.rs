//! What the workspace's builds share.

use std::collections::BTreeSet;
use std::process::Command;

/// The solver's part of a build's dependency tree, with the features that each crate gets. Cargo compiles the solver
/// again if any of them differs.
fn solver_tree(selection: &str) -> BTreeSet<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    cargo.args(["tree", "--locked", "--no-dedupe", "--prefix", "depth", "--format", " {p} [{f}]"]);
    let output = cargo.args(selection.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = text.lines().filter_map(|line| line.split_once(' '));
    let nodes = lines.filter_map(|(depth, node)| Some((depth.parse::<usize>().ok()?, node)));
    let mut rest = nodes.skip_while(|&(depth, node)| depth == 0 || !node.starts_with("weber v"));
    let (top, _) = rest.next().expect("the build has the solver");
    rest.take_while(|&(depth, _)| depth > top).map(|(_, node)| node.to_owned()).collect()
}

#[test]
fn readers_and_tests_share_one_build_of_the_solver() {
    let plain = solver_tree("--package weber-cli --no-default-features --edges no-dev");
    assert!(plain.iter().any(|node| node.starts_with("faer v")), "{plain:?}");
    for selection in ["--package weber-cli --edges no-dev", "--edges normal,build,dev"] {
        let changed = Vec::from_iter(plain.difference(&solver_tree(selection)).cloned());
        assert!(
            changed.is_empty(),
            "with {selection}, these get more features; add the features to weber-io: {changed:#?}"
        );
    }
}
