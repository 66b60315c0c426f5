//! Every route and idle vehicle that could take one more customer.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::model::{Cost, CustomerId, Day, DaySet, Duration, IndexVec, Problem, Tour, VehicleId, index_vec};
use crate::schedule::{Evaluator, Route};

/// A route, or an idle vehicle on a day.
pub(super) struct CandidateRoute {
    pub tour: Tour,
    pub route: Route,
    /// How long it may stay away before its vehicle is wanted.
    pub most_nights: u8,
    /// As [`Shift::leeway`](crate::schedule::Shift::leeway) gives it.
    pub leeway: Vec<[Duration; 2]>,
    /// If it is idle: the other vehicles like it that are, and can be spared for as long.
    pub spares: Vec<VehicleId>,
}

impl CandidateRoute {
    pub fn new(evaluator: &Evaluator, tour: Tour, most_nights: u8, spares: Vec<VehicleId>) -> Self {
        let (shift, route) = evaluator.route(&tour);
        Self { leeway: shift.leeway(&route.nodes), tour, route, most_nights, spares }
    }
}

pub(super) struct Openings {
    pub candidates: Vec<CandidateRoute>,
    /// How many routes may still be added.
    pub spare_routes: usize,
    is_served: IndexVec<CustomerId, bool>,
    /// The vehicle that serves each `same_vehicle` label.
    crews: BTreeMap<String, VehicleId>,
}

impl Openings {
    pub fn empty(evaluator: &Evaluator) -> Self {
        Self { spare_routes: usize::MAX, ..Self::new(evaluator, &[], |_| false) }
    }

    pub fn new(evaluator: &Evaluator, tours: &[Tour], is_locked: impl Fn(&Tour) -> bool) -> Self {
        let problem = evaluator.problem();
        let mut starts = index_vec![DaySet::default(); problem.vehicles.len()];
        let mut busy = starts.clone();
        for tour in tours {
            let nights = evaluator.nights_away(tour);
            starts[tour.vehicle] = starts[tour.vehicle].with(tour.day);
            busy[tour.vehicle] =
                (0..=nights).map(|night| tour.day.after(night)).fold(busy[tour.vehicle], DaySet::with);
        }
        let most_nights = |vehicle: VehicleId, day: Day| {
            starts[vehicle].iter().find(|&next| next > day).map_or(u8::MAX, |next| next.0 - day.0 - 1)
        };
        let idle = |(alike, day): (&Vec<VehicleId>, Day)| {
            let free = alike.iter().copied().filter(|&vehicle| !busy[vehicle].contains(day));
            let mut spares = free.min_set_by_key(|&vehicle| u8::MAX - most_nights(vehicle, day));
            spares.reverse();
            let vehicle = spares.pop()?;
            Some(CandidateRoute::new(
                evaluator,
                Tour { vehicle, day, calls: Vec::new() },
                most_nights(vehicle, day),
                spares,
            ))
        };
        let candidate = |tour: &Tour| {
            CandidateRoute::new(evaluator, tour.clone(), most_nights(tour.vehicle, tour.day), Vec::new())
        };
        let idle = evaluator.vehicle_types.iter().cartesian_product(problem.period()).filter_map(idle);
        let open = tours.iter().filter(|tour| !is_locked(tour)).map(candidate).chain(idle);
        let spare_routes =
            problem.use_vehicles.map_or(usize::MAX, |wanted| wanted.saturating_sub(tours.len()));
        let (mut is_served, mut crews) = (index_vec![false; problem.customers.len()], BTreeMap::new());
        for (tour, customer) in
            tours.iter().flat_map(|tour| tour.customers().map(move |customer| (tour, customer)))
        {
            is_served[customer] = true;
            crews.extend(problem.customers[customer].same_vehicle.clone().map(|label| (label, tour.vehicle)));
        }
        Self { candidates: open.collect(), spare_routes, is_served, crews }
    }

    /// A group, after those that it must follow and that are not served yet.
    pub fn with_company(&self, problem: &Problem, group: &[CustomerId]) -> Vec<CustomerId> {
        problem.with_company(group).into_iter().filter(|&member| !self.is_served[member]).collect()
    }

    /// The vehicles that serve the labels of a group.
    pub fn crews_of(&self, problem: &Problem, group: &[CustomerId]) -> impl Iterator<Item = VehicleId> {
        group
            .iter()
            .filter_map(|&member| self.crews.get(problem.customers[member].same_vehicle.as_ref()?).copied())
    }

    /// What a sound tour costs beyond the route whose place it would take.
    pub fn added_cost(&self, evaluator: &Evaluator, tour: &Tour) -> Cost {
        let cost =
            |tour: &Tour| evaluator.judge(tour).filter(|_| !tour.calls.is_empty()).unwrap_or_default().cost;
        let mut present = self.candidates.iter().map(|candidate| &candidate.tour);
        cost(tour)
            - present.find(|old| (old.vehicle, old.day) == (tour.vehicle, tour.day)).map_or(Cost::ZERO, cost)
    }

    /// Whether a vehicle's routes keep the rules as they stand.
    pub fn is_sound(&self, evaluator: &Evaluator, vehicle: VehicleId) -> bool {
        let mut own =
            self.candidates.iter().map(|candidate| &candidate.tour).filter(|tour| tour.vehicle == vehicle);
        own.all(|tour| tour.calls.is_empty() || evaluator.judge(tour).is_some())
    }

    /// Those of some vehicles that have a candidate route.
    pub fn vehicles_among(&self, alike: &[VehicleId]) -> impl Iterator<Item = VehicleId> {
        let vehicles = self.candidates.iter().map(|candidate| candidate.tour.vehicle);
        vehicles.filter(|vehicle| alike.binary_search(vehicle).is_ok()).sorted().dedup()
    }
}
