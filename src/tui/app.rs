//! The dashboard's state, and questions that panels ask of it.

use std::cell::RefCell;
use std::path::PathBuf;

use ratatui::layout::Rect;

use super::panels::{Areas, StreetLayer, inside};
use super::scene::{Backdrop, Scene};
use super::theme::Theme;
use super::viewport::Viewport;
use crate::model::{Route, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Focus {
    Routes,
    Stops,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Overlay {
    Help {
        scroll: usize,
    },
    /// `replaces` is set once the user has been told that the file exists.
    Export {
        path: String,
        replaces: bool,
    },
}

/// Something slow that is going on in the background.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Work {
    pub stage: String,
    /// From 0 to 1.
    pub share: f64,
    /// The best cost at each report.
    pub costs: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Notice {
    pub text: String,
    pub is_bad: bool,
}

/// What the state asks of the world outside it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Replan,
    Stop,
    Export { path: PathBuf, replaces: bool },
    Repaint,
    Suspend,
    Quit,
}

pub(super) struct App {
    pub theme: Theme,
    pub screen: Rect,
    pub scene: Option<Scene>,
    pub backdrop: Option<Backdrop>,
    pub street_layer: RefCell<Option<StreetLayer>>,
    /// `None` follows the whole plan.
    pub view: Option<Viewport>,
    pub focus: Focus,
    /// A route, or one past the last for the unserved.
    pub route: usize,
    /// A stop of that route, or one of the unserved.
    pub stop: usize,
    pub overlay: Option<Overlay>,
    pub work: Option<Work>,
    pub notice: Option<Notice>,
    pub requests: Vec<Request>,
}

impl App {
    pub fn new(theme: Theme, screen: Rect) -> Self {
        Self {
            theme,
            screen,
            scene: None,
            backdrop: None,
            street_layer: RefCell::new(None),
            view: None,
            focus: Focus::Routes,
            route: 0,
            stop: 0,
            overlay: None,
            work: None,
            notice: None,
            requests: Vec::new(),
        }
    }

    pub fn routes(&self) -> &[Route] {
        self.scene.as_ref().map_or(&[], |scene| &scene.plan.routes)
    }

    pub fn chosen_route_index(&self) -> Option<usize> {
        Some(self.route).filter(|&route| route < self.routes().len())
    }

    pub fn chosen_route(&self) -> Option<&Route> {
        self.routes().get(self.route)
    }

    /// The routes that are out on the chosen route's day.
    pub fn visible_routes(&self) -> impl Iterator<Item = usize> {
        let day = self.chosen_route().map(|route| route.day);
        let is_out = move |route: &Route| {
            day.is_none_or(|day| (route.day..=route.day.after(route.nights() as u8)).contains(&day))
        };
        (0..self.routes().len()).filter(move |&index| is_out(&self.routes()[index]))
    }

    /// How many rows the route list has, and how many the list of stops.
    pub fn row_counts(&self) -> [usize; 2] {
        let unserved = self.scene.as_ref().map_or(0, |scene| scene.plan.unserved.len());
        [
            self.routes().len() + unserved.min(1),
            self.chosen_route().map_or(unserved, |route| route.stops.len()),
        ]
    }

    /// The place of the selected stop, while the stops have the focus.
    pub fn chosen_site(&self) -> Option<Site> {
        let scene = self.scene.as_ref().filter(|_| self.focus == Focus::Stops)?;
        match self.chosen_route() {
            Some(route) => {
                route.stops.get(self.stop).filter(|stop| !stop.kind.is_pause()).map(|stop| stop.site)
            }
            None => {
                scene.plan.unserved.get(self.stop).map(|unserved| scene.problem.site_of(unserved.customer))
            }
        }
    }

    pub fn map_area(&self) -> Rect {
        inside(Areas::of(self).map)
    }

    pub fn viewport(&self) -> Viewport {
        self.view.unwrap_or_else(|| {
            let spots = self
                .scene
                .iter()
                .flat_map(|scene| (0..scene.problem.site_count()).filter_map(|site| scene.spot(Site(site))));
            Viewport::fitting(spots, self.map_area())
        })
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_bad: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.notice = Some(Notice { text: text.to_string(), is_bad: true });
    }
}
