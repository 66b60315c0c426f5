//! The formats that a plan can be written in, and where each copy goes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{check_writable, geojson, plan_file, save, sol};
use crate::model::{Error, Fault, Plan, Problem};

/// A way to write a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The plan file, which milkrun can open again.
    Json,
    /// Routes and stops for a GIS or a web map.
    Geojson,
    /// A benchmark solution.
    Sol,
}

impl Format {
    pub(crate) fn of_path(path: &Path) -> Result<Self, Fault> {
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&ending, true).map_err(|_| {
            let endings: Vec<String> =
                Self::value_variants().iter().map(|format| format!(".{}", format.name())).collect();
            Fault::new(
                "the ending names no format",
                format!("End the name in {}, or give --format", endings.join(", ")),
            )
            .in_file(path)
        })
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(crate) fn write(self, problem: &Problem, plan: &Plan, to: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Json => plan_file::write(problem, plan, to),
            Self::Geojson => geojson::write(problem, plan, to),
            Self::Sol => sol::write(problem, plan, to),
        }
    }
}

/// A file that is known to be writable, and its format.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub path: PathBuf,
    pub format: Format,
}

impl Output {
    /// `inputs` are the user's own files, which must never be written over.
    pub fn new(path: &Path, format: Option<Format>, inputs: &[PathBuf]) -> Result<Self, Fault> {
        let format = format.map_or_else(|| Format::of_path(path), Ok)?;
        check_writable(path, inputs)?;
        Ok(Self { path: path.to_owned(), format })
    }

    pub fn write(&self, problem: &Problem, plan: &Plan) -> Result<(), Error> {
        save(&self.path, |to| self.format.write(problem, plan, to))
    }
}
