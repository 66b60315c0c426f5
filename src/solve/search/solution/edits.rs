//! Changes to the routes, with a journal from which a rejected one is undone.

use std::ops::Range;

use super::Solution;
use crate::model::Site;
use crate::schedule::{Excess, Lunchtime, Node, Route, Shift};
use crate::solve::search::vehicle_type::SlotId;

impl Solution<'_> {
    /// Records that some nodes of a slot's route are in `now_in`.
    #[inline]
    fn mark(&mut self, slot: SlotId, positions: Range<usize>, now_in: SlotId) {
        let sites = self.data.clients.len();
        for node in &self.routes[slot].nodes[positions] {
            self.slot_of_visit[node.day.index() * sites + node.site.index()] = now_in;
        }
    }

    #[inline]
    fn mark_route(&mut self, slot: SlotId, now_in: SlotId) {
        self.mark(slot, 1..self.routes[slot].nodes.len() - 1, now_in);
    }

    /// Changes a route in a way that can be undone. The caller keeps the visits' marks.
    #[inline(always)]
    fn edit(&mut self, slot: SlotId, change: impl FnOnce(&mut Route, &Shift)) {
        if !std::mem::replace(&mut self.is_touched[slot], true) {
            if self.backups.len() == self.touched.len() {
                self.backups.push(Route::default());
            }
            self.backups[self.touched.len()].copy(&self.routes[slot]);
            self.touched.push(slot);
        }
        let most_nights = if self.data.has_nights { self.most_nights(slot) } else { 0 };
        self.count(slot, -1);
        let (route, shift) = (&mut self.routes[slot], self.data.shift_of(slot));
        change(route, shift);
        route.refresh(shift, most_nights);
        if !route.is_feasible()
            && let Some(nights) = self.data.locked[slot]
        {
            (route.breach, route.verdict.excess, route.verdict.nights) =
                (None, Excess::NONE, nights.min(shift.nights));
        }
        self.count(slot, 1);
        self.advertise(slot);
    }

    /// Puts each node after its position, in turn.
    #[inline(always)]
    pub fn insert(&mut self, slot: SlotId, nodes: &[(usize, Node)]) {
        for (_, node) in nodes {
            self.slot_of_visit[node.day.index() * self.data.clients.len() + node.site.index()] = slot;
        }
        self.edit(slot, |route, shift| {
            nodes.iter().for_each(|&(position, node)| route.insert(shift, position, node))
        });
    }

    /// Takes out runs of nodes, given in rising order, and any reload that is then pointless.
    #[inline]
    pub fn remove(&mut self, slot: SlotId, runs: &[Range<usize>]) {
        runs.iter().for_each(|run| self.mark(slot, run.clone(), self.routes.next_idx()));
        self.edit(slot, |route, shift| {
            runs.iter().rev().filter(|run| !run.is_empty()).for_each(|run| route.remove(shift, run.clone()));
            route.tidy_reloads(shift);
        });
    }

    pub fn peg_lunch(&mut self, slot: SlotId, peg: Option<(usize, Lunchtime)>) {
        self.edit(slot, |route, _| route.peg_lunch(peg));
    }

    /// Gives a slot other calls. Visits that it loses must not be in another route yet.
    pub fn replace(&mut self, slot: SlotId, calls: &[Node]) {
        self.mark_route(slot, self.routes.next_idx());
        self.lay(slot, calls);
    }

    fn lay(&mut self, slot: SlotId, calls: &[Node]) {
        self.edit(slot, |route, shift| {
            route.lay(shift, calls.iter().copied());
            route.tidy_reloads(shift);
        });
        self.mark_route(slot, slot);
    }

    /// Gives two slots other calls, out of those that they have between them.
    pub fn replace_both(&mut self, [a, b]: [SlotId; 2], calls: [&[Node]; 2]) {
        self.mark_route(b, self.routes.next_idx());
        self.replace(a, calls[0]);
        self.lay(b, calls[1]);
    }

    pub fn commit(&mut self) {
        self.touched.drain(..).for_each(|slot| self.is_touched[slot] = false);
    }

    /// Undoes everything since the last commit. `strays` lead the groups that may have been unserved
    /// then, or visited on other days.
    #[inline]
    pub fn roll_back(&mut self, strays: &[Site]) {
        let (clients, nowhere) = (&self.data.clients, self.routes.next_idx());
        for site in strays.iter().flat_map(|&lead| &clients[lead].group) {
            let by_day = self.slot_of_visit[site.index()..].iter_mut().step_by(clients.len());
            by_day.for_each(|slot| *slot = nowhere);
        }
        while let Some(slot) = self.touched.pop() {
            self.is_touched[slot] = false;
            self.count(slot, -1);
            std::mem::swap(&mut self.routes[slot], &mut self.backups[self.touched.len()]);
            self.count(slot, 1);
            self.advertise(slot);
            self.mark_route(slot, slot);
        }
    }
}
