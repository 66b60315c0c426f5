//! Slow work, done on other threads so that drawing never waits for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::event::{Event, Message};
use crate::diagnose::Effort;
use crate::model::{Error, Plan, Problem, Progress, Silent};
use crate::planner::{Heeded, Loaded, News, Options, Planner, Run, open_map, suggest};
use crate::roads::{Atlas, Cache};
use crate::solve::{Method, Snapshot};
use crate::tui::app::Attempt;
use crate::tui::dialog::Question;
use crate::tui::scene::Scene;
use crate::tui::scenery::Backdrop;
use crate::tui::update::Outcome;

#[derive(Clone)]
pub(super) struct Jobs {
    pub events: Sender<Event>,
    pub options: Options,
    /// Stops the job in progress.
    pub stop: Arc<AtomicBool>,
}

impl Progress for Jobs {
    fn advance(&self, stage: &str, share: f64) {
        self.send(Message::Progress { stage: stage.to_owned(), share, cost: None });
    }

    fn warn(&self, message: &str) {
        self.send(Message::Warning(message.to_owned()));
    }
}

impl Jobs {
    fn send(&self, message: Message) {
        // Nobody listens once the dashboard has closed.
        let _ = self.events.send(Event::Job(Box::new(message)));
    }

    /// Beside the job in progress, if there is one.
    fn aside(&self, job: impl FnOnce(&Self) -> Message + Send + 'static) {
        let jobs = self.clone();
        std::thread::spawn(move || jobs.send(job(&jobs)));
    }

    /// Each job draws its own random numbers, so that trying again can give something new.
    fn start(&mut self, job: impl FnOnce(&Self) -> Message + Send + 'static) {
        self.stop = Arc::default();
        self.aside(job);
        self.options.seed = self.options.seed.wrapping_add(1);
    }

    fn spawn(&mut self, job: impl FnOnce(&Self) -> Result<Option<Scene>, Error> + Send + 'static) {
        self.start(|jobs| Message::Done(jobs.options.on_threads(|| job(jobs))));
    }

    fn send_streets(&self, problem: &Problem, known: Option<Arc<Atlas>>) -> Option<Arc<Atlas>> {
        let map = problem.map()?;
        let read = || open_map(map, &Cache::of_user()).and_then(|mut map| map.atlas(self)).ok().map(Arc::new);
        known.or_else(read).inspect(|atlas| self.send(Message::Streets(Backdrop::new(atlas.clone()))))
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

    fn solve(&self, on: &Scene, planner: &Planner, run: Run) -> Result<Plan, Error> {
        let locks = planner.start(&run)?;
        let watch = |snapshot: Snapshot| {
            let cost = Some((run.began.elapsed().as_secs_f64(), snapshot.cost.into()));
            self.send(Message::Progress { stage: "searching".to_owned(), share: snapshot.spent, cost });
            if let Some(tours) = snapshot.tours {
                let mut plan = planner.complete(tours, &locks, Effort::Brief);
                run.previous.into_iter().for_each(|earlier| plan.keep_handiwork(&on.problem, earlier));
                self.send(Message::Improved(on.with_plan(plan)));
            }
        };
        self.advance(&run.options.method.to_string(), 0.0);
        planner.solve(&Run { watch: Some(&watch), cancelled: run.cancelled.clone(), ..run })
    }

    /// Solves a problem, or gets a saved plan ready for editing. If it `asks`, and places are unsure, it makes no plan.
    pub fn begin(&mut self, Loaded { problem, saved, previous, warnings, account, .. }: Loaded, asks: bool) {
        self.spawn(move |jobs| {
            let previous = previous.as_ref().map(|(problem, plan)| (problem, plan));
            // Only options can make it differ from its plan. What the map now says of it leaves the saved times alone.
            let is_same = previous.is_some_and(|(old, _)| {
                (&old.vehicles, &old.customers) == (&problem.vehicles, &problem.customers)
            });
            let may_lack_depot = asks && problem.depots.iter().any(|depot| depot.place.point.is_none());
            let spare = may_lack_depot.then(|| problem.clone());
            let mut planner = match Planner::prepare(problem, warnings, &Cache::of_user(), jobs) {
                Ok(planner) => planner,
                Err(error) => {
                    return spare.and_then(|problem| jobs.without_depot(problem)).map(Some).ok_or(error);
                }
            };
            planner.account = account;
            jobs.send_streets(planner.problem(), planner.atlas.clone());
            let empty = Scene::of(planner, Plan::default());
            let Some(planner) = empty.planner.as_ref().filter(|_| !asks || empty.facts.unsure == 0) else {
                return Ok(Some(Scene { is_planned: false, ..empty }));
            };
            Ok(Some(empty.with_plan(match previous.filter(|_| saved.is_some()) {
                Some((_, plan)) if is_same => plan.clone(),
                Some((old, plan)) => planner.transfer(old, plan),
                None => jobs.solve(&empty, planner, jobs.run(previous))?,
            })))
        });
    }

    /// If it is a depot's address that keeps a problem from being prepared, that can still be settled.
    fn without_depot(&self, mut problem: Problem) -> Option<Scene> {
        let atlas = self.send_streets(&problem, None)?;
        problem.look_up(&atlas);
        let is_lost = problem.depots.iter().any(|depot| depot.place.not_located.is_some());
        is_lost.then(|| Scene { is_planned: false, ..Scene::unbound(problem, Plan::default()) })
    }

    pub fn plan(&mut self, empty: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| Ok(Some(empty.with_plan(jobs.solve(&empty, &planner, jobs.run(None))?))));
    }

