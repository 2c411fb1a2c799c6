//! The estimator compared with scikit-learn's KMeans, both at default settings, on many shapes of data.

use anyhow::Result;
use serde::Deserialize;

use super::section::{Bound, Context, Measured, Section, Table, Target, figure, mean};
use crate::{python, workspace};

pub(super) const SECTION: Section =
    Section { name: "shapes", title: "Other shapes and gauges, compared with KMeans", measure };

/// The longest that a fit should take.
#[derive(Clone, Copy)]
enum Wanted {
    Seconds(f64),
    /// This multiple of KMeans's.
    Share(f64),
}

/// A shape of `shapes.py`, the points, the dimension, k and the p of the norm.
type Case = (&'static str, usize, usize, usize, f64, Wanted);

const CASES: [Case; 13] = [
    ("Digits", 1797, 64, 10, 2.0, Wanted::Seconds(0.25)),
    ("Uniform", 10_000, 2, 100, 2.0, Wanted::Seconds(1.0)),
    ("Gaussian", 100_000, 2, 20, 2.0, Wanted::Share(1.0)),
    ("Uniform", 1_000_000, 2, 100, 2.0, Wanted::Share(0.1)),
    ("Gaussian", 1_000_000, 3, 64, 2.0, Wanted::Share(0.2)),
    ("Uniform", 100_000, 2, 2000, 2.0, Wanted::Share(0.5)),
    ("Gaussian", 100_000, 10, 50, 2.0, Wanted::Share(0.5)),
    ("Clusters", 100_000, 64, 50, 2.0, Wanted::Share(0.5)),
    ("Clusters", 100_000, 2, 50, 1.0, Wanted::Share(1.0)),
    ("Clusters", 100_000, 2, 50, 1.5, Wanted::Share(3.0)),
    ("Clusters", 50_000, 32, 30, 1.0, Wanted::Seconds(1.0)),
    ("Digits", 1797, 64, 10, f64::INFINITY, Wanted::Seconds(2.0)),
    ("Digits", 1797, 64, 10, 1.5, Wanted::Seconds(2.0)),
];

#[derive(Deserialize)]
struct Fits {
    version: String,
    theirs: Vec<Fit>,
    ours: Vec<Fit>,
}

#[derive(Deserialize)]
struct Fit {
    seconds: f64,
    cost: f64,
}

fn measure(context: &Context) -> Result<Measured> {
    python::install(if context.quick { python::dev_wheel } else { python::wheel })?;
    let header = ["Data", "k", "Gauge", "KMeans, s", "Weber, s", "Speed-up", "KMeans's cost above ours, %"];
    let (mut table, mut targets, mut version) = (Table::new("", &header), Vec::new(), String::new());
    let mut least_lead = f64::INFINITY;
    for (shape, count, dimension, k, p, wanted) in CASES {
        let (count, k) = if context.quick { (count.min(1000), k.min(5)) } else { (count, k) };
        let data = format!("{shape}, {count} × {dimension}");
        let gauge = if p.is_finite() { format!("l{p}") } else { "l∞".into() };
        eprintln!("  {data}, {gauge}");
        let mut command = python::interpreter()?;
        // The first two restrict OpenBLAS to an older, slower kernel. Without cached bytecode, starts take seconds.
        command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE").env_remove("PYTHONDONTWRITEBYTECODE");
        command.arg("-P").arg(workspace::root().join("xtask/src/bench/shapes.py")).arg(shape);
        command.args([count.to_string(), dimension.to_string(), k.to_string(), p.to_string()]);
        let fits: Fits = serde_json::from_str(&workspace::output(command.arg(context.seeds().to_string()))?)?;
        let [theirs, ours] = [&fits.theirs, &fits.ours].map(|fits| Fit {
            seconds: mean(fits.iter().map(|fit| fit.seconds)),
            cost: mean(fits.iter().map(|fit| fit.cost)),
        });
        let name = format!("{data}, k = {k}, {gauge}: time");
        targets.push(match wanted {
            Wanted::Seconds(most) => Target::new(name, ours.seconds, Bound::AtMost(most), " s"),
            Wanted::Share(most) => {
                Target::new(name + " relative to KMeans", ours.seconds / theirs.seconds, Bound::AtMost(most), "×")
            }
        });
        least_lead = least_lead.min(100.0 * (theirs.cost / ours.cost - 1.0));
        table.push([
            data,
            k.to_string(),
            gauge,
            figure(theirs.seconds),
            figure(ours.seconds),
            format!("{}×", figure(theirs.seconds / ours.seconds)),
            figure(100.0 * (theirs.cost / ours.cost - 1.0)),
        ]);
        version = fits.version;
    }
    targets.push(Target::new("Smallest excess of KMeans's cost over ours", least_lead, Bound::AtLeast(0.0), "%"));
    let method = format!(
        "`WeberClustering(k).fit(X)` against `KMeans(k, n_init=1).fit(X)` of scikit-learn {version}, in one process, \
         on all cores; means of {} seeds. A speed-up below 1 means that Weber is slower. SciPy scores both sets of \
         centres by the sum of distances under the gauge, which KMeans does not minimise. Digits is scikit-learn's \
         copy of the UCI data. Clusters are 60 Gaussians of unequal size and spread.",
        context.seeds()
    );
    Ok(Measured { method, targets, tables: vec![table], ..Measured::default() })
}
