//! Each rule of the profiles, on a small map.
//!
//! The map has a way under test from A through M to B along the equator, and a long detour that is open to all.

use std::io::Cursor;

use roads::osm::{self, Map, Mode, Unit};
use roads::{Error, Position, Surface};

use crate::maps::{assert_near, costs};

const A: Position = [0.0, 0.0];
const B: Position = [0.02, 0.0];

/// The speed of a direction that is closed.
const NO: f64 = 0.0;

fn xml(tags: &str) -> String {
    let tag = |(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#);
    tags.split(',').filter_map(|tag| tag.split_once('=')).map(tag).collect()
}

fn document(way: &str, node: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><osm version="0.6">
        <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/>{}</way>
        <way id="2"><nd ref="1"/><nd ref="-4"/><nd ref="3"/>{}</way>
        <node id="3" lon="0.02" lat="0"/><node id="1" lon="0" lat="0"/><node id="-4" lon="0.01" lat="3"/>
        <node id="2" lon="0.01" lat="0">{}</node>
        <relation id="1"><member type="way" ref="1" role=""/><tag k="access" v="no"/></relation></osm>"#,
        xml(way),
        xml("highway=residential"),
        xml(node)
    )
}

fn read(text: &str, mode: Mode, unit: Unit) -> Result<Map, Error> {
    osm::read(Cursor::new(text), mode, unit)
}

/// The minutes from A to B and back. They are infinite where the trip takes the detour.
fn minutes(mode: Mode, way: &str, node: &str) -> [f64; 2] {
    let found = costs(&read(&document(way, node), mode, Unit::Minutes).unwrap().network, &[A, B]);
    [found[0][1], found[1][0]].map(|minutes| if minutes > 1000.0 { f64::INFINITY } else { minutes })
}

#[track_caller]
fn assert_speeds(mode: Mode, cases: &[(&str, [f64; 2])]) {
    for (way, expected) in cases {
        let speeds = minutes(mode, way, "").map(|minutes| 60.0 * Surface::Earth.distance(A, B) / minutes);
        assert!((0..2).all(|at| (speeds[at] - expected[at]).abs() < 1e-4), "{mode:?} on {way}: {speeds:?}");
    }
}

#[test]
fn a_car_goes_at_the_speed_of_the_class_the_limit_or_the_surface() {
    assert_speeds(
        Mode::Car,
        &[
            ("highway=trunk", [85.0; 2]),
            ("highway=primary", [65.0; 2]),
            ("highway=secondary_link", [25.0; 2]),
            ("highway=service", [15.0; 2]),
            ("highway=living_street", [10.0; 2]),
            ("highway=primary,maxspeed=50", [40.0; 2]),
            ("highway=primary,maxspeed=30 mph", [0.8 * 30.0 * 1.609344; 2]),
            ("highway=primary,maxspeed=DE:urban", [40.0; 2]),
            ("highway=primary,maxspeed=DE:zone30", [24.0; 2]),
            ("highway=primary,maxspeed=signals", [65.0; 2]),
            ("highway=primary,maxspeed=0", [65.0; 2]),
            ("highway=primary,maxspeed=50,maxspeed:backward=100", [40.0, 80.0]),
            ("highway=primary,surface=cobblestone", [30.0; 2]),
        ],
    );
}

#[test]
fn the_most_specific_access_tag_decides_for_a_car() {
    assert_speeds(
        Mode::Car,
        &[
            ("highway=footway", [NO; 2]),
            ("highway=construction", [NO; 2]),
            ("highway=track", [NO; 2]),
            ("highway=track,access=yes", [NO; 2]),
            ("highway=track,motor_vehicle=yes", [10.0; 2]),
            ("highway=tertiary,access=no", [NO; 2]),
            ("highway=tertiary,vehicle=agricultural", [NO; 2]),
            ("highway=tertiary,access=no,vehicle=yes", [40.0; 2]),
            ("highway=tertiary,vehicle=yes,motor_vehicle=no", [NO; 2]),
            ("highway=tertiary,motor_vehicle=no,motorcar=yes", [40.0; 2]),
            ("highway=tertiary,access=private", [20.0; 2]),
            ("highway=tertiary,motor_vehicle=forestry;destination", [20.0; 2]),
            ("highway=tertiary,area=yes", [NO; 2]),
            ("highway=tertiary,impassable=yes", [NO; 2]),
            ("highway=service,service=emergency_access", [NO; 2]),
        ],
    );
}

