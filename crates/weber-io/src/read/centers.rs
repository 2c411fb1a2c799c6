//! Facilities from a table or a result file, in the coordinates of the demand.

use std::path::PathBuf;

use weber_formats::fault::List;
use weber_formats::frame::Names;
use weber_formats::rows::{Preview, Rows};
use weber_formats::system::{Target, reproject};
use weber_formats::table::ScanSettings;
use weber_formats::vocabulary::{LATITUDE, LONGITUDE, is, is_north_first};
use weber_formats::{Crs, Notes, Role};

use super::attributes::Attributes;
use super::extend::extend;
use super::extract::{Finder, Selection, extract, no_position};
use super::limits::CENTERS;
use super::open::open;
use super::result::Claim;
use super::{Dataset, ReadOptions, Source, SourceRows};
use crate::{Error, Fault, Location};

/// The positions of facilities, with their names if they have any.
#[derive(Clone, Debug, PartialEq)]
pub struct Centers {
    source: String,
    rows: Vec<Vec<f64>>,
    names: Names,
    pub(crate) notes: Notes,
    /// The numeric columns other than the position.
    pub(crate) left_out: Vec<String>,
    claim: Option<Claim>,
    cells: Option<SourceRows>,
    /// The rows of the file that did not become sites.
    skipped: Vec<usize>,
}

impl Centers {
    /// Centres from memory. The coordinates of each are in the order of the demand's columns.
    pub fn new(rows: Vec<Vec<f64>>) -> Self {
        Self {
            source: "array".into(),
            rows,
            names: Names::default(),
            notes: Notes::default(),
            left_out: Vec::new(),
            claim: None,
            cells: None,
            skipped: Vec::new(),
        }
    }

    /// The points of `demand` as sites, with their names and any kept columns. These are the candidates of k-medoids.
    pub fn of(demand: &Dataset) -> Self {
        let rows = (0..demand.points.len()).map(|point| demand.points.row(point)).collect();
        let (source, names, cells) = (demand.source.clone(), demand.names.clone(), demand.rows.clone());
        Self { source, names, skipped: demand.other_rows().to_vec(), cells, ..Self::new(rows) }
    }

    pub(crate) fn attributes(&self) -> Option<Attributes<'_>> {
        self.cells.as_ref().map(|rows| Attributes { rows, skipped: &self.skipped })
    }

    /// The same list with these `sites` skipped. They must be in ascending order.
    pub(crate) fn without(mut self, sites: &[usize]) -> Self {
        let (is_kept, mut names) = (|site: &usize| sites.binary_search(site).is_err(), Names::default());
        (0..self.rows.len()).filter(is_kept).for_each(|site| names.push(self.name(site).unwrap_or("")));
        let mut skipped =
            Vec::from_iter(sites.iter().map(|&site| self.row_of(site)).chain(self.skipped.iter().copied()));
        skipped.sort_unstable();
        let rows = self.rows.drain(..).enumerate().filter(|(site, _)| is_kept(site)).map(|it| it.1).collect();
        Self { rows, names, skipped, ..self }
    }

    /// The same list, with these positions for the rows that have none.
    pub(crate) fn located_at(mut self, positions: &[[f64; 2]]) -> Self {
        let unplaced = self.rows.iter_mut().zip(positions).filter(|(row, _)| row.is_empty());
        unplaced.for_each(|(row, position)| row.extend(position));
        self
    }

    pub(crate) fn skipped(&self) -> &[usize] {
        &self.skipped
    }

    /// The row of the file that a site came from.
    pub(crate) fn row_of(&self, site: usize) -> usize {
        super::dataset::row_of(&self.skipped, site)
    }

    /// The id of each site: from the column `asked` for, else from a column with a usual name for ids, else the sites'
    /// names if they have any.
    pub(crate) fn ids(&self, asked: Option<&String>) -> Result<Option<Vec<String>>, Error> {
        let cells = self.attributes();
        let usual = || cells.and_then(|cells| cells.usual_ids().next());
        let column = cells.zip(asked).map(|(cells, name)| cells.asked(name)).transpose()?.or_else(usual);
        let names = || {
            (!self.names.is_empty())
                .then(|| (0..self.rows.len()).map(|site| self.name(site).unwrap_or("").into()).collect())
        };
        Ok(cells
            .zip(column)
            .map(|(cells, column)| cells.ids(&[column])[0].iter().map(Into::into).collect())
            .or_else(names))
    }

    /// Whether the file is a table of facilities that Weber wrote, whose columns are results.
    pub(crate) fn is_result(&self) -> bool {
        self.attributes()
            .is_some_and(|cells| cells.named("mean_distance").is_some() || cells.table().preview().is_fixed)
    }

    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The coordinates of each centre, in the order of the demand's columns.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// The name of a centre, if it has one.
    pub fn name(&self, index: usize) -> Option<&str> {
        self.names.get(index)
    }

    /// Warnings to show to the user. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The dual prices stored in a result file, one for each point of `demand`, and the lower bound that they are
    /// claimed to prove. Pass both to [`weber::Solver::prices`]. Returns `None` unless the file has one price for each
    /// input row.
    pub fn prices(&self, demand: &Dataset) -> Option<(Vec<f64>, f64)> {
        let Claim { priced, prices } = self.claim.as_ref().filter(|claim| claim.prices.len() == demand.input_rows())?;
        let prices = demand.by_row().zip(prices).filter_map(|(point, price)| point.and(Some(*price)));
        Some((demand.sum_rows(prices.collect()), *priced))
    }

    /// Adds a dual price for each row of the demand, and the lower bound that the prices are claimed to prove.
    #[doc(hidden)]
    #[must_use]
    pub fn with_prices(self, priced: f64, prices: Vec<f64>) -> Self {
        Self { claim: Some(Claim { priced, prices }), ..self }
    }

    pub(crate) fn claim(&self) -> Option<&Claim> {
        self.claim.as_ref()
    }

    /// The files that were read.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.notes.files
    }
}

