//! Rush hours. The other rules time a route on free roads, which is a bound, and a walk adds the delays.

use crate::model::{Duration, Rule, Site, Window};
use crate::schedule::prelude::*;

pub(super) struct Traffic;

/// By the hulls of the windows, in traffic.
#[derive(Default)]
pub(crate) struct Reach {
    /// For each node, the earliest that it can be left.
    leaves: Vec<Duration>,
    /// The latest that each can be reached, the last node first.
    due: Vec<Duration>,
}

impl Shift<'_> {
    /// The earliest end of the first of `nodes`, after a leg from a site that is left at some time.
    #[inline(always)]
    fn leave_next(&self, from: &Node, leaves: Duration, drive: Duration, nodes: &[Node]) -> Option<Duration> {
        let (arrives, stop) =
            (self.congestion.arrival([from.site, nodes[0].site], leaves, drive), self.hull(nodes));
        (arrives <= stop.latest).then(|| arrives.max(stop.earliest) + stop.duration)
    }
}

impl Memory for Reach {
    fn forget(&mut self, head: usize, tail: usize) {
        self.leaves.truncate(head);
        self.due.truncate(tail);
    }

    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        let Self { leaves, due } = self;
        leaves.extend(leaves.is_empty().then(|| shift.hull(nodes).earliest));
        for at in leaves.len()..nodes.len() {
            let next = shift.leave_next(
                &nodes[at - 1],
                leaves[at - 1],
                nodes[at - 1].onward.duration(),
                &nodes[at..],
            );
            leaves.push(next.unwrap_or(Duration::NEVER));
        }
        due.extend(due.is_empty().then(|| shift.hull(&nodes[nodes.len() - 1..]).latest));
        for at in (0..nodes.len() - due.len()).rev() {
            let (leg, stop) = ([nodes[at].site, nodes[at + 1].site], shift.hull(&nodes[at..]));
            let leaves = shift.congestion.departure_for(leg, due[due.len() - 1], nodes[at].onward.duration());
            due.push(stop.latest.min(leaves - stop.duration));
        }
    }

    fn copy(&mut self, other: &Self) {
        self.leaves.clone_from(&other.leaves);
        self.due.clone_from(&other.due);
    }
}

impl RouteRule for Traffic {
    type Memory = Reach;
    const NAME: &str = "traffic";
    const BLAME: Option<&str> = Some("the traffic");
    const TIMING: Timing = Timing::Clocked;

    fn limits(shift: &Shift) -> bool {
        shift.congestion.slows(Window::new(shift.departure.open, shift.latest_end()))
    }

    /// A route that is at its best outside the rush needs no walk.
    fn can_bind(route: &Candidate, verdict: &Verdict) -> bool {
        let leaves = route.shift.leaves(route.shift.day, verdict.span);
        verdict.needs_walk.is_some()
            || route.shift.congestion.slows(Window::new(leaves, leaves + verdict.span.duration))
    }

    fn judge(known: &Reach, route: &Candidate, verdict: &mut Verdict) -> Judgement {
        verdict.needs_walk.get_or_insert(Rule::Window);
        let (Candidate { shift, nodes, splice, .. }, count) = (route, route.nodes.len());
        if known.leaves.len() < count || known.due.len() < count {
            return Ok(());
        }
        if route.is_whole() {
            verdict.span.latest = verdict.span.latest.min(known.due[count - 1]);
            return require(known.leaves[count - 1] < Duration::NEVER, Rule::Window);
        }
        // A new reload can change when the trip before it leaves.
        if shift.has_releases {
            return Ok(());
        }
        let (mut from, mut leaves, mut drive) =
            (&nodes[splice.after], known.leaves[splice.after], splice.arrive.duration());
        for (at, node) in splice.inserted.iter().enumerate() {
            leaves = shift.leave_next(from, leaves, drive, &splice.inserted[at..]).unwrap_or(Duration::NEVER);
            (from, drive) = (node, node.onward.duration());
        }
        let arrives = || shift.congestion.arrival([from.site, nodes[splice.resume].site], leaves, drive);
        require(leaves < Duration::NEVER && arrives() <= known.due[count - 1 - splice.resume], Rule::Window)
    }
}

impl Driver<'_> {
    /// How long it takes to cover what is left of the leg, from now.
    #[inline]
    pub fn time_for(&mut self, state: &State, left: Duration) -> Duration {
        if !self.is_clocked {
            return left;
        }
        let now = state.label.earliest_end();
        let arrives = self.shift.congestion.arrival(self.leg(), now, left);
        if self.trail.margins.is_some() {
            let jams =
                self.shift.congestion.jams.iter().take_while(|jam| jam.hours.open < self.shift.span.close);
            for change in jams.flat_map(|jam| [jam.hours.open, jam.hours.close]) {
                self.trail.holds(change - now);
                self.trail.holds(change - arrives);
            }
        }
        arrives - now
    }

    /// How much of the leg is covered in some time, from now.
    pub fn covered_in(&self, state: &State, time: Duration) -> Duration {
        let now = state.label.earliest_end();
        if self.is_clocked {
            self.shift.congestion.covered(self.leg(), Window::new(now, now + time))
        } else {
            time
        }
    }

    #[inline]
    fn leg(&self) -> [Site; 2] {
        [self.nodes[self.heading_for - 1].site, self.nodes[self.heading_for].site]
    }
}
