//! For each stop, one label that covers all its windows. They are worked out ahead for shifts that judge many routes.

use std::sync::Arc;

use super::label::{Label, Labels};
use super::lanes::Lanes;
use super::node::Node;
use super::segment::Segment;
use super::shift::Shift;
use super::verdict::Totals;
use super::warp::Warped;
use crate::model::{Cost, Customer, Duration, Site, StopKind, Window};

/// A visit with more windows than this in a day is never pegged to one.
const MOST_PEGGED: usize = 8;

#[derive(Clone)]
pub(crate) struct Hulls {
    /// By site. After those of all sites come the windows that visits can be pegged to: the first of each, and so on.
    visits: Arc<[Label]>,
    /// The same, ready for the lanes.
    pub timings: Arc<[Warped]>,
    /// By site: how many windows it can be pegged to. None if it has only one.
    choices: Arc<[u8]>,
    /// By site, if anyone may be late: from when on that is paid for, and at what rate.
    pub due: Arc<[(Duration, Cost)]>,
    /// Leaving, reloading and returning.
    depots: [Label; 3],
    /// By site: whether its hull covers several windows, or none. Empty if each covers one.
    is_loose: Arc<[bool]>,
    are_depots_loose: bool,
    /// No window opens too late for the lanes.
    fit_lanes: bool,
}

impl Hulls {
    #[inline(always)]
    pub fn index(&self, visit: &Node) -> usize {
        visit.site.index() + usize::from(visit.pegs.window) * self.choices.len()
    }

    /// Those of the customers, within a span. The depots' are left open.
    fn of_visits(shift: &Shift, span: Window) -> Self {
        let (problem, day) = (shift.problem, shift.day);
        let labels = |site| match problem.customer_at(site) {
            Some(_) => shift.labels(&[Node::visit(site, day)], span).collect(),
            None => Labels::default(),
        };
        let all: Vec<Labels> = problem.sites().map(labels).collect();
        let counts = || all.iter().map(|labels| labels.iter().count());
        let choices: Arc<[u8]> =
            counts().map(|count| if (2..=MOST_PEGGED).contains(&count) { count as u8 } else { 0 }).collect();
        let pegged = |window: u8| {
            all.iter().map(move |labels| labels.iter().nth(window.into()).unwrap_or(Label::IMPOSSIBLE))
        };
        let pegged = (0..choices.iter().copied().max().unwrap_or(0)).flat_map(pegged);
        let visits: Arc<[Label]> =
            all.iter().map(|labels| Label::hull(labels.iter())).chain(pegged).collect();
        let is_loose: Arc<[bool]> =
            counts().enumerate().map(|(site, count)| site >= problem.depots.len() && count != 1).collect();
        let is_soft = problem.customers.iter().any(Customer::may_be_late);
        Self {
            timings: visits.iter().copied().map(Lanes::timing).collect(),
            due: problem
                .sites()
                .filter(|_| is_soft)
                .map(|site| shift.due(site, visits[site.index()]))
                .collect(),
            is_loose: if is_loose.contains(&true) { is_loose } else { Arc::default() },
            fit_lanes: all.iter().all(fit_lanes)
                && problem.customers.iter().all(|customer| customer.ready <= Lanes::LONGEST),
            depots: Default::default(),
            are_depots_loose: false,
            visits,
            choices,
        }
    }
}

fn fit_lanes(labels: &Labels) -> bool {
    labels.iter().all(|label| label.earliest <= Lanes::LONGEST)
}

impl Shift<'_> {
    /// Those of one day count a customer's windows alike, so that a peg means the same on each of them.
    pub fn prepare_hulls(shifts: &mut [&mut Self]) {
        let spans = shifts.iter().map(|shift| shift.span);
        let Some(span) = spans.reduce(|a, b| Window::new(a.open.min(b.open), a.close.max(b.close))) else {
            return;
        };
        shifts.sort_by_key(|shift| shift.sites.as_ptr());
        for alike in shifts.chunk_by_mut(|a, b| std::ptr::eq(a.sites, b.sites)) {
            let shared = Hulls::of_visits(alike[0], span);
            for shift in alike {
                let depots = [StopKind::Start, StopKind::Reload, StopKind::End]
                    .map(|kind| Labels::of(shift, &[shift.depot(kind)]));
                shift.hulls = Some(Hulls {
                    are_depots_loose: depots.iter().any(|labels| labels.iter().count() != 1),
                    fit_lanes: shared.fit_lanes && depots.iter().all(fit_lanes),
                    depots: depots.map(|labels| Label::hull(labels.iter())),
                    ..shared.clone()
                });
            }
        }
    }

    /// One label that covers every window of the first of `nodes`, or the one that it is pegged to.
    #[inline(always)]
    pub fn hull(&self, nodes: &[Node]) -> Label {
        match &self.hulls {
            Some(hulls) if nodes[0].is_visit() => {
                let hull = hulls.visits[hulls.index(&nodes[0])];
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

    /// How many windows a visit can be pegged to.
    #[inline(always)]
    pub fn window_choices(&self, site: Site) -> u8 {
        self.hulls.as_ref().map_or(0, |hulls| hulls.choices[site.index()])
    }

    /// Whether the hulls of some nodes allow more than their windows do.
    #[inline(always)]
    pub(super) fn needs_lists(&self, nodes: &[Node]) -> bool {
        self.hulls.as_ref().is_none_or(|Hulls { is_loose, are_depots_loose, .. }| {
            let is_open =
                |node: &Node| node.pegs.window == 0 && is_loose.get(node.site.index()) == Some(&true);
            *are_depots_loose || (!is_loose.is_empty() && nodes.iter().any(is_open))
        })
    }

    #[inline(always)]
    pub(super) fn fits_lanes(&self, totals: &Totals) -> bool {
        self.hulls.as_ref().is_some_and(|hulls| hulls.fit_lanes) && totals.busy() <= Lanes::LONGEST
    }
}
