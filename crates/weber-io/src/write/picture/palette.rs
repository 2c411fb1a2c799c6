//! The facilities' colours.

use super::path::Xy;

/// Each colour is visible on light and dark backgrounds, and a white numeral on it has a contrast of at least 4.5 to 1.
/// Red is kept for closed sites and for demand that is not covered.
pub(super) const COLORS: [&str; 10] =
    ["#2a6ad8", "#b85a08", "#0d8259", "#8456d0", "#0b7d99", "#8f7000", "#bf3d95", "#4f7f18", "#96603c", "#5b6fa0"];

/// The number of other facilities that each facility is compared with.
const LOOK_BACK: usize = 2000;

/// The colours of the `sites`. One that is `given` its colour keeps it. Each other one takes, in turn, the colour whose
/// nearest use is farthest away, so the first take the unused colours in order.
pub(super) fn colors(sites: &[Xy], given: impl Fn(usize) -> Option<&'static str>) -> Vec<&'static str> {
    let index_of = |color| COLORS.iter().position(|&it| it == color);
    let mut chosen = Vec::from_iter((0..sites.len()).map(|site| given(site).and_then(index_of)));
    let mut colored = Vec::from_iter(sites.iter().zip(&chosen).filter_map(|(&at, color)| Some((at, (*color)?))));
    for (&site, color) in sites.iter().zip(&mut chosen).filter(|(_, color)| color.is_none()) {
        let mut nearest = [f64::INFINITY; COLORS.len()];
        for &(other, color) in colored.iter().rev().take(LOOK_BACK) {
            nearest[color] = nearest[color].min(squared_distance(site, other));
        }
        *color = (0..COLORS.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
        colored.extend(color.map(|color| (site, color)));
    }
    chosen.into_iter().map(|color| COLORS[color.unwrap_or(0)]).collect()
}

/// The one of the `others` for which it and the site at `index` are each other's nearest. Such a pair shares a colour,
/// so that a map changes little between two networks.
pub(super) fn counterpart(sites: &[Xy], index: usize, others: &[Xy]) -> Option<usize> {
    let nearest = |all: &[Xy], to: Xy| {
        (0..all.len().min(LOOK_BACK))
            .min_by(|&a, &b| squared_distance(all[a], to).total_cmp(&squared_distance(all[b], to)))
    };
    (index < LOOK_BACK)
        .then(|| nearest(others, sites[index]))?
        .filter(|&other| nearest(sites, others[other]) == Some(index))
}

fn squared_distance(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

#[cfg(test)]
mod tests {
    use super::COLORS;

    /// The contrast ratio as WCAG 2 defines it.
    #[test]
    fn white_numerals_are_legible_on_every_colour() {
        for color in COLORS {
            let channel = |at: usize| f64::from(u8::from_str_radix(&color[at..at + 2], 16).unwrap()) / 255.0;
            let linear =
                |value: f64| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
            let luminance = 0.2126 * linear(channel(1)) + 0.7152 * linear(channel(3)) + 0.0722 * linear(channel(5));
            assert!(1.05 / (luminance + 0.05) >= 4.5, "{color}");
        }
    }
}
