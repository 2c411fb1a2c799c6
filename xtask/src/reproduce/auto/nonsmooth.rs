//! The bundle method on the standard nonsmooth DC problems, with a performance profile (Dolan and Moré, 2002).

use anyhow::Result;
use weber::dc_core::{Method, Stop};
use weber_tests::dc::{Case, further, standard};

use super::verdict;
use crate::bench::Table;
use crate::reproduce::Context;
use crate::reproduce::page::Section;
use crate::reproduce::plot::{COLORS, Layer, Mark, Panel, Scale, svg};

const METHODS: [(&str, Method); 4] =
    [("Auto", Method::Auto), ("DCA", Method::Dca), ("BDCA", Method::Bdca), ("aBDCA", Method::Abdca)];
/// A quick run leaves out the cases with more variables.
const QUICK_DIMENSION: usize = 10;
/// The target: of the 29 standard cases, this many reach the least value.
const MIN_SOLVED: usize = 24;

#[derive(Clone, Copy)]
struct Run {
    stop: Stop,
    value: f64,
    calls: u64,
    is_least: bool,
}

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.paragraph(
        "### Nonsmooth problems\n\n\
         `Nonsmooth` runs with the default settings, from the standard starts. A cell has the calls of g and h together. \
         If the run ends more than 10⁻⁴ (1 + |f*|) above the least value f*, it also has the value reached. The calls of \
         `Auto` include its attempts to leave the last point, which are most of them on the easy problems.",
    );
    let mut all = Vec::new();
    let mut solved = Vec::new();
    for (caption, mut cases) in [
        ("The problems of Joki, Bagirov, Karmitsa, Mäkelä and Taheri (2017, 2018).", standard()),
        (
            "Other problems, most of them from Haarala, Miettinen and Mäkelä (2004) and Lukšan and Vlček (2000).",
            further(),
        ),
    ] {
        cases.retain(|case| !context.is_quick() || case.start.len() <= QUICK_DIMENSION);
        let runs = Vec::from_iter(cases.iter().map(|case| METHODS.map(|(_, method)| solve(case, method))));
        section.table(&table(caption, &cases, &runs));
        solved.push((runs.iter().filter(|runs| runs[0].is_least).count(), runs.len()));
        all.extend(runs);
    }
    let caption = "For each method, the fraction of all these cases in which it reaches the least value with at most τ \
                   times the fewest calls of any method that does.";
    section.named_figure("profile.svg", "Performance profile", caption, svg(&[profile(&all)], 1, (640, 380))?);
    let failures = all.iter().flatten().filter(|run| run.stop != Stop::Converged).count();
    section.headlines.push(format!(
        "`Auto` reaches the least value in {} of {} standard nonsmooth cases (target {MIN_SOLVED}, {}), and in {} of {} \
         others. Over all methods, {failures} runs end without converging.",
        solved[0].0,
        solved[0].1,
        verdict(solved[0].0 >= MIN_SOLVED),
        solved[1].0,
        solved[1].1,
    ));
    Ok(())
}

fn solve(case: &Case, method: Method) -> Run {
    let mut x = case.start.clone();
    let (outcome, value) = (case.solve(method, &mut x), case.value(&x));
    Run { stop: outcome.stop, value, calls: outcome.calls.g + outcome.calls.h, is_least: case.is_least(value) }
}

fn table(caption: &str, cases: &[Case], runs: &[[Run; 4]]) -> Table {
    let mut table = Table::new(caption, &[&["Problem", "n", "f*"][..], &METHODS.map(|(name, _)| name)].concat());
    let number = |value: f64| ((value * 1e4).round() / 1e4).to_string().replace('-', "−");
    for (case, runs) in cases.iter().zip(runs) {
        let cells = runs.map(|run| {
            let value = if run.is_least { String::new() } else { format!(", **{}**", number(run.value)) };
            let stop = if run.stop == Stop::Converged { String::new() } else { format!(", **{:?}**", run.stop) };
            format!("{}{value}{stop}", run.calls)
        });
        table.push([&[case.name.into(), case.start.len().to_string(), number(case.least)][..], &cells].concat());
    }
    let counts = [0, 1, 2, 3].map(|method| runs.iter().filter(|runs| runs[method].is_least).count().to_string());
    table.push([&["**Least value reached**".into(), String::new(), String::new()][..], &counts].concat());
    table
}

fn profile(runs: &[[Run; 4]]) -> Panel {
    let ratio = |runs: &[Run; 4], method: usize| {
        let fewest = runs.iter().filter(|run| run.is_least).map(|run| run.calls).min()?;
        runs[method].is_least.then(|| (runs[method].calls as f64 / fewest as f64).log2())
    };
    let ratios = [0, 1, 2, 3].map(|method| {
        let mut ratios = Vec::from_iter(runs.iter().filter_map(|runs| ratio(runs, method)));
        ratios.sort_by(f64::total_cmp);
        ratios
    });
    let (end, share) =
        (ratios.concat().into_iter().fold(0.0, f64::max) + 0.5, |count| count as f64 / runs.len() as f64);
    let staircase = |(method, ratios): (usize, &Vec<f64>)| {
        let steps =
            ratios.iter().enumerate().flat_map(|(index, &ratio)| [(ratio, share(index)), (ratio, share(index + 1))]);
        let points = [(0.0, 0.0)].into_iter().chain(steps).chain([(end, share(ratios.len()))]);
        Layer::new(Mark::Line, COLORS[method], points).label(METHODS[method].0)
    };
    let layers = ratios.iter().enumerate().map(staircase).collect();
    Panel {
        title: "Calls of g and h".into(), axes: ["log₂ τ", "fraction of the cases"], scale: Scale::Linear, layers
    }
}
