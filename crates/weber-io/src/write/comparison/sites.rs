//! The sites of several results, matched with each other.

use std::collections::HashMap;

use crate::setup::places::{match_once, pair_up};
use crate::write::figures::{Figures, same_site_tolerance};
use crate::write::label::{Label, distinct};
use crate::write::result::{FacilityRecord, ResultFile};

/// Every site that any result has.
#[derive(Debug, Default)]
pub(super) struct Sites {
    pub(super) labels: Vec<Label>,
    /// For each site, its load in each result that has it.
    pub(super) loads: Vec<Vec<Option<f64>>>,
}

impl Sites {
    /// Sites are the same if they are at the same place. Where either has no coordinates, they are if they have the
    /// same id.
    pub(super) fn new(files: &[ResultFile]) -> Self {
        let (mut sites, mut places, mut ids) = (Self::default(), Vec::<Vec<f64>>::new(), Vec::<Option<String>>::new());
        let labels = &mut sites.labels;
        for (index, file) in files.iter().enumerate() {
            let problem = &file.settings.problem;
            let is_free = problem.candidates.is_none() && problem.costs.is_none() && problem.roads.is_none();
            let tolerance = if is_free { same_site_tolerance(Figures::of_file(file).mean, problem.unit) } else { 0.0 };
            let own_ids = Vec::from_iter(file.facilities.iter().map(id));
            let mut matched = pair_up(&file.centers, &places, tolerance, |row, site| own_ids[row] == ids[site]);
            let by_id =
                HashMap::<_, _>::from_iter(ids.iter().enumerate().filter_map(|(site, id)| Some((id.as_ref()?, site))));
            let is_unplaced = |&(row, site): &(usize, usize)| file.centers[row].is_empty() || places[site].is_empty();
            let named = own_ids.iter().enumerate().filter_map(|(row, id)| Some((row, *by_id.get(id.as_ref()?)?)));
            let pairs = matched
                .iter()
                .enumerate()
                .filter_map(|(row, site)| Some((row, (*site)?)))
                .chain(named.filter(is_unplaced));
            matched = match_once(matched.len(), pairs.collect(), |_, _| ());
            for (row, (record, site)) in file.facilities.iter().zip(matched).enumerate() {
                let label = Label::new(record, "site", labels.len());
                let site = site.unwrap_or_else(|| {
                    places.push(file.centers[row].clone());
                    ids.push(own_ids[row].clone());
                    labels.push(label.clone());
                    sites.loads.push(vec![None; files.len()]);
                    labels.len() - 1
                });
                if matches!(label, Label::Own(_)) && !matches!(labels[site], Label::Own(_)) {
                    labels[site] = label;
                }
                sites.loads[site][index] = Some(record.service.load);
            }
        }
        Self { labels: distinct(sites.labels), ..sites }
    }

    /// The sites that a result keeps, opens and closes, against the first.
    pub(super) fn against_first(&self, index: usize) -> [Vec<&Label>; 3] {
        [(true, true), (false, true), (true, false)].map(|wanted| {
            let sites = self
                .labels
                .iter()
                .zip(&self.loads)
                .filter(|(_, loads)| (loads[0].is_some(), loads[index].is_some()) == wanted);
            sites.map(|(label, _)| label).collect()
        })
    }
}

fn id(record: &FacilityRecord) -> Option<String> {
    record.site.clone().or_else(|| record.name.clone()).or_else(|| record.service.candidate.map(|row| row.to_string()))
}
