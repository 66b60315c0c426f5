//! `milkrun vroom`, which takes VROOM's own options and ends as it does. A binary that is named `vroom` runs it.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::console::{note, print};
use super::solve::cancel_on_signal;
use crate::formats::{Writing, check_writable, may_hold_vroom_failure, save, vroom_answer};
use crate::model::{Error, Fault, Rule, Silent};
use crate::planner::{Loaded, Options, Planner, Run, Source};
use crate::roads::Cache;

const MOST_EXPLORATION: u32 = 5;

#[derive(Debug, clap::Args)]
#[command(version, disable_version_flag = true, args_override_self = true)]
pub(super) struct Settings {
    /// The problem itself [default: the standard input]
    json: Option<String>,
    /// Read the problem from a file
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Write the answer to a file, and not to stdout
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// An OpenStreetMap extract (.osm.pbf), in place of the routing server
    #[arg(long, value_name = "FILE", env = "MILKRUN_MAP")]
    map: Option<OsString>,
    /// Give each route's line
    #[arg(short, long)]
    geometry: bool,
    /// Time the vehicles' steps as they stand, and report what they break
    #[arg(short, long)]
    choose_eta: bool,
    /// Search for no more than this many seconds
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    limit: Option<Duration>,
    /// From 0 to 5. Each level below 5 halves the search, which takes about 1s for 50 tasks and 10s for 1,000
    #[arg(short = 'x', long, value_name = "LEVEL", default_value_t = MOST_EXPLORATION)]
    explore: u32,
    /// How many threads to use [default: all cores]
    #[arg(short, long, value_name = "T")]
    threads: Option<usize>,
    /// These three name a routing server. They are taken, and no server is asked
    #[arg(short = 'a', long)]
    host: Vec<String>,
    #[arg(short, long)]
    port: Vec<String>,
    #[arg(short, long)]
    router: Option<String>,
    /// Print the version
    #[arg(short, long, action = clap::ArgAction::Version)]
    version: (),
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "write a number of seconds".to_owned())
}

/// The program's arguments, with this command put in if the program goes by VROOM's name.
pub(super) fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if arguments
        .first()
        .is_some_and(|program| Path::new(program).file_stem().is_some_and(|name| name == "vroom"))
    {
        arguments.splice(..1, ["milkrun".into(), "vroom".into()]);
    }
    arguments
}

/// Whether arguments that cannot be parsed come from a script that reads VROOM's JSON, whatever happens.
pub(super) fn is_asked_for(arguments: &[OsString]) -> bool {
    arguments.get(1).is_some_and(|command| command == "vroom")
        || arguments
            .windows(2)
            .any(|pair| (pair[0] == "--format" && pair[1] == "vroom") || pair[1] == "--format=vroom")
}

pub(super) fn code_of(error: &Error) -> u8 {
    match error {
        _ if error.is_of_routing() => 3,
        Error::Input(_) => 2,
        _ => 1,
    }
}

/// In place of the answer, lest an earlier one be taken for it. Any other file is kept, and stdout has it then.
pub(super) fn report(code: u8, message: &str, files: &[PathBuf]) {
    let failure = json!({"code": code, "error": message});
    let to_file = |file: &&PathBuf| may_hold_vroom_failure(file) && deliver(&failure, Some(file)).is_ok();
    if files.iter().filter(to_file).count() < files.len().max(1) {
        let _ = deliver(&failure, None);
    }
}

fn deliver(answer: &Value, file: Option<&PathBuf>) -> Result<(), Error> {
    let write = |to: &mut dyn Write| writeln!(to, "{answer}");
    file.map_or_else(|| print(write), |file| save(file, write))
}

pub(super) fn run(settings: &Settings) -> ExitCode {
    let Err(error) = answer(settings).and_then(|answer| deliver(&answer, settings.output.as_ref())) else {
        return ExitCode::SUCCESS;
    };
    super::complain(&error);
    report(code_of(&error), &error.to_string(), settings.output.as_slice());
    code_of(&error).into()
}

fn load(settings: &Settings) -> Result<Loaded, Error> {
    let source = match (&settings.input, &settings.json) {
        (None, Some(json)) => Source::Piped(json.as_bytes().into()),
        (file, _) => Source::named(file.as_deref().unwrap_or(Path::new("-")))?,
    };
    if matches!(&source, Source::Piped(bytes) if !bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii().starts_with(b"{"))
    {
        return Err(Fault::new(
            "the input is no JSON object",
            "Give the problem itself, or its file with -i",
        )
        .into());
    }
    // A container's file often sets a variable to nothing.
    let map = settings.map.as_ref().filter(|map| !map.is_empty()).map(PathBuf::from);
    let with_map = || source.load(&Options { map: map.clone(), ..Options::default() });
    // A problem that has all that it needs does not wait for the map.
    let loaded = match (!settings.geometry).then(|| source.load(&Options::default())) {
        Some(Err(error)) if error.is_of_routing() => with_map(),
        Some(loaded) => loaded,
        None => with_map(),
    }?;
    if settings.geometry && loaded.problem.map().is_none() {
        let lacking = Fault::new(
            "-g needs a map, and [lon, lat] for every place",
            "Set MILKRUN_MAP to an .osm.pbf extract, and give the places",
        );
        return Err(if map.is_none() { lacking.of_routing() } else { lacking }.into());
    }
    Ok(loaded)
}

fn answer(settings: &Settings) -> Result<Value, Error> {
    let began = Instant::now();
    let loaded = load(settings)?;
    settings.output.iter().try_for_each(|file| check_writable(file, &loaded.inputs, Writing::Other))?;
    let options = Options { threads: settings.threads, ..Options::default() };
    options.on_threads(|| {
        let planner = Planner::prepare(loaded.problem, loaded.warnings, &Cache::of_user(), &Silent)?;
        let (problem, loading) = (planner.problem(), began.elapsed());
        let usual = planner
            .time_limit(&options)
            .map(|usual| usual / (1 << MOST_EXPLORATION.saturating_sub(settings.explore)));
        let options =
            &Options { time_limit: usual.into_iter().chain(settings.limit).min(), ..options.clone() };
        let run = Run {
            options,
            began: Instant::now(),
            previous: None,
            cancelled: cancel_on_signal()?,
            watch: None,
        };
        let plan = if settings.choose_eta { planner.time_given() } else { planner.solve(&run) }?;
        // The answer has no room for a reason, and VROOM would have stopped at these.
        let lost = plan
            .unserved
            .iter()
            .filter(|unserved| [Rule::NotLocated, Rule::Unreachable].contains(&unserved.reason));
        let lost = lost.map(|unserved| {
            format!("task {} is unassigned: {}", problem.customers[unserved.customer].id, unserved.message)
        });
        plan.warnings.iter().cloned().chain(lost).for_each(|warning| note(&format!("warning: {warning}")));

        let mut answer = vroom_answer(problem, &plan);
        for route in answer["routes"].as_array_mut().into_iter().flatten().filter(|_| !settings.geometry) {
            route.as_object_mut().map(|route| route.shift_remove("geometry"));
        }
        let [loading, solving] = [loading, run.began.elapsed()].map(|time| time.as_millis() as u64);
        answer["summary"]["computing_times"] = json!({"loading": loading, "solving": solving, "routing": 0});
        Ok(answer)
    })
}
