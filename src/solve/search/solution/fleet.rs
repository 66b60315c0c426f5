//! Which vehicles are free, and for how long.

use super::Solution;
use crate::model::Day;
use crate::schedule::Route;
use crate::solve::search::vehicle_type::{SlotId, TypeId, VehicleType};

impl Solution<'_> {
    /// An empty slot of a type, whose vehicle is at home.
    #[inline]
    pub fn idle_slot(&self, vehicle_type: TypeId) -> Option<SlotId> {
        let VehicleType { slots, shift, .. } = &self.data.types[vehicle_type];
        let idle_from = |slot: usize| self.idle[slot / 64] >> (slot % 64);
        if self.data.has_nights && shift.vehicle.nights > 0 {
            let idle = slots.clone().filter(|&slot| idle_from(slot) & 1 == 1).map(SlotId::new);
            return idle
                .filter(|&slot| self.is_home(slot))
                .min_by_key(|&slot| u8::MAX - self.most_nights(slot));
        }
        let mut slot = slots.start;
        while slot < slots.end && idle_from(slot) == 0 {
            slot = (slot + 1).next_multiple_of(64);
        }
        let first = (slot < slots.end).then(|| slot + idle_from(slot).trailing_zeros() as usize)?;
        (first < slots.end).then(|| SlotId::new(first))
    }

    /// How many more routes may begin on a day.
    #[inline]
    pub fn spare_routes(&self, day: Day) -> usize {
        let in_all =
            self.data.problem.use_vehicles.unwrap_or(self.routes.len()).saturating_sub(self.route_count);
        in_all.min(self.fleet_limit[day.index()].saturating_sub(self.in_use[day.index()]))
    }

    #[inline]
    pub fn may_open(&self, day: Day) -> bool {
        self.spare_routes(day) > 0
    }

    pub fn keeps_fleet_limits(&self) -> bool {
        self.data.problem.use_vehicles.is_none_or(|wanted| self.route_count <= wanted)
            && self.in_use.iter().zip(&self.fleet_limit).all(|(in_use, limit)| in_use <= limit)
    }

    /// Whether a slot may take a visit.
    pub fn is_open(&self, slot: SlotId) -> bool {
        let may_begin = || self.may_open(self.data.shift_of(slot).day) && self.is_home(slot);
        !self.is_barred[slot] && (!self.routes[slot].is_empty() || may_begin())
    }

    #[inline]
    pub fn routes_missing(&self) -> usize {
        self.data.problem.use_vehicles.map_or(0, |wanted| wanted.saturating_sub(self.route_count))
    }

    fn route_of_vehicle(&self, slot: SlotId, day: Day) -> Option<&Route> {
        let other = self.data.slot_of[self.data.slots[slot].vehicle][day.index()]?;
        Some(&self.routes[other]).filter(|route| !route.is_empty())
    }

    pub fn is_home(&self, slot: SlotId) -> bool {
        let day = self.data.shift_of(slot).day;
        (0..day.0).map(Day).all(|earlier| {
            self.route_of_vehicle(slot, earlier).is_none_or(|route| earlier.after(route.verdict.nights) < day)
        })
    }

    /// How long a slot's route may stay away before its vehicle is wanted, or the fleet is at its limit.
    #[inline]
    pub fn most_nights(&self, slot: SlotId) -> u8 {
        let shift = self.data.shift_of(slot);
        let is_free = |&nights: &u8| {
            let day = shift.day.after(nights);
            let has_leave = nights <= self.routes[slot].verdict.nights
                || self.in_use[day.index()] < self.fleet_limit[day.index()];
            has_leave && self.route_of_vehicle(slot, day).is_none()
        };
        (1..shift.nights + 1).take_while(is_free).count() as u8
    }
}
