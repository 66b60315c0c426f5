//! Why each customer without a visit was left out, and the smallest changes that would let it in.
//!
//! Nothing here is estimated: a fix is offered only after the customer has been put into the plan
//! under it, and its amount is the least for which that works.

mod explainer;
mod obstacles;
mod openings;
mod parts;
mod placement;
mod relaxations;
mod trial;
mod wording;

use rayon::prelude::*;

pub(crate) use self::explainer::Effort;
use self::explainer::Explainer;
use self::openings::Openings;
pub(crate) use self::parts::MOST_NEW_VEHICLES;
use self::placement::Placement;
use self::trial::Trial;
use crate::model::{CustomerId, Problem, Route, Tour, Unserved, Vehicle, index_vec};
use crate::schedule::Evaluator;

/// The linked groups of which nobody is visited.
fn groups_left_out(problem: &Problem, tours: &[Tour]) -> Vec<Vec<CustomerId>> {
    let mut is_served = index_vec![false; problem.customers.len()];
    tours.iter().flat_map(Tour::customers).for_each(|customer| is_served[customer] = true);
    let groups = problem.linked_groups().into_iter();
    groups.filter(|group| group.iter().all(|&member| !is_served[member])).collect()
}

/// Adds every wanted group that fits somewhere as the plan stands, the most important first.
pub(crate) fn top_up(
    evaluator: &Evaluator,
    tours: &mut Vec<Tour>,
    is_locked: impl Fn(&Tour) -> bool,
    is_wanted: impl Fn(&[CustomerId]) -> bool,
) {
    let mut groups = groups_left_out(evaluator.problem(), tours);
    let priority = |&member: &CustomerId| i32::from(evaluator.problem().customers[member].priority);
    groups.sort_by_key(|group| -group.iter().map(priority).sum::<i32>());
    let mut openings = None;
    for group in groups.iter().filter(|group| is_wanted(group)) {
        let as_it_stands = openings.get_or_insert_with(|| Openings::new(evaluator, tours, &is_locked));
        let group = as_it_stands.with_company(evaluator.problem(), group);
        let placed = (!group.is_empty())
            .then(|| Placement::new(evaluator, as_it_stands, &group).place(evaluator, None))
            .flatten();
        for changed in placed.into_iter().flatten() {
            tours.retain(|tour| (tour.vehicle, tour.day) != (changed.vehicle, changed.day));
            tours.push(changed);
            openings = None;
        }
    }
}

/// What one more vehicle of each kind could do now. `None` if none is out, or off the road.
fn with_all_at_depot(evaluator: &Evaluator) -> Option<Evaluator> {
    evaluator.problem().vehicles.iter().any(Vehicle::is_away).then(|| {
        let mut fresh = evaluator.clone();
        fresh
            .instance
            .problem
            .vehicles
            .iter_mut()
            .for_each(|vehicle| *vehicle = vehicle.another(vehicle.id.clone()));
        fresh
    })
}

pub(crate) fn explain(evaluator: &Evaluator, routes: &[Route], effort: Effort) -> Vec<Unserved> {
    let problem = evaluator.problem();
    let tours: Vec<Tour> = routes.iter().map(|route| route.tour(problem)).collect();
    let groups = groups_left_out(problem, &tours);
    if groups.is_empty() {
        return Vec::new();
    }
    let is_locked = |tour: &Tour| {
        routes.iter().any(|route| route.locked && (route.vehicle, route.day) == (tour.vehicle, tour.day))
    };
    let at_depot = with_all_at_depot(evaluator);
    let explainer =
        Explainer::new([evaluator, at_depot.as_ref().unwrap_or(evaluator)], &tours, &is_locked, effort);
    let explained = groups.par_iter().with_min_len(groups.len().div_ceil(4 * rayon::current_num_threads()));
    let explained = explained.map_init(
        || Trial::new(evaluator, at_depot.as_ref()),
        |trial, group| explainer.explain(trial, group),
    );
    let mut unserved: Vec<Unserved> = explained.flatten_iter().collect();
    unserved.sort_by_key(|unserved| unserved.customer);
    unserved
}
