//! `milkrun man`: one page with every command, made from their own help.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::console::print;
use super::{Arguments, Outcome};
use crate::model::Error;

const ENVIRONMENT: &str = "\
MILKRUN_CACHE  the folder for prepared maps, in place of the user's cache folder
MILKRUN_MAP    the map for milkrun vroom
NO_COLOR       turns off the dashboard's colours";

/// With its lines as they are.
fn verbatim(heading: [&str; 2], text: &str, to: &mut dyn Write) -> io::Result<()> {
    Roff::new()
        .control(heading[0], [heading[1]])
        .control("nf", [])
        .text([roman(text)])
        .control("fi", [])
        .to_writer(to)
}

pub(super) fn run() -> Result<Outcome, Error> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    let after_help =
        |command: &clap::Command| command.get_after_help().map(ToString::to_string).unwrap_or_default();
    print(|to| {
        let page = Man::new(program.clone());
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section]
            .iter()
            .try_for_each(|render| render(&page, to))?;
        page.render_description_section(to)?;
        verbatim(["SH", "EXAMPLES"], after_help(&program).trim_start_matches("Examples:\n"), to)?;
        for command in program.get_subcommands() {
            let (page, mut sections) = (Man::new(command.clone()), Vec::new());
            let parts =
                [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section];
            parts.iter().try_for_each(|render| render(&page, &mut sections))?;
            Roff::new()
                .control("SH", [&*format!("MILKRUN {}", command.get_name().to_uppercase())])
                .to_writer(to)?;
            to.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
            verbatim(["SS", "EXAMPLE"], after_help(command).trim_start_matches("Example:\n"), to)?;
        }
        verbatim(["SH", "ENVIRONMENT"], ENVIRONMENT, to)
    })?;
    Ok(Outcome::Complete)
}
