//! Gets sheets out of whichever kind of file holds them.

use std::path::Path;

use super::columns::Layout;
use super::places::{PLACE_COLUMNS, read_place, require_place_columns};
use super::points::read_geojson;
use super::table::{Findings, Table};
use super::workbook::read_workbook;
use super::{Sheet, Sheets, is_workbook, read_csv};
use crate::formats::text::read_text;
use crate::model::{Error, Fault, Place, limits};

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

/// A workbook's sheets named `customers`, `vehicles` and `depots`. A lone sheet is the customers.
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
    let Some(customers) = customers.or_else(|| (sheets.len() == 1).then(|| sheets.remove(0))) else {
        return Err(Fault::new(
            "the workbook has no sheet of customers",
            "Name its sheets customers, vehicles and depots",
        )
        .in_file(path));
    };
    warnings.extend(sheets.iter().map(|sheet| format!("{} is not used", sheet.title())));
    Ok(Sheets { customers, vehicles, depots })
}

/// Whether a file has customers, vehicles or depots in it, and is not a list of stops.
pub(crate) fn holds_a_problem_table(path: &Path) -> bool {
    let is_csv = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
    if !(path.is_file() && (is_csv || is_workbook(path))) {
        return false;
    }
    let (sheet, findings) = (read_sheet(path, &mut Vec::new()).unwrap_or_default(), Findings::default());
    let has = |layout, columns: &[&str]| {
        Table::new(&sheet, layout, &findings)
            .is_ok_and(|table| columns.iter().any(|column| table.has(column)))
    };
    let lists_stops = has(Layout::Routes, &["sequence"]) && has(Layout::Routes, &["kind"]);
    !lists_stops && (has(Layout::Customers, &PLACE_COLUMNS) || has(Layout::Vehicles, &["capacity", "count"]))
}

/// The ids and places of a table of points, and any warnings.
pub(crate) fn read_points(
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<(Vec<String>, Vec<Place>), Error> {
    let (sheet, findings) = (read_sheet(path, warnings)?, Findings::default());
    let table = Table::new(&sheet, Layout::Customers, &findings)?;
    require_place_columns(&table);
    let rows = table.rows();
    let points = (table.ids(&rows, |row| row.position.to_string()), rows.iter().map(read_place).collect());
    warnings.extend(findings.warnings.take());
    Some(findings.faults.take())
        .filter(|faults| !faults.is_empty())
        .map_or(Ok(points), |faults| Err(Error::Input(faults)))
}