#[test]
fn one_way_rules_bind_a_car() {
    assert_speeds(
        Mode::Car,
        &[
            ("highway=tertiary,oneway=yes", [40.0, NO]),
            ("highway=tertiary,oneway=1", [40.0, NO]),
            ("highway=tertiary,oneway=true", [40.0, NO]),
            ("highway=tertiary,oneway=-1", [NO, 40.0]),
            ("highway=tertiary,oneway=no", [40.0; 2]),
            ("highway=tertiary,oneway=alternating", [40.0; 2]),
            ("highway=tertiary,oneway=reversible", [NO; 2]),
            ("highway=tertiary,junction=roundabout", [40.0, NO]),
            ("highway=motorway", [90.0, NO]),
            ("highway=motorway,oneway=no", [90.0; 2]),
            ("highway=tertiary,oneway=yes,oneway:bicycle=no,cycleway=opposite", [40.0, NO]),
            ("highway=tertiary,oneway:motor_vehicle=yes", [40.0, NO]),
        ],
    );
}

#[test]
fn a_bicycle_is_pushed_where_it_may_not_be_ridden() {
    assert_speeds(
        Mode::Bike,
        &[
            ("highway=cycleway", [15.0; 2]),
            ("highway=primary,maxspeed=100,motor_vehicle=no", [15.0; 2]),
            ("highway=path,surface=grass", [6.0; 2]),
            ("highway=footway", [4.0; 2]),
            ("highway=footway,bicycle=yes", [12.0; 2]),
            ("highway=steps", [4.0; 2]),
            ("highway=tertiary,bicycle=dismount", [4.0; 2]),
            ("highway=tertiary,bicycle=no,foot=no", [NO; 2]),
            ("highway=tertiary,access=no,bicycle=designated", [15.0; 2]),
            ("highway=motorway", [NO; 2]),
            ("highway=trunk,motorroad=yes", [NO; 2]),
            ("highway=tertiary,oneway=yes", [15.0, 4.0]),
            ("highway=tertiary,oneway=yes,foot=no", [15.0, NO]),
            ("highway=tertiary,oneway=yes,oneway:bicycle=no", [15.0; 2]),
            ("highway=tertiary,oneway=yes,cycleway:left=opposite_lane", [15.0; 2]),
            ("highway=tertiary,oneway=yes,cycleway:left:oneway=-1", [15.0; 2]),
            ("highway=cycleway,oneway:bicycle=-1", [4.0, 15.0]),
        ],
    );
}

#[test]
fn a_pedestrian_ignores_one_way_streets_and_may_use_a_trunk_road() {
    assert_speeds(
        Mode::Foot,
        &[
            ("highway=steps", [5.0; 2]),
            ("man_made=pier", [5.0; 2]),
            ("highway=trunk,oneway=yes", [5.0; 2]),
            ("highway=tertiary,junction=roundabout,vehicle=no", [5.0; 2]),
            ("highway=footway,oneway:foot=yes", [5.0, NO]),
            ("highway=motorway", [NO; 2]),
            ("highway=trunk,motorroad=yes", [NO; 2]),
            ("highway=path,access=no", [NO; 2]),
            ("highway=path,access=no,foot=permissive", [5.0; 2]),
            ("highway=primary,foot=no", [NO; 2]),
        ],
    );
}

#[test]
fn a_ferry_takes_its_duration_or_goes_slowly() {
    for (duration, expected) in [("25", 25.0), ("00:25", 25.0), ("1:05:30", 65.5), ("PT1H30M", 90.0)] {
        assert_near(minutes(Mode::Car, &format!("route=ferry,duration={duration}"), "")[1], expected);
    }
    assert_speeds(
        Mode::Car,
        &[
            ("route=ferry", [5.0; 2]),
            ("route=ferry,duration=soon", [5.0; 2]),
            ("route=ferry,motor_vehicle=no", [NO; 2]),
            ("route=ferry,foot=yes", [NO; 2]),
            ("route=ferry,foot=yes,motorcar=yes", [5.0; 2]),
            ("route=bus", [NO; 2]),
        ],
    );
    assert_speeds(Mode::Foot, &[("route=ferry,motor_vehicle=no", [5.0; 2])]);
    assert_eq!(read(&document("route=ferry", ""), Mode::Car, Unit::Minutes).unwrap().untimed_ferries, 1);
}

