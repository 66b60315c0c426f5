//! Customers' windows and depots' hours. One label times a route whose stops have one window each;
//! only a route with more needs lists of them.

use std::sync::Arc;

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

    /// Works out the hulls of some shifts, which share those of the customers. It pays if they are to
    /// judge many routes.
    pub fn prepare_hulls(shifts: &mut [&mut Self]) {
        shifts.sort_by_key(|shift| shift.sites.as_ptr());
        shifts.chunk_by_mut(|a, b| std::ptr::eq(a.sites, b.sites)).for_each(Self::share_hulls);
    }

    fn share_hulls(shifts: &mut [&mut Self]) {
        let spans = shifts.iter().map(|shift| shift.span);
        let Some(span) = spans.reduce(|a, b| Window::new(a.open.min(b.open), a.close.max(b.close))) else {
            return;
        };
        let (problem, day) = (shifts[0].problem, shifts[0].day);
        let labels = |site| match problem.customer_at(site) {
            Some(_) => shifts[0].labels(&[Node::visit(site, day)], span).collect(),
            None => Labels::default(),
        };
        let visits: Arc<[Label]> = problem.sites().map(|site| Label::hull(labels(site).iter())).collect();
        let is_loose: Arc<[bool]> = problem.sites().map(|site| labels(site).iter().count() > 1).collect();
        let is_loose = if is_loose.contains(&true) { is_loose } else { Arc::default() };
        let due = |site: Site| shifts[0].due(site, visits[site.index()]);
        let is_soft = problem.customers.iter().any(Customer::may_be_late);
        let due: Arc<[_]> = problem.sites().filter(|_| is_soft).map(due).collect();
        for shift in shifts {
            let depots = [StopKind::Start, StopKind::Reload, StopKind::End]
                .map(|kind| Labels::of(shift, &[shift.depot(kind)]));
            shift.hulls = Some(Hulls {
                visits: visits.clone(),
                due: due.clone(),
                is_loose: is_loose.clone(),
                are_depots_loose: depots.iter().any(|labels| labels.iter().count() > 1),
                depots: depots.map(|labels| Label::hull(labels.iter())),
            });
        }
    }

    /// One label that covers every window of the first of `nodes`.
    #[inline(always)]
    pub fn hull(&self, nodes: &[Node]) -> Label {
        match &self.hulls {
            Some(hulls) if nodes[0].is_visit() => {
                let hull = hulls.visits[nodes[0].site.index()];
                Label { duration: hull.duration + nodes[0].setup(), ..hull }
            }
            Some(hulls) if nodes[0].kind == StopKind::End => hulls.depots[2],
            _ => self.hull_anew(nodes),
        }
    }

    /// Kept out of the loops over a route, which it would slow.
    #[cold]
    fn hull_anew(&self, nodes: &[Node]) -> Label {
        let Some(hulls) = &self.hulls else { return Label::hull(self.all_labels(nodes)) };
        let hull = hulls.depots[usize::from(nodes[0].kind == StopKind::Reload)];
        let earliest = hull.earliest.max(self.release(&nodes[1..]) - hull.duration);
        if earliest <= hull.latest { Label { earliest, ..hull } } else { Label::IMPOSSIBLE }
    }

    #[inline(always)]
    fn needs_lists(&self, nodes: &[Node]) -> bool {
        self.hulls.as_ref().is_none_or(|Hulls { is_loose, are_depots_loose, .. }| {
            *are_depots_loose
                || (!is_loose.is_empty()
                    && nodes.iter().any(|node| is_loose.get(node.site.index()) == Some(&true)))
        })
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
    /// Exact, or if there are lists, their hulls.
    pub hulls: Segments<Label>,
    lists: Segments<Labels>,
}

impl Memory for Times {
    #[inline]
    fn forget(&mut self, head: usize, tail: usize) {
        self.hulls.forget(head, tail);
        self.lists.forget(head, tail);
    }

    #[inline]
    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        if !shift.needs_lists(nodes) {
            self.lists.forget(0, 0);
            return self.hulls.refresh(shift, nodes);
        }
        self.lists.refresh(shift, nodes);
        let cover = |hulls: &mut Vec<Label>, lists: &[Labels]| {
            hulls.extend(lists[hulls.len()..].iter().map(|labels| Label::hull(labels.iter())))
        };
        cover(&mut self.hulls.prefixes, &self.lists.prefixes);
        cover(&mut self.hulls.suffixes, &self.lists.suffixes);
    }

    #[inline]
    fn copy(&mut self, other: &Self) {
        self.hulls.copy(&other.hulls);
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
        let unknown = if known.hulls.prefixes.len() == route.nodes.len() { &[] } else { route.nodes };
        let needs_lists = |nodes| route.shift.needs_lists(nodes);
        let is_loose =
            !known.lists.prefixes.is_empty() || needs_lists(route.splice.inserted) || needs_lists(unknown);
        verdict.span = if is_loose { shortest(&known.lists, route) } else { whole(&known.hulls, route) };
        require(verdict.span.earliest != Duration::NEVER, Rule::Window)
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
