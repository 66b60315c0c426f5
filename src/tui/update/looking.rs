//! Moving through the lists and over the map.

use super::Refusal;
use crate::model::{Site, StopKind};
use crate::solve::Method;
use crate::tui::action::{Action, Tab, stepped};
use crate::tui::app::{App, Focus, Panel, Request};
use crate::tui::findings::{Target, findings, selected};
use crate::tui::orders::Query;
use crate::tui::selection::Row;
use crate::tui::viewport::{Viewport, Xy};

impl App {
    pub(super) fn step(&mut self, by: isize) {
        let (route, stop, [routes, stops]) = (self.cursor.route, self.cursor.stop, self.row_counts());
        match (self.tab, self.cursor.focus) {
            (Tab::Methods, _) => self.cursor.method = stepped(self.cursor.method, by, Method::all().len()),
            (Tab::Diagnostics, _) => {
                let all = self.scene.as_ref().map(findings).unwrap_or_default();
                let from = selected(&all, self.cursor.finding);
                let to = stepped(from, by, all.len());
                self.cursor.finding =
                    if by < 0 && selected(&all, to) == from { to.saturating_sub(1) } else { to };
            }
            (Tab::Orders, _) => self.select_order(stepped(self.orders.row, by, self.orders.shown.len())),
            (_, Focus::Stops) => self.select_stop(route, stepped(stop, by, stops)),
            (_, Focus::Routes) => self.select_route(stepped(route, by, routes)),
        }
    }

    pub(super) fn enter(&mut self) -> Result<(), Refusal> {
        let target = || {
            let all = findings(self.scene.as_ref()?);
            Some(all.get(selected(&all, self.cursor.finding))?.target)
        };
        match self.tab {
            Tab::Map | Tab::Timeline => self.select_stop(self.cursor.route, self.cursor.stop),
            Tab::Orders if self.chosen_customer().is_some() => self.show_tab(Tab::Map),
            Tab::Orders => {}
            Tab::Methods => self.requests.push(Request::Run(vec![Method::all()[self.cursor.method]])),
            Tab::Diagnostics => match target().unwrap_or(Target::None) {
                Target::None => {}
                Target::Site(site) => self.go_to(site),
                Target::Route(route) => {
                    self.show_tab(Tab::Map);
                    self.select_route(route);
                }
                Target::Fix { unserved, fix } => self.try_fix(unserved, fix)?,
            },
        }
        Ok(())
    }

    /// Undoes one thing at a time: a search, the marks, the focus, a panel's filling the screen.
    pub(super) fn back(&mut self) {
        match (self.tab, self.cursor.focus) {
            (Tab::Orders, _) if !self.orders.query.text.is_empty() => {
                self.requery(|query| query.text.clear())
            }
            (Tab::Map | Tab::Timeline, Focus::Stops) => {
                (self.cursor.focus, self.wide) = (Focus::Routes, None)
            }
            _ if !self.cursor.marked.is_empty() => self.cursor.marked.clear(),
            _ => self.wide = None,
        }
    }

    pub(super) fn show_tab(&mut self, tab: Tab) {
        let chosen = self.chosen_order().map(|order| order.id.clone());
        (self.tab, self.wide) = (tab, None);
        self.list_orders(chosen.as_deref());
    }

    pub(super) fn widen(&mut self) {
        let panels: &[Panel] = match (self.tab, self.row_counts()[1]) {
            (Tab::Map, 0) => &[Panel::Map, Panel::List],
            (Tab::Map, _) => &[Panel::Stops, Panel::Map, Panel::List],
            (Tab::Orders, _) | (Tab::Timeline, 0) => &[Panel::List],
            (Tab::Timeline | Tab::Diagnostics, _) => &[Panel::List, Panel::Stops],
            (Tab::Methods, _) => &[Panel::List, Panel::Map, Panel::Stops],
        };
        let next = panels.iter().position(|&panel| Some(panel) == self.wide).map_or(0, |at| at + 1);
        self.wide = panels.get(next).copied();
        match self.wide.filter(|_| matches!(self.tab, Tab::Map | Tab::Timeline)) {
            Some(Panel::Stops) => self.cursor.focus = Focus::Stops,
            Some(_) => self.cursor.focus = Focus::Routes,
            None => {}
        }
    }

    pub(super) fn requery(&mut self, change: impl FnOnce(&mut Query)) {
        change(&mut self.orders.query);
        self.orders.row = 0;
        self.list_orders(None);
    }

