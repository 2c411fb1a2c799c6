//! Trips on real maps, against the tables of other routers. Each test is skipped without its external files.

use std::collections::HashMap;
use std::path::Path;

use weber_io::{
    Centers, CostPairs, Mode, ReadOptions, RoadOptions, Setup, SiteLists, Source, Terms, Travel, read_demand,
    read_roads, read_sites,
};
use weber_tests::external;

/// The cost from each site to each point, by their ids.
fn costs(map: &Path, options: &RoadOptions, points: Source, sites: Option<Source>) -> HashMap<[String; 2], f64> {
    let roads = read_roads(map, options, &ReadOptions::new()).unwrap();
    let reading = ReadOptions::new().unweighted(true).keep_rows(true).for_costs(roads.has_node_ids());
    let (demand, mut lists) = (read_demand(points, &reading).unwrap(), SiteLists::default());
    lists.candidates = Some(sites.map_or_else(|| Centers::of(&demand), |it| read_sites(it, None, &reading).unwrap()));
    let pairs = CostPairs::new(&Setup::with_roads(roads, Some(demand), lists, Terms::default()).unwrap()).unwrap();
    let ids = pairs.points().iter().flat_map(|point| pairs.sites().iter().map(|site| [site.clone(), point.clone()]));
    ids.zip(pairs.costs().unwrap()).collect()
}

/// The values in one column of a reference table, by the ids in its first two.
fn reference(path: &Path, column: &str) -> Vec<([String; 2], f64)> {
    let text = std::fs::read_to_string(path).unwrap();
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let column = rows.next().unwrap().iter().position(|name| *name == column).unwrap();
    rows.filter_map(|row| Some(([row[0].into(), row[1].into()], row[column].parse().ok()?))).collect()
}

#[test]
fn lengths_and_times_agree_with_osrm() {
    for (name, mode, file, travel, column, [median, high]) in [
        ("liechtenstein", Mode::Car, "car", Travel::Distance, "osrm_shortest_m", [0.005, 0.03]),
        ("porto_alegre", Mode::Car, "car", Travel::Distance, "osrm_shortest_m", [0.005, 0.03]),
        ("liechtenstein", Mode::Foot, "foot", Travel::Distance, "osrm_m", [0.005, 0.03]),
        ("porto_alegre", Mode::Foot, "foot", Travel::Distance, "osrm_m", [0.005, 0.03]),
        ("liechtenstein", Mode::Car, "car", Travel::Time, "osrm_s", [0.2, 0.3]),
        ("porto_alegre", Mode::Car, "car", Travel::Time, "osrm_s", [0.2, 0.3]),
        ("liechtenstein", Mode::Bike, "bike", Travel::Time, "osrm_s", [0.2, 0.3]),
    ] {
        let files =
            [format!("{name}.osm.pbf"), format!("reference/{name}_points.csv"), format!("reference/{name}_{file}.csv")];
        let [Some(map), Some(points), Some(table)] = files.map(|file| external(&format!("roads/{file}"))) else {
            return;
        };
        let mut options = RoadOptions::default();
        (options.mode, options.travel) = (Some(mode), Some(travel));
        let (ours, factor) =
            (costs(&map, &options, points.into(), None), if travel == Travel::Time { 60.0 } else { 1000.0 });
        let theirs = reference(&table, column).into_iter().filter(|(_, value)| *value > 0.0);
        let mut errors = Vec::from_iter(theirs.map(|(pair, value)| (factor * ours[&pair] / value - 1.0).abs()));
        errors.sort_by(f64::total_cmp);
        let found = [errors[errors.len() / 2], errors[errors.len() * 9 / 10]];
        assert!(errors.len() > 3000 && found[0] <= median && found[1] <= high, "{name} {file} {column}: {found:?}");
    }
}

#[test]
fn the_bay_area_agrees_exactly_with_scipy() {
    let files = ["roads/USA-road-d.BAY.gr.gz", "roads/reference/bay_exact.csv"];
    let [Some(graph), Some(table)] = files.map(external) else { return };
    let expected = reference(&table, "weight");
    let list = |end: usize| {
        let nodes = std::collections::BTreeSet::from_iter(expected.iter().map(|(pair, _)| format!("{}\n", pair[end])));
        Source::bytes("nodes", format!("node\n{}", String::from_iter(nodes)))
    };
    assert_eq!(costs(&graph, &RoadOptions::default(), list(1), Some(list(0))), HashMap::from_iter(expected));
}
