//! Finds the best way to time a tour under every rule, or finds that there is none.

use super::state::{Driver, State, Trail};
use super::{Cargo, Label};
use crate::model::{
    Call, Cost, Day, Distance, Duration, Instance, Leg, Problem, Rates, Site, Tour, Vehicle, Window,
};

/// What a route's cost is made from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub distance: Distance,
    pub driving: Duration,
    pub work: Duration,
    pub nights: u8,
}

impl Totals {
    pub fn cost(&self, rates: &Rates) -> Cost {
        rates.cost(self.distance, self.driving, self.work, self.nights)
    }
}

/// Which rules may be broken, so that a faulty tour can still be given times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Lenience {
    /// Working time and the time of return.
    pub limits: bool,
    /// Windows, days, breaks and missing roads: a stop that cannot be kept begins on arrival.
    pub times: bool,
}

/// Keeps its buffers between tours, so that the search can call it without allocating.
#[derive(Default)]
pub(crate) struct Scheduler {
    /// After a run: every way to finish that nothing beats.
    pub(super) states: Vec<State>,
    arrivals: Vec<State>,
    pub(super) trail: Trail,
    pub(super) lenience: Lenience,
}

impl Scheduler {
    /// The timing with the fewest nights, and then the least work. Loads are not looked at.
    pub fn best(&mut self, instance: &Instance, tour: &Tour, most_nights: u8) -> Option<Totals> {
        let anytime = Window::new(Duration::ZERO, instance.problem.horizon());
        // Each night allowed multiplies the states, so allow one more only when needed.
        (0..=nights_possible(&instance.problem, tour).min(most_nights))
            .find_map(|nights| self.run(instance, tour, nights, anytime))
    }

    /// Whether a tour keeps every rule that concerns it alone, and if so its totals.
    pub fn judge(&mut self, instance: &Instance, cargo: &Cargo, tour: &Tour) -> Option<Totals> {
        let (problem, vehicle) = (&instance.problem, &instance.problem.vehicles[tour.vehicle]);
        let visits = tour.customers().count();
        let is_allowed = vehicle.max_stops.is_none_or(|most| visits <= most)
            && tour.calls.len() - visits < vehicle.trips as usize
            && tour.customers().all(|customer| problem.admits(customer, tour.vehicle))
            && cargo.fits(&tour.calls, &vehicle.capacity);
        let totals = is_allowed.then(|| self.best(instance, tour, vehicle.nights)).flatten();
        totals.filter(|totals| {
            vehicle.max_distance.is_none_or(|most| totals.distance <= most)
                && vehicle.max_driving.is_none_or(|most| totals.driving <= most)
        })
    }

    pub(super) fn best_state(&self) -> Option<&State> {
        self.states.iter().min_by_key(|state| (state.day, state.work(), state.label.earliest_end()))
    }

    pub(super) fn run(
        &mut self,
        instance: &Instance,
        tour: &Tour,
        nights: u8,
        leaving: Window,
    ) -> Option<Totals> {
        let problem = &instance.problem;
        let (vehicle, matrix) = (&problem.vehicles[tour.vehicle], instance.travel.of(tour.vehicle));
        let Self { states, arrivals, trail, lenience } = self;
        trail.clear();
        states.clear();
        let mut driver =
            Driver { problem, vehicle, last_day: tour.day.after(nights), overworks: lenience.limits, trail };
        let leaving = Window::new(leaving.open.max(goods_ready(problem, &tour.calls)), leaving.close);
        for start in start_labels(problem, vehicle, tour.day) {
            let period = Window::new(start.earliest, start.latest).overlap(leaving);
            states.extend(period.into_iter().flat_map(|period| driver.begin_day(tour.day, period, None)));
        }

        if states.is_empty() && lenience.times {
            states.extend(driver.begin_day(tour.day, problem.departure_period(vehicle, tour.day), None));
        }

        let (mut at, mut totals) = (vehicle.depot, Totals::default());
        for position in 0..=tour.calls.len() {
            let call = tour.calls.get(position).copied();
            let next = call.map(|call| site_of(problem, vehicle, call)).or(vehicle.end);
            let leg = next
                .map_or(Some(Leg::default()), |next| matrix.leg(at, next))
                .or(lenience.times.then(Leg::default))?;
            at = next.unwrap_or(at);
            totals.distance += leg.distance;
            totals.driving += leg.duration;
            arrivals.clear();
            states.drain(..).for_each(|state| driver.travel(state, leg.duration, arrivals));
            for &state in arrivals.iter() {
                // Even a day that may overrun does not wait for tomorrow's windows.
                let today = problem
                    .end_of_work(vehicle, state.day)
                    .max(problem.scale.midnight(state.day.after(1)) * lenience.limits.into());
                let ahead = Window::new(
                    state.label.earliest_end(),
                    if call.is_none() { driver.latest_end(&state) } else { today },
                );
                if ahead.close < ahead.open {
                    continue;
                }
                let mut arrive = |stop| driver.call(state, stop).into_iter().for_each(|s| s.offer_to(states));
                match call {
                    Some(Call::Visit { customer, day }) => {
                        let customer = &problem.customers[customer];
                        let is_due = day
                            .map_or(customer.visits.possible_days(problem.days).contains(state.day), |day| {
                                day == state.day
                            });
                        if is_due {
                            service_labels(&customer.windows, customer.service, ahead).for_each(&mut arrive);
                        }
                    }
                    Some(Call::Reload) => {
                        let ready = goods_ready(problem, &tour.calls[position + 1..]);
                        reload_labels(problem, vehicle, ready, ahead).for_each(&mut arrive);
                    }
                    None => return_labels(problem, vehicle, ahead).for_each(&mut arrive),
                }
            }
            if states.is_empty() && lenience.times {
                let takes = call.map_or(Duration::ZERO, |call| {
                    call.customer().map_or(vehicle.reload, |index| problem.customers[index].service)
                });
                let soonest = arrivals.iter().min_by_key(|state| state.label.earliest_end());
                states.extend(soonest.and_then(|&state| {
                    driver.call(
                        state,
                        Label::stop(Window::new(Duration::ZERO, state.label.earliest_end()), takes),
                    )
                }));
            }
            if states.is_empty() {
                return None;
            }
        }
        self.best_state().map(|best| Totals { work: best.work(), nights: best.day.0 - tour.day.0, ..totals })
    }
}

