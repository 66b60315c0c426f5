//! What the paper's heuristics share: one day's customers, the cost c(i, j) of a link, the test of a
//! route on each kind of vehicle, and the test of a set of routes on the fleet (section 2.3).

use std::cell::RefCell;

use rayon::prelude::*;

use crate::model::{
    Call, Cost, Customer, CustomerId, Day, Instance, Leg, Load, Objective, Problem, Site, Tour, VehicleId,
};
use crate::schedule::{Cargo, Scheduler, assign, is_assignable};
use crate::solve::{Budget, Task};

/// The cost of a link that no vehicle can drive. Thousands of them can still be added up.
pub(super) const NO_LINK: Cost = Cost(1 << 49);

thread_local! {
    static SCHEDULER: RefCell<Scheduler> = RefCell::default();
}

/// Customers in order, by their numbers on the bench, which some vehicle can drive.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Route {
    pub stops: Vec<usize>,
    pub demand: Load,
    /// For each kind of vehicle, as the objective counts it.
    pub prices: Vec<Option<Cost>>,
}

impl Route {
    pub fn least_price(&self) -> Cost {
        self.prices.iter().flatten().copied().min().unwrap_or_default()
    }
}

pub(super) struct Bench<'a> {
    pub instance: &'a Instance,
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    pub day: Day,
    cargo: Cargo,
    customers: Vec<CustomerId>,
    pub kinds: Vec<Vec<VehicleId>>,
    counts: Vec<usize>,
    links: Vec<Cost>,
    /// For each start and end that some vehicle has: the cost out to each customer, and back.
    pub depots: Vec<[Vec<Cost>; 2]>,
    pub largest_capacity: Load,
    /// What doing without one vehicle is sure to save.
    pub fixed_cost: Cost,
}

impl<'a> Bench<'a> {
    /// Of `customers`, it keeps those that could be served alone.
    pub fn new(task: &'a Task, day: Day, customers: Vec<CustomerId>) -> Self {
        let (instance, problem) = (task.instance, &task.instance.problem);
        let mut kinds = instance.interchangeable_vehicles();
        kinds.retain(|kind| problem.vehicles[kind[0]].works_on(day));
        let examples = || kinds.iter().map(|kind| &problem.vehicles[kind[0]]);
        let mut bench = Self {
            counts: kinds
                .iter()
                .map(|kind| if problem.has_unlimited_fleet { problem.customers.len() } else { kind.len() })
                .collect(),
            largest_capacity: examples()
                .map(|v| v.capacity.first().copied().flatten().unwrap_or(Load(i64::MAX / 4)))
                .max()
                .unwrap_or_default(),
            fixed_cost: examples()
                .map(|v| v.rates.fixed)
                .min()
                .filter(|_| problem.objective != Objective::Variable)
                .unwrap_or_default(),
            cargo: Cargo::new(problem),
            budget: task.budget,
            links: Vec::new(),
            depots: Vec::new(),
            instance,
            problem,
            day,
            customers,
            kinds,
        };
        bench.customers = (0..bench.len())
            .filter(|&stop| bench.route(vec![stop]).is_some())
            .map(|stop| bench.customers[stop])
            .collect();
        bench.measure_links();
        bench
    }

    /// A link costs what it would for the most numerous kind of vehicle that can drive it.
    fn measure_links(&mut self) {
        let mut examples: Vec<&Vec<VehicleId>> = self.kinds.iter().collect();
        examples.sort_by_key(|kind| usize::MAX - kind.len());
        let cost = |from: Site, to: Site| {
            let priced = |kind: &&Vec<VehicleId>| {
                let Leg { duration, distance } = self.instance.travel.of(kind[0]).leg(from, to)?;
                let rates = self.problem.vehicles[kind[0]].rates;
                Some(rates.cost(distance, duration, duration, 0) - rates.fixed)
            };
            examples.iter().find_map(priced).map_or(NO_LINK, |cost| cost.min(NO_LINK))
        };
        let sites: Vec<Site> = (0..self.len()).map(|stop| self.site(stop)).collect();
        let mut ends: Vec<_> = examples
            .iter()
            .map(|kind| &self.problem.vehicles[kind[0]])
            .map(|vehicle| (vehicle.depot, vehicle.end))
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let out_and_back = |(start, end): (Site, Option<Site>)| {
            let back = sites.iter().map(|&site| end.map_or(Cost::ZERO, |end| cost(site, end)));
            [sites.iter().map(|&site| cost(start, site)).collect(), back.collect()]
        };
        let links =
            sites.par_iter().flat_map_iter(|&from| sites.iter().map(move |&to| cost(from, to))).collect();
        (self.depots, self.links) = (ends.into_iter().map(out_and_back).collect(), links);
    }

