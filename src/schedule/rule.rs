//! What a rule is, and what it is shown. `docs/architecture.md` says how to add one.

use super::cargo::Flow;
use super::node::{Node, RuleSet};
use super::shift::Shift;
use super::verdict::{Excess, Judgement, Verdict};
use crate::model::{Customer, Edge};

/// A route as it is, or as it would be with some nodes in place of those between two positions.
pub(super) struct Candidate<'a> {
    pub shift: &'a Shift<'a>,
    pub nodes: &'a [Node],
    pub splice: Splice<'a>,
    /// Those that are live on it.
    pub rules: RuleSet,
    /// A larger excess is not worth measuring.
    pub tolerance: Excess,
    pub most_nights: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Splice<'a> {
    /// The last position before the new nodes, and the first after them.
    pub after: usize,
    pub resume: usize,
    /// The leg to the first new node.
    pub arrive: Edge,
    /// With their onward legs. Empty for a route as it is.
    pub inserted: &'a [Node],
}

impl Candidate<'_> {
    pub fn is_whole(&self) -> bool {
        self.splice.inserted.is_empty()
    }

    pub fn replaced(&self) -> &[Node] {
        &self.nodes[self.splice.after + 1..self.splice.resume]
    }

    /// From the start to the end.
    pub fn iter(&self) -> impl Iterator<Item = &Node> + Clone {
        let Splice { after, resume, inserted, .. } = self.splice;
        self.nodes[..=after].iter().chain(inserted).chain(&self.nodes[resume..])
    }

    /// Each node with the leg that follows it.
    #[inline]
    pub fn legs(&self) -> impl Iterator<Item = (&Node, Edge)> {
        let Splice { after, arrive, .. } = self.splice;
        self.iter().enumerate().map(move |(at, node)| (node, if at == after { arrive } else { node.onward }))
    }

    pub fn visits(&self) -> impl Iterator<Item = &Node> + Clone {
        self.iter().filter(|node| node.is_visit())
    }
}

/// The methods that can honour a rule, each with those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Support {
    Search,
    /// The exact methods' lower bound stays valid without the rule.
    Bound,
    /// The paper's heuristics, which ask the evaluator about every route but place one visit at a time.
    Heuristics,
    /// The exact methods, whose paths know only sums and windows.
    Exact,
}

/// What it takes to time a route under a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Timing {
    Composes,
    /// It gives a bound, and may ask for a walk. One walk covers every departure.
    Walked,
    /// The same, but it reads the clock, so each departure that matters needs a walk of its own.
    Clocked,
}

/// A rule is live on a route only if one of its customers or its shift calls for it.
pub(super) trait RouteRule {
    type Memory: Memory;
    /// What a planner calls it, in a message.
    const NAME: &'static str;
    const SUPPORT: Support = Support::Heuristics;
    /// If no fix can ease the rule: how to name it when a customer would fit without it.
    const BLAME: Option<&'static str> = None;

    const TIMING: Timing = Timing::Composes;

    fn concerns(_customer: &Customer, _flows: &[Flow]) -> bool {
        false
    }

    fn limits(_shift: &Shift) -> bool {
        false
    }

    /// A quick look at what the earlier rules found, by which a live rule may still be spared.
    fn can_bind(_route: &Candidate, _verdict: &Verdict) -> bool {
        true
    }

    /// The memory describes the route without its splice, or is empty.
    fn judge(_memory: &Self::Memory, _route: &Candidate, _verdict: &mut Verdict) -> Judgement {
        Ok(())
    }
}

/// What a rule keeps about a route, so as to judge a splice without walking all of it.
pub(super) trait Memory: Default {
    /// Keeps at most what concerns only the first `head` nodes, or the last `tail`.
    fn forget(&mut self, _head: usize, _tail: usize) {}

    fn refresh(&mut self, _shift: &Shift, _nodes: &[Node]) {}

    /// Like `clone_from`, which a derived `Clone` would not do without allocating.
    fn copy(&mut self, _other: &Self) {}
}

impl Memory for () {}
