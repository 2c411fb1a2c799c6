//! Gazetteers and joined tables, with the order lines that they locate, their sums and the baseline that serves them.
#![no_main]

use weber_io::{ReadOptions, ScoredBaseline, Setup, Source, read_centers, read_demand, read_join, read_places};
use weber_io_fuzz::{accepted, files};

fn locate(choice: u8, bundle: &[u8]) -> Result<(), weber_io::Error> {
    let named = |wanted: &'static str| {
        files(bundle).filter(move |(name, _)| name == wanted).map(move |(_, bytes)| Source::bytes(wanted, bytes))
    };
    let (plain, baseline) = (ReadOptions::new(), named("baseline").next());
    let mut options = ReadOptions::new().keep_rows(true).skip_invalid(choice & 1 > 0);
    for file in named("places") {
        options = options.places(read_places(file, &plain)?);
    }
    for file in named("join") {
        options = options.join(read_join(file, &plain)?);
    }
    if choice & 2 > 0 {
        options = options.sum_by(["1"]);
    }
    if choice & 4 > 0 {
        options = options.place(["1", "2"]);
    }
    if baseline.is_some() {
        options = options.assigned("depot");
    }
    let Some(file) = named("demand").next() else { return Ok(()) };
    let demand = read_demand(file, &options)?;
    let points = demand.points().len();
    assert_eq!(demand.by_row().count(), demand.rows().expect("the rows were asked for").iter().count());
    assert!(demand.by_row().flatten().all(|point| point < points));
    if demand.is_geographic() {
        assert!(demand.points().column(1).iter().all(|latitude| latitude.abs() <= 90.0));
    }
    if let Some(file) = baseline {
        let facilities = read_centers(file, &demand, &options)?;
        let today = ScoredBaseline::score(&Setup::new(demand).baseline(facilities))?;
        assert!(today.solution().objective() >= 0.0);
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    accepted(locate(choice, bytes));
});
