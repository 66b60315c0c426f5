//! What a dispatcher hears in the course of a day, and what it means: a change to the problem, or a report from the road.

use super::live::{Tidings, read_now};
use super::{Options, Source, Typed, recall_places};
use crate::formats::{Moment, Report, counted, parse_duration, parse_moment};
use crate::model::{
    CustomerId, Duration, Error, Fault, Field, Plan, Problem, Route, Status, StopKind, Vehicle,
};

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

/// Changes the problem or the options, or else says what has happened on the road.
pub(super) fn take_in(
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
        News::Hours { vehicle, typed } => {
            problem.change_vehicle(vehicle, typed)?;
            let is_timed = typed.iter().any(|(field, _)| *field != Field::MaxWork);
            problem.vehicles.iter().filter(|own| is_timed && own.id == *vehicle).try_for_each(check_hours)?
        }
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
            remarks.extend(customer.and_then(|id| passed_by(problem, plan, id)));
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

/// Says so if a driver has left out some stops on the way to a customer.
fn passed_by(problem: &Problem, plan: &Plan, customer: CustomerId) -> Option<String> {
    let earlier = |route: &Route| {
        let visits = route.stops[route.ahead()].iter().filter(|stop| stop.kind == StopKind::Customer);
        Some((
            route.vehicle,
            visits.map(|stop| stop.site).position(|site| site == problem.site_of(customer))?,
        ))
    };
    let (vehicle, count) = plan.routes.iter().find_map(earlier).filter(|&(_, count)| count > 0)?;
    Some(format!(
        "{} has passed by {}, still to do",
        problem.vehicles[vehicle].id,
        counted(count, "earlier stop")
    ))
}

/// In a table such a time is a night shift's, but in a form it is far likelier a slip.
fn check_hours(vehicle: &Vehicle) -> Result<(), Fault> {
    const LONGEST_NIGHT_SHIFT: Duration = Duration(16 * 3600);
    let leaves = vehicle.depart.map_or(Duration::ZERO, |period| period.open);
    let is_odd = |back: Duration| back <= leaves || back > Duration::DAY.max(leaves + LONGEST_NIGHT_SHIFT);
    let fault =
        || Fault::new("that is before it may leave", "For the evening, write 18:00 or 6 pm").at("Back by");
    vehicle.return_by.is_none_or(|back| !is_odd(back)).then_some(()).ok_or_else(fault)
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
