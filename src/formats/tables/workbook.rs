//! Sheets out of an `.xlsx`, `.xls` or `.ods` workbook, as the same text that a CSV file would hold.

use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{Data, Reader, Sheets as Workbook, open_workbook_auto_from_rs};

use super::columns::HEADER_WITHIN;
use super::sheet::{Sheet, tidy};
use crate::formats::text::read_bytes;
use crate::model::{Fault, limits};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLD_EXCEL_MARK: &[u8] = b"\xd0\xcf\x11\xe0";
const MOST_ROWS: usize = limits::TABLE_ROWS + HEADER_WITHIN;

pub(crate) fn is_workbook(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && [ZIP_MARK, OLD_EXCEL_MARK].contains(&&start[..])
}

/// Every sheet that holds anything.
pub(crate) fn read_workbook(path: &Path) -> Result<Vec<Sheet>, Fault> {
    let bytes = read_bytes(path, limits::TABLE_BYTES)?;
    if bytes.starts_with(ZIP_MARK) {
        check_unpacked_size(&bytes).map_err(|fault| fault.in_file(path))?;
    }
    // The workbook reader is not ours, and can panic on a damaged file.
    crate::model::without_panic(|| sheets(path, &bytes))
        .unwrap_or_else(|| Err(damaged("it is damaged")))
        .map_err(|fault| fault.in_file(path))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(
        format!("the workbook cannot be read: {cause}"),
        "Save it again as .xlsx without a password, or as CSV",
    )
}

fn too_large(sheet: &str) -> Fault {
    Fault::new(
        format!("it is larger than {} rows by {} columns", limits::TABLE_ROWS, limits::COLUMNS),
        "Split it, or delete stray cells",
    )
    .at(format!("sheet {sheet}"))
}

/// Unpacks into nothing and counts, since an archive may lie about its sizes.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Fault> {
    let (mut archive, mut left) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, limits::UNPACKED_BYTES);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?
        };
        let too_large = || {
            Fault::new(
                format!("the workbook unpacks to more than {} MB", limits::UNPACKED_BYTES >> 20),
                "Copy the tables into a new one",
            )
        };
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn sheets(path: &Path, bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let is_table = |about: &&calamine::Sheet| about.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(is_table).map(|about| about.name.clone()).collect();
    let mut sheets = Vec::new();
    for name in names {
        let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
        for (row, column, cell) in cells(&mut workbook, &name)? {
            if rows.last().is_none_or(|&(number, _)| number != row + 1) {
                rows.push((row + 1, Vec::new()));
            }
            if column >= limits::COLUMNS || rows.len() > MOST_ROWS {
                return Err(too_large(&name));
            }
            rows.last_mut().into_iter().for_each(|(_, cells)| {
                cells.resize(column, String::new());
                cells.push(cell.clone());
            });
        }
        sheets.extend((!rows.is_empty()).then(|| Sheet {
            file: path.to_owned(),
            name: Some(name),
            rows,
            has_decimal_points: true,
            is_a_grid: true,
        }));
    }
    Ok(sheets)
}

/// The cells that are not blank, in reading order. An `.xlsx` sheet is read cell by cell, so that one
/// stray cell far away does not claim the memory for a whole grid.
fn cells(workbook: &mut Workbook<Cursor<&[u8]>>, name: &str) -> Result<Vec<(usize, usize, String)>, Fault> {
    let mut cells = Vec::new();
    let mut keep = |row: usize, column: usize, value: &Data| {
        cells.extend(Some(text(value)).filter(|text| !text.is_empty()).map(|text| (row, column, text)))
    };
    if let Workbook::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            keep(
                cell.get_position().0 as usize,
                cell.get_position().1 as usize,
                &cell.get_value().clone().into(),
            );
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .for_each(|(row, column, value)| keep(top as usize + row, left as usize + column, value));
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    Ok(cells)
}

fn clock(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn text(value: &Data) -> String {
    match value {
        // Sums leave dust such as 0.30000000000000004, which a spreadsheet does not show.
        Data::Float(number) if number.abs() < 1e6 => ((number * 1e9).round() / 1e9).to_string(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 2.0 => {
            clock((time.as_f64() * 86_400.0).round() as i64)
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let time_of_day = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}:{second:02}")
            };
            format!("{year:04}-{month:02}-{day:02}{time_of_day}")
        }
        Data::DurationIso(text) => text
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| text.clone(), |duration| clock(duration.as_secs_f64().round() as i64)),
        other => tidy(&other.to_string()),
    }
}
