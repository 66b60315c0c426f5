//! Load or build a problem, and solve, check or re-plan it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::lower::ticks;
use super::{Plan, ProblemData};
use crate::formats::{self, Moment, read_listing};
use crate::model::{self, Fault, Silent, Status};
use crate::planner::{Loaded, Planner, Run, Source, follow_listing};
use crate::roads::Cache;
use crate::solve::{Snapshot, Watcher};
use crate::{Error, Options};

/// A problem that has been read and placed on its map, ready to solve.
pub struct Problem {
    planner: Arc<Planner>,
    previous: Option<(model::Problem, model::Plan)>,
    /// Whether the plan is to change as little as will do.
    is_news: bool,
    options: Options,
    inputs: Vec<PathBuf>,
}

/// The best plan so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the time or the iterations, from 0 to 1.
    pub spent: f64,
    /// How many there are.
    pub routes: usize,
    /// As the objective counts it. It may rise as more are served.
    pub cost: f64,
    /// The customers without a visit.
    pub left_out: usize,
}

/// That a driver has left a customer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The customer's id.
    pub id: String,
    /// From the start of day 1.
    pub left: Duration,
    /// What became of the visit.
    pub outcome: Outcome,
}

/// What became of a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The customer was served.
    Done,
    /// It could not be, and is given up.
    Failed,
    /// It could not be, and is to be tried once more.
    Again,
}

impl Report {
    /// That a customer has been served.
    pub fn new(id: impl Into<String>, left: Duration) -> Self {
        Self { id: id.into(), left, outcome: Outcome::Done }
    }

    fn lowered(&self, problem: &model::Problem) -> Result<formats::Report, Fault> {
        let (place, left) =
            (format!("the report on {}", self.id), ticks(self.left) - model::Duration(problem.epoch));
        let unknown = || Fault::new("the plan has no such customer", "Correct the id").at(&place);
        let day = problem.scale.day_of(left);
        Ok(formats::Report {
            customer: Some(
                problem.customers.position(|customer| customer.id == self.id).ok_or_else(unknown)?,
            ),
            vehicle: None,
            left: Moment { day: Some(day), time: left - problem.scale.midnight(day) },
            status: match self.outcome {
                Outcome::Done => Status::Done,
                Outcome::Failed => Status::Failed,
                Outcome::Again => Status::Ahead,
            },
            place,
        })
    }
}

impl Problem {
    /// Takes a problem that a program has built.
    ///
    /// ```
    #[doc = include_str!("../../examples/build.rs")]
    /// ```
    pub fn new(data: &ProblemData, options: &Options) -> Result<Self, Error> {
        Self::prepare(Source::Built(Arc::new(data.lowered()?)).load(options)?, options)
    }

    /// Reads anything that `milkrun solve` takes: a folder of tables, a workbook, one table, VROOM
    /// JSON, a benchmark file or a saved plan.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::prepare(Source::Path(path.as_ref().to_owned()).load(options)?, options)
    }

    /// The same from what one such file would hold, unless it is a workbook.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        Self::prepare(Source::Piped(text.as_bytes().into()).load(options)?, options)
    }

    /// Takes the problem as it now is. Solving it then changes an earlier plan as little as will do.
    ///
    /// The options may give the time, vehicles that are off the road, and locks. With any `reports`, the stops that have none
    /// are still to do. For a problem in files, use [`Options::start_from`].
    ///
    /// ```
    #[doc = include_str!("../../examples/replan.rs")]
    /// ```
    pub fn replan(
        data: &ProblemData,
        earlier: &Plan,
        reports: &[Report],
        options: &Options,
    ) -> Result<Self, Error> {
        let reports =
            reports.iter().map(|report| report.lowered(&earlier.problem)).collect::<Result<_, _>>()?;
        let (options, earlier) =
            (&Options { reports, ..options.clone() }, ((*earlier.problem).clone(), earlier.plan.clone()));
        let loaded = Source::Built(Arc::new(data.lowered()?)).load_onto(Some(earlier), options)?;
        Ok(Self { is_news: true, ..Self::prepare(loaded, options)? })
    }

    fn prepare(
        Loaded { problem, warnings, previous, inputs, .. }: Loaded,
        options: &Options,
    ) -> Result<Self, Error> {
        let planner =
            options.on_threads(|| Planner::prepare(problem, warnings, &Cache::of_user(), &Silent))?;
        Ok(Self { planner: Arc::new(planner), previous, is_news: false, options: options.clone(), inputs })
    }

    /// Plans with the options that the problem was given. The time limit counts from this call.
    pub fn solve(&self) -> Result<Plan, Error> {
        self.run(Arc::default(), None)
    }

    /// The same, and the search calls `watch` a few times a second, on one of its own threads. Once `cancel` is set, from
    /// any thread, the best plan so far is finished and returned. The other [methods](crate::Method) can be cancelled too, but may
    /// never call `watch`.
    ///
    /// ```
    #[doc = include_str!("../../examples/watch.rs")]
    /// ```
    pub fn solve_watched(
        &self,
        cancel: &Arc<AtomicBool>,
        watch: impl Fn(Progress) + Sync,
    ) -> Result<Plan, Error> {
        let watch = |Snapshot { spent, routes, cost, left_out, .. }: Snapshot| {
            watch(Progress { spent, routes, cost: cost.into(), left_out })
        };
        self.run(cancel.clone(), Some(&watch))
    }

    fn run(&self, cancelled: Arc<AtomicBool>, watch: Option<Watcher>) -> Result<Plan, Error> {
        let previous = self.previous.as_ref().map(|(problem, plan)| (problem, plan));
        let run = Run { options: &self.options, began: Instant::now(), previous, cancelled, watch };
        let plan = self.options.on_threads(|| match previous {
            Some((old, plan)) => self.planner.replan(old, plan, &run, self.is_news),
            None => self.planner.solve(&run),
        })?;
        Ok(self.wrap(&self.planner, plan))
    }

    /// Times and costs someone's routes, from any file that `milkrun check` takes.
    pub fn check(&self, routes: impl AsRef<Path>) -> Result<Plan, Error> {
        let mut listing = read_listing(routes.as_ref(), self.planner.problem())?;
        self.options.on_threads(|| {
            let mut planner = self.planner.clone();
            if listing.under_way.is_some() || planner.problem().now.is_some() {
                let mut problem = planner.problem().clone();
                follow_listing(&mut problem, &mut listing)?;
                planner = Arc::new(Planner::prepare(problem, Vec::new(), &Cache::of_user(), &Silent)?);
            }
            Ok(self.wrap(&planner, planner.audit(&listing)))
        })
    }

    fn wrap(&self, planner: &Planner, plan: model::Plan) -> Plan {
        Plan { problem: Arc::new(planner.problem().clone()), plan, inputs: self.inputs.clone() }
    }
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Problem").field("name", &self.planner.problem().name).finish_non_exhaustive()
    }
}
