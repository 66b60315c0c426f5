//! The event loop: takes events, carries out the state's requests, and draws when something changed.

mod event;
mod files;
mod jobs;
mod keeping;
mod opening;
mod terminal;
mod work;

pub(crate) use terminal::give_back;

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyEventKind};

use self::event::Event;
use self::jobs::Jobs;
use self::keeping::{Keeper, Memory};
use self::opening::Opening;
use self::terminal::{Screen, listen};
use self::work::Errand;
use super::action::Action;
use super::app::{App, Request};
use super::dialog::Overlay;
use super::scene::Scene;
use super::theme::Theme;
use super::{keys, panels};
use crate::formats::ColumnReading;
use crate::model::Error;
use crate::planner::{Loaded, News, Options, Source};

/// A better plan is held back until a slow link has had time for what was sent before it.
const BYTES_A_SECOND: f64 = 12_000.0;

pub(crate) struct Launch {
    pub source: Source,
    pub columns: Vec<ColumnReading>,
    /// An error that another reading of the columns may mend.
    pub loaded: Result<Loaded, Error>,
    pub options: Options,
    /// The plan file that will be written on leaving.
    pub plan_file: Option<PathBuf>,
    pub ascii: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Quit,
    HangUp,
}

struct Runner {
    app: App,
    screen: Screen,
    jobs: Jobs,
    keeper: Keeper,
    /// Until there is a plan.
    opening: Option<Opening>,
    inputs: Vec<PathBuf>,
    /// Files that may be written again without asking.
    written: Vec<PathBuf>,
    errand: Errand,
    /// For the work in progress to end.
    waiting: VecDeque<News>,
    /// What the jobs bring needs no saving: it was just opened, or just solved.
    is_pristine: bool,
    /// Drivers have sheets of a plan that is in no file.
    is_handed_out: bool,
    held_back: Option<Scene>,
    link_free_at: Instant,
    /// While the clock is being followed.
    tick_at: Option<Instant>,
    ending: Option<Ending>,
}

/// Returns the plan that was showing at the end, and the user's own files behind it.
pub(crate) fn run(launch: Launch) -> Result<Option<(Scene, Vec<PathBuf>)>, Error> {
    let Launch { source, columns, loaded, options, plan_file, ascii } = launch;
    let lost = || Error::system("use the terminal");
    let (sender, events) = channel();
    listen(&sender).map_err(lost())?;
    let screen = Screen::open().map_err(lost())?;
    let mut app = App::new(Theme::from_environment(ascii), screen.terminal.size().map_err(lost())?.into());
    let opened = match (&source, &loaded) {
        (Source::Path(path), Ok(Loaded { saved: Some(_), .. })) => Some(path.clone()),
        _ => None,
    };
    (app.history.file, app.history.export) = (plan_file.or(opened), Memory::recall().export);
    let mut runner = Runner {
        app,
        screen,
        jobs: Jobs { events: sender, options, stop: Arc::default() },
        keeper: Keeper::new(&source),
        inputs: loaded.iter().flat_map(|loaded| loaded.inputs.clone()).collect(),
        opening: Some(Opening { source, columns, loaded, declared: Vec::new() }),
        written: Vec::new(),
        errand: Errand::Other,
        waiting: VecDeque::new(),
        is_pristine: true,
        is_handed_out: false,
        held_back: None,
        link_free_at: Instant::now(),
        tick_at: None,
        ending: None,
    };
    runner.open();
    let outcome = runner.serve(&events);
    runner.jobs.stop.store(true, Ordering::Relaxed);
    outcome.and_then(|()| runner.close())
}

