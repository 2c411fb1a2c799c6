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
    /// A flow for each row, from the labels in `assigned`. A row without a label takes its facility in `cheapest`,
    /// which the warning says.
    pub(crate) fn assigned_flows(
        &self,
        assigned: &Assigned,
        list: &Centers,
        sites: &[ExistingSite],
        cheapest: &Solution,
    ) -> Result<(Vec<Flow>, Option<String>), Error> {
        let (dataset, file) = (&self.dataset, Location::new(self.dataset.source()));
        let rows = Vec::from_iter(dataset.by_row().enumerate().filter_map(|(row, point)| Some((row, point?))));
        let labels = Ids::of(rows.iter().map(|&(row, _)| assigned.labels.get(row).unwrap_or("")));
        let facilities = find(&labels.distinct, assigned.column.as_deref(), list, sites).map_err(|cause| {
            file.clone().error::<Error>(Fault::invalid("the assigned facilities do not match", cause))
        })?;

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
        Ok((flows, (blank > 0).then(|| file.warning(warning))))
    }
}

/// The facility of each of the `labels`, unless it is empty. The error says why there is none.
///
/// The facilities are known by their column with the name of the demand's `column`, by their ids or by their names:
/// whichever comes first of those that have every label, or else by any of them. Facilities without these, and those of
/// a file that Weber wrote, are also known by their numbers from 0.
fn find(
    labels: &[String],
    column: Option<&str>,
    list: &Centers,
    sites: &[ExistingSite],
) -> Result<Vec<Option<usize>>, String> {
    let same_column =
        list.attributes().zip(column).and_then(|(cells, name)| Some(cells.ids(&[cells.named(name)?]).remove(0)));
    let of_sites = |label: fn(&ExistingSite) -> &Option<String>| {
        Ids::of(sites.iter().map(|it| label(it).as_deref().unwrap_or("")))
    };
    let mut keys = Vec::from_iter(same_column.into_iter().chain([of_sites(|it| &it.id), of_sites(|it| &it.name)]));
    keys.retain(|ids| ids.distinct.iter().any(|id| !id.is_empty()));
    if keys.is_empty() || list.is_result() {
        let numbers = Ids::of((0..sites.len()).map(|index| index.to_string()));
        keys.insert(if column == Some("facility") { 0 } else { keys.len() }, numbers);
    }
    let indexes = Vec::from_iter(keys.iter().map(Index::new));
    let wanted = || labels.iter().filter(|label| !label.is_empty());
    let whole = indexes.iter().position(|index| wanted().all(|label| !index.rows(label).is_empty()));
    let indexes = whole.map_or(&indexes[..], |at| &indexes[at..=at]);
    let rows =
        |label: &String| indexes.iter().map(|index| index.rows(label)).find(|it| !it.is_empty()).unwrap_or_default();

    let (source, unknown) = (list.source(), Vec::from_iter(wanted().filter(|it| rows(it).is_empty()).cloned()));
    if !unknown.is_empty() {
        let known = keys.iter().max_by_key(|ids| ids.shared(&Ids::of(labels))).map(|ids| examples(&ids.distinct));
        return Err(format!(
            "it has {}, and the facilities of {source} are {}",
            examples(&unknown),
            known.unwrap_or_default()
        ));
    }
    match wanted().find(|label| rows(label).len() > 1) {
        Some(label) => Err(format!("several facilities of {source} are called {label:?}")),
        None => Ok(labels.iter().map(|label| rows(label).first().copied().filter(|_| !label.is_empty())).collect()),
    }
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
