//! A problem together with its travel.

use super::{
    Customer, CustomerId, Ground, IndexVec, Legs, Point, Problem, Ruler, Site, Traffic, Travel, Vehicle,
    VehicleId, index_vec,
};

/// A problem with its travel matrices: all that a solver needs.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub problem: Problem,
    /// On free roads.
    pub travel: Travel,
    pub traffic: Traffic,
}

impl Instance {
    /// Gives the problem back if its travel needs a map.
    pub fn without_roads(problem: Problem) -> Result<Self, Box<Problem>> {
        let points = || problem.places().map(|place| place.point.map_or([f64::NAN; 2], Point::xy)).collect();
        let is_on_earth = problem.places().any(|place| place.lat_lon().is_some());
        let legs: Vec<Legs> = match (Ruler::of(&problem.ground, is_on_earth), &problem.ground) {
            (Some(ruler), _) => vec![Legs::Measured(points(), ruler)],
            (None, Ground::Roads(_)) => return Err(Box::new(problem)),
            (None, ground) => ground.tables().iter().cloned().map(Legs::Stored).collect(),
        };
        let of_vehicle =
            problem.vehicles.iter().map(|v| (v.table.min(legs.len() - 1), v.speed_factor)).collect();
        Ok(Self {
            traffic: Traffic::new(&problem, Vec::new()),
            travel: Travel {
                legs: legs.into(),
                of_vehicle,
                walks: Default::default(),
                rounds_up: problem.rounds_up,
            },
            problem,
        })
    }

    /// The same problem for some of the customers, numbered in the order given. They must include each
    /// other's predecessors.
    pub fn among(&self, customers: &IndexVec<CustomerId, CustomerId>) -> Self {
        let problem = &self.problem;
        let mut renumbered = index_vec![CustomerId::default(); problem.customers.len()];
        customers.iter_enumerated().for_each(|(new, &old)| renumbered[old] = new);
        let kept = |&old: &CustomerId| {
            let customer = problem.customers[old].clone();
            let visit_after = customer.visit_after.iter().map(|&earlier| renumbered[earlier]).collect();
            Customer { from: customer.from.map(|source| renumbered[source]), visit_after, ..customer }
        };
        let sites: Vec<Site> = problem
            .depots
            .indices()
            .chain(customers.iter().map(|&customer| problem.site_of(customer)))
            .collect();
        // Refilling the clone's list keeps a third copy of the customers out of memory.
        let mut problem = problem.clone();
        problem.customers.clear();
        problem.customers.extend(customers.iter().map(kept));
        for past in problem.vehicles.iter_mut().filter_map(|vehicle| vehicle.duty.under_way.as_mut()) {
            past.so_far = renumbered[past.so_far];
        }
        Self {
            problem,
            travel: self.travel.among(&sites, self.problem.depots.len()),
            traffic: self.traffic.among(&sites),
        }
    }

    pub fn add_vehicle(&mut self, like: VehicleId, id: String) {
        self.problem.add_vehicle(like, id);
        self.travel.of_vehicle.push(self.travel.of_vehicle[like]);
    }

    /// Vehicles sorted into types, whose members can stand in for each other.
    pub fn vehicle_types(&self) -> Vec<Vec<VehicleId>> {
        let problem = &self.problem;
        let mut named_by = index_vec![Vec::new(); problem.vehicles.len()];
        for (index, customer) in problem.customers.iter_enumerated() {
            customer.vehicles.iter().flatten().for_each(|&vehicle| named_by[vehicle].push(index));
        }
        let anonymous: IndexVec<VehicleId, _> = problem.vehicles.iter().map(Vehicle::anonymous).collect();
        let is_promised = |id: VehicleId| {
            problem.change_prices.is_some() && !problem.vehicles[id].duty.departures.is_empty()
        };
        let mut types: Vec<Vec<VehicleId>> = Vec::new();
        for index in problem.vehicles.indices() {
            let alike = |other: VehicleId| {
                named_by[other] == named_by[index]
                    && anonymous[other] == anonymous[index]
                    && !is_promised(other)
                    && !is_promised(index)
            };
            match types.iter_mut().rev().find(|members| alike(members[0])) {
                Some(members) => members.push(index),
                None => types.push(vec![index]),
            }
        }
        types
    }
}
