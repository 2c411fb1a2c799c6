//! From the command line to checked output paths and a `Setup`.

use std::path::{Path, PathBuf};

use weber::Unit;
use weber_io::{
    AmountSpec, Centers, Dataset, ObjectiveKind, OutputFormat, Outputs, ReadOptions, Setup, Terms, read_candidates,
    read_centers, read_costs, read_demand, read_model, read_region, read_sites,
};

use crate::arguments::{Common, Sites};
use crate::failure::Failure;
use crate::terminal::Warnings;

/// Refuses, before anything is read, the outputs that could not be written or would replace an input.
///
/// `centers` is the file of `--centers` or `--init`. If it is `resumed` and a result file, it may be replaced.
pub(crate) fn check_paths(common: &Common, centers: Option<&PathBuf>, resumed: bool) -> Result<Outputs, Failure> {
    let problem = &common.problem;
    let others = common.file.iter().chain(&problem.model).chain(&problem.fixed).chain(&common.sites.costs);
    let others = others.chain(common.sites.candidates.iter().filter(|_| common.sites.candidates != common.file));
    let others = others.chain(&problem.inside).chain(&problem.outside);
    if others.clone().chain(centers).filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Failure::Input("only one file can be -, standard input".into()));
    }
    let kept = centers.filter(|path| !(resumed && matches!(OutputFormat::of(path), Ok(OutputFormat::Json))));
    let outputs = Outputs::check(&common.output.files, others.chain(kept))?;
    Ok(common.output.sites.iter().try_fold(outputs, Outputs::sites)?)
}

/// Reads every file but that of `--centers` or `--init`. The small ones go first, so that their faults show at once.
pub(crate) fn read_setup(
    common: &Common,
    any_k: bool,
    outputs: &Outputs,
    warnings: &mut Warnings,
) -> Result<Setup, Failure> {
    let problem = &common.problem;
    let model = problem.model.as_ref().map(read_model).transpose()?;
    let inside = problem.inside.iter().map(read_region).collect::<Result<Vec<_>, _>>()?;
    let outside = problem.outside.iter().map(read_region).collect::<Result<Vec<_>, _>>()?;
    let (terms, options, Sites { candidates, costs, .. }) = (terms(common, any_k), read_options(common), &common.sites);
    let keeps_rows =
        outputs.needs_rows() || terms.load.is_some() || terms.names_columns() && *candidates == common.file;
    let options = options.for_costs(costs.is_some()).keep_rows(keeps_rows);
    let dataset = common.file.as_ref().map(|file| read_demand(file, &options)).transpose()?;
    warnings.extend(dataset.iter().flat_map(Dataset::warnings));
    let is_input = |path: &PathBuf| Some(path) == common.file.as_ref();

    let setup = match (costs, dataset) {
        (Some(costs), dataset) => {
            if dataset.is_none() && common.columns.weight.is_some() {
                return Err(Failure::Input("--weight names a column of the file of demand, and none is given".into()));
            }
            let sites = |path: &PathBuf| match &dataset {
                Some(dataset) if is_input(path) => Ok(Centers::of(dataset)),
                dataset => read_sites(path, dataset.as_ref(), &options),
            };
            let (candidates, fixed) =
                (candidates.as_ref().map(sites).transpose()?, problem.fixed.as_ref().map(sites).transpose()?);
            Setup::with_costs(&read_costs(costs, &options)?, dataset, candidates, fixed, terms)?
        }
        (None, Some(dataset)) => {
            if problem.miles && !dataset.is_geographic() {
                let message = "--miles needs latitude and longitude; name their columns with --lat and --lon";
                return Err(Failure::Input(message.into()).in_file(dataset.source()));
            }
            let sites = |path| {
                if is_input(path) { Ok(Centers::of(&dataset)) } else { read_candidates(path, &dataset, &options) }
            };
            let candidates = candidates.as_ref().map(sites).transpose()?;
            let setup = Setup::new(dataset).terms(terms).with(candidates, Setup::candidates);
            let fixed = problem.fixed.as_ref().map(|path| centers(common, &setup, path, warnings)).transpose()?;
            setup.with(fixed, Setup::fixed)
        }
        (None, None) => return Err(Failure::Input("give a file of demand, or --costs".into())),
    };
    outputs.check_fit(setup.dataset())?;
    let setup = setup.with(problem.gauge.clone(), Setup::gauge).with(model, Setup::model);
    let setup = setup.with(problem.miles.then_some(Unit::Miles), Setup::unit);
    let setup = setup.with(inside, Setup::inside).with(outside, Setup::outside);
    warnings.extend(setup.warnings());
    Ok(setup)
}

/// Reads a file of facilities in the coordinates of the demand.
pub(crate) fn centers(
    common: &Common,
    setup: &Setup,
    path: &Path,
    warnings: &mut Warnings,
) -> Result<Centers, Failure> {
    let centers = match common.sites.costs {
        Some(_) => read_sites(path, Some(setup.dataset()), &read_options(common))?,
        None => read_centers(path, setup.dataset(), &read_options(common))?,
    };
    warnings.extend(centers.warnings());
    Ok(centers)
}

fn terms(Common { aims, sites, output, .. }: &Common, any_k: bool) -> Terms {
    let mut terms = Terms::default();
    (terms.any_k, terms.objective, terms.split) = (any_k, aims.objective, aims.split);
    (terms.rate, terms.circuity, terms.max_distance) = (aims.rate, sites.circuity, aims.max_distance);
    terms.within = output.within.filter(|_| aims.objective == ObjectiveKind::Cover);
    (terms.opening_cost, terms.load) = (aims.opening_cost.clone(), aims.load.clone().map(AmountSpec::Column));
    (terms.capacity, terms.fixed_capacity) = (aims.capacity.clone(), aims.fixed_capacity.clone());
    (terms.min_load, terms.cost_columns) = (aims.min_load.clone(), sites.cost_columns.clone());
    (terms.id, terms.site_id) = (sites.id.clone(), sites.site_id.clone());
    terms
}

fn read_options(Common { columns, layout, problem, .. }: &Common) -> ReadOptions {
    ReadOptions::new()
        .columns(&columns.coordinates)
        .with(&columns.lat, ReadOptions::latitude)
        .with(&columns.lon, ReadOptions::longitude)
        .with(&columns.weight, ReadOptions::weight)
        .with(&columns.name, ReadOptions::names)
        .unweighted(columns.unweighted)
        .skip_invalid(columns.skip_invalid)
        .planar(problem.planar)
        .with(layout.format, ReadOptions::format)
        .with(&layout.sheet, ReadOptions::sheet)
        .with(layout.encoding, ReadOptions::encoding)
        .with(layout.separator, ReadOptions::separator)
        .with(layout.decimal, ReadOptions::decimal)
        .with(layout.header, ReadOptions::header)
}

/// Passes optional and repeated flags to a builder.
pub(crate) trait With: Sized {
    /// Calls `setter` once for each of `values`.
    fn with<T>(self, values: impl IntoIterator<Item = T>, setter: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, setter)
    }
}

impl<Builder> With for Builder {}
