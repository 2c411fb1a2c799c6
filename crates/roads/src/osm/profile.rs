//! What each mode of travel may use, and how fast it goes. This file is data, and `rules` applies it.
//!
//! The speeds of cars are those of OSRM's stock profile. All speeds are in km/h.

/// A way of travelling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// By car.
    #[default]
    Car,
    /// By bicycle, which is pushed where it may not be ridden.
    Bike,
    /// On foot.
    Foot,
}

impl Mode {
    pub(super) fn profile(self) -> &'static Profile {
        match self {
            Self::Car => &CAR,
            Self::Bike => &BIKE,
            Self::Foot => &FOOT,
        }
    }
}

/// A speed for each of some values of a tag.
pub(super) type Speeds = &'static [(&'static str, f64)];

pub(super) struct Profile {
    /// Who travels, for messages.
    pub(super) traveller: &'static str,
    /// The values of `highway` that are open unless a tag closes them.
    pub(super) highways: Speeds,
    /// Those that are closed unless a tag for this very mode opens them.
    pub(super) by_permission: Speeds,
    /// The access tags, from the most specific. The first `own_keys` name this very mode.
    pub(super) access: &'static [&'static str],
    pub(super) own_keys: usize,
    /// The tags that make a way one-way, from the most specific.
    pub(super) oneway: &'static [&'static str],
    /// Whether motorways and roundabouts are one-way without a tag.
    pub(super) has_implied_oneway: bool,
    /// Whether it may use a contraflow lane or track.
    pub(super) uses_contraflow: bool,
    /// The fraction of a tagged speed limit at which it travels, if limits apply.
    pub(super) limit_fraction: Option<f64>,
    /// The highest speeds on some values of `surface`.
    pub(super) surfaces: Speeds,
    /// The factor on the speed of a road that is private, or only for access.
    pub(super) restricted_factor: f64,
    /// Whether it may use a way with `motorroad=yes`.
    pub(super) uses_motorroads: bool,
    /// The speed at which it is pushed wherever only walking is allowed, also against a one-way street.
    pub(super) pushing: Option<f64>,
    /// The values of `barrier` that block it unless an access tag says otherwise.
    pub(super) barriers: &'static [&'static str],
    pub(super) signal_seconds: f64,
    /// The speed between a position and the road.
    pub(super) leg_speed: f64,
}

/// The values of an access tag that close a way, and those that restrict it. Any other value opens it.
pub(super) const CLOSED: &[&str] =
    &["no", "agricultural", "forestry", "emergency", "military", "psv", "bus", "taxi", "use_sidepath", "dismount"];
pub(super) const RESTRICTED: &[&str] = &["private", "destination", "delivery", "customers", "permit", "residents"];

/// The values of `route` that carry a traveller, and their speed if they have no `duration`.
pub(super) const FERRIES: Speeds = &[("ferry", 5.0), ("shuttle_train", 10.0)];

/// The values of `maxspeed`, after any country code, that stand for a usual limit.
pub(super) const NAMED_LIMITS: Speeds =
    &[("urban", 50.0), ("rural", 90.0), ("trunk", 110.0), ("motorway", 130.0), ("none", 140.0), ("walk", 7.0)];

/// The classes of `highway` from the least important to the most, for drawing. Others are below them all.
pub(super) const RANKS: &[&str] =
    &["residential", "unclassified", "tertiary", "secondary", "primary", "trunk", "motorway"];

