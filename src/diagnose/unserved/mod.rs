//! Why each customer without a visit was left out, and the smallest changes that would let it in.
//!
//! Nothing here is estimated: a fix is offered only after the customer has been put into the plan
//! under it, and its amount is the least for which that works.

mod openings;
mod placement;
mod relaxations;
mod wording;

use std::time::Instant;

use rayon::prelude::*;

use self::openings::Openings;
use self::placement::Placement;
use self::relaxations::{Relaxation, customer_relaxations, vehicle_relaxations};
use super::drivers::kind_name;
use crate::model::{
    Change, CustomerId, Finding, Fix, Obstacle, Problem, Route, Rule, Tour, Unserved, VehicleId, index_vec,
};
use crate::schedule::Evaluator;

const MOST_FIXES: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    /// Only whether each could be served alone, for a plan that is about to be replaced.
    Brief,
    /// Everything, for as many as there is time for.
    Full { until: Option<Instant> },
}

/// The linked groups of which nobody is visited.
fn groups_left_out(problem: &Problem, tours: &[Tour]) -> Vec<Vec<CustomerId>> {
    let mut is_served = index_vec![false; problem.customers.len()];
    tours.iter().flat_map(Tour::customers).for_each(|customer| is_served[customer] = true);
    problem
        .linked_groups()
        .into_iter()
        .filter(|group| group.iter().all(|&member| !is_served[member]))
        .collect()
}

/// Adds every wanted group that fits somewhere as the plan stands, the most important first.
pub(crate) fn top_up(
    evaluator: &Evaluator,
    tours: &mut Vec<Tour>,
    is_locked: impl Fn(&Tour) -> bool,
    is_wanted: impl Fn(&[CustomerId]) -> bool,
) {
    let mut groups = groups_left_out(evaluator.problem(), tours);
    groups.sort_by_key(|group| {
        -group.iter().map(|&member| i32::from(evaluator.problem().customers[member].priority)).sum::<i32>()
    });
    let mut openings = None;
    for group in groups.iter().filter(|group| is_wanted(group)) {
        let as_it_stands = openings.get_or_insert_with(|| Openings::new(evaluator, tours, &is_locked));
        for changed in
            Placement::new(evaluator, as_it_stands, group).place(evaluator, None).into_iter().flatten()
        {
            tours.retain(|tour| (tour.vehicle, tour.day) != (changed.vehicle, changed.day));
            tours.push(changed);
            openings = None;
        }
    }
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
    let explainer = Explainer {
        evaluator,
        plan: Openings::new(evaluator, &tours, is_locked),
        empty: Openings::empty(evaluator),
        effort,
    };
    let share = groups.len().div_ceil(4 * rayon::current_num_threads());
    let explained = groups
        .par_iter()
        .with_min_len(share)
        .map_init(|| None, |trial, group| explainer.explain(trial, group));
    let mut unserved: Vec<Unserved> = explained.flatten_iter().collect();
    unserved.sort_by_key(|unserved| unserved.customer);
    unserved
}

struct Explainer<'a> {
    evaluator: &'a Evaluator,
    plan: Openings,
    empty: Openings,
    effort: Effort,
}

