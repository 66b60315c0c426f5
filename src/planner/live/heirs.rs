//! Finds another vehicle for a whole route that has lost its own.

use itertools::Itertools;

use super::rest::Rest;
use crate::model::{CustomerId, Departure, Problem, Tour, VehicleId};

impl Rest<'_> {
    /// Gives each route that has lost its vehicle to an idle one that can drive all of it. One that is new to the table
    /// takes the route as it is. Returns the rows of the others, which may yet be better off spread out.
    pub(super) fn hand_over(&mut self, old: &Problem, tours: &mut Vec<Tour>) -> Vec<CustomerId> {
        let (kept, known) = (self.kept().map(|(index, _)| index).collect_vec(), old.vehicles_by_id());
        let (mut loose, mut heirs) = (Vec::new(), Vec::new());
        let orphans = self
            .tours
            .iter()
            .enumerate()
            .filter(|(index, tour)| !kept.contains(index) && !tour.calls.is_empty());
        for (index, orphan) in orphans.filter(|(_, tour)| tour.day.0 < self.problem().days) {
            let evaluator = &self.planner.evaluator;
            let is_idle = |&vehicle: &VehicleId| {
                let clashes =
                    |tour: &Tour| tour.day == orphan.day || self.problem().vehicles[vehicle].nights > 0;
                !tours.iter().any(|tour| tour.vehicle == vehicle && clashes(tour))
            };
            let is_new = |vehicle: VehicleId| !known.contains_key(&*self.problem().vehicles[vehicle].id);
            let is_shared =
                orphan.customers().any(|row| self.problem().customers[row].same_vehicle.is_some())
                    && self.problem().days > 1;
            let offer = |vehicle| {
                Some((!is_new(vehicle), evaluator.judge(&Tour { vehicle, ..orphan.clone() })?.cost, vehicle))
            };
            let best = self
                .problem()
                .vehicles
                .indices()
                .filter(is_idle)
                .filter(|_| !is_shared)
                .filter_map(offer)
                .min();
            let Some((is_spare, _, vehicle)) = best else { continue };
            tours.push(Tour { vehicle, ..orphan.clone() });
            match is_spare {
                true => loose.extend(orphan.customers()),
                false => heirs.push((index, vehicle)),
            }
        }
        for (index, vehicle) in heirs {
            let (left, tour) = (&mut self.planner.evaluator.instance.problem, &self.tours[index]);
            let time = self.saved[index].route.leaves();
            left.vehicles[vehicle].duty.departures.push(Departure { day: tour.day, time, is_locked: false });
            for row in tour.customers() {
                left.customers[row]
                    .promises
                    .iter_mut()
                    .for_each(|promise| promise.vehicle = promise.vehicle.or(Some(vehicle)));
            }
        }
        loose
    }
}
