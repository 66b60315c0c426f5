//! A plan as a program reads it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Place;
use crate::formats::{Output, read_plan, summary};
use crate::model::{self, Point, Rule, StopKind, loaded_for};
use crate::planner::scenery;
use crate::{Error, Format};

/// Routes that have passed through the checker. It displays as the summary that `milkrun solve` prints.
///
/// Times count from the start of day 1, or are a VROOM file's own. Distances are metres. A benchmark file's units
/// stand for seconds and metres.
#[derive(Clone)]
pub struct Plan {
    pub(super) problem: Arc<model::Problem>,
    pub(super) plan: model::Plan,
    pub(super) inputs: Vec<PathBuf>,
}

/// What one vehicle does on one day, or with nights away, on several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Its id.
    pub vehicle: String,
    /// On which it leaves, from 1.
    pub day: u8,
    /// Fixed plus variable.
    pub cost: f64,
    /// In metres.
    pub distance: f64,
    /// From the start to the end.
    pub stops: Vec<Stop>,
    /// All the times at which it could leave, each from and to.
    pub departure_ranges: Vec<(Duration, Duration)>,
    /// Along the roads if there is a map, and else from stop to stop.
    pub line: Vec<Place>,
}

/// A place or a pause on a route.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// What happens there.
    pub kind: StopKind,
    /// Of the customer or the depot. A pause has that of the next.
    pub id: String,
    /// When the vehicle gets there.
    pub arrival: Duration,
    /// When it has waited, and service begins.
    pub start: Duration,
    /// When it leaves.
    pub departure: Duration,
    /// How much later it could begin before some rule breaks.
    pub slack: Option<Duration>,
    /// After its window, where that is allowed.
    pub late: Duration,
    /// What is handed over, by measure: the demand, or a part of it.
    pub delivered: Vec<f64>,
    /// What is taken back to the depot.
    pub collected: Vec<f64>,
    /// What is loaded for later stops: at a depot, or where others collect `from`.
    pub loaded: Vec<f64>,
    /// On board on leaving.
    pub load: Vec<f64>,
    /// It had begun when the plan was made.
    pub is_done: bool,
}

/// A customer who is left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unserved {
    /// Its id.
    pub id: String,
    /// What keeps it out.
    pub reason: Rule,
    /// The same for people.
    pub message: String,
    /// Changes that were tried, and would each let it in.
    pub fixes: Vec<String>,
}

/// A rule that the routes break.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Which.
    pub rule: Rule,
    /// By how many seconds, metres or units.
    pub by: Option<f64>,
    /// The id of the vehicle concerned.
    pub vehicle: Option<String>,
    /// The id of the customer concerned.
    pub customer: Option<String>,
    /// The same for people.
    pub message: String,
}

/// A customer who is new, gone, moved, or retimed by five minutes or more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its id.
    pub id: String,
    /// The vehicle that it had.
    pub from: Option<String>,
    /// The vehicle that it has.
    pub to: Option<String>,
    /// How many seconds later it is served. Below 0, it is earlier.
    pub shift: i64,
}

