//! Every model with free centres on the places of several countries, at two sizes and with no tuning flags.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use serde::Deserialize;

use super::geography::Files;
use super::grid::great_circle;
use super::program::{Call, Program, Run};
use super::section::{Bound, Context, Measured, Section, Table, Target, figure, greatest, mean};

pub(super) const SECTION: Section = Section { name: "demand", title: "Real demand", measure };

struct Country {
    /// Its code in the file of the world's places. The United States have a file of their own.
    code: &'static str,
    name: &'static str,
    /// The distance to cover within, in km. The maximum distance for the sum is twice that.
    radius: f64,
    opening_cost: f64,
    /// The numbers of facilities under a capacity. The largest city must fit into one.
    capacitated: &'static [usize],
}

/// The first is one of those that the solver's parameters were chosen on. The others played no part in that.
const COUNTRIES: [Country; 4] = [
    Country { code: "US", name: "United States", radius: 150.0, opening_cost: 1e8, capacitated: &[20, 30] },
    Country { code: "DE", name: "Germany", radius: 33.0, opening_cost: 1e7, capacitated: &[15] },
    Country { code: "BR", name: "Brazil", radius: 150.0, opening_cost: 1e8, capacitated: &[10] },
    Country { code: "IN", name: "India", radius: 100.0, opening_cost: 2e8, capacitated: &[20] },
];

const K: usize = 50;

/// A capacity is this many times the mean load.
const SLACK: f64 = 1.02;

#[derive(Clone, Copy, PartialEq)]
enum Model {
    Plain,
    Opening,
    Fewest,
    Limited,
    Max,
    Cover,
    Capacity(usize),
}

/// Longitude, latitude and population.
pub(super) type Place = [f64; 3];

struct Demand<'a> {
    country: &'a Country,
    places: &'a [Place],
    path: PathBuf,
}

/// The runs of one model on one demand, over the seeds.
struct Outcome {
    model: Model,
    /// The objective, or for the fewest facilities their number.
    values: Vec<f64>,
    /// The lower bound on each value.
    lowers: Vec<f64>,
    seconds: Vec<f64>,
    /// Under a capacity, how far the worst value is above that of split demand, in percent.
    above_split: Option<f64>,
}

impl Outcome {
    fn worst(&self) -> f64 {
        greatest(self.values.iter().copied())
    }

    fn best(&self) -> f64 {
        -greatest(self.values.iter().map(|value| -value))
    }

    fn gap(&self) -> f64 {
        greatest(self.values.iter().zip(&self.lowers).map(|(value, lower)| 100.0 * (1.0 - lower / value)))
    }

    fn spread(&self) -> f64 {
        100.0 * (self.worst() / self.best() - 1.0)
    }

    fn seeds_agree(&self) -> bool {
        if self.model == Model::Fewest {
            self.worst() - self.best() <= (0.01 * self.best()).ceil()
        } else {
            self.spread() <= 0.5
        }
    }
}

impl Demand<'_> {
    fn capacity(&self, k: usize) -> f64 {
        (SLACK * self.places.iter().map(|place| place[2]).sum::<f64>() / k as f64).round()
    }

    fn flags(&self, model: Model) -> String {
        let radius = self.country.radius;
        match model {
            Model::Plain => format!("-k {K}"),
            Model::Opening => format!("--opening-cost {:e}", self.country.opening_cost),
            Model::Fewest => format!("--max-distance {radius}"),
            Model::Limited => format!("-k {K} --max-distance {}", 2.0 * radius),
            Model::Max => format!("-k {K} --objective max"),
            Model::Cover => format!("-k {K} --objective cover --within {radius}"),
            Model::Capacity(k) => format!("-k {k} --capacity {}", self.capacity(k)),
        }
    }

    fn call(&self, program: &Program, model: Model, quick: bool, more: &[&str]) -> Call {
        let call = program
            .bare()
            .flags(&Vec::from_iter(self.flags(model).split(' ')))
            .option("--weight", "population")
            .flags(more);
        if quick { call.option("--effort", "0.05") } else { call }.option("--", &self.path)
    }

    /// Checks the limits and the objective from the run's centres and assignment.
    fn confirm(&self, model: Model, run: &Run) -> Result<()> {
        #[derive(Deserialize)]
        struct Assigned {
            assignment: Vec<usize>,
        }
        let (Assigned { assignment }, radius) = (serde_json::from_str(&run.text)?, self.country.radius);
        let (mut sum, mut longest, mut uncovered, mut loads) = (0.0, 0.0_f64, 0.0, vec![0.0; run.centers.len()]);
        for (place, center) in self.places.iter().zip(assignment) {
            let (distance, weight) = (great_circle(place, &run.centers[center]), place[2]);
            (sum, longest) = (sum + weight * distance, longest.max(distance));
            uncovered += if distance > radius * (1.0 + 1e-12) { weight } else { 0.0 };
            loads[center] += weight;
        }
        let (objective, is_feasible) = match model {
            Model::Plain => (sum, true),
            Model::Opening => (sum + self.country.opening_cost * loads.len() as f64, true),
            Model::Fewest => (sum, longest <= radius * (1.0 + 1e-8)),
            Model::Limited => (sum, longest <= 2.0 * radius * (1.0 + 1e-8)),
            Model::Max => (longest, true),
            Model::Cover => (uncovered, true),
            Model::Capacity(k) => (sum, loads.iter().all(|load| *load <= self.capacity(k))),
        };
        ensure!(is_feasible, "the answer to {} in {} breaks its limit", self.flags(model), self.country.name);
        run.confirm(objective).map(drop)
    }

    fn measure(&self, program: &Program, model: Model, context: &Context) -> Result<Outcome> {
        let mut outcome =
            Outcome { model, values: Vec::new(), lowers: Vec::new(), seconds: Vec::new(), above_split: None };
        for seed in 1..=context.seeds() {
            let run = self.call(program, model, context.quick, &["--seed", &seed.to_string()]).run()?;
            self.confirm(model, &run)?;
            let (value, lower) = match (model, &run.bound) {
                (Model::Fewest, bound) => {
                    (run.centers.len() as f64, bound.as_ref().and_then(|it| it.least_k()).unwrap_or(0) as f64)
                }
                (_, bound) => (run.objective, bound.as_ref().map_or(0.0, |bound| bound.lower())),
            };
            outcome.values.push(value);
            outcome.lowers.push(lower);
            outcome.seconds.push(run.seconds);
        }
        if let Model::Capacity(_) = model {
            let split = self.call(program, model, context.quick, &["--split"]).run()?;
            outcome.above_split = Some(100.0 * (outcome.worst() / split.objective - 1.0));
        }
        Ok(outcome)
    }
}

