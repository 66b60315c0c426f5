//! Where there are more goods than the fleet can carry, who had best be left out.

use super::solution::Solution;
use super::vehicle_type::VehicleType;
use crate::model::Site;

/// The leads of those who take the most room for their worth, as many as must go for the rest to fit by weight.
pub(super) fn surplus(solution: &Solution) -> Vec<Site> {
    let data = solution.data;
    let carries = |alike: &VehicleType| alike.carries() * alike.slots.len() as f64;
    let shift = &data.types[0].shift;
    let room = |lead: Site| {
        let demand = data.clients[lead].group.iter().map(|&site| shift.sites[site].demand.0 as f64);
        demand.sum::<f64>() * shift.customer(lead).visits.count() as f64
    };
    let is_wanted = |&site: &Site| data.clients[site].lead == site && data.clients[site].skip_cost.is_none();
    let mut leads: Vec<Site> = data.customers.iter().copied().filter(is_wanted).collect();
    let mut excess =
        leads.iter().copied().map(room).sum::<f64>() - data.types.iter().map(carries).sum::<f64>();
    let room_per_worth = |lead: Site| room(lead) / data.clients[lead].worth as f64;
    leads.retain(|&lead| solution.may_remove(lead));
    leads.sort_by(|&a, &b| room_per_worth(b).total_cmp(&room_per_worth(a)));
    let must_go = |&lead: &Site| {
        let is_too_much = excess > 0.0;
        excess -= room(lead);
        is_too_much
    };
    leads.into_iter().take_while(must_go).collect()
}
