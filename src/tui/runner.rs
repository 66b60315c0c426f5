//! The event loop: takes events, carries out the state's requests, and draws when something changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::channel;

use crossterm::event::{Event as Input, KeyEventKind};

use super::action::Action;
use super::app::{App, Overlay, Request, Work};
use super::jobs::{Jobs, News, Ready};
use super::scene::Scene;
use super::terminal::{Screen, listen};
use super::theme::Theme;
use super::{keys, panels};
use crate::formats::Output;
use crate::model::Error;
use crate::planner::{Loaded, Options, Source};

pub(super) enum Event {
    Input(Input),
    News(Box<News>),
    Suspend,
    /// The terminal has gone, or the program has been told to end.
    HangUp,
}

pub(crate) struct Launch {
    pub source: Source,
    pub loaded: Loaded,
    pub options: Options,
    /// The files to write on leaving.
    pub outputs: Vec<Output>,
    pub ascii: bool,
}

struct Runner {
    app: App,
    screen: Screen,
    jobs: Jobs,
    ready: Option<Ready>,
    /// The plan that the first search begins from.
    previous: Option<Scene>,
    stop: Arc<AtomicBool>,
    inputs: Vec<PathBuf>,
    is_over: bool,
}

/// Returns the plan that was showing at the end.
pub(crate) fn run(Launch { loaded, options, ascii, .. }: Launch) -> Result<Option<Scene>, Error> {
    let lost = || Error::system("use the terminal");
    let (sender, events) = channel();
    let screen = Screen::open().map_err(lost())?;
    listen(&sender).map_err(lost())?;
    let mut app = App::new(Theme::from_environment(ascii), screen.terminal.size().map_err(lost())?.into());
    let previous = loaded.previous.map(|(problem, plan)| Scene::new(Arc::new(problem), plan));
    if let Some(saved) = previous.clone().filter(|_| loaded.saved.is_some()) {
        app.show(saved);
    }
    app.work = Some(Work { stage: "Reading".to_owned(), ..Work::default() });
    let jobs = Jobs { events: sender, options };
    jobs.prepare(loaded.problem, loaded.warnings);
    let mut runner = Runner {
        app,
        screen,
        jobs,
        ready: None,
        previous,
        stop: Arc::default(),
        inputs: loaded.inputs,
        is_over: false,
    };
    while !runner.is_over {
        runner.draw().map_err(lost())?;
        for event in events.recv().into_iter().chain(events.try_iter()) {
            runner.handle(event)?;
            if runner.is_over {
                break;
            }
        }
    }
    runner.stop.store(true, Ordering::Relaxed);
    Ok(runner.app.scene.take())
}

impl Runner {
    fn draw(&mut self) -> std::io::Result<()> {
        let app = &mut self.app;
        let drawn = self.screen.terminal.draw(|frame| {
            app.screen = frame.area();
            panels::draw(app, frame.buffer_mut());
        });
        drawn.map(drop)
    }

    fn handle(&mut self, event: Event) -> Result<(), Error> {
        match event {
            Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => {
                keys::action_for(&self.app, key).into_iter().for_each(|action| self.app.act(action))
            }
            Event::Input(Input::Paste(text)) if self.app.overlay.is_some() => {
                text.chars().filter(|c| !c.is_control()).for_each(|c| self.app.act(Action::Type(c)))
            }
            Event::Input(_) => {}
            Event::News(news) => self.hear(*news)?,
            Event::Suspend => self.app.act(Action::Suspend),
            Event::HangUp => self.is_over = true,
        }
        for request in std::mem::take(&mut self.app.requests) {
            self.grant(request).map_err(Error::system("use the terminal"))?;
        }
        Ok(())
    }

    fn hear(&mut self, news: News) -> Result<(), Error> {
        match news {
            News::Progress { stage, share, cost } => {
                let work = self.app.work.get_or_insert_default();
                (work.stage, work.share) = (stage, share);
                work.costs.extend(cost);
            }
            News::Warning(text) => self.app.complain(text),
            News::Streets(backdrop) => self.app.backdrop = Some(backdrop),
            News::Prepared(Ok(ready)) => {
                (self.ready, self.app.work) = (Some(ready), None);
                if self.app.scene.is_none() {
                    let previous = self.previous.take();
                    self.solve(previous);
                }
            }
            News::Improved(scene) => self.app.show(scene),
            News::Solved(Ok(scene)) => {
                self.app.work = None;
                self.app.show(scene);
            }
            News::Prepared(Err(error)) | News::Solved(Err(error)) if self.app.scene.is_none() => {
                return Err(error);
            }
            News::Prepared(Err(error)) | News::Solved(Err(error)) => {
                self.app.work = None;
                self.app.complain(error);
            }
        }
        Ok(())
    }

    fn solve(&mut self, previous: Option<Scene>) {
        let Some(ready) = &self.ready else {
            return self.app.complain("This plan's map is missing. Open it again with --map to change it.");
        };
        self.app.work = Some(Work { stage: "searching".to_owned(), ..Work::default() });
        self.stop = self.jobs.solve(ready, previous);
        self.jobs.options.seed = self.jobs.options.seed.wrapping_add(1);
    }

    fn grant(&mut self, request: Request) -> std::io::Result<()> {
        match request {
            Request::Replan => self.solve(self.app.scene.clone()),
            Request::Stop => self.stop.store(true, Ordering::Relaxed),
            Request::Export { path, replaces } => self.export(&path, replaces),
            Request::Repaint => self.screen.repaint()?,
            Request::Suspend => self.screen.suspend()?,
            Request::Quit => self.is_over = true,
        }
        Ok(())
    }

    fn export(&mut self, path: &Path, replaces: bool) {
        let Some(scene) = self.app.scene.clone() else { return };
        let (problem, replaces) = match Output::new(path, None, &self.inputs).map_err(Error::from) {
            Ok(_) if path.exists() && !replaces => {
                ("That file exists. Enter again replaces it.".to_owned(), true)
            }
            output => match output.and_then(|output| {
                output.write(
                    &scene.problem,
                    &scene.plan,
                    &crate::planner::scenery(&scene.problem, &scene.plan, output.format),
                )
            }) {
                Ok(()) => return self.app.tell(format!("Wrote {}", path.display())),
                Err(error) => (error.to_string(), false),
            },
        };
        self.app.overlay = Some(Overlay::Export { path: path.display().to_string(), replaces });
        self.app.complain(problem);
    }
}
