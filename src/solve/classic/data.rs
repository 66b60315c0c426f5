//! What the paper's heuristics share: one day's customers, the cost c(i, j) of a link, the test of a
//! route on each kind of vehicle, and the test of a set of routes on the fleet (section 2.3).

use itertools::Itertools;
use rayon::prelude::*;

use crate::model::{Cost, CustomerId, Day, Load, Objective, Problem, Site, Tour, VehicleId};
use crate::schedule::{self, Excess, Node, Shift, assign, is_assignable};
use crate::solve::{Budget, Task};

/// The cost of a link that no vehicle can drive. Thousands of them can still be added up.
pub(super) const NO_LINK: Cost = Cost(1 << 49);

/// Customers in order, by their numbers on this day, which some vehicle can drive.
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

pub(super) struct DayData<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    pub day: Day,
    sites: Vec<Site>,
    /// For each type of vehicle that works on the day.
    pub shifts: Vec<Shift<'a>>,
    vehicles: Vec<&'a [VehicleId]>,
    counts: Vec<usize>,
    links: Vec<Cost>,
    /// For each start and end that some vehicle has: the cost out to each customer, and back.
    pub depots: Vec<[Vec<Cost>; 2]>,
    pub largest_capacity: Load,
    /// What doing without one vehicle is sure to save.
    pub fixed_cost: Cost,
}

impl<'a> DayData<'a> {
    /// Of `customers`, it keeps those that could be served alone.
    pub fn new(task: &'a Task, day: Day, customers: Vec<CustomerId>) -> Self {
        let problem = task.evaluator.problem();
        let (mut shifts, vehicles): (Vec<Shift>, Vec<&[VehicleId]>) =
            task.evaluator.shifts().filter(|(shift, _)| shift.day == day).unzip();
        Shift::prepare_hulls(&mut shifts.iter_mut().collect::<Vec<_>>());
        let count = |alike: &&[VehicleId]| {
            if problem.has_unlimited_fleet { problem.customers.len() } else { alike.len() }
        };
        let mut data = Self {
            counts: vehicles.iter().map(count).collect(),
            largest_capacity: shifts.iter().map(|shift| shift.capacity).max().unwrap_or_default(),
            fixed_cost: shifts.iter().map(|shift| shift.rates.fixed).min().unwrap_or_default(),
            sites: customers.into_iter().map(|customer| problem.site_of(customer)).collect(),
            budget: task.budget,
            links: Vec::new(),
            depots: Vec::new(),
            problem,
            day,
            shifts,
            vehicles,
        };
        let servable = (0..data.len()).filter(|&stop| data.route(vec![stop]).is_some());
        data.sites = servable.map(|stop| data.sites[stop]).collect();
        data.measure_links();
        data
    }

    /// A link costs what it would for the most numerous type of vehicle that can drive it.
    fn measure_links(&mut self) {
        let types = (0..self.shifts.len()).sorted_by_key(|&kind| usize::MAX - self.vehicles[kind].len());
        let shifts = types.map(|kind| &self.shifts[kind]).collect_vec();
        let cost = |from: Site, to: Site| {
            let mut costs = shifts.iter().map(|shift| shift.price(shift.edge(from, to)));
            costs.find(|&cost| cost < NO_LINK).unwrap_or(NO_LINK)
        };
        let ends = self.shifts.iter().map(|shift| (shift.vehicle.depot, shift.end)).sorted().dedup();
        let sites = &self.sites;
        let out_and_back = |(start, end)| {
            let (out, back) = sites.iter().map(|&site| (cost(start, site), cost(site, end))).unzip();
            [out, back]
        };
        let links =
            sites.par_iter().flat_map_iter(|&from| sites.iter().map(move |&to| cost(from, to))).collect();
        (self.depots, self.links) = (ends.map(out_and_back).collect(), links);
    }

    pub fn len(&self) -> usize {
        self.sites.len()
    }

    pub fn node(&self, stop: usize) -> Node {
        Node::visit(self.sites[stop], self.day)
    }

    pub fn demand(&self, stop: usize) -> Load {
        self.shifts[0].sites[self.sites[stop]].demand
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

    /// What a stop adds to a route's length, before a position.
    pub fn detour(&self, stops: &[usize], stop: usize, at: usize) -> Cost {
        let [before, after] = [at.wrapping_sub(1), at].map(|at| stops.get(at).copied().unwrap_or(self.len()));
        self.link(before, stop) + self.link(stop, after) - self.link(before, after)
    }

    pub fn fleet_size(&self) -> usize {
        self.problem.use_vehicles.unwrap_or(usize::MAX).min(self.counts.iter().sum())
    }

    /// `None` if no vehicle can drive these stops in this order.
    pub fn route(&self, stops: Vec<usize>) -> Option<Route> {
        let mut route = schedule::Route::default();
        let price = |shift: &Shift| {
            route.lay(shift, stops.iter().map(|&stop| self.node(stop)));
            route.appraise(shift, Excess::NONE).ok().map(|verdict| verdict.cost + verdict.surcharge)
        };
        let (prices, demand) = (self.shifts.iter().map(price).collect_vec(), route.verdict.totals.demand);
        prices.iter().any(Option::is_some).then_some(Route { stops, demand, prices })
    }

    /// A route of one stop, if the `others` leave a vehicle for it.
    pub fn open<'r>(&self, stop: usize, others: impl IntoIterator<Item = &'r Route>) -> Option<Route> {
        self.route(vec![stop]).filter(|route| self.fits_beside(route, others))
    }

    pub fn fits_beside<'r>(&self, route: &Route, others: impl IntoIterator<Item = &'r Route>) -> bool {
        self.is_assignable(others.into_iter().map(|other| -> &Route { other }).chain([route]))
    }

    /// Whether each route can have a vehicle of its own.
    pub fn is_assignable<'r>(&self, routes: impl IntoIterator<Item = &'r Route>) -> bool {
        let prices: Vec<&[Option<Cost>]> = routes.into_iter().map(|route| &route.prices[..]).collect();
        prices.len() <= self.fleet_size() && is_assignable(&prices, &self.counts)
    }

    /// Customers still `alone` get the vehicles that `routes` leave.
    pub fn with_lone(&self, mut routes: Vec<Route>, alone: impl IntoIterator<Item = Route>) -> Vec<Route> {
        for route in alone {
            if self.fits_beside(&route, &routes) {
                routes.push(route);
            }
        }
        routes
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
        let mut free: Vec<_> = self.vehicles.iter().map(|alike| alike.iter()).collect();
        let tour = |(route, kind): (&Route, Option<usize>)| {
            let calls = route.stops.iter().map(|&stop| self.shifts[0].call(&self.node(stop))).collect();
            Some(Tour { vehicle: *free[kind?].next()?, day: self.day, calls })
        };
        routes.iter().zip(self.assignment(routes)).filter_map(tour).collect()
    }
}
