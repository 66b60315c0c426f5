//! What is left of the vehicles and the customers in the relaxation. Costs are floats, in the ticks of [`Cost`].

use itertools::Itertools;

use crate::model::{Cost, Customer, CustomerId, Day, Duration, Leg, Load, Problem, Site, Tour};
use crate::schedule::{Evaluator, Prospect, RuleId, RuleSet, Shift};

/// The rules that the bound knows something of, or that cost nothing by themselves.
pub(super) const HEEDED: RuleSet = RuleId::Capacity.bit()
    | RuleId::Admission.bit()
    | RuleId::Optional.bit()
    | RuleId::TaskPay.bit()
    | RuleId::Walk.bit()
    | RuleId::Promises.bit();

/// Beyond this many trips, a vehicle's day is likelier to be filled by time than by their number.
const FEW_TRIPS: u32 = 3;

/// A type of vehicle that makes any number of trips, on any day.
pub(super) struct Carrier<'a> {
    pub shift: Shift<'a>,
    pub starts: Vec<Site>,
    pub ends: Vec<Site>,
    /// The fixed cost is shared out between the trips, or else between the seconds of work.
    pub for_each_trip: f64,
    for_each_second: f64,
    /// Over all the days of one route.
    pub longest_work: Duration,
}

impl<'a> Carrier<'a> {
    fn new(shift: Shift<'a>) -> Self {
        let (vehicle, fixed) = (shift.vehicle, shift.rates.fixed.0 as f64);
        let day = vehicle.longest_day().unwrap_or(Duration::NEVER).min(shift.problem.scale.day());
        let (is_out, days) = (vehicle.duty.under_way, i64::from(vehicle.nights) + 1);
        let (trips, is_by_time) =
            (f64::from(vehicle.trips) * days as f64, vehicle.trips > FEW_TRIPS && is_out.is_none());
        let reloads = (vehicle.trips > 1).then_some(vehicle.depot);
        Self {
            starts: [vehicle.depot].into_iter().chain(is_out.map(|past| past.start)).collect(),
            ends: [shift.end].into_iter().chain(reloads).collect(),
            for_each_trip: if is_by_time { 0.0 } else { fixed / trips },
            for_each_second: if is_by_time { fixed / day.0.max(1) as f64 } else { 0.0 },
            longest_work: if is_out.is_some() { Duration::NEVER } else { day * days },
            shift,
        }
    }

    pub fn admits(&self, customer: CustomerId) -> bool {
        self.shift.problem.admits(customer, self.shift.id)
    }

    pub fn for_leg(&self, from: Site, to: Site) -> f64 {
        self.shift.edge(from, to).leg().map_or(f64::INFINITY, |leg| self.for_ticks(leg))
    }

    pub fn for_ticks(&self, leg: Leg) -> f64 {
        self.shift.price(Some(leg).into()).0 as f64 + self.for_each_second * leg.duration.0 as f64
    }

    pub fn for_service(&self, site: Site) -> f64 {
        let rate = (self.shift.rates.per_work + self.shift.rates.per_task).0 as f64 + self.for_each_second;
        rate * self.shift.sites[site].service.0 as f64
    }

    pub fn out_to(&self, site: Site) -> f64 {
        least(self.starts.iter().map(|&start| self.for_leg(start, site)))
    }

    pub fn back_from(&self, site: Site) -> f64 {
        least(self.ends.iter().map(|&end| self.for_leg(site, end)))
    }
}

pub(super) fn least(costs: impl IntoIterator<Item = f64>) -> f64 {
    costs.into_iter().fold(f64::INFINITY, f64::min)
}

/// Something of which each trip has only so much.
#[derive(Clone, Copy)]
pub(super) enum Resource {
    Deliveries(usize),
    Pickups(usize),
    Service,
    Stops,
}

pub(super) struct Relaxation<'a> {
    pub evaluator: &'a Evaluator,
    pub problem: &'a Problem,
    pub carriers: Vec<Carrier<'a>>,
    /// All but those that no plan can serve.
    pub customers: Vec<CustomerId>,
    /// How many have to be served of those that are not optional.
    wanted: usize,
    /// Of the optional that no plan can serve.
    skipped: f64,
    /// Of the tours, as far as it is known.
    pub cost: f64,
}

