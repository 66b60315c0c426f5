//! The dashboard's state, and questions that panels ask of it.

use std::cell::RefCell;
use std::path::PathBuf;

use ratatui::layout::{Position, Rect};

use super::history::History;
use super::overlay::Overlay;
use super::panels::{Areas, StreetLayer, inside};
use super::scene::{Backdrop, Scene};
use super::theme::Theme;
use super::viewport::Viewport;
use crate::model::{CustomerId, Route, Site, StopKind, Trial};
use crate::solve::Method;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tab {
    #[default]
    Map,
    Timeline,
    Diagnostics,
    Methods,
}

impl Tab {
    pub const ALL: [Self; 4] = [Self::Map, Self::Timeline, Self::Diagnostics, Self::Methods];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Focus {
    #[default]
    Routes,
    Stops,
}

/// What is selected. The list, the map and the timeline share the route and the stop.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub focus: Focus,
    /// A route, or one past the last for the unserved.
    pub route: usize,
    /// A stop of that route, or one of the unserved.
    pub stop: usize,
    pub finding: usize,
    pub method: usize,
}

#[derive(Default)]
pub(super) struct MapState {
    pub backdrop: Option<Backdrop>,
    pub street_layer: RefCell<Option<StreetLayer>>,
    /// `None` follows the whole plan.
    pub view: Option<Viewport>,
    /// In place of the stop list.
    pub is_enlarged: bool,
    /// Where the mouse holds the map.
    pub grip: Option<Position>,
}

/// Something slow that is going on in the background.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Work {
    pub stage: String,
    /// From 0 to 1.
    pub share: f64,
    /// Seconds, and the best cost then.
    pub costs: Vec<(f64, f64)>,
}

/// A method's result on the present problem.
#[derive(Clone)]
pub(super) struct Attempt {
    pub trial: Trial,
    pub scene: Option<Scene>,
    /// Seconds, and the best cost then.
    pub costs: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Notice {
    pub text: String,
    pub is_bad: bool,
}

/// What the state asks of the world outside it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    /// Starts on the problem, or on the plan that was saved at a hang-up.
    Begin {
        recovers: bool,
    },
    DiscardRecovery,
    Replan,
    Bound,
    Reload,
    Run(Vec<Method>),
    Stop,
    Write {
        path: PathBuf,
        route: Option<usize>,
        replaces: bool,
        then_quit: bool,
    },
    Repaint,
    Suspend,
    Quit,
}

pub(super) struct App {
    pub theme: Theme,
    pub screen: Rect,
    pub scene: Option<Scene>,
    pub history: History,
    pub tab: Tab,
    pub cursor: Cursor,
    pub map: MapState,
    pub attempts: Vec<Attempt>,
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
            history: History::default(),
            tab: Tab::default(),
            cursor: Cursor::default(),
            map: MapState::default(),
            attempts: Vec::new(),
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
        Some(self.cursor.route).filter(|&route| route < self.routes().len())
    }

    pub fn chosen_route(&self) -> Option<&Route> {
        self.routes().get(self.cursor.route)
    }

    /// The routes that are out on the chosen route's day.
    pub fn visible_routes(&self) -> impl Iterator<Item = usize> {
        let day = self.chosen_route().map(|route| route.day);
        let is_out = move |route: &Route| {
            day.is_none_or(|day| {
                route.day == day || (route.day < day && day <= route.day.after(route.nights() as u8))
            })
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
        let scene = self.scene.as_ref().filter(|_| self.cursor.focus == Focus::Stops)?;
        match self.chosen_route() {
            Some(route) => {
                route.stops.get(self.cursor.stop).filter(|stop| !stop.kind.is_pause()).map(|stop| stop.site)
            }
            None => scene
                .plan
                .unserved
                .get(self.cursor.stop)
                .map(|unserved| scene.problem.site_of(unserved.customer)),
        }
    }

    pub fn chosen_customer(&self) -> Option<CustomerId> {
        let is_visit = self.chosen_route().is_none_or(|route| {
            route.stops.get(self.cursor.stop).is_some_and(|stop| stop.kind == StopKind::Customer)
        });
        self.scene.as_ref()?.problem.customer_id(self.chosen_site().filter(|_| is_visit)?)
    }

    pub fn chosen_attempt(&self) -> Option<&Attempt> {
        self.attempts
            .iter()
            .find(|attempt| attempt.trial.method == Method::all()[self.cursor.method].to_string())
    }

    pub fn map_area(&self) -> Rect {
        inside(Areas::of(self, Tab::Map).map)
    }

    pub fn viewport(&self) -> Viewport {
        self.map
            .view
            .unwrap_or_else(|| Viewport::fitting(self.scene.iter().flat_map(Scene::spots), self.map_area()))
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_bad: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.notice = Some(Notice { text: text.to_string(), is_bad: true });
    }
}
