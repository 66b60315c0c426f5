//! Where each panel lies. The room goes to what is being looked at.

use std::ops::Range;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::action::Tab;
use super::app::{App, Focus, Panel};
use super::dialog::Overlay;
use super::scene::Scene;
use super::selection::Row;
use super::viewport::Viewport;

/// A list's border and heading.
const TRIM: u16 = 3;
/// With its border. Fewer rows would not be worth their room.
const LEAST_CARD: u16 = 7;
const TALLEST_CARD: u16 = 16;
/// On a screen with fewer rows, the routes make way for the stops.
const SHORT: u16 = 28;
const NARROWEST_SIDE: u16 = 40;
/// What a stop's row would like to have, beside its name.
const STOP_COLUMNS: u16 = 72;
const LONGEST_NAME: usize = 32;

/// Those that a tab lacks are empty.
#[derive(Default)]
pub(super) struct Areas {
    pub header: Rect,
    pub tabs: Rect,
    pub list: Rect,
    pub map: Rect,
    pub stops: Rect,
    pub card: Rect,
    pub footer: Rect,
}

fn above(area: Rect, height: u16) -> [Rect; 2] {
    Layout::vertical([Length(height), Fill(1)]).areas(area)
}

fn below(area: Rect, height: u16) -> [Rect; 2] {
    Layout::vertical([Fill(1), Length(height)]).areas(area)
}

fn beside(area: Rect, width: u16) -> [Rect; 2] {
    Layout::horizontal([Length(width), Fill(1)]).areas(area)
}

fn share(cells: u16, percent: u32) -> u16 {
    (u32::from(cells) * percent / 100) as u16
}

/// How many columns the stops take for each row of the map.
fn shape(scene: &Scene) -> f64 {
    let [low, high] = scene.facts.extent;
    (2.0 * (high[0] - low[0]) / (high[1] - low[1]).max(1e-9)).clamp(0.1, 20.0)
}

/// The map gets the width that the stops fill at its height, within reason, and the lists the rest.
fn side_width(scene: &Scene, body: Rect) -> u16 {
    let for_map = f64::from(body.height) * shape(scene) + 10.0;
    let wanted = STOP_COLUMNS + scene.facts.longest_name.min(LONGEST_NAME) as u16;
    let least = share(body.width, 44).min(76).max(NARROWEST_SIDE.min(body.width / 2));
    body.width.saturating_sub(for_map as u16).min(share(body.width, 60)).max(least).min(wanted)
}

impl Areas {
    pub fn of(app: &App) -> Self {
        let [header, tabs, body, footer] =
            Layout::vertical([Length(1), Length(1), Fill(1), Length(1)]).areas(app.screen);
        let none = Self { header, tabs, footer, ..Self::default() };
        let Some(scene) = &app.scene else { return none };
        if app.overlay.as_ref().is_some_and(Overlay::holds_the_plan) {
            let width = match app.overlay {
                Some(Overlay::Places(_)) => (body.width / 2).min(60),
                _ => side_width(scene, body).max(share(body.width, 60).min(64)),
            };
            let [stops, map] = beside(body, width);
            return Self { stops, map, ..none };
        }
        match (app.wide, app.tab) {
            (Some(Panel::List), _) => Self { list: body, ..none },
            (Some(Panel::Map), _) => Self { map: body, ..none },
            (Some(Panel::Stops), _) => Self { stops: body, ..none },
            (None, Tab::Map) if app.map.is_enlarged => {
                let [list, map] = beside(body, (body.width / 2).min(26));
                Self { list, map, ..none }
            }
            (None, Tab::Map) => {
                let [side, map] = beside(body, side_width(scene, body));
                let spare = body.height.saturating_sub((f64::from(map.width) / shape(scene)) as u16 + 4);
                let mut areas = none.stacked(app, side, spare < LEAST_CARD + 2);
                let for_card = match (areas.card.is_empty(), app.chosen_customer()) {
                    (false, _) => 0,
                    _ if spare >= LEAST_CARD + 2 => spare.min(TALLEST_CARD),
                    (_, Some(_)) => (body.height * 2 / 5).min(12),
                    (_, None) => 0,
                };
                let [map, card] = below(map, for_card);
                (areas.map, areas.card) = (map, if for_card > 0 { card } else { areas.card });
                areas
            }
            (None, Tab::Timeline) => none.stacked(app, body, true),
            (None, Tab::Orders) if body.width >= 150 => {
                let [list, side] = beside(body, body.width - share(body.width, 30).min(60));
                let [card, map] = above(side, (body.height * 2 / 5).min(18));
                Self { list, card, map, ..none }
            }
            (None, Tab::Orders) => {
                let spare = body.height.saturating_sub(app.orders.shown.len().min(500) as u16 + TRIM);
                let usual = if body.height < SHORT { 0 } else { 10 };
                let [list, card] =
                    below(body, if spare >= LEAST_CARD { spare.min(TALLEST_CARD).max(usual) } else { usual });
                Self { list, card, ..none }
            }
            (None, Tab::Diagnostics) => {
                let [list, stops] = below(body, (body.height / 4).clamp(6, 8));
                Self { list, stops, ..none }
            }
            (None, Tab::Methods) if body.width >= 120 => {
                let [top, stops] = above(body, 20.min(body.height * 2 / 3));
                let [list, map] = beside(top, share(body.width, 60).min(96));
                Self { list, map, stops, ..none }
            }
            (None, Tab::Methods) => {
                let [list, rest] = above(body, body.height / 2);
                let [map, stops] = above(rest, rest.height.saturating_sub(4).min(12));
                Self { list, map, stops, ..none }
            }
        }
    }

