//! The estimator beside the k-means libraries on real vectors, all at default settings.

use std::collections::BTreeMap;
use std::fs;

use anyhow::Result;
use serde::Deserialize;

use super::section::{Bound, Context, Measured, Section, Table, Target, figure, greatest, mean};
use crate::{python, workspace};

pub(super) const SECTION: Section = Section { name: "vectors", title: "Real vectors", measure };

const PACKAGES: [&str; 8] = [
    "faiss-cpu",
    "huggingface_hub",
    "onnxruntime",
    "pillow",
    "safetensors",
    "scikit-learn",
    "superkmeans",
    "tokenizers<1",
];

/// Data sets of `vector_data.py`, with k. A quick run takes those that need no download.
const DENSE: [(&str, usize); 7] = [
    ("MiniLM tokens", 100),
    ("Multilingual tokens", 500),
    ("GPT-2 tokens", 256),
    ("DistilBERT tokens", 50),
    ("Sentence embeddings", 20),
    ("Image patches", 128),
    ("Digits", 10),
];
const SPARSE: [(&str, usize); 2] = [("Few sentences, TF-IDF", 4), ("All sentences, TF-IDF", 50)];
const DIAL: [(&str, usize); 3] = [("MiniLM tokens", 100), ("Image patches", 128), ("Uniform points", 100)];

const DEFAULT: &str = "effort 1";
const LEAST: &str = "effort 0";
const EFFORTS: [&str; 5] = [LEAST, "effort 0.1", "effort 0.3", DEFAULT, "effort 2"];
const PEERS: [&str; 4] = ["faiss", "SuperKMeans", "KMeans", "MiniBatchKMeans"];

/// A fit may always take this many seconds.
const SHORT: f64 = 0.25;

#[derive(Deserialize)]
struct Results {
    shape: [usize; 2],
    fits: BTreeMap<String, Vec<Fit>>,
    versions: String,
    extras: Option<Extras>,
}

#[derive(Clone, Copy, Deserialize)]
struct Fit {
    seconds: f64,
    cost: f64,
}

/// Each pair is ours, then that of KMeans.
#[derive(Deserialize)]
struct Extras {
    megabytes: [f64; 2],
    predict: [f64; 2],
    peak_flops: f64,
}

impl Results {
    fn mean(&self, solver: &str) -> Option<Fit> {
        let fits = self.fits.get(solver)?;
        Some(Fit { seconds: mean(fits.iter().map(|fit| fit.seconds)), cost: mean(fits.iter().map(|fit| fit.cost)) })
    }

    fn seconds(&self, solver: &str) -> f64 {
        self.mean(solver).map_or(f64::NAN, |fit| fit.seconds)
    }

    /// The percentage by which one solver's cost is above another's.
    fn excess(&self, solver: &str, over: &str) -> f64 {
        self.mean(solver).zip(self.mean(over)).map_or(f64::NAN, |(fit, other)| 100.0 * (fit.cost / other.cost - 1.0))
    }

    fn cell(&self, solver: &str) -> String {
        match self.mean(solver) {
            None => String::new(),
            Some(fit) if solver == DEFAULT => format!("{} s", figure(fit.seconds)),
            Some(fit) => format!("{} s, {:+.2}%", figure(fit.seconds), self.excess(solver, DEFAULT)),
        }
    }

    fn label(&self, data: &str) -> String {
        format!("{data}, {} × {}", self.shape[0], self.shape[1])
    }

    fn row(&self, data: &str, k: usize, solvers: &[&str]) -> Vec<String> {
        [self.label(data), k.to_string()].into_iter().chain(solvers.iter().map(|solver| self.cell(solver))).collect()
    }
}

fn run(
    context: &Context,
    (data, k): (&str, usize),
    is_cosine: bool,
    solvers: &[&str],
    has_extras: bool,
) -> Result<Results> {
    eprintln!("  {data}, k = {k}{}", if is_cosine { ", cosine" } else { "" });
    // KMeans takes minutes on the largest tables.
    let seeds = |solver: &str| if solver == "KMeans" && k >= 100 { 1 } else { context.seeds() };
    let solvers = BTreeMap::from_iter(solvers.iter().map(|&solver| (solver, seeds(solver))));
    let rows = if context.quick { 1500 } else { u32::MAX };
    let request = serde_json::json!({
        "data": data, "rows": rows, "k": k, "cosine": is_cosine, "solvers": solvers, "extras": has_extras,
    });
    let folder = workspace::target().join("bench/vector-data");
    fs::create_dir_all(&folder)?;
    let mut command = super::peers::python_with("vectors", &PACKAGES)?;
    command.envs(context.inputs.is_offline().then_some(("HF_HUB_OFFLINE", "1")));
    command.arg(workspace::root().join("xtask/src/bench/vectors.py")).arg(folder).arg(request.to_string());
    Ok(serde_json::from_str(&workspace::output(&mut command)?)?)
}

