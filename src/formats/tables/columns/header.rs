//! Finds the row that names the columns.

use super::claims::title_score;
use super::declared::Declared;
use super::layout::Layout;
use super::title::Title;

/// How far down a header may be, under titles and notes.
pub(crate) const HEADER_WITHIN: usize = 30;
/// More cells than this say nothing new about a row.
const MOST_CELLS: usize = 100;

/// How much a row looks like the header of one of these layouts.
pub(crate) fn likeness<'a>(
    cells: impl Iterator<Item = &'a str>,
    layouts: &[Layout],
    declared: &Declared,
) -> usize {
    let (mut named, mut guessed, mut figures) = (0, 0_usize, 0);
    for cell in cells.take(MOST_CELLS).filter(|cell| cell.len() <= 80) {
        if declared.mentions(cell) || layouts.iter().any(|layout| layout.heading(cell).is_some()) {
            named += 1;
        } else if cell.starts_with(|c: char| c.is_ascii_digit()) {
            figures += 1;
        } else if !cell.contains([';', '\t', '|']) {
            let (title, mut columns) = (Title::new(cell), layouts.iter().flat_map(|layout| layout.columns()));
            guessed += usize::from(columns.any(|column| title_score(column, &title).is_some()));
        }
    }
    // A row of data has words such as `School` too, but among figures.
    2 * named + (2 * guessed).saturating_sub(3 * figures)
}

/// The index of the header among the rows. With no known title, it is the widest early row without a figure.
pub(crate) fn find_header(
    rows: &[(usize, Vec<String>)],
    layout: Layout,
    declared: &Declared,
) -> Option<usize> {
    let early = || rows.iter().take(HEADER_WITHIN).map(|(_, cells)| cells).enumerate().rev();
    let widest = early().map(|(_, cells)| cells.len()).max().unwrap_or(0);
    let rank = |cells: &[String]| {
        let is_wordy =
            cells.len() > 1 && !cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let known = likeness(cells.iter().map(String::as_str), &[layout], declared);
        // A title such as `Delivery addresses` stands alone above a wider table.
        let is_caption = cells.len() == 1 && widest > 1 && layout.heading(&cells[0]).is_none();
        if is_caption { (0, 0) } else { (known, if is_wordy && known == 0 { cells.len() } else { 0 }) }
    };
    early()
        .map(|(at, cells)| (rank(cells), at))
        .max_by_key(|&(rank, _)| rank)
        .filter(|&(rank, _)| rank > (0, 0))
        .map(|(_, at)| at)
}