    /// The routes, under them the stops, and perhaps the card in any room that is left.
    fn stacked(self, app: &App, area: Rect, may_have_card: bool) -> Self {
        let [routes, stops] = app.row_counts().map(|rows| rows.min(500) as u16 + TRIM);
        let longest =
            app.routes().iter().map(|route| route.stops.len().min(500) as u16 + TRIM).max().unwrap_or(0);
        let is_idle = matches!(app.row(app.cursor.route), None | Some(Row::Idle(_)));
        let for_routes = match (app.cursor.focus, app.tab) {
            (Focus::Stops, Tab::Map) if area.height < SHORT => 0,
            (Focus::Stops, _) if area.height < SHORT => routes.min(TRIM + 3),
            (_, Tab::Timeline) => routes.min((area.height / 2).max(area.height.saturating_sub(longest))),
            _ => routes.min((area.height * 2 / 5).max(area.height.saturating_sub(longest + LEAST_CARD))),
        };
        let [list, rest] = above(area, for_routes);
        let has_card =
            is_idle || (may_have_card && rest.height >= stops + LEAST_CARD && app.card().is_some());
        let [stops, card] = above(
            rest,
            if is_idle {
                0
            } else if has_card {
                stops
            } else {
                rest.height
            },
        );
        Self { list, stops, card, ..self }
    }
}

impl App {
    pub fn map_area(&self) -> Rect {
        inside(Areas::of(self).map)
    }

    pub fn viewport(&self) -> Viewport {
        let corners = self.scene.iter().flat_map(|scene| {
            let alone = scene.facts.lines.get(self.cursor.route).filter(|_| self.map.is_solo);
            alone.map_or(&scene.facts.extent[..], Vec::as_slice).iter().copied()
        });
        self.map.view.unwrap_or_else(|| Viewport::fitting(corners, self.map_area()))
    }
}

/// The part of a panel within its border.
pub(super) fn inside(panel: Rect) -> Rect {
    panel.inner(Margin::new(1, 1))
}

/// Splits the first row off an area.
pub(super) fn under_heading(area: Rect) -> [Rect; 2] {
    above(area, 1)
}

/// The rows of a list that fit in `height`, with the selected one near the middle.
pub(super) fn visible_rows(selected: usize, count: usize, height: u16) -> Range<usize> {
    let first = selected.saturating_sub(usize::from(height) / 2).min(count.saturating_sub(height.into()));
    first..count.min(first + usize::from(height))
}

pub(super) fn tab_at(column: u16) -> Option<Tab> {
    let mut end = 0;
    Tab::ALL.into_iter().find(|tab| {
        end += tab.label().len();
        usize::from(column) < end
    })
}
