use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::place::sub;
use super::{to_degrees, to_vector};
use crate::space::norm;

#[test]
fn one_place_has_one_vector() {
    let bits = |longitude, latitude| to_vector(longitude, latitude).map(f64::to_bits);
    assert_eq!(bits(180.0, 12.5), bits(-180.0, 12.5));
    assert_eq!(bits(360.0, -0.0), bits(0.0, 0.0));
    assert_eq!(bits(285.99403, 40.71427), bits(-74.00597, 40.71427));
    assert_eq!(bits(315.0, 3.0), bits(-45.0, 3.0));
    assert_eq!(bits(-133.7, 90.0), bits(21.0, 90.0));
    assert_eq!(to_vector(77.0, -90.0), [0.0, 0.0, -1.0]);
}

#[test]
fn degrees_survive_the_round_trip() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..20_000 {
        let place: [f64; 2] = [random.random_range(-180.0..180.0), random.random_range(-89.9..89.9)];
        let vector = to_vector(place[0], place[1]);
        let (east, north) = (place[0].to_radians(), place[1].to_radians());
        assert!(norm(&sub(vector, [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()])) < 1e-15);
        let [longitude, latitude] = to_degrees(&vector);
        assert_eq!(to_vector(longitude, latitude), vector, "{place:?}");
        let short = place.map(|degrees| (degrees * 1e5).round() / 1e5);
        assert_eq!(to_degrees(&to_vector(short[0], short[1])), short);
    }
}
