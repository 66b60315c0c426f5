//! One file a panel. Each draws from the state and changes nothing.

mod axis;
mod footer;
mod header;
mod map;
mod overlay;
mod routes;
mod stops;
mod unserved;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

pub(super) use map::StreetLayer;

use super::app::App;
use super::theme::Theme;

/// Where each panel lies.
pub(super) struct Areas {
    pub header: Rect,
    pub routes: Rect,
    pub map: Rect,
    pub stops: Rect,
    pub footer: Rect,
}

impl Areas {
    pub fn of(app: &App) -> Self {
        use Constraint::{Fill, Length};
        let [header, body, footer] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(app.screen);
        let [top, stops] =
            Layout::vertical([Fill(1), Length((body.height * 3 / 10).clamp(8, 16).min(body.height / 2))])
                .areas(body);
        let [routes, map] =
            Layout::horizontal([Length(routes::width(app).min(top.width / 2)), Fill(1)]).areas(top);
        Self { header, routes, map, stops, footer }
    }
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let areas = Areas::of(app);
    header::draw(app, areas.header, buffer);
    match &app.scene {
        Some(scene) => {
            routes::draw(app, scene, areas.routes, buffer);
            map::draw(app, scene, areas.map, buffer);
            match app.chosen_route() {
                Some(route) => stops::draw(app, scene, route, areas.stops, buffer),
                None => unserved::draw(app, scene, areas.stops, buffer),
            }
        }
        None => overlay::draw_progress(app, buffer),
    }
    footer::draw(app, areas.footer, buffer);
    overlay::draw(app, buffer);
    if app.theme.is_ascii {
        for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
            cell.set_char(Theme::plain(cell.symbol()));
        }
    }
}

/// The part of a panel within its border.
pub(super) fn inside(panel: Rect) -> Rect {
    panel.inner(Margin::new(1, 1))
}

fn frame<'a>(title: impl Into<String>, has_focus: bool, theme: Theme) -> Block<'a> {
    let title = Span::styled(crate::formats::printable(&title.into()), Style::reset().bold());
    Block::bordered().title(title).border_style(if has_focus { Style::new() } else { theme.quiet() })
}

/// The rows of a list that fit in `height`, with the selected one near the middle.
pub(super) fn visible_rows(selected: usize, count: usize, height: u16) -> Range<usize> {
    let first = selected.saturating_sub(usize::from(height) / 2).min(count.saturating_sub(height.into()));
    first..count.min(first + usize::from(height))
}

/// Draws the visible rows of a list, each behind a column for the pointer.
fn draw_list<'a>(
    selected: usize,
    count: usize,
    has_focus: bool,
    area: Rect,
    buffer: &mut Buffer,
    row: impl Fn(usize) -> Vec<Span<'a>>,
) {
    for (index, place) in visible_rows(selected, count, area.height).zip(area.rows()) {
        let pointer = Span::raw(if index == selected && has_focus {
            "▶"
        } else if index == selected {
            "·"
        } else {
            " "
        });
        let line: Line = std::iter::once(pointer).chain(row(index)).collect();
        (if index == selected && has_focus { line.style(Style::new().bold()) } else { line })
            .render(place, buffer);
    }
}

/// Splits the first row off an area.
pub(super) fn under_heading(area: Rect) -> [Rect; 2] {
    Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(area)
}
