//! Lin and Kernighan: go on exchanging one link for another for as long as the running gain stays
//! positive, and close the tour at the first depth where that gives a feasible improvement.

use itertools::Itertools;

use super::giant::Giant;
use super::r_opt::exchange_three;
use crate::model::Cost;

const NEIGHBOURS: usize = 10;
/// How many alternatives are tried at each depth.
const BREADTH: [usize; 8] = [8, 4, 2, 2, 1, 1, 1, 1];

pub(super) fn optimise(giant: &mut Giant) {
    let data = giant.data;
    let nearest = |from: usize| {
        let others = (0..=data.len()).filter(|&other| other != from);
        others.sorted_by_key(|&other| data.link(from, other)).take(NEIGHBOURS).collect()
    };
    let neighbours: Vec<Vec<usize>> = (0..=data.len()).map(nearest).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for cut in (1..giant.nodes.len()).take_while(|_| !data.budget.is_over()) {
            has_changed |= chain_from(giant, &neighbours, cut, false)
                || chain_from(giant, &neighbours, cut, true)
                || move_stretch(giant, &neighbours, cut);
        }
    }
}

/// The tour opened at one link: a path whose last node stays put and whose first is the loose end.
struct Chain<'a> {
    path: Vec<usize>,
    /// The path runs against the direction of travel.
    is_backwards: bool,
    neighbours: &'a [Vec<usize>],
    /// Links that were put in, and may not be taken out again.
    added: Vec<[usize; 2]>,
}

fn chain_from(giant: &mut Giant, neighbours: &[Vec<usize>], cut: usize, is_backwards: bool) -> bool {
    let mut path = giant.nodes[1..].to_vec();
    path.rotate_left(cut - 1);
    let gain = giant.link(path[path.len() - 1], path[0]);
    if is_backwards {
        path.reverse();
    }
    Chain { path, is_backwards, neighbours, added: Vec::new() }.deepen(giant, gain)
}

impl Chain<'_> {
    /// Joins the loose end to a neighbour and breaks the link before that, which turns the start of the
    /// path round and leaves a new loose end.
    fn deepen(&mut self, giant: &mut Giant, gain: Cost) -> bool {
        let Some(&breadth) = BREADTH.get(self.added.len()) else { return false };
        let (loose, path) = (self.path[0], &self.path);
        let is_open =
            |at: usize| self.neighbours[loose].contains(&path[at]) && giant.link(loose, path[at]) < gain;
        let is_added = |at: usize| {
            self.added.contains(&[path[at - 1], path[at]]) || self.added.contains(&[path[at], path[at - 1]])
        };
        let step = |at: usize| (gain - giant.link(loose, path[at]) + giant.link(path[at - 1], path[at]), at);
        let steps = (2..path.len()).filter(|&at| is_open(at) && !is_added(at)).map(step);
        steps.sorted_unstable().rev().take(breadth).any(|(gain, at)| {
            self.added.push([loose, self.path[at]]);
            self.path[..at].reverse();
            let closes_with_gain = giant.link(self.path[self.path.len() - 1], self.path[0]) < gain;
            let has_improved = (closes_with_gain && giant.try_tour(self.closed(giant.data.len())))
                || self.deepen(giant, gain);
            self.path[..at].reverse();
            self.added.pop();
            has_improved
        })
    }

    /// The path as a tour from a depot copy to a depot copy.
    fn closed(&self, depot: usize) -> Vec<usize> {
        let mut nodes = self.path.clone();
        if self.is_backwards {
            nodes.reverse();
        }
        let copy = nodes.iter().position(|&node| node >= depot).unwrap_or(0);
        nodes.rotate_left(copy);
        nodes.push(depot);
        nodes
    }
}

/// Their alternate first step, which moves a stretch without turning it round: with windows or one-way
/// streets, often the only kind of exchange that is feasible.
fn move_stretch(giant: &mut Giant, neighbours: &[Vec<usize>], cut: usize) -> bool {
    let near = |at: usize| {
        let (nodes, wanted) = (&giant.nodes, &neighbours[giant.nodes[at]]);
        (1..nodes.len()).filter(move |&other| wanted.contains(&nodes[other]))
    };
    let thirds = |second: usize| near(second - 1).chain(cut + 1..giant.nodes.len().min(cut + 4));
    let mut triples =
        near(cut - 1).flat_map(|second| thirds(second).map(move |third| [cut, second, third])).collect_vec();
    triples.iter_mut().for_each(|cuts| cuts.sort_unstable());
    triples.into_iter().any(|cuts| cuts[0] < cuts[1] && cuts[1] < cuts[2] && exchange_three(giant, cuts))
}
