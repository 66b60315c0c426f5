//! Which vehicles are free, and for how long.

use super::Solution;
use crate::model::Day;
use crate::solve::search::state::Route;
use crate::solve::search::timing::Timing;

impl<T: Timing> Solution<'_, T> {
    /// An empty slot of a kind, whose vehicle is at home.
    #[inline]
    pub fn idle_slot(&self, kind: usize) -> Option<usize> {
        let kind = &self.world.kinds[kind];
        let is_idle = |&slot: &usize| self.idle[slot / 64] >> (slot % 64) & 1 == 1;
        if kind.vehicle.nights > 0 {
            let at_home = kind.slots.clone().filter(is_idle).filter(|&slot| self.is_home(slot));
            return at_home.min_by_key(|&slot| u8::MAX - self.most_nights(slot));
        }
        let mut slot = kind.slots.start;
        while slot < kind.slots.end && self.idle[slot / 64] >> (slot % 64) == 0 {
            slot = (slot + 1).next_multiple_of(64);
        }
        let skipped =
            (slot < kind.slots.end).then(|| (self.idle[slot / 64] >> (slot % 64)).trailing_zeros())?;
        Some(slot + skipped as usize).filter(|&slot| slot < kind.slots.end)
    }

    pub fn is_unlocked(&self, slot: usize) -> bool {
        self.routes[slot]
            .calls()
            .iter()
            .filter_map(|stop| self.world.visit(stop.node))
            .all(|visit| !visit.is_locked)
    }

    /// Whether one more route may begin on a day.
    #[inline]
    pub fn may_open(&self, day: Day) -> bool {
        self.in_use[day.index()] < self.fleet_limit[day.index()]
            && self.world.route_count.is_none_or(|most| self.route_count < most)
    }

    fn route_of_vehicle(&self, slot: usize, day: Day) -> Option<&Route<T>> {
        let other = self.world.slot_of[self.world.slots[slot].vehicle][day.index()]?;
        Some(&self.routes[other]).filter(|route| !route.is_empty())
    }

    pub fn is_home(&self, slot: usize) -> bool {
        let day = self.world.kind_of(slot).day;
        (0..day.0).map(Day).all(|earlier| {
            self.route_of_vehicle(slot, earlier).is_none_or(|route| earlier.after(route.nights) < day)
        })
    }

    /// How long a slot's route may stay away before its vehicle is wanted, or the fleet is at its limit.
    #[inline]
    pub fn most_nights(&self, slot: usize) -> u8 {
        let kind = self.world.kind_of(slot);
        let is_free = |&nights: &u8| {
            let day = kind.day.after(nights);
            let has_leave = nights <= self.routes[slot].nights
                || self.in_use[day.index()] < self.fleet_limit[day.index()];
            has_leave && self.route_of_vehicle(slot, day).is_none()
        };
        (1..kind.nights + 1).take_while(is_free).count() as u8
    }
}
