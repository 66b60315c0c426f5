//! Changing the plan by hand.

use std::sync::Arc;

use itertools::Itertools;

use super::Refusal;
use crate::formats::counted;
use crate::model::{CustomerId, Plan, Route, Rule, Tour};
use crate::planner::{Lifted, Planner, Preview};
use crate::tui::action::Action;
use crate::tui::app::{App, Request};
use crate::tui::dialog::{Choice, Handover, Overlay};
use crate::tui::orders::Order;
use crate::tui::scene::Scene;

pub(super) const BUSY: &str = "Wait for the work in progress, or stop it with Space.";
const PAST: &str = "That has begun, and stays as it was.";
const LOCKED: &str = "That is locked. l unlocks it.";

/// One by its name, and several by their number.
fn named(scene: &Scene, customers: &[CustomerId]) -> String {
    match customers {
        &[only] => scene.problem.customers[only].label().to_owned(),
        several => counted(several.len(), "stop"),
    }
}

impl App {
    pub fn planner(&self) -> Result<(Scene, Arc<Planner>), Refusal> {
        let both = self.scene.clone().and_then(|scene| Some((scene.clone(), scene.planner?)));
        let why = if self.work.is_some() {
            BUSY
        } else {
            "This plan's map is not at hand. Open it with --map to change it."
        };
        both.ok_or_else(|| why.to_owned())
    }

    fn editable(&self) -> Result<(Scene, Arc<Planner>), Refusal> {
        self.planner().and_then(|both| if self.work.is_some() { Err(BUSY.to_owned()) } else { Ok(both) })
    }

    pub(super) fn mark(&mut self) {
        let Some(id) = self.chosen_order().map(|order| order.id.clone()) else { return };
        if !self.cursor.marked.remove(&id) {
            self.cursor.marked.insert(id);
        }
        self.step(1);
    }

    /// The marked orders, or else the chosen one.
    pub(super) fn picked(&self) -> Vec<&Order> {
        let orders = self.scene.iter().flat_map(Scene::orders);
        let marked = orders.filter(|order| self.cursor.marked.contains(&order.id)).collect_vec();
        if marked.is_empty() { Vec::from_iter(self.chosen_order()) } else { marked }
    }

    /// Of the chosen order it is the chosen visit, and of any other the next.
    fn lifted(&self, plan: &Plan) -> Result<Vec<(CustomerId, Lifted)>, Refusal> {
        let lift = |order: &Order| {
            let customer = order.customer.ok_or(format!("{} is cancelled. o restores it.", order.name))?;
            let chosen = self.chosen_route_index().map(|route| (route, self.cursor.stop));
            let Some((route, stop)) =
                (if self.chosen_customer() == Some(customer) { chosen } else { order.visit })
            else {
                return match order.visit.filter(|&(route, stop)| plan.routes[route].stops[stop].is_past()) {
                    Some(_) => Err("That has failed. On its stop, d and t try it again.".to_owned()),
                    None => Ok((customer, Lifted::Unserved(customer))),
                };
            };
            match &plan.routes[route].stops[stop] {
                own if own.is_past() => Err(PAST.to_owned()),
                own if own.is_locked_for_good() || plan.routes[route].locked => Err(LOCKED.to_owned()),
                _ => Ok((customer, Lifted::Stop { route, stop })),
            }
        };
        self.picked().into_iter().map(lift).collect()
    }

    pub(super) fn edit(&mut self, action: Action) -> Result<(), Refusal> {
        let (scene, planner) = self.editable()?;
        let nowhere = "No vehicle can take it: they are locked, off the road or back.";
        match (action, self.chosen_route()) {
            (Action::Lock, _) => self.toggle_lock(&scene),
            (Action::ChangeVehicle, Some(route)) if route.stops[0].is_past() => return Err(PAST.to_owned()),
            (Action::ChangeVehicle, Some(route)) if route.locked => return Err(LOCKED.to_owned()),
            (Action::ChangeVehicle, route) => {
                let handover =
                    route.and_then(|route| Handover::new(&planner, &scene.plan, route.tour(&scene.problem)));
                self.overlay = Some(Overlay::Hand(handover.ok_or(nowhere)?));
            }
            (Action::TakeOut, _) => {
                let customers = self.lifted(&scene.plan)?.into_iter().map(|own| own.0).collect_vec();
                self.cursor.marked.clear();
                self.change_to(scene.with_plan(planner.without(&scene.plan, &customers)));
                let or_cancel = if scene.problem.scale.is_real() { "; o cancels it" } else { "" };
                self.tell(format!(
                    "Took out {}. It stays out until m moves it back{or_cancel}.",
                    named(&scene, &customers)
                ));
            }
            _ => {
                let (customers, lifted): (Vec<_>, Vec<_>) = self.lifted(&scene.plan)?.into_iter().unzip();
                if customers.iter().any(|&id| scene.problem.customers[id].place.not_located.is_some()) {
                    return Err("Its place is not known. p settles it.".to_owned());
                }
                self.overlay =
                    Some(Overlay::Choose(Choice::new(&planner, &scene.plan, &lifted).ok_or(nowhere)?));
            }
        }
        Ok(())
    }

