//! Carries a saved plan over to a problem that may have changed since.

use itertools::Itertools;

use super::parts::share_count;
use crate::formats::Listing;
use crate::model::{
    Call, CustomerId, Day, DaySet, Fault, IndexVec, Plan, Problem, Route, StopKind, Tour, VehicleId,
    index_vec,
};
use crate::schedule::Evaluator;
use crate::solve::Start;

/// Locks the routes of the vehicle with this id, or the stops of the customer. `vehicle:` or `customer:`
/// before it says which. Returns a warning if it could mean both.
pub(super) fn lock(problem: &Problem, plan: &mut Plan, name: &str) -> Result<Option<String>, Fault> {
    let [vehicle, customer] = ["vehicle:", "customer:"].map(|kind| name.strip_prefix(kind).unwrap_or(name));
    let (mut routes, mut stops) = (0, 0);
    for route in &mut plan.routes {
        let is_named = problem.vehicles[route.vehicle].id == vehicle;
        (route.locked, routes) = (route.locked || is_named, routes + usize::from(is_named));
        for stop in &mut route.stops {
            let is_named = stop.kind == StopKind::Customer && problem.id(stop.site) == customer;
            (stop.locked, stops) = (stop.locked || is_named, stops + usize::from(is_named));
        }
    }
    if routes + stops == 0 {
        let problem = format!("the saved plan has no route or stop \"{name}\"");
        return Err(
            Fault::new(problem, "Name a vehicle that it uses, or a customer that it serves").at("--lock")
        );
    }
    let is_both = problem.vehicles_by_id().contains_key(name) && problem.customers_by_id().contains_key(name);
    let locked = if routes == 0 {
        "the customer is"
    } else if stops == 0 {
        "the vehicle is"
    } else {
        "both are"
    };
    Ok(is_both.then(|| {
        format!("--lock {name} names a vehicle and a customer, and {locked} locked. Write vehicle:{name} or customer:{name}")
    }))
}

/// The saved routes in terms of the new problem, matched by id. What no longer fits is left for the
/// search to place again, unless it is locked: that is an error.
pub(super) fn carry_over(old: &Problem, plan: &Plan, evaluator: &Evaluator) -> Result<Start, Fault> {
    let new = evaluator.problem();
    let old = &*old.with_ids_of(new);
    let (customers, vehicles) = (new.customers_by_id(), new.vehicles_by_id());
    let (mut start, mut origins) = (Start::default(), Vec::new());
    for route in &plan.routes {
        let locked_stops = route.of_kind(StopKind::Customer).filter(|stop| stop.locked);
        start.locked_customers.extend(locked_stops.filter_map(|stop| customers.get(old.id(stop.site))));
        let is_free = |&vehicle: &VehicleId| {
            route.day.0 < new.days
                && new.vehicles[vehicle].works_on(route.day)
                && !start.tours.iter().any(|tour| (tour.vehicle, tour.day) == (vehicle, route.day))
        };
        let Some(vehicle) = vehicles.get(&*old.vehicles[route.vehicle].id).copied().filter(is_free) else {
            if route.locked || route.stops.iter().any(|stop| stop.locked) {
                return Err(stuck(old, route));
            }
            continue;
        };
        let calls = route.stops_by_day().filter_map(|(day, stop)| match stop.kind {
            StopKind::Reload => Some(Call::Reload),
            StopKind::Customer => {
                let customer = customers
                    .get(old.id(stop.site))
                    .copied()
                    .filter(|&customer| new.admits(customer, vehicle))?;
                Some(Call::Visit {
                    customer,
                    day: (new.customers[customer].visits.count() > 1).then_some(day),
                    shares: stop.shares(),
                })
            }
            _ => None,
        });
        start.locked_tours.extend(route.locked.then_some(start.tours.len()));
        start.tours.push(Tour { vehicle, day: route.day, calls: calls.collect() });
        origins.push(route);
    }
    drop_incomplete(evaluator, &mut start.tours);
    for (tour, route) in start.tours.iter().zip(origins) {
        let is_held = |customer: CustomerId| route.locked || start.locked_customers.contains(&customer);
        let mut core = Tour {
            calls: tour.calls.iter().copied().filter(|call| call.customer().is_none_or(is_held)).collect(),
            ..*tour
        };
        core.tidy_reloads();
        let held = route
            .of_kind(StopKind::Customer)
            .filter(|stop| (route.locked || stop.locked) && customers.contains_key(old.id(stop.site)));
        let is_sound = |tour: &Tour| evaluator.judge(tour).is_some();
        if core.customers().count() < held.count()
            || !(core.calls.is_empty() || is_sound(&core) || is_sound(tour))
        {
            return Err(stuck(old, route));
        }
    }
    start.approaches = Listing::of_plan(old, plan).approaches(new);
    Ok(start)
}

fn stuck(problem: &Problem, route: &Route) -> Fault {
    let place =
        format!("the route of {} on {}", problem.vehicles[route.vehicle].id, problem.day_name(route.day));
    Fault::new(
        "what is locked in it breaks the present rules, so it cannot be kept",
        "Unlock it, or see what is broken with milkrun check",
    )
    .at(place)
}

/// Takes out customers whose visits are too many, too few, on the wrong days or in parts that do not add up, along with any to
/// whom `from` ties them.
fn drop_incomplete(evaluator: &Evaluator, tours: &mut [Tour]) {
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