pub(super) fn site_of(problem: &Problem, vehicle: &Vehicle, call: Call) -> Site {
    call.customer().map_or(vehicle.depot, |customer| problem.site_of(customer))
}

/// Nights away need the following days to be working days within the period.
pub(super) fn nights_possible(problem: &Problem, tour: &Tour) -> u8 {
    let vehicle = &problem.vehicles[tour.vehicle];
    let is_working =
        |&nights: &u8| tour.day.after(nights).0 < problem.days && vehicle.works_on(tour.day.after(nights));
    (1..=vehicle.nights).take_while(is_working).count() as u8
}

/// When the goods for the first trip of `calls` are all at the depot.
fn goods_ready(problem: &Problem, calls: &[Call]) -> Duration {
    let trip = calls.iter().map_while(|call| call.customer());
    trip.map(|customer| problem.customers[customer].ready).max().unwrap_or_default()
}

/// The windows that touch `during`, cut off at its end. No windows means always open.
fn open_during(windows: &[Window], during: Window) -> impl Iterator<Item = Window> + '_ {
    let always = windows.is_empty().then_some(Window::new(Duration::ZERO, during.close));
    let first = windows.partition_point(|window| window.close < during.open);
    let touching = windows[first..].iter().copied().take_while(move |window| window.open <= during.close);
    always
        .into_iter()
        .chain(touching)
        .map(move |window| Window::new(window.open, window.close.min(during.close)))
}

/// The ways to leave the depot on a day.
pub(crate) fn start_labels<'a>(
    problem: &'a Problem,
    vehicle: &Vehicle,
    day: Day,
) -> impl Iterator<Item = Label> + use<'a> {
    let (period, works) = (problem.departure_period(vehicle, day), vehicle.works_on(day));
    open_during(&problem.depots[vehicle.depot].hours, period)
        .filter_map(move |hours| hours.overlap(period).filter(|_| works))
        .map(|window| Label::stop(window, Duration::ZERO))
}

/// The ways to begin a service at some moment of `during`.
pub(crate) fn service_labels(
    windows: &[Window],
    service: Duration,
    during: Window,
) -> impl Iterator<Item = Label> + '_ {
    open_during(windows, during).map(move |window| Label::stop(window, service))
}

/// The ways to reload, wholly within the depot's hours, and leave no earlier than `ready`.
pub(crate) fn reload_labels<'a>(
    problem: &'a Problem,
    vehicle: &Vehicle,
    ready: Duration,
    during: Window,
) -> impl Iterator<Item = Label> + use<'a> {
    let reload = vehicle.reload;
    open_during(&problem.depots[vehicle.depot].hours, during)
        .map(move |hours| Window::new(hours.open.max(ready - reload), hours.close - reload))
        .filter(|window| window.open <= window.close)
        .map(move |window| Label::stop(window, reload))
}

/// The ways to end the route at some moment of `during`.
pub(crate) fn return_labels<'a>(
    problem: &'a Problem,
    vehicle: &Vehicle,
    during: Window,
) -> impl Iterator<Item = Label> + use<'a> {
    let hours = vehicle.end.map_or(&[][..], |depot| &problem.depots[depot].hours);
    service_labels(hours, Duration::ZERO, during)
}
