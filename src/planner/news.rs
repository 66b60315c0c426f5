//! What a dispatcher hears in the course of a day, and the plan that follows from each piece of it.

use std::time::Instant;

use super::live::{Tidings, advance, follow, read_now};
use super::{Options, Planner, Run, Source, Typed, recall_places};
use crate::formats::{Moment, Report, parse_duration, parse_moment};
use crate::model::{Customer, Duration, Error, Fault, Plan, Problem, Progress, Revision, Status, StopKind};
use crate::roads::Cache;
use crate::solve::Method;

/// Orders and vehicles go by their ids, since news may have to wait for other work.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum News {
    /// The tables may have changed.
    Tables,
    /// Addresses have been settled: in `known-places.csv`, or by these changes to orders.
    Places(Vec<(String, Typed)>),
    Added {
        id: String,
        typed: Typed,
    },
    Changed {
        id: String,
        typed: Typed,
    },
    Cancelled(Vec<String>),
    Restored(String),
    Hours {
        vehicle: String,
        typed: Typed,
    },
    Available {
        vehicle: String,
        is_on_road: bool,
    },
    /// The time, as it was typed.
    Now(String),
    /// A driver has left a customer. A stop that is still `Ahead` is to be tried again.
    Left {
        id: String,
        time: String,
        status: Status,
    },
    /// A vehicle is behind its plan by a duration, as it was typed.
    Late {
        vehicle: String,
        by: String,
    },
}

pub(crate) struct Heeded {
    pub planner: Planner,
    pub plan: Plan,
    /// What this piece of news has changed.
    pub step: Revision,
    /// The warnings that it has given rise to.
    pub remarks: Vec<String>,
}

impl Problem {
    /// Places what `known-places.csv` now has, and changes the orders that it cannot speak for.
    pub fn settle_places(
        &mut self,
        changes: &[(String, Typed)],
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        changes.iter().try_for_each(|(id, typed)| self.change_order(id, typed))?;
        match Source::behind(self, &Options::default()).ok().as_ref().and_then(|(source, _)| source.folder())
        {
            Some(folder) => recall_places(self.places_mut(), folder, warnings),
            None => Ok(()),
        }
    }
}

impl Planner {
    /// Changes a plan as little as will do. New tables and the time move nobody.
    pub fn heed(
        &self,
        plan: &Plan,
        news: &News,
        run: &Run,
        progress: &dyn Progress,
    ) -> Result<Heeded, Error> {
        let (mut old, mut plan, mut remarks) = (self.problem().clone(), plan.clone(), Vec::new());
        let (mut warnings, mut account) = (self.table_warnings.clone(), self.account.clone());
        let (problem, (old, plan)) = if let News::Tables | News::Restored(_) = news {
            if let News::Restored(id) = news {
                let group = old
                    .amendments
                    .orders
                    .iter_mut()
                    .filter(|own| own.id == *id || own.goes_with.contains(id));
                group.for_each(|own| own.is_cancelled = false);
            }
            let (source, options) = Source::behind(&old, run.options)?;
            let loaded = source.load_onto(Some((old, plan)), &options)?;
            remarks.extend(loaded.warnings.iter().filter(|own| !warnings.contains(own)).cloned());
            (warnings, account) = (loaded.warnings, loaded.account);
            (loaded.problem, loaded.previous.unwrap_or_default())
        } else {
            let (mut problem, mut options) = (old.clone(), Options::default());
            if let Some(tidings) = take_in(news, &mut problem, &plan, &mut options, &mut remarks)? {
                let mut told = Vec::new();
                old.now = Some(advance(&old, &mut plan, &tidings, &mut told)?);
                // That a late vehicle stays where it is needs no saying.
                remarks.extend(told.into_iter().filter(|_| !matches!(news, News::Late { .. })));
            }
            let wanted = problem.customers.raw.clone();
            let previous = follow(&mut problem, (old, plan), &options, &mut remarks)?;
            problem.validate()?;
            check_not_too_late(news, &wanted, &problem)?;
            (problem, previous)
        };
        let is_same =
            (&problem.customers, &problem.vehicles) == (&self.problem().customers, &self.problem().vehicles);
        let planner = match news {
            News::Now(_) | News::Left { .. } | News::Late { .. } if is_same => self.at_time(problem.now),
            _ => Self { account, ..Self::prepare(problem, warnings, &Cache::of_user(), progress)? },
        };
        let mut new = match news {
            News::Tables | News::Now(_) => planner.transfer(&old, &plan),
            _ => {
                let options = &Options {
                    method: Method::Search,
                    bound: false,
                    time_limit: None,
                    ..run.options.settled()
                };
                let run = Run { options, began: Instant::now(), cancelled: run.cancelled.clone(), ..*run };
                planner.replan(&old, &plan, &run, true)?
            }
        };
        let step = new.add_to_revision(planner.problem(), (&old.with_ids_of(planner.problem()), &plan));
        let known = |own: &&String| plan.warnings.contains(own) || remarks.contains(own);
        let fresh: Vec<String> = new.warnings.iter().filter(|own| !known(own)).cloned().collect();
        remarks.extend(fresh);
        Ok(Heeded { planner, plan: new, step, remarks })
    }

