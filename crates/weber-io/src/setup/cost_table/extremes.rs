//! Examines the smallest and the largest costs of a table.

use weber_formats::rows::ROUNDING;

use super::pairs::Pairs;
use crate::{Error, Fault, Location};

/// Refuses a cost that is below zero by more than rounding explains. Warns if the largest cost seems to stand for "no
/// route", unless the `max_distance` rules it out.
pub(super) fn review(table: &Pairs, source: &str, max_distance: Option<f64>) -> Result<Option<String>, Error> {
    let costs = || table.routes().map(|pair| pair.cost);
    let (least, largest) = costs().fold((0.0, 0.0), |(least, largest), cost| (cost.min(least), cost.max(largest)));
    // A huge marker may have had a real cost added to it.
    let floor = if largest >= 1e6 { 0.99 * largest } else { largest };
    let (second, count) =
        costs().fold(
            (0.0, 0),
            |(second, count), cost| if cost < floor { (cost.max(second), count) } else { (second, count + 1) },
        );
    if let Some(pair) =
        (-least > ROUNDING * f64::min(largest, 1.0)).then(|| table.routes().find(|it| it.cost == least)).flatten()
    {
        let row = format!("{}, {}", table.points.distinct[pair.point], table.sites.distinct[pair.site]);
        return Err(Location::new(source).error(Fault::Negative { what: "cost", cell: format!("{least:e}"), row }));
    }
    let is_marker = second > 0.0 && largest >= least_ratio(largest, count) * second;
    Ok((is_marker && max_distance.is_none_or(|limit| limit >= largest)).then(|| {
        let shown = if largest >= 1e7 && format!("{largest:e}").len() < 6 {
            format!("{largest:e}")
        } else {
            largest.to_string()
        };
        format!(
            "the cost {shown}, which occurs {count} time(s), looks like a marker for \"no route\", but counts as a \
             cost; if it is one, empty those cells or set --max-distance {second}, the next largest cost"
        )
    }))
}

/// How many times larger than every other cost a `cost` must be to pass for a marker, if it occurs `count` times.
fn least_ratio(cost: f64, count: usize) -> f64 {
    const LIMITS: [f64; 4] = [i16::MAX as f64, u16::MAX as f64, i32::MAX as f64, u32::MAX as f64];
    let digits = cost.to_string().replace('.', "");
    let is_nines = cost >= 99.0 && digits.bytes().all(|digit| digit == b'9');
    let is_round = cost >= 1000.0 && digits.trim_end_matches('0').len() == 1;
    match count {
        3.. if is_nines && cost > 99.0 => 1.2,
        2.. if is_nines && cost > 99.0 => 2.0,
        _ if (is_nines && (cost > 99.0 || count > 1)) || LIMITS.contains(&cost) => 5.0,
        3.. if is_round => 5.0,
        2.. if is_round => 10.0,
        _ if is_round => 100.0,
        _ => 1e4,
    }
}
