//! Brings a saved route up to the present: marks what has begun, and puts what the driver reports in place of the
//! plan's own times. Legs take as long as they were planned to, until they are measured.

use itertools::Itertools;

use super::reports::Outcomes;
use crate::model::{Duration, Load, NOTABLE_SHIFT, Problem, Route, Status, Stop, StopKind, Window};

/// With `outcomes`, no other customer counts as served, whatever the clock says.
pub(super) fn replay(problem: &Problem, route: &mut Route, outcomes: Option<&Outcomes>, now: Duration) {
    for &at in outcomes.into_iter().flat_map(Outcomes::keys) {
        route.stops[at].is_reported = true;
    }
    if let Some(stops) = outcomes.and_then(|outcomes| Replay::new(problem, route, now).rewrite(outcomes)) {
        route.stops = stops;
    }
    let ahead = route.ahead();
    let has_begun =
        |stop: &&mut Stop| stop.start < now && (outcomes.is_none() || stop.kind != StopKind::Customer);
    route.stops[ahead].iter_mut().take_while(has_begun).for_each(|stop| stop.status = Status::Done);
}

/// The stops that only the clock had as done, after the last report, if that shows the driver to have been behind.
pub(super) fn reopened(route: &Route, outcomes: &Outcomes) -> Vec<usize> {
    let behind = outcomes
        .last_key_value()
        .filter(|&(&at, &(time, _))| time >= route.stops[at].departure + NOTABLE_SHIFT);
    let later = behind.into_iter().flat_map(|(&at, _)| at + 1..route.ahead().start);
    later.filter(|&at| route.stops[at].kind == StopKind::Customer && !route.stops[at].is_reported).collect()
}

/// A stop that is reported beyond the next reload, and how many before that reload are not, if there are any.
pub(super) fn reloaded_too_soon(route: &Route, outcomes: &Outcomes) -> Option<(usize, usize)> {
    let reload = route.ahead().find(|&at| route.stops[at].kind == StopKind::Reload)?;
    let is_passed_by = |at: &usize| route.stops[*at].kind == StopKind::Customer && !outcomes.contains_key(at);
    let passed_by = (route.ahead().start..reload).filter(is_passed_by).count();
    Some((*outcomes.range(reload..).next()?.0, passed_by)).filter(|_| passed_by > 0)
}

struct Replay<'a> {
    problem: &'a Problem,
    planned: &'a Route,
    now: Duration,
}

/// A call by its planned position, with its outcome if it has been made.
type Step = (usize, Option<(Duration, Status)>);

impl<'a> Replay<'a> {
    fn new(problem: &'a Problem, planned: &'a Route, now: Duration) -> Self {
        Self { problem, planned, now }
    }

    /// `None` if the reports say nothing new.
    fn rewrite(&self, outcomes: &Outcomes) -> Option<Vec<Stop>> {
        let stops = &self.planned.stops;
        let reopened = reopened(self.planned, outcomes);
        let stored = |at: usize| {
            (stops[at].is_past() && !reopened.contains(&at)).then(|| (stops[at].departure, stops[at].status))
        };
        let visits = (0..stops.len()).filter(|&at| stops[at].kind == StopKind::Customer);
        let made = visits.clone().filter_map(|at| Some((at, outcomes.get(&at).copied().or(stored(at))?)));
        let made = made.sorted_by_key(|&(at, (time, _))| (time, at)).collect_vec();
        let left_depot = outcomes.get(&0).map(|&(time, _)| time).filter(|&time| time != stops[0].departure);
        let is_same = |&(&(at, outcome), due): &(&(usize, _), usize)| {
            left_depot.is_none() && at == due && stored(at) == Some(outcome)
        };
        let same = made.iter().zip(visits).take_while(is_same).count();
        let news = &made[same..];
        let first_heard = left_depot.or(news.first().map(|&(_, (time, _))| time))?;

        // Whatever the earlier plan took to have happened before the first news still stands.
        let after_last = same.checked_sub(1).map_or(1, |last| made[last].0 + 1);
        let stands = |stop: &&Stop| {
            stop.is_past()
                && stop.kind != StopKind::Customer
                && left_depot.is_none()
                && stop.departure <= first_heard
        };
        let later = stops[after_last..stops.len() - 1].iter().take_while(stands).collect_vec();
        let kept =
            after_last + later.iter().rposition(|stop| !stop.kind.is_pause()).map_or(0, |last| last + 1);
        let (steps, tail) = self.steps(kept, news);
        let mut replayed = stops[..kept].to_vec();
        if kept == 1 {
            let in_time = news.first().map(|&(at, (time, _))| (time - self.drive(at)).max(Duration::ZERO));
            let leaves = left_depot.unwrap_or(stops[0].departure.min(in_time.unwrap_or_default()));
            replayed[0] = Stop {
                arrival: leaves,
                start: leaves,
                departure: leaves,
                status: Status::Done,
                ..stops[0].clone()
            };
        }
        let last_made = steps.iter().rposition(|(_, outcome)| outcome.is_some());
        let mut pauses = (kept..stops.len()).filter(|&at| stops[at].kind.is_pause()).collect_vec();
        for (index, &step) in steps.iter().enumerate() {
            let first = replayed.len();
            let deadline = steps[index..].iter().find_map(|&(_, outcome)| outcome).map(|(time, _)| time);
            self.pause_before(step, deadline, &mut pauses, &mut replayed);
            self.call(step, deadline, &tail, &mut replayed);
            for stop in
                replayed[first..].iter_mut().filter(|stop| Some(index) <= last_made && !stop.is_past())
            {
                stop.status = Status::Done;
            }
        }
        // The nights ahead say on which day each visit is due.
        let nights = pauses.into_iter().filter(|&at| stops[at].kind == StopKind::Night && !tail.is_empty());
        let ahead = nights.merge(tail.iter().copied());
        replayed.extend(ahead.map(|at| Stop { status: Status::Ahead, ..stops[at].clone() }));
        Some(replayed)
    }

