//! The candidate sites of a discrete problem.

use std::collections::HashSet;

use discrete::Costs;

use super::cost::{Distance, Table};
use super::{Options, Problem, SiteData};
use crate::space::{check_rows, distance};
use crate::{Error, Points};

/// The sites to choose from: the fixed facilities, and then the candidates that the constraints allow.
#[derive(Debug)]
pub(crate) struct Candidates {
    /// The caller's candidates, all of them.
    pub(super) given: Points,
    /// Each site's index in `given`, unless it is a facility that was fixed by its position.
    pub(crate) origins: Vec<Option<usize>>,
    /// The sites one after another, in working coordinates. Without coordinates there are none.
    pub(crate) places: Vec<f64>,
}

/// The free site that is nearest to a centre.
pub(crate) struct NearestSite {
    pub(crate) site: usize,
    /// How far away it is, unless the centre stands on it.
    pub(crate) distance: Option<f64>,
}

impl Candidates {
    /// Checks the caller's candidates, if there are any, and adds those that are fixed by their index to `fixed`.
    pub(super) fn checked(
        options: &Options,
        points: &Points,
        fixed: &mut Vec<Vec<f64>>,
    ) -> Result<Option<Points>, Error> {
        let sites = options.table.as_ref().map(|table| Points::without_coordinates(table.0.sites()));
        let Some(candidates) = options.candidates.clone().or(sites).transpose()? else {
            return match (options.fixed_sites.is_empty(), points.dimension()) {
                (false, _) => {
                    Err(Error::Combination("sites can be fixed by their index only if the problem has candidates"))
                }
                (_, 0) => Err(Error::NoPoints),
                _ => Ok(None),
            };
        };
        if let Some(Table(table)) = &options.table {
            Error::check_length("table's list of points", points.len(), table.points())?;
            Error::check_length("table's list of sites", candidates.len(), table.sites())?;
            if !fixed.is_empty() {
                return Err(Error::Combination(
                    "with a table of costs, facilities are fixed by their sites, not by their positions",
                ));
            }
        }
        let (expected, found) = (points.dimension(), candidates.dimension());
        if found != expected || options.table.is_none() && expected == 0 {
            return Err(Error::Dimension { what: "list of candidates", expected, found });
        }
        check_sites(&options.fixed_sites, candidates.len())?;
        fixed.extend(options.fixed_sites.iter().map(|&site| candidates.row(site)));
        Ok(Some(candidates))
    }

    pub(super) fn new(problem: &Problem, candidates: Points, fixed_sites: &[usize]) -> Result<Self, Error> {
        let (n, has_places) = (problem.metric.dimension, candidates.dimension() > 0);
        let placed = problem.fixed().len() - fixed_sites.len();
        let mut origins =
            Vec::from_iter(std::iter::repeat_n(None, placed).chain(fixed_sites.iter().copied().map(Some)));
        let mut places = if has_places { problem.to_working("fixed facility", problem.fixed())? } else { Vec::new() };
        let bits = |x: &[f64]| Vec::from_iter(x.iter().map(|value| (value + 0.0).to_bits()));
        let taken = HashSet::<Vec<u64>>::from_iter(places.chunks_exact(n).take(placed).map(bits));
        let is_fixed = HashSet::<&usize>::from_iter(fixed_sites);
        let is_supplied = |&site: &usize| problem.cost.is_finite_at(site);
        if !fixed_sites.iter().all(is_supplied) {
            return Err(Error::Combination("a fixed facility has no route from the suppliers"));
        }
        let rows = Vec::from_iter((0..candidates.len()).filter(|_| has_places).map(|row| candidates.row(row)));
        let (working, mut nearest) = (problem.to_working("candidate", &rows)?, vec![0.0; n]);
        for site in (0..candidates.len()).filter(|site| !is_fixed.contains(site) && is_supplied(site)) {
            if has_places {
                let x = &working[site * n..][..n];
                problem.site(problem.fixed().len()).project(x, &mut nearest);
                if problem.distance_apart(x, &nearest).is_some() || placed > 0 && taken.contains(&bits(x)) {
                    continue;
                }
                places.extend(x);
            }
            origins.push(Some(site));
        }
        Ok(Self { given: candidates, origins, places })
    }

    pub(crate) fn data<'a>(&self, problem: &'a Problem) -> SiteData<'a> {
        SiteData::new(problem, self.origins.iter().copied(), &self.places)
    }

    /// A site in the caller's coordinates.
    pub(crate) fn center(&self, problem: &Problem, site: usize) -> Vec<f64> {
        self.origins[site].map_or_else(|| problem.fixed()[site].clone(), |origin| self.given.row(origin))
    }

    /// The distances from the problem's points to these sites.
    pub(crate) fn distances<'a>(&self, problem: &'a Problem) -> Box<dyn Costs + 'a> {
        match &problem.cost.distance {
            Distance::Table(Table(table)) => {
                table.only(&Vec::from_iter(self.origins.iter().flatten().map(|&it| it as u32)))
            }
            Distance::Metric { .. } => Box::new(problem.distances(&self.places)),
        }
    }

    /// Turns the caller's indices into sites. A candidate that a fixed facility stands on becomes that facility.
    pub(crate) fn of_candidates(&self, problem: &Problem, candidates: &[usize]) -> Result<Vec<usize>, Error> {
        check_sites(candidates, self.given.len())?;
        let mut sites = vec![None; self.given.len()];
        self.origins.iter().enumerate().for_each(|(site, origin)| origin.iter().for_each(|&it| sites[it] = Some(site)));
        let fixed = |&candidate: &usize| problem.fixed().iter().position(|it| *it == self.given.row(candidate));
        let site = |candidate: &usize| {
            sites[*candidate].or_else(|| fixed(candidate)).ok_or(Error::BarredSite { site: *candidate })
        };
        candidates.iter().map(site).collect()
    }

    /// For each new centre, in the caller's coordinates, the nearest site that no earlier centre has taken.
    pub(crate) fn nearest(&self, problem: &Problem, centers: &[Vec<f64>]) -> Result<Vec<NearestSite>, Error> {
        if self.places.is_empty() && !centers.is_empty() {
            return Err(Error::Combination("without coordinates, facilities must be given as site indices"));
        }
        check_rows("centre", centers, problem.points().dimension())?;
        let (n, mut is_taken) = (problem.metric.dimension, vec![false; self.origins.len()]);
        let nearest = |x: &[f64]| {
            let new = self.places.chunks_exact(n).enumerate().skip(problem.fixed().len());
            let free = new.filter(|(site, _)| !is_taken[*site]);
            let (_, site, place) =
                free.map(|(site, place)| (distance(x, place), site, place)).min_by(|a, b| a.0.total_cmp(&b.0))?;
            is_taken[site] = true;
            Some(NearestSite { site, distance: problem.distance_apart(x, place) })
        };
        Ok(problem.to_working("centre", centers)?.chunks_exact(n).filter_map(nearest).collect())
    }
}

fn check_sites(sites: &[usize], count: usize) -> Result<(), Error> {
    let mut seen = HashSet::new();
    match sites.iter().find(|&&site| site >= count || !seen.insert(site)) {
        Some(&index) if index >= count => Err(discrete::Error::Index { what: "candidate", index, count }.into()),
        Some(&site) => Err(discrete::Error::RepeatedSite { site }.into()),
        None => Ok(()),
    }
}
