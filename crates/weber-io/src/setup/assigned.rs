//! Finds the facility of the baseline that serves each row today.

use std::collections::HashMap;

use weber::Solution;
use weber_formats::ids::Ids;

use super::Setup;
use super::baseline::ExistingSite;
use crate::fault::examples;
use crate::read::Assigned;
use crate::{Centers, Error, Fault, Location};

/// A point, a facility and a weight.
type Flow = (usize, usize, f64);

impl Setup {
    /// A flow for each row, from the labels in `assigned`, and the warnings. A row without a label takes its facility in
    /// `cheapest`. A site without an id gets the label by which it was found.
    pub(crate) fn assigned_flows(
        &self,
        assigned: &Assigned,
        list: &Centers,
        sites: &mut [ExistingSite],
        cheapest: &Solution,
    ) -> Result<(Vec<Flow>, Vec<String>), Error> {
        let (dataset, file) = (&self.dataset, Location::new(self.dataset.source()));
        let rows = Vec::from_iter(dataset.by_row().enumerate().filter_map(|(row, point)| Some((row, point?))));
        let labels = Ids::of(rows.iter().map(|&(row, _)| assigned.labels.get(row).unwrap_or("")));
        let Naming { facilities, key, is_by_number } = find(&labels.distinct, assigned.column.as_deref(), list, sites)
            .map_err(|cause| {
                file.clone().error::<Error>(Fault::invalid("the assigned facilities do not match", cause))
            })?;

        for (site, label) in sites.iter_mut().zip(key.iter().filter(|_| !is_by_number).flat_map(Ids::iter)) {
            site.id = site.id.take().or(Some(label.into()).filter(|_| !label.is_empty()));
        }
        let (mut flows, mut blank) = (Vec::with_capacity(rows.len()), 0);
        for (&(row, point), &label) in rows.iter().zip(&labels.rows) {
            let own = Some(cheapest.assignment()[point] as usize).filter(|&facility| facility < sites.len());
            let facility = facilities[label as usize];
            blank += usize::from(facility.is_none());
            flows.extend(facility.or(own).map(|facility| (point, facility, dataset.weight_of_row(row, point))));
        }
        let costs = self.travel.iter().flat_map(|travel| &travel.baseline).map(|it| &it.costs).next();
        let lacks_route = |flow: &&Flow| costs.is_some_and(|costs| !costs.cost(flow.0, flow.1).is_finite());
        let unreachable = Ids::of(flows.iter().filter(lacks_route).map(|flow| self.point_label(flow.0))).distinct;
        if !unreachable.is_empty() {
            return Err(
                file.error(Fault::invalid("there is no route from the assigned facility", examples(&unreachable)))
            );
        }
        let warning =
            format!("{blank} of {} rows have no assigned facility, so the baseline uses their cheapest", rows.len());
        let may_count_from_one =
            is_by_number && !list.is_result() && !facilities.contains(&Some(0)) && blank < rows.len();
        let shifted = format!(
            "no row is assigned to 0, the first facility of {}; if they count from 1, give it a column of ids",
            list.source()
        );
        let warnings = [(blank > 0).then_some(warning), may_count_from_one.then_some(shifted)];
        Ok((flows, warnings.into_iter().flatten().map(|text| file.warning(text)).collect()))
    }
}

/// How labels name the facilities.
struct Naming {
    /// The facility of each label, unless that is empty.
    facilities: Vec<Option<usize>>,
    /// Each facility's own label, if one list of them has all the labels.
    key: Option<Ids>,
    /// Whether that list is their numbers from 0.
    is_by_number: bool,
}

