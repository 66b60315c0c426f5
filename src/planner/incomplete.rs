//! Finds the orders that some saved tours no longer serve in full.

use itertools::Itertools;

use super::parts::share_count;
use crate::model::{Call, CustomerId, Day, DaySet, IndexVec, Tour, index_vec};
use crate::schedule::Evaluator;

/// Takes out customers whose visits are too many, too few, on the wrong days or in parts that do not add up, along with any to
/// whom `from` ties them.
pub(super) fn drop_incomplete(evaluator: &Evaluator, tours: &mut [Tour]) {
    let problem = evaluator.problem();
    let mut visits: IndexVec<CustomerId, Vec<(usize, Option<Day>, usize)>> =
        index_vec![Vec::new(); problem.customers.len()];
    for (index, tour) in tours.iter().enumerate() {
        for (position, call) in tour.calls.iter().enumerate() {
            if let Call::Visit { customer, day, .. } = *call {
                visits[customer].push((index, day, position));
            }
        }
    }
    let is_complete = |&member: &CustomerId| {
        let (customer, own) = (&problem.customers[member], &visits[member]);
        let days: DaySet =
            own.iter().filter_map(|&(_, day, _)| day).filter(|day| day.0 < problem.days).collect();
        let follows = |source: CustomerId| {
            own.iter().all(|&(tour, day, at)| {
                visits[source].iter().any(|&(t, d, before)| (t, d) == (tour, day) && before < at)
            })
        };
        let is_on_its_day = |&(tour, day, _): &(usize, Option<Day>, usize)| {
            let (tour, nights) = (&tours[tour], problem.vehicles[tours[tour].vehicle].nights);
            day.is_some()
                || customer
                    .visits
                    .possible_days(problem.days)
                    .iter()
                    .any(|day| (tour.day..=tour.day.after(nights)).contains(&day))
        };
        let of = share_count(evaluator, member);
        let adds_up = |parts: &Vec<&(usize, Option<Day>, usize)>| {
            let shares =
                parts.iter().map(|&&(tour, _, at)| u64::from(tours[tour].calls[at].shares().count(of)));
            parts.len() <= customer.most_parts() as usize && shares.sum::<u64>() == u64::from(of)
        };
        let by_day = own.iter().into_group_map_by(|&&(_, day, _)| day);
        by_day.len() == customer.visits.count()
            && (by_day.len() == 1 || customer.visits.allow(days))
            && by_day.values().all(adds_up)
            && own.iter().all(is_on_its_day)
            && customer.from.is_none_or(follows)
    };
    let mut is_kept = index_vec![false; problem.customers.len()];
    problem
        .linked_groups()
        .into_iter()
        .filter(|group| group.iter().all(is_complete))
        .flatten()
        .for_each(|member| is_kept[member] = true);
    for tour in tours {
        tour.calls.retain(|call| call.customer().is_none_or(|customer| is_kept[customer]));
        tour.tidy_reloads();
    }
}