/// The places with a population, the largest first. Rows are kept if the file has no countries, or they are of this one.
pub(super) fn read_places(path: &Path, code: &str) -> Result<Vec<Place>> {
    let mut reader = csv::Reader::from_path(path)?;
    let header = reader.headers()?.clone();
    let column =
        |name: &str| header.iter().position(|title| title == name).with_context(|| format!("no column {name}"));
    let (columns, country, mut places) =
        ([column("lon")?, column("lat")?, column("population")?], column("country").ok(), Vec::new());
    for record in reader.records() {
        let record = record?;
        let [lon, lat, population] = columns.map(|column| record[column].parse::<f64>());
        let place = [lon?, lat?, population?];
        places.extend((place[2] > 0.0 && country.is_none_or(|column| &record[column] == code)).then_some(place));
    }
    places.sort_by(|a, b| b[2].total_cmp(&a[2]));
    Ok(places)
}

fn written<'a>(country: &'a Country, places: &'a [Place], folder: &Path) -> Result<Demand<'a>> {
    let path = folder.join(format!("{}{}.csv", country.code, places.len()));
    write_places(places, &path)?;
    Ok(Demand { country, places, path })
}

pub(super) fn write_places(places: &[Place], path: &Path) -> Result<()> {
    let mut text = String::from("lon,lat,population\n");
    places.iter().try_for_each(|[lon, lat, population]| writeln!(text, "{lon},{lat},{population}"))?;
    Ok(fs::write(path, text)?)
}

