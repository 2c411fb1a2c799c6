//! Arranges the pairs of a table as the problem's dense or sparse matrix of costs.

use std::sync::Arc;

use weber::discrete::{self, Costs, Dense, Sparse};

use super::ids::invalid;
use super::pairs::Pairs;
use crate::Error;

/// The costs in the problem's order. `rows` and `columns` give the table's index for each of the problem's points and
/// sites, if the table has it. The matrix is sparse if fewer than a third of the pairs have a route.
pub(super) fn cost_matrix(
    table: &Pairs,
    rows: &[Option<usize>],
    columns: &[Option<usize>],
    source: &str,
) -> Result<Arc<dyn Costs>, Error> {
    let (points, sites) = (inverse(rows, table.points.distinct.len()), inverse(columns, table.sites.distinct.len()));
    let (points, sites) = (&points, &sites);
    // Several points may share an id. A cost that rounding has left below zero is zero.
    let triples = table.iter().flat_map(|pair| {
        let with_point = move |&point| sites[pair.site].iter().map(move |&site| (point, site, pair.cost.max(0.0)));
        points[pair.point].iter().flat_map(with_point)
    });
    let refuse = |error| match error {
        discrete::Error::RepeatedPair { point, site, costs: [first, second] } => {
            let [point, site] = [(&table.points, rows[point]), (&table.sites, columns[site])]
                .map(|(ids, at)| at.map_or("", |at| &ids.distinct[at]));
            invalid(source, "a pair is given twice", format!("{site:?} and {point:?} have both {first} and {second}"))
        }
        error => weber::Error::from(error).into(),
    };
    let (routes, size) = (triples.clone().filter(|triple| triple.2.is_finite()).count(), rows.len() * columns.len());
    let (is_sparse, mut values) = (3 * routes < size, Vec::new());
    // An entry of a sparse matrix takes as much memory as two costs.
    let needed = if is_sparse { 2 * triples.clone().count() } else { size };
    values.try_reserve_exact(needed).map_err(|_| weber_formats::Error::out_of_memory(source))?;
    if is_sparse {
        drop(values);
        return Ok(Arc::new(Sparse::from_pairs(rows.len(), columns.len(), triples).map_err(refuse)?));
    }
    values.resize(size, f64::NAN);
    triples.into_iter().try_for_each(|(point, site, cost)| {
        match std::mem::replace(&mut values[point * columns.len() + site], cost) {
            first if first.is_nan() || first == cost => Ok(()),
            first => Err(refuse(discrete::Error::RepeatedPair { point, site, costs: [first, cost] })),
        }
    })?;
    values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::INFINITY);
    Ok(Arc::new(Dense::new(columns.len(), values).map_err(refuse)?))
}

/// For each of the table's `count` ids, the indices at which `list` has it.
fn inverse(list: &[Option<usize>], count: usize) -> Vec<Vec<usize>> {
    let mut found = vec![Vec::new(); count];
    list.iter().enumerate().for_each(|(index, at)| at.iter().for_each(|&at| found[at].push(index)));
    found
}