    pub fn len(&self) -> usize {
        self.customers.len()
    }

    pub fn is_idle(&self) -> bool {
        self.customers.is_empty()
    }

    pub fn customer(&self, stop: usize) -> &Customer {
        &self.problem.customers[self.customers[stop]]
    }

    pub fn site(&self, stop: usize) -> Site {
        self.problem.site_of(self.customers[stop])
    }

    pub fn demand(&self, stop: usize) -> Load {
        self.customer(stop).demand.first().copied().unwrap_or_default()
    }

    /// c(i, j). Any number from [`Self::len`] up is the first depot.
    #[inline]
    pub fn link(&self, from: usize, to: usize) -> Cost {
        match (from < self.len(), to < self.len()) {
            (true, true) => self.links[from * self.len() + to],
            (true, false) => self.depots[0][1][from],
            (false, true) => self.depots[0][0][to],
            (false, false) => Cost::ZERO,
        }
    }

    pub fn length(&self, stops: &[usize]) -> Cost {
        stops.windows(2).map(|pair| self.link(pair[0], pair[1])).sum()
    }

    pub fn fleet_size(&self) -> usize {
        self.problem.use_vehicles.unwrap_or(usize::MAX).min(self.counts.iter().sum())
    }

    fn tour(&self, vehicle: VehicleId, stops: &[usize]) -> Tour {
        Tour {
            vehicle,
            day: self.day,
            calls: stops.iter().map(|&stop| Call::visit(self.customers[stop])).collect(),
        }
    }

    /// `None` if no vehicle can drive these stops in this order.
    pub fn route(&self, stops: Vec<usize>) -> Option<Route> {
        let demand = Some(stops.iter().map(|&stop| self.demand(stop)).sum())
            .filter(|&demand| demand <= self.largest_capacity)?;
        let mut tour = self.tour(VehicleId(0), &stops);
        let price = |kind: &Vec<VehicleId>| {
            tour.vehicle = kind[0];
            let totals =
                SCHEDULER.with_borrow_mut(|scheduler| scheduler.judge(self.instance, &self.cargo, &tour))?;
            Some(totals.cost(&self.problem.counted_rates(kind[0])))
        };
        let prices: Vec<Option<Cost>> = self.kinds.iter().map(price).collect();
        prices.iter().any(Option::is_some).then_some(Route { stops, demand, prices })
    }

    /// Whether each route can have a vehicle of its own.
    pub fn is_assignable<'r>(&self, routes: impl IntoIterator<Item = &'r Route>) -> bool {
        let prices: Vec<&[Option<Cost>]> = routes.into_iter().map(|route| &route.prices[..]).collect();
        prices.len() <= self.fleet_size() && is_assignable(&prices, &self.counts)
    }

    fn assignment(&self, routes: &[Route]) -> Vec<Option<usize>> {
        assign(&routes.iter().map(|route| route.prices.clone()).collect::<Vec<_>>(), &self.counts)
    }

    /// Lower is better: customers left out, routes missing, vehicles if they count, cost.
    pub fn merit(&self, routes: &[Route]) -> (usize, usize, usize, Cost) {
        let cost =
            routes.iter().zip(self.assignment(routes)).filter_map(|(route, kind)| route.prices[kind?]).sum();
        let missing = self.problem.use_vehicles.map_or(0, |wanted| wanted.abs_diff(routes.len()));
        let vehicles = if self.problem.objective == Objective::Fleet { routes.len() } else { 0 };
        (self.len() - routes.iter().map(|route| route.stops.len()).sum::<usize>(), missing, vehicles, cost)
    }

    /// Gives the routes their vehicles, at the least cost.
    pub fn tours(&self, routes: &[Route]) -> Vec<Tour> {
        let mut free: Vec<_> = self.kinds.iter().map(|kind| kind.iter()).collect();
        let staffed = routes.iter().zip(self.assignment(routes));
        staffed.filter_map(|(route, kind)| Some(self.tour(*free[kind?].next()?, &route.stops))).collect()
    }
}
