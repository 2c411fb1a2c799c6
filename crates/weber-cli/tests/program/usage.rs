//! The command line itself, and what makes a run repeatable.

use serde_json::json;

use crate::folder::{Folder, SQUARE, assert_mentions, cities, scatter, text};

#[test]
fn wrong_usage_names_the_option() {
    let folder = Folder::new(SQUARE);
    for (arguments, word) in [
        ("", "Usage"),
        ("solve in.csv", "<K>"),
        ("solve in.csv -k 0", "from 1"),
        ("solve in.csv -k -2", "from 1"),
        ("solve in.csv -k 1..3", "weber sweep"),
        ("sweep in.csv -k 3..1", "1..3"),
        ("sweep in.csv -k 1..2 --target-share 90%", "--within"),
        ("check in.csv", "--centers"),
        ("solve absent.csv -k 1", "absent.csv"),
        ("solve . -k 1", "cannot read"),
        ("solve in.csv -k 1 --method newton", "abdca-skip"),
        ("solve in.csv -k 1 --gauge l3", "lp:"),
        ("solve in.csv -k 1 --gauge lp:0.5", "0.5"),
        ("solve in.csv -k 1 --paper-preset", "--method"),
        ("solve in.csv -k 1 --threads 0", "--threads"),
        ("solve in.csv -k 1 --time-limit -1", "--time-limit"),
        ("solve in.csv -k 1 --time-limit 1e300", "--time-limit"),
        ("solve in.csv -k 1 --within NaN", "--within"),
        ("solve in.csv -k 1 --effort 1e9", "effort"),
        ("solve in.csv -k 1 --effort 2 --time-limit 1", "--effort"),
    ] {
        folder.refuses(arguments, &[word]);
    }
}

#[test]
fn an_option_without_effect_is_pointed_out() {
    for (options, word) in [("--max-iterations 5", "--max-iterations"), ("--method dca --effort 2", "--effort")] {
        let output = Folder::new(SQUARE).run(&format!("solve in.csv -k 1 {options}"), 0);
        assert_mentions(&text(&output.stderr), &["warning", word]);
    }
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert_mentions(&Folder::new("").summary(&format!("completions {shell}")), &["sweep", "time-limit"]);
    }
}

#[test]
fn timings_stay_off_standard_output_and_can_be_silenced() {
    let folder = Folder::new(SQUARE);
    let (loud, quiet) = (folder.run("solve in.csv -k 2", 0), folder.run("solve in.csv -k 2 --quiet", 0));
    assert_eq!((&loud.stdout, text(&quiet.stderr)), (&quiet.stdout, String::new()));
    assert_mentions(&text(&loud.stderr), &["Read 4 points", "Done in"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::new(scatter(40_000)).with("small.csv", scatter(400)).with("cities.csv", cities(300));
    for arguments in [
        "solve small.csv -k 30 --effort 0.1",
        "solve small.csv -k 6 --effort 0.05 --gauge l1",
        "sweep cities.csv -k 3..5 --effort 0.05 --weight population",
        "solve in.csv -k 12 --effort 0.01",
        "solve in.csv -k 4 --method abdca --max-iterations 20",
    ] {
        let [one, two, five] =
            [1, 2, 5].map(|threads| folder.summary(&format!("{arguments} --json --threads {threads}")));
        assert!(one == two && one == five, "{arguments}");
    }
}

#[test]
fn the_solver_gets_its_settings_and_the_result_records_them() {
    let folder = Folder::new(scatter(300));
    let [first, second] =
        [1, 2].map(|seed| folder.solve(&format!("-k 9 --method bdca --max-iterations 7 --seed {seed}")));
    assert_ne!(first["centers"], second["centers"]);
    assert_eq!((&first["status"], &first["iterations"]), (&json!("iteration-limit"), &json!(7)));
    assert_eq!((&second["settings"]["method"], &second["settings"]["seed"]), (&json!("bdca"), &json!(2)));
    let preset = folder.solve("-k 9 --method bdca --max-iterations 7 --seed 1 --paper-preset");
    assert!(preset["settings"]["paper_preset"] == true && preset["centers"] != first["centers"]);
    // A proof would end the run early on a fast machine.
    let timed = folder.solve("-k 9 --time-limit 0.25 --gap none");
    assert_eq!((&timed["status"], &timed["settings"]["time_limit"]), (&json!("time-limit"), &json!(0.25)));
}

#[test]
fn the_short_help_fits_a_screen_and_leads_to_the_rest() {
    let folder = Folder::new("");
    for command in ["", "solve", "check", "sweep", "costs", "compare", "completions"] {
        let help = folder.summary(&format!("{command} -h"));
        let widest = help.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(help.lines().count() <= 24 && widest <= 80, "{help}");
    }
    let (short, full) = (folder.summary("solve -h"), folder.summary("solve --help"));
    assert_mentions(&short, &["--facilities", "--weight", "--candidates", "--output", "weber solve --help"]);
    assert!(!short.contains("--paper-preset") && full.contains("--paper-preset"));
}
