//! All that can wake the dashboard.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use crate::model::{Error, Plan};
use crate::planner::News;
use crate::roads::Suggestion;
use crate::tui::app::Attempt;
use crate::tui::dialog::Question;
use crate::tui::scene::Scene;
use crate::tui::scenery::Backdrop;
use crate::tui::update::Outcome;

pub(super) enum Event {
    Input(crossterm::event::Event),
    /// No more input is read until this has been dropped.
    Pause(#[expect(dead_code, reason = "it is only dropped")] Sender<()>),
    Job(Box<Message>),
    Suspend,
    /// The terminal has gone, or the program has been told to end.
    HangUp,
}

pub(super) enum Message {
    Progress {
        stage: String,
        share: f64,
        cost: Option<(f64, f64)>,
    },
    Warning(String),
    Streets(Backdrop),
    Suggested(Vec<(Question, Vec<Suggestion>)>),
    /// The best plan so far.
    Improved(Scene),
    Tried(Box<Attempt>),
    /// The job is over, and this is the plan to show, if it made one.
    Done(Result<Option<Scene>, Error>),
    /// The job is over, and has taken some news in.
    Heeded(News, Result<Outcome, Error>),
    /// A plan, brought up to the clock.
    Ticked(Arc<Plan>, Result<Outcome, Error>),
}
