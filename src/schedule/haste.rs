//! Times a clocked route from only its likeliest departures. What is found is sound, but may not be the best.

use super::label::Label;
use super::rule::Candidate;
use super::rules::Walks;
use super::scheduler::Scheduler;
use super::state::State;
use crate::model::{Cost, Duration, Site};

/// The search must be able to open a route for anyone who can have one, so one this short is always swept.
const MOST_VISITS_SWEPT: usize = 2;

/// How hard the evaluator looks for the departure of a route whose rules read the clock.
#[derive(Clone, Default)]
pub(crate) enum Departures {
    #[default]
    Cheapest,
    /// The same, for a search of so few customers that it meets each route again and again. The problem must not change.
    Remembered(Walks),
    /// Any will do, but none is missed.
    Any,
    /// A route may be refused that has one, and a splice gets a guess in place of a bound. Routes that are known to
    /// work give their first call and their departure, so that they are not.
    Likely { proven: Vec<(Site, Duration)> },
}

/// One way to drive a route.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub work: Duration,
    /// What lateness and traffic add.
    pub extra_cost: Cost,
    pub delay: Duration,
    pub worst_lateness: Duration,
    pub has_break: bool,
}

impl From<State> for Outcome {
    fn from(state: State) -> Self {
        let State { extra_cost, delay, worst_lateness, taken_breaks, .. } = state;
        Self { work: state.work(), extra_cost, delay, worst_lateness, has_break: taken_breaks != 0 }
    }
}

impl Scheduler {
    /// A day without nights that has no excess, or failing that, the least. `span` is what the rules' bounds made of
    /// the route.
    pub fn in_haste(&mut self, route: &Candidate, span: Label) -> Option<Outcome> {
        let (shift, nodes, is_plain) = (route.shift, route.nodes, route.is_plain());
        let mut walk = |time| self.leave_at(shift, nodes, time).map(|(_, state)| Outcome::from(state));
        let mut choice = Choice::new(route, span);
        choice.try_likely(span, |time| if is_plain { route.glance(time) } else { walk(time) });
        if choice.is_sound() {
            return choice.best;
        }
        let (proven, is_swept) = match shift.departures {
            Departures::Likely { proven } => (&proven[..], nodes.len() - 2 <= MOST_VISITS_SWEPT),
            _ => (&[][..], true),
        };
        proven
            .iter()
            .filter(|&&(first, _)| first == nodes[1].site)
            .for_each(|&(_, time)| choice.offer(walk(time)));
        if is_swept {
            choice.offer(self.sweep(shift, nodes).best.map(|(_, state)| state.into()));
        }
        choice.best
    }
}

struct Choice<'a> {
    route: &'a Candidate<'a>,
    /// The first departure that need not wait, or the usual hour.
    prompt: Duration,
    best: Option<Outcome>,
}

impl<'a> Choice<'a> {
    fn new(route: &'a Candidate<'a>, span: Label) -> Self {
        let prompt =
            route.shift.leaves(route.shift.day, span).min(span.latest).max(route.shift.departure.open);
        Self { route, prompt, best: None }
    }

    /// Tries the prompt departure; an earlier one, if that is late; and in traffic the last, and the end of a rush.
    #[inline(always)]
    fn try_likely(&mut self, span: Label, mut walk: impl FnMut(Duration) -> Option<Outcome>) {
        let (shift, prompt) = (self.route.shift, self.prompt);
        // A break that even a day which leaves after it must take can rule out all the likely ones.
        if shift.timed_breaks(shift.day).next().is_some_and(|timed| timed.is_compulsory) {
            self.best =
                shift.labels(self.route.nodes, shift.departure).next().and_then(|start| walk(start.earliest));
            let is_waiting_free = shift.rates.per_work == Cost::ZERO && shift.vehicle.max_work.is_none();
            if is_waiting_free && shift.congestion.jams.is_empty() && self.route.is_plain() {
                return;
            }
        }
        self.offer(walk(prompt));
        let sooner = self.best.map_or(Duration::HOUR, |best| best.worst_lateness);
        let (earlier, last) =
            ((prompt - sooner).max(shift.departure.open), span.latest.min(shift.departure.close));
        if earlier < prompt {
            self.offer(walk(earlier));
        }
        let clears = shift.congestion.jams.iter().map(|jam| jam.hours.close).find(|&time| time > prompt);
        for later in [Some(last).filter(|&last| last > prompt), clears.filter(|&time| time < last)] {
            if let Some(later) = later.filter(|_| self.best.is_none_or(|best| best.delay > Duration::ZERO)) {
                self.offer(walk(later));
            }
        }
    }

    fn is_sound(&self) -> bool {
        self.best.is_some_and(|best| best.work <= self.route.shift.max_work)
    }

    #[inline]
    fn offer(&mut self, found: Option<Outcome>) {
        let shift = self.route.shift;
        let merit = |&Outcome { work, extra_cost, has_break, .. }: &Outcome| {
            let is_dodge = !has_break
                && shift.usual_departure(shift.day).is_some()
                && shift.timed_breaks(shift.day).any(|timed| timed.is_owed(self.prompt, self.prompt + work));
            (
                work.max(shift.max_work),
                is_dodge,
                extra_cost + shift.overtime_pay(work) + shift.rates.per_work * work.0,
            )
        };
        self.best = self.best.into_iter().chain(found).min_by_key(merit);
    }
}
