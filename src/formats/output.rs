//! The formats that a plan can be written in, and where each copy goes.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::excerpt::Excerpt;
use super::naming::safe_names;
use super::save::is_for_excel;
use super::{
    Scenery, Writing, check_writable, folder_of, geojson, gpx, html, plan_file, save, sol, stop_list, vroom,
    workbook,
};
use crate::model::{Error, Fault, Plan, Problem, Revision, Vehicle, VehicleId};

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
    /// The same as an Excel workbook, with a summary and a sheet for each vehicle.
    Xlsx,
    /// Routes and tracks for a navigation device.
    Gpx,
    /// A sheet and map for each driver, for a phone or for paper.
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
        let is_on_earth = problem.map().is_some() || problem.places().any(|place| place.lat_lon().is_some());
        if self == Self::Gpx && !is_on_earth {
            return Err(Fault::new(
                "GPX needs latitudes and longitudes, which this problem lacks",
                "Choose another format",
            ));
        }
        Ok(())
    }

    /// What a reader of the format would get wrong.
    pub(crate) fn caveat(self, problem: &Problem) -> Option<&'static str> {
        (self == Self::Geojson).then(|| geojson::caveat(problem))?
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
        self.write_excerpt(Excerpt { problem, plan, vehicle: None }, scenery, to)
    }

    fn write_excerpt(
        self,
        excerpt @ Excerpt { problem, plan, .. }: Excerpt,
        scenery: &[Scenery],
        to: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Json => plan_file::write(problem, plan, to),
            Self::Geojson => geojson::write(excerpt, to),
            Self::Csv => stop_list::write(excerpt, to),
            Self::Xlsx => workbook::write(excerpt, to),
            Self::Gpx => gpx::write(excerpt, to),
            Self::Html => html::write(excerpt, scenery, to),
            Self::Sol => sol::write(problem, plan, to),
            Self::Vroom => writeln!(to, "{}", vroom::answer(problem, plan)),
        }
    }
}

/// In a file's name, it stands for each vehicle in turn.
const EACH_VEHICLE: &str = "{vehicle}";
const LONGEST_NAME: usize = 48;

/// A file that is known to be writable, and its format. It may also be the pattern for a file for each vehicle.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub path: PathBuf,
    pub format: Format,
    /// For a pattern, whose files are looked at only once the vehicles are known.
    inputs: Vec<PathBuf>,
    /// The other vehicles' files are left as they are.
    only: Option<VehicleId>,
}

impl Output {
    /// `inputs` are the user's own files, which must never be written over.
    pub fn new(path: &Path, format: Option<Format>, inputs: &[PathBuf]) -> Result<Self, Fault> {
        let format = format.map_or_else(|| Format::of_path(path), Ok)?;
        let output = Self { path: path.to_owned(), format, inputs: inputs.to_vec(), only: None };
        match (output.pattern(), format) {
            (None, Format::Json) => check_writable(path, inputs, Writing::Plan)?,
            (None, _) => check_writable(path, inputs, Writing::Other)?,
            (Some(_), Format::Json | Format::Sol | Format::Vroom) => {
                let remedy = format!(
                    "Leave out {EACH_VEHICLE}, or end the name in .html, .gpx, .geojson, .csv or .xlsx"
                );
                return Err(Fault::new("this format holds a whole plan", remedy).in_file(path));
            }
            (Some(_), _) => {}
        }
        Ok(output)
    }

    /// For a place that is milkrun's own.
    pub fn unchecked(path: PathBuf, format: Format) -> Self {
        Self { path, format, inputs: Vec::new(), only: None }
    }

    pub fn only_for(self, only: Option<VehicleId>) -> Self {
        Self { only, ..self }
    }

    fn pattern(&self) -> Option<&str> {
        self.path.to_str().filter(|path| path.contains(EACH_VEHICLE))
    }

    /// For each vehicle.
    fn paths(pattern: &str, problem: &Problem) -> impl Iterator<Item = PathBuf> {
        let names = safe_names(problem.vehicles.iter().map(|vehicle| &*vehicle.id), &[], LONGEST_NAME);
        names.into_iter().map(move |name| pattern.replace(EACH_VEHICLE, &name).into())
    }

    /// How to get a better file for the purpose that this one seems to have.
    pub fn advice(&self, problem: &Problem, plan: &Plan) -> Option<&'static str> {
        let is_plain_csv = self.format == Format::Csv && !is_for_excel(&self.path);
        (is_plain_csv && stop_list::has_accents(Excerpt { problem, plan, vehicle: None }))
            .then_some("Excel will garble its accents, unless the name ends in .excel.csv or .xlsx")
    }

    /// Whether it would take the place of some file.
    pub fn exists(&self, problem: &Problem) -> bool {
        self.pattern()
            .map_or(self.path.exists(), |pattern| Self::paths(pattern, problem).any(|path| path.exists()))
    }

    /// Returns the files that it has written.
    pub fn write(&self, problem: &Problem, plan: &Plan, scenery: &[Scenery]) -> Result<Vec<PathBuf>, Error> {
        self.format.suits(problem)?;
        let write = |path: &Path, problem: &Problem, vehicle| {
            save(path, |to| self.format.write_excerpt(Excerpt { problem, plan, vehicle }, scenery, to))
        };
        let Some(pattern) = self.pattern() else {
            return write(&self.path, problem, None).map(|()| vec![self.path.clone()]);
        };
        let mut with_former = Cow::Borrowed(problem);
        for id in plan
            .revision
            .iter()
            .flat_map(Revision::withdrawn)
            .filter(|&id| problem.vehicles.iter().all(|own| own.id != *id))
        {
            with_former.to_mut().vehicles.push(Vehicle { id: id.clone(), ..Vehicle::default() });
        }
        let problem = &*with_former;
        let mut written = Vec::new();
        for ((id, vehicle), path) in problem.vehicles.iter_enumerated().zip(Self::paths(pattern, problem)) {
            // A driver who has lost every stop must not be left with the old sheet.
            let is_outdated = path.is_file()
                || plan.revision.as_ref().is_some_and(|own| own.send_again.contains(&vehicle.id));
            let is_due = is_outdated || plan.routes.iter().any(|route| route.vehicle == id);
            if self.only.map_or(is_due, |only| only == id) {
                let folder = folder_of(&path);
                std::fs::create_dir_all(folder)
                    .map_err(Error::system(format!("create {}", folder.display())))?;
                check_writable(&path, &self.inputs, Writing::Other)?;
                write(&path, problem, Some(id))?;
                written.push(path);
            }
        }
        Ok(written)
    }
}