    /// The same problem, later in the day.
    fn at_time(&self, now: Option<Duration>) -> Self {
        let mut later = self.clone();
        let problem = &mut later.evaluator.instance.problem;
        (problem.now, problem.balance, problem.use_vehicles) = (now, None, None);
        later
    }
}

/// Changes the problem or the options, or else says what has happened on the road.
fn take_in(
    news: &News,
    problem: &mut Problem,
    plan: &Plan,
    options: &mut Options,
    remarks: &mut Vec<String>,
) -> Result<Option<Tidings>, Error> {
    match news {
        News::Tables | News::Restored(_) => {}
        News::Places(changes) => problem.settle_places(changes, remarks)?,
        News::Added { id, typed } => {
            problem.add_order(id, typed).map(|()| problem.settle_places(&[], remarks))??
        }
        News::Changed { id, typed } => problem.settle_places(&[(id.clone(), typed.clone())], remarks)?,
        News::Cancelled(ids) => ids.iter().try_for_each(|id| problem.cancel_order(id))?,
        News::Hours { vehicle, typed } => problem.change_vehicle(vehicle, typed)?,
        News::Available { vehicle, is_on_road: true } => options.with.push(vehicle.clone()),
        News::Available { vehicle, is_on_road: false } => options.without.push(vehicle.clone()),
        News::Now(text) => {
            let now = read_now(problem, plan, text, remarks).map_err(|fault| fault.at(""))?;
            return Ok(Some(Tidings { now: Some(now), ..Tidings::default() }));
        }
        News::Left { id, time, status } => {
            let left = parse_moment(problem, time)
                .map_err(|remedy| Fault::new(format!("\"{time}\" is not a time"), remedy))?;
            let customer = problem.customers.position(|row| row.id == *id);
            let place = customer.map_or(&**id, |id| problem.customers[id].label()).to_owned();
            let reports = vec![Report { customer, vehicle: None, left, status: *status, place }];
            return Ok(Some(Tidings { reports, ..Tidings::default() }));
        }
        News::Late { vehicle, by } => {
            let reports = vec![delay(problem, plan, vehicle, by)?];
            return Ok(Some(Tidings { now: problem.now, reports, ..Tidings::default() }));
        }
    }
    Ok(None)
}

/// The next stop begins so much later, even if the vehicle was to wait for it. That is put down to the stop that it was last
/// at, or to its leaving.
fn delay(problem: &Problem, plan: &Plan, vehicle: &str, by: &str) -> Result<Report, Fault> {
    let length =
        parse_duration(by, Duration::MINUTE).filter(|&by| by > Duration::ZERO && by < problem.scale.day());
    let by =
        length.ok_or_else(|| Fault::new(format!("\"{by}\" is no delay"), "Write 20 for minutes, or 1h30"))?;
    problem.now.ok_or_else(|| Fault::new("the day has not begun", "Say what time it is first"))?;
    let route = plan
        .routes
        .iter()
        .find(|route| problem.vehicles[route.vehicle].id == vehicle && !route.is_finished());
    let route =
        route.ok_or_else(|| Fault::new(format!("{vehicle} has nothing left to do"), "Choose another"))?;
    let stop = route.past().iter().rfind(|stop| stop.kind == StopKind::Customer).unwrap_or(&route.stops[0]);
    let next =
        route.stops[route.ahead()].iter().find(|next| stop.is_past() && next.kind == StopKind::Customer);
    let wait = next.map_or(Duration::ZERO, |next| next.start - next.arrival);
    let (time, scale) = (stop.departure + wait + by, problem.scale);
    Ok(Report {
        customer: problem.customer_id(stop.site),
        vehicle: Some(route.vehicle),
        left: Moment { day: Some(scale.day_of(time)), time: time - scale.midnight(scale.day_of(time)) },
        status: if stop.is_past() { stop.status } else { Status::Done },
        place: vehicle.to_owned(),
    })
}

/// A table's row is set back with a warning if its goods have left, but a form can be refused.
fn check_not_too_late(news: &News, wanted: &[Customer], problem: &Problem) -> Result<(), Fault> {
    let News::Changed { id, .. } = news else { return Ok(()) };
    let [wanted, kept] = [wanted, &problem.customers.raw].map(|rows| rows.iter().find(|row| row.id == *id));
    let holds = wanted
        .zip(kept)
        .is_none_or(|(a, b)| (&a.demand, &a.pickup, &a.place) == (&b.demand, &b.pickup, &b.place));
    let fault =
        || Fault::new("its vehicle has left with it, or has been there", "Add a new order for the rest");
    holds.then_some(()).ok_or_else(fault)
}
