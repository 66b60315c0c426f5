//! Takes out two or three links of the tour and puts in cheaper ones (Lin; Christofides and Eilon).

use super::giant::Giant;
use crate::model::Cost;

/// Tries every pair of links once. Returns whether the tour changed.
pub(super) fn two_opt_pass(giant: &mut Giant) -> bool {
    let (end, mut has_changed) = (giant.nodes.len(), false);
    for first in (1..end).take_while(|_| !giant.data.budget.is_over()) {
        for second in first + 2..end {
            let [a, b, c, d] = [first - 1, first, second - 1, second].map(|at| giant.nodes[at]);
            if giant.link(a, c) + giant.link(b, d) + giant.turning(&(first..second))
                < giant.link(a, b) + giant.link(c, d)
            {
                has_changed |=
                    giant.try_stretches(&[(0..first, false), (first..second, true), (second..end, false)]);
            }
        }
    }
    has_changed
}

/// Tries every three links once. Returns whether the tour changed.
pub(super) fn three_opt_pass(giant: &mut Giant) -> bool {
    let (end, mut has_changed) = (giant.nodes.len(), false);
    for first in 1..end {
        for second in (first + 1..end).take_while(|_| !giant.data.budget.is_over()) {
            for third in second + 1..end {
                has_changed |= exchange_three(giant, [first, second, third]);
            }
        }
    }
    has_changed
}

/// Cuts the tour before three rising positions, and tries the four ways to join it up again that keep
/// none of the three links.
#[inline]
pub(super) fn exchange_three(giant: &mut Giant, [first, second, third]: [usize; 3]) -> bool {
    let [a, b, c, d, e, f] =
        [first - 1, first, second - 1, second, third - 1, third].map(|at| giant.nodes[at]);
    let (one, two, link) = (first..second, second..third, |from, to| giant.link(from, to));
    let (old, turn_one, turn_two) =
        (link(a, b) + link(c, d) + link(e, f), giant.turning(&one), giant.turning(&two));
    let costs: [Cost; 4] = [
        link(a, d) + link(e, b) + link(c, f),
        link(a, d) + link(e, c) + link(b, f) + turn_one,
        link(a, e) + link(d, b) + link(c, f) + turn_two,
        link(a, c) + link(b, e) + link(d, f) + turn_one + turn_two,
    ];
    (0..4).filter(|&way| costs[way] < old).any(|way| {
        let (one, two) = ((one.clone(), way % 2 == 1), (two.clone(), way >= 2));
        let [sooner, later] = if way == 3 { [one, two] } else { [two, one] };
        giant.try_stretches(&[(0..first, false), sooner, later, (third..giant.nodes.len(), false)])
    })
}
