//! The driving between the stops, and what the route costs.

use itertools::Itertools;

use super::RouteCheck;
use crate::model::{Distance, Duration, Edge, Leg, Mode, Rule, Rush, Site, Stop, Window};

impl RouteCheck<'_> {
    pub fn leg(&self, from: &Stop, to: &Stop) -> Edge {
        self.instance.leg_between(self.route.vehicle, from, to)
    }

    pub fn walk(&self, previous: &Stop, stop: &Stop) -> Duration {
        let approaches = self.instance.travel.of(self.route.vehicle).approaches();
        let walk = |stop: &Stop| Some(approaches?.get(stop.site, stop.approach.unwrap_or_default())?.walk);
        walk(stop)
            .zip(walk(previous))
            .map_or(Duration::ZERO, |(own, before)| own.after(before, self.leg(previous, stop)))
    }

    pub fn legs_and_cost(&mut self) {
        let (route, problem) = (self.route, self.problem);
        let (mut at, mut stretches, mut distance) = (&route.stops[0], Vec::new(), Distance::ZERO);
        for (previous, stop) in route.stops.iter().zip(&route.stops[1..]) {
            stretches.push(Window::new(previous.departure, stop.arrival));
            let mut adds_up = [previous.departure, stop.arrival, stop.start, stop.departure].is_sorted();
            if !stop.kind.is_pause() {
                let leg = self.leg(at, stop).leg().unwrap_or_else(|| {
                    let what =
                        format!("has no way from {} to {}", problem.label(at.site), problem.label(stop.site));
                    self.note(Rule::Unreachable, None, Some(stop), &what);
                    Leg::default()
                });
                // A leg that has begun takes what it takes.
                adds_up &= (at.is_past() && Some(at.departure) < problem.now)
                    || self.covers(&stretches, [at.site, stop.site], leg.duration);
                stretches.clear();
                distance += leg.distance;
                at = stop;
            }
            if !adds_up {
                let what = format!("has times at {} that do not add up", problem.label(stop.site));
                self.note(Rule::Arithmetic, None, Some(stop), &what);
            }
        }
        let overdriven = self.vehicle.max_driving.map_or(Duration::ZERO, |most| route.driving() - most);
        let overdriven = overdriven * (!route.is_finished()).into();
        self.note_time(Rule::MaxDriving, overdriven, None, |by| format!("drives {by} too long"));
        let cost = route.costs(problem).total();
        let distance = route.fare(problem).map_or(distance, |fare| fare.distance);
        if (cost, distance) != (route.cost, route.distance) {
            let what = format!("is written as costing {}, but costs {cost}", route.cost);
            self.note(Rule::Arithmetic, None, None, &what);
        }
    }

    /// Whether some stretches of driving cover a leg. In traffic, each may be out by a second of rounding.
    fn covers(&self, stretches: &[Window], [from, to]: [Site; 2], free: Duration) -> bool {
        let (problem, profile) = (self.problem, self.vehicle.profile);
        let rushes =
            || problem.traffic.iter().filter(|_| profile.mode != Mode::Bike && free > Duration::ZERO);
        let share = |rush: &Rush| {
            let set = problem.road_sets().position(|set| set.roads == rush.roads);
            set.map_or(1.0, |set| {
                self.instance.traffic.met_by(profile, Duration::ZERO).shares[set].of(from, to)
            })
        };
        let slowness = |time: Duration| {
            let is_on =
                |rush: &&Rush| rush.periods().any(|period| period.open <= time && time < period.close);
            1.0 + rushes()
                .filter(is_on)
                .map(|rush| share(rush) * (1.0 / rush.speed_factor - 1.0))
                .sum::<f64>()
        };
        let (mut covered, mut is_slowed) = (0.0, false);
        for stretch in stretches {
            let changes = rushes().flat_map(Rush::periods).flat_map(|period| [period.open, period.close]);
            let times =
                changes.filter(|&time| stretch.contains(time)).chain([stretch.open, stretch.close]).sorted();
            for (begins, ends) in times.tuple_windows() {
                covered += (ends - begins).0 as f64 / slowness(begins);
                is_slowed |= slowness(begins) > 1.0;
            }
        }
        (covered - free.0 as f64).abs() <= if is_slowed { stretches.len() as f64 } else { 0.0 }
    }
}