    /// Runs the query again, and stays with an order if it is still listed.
    pub(super) fn list_orders(&mut self, id: Option<&str>) {
        let Some(scene) = self.scene.as_ref().filter(|_| self.tab == Tab::Orders) else { return };
        self.orders.shown = self.orders.query.run(scene.orders());
        let same = self.orders.shown.iter().position(|&index| Some(&*scene.orders()[index].id) == id);
        self.select_order(stepped(same.unwrap_or(self.orders.row), 0, self.orders.shown.len()));
    }

    /// The other tabs follow.
    pub(super) fn select_order(&mut self, row: usize) {
        self.orders.row = row;
        let unserved = |customer| {
            let at = self.scene.as_ref()?.plan.unserved.iter().position(|own| own.customer == customer)?;
            Some((self.routes().len(), at))
        };
        match self.chosen_order().and_then(|order| order.visit.or_else(|| unserved(order.customer?))) {
            Some((route, stop)) => self.select_stop(route, stop),
            None => self.cursor.focus = Focus::Routes,
        }
    }

    /// Its first stop is the next that is still to do.
    pub(super) fn select_route(&mut self, route: usize) {
        let next = self.routes().get(route).map_or(0, |own| own.ahead().start.clamp(1, own.stops.len() - 1));
        (self.cursor.focus, self.cursor.route, self.cursor.stop) = (Focus::Routes, route, next);
    }

    /// Also brings the stop into view.
    pub(super) fn select_stop(&mut self, route: usize, stop: usize) {
        (self.cursor.focus, self.cursor.route, self.cursor.stop) = (Focus::Stops, route, stop);
        if self.wide == Some(Panel::List) && self.tab != Tab::Orders {
            self.wide = Some(Panel::Stops);
        }
        let spot = self.chosen_site().and_then(|site| self.scene.as_ref()?.spot(site));
        let is_unseen =
            |&spot: &Xy| self.map.view.is_some_and(|view| view.cell(spot, self.map_area()).is_none());
        if let Some(centre) = spot.filter(is_unseen) {
            self.map.view = Some(Viewport { centre, ..self.viewport() });
        }
    }

    /// Selects a customer's stop, or its row among the unserved.
    pub fn go_to(&mut self, site: Site) {
        let Some(scene) = self.scene.clone() else { return };
        if self.tab == Tab::Orders {
            return self.list_orders(Some(scene.problem.id(site)));
        }
        let on_route = |route: usize| {
            let stops = &scene.plan.routes[route].stops;
            let is_call = |kind: StopKind| !kind.is_pause() && kind != StopKind::Waypoint;
            Some((route, stops.iter().position(|stop| stop.site == site && is_call(stop.kind))?))
        };
        let unserved = || {
            let at =
                scene.plan.unserved.iter().position(|own| scene.problem.site_of(own.customer) == site)?;
            Some((self.routes().len(), at))
        };
        let found = self.visible_routes().chain(0..self.routes().len()).find_map(on_route).or_else(unserved);
        if let Some((route, stop)) = found {
            if !matches!(self.tab, Tab::Map | Tab::Timeline) {
                self.show_tab(Tab::Map);
            }
            self.select_stop(route, stop);
        }
    }

    pub(super) fn turn_day(&mut self, by: isize) {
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

    pub(super) fn move_map(&mut self, action: Action) {
        let (Some(scene), area, view) = (&self.scene, self.map_area(), self.viewport()) else { return };
        let fitted = |spots: Vec<Xy>| (!spots.is_empty()).then(|| Viewport::fitting(spots.into_iter(), area));
        self.map.view = match (action, self.row(self.cursor.route)) {
            (Action::Zoom(times), _) => {
                let anchor =
                    self.chosen_site().filter(|_| self.overlay.is_none()).and_then(|site| scene.spot(site));
                Some(view.zoomed(
                    times,
                    anchor.filter(|&spot| view.cell(spot, area).is_some()).unwrap_or(view.centre),
                ))
            }
            (Action::Pan([across, down]), _) => {
                Some(view.panned([across * f64::from(area.width / 4), down * f64::from(area.height / 4)]))
            }
            (Action::FitRoute, Some(Row::Route(route))) => {
                let stops = scene.plan.routes[route].stops.iter().filter_map(|stop| scene.spot(stop.site));
                fitted(stops.chain(scene.facts.lines[route].iter().copied()).collect())
            }
            (Action::FitRoute, _) => fitted(
                scene
                    .plan
                    .unserved
                    .iter()
                    .filter_map(|own| scene.spot(scene.problem.site_of(own.customer)))
                    .collect(),
            ),
            _ => fitted(scene.spots().collect())
                .filter(|all| *all != Viewport::fitting(scene.facts.extent.into_iter(), area)),
        };
    }
}
