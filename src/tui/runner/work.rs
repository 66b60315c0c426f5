//! Starts one job at a time, and shows what it brings.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::Runner;
use super::event::Message;
use super::jobs::Jobs;
use crate::model::{Error, Revision};
use crate::planner::{News, Planner, Source};
use crate::tui::app::Work;
use crate::tui::clock::{NOT_TODAY, until_next_minute, wall_time};
use crate::tui::dialog::Overlay;
use crate::tui::scene::Scene;

/// What the job in progress is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Errand {
    Replan,
    Bound,
    News,
    Other,
}

impl Runner {
    pub(super) fn start(
        &mut self,
        stage: &str,
        errand: Errand,
        job: impl FnOnce(&mut Jobs, Scene, Arc<Planner>),
    ) {
        let (scene, planner) = match self.app.planner() {
            Ok(both) => both,
            Err(refusal) => return self.app.complain(refusal),
        };
        if matches!(errand, Errand::Replan | Errand::Bound) {
            self.app.remember();
        }
        (self.app.work, self.errand) = (Some(Work { stage: stage.to_owned(), ..Work::default() }), errand);
        job(&mut self.jobs, scene, planner);
    }

    /// News cuts a search short, but waits for other news.
    pub(super) fn take_up_news(&mut self) {
        if self.app.work.is_some() {
            self.jobs
                .stop
                .fetch_or(!self.waiting.is_empty() && self.errand != Errand::News, Ordering::Relaxed);
        } else if let Some(news) = self.waiting.pop_front() {
            // If the tables have moved, their map may have too, and it is the tables that were asked for.
            let scene = self.app.scene.as_ref().filter(|_| news == News::Tables);
            match scene.map(|scene| Source::behind(&scene.problem, &self.jobs.options)) {
                Some(Err(fault)) => self.app.complain(fault),
                _ => self
                    .start("working", Errand::News, |jobs, scene, planner| jobs.heed(news, scene, planner)),
            }
        }
    }

    pub(super) fn watch_the_clock(&mut self) {
        let is_due = self.tick_at.take_if(|time| *time <= Instant::now()).is_some();
        self.tick_at = self
            .app
            .follows_clock
            .then(|| self.tick_at.unwrap_or_else(|| Instant::now() + until_next_minute()));
        if let Some(Ok((scene, planner))) =
            (is_due && self.app.follows_clock && self.app.work.is_none()).then(|| self.app.planner())
        {
            match wall_time(&scene.problem) {
                Some(time) => self.jobs.tick(time, scene, planner),
                None => {
                    self.app.follows_clock = false;
                    self.app.complain(NOT_TODAY)
                }
            }
        }
    }

    pub(super) fn hear(&mut self, message: Message) -> Result<(), Error> {
        match message {
            Message::Progress { stage, share, cost } => {
                if let Some(work) = &mut self.app.work {
                    (work.stage, work.share) = (stage, share);
                    work.costs.extend(cost);
                }
            }
            Message::Warning(text) => self.app.complain(text),
            Message::Streets(backdrop) => {
                (self.app.map.backdrop, self.app.map.street_layer) = (Some(backdrop), Default::default())
            }
            Message::Suggested(found) => self.app.suggested(found),
            Message::Improved(scene) if self.app.scene.is_none() => self.show(scene),
            Message::Improved(scene) => self.held_back = Some(scene),
            Message::Tried(attempt) => {
                self.app.attempts.retain(|earlier| earlier.trial.method != attempt.trial.method);
                self.app.attempts.push(*attempt);
            }
            Message::Done(Err(error)) if self.app.scene.is_none() => return Err(error),
            Message::Done(outcome) => self.finish(outcome),
            Message::Heeded(news, outcome) => {
                self.app.work = None;
                self.app.heeded(&news, outcome.map_err(|error| error.to_string()));
            }
            Message::Ticked(from, outcome) => {
                let is_untouched =
                    self.app.scene.as_ref().is_some_and(|scene| Arc::ptr_eq(&scene.plan, &from));
                let is_free = self.app.work.is_none()
                    && !self.app.overlay.as_ref().is_some_and(Overlay::holds_the_plan);
                match outcome {
                    Ok(outcome) if is_untouched && is_free => self.show(outcome.scene),
                    Ok(_) => {}
                    Err(error) => {
                        self.app.complain(format!("The clock cannot be followed just now: {error}"))
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self, outcome: Result<Option<Scene>, Error>) {
        self.app.work = None;
        let before = self.app.history.past.last().cloned();
        match (outcome, std::mem::replace(&mut self.errand, Errand::Other), before) {
            (Ok(Some(scene)), ..) if !scene.is_planned => {
                self.show(scene);
                return self.app.open_places();
            }
            (Ok(Some(after)), Errand::Replan, Some(before)) => {
                let step = Revision::between((&before.problem, &before.plan), (&after.problem, &after.plan));
                self.show(after);
                self.app.review_change("Re-planned".to_owned(), &before, step, Vec::new());
            }
            (Ok(scene), ..) => scene.into_iter().for_each(|scene| self.show(scene)),
            (Err(error), errand, _) => {
                let unchanged = self.app.history.past.pop_if(|_| errand != Errand::Other);
                unchanged.into_iter().for_each(|scene| self.show(scene));
                self.app.complain(error);
            }
        }
        (self.is_pristine, self.opening) = (false, None);
    }
}
