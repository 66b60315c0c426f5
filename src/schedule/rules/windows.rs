//! Customers' windows and depots' hours. One label times a route whose stops have one window each, and can say by
//! how much it is late. Only a route with more needs lists of them.

use crate::model::{Customer, Duration, Edge, Rule, Site, StopKind, Window};
use crate::schedule::prelude::*;

pub(super) struct Windows;

impl<'a> Shift<'a> {
    /// The ways to begin the first of `nodes` at some moment of `during`.
    #[inline]
    pub fn labels(&self, nodes: &[Node], during: Window) -> impl Iterator<Item = Label> + use<'a> {
        let Node { site, kind, .. } = nodes[0];
        let (problem, customer) = (self.problem, self.problem.customer_at(site));
        let hours = || problem.depots.get(site).map_or(&[][..], |depot| &depot.hours);
        let ready = || self.release(&nodes[1..]);
        let takes = self.takes(&nodes[0]);
        let (windows, not_before) = match kind {
            StopKind::Customer => (&*self.customer(site).windows, Duration::ZERO),
            StopKind::Start => (hours(), ready().max(during.open)),
            StopKind::Reload => (hours(), ready() - takes),
            _ => (hours(), Duration::ZERO),
        };
        // A reload lies wholly within the hours, where a service only has to begin within them.
        let latest =
            move |window: Window| customer.map_or(window.close - takes, |own| problem.deadline(own, window));
        let always = windows.is_empty().then_some(Window::new(Duration::ZERO, Duration::NEVER));
        let ahead = &windows[windows.partition_point(|&window| latest(window) < during.open)..];
        let touching = always
            .into_iter()
            .chain(ahead.iter().copied().take_while(move |window| window.open <= during.close));
        touching.filter_map(move |window| {
            let usable =
                Window::new(window.open, latest(window)).overlap(Window::new(not_before, during.close))?;
            Some(Label::stop(usable, takes))
        })
    }

    /// The same, at any moment of the shift.
    #[inline]
    pub fn all_labels(&self, nodes: &[Node]) -> impl Iterator<Item = Label> + use<'a> {
        self.labels(nodes, if nodes[0].kind == StopKind::Start { self.departure } else { self.span })
    }

    /// For each node, by the customers' windows alone: the latest that it can be reached, and the earliest
    /// that it can be left. No change to the vehicle or the depot widens these.
    pub fn leeway(&self, nodes: &[Node]) -> Vec<[Duration; 2]> {
        let customer = |node: &Node| self.problem.customer_at(node.site);
        let mut leeway = vec![[Duration::NEVER, self.problem.scale.midnight(self.day)]; nodes.len()];
        for (at, node) in nodes.iter().enumerate().skip(1) {
            let arrival = leeway[at - 1][1] + nodes[at - 1].onward.duration();
            leeway[at][1] =
                customer(node).map_or(arrival, |own| own.next_start(arrival)) + self.sites[node.site].service;
        }
        for (at, node) in nodes.iter().enumerate().rev().skip(1) {
            let latest = leeway[at + 1][0] - node.onward.duration() - self.sites[node.site].service;
            leeway[at][0] = customer(node).map_or(latest, |own| own.last_start(latest));
        }
        leeway
    }
}

impl Segment for Label {
    #[inline(always)]
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        shift.hull(nodes)
    }

    #[inline(always)]
    fn join(&self, edge: Edge, next: &Self, _: &Shift) -> Self {
        self.then(edge.duration(), *next).unwrap_or(Self::IMPOSSIBLE)
    }
}

impl Segment for Warped {
    #[inline(always)]
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        let timing = Lanes::timing(shift.hull(nodes));
        if nodes[0].pegs.lunch.is_none() { timing } else { shift.with_lunch(timing, nodes[0].pegs.lunch) }
    }

    #[inline(always)]
    fn join(&self, edge: Edge, next: &Self, _: &Shift) -> Self {
        self.then(edge.duration(), *next)
    }
}

