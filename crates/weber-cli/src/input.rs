//! From the command line to checked output paths and a job's inputs.

use std::path::PathBuf;

use weber::Unit;
use weber_io::job::{CostsInput, Inputs, Observer, SitesInput};
use weber_io::{
    AmountSpec, Dataset, GaugeSpec, Model, ObjectiveKind, OutputFormat, Outputs, ReadOptions, Terms, read_demand,
    read_join, read_model, read_places, read_region,
};

use crate::arguments::{Common, Sites};
use crate::failure::Failure;

/// Checks, before anything is read, that every output can be written and that none would replace an input.
///
/// `centers` is the file of `--centers` or `--init`. If the run is `resumed` from a result file, an output may replace
/// that file.
pub(crate) fn check_paths(common: &Common, centers: Option<&PathBuf>, resumed: bool) -> Result<Outputs, Failure> {
    let problem = &common.problem;
    let others = common.file.iter().chain(&problem.model).chain(&problem.fixed).chain(&common.sites.costs);
    let others = others.chain(common.sites.candidates.iter().filter(|_| common.sites.candidates != common.file));
    let others = others.chain(&problem.inside).chain(&problem.outside);
    let others = others.chain(&common.tables.places).chain(&common.tables.join);
    if others.clone().chain(centers).filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Failure::Input("only one file can be read from standard input (-)".into()));
    }
    let kept = centers.filter(|path| !(resumed && matches!(OutputFormat::of(path), Ok(OutputFormat::Json))));
    let outputs = Outputs::check(&common.output.files, others.chain(kept))?;
    Ok(common.output.sites.iter().try_fold(outputs, Outputs::sites)?)
}

/// Reads the model, the regions and the demand, and names the other files for the job to read. The small files are read
/// first, so that their errors show at once.
///
/// `given` is the file of `--centers` or `--init`.
pub(crate) fn inputs(
    common: &Common,
    given: Option<&PathBuf>,
    any_k: bool,
    outputs: &Outputs,
    observer: &dyn Observer,
) -> Result<Inputs, Failure> {
    let (problem, Sites { candidates, costs, .. }) = (&common.problem, &common.sites);
    let model = problem.model.as_ref().map(read_model).transpose()?;
    let inside = problem.inside.iter().map(read_region).collect::<Result<_, _>>()?;
    let outside = problem.outside.iter().map(read_region).collect::<Result<_, _>>()?;
    let terms = terms(common, any_k);
    let keeps_rows =
        outputs.needs_rows() || terms.load.is_some() || terms.names_columns() && *candidates == common.file;
    let is_cosine = problem.gauge.iter().chain(model.iter().filter_map(Model::gauge)).any(GaugeSpec::is_cosine);
    let mut reading = read_options(common).for_costs(costs.is_some()).keep_rows(keeps_rows).directions(is_cosine);
    for path in &common.tables.places {
        reading = reading.clone().places(read_places(path, &reading)?);
    }
    for path in &common.tables.join {
        reading = reading.clone().join(read_join(path, &reading)?);
    }
    let demand = common.file.as_ref().map(|file| read_demand(file, &reading)).transpose()?;
    demand.iter().flat_map(Dataset::warnings).for_each(|warning| observer.warning(warning));
    check_flags(common, demand.as_ref())?;

    let file = |path: &PathBuf| SitesInput::Source(path.into());
    let file_or_demand =
        |path: &PathBuf| if Some(path) == common.file.as_ref() { SitesInput::Demand } else { file(path) };
    Ok(Inputs {
        demand,
        reading,
        gauge: problem.gauge.clone(),
        unit: problem.miles.then_some(Unit::Miles),
        model,
        inside,
        outside,
        terms,
        candidates: candidates.as_ref().map(file_or_demand),
        fixed: problem.fixed.as_ref().map(|path| if costs.is_some() { file_or_demand(path) } else { file(path) }),
        costs: costs.as_ref().map(|path| CostsInput::Source(path.into())),
        given: given.map(file),
    })
}

/// Refuses flags that do not apply to this demand.
fn check_flags(common: &Common, demand: Option<&Dataset>) -> Result<(), Failure> {
    match demand {
        None if common.columns.weight.is_some() => {
            Err(Failure::Input("--weight names a column of the demand file, but no demand file is given".into()))
        }
        Some(demand) if common.problem.miles && !demand.is_geographic() => Err(Failure::Input(format!(
            "{}: --miles needs latitude and longitude; name their columns with --lat and --lon",
            weber_io::printable(demand.source())
        ))),
        _ => Ok(()),
    }
}

fn terms(Common { terms: flags, sites, tables, output, .. }: &Common, any_k: bool) -> Terms {
    let mut terms = Terms::default();
    (terms.any_k, terms.objective, terms.split) = (any_k, flags.objective, flags.split);
    (terms.rate, terms.circuity, terms.max_distance) = (flags.rate, sites.circuity, flags.max_distance);
    terms.within = output.within.filter(|_| flags.objective == ObjectiveKind::Cover);
    (terms.opening_cost, terms.load) = (flags.opening_cost.clone(), flags.load.clone().map(AmountSpec::Column));
    (terms.capacity, terms.fixed_capacity) = (flags.capacity.clone(), flags.fixed_capacity.clone());
    (terms.min_load, terms.cost_columns) = (flags.min_load.clone(), sites.cost_columns.clone());
    (terms.cost_rows, terms.symmetric, terms.site_id) = (sites.cost_rows, sites.symmetric, sites.site_id.clone());
    // Without a table of costs, the demand's ids serve only to join other tables while it is read.
    terms.id = sites.id.clone().filter(|_| sites.costs.is_some() || tables.join.is_empty());
    terms
}

fn read_options(Common { columns, tables, sites, layout, problem, .. }: &Common) -> ReadOptions {
    ReadOptions::new()
        .columns(&columns.coordinates)
        .with(&columns.lat, ReadOptions::latitude)
        .with(&columns.lon, ReadOptions::longitude)
        .with(&columns.weight, ReadOptions::weight)
        .with(&columns.name, ReadOptions::names)
        .unweighted(columns.unweighted)
        .skip_invalid(columns.skip_invalid)
        .planar(problem.planar)
        .place(&tables.place)
        .sum_by(&tables.sum_by)
        .with(&sites.id, ReadOptions::id)
        .with(&sites.site_id, ReadOptions::site_id)
        .with(layout.format, ReadOptions::format)
        .with(&layout.sheet, ReadOptions::sheet)
        .with(layout.encoding, ReadOptions::encoding)
        .with(layout.separator, ReadOptions::separator)
        .with(layout.decimal, ReadOptions::decimal)
        .with(layout.header, ReadOptions::header)
}

/// Passes optional and repeated flags to a builder.
trait With: Sized {
    /// Calls `setter` once for each of `values`.
    fn with<T>(self, values: impl IntoIterator<Item = T>, setter: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, setter)
    }
}

impl<Builder> With for Builder {}
