//! The two forms of help. `-h` fits a screen and shows the common options, and `--help` has them all, with examples.

use clap::{Arg, Command};

const EXAMPLES: &str = "\
Examples:
  weber solve cities.csv -k 6 --weight population -o map.html
  weber check cities.csv --centers warehouses.csv --weight population
  weber sweep cities.csv -k 1..8 --weight population

Exit status: 0 on success; 2 for invalid usage or input; 1 for any other
failure; 130 after Ctrl-C, which writes the best solution so far.";

const SOLVE_EXAMPLES: &str = "\
Examples:
  Place six facilities and draw a map:
    weber solve cities.csv -k 6 --weight population -o map.html
  Add four facilities to two existing ones, and keep them on land:
    weber solve cities.csv -k 6 --weight population --fixed warehouses.csv --inside land.geojson --outside lakes.geojson
  Compare three facilities with today's two, at two service distances:
    weber solve cities.csv -k 3 --weight population --baseline warehouses.csv --within 400,800 -o plan.html
  Save the plan as a workbook, then keep its sites in a later run:
    weber solve cities.csv -k 3 --weight population -o plan.xlsx
    weber solve plan.xlsx#Demand -k 4 --weight population --fixed plan.xlsx#Facilities --sites sites.csv
  Choose among candidate plots that each have a rent and a capacity:
    weber solve cities.csv --weight population --candidates plots.csv --opening-cost rent --rate 0.001 --capacity room
  Count the trips from the suppliers too, and keep 90% of the demand within 700 km:
    weber solve cities.csv -k 8 --weight population --suppliers warehouses.csv --inbound-rate 0.3 --within 700 --min-share 90%
  Place four facilities at any junctions, by driving time:
    weber solve addresses.csv -k 4 --roads helsinki.osm.pbf -o roads.html
  Find the fewest stations that put every city within 600 km of one:
    weber solve cities.csv --unweighted --max-distance 600
  Find three clusters under the Manhattan distance, and print JSON:
    weber solve iris.csv -k 3 --gauge l1 --json
  Prove that the answer is within 0.01% of the optimum, then verify the proof:
    weber solve cities.csv -k 6 --weight population --gap 0.01% -o proof.json
    weber check cities.csv --weight population --centers proof.json
  Save a search, then continue it:
    weber solve cities.csv -k 40 --unweighted --time-limit 0.5 -o best.json
    weber solve cities.csv -k 40 --unweighted --time-limit 0.5 --init best.json --seed 1 -o best.json";

const CHECK_EXAMPLES: &str = "\
Examples:
  Report the cost of the current network, and the share of demand within 500 miles of it:
    weber check cities.csv --centers warehouses.csv --weight population --miles --within 500";

const SWEEP_EXAMPLES: &str = "\
Examples:
  Show what each added facility saves:
    weber sweep cities.csv -k 2..8 --weight population --fixed warehouses.csv -o sweep.html
  Find the fewest facilities that put 90% of demand within 600 km:
    weber sweep cities.csv -k 1..10 --weight population --within 600 --target-share 90%";

const COSTS_EXAMPLES: &str = "\
Examples:
  Write the walking time from each site to each address, then solve from that table:
    weber costs addresses.csv --candidates stations.csv --roads helsinki.osm.pbf --mode foot -o minutes.csv
    weber solve addresses.csv -k 3 --candidates stations.csv --costs minutes.csv";

const COMPARE_EXAMPLES: &str = "\
Examples:
  Set two plans side by side:
    weber solve cities.csv -k 3 --weight population --within 600 -o three.json
    weber solve cities.csv -k 4 --weight population --within 600 -o four.json
    weber compare three.json four.json -o choice.html";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  weber completions bash > weber.bash";

/// The options that `-h` shows, in order, by their long names, with a description that fits one line.
const COMMON_OPTIONS: [(&str, &str); 14] = [
    ("facilities", "The number of facilities"),
    ("centers", "The facilities to score"),
    ("weight", "The column of demand"),
    ("places", "Locate postcodes or towns in this gazetteer"),
    ("candidates", "Choose only among these sites"),
    ("fixed", "Existing facilities that must stay"),
    ("baseline", "Compare with today's facilities"),
    ("roads", "Travel on this road map"),
    ("gauge", "The distance: l2, l1, linf, lp:P or cosine"),
    ("opening-cost", "The cost of each new facility"),
    ("capacity", "The maximum load of a facility"),
    ("within", "Report demand within these distances"),
    ("output", "Write .html, .xlsx, .csv, .json, .geojson"),
    ("json", "Print JSON instead of the summary"),
];

/// Adds the help to the program's command line: the brief form if `is_brief`, and otherwise the full one.
pub(crate) fn with_help(program: Command, is_brief: bool) -> Command {
    with_footer(program, EXAMPLES).mut_subcommands(|command| {
        let examples = match command.get_name() {
            "solve" => SOLVE_EXAMPLES,
            "check" => CHECK_EXAMPLES,
            "sweep" => SWEEP_EXAMPLES,
            "compare" => COMPARE_EXAMPLES,
            "costs" => COSTS_EXAMPLES,
            _ => COMPLETIONS_EXAMPLES,
        };
        if is_brief { brief(command) } else { with_footer(command, examples) }
    })
}

/// The footer is part of the template, since clap would wrap the lines of `after_help` and so break the commands.
fn with_footer(command: Command, footer: &str) -> Command {
    command.help_template(format!("{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{{all-args}}\n\n{footer}"))
}

fn brief(command: Command) -> Command {
    let name = command.get_name().to_owned();
    let shorten = |option: Arg| {
        let common = COMMON_OPTIONS.iter().position(|(long, _)| option.get_long() == Some(long));
        match (name.as_str(), option.get_id().as_str(), common) {
            (_, "file", _) => option.help("The demand points: CSV, Excel, Parquet, a GIS layer and more"),
            ("compare", "results", _) => option.help("The result files of solve, check or sweep"),
            ("compare", "files", _) => option.help("Write .html, .xlsx, .csv or .json"),
            ("costs", "output", _) => option.help("The .csv or .parquet to write"),
            ("completions", ..) => option,
            (.., Some(index)) => option.help(COMMON_OPTIONS[index].1).help_heading(None).display_order(index),
            (.., None) => option.hide(true),
        }
    };
    let footer = format!("For all options and for examples, run: weber {name} --help");
    with_footer(command.mut_args(shorten), &footer)
}
