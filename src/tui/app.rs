//! The dashboard's state.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use super::action::Tab;
use super::dialog::{EarlierPlan, Overlay, Question};
use super::orders::Query;
use super::review::Review;
use super::scene::Scene;
use super::scenery::{Backdrop, StreetLayer};
use super::theme::Theme;
use super::viewport::Viewport;
use crate::model::{Plan, Point, Site, Trial};
use crate::planner::{News, Typed};
use crate::solve::Method;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Focus {
    #[default]
    Routes,
    Stops,
}

/// The parts of a tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Panel {
    /// Its own list: routes, orders, findings or methods.
    List,
    /// The map, or the chart.
    Map,
    /// The details of what is selected.
    Stops,
}

/// What is selected. The lists, the map and the timeline share the route and the stop.
#[derive(Clone, Debug, Default)]
pub(super) struct Cursor {
    pub focus: Focus,
    /// A row of the route list.
    pub route: usize,
    /// A stop of that route, or one of the unserved.
    pub stop: usize,
    pub finding: usize,
    pub method: usize,
    /// The ids of the orders that the next edit is for.
    pub marked: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct OrderList {
    pub query: Query,
    /// What the query gives, while the tab is in view.
    pub shown: Vec<usize>,
    pub row: usize,
}

#[derive(Default)]
pub(super) struct MapState {
    pub backdrop: Option<Backdrop>,
    pub street_layer: RefCell<Option<StreetLayer>>,
    /// `None` follows the stops.
    pub view: Option<Viewport>,
    /// In place of the stop list.
    pub is_enlarged: bool,
    /// Only the chosen route is drawn.
    pub is_solo: bool,
    /// Where the mouse holds the map.
    pub grip: Option<Position>,
}

#[derive(Default)]
pub(super) struct History {
    pub past: Vec<Scene>,
    pub future: Vec<Scene>,
    /// The plan as it was last saved or opened. One that was only solved counts too: solving it again
    /// loses nothing.
    pub safe: Option<Arc<Plan>>,
    /// Where `s` saves.
    pub file: Option<PathBuf>,
    /// What was last exported to, on any day.
    pub export: Option<String>,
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
    /// Starts on an earlier plan, or else on the problem.
    Begin {
        offered: Vec<EarlierPlan>,
        chosen: usize,
    },
    /// Reads the tables again, with these meanings for these titles.
    Declare(Vec<(String, String)>),
    ConfirmColumns,
    /// Looks for the places that addresses might mean.
    Suggest(Vec<Question>),
    /// Puts a site's address into `known-places.csv`.
    Pin(Site, Point),
    /// Makes the first plan. If places have been settled, it has the changes that this needs.
    Plan(Option<Vec<(String, Typed)>>),
    Heed(News),
    Replan,
    Bound,
    Run(Vec<Method>),
    Stop,
    /// Opens the customers' table, or the vehicles'.
    Editor {
        table: &'static str,
    },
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
    /// The panel that fills the screen.
    pub wide: Option<Panel>,
    pub cursor: Cursor,
    pub orders: OrderList,
    pub map: MapState,
    pub attempts: Vec<Attempt>,
    pub overlay: Option<Overlay>,
    /// Unlike an overlay, it lets any other key through, and is accepted by it.
    pub review: Option<Review>,
    pub follows_clock: bool,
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
            wide: None,
            cursor: Cursor::default(),
            orders: OrderList::default(),
            map: MapState::default(),
            attempts: Vec::new(),
            overlay: None,
            review: None,
            follows_clock: false,
            work: None,
            notice: None,
            requests: Vec::new(),
        }
    }

    pub fn has_unsaved_work(&self) -> bool {
        let is_safe =
            |scene: &Scene| self.history.safe.as_ref().is_some_and(|safe| Arc::ptr_eq(safe, &scene.plan));
        self.scene.as_ref().is_some_and(|scene| scene.is_planned && !is_safe(scene))
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_bad: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.notice = Some(Notice { text: text.to_string(), is_bad: true });
    }
}
