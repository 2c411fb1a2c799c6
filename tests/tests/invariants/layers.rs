//! Inside a crate too, each module uses only those below it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::architecture::sources;

/// Each module of a folder, with the others there that it uses.
pub(crate) type Graph = BTreeMap<String, BTreeSet<String>>;

pub(crate) fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(name).join("src")
}

/// The lines of a file, without its comments and its tests.
pub(crate) fn lines(path: &Path) -> Vec<String> {
    if path.iter().rev().take(2).any(|part| part == "tests" || part == "tests.rs") {
        return Vec::new();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
}

fn code(path: &Path) -> String {
    lines(path).join(" ")
}

/// Every path in `code`, with the braces of a `use` spelled out.
pub(crate) fn paths(code: &str) -> Vec<Vec<String>> {
    let spaced = code.replace("::", " \u{b7} ").replace(['{'], " { ").replace('}', " } ");
    let spaced = spaced.replace(|c: char| !(c.is_alphanumeric() || "_{}\u{b7} ".contains(c)), " , ");
    let (mut found, mut prefixes, mut path, mut joins) = (Vec::new(), vec![Vec::new()], Vec::<String>::new(), false);
    for token in spaced.split_whitespace() {
        match token {
            "\u{b7}" => {}
            "{" => prefixes.push(if joins { std::mem::take(&mut path) } else { Vec::new() }),
            _ if joins => path.push(token.into()),
            _ => {
                found.push(std::mem::take(&mut path));
                if token == "}" && prefixes.len() > 1 {
                    prefixes.pop();
                } else if token != "," {
                    path = [&prefixes[prefixes.len() - 1][..], &[token.into()]].concat();
                }
            }
        }
        joins = token == "\u{b7}";
    }
    found.into_iter().chain([path]).filter(|path| path.len() > 1).collect()
}

/// The uses among the modules in `folder` of a crate. A name that the crate or the folder passes on counts for the
/// module that it comes from.
fn graph(name: &str, folder: &[&str]) -> Graph {
    let (root, depth) = (source(name), folder.len());
    let base = root.join(folder.join("/"));
    let passed_on = |file: PathBuf, prefix: &[&str]| -> BTreeMap<String, Vec<String>> {
        let whole = |path: Vec<String>| prefix.iter().map(|&part| part.into()).chain(path).collect::<Vec<String>>();
        let text = code(&file);
        let uses = text.split(';').filter(|statement| statement.contains("use ")).flat_map(paths);
        uses.filter(|path| path[0] != "crate").map(|path| (path[path.len() - 1].clone(), whole(path))).collect()
    };
    let at_root = passed_on(root.join("lib.rs"), &[]);
    let in_folder = if depth == 0 { at_root.clone() } else { passed_on(base.join("mod.rs"), folder) };
    let is_module = |name: &String| base.join(name).is_dir() || base.join(format!("{name}.rs")).is_file();
    let mut graph = Graph::new();
    for file in sources(&base) {
        let own = file.strip_prefix(&root).unwrap().with_extension("");
        let own: Vec<String> =
            own.iter().map(|it| it.to_str().unwrap().into()).filter(|it| it != "mod" && it != "lib").collect();
        let Some(module) = own.get(depth) else { continue };
        let used = graph.entry(module.clone()).or_default();
        for path in paths(&code(&file)) {
            let ups = path.iter().take_while(|part| *part == "super").count();
            let mut path = match (path[0].as_str(), ups) {
                ("crate", _) => path[1..].to_vec(),
                (_, 1..) => [&own[..own.len() - ups], &path[ups..]].concat(),
                _ => continue,
            };
            path = path.first().and_then(|name| at_root.get(name)).cloned().unwrap_or(path);
            if path.len() > depth && path[..depth] == *folder {
                let target = &in_folder.get(&path[depth]).unwrap_or(&path)[depth];
                used.extend(Some(target.clone()).filter(|target| target != module && is_module(target)));
            }
        }
    }
    graph
}

/// The modules that are in a cycle, or between two.
pub(crate) fn tangled(mut graph: Graph) -> Graph {
    loop {
        let is_tangled = |(name, uses): &(&String, &BTreeSet<String>)| {
            uses.iter().any(|used| graph.contains_key(used)) && graph.values().any(|uses| uses.contains(*name))
        };
        let rest: Graph = graph.iter().filter(is_tangled).map(|(name, uses)| (name.clone(), uses.clone())).collect();
        if rest.len() == graph.len() {
            return rest;
        }
        graph = rest;
    }
}

#[test]
fn the_layers_of_weber_point_down() {
    let order = ["error", "control", "space", "facility", "model", "context", "answer", "method", "solver", "sharded"];
    let graph = graph("weber", &[]);
    assert_eq!(graph.keys().map(String::as_str).collect::<BTreeSet<_>>(), BTreeSet::from(order));
    for (rank, layer) in order.into_iter().enumerate() {
        assert!(
            graph[layer].iter().all(|used| order[..rank].contains(&used.as_str())),
            "{layer} uses {:?}",
            graph[layer]
        );
    }
    assert!(graph["method"].contains("model") && graph["solver"].contains("method"), "the uses are not found");
}

#[test]
fn no_modules_use_each_other() {
    let folders: [(&str, &[&str]); 13] = [
        ("discrete", &[]),
        ("gauges", &[]),
        ("gauges", &["geometry"]),
        ("roads", &[]),
        ("weber", &["method"]),
        ("weber", &["method", "search"]),
        ("weber", &["method", "bound"]),
        ("weber", &["space"]),
        ("weber-formats", &[]),
        ("weber-io", &[]),
        ("weber-io", &["read"]),
        ("weber-io", &["write"]),
        ("penalty", &[]),
    ];
    let found = folders.map(|(name, folder)| (name, folder, tangled(graph(name, folder))));
    assert_eq!(Vec::from_iter(found.iter().filter(|it| !it.2.is_empty())), Vec::<&_>::new());
    let ring = [("a", "b"), ("b", "a"), ("c", "a")].map(|(from, to)| (from.into(), [to.into()].into()));
    assert_eq!(tangled(ring.into()).len(), 2);
}

#[test]
fn no_type_of_weber_has_methods_in_over_four_files() {
    let mut files = BTreeMap::<String, BTreeSet<PathBuf>>::new();
    for file in sources(&source("weber")) {
        let text = fs::read_to_string(&file).unwrap();
        for line in text.lines().filter(|line| line.starts_with("impl") && !line.contains(" for ")) {
            let name = line.split_once("> ").filter(|_| line.starts_with("impl<")).map_or(&line[5..], |parts| parts.1);
            files.entry(name.split(['<', ' ']).next().unwrap().into()).or_default().insert(file.clone());
        }
    }
    assert_eq!(files["Layout"].len(), 4);
    files.retain(|_, files| files.len() > 4);
    assert_eq!(files, BTreeMap::new());
}
