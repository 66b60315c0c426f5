//! Choices of timing that the search makes itself: which of its windows a visit takes, and beside which visit lunch
//! falls. A route whose choices are all pegged is timed by one label, which is quick and can measure lateness. A peg
//! only narrows what the rules allow, so such a route is at least as good without its pegs.
//!
//! The rules that read the clock, and nights, know nothing of pegs, and a route under them must have none.

use smallvec::SmallVec;

use super::label::Label;
use super::node::Node;
use super::route::Route;
use super::rules::RuleId;
use super::segment::Segment;
use super::shift::Shift;
use super::warp::Warped;
use crate::model::{Cost, Duration};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pegs {
    /// Counted from 1, among those of the day. Zero leaves it open.
    pub window: u8,
    pub lunch: Option<Lunchtime>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lunchtime {
    OnArrival,
    OnLeaving,
}

impl Shift<'_> {
    /// A visit together with the lunch that is pegged to it.
    pub(super) fn with_lunch(&self, visit: Warped, lunchtime: Option<Lunchtime>) -> Warped {
        let Some((lunchtime, (window, length))) =
            lunchtime.zip(self.lunch(self.day).filter(|_| RuleId::Lunch.is_in(self.rules)))
        else {
            return visit;
        };
        let lunch = Label::stop(window, length).into();
        match lunchtime {
            Lunchtime::OnArrival => Warped::then(lunch, Duration::ZERO, visit),
            Lunchtime::OnLeaving => visit.then(Duration::ZERO, lunch),
        }
    }
}

impl Route {
    /// Pegs lunch to the visit at a position, and to no other.
    pub fn peg_lunch(&mut self, peg: Option<(usize, Lunchtime)>) {
        for at in 1..self.nodes.len() - 1 {
            let lunch = peg.filter(|&(position, _)| position == at).map(|(_, lunchtime)| lunchtime);
            if std::mem::replace(&mut self.nodes[at].pegs.lunch, lunch) != lunch {
                self.forget(self.rules, at, self.nodes.len() - at - 1);
            }
        }
        self.verdict.totals.lunches = peg.iter().count();
    }

    /// Keeps lunch on the leg after a position, when the visit that had it is gone.
    pub(super) fn peg_lunch_beside(&mut self, position: usize) {
        let heirs = [(position, Lunchtime::OnLeaving), (position + 1, Lunchtime::OnArrival)];
        self.peg_lunch(heirs.into_iter().find(|&(at, _)| self.nodes[at].is_visit()));
    }

    /// Whether lunch is all that keeps one label from timing it.
    #[inline]
    pub fn may_peg_lunch(&self, shift: &Shift) -> bool {
        self.is_subject_to(RuleId::Lunch)
            && self.is_subject_to(RuleId::Windows)
            && !self.is_empty()
            && !shift.needs_lists(&self.nodes)
    }

    /// Where lunch does the least harm, by the price of the whole route's timing. `None` if the day is over before
    /// lunch or begins after it.
    pub fn best_lunch(&self, shift: &Shift, price: impl Fn(Warped) -> Cost) -> Option<(usize, Lunchtime)> {
        let (nodes, (window, _)) = (&self.nodes, shift.lunch(shift.day)?);
        let plain = |at: usize| match nodes[at] {
            node @ Node { pegs: Pegs { window, lunch: Some(_) }, .. } => {
                Warped::of(shift, &[Node { pegs: Pegs { window, lunch: None }, ..node }])
            }
            _ => Warped::of(shift, &nodes[at..]),
        };
        let drive = |at: usize| nodes[at].onward.duration();
        let mut prefixes: SmallVec<[Warped; 64]> = SmallVec::from_elem(plain(0), 1);
        for at in 1..nodes.len() {
            prefixes.push(prefixes[at - 1].then(drive(at - 1), plain(at)));
        }
        if shift.is_excused(prefixes[nodes.len() - 1].span()) {
            return None;
        }
        let (mut suffix, mut best) = (plain(nodes.len() - 1), None);
        for at in (1..nodes.len() - 1).rev() {
            for lunchtime in
                [Lunchtime::OnArrival, Lunchtime::OnLeaving].into_iter().filter(|_| nodes[at].is_visit())
            {
                let so_far =
                    prefixes[at - 1].then(drive(at - 1), shift.with_lunch(plain(at), Some(lunchtime)));
                let whole = so_far.then(drive(at), suffix);
                // In the middle of its window, it leaves room on both sides.
                let begins = whole.span().earliest + so_far.duration;
                let rank = (price(whole), (begins * 2 - window.open - window.close).0.abs());
                if best.is_none_or(|(least, _)| rank < least) {
                    best = Some((rank, (at, lunchtime)));
                }
            }
            suffix = plain(at).then(drive(at), suffix);
        }
        best.map(|(_, peg)| peg)
    }
}
