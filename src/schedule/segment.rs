//! The memory of a rule that composes: a summary of every prefix and suffix, so that a splice is
//! judged by joining a few of them.

use super::node::Node;
use super::rule::{Candidate, Memory, Splice};
use super::shift::Shift;
use crate::model::Edge;

/// What a rule needs to know about a stretch of route.
pub(super) trait Segment: Clone {
    /// The first of `nodes` alone. The others are those known to follow it.
    fn of(shift: &Shift, nodes: &[Node]) -> Self;

    fn join(&self, edge: Edge, next: &Self, shift: &Shift) -> Self;
}

/// The summaries of a route that are remembered.
pub(super) trait Known<S> {
    /// Up to and including a node.
    fn prefix(&self, last: usize) -> Option<S>;

    /// From the node that is so many before the last.
    fn suffix(&self, from_end: usize) -> Option<S>;
}

impl<S: Clone> Known<S> for Segments<S> {
    #[inline(always)]
    fn prefix(&self, last: usize) -> Option<S> {
        self.prefixes.get(last).cloned()
    }

    #[inline(always)]
    fn suffix(&self, from_end: usize) -> Option<S> {
        self.suffixes.get(from_end).cloned()
    }
}

pub(crate) struct Segments<S> {
    /// Up to and including each node.
    pub prefixes: Vec<S>,
    /// From each node on, the last node first, so that an edit only cuts the list short.
    pub suffixes: Vec<S>,
}

impl<S> Default for Segments<S> {
    fn default() -> Self {
        Self { prefixes: Vec::new(), suffixes: Vec::new() }
    }
}

/// `so_far`, and then the first `count` of `nodes`, each reached by the leg before it.
#[inline(always)]
fn extend<S: Segment>(mut so_far: S, mut edge: Edge, shift: &Shift, nodes: &[Node], count: usize) -> S {
    for at in 0..count {
        (so_far, edge) = (so_far.join(edge, &S::of(shift, &nodes[at..]), shift), nodes[at].onward);
    }
    so_far
}

/// The first `count` of some nodes.
#[inline(never)]
pub(super) fn fold<S: Segment>(shift: &Shift, nodes: &[Node], count: usize) -> S {
    extend(S::of(shift, nodes), nodes[0].onward, shift, &nodes[1..], count - 1)
}

/// The whole of a candidate route. What is not remembered is worked out.
#[inline(always)]
pub(super) fn whole<S: Segment>(known: &impl Known<S>, route: &Candidate) -> S {
    let (Candidate { shift, nodes, .. }, Splice { after, resume, arrive, inserted }) = (route, route.splice);
    let prefix = match known.prefix(after) {
        // The first part of a trip that is split no longer waits for the goods of the second.
        _ if shift.has_releases && inserted.iter().any(|node| !node.is_visit()) => {
            fold(shift, &nodes[..=after], after + 1)
        }
        Some(prefix) => prefix,
        None => fold(shift, nodes, after + 1),
    };
    let Some(last) = inserted.last() else { return prefix };
    let so_far = extend(prefix, arrive, shift, inserted, inserted.len());
    match known.suffix(nodes.len() - 1 - resume) {
        Some(suffix) => so_far.join(last.onward, &suffix, shift),
        None => so_far.join(last.onward, &fold(shift, &nodes[resume..], nodes.len() - resume), shift),
    }
}

impl<S: Segment> Memory for Segments<S> {
    #[inline]
    fn forget(&mut self, head: usize, tail: usize) {
        self.prefixes.truncate(head);
        self.suffixes.truncate(tail);
    }

    #[inline]
    fn refresh(&mut self, shift: &Shift, nodes: &[Node]) {
        let (Self { prefixes, suffixes }, last) = (self, nodes.len() - 1);
        if prefixes.is_empty() {
            prefixes.push(S::of(shift, nodes));
        }
        let mut prefix = prefixes[prefixes.len() - 1].clone();
        prefixes.extend((prefixes.len()..nodes.len()).map(|at| {
            prefix = prefix.join(nodes[at - 1].onward, &S::of(shift, &nodes[at..]), shift);
            prefix.clone()
        }));
        if suffixes.is_empty() {
            suffixes.push(S::of(shift, &nodes[last..]));
        }
        // Nothing is ever put before the start, so its suffix is not needed.
        let mut suffix = suffixes[suffixes.len() - 1].clone();
        suffixes.extend((1..nodes.len() - suffixes.len()).rev().map(|at| {
            suffix = S::of(shift, &nodes[at..]).join(nodes[at].onward, &suffix, shift);
            suffix.clone()
        }));
    }

    #[inline]
    fn copy(&mut self, other: &Self) {
        self.prefixes.clone_from(&other.prefixes);
        self.suffixes.clone_from(&other.suffixes);
    }
}
