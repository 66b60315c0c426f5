//! How each action changes the state.

use super::action::Action;
use super::app::{App, Focus, Request, Tab};
use super::findings::{Target, findings, selected};
use super::overlay::{Overlay, Writing};
use super::scene::Scene;
use super::viewport::Viewport;
use crate::model::Site;
use crate::solve::Method;

pub(super) fn stepped(index: usize, by: isize, count: usize) -> usize {
    index.saturating_add_signed(by).min(count.saturating_sub(1))
}

impl App {
    pub fn act(&mut self, action: Action) {
        self.notice = None;
        match action {
            Action::Repaint => self.requests.push(Request::Repaint),
            Action::Suspend => self.requests.push(Request::Suspend),
            Action::Wheel(_, by) if self.overlay.is_some() => self.act(Action::Step(-by)),
            _ => match self.overlay.take() {
                Some(overlay) => self.overlay = self.act_on_overlay(overlay, action),
                None => self.act_on_panels(action),
            },
        }
    }

    fn act_on_panels(&mut self, action: Action) {
        match action {
            Action::Step(by) => self.step(by),
            Action::Enter => self.enter(),
            Action::Back => self.cursor.focus = Focus::Routes,
            Action::Show(tab) => self.tab = tab,
            Action::TurnTab(by) => {
                self.tab =
                    Tab::ALL[(self.tab as usize + Tab::ALL.len()).saturating_add_signed(by) % Tab::ALL.len()]
            }
            Action::TurnDay(by) => self.turn_day(by),
            Action::Zoom(times) => {
                let anchor = self.chosen_site().and_then(|site| self.scene.as_ref()?.spot(site));
                let anchor = anchor.filter(|&spot| self.viewport().cell(spot, self.map_area()).is_some());
                self.map.view = Some(self.viewport().zoomed(times, anchor.unwrap_or(self.viewport().centre)));
            }
            Action::Pan([across, down]) => {
                let area = self.map_area();
                self.map.view = Some(
                    self.viewport()
                        .panned([across * f64::from(area.width / 4), down * f64::from(area.height / 4)]),
                );
            }
            Action::FitRoute => self.fit_route(),
            Action::FitAll => self.map.view = None,
            Action::Enlarge => self.map.is_enlarged ^= true,
            Action::Find => self.overlay = Some(Overlay::Find { text: String::new(), chosen: 0 }),

            Action::Move | Action::ChangeVehicle | Action::TakeOut | Action::Lock => {
                self.edit(action).unwrap_or_else(|refusal| self.complain(refusal))
            }
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Replan => self.requests.push(Request::Replan),
            Action::Bound => self.requests.push(Request::Bound),
            Action::Reload => self.requests.push(Request::Reload),
            Action::RunAll => self.requests.push(Request::Run(Method::all().to_vec())),
            Action::Adopt => match self.chosen_attempt().and_then(|attempt| attempt.scene.clone()) {
                Some(scene) => self.change_to(scene),
                None => self.complain("This method has no plan yet. Enter runs it."),
            },
            Action::Stop => self.requests.push(Request::Stop),

            Action::Save => self.overlay = self.save(false),
            Action::Export => {
                self.overlay = Some(Overlay::Write(Writing {
                    path: "plan.geojson".to_owned(),
                    is_suggestion: true,
                    ..Writing::default()
                }))
            }
            Action::Help => self.overlay = Some(Overlay::Help { scroll: 0 }),
            Action::Interrupt if self.work.is_some() && self.scene.is_some() => {
                self.requests.push(Request::Stop)
            }
            Action::Interrupt | Action::Quit if self.has_unsaved_work() => {
                self.overlay = Some(Overlay::ConfirmQuit)
            }
            Action::Interrupt | Action::Quit => self.requests.push(Request::Quit),
            Action::Press(_) | Action::Drag(_) | Action::Wheel(..) => self.use_mouse(action),
            Action::Shift(_)
            | Action::Repaint
            | Action::Suspend
            | Action::Type(_)
            | Action::Erase
            | Action::EraseAll => {}
        }
    }

