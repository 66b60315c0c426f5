//! Slow work, done on other threads so that drawing never waits for it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::app::Attempt;
use super::runner::Event;
use super::scene::{Backdrop, Scene};
use crate::diagnose::Effort;
use crate::model::{Error, Ground, Plan, Problem, Progress};
use crate::planner::{Loaded, Options, Planner, Run, Source, open_map};
use crate::roads::Cache;
use crate::solve::{Method, Snapshot};

pub(super) enum News {
    Progress {
        stage: String,
        share: f64,
        cost: Option<(f64, f64)>,
    },
    Warning(String),
    Streets(Backdrop),
    /// The best plan so far.
    Improved(Scene),
    Tried(Box<Attempt>),
    /// The job is over, and this is the plan to show, if it made one.
    Done(Result<Option<Scene>, Error>),
}

#[derive(Clone)]
pub(super) struct Jobs {
    pub events: Sender<Event>,
    pub options: Options,
    /// Stops the job in progress.
    pub stop: Arc<AtomicBool>,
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

    /// Each job draws its own random numbers, so that trying again can give something new.
    fn spawn(&mut self, job: impl FnOnce(&Self) -> Result<Option<Scene>, Error> + Send + 'static) {
        self.stop = Arc::default();
        let jobs = self.clone();
        self.options.seed = self.options.seed.wrapping_add(1);
        std::thread::spawn(move || jobs.send(News::Done(jobs.options.on_threads(|| job(&jobs)))));
    }

    fn prepare(&self, problem: Problem, warnings: Vec<String>, account: Vec<String>) -> Result<Scene, Error> {
        let cache = Cache::of_user();
        let mut planner = Planner::prepare(problem, warnings, &cache, self)?;
        planner.account = account;
        if let Ground::Roads(settings) = &planner.problem().ground {
            let read =
                || open_map(&settings.map, &cache).and_then(|mut map| map.atlas(self)).ok().map(Arc::new);
            planner
                .atlas
                .clone()
                .or_else(read)
                .into_iter()
                .for_each(|atlas| self.send(News::Streets(Backdrop::new(atlas))));
        }
        Ok(Scene::of(planner, Plan::default()))
    }

    fn run<'a>(&'a self, previous: Option<(&'a Problem, &'a Plan)>) -> Run<'a> {
        Run {
            options: &self.options,
            began: Instant::now(),
            previous,
            cancelled: self.stop.clone(),
            watch: None,
        }
    }

    fn solve(&self, on: &Scene, planner: &Planner, run: Run) -> Result<Scene, Error> {
        let locks = planner.start(&run)?;
        let watch = |snapshot: Snapshot| {
            self.send(News::Progress {
                stage: "searching".to_owned(),
                share: snapshot.spent,
                cost: Some((run.began.elapsed().as_secs_f64(), snapshot.cost.into())),
            });
            snapshot.tours.into_iter().for_each(|tours| {
                self.send(News::Improved(on.with_plan(planner.complete(&tours(), &locks, Effort::Brief))))
            });
        };
        self.advance(&run.options.method.to_string(), 0.0);
        planner
            .solve(&Run { watch: Some(&watch), cancelled: run.cancelled.clone(), ..run })
            .map(|plan| on.with_plan(plan))
    }

    /// Solves a problem, or gets a saved plan ready for editing.
    pub fn begin(&mut self, Loaded { problem, saved, previous, warnings, account, .. }: Loaded) {
        self.spawn(move |jobs| {
            let previous = previous.as_ref().map(|(problem, plan)| (problem, plan));
            // Only options can make it differ from its plan. What the map now says of it leaves the saved times alone.
            let is_same = previous.is_some_and(|(old, _)| {
                (&old.vehicles, &old.customers) == (&problem.vehicles, &problem.customers)
            });
            let empty = jobs.prepare(problem, warnings, account)?;
            let Some(planner) = &empty.planner else { return Ok(None) };
            Ok(Some(match previous.filter(|_| saved.is_some()) {
                Some((old, plan)) => {
                    empty.with_plan(if is_same { plan.clone() } else { planner.transfer(old, plan) })
                }
                None => jobs.solve(&empty, planner, jobs.run(previous))?,
            }))
        });
    }

    pub fn replan(&mut self, scene: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| {
            let options = &Options { method: Method::Search, bound: false, ..jobs.options.settled() };
            jobs.solve(&scene, &planner, Run { options, ..jobs.run(Some((&scene.problem, &scene.plan))) })
                .map(Some)
        });
    }

    pub fn bound(&mut self, scene: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| {
            let patient =
                planner.time_limit(&jobs.options).map(|limit| limit.max(std::time::Duration::from_secs(20)));
            let options = &Options { time_limit: patient, ..jobs.options.clone() };
            planner
                .bound(&Run { options, ..jobs.run(Some((&scene.problem, &scene.plan))) })
                .map(|plan| Some(scene.with_plan(plan)))
        });
    }

    pub fn reload(&mut self, scene: Scene) {
        self.spawn(move |jobs| {
            let (source, options) = Source::behind(&scene.problem, &jobs.options)?;
            let loaded =
                source.load_onto(Some(((*scene.problem).clone(), (*scene.plan).clone())), &options)?;
            let empty = jobs.prepare(loaded.problem, loaded.warnings, loaded.account)?;
            let both = empty.planner.as_ref().zip(loaded.previous);
            Ok(both.map(|(planner, (old, plan))| empty.with_plan(planner.transfer(&old, &plan))))
        });
    }

    pub fn try_methods(&mut self, methods: Vec<Method>, scene: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| {
            for (done, &method) in
                methods.iter().enumerate().take_while(|_| !jobs.stop.load(Ordering::Relaxed))
            {
                jobs.advance(&method.to_string(), done as f64 / methods.len() as f64);
                let (began, costs) = (Instant::now(), Mutex::new(Vec::new()));
                let watch = |snapshot: Snapshot| {
                    costs
                        .lock()
                        .iter_mut()
                        .for_each(|costs| costs.push((began.elapsed().as_secs_f64(), snapshot.cost.into())))
                };
                let trial = planner.try_method(method, &Run { watch: Some(&watch), ..jobs.run(None) });
                let mut costs = costs.into_inner().unwrap_or_default();
                costs.extend(
                    trial
                        .outcome
                        .iter()
                        .map(|plan| (trial.seconds, f64::from(plan.counted_cost(&scene.problem)))),
                );
                jobs.send(News::Tried(Box::new(Attempt {
                    scene: trial.outcome.clone().ok().map(|plan| scene.with_plan(plan)),
                    trial,
                    costs,
                })));
            }
            Ok(None)
        });
    }
}

/// Where the plan for a source is kept after a hang-up.
pub(super) fn recovery_file(source: &Source) -> Option<PathBuf> {
    let name = match source {
        Source::Demo => "demo".to_owned(),
        Source::Path(path) => format!(
            "{:016x}",
            xxhash_rust::xxh3::xxh3_64(path.canonicalize().ok()?.as_os_str().as_encoded_bytes())
        ),
    };
    Some(Cache::of_user().folder()?.join("recovery").join(format!("{name}.json")))
}