impl<'a> Relaxation<'a> {
    pub fn new(evaluator: &'a Evaluator, tours: &[Tour]) -> Self {
        let problem = evaluator.problem();
        let (customers, never): (Vec<_>, Vec<_>) =
            problem.customers.indices().partition(|&id| evaluator.prospects()[id] != Prospect::Never);
        let served = || {
            tours
                .iter()
                .flat_map(Tour::customers)
                .unique()
                .filter(|&id| evaluator.prospects()[id] != Prospect::Never)
        };
        let skip_cost = |id: CustomerId| problem.customers[id].skip_cost;
        let ticks = |cost: Cost| cost.0 as f64;
        let all_skipped: f64 = problem.customers.indices().filter_map(skip_cost).map(ticks).sum();
        let driven: f64 = tours
            .iter()
            .filter_map(|tour| evaluator.judge_in_haste(tour))
            .map(|verdict| ticks(verdict.cost))
            .sum();
        Self {
            carriers: evaluator
                .vehicle_types
                .iter()
                .map(|alike| Carrier::new(evaluator.shift(alike[0], Day(0))))
                .collect(),
            wanted: served().filter(|&id| skip_cost(id).is_none()).count(),
            skipped: never.into_iter().filter_map(skip_cost).map(ticks).sum(),
            cost: driven + all_skipped - served().filter_map(skip_cost).map(ticks).sum::<f64>(),
            customers,
            evaluator,
            problem,
        }
    }

    pub fn customer(&self, at: usize) -> &'a Customer {
        &self.problem.customers[self.customers[at]]
    }

    pub fn site(&self, at: usize) -> Site {
        self.problem.site_of(self.customers[at])
    }

    /// How often one trip may call at a customer: for each part of its order, and with nights away, on each of its days.
    pub fn most_calls(&self, at: usize) -> usize {
        let has_nights = self.carriers.iter().any(|carrier| carrier.shift.vehicle.nights > 0);
        self.customer(at).most_parts() as usize
            * if has_nights { self.customer(at).visits.count() } else { 1 }
    }

    /// What one whole visit takes of a resource.
    pub fn need(&self, resource: Resource, at: usize) -> i64 {
        let customer = self.customer(at);
        match resource {
            _ if customer.standing.is_past() => 0,
            Resource::Deliveries(measure) => customer.demand[measure].0 * i64::from(customer.from.is_none()),
            Resource::Pickups(measure) => customer.pickup[measure].0,
            Resource::Service => {
                self.carriers.iter().map(|own| own.shift.sites[self.site(at)].service.0).min().unwrap_or(0)
            }
            Resource::Stops => 1,
        }
    }

    pub fn limit(&self, resource: Resource, carrier: &Carrier) -> i64 {
        let vehicle = carrier.shift.vehicle;
        match resource {
            Resource::Deliveries(measure) | Resource::Pickups(measure) => {
                vehicle.capacity[measure].unwrap_or(Load::UNLIMITED).0
            }
            Resource::Service => carrier.longest_work.0,
            Resource::Stops => {
                let calls = (0..self.customers.len()).map(|at| self.most_calls(at)).sum();
                vehicle.max_stops.map_or(calls, |most| most.min(calls)) as i64
            }
        }
    }

    /// The one that calls for the most trips.
    pub fn scarcest(&self) -> Resource {
        let loads = (0..self.problem.measures.len())
            .flat_map(|measure| [Resource::Deliveries(measure), Resource::Pickups(measure)]);
        let trips = |&resource: &Resource| {
            let needs = (0..self.customers.len())
                .map(|at| self.need(resource, at) as f64 * self.customer(at).visits.count() as f64);
            needs.sum::<f64>()
                / self.carriers.iter().map(|own| self.limit(resource, own)).max().unwrap_or(0).max(1) as f64
        };
        let all = [Resource::Stops, Resource::Service].into_iter().chain(loads);
        all.map(|resource| (trips(&resource), resource))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(Resource::Stops, |(_, scarcest)| scarcest)
    }

    /// The least that the charges of a plan's customers and its skip costs add up to, and whom that plan serves.
    pub fn cheapest_choice(&self, charges: &[f64]) -> (f64, Vec<bool>) {
        let (mut total, mut is_served, mut wanted) = (self.skipped, vec![false; charges.len()], self.wanted);
        for at in (0..charges.len()).sorted_by(|&a, &b| charges[a].total_cmp(&charges[b])) {
            let skip_cost = self.customer(at).skip_cost.map(|cost| cost.0 as f64);
            is_served[at] = skip_cost.map_or(wanted > 0 || charges[at] < 0.0, |cost| charges[at] < cost);
            wanted = wanted.saturating_sub(skip_cost.is_none().into());
            total += if is_served[at] { charges[at] } else { skip_cost.unwrap_or(0.0) };
        }
        (total, is_served)
    }
}
