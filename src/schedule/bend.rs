//! Times a route that cannot keep every rule. One that is only on paper is timed so as to show its fault. One that is
//! under way has to be driven, so it is timed to do the least harm.

use super::evaluator::Evaluator;
use super::label::Label;
use super::node::Node;
use super::scheduler::{Scheduler, SoftRules};
use super::shift::Shift;
use super::state::{Driver, Event, State};
use crate::model::{Duration, Tour, Window};

/// Harm is the time by which rules are broken, and this much more for each.
const FOR_EACH: Duration = Duration(10 * 60);
/// For what has no measure, such as a break that is missed.
pub(super) const GRAVE: Duration = Duration::HOUR;

const ALL_SOFT: SoftRules = SoftRules { limits: true, times: true };

fn harm_of(excess: Duration) -> Duration {
    if excess > Duration::ZERO { excess + FOR_EACH } else { Duration::ZERO }
}

impl Evaluator {
    /// For a tour under way, at its best times.
    pub fn harm(&self, tour: &Tour) -> Duration {
        let ((shift, route), mut scheduler) = (self.route(tour), Scheduler::default());
        (scheduler.is_clocked, scheduler.soft) = (route.is_clocked(&shift), ALL_SOFT);
        let best = scheduler.run(&shift, &route.nodes, shift.nights, shift.departure);
        best.map_or(Duration::NEVER, |(merit, _)| merit.harm)
    }
}

/// Tries more nights, then longer days, then late arrivals, and then both of those.
pub(super) fn bend_rules(scheduler: &mut Scheduler, shift: &Shift, nodes: &[Node]) -> Option<State> {
    // A day that runs over may meet traffic that no sound one could.
    scheduler.is_clocked |= !shift.congestion.jams.is_empty();
    // A vehicle whose last departure has passed leaves at once.
    let leaving = Window::new(shift.departure.open, shift.departure.close.max(shift.departure.open));
    let mut run = |(soft, nights)| {
        scheduler.soft = soft;
        scheduler.run(shift, nodes, nights, leaving)
    };
    let softer = [(true, false), (false, true)].map(|(limits, times)| SoftRules { limits, times });
    if shift.under_way.is_some() {
        // The first still keeps the rides, so it wins a tie.
        let attempts = [softer[0], ALL_SOFT].map(|soft| (soft, shift.nights));
        let harms = attempts.into_iter().filter_map(|attempt| Some((run(attempt)?.0.harm, attempt)));
        let (_, gentlest) = harms.min_by_key(|&(harm, _)| harm)?;
        return run(gentlest).map(|(_, state)| state);
    }
    let extra = (shift.nights + 1..shift.problem.days.saturating_sub(shift.day.0))
        .filter(|_| shift.vehicle.nights > 0);
    // Any route fits into one day that has no limit, so the nights have to be on offer from the first.
    let fewest = |soft: SoftRules| if soft.limits { shift.nights } else { 0 };
    let bent = softer
        .into_iter()
        .chain([ALL_SOFT])
        .flat_map(|soft| (fewest(soft)..=shift.nights).map(move |nights| (soft, nights)));
    extra.map(|nights| (SoftRules::default(), nights)).chain(bent).find_map(run).map(|(_, state)| state)
}

impl Driver<'_> {
    /// A stop whose window has closed is made on arrival, rather than in a later one.
    #[cold]
    pub fn call_late(&mut self, state: State, node: &Node) -> Option<State> {
        let (problem, now) = (self.shift.problem, state.label.earliest_end());
        let customer = problem.customer_at(node.site).filter(|_| node.is_visit())?;
        let harm = harm_of(now - problem.deadline(customer, customer.window_by(now)?));
        (harm > Duration::ZERO).then(|| self.call_on_arrival(state, node, harm))?
    }

    pub fn call_on_arrival(&mut self, state: State, node: &Node, harm: Duration) -> Option<State> {
        let on_arrival = Window::new(Duration::ZERO, state.label.earliest_end());
        self.call(
            State { harm: state.harm + harm, ..state },
            node,
            Label::stop(on_arrival, self.shift.takes(node)),
        )
    }

    /// With that of the days up to this state which are too long, or end too late, where there is a way to spare some of it.
    pub fn harm(&self, state: &State) -> Duration {
        let Shift { problem, vehicle, day: first, under_way, .. } = self.shift;
        if !self.soft.limits || (self.last_day == *first && under_way.is_none()) {
            return state.harm;
        }
        let events = if state.day > *first { self.trail.leading_to(state) } else { Vec::new() };
        let evening = |event| if let Event::Night(work) = event { Some(work) } else { None };
        let over = |(work, nights): (Label, u8)| {
            let too_long = vehicle.longest_day().map(|most| work.duration - most).unwrap_or_default();
            harm_of(too_long.max(work.earliest_end() - problem.end_of_work(vehicle, first.after(nights))))
        };
        state.harm + events.into_iter().filter_map(evening).chain([state.label]).zip(0..).map(over).sum()
    }
}
