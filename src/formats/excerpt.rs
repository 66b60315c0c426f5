//! As much of a plan as one file is to show.

use crate::model::{Plan, Problem, Route, Unserved, VehicleId};

#[derive(Clone, Copy)]
pub(super) struct Excerpt<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    /// For one driver, who is shown nothing of the others, and no costs.
    pub vehicle: Option<VehicleId>,
}

impl<'a> Excerpt<'a> {
    pub fn is_whole(self) -> bool {
        self.vehicle.is_none()
    }

    pub fn routes(self) -> impl Iterator<Item = &'a Route> + Clone {
        self.plan.routes.iter().filter(move |route| self.vehicle.is_none_or(|only| only == route.vehicle))
    }

    pub fn unserved(self) -> &'a [Unserved] {
        if self.is_whole() { &self.plan.unserved } else { &[] }
    }
}
