//! Changing the plan by hand. A move is previewed before it is made, and may break rules.

use std::sync::Arc;

use super::action::Action;
use super::app::{App, Request};
use super::overlay::Overlay;
use super::scene::Scene;
use super::update::stepped;
use crate::model::{Call, CustomerId, Day, Plan, Shares, StopKind, Tour, VehicleId};
use crate::planner::{Planner, Preview};

type Refusal = String;

/// A stop or a whole route on its way to another place.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Choice {
    /// The customer being moved; `None` moves the whole of `origin`.
    pub customer: Option<CustomerId>,
    shares: Shares,
    /// The route that it comes from, without the customer.
    origin: Option<Tour>,
    /// The routes and idle vehicles that it could go to.
    pub targets: Vec<Tour>,
    pub target: usize,
    pub position: usize,
    pub preview: Preview,
}

impl Choice {
    /// The tours that change, the target first.
    fn tours(&self, planner: &Planner, position: usize) -> Vec<Tour> {
        let (mut target, mut origin) = (self.targets[self.target].clone(), self.origin.clone());
        match (self.customer, &mut origin) {
            (Some(customer), _) => {
                let repeats = planner.problem().customers[customer].visits.count() > 1;
                target.calls.insert(
                    position,
                    Call::Visit { customer, day: repeats.then_some(target.day), shares: self.shares },
                );
            }
            (None, Some(origin)) => std::mem::swap(&mut target.calls, &mut origin.calls),
            (None, None) => {}
        }
        let origin = origin.filter(|origin| (origin.vehicle, origin.day) != (target.vehicle, target.day));
        let mut tours: Vec<Tour> = [target].into_iter().chain(origin).collect();
        tours.iter_mut().for_each(Tour::tidy_reloads);
        tours
    }

    /// The cheapest position in the target that keeps its rules, or else the cheapest.
    fn best_position(&self, planner: &Planner, plan: &Plan) -> usize {
        let target = &self.targets[self.target];
        let route =
            plan.routes.iter().find(|route| (route.vehicle, route.day) == (target.vehicle, target.day));
        let made = route
            .iter()
            .flat_map(|route| route.past())
            .filter(|stop| matches!(stop.kind, StopKind::Customer | StopKind::Reload));
        let first = made.count().min(target.calls.len());
        let merit = |&position: &usize| {
            let tours = self.tours(planner, position);
            let alone = if planner.problem().now.is_some() {
                planner.preview(plan, &tours)
            } else {
                planner.preview(&Plan::default(), &tours[..1])
            };
            (
                alone.violations.iter().filter(|violation| violation.vehicle.is_some()).count(),
                alone.added_cost,
            )
        };
        (first..=target.calls.len()).filter(|_| self.customer.is_some()).min_by_key(merit).unwrap_or(0)
    }
}

impl App {
    fn editable(&self) -> Result<(Scene, Arc<Planner>), Refusal> {
        let scene = self
            .scene
            .clone()
            .filter(|_| self.work.is_none())
            .ok_or("Wait for the work in progress, or stop it with Space.")?;
        let planner = scene
            .planner
            .clone()
            .ok_or("This plan's map is not at hand. Open it with --map to change it.")?;
        Ok((scene, planner))
    }

    pub fn edit(&mut self, action: Action) -> Result<(), Refusal> {
        let (scene, planner) = self.editable()?;
        let is_locked = |route: &crate::model::Route| {
            route.locked || (self.chosen_customer().is_some() && route.stops[self.cursor.stop].locked)
        };
        let is_past = |route: &crate::model::Route| {
            let is_one_stop = action != Action::ChangeVehicle && self.chosen_customer().is_some();
            route.stops[if is_one_stop { self.cursor.stop } else { 0 }].is_past()
        };
        match action {
            Action::Lock => self.toggle_lock(&scene),
            _ if self.chosen_route().is_some_and(is_past) => {
                return Err("That has begun, and stays as it was.".to_owned());
            }
            _ if self.chosen_route().is_some_and(is_locked) => {
                return Err("That is locked. l unlocks it.".to_owned());
            }
            Action::TakeOut => self.take_out(&scene, &planner),
            _ => {
                self.overlay = self
                    .begin_choice(&scene, &planner, self.chosen_customer().filter(|_| action == Action::Move))
                    .map(Overlay::Choose)
            }
        }
        Ok(())
    }

    fn toggle_lock(&mut self, scene: &Scene) {
        let (mut plan, site) =
            ((*scene.plan).clone(), self.chosen_customer().map(|customer| scene.problem.site_of(customer)));
        let Some(route) = plan.routes.get_mut(self.cursor.route) else { return };
        let is_locked = !site.map_or(route.locked, |_| route.stops[self.cursor.stop].locked);
        route.locked ^= site.is_none();
        let visits = plan
            .routes
            .iter_mut()
            .flat_map(|route| &mut route.stops)
            .filter(|stop| stop.kind == StopKind::Customer && Some(stop.site) == site);
        visits.for_each(|stop| stop.locked = is_locked);
        self.change_to(Scene { plan: Arc::new(plan), ..scene.clone() });
        self.tell(if is_locked { "Locked: re-planning leaves it as it is" } else { "Unlocked" });
    }

