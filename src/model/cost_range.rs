//! Keeps the cost of any leg, and of any plan, within what can be added up.

use itertools::iproduct;

use super::{Cost, CustomerId, Fault, Instance, Legs, Table, VehicleId};

const DEAREST_PLAN: f64 = 1e11 * Cost::ONE.0 as f64;

impl Instance {
    /// Refuses rates so high that a plan's cost could overflow.
    pub fn check_cost_range(&self) -> Result<(), Fault> {
        if self.vehicle_types().iter().all(|group| self.is_within_range(group[0])) {
            return Ok(());
        }
        Err(Fault::new("a plan could cost more than 10^11", "Give the costs in a larger unit of money"))
    }

    fn is_within_range(&self, id: VehicleId) -> bool {
        let (problem, vehicle, matrix) = (&self.problem, &self.problem.vehicles[id], self.travel.of(id));
        let (rates, depot) = (vehicle.rates, vehicle.depot);
        let per_tick =
            (rates.per_distance + rates.per_driving + rates.per_work + rates.per_overtime).0 as f64;
        let ticks =
            |from, to| matrix.leg(from, to).map_or(0, |leg| leg.distance.0.max(leg.duration.0)) as f64;
        let alone = |index: CustomerId| {
            let (customer, site) = (&problem.customers[index], problem.site_of(index));
            let times = customer.times(vehicle.type_name.as_ref());
            let task = (times.setup + times.service + vehicle.compulsory_rest()).0 as f64;
            let visit = per_tick * (ticks(depot, site) + ticks(site, depot)) + rates.per_task.0 as f64 * task;
            (visit + rates.fixed.0 as f64) * customer.visits.count() as f64
        };
        // Only in a table can a leg be longer than the way round by the depot.
        let fits = |ticks: f64| per_tick * ticks < Cost::OUT_OF_REACH.0 as f64;
        let legs_fit = fits(Table::LONGEST_LEG as f64)
            || !matches!(matrix.legs, Legs::Stored(_))
            || iproduct!(problem.sites(), problem.sites()).all(|(from, to)| fits(ticks(from, to)));
        legs_fit && problem.customers.indices().map(alone).sum::<f64>() < DEAREST_PLAN
    }
}
