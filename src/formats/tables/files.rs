//! Gets sheets out of whichever kind of file holds them.

use std::path::Path;

use itertools::Itertools;

use super::account::account;
use super::columns::{Declared, Heading, Layout, is_place};
use super::orders::{merge_items, number_repeats};
use super::places::{has_place_columns, read_place, require_place_columns};
use super::points::read_geojson;
use super::strays::settle_axes;
use super::table::{Findings, Table};
use super::workbook::read_workbook;
use super::{Sheet, Sheets, is_workbook, read_csv};
use crate::formats::matrix;
use crate::formats::settings::Settings;
use crate::formats::text::read_text;
use crate::model::{Error, Fault, Place, limits};

pub(crate) const TABLE_ENDINGS: [&str; 6] = ["csv", "tsv", "xlsx", "xls", "ods", "geojson"];

/// What tells a list of stops, a matrix and a comparison of methods.
const OUTPUT_TITLES: [&[&str]; 3] = [&["sequence", "kind"], &matrix::CSV_HEADER, &["method", "cost"]];

/// One table: CSV, GeoJSON points, or a workbook's first sheet.
pub(crate) fn read_sheet(path: &Path, warnings: &mut Vec<String>) -> Result<Sheet, Fault> {
    if is_workbook(path) {
        let mut sheets = read_workbook(path)?.into_iter();
        let first = sheets.next().unwrap_or_else(|| Sheet { file: path.to_owned(), ..Sheet::default() });
        warnings.extend(sheets.map(|sheet| format!("{} is not used", sheet.title())));
        return Ok(first);
    }
    let text = read_text(path, limits::TABLE_BYTES, warnings)?;
    if !text.trim_start().starts_with('{') {
        return read_csv(path, &text);
    }
    let json = serde_json::from_str(&text).map_err(|error| {
        Fault::new(format!("this is not sound JSON: {error}"), "Correct it").in_file(path)
    })?;
    read_geojson(path, &json)
}

/// A workbook's sheets named `customers`, `vehicles` and `depots`. Else the only sheet with places is the customers.
pub(crate) fn read_sheets(path: &Path, warnings: &mut Vec<String>) -> Result<Sheets, Fault> {
    let mut sheets = read_workbook(path)?;
    let mut take = |name: &str| {
        let is_it = |sheet: &Sheet| {
            sheet.name.as_ref().is_some_and(|own| {
                own.trim().to_lowercase().trim_end_matches(".csv").trim_end_matches('s') == name
            })
        };
        sheets.iter().position(is_it).map(|at| sheets.remove(at))
    };
    let (customers, vehicles, depots) = (take("customer"), take("vehicle"), take("depot"));
    // A workbook that milkrun wrote has its stops once more for each vehicle.
    let is_stop_list = |sheet: &Sheet| sheet.name.as_deref() == Some("stops") && gives_places(sheet);
    let only = || {
        let only = sheets.iter().position(is_stop_list);
        let at = (0..sheets.len())
            .filter(|&at| only.map_or(sheets.len() == 1 || gives_places(&sheets[at]), |only| at == only))
            .exactly_one()
            .ok()?;
        Some(sheets.remove(at))
    };
    let Some(customers) = customers.or_else(only) else {
        return Err(Fault::new(
            "the workbook has no sheet of customers",
            "Name the sheet to plan customers, and any others that count vehicles and depots",
        )
        .in_file(path));
    };
    warnings.extend(sheets.iter().map(|sheet| format!("{} is not used", sheet.title())));
    Ok(Sheets { customers, vehicles, depots })
}

fn gives_places(sheet: &Sheet) -> bool {
    let findings = Findings::default();
    Table::new(sheet, Layout::Customers, &Declared::default(), &findings)
        .is_ok_and(|table| has_place_columns(&table))
}

/// Whether a file is a table that milkrun did not write. One whose titles it cannot read may still be a problem's.
pub(crate) fn holds_a_problem_table(path: &Path) -> bool {
    let is_csv = path
        .extension()
        .is_some_and(|ending| ["csv", "tsv"].iter().any(|own| ending.eq_ignore_ascii_case(own)));
    if !(path.is_file() && (is_csv || is_workbook(path))) {
        return false;
    }
    let sheet = read_sheet(path, &mut Vec::new()).unwrap_or_default();
    let Some((_, header)) = sheet.rows.first() else { return false };
    let is_output =
        OUTPUT_TITLES.iter().any(|titles| titles.iter().all(|title| header.iter().any(|own| own == title)));
    !is_output && (sheet.rows.iter().filter(|(_, cells)| cells.len() > 1).count() > 1 || gives_places(&sheet))
}

/// The places of a table of points.
pub(crate) struct Points {
    pub ids: Vec<String>,
    pub places: Vec<Place>,
    /// What was read as what.
    pub account: Option<String>,
}

pub(crate) fn read_points(
    path: &Path,
    declared: &Declared,
    warnings: &mut Vec<String>,
) -> Result<Points, Error> {
    let (sheet, findings) = (read_sheet(path, warnings)?, Findings::default());
    let usual = Settings::beside(path).columns;
    let mut table = Table::new(&sheet, Layout::Customers, &declared.over(&usual), &findings)?;
    findings.faults.borrow_mut().extend(declared.faults(&[(table.layout, &table.header)]));
    require_place_columns(&table);
    settle_axes(&mut table, true, None);
    merge_items(&mut table);
    number_repeats(&mut table);
    let rows = table.rows();
    let (ids, places) =
        (table.ids(&rows, |row| row.position.to_string()), rows.iter().map(read_place).collect());
    let is_used = |heading: &Heading| heading.column == "id" || is_place(heading.column);
    table.headings.iter_mut().for_each(|heading| *heading = heading.take().filter(is_used));
    findings.conclude(Points { ids, places, account: account(&table) }, warnings)
}