fn measure(context: &Context) -> Result<Measured> {
    let (program, (files, is_real)) = (Program::build(context)?, Files::of(context)?);
    let header = ["Country", "Places", "Flags", "Best", "Seeds differ by, %", "Largest gap, %", "Longest, s"];
    let (mut table, mut details) = (Table::new("", &header), Table::new("The largest tenth of the places", &header));
    let (mut targets, mut held_out, mut all, mut growth) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for country in COUNTRIES.iter().take(if is_real { COUNTRIES.len() } else { 1 }) {
        if !context.selection.includes(country.code, K) {
            continue;
        }
        let is_tuned = country.code == "US";
        let places = read_places(if is_tuned { &files.country } else { &files.world }, country.code)?;
        let [full, tenth] = [1, 10].map(|part| written(country, &places[..places.len() / part], &context.scratch));
        let (full, tenth) = (full?, tenth?);
        let models = [Model::Plain, Model::Opening, Model::Fewest, Model::Limited, Model::Max, Model::Cover];
        let fits = |&&k: &&usize| places[0][2] <= full.capacity(k);
        for model in models.into_iter().chain(country.capacitated.iter().filter(fits).map(|&k| Model::Capacity(k))) {
            let large = full.measure(&program, model, context)?;
            table.push(row(&full, &large));
            if !matches!(model, Model::Capacity(k) if places[0][2] > tenth.capacity(k)) {
                let small = tenth.measure(&program, model, context)?;
                details.push(row(&tenth, &small));
                growth.push(mean(large.seconds.iter().copied()) / mean(small.seconds.iter().copied()));
                all.push((small.seeds_agree(), greatest(small.seconds)));
            }
            all.push((large.seeds_agree(), greatest(large.seconds.iter().copied())));
            if is_tuned && is_real { targets.extend(us_targets(&full, &large)) } else { held_out.push(large) }
        }
        if is_tuned && is_real && !context.quick {
            let run = full.call(&program, Model::Limited, false, &["--gap", "5%", "--time-limit", "60"]).run()?;
            let gap = run.bound.map_or(100.0, |bound| 100.0 * bound.gap());
            targets.push(Target::new(
                "US, maximum distance: gap with `--gap 5%` within 60 s",
                gap,
                Bound::AtMost(5.0),
                "%",
            ));
        }
    }
    let gaps = held_out.iter().filter(|it| it.model != Model::Fewest).map(|it| it.gap() <= gap_target(it.model));
    let (agreeing, within) = (all.iter().filter(|it| it.0).count(), gaps.clone().filter(|it| *it).count());
    let count = |name: &str, met: usize, of: usize| Target::new(name, met as f64, Bound::AtLeast(of as f64), "");
    if !held_out.is_empty() {
        let above = greatest(held_out.iter().filter_map(|it| it.above_split).chain([0.0]));
        targets.push(count("Other countries: cases within the gap required of the US", within, gaps.count()));
        targets.push(Target::new("Other countries: whole points above split demand", above, Bound::AtMost(2.0), "%"));
    }
    targets.extend([
        count("Real demand: cases whose seeds agree to 0.5%, or one facility in a hundred", agreeing, all.len()),
        Target::new(
            "Real demand: longest run",
            greatest(all.iter().map(|it| it.1).chain([0.0])),
            Bound::AtMost(10.0),
            " s",
        ),
        Target::new(
            "Real demand: time for ten times the places",
            greatest(growth.into_iter().chain([0.0])),
            Bound::AtMost(10.0),
            "×",
        ),
    ]);
    let origin = if is_real {
        "GeoNames places, named by `--geo-data`"
    } else {
        "Generated stand-ins for real places (see `--geo-data`)"
    };
    let method = format!(
        "{origin}, weighted by population; {} seeds, and no flags but those shown. The solver's parameters were chosen on the \
         United States and Mexico, and the other countries were held out. A capacity is {SLACK} times the mean load. \
         Without `-k` or an opening cost, the answer is the number of facilities and the gap is that to `least_k`. Each \
         case is also run on the largest tenth of the places, which the [long tables](performance-tables.md) list.",
        context.seeds()
    );
    Ok(Measured { method, targets, tables: vec![table], details: vec![details], ..Measured::default() })
}

fn row(demand: &Demand, outcome: &Outcome) -> [String; 7] {
    let best = if outcome.best() < 1e4 {
        format!("{}", (outcome.best() * 10.0).round() / 10.0)
    } else {
        format!("{:.4e}", outcome.best())
    };
    let (flags, longest) = (format!("`{}`", demand.flags(outcome.model)), greatest(outcome.seconds.iter().copied()));
    let [spread, gap] = [outcome.spread(), outcome.gap()].map(|percent| format!("{percent:.2}"));
    [demand.country.name.into(), demand.places.len().to_string(), flags, best, spread, gap, figure(longest)]
}

fn gap_target(model: Model) -> f64 {
    match model {
        Model::Plain => 1.0,
        Model::Opening => 2.0,
        Model::Max => 15.0,
        _ => 10.0,
    }
}

/// The worst seed must meet each of them.
fn us_targets(demand: &Demand, outcome: &Outcome) -> Vec<Target> {
    let name = |what: &str| format!("US, `{}`: {what}", demand.flags(outcome.model));
    let most =
        |what: &str, value: f64, limit: f64, unit: &str| Target::new(name(what), value, Bound::AtMost(limit), unit);
    let (worst, gap) = (outcome.worst(), most("gap", outcome.gap(), gap_target(outcome.model), "%"));
    match outcome.model {
        Model::Plain | Model::Opening => vec![gap],
        Model::Fewest => {
            let least = -greatest(outcome.lowers.iter().map(|lower| -lower));
            vec![most("facilities", worst, 138.0, ""), Target::new(name("`least_k`"), least, Bound::AtLeast(112.0), "")]
        }
        Model::Limited => vec![most("cost in 10⁹", worst / 1e9, 22.7, ""), gap],
        Model::Max => vec![most("longest distance", worst, 257.0, " km"), gap],
        Model::Cover => vec![most("uncovered, in millions", worst / 1e6, 18.63, ""), gap],
        Model::Capacity(_) => {
            vec![most("cost above split demand", outcome.above_split.unwrap_or(f64::NAN), 2.0, "%"), gap]
        }
    }
}
