//! The command line. The doc comments here are the text of `--help`, to which `help` adds the examples.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, value_parser};
use clap_complete::Shell;
use weber::{Gap, Method};
use weber_io::{
    AmountSpec, CostRows, Decimal, Direction, Encoding, GaugeSpec, Header, InputFormat, Mode, ObjectiveKind, Separator,
    Travel,
};

use crate::values::{self, Distances};

/// Places facilities so that the weighted distance to the demand is least
#[derive(Parser)]
#[command(name = "weber", version)]
pub(crate) enum Command {
    /// Place K facilities
    #[command(allow_negative_numbers = true)]
    Solve(Solve),
    /// Score given facilities, and bound what moving them could save
    #[command(allow_negative_numbers = true)]
    Check(Check),
    /// Solve for each K in a range, and show what each facility saves
    #[command(allow_negative_numbers = true)]
    Sweep(Sweep),
    /// Set result files side by side, each against the first
    Compare(Compare),
    /// Write the table of costs that solve would use
    Costs(Costs),
    /// Print a shell completion script
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub(crate) struct Solve {
    /// The number of facilities, including the fixed ones. If it is omitted, --opening-cost, --max-distance,
    /// --min-share or --capacity determines the number, or an OR-Library instance states it
    #[arg(short = 'k', long, value_name = "K", value_parser = values::count)]
    pub(crate) facilities: Option<usize>,
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) solving: Solving,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The facilities to score: a table with the input's coordinate columns, or a result file
    #[arg(long, value_name = "FILE")]
    pub(crate) centers: PathBuf,
    /// Stop work on the proof after this time, which includes reading the input
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) time_limit: Option<Duration>,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Args)]
pub(crate) struct Sweep {
    /// The range of K, such as 1..20, including both ends
    #[arg(short = 'k', long, value_name = "FIRST..LAST", value_parser = values::counts)]
    pub(crate) facilities: RangeInclusive<usize>,
    /// Report the smallest K that serves this share of demand within the distance of --within: 90% or 0.9
    #[arg(long, value_name = "SHARE", requires = "within", value_parser = values::fraction)]
    pub(crate) target_share: Option<f64>,
    #[command(flatten)]
    pub(crate) common: Common,
    #[command(flatten)]
    pub(crate) solving: Solving,
}

#[derive(Args)]
pub(crate) struct Compare {
    /// The result files of solve, check or sweep. A sweep gives a plan for each K
    #[arg(required = true, value_name = "FILE")]
    pub(crate) results: Vec<PathBuf>,
    /// Write a file in the format of its extension: .json, .csv, .xlsx or .html; repeatable
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Print JSON instead of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Hide the timing, but still show warnings
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Args)]
pub(crate) struct Costs {
    /// The table to write, with the columns site, demand and cost: .csv or .parquet
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub(crate) output: PathBuf,
    /// Hide the timing, but still show warnings
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) input: Input,
    #[command(flatten)]
    pub(crate) layout: Layout,
}

/// The options of every command that solves or checks.
#[derive(Args)]
pub(crate) struct Common {
    /// Continue until the answer is proved to be within this relative gap of the global optimum, such as 0.01% or 1e-4.
    /// The value none turns the lower bound off
    #[arg(long, value_name = "SHARE", value_parser = values::gap)]
    pub(crate) gap: Option<Gap>,
    #[command(flatten)]
    pub(crate) input: Input,
    #[command(flatten)]
    pub(crate) terms: Terms,
    #[command(flatten)]
    pub(crate) today: Today,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) layout: Layout,
}

/// The demand, the sites and the distance between them.
#[derive(Args)]
pub(crate) struct Input {
    /// The demand points: a table (CSV or other text, xlsx, xls, ods, Parquet, JSON records), a layer (GeoJSON,
    /// shapefile, GeoPackage, KML, KMZ), a NumPy array or a benchmark instance (TSPLIB, CVRPLIB, Solomon, OR-Library),
    /// optionally in gzip or zip. Use - for standard input. For any file, FILE#NAME selects one sheet or layer, and
    /// FILE#Sheet!A1:D20 or FILE#A1:D20 a range of cells
    #[arg(required_unless_present_any = ["costs", "roads"])]
    pub(crate) file: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    #[command(flatten)]
    pub(crate) columns: Columns,
    #[command(flatten)]
    pub(crate) tables: Tables,
    #[command(flatten)]
    pub(crate) problem: Problem,
    #[command(flatten)]
    pub(crate) sites: Sites,
    #[command(flatten)]
    pub(crate) roads: Roads,
}

