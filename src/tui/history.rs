//! Undo and redo, and whether there is work that has not been saved.

use std::path::PathBuf;
use std::sync::Arc;

use super::app::App;
use super::scene::Scene;
use crate::model::Plan;

const DEPTH: usize = 100;

#[derive(Default)]
pub(super) struct History {
    pub past: Vec<Scene>,
    pub future: Vec<Scene>,
    /// The plan as it was last saved or opened. One that was only solved counts too: solving it again
    /// loses nothing.
    pub safe: Option<Arc<Plan>>,
    /// Where `s` saves.
    pub file: Option<PathBuf>,
}

impl App {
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

    pub fn undo(&mut self) {
        if let Some(earlier) = self.history.past.pop() {
            self.history.future.extend(self.scene.clone());
            self.show(earlier);
            self.tell("Undone");
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.history.future.pop() {
            self.history.past.extend(self.scene.clone());
            self.show(later);
            self.tell("Redone");
        }
    }

    pub fn mark_safe(&mut self) {
        self.history.safe = self.scene.as_ref().map(|scene| scene.plan.clone());
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.scene.as_ref().is_some_and(|scene| {
            self.history.safe.as_ref().is_none_or(|safe| !Arc::ptr_eq(safe, &scene.plan))
        })
    }
}
