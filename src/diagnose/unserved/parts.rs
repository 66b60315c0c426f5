//! Places an order in parts, the largest that fits first, and on a vehicle that is out before one that is idle.

use itertools::Itertools;

use super::openings::{CandidateRoute, Openings};
use super::placement::{Placed, Placement, gaps};
use crate::model::{CustomerId, Day, Shares, Tour, VehicleId};
use crate::schedule::Evaluator;

/// For the parts of one order.
pub(crate) const MOST_NEW_VEHICLES: u32 = 20;

impl Placement<'_> {
    /// `is_free` says which routes may be used, and with `one_vehicle` all parts go with the first.
    pub fn place_in_parts(
        &self,
        rules: &Evaluator,
        day: Option<Day>,
        is_free: &dyn Fn(&Tour) -> bool,
        one_vehicle: bool,
    ) -> Option<Vec<Placed>> {
        let (problem, lead) = (rules.problem(), self.group[0]);
        let of = rules.cargo.share_count(problem.site_of(lead));
        // Those that it merely follows are no part of its order.
        (of > 1 && problem.group_of(lead).len() == self.group.len()).then_some(())?;
        let place = |candidate: &CandidateRoute, shares| {
            self.place_in(
                rules,
                candidate,
                &gaps(rules, candidate, self.group),
                day,
                Shares::some(shares, of),
            )
        };
        let with_room = |candidate: CandidateRoute| {
            let (shift, site) =
                (rules.shift(candidate.tour.vehicle, candidate.tour.day), problem.site_of(lead));
            let mut rooms = shift.rooms(&candidate.route, site).into_iter().map(|room| room.min(of - 1));
            Some((rooms.find(|&room| place(&candidate, room).is_some())?, candidate))
        };
        let free = self
            .candidates
            .iter()
            .map(|&(candidate, _)| candidate)
            .filter(|candidate| is_free(&candidate.tour));
        let copy = |own: &CandidateRoute| {
            CandidateRoute::new(rules, own.tour.clone(), own.most_nights, own.spares.clone())
        };
        let mut offers: Vec<(u32, CandidateRoute)> = free.map(copy).filter_map(with_room).collect();
        let (mut left, mut changed) = (of, Vec::<Placed>::new());
        for _ in 0..problem.customers[lead].most_parts() {
            let largest = offers
                .iter()
                .position_min_by_key(|(room, to)| (left.saturating_sub(*room), to.route.is_empty()))?;
            let (room, mut candidate) = offers.remove(largest);
            let (tour, nights) = place(&candidate, room.min(left))?;
            changed.retain(|(known, _)| (known.vehicle, known.day) != (tour.vehicle, tour.day));
            changed.push((tour.clone(), nights));
            left -= room.min(left);
            if left == 0 {
                return Some(changed);
            }
            let spare =
                candidate.spares.pop().map(|vehicle| Tour { vehicle, ..candidate.tour }).filter(is_free);
            offers.extend(spare.map(|idle| {
                (room, CandidateRoute::new(rules, idle, candidate.most_nights, candidate.spares))
            }));
            // Which days a vehicle's other routes could still have is not known, if it may stay away.
            let may_stay_away = problem.vehicles[tour.vehicle].nights > 0;
            offers.retain(
                |(_, other)| if other.tour.vehicle == tour.vehicle { !may_stay_away } else { !one_vehicle },
            );
            offers.extend(with_room(CandidateRoute::new(rules, tour, candidate.most_nights, Vec::new())));
        }
        None
    }
}

/// The fewest new vehicles of one type with which the parts of an order fit into a plan.
pub(super) fn more_vehicles(
    evaluator: &Evaluator,
    tours: &[Tour],
    is_locked: &dyn Fn(&Tour) -> bool,
    group: &[CustomerId],
) -> Option<(VehicleId, usize)> {
    let (problem, first_new) = (evaluator.problem(), evaluator.problem().vehicles.next_idx());
    let needed = |alike: &Vec<VehicleId>| {
        let mut instance = evaluator.instance.clone();
        (0..problem.customers[group[0]].most_parts().min(MOST_NEW_VEHICLES))
            .for_each(|_| instance.add_vehicle(alike[0], String::new()));
        let ample = &Evaluator::new(instance);
        let placed =
            Placement::new(ample, &Openings::new(ample, tours, is_locked), group).place(ample, None)?;
        let count = placed.iter().map(|tour| tour.vehicle).filter(|&id| id >= first_new).unique().count();
        (count > 0).then_some((alike[0], count))
    };
    evaluator.vehicle_types.iter().filter_map(needed).min_by_key(|&(_, count)| count)
}
