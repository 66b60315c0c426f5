//! The event loop: takes events, carries out the state's requests, and draws when something changed.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyEventKind};

use super::action::Action;
use super::app::{App, Request, Work};
use super::jobs::{Jobs, News, recovery_file};
use super::overlay::Overlay;
use super::scene::Scene;
use super::terminal::{Screen, listen};
use super::theme::Theme;
use super::{keys, panels};
use crate::formats::{Format, Output};
use crate::model::{Error, Plan};
use crate::planner::{Loaded, Options, Planner, Source, scenery};

/// A better plan is held back until a slow link has had time for what was sent before it.
const BYTES_A_SECOND: f64 = 12_000.0;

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
    /// The files that will be written on leaving.
    pub outputs: Vec<Output>,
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
    source: Source,
    /// Until work on it begins.
    loaded: Option<Loaded>,
    inputs: Vec<PathBuf>,
    /// What the jobs bring needs no saving: it was just opened, or just solved.
    is_pristine: bool,
    held_back: Option<Scene>,
    link_free_at: Instant,
    ending: Option<Ending>,
}

/// Returns the plan that was showing at the end.
pub(crate) fn run(
    Launch { source, loaded, options, outputs, ascii }: Launch,
) -> Result<Option<Scene>, Error> {
    let lost = || Error::system("use the terminal");
    let (sender, events) = channel();
    listen(&sender).map_err(lost())?;
    let screen = Screen::open().map_err(lost())?;
    let mut app = App::new(Theme::from_environment(ascii), screen.terminal.size().map_err(lost())?.into());
    let opened =
        if let (Source::Path(path), Some(_)) = (&source, &loaded.saved) { Some(path.clone()) } else { None };
    app.history.file =
        outputs.into_iter().find(|output| output.format == Format::Json).map(|output| output.path).or(opened);
    let recovery = recovery_file(&source);
    match recovery.as_ref().is_some_and(|file| file.exists()) {
        true => app.overlay = Some(Overlay::OfferRecovery),
        false => app.requests.push(Request::Begin { recovers: false }),
    }
    let jobs = Jobs { events: sender, options, stop: Arc::default() };
    let (inputs, link_free_at) = (loaded.inputs.clone(), Instant::now());
    let mut runner = Runner {
        app,
        screen,
        jobs,
        source,
        loaded: Some(loaded),
        inputs,
        is_pristine: true,
        held_back: None,
        link_free_at,
        ending: None,
    };
    let outcome = runner.serve(&events);
    runner.jobs.stop.store(true, Ordering::Relaxed);
    outcome?;
    let scene = runner.held_back.take().or(runner.app.scene.take());
    match (runner.ending, recovery, &scene) {
        (Some(Ending::HangUp), Some(file), Some(scene)) => {
            file.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(Error::system("keep the plan"))?;
            Output::unchecked(file, Format::Json).write(&scene.problem, &scene.plan, &[])?;
        }
        (Some(Ending::Quit), Some(file), Some(_)) => set_aside(&file),
        _ => {}
    }
    Ok(scene)
}

/// A recovered or declined plan is not offered again, but is not lost either.
fn set_aside(recovery: &Path) {
    // There may well be no such file.
    let _ = std::fs::rename(recovery, recovery.with_extension("old.json"));
}

