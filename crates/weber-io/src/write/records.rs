//! The record of each facility, of a solution or of the baseline.

use std::collections::HashMap;

use weber::{Facility, Solution};

use super::nearest;
use super::result::FacilityRecord;
use super::run::Run;
use crate::ScoredBaseline;

pub(super) fn of_solution(run: &Run, solution: &Solution) -> Vec<FacilityRecord> {
    let (setup, ids) = (run.setup, run.setup.candidate_ids());
    let nearest = nearest::named_points(setup, run.problem, solution);
    let named = run.named_centers.iter().filter(|_| setup.named_sites().is_none()).flat_map(|centers| {
        centers.rows().iter().enumerate().filter_map(|(index, row)| Some((bits(row), centers.name(index)?)))
    });
    let named: HashMap<_, _> = named.collect();
    let name = |index: usize| {
        let own = setup.fixed_centers().filter(|fixed| index < fixed.rows().len()).and_then(|fixed| fixed.name(index));
        own.or_else(|| named.get(&bits(&solution.centers()[index])).copied())
    };
    let mut records = unnamed(run, solution);
    for (index, record) in records.iter_mut().enumerate() {
        let listing = record.service.candidate.map(|it| setup.listing(it, ids.as_deref())).unwrap_or_default();
        (record.name, record.site) = (name(index).or(listing.name).map(Into::into), listing.id.map(Into::into));
        (record.nearest, record.nearest_distance) = nearest[index].map(|it| (it.name.into(), it.distance)).unzip();
        record.near.take_if(|near| Some(&*near) == record.nearest.as_ref());
        record.service.candidate = listing.row;
    }
    records
}

pub(super) fn of_baseline(run: &Run, ScoredBaseline { sites, solution, .. }: &ScoredBaseline) -> Vec<FacilityRecord> {
    let mut used = vec![0.0; sites.len()];
    solution.shares().for_each(|(point, facility, part, _)| used[facility] += part * run.problem.load()[point]);
    let (has_limits, mut records) = (run.shown.facilities()[0].used.is_some(), unnamed(run, solution));
    for ((record, site), used) in records.iter_mut().zip(sites).zip(used) {
        (record.name, record.site) = (site.name.clone(), site.id.clone());
        let service = &mut record.service;
        (service.fixed, service.candidate) =
            (site.fixed.is_some(), site.candidate.and_then(|it| run.setup.listing(it, None).row));
        (service.used, service.capacity, service.shadow_price) = (has_limits.then_some(used), site.capacity, None);
    }
    records
}

/// The records without the names and the rows of the sites, and without the nearest points.
fn unnamed(run: &Run, solution: &Solution) -> Vec<FacilityRecord> {
    let (loads_within, suppliers) = (run.loads_within(solution), run.setup.supplier_list());
    let near = nearest::largest_nearby(run.setup, run.problem.weights(), solution);
    let record = |(index, mut service): (usize, Facility)| {
        let supplier = suppliers.zip(service.supplier);
        service.supplier = supplier.map(|(all, index)| all.row_of(index));
        FacilityRecord {
            name: None,
            site: None,
            nearest: None,
            nearest_distance: None,
            near: near[index].map(Into::into),
            supplier_name: supplier.and_then(|(all, index)| all.name(index)).map(Into::into),
            service,
            costs: run.setup.has_terms().then(|| solution.facility_costs()[index]),
            share: service.load / run.total_weight,
            share_within: loads_within
                .as_ref()
                .filter(|_| service.load > 0.0)
                .map(|loads| (loads[index] / service.load).min(1.0)),
        }
    };
    solution.facilities().iter().copied().enumerate().map(record).collect()
}

fn bits(position: &[f64]) -> Vec<u64> {
    position.iter().map(|value| value.to_bits()).collect()
}
