//! Section 3.3 A: the savings method of Clarke and Wright, all routes at once, and Gaskell's scores.

use rayon::prelude::*;

use super::bench::{Bench, NO_LINK, Route};
use crate::model::{Cost, Objective};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub saving: Cost,
    pub from: u32,
    pub to: u32,
}

impl Link {
    /// Equation (12). With several depots, two customers alone would each be served from their own
    /// best depot, and together from the best for the pair.
    #[inline]
    pub fn new(bench: &Bench, from: usize, to: usize) -> Self {
        let round_trip = |first: usize, last: usize| {
            bench.depots.iter().map(|[out, back]| out[first] + back[last]).min().unwrap_or(NO_LINK)
        };
        let saving =
            round_trip(from, from) + round_trip(to, to) - round_trip(from, to) - bench.link(from, to);
        Self { saving, from: from as u32, to: to as u32 }
    }

    pub fn ends(self) -> [usize; 2] {
        [self.from as usize, self.to as usize]
    }

    /// The route through both, turning either round if the link needs it and still saves then.
    pub fn join(self, bench: &Bench, head: &Route, tail: &Route) -> Option<Route> {
        let ([from, to], cut) = (self.ends(), head.stops.len());
        if head.demand + tail.demand > bench.largest_capacity {
            return None;
        }
        let mut stops = [&head.stops[..], &tail.stops].concat();
        if stops[cut - 1] != from {
            stops[..cut].reverse();
        }
        if stops[cut] != to {
            stops[cut..].reverse();
        }
        let turning = bench.length(&stops)
            - bench.link(from, to)
            - bench.length(&head.stops)
            - bench.length(&tail.stops);
        (turning <= self.saving.max(Cost::ZERO)).then(|| bench.route(stops))?
    }

    /// A link also saves a vehicle, which can be worth a loss in distance.
    pub fn is_worth_making(self, bench: &Bench, routes: usize) -> bool {
        self.saving + bench.fixed_cost >= Cost::ZERO
            || bench.problem.objective == Objective::Fleet
            || routes > bench.fleet_size()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Score {
    Plain,
    /// The saving, times the mean distance from the depot plus the difference between the two
    /// customers' distances, less the link. It favours links that point at the depot.
    Lambda,
    /// The saving, less the link once more.
    Pi,
}

/// Every link, the best first.
pub(super) fn ranked_links(bench: &Bench, score: Score) -> Vec<Link> {
    let radius =
        |stop: usize| bench.depots.iter().map(|[out, _]| out[stop].0 as f64).fold(f64::MAX, f64::min);
    let mean_radius = (0..bench.len()).map(radius).sum::<f64>() / bench.len() as f64;
    let score = |link: Link| {
        let ([from, to], saving) = (link.ends(), link.saving.0 as f64);
        let length = bench.link(from, to).0 as f64;
        match score {
            Score::Lambda if saving > 0.0 => {
                saving * (mean_radius + (radius(from) - radius(to)).abs() - length) / mean_radius.max(1.0)
            }
            Score::Lambda => saving - 1e17,
            Score::Pi => saving - length,
            Score::Plain => saving,
        }
    };
    let from = |from: usize| {
        (0..bench.len()).filter(move |&to| to != from).map(move |to| Link::new(bench, from, to))
    };
    let mut links: Vec<(i64, Link)> =
        (0..bench.len()).into_par_iter().flat_map_iter(from).map(|link| (score(link) as i64, link)).collect();
    links.par_sort_unstable_by(|a, b| b.cmp(a));
    links.into_iter().map(|(_, link)| link).collect()
}

/// Routes in the making. A customer alone is only a notional route, and needs no vehicle yet.
pub(super) struct Forest<'a> {
    bench: &'a Bench<'a>,
    /// A route that has been joined to another is empty.
    routes: Vec<Route>,
    route_of: Vec<usize>,
    count: usize,
}

/// What is needed to take a link back.
pub(super) struct Undo([(usize, Route); 2]);

impl<'a> Forest<'a> {
    pub fn new(bench: &'a Bench<'a>) -> Self {
        let routes = (0..bench.len()).map(|stop| bench.route(vec![stop]).unwrap_or_default()).collect();
        Self { bench, routes, route_of: (0..bench.len()).collect(), count: bench.len() }
    }

    /// The route that a link would make, if it may be made.
    #[inline]
    pub fn try_link(&self, link: Link) -> Option<Route> {
        let [head, tail] = link.ends().map(|stop| self.route_of[stop]);
        let is_end = |stop: usize| {
            [self.routes[self.route_of[stop]].stops.first(), self.routes[self.route_of[stop]].stops.last()]
                .contains(&Some(&stop))
        };
        if head == tail
            || !link.ends().into_iter().all(is_end)
            || !link.is_worth_making(self.bench, self.count)
        {
            return None;
        }
        let joined = link.join(self.bench, &self.routes[head], &self.routes[tail])?;
        let others = (0..self.routes.len())
            .filter(|&other| other != head && other != tail)
            .map(|other| &self.routes[other]);
        self.bench
            .is_assignable(others.filter(|route| route.stops.len() > 1).chain([&joined]))
            .then_some(joined)
    }

    pub fn make(&mut self, link: Link, joined: Route) -> Undo {
        let [head, tail] = link.ends().map(|stop| self.route_of[stop]);
        self.count -= 1;
        Undo([(head, self.set(head, joined)), (tail, self.set(tail, Route::default()))])
    }

    pub fn undo(&mut self, Undo(routes): Undo) {
        self.count += 1;
        routes.into_iter().for_each(|(index, route)| drop(self.set(index, route)));
    }

    fn set(&mut self, index: usize, route: Route) -> Route {
        route.stops.iter().for_each(|&stop| self.route_of[stop] = index);
        std::mem::replace(&mut self.routes[index], route)
    }

    /// Customers still alone get the vehicles that are left.
    pub fn finish(self) -> Vec<Route> {
        let (mut routes, alone): (Vec<Route>, Vec<Route>) = self
            .routes
            .into_iter()
            .filter(|route| !route.stops.is_empty())
            .partition(|route| route.stops.len() > 1);
        for route in alone {
            if self.bench.is_assignable(routes.iter().chain([&route])) {
                routes.push(route);
            }
        }
        routes
    }
}

pub(super) fn build(bench: &Bench, score: Score) -> Vec<Route> {
    let mut forest = Forest::new(bench);
    for links in ranked_links(bench, score).chunks(1024).take_while(|_| !bench.budget.is_over()) {
        for &link in links {
            if let Some(joined) = forest.try_link(link) {
                forest.make(link, joined);
            }
        }
    }
    forest.finish()
}
