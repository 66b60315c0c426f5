//! The formats that a plan can be written in, and where each copy goes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Scenery, Writing, check_writable, geojson, gpx, html, plan_file, save, sol, stop_list, vroom};
use crate::model::{Error, Fault, Ground, Plan, Problem};

/// A way to write a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The plan file, which milkrun can open again.
    Json,
    /// Routes and stops for a GIS or a web map.
    Geojson,
    /// A row for each stop.
    Csv,
    /// The same, as an Excel workbook.
    Xlsx,
    /// Routes and tracks for a navigation device.
    Gpx,
    /// A printable sheet and map for each driver.
    Html,
    /// A benchmark solution.
    Sol,
    /// VROOM's answer.
    Vroom,
}

impl Format {
    pub(crate) fn of_path(path: &Path) -> Result<Self, Fault> {
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&ending, true).map_err(|_| {
            let endings: Vec<String> = Self::value_variants()
                .iter()
                .filter(|&&format| format != Self::Vroom)
                .map(|format| format!(".{}", format.name()))
                .collect();
            let hint = if ending.eq_ignore_ascii_case("pdf") { ". For a PDF, print the .html" } else { "" };
            Fault::new(
                "the ending names no format",
                format!("End the name in {}, or give --format{hint}", endings.join(", ")),
            )
            .in_file(path)
        })
    }

    pub(crate) fn suits(self, problem: &Problem) -> Result<(), Fault> {
        let is_on_earth = matches!(problem.ground, Ground::Roads(_))
            || problem.places().any(|place| place.lat_lon().is_some());
        if self == Self::Gpx && !is_on_earth {
            return Err(Fault::new(
                "GPX needs latitudes and longitudes, which this problem lacks",
                "Choose another format",
            ));
        }
        Ok(())
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(crate) fn write(
        self,
        problem: &Problem,
        plan: &Plan,
        scenery: &[Scenery],
        to: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Json => plan_file::write(problem, plan, to),
            Self::Geojson => geojson::write(problem, plan, to),
            Self::Csv => stop_list::write_csv(problem, plan, to),
            Self::Xlsx => stop_list::write_workbook(problem, plan, to),
            Self::Gpx => gpx::write(problem, plan, to),
            Self::Html => html::write(problem, plan, scenery, to),
            Self::Sol => sol::write(problem, plan, to),
            Self::Vroom => vroom::write(problem, plan, to),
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
        check_writable(path, inputs, if format == Format::Json { Writing::Plan } else { Writing::Other })?;
        Ok(Self { path: path.to_owned(), format })
    }

    pub fn write(&self, problem: &Problem, plan: &Plan, scenery: &[Scenery]) -> Result<(), Error> {
        self.format.suits(problem)?;
        save(&self.path, |to| self.format.write(problem, plan, scenery, to))
    }
}