    /// The calls from a position on, up to the first customer that is still to do, and the positions of the others.
    fn steps(&self, from: usize, news: &[(usize, (Duration, Status))]) -> (Vec<Step>, Vec<usize>) {
        let (stops, mut steps, mut furthest) = (&self.planned.stops, Vec::new(), from);
        for &(at, outcome) in news {
            steps.extend(
                (furthest..at)
                    .filter(|&passed| stops[passed].kind == StopKind::Reload)
                    .map(|reload| (reload, None)),
            );
            steps.push((at, Some(outcome)));
            furthest = furthest.max(at);
        }
        let is_left = |&at: &usize| {
            !stops[at].kind.is_pause()
                && stops[at].kind != StopKind::Waypoint
                && steps.iter().all(|&(own, outcome)| {
                    own != at || outcome.is_some_and(|(_, status)| status == Status::Ahead)
                })
        };
        // A driver who has passed a stop by comes back to it before going to the depot, or to bed.
        let last = news.last().map_or(from, |&(at, _)| at + 1);
        let home = (furthest..stops.len())
            .find(|&at| matches!(stops[at].kind, StopKind::Reload | StopKind::Night | StopKind::End))
            .unwrap_or(furthest);
        let mut left = (last..home).chain(from..last).chain(home..stops.len()).filter(is_left).collect_vec();
        let next = left.iter().position(|&at| stops[at].kind != StopKind::Reload).map_or(0, |next| next + 1);
        steps.extend(left.drain(..next).map(|at| (at, None)));
        (steps, left)
    }

    fn length(&self, at: usize) -> Duration {
        self.planned.stops[at].departure - self.planned.stops[at].start
    }

    /// The position of the call before one.
    fn previous(&self, at: usize) -> usize {
        self.planned.stops[..at].iter().rposition(|stop| !stop.kind.is_pause()).unwrap_or(0)
    }

    /// The planned driving on the way to a call.
    fn drive(&self, at: usize) -> Duration {
        self.planned.stops[self.previous(at)..=at]
            .windows(2)
            .map(|pair| pair[1].arrival - pair[0].departure)
            .sum()
    }

    /// When a planned break may begin.
    fn window(&self, at: usize) -> Window {
        let (day, pause) =
            self.planned.stops_by_day().nth(at).unwrap_or((self.planned.day, &self.planned.stops[at]));
        let timed = self
            .problem
            .timed_breaks(&self.problem.vehicles[self.planned.vehicle], day)
            .flat_map(|timed| timed.windows);
        timed
            .into_iter()
            .find(|window| window.contains(pause.start))
            .unwrap_or(Window::new(Duration::ZERO, Duration::NEVER))
    }

