//! How many more vehicles would let in all who fit alone but not in the plan, found by trying.

use std::time::Instant;

use crate::diagnose::{MOST_NEW_VEHICLES, top_up};
use crate::model::{Change, CustomerId, Instance, Objective, Tour, Unserved, VehicleId};
use crate::schedule::{Evaluator, Prospect};
use crate::solve::{Budget, Method, Start, Task, solve};

/// A second search gets this many steps for each customer, up to a number, on a problem up to a size.
const STEPS_EACH: usize = 40;
const MOST_STEPS: usize = 4000;
const LARGEST_SEARCHED: usize = 2000;

/// `None` if no number is known to be enough: time ran out, or the number of routes is fixed.
pub(super) fn vehicles_short(
    own: &Evaluator,
    tours: &[Tour],
    locks: &Start,
    until: Option<Instant>,
) -> Option<usize> {
    let problem = own.problem();
    let rows = problem.customers.iter().zip(own.prospects());
    let mut wanted: Vec<bool> =
        rows.map(|(row, &prospect)| prospect == Prospect::Alone && row.skip_cost.is_none()).collect();
    tours.iter().flat_map(Tour::customers).for_each(|customer| wanted[customer.index()] = false);
    let left_out = wanted.iter().filter(|&&is_wanted| is_wanted).count();
    if left_out == 0 {
        return Some(0);
    }
    let is_in_time = || until.is_none_or(|until| Instant::now() < until);
    (problem.use_vehicles.is_none() && is_in_time()).then_some(())?;

    // First the plan stays as it is, and those left out take what they need of plenty more vehicles.
    let parts = problem
        .customers
        .iter()
        .zip(&wanted)
        .filter(|row| *row.1)
        .map(|(row, _)| row.most_parts().min(MOST_NEW_VEHICLES) as usize)
        .sum();
    let spares: Vec<VehicleId> = own.vehicle_types.iter().flat_map(|alike| vec![alike[0]; parts]).collect();
    let (ample, mut filled) = (Evaluator::new(with_copies(&own.instance, &spares)), tours.to_vec());
    let is_wanted = |group: &[CustomerId]| wanted[group[0].index()] && is_in_time();
    top_up(&ample, &mut filled, |tour| locks.locks(tour), is_wanted);
    let served = visited(&filled);
    (served.len() == visited(tours).len() + left_out).then_some(())?;
    let first_spare = problem.vehicles.next_idx();
    let mut taken: Vec<VehicleId> =
        filled.iter().map(|tour| tour.vehicle).filter(|&id| id >= first_spare).collect();
    taken.sort_unstable();
    taken.dedup();
    if taken.len() <= 1 || problem.customers.len() > LARGEST_SEARCHED {
        return Some(taken.len());
    }

    // Then everyone may move, which often frees some of those vehicles again.
    let originals: Vec<VehicleId> = taken.iter().map(|id| spares[id.index() - first_spare.index()]).collect();
    let mut instance = with_copies(&own.instance, &originals);
    (instance.problem.objective, instance.problem.balance) = (Objective::Fleet, None);
    // Those who are served stay so, optional or not, and no other takes their room.
    for (id, customer) in instance.problem.customers.iter_mut_enumerated() {
        if customer.skip_cost.take().is_some() && !served.contains(&id) {
            customer.vehicles = Some(Vec::new());
        }
    }
    for tour in &mut filled {
        tour.vehicle = taken
            .binary_search(&tour.vehicle)
            .map_or(tour.vehicle, |at| VehicleId::new(first_spare.index() + at));
    }
    let start = Start { focus: None, ..locks.with_tours(filled) };
    let iterations = Some((STEPS_EACH * problem.customers.len()).min(MOST_STEPS) as u64);
    let (evaluator, budget) =
        (&Evaluator::new(instance), &Budget { deadline: until, iterations, ..Budget::default() });
    let moved = solve(Method::Search, &Task { evaluator, start: &start, budget, seed: 0, watch: None }).tours;
    let fewer = (visited(&moved) == served).then(|| beyond_fleet(evaluator, &moved, first_spare));
    Some(fewer.unwrap_or(usize::MAX).clamp(1, taken.len()))
}

/// One more vehicle lets any one customer in, which must not be taken to mean all of them.
pub(super) fn qualify_fixes(unserved: &mut [Unserved], vehicles_short: Option<usize>) {
    let Some(count @ 2..) = vehicles_short else { return };
    for fix in
        unserved.iter_mut().filter(|unserved| !unserved.is_skipped()).flat_map(|unserved| &mut unserved.fixes)
    {
        if let [Change::AnotherVehicle { .. }] = fix.changes[..] {
            fix.words += &format!(" ({count} more would let in all who do not fit)");
        }
    }
}

fn visited(tours: &[Tour]) -> std::collections::BTreeSet<CustomerId> {
    tours.iter().flat_map(Tour::customers).collect()
}

fn with_copies(instance: &Instance, originals: &[VehicleId]) -> Instance {
    let mut larger = instance.clone();
    originals.iter().for_each(|&like| larger.add_vehicle(like, String::new()));
    larger
}

/// Over all types, by how many the vehicles out on the busiest day outnumber those before `first_spare`.
fn beyond_fleet(evaluator: &Evaluator, tours: &[Tour], first_spare: VehicleId) -> usize {
    let beyond = |alike: &Vec<VehicleId>| {
        let theirs = tours.iter().filter(|tour| alike.contains(&tour.vehicle));
        let away: Vec<_> =
            theirs.map(|tour| tour.day..=tour.day.after(evaluator.nights_away(tour))).collect();
        let out =
            evaluator.problem().period().map(|day| away.iter().filter(|days| days.contains(&day)).count());
        out.max().unwrap_or(0).saturating_sub(alike.partition_point(|&id| id < first_spare))
    };
    evaluator.vehicle_types.iter().map(beyond).sum()
}
