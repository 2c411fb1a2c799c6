//! The planner's problem with regions, and the extra time that the sphere takes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rayon::prelude::*;
use weber_io::{Dataset, ReadOptions, read_demand, read_region};

use super::grid::{self, Network};
use super::program::{Call, Program};
use super::section::{Bound, Context, Measured, Section, Table, Target, figure};
use super::stand_in;

pub(super) const SECTION: Section = Section { name: "geography", title: "Geography", measure };

const WEIGHT: &str = "population";

/// Memphis and Reno.
const FIXED: &str = "lon,lat\n-90.05,35.15\n-119.81,39.53\n";

pub(super) struct Files {
    pub(super) country: PathBuf,
    pub(super) world: PathBuf,
    land: PathBuf,
    lakes: PathBuf,
    fixed: PathBuf,
}

impl Files {
    /// The files, and whether they hold real geography.
    pub(super) fn of(context: &Context) -> Result<(Self, bool)> {
        let real = context.inputs.geography().map(|folder| Self::within(&folder, context));
        let (is_real, files) = (real.is_some(), real.map_or_else(|| Self::generate(context), Ok)?);
        fs::write(&files.fixed, FIXED)?;
        Ok((files, is_real))
    }

    /// Adds the weights, the fixed sites and the regions of the country.
    pub(super) fn constrain(&self, call: Call) -> Call {
        let call = call.option("--weight", WEIGHT).option("--fixed", &self.fixed);
        call.option("--inside", &self.land).option("--outside", &self.lakes)
    }

    fn within(folder: &Path, context: &Context) -> Self {
        Self {
            fixed: context.scratch.join("fixed.csv"),
            country: folder.join("geonames_us_contiguous.csv"),
            world: folder.join("geonames_world_cities1000.csv"),
            land: folder.join("us_contiguous.geojson"),
            lakes: folder.join("great_lakes.geojson"),
        }
    }

    fn generate(context: &Context) -> Result<Self> {
        let files = Self::within(&context.scratch, context);
        let share = if context.quick { 20 } else { 1 };
        stand_in::places(&files.country, 21_391 / share, [-96.0, 38.0], [24.0, 9.0])?;
        stand_in::places(&files.world, 158_458 / share, [0.0, 15.0], [180.0, 50.0])?;
        stand_in::outlines(&files.land, 3000, &[([-96.0, 38.0], [26.0, 10.0])])?;
        let lakes = [([-88.0, 42.0], [2.0, 3.0]), ([-80.0, 38.0], [3.0, 1.5]), ([-108.0, 36.0], [3.0, 3.0])];
        stand_in::outlines(&files.lakes, 400, &lakes)?;
        Ok(files)
    }
}

fn measure(context: &Context) -> Result<Measured> {
    let program = Program::build(context)?;
    let (files, is_real) = Files::of(context)?;
    let origin = match is_real {
        true => "GeoNames places and Natural Earth outlines, named by `--geo-data`",
        false => "Generated stand-ins for real places and outlines (see `--geo-data`)",
    };
    let step = if context.quick { 1.0 } else { 0.1 };
    let method = format!(
        "{origin}; one run each at the default effort, weighted by population. The US run has two fixed sites, and \
         keeps new ones on land and out of the lakes. Each new site is then tried at every allowed node of a {step}° \
         grid."
    );
    let mut table = Table::new("", &["Run", "Places", "k", "Time, s"]);
    let mut targets = Vec::from(country(&program, &files, step, &mut table)?);
    targets.push(world(&program, &files, &mut table)?);
    Ok(Measured { method, targets, tables: vec![table], ..Measured::default() })
}

fn country(program: &Program, files: &Files, step: f64, table: &mut Table) -> Result<[Target; 2]> {
    let run = files.constrain(program.solve(&files.country, 10, None)).run()?;
    let dataset = read_demand(&files.country, &ReadOptions::new().weight(WEIGHT))?;
    let network = network(&dataset, &run.centers);
    let cost = run.confirm(network.cost())?;

    let (land, lakes) = (read_region(&files.land)?, read_region(&files.lakes)?);
    let (land, lakes) = (land.region(), lakes.region());
    let is_allowed =
        |point: &[f64; 2]| grid::covers(land.polygons(), *point) && !grid::covers(lakes.polygons(), *point);
    for site in &run.centers[2..] {
        // Borders are allowed, so an allowed point within a metre will do.
        let mut nearby =
            (0..360).map(|turn| f64::from(turn).sin_cos()).map(|(y, x)| [site[0] + 1e-5 * x, site[1] + 1e-5 * y]);
        ensure!(nearby.any(|point| is_allowed(&point)), "the site at {site:?} is not on allowed land");
    }
    let nodes: Vec<_> = grid::nodes(land.polygons(), step).into_par_iter().filter(is_allowed).collect();
    let change = 100.0 * network.best_move(2, &nodes) / cost;

    table.push(["US, with regions".into(), dataset.points().len().to_string(), "10".into(), figure(run.seconds)]);
    let moved = format!("US run: change in cost from the best move of a site to one of {} grid nodes", nodes.len());
    Ok([
        Target::new("Time of the US run with fixed sites and regions", run.seconds, Bound::Below(5.0), " s"),
        Target::new(moved, change, Bound::AtLeast(0.0), "%"),
    ])
}

fn world(program: &Program, files: &Files, table: &mut Table) -> Result<Target> {
    let call = || program.solve(&files.world, 50, None).option("--weight", WEIGHT);
    let (sphere, plane) = (call().run()?, call().flags(&["--planar"]).run()?);
    let dataset = read_demand(&files.world, &ReadOptions::new().weight(WEIGHT))?;
    sphere.confirm(network(&dataset, &sphere.centers).cost())?;
    for (name, run) in [("World, on the sphere", &sphere), ("World, `--planar`", &plane)] {
        table.push([name.into(), dataset.points().len().to_string(), "50".into(), figure(run.seconds)]);
    }
    let ratio = sphere.seconds / plane.seconds;
    Ok(Target::new("Time of the world run on the sphere relative to the plane", ratio, Bound::AtMost(3.0), "×"))
}

fn network(dataset: &Dataset, sites: &[Vec<f64>]) -> Network {
    let (points, weights) = (dataset.points(), dataset.weights().unwrap_or_default());
    let places = points.column(0).iter().zip(points.column(1)).map(|(&lon, &lat)| [lon, lat]);
    Network::new(places.zip(weights.iter().copied()), sites)
}
