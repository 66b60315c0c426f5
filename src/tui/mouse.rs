//! Selecting, panning and zooming with the mouse.

use ratatui::layout::{Position, Rect};

use super::action::Action;
use super::app::{App, Focus, Tab};
use super::findings::findings;
use super::panels::{Areas, inside, tab_at, under_heading, visible_rows};
use crate::model::Site;
use crate::solve::Method;

/// How many cells from a stop a click may be.
const REACH: u16 = 4;

/// The row of a list that lies under a position.
fn row_at(at: Position, area: Rect, selected: usize, count: usize) -> Option<usize> {
    visible_rows(selected, count, area.height)
        .nth(at.y.checked_sub(area.y)?.into())
        .filter(|_| area.contains(at))
}

impl App {
    pub fn use_mouse(&mut self, action: Action) {
        let (areas, map) = (Areas::of(self, self.tab), self.map_area());
        let is_on_map = |at| self.tab == Tab::Map && map.contains(at);
        match action {
            Action::Wheel(at, by) if is_on_map(at) => {
                self.map.view =
                    Some(self.viewport().zoomed(1.3f64.powi(by as i32), self.viewport().spot(at, map)))
            }
            Action::Wheel(at, by) => {
                if matches!(self.tab, Tab::Map | Tab::Timeline) {
                    self.cursor.focus = if areas.stops.contains(at) { Focus::Stops } else { Focus::Routes };
                }
                self.step(-by);
            }
            Action::Drag(to) => {
                let Some(from) = self.map.grip.as_mut().map(|grip| std::mem::replace(grip, to)) else {
                    return;
                };
                self.map.view = Some(
                    self.viewport()
                        .panned([f64::from(from.x) - f64::from(to.x), f64::from(from.y) - f64::from(to.y)]),
                );
            }
            Action::Press(at) => {
                self.map.grip = is_on_map(at).then_some(at);
                self.press(at, &areas);
            }
            _ => {}
        }
    }

    fn press(&mut self, at: Position, areas: &Areas) {
        let (Some(scene), cursor, [routes, stops]) = (&self.scene, self.cursor, self.row_counts()) else {
            return;
        };
        let listed = |panel: Rect| under_heading(inside(panel))[1];
        if areas.tabs.contains(at) {
            self.tab = tab_at(at.x).unwrap_or(self.tab);
        } else if self.tab == Tab::Diagnostics {
            self.cursor.finding = row_at(at, inside(areas.list), cursor.finding, findings(scene).len())
                .unwrap_or(cursor.finding);
        } else if self.tab == Tab::Methods {
            self.cursor.method =
                row_at(at, listed(areas.list), cursor.method, Method::all().len()).unwrap_or(cursor.method);
        } else if let Some(stop) = row_at(at, listed(areas.stops), cursor.stop, stops) {
            self.select_stop(cursor.route, stop);
        } else if let Some(route) = row_at(at, listed(areas.list), cursor.route, routes) {
            self.cursor.focus = Focus::Routes;
            self.select_route(route);
        } else if self.map.grip.is_some() {
            self.site_near(at).into_iter().for_each(|site| self.go_to(site));
        }
    }

    fn site_near(&self, at: Position) -> Option<Site> {
        let (scene, area, viewport) = (self.scene.as_ref()?, self.map_area(), self.viewport());
        let served =
            self.visible_routes().flat_map(|route| &scene.plan.routes[route].stops).map(|stop| stop.site);
        let sites =
            served.chain(scene.plan.unserved.iter().map(|unserved| scene.problem.site_of(unserved.customer)));
        let away = |site: Site| {
            viewport
                .cell(scene.spot(site)?, area)
                .map(|[x, y]| ((area.x + x).abs_diff(at.x) + 2 * (area.y + y).abs_diff(at.y), site))
        };
        sites
            .filter_map(away)
            .filter(|&(cells, _)| cells <= REACH)
            .min_by_key(|&(cells, _)| cells)
            .map(|(_, site)| site)
    }
}