impl Segment for Labels {
    #[inline]
    fn of(shift: &Shift, nodes: &[Node]) -> Self {
        if nodes[0].is_visit() && !shift.needs_lists(&nodes[..1]) {
            return Self::only(shift.hull(nodes));
        }
        shift.all_labels(nodes).collect()
    }

    #[inline]
    fn join(&self, edge: Edge, next: &Self, shift: &Shift) -> Self {
        self.then(edge.duration(), next, shift.longest_listed())
    }
}

#[derive(Default)]
pub(crate) struct Times {
    /// Exact, or if there are lists, from their hulls.
    pub lanes: Lanes,
    lists: Segments<Labels>,
}

impl Memory for Times {
    #[inline]
    fn forget(&mut self, head: usize, tail: usize) {
        self.lanes.forget(head, tail);
        self.lists.forget(head, tail);
    }

    #[inline]
    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        let Some(hulls) = &shift.hulls else { return self.lists.refresh(shift, nodes) };
        if !shift.needs_lists(nodes) {
            if !self.lists.prefixes.is_empty() {
                self.forget(0, 0);
            }
            return self.lanes.refresh(shift, hulls, nodes);
        }
        if self.lists.prefixes.is_empty() {
            self.lanes.forget(0, 0);
        }
        self.lists.refresh(shift, nodes);
        let (Segments { prefixes, suffixes }, cover) =
            (&self.lists, |labels: &Labels| Lanes::timing(Label::hull(labels.iter())));
        let end = |at: usize| cover(if at == 0 { &prefixes[0] } else { &suffixes[0] });
        self.lanes.extend(
            nodes,
            end,
            |_, at| cover(&prefixes[at]),
            |_, at| cover(&suffixes[nodes.len() - 1 - at]),
        );
    }

    #[inline]
    fn copy(&mut self, other: &Self) {
        self.lanes.copy(&other.lanes);
        if !(self.lists.prefixes.is_empty() && other.lists.prefixes.is_empty()) {
            self.lists.copy(&other.lists);
        }
    }
}

impl RouteRule for Windows {
    type Memory = Times;
    const NAME: &str = "windows";
    const SUPPORT: Support = Support::Exact;

    fn concerns(customer: &Customer, _: &[Flow]) -> bool {
        !customer.windows.is_empty() || customer.ready > Duration::ZERO
    }

    fn limits(Shift { problem, vehicle, .. }: &Shift) -> bool {
        let has_hours = |depot: Site| !problem.depots[depot].hours.is_empty();
        has_hours(vehicle.depot)
            || vehicle.end.is_some_and(has_hours)
            || (vehicle.trips > 1 && vehicle.reload > Duration::ZERO)
    }

    #[inline(always)]
    fn judge(known: &Times, route: &Candidate, verdict: &mut Verdict) -> Judgement {
        let unknown = if known.lanes.cover(route.nodes) { &[] } else { route.nodes };
        let needs_lists = |nodes| route.shift.needs_lists(nodes);
        let is_loose =
            !known.lists.prefixes.is_empty() || needs_lists(route.splice.inserted) || needs_lists(unknown);
        if is_loose || !route.shift.fits_lanes(&verdict.totals) {
            verdict.span = shortest(&known.lists, route);
            return require(verdict.span.earliest != Duration::NEVER, Rule::Window);
        }
        let timing: Warped = whole(&known.lanes, route);
        (verdict.span, verdict.excess.warp, verdict.may_warp) = (timing.span(), timing.warp, true);
        require(timing.warp <= route.tolerance.warp && timing.warp < Lanes::LONGEST, Rule::Window)
    }
}

#[inline(never)]
fn shortest(known: &Segments<Labels>, route: &Candidate) -> Label {
    whole(known, route).iter().min_by_key(|label| label.duration).unwrap_or(Label::IMPOSSIBLE)
}

impl Candidate<'_> {
    /// Whether some stop has several windows within reach, so that its hull is not exact.
    pub fn needs_lists(&self) -> bool {
        match self.shift.hulls {
            Some(_) => self.shift.needs_lists(self.nodes) || self.shift.needs_lists(self.splice.inserted),
            None => self.iter().any(|&node| self.shift.all_labels(&[node]).nth(1).is_some()),
        }
    }
}
