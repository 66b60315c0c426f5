//! `milkrun open`.

use std::io::{IsTerminal, stdin, stdout};

use super::{Outcome, solve};
use crate::model::{Error, Fault};
use crate::planner::Source;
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
    stdin().is_terminal()
        && stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub(super) fn run(source: Source, settings: &Settings) -> Result<Outcome, Error> {
    let solve::Settings { options, outputs } = &settings.solving;
    let loaded = source.load(options)?;
    let files = outputs.vetted(&loaded.problem, &loaded.inputs)?;
    if !has_terminal() {
        return Err(
            Fault::new("the dashboard needs a terminal", "Use milkrun solve, or over SSH, ssh -t").into()
        );
    }
    let launch = tui::Launch {
        source,
        loaded,
        options: options.clone(),
        outputs: files.clone(),
        ascii: settings.ascii,
    };
    let Some(shown) = tui::run(launch)? else { return Ok(Outcome::Complete) };
    outputs.deliver(&files, &shown.problem, &shown.plan)?;
    Ok(Outcome::of(&shown.plan))
}
