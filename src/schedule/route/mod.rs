//! A route that is edited in place, with what is needed to judge a change to it in constant time.

mod appraisal;

use std::ops::Range;

use super::lanes::Lanes;
use super::node::{Node, RuleSet};
use super::rule::Splice;
use super::rules::{Memories, RuleId};
use super::shift::Shift;
use super::verdict::{Breach, Excess, Verdict};
use crate::model::{Edge, Load, StopKind};

/// After an edit, only its nodes and totals are true until it is refreshed.
#[derive(Default)]
pub(crate) struct Route {
    /// From the start to the end.
    pub nodes: Vec<Node>,
    pub verdict: Verdict,
    /// A rule that it breaks beyond its excess. Its cost then means nothing.
    pub breach: Option<Breach>,
    /// The rules that its shift and its visits make live.
    pub(super) rules: RuleSet,
    memories: Box<Memories>,
}

impl Route {
    /// A route that can be appraised at once, and must be refreshed if it is to judge many splices.
    pub fn through(shift: &Shift, calls: impl IntoIterator<Item = Node>) -> Self {
        let mut route = Self::default();
        route.lay(shift, calls);
        route
    }

    /// Makes this the route of a shift through some visits and reloads.
    pub fn lay(&mut self, shift: &Shift, calls: impl IntoIterator<Item = Node>) {
        self.forget(self.rules, 0, 0);
        (self.verdict, self.rules) = (Verdict::default(), shift.rules);
        self.nodes.clear();
        self.nodes.push(shift.depot(StopKind::Start));
        self.nodes.extend(calls.into_iter().map(|node| match node.is_visit() {
            true => Node { shares: node.shares, pegs: node.pegs, ..Node::visit(node.site, node.day) },
            false => shift.depot(StopKind::Reload),
        }));
        self.nodes.push(shift.depot(StopKind::End));
        for position in 0..self.nodes.len() - 1 {
            self.count(shift, self.nodes[position]);
            self.relink(shift, position);
        }
        self.park(shift, 1..self.nodes.len());
    }

    /// Puts a node after `position`.
    #[inline(always)]
    pub fn insert(&mut self, shift: &Shift, position: usize, node: Node) {
        self.count(shift, node);
        self.forget(self.rules, position + 1, self.nodes.len() - position - 1);
        self.nodes.insert(position + 1, Node { onward: Edge::default(), ..node });
        self.set_onward(position, shift.matrix.edge_into(self.nodes[position].site, node.site));
        self.set_onward(position + 1, shift.edge(node.site, self.nodes[position + 2].site));
        self.park(shift, position + 1..position + 3);
    }

    #[inline]
    pub fn remove(&mut self, shift: &Shift, positions: Range<usize>) {
        self.forget(self.rules, positions.start, self.nodes.len() - positions.end);
        let lunches = self.verdict.totals.lunches;
        for node in self.nodes.drain(positions.clone()) {
            self.verdict.totals.add_node(shift, &node, -1);
            self.verdict.totals.add_edge(node.onward, -1);
        }
        self.relink(shift, positions.start - 1);
        self.park(shift, positions.start..positions.start + 1);
        if self.verdict.totals.lunches < lunches {
            self.peg_lunch_beside(positions.start - 1);
        }
        // Most often another visit keeps the same rules live, and the first one looked at says so.
        let mut unneeded = self.rules & !shift.rules;
        for node in &self.nodes {
            unneeded &= !shift.rules_at(node);
            if unneeded == 0 {
                return;
            }
        }
        self.forget(unneeded, 0, 0);
        self.rules &= !unneeded;
    }

    /// By position, the overload in the first measure with one more visit, if the load can rise along the route.
    #[inline(always)]
    pub fn overload_with(&self, shift: &Shift, visit: &Node) -> Option<impl Fn(usize) -> Load> {
        self.memories.peaks().overload_with(shift, visit)
    }

    /// Drops reloads that have no visit on one side.
    #[inline]
    pub fn tidy_reloads(&mut self, shift: &Shift) {
        let end = if self.trips() > 1 { self.nodes.len() - 1 } else { 0 };
        for position in (1..end).rev() {
            let [before, here, after] =
                [position - 1, position, position + 1].map(|at| self.nodes[at].is_visit());
            if !(here || before && after) {
                self.remove(shift, position..position + 1);
            }
        }
    }

