//! What is selected, as the keys and the panels ask it.

use super::action::Tab;
use super::app::{App, Attempt, Focus};
use super::card::Card;
use super::orders::Order;
use crate::model::{CustomerId, Route, Site, StopKind, VehicleId};
use crate::solve::Method;

/// A row of the route list. They come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Row {
    Route(usize),
    Unserved,
    Idle(VehicleId),
}

impl App {
    pub fn routes(&self) -> &[Route] {
        self.scene.as_ref().map_or(&[], |scene| &scene.plan.routes)
    }

    pub fn row(&self, index: usize) -> Option<Row> {
        let scene = self.scene.as_ref()?;
        let Some(beyond) = index.checked_sub(self.routes().len()) else { return Some(Row::Route(index)) };
        let idle = |index: usize| scene.facts.idle.get(index).copied().map(Row::Idle);
        beyond.checked_sub(scene.plan.unserved.len().min(1)).map_or(Some(Row::Unserved), idle)
    }

    /// How many rows the route list has, and how many the list of stops.
    pub fn row_counts(&self) -> [usize; 2] {
        let Some(scene) = &self.scene else { return [0; 2] };
        let stops = match self.row(self.cursor.route) {
            Some(Row::Route(route)) => scene.plan.routes[route].stops.len(),
            Some(Row::Unserved) => scene.plan.unserved.len(),
            _ => 0,
        };
        [self.routes().len() + scene.plan.unserved.len().min(1) + scene.facts.idle.len(), stops]
    }

    pub fn chosen_route_index(&self) -> Option<usize> {
        Some(self.cursor.route).filter(|&route| route < self.routes().len())
    }

    pub fn chosen_route(&self) -> Option<&Route> {
        self.routes().get(self.cursor.route)
    }

    /// Unless an order is what is chosen.
    pub fn chosen_vehicle(&self) -> Option<VehicleId> {
        match self
            .row(self.cursor.route)
            .filter(|_| self.tab != Tab::Orders && self.chosen_customer().is_none())?
        {
            Row::Route(route) => Some(self.routes()[route].vehicle),
            Row::Unserved => None,
            Row::Idle(vehicle) => Some(vehicle),
        }
    }

    /// The routes that are out on the chosen route's day, or that one alone.
    pub fn visible_routes(&self) -> impl Iterator<Item = usize> {
        let day = self.chosen_route().map(|route| route.day);
        let is_out = move |route: &Route| {
            day.is_none_or(|day| (route.day..=route.day.after(route.nights() as u8)).contains(&day))
        };
        let is_shown = |&index: &usize| !self.map.is_solo || index == self.cursor.route;
        (0..self.routes().len()).filter(is_shown).filter(move |&index| is_out(&self.routes()[index]))
    }

    /// The place of the selected stop, while the stops have the focus.
    pub fn chosen_site(&self) -> Option<Site> {
        let scene = self.scene.as_ref().filter(|_| self.cursor.focus == Focus::Stops)?;
        match self.row(self.cursor.route)? {
            Row::Route(route) => {
                let stop = scene.plan.routes[route].stops.get(self.cursor.stop);
                stop.filter(|stop| !stop.kind.is_pause()).map(|stop| stop.site)
            }
            Row::Unserved => {
                scene.plan.unserved.get(self.cursor.stop).map(|own| scene.problem.site_of(own.customer))
            }
            Row::Idle(_) => None,
        }
    }

    pub fn chosen_customer(&self) -> Option<CustomerId> {
        let is_visit = self.chosen_route().is_none_or(|route| {
            route.stops.get(self.cursor.stop).is_some_and(|stop| stop.kind == StopKind::Customer)
        });
        self.scene.as_ref()?.problem.customer_id(self.chosen_site().filter(|_| is_visit)?)
    }

    /// In the list of orders it may be a cancelled one.
    pub fn chosen_order(&self) -> Option<&Order> {
        let index = match self.tab {
            Tab::Orders => *self.orders.shown.get(self.orders.row)?,
            _ => self.chosen_customer()?.index(),
        };
        self.scene.as_ref()?.orders().get(index)
    }

    pub fn card(&self) -> Option<Card> {
        let scene = self.scene.as_ref()?;
        let visit =
            self.chosen_customer().and(self.chosen_route_index()).map(|route| (route, self.cursor.stop));
        let of_vehicle = || Some(Card::of_vehicle(scene, self.chosen_vehicle()?, self.chosen_route()));
        self.chosen_order().map(|order| Card::of_order(scene, order, visit)).or_else(of_vehicle)
    }

    pub fn chosen_attempt(&self) -> Option<&Attempt> {
        self.attempts
            .iter()
            .find(|attempt| attempt.trial.method == Method::all()[self.cursor.method].to_string())
    }
}
