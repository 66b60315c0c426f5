//! Moving stops by hand: where they could go, and which places are best.

use itertools::Itertools;
use rayon::prelude::*;

use super::live::Rest;
use super::{Planner, Preview};
use crate::model::{
    Call, Cost, CustomerId, Day, Plan, Problem, Shares, Site, StopKind, Tour, VehicleId, limits,
};

/// A visit by the positions of its route and its stop, or an order that is on no route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifted {
    Stop { route: usize, stop: usize },
    Unserved(CustomerId),
}

/// Some visits on their way to another place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Move {
    pub visits: Vec<(CustomerId, Shares)>,
    /// The routes that they come from, without them.
    origins: Vec<Tour>,
    /// The routes and idle vehicles that they could go to, without them.
    pub targets: Vec<Tour>,
}

/// One of a move's targets, with the visits in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Offer {
    pub target: usize,
    pub tour: Tour,
    pub preview: Preview,
}

/// Whether a tour breaks a rule, and what the visits add: to its cost if it does not, else to its driving.
type Merit = (bool, i64);

pub(crate) fn is_same_shift(one: &Tour, other: &Tour) -> bool {
    (one.vehicle, one.day) == (other.vehicle, other.day)
}

impl Move {
    /// All that change when `tour` takes the visits, that one first.
    pub fn tours(&self, tour: &Tour) -> Vec<Tour> {
        let others = self.origins.iter().filter(|origin| !is_same_shift(origin, tour));
        let mut tours = [tour].into_iter().chain(others).cloned().collect_vec();
        tours.iter_mut().for_each(Tour::tidy_reloads);
        tours
    }

    fn calls(&self, problem: &Problem, day: Day) -> Vec<Call> {
        let call = |&(customer, shares): &(CustomerId, Shares)| Call::Visit {
            customer,
            day: (problem.customers[customer].visits.count() > 1).then_some(day),
            shares,
        };
        self.visits.iter().map(call).collect()
    }
}

impl Planner {
    /// The routes that are not locked or over, and some idle vehicles of each kind.
    pub fn targets(&self, plan: &Plan, day: Day, of_a_kind: usize) -> Vec<Tour> {
        let problem = self.problem();
        let routes = plan.routes.iter().filter(|route| route.day == day && !route.locked);
        let routes =
            routes.filter(|route| !route.is_finished() && !problem.vehicles[route.vehicle].is_off_road);
        let is_idle = |&&vehicle: &&VehicleId| {
            problem.vehicles[vehicle].works_on(day)
                && plan.routes.iter().all(|route| (route.vehicle, route.day) != (vehicle, day))
        };
        let idle =
            self.evaluator.vehicle_types.iter().flat_map(|kind| kind.iter().filter(is_idle).take(of_a_kind));
        let idle = idle.map(|&vehicle| Tour { vehicle, day, calls: Vec::new() });
        routes.map(|route| route.tour(problem)).chain(idle).collect()
    }

    pub fn lift(&self, plan: &Plan, lifted: &[Lifted]) -> Move {
        let (problem, mut visits, mut origins) = (self.problem(), Vec::new(), Vec::new());
        for (index, route) in plan.routes.iter().enumerate() {
            let calls = route
                .stops
                .iter()
                .positions(|stop| matches!(stop.kind, StopKind::Customer | StopKind::Reload));
            let mut goes = calls.map(|stop| lifted.contains(&Lifted::Stop { route: index, stop }));
            let (mut tour, before) = (route.tour(problem), visits.len());
            tour.calls.retain(|call| {
                let customer = goes.next().filter(|&goes| goes).and(call.customer());
                visits.extend(customer.map(|customer| (customer, call.shares())));
                customer.is_none()
            });
            origins.extend((visits.len() > before).then_some(tour));
        }
        let unserved = lifted.iter().flat_map(|&own| match own {
            Lifted::Unserved(customer) => problem.group_of(customer),
            Lifted::Stop { .. } => Vec::new(),
        });
        let sources_first = unserved.unique().sorted_by_key(|&id| problem.ancestors(id).count());
        visits.extend(sources_first.map(|customer| (customer, Shares::ALL)));
        let targets = problem.period().flat_map(|day| self.targets(plan, day, 1));
        let lightened =
            |tour: Tour| origins.iter().find(|origin| is_same_shift(origin, &tour)).cloned().unwrap_or(tour);
        Move { visits, targets: targets.map(lightened).collect(), origins }
    }