    pub fn replan(&mut self, scene: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| {
            let options = &Options { method: Method::Search, bound: false, ..jobs.options.settled() };
            let earlier = (&*scene.problem, &*scene.plan);
            let mut plan = jobs.solve(&scene, &planner, Run { options, ..jobs.run(Some(earlier)) })?;
            plan.add_to_revision(&scene.problem, earlier);
            Ok(Some(scene.with_plan(plan)))
        });
    }

    pub fn bound(&mut self, scene: Scene, planner: Arc<Planner>) {
        self.spawn(move |jobs| {
            let patient =
                planner.time_limit(&jobs.options).map(|limit| limit.max(std::time::Duration::from_secs(20)));
            let options = &Options { time_limit: patient, ..jobs.options.clone() };
            let plan = planner.bound(&Run { options, ..jobs.run(Some((&scene.problem, &scene.plan))) })?;
            Ok(Some(scene.with_plan(plan)))
        });
    }

    fn take_in(
        &self,
        news: &News,
        scene: &Scene,
        planner: &Planner,
        progress: &dyn Progress,
    ) -> Result<Outcome, Error> {
        let heed = || planner.heed(&scene.plan, news, &self.run(None), progress);
        let Heeded { planner, plan, step, remarks } = self.options.on_threads(heed)?;
        if planner.problem().ground != scene.problem.ground {
            self.send_streets(planner.problem(), planner.atlas.clone());
        }
        Ok(Outcome { scene: Scene::of(planner, plan), step, remarks })
    }

    pub fn heed(&mut self, news: News, scene: Scene, planner: Arc<Planner>) {
        self.start(move |jobs| Message::Heeded(news.clone(), jobs.take_in(&news, &scene, &planner, jobs)));
    }

    /// It is no work in progress: whatever is done meanwhile wins over it.
    pub fn tick(&self, time: String, scene: Scene, planner: Arc<Planner>) {
        self.aside(move |jobs| {
            Message::Ticked(scene.plan.clone(), jobs.take_in(&News::Now(time), &scene, &planner, &Silent))
        });
    }

    pub fn suggest(&self, atlas: Option<Arc<Atlas>>, wanted: Vec<Question>) {
        self.aside(move |_| {
            let addresses: Vec<_> = wanted.iter().map(|(_, address)| address.clone()).collect();
            let found =
                atlas.map_or_else(|| vec![Vec::new(); wanted.len()], |atlas| suggest(&atlas, &addresses));
            Message::Suggested(wanted.into_iter().zip(found).collect())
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
                let scene = trial.outcome.clone().ok().map(|plan| scene.with_plan(plan));
                jobs.send(Message::Tried(Box::new(Attempt { scene, trial, costs })));
            }
            Ok(None)
        });
    }
}
