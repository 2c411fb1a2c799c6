//! Suppliers, a minimum share and unserved demand on real places, and the time that outliers add on many points.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::demand::{Place, read_places, write_places};
use super::geography::Files;
use super::grid::great_circle;
use super::instance::{CLUSTERED, Instance};
use super::program::{Program, Run};
use super::section::{Bound, Context, Measured, Section, Table, Target, figure, greatest, power_of_ten};

pub(super) const SECTION: Section =
    Section { name: "delivery", title: "Suppliers, service levels and outliers", measure };

struct Country {
    code: &'static str,
    /// The service distance in km, which is also the price of unserved demand.
    within: f64,
    /// Three ports.
    suppliers: [[f64; 2]; 3],
}

/// The solver's parameters were chosen on the first.
const COUNTRIES: [Country; 3] = [
    Country { code: "US", within: 400.0, suppliers: [[-118.27, 33.74], [-95.27, 29.73], [-74.15, 40.69]] },
    Country { code: "DE", within: 85.0, suppliers: [[9.97, 53.54], [6.74, 51.45], [12.1, 54.15]] },
    Country { code: "BR", within: 350.0, suppliers: [[-46.31, -23.96], [-34.97, -8.39], [-60.02, -3.13]] },
];

/// The largest places are the candidates.
const CANDIDATES: usize = 500;

const MIN_SHARE: f64 = 0.9;
const OUTLIERS: f64 = 0.02;

#[derive(Clone, Copy, Default)]
struct Terms {
    k: usize,
    /// The suppliers are used if there is one.
    inbound_rate: Option<f64>,
    has_share: bool,
    has_price: bool,
    has_outliers: bool,
}

fn cases() -> [Terms; 7] {
    let (few, served) = (Terms { k: 10, ..Terms::default() }, Terms { k: 15, has_share: true, ..Terms::default() });
    [
        Terms { inbound_rate: Some(1.0), ..few },
        Terms { inbound_rate: Some(0.3), ..few },
        served,
        Terms { inbound_rate: Some(1.0), ..served },
        Terms { inbound_rate: Some(0.3), ..served },
        Terms { has_price: true, ..few },
        Terms { has_outliers: true, ..few },
    ]
}

impl Terms {
    fn flags(self, Country { within, .. }: &Country) -> String {
        let flags = [
            Some(format!("-k {}", self.k)),
            self.inbound_rate.map(|rate| format!("--inbound-rate {rate}")),
            self.has_share.then(|| format!("--within {within} --min-share {MIN_SHARE}")),
            self.has_price.then(|| format!("--unserved-cost {within}")),
            self.has_outliers.then(|| format!("--outliers {OUTLIERS}")),
        ];
        Vec::from_iter(flags.into_iter().flatten()).join(" ")
    }

    /// Checks the limits and the objective from the run's centres and assignment.
    fn confirm(self, country: &Country, places: &[Place], run: &Run) -> Result<()> {
        let trip =
            |center: &Vec<f64>| country.suppliers.iter().map(|it| great_circle(it, center)).fold(f64::MAX, f64::min);
        let inbound = Vec::from_iter(run.centers.iter().map(|center| self.inbound_rate.unwrap_or(0.0) * trip(center)));
        let (mut cost, mut near, mut unserved, mut total) = (0.0, 0.0, 0.0, 0.0);
        for (place, center) in places.iter().zip(assignment(run)?) {
            let weight = place[2];
            total += weight;
            let Some(center) = center else {
                unserved += weight;
                continue;
            };
            let distance = great_circle(place, &run.centers[center]);
            cost += weight * (distance + inbound[center]);
            near += if distance <= country.within * (1.0 + 1e-8) { weight } else { 0.0 };
        }
        let may_leave = if self.has_price { total } else { f64::from(self.has_outliers) * OUTLIERS * total };
        let is_feasible = unserved <= may_leave && (!self.has_share || near >= MIN_SHARE * total);
        ensure!(is_feasible, "the answer to {} in {} breaks its limit", self.flags(country), country.code);
        run.confirm(cost + f64::from(self.has_price) * country.within * unserved).map(drop)
    }
}

fn assignment(run: &Run) -> Result<Vec<Option<usize>>> {
    #[derive(Deserialize)]
    struct Assigned {
        assignment: Vec<Option<usize>>,
    }
    Ok(serde_json::from_str::<Assigned>(&run.text)?.assignment)
}

