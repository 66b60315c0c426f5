//! `milkrun open`.

use std::io::{IsTerminal, stdin, stdout};

use super::{Outcome, solve};
use crate::model::{Error, Fault};
use crate::planner::Source;
#[cfg(feature = "dashboard")]
use crate::tui;

#[derive(Clone, Debug, clap::Args)]
#[group(id = "dashboard")]
pub(super) struct Settings {
    /// Draw with plain ASCII, for a terminal whose font lacks braille
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    pub solving: solve::Settings,
}

pub(super) fn has_terminal() -> bool {
    cfg!(feature = "dashboard")
        && stdin().is_terminal()
        && stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

#[cfg(not(feature = "dashboard"))]
pub(super) fn run(_: Source, _: &Settings) -> Result<Outcome, Error> {
    Err(Fault::new(
        "this milkrun was built without the dashboard",
        "Use milkrun solve, or build it with the default features",
    )
    .into())
}

#[cfg(feature = "dashboard")]
pub(super) fn run(source: Source, settings: &Settings) -> Result<Outcome, Error> {
    let solve::Settings { options, outputs } = &settings.solving;
    let (columns, loaded) = source.inspect(options);
    let loaded = match loaded {
        Ok(loaded) => outputs.vetted(&loaded.problem, &loaded.inputs).map(|_| Ok(loaded))?,
        Err(error)
            if has_terminal() && error.lies_in_columns() && columns.iter().any(|own| own.is_doubtful) =>
        {
            Err(error)
        }
        Err(error) => return Err(error),
    };
    if !has_terminal() {
        return Err(
            Fault::new("the dashboard needs a terminal", "Use milkrun solve, or over SSH, ssh -t").into()
        );
    }
    let plan_file = outputs.plan_file().cloned();
    let launch =
        tui::Launch { source, columns, loaded, options: options.clone(), plan_file, ascii: settings.ascii };
    let Some((shown, inputs)) = tui::run(launch)? else { return Ok(Outcome::Complete) };
    outputs.deliver(&outputs.vetted(&shown.problem, &inputs)?, &shown.problem, &shown.plan)?;
    Ok(Outcome::of(&shown.plan))
}
