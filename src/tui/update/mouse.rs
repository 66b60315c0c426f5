//! Selecting, panning and zooming with the mouse.

use ratatui::layout::{Position, Rect};

use crate::model::Site;
use crate::solve::Method;
use crate::tui::action::{Action, Tab};
use crate::tui::app::{App, Focus};
use crate::tui::findings::findings;
use crate::tui::layout::{Areas, inside, tab_at, under_heading, visible_rows};

/// How many cells from a stop a click may be.
const REACH: u16 = 4;

/// The row of a list that lies under a position.
fn row_at(at: Position, area: Rect, selected: usize, count: usize) -> Option<usize> {
    visible_rows(selected, count, area.height)
        .nth(at.y.checked_sub(area.y)?.into())
        .filter(|_| area.contains(at))
}

impl App {
    pub(super) fn use_mouse(&mut self, action: Action) {
        let (areas, map) = (Areas::of(self), self.map_area());
        let is_on_map = |at| self.tab != Tab::Methods && map.contains(at);
        match action {
            Action::Wheel(at, by) if is_on_map(at) => {
                self.map.view =
                    Some(self.viewport().zoomed(1.3f64.powi(by as i32), self.viewport().spot(at, map)))
            }
            Action::Wheel(at, by) => {
                if matches!(self.tab, Tab::Map | Tab::Timeline) && !areas.card.contains(at) {
                    self.cursor.focus = if areas.stops.contains(at) { Focus::Stops } else { Focus::Routes };
                }
                self.step(-by);
            }
            Action::Drag(to) => {
                let Some(from) = self.map.grip.as_mut().map(|grip| std::mem::replace(grip, to)) else {
                    return;
                };
                let by = [f64::from(from.x) - f64::from(to.x), f64::from(from.y) - f64::from(to.y)];
                self.map.view = Some(self.viewport().panned(by));
            }
            Action::Press(at) => {
                self.map.grip = is_on_map(at).then_some(at);
                self.press(at, &areas);
            }
            _ => {}
        }
    }

    fn press(&mut self, at: Position, areas: &Areas) {
        let (Some(scene), cursor, [routes, stops]) = (&self.scene, &self.cursor, self.row_counts()) else {
            return;
        };
        let listed =
            |panel: Rect, selected, count| row_at(at, under_heading(inside(panel))[1], selected, count);
        if areas.tabs.contains(at) {
            self.show_tab(tab_at(at.x).unwrap_or(self.tab));
        } else if self.map.grip.is_some() {
            self.site_near(at).into_iter().for_each(|site| self.go_to(site));
        } else if self.tab == Tab::Diagnostics {
            let row = row_at(at, inside(areas.list), cursor.finding, findings(scene).len());
            self.cursor.finding = row.unwrap_or(cursor.finding);
        } else if self.tab == Tab::Methods {
            self.cursor.method =
                listed(areas.list, cursor.method, Method::all().len()).unwrap_or(cursor.method);
        } else if self.tab == Tab::Orders {
            self.select_order(
                listed(areas.list, self.orders.row, self.orders.shown.len()).unwrap_or(self.orders.row),
            );
        } else if let Some(stop) = listed(areas.stops, cursor.stop, stops) {
            self.select_stop(cursor.route, stop);
        } else if let Some(route) = listed(areas.list, cursor.route, routes) {
            self.select_route(route);
        }
    }

    fn site_near(&self, at: Position) -> Option<Site> {
        let (scene, area, viewport) = (self.scene.as_ref()?, self.map_area(), self.viewport());
        let served =
            self.visible_routes().flat_map(|route| &scene.plan.routes[route].stops).map(|stop| stop.site);
        let sites =
            served.chain(scene.plan.unserved.iter().map(|unserved| scene.problem.site_of(unserved.customer)));
        let away = |site: Site| {
            let cell = viewport.cell(scene.spot(site)?, area);
            cell.map(|[x, y]| ((area.x + x).abs_diff(at.x) + 2 * (area.y + y).abs_diff(at.y), site))
        };
        sites
            .filter_map(away)
            .filter(|&(cells, _)| cells <= REACH)
            .min_by_key(|&(cells, _)| cells)
            .map(|(_, site)| site)
    }
}
