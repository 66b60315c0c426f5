//! Slow work, done on other threads so that drawing never waits for it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::Sender;
use std::time::Instant;

use super::runner::Event;
use super::scene::{Backdrop, Scene};
use crate::diagnose::Effort;
use crate::model::{Error, Ground, Plan, Problem, Progress};
use crate::planner::{Options, Planner, Run, open_map};
use crate::roads::Cache;
use crate::solve::Glimpse;

pub(super) enum News {
    Progress {
        stage: String,
        share: f64,
        cost: Option<f64>,
    },
    Warning(String),
    Streets(Backdrop),
    Prepared(Result<Ready, Error>),
    /// The best plan so far.
    Improved(Scene),
    Solved(Result<Scene, Error>),
}

/// A planner, and its problem in a form that scenes can share.
#[derive(Clone)]
pub(super) struct Ready {
    pub planner: Arc<Planner>,
    pub problem: Arc<Problem>,
}

impl Ready {
    pub fn new(planner: Planner) -> Self {
        Self { problem: Arc::new(planner.problem().clone()), planner: Arc::new(planner) }
    }

    pub fn scene(&self, plan: Plan) -> Scene {
        Scene::new(self.problem.clone(), plan)
    }
}

#[derive(Clone)]
pub(super) struct Jobs {
    pub events: Sender<Event>,
    pub options: Options,
}

impl Progress for Jobs {
    fn advance(&self, stage: &str, share: f64) {
        self.send(News::Progress { stage: stage.to_owned(), share, cost: None });
    }

    fn warn(&self, message: &str) {
        self.send(News::Warning(message.to_owned()));
    }
}

impl Jobs {
    fn send(&self, news: News) {
        // Nobody listens once the dashboard has closed.
        let _ = self.events.send(Event::News(Box::new(news)));
    }

    pub fn prepare(&self, problem: Problem, warnings: Vec<String>) {
        let jobs = self.clone();
        std::thread::spawn(move || {
            let cache = Cache::of_user();
            let prepared = jobs.options.on_threads(|| Planner::prepare(problem, warnings, &cache, &jobs));
            if let Ok(planner) = &prepared
                && let Ground::Roads(settings) = &planner.problem().ground
            {
                let read = || {
                    open_map(&settings.map, &cache).and_then(|mut map| map.atlas(&jobs)).ok().map(Arc::new)
                };
                planner
                    .atlas
                    .clone()
                    .or_else(read)
                    .into_iter()
                    .for_each(|atlas| jobs.send(News::Streets(Backdrop::new(atlas))));
            }
            jobs.send(News::Prepared(prepared.map(Ready::new)));
        });
    }

    /// Returns the flag that stops it.
    pub fn solve(&self, ready: &Ready, previous: Option<Scene>) -> Arc<AtomicBool> {
        let (jobs, ready, cancelled) = (self.clone(), ready.clone(), Arc::new(AtomicBool::new(false)));
        let stop = cancelled.clone();
        std::thread::spawn(move || {
            let watch = |glimpse: Glimpse| {
                jobs.send(News::Progress {
                    stage: "searching".to_owned(),
                    share: glimpse.spent,
                    cost: Some(glimpse.cost.into()),
                });
                glimpse.tours.into_iter().for_each(|tours| {
                    jobs.send(News::Improved(ready.scene(ready.planner.complete(
                        &tours(),
                        &Default::default(),
                        Effort::Brief,
                    ))))
                });
            };
            let previous = previous.as_ref().map(|scene| (&*scene.problem, &*scene.plan));
            let run = Run {
                options: &jobs.options,
                began: Instant::now(),
                previous,
                cancelled,
                watch: Some(&watch),
            };
            let plan = jobs.options.on_threads(|| ready.planner.solve(&run));
            jobs.send(News::Solved(plan.map(|plan| ready.scene(plan))));
        });
        stop
    }
}