    /// Takes out every visit of the customer, and of those to whom `from` ties it.
    fn take_out(&mut self, scene: &Scene, planner: &Planner) {
        let Some(customer) = self.chosen_customer() else { return };
        let group = scene.problem.group_of(customer);
        let mut tours = planner.start_of(&scene.plan).tours;
        for tour in &mut tours {
            tour.calls.retain(|call| call.customer().is_none_or(|visited| !group.contains(&visited)));
            tour.tidy_reloads();
        }
        self.change_to(scene.with_plan(planner.edited(&scene.plan, &tours)));
        self.tell(format!("Took out {}", scene.problem.customers[customer].label()));
    }

    fn begin_choice(&self, scene: &Scene, planner: &Planner, customer: Option<CustomerId>) -> Option<Choice> {
        let (problem, routes) = (&scene.problem, &scene.plan.routes);
        let mut origin = self.chosen_route().map(|route| route.tour(problem));
        let (mut position, mut shares) = (0, Shares::ALL);
        if let (Some(origin), Some(route), Some(_)) = (&mut origin, self.chosen_route(), customer) {
            position = route.stops[..self.cursor.stop]
                .iter()
                .filter(|stop| matches!(stop.kind, StopKind::Customer | StopKind::Reload))
                .count();
            shares = origin.calls.remove(position).shares();
        }
        let days: Vec<Day> =
            if customer.is_some() { problem.period().collect() } else { vec![origin.as_ref()?.day] };
        let kinds = &planner.evaluator.vehicle_types;
        let mut targets: Vec<Tour> = Vec::new();
        for day in days {
            targets.extend(
                routes
                    .iter()
                    .filter(|route| route.day == day && !route.locked)
                    .map(|route| route.tour(problem)),
            );
            let is_idle = |&&vehicle: &&VehicleId| {
                problem.vehicles[vehicle].works_on(day)
                    && routes.iter().all(|route| (route.vehicle, route.day) != (vehicle, day))
            };
            let shown_of_a_kind = if customer.is_some() { 1 } else { 20 };
            targets.extend(
                kinds
                    .iter()
                    .flat_map(|kind| kind.iter().filter(is_idle).take(shown_of_a_kind))
                    .map(|&vehicle| Tour { vehicle, day, calls: Vec::new() }),
            );
        }
        let own = origin.as_ref().and_then(|origin| {
            targets.iter().position(|tour| (tour.vehicle, tour.day) == (origin.vehicle, origin.day))
        });
        own.into_iter().zip(&origin).for_each(|(own, origin)| targets[own] = origin.clone());
        let mut choice = Choice {
            customer,
            shares,
            origin,
            target: own.unwrap_or(0),
            position,
            preview: Preview::default(),
            targets: Some(targets).filter(|targets| !targets.is_empty())?,
        };
        if own.is_none() {
            choice.position = choice.best_position(planner, &scene.plan);
        }
        choice.preview = planner.preview(&scene.plan, &choice.tours(planner, choice.position));
        Some(choice)
    }

    /// Returns the choice if it is still open.
    pub fn choose(&mut self, mut choice: Choice, action: Action) -> Option<Choice> {
        let (scene, planner) = self.editable().ok()?;
        match (action, choice.customer) {
            (Action::Enter, _) if choice.preview.routes.is_empty() => {
                self.complain("What has been done cannot be changed.")
            }
            (Action::Enter, _) => {
                let tours = choice.tours(&planner, choice.position);
                self.change_to(scene.with_plan(planner.edited(&scene.plan, &tours)));
                let route = self
                    .routes()
                    .iter()
                    .position(|route| (route.vehicle, route.day) == (tours[0].vehicle, tours[0].day))?;
                self.select_route(route);
                choice.customer.into_iter().for_each(|customer| self.go_to(scene.problem.site_of(customer)));
                self.tell("Moved. u undoes it.");
                return None;
            }
            (Action::Step(by), Some(_)) => {
                choice.position = stepped(choice.position, by, choice.targets[choice.target].calls.len() + 1)
            }
            (Action::Step(by) | Action::Shift(by), _) => {
                let count = choice.targets.len();
                choice.target = (choice.target + by.rem_euclid(count as isize) as usize) % count;
                choice.position = choice.best_position(&planner, &scene.plan);
            }
            _ => return Some(choice),
        }
        choice.preview = planner.preview(&scene.plan, &choice.tours(&planner, choice.position));
        Some(choice)
    }

    /// Applies a fix to a copy of the problem, and re-plans. The user's tables are not touched.
    pub fn try_fix(&mut self, unserved: usize, fix: usize) -> Result<(), Refusal> {
        let (scene, planner) = self.editable()?;
        let (customer, fix) =
            (scene.plan.unserved[unserved].customer, &scene.plan.unserved[unserved].fixes[fix]);
        let (planner, plan) = planner
            .what_if(&scene.plan, customer, &fix.words, &fix.changes)
            .map_err(|fault| fault.to_string())?;
        self.change_to(Scene::of(planner, plan));
        self.cursor.finding = 0;
        self.go_to(scene.problem.site_of(customer));
        self.requests.push(Request::Replan);
        Ok(())
    }
}
