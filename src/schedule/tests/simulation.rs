//! The slow, obvious way to time a tour: drive it minute by minute, trying a break and a night at each.

use crate::model::random::minutes;
use crate::model::*;

#[derive(Clone, Copy)]
enum Step {
    DriveAMinute,
    /// One of the tour's calls, or after the last, its end.
    Call(usize),
}

/// Where the driver is in the day.
#[derive(Clone, Copy)]
struct Moment {
    clock: Duration,
    driven: Duration,
    has_rested: bool,
}

pub(super) struct Simulation<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    tour: &'a Tour,
    steps: Vec<Step>,
}

fn next_opening(windows: &[Window], time: Duration, needs: Duration) -> Option<Duration> {
    let fits = |window: &Window| Some(time.max(window.open)).filter(|&start| start + needs <= window.close);
    if windows.is_empty() { Some(time) } else { windows.iter().find_map(fits) }
}

impl<'a> Simulation<'a> {
    pub fn new(instance: &'a Instance, tour: &'a Tour) -> Self {
        let (problem, vehicle) = (&instance.problem, &instance.problem.vehicles[tour.vehicle]);
        let site = |call: &Call| Some(call.customer().map_or(vehicle.depot, |c| problem.site_of(c)));
        let (mut steps, mut at) = (Vec::new(), vehicle.depot);
        for (position, to) in tour.calls.iter().map(site).chain([vehicle.end]).enumerate() {
            let drive = to.map_or(0, |to| instance.travel.of(tour.vehicle).leg(at, to).unwrap().duration.0);
            steps.extend((0..drive / 60).map(|_| Step::DriveAMinute).chain([Step::Call(position)]));
            at = to.unwrap_or(at);
        }
        Self { problem, vehicle, tour, steps }
    }

    /// The earliest return on the tour's own day.
    pub fn earliest_return(&self, leaves: Duration) -> Option<Duration> {
        self.work_a_day(self.tour.day, leaves, |step| step == 0 && self.may_set_out(leaves))[self.steps.len()]
    }

    /// Tries every minute of every morning.
    pub fn fewest_nights(&self) -> Option<usize> {
        let mut bedtimes: Vec<Option<Duration>> = vec![None; self.steps.len() + 1];
        let days = self.problem.period().skip(self.tour.day.index());
        days.take(usize::from(self.vehicle.nights) + 1).position(|day| {
            let last_night = std::mem::replace(&mut bedtimes, vec![None; self.steps.len() + 1]);
            let morning = self.problem.departure_period(self.vehicle, day);
            for leaves in (morning.open.0..=morning.close.0).step_by(60).map(Duration) {
                let wakes_at = |step: usize| match day == self.tour.day {
                    true => step == 0 && self.may_set_out(leaves),
                    false => last_night[step].is_some_and(|bedtime| bedtime + self.vehicle.rest <= leaves),
                };
                for (best, end) in bedtimes.iter_mut().zip(self.work_a_day(day, leaves, wakes_at)) {
                    *best = best.iter().copied().chain(end).min();
                }
            }
            bedtimes[self.steps.len()].is_some()
        })
    }

    fn may_set_out(&self, leaves: Duration) -> bool {
        let hours = &self.problem.depots[self.vehicle.depot].hours;
        next_opening(hours, leaves, Duration::ZERO) == Some(leaves) && leaves >= self.ready(0)
    }

    /// When the goods are ready for the trip that begins at a position.
    fn ready(&self, position: usize) -> Duration {
        let trip = self.tour.calls[position..].iter().map_while(|call| call.customer());
        trip.map(|customer| self.problem.customers[customer].ready).max().unwrap_or_default()
    }

    /// Before each step, and after the last: the earliest that the day can end there.
    fn work_a_day(
        &self,
        day: Day,
        leaves: Duration,
        wakes_at: impl Fn(usize) -> bool,
    ) -> Vec<Option<Duration>> {
        let vehicle = self.vehicle;
        let last_moment = vehicle
            .max_work
            .map_or(Duration::NEVER, |most| leaves + most)
            .min(self.problem.end_of_work(vehicle, day));
        let is_in_time = |moment: &Moment| moment.clock <= last_moment;
        let break_window = self.problem.timed_breaks(vehicle, day).next().map(|timed| timed.windows[0]);
        let misses_break = |moment: &Moment| match break_window {
            Some(window) if !moment.has_rested => {
                matches!(vehicle.breaks[..], [Break::Compulsory { .. }])
                    || leaves <= window.open && moment.clock >= window.close
            }
            _ => false,
        };
        let end = |moments: &[Moment]| {
            moments.iter().filter(|m| is_in_time(m) && !misses_break(m)).map(|moment| moment.clock).min()
        };
        let (mut moments, mut ends) = (Vec::new(), Vec::new());
        for (index, &step) in self.steps.iter().enumerate() {
            if wakes_at(index) && vehicle.works_on(day) {
                moments.push(Moment { clock: leaves, driven: Duration::ZERO, has_rested: false });
            }
            for index in 0..moments.len() {
                moments.extend(self.rest(moments[index], break_window));
            }
            moments.sort_unstable_by_key(|moment| (moment.driven, moment.has_rested, moment.clock));
            moments.dedup_by_key(|moment| (moment.driven, moment.has_rested));
            ends.push(end(&moments));
            moments
                .retain_mut(|m| self.take(step, *m, day).filter(is_in_time).map(|next| *m = next).is_some());
        }
        ends.push(end(&moments));
        ends
    }

    fn rest(&self, moment: Moment, window: Option<Window>) -> Option<Moment> {
        match *self.vehicle.breaks.first()? {
            Break::Every { length, .. } => {
                Some(Moment { clock: moment.clock + length, driven: Duration::ZERO, ..moment })
            }
            Break::After { .. } => None,
            Break::Within { length, .. } | Break::Compulsory { length, .. } => {
                let start = next_opening(&[window?], moment.clock, Duration::ZERO)?;
                Some(Moment { clock: start + length, has_rested: true, ..moment })
            }
        }
    }

    fn take(&self, step: Step, mut moment: Moment, day: Day) -> Option<Moment> {
        let (problem, vehicle, time) = (self.problem, self.vehicle, moment.clock);
        let Step::Call(position) = step else {
            if let [Break::Every { driving, .. }] = vehicle.breaks[..] {
                moment.driven = Some(moment.driven + minutes(1)).filter(|&driven| driven <= driving)?;
            }
            return Some(Moment { clock: time + minutes(1), ..moment });
        };
        let clock = match self.tour.calls.get(position) {
            Some(&Call::Visit { customer, .. }) => {
                let customer = &problem.customers[customer];
                let start = next_opening(&customer.windows, time, Duration::ZERO);
                start.filter(|_| customer.visits.possible_days(problem.days).contains(day))?
                    + customer.service
            }
            Some(Call::Reload) => {
                let from = time.max(self.ready(position + 1) - vehicle.reload);
                next_opening(&problem.depots[vehicle.depot].hours, from, vehicle.reload)? + vehicle.reload
            }
            None => {
                next_opening(vehicle.end.map_or(&[], |end| &problem.depots[end].hours), time, Duration::ZERO)?
            }
        };
        Some(Moment { clock, ..moment })
    }
}