    /// A pinned stop is locked for good first.
    fn toggle_lock(&mut self, scene: &Scene) {
        let mut plan = (*scene.plan).clone();
        let Some(route) = plan.routes.get_mut(self.cursor.route) else { return };
        let is_locked = match self.chosen_customer() {
            Some(customer) => {
                let is_locked = !route.stops[self.cursor.stop].is_locked_for_good();
                plan.set_lock(&scene.problem, customer, is_locked);
                is_locked
            }
            None => {
                route.locked ^= true;
                route.locked
            }
        };
        self.change_to(scene.with_plan(plan));
        self.tell(if is_locked {
            "Locked: re-planning leaves it as it is"
        } else {
            "Unlocked: re-planning may move it"
        });
    }

    /// For a move or a handover that is open.
    pub(super) fn choose(&mut self, action: Action) -> Result<(), Refusal> {
        let (scene, planner) = self.editable()?;
        match (&mut self.overlay, action) {
            (Some(Overlay::Choose(choice)), Action::Enter) => {
                let choice = choice.clone();
                let customers = choice.moved.visits.iter().map(|visit| visit.0).collect_vec();
                let pinned = choice.to_pin(&planner, &scene.plan);
                self.confirm(&choice.shown.preview, &choice.moved.tours(&choice.shown.tour), &pinned)?;
                customers.first().into_iter().for_each(|&first| self.go_to(scene.problem.site_of(first)));
                self.tell(format!(
                    "Moved {}, to stay there when you re-plan. u undoes it.",
                    named(&scene, &customers)
                ));
            }
            (Some(Overlay::Hand(handover)), Action::Enter) => {
                let handover = handover.clone();
                self.confirm(&handover.preview, &handover.tours(), &[])?;
                self.tell("Moved. u undoes it.");
            }
            (Some(Overlay::Choose(choice)), _) => choice.act(&planner, &scene.plan, action),
            (Some(Overlay::Hand(handover)), _) => handover.act(&planner, &scene.plan, action),
            _ => {}
        }
        Ok(())
    }

    fn confirm(&mut self, preview: &Preview, tours: &[Tour], pinned: &[CustomerId]) -> Result<(), Refusal> {
        let (scene, planner) = self.editable()?;
        if preview.routes.is_empty() {
            return Err("What has been done cannot be changed.".to_owned());
        }
        let mut plan = planner.edited(&scene.plan, tours);
        plan.pin(&scene.problem, pinned);
        self.cursor.marked.clear();
        self.change_to(scene.with_plan(plan));
        let target = self
            .routes()
            .iter()
            .position(|route| (route.vehicle, route.day) == (tours[0].vehicle, tours[0].day));
        target.into_iter().for_each(|route| self.select_route(route));
        Ok(())
    }

    /// What has been taken out stays out, but no method heeds what is locked.
    pub(super) fn adopt(&mut self) -> Result<(), Refusal> {
        let (before, planner) = self.editable()?;
        let attempt =
            self.chosen_attempt().and_then(|attempt| Some((attempt.scene.clone()?, &attempt.trial.method)));
        let (found, method) =
            attempt.ok_or("There is no plan to adopt. Enter runs a method that can take this problem.")?;
        let held = before
            .plan
            .unserved
            .iter()
            .filter(|own| own.reason == Rule::TakenOut)
            .map(|own| own.customer)
            .collect_vec();
        let mut plan =
            if held.is_empty() { (*found.plan).clone() } else { planner.without(&found.plan, &held) };
        let step = plan.add_to_revision(&before.problem, (&before.problem, &before.plan));
        let is_held = |route: &Route| route.locked || route.stops.iter().any(|stop| stop.locked);
        let remark = "What was locked or moved by hand is now where the method has put it";
        let remarks = Vec::from_iter(before.plan.routes.iter().any(is_held).then(|| remark.to_owned()));
        let title = format!("Adopted the plan of {method}");
        self.change_to(before.with_plan(plan));
        self.review_change(title, &before, step, remarks);
        Ok(())
    }

    /// Applies a fix to a copy of the problem, and re-plans. The user's tables are not touched.
    pub(super) fn try_fix(&mut self, unserved: usize, fix: usize) -> Result<(), Refusal> {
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
