//! How each action changes the state.

use super::action::Action;
use super::app::{App, Focus, Overlay, Request};
use super::keys::BINDINGS;
use super::scene::Scene;
use super::viewport::Viewport;
use crate::model::Site;

fn stepped(index: usize, by: isize, count: usize) -> usize {
    index.saturating_add_signed(by).min(count.saturating_sub(1))
}

impl App {
    pub fn act(&mut self, action: Action) {
        self.notice = None;
        match (action, self.overlay.take()) {
            (Action::Repaint, overlay) => {
                (self.overlay, ()) = (overlay, self.requests.push(Request::Repaint))
            }
            (Action::Suspend, overlay) => {
                (self.overlay, ()) = (overlay, self.requests.push(Request::Suspend))
            }
            (_, Some(overlay)) => self.overlay = self.act_on_overlay(overlay, action),
            (_, None) => self.act_on_panels(action),
        }
    }

    fn act_on_panels(&mut self, action: Action) {
        match action {
            Action::Step(by) if self.focus == Focus::Stops => {
                self.select(self.route, stepped(self.stop, by, self.row_counts()[1]))
            }
            Action::Step(by) => self.select_route(stepped(self.route, by, self.row_counts()[0])),
            Action::Enter => {
                self.focus = Focus::Stops;
                self.select(self.route, self.stop);
            }
            Action::Back => self.focus = Focus::Routes,
            Action::TurnDay(by) => self.turn_day(by),
            Action::Zoom(times) => {
                let anchor = self.chosen_site().and_then(|site| self.scene.as_ref()?.spot(site));
                self.view = Some(self.viewport().zoomed(times, anchor.unwrap_or(self.viewport().centre)));
            }
            Action::Pan([across, down]) => {
                let area = self.map_area();
                self.view = Some(
                    self.viewport()
                        .panned([across * f64::from(area.width / 4), down * f64::from(area.height / 4)]),
                );
            }
            Action::FitRoute => self.fit_route(),
            Action::FitAll => self.view = None,
            Action::Replan => self.requests.push(Request::Replan),
            Action::Stop => self.requests.push(Request::Stop),
            Action::Interrupt if self.work.is_some() && self.scene.is_some() => {
                self.requests.push(Request::Stop)
            }
            Action::Interrupt | Action::Quit => self.requests.push(Request::Quit),
            Action::Export => {
                self.overlay = Some(Overlay::Export { path: "plan.geojson".to_owned(), replaces: false })
            }
            Action::Help => self.overlay = Some(Overlay::Help { scroll: 0 }),
            Action::Repaint | Action::Suspend | Action::Type(_) | Action::Erase | Action::EraseAll => {}
        }
    }

    /// Returns the overlay that is then open.
    fn act_on_overlay(&mut self, overlay: Overlay, action: Action) -> Option<Overlay> {
        match (overlay, action) {
            (_, Action::Back) | (Overlay::Help { .. }, Action::Enter) => None,
            (Overlay::Help { scroll }, Action::Step(by)) => {
                Some(Overlay::Help { scroll: stepped(scroll, by, BINDINGS.len()) })
            }
            (Overlay::Export { path, replaces }, Action::Enter) => {
                self.requests.push(Request::Export { path: path.trim().into(), replaces });
                None
            }
            (Overlay::Export { mut path, .. }, _) => {
                match action {
                    Action::Type(c) => path.push(c),
                    Action::Erase => drop(path.pop()),
                    Action::EraseAll => path.clear(),
                    _ => {}
                }
                Some(Overlay::Export { path, replaces: false })
            }
            (overlay, _) => Some(overlay),
        }
    }

    pub fn select_route(&mut self, route: usize) {
        self.select(route, usize::from(route < self.routes().len()));
    }

    /// Also brings the stop into view.
    pub fn select(&mut self, route: usize, stop: usize) {
        (self.route, self.stop) = (route, stop);
        let spot = self.chosen_site().and_then(|site| self.scene.as_ref()?.spot(site));
        if let Some(centre) = spot.filter(|&spot| self.viewport().cell(spot, self.map_area()).is_none()) {
            self.view = Some(Viewport { centre, ..self.viewport() });
        }
    }

    fn turn_day(&mut self, by: isize) {
        let (routes, today) = (self.routes(), self.chosen_route().map(|route| route.day));
        let mut days = routes.iter().map(|route| route.day);
        let day = if by > 0 {
            days.find(|&day| Some(day) > today)
        } else {
            days.rfind(|&day| today.is_none_or(|today| day < today))
        };
        if let Some(first) = routes.iter().position(|route| Some(route.day) == day) {
            self.select_route(first);
        }
    }

    fn fit_route(&mut self) {
        let Some(scene) = &self.scene else { return };
        let sites: Vec<Site> = match self.chosen_route() {
            Some(route) => route.stops.iter().map(|stop| stop.site).collect(),
            None => {
                scene.plan.unserved.iter().map(|unserved| scene.problem.site_of(unserved.customer)).collect()
            }
        };
        let way = scene.lines.get(self.route).into_iter().flatten().copied();
        let spots: Vec<_> = sites.into_iter().filter_map(|site| scene.spot(site)).chain(way).collect();
        self.view = (!spots.is_empty()).then(|| Viewport::fitting(spots.into_iter(), self.map_area()));
    }

    /// Shows another plan, staying with the same vehicle if it still has a route.
    pub fn show(&mut self, scene: Scene) {
        let routes = &scene.plan.routes;
        let same = match self.chosen_route() {
            Some(old) => routes.iter().position(|new| (new.vehicle, new.day) == (old.vehicle, old.day)),
            None => Some(routes.len()).filter(|_| !self.routes().is_empty()),
        };
        let is_first = self.routes().is_empty();
        self.scene = Some(scene);
        self.route = stepped(same.unwrap_or(self.route), 0, self.row_counts()[0]);
        self.stop = stepped(
            if is_first { usize::from(self.chosen_route().is_some()) } else { self.stop },
            0,
            self.row_counts()[1],
        );
    }
}