#[derive(Args)]
#[command(next_help_heading = "Columns, by name or by number from 1")]
pub(crate) struct Columns {
    /// The coordinates [default: lat and lon; else x, y and z; else every numeric column]
    #[arg(long = "columns", value_name = "A,B,...", value_delimiter = ',', conflicts_with_all = ["lat", "lon"])]
    pub(crate) coordinates: Vec<String>,
    /// The latitude, in degrees
    #[arg(long, value_name = "COLUMN")]
    pub(crate) lat: Option<String>,
    /// The longitude, in degrees
    #[arg(long, value_name = "COLUMN")]
    pub(crate) lon: Option<String>,
    /// The demand at each point [default: a column named weight or demand, if the coordinates are lat and lon or x and
    /// y]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) weight: Option<String>,
    /// Give every row weight 1, even if the file has weights
    #[arg(long, conflicts_with = "weight")]
    pub(crate) unweighted: bool,
    /// The name of each point
    #[arg(long, value_name = "COLUMN")]
    pub(crate) name: Option<String>,
    /// Skip the rows that have no usable position or weight, and list them in a warning
    #[arg(long)]
    pub(crate) skip_invalid: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Postcodes, towns and order lines")]
pub(crate) struct Tables {
    /// A gazetteer that locates the rows without coordinates, in the demand and in the files of sites: a postal or city
    /// file of GeoNames, or any table with a key and a position; repeatable
    #[arg(long, value_name = "FILE")]
    pub(crate) places: Vec<PathBuf>,
    /// The key for --places: a postcode or a town, then a state or a country [default: found by the columns' names]
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',', requires = "places")]
    pub(crate) place: Vec<String>,
    /// Add this table's columns to the demand or to the sites, whichever its ids match; repeatable
    #[arg(long, value_name = "FILE")]
    pub(crate) join: Vec<PathBuf>,
    /// Make one point of the rows with the same values in these columns, and add up their weights and loads
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',', requires = "file")]
    pub(crate) sum_by: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Distance and constraints")]
