//! The driving between the stops, and what the route costs.

use itertools::Itertools;

use super::RouteCheck;
use crate::model::{Distance, Duration, Leg, Mode, Rule, Rush, Site, StopKind, Window};

impl RouteCheck<'_> {
    pub fn legs_and_cost(&mut self) {
        let (route, problem, matrix) =
            (self.route, self.problem, self.instance.travel.of(self.route.vehicle));
        let (mut at, mut stretches, mut distance) = (self.vehicle.depot, Vec::new(), Distance::ZERO);
        for (previous, stop) in route.stops.iter().zip(&route.stops[1..]) {
            stretches.push(Window::new(previous.departure, stop.arrival));
            let mut adds_up = [previous.departure, stop.arrival, stop.start, stop.departure].is_sorted();
            if !stop.kind.is_pause() {
                let to = if stop.kind == StopKind::End { self.vehicle.end } else { Some(stop.site) };
                let leg = to.map_or(Some(Leg::default()), |to| matrix.leg(at, to)).unwrap_or_else(|| {
                    let what =
                        format!("has no way from {} to {}", problem.label(at), problem.label(stop.site));
                    self.note(Rule::Unreachable, None, Some(stop), &what);
                    Leg::default()
                });
                adds_up &= self.covers(&stretches, [at, stop.site], leg.duration);
                stretches.clear();
                distance += leg.distance;
                at = stop.site;
            }
            if !adds_up {
                let what = format!("has times at {} that do not add up", problem.label(stop.site));
                self.note(Rule::Arithmetic, None, Some(stop), &what);
            }
        }
        let overdriven = self.vehicle.max_driving.map_or(Duration::ZERO, |most| route.driving() - most);
        self.note_time(Rule::MaxDriving, overdriven, None, |by| format!("drives {by} too long"));
        let cost = route.costs(problem).total();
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