    pub fn step(&mut self, by: isize) {
        let (cursor, [routes, stops]) = (self.cursor, self.row_counts());
        match (self.tab, cursor.focus) {
            (Tab::Methods, _) => self.cursor.method = stepped(cursor.method, by, Method::all().len()),
            (Tab::Diagnostics, _) => {
                let all = self.scene.as_ref().map(findings).unwrap_or_default();
                let from = selected(&all, cursor.finding);
                let to = stepped(from, by, all.len());
                self.cursor.finding =
                    if by < 0 && selected(&all, to) == from { to.saturating_sub(1) } else { to };
            }
            (_, Focus::Stops) => self.select_stop(cursor.route, stepped(cursor.stop, by, stops)),
            (_, Focus::Routes) => self.select_route(stepped(cursor.route, by, routes)),
        }
    }

    fn enter(&mut self) {
        let target = || {
            let all = findings(self.scene.as_ref()?);
            Some(all.get(selected(&all, self.cursor.finding))?.target)
        };
        match self.tab {
            Tab::Map | Tab::Timeline => self.select_stop(self.cursor.route, self.cursor.stop),
            Tab::Methods => self.requests.push(Request::Run(vec![Method::all()[self.cursor.method]])),
            Tab::Diagnostics => match target().unwrap_or(Target::None) {
                Target::None => {}
                Target::Site(site) => self.go_to(site),
                Target::Route(route) => {
                    (self.tab, self.cursor.focus) = (Tab::Map, Focus::Routes);
                    self.select_route(route);
                }
                Target::Fix { unserved, fix } => {
                    self.try_fix(unserved, fix).unwrap_or_else(|refusal| self.complain(refusal))
                }
            },
        }
    }

    pub fn select_route(&mut self, route: usize) {
        (self.cursor.route, self.cursor.stop) = (route, usize::from(route < self.routes().len()));
    }

    /// Also brings the stop into view.
    pub fn select_stop(&mut self, route: usize, stop: usize) {
        (self.cursor.focus, self.cursor.route, self.cursor.stop) = (Focus::Stops, route, stop);
        let spot = self.chosen_site().and_then(|site| self.scene.as_ref()?.spot(site));
        if let Some(centre) =
            spot.filter(|&spot| self.map.view.is_some_and(|view| view.cell(spot, self.map_area()).is_none()))
        {
            self.map.view = Some(Viewport { centre, ..self.viewport() });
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
        let way = scene.lines.get(self.cursor.route).into_iter().flatten().copied();
        let spots: Vec<_> = sites.into_iter().filter_map(|site| scene.spot(site)).chain(way).collect();
        self.map.view = (!spots.is_empty()).then(|| Viewport::fitting(spots.into_iter(), self.map_area()));
    }

    /// Shows another plan, staying with the same vehicle if it still has a route.
    pub fn show(&mut self, scene: Scene) {
        let routes = &scene.plan.routes;
        let same = match self.chosen_route() {
            Some(old) => routes.iter().position(|new| (new.vehicle, new.day) == (old.vehicle, old.day)),
            None => Some(routes.len()).filter(|_| !self.routes().is_empty()),
        };
        let is_first = self.routes().is_empty();
        // The methods' results are for one problem only.
        self.attempts.retain(|_| {
            self.scene.as_ref().is_some_and(|old| std::sync::Arc::ptr_eq(&old.problem, &scene.problem))
        });
        self.overlay.take_if(|overlay| matches!(overlay, Overlay::Choose(_)));
        self.scene = Some(scene);
        self.cursor.route = stepped(same.unwrap_or(self.cursor.route), 0, self.row_counts()[0]);
        self.cursor.stop = stepped(
            if is_first { usize::from(self.chosen_route().is_some()) } else { self.cursor.stop },
            0,
            self.row_counts()[1],
        );
    }
}
