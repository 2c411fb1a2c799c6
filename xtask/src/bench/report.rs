//! The size of the HTML report for a million points, and the time that a browser takes to open it.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::program::Program;
use super::section::{Bound, Context, Measured, Section, Table, Target, figure};
use crate::workspace;

pub(super) const SECTION: Section = Section { name: "report", title: "The report for a million points", measure };

/// Added to the end of a report. Reading a pixel waits until the map has been painted.
const STOPWATCH: &str = r#"<script>
all("canvas").forEach((canvas) => canvas.getContext("2d").getImageData(0, 0, 1, 1));
document.documentElement.replaceChildren(`ready ${performance.now()} ms`);
</script>"#;

/// Named customers with weights, scattered around the sample's cities.
fn write_customers(path: &Path, count: usize) -> Result<()> {
    let text = fs::read_to_string(workspace::root().join("tests/data/us_cities.csv"))?;
    let cities = Vec::from_iter(text.lines().skip(1).map(|line| Vec::from_iter(line.split(','))));
    let (mut random, mut file) = (Xoshiro256PlusPlus::seed_from_u64(1), BufWriter::new(File::create(path)?));
    writeln!(file, "name,lat,lon,demand")?;
    for customer in 0..count {
        let city = &cities[random.random_range(0..cities.len())];
        let mut near =
            |center: &str| center.parse::<f64>().map(|it| it + 0.7 * random.sample::<f64, _>(StandardNormal));
        let (north, east) = (near(city[2])?, near(city[3])?);
        writeln!(file, "{} customer {customer},{north:.5},{east:.5},{:.2}", city[0], random.random_range(1.0..500.0))?;
    }
    Ok(file.flush()?)
}

/// The seconds from the start of loading `page` until its map is painted, in a browser that has just started.
fn opening_time(page: &Path, scratch: &Path) -> Result<f64> {
    let (timed, profile) = (scratch.join("timed.html"), tempfile::tempdir_in(scratch)?);
    fs::write(&timed, fs::read_to_string(page)? + STOPWATCH)?;
    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--window-size=1280,900",
    ]);
    browser.arg(format!("--user-data-dir={}", profile.path().display())).arg("--dump-dom").arg(&timed);
    let output = String::from_utf8(browser.output().context("this section needs chromium on PATH")?.stdout)?;
    let milliseconds =
        output.split_once(">ready ").and_then(|(_, rest)| rest.split_once(" ms")).context("the page did not open")?;
    Ok(milliseconds.0.parse::<f64>()? / 1000.0)
}

fn measure(context: &Context) -> Result<Measured> {
    let (program, [customers, page]) =
        (Program::build(context)?, ["customers.csv", "report.html"].map(|name| context.scratch.join(name)));
    write_customers(&customers, if context.quick { 10_000 } else { 1_000_000 })?;
    let today = workspace::root().join("tests/data/warehouses.csv");
    let runs = [
        ("k = 10", program.facilities(&customers, 10)),
        ("k = 1,000", program.facilities(&customers, 1000)),
        ("k = 10, with a baseline", program.facilities(&customers, 10).option("--baseline", &today)),
        ("A sweep of k = 1 to 40, with a baseline", program.sweep(&customers, "1..40").option("--baseline", &today)),
    ];
    let mut table = Table::new("The HTML report", &["Run", "Size, MB", "Time to open, s"]);
    let (mut largest, mut slowest) = (0.0_f64, 0.0_f64);
    for (name, call) in runs {
        call.flags(&["--within", "300,600", "--effort", "0", "--gap", "none"]).option("-o", &page).time()?;
        let times = (0..3).map(|_| opening_time(&page, &context.scratch)).collect::<Result<Vec<_>>>()?;
        let (size, seconds) = (page.metadata()?.len() as f64 / 1e6, times.into_iter().fold(0.0, f64::max));
        table.push([name.into(), figure(size), figure(seconds)]);
        (largest, slowest) = (largest.max(size), slowest.max(seconds));
    }
    Ok(Measured {
        method: "The points are generated around the sample's 1,000 cities, each with a weight and a name of its own. The time \
                 runs from the start of loading until the map is painted, in a new headless Chromium without a GPU. It is the \
                 worst of three."
            .into(),
        targets: vec![
            Target::new("Size of the report for 10⁶ points", largest, Bound::Below(5.0), " MB"),
            Target::new("Time to open it", slowest, Bound::AtMost(2.0), " s"),
        ],
        tables: vec![table],
        ..Measured::default()
    })
}
