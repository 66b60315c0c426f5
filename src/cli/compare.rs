//! `milkrun compare`.

use std::path::PathBuf;
use std::time::Instant;

use clap::ValueEnum;

use super::Outcome;
use super::console::{Console, print};
use super::solve::cancel_on_signal;
use crate::formats::{ComparisonFormat, Writing, check_writable, save, standings};
use crate::model::{Error, Fault, Progress};
use crate::planner::{Options, Planner, Run, Source};
use crate::roads::Cache;
use crate::solve::Method;

#[derive(Debug, clap::Args)]
#[command(mut_arg("method", |option| option.hide(true)), mut_args = super::hide_news)]
pub(super) struct Settings {
    /// A folder of tables, a workbook, a customer table, VROOM JSON, a benchmark file or a saved plan
    problem: PathBuf,
    /// The methods to run, parted by commas [default: all]
    #[arg(long, value_delimiter = ',', hide_possible_values = true)]
    methods: Vec<Method>,
    /// Write the table to a .csv or .json file too. Repeatable
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// The format, whatever the ending. With no -o, that of stdout
    #[arg(long)]
    format: Option<ComparisonFormat>,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(
    Settings { problem, methods, outputs, format, options }: &Settings,
) -> Result<Outcome, Error> {
    let began = Instant::now();
    if options.method != Method::default() {
        return Err(Fault::new("compare runs several methods", "Name them with --methods")
            .at("--method")
            .into());
    }
    super::refuse_news(options, "compare")?;
    let loaded = Source::named(problem)?.load(options)?;
    let vet = |path: &PathBuf| {
        check_writable(path, &[&loaded.inputs[..], std::slice::from_ref(problem)].concat(), Writing::Other)?;
        let by_ending =
            || ComparisonFormat::from_str(&path.extension().unwrap_or_default().to_string_lossy(), true).ok();
        format.or_else(by_ending).ok_or_else(|| {
            Fault::new("the ending names no format", "End the name in .csv or .json, or give --format")
                .in_file(path)
        })
    };
    let formats: Vec<ComparisonFormat> = outputs.iter().map(vet).collect::<Result<_, _>>()?;
    let (standings, is_complete) = options.on_threads(|| {
        let console = Console::new();
        loaded.account.iter().for_each(|line| console.say(line));
        let planner = Planner::prepare(loaded.problem, loaded.warnings, &Cache::of_user(), &console)?;
        planner.warnings.iter().for_each(|warning| console.warn(warning));
        let run = Run {
            options,
            began: began + planner.importing,
            previous: None,
            cancelled: cancel_on_signal()?,
            watch: None,
        };
        let trials = planner.compare(
            if methods.is_empty() { Method::all() } else { methods },
            &run,
            |method, share| console.advance(&format!("Running {method}"), share),
        );
        Ok((
            standings(planner.problem(), trials.iter(), None),
            trials.iter().any(|trial| trial.outcome.as_ref().is_ok_and(|plan| plan.is_complete())),
        ))
    })?;
    outputs
        .iter()
        .zip(formats)
        .try_for_each(|(path, format)| save(path, |file| format.write(&standings, file)))?;
    print(|stdout| {
        format.filter(|_| outputs.is_empty()).unwrap_or(ComparisonFormat::Text).write(&standings, stdout)
    })?;
    Ok(if is_complete { Outcome::Complete } else { Outcome::Incomplete })
}
