//! The frozen part of a route that has begun, and the state that it leaves its vehicle in.

use itertools::Itertools;

use crate::model::{
    Break, Distance, Duration, Load, Problem, Route, Station, Status, Stop, StopKind, UnderWay, VehicleId,
};
use crate::planner::Planner;

pub(super) struct Past {
    /// The stops that have begun, and any pause on the leg that the vehicle is on. With its end, if it is finished.
    pub route: Route,
    /// The call at the end of that leg. Only its arrival is settled.
    pub heading: Option<Stop>,
    /// The last of the stops has not been reported, and is only taken to have begun.
    pub is_presumed: bool,
    /// `None` if it goes no further.
    pub state: Option<UnderWay>,
}

impl Past {
    /// The frozen stops, should the route go on.
    pub fn stops(&self) -> &[Stop] {
        let stops = &self.route.stops;
        &stops[..stops.len() - usize::from(stops[stops.len() - 1].kind == StopKind::End)]
    }

    /// Where it goes on from.
    pub fn origin(&self) -> Station {
        let last = self.heading.as_ref().unwrap_or(&self.stops()[self.stops().len() - 1]);
        let stop = self.parked_at().unwrap_or(last);
        Station {
            site: stop.site,
            held: Some((stop.approach.unwrap_or_default(), self.parked_at().is_some())),
        }
    }

    /// The last customer, if the vehicle has not moved since.
    pub fn parked_at(&self) -> Option<&Stop> {
        let last = self.stops().iter().rposition(|stop| stop.kind == StopKind::Customer)?;
        let mut since = self.stops()[last..].iter().chain(&self.heading).tuple_windows();
        let parked = &self.stops()[last];
        // Reports may leave no time at all for the way to a stop that was passed by.
        let is_elsewhere = |stop: &Stop| {
            stop.kind == StopKind::Reload || (stop.kind == StopKind::Waypoint && stop.site != parked.site)
        };
        since.all(|(from, to)| from.departure == to.arrival && !is_elsewhere(to)).then_some(parked)
    }

    /// What is on board there.
    pub fn load(&self) -> &[Load] {
        &self.route.stops[self.route.stops.len() - 1].load
    }
}

/// A driver ticks a stop on leaving, so one who is on time may be unloading at a stop that is not listed. It is still to do,
/// and begins now, unless that alone would break a rule.
fn presume_next_begun(problem: &Problem, route: &mut Route, now: Duration) -> bool {
    let next = route.ahead().start;
    let Some(stop) = route.stops.get_mut(next) else { return false };
    let Some(customer) = stop.customer(problem).filter(|customer| !customer.is_cancelled) else {
        return false;
    };
    let (start, length) = (customer.next_start(stop.arrival), stop.departure - stop.start);
    let slack = (stop.slack.unwrap_or_default() + stop.start - start).max(Duration::ZERO);
    let is_presumed = start + slack < now && now <= start + length;
    if is_presumed {
        (stop.start, stop.departure, stop.slack, stop.status) =
            (start, start + length, Some(slack), Status::Done);
    }
    is_presumed
}

impl Planner {
    /// `None` for a stranded route that has served nobody. Only a vehicle's latest route can go on.
    pub(super) fn past_of(
        &self,
        mut route: Route,
        is_stranded: bool,
        is_latest: bool,
        warnings: &mut Vec<String>,
    ) -> Option<Past> {
        let (problem, now) = (self.problem(), self.problem().now.unwrap_or_default());
        self.measure_estimates(&mut route);
        let is_presumed = !is_stranded && presume_next_begun(problem, &mut route, now);
        let (ahead, vehicle) = (route.ahead().start, &problem.vehicles[route.vehicle]);
        let last_call = route.past().iter().rposition(|stop| !stop.kind.is_pause())?;
        if is_stranded {
            // Of a route that was merely never finished, nothing says that the pauses were taken.
            route.stops.truncate(if vehicle.is_off_road { ahead } else { last_call + 1 });
            route.of_kind(StopKind::Customer).next()?;
            let Stop { site, approach, ref load, .. } = route.stops[last_call];
            let departure = route.stops[route.stops.len() - 1].departure;
            let end = Stop::new(StopKind::End, site, departure, departure, Duration::ZERO);
            route.stops.push(Stop {
                status: Status::Done,
                approach,
                load: vec![Load::ZERO; load.len()],
                ..end
            });
            return Some(Past { route, heading: None, is_presumed, state: None });
        }
        let heading = if route.is_finished() {
            Some(route.stops[last_call].clone())
        } else if last_call + 1 < ahead || route.stops[last_call].departure < now {
            let next = ahead + route.stops[ahead..].iter().position(|stop| !stop.kind.is_pause())?;
            route.stops.drain(next..).next()
        } else {
            route.stops.truncate(ahead);
            None
        };
        let mut past = Past { route, heading, is_presumed, state: None };
        let state = self.state_after(&past, warnings);
        let is_over = past.route.stops[past.route.stops.len() - 1].kind == StopKind::End
            && now >= problem.end_of_work(vehicle, state.day).max(problem.scale.midnight(state.day.after(1)));
        past.state = (is_latest && !is_over && !vehicle.is_off_road).then_some(state);
        Some(past)
    }

