//! Splits delimited text into cells, finding out which delimiter it uses.

use std::path::Path;

use itertools::Itertools;

use super::columns::{Declared, HEADER_WITHIN, Layout, likeness};
use super::sheet::{Sheet, tidy};
use crate::model::{Fault, limits};

const DELIMITERS: [u8; 4] = *b",;\t|";

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// The delimiter under which some early row looks most like a header, or else the rows are widest.
pub(super) fn delimiter(text: &str) -> u8 {
    let rank = |delimiter: u8| {
        let rows: Vec<_> = reader(text, delimiter).into_records().take(HEADER_WITHIN).flatten().collect();
        let known = rows
            .iter()
            .map(|row| likeness(row.iter().map(str::trim), &Layout::ALL, &Declared::default()))
            .max();
        let widths = rows.iter().map(csv::StringRecord::len).filter(|&width| width > 1);
        (known, widths.counts().into_iter().map(|(width, rows)| (rows, width)).max())
    };
    let mut present = DELIMITERS
        .into_iter()
        .rev()
        .filter(|&delimiter| delimiter == b',' || text.as_bytes().contains(&delimiter))
        .peekable();
    if present.peek() == Some(&b',') {
        b','
    } else {
        present.max_by_key(|&delimiter| rank(delimiter)).unwrap_or(b',')
    }
}

/// Splitting a row takes many times its size in memory, so one that no spreadsheet wrote is refused unsplit.
fn check_widths(path: &Path, text: &str) -> Result<(), Fault> {
    /// Excel pads a row to 16,384 cells at most, and a cell may hold delimiters too.
    const MOST_DELIMITERS: usize = 100_000;
    let is_too_wide =
        |line: &str| line.bytes().filter(|byte| DELIMITERS.contains(byte)).nth(MOST_DELIMITERS).is_some();
    text.lines().position(is_too_wide).map_or(Ok(()), |index| {
        let problem = format!("the row has far more than {} columns", limits::COLUMNS);
        Err(Fault::new(problem, "Check that this is the right file")
            .in_file(path)
            .at(format!("line {}", index + 1)))
    })
}

pub(crate) fn read_csv(path: &Path, text: &str) -> Result<Sheet, Fault> {
    check_widths(path, text)?;
    let declared = text
        .lines()
        .next()
        .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
        .and_then(|rest| rest.bytes().next());
    let delimiter = declared.filter(u8::is_ascii).unwrap_or_else(|| delimiter(text));
    let text = &drop_spaces_before_quotes(text, delimiter.into());
    let mut sheet =
        Sheet { file: path.to_owned(), has_decimal_points: delimiter == b',', ..Sheet::default() };
    let (mut reader, mut record, mut number) = (reader(text, delimiter), csv::StringRecord::new(), 0);
    let mut widths = Vec::new();
    loop {
        let start = reader.position().byte() as usize;
        if !reader.read_record(&mut record).is_ok_and(|has_row| has_row) {
            return Ok(Sheet { is_a_grid: widths.iter().all_equal(), ..sheet });
        }
        let raw = text.get(start..reader.position().byte() as usize).unwrap_or_default();
        number += 1 + raw.bytes().take_while(|&byte| byte == b'\n').count();
        let fault = |problem: String, remedy: &str| {
            Err(sheet.locate(Fault::new(problem, remedy), &format!("row {number}")))
        };
        if record.iter().any(|cell| cell.contains('\n')) && !quotes_are_closed(raw, delimiter.into()) {
            return fault(
                "a quotation mark opens a cell and never closes it, which would swallow the rows below"
                    .to_owned(),
                "Close or remove it",
            );
        }
        let mut cells: Vec<String> = record.iter().map(tidy).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if cells.len() > limits::COLUMNS || sheet.rows.len() > limits::TABLE_ROWS + HEADER_WITHIN {
            return fault(
                format!(
                    "the table is larger than {} rows by {} columns",
                    limits::TABLE_ROWS,
                    limits::COLUMNS
                ),
                "Split it into regions",
            );
        }
        if !cells.is_empty() {
            widths.extend((cells.len() > 1).then_some(record.len()));
            sheet.rows.push((number, cells));
        }
    }
}

/// People type `a, "b, c"`, in which a strict reader would not see a quoted cell.
fn drop_spaces_before_quotes(text: &str, delimiter: char) -> String {
    let (mut tidied, mut is_quoted) = (String::with_capacity(text.len()), false);
    for c in text.chars() {
        if c == '"' {
            let before = tidied.trim_end_matches(' ');
            let opens_cell = before.is_empty() || before.ends_with([delimiter, '\n']);
            if !is_quoted && opens_cell {
                tidied.truncate(before.len());
            }
            is_quoted = !is_quoted && (opens_cell || tidied.ends_with('"'));
        }
        tidied.push(c);
    }
    tidied
}

/// Whether each quoted cell of a row ends at a delimiter or the end of the row.
fn quotes_are_closed(row: &str, delimiter: char) -> bool {
    let mut rest = row.trim_matches('\n');
    while !rest.is_empty() {
        if let Some(mut inside) = rest.strip_prefix('"') {
            rest = loop {
                match inside.split_once('"') {
                    None => return false,
                    Some((_, after)) if after.starts_with('"') => inside = &after[1..],
                    Some((_, after)) => break after.trim_start_matches(' '),
                }
            };
            if !rest.is_empty() && !rest.starts_with(delimiter) {
                return false;
            }
        }
        rest = rest.split_once(delimiter).map_or("", |(_, next)| next);
    }
    true
}