/// Reads facilities from a result file, or from a table in any format that has the coordinate columns of `demand`.
/// Positions in another reference system are converted to the demand's system.
///
/// The file's format and layout are detected independently of the demand's. Of the demand's `options`, only the
/// gazetteers and the joined tables apply, and the encoding and the decimal mark if the file itself does not determine
/// them.
pub fn read_centers(source: impl Into<Source>, demand: &Dataset, options: &ReadOptions) -> Result<Centers, Error> {
    let centers = read(source.into(), demand, options, false)?;
    CENTERS.check(centers.rows.len()).map_err(|fault| Location::new(&centers.source).reject(fault))?;
    Ok(centers)
}

/// Reads candidate sites as [`read_centers`] reads facilities, with no limit on their number.
pub fn read_candidates(source: impl Into<Source>, demand: &Dataset, options: &ReadOptions) -> Result<Centers, Error> {
    read(source.into(), demand, options, false)
}

/// Reads sites that a [table of costs](crate::Setup::with_costs) refers to by id. The sites have coordinates only if
/// the file has the coordinate columns of `demand`, either under the same names or as a recognised position.
pub fn read_sites(
    source: impl Into<Source>,
    demand: Option<&Dataset>,
    options: &ReadOptions,
) -> Result<Centers, Error> {
    let nowhere = Dataset::new(weber::Points::without_coordinates(1)?)?;
    read(source.into(), demand.unwrap_or(&nowhere), options, true)
}

