//! Makes sure that no route of a solved plan needs a street while it is shut. Windows that are cut to a street's hours
//! cannot foresee a break or a jam inside it, so the odd stop has to move, or be left out.

use itertools::Itertools;

use super::Planner;
use crate::model::{Call, Change, CustomerId, Rule, Tour, Unserved};
use crate::solve::Start;

/// How many other places are tried for a stop, the cheapest first.
const MOST_TRIED: usize = 40;

impl Planner {
    /// Returns those who had to be left out, each with the street that was in the way.
    pub(super) fn unblock(&self, tours: &mut Vec<Tour>, start: &Start) -> Vec<(CustomerId, String)> {
        let (problem, mut left_out) = (self.problem(), Vec::new());
        let mut settled = 0;
        // A night is not among the working hours, so it may fall in any street with hours.
        let has_nights = problem.vehicles.iter().any(|vehicle| vehicle.nights > 0);
        let may_be_blocked = self.ways.iter().any(|ways| has_nights || !ways.beyond_hours.is_empty());
        while may_be_blocked && settled < tours.len() {
            let tour = &tours[settled];
            // What a vehicle is already out for is flagged, not dropped.
            let is_under_way =
                problem.vehicles[tour.vehicle].duty.under_way.is_some_and(|past| past.day == tour.day);
            let is_owed =
                |customer: CustomerId| is_under_way && !problem.customers[customer].promises.is_empty();
            let blocked = self
                .drive(tour, start)
                .blockages
                .into_iter()
                .filter(|_| !start.locks(tour))
                .find_map(|blockage| {
                    let free = blockage.customers.iter().filter(|&&customer| {
                        !start.locked_customers.contains(&customer) && !is_owed(customer)
                    });
                    Some((*free.min_by_key(|&&customer| !self.is_beyond_hours(customer))?, blockage.street))
                });
            let Some((customer, street)) = blocked else {
                settled += 1;
                continue;
            };
            let needs_it =
                |&other: &CustomerId| problem.with_company(&problem.group_of(other)).contains(&customer);
            let group = tours.iter().flat_map(Tour::customers).unique().filter(needs_it).collect_vec();
            let visits =
                tours.iter().flat_map(Tour::customers).filter(|visited| group.contains(visited)).count();
            for tour in tours.iter_mut() {
                tour.calls.retain(|call| call.customer().is_none_or(|visited| !group.contains(&visited)));
                tour.tidy_reloads();
            }
            tours.retain(|tour| !tour.calls.is_empty());
            if visits > 1 || !self.place_elsewhere(customer, tours, start) {
                left_out.extend(group.into_iter().map(|member| (member, street.clone())));
            }
            settled = 0;
        }
        left_out
    }

    fn is_beyond_hours(&self, customer: CustomerId) -> bool {
        self.ways.iter().any(|ways| ways.beyond_hours.contains(&customer))
    }

    fn place_elsewhere(&self, customer: CustomerId, tours: &mut Vec<Tour>, start: &Start) -> bool {
        let (evaluator, problem) = (&self.evaluator, self.problem());
        let is_idle =
            |vehicle| tours.iter().all(|tour| tour.vehicle != vehicle) && problem.use_vehicles.is_none();
        let idle = evaluator.shifts().filter_map(|(shift, alike)| {
            Some(Tour {
                vehicle: *alike.iter().find(|&&vehicle| is_idle(vehicle))?,
                day: shift.day,
                calls: Vec::new(),
            })
        });
        let hosts = tours.iter().filter(|tour| !start.locks(tour)).cloned().chain(idle);
        let with_it = |host: Tour| {
            let before = evaluator.judge(&host).filter(|_| !host.calls.is_empty()).unwrap_or_default().cost;
            (0..=host.calls.len()).filter_map(move |at| {
                let mut tour = host.clone();
                tour.calls.insert(at, Call::visit(customer));
                Some((evaluator.judge(&tour)?.cost - before, tour))
            })
        };
        let works = |tour: &Tour| {
            let driven = self.drive(tour, start);
            driven.blockages.is_empty()
                && !driven.route.departure_ranges.is_empty()
                && driven.route.nights() == 0
        };
        let ranked = hosts
            .filter(|_| problem.customers[customer].same_vehicle.is_none())
            .flat_map(with_it)
            .sorted_by_key(|&(added, _)| added);
        let Some(found) = ranked.take(MOST_TRIED).map(|(_, tour)| tour).find(works) else { return false };
        tours.retain(|tour| (tour.vehicle, tour.day) != (found.vehicle, found.day));
        tours.push(found);
        true
    }

    /// The hours of a street are not the planner's to change, and the explainer knows only part of them.
    pub(super) fn blame_streets(&self, unserved: &mut [Unserved], blocked: &[(CustomerId, String)]) {
        let moves_hours = |change: &Change| match *change {
            Change::CloseLater { customer, .. } | Change::OpenEarlier { customer, .. } => {
                self.is_beyond_hours(customer)
            }
            _ => false,
        };
        for unserved in unserved {
            unserved.fixes.retain(|fix| !fix.changes.iter().any(moves_hours));
            if let Some((_, street)) =
                blocked.iter().find(|(customer, _)| *customer == unserved.customer && !unserved.is_skipped())
            {
                let message = format!("the routes that were tried would all need {street} while it is shut");
                *unserved = Unserved::new(unserved.customer, Rule::Window, &message);
            } else if self.is_beyond_hours(unserved.customer) {
                unserved.message += "; its windows are cut to the hours of a street";
            }
        }
    }
}
