//! Repeat visits, after Beltrami and Bodin: choose each customer's days first, then route each day.

use itertools::Itertools;

use crate::model::{Call, Cost, CustomerId, Day, Tour, VehicleId, index_vec};
use crate::schedule::Evaluator;

/// The most often visited choose first. A day is dearer the fuller it is, and the further its nearest
/// customer is.
pub(super) fn customers_by_day(evaluator: &Evaluator) -> Vec<Vec<CustomerId>> {
    let problem = evaluator.problem();
    let mut by_day: Vec<Vec<CustomerId>> = vec![Vec::new(); problem.days.into()];
    let order =
        problem.customers.indices().sorted_by_key(|&id| usize::MAX - problem.customers[id].visits.count());
    let size = |customer: CustomerId| {
        problem.customers[customer].demand.first().map_or(0.0, |&demand| f64::from(demand)) + 1e-3
    };
    for customer in order {
        let price = |day: Day| {
            if problem.days == 1 {
                return Some(Cost::ZERO);
            }
            let alone = |vehicle| Tour { vehicle, day, calls: vec![Call::visit(customer)] };
            let able =
                evaluator.vehicle_types.iter().filter(|alike| evaluator.judge(&alone(alike[0])).is_some());
            let (vehicles, others): (usize, _) = (able.map(Vec::len).sum(), &by_day[day.index()]);
            let matrix = evaluator.instance.travel.of(VehicleId(0));
            let legs = others
                .iter()
                .filter_map(|&other| matrix.leg(problem.site_of(other), problem.site_of(customer)));
            let nearest = legs.map(|leg| leg.duration.0).min().unwrap_or(0) as f64;
            let fullness = others.iter().map(|&other| size(other)).sum::<f64>() / vehicles as f64;
            (vehicles > 0).then(|| Cost((1e3 * fullness * (1.0 + nearest).powf(0.15)) as i64))
        };
        let cheapest =
            problem.customers[customer].visits.cheapest(&problem.period().map(price).collect_vec());
        cheapest.unwrap_or_default().1.iter().for_each(|day| by_day[day.index()].push(customer));
    }
    by_day.iter_mut().for_each(|customers| customers.sort_unstable());
    by_day
}

/// A customer who did not get all its visits gets none, and a route that then breaks a rule is dropped.
pub(super) fn drop_incomplete(evaluator: &Evaluator, tours: &mut Vec<Tour>) {
    let problem = evaluator.problem();
    loop {
        let mut made = index_vec![0; problem.customers.len()];
        tours.iter().flat_map(Tour::customers).for_each(|customer| made[customer] += 1);
        let is_complete = |customer: CustomerId| made[customer] == problem.customers[customer].visits.count();
        if tours.iter().flat_map(Tour::customers).all(is_complete) {
            return;
        }
        tours.iter_mut().for_each(|tour| tour.calls.retain(|call| call.customer().is_some_and(is_complete)));
        tours.retain(|tour| !tour.calls.is_empty() && evaluator.judge(tour).is_some());
    }
}
