//! Someone's own routes, to be checked.

use std::collections::HashMap;

use crate::model::{ApproachId, CustomerId, Day, Plan, Problem, Stop, StopKind, VehicleId};

/// A route as someone wrote it, in which ids may still turn out to be unknown.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListedRoute {
    /// What to call it in a message.
    pub name: String,
    pub vehicle: Option<String>,
    pub day: Day,
    pub stops: Vec<ListedStop>,
    /// By customer id, if the route is from a plan.
    pub approaches: Vec<(String, ApproachId)>,
}

#[derive(Clone, Debug)]
pub(crate) enum ListedStop {
    /// A customer, or else a depot, and if they are given, the day of the visit and its fraction of the order.
    Id(String, Option<Day>, Option<f64>),
    Reload,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    pub routes: Vec<ListedRoute>,
    /// The ids of those that it says are left out.
    pub unserved: Vec<String>,
    pub warnings: Vec<String>,
    /// The plan that it is from, if that has a past.
    pub under_way: Option<(Problem, Plan)>,
    /// The same, if the dashboard has typed something over its tables.
    pub amended: Option<(Problem, Plan)>,
}

impl Listing {
    /// Those of its approaches whose vehicles and customers a problem has.
    pub fn approaches(&self, problem: &Problem) -> HashMap<(VehicleId, Day, CustomerId), ApproachId> {
        let (customers, vehicles) = (problem.customers_by_id(), problem.vehicles_by_id());
        let all = self.routes.iter().flat_map(|route| route.approaches.iter().map(move |own| (route, own)));
        let known = all.filter_map(|(route, (id, approach))| {
            Some(((*vehicles.get(route.vehicle.as_deref()?)?, route.day, *customers.get(&**id)?), *approach))
        });
        known.collect()
    }

    /// Under the ids of the present problem.
    pub fn of_saved((old, plan): (Problem, Plan), present: &Problem) -> Self {
        let listing = Self::of_plan(&old.with_ids_of(present), &plan);
        Self { under_way: old.now.is_some().then_some((old, plan)), ..listing }
    }

    pub fn of_plan(old: &Problem, plan: &Plan) -> Self {
        let fraction = |stop: &Stop| {
            let shares = stop.part.as_ref()?.shares;
            Some(f64::from(shares.0) / f64::from(old.share_count(&old.group_of(old.customer_id(stop.site)?))))
        };
        let routes = plan.routes.iter().map(|route| {
            let stops = route.stops_by_day().filter_map(|(day, stop)| match stop.kind {
                StopKind::Customer => {
                    Some(ListedStop::Id(old.id(stop.site).to_owned(), Some(day), fraction(stop)))
                }
                StopKind::Reload => Some(ListedStop::Reload),
                _ => None,
            });
            let vehicle = old.vehicles[route.vehicle].id.clone();
            ListedRoute {
                name: vehicle.clone(),
                vehicle: Some(vehicle),
                day: route.day,
                stops: stops.collect(),
                approaches: route
                    .stops
                    .iter()
                    .filter_map(|stop| Some((old.id(stop.site).to_owned(), stop.approach?)))
                    .collect(),
            }
        });
        let unserved = plan.unserved.iter().map(|unserved| old.customers[unserved.customer].id.clone());
        Self { routes: routes.collect(), unserved: unserved.collect(), ..Self::default() }
    }
}
