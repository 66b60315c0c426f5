//! One file a panel. Each draws from the state and changes nothing.

mod axis;
mod choice;
mod diagnostics;
mod footer;
mod header;
mod map;
mod methods;
mod overlay;
mod routes;
mod stops;
mod tabs;
mod timeline;
mod unserved;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

pub(super) use map::StreetLayer;
pub(super) use tabs::tab_at;

use super::app::{App, Tab};
use super::overlay::Overlay;
use super::theme::Theme;

/// From this width on, the stops lie beside the map and not under it.
const WIDE: u16 = 150;

/// Where each panel lies.
pub(super) struct Areas {
    pub header: Rect,
    pub tabs: Rect,
    /// The tab's own list: routes, findings or methods.
    pub list: Rect,
    /// The map, or the chart.
    pub map: Rect,
    /// The details of what is selected.
    pub stops: Rect,
    pub footer: Rect,
}

impl Areas {
    pub fn of(app: &App, tab: Tab) -> Self {
        use Constraint::{Fill, Length};
        let [header, tabs, body, footer] =
            Layout::vertical([Length(1), Length(1), Fill(1), Length(1)]).areas(app.screen);
        let above = |area: Rect, height: u16| -> [Rect; 2] {
            Layout::vertical([Length(height), Fill(1)]).areas(area)
        };
        let beside = |area: Rect, width: u16| -> [Rect; 2] {
            Layout::horizontal([Length(width), Fill(1)]).areas(area)
        };
        let for_routes = (app.row_counts()[0].min(99) as u16 + 3).min(body.height * 2 / 5);
        let is_choosing = matches!(app.overlay, Some(Overlay::Choose(_)));
        let ([list, map], stops) = match tab {
            Tab::Map if app.map.is_enlarged && !is_choosing => {
                (beside(body, routes::width(app).min(body.width / 2)), Rect::default())
            }
            Tab::Map if body.width >= WIDE => {
                let [side, map] = beside(body, 80);
                let [list, stops] = above(side, for_routes);
                ([list, map], stops)
            }
            Tab::Map => {
                let details = if is_choosing {
                    body.height / 2
                } else {
                    (body.height * 3 / 10).clamp(7, 16).min(body.height / 2)
                };
                let [top, stops] = above(body, body.height - details);
                (beside(top, routes::width(app).min(top.width / 2)), stops)
            }
            Tab::Timeline | Tab::Diagnostics => {
                let [list, stops] = above(
                    body,
                    if tab == Tab::Timeline {
                        for_routes
                    } else {
                        body.height - (body.height / 4).clamp(6, 8).min(body.height)
                    },
                );
                ([list, Rect::default()], stops)
            }
            Tab::Methods if body.width >= 120 => {
                let [top, stops] = above(body, 20.min(body.height * 2 / 3));
                (beside(top, (body.width * 6 / 10).min(96)), stops)
            }
            Tab::Methods => {
                let [list, rest] = above(body, body.height / 2);
                let [map, stops] = above(rest, rest.height.saturating_sub(4).min(12));
                ([list, map], stops)
            }
        };
        Self { header, tabs, list, map, stops, footer }
    }
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let areas = Areas::of(app, app.tab);
    header::draw(app, areas.header, buffer);
    if let Some(scene) = &app.scene {
        tabs::draw(app, areas.tabs, buffer);
        match app.tab {
            Tab::Map => {
                routes::draw(app, scene, areas.list, buffer);
                map::draw(app, scene, areas.map, buffer);
            }
            Tab::Timeline => timeline::draw(app, scene, areas.list, buffer),
            Tab::Diagnostics => diagnostics::draw(app, scene, &areas, buffer),
            Tab::Methods => methods::draw(app, scene, &areas, buffer),
        }
        match (app.tab, &app.overlay, app.chosen_route()) {
            (Tab::Diagnostics | Tab::Methods, ..) => {}
            (_, Some(Overlay::Choose(choice)), _) => choice::draw(app, scene, choice, areas.stops, buffer),
            (.., Some(route)) => stops::draw(app, scene, route, areas.stops, buffer),
            (.., None) => unserved::draw(app, scene, areas.stops, buffer),
        }
    } else {
        overlay::draw_progress(app, buffer);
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