impl Runner {
    fn serve(&mut self, events: &Receiver<Event>) -> Result<(), Error> {
        self.grant_requests()?;
        while self.ending.is_none() {
            if let Some(scene) = self.held_back.take_if(|_| Instant::now() >= self.link_free_at) {
                self.show(scene);
            }
            if self.draw().is_err() {
                self.ending = Some(Ending::HangUp);
            }
            let first = match self.held_back {
                _ if self.ending.is_some() => None,
                Some(_) => {
                    events.recv_timeout(self.link_free_at.saturating_duration_since(Instant::now())).ok()
                }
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
        let takes_text = matches!(self.app.overlay, Some(Overlay::Write(_) | Overlay::Find { .. }));
        let actions: Vec<Action> = match event {
            Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => {
                keys::action_for(&self.app, key).into_iter().collect()
            }
            Event::Input(Input::Mouse(mouse)) => keys::action_for_mouse(mouse).into_iter().collect(),
            Event::Input(Input::Paste(text)) if takes_text => {
                text.chars().filter(|c| !c.is_control()).take(500).map(Action::Type).collect()
            }
            Event::Input(_) => Vec::new(),
            Event::Suspend => vec![Action::Suspend],
            Event::News(news) => return self.hear(*news),
            Event::HangUp => {
                self.ending = Some(Ending::HangUp);
                Vec::new()
            }
        };
        actions.into_iter().for_each(|action| self.app.act(action));
        self.grant_requests()
    }

    fn hear(&mut self, news: News) -> Result<(), Error> {
        match news {
            News::Progress { stage, share, cost } => {
                let work = self.app.work.get_or_insert_default();
                (work.stage, work.share) = (stage, share);
                work.costs.extend(cost);
            }
            News::Warning(text) => self.app.complain(text),
            News::Streets(backdrop) => {
                (self.app.map.backdrop, self.app.map.street_layer) = (Some(backdrop), Default::default())
            }
            News::Improved(scene) if self.app.scene.is_none() => self.show(scene),
            News::Improved(scene) => self.held_back = Some(scene),
            News::Tried(attempt) => {
                self.app.attempts.retain(|earlier| earlier.trial.method != attempt.trial.method);
                self.app.attempts.push(*attempt);
            }
            News::Done(Err(error)) if self.app.scene.is_none() => return Err(error),
            News::Done(outcome) => {
                match outcome {
                    Ok(scene) => scene.into_iter().for_each(|scene| self.show(scene)),
                    Err(error) => self.app.complain(error),
                }
                (self.app.work, self.is_pristine) = (None, false);
            }
        }
        Ok(())
    }

    fn grant_requests(&mut self) -> Result<(), Error> {
        for request in std::mem::take(&mut self.app.requests) {
            match request {
                Request::Begin { recovers } => self.begin(recovers),
                Request::DiscardRecovery => {
                    recovery_file(&self.source).iter().for_each(|file| set_aside(file))
                }
                Request::Replan => self.start("searching", true, Jobs::replan),
                Request::Bound => self.start("proving", true, Jobs::bound),
                Request::Run(methods) => self.start("running", false, |jobs, scene, planner| {
                    jobs.try_methods(methods, scene, planner)
                }),
                Request::Reload => self.start("reading", true, |jobs, scene, _| jobs.reload(scene)),
                Request::Stop => self.jobs.stop.store(true, Ordering::Relaxed),
                Request::Write { path, route, replaces, then_quit } => {
                    self.write(&path, route, replaces, then_quit)
                }
                Request::Repaint => self.screen.repaint().map_err(Error::system("use the terminal"))?,
                Request::Suspend => self.screen.suspend().map_err(Error::system("use the terminal"))?,
                Request::Quit => self.ending = Some(Ending::Quit),
            }
        }
        Ok(())
    }

    fn begin(&mut self, recovers: bool) {
        let recovered = recovery_file(&self.source).filter(|_| recovers).map(|file| {
            Source::Path(file).load(&Options { map: self.jobs.options.map.clone(), ..Options::default() })
        });
        self.is_pristine = !matches!(recovered, Some(Ok(_)));
        let recovered = recovered.and_then(|outcome| outcome.map_err(|error| self.app.complain(error)).ok());
        let Some(loaded) = recovered.or(self.loaded.take()) else { return };
        if let Some((problem, plan)) = loaded.previous.clone().filter(|_| loaded.saved.is_some()) {
            self.show(Scene::unbound(problem, plan));
        }
        self.app.work = Some(Work { stage: "Reading".to_owned(), ..Work::default() });
        self.jobs.begin(loaded);
    }

    fn start(&mut self, stage: &str, changes_plan: bool, job: impl FnOnce(&mut Jobs, Scene, Arc<Planner>)) {
        let Some((scene, planner)) =
            self.app.scene.clone().and_then(|scene| Some((scene.clone(), scene.planner?)))
        else {
            return self.app.complain("This plan's map is not at hand. Open it with --map to change it.");
        };
        if changes_plan {
            self.app.remember();
        }
        self.app.work = Some(Work { stage: stage.to_owned(), ..Work::default() });
        job(&mut self.jobs, scene, planner);
    }

    /// The prompt stays open if something is wrong.
    fn write(&mut self, path: &Path, route: Option<usize>, replaces: bool, then_quit: bool) {
        let Some(scene) = self.app.scene.clone() else { return };
        let is_save = !matches!(&self.app.overlay, Some(Overlay::Write(writing)) if !writing.is_save);
        let output = match Output::new(path, is_save.then_some(Format::Json), &self.inputs) {
            Ok(output) => output,
            Err(fault) => return self.app.complain(fault),
        };
        if let Some(Overlay::Write(writing)) =
            self.app.overlay.as_mut().filter(|_| path.exists() && !replaces)
        {
            writing.replaces = true;
            return self.app.complain("That file exists. Enter again replaces it.");
        }
        let alone = route.map(|route| Plan {
            routes: vec![scene.plan.routes[route].clone()],
            method: scene.plan.method.clone(),
            violations: scene.plan.violations.clone(),
            ..Plan::default()
        });
        let plan = alone.as_ref().unwrap_or(&scene.plan);
        if let Err(error) = output.write(&scene.problem, plan, &scenery(&scene.problem, plan, output.format))
        {
            return self.app.complain(error);
        }
        if output.format == Format::Json && route.is_none() {
            self.app.history.file = Some(path.to_owned());
            self.app.mark_safe();
        }
        self.app.overlay = None;
        self.app.tell(format!("Wrote {}", path.display()));
        self.ending = self.ending.or(then_quit.then_some(Ending::Quit));
    }
}