fn measure(context: &Context) -> Result<Measured> {
    let (program, (files, is_real)) = (Program::build(context)?, Files::of(context)?);
    let header = ["Country", "Flags", "Free: gap, %", "Free: time, s", "Candidates: gap, %", "Candidates: time, s"];
    let (mut table, mut targets) = (Table::new("", &header), Vec::new());
    for country in COUNTRIES.iter().take(if is_real { COUNTRIES.len() } else { 1 }) {
        let places = read_places(if country.code == "US" { &files.country } else { &files.world }, country.code)?;
        let mut worst = [[0.0_f64; 2]; 2];
        for terms in cases() {
            let outcomes = on_places(&program, country, &places, terms, context)?;
            for outcome in outcomes.iter().filter(|_| terms.inbound_rate.is_some() || terms.has_share) {
                let own = &mut worst[usize::from(terms.has_share)];
                *own = [own[0].max(outcome[0]), own[1].max(outcome[1])];
            }
            let figures = outcomes.into_iter().flat_map(|[gap, seconds]| [format!("{gap:.2}"), figure(seconds)]);
            table.push(Vec::from_iter(
                [country.code.into(), format!("`{}`", terms.flags(country))].into_iter().chain(figures),
            ));
        }
        let limits = [("suppliers", 1.0, 5.0), ("a minimum share", 3.0, 10.0)];
        for ((what, most_gap, most_time), [gap, seconds]) in
            limits.into_iter().zip(worst).filter(|_| country.code == "US")
        {
            targets.push(Target::new(format!("US with {what}: largest gap"), gap, Bound::AtMost(most_gap), "%"));
            targets.push(Target::new(format!("US with {what}: longest run"), seconds, Bound::AtMost(most_time), " s"));
        }
    }
    let (outliers, target) = with_outliers(&program, context)?;
    targets.push(target);
    let origin = if is_real { "GeoNames places, named by `--geo-data`" } else { "Generated stand-ins for real places" };
    let method = format!(
        "{origin}, weighted by population; the worst of {} seeds. An inbound rate comes with three ports as suppliers, and \
         the candidates are the {CANDIDATES} largest places. The solver's parameters were chosen on the United States. \
         In the second table, every hundredth point is multiplied by 100 and `--outliers` is {OUTLIERS}; the plain run \
         has the clean points. {CLUSTERED}",
        context.seeds()
    );
    Ok(Measured { method, targets, tables: vec![table, outliers], ..Measured::default() })
}

/// The largest gap and the longest time, for free centres and for candidates.
fn on_places(
    program: &Program,
    country: &Country,
    places: &[Place],
    terms: Terms,
    context: &Context,
) -> Result<[[f64; 2]; 2]> {
    let [demand, candidates, suppliers] =
        ["demand.csv", "candidates.csv", "suppliers.csv"].map(|name| context.scratch.join(name));
    write_places(places, &demand)?;
    write_places(&places[..CANDIDATES], &candidates)?;
    fs::write(
        &suppliers,
        country.suppliers.iter().fold("lon,lat\n".to_owned(), |text, [lon, lat]| text + &format!("{lon},{lat}\n")),
    )?;
    let worst = |sites: Option<&Path>| -> Result<[f64; 2]> {
        let (mut gaps, mut times) = (Vec::new(), Vec::new());
        for seed in 1..=context.seeds() {
            let mut call = program.bare().flags(&Vec::from_iter(terms.flags(country).split(' '))).seed(seed);
            call = sites.into_iter().fold(call, |call, sites| call.option("--candidates", sites));
            call = if terms.inbound_rate.is_some() { call.option("--suppliers", &suppliers) } else { call };
            call = if context.quick { call.option("--effort", "0.05") } else { call };
            let run = call.option("--weight", "population").option("--", &demand).run()?;
            terms.confirm(country, places, &run)?;
            gaps.push(run.bound.map_or(100.0, |bound| 100.0 * bound.gap()));
            times.push(run.seconds);
        }
        Ok([greatest(gaps), greatest(times)])
    };
    Ok([worst(None)?, worst(Some(&candidates))?])
}

fn with_outliers(program: &Program, context: &Context) -> Result<(Table, Target)> {
    let (exponent, mut ratios) = (if context.quick { 4 } else { 6 }, Vec::new());
    let mut table = Table::new("", &["Points", "Dimensions", "k", "Plain, s", "With outliers, s", "Ratio"]);
    let [clean_file, dirty_file] = ["clean.npy", "dirty.npy"].map(|name| context.scratch.join(name));
    for dimension in [2, 32] {
        let clean = Instance::clustered(10_usize.pow(exponent), dimension);
        let dirty = clean.with_far_rows(100, 100.0);
        clean.write_npy(&clean_file)?;
        dirty.write_npy(&dirty_file)?;
        for k in [10, 100] {
            let (mut plain, mut trimmed) = (0.0, 0.0);
            for seed in 1..=context.seeds() {
                plain += program.solve(&clean_file, k, None).seed(seed).run()?.seconds;
                let run =
                    program.solve(&dirty_file, k, None).seed(seed).option("--outliers", OUTLIERS.to_string()).run()?;
                let length = |(row, center): (&[f64], Option<usize>)| {
                    Some(row.iter().zip(&run.centers[center?]).map(|(a, x)| (a - x).powi(2)).sum::<f64>().sqrt())
                };
                run.confirm(dirty.rows().zip(assignment(&run)?).filter_map(length).sum())?;
                trimmed += run.seconds;
            }
            let [plain, trimmed] = [plain, trimmed].map(|seconds| seconds / context.seeds() as f64);
            ratios.push(trimmed / plain);
            let (size, times) = (power_of_ten(exponent), [plain, trimmed, trimmed / plain].map(figure));
            table.push(Vec::from_iter([size, dimension.to_string(), k.to_string()].into_iter().chain(times)));
        }
    }
    let name = format!("{} points: time with outliers, relative to the plain run", power_of_ten(exponent));
    Ok((table, Target::new(name, greatest(ratios), Bound::AtMost(2.0), "×")))
}
