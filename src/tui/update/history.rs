//! Showing another plan, and undo and redo.

use std::sync::Arc;

use crate::tui::action::stepped;
use crate::tui::app::{App, Focus};
use crate::tui::scene::Scene;
use crate::tui::selection::Row;

const DEPTH: usize = 100;

impl App {
    /// Stays with the same vehicle, or in the list of orders with the same order.
    pub fn show(&mut self, scene: Scene) {
        let vehicle = |app: &Self, row: usize| {
            let id = match app.row(row)? {
                Row::Route(route) => Some(app.routes()[route].vehicle),
                Row::Idle(id) => Some(id),
                Row::Unserved => None,
            };
            let name = id.and_then(|id| Some(app.scene.as_ref()?.problem.vehicles[id].id.clone()));
            Some((name, app.routes().get(row).map(|route| route.day)))
        };
        let is_first = self.scene.as_ref().is_none_or(|old| !old.is_planned);
        let (before, order) =
            (vehicle(self, self.cursor.route), self.chosen_order().map(|order| order.id.clone()));
        // The methods' results are for one problem only.
        self.attempts
            .retain(|_| self.scene.as_ref().is_some_and(|old| Arc::ptr_eq(&old.problem, &scene.problem)));
        self.overlay.take_if(|overlay| overlay.holds_the_plan());
        self.cursor.marked.retain(|id| scene.problem.customers.iter().any(|row| row.id == *id));
        self.scene = Some(scene);

        let rows = || (0..self.row_counts()[0]).filter_map(|row| Some((row, vehicle(self, row)?)));
        let same = before.and_then(|before| {
            rows().filter(|(_, own)| own.0 == before.0).min_by_key(|(_, own)| own.1 != before.1)
        });
        self.cursor.route = stepped(same.map_or(self.cursor.route, |(row, _)| row), 0, self.row_counts()[0]);
        self.cursor.stop = stepped(self.cursor.stop, 0, self.row_counts()[1]);
        if is_first || self.row_counts()[1] == 0 || self.cursor.focus == Focus::Routes {
            self.select_route(if is_first { 0 } else { self.cursor.route });
        }
        self.list_orders(order.as_deref());
    }

    /// Keeps the present plan for undo.
    pub fn remember(&mut self) {
        self.history.future.clear();
        self.history.past.extend(self.scene.clone());
        self.history.past.drain(..self.history.past.len().saturating_sub(DEPTH));
    }

    pub fn change_to(&mut self, scene: Scene) {
        self.remember();
        self.show(scene);
    }

    pub(super) fn undo(&mut self) {
        if let Some(earlier) = self.history.past.pop() {
            self.history.future.extend(self.scene.clone());
            self.follows_clock &= earlier.problem.now.is_some();
            self.show(earlier);
            self.tell("Undone. y redoes it.");
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(later) = self.history.future.pop() {
            self.history.past.extend(self.scene.clone());
            self.show(later);
            self.tell("Redone");
        }
    }

    pub fn mark_safe(&mut self) {
        self.history.safe = self.scene.as_ref().map(|scene| scene.plan.clone());
    }
}
