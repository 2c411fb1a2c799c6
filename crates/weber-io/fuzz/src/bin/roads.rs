//! A road network in any format, joined to a few points, with the costs between them.
#![no_main]

use weber_io::{
    AmountSpec, Centers, CostPairs, Dataset, Mode, ReadOptions, RoadOptions, Setup, SiteLists, Source, Terms,
    read_roads,
};
use weber_io_fuzz::accepted;

fn route(choice: u8, bytes: &[u8]) -> Result<(), weber_io::Error> {
    let mut options = RoadOptions::default();
    match choice % 8 {
        1 => options.mode = Some(Mode::Bike),
        2 => options.mode = Some(Mode::Foot),
        3 => (options.speed, options.oneway) = (Some(AmountSpec::Column("2".into())), Some("3".into())),
        4 => options.oneway = Some("all".into()),
        _ => {}
    }
    let roads = read_roads(Source::bytes("input", bytes), &options, &ReadOptions::new())?;
    let (mut demand, mut sites) = (None, SiteLists::default());
    if !roads.has_node_ids() {
        let points = Dataset::new([[0.0, 0.0], [0.01, 0.001], [0.02, 0.01]])?.into_geographic()?;
        (sites.candidates, demand) = (Some(Centers::of(&points)), Some(points));
    } else if bytes.windows(4).any(|digits| digits.iter().all(u8::is_ascii_digit)) {
        // Every node is a point, so a graph that claims thousands would only be slow.
        return Ok(());
    }
    let pairs = CostPairs::new(&Setup::with_roads(roads, demand, sites, Terms::default())?)?;
    let (costs, count) = (pairs.costs()?, pairs.sites().len());
    assert!(costs.iter().all(|&cost| cost >= 0.0));
    assert!((0..count).all(|place| costs[place * count + place] == 0.0));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    if choice == 255 {
        _ = roads::read_dimacs_positions(&String::from_utf8_lossy(bytes), 3);
    }
    accepted(route(choice, bytes));
});
