//! `milkrun export`.

use std::path::PathBuf;

use super::Outcome;
use super::outputs::Outputs;
use crate::formats::read_plan;
use crate::model::{Error, Fault};

#[derive(Debug, clap::Args)]
pub(super) struct Settings {
    /// A plan saved with -o plan.json
    plan: PathBuf,
    #[command(flatten)]
    pub outputs: Outputs,
}

pub(super) fn run(Settings { plan: path, outputs }: &Settings) -> Result<Outcome, Error> {
    if outputs.outputs.is_empty() && outputs.format.is_none() {
        return Err(
            Fault::new("there is nowhere to export to", "Give -o FILE, or --format to print it").into()
        );
    }
    let (problem, plan) = read_plan(path)?;
    outputs.write(&outputs.vetted(&problem, std::slice::from_ref(path))?, &problem, &plan)?;
    Ok(Outcome::of(&plan))
}
