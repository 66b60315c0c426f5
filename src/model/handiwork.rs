//! What was done to a plan by hand, and has to outlast re-planning.

use std::collections::HashSet;

use super::{CustomerId, Plan, Problem, Rule, Stop, StopKind, Unserved};

impl Plan {
    fn visits_mut(&mut self) -> impl Iterator<Item = &mut Stop> {
        let stops = self.routes.iter_mut().flat_map(|route| &mut route.stops);
        stops.filter(|stop| stop.kind == StopKind::Customer)
    }

    /// The ids of those that have been taken out.
    pub fn taken_out<'a>(&self, problem: &'a Problem) -> HashSet<&'a str> {
        let held = self.unserved.iter().filter(|unserved| unserved.reason == Rule::TakenOut);
        held.map(|unserved| &*problem.customers[unserved.customer].id).collect()
    }

    /// Keeps some of the unserved out until they are put back by hand.
    pub fn hold_out(&mut self, is_held: impl Fn(CustomerId) -> bool) {
        for own in self.unserved.iter_mut().filter(|own| is_held(own.customer) && own.reason != Rule::Failed)
        {
            let message = "it was taken out by hand, and stays out until it is moved onto a route";
            *own = Unserved { cost: own.cost, ..Unserved::new(own.customer, Rule::TakenOut, message) };
        }
    }

    /// Keeps some customers where they are. Unlike a lock, this is no bar to moving them by hand again.
    pub fn pin(&mut self, problem: &Problem, customers: &[CustomerId]) {
        let is_it =
            |stop: &&mut Stop| problem.customer_id(stop.site).is_some_and(|id| customers.contains(&id));
        for stop in
            self.visits_mut().filter(is_it).filter(|stop| !stop.is_past() && !stop.is_locked_for_good())
        {
            (stop.locked, stop.is_pinned) = (true, true);
        }
    }

    pub fn set_lock(&mut self, problem: &Problem, customer: CustomerId, is_locked: bool) {
        for stop in self.visits_mut().filter(|stop| stop.site == problem.site_of(customer)) {
            (stop.locked, stop.is_pinned) = (is_locked, false);
        }
    }

    /// For a plan that is made from an earlier one. The two problems must agree on ids.
    pub fn keep_handiwork(&mut self, problem: &Problem, (old, earlier): (&Problem, &Self)) {
        let held = earlier.taken_out(old);
        self.hold_out(|id| held.contains(&*problem.customers[id].id));
        let stops = earlier.routes.iter().flat_map(|route| &route.stops);
        let pinned: HashSet<&str> =
            stops.filter(|stop| stop.is_pinned).map(|stop| old.id(stop.site)).collect();
        self.visits_mut()
            .for_each(|stop| stop.is_pinned = stop.locked && pinned.contains(problem.id(stop.site)));
    }
}

impl Stop {
    /// Not merely pinned.
    pub fn is_locked_for_good(&self) -> bool {
        self.locked && !self.is_pinned
    }
}
