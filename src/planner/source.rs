//! The first step: from a path and options to a problem that is known to be sound.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use super::live::{follow, take_off_road};
use super::{Options, overrides, recall_places, sketch};
use crate::formats::{
    ColumnReading, Declared, Document, StandIns, demo, parse_place, read_all, read_piped, read_plan,
    read_problem,
};
use crate::model::{Error, Fault, Plan, Problem, limits};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Demo,
    Path(PathBuf),
    /// What a file would hold.
    Piped(Arc<[u8]>),
    /// By a program.
    Built(Arc<Problem>),
}

#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub problem: Problem,
    /// The plan that the source itself was, if it was one and can be shown as it is.
    pub saved: Option<Plan>,
    /// The plan to begin from, with the problem that it was made for.
    pub previous: Option<(Problem, Plan)>,
    pub warnings: Vec<String>,
    /// The user's own files among those read.
    pub inputs: Vec<PathBuf>,
    /// What each table's columns were read as.
    pub account: Vec<String>,
}

impl Loaded {
    /// Lays over its tables what the dashboard has typed over those of an earlier problem.
    pub fn amend_like(&mut self, earlier: &Problem) -> Result<(), Error> {
        self.account.extend(self.problem.amend_like(earlier, &mut self.warnings)?);
        // Whatever is amiss with the known places has been said.
        self.problem.settle_places(&[], &mut Vec::new())?;
        Ok(self.problem.validate()?)
    }
}

impl Source {
    /// `-` is the standard input.
    pub fn named(path: &Path) -> Result<Self, Fault> {
        if path != "-" {
            return Ok(Self::Path(path.to_owned()));
        }
        Ok(Self::Piped(read_all(std::io::stdin(), Path::new("input"), limits::FILE_BYTES)?.into()))
    }

    pub fn load(&self, options: &Options) -> Result<Loaded, Error> {
        self.load_onto(None, options)
    }

    /// `earlier` stands for `--start-from`.
    pub fn load_onto(&self, earlier: Option<(Problem, Plan)>, options: &Options) -> Result<Loaded, Error> {
        self.load_telling(earlier, options, None)
    }

    /// With how the columns of its tables were read, even if it cannot be loaded.
    pub fn inspect(&self, options: &Options) -> (Vec<ColumnReading>, Result<Loaded, Error>) {
        let (listener, columns) = channel();
        let loaded = self.load_telling(None, options, Some(listener));
        (columns.try_iter().flatten().collect(), loaded)
    }

    fn load_telling(
        &self,
        earlier: Option<(Problem, Plan)>,
        options: &Options,
        on_columns: Option<Sender<Vec<ColumnReading>>>,
    ) -> Result<Loaded, Error> {
        let stand_ins = StandIns {
            on_columns,
            map: options.map.clone(),
            survey: Some(sketch::survey),
            depot: options.depot.as_deref().map(parse_place),
            rounding: options.rounding,
            columns: Declared::from_options(&options.column)?,
            has_capacity: options.capacity.is_some(),
        };
        let Document { mut problem, plan, mut warnings, mut inputs, mut account } = match self {
            Self::Demo => demo::read(&stand_ins)?,
            Self::Path(path) => read_problem(path, &stand_ins)?,
            Self::Piped(bytes) => read_piped(bytes, &stand_ins)?,
            Self::Built(problem) => Document { problem: (**problem).clone(), ..Document::default() },
        };
        let previous = match &options.start_from {
            Some(path) => Some(read_plan(path)?),
            None => earlier.or_else(|| plan.clone().map(|plan| (problem.clone(), plan))),
        };
        if plan.is_none() {
            problem.origin = self.origin(options);
        }
        if let Some(option) = options.first_of_replanning().filter(|_| previous.is_none()) {
            let remedy = "Add --start-from PLAN, or give a saved plan as the problem";
            return Err(Fault::new("there is no plan for this to apply to", remedy).at(option).into());
        }
        overrides::apply(options, stand_ins, &mut problem, &mut warnings)?;
        if problem.drawn_on.is_some() {
            account.push(
                "The problem's own matrices hold. The map draws the routes, and gives what they lack."
                    .to_owned(),
            );
        }
        if !options.column.is_empty() && account.is_empty() {
            warnings.push("--column applies only to tables, and is not used".to_owned());
        }
        if let Some((earlier, _)) = previous.as_ref().filter(|_| plan.is_none()) {
            account.extend(problem.amend_like(earlier, &mut warnings)?);
        }
        if let Some(folder) = self.folder() {
            recall_places(problem.places_mut(), folder, &mut warnings)?;
        }
        let validate = |problem: &Problem| {
            problem
                .validate()
                .map_err(|fault| if let Self::Path(path) = self { fault.in_file(path) } else { fault })
        };
        validate(&problem)?;
        let previous = match previous {
            Some(saved) => Some(follow(&mut problem, saved, options, &mut warnings)?),
            None => take_off_road(&mut problem, &[], options).map(|()| None)?,
        };
        if problem.now.is_some() {
            validate(&problem)?;
        }
        inputs.extend(options.map.iter().chain(&options.done).cloned());
        Ok(Loaded {
            problem,
            saved: plan.filter(|_| !options.has_news()),
            previous,
            warnings,
            inputs,
            account,
        })
    }
}