    #[inline(always)]
    fn count(&mut self, shift: &Shift, node: Node) {
        self.verdict.totals.add_node(shift, &node, 1);
        self.rules |= shift.rules_at(&node);
    }

    #[inline(always)]
    pub(super) fn forget(&mut self, rules: RuleSet, head: usize, tail: usize) {
        // One visit's goods can hold back its whole trip, and all that follows.
        let (head, tail) = if RuleId::Release.is_in(rules) { (0, 0) } else { (head, tail) };
        if rules != 0 {
            self.memories.forget(rules, head, tail);
        }
    }

    /// Gives some nodes the setup that they owe after the nodes now before them.
    #[inline(always)]
    fn park(&mut self, shift: &Shift, positions: Range<usize>) {
        for position in positions.take_while(|_| shift.has_setups) {
            let (before, node) = (self.nodes[position - 1], self.nodes[position]);
            self.set_parked(position, shift.parked(before.site, before.onward, node));
        }
    }

    #[inline(always)]
    pub(super) fn set_parked(&mut self, position: usize, parked: Node) {
        if parked != self.nodes[position] {
            self.verdict.totals.service += parked.setup() - self.nodes[position].setup();
            self.nodes[position] = parked;
            self.forget(self.rules, position, self.nodes.len() - position - 1);
        }
    }

    /// Measures the leg after a position anew. A route that goes nowhere has no leg.
    #[inline(always)]
    fn relink(&mut self, shift: &Shift, position: usize) {
        let (from, to) = (self.nodes[position].site, self.nodes[position + 1].site);
        self.set_onward(position, if self.is_empty() { Edge::default() } else { shift.edge(from, to) });
    }

    #[inline(always)]
    pub(super) fn set_onward(&mut self, position: usize, edge: Edge) {
        self.verdict.totals.add_edge(std::mem::replace(&mut self.nodes[position].onward, edge), -1);
        self.verdict.totals.add_edge(edge, 1);
    }

    /// Like `clone_from`, which a derived `Clone` would not do without allocating.
    #[inline]
    pub fn copy(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        if self.rules | other.rules != 0 {
            self.memories.copy(self.rules | other.rules, &other.memories);
        }
        (self.verdict, self.breach, self.rules) = (other.verdict, other.breach, other.rules);
    }

    /// Timings that allow at least what the windows do, if the route has any windows.
    #[inline(always)]
    pub fn lanes(&self, shift: &Shift) -> Option<&Lanes> {
        let lanes = RuleId::Windows.is_in(self.rules).then_some(self.memories.lanes());
        lanes.filter(|lanes| lanes.cover(&self.nodes) && shift.fits_lanes(&self.verdict.totals))
    }

    /// The first measure on leaving each node, if the load can rise along the route. Otherwise empty.
    #[inline(always)]
    pub fn loads(&self) -> &[Load] {
        self.memories.loads()
    }

    #[inline]
    pub fn is_subject_to(&self, rule: RuleId) -> bool {
        rule.is_in(self.rules)
    }

    pub(super) fn is_clocked(&self, shift: &Shift) -> bool {
        self.rules & shift.heeded & RuleId::CLOCKED != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.nodes.len() <= 2
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.breach.is_none() && self.verdict.excess == Excess::NONE
    }

    /// The nodes between the start and the end.
    #[inline]
    pub fn calls(&self) -> &[Node] {
        &self.nodes[1..self.nodes.len() - 1]
    }

    pub fn trips(&self) -> usize {
        self.calls().len() - self.verdict.totals.visits + 1
    }
}

impl Shift<'_> {
    /// A reload is a matter for its rules even where the vehicle may make none.
    #[inline(always)]
    fn rules_at(&self, node: &Node) -> RuleSet {
        if node.kind == StopKind::Reload { RuleId::Reloads.bit() } else { self.sites[node.site].rules }
    }

    /// Measures the legs of `inserted`, to go between two positions of a route.
    #[inline(always)]
    pub fn splice<'n>(
        &self,
        route: &Route,
        [after, resume]: [usize; 2],
        inserted: &'n mut [Node],
    ) -> Splice<'n> {
        let mut next = route.nodes[resume].site;
        for node in inserted.iter_mut().rev() {
            (node.onward, next) = (self.edge(node.site, next), node.site);
        }
        Splice { after, resume, arrive: self.edge(route.nodes[after].site, next), inserted }
    }
}
