//! The places that a visit could take: which is the best so far, and putting it there.

use rand::RngExt;
use smallvec::SmallVec;

use super::{Inserter, NOWHERE};
use crate::model::{Cost, Day, Duration, Load};
use crate::schedule::{Excess, Node, Pegs, Route, Shift, Splice, Verdict};
use crate::solve::search::penalty::Penalty;
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::vehicles::exchange;

/// Nodes to put in one after another, each after a position.
pub(super) type Script = SmallVec<[(usize, Node); 2]>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// The visit alone, after this position.
    After(usize, Pegs),
    /// Into [`Inserter::scripts`].
    Scripted(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Exact, or on the shortlist a lower bound.
    pub added: Cost,
    pub slot: SlotId,
    /// The slot itself, or the idle one of a larger vehicle to which its route must move.
    pub driver: SlotId,
    pub shape: Shape,
}

impl Place {
    pub const NONE: Self = Self {
        added: NOWHERE,
        slot: SlotId(0),
        driver: SlotId(0),
        shape: Shape::After(0, Pegs { window: 0, lunch: None }),
    };
}

/// A route that might take the visit, with the vehicle that would drive it.
pub(super) struct CandidateRoute<'a> {
    pub route: &'a Route,
    pub shift: &'a Shift<'a>,
    pub slot: SlotId,
    pub driver: SlotId,
    pub penalty: &'a Penalty,
    pub tolerance: Excess,
    /// What the route costs now, with its penalty.
    pub charge: Cost,
}

impl<'a> CandidateRoute<'a> {
    #[inline(always)]
    pub fn new(solution: &'a Solution, slot: SlotId, driver: SlotId) -> Self {
        let (route, penalty) = (&solution.routes[slot], &solution.penalties[driver]);
        // No vehicle is newly taken only to be overloaded.
        let load = if route.is_empty() || driver != slot { Load::ZERO } else { penalty.tolerance.load };
        let (shift, charge) = (solution.data.shift_of(driver), solution.charge(slot));
        let warp = if route.verdict.may_warp { penalty.tolerance.warp } else { Duration::ZERO };
        Self {
            route,
            shift,
            slot,
            driver,
            penalty,
            tolerance: Excess { load, warp, ..penalty.tolerance },
            charge,
        }
    }

    /// Add the price of the detour, and this is a lower bound on what an insertion adds, or in haste a guess.
    #[inline(always)]
    pub fn floor(&self) -> Cost {
        let (Verdict { totals, unforeseen, .. }, rates) = (&self.route.verdict, &self.shift.rates);
        let guessed = unforeseen.cost + rates.per_work * unforeseen.work.0;
        self.shift.least_cost(totals) + rates.per_task * totals.service.0 + guessed - self.charge
    }
}

impl Inserter {
    /// Asks the evaluator about a splice. Returns false if no other position in the route could do.
    #[inline(always)]
    pub(super) fn consider(
        &mut self,
        candidate: &CandidateRoute,
        splice: Splice,
        shape: impl FnOnce(&mut Self) -> Shape,
    ) -> bool {
        let CandidateRoute { route, shift, slot, driver, penalty, tolerance, charge } = *candidate;
        match route.estimate(shift, splice, tolerance) {
            Ok(verdict) if penalty.charge(&verdict) - charge < self.best.added => {
                let place =
                    Place { added: penalty.charge(&verdict) - charge, slot, driver, shape: shape(self) };
                self.offer(place, verdict.is_bound);
                true
            }
            verdict => !verdict.is_err_and(|breach| breach.in_any_order),
        }
    }

    /// Takes a place that beats the best so far, or shortlists it if its price is only a bound.
    #[inline(always)]
    pub(super) fn offer(&mut self, place: Place, is_bound: bool) {
        match (self.random.random::<u32>() < self.blinks, is_bound) {
            (true, _) => {}
            (false, true) => self.shortlist.push(place),
            (false, false) => self.best = place,
        }
    }

    pub(super) fn scripted(&mut self, script: Script) -> Shape {
        self.scripts.push(script);
        Shape::Scripted(self.scripts.len() - 1)
    }

    #[inline(always)]
    pub(super) fn confirm_shortlist(&mut self, solution: &Solution) {
        if !self.shortlist.is_empty() {
            self.confirm(solution);
        }
    }

    fn confirm(&mut self, solution: &Solution) {
        let most = if self.blinks > 0 { solution.data.parameters.most_walks } else { usize::MAX };
        self.shortlist.sort_unstable_by_key(|place| place.added);
        for place in self.shortlist.drain(..).take(most) {
            if place.added >= self.best.added {
                break;
            }
            let CandidateRoute { route, shift, penalty, charge, .. } =
                CandidateRoute::new(solution, place.slot, place.driver);
            self.draft.copy(route);
            let mut put = |&(position, node): &(usize, Node)| self.draft.insert(shift, position, node);
            match place.shape {
                Shape::After(position, pegs) => put(&(position, Node { pegs, ..self.visit })),
                Shape::Scripted(index) => self.scripts[index].iter().for_each(put),
            }
            self.draft.refresh(shift, solution.most_nights(place.slot));
            let added = penalty.charge(&self.draft.verdict) - charge;
            if penalty.allows(&self.draft) && added < self.best.added {
                self.best = Place { added, ..place };
            }
        }
    }

    /// Makes the visit on a day, at the best place.
    #[inline]
    pub(super) fn apply(&self, solution: &mut Solution, day: Day) {
        let (before, place @ Place { slot, driver, .. }) = (solution.cost, self.best);
        if driver != slot {
            exchange(solution, slot, driver);
        }
        match place.shape {
            Shape::After(position, pegs) => {
                solution.insert(driver, &[(position, Node { day, pegs, ..self.visit })])
            }
            Shape::Scripted(index) => solution.insert(driver, &self.scripts[index]),
        }
        debug_assert!(solution.penalties[driver].allows(&solution.routes[driver]), "{place:?} breaks a rule");
        debug_assert!(solution.cost - before == place.added, "{place:?} was mispriced");
    }
}
