//! The `-o` and `--format` options, which every command that makes a plan shares.

use std::io::IsTerminal;
use std::path::PathBuf;

use itertools::Itertools;

use super::console::{note, print};
use crate::formats::{Format, Output, printable, summary};
use crate::model::{Error, Fault, Plan, Problem};
use crate::planner::scenery;

#[derive(Clone, Debug, clap::Args)]
pub(super) struct Outputs {
    /// Write the plan to a file, in the format that its ending names. Repeatable. 'sheets/{vehicle}.html' writes one for each vehicle
    #[arg(short, long = "output", value_name = "FILE", help_heading = "Output")]
    pub outputs: Vec<PathBuf>,
    /// The format, whatever the ending. With no -o, the plan goes to stdout
    #[arg(long, help_heading = "Output")]
    pub format: Option<Format>,
}

impl Outputs {
    /// Finds a bad path before any time is spent on solving.
    pub fn vetted(&self, problem: &Problem, inputs: &[PathBuf]) -> Result<Vec<Output>, Error> {
        let files: Vec<Output> = self
            .outputs
            .iter()
            .map(|path| Output::new(path, self.format, inputs))
            .collect::<Result<_, _>>()?;
        files
            .iter()
            .map(|file| file.format)
            .chain(self.format)
            .try_for_each(|format| format.suits(problem))?;
        if files.is_empty() && self.format == Some(Format::Xlsx) && std::io::stdout().is_terminal() {
            return Err(Fault::new("a workbook cannot be shown on a terminal", "Give -o FILE").into());
        }
        Ok(files)
    }

    /// The first that is a plan file.
    pub fn plan_file(&self) -> Option<&PathBuf> {
        self.outputs.iter().find(|path| self.format.or(Format::of_path(path).ok()) == Some(Format::Json))
    }

    /// Writes every file that can be written, even if one cannot.
    pub fn write(&self, files: &[Output], problem: &Problem, plan: &Plan) -> Result<(), Error> {
        let write = |file: &Output| {
            file.write(problem, plan, &scenery(problem, plan, file.format)).map(|paths| {
                paths.iter().for_each(|path| note(&format!("Wrote {}", printable(&path.to_string_lossy()))));
                file.advice(problem, plan).into_iter().for_each(note)
            })
        };
        let formats = files.iter().map(|file| file.format).chain(self.format);
        formats
            .filter_map(|format| format.caveat(problem))
            .unique()
            .for_each(|caveat| note(&format!("warning: {caveat}")));
        let results: Vec<Result<(), Error>> = files.iter().map(write).collect();
        if let Some(format) = self.format.filter(|_| files.is_empty()) {
            print(|stdout| format.write(problem, plan, &scenery(problem, plan, format), stdout))?;
        }
        results.into_iter().collect()
    }

    /// Writes the files, and the summary unless the plan itself went to stdout.
    pub fn deliver(&self, files: &[Output], problem: &Problem, plan: &Plan) -> Result<(), Error> {
        let written = self.write(files, problem, plan);
        if self.format.is_none() || !files.is_empty() {
            print(|stdout| stdout.write_all(summary(problem, plan).as_bytes()))?;
        }
        written
    }
}
