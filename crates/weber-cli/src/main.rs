//! The `weber` program: parses the command line, runs a job of `weber-io`, and prints the report.

mod arguments;
mod commands;
mod console;
mod failure;
mod help;
mod input;
mod interrupt;
mod memory;
mod progress;
mod terminal;
mod values;

use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches};

use crate::arguments::Command;

fn main() -> ExitCode {
    let started = Instant::now();
    memory::respect_limit();
    weber_io::silence_caught_panics();
    let outcome = match parse_arguments() {
        Command::Solve(arguments) => commands::solve(&arguments, started),
        Command::Check(arguments) => commands::check(&arguments, started),
        Command::Sweep(arguments) => commands::sweep(&arguments, started),
        Command::Compare(arguments) => commands::compare(&arguments, started),
        Command::Costs(arguments) => commands::costs(&arguments, started),
        Command::Completions { shell } => {
            // The generator panics if a write fails, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "weber", &mut script);
            terminal::print(|out| out.write_all(&script))
        }
    };
    match outcome {
        Ok(()) if interrupt::is_requested() => ExitCode::from(interrupt::STATUS),
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::print_status(format_args!("error: {failure}"));
            if interrupt::is_requested() { ExitCode::from(interrupt::STATUS) } else { failure.status() }
        }
    }
}

/// Parses the command line, or exits after printing the help or the error.
fn parse_arguments() -> Command {
    let is_brief = std::env::args_os().any(|argument| argument == "-h");
    let matches = help::with_help(Command::command(), is_brief).get_matches();
    Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}
