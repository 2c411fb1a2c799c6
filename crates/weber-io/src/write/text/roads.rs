//! Sentences about travel by road.

use super::number::rounded;
use crate::setup::Routes;
use crate::{Direction, Mode};

/// Describes how a trip is measured.
pub(super) fn measure(routes: &Routes) -> String {
    let mode = match routes.options.mode {
        Some(Mode::Car) => "by car",
        Some(Mode::Bike) => "by bicycle",
        Some(Mode::Foot) => "on foot",
        None => "on the network",
    };
    let direction = if routes.options.direction == Direction::ToFacility { "to" } else { "from" };
    format!("{mode} {direction} the facility, in {}", unit_name(routes.unit))
}

/// The unit with this symbol, as a sentence names it.
fn unit_name(symbol: &'static str) -> &'static str {
    match symbol {
        "" => "the network's own unit",
        "min" => "minutes",
        symbol => symbol,
    }
}

/// How far the points are from the roads, and what that adds to a trip.
pub(super) fn legs(routes: &Routes) -> Option<String> {
    let (map, [median, longest]) = (&routes.frame.as_ref()?.map, routes.legs?);
    let (unit, size) = map.length_unit(routes.options.miles);
    let length = |length: f64| format!("{} {unit}", rounded(length / size, 3)).trim_end().to_owned();
    let cost = format!("{} {}", rounded(longest * map.network.leg_cost(), 3), routes.unit);
    let cost = if routes.unit == unit && !unit.is_empty() {
        String::new()
    } else {
        format!(", which costs {}", cost.trim_end())
    };
    Some(format!(
        "in a straight line, counted in every trip: median {}, longest {}{cost}",
        length(median),
        length(longest)
    ))
}
