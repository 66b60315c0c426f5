//! Recognises what kind of problem a path holds, and hands it to the right reader.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

use super::document::{Document, StandIns};
use super::settings::Settings;
use super::tables::{
    Sheets, TABLE_ENDINGS, is_workbook, read_csv, read_geojson, read_sheet, read_sheets, read_tables,
};
use super::text::{decode, read_bytes, read_text};
use super::{benchmarks, plan_file, vroom};
use crate::model::{Error, Fault, limits};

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
    let mut warnings = Vec::new();
    let mut document = if is_workbook(path) {
        read_tables(&name, &read_sheets(path, &mut warnings)?, Settings::beside(path), stand_ins, Vec::new())?
    } else {
        read_file(path, &name, stand_ins)?
    };
    document.warnings.splice(0..0, warnings);
    // A plan may be saved over the plan that it began from.
    document.inputs.extend(document.plan.is_none().then(|| path.to_owned()));
    Ok(document)
}

fn read_file(path: &Path, name: &str, stand_ins: &StandIns) -> Result<Document, Error> {
    let is_table = path.extension().is_some_and(|ending| {
        ["csv", "tsv", "geojson"].iter().any(|table| ending.eq_ignore_ascii_case(table))
    });
    let bytes = read_bytes(path, if is_table { limits::TABLE_BYTES } else { limits::FILE_BYTES })?;
    read_contents(path, name, &bytes, stand_ins)
}

/// A problem that is in no file.
pub(crate) fn read_piped(bytes: &[u8], stand_ins: &StandIns) -> Result<Document, Error> {
    if bytes.trim_ascii().is_empty() {
        return Err(Fault::new("the input is empty", "Pipe a problem in, or name its file").into());
    }
    read_contents(Path::new("input"), "input", bytes, stand_ins)
}

fn read_contents(path: &Path, name: &str, bytes: &[u8], stand_ins: &StandIns) -> Result<Document, Error> {
    if bytes.get(..20).is_some_and(|start| start.windows(9).any(|word| word == b"OSMHeader")) {
        return Err(Fault::new(
            "this is a map, not a problem",
            "Give the customer table first, and the map with --map",
        )
        .in_file(path)
        .into());
    }
    let mut warnings = Vec::new();
    let text = decode(path, bytes, &mut warnings)?;
    let in_file = |fault: Fault| fault.in_file(path);
    let is_json = text.trim_start().starts_with('{')
        || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    let customers = if !is_json {
        match benchmarks::read(name, &text, stand_ins.rounding) {
            Some(problem) => {
                return Ok(Document { problem: problem.map_err(in_file)?, warnings, ..Document::default() });
            }
            None => read_csv(path, &text)?,
        }
    } else if plan_file::is_plan(&text) {
        let (problem, plan) = plan_file::parse(&text).map_err(in_file)?;
        return Ok(Document { problem, plan: Some(plan), ..Document::default() });
    } else {
        let unsound = |error| in_file(Fault::new(format!("this is not sound JSON: {error}"), "Correct it"));
        let members: BTreeMap<String, &RawValue> = serde_json::from_str(&text).map_err(unsound)?;
        if members.contains_key("vehicles") || !members.contains_key("type") {
            let (problem, doubts) = vroom::read(name, members, stand_ins)
                .map_err(|error| error.map(|fault| fault.or_in_file(path)))?;
            return Ok(Document { problem, warnings: [warnings, doubts].concat(), ..Document::default() });
        }
        read_geojson(path, &serde_json::from_str(&text).map_err(unsound)?)?
    };
    let document = read_tables(
        name,
        &Sheets { customers, vehicles: None, depots: None },
        Settings::beside(path),
        stand_ins,
        Vec::new(),
    )?;
    Ok(Document { warnings: [warnings, document.warnings].concat(), ..document })
}

fn read_folder(folder: &Path, name: &str, stand_ins: &StandIns) -> Result<Document, Error> {
    let entries = folder.read_dir().map_err(|cause| Fault::unreadable(folder, &cause))?;
    let files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    let (mut warnings, mut faults, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
    let mut find = |stem: &str, endings: &[&str]| {
        let is_it = |file: &&PathBuf| {
            endings.iter().any(|ending| {
                file.file_name().is_some_and(|found| found.eq_ignore_ascii_case(format!("{stem}.{ending}")))
            })
        };
        match files.iter().filter(is_it).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [only] => Ok(Some(inputs.push_mut(only.clone()).clone())),
            [first, second, ..] => Err(Fault::new(
                format!("both {} and {} could be the {stem}", first.display(), second.display()),
                "Move one out of the folder",
            )),
        }
    };
    let mut sheet =
        |stem: &str| find(stem, &TABLE_ENDINGS)?.map(|path| read_sheet(&path, &mut warnings)).transpose();
    let missing = || {
        Fault::new(
            "the folder has no customers.csv",
            "Add one, or see what a folder holds with: milkrun init example",
        )
        .in_file(folder)
    };
    let sheets = Sheets {
        customers: sheet("customers")?.ok_or_else(missing)?,
        vehicles: sheet("vehicles")?,
        depots: sheet("depots")?,
    };
    let settings = match find("milkrun", &["toml"])? {
        Some(path) => {
            Settings::parse(&path, &read_text(&path, limits::TABLE_BYTES, &mut warnings)?, &mut faults)
        }
        None => Settings::default(),
    };
    let mut document = read_tables(name, &sheets, settings, stand_ins, faults)?;
    document.warnings.splice(0..0, warnings);
    document.inputs.extend(inputs);
    Ok(document)
}
