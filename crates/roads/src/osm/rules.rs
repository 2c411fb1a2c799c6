//! Applies a [`Profile`] to the tags of a way or a node.

use super::profile::{CLOSED, FERRIES, Mode, NAMED_LIMITS, Profile, RANKS, RESTRICTED, Speeds};

/// The keys and values of one element.
#[derive(Clone, Copy)]
pub(super) struct Tags<'a>(pub(super) &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    fn is(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }
}

/// How a way can be travelled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    /// The speeds along the way and against it, in km/h. A closed direction has 0.
    pub(super) speeds: [f32; 2],
    /// The minutes that the whole way takes, if it is a ferry that states them.
    pub(super) minutes: Option<f32>,
    pub(super) is_ferry: bool,
    pub(super) rank: u8,
}

/// What a node does to a trip that passes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Obstacle {
    #[default]
    None,
    Signal,
    Barrier,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Open,
    Restricted,
    Closed,
}

/// What the most specific of the access tags `keys` says. Of several values, the most open one counts.
fn access(tags: Tags, keys: &[&str]) -> Option<Access> {
    let of_value = |value: &str| match value.trim() {
        value if CLOSED.contains(&value) => Access::Closed,
        value if RESTRICTED.contains(&value) => Access::Restricted,
        _ => Access::Open,
    };
    keys.iter().find_map(|key| tags.get(key))?.split(';').map(of_value).min()
}

fn speed_of(speeds: Speeds, value: &str) -> Option<f64> {
    speeds.iter().find(|it| it.0 == value).map(|it| it.1)
}

impl Profile {
    /// `None` unless the way is open to this mode in some direction.
    pub(super) fn passage(&self, tags: Tags) -> Option<Passage> {
        let (highway, ferry) = (tags.get("highway"), tags.get("route").and_then(|route| speed_of(FERRIES, route)));
        if highway.is_none() && ferry.is_none() && !tags.is("man_made", &["pier"]) {
            return None;
        }
        let mut speeds = self.speeds(tags, ferry);
        if let Some(pushing) = self.pushing.filter(|_| ferry.is_none()) {
            let walking = Mode::Foot.profile().speeds(tags, None);
            speeds = [0, 1].map(|way| if speeds[way] == 0.0 && walking[way] > 0.0 { pushing } else { speeds[way] });
        }
        let class = highway.map(|highway| highway.trim_end_matches("_link"));
        let rank = if ferry.is_some() { Some(RANKS.len() / 2) } else { RANKS.iter().position(|it| Some(*it) == class) };
        (speeds != [0.0; 2]).then(|| Passage {
            speeds: speeds.map(|speed| speed as f32),
            minutes: ferry.and(tags.get("duration")).and_then(minutes).map(|minutes| minutes as f32),
            is_ferry: ferry.is_some(),
            rank: rank.map_or(0, |rank| rank as u8 + 1),
        })
    }

    fn speeds(&self, tags: Tags, ferry: Option<f64>) -> [f64; 2] {
        let (general, own) = (access(tags, self.access), access(tags, &self.access[..self.own_keys]));
        let is_permitted = own.is_some_and(|own| own != Access::Closed);
        // A pier leads to a ferry, and is walked on like a footway.
        let highway = tags.get("highway").unwrap_or("footway");
        let by_class = match ferry {
            // A ferry that names its passengers, and not cars, does not carry them.
            Some(_) if self.uses_motorroads && general.is_none() && access(tags, &["foot", "bicycle"]).is_some() => {
                None
            }
            Some(speed) => Some(speed),
            None => speed_of(self.highways, highway).or(speed_of(self.by_permission, highway).filter(|_| is_permitted)),
        };
        let is_barred = general == Some(Access::Closed)
            || tags.is("impassable", &["yes"])
            || self.uses_motorroads && (tags.is("area", &["yes"]) || tags.is("service", &["emergency_access"]))
            || !self.uses_motorroads && tags.is("motorroad", &["yes"]) && !is_permitted;
        let Some(by_class) = by_class.filter(|_| !is_barred) else { return [0.0; 2] };
        let factor = if general == Some(Access::Restricted) { self.restricted_factor } else { 1.0 };
        let most = tags.get("surface").and_then(|surface| speed_of(self.surfaces, surface)).unwrap_or(f64::INFINITY);
        let speed = |key: &str| {
            let limit = || tags.get(key).or(tags.get("maxspeed")).and_then(speed_limit);
            let by_limit =
                self.limit_fraction.filter(|_| ferry.is_none()).and_then(|fraction| Some(fraction * limit()?));
            factor * by_limit.unwrap_or(by_class).min(most)
        };
        let [forward, backward] = self.directions(tags, highway);
        [if forward { speed("maxspeed:forward") } else { 0.0 }, if backward { speed("maxspeed:backward") } else { 0.0 }]
    }

