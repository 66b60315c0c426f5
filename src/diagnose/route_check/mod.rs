//! Follows one route stop by stop, and notes every rule that it breaks.

mod breaks;
mod goods;
mod legs;

use itertools::Itertools;

use crate::model::{
    Distance, Duration, Instance, Problem, Route, Rule, Site, Stop, StopKind, TaskTimes, Vehicle, Violation,
    Window, WorkingDay,
};

pub(crate) fn check_route(instance: &Instance, route: &Route) -> Vec<Violation> {
    let problem = &instance.problem;
    let mut check =
        RouteCheck { instance, problem, route, vehicle: &problem.vehicles[route.vehicle], found: Vec::new() };
    check.legs_and_cost();
    if route.is_finished() {
        return check.found;
    }
    check.limits();
    let calls = || route.stops.iter().filter(|stop| !stop.kind.is_pause());
    calls().take(1).chain(calls()).zip(calls()).for_each(|(previous, stop)| check.stop(previous, stop));
    check.working_days();
    check.goods();
    check.positions();
    (0..problem.measures.len()).for_each(|measure| check.loads(measure));
    check.found
}

struct RouteCheck<'a> {
    instance: &'a Instance,
    problem: &'a Problem,
    route: &'a Route,
    vehicle: &'a Vehicle,
    found: Vec<Violation>,
}

/// How far a moment lies from the nearest of some windows. No windows means always open.
fn outside(windows: &[Window], time: Duration) -> Duration {
    let distance = |window: &Window| (window.open - time).max(time - window.close).max(Duration::ZERO);
    windows.iter().map(distance).min().unwrap_or_default()
}

