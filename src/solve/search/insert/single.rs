//! Prices one visit in one route, with the vehicle that it has or a larger one.

use smallvec::SmallVec;

use super::{CandidateRoute, Inserter};
use crate::model::{Cost, Load};
use crate::solve::search::solution::Solution;
use crate::solve::search::vehicle_type::SlotId;
use crate::solve::search::vehicles::may_move;

impl Inserter {
    #[inline(always)]
    pub(super) fn try_single(&mut self, solution: &Solution, slot: SlotId) {
        let candidate @ CandidateRoute { route, shift, .. } = CandidateRoute::new(solution, slot, slot);
        let demand = route.verdict.totals.demand + shift.demand(&self.visit);
        let overload =
            if shift.vehicle.trips > 1 { route.verdict.excess.load } else { shift.overload(demand) };
        if overload == Load::ZERO {
            self.scan(&candidate, candidate.floor());
        } else if overload <= candidate.tolerance.load {
            let floor = candidate.floor() + candidate.penalty.on_load(overload);
            if floor < self.best.added {
                self.scan(&candidate, floor);
            }
        }
        let may_lack_room = || overload > Load::ZERO || solution.data.has_complex_loads;
        if !solution.data.type_of(slot).siblings.is_empty() && !route.is_empty() && may_lack_room() {
            self.try_siblings(solution, &candidate, demand);
        }
    }

    /// Tries the cheapest other idle vehicle that has room.
    fn try_siblings(
        &mut self,
        solution: &Solution,
        &CandidateRoute { route, slot, charge, .. }: &CandidateRoute,
        demand: Load,
    ) {
        let data = solution.data;
        let mut idle: SmallVec<[(Cost, SlotId); 8]> = SmallVec::new();
        for &sibling in &data.type_of(slot).siblings {
            let other = &data.types[sibling];
            let floor = other.shift.least_cost(&route.verdict.totals) - charge;
            if floor < self.best.added && demand <= other.shift.capacity && other.admits(self.visit.site) {
                idle.extend(solution.idle_slot(sibling).map(|driver| (floor, driver)));
            }
        }
        idle.sort_unstable();
        idle.into_iter().any(|(floor, driver)| {
            may_move(solution, slot, driver) && self.scan(&CandidateRoute::new(solution, slot, driver), floor)
        });
    }
}