/// Matches the `labels` to the facilities. The error says why that fails.
///
/// It takes the first of these that has every label: the facilities' column with the name of the demand's `column`, their
/// ids, their names, any other column, and their numbers from 0. The numbers count only if the facilities have no ids or
/// names, or are in a file that Weber wrote. Failing that, a label may be any id or name.
fn find(labels: &[String], column: Option<&str>, list: &Centers, sites: &[ExistingSite]) -> Result<Naming, String> {
    let (cells, source, wanted) = (list.attributes(), list.source(), || labels.iter().filter(|it| !it.is_empty()));
    let has_all = |ids: &&Ids| {
        let index = Index::new(ids);
        wanted().all(|label| !index.rows(label).is_empty())
    };
    let same_column = cells.zip(column).and_then(|(cells, name)| Some(cells.ids(&[cells.named(name)?]).remove(0)));
    let of_sites = |label: fn(&ExistingSite) -> &Option<String>| {
        Ids::of(sites.iter().map(|it| label(it).as_deref().unwrap_or("")))
    };
    let mut known = Vec::from_iter(same_column.into_iter().chain([of_sites(|it| &it.id), of_sites(|it| &it.name)]));
    known.retain(|ids| ids.distinct.iter().any(|id| !id.is_empty()));
    let numbers = (known.is_empty() || list.is_result()).then(|| Ids::of((0..sites.len()).map(|at| at.to_string())));

    let mut key = known.iter().find(has_all).filter(|_| !(list.is_result() && column == Some("facility"))).cloned();
    if let Some(cells) = cells.filter(|_| key.is_none() && !list.is_result()) {
        let is_free = |&at: &usize| {
            !cells.table().preview().counts[at].is_numeric() || list.left_out.contains(&cells.header()[at])
        };
        let all = cells.ids(&Vec::from_iter((0..cells.header().len()).filter(is_free)));
        let fitting = Vec::from_iter(all.iter().filter(|ids| !ids.has_repeats()).filter(has_all));
        if fitting.iter().any(|ids| !ids.iter().eq(fitting[0].iter())) && wanted().next().is_some() {
            return Err(format!("several columns of {source} have these labels; choose one with --site-id"));
        }
        key = fitting.first().copied().cloned();
    }
    let is_by_number = key.is_none() && numbers.iter().any(|ids| has_all(&ids));
    let key = key.or(numbers.clone().filter(|_| is_by_number));
    let indexes = Vec::from_iter(key.as_ref().map_or(&known[..], std::slice::from_ref).iter().map(Index::new));
    let rows =
        |label: &String| indexes.iter().map(|index| index.rows(label)).find(|it| !it.is_empty()).unwrap_or_default();

    let unknown = Vec::from_iter(wanted().filter(|it| rows(it).is_empty()).cloned());
    if !unknown.is_empty() {
        let all = Ids::of(labels);
        let likeliest =
            numbers.iter().chain(&known).max_by_key(|ids| ids.shared(&all)).map(|ids| examples(&ids.distinct));
        return Err(format!(
            "it has {}, and the facilities of {source} are {}",
            examples(&unknown),
            likeliest.unwrap_or_default()
        ));
    } else if let Some(label) = wanted().find(|label| rows(label).len() > 1) {
        return Err(format!("several facilities of {source} are called {label:?}"));
    }
    let facilities = labels.iter().map(|label| rows(label).first().copied().filter(|_| !label.is_empty())).collect();
    Ok(Naming { facilities, key, is_by_number })
}

/// The facilities that have each label.
struct Index<'a> {
    ids: &'a Ids,
    exact: Vec<Vec<usize>>,
    /// By the label in lower case.
    loose: HashMap<String, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn new(ids: &'a Ids) -> Self {
        let mut index = Self { ids, exact: vec![Vec::new(); ids.distinct.len()], loose: HashMap::new() };
        for (row, &id) in ids.rows.iter().enumerate() {
            index.exact[id as usize].push(row);
            index.loose.entry(ids.get(row).to_lowercase()).or_default().push(row);
        }
        index
    }

    fn rows(&self, label: &str) -> &[usize] {
        let exact = self.ids.place(label).map(|id| &self.exact[id]);
        exact.or_else(|| self.loose.get(&label.to_lowercase())).map_or(&[], Vec::as_slice)
    }
}