    /// Gives the legs that a replay could only guess at their true times and roads.
    fn measure_estimates(&self, route: &mut Route) {
        let (instance, vehicle) = (&self.evaluator.instance, route.vehicle);
        let calls = route.stops.iter().positions(|stop| !stop.kind.is_pause()).collect_vec();
        for (from, to) in calls.into_iter().tuple_windows() {
            if !std::mem::take(&mut route.stops[to].is_estimate) {
                continue;
            }
            let (stops, leg) =
                (&route.stops, instance.leg_between(vehicle, &route.stops[from], &route.stops[to]));
            let driven: Duration =
                stops[from..to].windows(2).map(|pair| pair[1].arrival - pair[0].departure).sum();
            let (leaves, left) =
                (stops[to - 1].departure, leg.leg().map_or(Duration::ZERO, |leg| leg.duration - driven));
            let congestion = instance.traffic.met_by(instance.problem.vehicles[vehicle].profile, leaves);
            let arrival =
                congestion.arrival([stops[from].site, stops[to].site], leaves, left.max(Duration::ZERO));
            let ways =
                self.ways.get(instance.travel.of_vehicle[vehicle].0).filter(|_| stops[to].path.is_empty());
            let way = ways
                .filter(|_| stops[from].site != stops[to].site)
                .and_then(|ways| ways.between(route, &[from, to]).pop());
            let stop = &mut route.stops[to];
            way.into_iter().for_each(|way| stop.path.clone_from(&way.line));
            if stop.is_past() {
                let had_waited = stop.start > stop.arrival;
                stop.start = if had_waited { stop.start } else { arrival.min(stop.start) };
            }
            stop.arrival = if stop.is_past() { arrival.min(stop.start) } else { arrival };
        }
    }

    /// Over the legs between some stops.
    pub(super) fn distance_along<'s>(
        &self,
        vehicle: VehicleId,
        stops: impl IntoIterator<Item = &'s Stop>,
    ) -> Distance {
        let (problem, calls) =
            (self.problem(), stops.into_iter().filter(|stop| !stop.kind.is_pause()).collect_vec());
        if let Some(fare) = problem.fare(&problem.vehicles[vehicle], calls.iter().map(|stop| stop.site)) {
            return fare.distance;
        }
        calls
            .into_iter()
            .tuple_windows()
            .filter_map(|(from, to)| self.evaluator.instance.leg_between(vehicle, from, to).leg())
            .map(|leg| leg.distance)
            .sum()
    }

    fn state_after(&self, past: &Past, warnings: &mut Vec<String>) -> UnderWay {
        let (problem, stops) = (self.problem(), past.stops());
        let (vehicle, last) = (&problem.vehicles[past.route.vehicle], &stops[stops.len() - 1]);
        let free = past
            .heading
            .as_ref()
            .map_or(last.departure, |heading| heading.arrival)
            .max(problem.now.unwrap_or_default());
        let count = |kind| stops.iter().filter(|stop| stop.kind == kind).count();
        let driving = |stops: &[Stop]| {
            stops.iter().chain(&past.heading).tuple_windows().map(|(a, b)| b.arrival - a.departure).sum()
        };
        let today = &stops[stops.iter().rposition(|stop| stop.kind == StopKind::Night).unwrap_or(0)..];
        let mut state = UnderWay {
            day: past.route.day.after(count(StopKind::Night) as u8),
            began: today[0].departure,
            left_depot: stops
                .iter()
                .rfind(|stop| matches!(stop.kind, StopKind::Start | StopKind::Reload))
                .unwrap_or(last)
                .departure,
            free,
            distance: self.distance_along(past.route.vehicle, stops.iter().chain(&past.heading)),
            driving: driving(stops),
            visits: count(StopKind::Customer),
            reloads: count(StopKind::Reload),
            nights: count(StopKind::Night) as u8,
            ..UnderWay::default()
        };
        let lasts =
            |stop: &Stop, length| stop.kind == StopKind::Break && stop.departure - stop.start >= length;
        let since = |length| &today[today.iter().rposition(|stop| lasts(stop, length)).unwrap_or(0)..];
        let mut unclaimed = today;
        for (index, rule) in vehicle.breaks.iter().enumerate() {
            match (rule, problem.timed_break(vehicle, rule, state.day)) {
                (&Break::Every { length, driving: most }, _) => {
                    state.driven_since_break = most.min(driving(since(length)))
                }
                (&Break::After { length, work }, _) => {
                    let (rest, next) = (&since(length)[0], since(length).get(1).or(past.heading.as_ref()));
                    let has_stayed = rest.kind == StopKind::Break
                        && next.is_some_and(|next| next.arrival == rest.departure);
                    state.is_resting = has_stayed && since(length).len() == 1;
                    let from = if state.is_resting {
                        free
                    } else {
                        next.filter(|_| has_stayed).map_or(rest.departure, |next| next.start)
                    };
                    state.worked_since_break = work.min(free - from);
                }
                (_, Some(timed)) => {
                    let taken = unclaimed.iter().position(|stop| {
                        lasts(stop, timed.length)
                            && timed.windows.iter().any(|window| window.contains(stop.start))
                    });
                    unclaimed = &unclaimed[taken.map_or(0, |at| at + 1)..];
                    let due = timed.windows[timed.windows.len() - 1].close;
                    state.settled_breaks |= u16::from(taken.is_some() || due < free) << index;
                    let is_out = past.heading.as_ref().is_none_or(|heading| !heading.is_past());
                    if taken.is_none()
                        && is_out
                        && Some(due) < problem.now
                        && timed.is_owed(state.began, free)
                    {
                        warnings.push(format!(
                            "{} seems to have had no break, which was due by {}",
                            vehicle.id,
                            problem.scale.clock(due)
                        ));
                    }
                }
                _ => {}
            }
        }
        state
    }
}
