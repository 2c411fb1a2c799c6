//! Runs of the crate `discrete` on families of published instances.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context as _, Result, bail};

use crate::bench::section::{Bound, Context, Table, Target, figure, greatest, mean};
use crate::workspace;

/// Instances with one target.
#[derive(Clone, Copy)]
pub(super) struct Family {
    pub(super) label: &'static str,
    /// The problem type, as `values.txt` spells it.
    pub(super) aim: &'static str,
    /// Families of that file, or prefixes of instance names.
    pub(super) names: &'static [&'static str],
    pub(super) seconds: f64,
    /// The relative tolerances: of the cost over the published value, and (`gap`) of the proven gap.
    pub(super) near: f64,
    pub(super) gap: f64,
}

/// Percentages above the published value and above the bound, and the seconds at which each met its tolerance.
struct Run {
    excess: f64,
    gap: f64,
    reached: f64,
    proved: f64,
}

pub(super) struct Runs(Family, Vec<Run>);

impl Runs {
    fn count(&self, what: &str, seconds: f64, time: fn(&Run) -> f64) -> Target {
        let count = self.1.iter().filter(|run| time(run) <= seconds).count();
        Target::new(
            format!("{}: {what} within {seconds} s", self.0.label),
            count as f64,
            Bound::AtLeast(self.1.len() as f64),
            "",
        )
    }

    pub(super) fn reached(&self, seconds: f64, what: &str) -> Target {
        self.count(what, seconds, |run| run.reached)
    }

    pub(super) fn proved(&self, what: &str) -> Target {
        self.count(what, self.0.seconds, |run| run.proved)
    }

    pub(super) fn excesses(&self) -> impl Iterator<Item = f64> {
        self.1.iter().map(|run| run.excess)
    }
}

pub(super) struct Runner<'a> {
    context: &'a Context,
    program: PathBuf,
    pub(super) summary: Table,
    pub(super) details: Table,
}

fn time(seconds: f64) -> String {
    if seconds.is_finite() { figure(seconds) } else { "not reached".into() }
}

impl<'a> Runner<'a> {
    pub(super) fn new(context: &'a Context) -> Result<Self> {
        workspace::run(workspace::cargo().args([
            "build",
            "--release",
            "--locked",
            "-p",
            "xtask",
            "--example",
            "published",
        ]))?;
        let summary = [
            "Family",
            "Instances",
            "Largest excess over the published value, %",
            "Mean time to its target, s",
            "Longest, s",
            "Largest gap, %",
        ];
        Ok(Self {
            context,
            program: workspace::target().join(format!("release/examples/published{EXE_SUFFIX}")),
            summary: Table::new("", &summary),
            details: Table::new(
                "",
                &[
                    "Family",
                    "Instance",
                    "k",
                    "Published",
                    "Excess, %",
                    "Time to target, s",
                    "Gap, %",
                    "Proved after, s",
                ],
            ),
        })
    }

    pub(super) fn run(&mut self, family: Family) -> Result<Runs> {
        let mut runs = Vec::new();
        for line in include_str!("values.txt").lines().filter(|line| !line.starts_with('#')) {
            let [kind, aim, file, distance, values @ ..] = &Vec::from_iter(line.split(' '))[..] else {
                bail!("{line}")
            };
            let name = file.rsplit('/').next().and_then(|name| name.split('.').next()).unwrap_or(file);
            if *aim != family.aim || !family.names.iter().any(|wanted| wanted == kind || name.starts_with(wanted)) {
                continue;
            }
            for entry in values {
                let (key, published) = entry.split_once('=').unwrap_or(("", entry));
                if self.context.quick && !runs.is_empty()
                    || !self.context.selection.includes(name, key.parse().unwrap_or(0))
                {
                    continue;
                }
                // Published values are truncated or rounded to two or three decimals, without trailing zeros.
                let digits = published
                    .split_once('.')
                    .map(|(_, digits)| digits.len() as i32)
                    .or((*distance == "euclidean").then_some(2));
                let value: f64 = published.parse()?;
                let target =
                    value * (1.0 + family.near) + digits.map_or(0.0, |digits| 0.1_f64.powi(digits.clamp(2, 3)));
                let seconds = if self.context.quick { 0.3 } else { family.seconds };
                let mut command = Command::new(&self.program);
                command.args([kind, aim]).arg(self.context.file(file)?).args([distance, key]);
                let output =
                    workspace::output(command.args([seconds, target, family.gap].map(|number| number.to_string())))?;
                let figures = output.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
                let [objective, lower, reached, proved, k] =
                    figures.try_into().ok().context("five figures were expected")?;
                anyhow::ensure!(
                    lower <= target.max(value * (1.0 + 1e-5)),
                    "{name} {key}: the bound {lower} is above the published {value}"
                );
                let run = Run {
                    excess: 100.0 * (objective / value - 1.0),
                    gap: 100.0 * (1.0 - lower / objective),
                    reached,
                    proved,
                };
                let proof =
                    if family.gap < 1.0 { [format!("{:.4}", run.gap), time(proved)] } else { Default::default() };
                let name = if matches!(*kind, "pmedcap" | "cap") { format!("{name} {key}") } else { name.into() };
                let row = [
                    family.label.into(),
                    name,
                    k.to_string(),
                    published.into(),
                    format!("{:.4}", run.excess),
                    time(reached),
                ];
                eprintln!("{} {}", row[1..].join(" "), proof.join(" "));
                self.details.push([&row[..], &proof].concat());
                runs.push(run);
            }
        }
        let times = || runs.iter().map(|run| run.reached);
        let gap =
            if family.gap < 1.0 { format!("{:.4}", greatest(runs.iter().map(|run| run.gap))) } else { String::new() };
        let excess = format!("{:.4}", greatest(runs.iter().map(|run| run.excess)));
        let usual = figure(mean(times().filter(|time| time.is_finite())));
        self.summary.push([family.label.into(), runs.len().to_string(), excess, usual, time(greatest(times())), gap]);
        Ok(Runs(family, runs))
    }
}

/// The file and the optimal cost of each of OR-Library's p-median graphs.
pub(in crate::bench) fn pmed_optima() -> impl Iterator<Item = (&'static str, f64)> {
    let lines = include_str!("values.txt").lines().filter_map(|line| line.strip_prefix("pmed sum "));
    lines.filter_map(|line| Some((line.split(' ').next()?, line.rsplit('=').next()?.parse().ok()?)))
}
