//! Keeps an output from taking the place of something that the user could not make again.

use std::fs;
use std::path::{Path, PathBuf};

use toml::Value;

use super::plan_file;
use super::save::{destination, folder_of};
use super::settings::with_plain_spaces;
use super::tables::{KNOWN_PLACES, TABLE_ENDINGS, holds_a_problem_table};
use super::text::head;
use crate::model::{Fault, limits};

/// What is to be written. A plan file may replace another, and a matrix the one that a problem names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writing {
    Plan,
    Matrix,
    Other,
}

pub(super) fn check_expendable(path: &Path, writing: Writing) -> Result<(), Fault> {
    let refuse = |problem: &str| Err(Fault::new(problem, "Choose another name, so that it is not lost"));
    let (target, head) = (destination(path), head(path));
    let is_json = head.trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t']).starts_with('{');
    if holds_a_problem_table(path) {
        refuse("this holds one of your own tables")
    } else if has_a_problems_name(path) || has_a_problems_name(&target) {
        Err(Fault::new("a file of this name belongs to the problem in its folder", "Choose another name"))
    } else if target.is_file() && is_named_in_settings(&target, writing) {
        refuse("milkrun.toml names this file, so it belongs to a problem")
    } else if is_json && plan_file::is_plan(&head) {
        if writing == Writing::Plan {
            Ok(())
        } else {
            refuse("this is a saved plan, and the new file would be in another format")
        }
    } else if head.contains("OSMHeader") {
        refuse("this is a map")
    } else if is_json && is_json_input(path)
        || ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "CUST NO."].iter().any(|mark| head.contains(mark))
    {
        refuse("this holds a problem, or a part of one")
    } else {
        Ok(())
    }
}

/// An error takes the place of nothing but an earlier answer.
pub(crate) fn may_hold_vroom_failure(path: &Path) -> bool {
    let head: String = head(path).split_whitespace().take(4).collect();
    (head.is_empty() || head.starts_with("{\"code\":")) && check_expendable(path, Writing::Other).is_ok()
}

/// Whether the file, if it were there, would be read as part of the problem in its folder.
fn has_a_problems_name(path: &Path) -> bool {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_table = |name: &str, stem: &str| {
        name.split_once('.').is_some_and(|(own, ending)| own == stem && TABLE_ENDINGS.contains(&ending))
    };
    let is_problem = || {
        folder_of(path)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .any(|entry| is_table(&name(&entry.path()), "customers"))
    };
    let own = name(path);
    own == KNOWN_PLACES
        || own == "milkrun.toml"
        || ["customers", "vehicles", "depots"].iter().any(|stem| is_table(&own, stem)) && is_problem()
}

/// Whether a `milkrun.toml` in the file's folder, one above it or one beside it names the file.
fn is_named_in_settings(target: &Path, writing: Writing) -> bool {
    let beside = target
        .ancestors()
        .skip(1)
        .take(2)
        .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten().take(200));
    let folders: Vec<PathBuf> =
        target.ancestors().skip(1).map(Path::to_owned).chain(beside.map(|entry| entry.path())).collect();
    folders.iter().any(|folder| {
        let settings: toml::Table =
            toml::from_str(&with_plain_spaces(&head(&folder.join("milkrun.toml")))).unwrap_or_default();
        let mut values = settings
            .into_iter()
            .filter(|(key, _)| key != "name" && (key != "matrix" || writing != Writing::Matrix));
        values.any(|(_, value)| names(&value, folder, target))
    })
}

fn names(value: &Value, folder: &Path, target: &Path) -> bool {
    match value {
        Value::String(name) => destination(&folder.join(name.trim())) == target,
        Value::Array(items) => items.iter().any(|item| names(item, folder, target)),
        Value::Table(entries) => entries.values().any(|item| names(item, folder, target)),
        _ => false,
    }
}

/// VROOM's input, or GeoJSON that milkrun did not write: a zone, or customers.
fn is_json_input(path: &Path) -> bool {
    let is_small = path.metadata().is_ok_and(|about| about.len() <= limits::TABLE_BYTES);
    let json: serde_json::Value =
        is_small.then(|| serde_json::from_slice(&fs::read(path).ok()?).ok()).flatten().unwrap_or_default();
    let is_geojson = json.get("coordinates").or(json.get("geometry")).is_some()
        || json["features"].as_array().is_some_and(|features| {
            features.iter().any(|feature| feature["properties"].get("kind").is_none())
        });
    is_geojson || json.get("vehicles").is_some() && json.get("jobs").or(json.get("shipments")).is_some()
}
