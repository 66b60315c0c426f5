//! The command line: one file a command.

mod check;
mod compare;
mod completions;
mod console;
mod demo;
mod export;
mod import;
mod init;
mod man;
mod matrix;
mod open;
mod outputs;
mod solve;
mod vroom;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::formats::Format;
use crate::model::{Error, Plan};
use crate::planner::Source;

const EXAMPLES: &str = "\
Examples:
  milkrun demo                            plan a morning in Helsinki
  milkrun init town                       write the demo as tables to edit
  milkrun open town                       plan it on the dashboard
  milkrun solve town -o plan.json -o routes.geojson
  milkrun solve stops.csv --map town.osm.pbf --depot \"1 High Street\" --vehicles 3 --capacity 80

Exit status: 0 everyone served and no rule broken; 3 a plan with unserved customers or broken
rules; 2 bad input or usage; 1 anything else.";

/// Plans delivery routes on OpenStreetMap streets, with no server and no network.
#[derive(Parser)]
#[command(name = "milkrun", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plan the built-in Helsinki round: the dashboard on a terminal, else the summary
    #[command(after_help = "Example:\n  milkrun demo --time-limit 5s -o routes.geojson")]
    Demo(open::Settings),
    /// Write the demo as a problem folder to edit, map included
    #[command(after_help = "Example:\n  milkrun init town")]
    Init {
        /// The folder to fill. Nothing in it is overwritten
        dir: PathBuf,
    },
    /// Show the dashboard: solve live, or show a saved plan as it is
    #[command(after_help = "Example:\n  milkrun open town\n  milkrun open plan.json")]
    Open {
        /// A folder of tables, a workbook, a customer table, VROOM JSON, a benchmark file or a saved plan
        problem: PathBuf,
        #[command(flatten)]
        settings: open::Settings,
    },
    /// Plan without the dashboard: a summary on stdout, and files with -o
    #[command(
        after_help = "Example:\n  milkrun solve town -o plan.json -o sheets.html\n  milkrun solve town --start-from plan.json --now 10:00 -o plan.json -o 'sheets/{vehicle}.html'\n  milkrun solve X-n101-k25.vrp --time-limit 5s -o best.sol"
    )]
    Solve {
        /// A folder of tables, a workbook, a customer table, VROOM JSON, a benchmark file or a saved plan. - reads the standard input
        problem: PathBuf,
        #[command(flatten)]
        settings: solve::Settings,
    },
    /// Time and cost someone's routes, and list every rule that they break
    #[command(after_help = "Example:\n  milkrun check town yesterday.csv -o checked.json")]
    Check(check::Settings),
    /// Run several methods, and compare their cost, vehicles, gap and time
    #[command(after_help = "Example:\n  milkrun compare town --methods savings,sweep,search -o methods.csv")]
    Compare(compare::Settings),
    /// Write a saved plan in another format
    #[command(after_help = "Example:\n  milkrun export plan.json -o sheets.html -o routes.gpx")]
    Export(export::Settings),
    /// Prepare a map ahead of time, and report what it holds
    #[command(after_help = "Example:\n  milkrun import town.osm.pbf --profile truck --weight 12")]
    Import(import::Settings),
    /// Write the travel times and distances between the points of a table
    #[command(
        after_help = "Example:\n  milkrun matrix depots.csv customers.csv --map town.osm.pbf -o travel.json"
    )]
    Matrix(matrix::Settings),
    /// Stand in for VROOM, with its own options, JSON and exit status. A link to milkrun that is named vroom does the same
    #[command(after_help = "Example:\n  milkrun vroom -i problem.json -g --map town.osm.pbf")]
    Vroom(vroom::Settings),
    /// Print a script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  milkrun completions bash > ~/.local/share/bash-completion/completions/milkrun"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = "Example:\n  milkrun man > ~/.local/share/man/man1/milkrun.1")]
    Man,
}

/// How a command that did its work ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Complete,
    /// A plan with unserved customers or broken rules.
    Incomplete,
}

impl Outcome {
    fn of(plan: &Plan) -> Self {
        if plan.is_complete() { Self::Complete } else { Self::Incomplete }
    }
}

impl Command {
    fn outputs(&self) -> Option<&outputs::Outputs> {
        match self {
            Self::Demo(settings) | Self::Open { settings, .. } => Some(&settings.solving.outputs),
            Self::Solve { settings, .. } => Some(&settings.outputs),
            Self::Check(settings) => Some(&settings.outputs),
            Self::Export(settings) => Some(&settings.outputs),
            _ => None,
        }
    }
}

/// Runs the `milkrun` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let arguments = vroom::arguments();
    let Arguments { command } = Arguments::try_parse_from(&arguments).unwrap_or_else(|error| {
        if error.use_stderr() && vroom::is_asked_for(&arguments) {
            vroom::report(
                2,
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "),
                &[],
            );
        }
        error.exit()
    });
    let result = match &command {
        Command::Demo(settings) => demo::run(settings),
        Command::Init { dir } => init::run(dir),
        Command::Open { problem, settings } => open::run(Source::Path(problem.clone()), settings),
        Command::Solve { problem, settings } => {
            Source::named(problem).map_err(Error::from).and_then(|source| solve::run(&source, settings))
        }
        Command::Check(settings) => check::run(settings),
        Command::Compare(settings) => compare::run(settings),
        Command::Export(settings) => export::run(settings),
        Command::Import(settings) => import::run(settings),
        Command::Completions { shell } => completions::run(*shell),
        Command::Man => man::run(),
        Command::Matrix(settings) => matrix::run(settings),
        Command::Vroom(settings) => return vroom::run(settings),
    };
    ExitCode::from(match result {
        Ok(Outcome::Complete) => 0,
        Ok(Outcome::Incomplete) => 3,
        Err(error) => {
            complain(&error);
            if let Some(outputs) = command.outputs().filter(|outputs| outputs.format == Some(Format::Vroom)) {
                vroom::report(vroom::code_of(&error), &error.to_string(), &outputs.outputs);
            }
            if matches!(error, Error::Input(_)) { 2 } else { 1 }
        }
    })
}

/// Ends the `milkrun` command. It asks for no more memory.
pub fn run_out_of_memory() -> ! {
    #[cfg(feature = "dashboard")]
    crate::tui::give_back();
    let _ = std::io::stderr()
        .write_all(b"\nerror: there is no more memory. Split the problem into regions, or give it more.\n");
    signal_hook::low_level::exit(1)
}

fn complain(error: &Error) {
    error.to_string().lines().for_each(|line| console::note(&format!("error: {line}")));
}

/// Takes out of the help what `refuse_news` refuses.
fn hide_news(option: clap::Arg) -> clap::Arg {
    if ["now", "done", "change_cost"].contains(&option.get_id().as_str()) {
        option.hide(true)
    } else {
        option
    }
}

/// For a command that does not change a saved plan.
fn refuse_news(options: &crate::planner::Options, command: &str) -> Result<(), crate::model::Fault> {
    if options.now.is_some() || !options.done.is_empty() || options.change_cost.is_some() {
        let problem = format!("{command} takes no --now, --done or --change-cost");
        return Err(crate::model::Fault::new(problem, "Use milkrun solve with --start-from"));
    }
    Ok(())
}
