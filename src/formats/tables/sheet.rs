//! A grid of text, from a CSV file or a sheet of a workbook.

use std::path::PathBuf;

use crate::model::Fault;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet {
    pub file: PathBuf,
    /// Set for a sheet of a workbook.
    pub name: Option<String>,
    /// The rows that are not blank, each with its number as a spreadsheet shows it.
    pub rows: Vec<(usize, Vec<String>)>,
    /// Whether `1.234` is known to mean a little over one.
    pub has_decimal_points: bool,
    /// Whether its rows are all as long, so that a cell beyond the titles is in a column without one, and
    /// was not pushed there by a stray delimiter.
    pub is_a_grid: bool,
}

impl Sheet {
    /// `place` is empty, or such as `row 4, column demand`.
    pub fn locate(&self, fault: Fault, place: &str) -> Fault {
        let sheet = self.name.as_ref().map(|name| format!("sheet {name}"));
        let parts: Vec<&str> =
            sheet.as_deref().into_iter().chain([place]).filter(|part| !part.is_empty()).collect();
        fault.in_file(&self.file).at(parts.join(", "))
    }

    pub fn title(&self) -> String {
        format!(
            "{}{}",
            self.file.display(),
            self.name.as_ref().map_or(String::new(), |name| format!(", sheet {name}"))
        )
    }
}

/// Trims a cell, including of the invisible characters that pasting brings along.
pub(super) fn tidy(cell: &str) -> String {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
    })
    .to_owned()
}

pub(crate) struct Sheets {
    pub customers: Sheet,
    pub vehicles: Option<Sheet>,
    pub depots: Option<Sheet>,
}
