//! The public face of the crate: load, solve, check, write.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crate::formats::{Output, read_listing, summary};
use crate::model::{self, Silent};
use crate::planner::{Planner, Run, Source, follow_listing, scenery};
use crate::roads::Cache;
use crate::{Error, Format, Options};

/// A problem that has been read and placed on its map, ready to solve.
pub struct Problem {
    planner: Arc<Planner>,
    previous: Option<(model::Problem, model::Plan)>,
    options: Options,
    inputs: Vec<PathBuf>,
}

impl Problem {
    /// Reads anything that `milkrun solve` takes: a folder of tables, a workbook, one table, VROOM
    /// JSON, a benchmark file or a saved plan.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let loaded = Source::Path(path.as_ref().to_owned()).load(options)?;
        let planner = options
            .on_threads(|| Planner::prepare(loaded.problem, loaded.warnings, &Cache::of_user(), &Silent))?;
        Ok(Self {
            planner: Arc::new(planner),
            previous: loaded.previous,
            options: options.clone(),
            inputs: loaded.inputs,
        })
    }

    /// Plans with the options that the problem was loaded with. The time limit counts from this call.
    pub fn solve(&self) -> Result<Plan, Error> {
        let previous = self.previous.as_ref().map(|(problem, plan)| (problem, plan));
        let run = Run {
            options: &self.options,
            began: Instant::now(),
            previous,
            cancelled: Arc::default(),
            watch: None,
        };
        self.options.on_threads(|| self.planner.solve(&run)).map(|plan| self.wrap(plan))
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
            Ok(Plan { plan: planner.audit(&listing), planner, inputs: self.inputs.clone() })
        })
    }

    fn wrap(&self, plan: model::Plan) -> Plan {
        Plan { planner: self.planner.clone(), plan, inputs: self.inputs.clone() }
    }
}

/// Routes that have passed through the checker. It displays as the summary that `milkrun solve`
/// prints; for every detail, write it as [`Format::Json`].
pub struct Plan {
    planner: Arc<Planner>,
    plan: model::Plan,
    inputs: Vec<PathBuf>,
}

impl Plan {
    /// Fixed plus variable cost, with that of lateness, overtime and skipped stops.
    pub fn cost(&self) -> f64 {
        self.plan.cost().into()
    }

    /// Whether everyone is served who must be, and no rule is broken.
    pub fn is_complete(&self) -> bool {
        self.plan.is_complete()
    }

    /// Doubts about the input that did not stop planning.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// Replaces a file whole, in the format that its ending names. With `{vehicle}` in the name, each vehicle gets one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (output, problem) = (Output::new(path.as_ref(), None, &self.inputs)?, self.planner.problem());
        output.write(problem, &self.plan, &scenery(problem, &self.plan, output.format)).map(drop)
    }

    /// Writes the plan to any writer.
    pub fn write(&self, format: Format, mut to: impl std::io::Write) -> Result<(), Error> {
        let problem = self.planner.problem();
        format.suits(problem)?;
        format
            .write(problem, &self.plan, &scenery(problem, &self.plan, format), &mut to)
            .map_err(Error::system("write the plan"))
    }
}

impl std::fmt::Display for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&summary(self.planner.problem(), &self.plan))
    }
}