fn read(source: Source, demand: &Dataset, options: &ReadOptions, for_costs: bool) -> Result<Centers, Error> {
    let columns = demand.columns.clone();
    let options = ReadOptions {
        columns,
        planar: !demand.geographic,
        keep_rows: true,
        for_costs,
        places: options.places.clone(),
        place: options.place.clone(),
        joins: options.joins.clone(),
        id: options.id.clone(),
        site_id: options.site_id.clone(),
        ..options.for_other_file()
    };
    let mut notes = Notes::default();
    let formats = options.for_formats();
    let (content, claim) = open(source, Role::Facility, &formats, &mut notes)?;
    let rows = content.into_rows(Role::Facility, &formats, ScanSettings::DEFAULT, &mut notes)?;
    let named_position = |preview: &_| {
        matching_columns(preview, demand).ok().filter(|(_, matched)| *matched != Matched::ByOrder).map(|it| it.0)
    };
    let own_position = |preview: &_| named_position(preview).or_else(|| Selection::recognized(preview));
    let (rows, _) = extend(rows, Role::Facility, &options, &mut notes, own_position)?;
    let preview = rows.preview();
    if for_costs && (demand.columns.is_empty() || named_position(preview).is_none()) {
        let position = Selection::recognized(preview).unwrap_or_default().coordinates;
        let left_out = preview.labels(preview.numeric_candidates().filter(|column| !position.contains(column)));
        let (source, cells) = (preview.source.clone(), SourceRows::checked(rows, None, &mut notes)?);
        let rows = vec![Vec::new(); cells.iter().count()];
        return Ok(Centers { source, notes, left_out, claim, cells: Some(cells), ..Centers::new(rows) });
    }
    let (selection, matched) = matching_columns(preview, demand).map_err(|fault| mismatch(&*rows, demand, fault))?;
    let is_located = notes.steps.iter().any(|step| step.0 == "Located");
    if is_located && selection.degrees && !demand.degrees && demand.system.is_none() {
        let cause = "the gazetteer is in degrees, and the demand is on a plane that declares no reference system";
        return Err(rows.whole().error(Fault::invalid("the rows cannot be located", cause)));
    }
    let mut found = extract(rows, Role::Facility, &options, notes, |preview| Ok(selection.with_default_name(preview)))?;
    let file = Location::new(&found.source);
    if !found.origin.named && demand.origin.named && !found.origin.positions.is_sorted() {
        found.notes.warn(&file, "there is no header, so the columns are taken to be in the order of the demand's file");
    } else if matched == Matched::ByOrder
        && found.origin.named
        && demand.origin.named
        && !found.columns.iter().all(is_synthetic)
    {
        let text = format!("took the columns {} for {}, in this order", List(&found.columns), List(&demand.columns));
        found.notes.warn(&file, text);
    }
    let mut rows: Vec<Vec<f64>> = (0..found.points.len()).map(|row| found.points.row(row)).collect();
    if demand.points.dimension() == 2 {
        let east =
            usize::from(if matched == Matched::AsPosition { found.is_north_first() } else { demand.is_north_first() });
        let mut places: Vec<[f64; 2]> = rows.iter().map(|row| [row[east], row[1 - east]]).collect();
        let undeclared = (found.degrees && !demand.degrees && demand.system.is_some()).then(|| Crs::from_epsg(4326));
        let warning = reproject(
            &mut places,
            found.system.as_ref().map(|system| &system.0).or(undeclared.as_ref()),
            &demand.target(),
        );
        warning
            .map_err(|fault| file.clone().reject(fault))?
            .iter()
            .for_each(|warning| found.notes.warn(&file, warning));
        let east = usize::from(demand.is_north_first());
        rows = places.into_iter().map(|place| vec![place[east], place[1 - east]]).collect();
    }
    let Dataset { source, names, notes, left_out, rows: cells, skipped, .. } = found;
    Ok(Centers { source, rows, names, notes, left_out, claim, cells, skipped })
}

/// The error for sites whose columns do not match the demand's. It names the file that has no position.
fn mismatch(sites: &dyn Rows, demand: &Dataset, fault: Fault) -> weber_formats::Error {
    let preview = sites.preview();
    match Selection::recognized(preview) {
        Some(own) if demand.origin.is_tentative && demand.origin.named => {
            let cause = format!(
                "its columns {} were taken for coordinates, but {} has {}; locate the rows with --places, add their \
                 positions with --join, or choose them with --lat and --lon, or --columns",
                List(&demand.columns),
                preview.source,
                List(&preview.labels(own.coordinates))
            );
            Location::new(&demand.source).reject(Fault::invalid("no column is a position", cause))
        }
        Some(_) => sites.explain(sites.whole().reject(fault)),
        None => sites.explain(sites.whole().reject(fault)).advising(&no_position::advice(preview).unwrap_or_default()),
    }
}

impl Dataset {
    /// The system that other inputs are converted to. The demand must have two coordinates.
    pub(super) fn target(&self) -> Target {
        let east = usize::from(self.is_north_first());
        Target::new(
            self.crs().map(|system| &system.0),
            self.degrees,
            self.points.column(east),
            self.points.column(1 - east),
        )
    }
}

/// How the columns of centres were matched to the demand's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Matched {
    ByName,
    /// The columns were recognised as a position from their own names or geometry, and have their own axis order.
    AsPosition,
    ByOrder,
}

fn is_synthetic(name: &impl AsRef<str>) -> bool {
    name.as_ref().strip_prefix("column").is_some_and(|number| number.parse::<usize>().is_ok())
}