#[rustfmt::skip]
const CAR: Profile = Profile {
    traveller: "a car",
    highways: &[
        ("motorway", 90.0), ("motorway_link", 45.0), ("trunk", 85.0), ("trunk_link", 40.0),
        ("primary", 65.0), ("primary_link", 30.0), ("secondary", 55.0), ("secondary_link", 25.0),
        ("tertiary", 40.0), ("tertiary_link", 20.0), ("unclassified", 25.0), ("residential", 25.0), ("road", 25.0),
        ("service", 15.0), ("living_street", 10.0),
    ],
    by_permission: &[("track", 10.0), ("pedestrian", 10.0), ("busway", 25.0)],
    access: &["motorcar", "motor_vehicle", "vehicle", "access"],
    own_keys: 2,
    oneway: &["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"],
    has_implied_oneway: true,
    uses_contraflow: false,
    limit_fraction: Some(0.8),
    surfaces: &[
        ("paving_stones", 60.0), ("sett", 40.0), ("unpaved", 40.0), ("gravel", 40.0), ("dirt", 40.0), ("ground", 40.0),
        ("grass", 40.0), ("cobblestone", 30.0), ("earth", 20.0), ("sand", 20.0), ("mud", 10.0),
    ],
    restricted_factor: 0.5,
    uses_motorroads: true,
    pushing: None,
    barriers: &[
        "bollard", "block", "jersey_barrier", "bus_trap", "sump_buster", "chain", "cycle_barrier", "motorcycle_barrier",
        "stile", "turnstile", "full-height_turnstile", "kissing_gate", "planter", "log", "debris", "fence", "wall",
    ],
    signal_seconds: 2.0,
    leg_speed: 15.0,
};

#[rustfmt::skip]
const BIKE: Profile = Profile {
    traveller: "a bicycle",
    highways: &[
        ("cycleway", 15.0), ("trunk", 15.0), ("trunk_link", 15.0), ("primary", 15.0), ("primary_link", 15.0),
        ("secondary", 15.0), ("secondary_link", 15.0), ("tertiary", 15.0), ("tertiary_link", 15.0),
        ("unclassified", 15.0), ("residential", 15.0), ("road", 15.0), ("service", 15.0), ("living_street", 15.0),
        ("track", 12.0), ("path", 12.0),
    ],
    by_permission: &[
        ("footway", 12.0), ("pedestrian", 12.0), ("bridleway", 12.0), ("busway", 15.0), ("motorway", 15.0),
        ("motorway_link", 15.0),
    ],
    access: &["bicycle", "vehicle", "access"],
    own_keys: 1,
    oneway: &["oneway:bicycle", "oneway:vehicle", "oneway"],
    has_implied_oneway: true,
    uses_contraflow: true,
    limit_fraction: None,
    surfaces: &[
        ("sett", 10.0), ("gravel", 10.0), ("ground", 10.0), ("dirt", 8.0), ("cobblestone", 7.0), ("grass", 6.0),
        ("earth", 6.0), ("sand", 4.0), ("mud", 4.0),
    ],
    restricted_factor: 1.0,
    uses_motorroads: false,
    pushing: Some(4.0),
    barriers: &["fence", "wall", "full-height_turnstile"],
    signal_seconds: 2.0,
    leg_speed: 15.0,
};

#[rustfmt::skip]
const FOOT: Profile = Profile {
    traveller: "a pedestrian",
    highways: &[
        ("footway", 5.0), ("pedestrian", 5.0), ("path", 5.0), ("steps", 5.0), ("track", 5.0), ("cycleway", 5.0),
        ("bridleway", 5.0), ("corridor", 5.0), ("platform", 5.0), ("elevator", 5.0), ("living_street", 5.0),
        ("service", 5.0), ("road", 5.0), ("residential", 5.0), ("unclassified", 5.0), ("tertiary", 5.0),
        ("tertiary_link", 5.0), ("secondary", 5.0), ("secondary_link", 5.0), ("primary", 5.0), ("primary_link", 5.0),
        ("trunk", 5.0), ("trunk_link", 5.0),
    ],
    by_permission: &[("busway", 5.0), ("motorway", 5.0), ("motorway_link", 5.0)],
    access: &["foot", "access"],
    own_keys: 1,
    oneway: &["oneway:foot"],
    has_implied_oneway: false,
    uses_contraflow: false,
    limit_fraction: None,
    surfaces: &[],
    restricted_factor: 1.0,
    uses_motorroads: false,
    pushing: None,
    barriers: &["fence", "wall"],
    signal_seconds: 2.0,
    leg_speed: 5.0,
};