    /// Nobody reports a break. One counts as taken where it was planned, if the times leave room for it. Failing that,
    /// it counts in any later gap, or in an earlier one if its window has closed.
    fn pause_before(
        &self,
        (at, outcome): Step,
        deadline: Option<Duration>,
        pauses: &mut Vec<usize>,
        replayed: &mut Vec<Stop>,
    ) {
        let (stops, mut left) = (&self.planned.stops, self.drive(at));
        let ends = deadline.unwrap_or(self.now) - outcome.map_or(Duration::ZERO, |_| self.length(at));
        pauses.retain(|&pause| {
            let (planned, window, length) = (&stops[pause], self.window(pause), self.length(pause));
            let (leaves, is_here) =
                (replayed[replayed.len() - 1].departure, (self.previous(at)..at).contains(&pause));
            let start = planned.start.min(leaves + left).max(leaves).max(window.open);
            let departure =
                if planned.kind == StopKind::Night { planned.departure.max(start) } else { start + length };
            let spare = ends - leaves - left;
            let is_taken = match (planned.kind, deadline) {
                (StopKind::Night, Some(deadline)) => {
                    self.problem.scale.day_of(departure) <= self.problem.scale.day_of(deadline)
                }
                (StopKind::Night, None) => is_here || (pause < at && departure < self.now),
                _ if start > window.close || deadline.is_some_and(|deadline| departure > deadline) => false,
                (_, None) if is_here => start < self.now.max(leaves + left),
                _ if is_here => spare * 2 >= length,
                _ => spare >= length && start < self.now && (pause < at || window.close < self.now),
            };
            if is_taken {
                let (departure, arrival) =
                    (departure.min(deadline.unwrap_or(departure)).max(leaves), start.min(leaves + left));
                let (load, arrival) = (replayed[replayed.len() - 1].load.clone(), arrival.min(departure));
                left -= arrival - leaves;
                let pause =
                    Stop::new(planned.kind, stops[at].site, arrival, start.min(departure), Duration::ZERO);
                replayed.push(Stop { departure, load, ..pause });
            }
            !is_taken
        });
    }

    /// A delay is put down to the stop at which it shows.
    fn call(
        &self,
        (at, outcome): Step,
        deadline: Option<Duration>,
        tail: &[usize],
        replayed: &mut Vec<Stop>,
    ) {
        let (stops, last) = (&self.planned.stops, &replayed[replayed.len() - 1]);
        let (planned, from) =
            (&stops[at], replayed.iter().rposition(|stop| !stop.kind.is_pause()).unwrap_or(0));
        let driven: Duration =
            replayed[from..].windows(2).map(|pair| pair[1].arrival - pair[0].departure).sum();
        let arrival = last.departure + (self.drive(at) - driven).max(Duration::ZERO);
        let mut stop = Stop { arrival, is_estimate: true, status: Status::Ahead, ..planned.clone() };
        if replayed[from].site != stops[self.previous(at)].site {
            (stop.path, stop.own_leg, stop.street_hours) = (Vec::new(), None, None);
        }
        let is_open_end = planned.kind == StopKind::End && self.problem.customer_at(planned.site).is_some();
        if is_open_end {
            stop.site = replayed[from].site;
        }
        if planned.kind != StopKind::Customer || outcome.is_some() {
            let opens =
                planned.customer(self.problem).map_or(arrival, |customer| customer.next_start(arrival));
            let waited = if planned.kind == StopKind::Reload && planned.start > planned.arrival {
                planned.start
            } else {
                arrival
            };
            let start = Some(opens)
                .filter(|&opens| deadline.is_none_or(|deadline| opens <= deadline))
                .unwrap_or(arrival)
                .max(waited);
            // Time that was gained is put down to the wait first, then to the stop, and last to the road.
            let latest =
                deadline.map_or(start, |deadline| (deadline - self.length(at)).max(arrival).min(deadline));
            stop.start = start.min(latest).max(last.departure);
            stop.arrival = arrival.min(stop.start);
            let ends = (stop.start + self.length(at)).min(deadline.unwrap_or(Duration::NEVER));
            (stop.departure, stop.status) = outcome.unwrap_or((ends, Status::Ahead));
            stop.departure = stop.departure.max(stop.start);
        }
        if outcome.is_some_and(|(_, status)| status == Status::Ahead) {
            (stop.kind, stop.status, stop.part) = (StopKind::Waypoint, Status::Done, None);
        }
        let change = |at: usize, measure: usize| stops[at].load[measure] - stops[at - 1].load[measure];
        for (measure, load) in stop.load.iter_mut().enumerate() {
            let passed_by = tail
                .iter()
                .filter(|&&other| other < at)
                .filter_map(|&other| stops[other].goods(self.problem));
            *load = match (stop.kind, stop.status) {
                (StopKind::Reload, _) => *load + passed_by.map(|[demand, _]| demand[measure]).sum(),
                (StopKind::End, _) => Load::ZERO,
                (StopKind::Waypoint, _) | (_, Status::Failed) => last.load[measure],
                // An attempt that was taken to have failed changed nothing.
                _ if planned.status == Status::Failed => {
                    last.load[measure]
                        + planned
                            .goods(self.problem)
                            .map_or(Load::ZERO, |[demand, pickup]| pickup[measure] - demand[measure])
                }
                _ => last.load[measure] + change(at, measure),
            }
            .max(Load::ZERO);
        }
        replayed.push(stop);
    }
}
