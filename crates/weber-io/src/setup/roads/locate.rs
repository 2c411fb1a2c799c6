//! Finds the rows of a list on a network, and reports those that are far from it, cut off or unknown.

use roads::{Position, Snap, Surface};
use weber_formats::fault::examples;
use weber_formats::system::in_degrees;

use super::frame::Frame;
use super::lists::{Named, Rows};
use crate::read::{NodeIds, road_error};
use crate::{Error, Fault, Location, RoadOptions};

/// Without `--max-snap`, a row farther than this many metres from the network gets a warning.
const FAR: f64 = 1000.0;

/// Where the network's unit is not known, that distance is this fraction of its extent.
const FAR_FRACTION: f64 = 0.1;

/// The map does not cover the demand if most of it is this many times as far.
const UNCOVERED: f64 = 5.0;

/// A row is cut off if a road outside the main part is nearer by this fraction of that distance.
const CUT_OFF: f64 = 0.1;

/// Where the rows of a list are.
pub(super) enum Found {
    Named(Named),
    Snapped(Vec<Snap>),
}

/// A network on which lists are found.
pub(super) struct Locator<'a> {
    pub(super) source: &'a str,
    pub(super) options: &'a RoadOptions,
    pub(super) frame: Option<&'a Frame>,
    pub(super) ids: Option<&'a NodeIds>,
    pub(super) warnings: Vec<String>,
}

