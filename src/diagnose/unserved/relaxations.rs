//! The things that a planner could change, each in whole steps: a minute, a kilogram, a stop.

use itertools::Itertools;

use crate::model::Change::{self, *};
use crate::model::{
    Call, CustomerId, Day, DaySet, Distance, Duration, Load, Problem, Scale, Tour, VehicleId, Window, limits,
};
use crate::schedule::Evaluator;

/// How many windows of a customer are worth relaxing.
const MOST_WINDOWS: usize = 4;

const MOST_ADDED_PARTS: u32 = 30;

pub(super) struct Relaxation {
    pub step: Change,
    pub most: i64,
    /// How much of a nuisance one step is, where a minute of a window is 1.
    pub weight: f64,
}

/// Relaxations in the order in which they are taken back, so that the last is the likeliest to be blamed.
pub(super) struct Relaxations<'a> {
    problem: &'a Problem,
    group: &'a [CustomerId],
    minute: Duration,
    pub list: Vec<Relaxation>,
}

impl<'a> Relaxations<'a> {
    pub fn new(problem: &'a Problem, group: &'a [CustomerId]) -> Self {
        let ticks = if problem.scale == Scale::Clock { 60 } else { problem.scale.ticks_per_unit() };
        Self { problem, group, minute: Duration(ticks), list: Vec::new() }
    }

    fn add(&mut self, step: Change, most: i64, weight: f64) {
        self.list.extend((most > 0).then_some(Relaxation { step, most, weight }));
    }

    /// A time that may move by up to `most`, if there is such a time.
    fn add_time(&mut self, step: Change, most: Option<Duration>) {
        self.add(step, most.map_or(0, |most| most.0 / self.minute.0), 1.0);
    }

    /// The group's own, which help whichever vehicle comes.
    pub fn of_customers(mut self) -> Self {
        let (problem, day, by) = (self.problem, self.problem.scale.day(), self.minute);
        let has_night_work = problem.vehicles.iter().any(|own| problem.end_of_work(own, Day(0)) > day)
            && problem.scale == Scale::Clock;
        let (customer, parts) = (self.group[0], problem.customers[self.group[0]].max_parts);
        self.add(
            Parts { customer, by: 1 },
            parts.map_or(0, |parts| MOST_ADDED_PARTS.min(limits::PARTS - parts).into()),
            20.0,
        );
        for &customer in self.group {
            let own = &problem.customers[customer];
            self.add_time(ReadyEarlier { customer, by }, Some(own.ready));
            self.add_time(RideLonger { customer, by }, own.max_ride.and(Some(problem.horizon() + day)));
            let times = |window: &Window| [window.open, window.close].map(|time| Duration(time.0 % day.0));
            let is_last_nights_end = |window: &Window| {
                window.open == Duration::ZERO
                    && own.windows.iter().any(|next| next.open < day && next.close == window.close + day)
            };
            let windows = own.windows.iter().filter(|window| !is_last_nights_end(window));
            for &window in windows
                .sorted_by_key(|window| times(window))
                .unique_by(|window| times(window))
                .take(MOST_WINDOWS)
            {
                let [opens, closes] = times(&window);
                let [earlier, later] = room_to_widen(problem.scale, window, has_night_work);
                let mut ends = [
                    (OpenEarlier { customer, opens, by }, earlier),
                    (CloseLater { customer, closes, by }, later),
                ];
                // A night shift is not late for the window of the morning before, but early for the next.
                ends.rotate_left(has_night_work.into());
                ends.into_iter().for_each(|(step, most)| self.add_time(step, Some(most)));
            }
        }
        self
    }

    /// When a vehicle sets out, which is best left alone.
    pub fn of_departure(mut self, vehicle: VehicleId) -> Self {
        let (problem, own, by) = (self.problem, &self.problem.vehicles[vehicle], self.minute);
        let (day, end) = (problem.scale.day(), own.end.unwrap_or(own.depot));
        let has_hours = [own.depot, end].iter().any(|&depot| !problem.depots[depot].hours.is_empty());
        self.add_time(DepotOpensEarlier { depot: own.depot, by }, has_hours.then_some(Duration(day.0 / 2)));
        self.add_time(DepotClosesLater { depot: end, by }, has_hours.then_some(Duration(day.0 / 2)));
        // A late order may have to wait for a vehicle to come back, whatever its table says.
        let has_route = own.duty.under_way.is_some() || !own.duty.departures.is_empty();
        self.add(Trips { vehicle, by: 1 }, (own.trips > 1 || has_route).into(), 40.0);
        for day_off in problem.period().filter(|&day| !own.works_on(day)) {
            self.add(WorkOn { vehicle, days: DaySet::default().with(day_off) }, 1, 200.0);
        }
        self.add_time(LeaveLater { vehicle, by }, own.depart.map(|w| day - Duration::TICK - w.close));
        self.add_time(LeaveEarlier { vehicle, by }, own.depart.map(|w| w.open));
        self
    }