impl Explainer<'_> {
    /// `trial` is a copy of the evaluator to try changes on, made when first needed.
    fn explain(&self, trial: &mut Option<Evaluator>, group: &[CustomerId]) -> Vec<Unserved> {
        let problem = self.evaluator.problem();
        let lost = group
            .iter()
            .map(|&member| &problem.customers[member])
            .find(|customer| customer.place.not_located.is_some());
        let mut found = match lost {
            Some(customer) => {
                let whose = if group.len() > 1 {
                    format!("it is tied to {}: ", customer.label())
                } else {
                    String::new()
                };
                let message = whose + customer.place.not_located.as_deref().unwrap_or_default();
                Unserved {
                    customer: group[0],
                    reason: Rule::NotLocated,
                    message,
                    obstacles: Vec::new(),
                    fixes: Vec::new(),
                }
            }
            None => self.examine(trial.get_or_insert_with(|| self.evaluator.clone()), group),
        };
        found.fixes.truncate(MOST_FIXES);
        group.iter().map(|&customer| Unserved { customer, ..found.clone() }).collect()
    }

    fn examine(&self, trial: &mut Evaluator, group: &[CustomerId]) -> Unserved {
        let problem = self.evaluator.problem();
        let is_thorough =
            matches!(self.effort, Effort::Full { until } if until.is_none_or(|until| Instant::now() < until));
        let alone = Placement::new(self.evaluator, &self.empty, group);
        let is_possible = alone.place(trial, None).is_some();
        let mut unserved = Unserved {
            customer: group[0],
            reason: Rule::Fleet,
            message: "it could be served alone, but does not fit into this plan".to_owned(),
            obstacles: Vec::new(),
            fixes: Vec::new(),
        };
        if is_possible && !is_thorough {
            return unserved;
        }
        // For each kind, the least that would let one of its vehicles serve the group alone.
        let needs: Vec<Option<Vec<Change>>> =
            self.evaluator.vehicle_types.iter().map(|kind| alone.least_of_all(trial, kind[0])).collect();
        let here = Placement::new(self.evaluator, &self.plan, group);
        if let Some(tours) = is_possible.then(|| here.place(trial, None)).flatten() {
            unserved.message =
                format!("it has no route, but would fit on {}", problem.vehicles[tours[0].vehicle].id);
            return unserved;
        }
        let singles = if is_thorough { self.single_changes(&here, trial, group) } else { Vec::new() };
        for (kind, needs) in self.evaluator.vehicle_types.iter().zip(&needs) {
            let finding = match needs.as_deref() {
                Some([]) => self.obstacle_in_plan(&here, trial, kind, &singles),
                Some(changes) => wording::obstacle(problem, group, changes),
                None => self.hopeless(group, kind[0]),
            };
            unserved.obstacles.push(Obstacle { vehicle: kind_name(problem, kind), finding });
        }
        if let Some(nearest) =
            unserved.obstacles.iter().filter(|_| !is_possible).min_by(|a, b| nearer(&a.finding, &b.finding))
        {
            unserved.reason = nearest.finding.rule;
            unserved.message =
                format!("it cannot be served even alone; {}: {}", nearest.vehicle, nearest.finding.message);
        }
        if is_thorough {
            let fixes = self.choose_fixes(&here, trial, singles, needs);
            unserved.fixes = fixes
                .into_iter()
                .map(|changes| Fix { words: wording::fix(problem, group, &changes), changes })
                .collect();
        }
        unserved
    }

    /// For each relaxation, the least change that is enough by itself: on the customer's own relaxations, and on
    /// the best vehicle of each kind. The gentlest come first.
    fn single_changes(
        &self,
        placement: &Placement,
        trial: &mut Evaluator,
        group: &[CustomerId],
    ) -> Vec<Change> {
        let problem = self.evaluator.problem();
        let mut found: Vec<(f64, Change)> = Vec::new();
        let mut try_each = |mut relaxations: Vec<Relaxation>| {
            relaxations.sort_by_key(|relaxation| relaxation.family);
            for family in relaxations.chunk_by(|a, b| a.family == b.family) {
                let mut best: Option<(i64, &Relaxation)> = None;
                for relaxation in family {
                    let most = best.map_or(relaxation.most, |(steps, _)| relaxation.most.min(steps - 1));
                    best = placement
                        .least_steps(trial, &[], relaxation, most, relaxation.vehicle)
                        .map(|steps| (steps, relaxation))
                        .or(best);
                }
                found.extend(
                    best.map(|(steps, relaxation)| (steps as f64 * relaxation.weight, relaxation.at(steps))),
                );
            }
        };
        try_each(customer_relaxations(problem, group));
        for kind in &self.evaluator.vehicle_types {
            try_each(
                self.plan
                    .vehicles_among(kind)
                    .flat_map(|vehicle| vehicle_relaxations(self.evaluator, group, vehicle))
                    .collect(),
            );
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().map(|(_, change)| change).collect()
    }

    fn choose_fixes(
        &self,
        placement: &Placement,
        trial: &mut Evaluator,
        singles: Vec<Change>,
        needs: Vec<Option<Vec<Change>>>,
    ) -> Vec<Vec<Change>> {
        let problem = self.evaluator.problem();
        let mut fixes: Vec<Vec<Change>> = Vec::new();
        for change in singles {
            let is_new =
                |fix: &Vec<Change>| std::mem::discriminant(&fix[0]) != std::mem::discriminant(&change);
            if fixes.len() + 1 < MOST_FIXES && fixes.iter().all(is_new) {
                fixes.push(vec![change]);
            }
        }
        let mut kinds: Vec<(&Vec<VehicleId>, Vec<Change>)> = self
            .evaluator
            .vehicle_types
            .iter()
            .zip(needs)
            .filter_map(|(kind, needs)| Some((kind, needs?)))
            .collect();
        kinds.sort_by_key(|(kind, needs)| (needs.len(), problem.vehicles[kind[0]].rates.fixed));
        let Some((kind, mut needs)) = kinds.into_iter().next() else { return fixes };
        if fixes.is_empty() {
            fixes.extend(
                placement.likeliest_vehicle(kind).and_then(|vehicle| placement.least_of_all(trial, vehicle)),
            );
        }
        if (needs.is_empty() || fixes.is_empty()) && problem.use_vehicles.is_none() {
            needs
                .iter_mut()
                .filter_map(Change::vehicle_mut)
                .for_each(|vehicle| *vehicle = problem.vehicles.next_idx());
            fixes.push([vec![Change::AnotherVehicle { like: kind[0] }], needs].concat());
        }
        fixes
    }

    /// For a kind that could serve the group alone.
    fn obstacle_in_plan(
        &self,
        placement: &Placement,
        trial: &mut Evaluator,
        kind: &[VehicleId],
        singles: &[Change],
    ) -> Finding {
        let problem = self.evaluator.problem();
        let is_own =
            |change: &&Change| (*change).clone().vehicle_mut().is_some_and(|vehicle| kind.contains(vehicle));
        let changes = singles.iter().find(is_own).map(|change| vec![change.clone()]);
        let changes = changes.or_else(|| {
            placement.likeliest_vehicle(kind).and_then(|vehicle| placement.least_of_all(trial, vehicle))
        });
        let full = || Finding {
            rule: Rule::Fleet,
            by: None,
            message: "no route can take it, and no vehicle is free".to_owned(),
        };
        changes
            .filter(|changes| !changes.is_empty())
            .map_or_else(full, |changes| wording::obstacle(problem, placement.group, &changes))
    }

    /// For a vehicle that no change would help.
    fn hopeless(&self, group: &[CustomerId], vehicle: VehicleId) -> Finding {
        let problem = self.evaluator.problem();
        let (rule, message) = if relaxations::round_trip(self.evaluator, group, vehicle).is_none() {
            (Rule::Unreachable, "there is no way there and back")
        } else if problem.customers[group[0]]
            .visits
            .cheapest(&vec![Some(Default::default()); problem.days.into()])
            .is_none()
        {
            (Rule::Days, "its visits do not fit into the days of the period")
        } else if group.iter().any(|&member| !problem.customers[member].windows.is_empty()) {
            (Rule::Window, "no window can be met within the period")
        } else {
            (Rule::Days, "the journey does not fit into the period")
        };
        Finding { rule, by: None, message: message.to_owned() }
    }
}

/// The vehicle that passes more of the rules is the nearer miss, and then the one that misses by less.
fn nearer(a: &Finding, b: &Finding) -> std::cmp::Ordering {
    b.rule.cmp(&a.rule).then(a.by.unwrap_or(f64::MAX).total_cmp(&b.by.unwrap_or(f64::MAX)))
}
