//! What the panels are made of.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthChar;

use super::table::Table;
use crate::formats::{printable, route_title};
use crate::model::Route;
use crate::tui::app::App;
use crate::tui::dialog::TextLine;
use crate::tui::layout::{Areas, under_heading, visible_rows};
use crate::tui::scene::Scene;
use crate::tui::text::{clip, wrap};
use crate::tui::theme::Theme;

const BOX_WIDTH: u16 = 80;

pub(super) fn frame<'a>(title: impl Into<String>, has_focus: bool, theme: Theme) -> Block<'a> {
    let title = Span::styled(printable(&title.into()), Style::reset().bold());
    Block::bordered().title(title).border_style(if has_focus { Style::new() } else { theme.quiet() })
}

/// Where there is no room for the chosen order's card, its beginning stands in the border.
pub(super) fn with_card_line<'a>(border: Block<'a>, app: &App, areas: &Areas, width: u16) -> Block<'a> {
    let card = app.chosen_order().filter(|_| areas.card.is_empty()).and_then(|_| app.card());
    border.title_bottom(
        card.map(|card| clip(&card.in_one_line(), width.saturating_sub(2).into())).unwrap_or_default(),
    )
}

/// Draws an empty box in the middle of the screen, and returns its inside.
pub(super) fn open_box(app: &App, title: &str, keys: &str, rows: usize, buffer: &mut Buffer) -> Rect {
    let area =
        app.screen.centered(Constraint::Length(BOX_WIDTH), Constraint::Length(rows.min(200) as u16 + 2));
    Clear.render(area, buffer);
    frame(format!(" {title} "), true, app.theme)
        .title_bottom(Line::from(keys.to_owned()).right_aligned())
        .render(area, buffer);
    area.inner(Margin::new(2, 1))
}

pub(super) fn box_width(app: &App) -> usize {
    usize::from(BOX_WIDTH.min(app.screen.width).saturating_sub(4))
}

/// Draws the visible rows of a list, each behind a column for the pointer.
pub(super) fn draw_list<'a>(
    selected: usize,
    count: usize,
    has_focus: bool,
    area: Rect,
    buffer: &mut Buffer,
    row: impl Fn(usize) -> Vec<Span<'a>>,
) {
    let rows = visible_rows(selected, count, area.height);
    draw_thumb(rows.clone(), count, area, buffer);
    for (index, place) in rows.zip(area.rows()) {
        let pointer = if index != selected {
            " "
        } else if has_focus {
            "▶"
        } else {
            "·"
        };
        let line: Line = std::iter::once(Span::raw(pointer)).chain(row(index)).collect();
        (if index == selected && has_focus { line.style(Style::new().bold()) } else { line })
            .render(place, buffer);
    }
}

/// Shows on the border beside a list which part of it is in view.
fn draw_thumb(rows: Range<usize>, count: usize, list: Rect, buffer: &mut Buffer) {
    let row = |index: usize| list.y + (index * usize::from(list.height) / count) as u16;
    for y in (rows.len() < count && !rows.is_empty())
        .then(|| row(rows.start)..=row(rows.end - 1))
        .into_iter()
        .flatten()
    {
        buffer
            .cell_mut((list.right(), y))
            .filter(|cell| cell.symbol() == "│")
            .map(|cell| cell.set_symbol("┃"));
    }
}

/// `pointer` is the selected row, the number of rows, and whether the table has the focus.
pub(super) fn draw_table(
    table: &Table,
    pointer: (usize, usize, bool),
    theme: Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let [heading, list] = under_heading(area);
    Line::styled(format!(" {}", table.heading()), theme.quiet()).render(heading, buffer);
    draw_list(pointer.0, pointer.1, pointer.2, list, buffer, |row| table.row(row));
}

/// Within a panel's border and behind the pointer. A table ends in a space, which may be cut.
pub(super) fn room_in(panel: Rect) -> usize {
    panel.width.saturating_sub(2).into()
}

pub(super) fn draw_lines<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, buffer: &mut Buffer) {
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| line.render(row, buffer));
}

pub(super) fn wrapped(text: &str, style: Style, width: usize) -> impl Iterator<Item = Line<'static>> + use<> {
    wrap(text, width).into_iter().map(move |line| Line::styled(line, style))
}

/// With a caret, and scrolled so that it shows.
pub(super) fn typing(line: &TextLine, width: usize) -> Vec<Span<'static>> {
    let mut letters = line.text().chars();
    let before: Vec<char> = letters.by_ref().take(line.input.cursor()).collect();
    let mut used = 1;
    let fits = |letter: &&char| {
        used += letter.width().unwrap_or(0);
        used < width
    };
    let shown = before.iter().rev().take_while(fits).count();
    let style = if line.is_suggestion { Style::new().underlined() } else { Style::new() }.bold();
    vec![
        Span::styled(before[before.len() - shown..].iter().collect::<String>(), style),
        Span::styled(letters.next().unwrap_or(' ').to_string(), Style::new().reversed()),
        Span::styled(letters.collect::<String>(), style),
    ]
}

/// Its mark and its title, in its colour.
pub(super) fn route_name(scene: &Scene, route: &Route, theme: Theme) -> Span<'static> {
    let livery = scene.problem.livery(route.vehicle);
    Span::styled(
        format!("{} {}", theme.mark(livery), route_title(&scene.problem, route)),
        theme.route(livery),
    )
}

/// What marks a route that breaks a rule, in every list.
pub(super) fn alarm(scene: &Scene, route: Option<usize>, theme: Theme) -> Span<'static> {
    Span::styled(if route.is_some_and(|route| scene.facts.is_broken[route]) { "!" } else { "" }, theme.bad())
}