impl RouteCheck<'_> {
    /// What is past is no longer the plan's to keep.
    fn note(&mut self, rule: Rule, by: Option<f64>, at: Option<&Stop>, what: &str) {
        if at.is_some_and(Stop::is_past) {
            return;
        }
        let id = at.and_then(|stop| self.problem.customer_at(stop.site)).map(|customer| customer.id.clone());
        let (vehicle, day) = (self.vehicle.id.clone(), self.route.day);
        let when =
            if self.problem.days > 1 { format!(" on {}", self.problem.day_name(day)) } else { String::new() };
        let message = format!("{vehicle}{when} {what}");
        self.found.push(Violation { rule, message, by, vehicle: Some(vehicle), day: Some(day.number()), id });
    }

    /// Notes a rule that is broken by a length of time, if that is more than none.
    fn note_time(
        &mut self,
        rule: Rule,
        by: Duration,
        at: Option<&Stop>,
        what: impl FnOnce(String) -> String,
    ) {
        if by > Duration::ZERO {
            self.note(rule, Some(self.problem.scale.units(by.0)), at, &what(self.problem.scale.span(by)));
        }
    }

    fn note_count(&mut self, rule: Rule, count: usize, most: usize, what: &str) {
        if count > most {
            let what = format!("has {count} {what}, and may have {most}");
            self.note(rule, Some((count - most) as f64), None, &what);
        }
    }

    fn limits(&mut self) {
        let (route, vehicle) = (self.route, self.vehicle);
        self.note_count(Rule::MaxStops, route.visits(), vehicle.max_stops.unwrap_or(usize::MAX), "stops");
        let trips = route.of_kind(StopKind::Reload).count() + 1;
        self.note_count(Rule::Trips, trips, vehicle.trips as usize, "trips");
        self.note_count(Rule::Nights, route.nights(), vehicle.nights.into(), "nights away");
        let excess = vehicle.max_distance.map_or(Distance::ZERO, |most| route.distance - most);
        if excess > Distance::ZERO {
            let scale = self.problem.scale;
            let what = format!("drives {} too far", scale.length(excess));
            self.note(Rule::MaxDistance, Some(scale.units(excess.0)), None, &what);
        }
    }

    fn stop(&mut self, previous: &Stop, stop: &Stop) {
        let (problem, vehicle) = (self.problem, self.vehicle);
        let name = problem.label(stop.site);
        let hours = |depot: Site| &problem.depots[depot].hours;
        let (missed_by, takes) = match (stop.kind, problem.customer_id(stop.site)) {
            (StopKind::Customer, Some(index)) => {
                if !problem.admits(index, self.route.vehicle) {
                    let what = format!("is not allowed at {name}, or lacks a skill that it requires");
                    self.note(Rule::Vehicle, None, Some(stop), &what);
                }
                let customer = &problem.customers[index];
                let into_buffer =
                    stop.window(problem).map(|window| stop.start - problem.deadline(customer, window));
                self.note_time(Rule::Window, into_buffer.unwrap_or_default(), Some(stop), |by| {
                    format!(
                        "is at {name} at {}, {by} too late to keep the buffer",
                        problem.moment(stop.start)
                    )
                });
                let TaskTimes { setup, service } = customer.times(vehicle.type_name.as_ref());
                let leg = self.leg(previous, stop);
                let setup =
                    if problem.is_same_place(previous.site, stop.site, leg) { Duration::ZERO } else { setup };
                let takes = setup + self.walk(previous, stop) + service;
                let allowed = |window: &Window| Window::new(window.open, window.close + customer.max_late);
                (outside(&customer.windows.iter().map(allowed).collect_vec(), stop.start), takes)
            }
            (StopKind::Start, _) => (outside(hours(vehicle.depot), stop.departure), Duration::ZERO),
            (StopKind::End, _) => {
                (vehicle.end.map_or(Duration::ZERO, |end| outside(hours(end), stop.start)), Duration::ZERO)
            }
            (StopKind::Reload, _) => {
                let overrun =
                    |open: &Window| outside(&[*open], stop.start).max(outside(&[*open], stop.departure));
                (hours(vehicle.depot).iter().map(overrun).min().unwrap_or_default(), vehicle.reload)
            }
            _ => return,
        };
        let allowance =
            stop.customer(problem).filter(|_| stop.late(problem) > Duration::ZERO).map(|own| own.max_late);
        let even = allowance.map_or_else(String::new, |most| {
            format!(" and the {} that it may be late", problem.scale.span(most))
        });
        self.note_time(Rule::Window, missed_by, Some(stop), |by| {
            format!("is at {name} at {}, {by} outside its hours{even}", problem.moment(stop.start))
        });
        self.note_time(Rule::Arithmetic, takes - (stop.departure - stop.start), Some(stop), |by| {
            format!("leaves {name} {by} too soon")
        });
    }

    fn working_days(&mut self) {
        self.route.working_days().for_each(|day| self.working_day(day));
        for night in self.route.of_kind(StopKind::Night).filter(|night| !night.is_past()) {
            self.note_time(Rule::Nights, self.vehicle.rest - (night.departure - night.arrival), None, |by| {
                format!("rests {by} too little")
            });
        }
    }

    fn working_day(&mut self, today @ WorkingDay { day, .. }: WorkingDay) {
        let (problem, vehicle, began, ended) = (self.problem, self.vehicle, today.began(), today.ended());
        if today.stops[today.stops.len() - 1].is_past() {
            return;
        }
        if day.0 >= problem.days || !vehicle.works_on(day) {
            let what = format!("works on {}, which is not one of its days", problem.day_name(day));
            return self.note(Rule::Days, None, None, &what);
        }

        let period = Some(problem.departure_period(vehicle, day)).filter(|_| !today.stops[0].is_past());
        self.note_time(Rule::Window, outside(period.as_slice(), began), None, |by| {
            format!("sets out {by} outside its departure period")
        });
        let overwork = vehicle.longest_day().map_or(Duration::ZERO, |most| ended - began - most);
        self.note_time(Rule::MaxWork, overwork, None, |by| format!("works {by} too long"));
        let deadline = problem.end_of_work(vehicle, day);
        self.note_time(Rule::MaxWork, ended - deadline, None, |by| {
            format!("finishes {by} later than {}", problem.moment(deadline))
        });
        self.breaks(today);
    }
}