    pub fn of_limits(mut self, vehicle: VehicleId) -> Self {
        let (problem, own, by) = (self.problem, &self.problem.vehicles[vehicle], self.minute);
        let (scale, day, group) = (problem.scale, problem.scale.day(), self.group);
        let next_start = day + own.depart.map_or(Duration::ZERO, |period| period.open);
        self.add_time(ReturnLater { vehicle, by }, own.return_by.map(|time| next_start - time));
        self.add_time(WorkLonger { vehicle, by }, own.longest_day().map(|most| day - most));
        self.add_time(DriveLonger { vehicle, by }, own.max_driving.and(Some(day)));
        let spare_nights = i64::from(problem.days) - 1 - i64::from(own.nights);
        self.add(Nights { vehicle, by: 1 }, if own.nights > 0 { spare_nights } else { 0 }, 120.0);
        let by = Distance(if scale.is_real() { 100 } else { scale.ticks_per_unit() });
        self.add(DriveFurther { vehicle, by }, own.max_distance.map_or(0, |_| 1 << 24), 0.1);
        self.add(Stops { vehicle, by: 1 }, own.max_stops.map_or(0, |_| group.len() as i64), 10.0);
        let members = || group.iter().map(|&member| &problem.customers[member]);
        for (measure, capacity) in own.capacity.iter().enumerate() {
            let Some(capacity) = *capacity else { continue };
            let amounts = || members().flat_map(|c| [c.demand[measure].0, c.pickup[measure].0]);
            let divides_all = |step: &i64| amounts().chain([capacity.0]).all(|amount| amount % step == 0);
            let steps = [1, 10, 100, 1000].map(|parts| Load::ONE.0 / parts);
            let step = steps.into_iter().find(divides_all).unwrap_or(steps[3]);
            let weight = 300.0 * step as f64 / capacity.0.max(1) as f64;
            let most = (amounts().sum::<i64>() + step - 1) / step;
            self.add(Capacity { vehicle, measure, by: Load(step) }, most, weight);
        }
        for (&customer, visited) in group.iter().zip(members()) {
            let is_refused = visited.vehicles.as_ref().is_some_and(|allowed| !allowed.contains(&vehicle));
            self.add(Admit { customer, vehicle }, is_refused.into(), 30.0);
            for skill in visited.requires.iter().filter(|skill| !own.skills.contains(skill)) {
                self.add(Skill { vehicle, skill: skill.clone() }, 1, 60.0);
            }
        }
        self
    }

    /// A longer period and more nights, for a journey of several days.
    fn of_journey(mut self, vehicle: VehicleId, busy: Option<Duration>) -> Self {
        let (problem, own) = (self.problem, &self.problem.vehicles[vehicle]);
        let whole_day = problem.end_of_work(own, Day(0)) - problem.departure_period(own, Day(0)).open;
        let days = busy.map_or(0, |busy| busy.0 / own.longest_day().unwrap_or(whole_day).0.max(1) + 2);
        if problem.scale == Scale::Clock && days > 2 && days < Day::MOST.into() {
            self.list.retain(|relaxation| !matches!(relaxation.step, Nights { .. }));
            self.add(LongerPeriod { by: 1 }, days - i64::from(problem.days), 0.0);
            self.add(Nights { vehicle, by: 1 }, days - i64::from(own.nights), 0.0);
        }
        self
    }
}

/// How much earlier a window could open, and how much later close, and still be written in a table.
fn room_to_widen(scale: Scale, window: Window, has_night_work: bool) -> [Duration; 2] {
    let (day, length) = (scale.day(), window.close - window.open);
    let [opens, closes] = [window.open, window.close].map(|time| Duration(time.0 % day.0));
    let (by_day, by_night) = ([opens, day - Duration::TICK - closes], Window::LONGEST_NIGHT - length);
    if scale == Scale::Clock && opens + length > day && by_night >= Duration::ZERO {
        return [by_night; 2];
    }
    if has_night_work { by_day.map(|room| room.max(by_night)) } else { by_day }
}

pub(super) fn all(evaluator: &Evaluator, group: &[CustomerId], vehicle: VehicleId) -> Vec<Relaxation> {
    let (none, busy) = (Relaxations::new(evaluator.problem(), group), round_trip(evaluator, group, vehicle));
    // For a vehicle that never stays away, nights are the last resort; for one that does, the first.
    if evaluator.problem().vehicles[vehicle].nights == 0 {
        return none.of_journey(vehicle, busy).of_departure(vehicle).of_customers().of_limits(vehicle).list;
    }
    none.of_departure(vehicle).of_customers().of_limits(vehicle).of_journey(vehicle, busy).list
}

/// The driving and service from the depot through the group to the end; `None` if there is no way.
pub(super) fn round_trip(evaluator: &Evaluator, group: &[CustomerId], id: VehicleId) -> Option<Duration> {
    let calls = group.iter().copied().map(Call::visit).collect();
    let (_, route) = evaluator.route(&Tour { vehicle: id, day: Day(0), calls });
    route.nodes.iter().all(|node| node.onward.leg().is_some()).then(|| route.verdict.totals.busy())
}