fn measure(context: &Context) -> Result<Measured> {
    let build = if context.quick { python::dev_wheel } else { python::wheel };
    python::install_with(super::peers::python_with("vectors", &PACKAGES)?, build)?;
    let is_chosen = |&&(data, k): &&(&str, usize)| {
        context.selection.includes(data, k)
            && !(context.quick && (data.ends_with("tokens") || data.ends_with("embeddings")))
    };
    let (mut measured, mut versions) = (Measured::default(), String::new());
    let solvers = [&[DEFAULT, LEAST], &PEERS[..]].concat();
    let header = [&["Data", "k", "Weber", "Weber, `effort=0`"], &PEERS[..]].concat();
    let mut extras = Table::new(
        "Memory beyond the float32 input, and `predict`. The last column is the arithmetic of the products in `predict`, \
         over its whole time, as a fraction of the speed of NumPy's product of two large float32 matrices.",
        &["Data", "Weber, MB", "KMeans, MB", "Weber's `predict`, s", "KMeans's `predict`, s", "Fraction of peak"],
    );
    let (mut memory, mut predict) = (Vec::new(), Vec::new());
    for (is_cosine, name) in [(false, "l2"), (true, "cosine")] {
        let (mut table, mut all) = (Table::new(format!("Dense, under {name} distance."), &header), Vec::new());
        for &(data, k) in DENSE.iter().filter(is_chosen) {
            let results = run(context, (data, k), is_cosine, &solvers, !is_cosine)?;
            table.push(results.row(data, k, &solvers));
            if let Some(Extras { megabytes, predict: times, peak_flops }) = &results.extras {
                let flops = 2.0 * (results.shape[0] * results.shape[1] * k) as f64 / times[0];
                let figures = megabytes.iter().chain(times).map(|&value| figure(value));
                let fraction = format!("{:.0}%", 100.0 * flops / peak_flops);
                extras.push(Vec::from_iter([data.to_owned()].into_iter().chain(figures).chain([fraction])));
                memory.push(megabytes[0] / megabytes[1]);
                predict.push(times[0] / times[1]);
            }
            versions.clone_from(&results.versions);
            all.push(results);
        }
        measured.tables.push(table);
        measured.targets.extend(dense_targets(name, &all));
    }
    let mut table = Table::new("Sparse.", &["Data", "k", "Distance", "Weber", "Weber, `effort=0`", PEERS[2], PEERS[3]]);
    let (solvers, mut all) = ([DEFAULT, LEAST, PEERS[2], PEERS[3]], Vec::new());
    for (&(data, k), is_cosine) in SPARSE.iter().filter(is_chosen).flat_map(|case| [(case, false), (case, true)]) {
        let results = run(context, (data, k), is_cosine, &solvers, false)?;
        let mut row = results.row(data, k, &solvers);
        row.insert(2, if is_cosine { "cosine" } else { "l2" }.into());
        table.push(row);
        all.push(results);
    }
    let time = greatest(all.iter().map(|it| it.seconds(DEFAULT) / (3.0 * it.seconds("KMeans")).max(SHORT)));
    measured.targets.extend([
        Target::new("Sparse: smallest excess of a peer's cost over ours", least_lead(&all), Bound::AtLeast(0.0), "%"),
        Target::new("Sparse: time relative to three times KMeans's, or to 0.25 s", time, Bound::AtMost(1.0), "×"),
        Target::new("float32: extra memory relative to KMeans's", greatest(memory), Bound::AtMost(1.0), "×"),
        Target::new("float32: time of `predict` relative to KMeans's", greatest(predict), Bound::AtMost(1.0), "×"),
    ]);
    let mut dial = Table::new(
        "Effort, under l2. The points in the plane are generated.",
        &[&["Data", "k"], &EFFORTS[..]].concat(),
    );
    for &(data, k) in DIAL.iter().filter(is_chosen) {
        dial.push(run(context, (data, k), false, &EFFORTS, false)?.row(data, k, &EFFORTS));
    }
    measured.tables.extend([table, extras, dial]);
    measured.targets.retain(|target| target.measured.is_finite());
    measured.method = format!(
        "`WeberClustering(k).fit(X)` beside the k-means libraries ({versions}), each at its default settings and timed with \
         the pass that labels all points, in one process and on all cores. Figures are means of {} seeds, but KMeans runs \
         once from k = 100 on. A percentage is a solver's sum of distances relative to Weber's, computed by NumPy. Under \
         cosine distance the rows have length 1, and faiss and SuperKMeans run spherical k-means. A target shows the worst \
         data set. The tokens are the embedding tables of all-MiniLM-L6-v2, paraphrase-multilingual-MiniLM-L12-v2, \
         distilgpt2 and distilbert-base-uncased, which are downloaded from Hugging Face. The sentences are those of the \
         docstrings of SciPy and scikit-learn, embedded by the first model. The patches and the UCI digits come with \
         scikit-learn. The search was developed on the first two tables, the patches and the digits, and not on the others.",
        context.seeds()
    );
    Ok(measured)
}

/// The smallest percentage by which a peer's cost is above ours.
fn least_lead(all: &[Results]) -> f64 {
    -greatest(all.iter().flat_map(|results| PEERS.map(|peer| -results.excess(peer, DEFAULT))))
}

fn dense_targets(distance: &str, all: &[Results]) -> [Target; 4] {
    let worst = |figure: fn(&Results) -> f64| greatest(all.iter().map(figure));
    let target =
        |name: &str, measured, bound, unit| Target::new(format!("Dense, {distance}: {name}"), measured, bound, unit);
    let time = worst(|it| it.seconds(DEFAULT) / it.seconds("faiss").max(SHORT));
    let (least_time, lead) =
        (worst(|it| it.seconds(LEAST) / it.seconds("SuperKMeans")), -worst(|it| -it.excess("SuperKMeans", LEAST)));
    [
        target("smallest excess of a peer's cost over ours", least_lead(all), Bound::AtLeast(0.0), "%"),
        target("time relative to faiss's, or to 0.25 s", time, Bound::AtMost(1.0), "×"),
        target("smallest excess of SuperKMeans's cost over that of `effort=0`", lead, Bound::AtLeast(0.0), "%"),
        target("time of `effort=0` relative to SuperKMeans's", least_time, Bound::AtMost(1.0), "×"),
    ]
}