    /// Whether one-way rules allow travel along the way, and against it.
    fn directions(&self, tags: Tags, highway: &str) -> [bool; 2] {
        const LANES: [&str; 4] = ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"];
        const SIDES: [&str; 2] = ["cycleway:left:oneway", "cycleway:right:oneway"];
        let has_contraflow = || {
            LANES.iter().any(|key| tags.get(key).is_some_and(|lane| lane.starts_with("opposite")))
                || SIDES.iter().any(|key| tags.is(key, &["-1", "no"]))
        };
        if self.uses_contraflow && tags.get(self.oneway[0]).is_none() && has_contraflow() {
            return [true; 2];
        }
        let is_implied = highway == "motorway" || tags.is("junction", &["roundabout", "circular"]);
        match self.oneway.iter().find_map(|key| tags.get(key)) {
            Some("yes" | "1" | "true") => [true, false],
            Some("-1" | "reverse") => [false, true],
            // Its direction depends on the time of day.
            Some("reversible") => [false; 2],
            None if is_implied && self.has_implied_oneway => [true, false],
            _ => [true; 2],
        }
    }

    pub(super) fn obstacle(&self, tags: Tags) -> Obstacle {
        let Some(barrier) = tags.get("barrier") else {
            return if tags.is("highway", &["traffic_signals"]) { Obstacle::Signal } else { Obstacle::None };
        };
        let is_solid = self.barriers.contains(&barrier) && !tags.is("bollard", &["rising"]);
        let blocks = match access(tags, self.access) {
            Some(Access::Closed) if self.pushing.is_some() => Mode::Foot.profile().obstacle(tags) == Obstacle::Barrier,
            Some(access) => access == Access::Closed,
            None => is_solid,
        };
        if blocks { Obstacle::Barrier } else { Obstacle::None }
    }
}

/// A value of `maxspeed` in km/h, such as `50`, `30 mph`, `DE:urban` or `DE:zone30`.
fn speed_limit(text: &str) -> Option<f64> {
    let text = text.split(';').next()?.rsplit(':').next()?.trim().trim_start_matches("zone");
    let (number, unit) = text.split_at(text.find(|it: char| !it.is_ascii_digit() && it != '.').unwrap_or(text.len()));
    let factor = match unit.trim() {
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => 1.609344,
        "knots" => 1.852,
        name => return speed_of(NAMED_LIMITS, name),
    };
    Some(number.parse::<f64>().ok()? * factor).filter(|limit| (1.0..=300.0).contains(limit))
}

/// A value of `duration` in minutes: `MM`, `HH:MM`, `HH:MM:SS`, or ISO 8601 such as `PT1H30M`.
fn minutes(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let total = match text.trim().strip_prefix('P') {
        Some(iso) => {
            let units = [('D', 1440.0), ('H', 60.0), ('M', 1.0), ('S', 1.0 / 60.0)];
            let part = |part: &str| {
                let (digits, factor) =
                    units.iter().find_map(|&(unit, factor)| Some((part.strip_suffix(unit)?, factor)))?;
                Some(number(digits.trim_start_matches('T'))? * factor)
            };
            iso.split_inclusive(['D', 'H', 'M', 'S']).map(part).sum::<Option<f64>>()?
        }
        None => match Option::<Vec<f64>>::from_iter(text.split(':').map(number))?[..] {
            [minutes] => minutes,
            [hours, minutes] => 60.0 * hours + minutes,
            [hours, minutes, seconds] => 60.0 * hours + minutes + seconds / 60.0,
            _ => return None,
        },
    };
    Some(total).filter(|total| (1e-3..1e6).contains(total))
}
