//! Times and judges someone's own routes, for `milkrun check`.

use std::collections::BTreeMap;

use super::Planner;
use super::parts::{share_count, size_parts};
use crate::diagnose::{Effort, assign_vehicles};
use crate::formats::{ListedRoute, ListedStop, Listing};
use crate::model::{Call, Day, Plan, Rule, Shares, Tour, Violation};
use crate::solve::Start;

impl Planner {
    /// The problem must have [followed](super::follow_listing) the listing.
    pub fn audit(&self, listing: &Listing) -> Plan {
        let (mut plan, mut found) = match &listing.under_way {
            Some((old, plan)) => (self.carry_on(old, plan), Vec::new()),
            None => self.time_listed(listing),
        };
        let problem = self.problem();
        let unlisted = plan
            .missed()
            .map(|unserved| &problem.customers[unserved.customer])
            .filter(|customer| !listing.unserved.contains(&customer.id));
        found.extend(unlisted.map(|customer| Violation {
            id: Some(customer.id.clone()),
            by: Some(customer.visits.count() as f64),
            ..Violation::of_plan(Rule::Missing, format!("{} is on no route", customer.label()))
        }));
        plan.violations.splice(0..0, found);
        plan.warnings.extend(listing.warnings.iter().cloned());
        Plan { method: "check".to_owned(), ..plan }
    }

    /// With what is wrong with the list itself.
    fn time_listed(&self, listing: &Listing) -> (Plan, Vec<Violation>) {
        let problem = self.problem();
        let (customers, vehicles) = (problem.customers_by_id(), problem.vehicles_by_id());
        let (mut tours, mut open, mut found) = (Vec::new(), Vec::new(), Vec::new());
        let mut strangers = BTreeMap::new();
        for route in &listing.routes {
            let mut complain = |rule, id: Option<&str>, what: String| {
                let violation = Violation::of_plan(rule, format!("route {} {what}", route.name));
                found.push(Violation {
                    id: id.map(str::to_owned),
                    vehicle: route.vehicle.clone(),
                    day: Some(route.day.number()),
                    ..violation
                });
            };
            let mut tour = Tour { day: route.day.min(Day(problem.days - 1)), ..Tour::default() };
            if tour.day != route.day {
                complain(
                    Rule::Days,
                    None,
                    format!(
                        "is on day {}, after the end of the period, and is timed as on the last day",
                        route.day.number()
                    ),
                );
            }
            for stop in &route.stops {
                match stop {
                    ListedStop::Id(id, day, fraction) if customers.contains_key(&**id) => {
                        let customer = customers[&**id];
                        let of = share_count(&self.evaluator, customer);
                        let shares = fraction.map_or(Shares::ALL, |part| {
                            Shares::some((part * f64::from(of)).round() as u32, of)
                        });
                        let repeats = problem.customers[customer].visits.count() > 1;
                        tour.calls.push(Call::Visit {
                            customer,
                            day: repeats.then(|| day.unwrap_or(tour.day)),
                            shares,
                        });
                    }
                    ListedStop::Id(id, ..) if problem.depots.iter().all(|depot| depot.id != *id) => {
                        complain(Rule::Unknown, Some(id), format!("calls at \"{id}\", which is no customer"))
                    }
                    _ => tour.calls.push(Call::Reload),
                }
            }
            tour.tidy_reloads();
            match route.vehicle.as_deref().map(|id| (id, vehicles.get(id))) {
                _ if tour.calls.is_empty() => continue,
                Some((_, Some(&vehicle))) => tour.vehicle = vehicle,
                Some((id, None)) => {
                    // Two routes under one name would be taken for one driver's.
                    let is_taken = |other: &&ListedRoute| {
                        other.day == route.day
                            && other.vehicle.as_deref().is_none_or(|id| vehicles.contains_key(id))
                    };
                    let has_spare = listing.routes.iter().filter(is_taken).count()
                        + strangers.get(&route.day).unwrap_or(&0)
                        < vehicles.len();
                    let outcome = if has_spare {
                        "it is timed on one that is idle"
                    } else {
                        "none is idle, so it is left out"
                    };
                    complain(
                        Rule::Unknown,
                        None,
                        format!("is driven by \"{id}\", which is no vehicle; {outcome}"),
                    );
                    if !has_spare {
                        continue;
                    }
                    *strangers.entry(route.day).or_default() += 1;
                    open.push((tours.len(), route.name.clone()));
                }
                None => open.push((tours.len(), route.name.clone())),
            }
            tours.push(tour);
        }
        size_parts(&self.evaluator, &mut tours);
        found.extend(assign_vehicles(&self.evaluator, &mut tours, &open));

        let start = Start { approaches: listing.approaches(problem), ..Start::default() };
        (self.complete(&tours, &start, Effort::Full { until: None }), found)
    }
}