impl Locator<'_> {
    /// Finds each list, which comes with the column of ids that was asked for. All positions are snapped together.
    pub(super) fn find(&mut self, lists: &[(Rows, Option<&String>)]) -> Result<Vec<Found>, Error> {
        let (mut found, mut positions) = (Vec::new(), Vec::new());
        for &(rows, asked) in lists {
            found.push(match (self.ids, self.frame) {
                (Some(ids), frame) if rows.names_nodes(asked, frame.is_some()) => {
                    let named = rows.named(asked, ids, self.source)?;
                    self.review_column(rows, &named)?;
                    Ok(named)
                }
                (_, frame) => {
                    let own = self.positions(rows, frame.ok_or(weber::Error::NoPoints)?)?;
                    positions.extend_from_slice(&own);
                    Err(own.len())
                }
            });
        }
        let snap = |frame: &Frame| frame.map.network.snap(&positions).map_err(|error| road_error(self.source, error));
        let mut snaps = self.frame.filter(|_| !positions.is_empty()).map(snap).transpose()?.into_iter().flatten();
        let mut snapped = |count: usize| Found::Snapped(snaps.by_ref().take(count).collect());

        Ok(found.into_iter().map(|list| list.map_or_else(&mut snapped, Found::Named)).collect())
    }

    /// Warns if the column of nodes is a guess, or if the rows' own positions contradict it.
    fn review_column(&mut self, rows: Rows, named: &Named) -> Result<(), Error> {
        let (file, column, flag) = (Location::new(rows.source()), &named.column, rows.flag());
        if named.is_guess {
            let unused = if rows.dimension() > 0 { ", which has no positions to match the coordinates to" } else { "" };
            let text = format!("took the column {column:?} for the nodes of {}{unused}", self.source);
            self.warnings.push(file.warning(format_args!("{text}; {flag} confirms it or chooses another")));
        }
        let Some(frame) = self.frame.filter(|_| rows.dimension() == 2) else { return Ok(()) };
        let (network, far, (positions, _)) = (&frame.map.network, far(frame), frame.to_map(&rows.coordinates()?)?);
        let is_far = |&row: &usize| {
            let node = named.nodes[row].and_then(|node| network.positions().get(node as usize));
            node.is_some_and(|&node| network.surface().distance(node, positions[row]) > far)
        };
        if let distant @ [_, ..] = &Vec::from_iter((0..positions.len()).filter(is_far))[..] {
            self.warnings.push(file.warning(format_args!(
                "{} of the {} {} are far from the node in their column {column:?}, and are taken to be at that node: {}",
                distant.len(),
                positions.len(),
                rows.noun(),
                rows.examples(distant)
            )));
        }
        Ok(())
    }

    fn positions(&mut self, rows: Rows, frame: &Frame) -> Result<Vec<Position>, Error> {
        let (positions, warning) = frame.to_map(&rows.coordinates()?)?;
        if let Some(warning) = warning.filter(|_| matches!(rows, Rows::Demand(_))) {
            self.warnings.push(Location::new(rows.source()).warning(format_args!("to find its roads, {warning}")));
        }
        match frame.map.network.surface() == Surface::Earth && !positions.iter().all(in_degrees) {
            true => {
                Err(self.uncovered(rows, frame, "are not in longitude and latitude, and declare no reference system"))
            }
            false => Ok(positions),
        }
    }

    /// Warns about the rows of a list. Returns the invalid ones, which are an error unless the list `may_skip` them and
    /// the options say so.
    pub(super) fn review(&mut self, rows: Rows, found: &Found, may_skip: bool) -> Result<Vec<usize>, Error> {
        let (invalid, count, cause, names) = match (found, self.frame) {
            (Found::Snapped(snaps), Some(frame)) => {
                let (invalid, limit) = self.review_snaps(rows, snaps, frame)?;
                let names = rows.examples(&invalid);
                (invalid, snaps.len(), format!("are farther than --max-snap {limit} from the roads of"), names)
            }
            (Found::Named(Named { column, nodes, ids, .. }), _) => {
                let invalid = Vec::from_iter((0..nodes.len()).filter(|&row| nodes[row].is_none()));
                let names = examples(&Vec::from_iter(invalid.iter().map(|&row| ids.get(row).to_owned())));
                (invalid, nodes.len(), format!("have a {column:?} that is not a node of"), names)
            }
            (Found::Snapped(_), None) => return Ok(Vec::new()),
        };
        let (file, part) = (Location::new(rows.source()), format!("{} of the {count} {}", invalid.len(), rows.noun()));
        let (part, may_skip) = (format!("{part} {cause} {}", self.source), may_skip && invalid.len() < count);
        let skips = may_skip && self.options.skip_invalid;
        if !invalid.is_empty() && !skips {
            let advice = if may_skip { "; --skip-invalid leaves out such rows" } else { "" };
            return Err(file.error(Fault::invalid(part, names + advice)));
        }
        self.warnings
            .extend((!invalid.is_empty()).then(|| file.warning(format_args!("{part}, and are left out: {names}"))));
        Ok(invalid)
    }

    /// Returns the rows beyond `--max-snap`, and that distance in words.
    fn review_snaps(&mut self, rows: Rows, snaps: &[Snap], frame: &Frame) -> Result<(Vec<usize>, String), Error> {
        let (far, (unit, size)) = (far(frame), frame.map.length_unit(self.options.miles));
        let three_digits = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
        let words = |length: f64| format!("{} {unit}", three_digits(length / size)).trim_end().to_owned();
        let with = |test: &dyn Fn(&Snap) -> bool| Vec::from_iter((0..snaps.len()).filter(|&row| test(&snaps[row])));
        let limit = self.options.max_snap.map_or(f64::INFINITY, |distance| distance * size);
        let weight = |of: Vec<usize>| of.into_iter().map(|row| rows.weight(row)).sum::<f64>();
        let is_checked = limit.is_infinite() && matches!(rows, Rows::Demand(_));
        if is_checked && 2.0 * weight(with(&|snap| snap.distance() > UNCOVERED * far)) > weight(with(&|_| true)) {
            let cause = format!("are mostly farther than {} from its roads", words(UNCOVERED * far));
            return Err(self.uncovered(rows, frame, &cause));
        }
        let mut warn = |mut found: Vec<usize>, what: &str, advice: &str| {
            found.sort_by(|&a, &b| snaps[b].distance().total_cmp(&snaps[a].distance()));
            self.warnings.extend(found.first().map(|&worst| {
                Location::new(rows.source()).warning(format_args!(
                    "{} of the {} {} {what}, and reach it in a straight line of up to {}: {}{advice}",
                    found.len(),
                    snaps.len(),
                    rows.noun(),
                    words(snaps[worst].distance()),
                    rows.examples(&found)
                ))
            }));
        };
        let is_cut_off = |snap: &Snap| snap.cut_off_road().is_some_and(|near| near + CUT_OFF * far < snap.distance());
        let cut_off = with(&|snap| is_cut_off(snap) && snap.distance() <= limit);
        warn(cut_off, "are by roads that are cut off from the main network", "");
        let distant = with(&|snap| limit.is_infinite() && snap.distance() > far);
        warn(distant, &format!("are more than {} from the network", words(far)), "; --max-snap sets a limit");
        Ok((with(&|snap| snap.distance() > limit), words(limit)))
    }

    /// The error for a map that does not cover the `rows`.
    fn uncovered(&self, rows: Rows, frame: &Frame, cause: &str) -> Error {
        let show = |[x, y]: [f64; 2]| format!("({}, {})", x as f32, y as f32);
        let own = rows.coordinates().ok().and_then(|all| all.get(all.len() / 2).copied()).unwrap_or_default();
        let [low, high] = frame.map.network.extent();
        let is_swapped = (low[0]..=high[0]).contains(&own[1]) && (low[1]..=high[1]).contains(&own[0]);
        let advice = if is_swapped { "; are the two coordinates swapped?" } else { "" };
        let cause = format!(
            "the {} of {} {cause}. The map spans {} to {}, and one of them is at {}{advice}",
            rows.noun(),
            rows.source(),
            show(low),
            show(high),
            show(own)
        );
        Location::new(self.source).error(Fault::invalid(format!("the map does not cover the {}", rows.noun()), cause))
    }
}

/// The distance [`FAR`] in the network's unit of length.
fn far(frame: &Frame) -> f64 {
    let network = &frame.map.network;
    let of_extent = || {
        let [low, high] = network.extent();
        FAR_FRACTION * network.surface().distance(low, high)
    };
    frame.map.meters.map_or_else(of_extent, |meters| FAR / meters)
}
