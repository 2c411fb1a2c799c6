//! Brute force on the sphere, sharing no code with the solver: the cost of sites, and the best move of one of them.

use rayon::prelude::*;

const RADIUS: f64 = 6371.0088;

/// Polygons, each a list of rings of (longitude, latitude).
pub(super) type Polygons = [Vec<Vec<[f64; 2]>>];

/// Whether a point lies in one of the polygons, by the even-odd rule.
pub(super) fn covers(polygons: &Polygons, [x, y]: [f64; 2]) -> bool {
    polygons.iter().any(|rings| {
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let crossed =
            edges.filter(|(p, q)| (p[1] > y) != (q[1] > y) && x < p[0] + (y - p[1]) / (q[1] - p[1]) * (q[0] - p[0]));
        crossed.count() % 2 == 1
    })
}

/// The multiples of `step` degrees in the polygons' bounding box.
pub(super) fn nodes(polygons: &Polygons, step: f64) -> Vec<[f64; 2]> {
    let multiples = |axis: usize| {
        let indices = || polygons.iter().flatten().flatten().map(|vertex| (vertex[axis] / step).round() as i64);
        (indices().min().unwrap_or(0)..=indices().max().unwrap_or(0)).map(move |index| index as f64 * step)
    };
    let latitudes: Vec<_> = multiples(1).collect();
    multiples(0).flat_map(|lon| latitudes.iter().map(move |&lat| [lon, lat])).collect()
}

fn unit_vector(place: &[f64]) -> [f64; 3] {
    let (lon, lat) = (place[0].to_radians(), place[1].to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

fn squared_chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

fn kilometers(squared_chord: f64) -> f64 {
    2.0 * RADIUS * (squared_chord.sqrt() / 2.0).min(1.0).asin()
}

/// The distance in km between two places that start with their longitude and latitude.
pub(super) fn great_circle(a: &[f64], b: &[f64]) -> f64 {
    kilometers(squared_chord(unit_vector(a), unit_vector(b)))
}

/// Weighted places and the two or more sites that serve them.
pub(super) struct Network {
    places: Vec<Place>,
    sites: usize,
}

struct Place {
    position: [f64; 3],
    weight: f64,
    site: usize,
    nearest: f64,
    second: f64,
    second_chord: f64,
}

impl Network {
    pub(super) fn new(places: impl Iterator<Item = ([f64; 2], f64)>, sites: &[Vec<f64>]) -> Self {
        let sites: Vec<_> = sites.iter().map(|site| unit_vector(site)).collect();
        let places = places.map(|(degrees, weight)| {
            let position = unit_vector(&degrees);
            let mut chords: Vec<_> = sites.iter().map(|&site| squared_chord(site, position)).zip(0..).collect();
            chords.select_nth_unstable_by(1, |a, b| a.0.total_cmp(&b.0));
            let ((chord, site), (second_chord, _)) = (chords[0], chords[1]);
            Place { position, weight, site, nearest: kilometers(chord), second: kilometers(second_chord), second_chord }
        });
        Self { places: places.collect(), sites: sites.len() }
    }

    /// The weighted sum of great-circle kilometres.
    pub(super) fn cost(&self) -> f64 {
        self.places.iter().map(|place| place.weight * place.nearest).sum()
    }

    /// The lowest change in cost from moving one site, other than the first `fixed`, to one of `nodes`.
    pub(super) fn best_move(&self, fixed: usize, nodes: &[[f64; 2]]) -> f64 {
        let mut closing = vec![0.0; self.sites];
        self.places.iter().for_each(|place| closing[place.site] += place.weight * (place.second - place.nearest));
        let change = |node: &[f64; 2]| {
            let (node, mut opening, mut closing) = (unit_vector(node), 0.0, closing.clone());
            for place in &self.places {
                let chord = squared_chord(node, place.position);
                if chord < place.second_chord {
                    let distance = kilometers(chord);
                    opening += place.weight * (distance - place.nearest).min(0.0);
                    closing[place.site] -= place.weight * (place.second - distance.max(place.nearest));
                }
            }
            opening + closing[fixed..].iter().copied().fold(f64::INFINITY, f64::min)
        };
        nodes.par_iter().map(change).reduce(|| f64::INFINITY, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_move_is_that_of_trying_each_in_turn() {
        let places = || (0..40).map(|i| ([f64::from(i * 7 % 19), f64::from(i * 5 % 13)], f64::from(1 + i % 3)));
        let sites = vec![vec![1.0, 1.0], vec![3.0, 9.0], vec![17.0, 2.0]];
        let square = [vec![vec![[0.0, 0.0], [18.0, 0.0], [18.0, 12.0], [0.0, 12.0]]]];
        assert!(covers(&square, [1.0, 1.0]) && !covers(&square, [-1.0, 1.0]));
        let nodes = nodes(&square, 3.0);
        assert_eq!(nodes.len(), 35);

        let mut least = f64::INFINITY;
        for (site, node) in (1..3).flat_map(|site| nodes.iter().map(move |node| (site, node))) {
            let mut moved = sites.clone();
            moved[site] = node.to_vec();
            least = least.min(Network::new(places(), &moved).cost());
        }
        let network = Network::new(places(), &sites);
        assert!((network.cost() + network.best_move(1, &nodes) - least).abs() < 1e-9 * least);
    }
}
