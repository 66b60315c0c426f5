//! Vehicles that can stand in for each other, on one day.

use std::ops::Range;

use crate::model::{Cost, IndexVec, Load, Rates, Site, Vehicle, VehicleId, id};
use crate::schedule::{Evaluator, Shift};

id! {
    /// A vehicle on a day: the place for one route.
    SlotId
}
id!(TypeId);

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub vehicle: VehicleId,
    pub vehicle_type: TypeId,
}

pub(super) struct VehicleType<'a> {
    pub shift: Shift<'a>,
    pub slots: Range<usize>,
    /// Other types that differ only in size and price, so that a route keeps its times on them.
    pub siblings: Vec<TypeId>,
    /// The largest first capacity among itself and its siblings.
    pub family_capacity: Load,
    /// By site. Empty if there is none that it may not visit.
    refused: Vec<bool>,
}

impl VehicleType<'_> {
    /// What one vehicle can carry in a day, over all its trips, by the first measure.
    pub fn carries(&self) -> f64 {
        self.shift.capacity.0 as f64 * f64::from(self.shift.vehicle.trips)
    }

    #[inline]
    pub fn admits(&self, site: Site) -> bool {
        self.refused.get(site.index()) != Some(&true)
    }

    #[inline]
    pub fn admits_everyone(&self) -> bool {
        self.refused.is_empty()
    }
}

/// The slots of one type lie together.
pub(super) fn types_and_slots(
    evaluator: &Evaluator,
) -> (IndexVec<TypeId, VehicleType<'_>>, IndexVec<SlotId, Slot>) {
    let (problem, mut types, mut slots) = (evaluator.problem(), IndexVec::new(), IndexVec::new());
    for (shift, vehicles) in evaluator.shifts() {
        let refused: Vec<bool> = problem.sites().map(|site| !shift.admits(site)).collect();
        let refused = if refused.contains(&true) { refused } else { Vec::new() };
        let (own, family_capacity) = (slots.len()..slots.len() + vehicles.len(), shift.capacity);
        slots.extend(vehicles.iter().map(|&vehicle| Slot { vehicle, vehicle_type: types.next_idx() }));
        types.push(VehicleType { shift, slots: own, siblings: Vec::new(), family_capacity, refused });
    }
    for day in problem.period() {
        let shifts = types.iter_mut().map(|vehicle_type| &mut vehicle_type.shift);
        Shift::prepare_hulls(&mut shifts.filter(|shift| shift.day == day).collect::<Vec<_>>());
    }
    let but_size_and_price = |VehicleType { shift, .. }: &VehicleType| {
        let rates =
            Rates { fixed: Cost::ZERO, per_distance: Cost::ZERO, per_driving: Cost::ZERO, ..shift.rates };
        let vehicle =
            Vehicle { capacity: vec![], skills: vec![], days: None, rates, ..shift.vehicle.anonymous() };
        (shift.vehicle.trips == 1 && shift.nights == 0).then_some((shift.day, vehicle))
    };
    let families: IndexVec<TypeId, _> = types.iter().map(but_size_and_price).collect();
    for (own, family) in families.iter_enumerated().filter(|(_, family)| family.is_some()) {
        for other in families.indices().filter(|&other| other != own && families[other] == *family) {
            types[own].family_capacity = types[own].family_capacity.max(types[other].shift.capacity);
            types[own].siblings.push(other);
        }
    }
    (types, slots)
}