pub(crate) struct Problem {
    /// The distance: l2, l1, linf, lp:P or cosine [default: l2]
    #[arg(long)]
    pub(crate) gauge: Option<GaugeSpec>,
    /// Treat longitude and latitude as planar coordinates instead of points on a sphere
    #[arg(long)]
    pub(crate) planar: bool,
    /// Measure distance in miles instead of kilometres
    #[arg(long, conflicts_with = "planar")]
    pub(crate) miles: bool,
    /// A TOML or JSON file with a gauge, and convex sets that constrain the facilities
    #[arg(long, value_name = "FILE")]
    pub(crate) model: Option<PathBuf>,
    /// Existing facilities that cannot move. They count towards K and are listed first
    #[arg(long, value_name = "FILE")]
    pub(crate) fixed: Option<PathBuf>,
    /// Polygons that new facilities must stay inside, in any format that holds polygons; repeatable
    #[arg(long, value_name = "FILE")]
    pub(crate) inside: Vec<PathBuf>,
    /// Polygons that new facilities must stay outside; repeatable
    #[arg(long, value_name = "FILE")]
    pub(crate) outside: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Candidate sites and travel costs")]
pub(crate) struct Sites {
    /// Place new facilities only on these sites, at most one on each. Giving the demand file here solves k-medoids
    #[arg(long, value_name = "FILE")]
    pub(crate) candidates: Option<PathBuf>,
    /// Use travel costs instead of distance: a table with a row for each pair or for each point, or a response of OSRM
    /// or Valhalla
    #[arg(long, value_name = "FILE", group = "travel_costs", conflicts_with_all = ["gauge", "circuity", "miles"])]
    pub(crate) costs: Option<PathBuf>,
    /// The columns of a cost table that has a row for each pair, or FROM,TO,COST of a table of edges [default:
    /// detected from their names and ids]
    #[arg(long, value_name = "SITE,DEMAND,COST", value_delimiter = ',', requires = "travel_costs")]
    pub(crate) cost_columns: Vec<String>,
    /// What the rows of a wide cost table are: demand or sites [default: the side that their ids match, else demand]
    #[arg(long, value_name = "SIDE", requires = "costs")]
    pub(crate) cost_rows: Option<CostRows>,
    /// Give a missing pair the cost of its reverse, and let a place serve itself at 0
    #[arg(long, requires = "costs")]
    pub(crate) symmetric: bool,
    /// The column of ids in the demand file [default: the column that matches the cost table, the nodes or --join]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) id: Option<String>,
    /// The column of ids in the files of sites [default: the column that matches the cost table, the nodes or --join]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) site_id: Option<String>,
    /// The ratio of road distance to straight-line distance
    #[arg(long, value_name = "FACTOR", value_parser = values::non_negative)]
    pub(crate) circuity: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Roads")]
pub(crate) struct Roads {
    /// Travel by shortest paths on this network: OpenStreetMap (.osm.pbf or .osm), a layer of lines, a table of edges,
    /// or a DIMACS or OR-Library graph. Without --candidates, a facility may stand at any junction
    #[arg(long = "roads", id = "roads", value_name = "FILE", group = "travel_costs", conflicts_with_all = ["gauge", "circuity"])]
    pub(crate) network: Option<PathBuf>,
    /// For OpenStreetMap: car, bike or foot [default: car]
    #[arg(long, requires = "roads")]
    pub(crate) mode: Option<Mode>,
    /// Measure trips by time, in minutes, or by distance [default: time, if speeds are known]
    #[arg(long, value_name = "MEASURE", requires = "roads")]
    pub(crate) travel: Option<Travel>,
    /// For a layer of lines: a speed in km/h, or the column that holds it
    #[arg(long, value_name = "KMH|COLUMN", requires = "roads")]
    pub(crate) speed: Option<AmountSpec>,
    /// For a layer or a table of edges: the column that marks one-way roads, or all [default: Geofabrik's oneway]
    #[arg(long, value_name = "COLUMN", requires = "roads")]
    pub(crate) oneway: Option<String>,
    /// Which way trips run: from-facility or to-facility [default: from-facility]
    #[arg(long, requires = "roads")]
    pub(crate) direction: Option<Direction>,
    /// A point or a site farther than this from the network, in km, miles or the layer's unit, is an invalid row
    #[arg(long, value_name = "DISTANCE", requires = "roads", value_parser = values::non_negative)]
    pub(crate) max_snap: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Objective and limits")]
pub(crate) struct Terms {
    /// Minimise the total cost (sum), the longest distance (max), or the weight beyond --within (cover)
    #[arg(long, value_name = "OBJECTIVE", default_value = "sum")]
    pub(crate) objective: ObjectiveKind,
    /// The cost of one unit of weight over one unit of distance [default: 1]
    #[arg(long, value_parser = values::non_negative)]
    pub(crate) rate: Option<f64>,
    /// The cost of each new facility: a number, or a column of --candidates
    #[arg(long, value_name = "AMOUNT")]
    pub(crate) opening_cost: Option<AmountSpec>,
    /// The cost of each unit of weight that passes through a facility: a number, or a column of --candidates and
    /// --fixed
    #[arg(long, value_name = "AMOUNT")]
    pub(crate) handling_cost: Option<AmountSpec>,
    /// The places that supply the facilities. Each facility draws its load from the nearest
    #[arg(long, value_name = "FILE")]
    pub(crate) suppliers: Option<PathBuf>,
    /// Draw from all suppliers, in the proportions of this column of --suppliers
    #[arg(long, value_name = "COLUMN", requires = "suppliers")]
    pub(crate) supplier_weight: Option<String>,
    /// The cost of one unit of weight over one unit of distance from a supplier [default: --rate]
    #[arg(long, value_name = "RATE", requires = "suppliers", value_parser = values::non_negative)]
    pub(crate) inbound_rate: Option<f64>,
    /// The least share of the demand that must be served --within the distance: 90% or 0.9
    #[arg(long, value_name = "SHARE", requires = "within", value_parser = values::fraction)]
    pub(crate) min_share: Option<f64>,
    /// Let demand go unserved, at this cost for each unit of weight
    #[arg(long, value_name = "COST", value_parser = values::non_negative)]
    pub(crate) unserved_cost: Option<f64>,
    /// Let up to this share of the demand go unserved at no cost: 2% or 0.02
    #[arg(long, value_name = "SHARE", value_parser = values::fraction)]
    pub(crate) outliers: Option<f64>,
    /// The maximum distance from any point with positive weight to its facility
    #[arg(long, value_name = "DISTANCE", value_parser = values::non_negative)]
    pub(crate) max_distance: Option<f64>,
    /// The maximum load of a facility: a number, a list such as 400,250,250 with one for each new facility, or a column
    /// of --candidates and --fixed. An empty cell means no limit
    #[arg(long, value_name = "AMOUNT")]
    pub(crate) capacity: Option<AmountSpec>,
    /// The capacity of the fixed facilities only: a number, or a column of --fixed
    #[arg(long, value_name = "AMOUNT", requires = "fixed")]
    pub(crate) fixed_capacity: Option<AmountSpec>,
    /// The minimum load of an open facility: a number or a column, as for --capacity
    #[arg(long, value_name = "AMOUNT")]
    pub(crate) min_load: Option<AmountSpec>,
    /// The capacity that each point uses [default: its weight]
    #[arg(long, value_name = "COLUMN")]
    pub(crate) load: Option<String>,
    /// Allow a point's demand to be split between facilities
    #[arg(long)]
    pub(crate) split: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Comparing with today")]
pub(crate) struct Today {
    /// Today's facilities, of any number. They are scored as they stand, whatever the limits, and the outputs say what
    /// changes
    #[arg(long, value_name = "FILE")]
    pub(crate) baseline: Option<PathBuf>,
    /// The column that gives the id or name of the facility that serves each row today [default: its cheapest]
    #[arg(long, value_name = "COLUMN", requires = "baseline")]
    pub(crate) assigned: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Write a file in the format of its extension: .json, .csv, .xlsx, .geojson, .svg or .html; repeatable
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Write a table with one row for each facility, which --fixed, --init and --centers can read
    #[arg(long, value_name = "FILE.csv")]
    pub(crate) sites: Option<PathBuf>,
    /// Print the result file instead of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Report the share of demand within each of these distances of its facility. The first is also the distance of
    /// --min-share, --target-share and --objective cover
    #[arg(long, value_name = "DISTANCE,...", value_parser = values::distances)]
    pub(crate) within: Option<Distances>,
    /// Hide progress and timings, but still show warnings
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reading, to override detection")]
pub(crate) struct Layout {
    /// The file format: text, xlsx, xlsb, xls, ods, parquet, json, geojson, shapefile, geopackage, kml, npy, tsplib,
    /// orlib-cap, orlib-pmedcap or orlib-pmed
    #[arg(long)]
    pub(crate) format: Option<InputFormat>,
    /// The sheet of a workbook, by name or by number from 1
    #[arg(long)]
    pub(crate) sheet: Option<String>,
    /// The text encoding, such as utf-8, windows-1252 or shift_jis
    #[arg(long)]
    pub(crate) encoding: Option<Encoding>,
    /// The cell separator: comma, semicolon, tab, pipe, space or aligned
    #[arg(long)]
    pub(crate) separator: Option<Separator>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal: Option<Decimal>,
    /// The line number of the header, or none
    #[arg(long, value_name = "LINE")]
    pub(crate) header: Option<Header>,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct Solving {
    /// Search for the global optimum, or run one descent of a difference-of-convex (DC) algorithm, of which auto is
    /// fastest
    #[arg(long, default_value = "search", value_parser = values::method())]
    pub(crate) method: Method,
    /// Start from these facilities, and report the saving against them unless there is a --baseline
    #[arg(long, value_name = "FILE")]
    pub(crate) init: Option<PathBuf>,
    /// The random seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Multiply the work of the search; at 0 it only runs a local descent from its start [default: 1]
    #[arg(long, value_name = "FACTOR", conflicts_with = "time_limit", value_parser = values::non_negative)]
    pub(crate) effort: Option<f64>,
    /// Search for this time, which includes reading the input, then report the best solution
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// The maximum number of steps of a DC algorithm, summed over its stages
    #[arg(long, value_name = "N")]
    pub(crate) max_iterations: Option<u64>,
    /// Run a DC algorithm with the paper's parameters instead of ones scaled to the data
    #[arg(long)]
    pub(crate) paper_preset: bool,
}
