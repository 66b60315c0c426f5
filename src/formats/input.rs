//! Recognises what kind of problem a path holds, and hands it to the right reader.

use std::path::{Path, PathBuf};

use super::settings::Settings;
use super::tables::{Sheet, Sheets, read_csv, read_tables};
use super::text::{decode, read_bytes, read_text};
use super::{benchmarks, plan_file};
use crate::model::{Error, Fault, Place, Plan, Problem, Rounding, limits};

/// A problem as read, not yet placed on a map.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub problem: Problem,
    /// Set if the file was a saved plan.
    pub plan: Option<Plan>,
    pub warnings: Vec<String>,
    /// The user's own files among those read.
    pub inputs: Vec<PathBuf>,
}

/// The options that a reader needs, because they stand in for something that a file may lack.
#[derive(Clone, Debug, Default)]
pub(crate) struct StandIns {
    pub map: Option<PathBuf>,
    pub depot: Option<Place>,
    pub rounding: Option<Rounding>,
}

pub(crate) fn read_problem(path: &Path, stand_ins: &StandIns) -> Result<Document, Error> {
    let absolute =
        std::path::absolute(path).and_then(|path| path.canonicalize()).unwrap_or_else(|_| path.to_owned());
    let name = absolute.file_stem().unwrap_or_default().to_string_lossy();
    if path.is_dir() {
        return read_folder(path, &name, stand_ins);
    }
    if path.file_name().is_some_and(|file| file == "milkrun.toml") && path.exists() {
        return read_problem(absolute.parent().unwrap_or(path), stand_ins);
    }
    let bytes = read_bytes(path, limits::FILE_BYTES)?;
    if bytes.get(..20).is_some_and(|start| start.windows(9).any(|word| word == b"OSMHeader")) {
        return Err(Fault::new(
            "this is a map, not a problem",
            "Give the customer table first, and the map with --map",
        )
        .in_file(path)
        .into());
    }
    let mut warnings = Vec::new();
    let text = decode(path, &bytes, &mut warnings)?;
    let in_file = |fault: Fault| fault.in_file(path);
    let mut document = if text.trim_start().starts_with('{') {
        let (problem, plan) = plan_file::parse(&text).map_err(in_file)?;
        // A plan may be saved over the plan that it began from.
        return Ok(Document { problem, plan: Some(plan), ..Document::default() });
    } else if let Some(problem) = benchmarks::read(&name, &text, stand_ins.rounding) {
        Document { problem: problem.map_err(in_file)?, ..Document::default() }
    } else {
        let sheets = Sheets { customers: read_csv(path, &text)?, vehicles: None, depots: None };
        read_tables(&name, &sheets, Settings::default(), stand_ins, Vec::new())?
    };
    document.warnings.splice(0..0, warnings);
    document.inputs.push(path.to_owned());
    Ok(document)
}

fn read_folder(folder: &Path, name: &str, stand_ins: &StandIns) -> Result<Document, Error> {
    let entries = folder.read_dir().map_err(|cause| Fault::unreadable(folder, &cause))?;
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.sort_by(|a, b| b.cmp(a));
    let find = |name: &str| {
        files.iter().find(|file| file.file_name().is_some_and(|found| found.eq_ignore_ascii_case(name)))
    };
    let (mut warnings, mut faults, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
    let mut text_of = |name: &str| {
        let path = find(name)?;
        inputs.push(path.clone());
        Some((path, read_text(path, limits::TABLE_BYTES, &mut warnings)))
    };
    let mut sheet = |name: &str| -> Result<Option<Sheet>, Fault> {
        text_of(name).map(|(path, text)| read_csv(path, &text?)).transpose()
    };
    let missing = || {
        Fault::new(
            "the folder has no customers.csv",
            "Add one, or see what a folder holds with: milkrun init example",
        )
        .in_file(folder)
    };
    let sheets = Sheets {
        customers: sheet("customers.csv")?.ok_or_else(missing)?,
        vehicles: sheet("vehicles.csv")?,
        depots: sheet("depots.csv")?,
    };
    let settings = match text_of("milkrun.toml") {
        Some((path, text)) => Settings::parse(path, &text?, &mut faults),
        None => Settings::default(),
    };
    let mut document = read_tables(name, &sheets, settings, stand_ins, faults)?;
    document.warnings.splice(0..0, warnings);
    document.inputs.extend(inputs);
    Ok(document)
}
