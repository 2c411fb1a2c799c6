//! From the command line to checked output paths and a job's inputs.

use std::path::PathBuf;

use weber::Unit;
use weber_io::job::{CostsInput, Inputs, Observer, SitesInput};
use weber_io::{
    AmountSpec, Dataset, GaugeSpec, Model, ObjectiveKind, OutputFormat, Outputs, ReadOptions, RoadFile, RoadOptions,
    Terms, read_demand, read_join, read_model, read_places, read_region, read_roads,
};

use crate::arguments::{Common, Input, Layout, Sites};
use crate::failure::Failure;

/// The inputs that only the commands which solve or check have.
#[derive(Clone, Copy, Default)]
pub(crate) struct StudyInputs<'a> {
    /// The file of `--centers` or `--init`.
    given: Option<&'a PathBuf>,
    suppliers: Option<&'a PathBuf>,
    baseline: Option<&'a PathBuf>,
    assigned: Option<&'a String>,
}

impl<'a> StudyInputs<'a> {
    pub(crate) fn new(Common { terms, today, .. }: &'a Common, given: Option<&'a PathBuf>) -> Self {
        Self {
            given,
            suppliers: terms.suppliers.as_ref(),
            baseline: today.baseline.as_ref(),
            assigned: today.assigned.as_ref(),
        }
    }
}

/// Checks, before anything is read, that every output can be written and that none would replace an input.
///
/// If the run is `resumed` from a result file, an output may replace that file.
pub(crate) fn check_paths(common: &Common, study: StudyInputs, resumed: bool) -> Result<Outputs, Failure> {
    let StudyInputs { given, suppliers, baseline, .. } = study;
    let kept = given.filter(|path| !(resumed && matches!(OutputFormat::of(path), Ok(OutputFormat::Json))));
    let inputs = files(&common.input, &[given, suppliers, baseline])?.chain(kept).chain(suppliers).chain(baseline);
    let outputs = Outputs::check(&common.output.files, inputs)?;
    Ok(common.output.sites.iter().try_fold(outputs, Outputs::sites)?)
}

/// The files of `input`, without the `others`. Fails if more than one of them all is standard input.
pub(crate) fn files<'a>(
    input: &'a Input,
    others: &[Option<&'a PathBuf>],
) -> Result<impl Iterator<Item = &'a PathBuf> + use<'a>, Failure> {
    let Input { file, problem, sites, tables, roads, .. } = input;
    let files = file.iter().chain(&problem.model).chain(&problem.fixed).chain(&sites.costs).chain(&roads.network);
    let files = files.chain(sites.candidates.iter().filter(move |_| sites.candidates != *file));
    let files = files.chain(&problem.inside).chain(&problem.outside).chain(&tables.places).chain(&tables.join);
    if files.clone().chain(others.iter().flatten().copied()).filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Failure::Input("only one file can be read from standard input (-)".into()));
    }
    Ok(files)
}

/// Reads the model, the regions, the roads and the demand, and names the other files for the job to read. The small
/// files are read first, so that their errors show at once.
///
/// An output that `needs_rows` repeats the cells of the demand.
pub(crate) fn inputs(
    input: &Input,
    layout: &Layout,
    terms: Terms,
    study: StudyInputs,
    needs_rows: bool,
    observer: &dyn Observer,
) -> Result<Inputs, Failure> {
    let (problem, Sites { candidates, costs, .. }) = (&input.problem, &input.sites);
    let model = problem.model.as_ref().map(read_model).transpose()?;
    let inside = problem.inside.iter().map(read_region).collect::<Result<_, _>>()?;
    let outside = problem.outside.iter().map(read_region).collect::<Result<_, _>>()?;
    let terms = with_site_terms(terms, input);
    let keeps_rows = needs_rows
        || terms.load.is_some()
        || input.roads.network.is_some()
        || terms.names_columns() && *candidates == input.file;
    let is_cosine = problem.gauge.iter().chain(model.iter().filter_map(Model::gauge)).any(GaugeSpec::is_cosine);
    let mut reading = read_options(input, layout).keep_rows(keeps_rows).for_cosine(is_cosine);
    reading = reading.with(study.assigned, ReadOptions::assigned);
    for path in &input.tables.places {
        reading = reading.clone().places(read_places(path, &reading)?);
    }
    for path in &input.tables.join {
        reading = reading.clone().join(read_join(path, &reading)?);
    }
    let roads =
        input.roads.network.as_ref().map(|path| read_roads(path, &road_options(input), &reading)).transpose()?;
    let has_ids = costs.is_some() || roads.as_ref().is_some_and(RoadFile::has_node_ids);
    let reading = reading.for_costs(has_ids);
    let demand = input.file.as_ref().map(|file| read_demand(file, &reading)).transpose()?;
    demand.iter().flat_map(Dataset::warnings).for_each(|warning| observer.warning(warning));
    check_flags(input, demand.as_ref())?;

    let file = |path: &PathBuf| SitesInput::Source(path.into());
    let file_or_demand =
        |path: &PathBuf| if Some(path) == input.file.as_ref() { SitesInput::Demand } else { file(path) };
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
        fixed: problem.fixed.as_ref().map(|path| if has_ids { file_or_demand(path) } else { file(path) }),
        suppliers: study.suppliers.map(file),
        baseline: study.baseline.map(file),
        costs: costs.as_ref().map(|path| CostsInput::Source(path.into())),
        roads,
        given: study.given.map(file),
    })
}