/// Finds the columns that correspond to the demand's coordinates: by name, else by content, else by order.
fn matching_columns(preview: &Preview, demand: &Dataset) -> Result<(Selection, Matched), Fault> {
    const ADVICE: &str = "another name";
    let (finder, expected) = (Finder::new(preview), demand.columns.len());
    let like_demand = |coordinates| Selection { coordinates, degrees: demand.degrees, ..Selection::default() };
    let find = |(axis, name): (usize, &String)| {
        let by_role = demand.degrees.then(|| [LONGITUDE, LATITUDE][axis]);
        let synonyms = by_role.or([LONGITUDE, LATITUDE].into_iter().find(|words| is(name, words)));
        let same = if demand.origin.named || preview.has_header { finder.named(name, ADVICE)? } else { None };
        let column = same.map_or_else(|| finder.known(synonyms.unwrap_or_default(), ADVICE), |at| Ok(Some(at)))?;
        column.ok_or_else(|| finder.absent(name))
    };
    let by_name = demand.columns.iter().enumerate().map(find).collect::<Result<Vec<_>, _>>();
    let own =
        Selection::recognized(preview).filter(|own| own.coordinates.len() + own.packed.iter().count() == expected);
    // If both inputs declare a system, attributes with the demand's column names could be in any other system.
    let is_declared = preview.system.is_some() && (demand.system.is_some() || demand.degrees);
    let is_geometry =
        !preview.geometry.is_empty() || own.as_ref().is_some_and(|own| own.packed.is_some_and(|it| it.is_open));
    let fits = |own: &Selection| own.degrees == demand.degrees || demand.system.is_some() || is_declared || is_geometry;
    // The site labels of a result file may be numbers.
    let is_label = |name: &String| ["site", "candidate"].contains(&&name[..]);
    let numeric = || preview.numeric_candidates().filter(|&column| !is_label(&preview.names[column]));
    let is_named = preview.has_header && !preview.names.iter().all(|name| is_synthetic(name) || is_label(name));
    match (by_name, own) {
        (_, Some(own)) if is_declared && is_geometry => return Ok((own, Matched::AsPosition)),
        (Ok(columns), _) => return Ok((like_demand(columns), Matched::ByName)),
        (_, Some(own)) if fits(&own) && (is_geometry || own.degrees || own.packed.is_some() || has_axes(demand)) => {
            return Ok((
                Selection { degrees: own.degrees || (demand.degrees && !is_declared), ..own },
                Matched::AsPosition,
            ));
        }
        (Err(fault), own)
            if is_named && (demand.degrees || (demand.origin.named && own.as_ref().is_some_and(|own| own.degrees))) =>
        {
            return Err(fault);
        }
        (Err(fault), _) if is_named && demand.origin.named => {
            // If only some of the demand's names are present, the others are missing columns, so matching by order
            // would be wrong.
            let has_some = demand.columns.iter().any(|name| finder.named(name, ADVICE) != Ok(None));
            if has_some || numeric().count() != expected {
                return Err(fault);
            }
        }
        _ => {}
    }
    let mut candidates: Vec<usize> = numeric().collect();
    let axis = |column: usize| ["x", "y", "z"].into_iter().position(|axis| is(&preview.names[column], &[axis]));
    if candidates.iter().filter(|&&column| axis(column).is_some()).count() == expected {
        candidates.retain(|&column| axis(column).is_some());
        candidates.sort_by_key(|&column| axis(column));
    }
    let is_plain = demand.origin.positions.windows(2).all(|pair| pair[0] != pair[1]);
    if !preview.has_header && preview.names.len() == demand.origin.width && is_plain {
        Ok((like_demand(demand.origin.positions.clone()), Matched::ByOrder))
    } else if candidates.len() != expected {
        Err(Fault::Count { what: "columns of numbers", found: candidates.len(), expected })
    } else if preview.has_header || (demand.origin.positions.is_sorted() && (is_plain || !demand.degrees)) {
        Ok((like_demand(candidates), Matched::ByOrder))
    } else {
        Err(Fault::NeedsHeader { columns: demand.columns.clone() })
    }
}

/// Whether the names of the demand's two coordinates show which one is east.
fn has_axes(demand: &Dataset) -> bool {
    is_north_first(&demand.columns) || is_north_first(&Vec::from_iter(demand.columns.iter().rev().cloned()))
}
