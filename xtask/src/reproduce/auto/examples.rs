//! `Auto` against the fastest of the paper's methods, on each of its examples.

use std::time::Instant;

use anyhow::{Result, ensure};
use weber::Status;
use weber::dc_core::Method;
use weber::paper::Settings;
use weber_tests::paper::{Data, Example, Norm, Variant};

use super::{per_cent, verdict};
use crate::bench::{Table, figure, mean};
use crate::reproduce::Context;
use crate::reproduce::claims::MERITS;
use crate::reproduce::constrained::SKIPS;
use crate::reproduce::page::Section;

const MAX_STARTS: u64 = 20;
/// A descent is repeated for this many seconds, and its shortest time counts.
const REPEAT_FOR: f64 = 2e-3;
/// The targets: the most that `Auto` may take of the best time, and the least geometric mean of the speed-ups.
const MAX_RATIO: f64 = 1.1;
const MIN_SPEEDUP: f64 = 2.0;

/// Sums over the starts.
#[derive(Clone, Copy, Default)]
struct Totals {
    seconds: f64,
    steps: f64,
    cost: f64,
}

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let starts = context.starts.min(MAX_STARTS);
    section.paragraph(format!(
        "### The paper's examples\n\n\
         Every method has the paper's settings and the same {starts} starts. The rival is the fastest of DCA, BDCA, the \
         adaptive BDCA, and that with skipping at λ_skip in {SKIPS:?}, each with either line search. These are single \
         descents, without relocations. The figures are means, and the last column compares the final costs, which differ where the methods end at different local optima."
    ));
    let header =
        ["Example", "Fastest rival", "Its steps", "Its µs", "Auto: steps", "Auto: µs", "Speed-up", "Auto's cost"];
    let (mut table, mut speedups) = (Table::new("", &header), Vec::new());
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for (name, example) in examples(context, section)? {
        let starts = Vec::from_iter((0..starts).map(|seed| example.start(seed)));
        let measure = |settings, limit| one_core.install(|| totals(&example, settings, &starts, limit));
        let (mut rival, mut best) = (String::new(), Totals { seconds: f64::INFINITY, ..Totals::default() });
        for (label, settings) in rivals(&example) {
            let found = measure(settings, best.seconds)?;
            if found.seconds < best.seconds {
                (rival, best) = (label, found);
            }
        }
        let auto = measure(example.settings(Variant::Dca).method(Method::Auto), f64::INFINITY)?;
        let each = |sum: f64| figure(sum / starts.len() as f64);
        let speedup = best.seconds / auto.seconds;
        let work = [best, auto].map(|run| [each(run.steps), each(1e6 * run.seconds)]).concat();
        table.push(
            [&[name, rival][..], &work, &[format!("{}×", figure(speedup)), per_cent(auto.cost, best.cost)]].concat(),
        );
        speedups.push(speedup);
    }
    section.table(&table);
    let least = speedups.iter().copied().fold(f64::INFINITY, f64::min);
    let typical = mean(speedups.iter().map(|speedup| speedup.ln())).exp();
    section.headlines.push(format!(
        "Beyond the paper: over {} cases of its examples, `Auto` is **{}× as fast** as the fastest of its methods, as a \
         geometric mean (target {MIN_SPEEDUP}×, {}). At worst it takes {}× the time (target {MAX_RATIO}×, {}).",
        speedups.len(),
        figure(typical),
        verdict(typical >= MIN_SPEEDUP),
        figure(least.recip()),
        verdict(least.recip() <= MAX_RATIO),
    ));
    Ok(())
}

fn examples(context: &Context, section: &mut Section) -> Result<Vec<(String, Example)>> {
    let mut examples = vec![("5.1".to_owned(), Example::triangle()?)];
    for norm in Norm::ALL {
        examples.push((format!("5.2, {}", norm.name()), Example::square(norm)?));
    }
    for row in context.rows {
        let Some(points) = context.load(row.data, section, &format!("{} is left out", row.name))? else { continue };
        for norm in Norm::ALL {
            examples
                .push((format!("5.3, {}, {}", row.name, norm.name()), Example::free(&points, row.facilities, norm)?));
        }
    }
    examples.push(("5.4".into(), Example::discs()?));
    if let Some(points) = context.load(Data::Cities, section, "Example 5.5 is left out")? {
        examples.push(("5.5".into(), Example::cities(points)?));
    }
    if let Some(points) = context.load(Data::Eil76, section, "Example 5.6 is left out")? {
        examples.push(("5.6".into(), Example::eil76(points)?));
    }
    Ok(examples)
}

/// The paper's methods, with those that are usually fast first.
fn rivals(example: &Example) -> Vec<(String, Settings)> {
    let mut rivals = Vec::new();
    for (merit, search) in MERITS.into_iter().zip(["as printed", "smoothed"]).rev() {
        let adaptive = example.settings(Variant::Adaptive(merit));
        rivals.push((format!("aBDCA, {search}"), adaptive));
        let skipping = |skip| (format!("λ_skip = {skip}, {search}"), example.settings(Variant::Skipping(merit, skip)));
        rivals.extend(SKIPS.map(skipping));
        rivals.push((format!("BDCA, {search}"), adaptive.method(Method::Bdca)));
    }
    rivals.push(("DCA".into(), example.settings(Variant::Dca)));
    rivals
}

/// Descends from each start, and gives up once that has taken more than `limit` seconds.
fn totals(example: &Example, settings: Settings, starts: &[Vec<Vec<f64>>], limit: f64) -> Result<Totals> {
    let mut totals = Totals::default();
    for start in starts {
        let (first, mut shortest) = (Instant::now(), f64::INFINITY);
        let descent = loop {
            let begun = Instant::now();
            let descent = settings.descend(&example.problem, start)?;
            shortest = shortest.min(begun.elapsed().as_secs_f64());
            if first.elapsed().as_secs_f64() >= REPEAT_FOR {
                break descent;
            }
        };
        totals.seconds += shortest;
        if totals.seconds > limit {
            break;
        }
        ensure!(descent.status == Status::Converged, "{settings:?} ended with {:?}", descent.status);
        totals.steps += descent.iterations() as f64;
        totals.cost += descent.objective;
    }
    Ok(totals)
}
