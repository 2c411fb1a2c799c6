//! A table of travel costs, joined to the demand, the candidates and the fixed sites of its bundle.
#![no_main]

use weber_io::{
    AmountSpec, CostRows, ObjectiveKind, ReadOptions, Setup, Source, Terms, read_costs, read_demand, read_sites,
};
use weber_io_fuzz::{accepted, files};

fn join(choice: u8, bundle: &[u8]) -> Result<(), weber_io::Error> {
    let file = |wanted: &str| files(bundle).find(|(name, _)| name == wanted).map(|(_, it)| Source::bytes(wanted, it));
    let (options, mut terms) = (ReadOptions::new().for_costs(true).skip_invalid(choice & 1 > 0), Terms::default());
    terms.capacity = (choice & 2 > 0).then(|| AmountSpec::Column("room".into()));
    terms.opening_cost = (choice & 4 > 0).then(|| AmountSpec::Column("rent".into()));
    if choice & 8 > 0 {
        (terms.objective, terms.within) = (ObjectiveKind::Cover, Some(5.0));
    }
    terms.symmetric = choice & 16 > 0;
    terms.cost_rows = (choice & 32 > 0).then_some(CostRows::Sites);
    let Some(costs) = file("costs") else { return Ok(()) };
    let demand = file("demand").map(|file| read_demand(file, &options)).transpose()?;
    let sites = |name| file(name).map(|file| read_sites(file, demand.as_ref(), &options)).transpose();
    let (candidates, fixed) = (sites("candidates")?, sites("fixed")?);
    let setup = Setup::with_costs(&read_costs(costs, &options)?, demand, candidates, fixed, terms)?;
    setup.problem(1).map(drop)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_last() else { return };
    accepted(join(choice, bytes));
});
