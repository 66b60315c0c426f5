//! How each column was read, for a planner to confirm or change, and that planner's word in `milkrun.toml`.

use std::path::Path;

use itertools::Itertools;
use toml_edit::{Array, DocumentMut, Item, value};

use super::columns::{Basis, CARRY, Layout, is_measured, is_repeatable};
use super::places::has_place_columns;
use super::table::Table;
use crate::formats::save;
use crate::formats::settings::with_plain_spaces;
use crate::formats::text::read_text;
use crate::model::{Error, Fault, limits};

const CELLS_SHOWN: usize = 6;

/// One column of one of a problem's tables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColumnReading {
    /// `customers`, `vehicles` or `depots`.
    pub table: &'static str,
    pub title: String,
    pub cells: Vec<String>,
    /// As `[columns]` would have it: `demand_kg`, or `carry`.
    pub meaning: String,
    /// It is not read by its own name or the planner's word, or it is unread, and there is a warning of that.
    pub is_doubtful: bool,
    /// All that it could be declared to be.
    pub choices: Vec<String>,
}

/// After the warnings about its columns have been given.
pub(super) fn readings(table: &Table, measures: &[String]) -> Vec<ColumnReading> {
    let name = match table.layout {
        Layout::Vehicles => "vehicles",
        Layout::Depots => "depots",
        _ => "customers",
    };
    let measured =
        |column: &str, measure: &str| format!("{column}_{measure}").trim_end_matches('_').to_owned();
    let variants = |column: &str| {
        let named = measures.iter().filter(|_| is_measured(column)).map(|measure| measured(column, measure));
        [column.to_owned()].into_iter().chain(named).unique().collect_vec()
    };
    let choices =
        [CARRY.to_owned()].into_iter().chain(table.layout.own_names().flat_map(variants)).collect_vec();
    let lacks_place = table.layout != Layout::Vehicles && !has_place_columns(table);
    let reading = |index: usize| {
        let (title, heading) = (table.handle(index), table.headings[index].as_ref());
        let is_warned_of = || {
            let warnings = table.findings.warnings.borrow();
            warnings.iter().any(|own| own.contains("[columns]") && own.contains(&format!("\"{title}\"")))
        };
        ColumnReading {
            table: name,
            cells: table
                .sample(index)
                .0
                .iter()
                .unique()
                .take(CELLS_SHOWN)
                .map(|cell| cell.to_string())
                .collect(),
            meaning: heading.map_or(CARRY.to_owned(), |own| {
                measured(own.column, if is_measured(own.column) { &own.unit } else { "" })
            }),
            is_doubtful: !table.declared.contains(&index)
                && heading.map_or_else(|| lacks_place || is_warned_of(), |own| own.basis < Basis::OwnName),
            choices: choices.clone(),
            title,
        }
    };
    (0..table.header.len()).map(reading).filter(|own| !own.cells.is_empty()).collect()
}

/// What has to be declared for a column to have another meaning. One that had that meaning gives it up, unless several
/// may have it.
pub(crate) fn redeclare(columns: &[ColumnReading], index: usize, meaning: &str) -> Vec<(String, String)> {
    let is_rival = |&(other, own): &(usize, &ColumnReading)| {
        other != index && own.table == columns[index].table && own.meaning == meaning && meaning != CARRY
    };
    let theirs = if is_repeatable(meaning) && !is_measured(meaning) { meaning } else { CARRY };
    let rivals =
        columns.iter().enumerate().filter(is_rival).map(|(_, own)| (theirs.to_owned(), own.title.clone()));
    rivals.chain([(meaning.to_owned(), columns[index].title.clone())]).collect()
}

/// Adds meanings and their titles to `[columns]`, in place of what it has for either. The rest of the file stays as it is.
pub(crate) fn declare_columns(folder: &Path, declared: &[(String, String)]) -> Result<(), Error> {
    let path = folder.join("milkrun.toml");
    let text =
        if path.exists() { read_text(&path, limits::TABLE_BYTES, &mut Vec::new())? } else { String::new() };
    let unsound = || Fault::new("this is not sound TOML with a [columns] table", "Correct it").in_file(&path);
    let mut settings: DocumentMut = with_plain_spaces(&text).parse().map_err(|_| unsound())?;
    let section =
        settings.entry("columns").or_insert(toml_edit::table()).as_table_like_mut().ok_or_else(unsound)?;
    let titles_in = |item: &Item| match item.as_array() {
        Some(list) => list.iter().filter_map(|title| title.as_str()).map(str::to_owned).collect_vec(),
        None => item.as_str().map(str::to_owned).into_iter().collect(),
    };
    let keys =
        section.iter().map(|(key, _)| key.to_owned()).chain(declared.iter().map(|(key, _)| key.clone()));
    for key in keys.unique().collect_vec() {
        let before = section.get(&key).map(titles_in).unwrap_or_default();
        let new = declared.iter().filter(|(own, _)| *own == key).map(|(_, title)| title).collect_vec();
        let kept = before
            .iter()
            .filter(|&title| (key == CARRY || new.is_empty()) && declared.iter().all(|own| own.1 != *title));
        match &kept.chain(new.iter().copied()).collect_vec()[..] {
            same if same.iter().copied().eq(&before) => {}
            [] => drop(section.remove(&key)),
            [only] => drop(section.insert(&key, value(*only))),
            several => drop(section.insert(&key, value(Array::from_iter(several.iter().copied())))),
        }
    }
    save(&path, |to| to.write_all(settings.to_string().as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_declaration_replaces_those_for_its_title_and_its_meaning_and_keeps_the_comments() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("milkrun.toml");
        std::fs::write(&path, "# Ours\ndays = 2\n[columns]\ndemand = 'Menge' # crates\nname = 'Wer'\nid = 'Nr'\ncarry = ['Ort', 'Preis']\n").unwrap();
        let declared = [("address", "Wer"), ("address", "Ort"), ("id", "Auftrag")]
            .map(|(a, b)| (a.to_owned(), b.to_owned()));
        declare_columns(folder.path(), &declared).unwrap();
        assert_eq!(
            std::fs::read_to_string(path).unwrap(),
            "# Ours\ndays = 2\n[columns]\ndemand = 'Menge' # crates\nid = \"Auftrag\"\ncarry = \"Preis\"\naddress = [\"Wer\", \"Ort\"]\n"
        );
    }
}
