//! Columns that share the width that there is, the most important first.

use itertools::Itertools;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::tui::text::{left, right};

/// A column is as wide as the widest of about so many of its cells, from all over it.
const CELLS_MEASURED: usize = 400;

pub(super) struct Column<'a> {
    heading: String,
    cell: Box<dyn Fn(usize) -> Span<'static> + 'a>,
    /// 0 is never left out, and is cut if need be. The highest are the first to go.
    rank: u8,
    /// For text, which stands at the left: the width below which it is not worth showing, and the most that it gets.
    text: Option<[usize; 2]>,
    width: usize,
}

impl<'a> Column<'a> {
    pub fn figures<T: Into<Span<'static>>>(heading: &str, rank: u8, cell: impl Fn(usize) -> T + 'a) -> Self {
        Self {
            heading: heading.to_owned(),
            cell: Box::new(move |row| cell(row).into()),
            rank,
            text: None,
            width: 0,
        }
    }

    pub fn text<T: Into<Span<'static>>>(
        heading: &str,
        rank: u8,
        widths: [usize; 2],
        cell: impl Fn(usize) -> T + 'a,
    ) -> Self {
        Self { text: Some(widths), ..Self::figures(heading, rank, cell) }
    }

    fn padded(&self, text: &str) -> String {
        (if self.text.is_some() { left(text, self.width) } else { right(text, self.width) }) + " "
    }
}

pub(super) struct Table<'a>(Vec<Column<'a>>);

impl<'a> Table<'a> {
    /// A column with nothing in it is left out.
    pub fn fit(mut columns: Vec<Column<'a>>, rows: usize, mut room: usize) -> Self {
        let natural = |column: &Column| {
            let measured = (0..rows).step_by(rows / CELLS_MEASURED + 1).chain(rows.checked_sub(1));
            let widest = measured.map(|row| (column.cell)(row).width()).max().filter(|&width| width > 0);
            widest.map_or(0, |width| width.max(column.heading.width()))
        };
        let wanted = columns.iter().map(natural).collect_vec();
        let by_rank = (0..columns.len()).filter(|&at| wanted[at] > 0);
        let by_rank = by_rank
            .sorted_by_key(|&at| {
                (columns[at].rank, columns[at].text.is_some_and(|[least, most]| least < most))
            })
            .collect_vec();
        for &at in &by_rank {
            let least = columns[at].text.map_or(wanted[at], |[least, _]| least.min(wanted[at]));
            columns[at].width = if least < room {
                least
            } else {
                room.saturating_sub(1) * usize::from(columns[at].rank == 0)
            };
            room -= columns[at].width + columns[at].width.min(1);
        }
        for at in by_rank {
            let most = columns[at]
                .text
                .filter(|_| columns[at].width > 0)
                .map_or(0, |[_, most]| most.min(wanted[at]));
            let more = most.saturating_sub(columns[at].width).min(room);
            (columns[at].width, room) = (columns[at].width + more, room - more);
        }
        columns.retain(|column| column.width > 0);
        Self(columns)
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|column| column.width + 1).sum()
    }

    pub fn heading(&self) -> String {
        self.0.iter().map(|column| column.padded(&column.heading)).collect()
    }

    pub fn row(&self, row: usize) -> Vec<Span<'static>> {
        let cell = |column: &Column| {
            let span = (column.cell)(row);
            Span::styled(column.padded(&span.content), span.style)
        };
        self.0.iter().map(cell).collect()
    }
}
