//! `milkrun demo`.

use super::{Outcome, open, solve};
use crate::model::Error;
use crate::planner::Source;

pub(super) fn run(settings: &open::Settings) -> Result<Outcome, Error> {
    let prints_plan =
        settings.solving.outputs.format.is_some() && settings.solving.outputs.outputs.is_empty();
    if open::has_terminal() && !prints_plan {
        open::run(Source::Demo, settings)
    } else {
        solve::run(&Source::Demo, &settings.solving)
    }
}
