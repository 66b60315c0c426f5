//! Vehicles that can stand in for each other, on one day.

use std::ops::Range;
use std::sync::Arc;

use super::{Legs, Needs, NodeId};
use crate::model::{
    Break, Cost, CustomerId, Day, Duration, Instance, Load, Rates, Site, Vehicle, VehicleId, Window,
};
use crate::solve::search::timing::Shift;

/// Stands for "no limit" in the inner loops, with room left to add to it.
const UNLIMITED: i64 = i64::MAX / 4;

/// A vehicle on a day: the place for one route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub vehicle: VehicleId,
    pub kind: usize,
}

pub(crate) struct Kind<'a> {
    /// The first of the kind, and its index.
    pub vehicle: &'a Vehicle,
    pub example: VehicleId,
    /// The same for the same vehicles on every day.
    pub group: usize,
    pub day: Day,
    pub slots: Range<usize>,
    /// Into [`super::Setup::legs`].
    pub legs: usize,
    pub start: NodeId,
    pub end: NodeId,
    /// As the objective counts them.
    pub rates: Rates,
    /// What a tick of a leg costs, counting the driver's time on it. Where legs take as long as they
    /// are long, all of it is in `per_length`.
    pub per_length: Cost,
    pub per_drive: Cost,
    pub capacity: Vec<Load>,
    pub max_length: i64,
    pub max_drive: i64,
    pub max_stops: usize,
    pub nights: u8,
    /// The time within which its route lies.
    pub span: Window,
    pub shift: Shift,
    /// Labels only filter for this kind, and the scheduler has the last word.
    pub is_simulated: bool,
    /// Other kinds that differ only in size and price, so that a route keeps its times on them.
    pub siblings: Vec<usize>,
    /// The largest first capacity among itself and its siblings.
    pub family_capacity: Load,
    /// A bit for each node that it may not visit. Empty if the problem has no such rules.
    refused: Arc<[u64]>,
}

impl Kind<'_> {
    #[inline]
    pub fn price(&self, length: i64, drive: i64) -> Cost {
        self.per_length * length + self.per_drive * drive
    }

    /// How far a demand in the first measure is beyond the capacity.
    #[inline]
    pub fn overload(&self, demand: Load) -> Load {
        self.capacity.first().map_or(Load::ZERO, |&most| (demand - most).max(Load::ZERO))
    }

    #[inline]
    pub fn admits(&self, node: NodeId) -> bool {
        self.refused.get(node as usize / 64).is_none_or(|bits| bits >> (node % 64) & 1 == 0)
    }

    #[inline]
    pub fn has_no_range_limit(&self) -> bool {
        self.max_length == UNLIMITED && self.max_drive == UNLIMITED
    }

    pub fn covers(&self, day: Day) -> bool {
        (self.day..=self.day.after(self.nights)).contains(&day)
    }
}

/// `order` has the customer of each node.
pub(super) fn kinds_and_slots<'a>(
    instance: &'a Instance,
    order: &[CustomerId],
    legs: &[Legs],
    needs: Needs,
) -> (Vec<Kind<'a>>, Vec<Slot>) {
    let problem = &instance.problem;
    let (mut kinds, mut slots) = (Vec::new(), Vec::new());
    for (number, group) in instance.interchangeable_vehicles().into_iter().enumerate() {
        let bits = |customers: &[CustomerId]| {
            customers
                .iter()
                .rfold(0, |bits, &customer| bits << 1 | u64::from(!problem.admits(customer, group[0])))
        };
        let refused: Arc<[u64]> =
            if needs.admission { order.chunks(64).map(bits).collect() } else { Arc::default() };
        for day in problem.period().filter(|&day| problem.vehicles[group[0]].works_on(day)) {
            let first = slots.len();
            slots.extend(group.iter().map(|&vehicle| Slot { vehicle, kind: kinds.len() }));
            kinds.push(Kind {
                group: number,
                refused: refused.clone(),
                ..describe(instance, legs, group[0], day, first..slots.len())
            });
        }
    }
    if !needs.load_profile && !needs.nights {
        find_siblings(&mut kinds);
    }
    (kinds, slots)
}

fn describe<'a>(
    instance: &'a Instance,
    legs: &[Legs],
    example: VehicleId,
    day: Day,
    slots: Range<usize>,
) -> Kind<'a> {
    let problem = &instance.problem;
    let vehicle = &problem.vehicles[example];
    let depot_node = |depot: Site| (problem.customers.len() + depot.index()) as NodeId;
    let rates = problem.counted_rates(example);
    let matrix = instance.travel.matrix_of_vehicle[example];
    let (per_length, per_drive) = match (rates.per_distance, rates.per_driving + rates.per_work) {
        (per_length, per_drive) if legs[matrix].drive.is_none() => (per_length + per_drive, Cost::ZERO),
        apart => apart,
    };
    let nights = vehicle.nights.min(problem.days - 1 - day.0);
    let pause = match vehicle.break_rule {
        Some(Break::Within { length, window }) => Some((window.shifted(problem.scale.midnight(day)), length)),
        _ => None,
    };
    let max_work: Duration = vehicle.max_work.unwrap_or(Shift::FREE.max_work);
    let capacity: Vec<Load> = vehicle.capacity.iter().map(|limit| limit.unwrap_or(Load(UNLIMITED))).collect();
    Kind {
        vehicle,
        example,
        group: 0,
        day,
        slots,
        legs: matrix,
        start: depot_node(vehicle.depot),
        end: depot_node(vehicle.end.unwrap_or(problem.depots.next_idx())),
        rates,
        per_length,
        per_drive,
        max_length: vehicle.max_distance.map_or(UNLIMITED, |distance| distance.0),
        max_drive: vehicle.max_driving.map_or(UNLIMITED, |time| time.0),
        max_stops: vehicle.max_stops.unwrap_or(usize::MAX),
        nights,
        span: Window::new(
            problem.departure_period(vehicle, day).open,
            problem.end_of_work(vehicle, day.after(nights)),
        ),
        shift: if nights > 0 {
            Shift::FREE
        } else {
            Shift { max_work, pause, always_pauses: vehicle.compulsory_break.is_some() }
        },
        is_simulated: nights > 0 || matches!(vehicle.break_rule, Some(Break::Every { .. })),
        siblings: Vec::new(),
        refused: Arc::default(),
        family_capacity: capacity.first().copied().unwrap_or(Load(UNLIMITED)),
        capacity,
    }
}

fn find_siblings(kinds: &mut [Kind]) {
    let rest_of = |kind: &Kind| {
        let rates = Rates { per_work: kind.rates.per_work, ..Rates::default() };
        (
            kind.day,
            Vehicle {
                id: String::new(),
                capacity: vec![],
                skills: vec![],
                days: None,
                rates,
                ..kind.vehicle.clone()
            },
        )
    };
    let rests: Vec<_> = kinds.iter().map(rest_of).collect();
    for index in 0..kinds.len() {
        let is_sibling =
            |&other: &usize| other != index && rests[other] == rests[index] && !kinds[index].is_simulated;
        let siblings: Vec<usize> = (0..kinds.len()).filter(is_sibling).collect();
        let largest = siblings.iter().filter_map(|&other| kinds[other].capacity.first().copied()).max();
        kinds[index].family_capacity = largest.unwrap_or_default().max(kinds[index].family_capacity);
        kinds[index].siblings = siblings;
    }
}