/// Refuses flags that do not apply to this demand.
fn check_flags(input: &Input, demand: Option<&Dataset>) -> Result<(), Failure> {
    match demand {
        None if input.columns.weight.is_some() => {
            Err(Failure::Input("--weight names a column of the demand file, but no demand file is given".into()))
        }
        Some(demand) if input.problem.miles && !demand.is_geographic() && input.roads.network.is_none() => {
            Err(Failure::Input(format!(
                "{}: --miles needs latitude and longitude; name their columns with --lat and --lon",
                weber_io::printable(demand.source())
            )))
        }
        _ => Ok(()),
    }
}

/// The objective and the limits.
pub(crate) fn terms(Common { terms: flags, output, .. }: &Common, any_k: bool) -> Terms {
    let mut terms = Terms::default();
    (terms.any_k, terms.objective, terms.split) = (any_k, flags.objective, flags.split);
    (terms.rate, terms.max_distance) = (flags.rate, flags.max_distance);
    terms.within = output
        .within
        .as_ref()
        .map(|distances| distances.values[0])
        .filter(|_| flags.objective == ObjectiveKind::Cover || flags.min_share.is_some());
    (terms.min_share, terms.unserved_cost, terms.outliers) = (flags.min_share, flags.unserved_cost, flags.outliers);
    (terms.handling_cost, terms.inbound_rate) = (flags.handling_cost.clone(), flags.inbound_rate);
    terms.supplier_weight = flags.supplier_weight.clone().map(AmountSpec::Column);
    (terms.opening_cost, terms.load) = (flags.opening_cost.clone(), flags.load.clone().map(AmountSpec::Column));
    (terms.capacity, terms.fixed_capacity) = (flags.capacity.clone(), flags.fixed_capacity.clone());
    terms.min_load.clone_from(&flags.min_load);
    terms
}

/// Adds the terms that say how costs are found.
fn with_site_terms(mut terms: Terms, Input { sites, tables, roads, .. }: &Input) -> Terms {
    terms.circuity = sites.circuity;
    terms.cost_columns.extend(sites.cost_columns.iter().filter(|_| roads.network.is_none()).cloned());
    (terms.cost_rows, terms.symmetric, terms.site_id) = (sites.cost_rows, sites.symmetric, sites.site_id.clone());
    // Without a table of costs or roads, the demand's ids serve only to join other tables while it is read.
    terms.id = sites.id.clone().filter(|_| sites.costs.is_some() || roads.network.is_some() || tables.join.is_empty());
    terms
}

fn road_options(Input { roads, sites, columns, problem, .. }: &Input) -> RoadOptions {
    let mut options = RoadOptions::default();
    (options.mode, options.travel, options.direction) = (roads.mode, roads.travel, roads.direction.unwrap_or_default());
    (options.speed, options.oneway) = (roads.speed.clone(), roads.oneway.clone());
    (options.max_snap, options.miles, options.skip_invalid) = (roads.max_snap, problem.miles, columns.skip_invalid);
    options.cost_columns.clone_from(&sites.cost_columns);
    options
}

fn read_options(Input { columns, tables, sites, problem, .. }: &Input, layout: &Layout) -> ReadOptions {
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