impl Plan {
    /// Opens a saved plan as it is. That needs neither its map nor its tables.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (problem, plan) = read_plan(path.as_ref())?;
        Ok(Self { problem: Arc::new(problem), plan, inputs: Vec::new() })
    }

    /// Fixed plus variable cost, with that of lateness, overtime and skipped stops.
    pub fn cost(&self) -> f64 {
        self.plan.cost().into()
    }

    /// No plan that serves as many can cost less, as the objective counts. It takes [`Options::bound`](crate::Options::bound)
    /// or an exact method.
    pub fn lower_bound(&self) -> Option<f64> {
        self.plan.lower_bound.map(f64::from)
    }

    /// Whether everyone is served who must be, and no rule is broken.
    pub fn is_complete(&self) -> bool {
        self.plan.is_complete()
    }

    /// Doubts about the input that did not stop planning.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// By day, and then by vehicle.
    pub fn routes(&self) -> Vec<Route> {
        let problem = &*self.problem;
        let route = |route: &model::Route| Route {
            vehicle: problem.vehicles[route.vehicle].id.clone(),
            day: route.day.number(),
            cost: route.cost.into(),
            distance: problem.scale.units(route.distance.0),
            stops: (0..route.stops.len()).map(|at| self.stop(&route.stops[at..])).collect(),
            departure_ranges: route
                .departure_ranges
                .iter()
                .map(|range| (self.moment(range.open), self.moment(range.close)))
                .collect(),
            line: route.line(problem).into_iter().map(place_at).collect(),
        };
        self.plan.routes.iter().map(route).collect()
    }

    /// With the optional stops that are [skipped](Rule::Skipped).
    pub fn unserved(&self) -> Vec<Unserved> {
        let unserved = |own: &model::Unserved| Unserved {
            id: self.problem.customers[own.customer].id.clone(),
            reason: own.reason,
            message: own.message.clone(),
            fixes: own.fixes.iter().map(|fix| fix.words.clone()).collect(),
        };
        self.plan.unserved.iter().map(unserved).collect()
    }

    /// Only routes that were checked, locked or under way can have any.
    pub fn violations(&self) -> Vec<Violation> {
        let violation = |model::Violation { rule, by, vehicle, id, message, .. }| Violation {
            rule,
            by,
            vehicle,
            customer: id,
            message,
        };
        self.plan.violations.iter().cloned().map(violation).collect()
    }

    /// From the plan that this one was [made from](crate::Problem::replan).
    pub fn changes(&self) -> Vec<Change> {
        let seconds = |shift: model::Duration| self.problem.scale.units(shift.0).round() as i64;
        let change =
            |model::Difference { id, from, to, shift, .. }| Change { id, from, to, shift: seconds(shift) };
        self.plan.revision.iter().flat_map(|revision| &revision.changes).cloned().map(change).collect()
    }

    /// Replaces a file whole, in the format that its ending names. With `{vehicle}` in the name, each vehicle gets one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let output = Output::new(path.as_ref(), None, &self.inputs)?;
        output.write(&self.problem, &self.plan, &scenery(&self.problem, &self.plan, output.format)).map(drop)
    }

    /// Writes the plan to any writer.
    pub fn write(&self, format: Format, mut to: impl std::io::Write) -> Result<(), Error> {
        let problem = &*self.problem;
        format.suits(problem)?;
        format
            .write(problem, &self.plan, &scenery(problem, &self.plan, format), &mut to)
            .map_err(Error::system("write the plan"))
    }

    fn span(&self, span: model::Duration) -> Duration {
        Duration::try_from_secs_f64(self.problem.scale.units(span.0)).unwrap_or_default()
    }

    fn moment(&self, time: model::Duration) -> Duration {
        self.span(time + model::Duration(self.problem.epoch))
    }

    /// The first of some.
    fn stop(&self, stops: &[model::Stop]) -> Stop {
        let (stop, measures) = (&stops[0], 0..self.problem.measures.len());
        let amounts = |loads: &[model::Load]| loads.iter().map(|&load| f64::from(load)).collect();
        let [delivered, collected] = stop.goods(&self.problem).unwrap_or_default().map(amounts);
        Stop {
            kind: stop.kind,
            id: self.problem.id(stop.site).to_owned(),
            arrival: self.moment(stop.arrival),
            start: self.moment(stop.start),
            departure: self.moment(stop.departure),
            slack: stop.slack.map(|slack| self.span(slack)),
            late: self.span(stop.late(&self.problem)),
            delivered,
            collected,
            loaded: measures.map(|measure| loaded_for(&self.problem, stops, measure).into()).collect(),
            load: amounts(&stop.load),
            is_done: stop.is_past(),
        }
    }
}

pub(super) fn place_at(point: Point) -> Place {
    match point {
        Point::Earth(at) => Place::LatLon(at.latitude(), at.longitude()),
        Point::Plane([x, y]) => Place::Xy(x, y),
    }
}

impl std::fmt::Display for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&summary(&self.problem, &self.plan))
    }
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Plan")
            .field("routes", &self.routes())
            .field("unserved", &self.unserved())
            .finish_non_exhaustive()
    }
}
