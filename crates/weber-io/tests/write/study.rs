//! Runs that have a baseline.

use std::ops::RangeInclusive;

use weber::Unit;
use weber_io::{
    AmountSpec, ReadOptions, Report, ResultFile, ScoredBaseline, Setup, Source, Terms, read_centers, read_demand,
    read_places,
};

use crate::{Run, read_with, render, sample};

pub(crate) struct Study {
    pub(crate) run: Run,
    today: ScoredBaseline,
    distances: [f64; 2],
}

impl Study {
    pub(crate) fn new(setup: Setup, facilities: RangeInclusive<usize>, distances: [f64; 2]) -> Self {
        Self { today: ScoredBaseline::score(&setup).unwrap(), run: Run::sweep(setup, facilities), distances }
    }

    /// Five towns on a line, served today for 760 by Oak, Pine and Rowan, whose rents are 750. For k = 3 the plan has
    /// Spruce in place of Pine, and costs 110 + 650.
    pub(crate) fn towns(facilities: RangeInclusive<usize>) -> Self {
        let towns = "name,x,y,demand,depot\nAshby,0,0,10,Oak\nBrill,10,0,5,Pine\nCorve,100,0,8,Rowan\n\
                     Dunmow,110,0,6,Pine\nElmet,300,0,1,Rowan\n";
        let demand = read_with(towns, ReadOptions::new().assigned("depot"));
        let today = "name,x,y,rent\nOak,0,0,300\nPine,50,0,200\nRowan,100,0,250\n";
        let [today, offers] = [today.into(), format!("{today}Spruce,300,0,100\n")]
            .map(|text| read_centers(Source::bytes("sites.csv", text), &demand, &ReadOptions::new()).unwrap());
        let mut terms = Terms::default();
        terms.opening_cost = Some(AmountSpec::Column("rent".into()));
        Self::new(Setup::new(demand).candidates(offers).terms(terms).baseline(today), facilities, [10.0, 50.0])
    }

    /// The order history of the sample data, with rents, capacities and suppliers.
    pub(crate) fn orders(facilities: RangeInclusive<usize>) -> Self {
        let options = ReadOptions::new().places(read_places(sample("us_cities.csv"), &ReadOptions::new()).unwrap());
        let own = options.clone().weight("pallets").sum_by(["city", "state"]).assigned("shipped_from");
        let demand = read_demand(sample("orders.csv"), &own).unwrap();
        let [today, offers, suppliers] = ["depots.csv", "depot_sites.csv", "warehouses.csv"]
            .map(|name| read_centers(sample(name), &demand, &options).unwrap());
        let (mut terms, column) = (Terms::default(), |name: &str| Some(AmountSpec::Column(name.into())));
        (terms.opening_cost, terms.capacity, terms.rate, terms.inbound_rate) =
            (column("rent"), column("capacity"), Some(0.4), Some(0.05));
        let setup = Setup::new(demand).unit(Unit::Miles).candidates(offers).suppliers(suppliers).terms(terms);
        Self::new(setup.baseline(today), facilities, [300.0, 600.0])
    }

    pub(crate) fn report(&self) -> Report<'_> {
        self.run.report().bands(self.distances).unwrap().against(&self.today).unwrap()
    }
}

#[test]
fn a_comparison_reads_back_from_the_one_key_baseline() {
    let study = Study::towns(3..=3);
    let text = render(&study.report(), weber_io::OutputFormat::Json);
    let file: ResultFile = serde_json::from_str(&text).unwrap();
    assert_eq!((file.baseline.unwrap().saving, file.changes.as_ref().unwrap().moved), (750.0, 12.0));
    assert_eq!(file.changes, study.report().changes());
    assert_eq!(serde_json::to_value(&file).unwrap(), serde_json::from_str::<serde_json::Value>(&text).unwrap());
    assert!(!text.contains("\"changes\""));
}

#[test]
fn a_baseline_of_other_demand_is_refused() {
    let (study, shops) = (Study::towns(3..=3), Run::fixed(crate::read("x,y\n0,0\n"), &[[0.0, 0.0]]));
    assert!(shops.report().against(&study.today).unwrap_err().to_string().contains("other demand"));
    assert!(ScoredBaseline::score(&shops.setup).unwrap_err().to_string().contains("no baseline"));
}
