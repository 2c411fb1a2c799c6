//! The demand that changes facility between two networks.

use weber::Solution;

/// A fraction of a point that is smaller than this is a rounding error.
const ROUNDING: f64 = 1e-9;

/// A part of a point's demand at one facility, or unserved.
#[derive(Clone, Copy)]
pub(super) struct Service {
    pub(super) facility: Option<usize>,
    pub(super) distance: f64,
    fraction: f64,
}

/// A part of a point's demand that changes facility.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) point: usize,
    pub(super) weight: f64,
    pub(super) from: Service,
    pub(super) to: Service,
}

/// The moves from `before` to `after`, in the order of the points. `successors` has the facility of `after` that each
/// one of `before` remains as. Of a point that is split, as much as possible stays where it is.
pub(super) fn moves<'a>(
    weights: &'a [f64],
    [before, after]: [&'a Solution; 2],
    successors: Vec<Option<usize>>,
) -> impl Iterator<Item = Move> + 'a {
    let (mut old_services, mut new_services) = (services(before), services(after));
    let (mut old, mut new) = (Vec::new(), Vec::new());
    weights.iter().enumerate().flat_map(move |(point, &weight)| {
        old_services(point, &mut old);
        new_services(point, &mut new);
        let stays = |from: &Service, to: &Service| match from.facility {
            Some(facility) => to.facility.is_some() && successors[facility] == to.facility,
            None => to.facility.is_none(),
        };
        let mut found = Vec::new();
        for is_move in [false, true] {
            for from in &mut old {
                for to in &mut new {
                    let fraction = if stays(from, to) == is_move { 0.0 } else { from.fraction.min(to.fraction) };
                    (from.fraction, to.fraction) = (from.fraction - fraction, to.fraction - fraction);
                    if is_move && fraction > ROUNDING {
                        found.push(Move { point, weight: fraction * weight, from: *from, to: *to });
                    }
                }
            }
        }
        found
    })
}

/// A function that lists the parts of each point in turn. They add up to 1.
fn services(solution: &Solution) -> impl FnMut(usize, &mut Vec<Service>) {
    let mut splits = solution.shares().filter(|&(_, _, fraction, _)| fraction < 1.0).peekable();
    move |point, parts| {
        let own = std::iter::from_fn(|| splits.next_if(|&(other, ..)| other == point));
        parts.clear();
        parts.extend(own.map(|(_, facility, fraction, distance)| Service {
            facility: Some(facility),
            distance,
            fraction,
        }));
        let (rest, distance) = (1.0 - parts.iter().map(|part| part.fraction).sum::<f64>(), solution.distances()[point]);
        let is_whole = parts.is_empty() && distance.is_finite();
        let facility = is_whole.then(|| solution.assignment()[point] as usize);
        parts.push(Service {
            facility,
            distance: if is_whole { distance } else { f64::INFINITY },
            fraction: rest.max(0.0),
        });
    }
}
