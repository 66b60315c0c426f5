//! `milkrun solve`.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::Outcome;
use super::console::Console;
use super::outputs::Outputs;
use crate::formats::{counted, outlook_lines};
use crate::model::{Error, Progress};
use crate::planner::{Options, Planner, Run, Source, overrun};
use crate::roads::Cache;
use crate::solve::Snapshot;

#[derive(Clone, Debug, clap::Args)]
pub(super) struct Settings {
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub outputs: Outputs,
}

pub(super) fn run(source: &Source, Settings { options, outputs }: &Settings) -> Result<Outcome, Error> {
    let began = Instant::now();
    let loaded = source.load(options)?;
    let files = outputs.vetted(&loaded.problem, &loaded.inputs)?;
    let (planner, plan) = options.on_threads(|| {
        let console = Console::new();
        loaded.account.iter().for_each(|line| console.say(line));
        let foreseen = overrun(&loaded.problem, options.time_limit).inspect(|warning| console.warn(warning));
        let planner = Planner::prepare(loaded.problem, loaded.warnings, &Cache::of_user(), &console)?;
        planner.warnings.iter().for_each(|warning| console.warn(warning));
        if planner.problem().now.is_none() {
            outlook_lines(planner.problem(), &planner.outlook).iter().for_each(|line| console.say(line));
        }
        let watch = |snapshot: Snapshot| console.advance(&state_of_search(&snapshot), snapshot.spent);
        let previous = loaded.previous.as_ref().map(|(problem, plan)| (problem, plan));
        let plan = planner.solve(&Run {
            options,
            began: began + planner.importing,
            previous,
            cancelled: cancel_on_signal()?,
            watch: Some(&watch),
        })?;
        plan.warnings.iter().skip(planner.warnings.len()).for_each(|warning| console.warn(warning));
        let (took, limit) = (began.elapsed().saturating_sub(planner.importing), options.time_limit);
        if foreseen.is_none() && limit.is_some_and(|limit| took > limit + limit / 4 + Duration::from_secs(2))
        {
            console.warn(&format!(
                "it took {} s, since a first plan could not be made within the time limit",
                took.as_secs()
            ));
        }
        Ok((planner, plan))
    })?;
    outputs.deliver(&files, planner.problem(), &plan)?;
    Ok(Outcome::of(&plan))
}

fn state_of_search(snapshot: &Snapshot) -> String {
    let left_out = match (snapshot.left_out, snapshot.priority_left_out) {
        (0, _) => String::new(),
        (count, 0) => format!(", {count} left out"),
        (count, priority) => format!(", {count} left out, of priority {priority} in all"),
    };
    format!("Searching: {}, cost {}{left_out}", counted(snapshot.routes, "route"), snapshot.cost)
}

/// The first Ctrl-C ends the search and keeps its best plan; a second ends the program.
pub(super) fn cancel_on_signal() -> Result<Arc<AtomicBool>, Error> {
    let cancelled = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_shutdown(SIGINT, 130, cancelled.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, cancelled.clone()))
        .and_then(|_| signal_hook::flag::register(SIGTERM, cancelled.clone()))
        .map_err(Error::system("listen for Ctrl-C"))?;
    Ok(cancelled)
}
