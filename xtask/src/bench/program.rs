//! Timed runs of the real `weber` program.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, ensure};
use serde::Deserialize;

use super::section::Context;
use crate::workspace;

/// The program, built in release mode.
pub(super) struct Program {
    path: PathBuf,
    quick: bool,
}

impl Program {
    pub(super) fn build(context: &Context) -> Result<Self> {
        Ok(Self { path: workspace::program()?, quick: context.quick })
    }

    /// Without a `limit` in seconds, it runs at the default effort; in a quick run, at a fiftieth of that.
    pub(super) fn solve(&self, input: &Path, facilities: usize, limit: Option<f64>) -> Call {
        let call = self.facilities(input, facilities);
        match limit {
            Some(seconds) => call.option("--time-limit", seconds.to_string()),
            None if self.quick => call.option("--effort", "0.02"),
            None => call,
        }
    }

    /// A solve with nothing else set.
    pub(super) fn facilities(&self, input: &Path, facilities: usize) -> Call {
        self.call("solve", input).option("-k", facilities.to_string())
    }

    pub(super) fn check(&self, input: &Path, centers: &Path) -> Call {
        self.call("check", input).option("--centers", centers)
    }

    /// `counts` is a range such as `8..12`.
    pub(super) fn sweep(&self, input: &Path, counts: &str) -> Call {
        self.call("sweep", input).option("-k", counts)
    }

    pub(super) fn costs(&self, input: &Path) -> Call {
        let mut command = Command::new(&self.path);
        command.arg("costs").arg(input);
        Call(command)
    }

    /// A solve that has no file of demand, or no k.
    pub(super) fn bare(&self) -> Call {
        let mut command = Command::new(&self.path);
        command.args(["solve", "--json"]);
        Call(command)
    }

    fn call(&self, subcommand: &str, input: &Path) -> Call {
        let mut command = Command::new(&self.path);
        command.arg(subcommand).arg(input).arg("--json");
        Call(command)
    }
}

/// A command line under construction.
pub(super) struct Call(Command);

impl Call {
    pub(super) fn option(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.0.arg(name).arg(value);
        self
    }

    pub(super) fn flags(mut self, flags: &[&str]) -> Self {
        self.0.args(flags);
        self
    }

    pub(super) fn seed(self, seed: u64) -> Self {
        self.option("--seed", seed.to_string())
    }

    /// Runs a process that prints no result file, and returns its seconds.
    pub(super) fn time(mut self) -> Result<f64> {
        let start = Instant::now();
        let output = self.0.output()?;
        ensure!(output.status.success(), "{:?} failed: {}", self.0, String::from_utf8_lossy(&output.stderr));
        Ok(start.elapsed().as_secs_f64())
    }

    /// Runs the process, timed from its start to its exit.
    pub(super) fn run(mut self) -> Result<Run> {
        let (mut result, mut messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
        self.0.stdout(result.try_clone()?).stderr(messages.try_clone()?);
        let start = Instant::now();
        let mut child = self.0.spawn().with_context(|| format!("cannot start {:?}", self.0))?;
        let process = child.id();
        let (running, ended) = mpsc::channel::<()>();
        let watcher = thread::spawn(move || {
            let mut peak = None;
            while ended.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout) {
                peak = peak.max(peak_bytes(process));
            }
            peak
        });
        let status = child.wait()?;
        let seconds = start.elapsed().as_secs_f64();
        drop(running);
        let peak_bytes = watcher.join().expect("the watcher does not panic");
        ensure!(status.success(), "{:?} ended with {status}: {}", self.0, contents(&mut messages)?);
        let text = contents(&mut result)?;
        let run = serde_json::from_str(&text)?;
        Ok(Run { seconds, peak_bytes, text, ..run })
    }
}

fn contents(file: &mut File) -> Result<String> {
    let mut text = String::new();
    file.rewind()?;
    file.read_to_string(&mut text)?;
    Ok(text)
}

/// The high-water mark of a running process's resident memory, where the system reports it (Linux).
///
/// The figure that `wait4` reports is unsuitable: it starts from the size of the parent, which holds the points too.
fn peak_bytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse::<u64>().ok().map(|kibibytes| kibibytes * 1024)
}

/// What a run reported, and what it took.
#[derive(Deserialize)]
pub(super) struct Run {
    pub(super) objective: f64,
    pub(super) bound: Option<weber::Bound>,
    /// The whole result file.
    #[serde(skip)]
    pub(super) text: String,
    pub(super) centers: Vec<Vec<f64>>,
    #[serde(skip)]
    pub(super) seconds: f64,
    #[serde(skip)]
    pub(super) peak_bytes: Option<u64>,
}

impl Run {
    /// The peak memory, or NaN where the system does not report it.
    pub(super) fn megabytes(&self) -> f64 {
        self.peak_bytes.map_or(f64::NAN, |bytes| bytes as f64 / 1e6)
    }

    /// Returns `cost`, which the caller has recomputed from the centres, if the program reported the same.
    pub(super) fn confirm(&self, cost: f64) -> Result<f64> {
        let reported = self.objective;
        ensure!((reported - cost).abs() <= 1e-9 * cost, "weber reported {reported}, but its centres cost {cost}");
        Ok(cost)
    }
}
