//! Lists the sites of a problem on roads: the candidates or all junctions, and then the other facilities.

use std::collections::{HashMap, HashSet};

use crate::Centers;

pub(super) struct Sites {
    /// Each site's node.
    pub(super) nodes: Vec<u32>,
    /// The coordinates that the user gave for some sites, by the site's index.
    pub(super) places: HashMap<usize, Vec<f64>>,
}

impl Sites {
    /// The `candidates`, which are at these `nodes`.
    pub(super) fn listed(candidates: &Centers, nodes: Vec<u32>) -> Self {
        let places = candidates.rows().iter().cloned().enumerate().filter(|(_, place)| !place.is_empty());
        Self { nodes, places: places.collect() }
    }

    /// Each of these `nodes` once, of a graph that has `count`.
    pub(super) fn anywhere(nodes: impl Iterator<Item = u32>, count: usize) -> Self {
        let mut is_site = vec![false; count];
        nodes.for_each(|node| is_site[node as usize] = true);
        Self { nodes: (0..count as u32).filter(|&node| is_site[node as usize]).collect(), places: HashMap::new() }
    }

    /// Returns a site for each of the `facilities`, which are at these `nodes`. It is one that is there already, unless
    /// an earlier facility has taken that or it has other coordinates, and otherwise a new one.
    pub(super) fn add(&mut self, facilities: &Centers, nodes: &[u32]) -> Vec<usize> {
        let mut taken = HashSet::new();
        let mut at_node = HashMap::<u32, Vec<usize>>::from_iter(nodes.iter().map(|&node| (node, Vec::new())));
        for (site, node) in self.nodes.iter().enumerate() {
            at_node.get_mut(node).into_iter().for_each(|sites| sites.push(site));
        }
        let site = |(&node, place): (&u32, &Vec<f64>)| {
            let fits = |site: &usize| place.is_empty() || self.places.get(site).is_none_or(|own| own == place);
            let site = at_node[&node].iter().copied().find(|site| !taken.contains(site) && fits(site));
            let site = site.unwrap_or_else(|| {
                self.nodes.push(node);
                self.nodes.len() - 1
            });
            self.places.extend((!place.is_empty()).then(|| (site, place.clone())));
            taken.insert(site);
            site
        };
        nodes.iter().zip(facilities.rows()).map(site).collect()
    }
}
