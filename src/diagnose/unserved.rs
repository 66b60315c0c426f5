//! Says why each customer without a visit was left out.

use crate::model::{Call, Cost, Instance, Route, Rule, Site, StopKind, Tour, Unserved};
use crate::schedule::{Cargo, Scheduler};

pub(crate) fn explain(instance: &Instance, cargo: &Cargo, routes: &[Route]) -> Vec<Unserved> {
    let problem = &instance.problem;
    let mut is_served = vec![false; problem.site_count()];
    routes
        .iter()
        .flat_map(|route| route.of_kind(StopKind::Customer))
        .for_each(|stop| is_served[stop.site.0] = true);
    let groups = problem.linked_groups().into_iter().filter(|group| !is_served[problem.site_of(group[0]).0]);
    let (mut trial, kinds) = (instance.clone(), instance.interchangeable_vehicles());
    let mut unserved = Vec::new();
    for group in groups {
        let lost = group.iter().find_map(|&member| problem.customers[member].place.not_located.clone());
        let nearest_miss = kinds.iter().map(|kind| obstacle(&mut trial, cargo, &group, kind[0])).max();
        let reason = if lost.is_some() { Rule::NotLocated } else { nearest_miss.unwrap_or(Rule::Fleet) };
        let message = lost.unwrap_or_else(|| wording(reason).to_owned());
        unserved.extend(group.into_iter().map(|customer| Unserved {
            customer,
            reason,
            message: message.clone(),
            fixes: Vec::new(),
        }));
    }
    unserved.sort_by_key(|unserved| unserved.customer);
    unserved
}

/// What keeps a vehicle from serving a group alone; `Fleet` if nothing does.
fn obstacle(trial: &mut Instance, cargo: &Cargo, group: &[usize], index: usize) -> Rule {
    let vehicle = trial.problem.vehicles[index].clone();
    let calls: Vec<Call> = group.iter().map(|&member| Call::visit(member)).collect();
    let customers = group.iter().map(|&member| trial.problem.site_of(member));
    let sites: Vec<Site> =
        [Site(vehicle.depot)].into_iter().chain(customers).chain(vehicle.end.map(Site)).collect();
    let length: Option<i64> =
        sites.windows(2).map(|leg| Some(trial.travel.of(index).leg(leg[0], leg[1])?.distance.0)).sum();
    let is_in_time = |trial: &Instance| {
        let on = |day| {
            Scheduler::default()
                .best(trial, &Tour { vehicle: index, day, calls: calls.clone() }, u8::MAX)
                .map(|_| Cost::ZERO)
        };
        let days: Vec<Option<Cost>> = trial.problem.period().map(on).collect();
        let visits = &trial.problem.customers[group[0]].visits;
        if visits.count() == 1 { days.iter().any(Option::is_some) } else { visits.cheapest(&days).is_some() }
    };
    let working_days: Vec<Option<Cost>> =
        trial.problem.period().map(|day| vehicle.works_on(day).then_some(Cost::ZERO)).collect();
    match length {
        _ if !group.iter().all(|&member| trial.problem.admits(member, index)) => return Rule::Vehicle,
        None => return Rule::Unreachable,
        _ if !cargo.fits(&calls, &vehicle.capacity) => return Rule::Capacity,
        _ if vehicle.max_stops.is_some_and(|most| most < group.len()) => return Rule::MaxStops,
        Some(length) if vehicle.max_distance.is_some_and(|most| most.0 < length) => return Rule::MaxDistance,
        _ if trial.problem.customers[group[0]].visits.cheapest(&working_days).is_none() => return Rule::Days,
        _ if is_in_time(trial) => return Rule::Fleet,
        _ => {}
    }
    let relaxed = &mut trial.problem.vehicles[index];
    let suspect = if vehicle.nights > 0 {
        relaxed.nights = trial.problem.days;
        Rule::Nights
    } else {
        (relaxed.max_work, relaxed.return_by) = (None, None);
        Rule::MaxWork
    };
    let has_windows = group.iter().any(|&member| !trial.problem.customers[member].windows.is_empty());
    let rule = if is_in_time(trial) || !has_windows { suspect } else { Rule::Window };
    trial.problem.vehicles[index] = vehicle;
    rule
}

fn wording(reason: Rule) -> &'static str {
    match reason {
        Rule::Vehicle => "no vehicle is allowed here and has the skills required",
        Rule::Unreachable => "no allowed vehicle can drive there and back",
        Rule::Capacity => "the load is too large for any vehicle that may come",
        Rule::MaxStops => "no vehicle may make enough stops",
        Rule::MaxDistance => "it is further than any vehicle may drive",
        Rule::Days => "no vehicle works on its visit days",
        Rule::Nights => "the journey needs more nights away than are allowed",
        Rule::Window => "no vehicle can be there within a window",
        Rule::MaxWork => "the round trip is longer than any vehicle's working day",
        _ => "it could be served alone, but does not fit into this plan",
    }
}