#[test]
fn barriers_block_and_signals_delay() {
    for (node, blocked) in [
        ("barrier=bollard", [true, false, false]),
        ("barrier=bollard,bollard=rising", [false; 3]),
        ("barrier=bollard,motorcar=yes", [false; 3]),
        ("barrier=gate", [false; 3]),
        ("barrier=gate,access=private", [false; 3]),
        ("barrier=gate,access=no", [true; 3]),
        ("barrier=gate,access=no,foot=yes", [true, false, false]),
        ("barrier=wall", [true; 3]),
    ] {
        let found =
            [Mode::Car, Mode::Bike, Mode::Foot].map(|mode| minutes(mode, "highway=tertiary", node)[0].is_infinite());
        assert_eq!(found, blocked, "{node}");
    }
    let [plain, delayed] = ["", "highway=traffic_signals"].map(|node| minutes(Mode::Car, "highway=tertiary", node)[0]);
    assert_near(delayed - plain, 2.0 / 60.0);
    // Either side of a barrier is still reached, from its own end.
    let network = read(&document("highway=tertiary", "barrier=bollard"), Mode::Car, Unit::Kilometers).unwrap().network;
    let found = costs(&network, &[A, [0.009, 0.0], [0.011, 0.0], B]);
    assert_near(found[0][1] + found[3][2], 0.9 * Surface::Earth.distance(A, B));
    assert!(found[1][2] > 600.0);
}

#[test]
fn legs_cost_15_km_an_hour_or_5_on_foot_and_lengths_ignore_speed() {
    let (off, text) = ([0.01, -0.001], document("highway=tertiary,access=private", ""));
    let (leg, road) = (Surface::Earth.distance(off, [0.01, 0.0]), Surface::Earth.distance(A, [0.01, 0.0]));
    for (mode, unit, expected) in [
        (Mode::Car, Unit::Minutes, 60.0 * (leg / 15.0 + road / 20.0)),
        (Mode::Foot, Unit::Minutes, 60.0 * (leg + road) / 5.0),
        (Mode::Car, Unit::Kilometers, leg + road),
        (Mode::Bike, Unit::Miles, (leg + road) / 1.609344),
    ] {
        assert_near(costs(&read(&text, mode, unit).unwrap().network, &[off, A])[0][1], expected);
    }
}

#[test]
fn a_way_is_cut_at_an_absent_node_and_a_deleted_one_is_left_out() {
    let whole = document("highway=tertiary", "");
    for (text, absent) in [
        (whole.replace(r#"<node id="2""#, r#"<node id="9""#), 1),
        (whole.replacen("<way ", r#"<way action="delete" "#, 1), 0),
    ] {
        let map = read(&text, Mode::Car, Unit::Kilometers).unwrap();
        assert!(costs(&map.network, &[A, B])[0][1] > 600.0);
        assert_eq!(map.absent_nodes, absent);
    }
}

#[test]
fn files_that_are_cut_short_foreign_or_without_roads_are_errors() {
    let message = |bytes: &[u8]| osm::read(Cursor::new(bytes), Mode::Car, Unit::Minutes).unwrap_err().to_string();
    let text = document("highway=tertiary", "");
    (0..text.len()).for_each(|end| assert!(message(&text.as_bytes()[..end]).starts_with("not valid"), "{end}"));
    assert!(
        message(text.replace("tertiary", "path").replace("residential", "steps").as_bytes()).contains("open to a car")
    );
    assert!(
        message(text.replace("<node id=\"", "<node id=\"7").replace("7-4", "8").as_bytes())
            .contains("none of their nodes")
    );
    let failed = text.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>");
    assert!(message(failed.as_bytes()).contains("incomplete"));

    let pbf = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/helsinki.osm.pbf")).unwrap();
    for end in (20..200).chain((200..pbf.len()).step_by(4999)).chain([pbf.len() - 1]) {
        assert!(message(&pbf[..end]).contains("cut short"), "{end}: {}", message(&pbf[..end]));
    }
    assert!(message(&[&pbf[..], &[0, 0]].concat()).contains("cut short"));
}
