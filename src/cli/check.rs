//! `milkrun check`.

use std::path::{Path, PathBuf};

use super::Outcome;
use super::console::{Console, note};
use super::outputs::Outputs;
use crate::formats::{Listing, read_listing};
use crate::model::{Error, Fault, Progress};
use crate::planner::{Loaded, Options, Planner, Source, follow_listing};
use crate::roads::Cache;

#[derive(Debug, clap::Args)]
#[command(mut_args = |option| if option.get_help_heading() == Some("Effort") { option.hide(true) } else { super::hide_news(option) })]
pub(super) struct Settings {
    /// A folder of tables, a customer table, VROOM JSON, a benchmark file or a saved plan
    problem: PathBuf,
    /// A plan, VROOM's answer, a .sol or .res file, or a table with id and vehicle or route columns, in visiting order
    /// [default: the steps of a VROOM problem's vehicles]
    routes: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    pub outputs: Outputs,
}

pub(super) fn run(Settings { problem, routes, options, outputs }: &Settings) -> Result<Outcome, Error> {
    super::refuse_news(options, "check")?;
    let mut loaded = Source::named(problem)?.load(options)?;
    let listing = routes.as_deref().map(|routes| follow_routes(&mut loaded, routes)).transpose()?;
    if listing.is_none() && loaded.problem.given.is_empty() {
        return Err(Fault::new("there are no routes to check", "Name their file after the problem").into());
    }
    let files = outputs.vetted(&loaded.problem, &loaded.inputs)?;
    let (planner, plan) = options.on_threads(|| {
        let console = Console::new();
        loaded.account.iter().for_each(|line| console.say(line));
        let planner = Planner::prepare(loaded.problem, loaded.warnings, &Cache::of_user(), &console)?;
        let plan =
            listing.as_ref().map_or_else(|| planner.time_given(), |listing| Ok(planner.audit(listing)))?;
        plan.warnings.iter().for_each(|warning| console.warn(warning));
        Ok((planner, plan))
    })?;
    outputs.deliver(&files, planner.problem(), &plan)?;
    if plan.violations.is_empty() {
        note("No rule is broken.");
    }
    Ok(Outcome::of(&plan))
}

fn follow_routes(loaded: &mut Loaded, routes: &Path) -> Result<Listing, Error> {
    let mut listing = read_listing(routes, &loaded.problem)?;
    if let Some(saved) = listing.amended.take().filter(|_| loaded.previous.is_none()) {
        loaded.amend_like(&saved.0)?;
        listing = Listing::of_saved(saved, &loaded.problem);
    }
    if loaded.problem.now.is_some() && listing.under_way.is_none() {
        let warning = "these routes do not say what is done, so they are timed as if the day had not begun";
        loaded.warnings.push(warning.to_owned());
    }
    follow_listing(&mut loaded.problem, &mut listing)?;
    loaded.inputs.push(routes.to_owned());
    Ok(listing)
}
