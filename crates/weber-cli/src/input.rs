//! From the command line to checked output paths and a `Setup`.

use std::path::{Path, PathBuf};

use weber::Unit;
use weber_io::{
    Centers, OutputFormat, Outputs, ReadOptions, Setup, read_centers, read_demand, read_model, read_region,
};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::terminal::Warnings;

/// Refuses, before anything is read, the outputs that could not be written or would replace an input.
///
/// `centers` is the file of `--centers` or `--init`. If it is `resumed` and a result file, it may be replaced.
pub(crate) fn check_paths(common: &Common, centers: Option<&PathBuf>, resumed: bool) -> Result<Outputs, Failure> {
    let problem = &common.problem;
    let others = [&common.file].into_iter().chain(&problem.model).chain(&problem.fixed);
    let others = others.chain(&problem.inside).chain(&problem.outside);
    if others.clone().chain(centers).filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(Failure::Input("only one file can be -, standard input".into()));
    }
    let kept = centers.filter(|path| !(resumed && matches!(OutputFormat::of(path), Ok(OutputFormat::Json))));
    let outputs = Outputs::check(&common.output.files, others.chain(kept))?;
    Ok(common.output.sites.iter().try_fold(outputs, Outputs::sites)?)
}

/// Reads every file but that of `--centers` or `--init`. The small ones go first, so that their faults show at once.
pub(crate) fn read_setup(common: &Common, outputs: &Outputs, warnings: &mut Warnings) -> Result<Setup, Failure> {
    let problem = &common.problem;
    let model = problem.model.as_ref().map(read_model).transpose()?;
    let inside = problem.inside.iter().map(read_region).collect::<Result<Vec<_>, _>>()?;
    let outside = problem.outside.iter().map(read_region).collect::<Result<Vec<_>, _>>()?;
    let dataset = read_demand(&common.file, &read_options(common).keep_rows(outputs.needs_rows()))?;
    warnings.extend(dataset.warnings());
    outputs.check_fit(&dataset)?;
    if problem.miles && !dataset.is_geographic() {
        let message = "--miles needs latitude and longitude; name their columns with --lat and --lon";
        return Err(Failure::Input(message.into()).in_file(dataset.source()));
    }

    let setup = Setup::new(dataset);
    let fixed = problem.fixed.as_ref().map(|path| centers(common, &setup, path, warnings)).transpose()?;
    let setup = setup.with(problem.gauge.clone(), Setup::gauge).with(model, Setup::model).with(fixed, Setup::fixed);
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
    let centers = read_centers(path, setup.dataset(), &read_options(common))?;
    warnings.extend(centers.warnings());
    Ok(centers)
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