    /// The best place in each of `targets`, and of those the best few. Those that break no rule come first. Where the
    /// visits are now is no offer.
    pub fn offers(&self, plan: &Plan, moved: &Move, targets: &[usize], most: usize) -> Vec<Offer> {
        let rest = self.rest_of(plan);
        let present = plan.routes.iter().map(|route| route.tour(self.problem())).collect_vec();
        let place = |&target: &usize| {
            let places = self.places_in(rest.as_ref(), moved, &moved.targets[target]);
            let is_new = |(_, tour): &(Merit, Tour)| targets.len() == 1 || !present.contains(tour);
            let places = places.into_iter().filter(is_new).take(most.div_ceil(targets.len()));
            places.map(|(merit, tour)| (merit, target, tour)).collect_vec()
        };
        let mut places: Vec<_> = targets.par_iter().flat_map_iter(place).collect();
        places.sort_by_key(|&(merit, ..)| merit);
        places.truncate(most);
        let offer = |(_, target, tour): (Merit, usize, Tour)| Offer {
            preview: self.preview_in(rest.as_ref(), plan, &moved.tours(&tour)),
            target,
            tour,
        };
        let mut offers: Vec<Offer> = places.into_par_iter().map(offer).collect();
        offers.retain(|offer| !offer.preview.routes.is_empty());
        offers.sort_by_key(|offer| (offer.preview.violations.len(), offer.preview.added_cost));
        offers
    }

    /// Ways to put a move's visits into a tour, the best first. Several go in one by one.
    fn places_in(&self, rest: Option<&Rest>, moved: &Move, target: &Tour) -> Vec<(Merit, Tour)> {
        let (judge, new) = (rest.map_or(self, |rest| &rest.planner), moved.calls(self.problem(), target.day));
        let mut whole = Tour { calls: [&target.calls[..], &new].concat(), ..*target };
        // What is left of a tour ends as the whole does, so positions count from the end.
        let left = rest.map_or(Some(whole.clone()), |rest| rest.tour_of(&whole, &mut Vec::new()));
        let Some(mut left) = left.filter(|left| left.calls.len() >= new.len()) else { return Vec::new() };
        let rows = left.calls.split_off(left.calls.len() - new.len());
        whole.calls.truncate(target.calls.len());
        let is_past = |call: &&Call| {
            call.customer().is_some_and(|row| judge.problem().customers[row].standing.is_past())
        };
        let (first, before) = (left.calls.iter().take_while(is_past).count(), judge.burden(&left));
        let with = |tour: &Tour, behind: usize, calls: &[Call]| {
            let (head, tail) = tour.calls.split_at(tour.calls.len().saturating_sub(behind));
            Tour { calls: [head, calls, tail].concat(), ..*tour }
        };
        let mut ranked = Vec::new();
        for (&call, &row) in new.iter().zip(&rows) {
            let trips = whole.calls.split(|&call| call == Call::Reload).count();
            let may_reload =
                !whole.calls.is_empty() && trips < self.problem().vehicles[whole.vehicle].trips as usize;
            let places =
                (0..=left.calls.len() - first).map(|behind| (behind, 1)).chain(may_reload.then_some((0, 0)));
            let try_place = |(behind, from): (usize, usize)| {
                let left = with(&left, behind, &[Call::Reload, row][from..]);
                let (cost, driving) = judge.burden(&left);
                let merit = cost
                    .map_or((true, driving - before.1), |cost| (false, (cost - before.0.unwrap_or(cost)).0));
                (merit, with(&whole, behind, &[Call::Reload, call][from..]), left)
            };
            ranked = places.map(try_place).sorted_by_key(|place| place.0).collect_vec();
            (whole, left) = (ranked[0].1.clone(), ranked[0].2.clone());
        }
        ranked.into_iter().map(|(merit, whole, _)| (merit, whole)).collect()
    }

    /// What a tour costs if it keeps its rules, and how long it drives in any case.
    fn burden(&self, tour: &Tour) -> (Option<Cost>, i64) {
        if tour.calls.is_empty() {
            return (Some(Cost::ZERO), 0);
        }
        let (problem, matrix) = (self.problem(), self.evaluator.instance.travel.of(tour.vehicle));
        let vehicle = &problem.vehicles[tour.vehicle];
        let site = |call: &Call| call.customer().map_or(vehicle.depot, |id| problem.site_of(id));
        let sites = [vehicle.depot].into_iter().chain(tour.calls.iter().map(site)).chain(vehicle.end);
        let time =
            |(from, to): (Site, Site)| matrix.leg(from, to).map_or(limits::TICKS, |leg| leg.duration.0);
        (
            self.evaluator.judge_in_haste(tour).map(|verdict| verdict.cost),
            sites.tuple_windows().map(time).sum(),
        )
    }
}
