//! The commands. Each runs a job or a comparison of `weber-io`, then writes and prints what it found.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use weber_io::job::{Job, Observer, ReportOptions, Settings, Task};
use weber_io::{Comparison, CostPairs, OutputFormat, Outputs, Report, Terms};

use crate::arguments::{Check, Common, Compare, Costs, Input, Output, Solve, Solving, Sweep};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::StudyInputs;
use crate::{input, interrupt, terminal};

pub(crate) fn solve(Solve { facilities, common, solving }: &Solve, started: Instant) -> Result<(), Failure> {
    run(Request {
        task: Task::Solve(facilities.unwrap_or(1)),
        any_k: facilities.is_none(),
        common,
        given: solving.init.as_ref(),
        settings: settings(common, solving, started),
        target_share: None,
    })
}

pub(crate) fn sweep(sweep: &Sweep, started: Instant) -> Result<(), Failure> {
    let Sweep { facilities, target_share, common, solving } = sweep;
    run(Request {
        task: Task::Sweep(facilities.clone()),
        any_k: false,
        common,
        given: solving.init.as_ref(),
        settings: settings(common, solving, started),
        target_share: *target_share,
    })
}

pub(crate) fn check(Check { centers, time_limit, common }: &Check, started: Instant) -> Result<(), Failure> {
    let settings = Settings { gap: common.gap, time_limit: *time_limit, ..Settings::new(started) };
    run(Request { task: Task::Check, any_k: false, common, given: Some(centers), settings, target_share: None })
}

pub(crate) fn costs(Costs { output, quiet, input, layout }: &Costs, started: Instant) -> Result<(), Failure> {
    let console = Console::new(started, *quiet);
    CostPairs::check_path(output, &Vec::from_iter(input::files(input, &[])?.cloned()))?;
    start_threads(input)?;
    let inputs = input::inputs(input, layout, Terms::default(), StudyInputs::default(), true, &console)?;
    let (pairs, warnings) = Job::read(inputs, &console)?.costs()?;
    warnings.iter().for_each(|warning| console.warning(warning));
    pairs.save(output)?;
    let (file, sites, points) =
        (weber_io::printable(&output.to_string_lossy()), pairs.sites().len(), pairs.points().len());
    let unit = pairs.unit().unwrap_or("the input's own unit");
    terminal::print(|out| {
        writeln!(out, "Wrote {file}: the costs between {sites} site(s) and {points} point(s), in {unit}")
    })?;
    console.announce("Done in");
    Ok(())
}

pub(crate) fn compare(Compare { results, files, json, quiet }: &Compare, started: Instant) -> Result<(), Failure> {
    let (console, comparison) = (Console::new(started, *quiet), Comparison::read(results)?);
    comparison.warnings().iter().for_each(|warning| console.warning(warning));
    comparison.save(files)?;
    terminal::print(|out| match json {
        true => comparison.render(OutputFormat::Json, out),
        false => out.write_all(comparison.summary().as_bytes()),
    })?;
    console.announce(&format!("{}Done in", wrote(files.iter())));
    Ok(())
}

/// Sizes the global pool, on which reading, solving and writing run. Zero threads means one for each core.
fn start_threads(input: &Input) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(input.threads.map_or(0, usize::from));
    pool.build_global().map_err(|error| Failure::System(format!("cannot start the threads: {error}")))
}

fn settings(common: &Common, solving: &Solving, started: Instant) -> Settings {
    let &Solving { method, init: _, seed, effort, time_limit, max_iterations, paper_preset } = solving;
    // The solver runs on the global pool, which `start_threads` sizes.
    Settings { method, seed, effort, max_iterations, paper_preset, gap: common.gap, threads: None, time_limit, started }
}

/// The arguments of any of the three commands.
struct Request<'a> {
    task: Task,
    /// Whether the number of facilities is left open.
    any_k: bool,
    common: &'a Common,
    /// The file of `--centers` or `--init`.
    given: Option<&'a PathBuf>,
    settings: Settings,
    target_share: Option<f64>,
}

fn run(Request { task, any_k, common, given, settings, target_share }: Request) -> Result<(), Failure> {
    let console = Arc::new(Console::new(settings.started, common.output.quiet));
    if let Err(error) = interrupt::listen() {
        console.warning(&format!("Ctrl-C will end the run without writing its solution: {error}"));
    }
    common.output.within.iter().flat_map(|it| &it.warning).for_each(|warning| console.warning(warning));
    let study = StudyInputs::new(common, given);
    let outputs = input::check_paths(common, study, matches!(task, Task::Solve(_)))?;
    start_threads(&common.input)?;

    let terms = input::terms(common, any_k);
    let inputs = input::inputs(&common.input, &common.layout, terms, study, outputs.needs_rows(), &*console)?;
    let job = Job::read(inputs, &*console)?;
    outputs.check_fit(job.setup().dataset())?;
    let outcome = job.run(&task, &settings, console.clone());
    console.clear_progress();
    let outcome = outcome?;
    outcome.warnings().iter().for_each(|warning| console.warning(warning));
    let within = common.output.within.clone().map(|distances| distances.values).unwrap_or_default();
    let (solution, warnings) = (task.solution(), console.warnings());
    let report = outcome.report(ReportOptions { solution, within, loads_within: None, target_share, warnings })?;
    write(&report, &outputs, &common.output, &console)
}

/// Writes the files, then standard output. If one of the two fails, the other is still written.
fn write(report: &Report, outputs: &Outputs, output: &Output, console: &Console) -> Result<(), Failure> {
    let written = outputs.write(report);
    let printed = terminal::print(|out| match output.json {
        true => report.render(OutputFormat::Json, out),
        false => out.write_all(report.summary().as_bytes()),
    });
    written?;
    printed?;
    let wrote = wrote(output.files.iter().chain(&output.sites));
    let ending =
        if interrupt::is_requested() { "Interrupted, with the best solution so far, after" } else { "Done in" };
    console.announce(&format!("{wrote}{ending}"));
    Ok(())
}

/// A sentence that lists the `files`, if there are any.
fn wrote<'a>(files: impl Iterator<Item = &'a PathBuf>) -> String {
    let files = Vec::from_iter(files.map(|path| weber_io::printable(&path.to_string_lossy())));
    if files.is_empty() { String::new() } else { format!("Wrote {}. ", files.join(", ")) }
}