impl Runner {
    fn serve(&mut self, events: &Receiver<Event>) -> Result<(), Error> {
        while self.ending.is_none() {
            if let Some(scene) = self.held_back.take_if(|_| Instant::now() >= self.link_free_at) {
                self.show(scene);
            }
            self.watch_the_clock();
            if self.draw().is_err() {
                self.ending = Some(Ending::HangUp);
            }
            let first = match self.held_back.as_ref().map(|_| self.link_free_at).or(self.tick_at) {
                _ if self.ending.is_some() => None,
                Some(time) => events.recv_timeout(time.saturating_duration_since(Instant::now())).ok(),
                None => events.recv().ok(),
            };
            for event in first.into_iter().chain(events.try_iter()) {
                self.handle(event)?;
                if self.ending.is_some() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn close(mut self) -> Result<Option<(Scene, Vec<PathBuf>)>, Error> {
        let is_worth_keeping = match (self.ending, self.app.has_unsaved_work()) {
            // Whoever quits with unsaved work has been asked.
            (Some(Ending::Quit), is_unsaved) => self.is_handed_out && !is_unsaved,
            (_, is_unsaved) => is_unsaved || self.is_handed_out || self.app.history.file.is_none(),
        };
        let Some(scene) = self.held_back.take().or(self.app.scene.take()).filter(|scene| scene.is_planned)
        else {
            return self.opening.map_or(Ok(None), |opening| opening.loaded.map(|_| None));
        };
        match is_worth_keeping {
            true => self.keeper.keep(&scene, self.app.history.file.as_deref())?,
            false => self.keeper.set_aside(),
        }
        Ok(Some((scene, self.inputs)))
    }

    fn draw(&mut self) -> io::Result<()> {
        let app = &mut self.app;
        self.screen.terminal.draw(|frame| {
            app.screen = frame.area();
            panels::draw(app, frame.buffer_mut());
        })?;
        let busy_for = Duration::from_secs_f64(self.screen.take_sent() as f64 / BYTES_A_SECOND);
        self.link_free_at =
            (self.link_free_at.max(Instant::now()) + busy_for).min(Instant::now() + Duration::from_secs(6));
        Ok(())
    }

    fn show(&mut self, scene: Scene) {
        self.held_back = None;
        self.app.show(scene);
        if self.is_pristine {
            self.app.mark_safe();
        }
    }

    fn handle(&mut self, event: Event) -> Result<(), Error> {
        let takes_text =
            self.app.overlay.as_ref().is_some_and(|own| own.has_caret() || matches!(own, Overlay::Write(_)));
        match event {
            Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => {
                keys::action_for(&self.app, key).into_iter().for_each(|action| self.app.act(action))
            }
            Event::Input(Input::Mouse(mouse)) => {
                keys::action_for_mouse(mouse).into_iter().for_each(|action| self.app.act(action))
            }
            Event::Input(Input::Paste(text)) if takes_text => {
                let lines: Vec<&str> =
                    text.split(['\n', '\r', '\t']).filter(|line| !line.trim().is_empty()).collect();
                lines
                    .join(", ")
                    .chars()
                    .filter(|c| !c.is_control())
                    .take(500)
                    .for_each(|c| self.app.act(Action::Type(c)))
            }
            Event::Input(_) | Event::Pause(_) => {}
            Event::Suspend => self.app.act(Action::Suspend),
            Event::Job(message) => self.hear(*message)?,
            Event::HangUp => self.ending = Some(Ending::HangUp),
        }
        self.keep();
        while !self.app.requests.is_empty() {
            std::mem::take(&mut self.app.requests).into_iter().try_for_each(|request| self.grant(request))?;
            self.keep();
        }
        self.take_up_news();
        Ok(())
    }

    /// Before anything is drawn, so that what has been seen is never lost.
    fn keep(&mut self) {
        let is_due = self.app.has_unsaved_work() || self.is_handed_out || self.keeper.kept.is_some();
        let scene = self.app.scene.as_ref().filter(|_| is_due && self.app.work.is_none());
        if let Some(Err(error)) = scene.map(|scene| self.keeper.keep(scene, self.app.history.file.as_deref()))
        {
            self.app.complain(format!("Save with s, since this would not outlast a crash: {error}"));
        }
    }

    fn grant(&mut self, request: Request) -> Result<(), Error> {
        match request {
            Request::Begin { offered, chosen } => self.begin(offered, chosen),
            Request::Declare(declared) => self.declare(declared),
            Request::ConfirmColumns => self.confirm_columns(),
            Request::Suggest(wanted) => {
                self.jobs.suggest(self.app.map.backdrop.as_ref().map(|own| own.atlas.clone()), wanted)
            }
            Request::Pin(site, point) => self.pin(site, point),
            Request::Plan(changes) => self.make_first_plan(changes)?,
            Request::Heed(news) => self.waiting.push_back(news),
            Request::Replan => self.start("searching", Errand::Replan, Jobs::replan),
            Request::Bound => self.start("proving", Errand::Bound, Jobs::bound),
            Request::Run(methods) => self.start("running", Errand::Other, |jobs, scene, planner| {
                jobs.try_methods(methods, scene, planner)
            }),
            Request::Stop => self.jobs.stop.store(true, Ordering::Relaxed),
            Request::Editor { table } => {
                self.edit_table(table).unwrap_or_else(|refusal| self.app.complain(refusal))
            }
            Request::Write { path, route, replaces, then_quit } => {
                self.write(&path, route, replaces, then_quit).unwrap_or_else(|error| self.app.complain(error))
            }
            Request::Repaint => self.screen.repaint().map_err(Error::system("use the terminal"))?,
            Request::Suspend => self.screen.suspend().map_err(Error::system("use the terminal"))?,
            Request::Quit => self.ending = Some(Ending::Quit),
        }
        Ok(())
    }
}
