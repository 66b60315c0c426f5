//! `milkrun completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::console::print;
use super::{Arguments, Outcome};
use crate::model::Error;

pub(super) fn run(shell: Shell) -> Result<Outcome, Error> {
    // Made in memory, since the generator panics if its reader goes away.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "milkrun", &mut script);
    print(|stdout| stdout.write_all(&script))?;
    Ok(Outcome::Complete)
}
