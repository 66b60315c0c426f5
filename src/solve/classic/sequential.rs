//! Section 3.3 A: savings, one route at a time. As Yellow showed, the best link from the ends of the
//! route can be found when it is needed, so the list of all links is never built.

use std::collections::BinaryHeap;

use super::data::{DayData, Route};
use super::savings::Link;

pub(super) struct Builder<'a> {
    data: &'a DayData<'a>,
    /// Each customer as a route by itself, until it is routed.
    alone: Vec<Option<Route>>,
    finished: Vec<Route>,
}

impl<'a> Builder<'a> {
    pub fn new(data: &'a DayData<'a>) -> Self {
        let alone = (0..data.len()).map(|stop| data.route(vec![stop])).collect();
        Self { data, alone, finished: Vec::new() }
    }

    /// The route that a link would make of `route` and a customer who is still alone.
    pub fn try_link(&self, route: &Route, link: Link) -> Option<Route> {
        let [from, to] = link.ends();
        let (head, tail) = if route.stops.last() == Some(&from) {
            (route, self.alone[to].as_ref()?)
        } else {
            (self.alone[from].as_ref().filter(|_| route.stops.first() == Some(&to))?, route)
        };
        // Until the routes are finished there is no telling that the fleet will be large enough.
        link.join(self.data, head, tail).filter(|joined| {
            link.is_worth_making(self.data, self.finished.len() + self.alone.iter().flatten().count())
                && self.data.fits_beside(joined, &self.finished)
        })
    }

    /// The best link from the route's last customer, or if `either_end`, also to its first.
    fn best_link(&self, route: &Route, either_end: bool) -> Option<(Link, Route)> {
        let (first, last) = (route.stops[0], route.stops[route.stops.len() - 1]);
        let room = self.data.largest_capacity - route.demand;
        let has_room = |&other: &usize| self.alone[other].as_ref().is_some_and(|alone| alone.demand <= room);
        let others = (0..self.data.len()).filter(|&other| other != last).filter(has_room);
        let mut links: BinaryHeap<Link> =
            others.clone().map(|other| Link::new(self.data, last, other)).collect();
        links.extend(others.filter(|_| either_end).map(|other| Link::new(self.data, other, first)));
        std::iter::from_fn(|| links.pop()).find_map(|link| Some((link, self.try_link(route, link)?)))
    }

    pub fn take(&mut self, route: &Route) {
        route.stops.iter().for_each(|&stop| self.alone[stop] = None);
    }

    pub fn into_routes(self) -> Vec<Route> {
        self.data.with_lone(self.finished, self.alone.into_iter().flatten())
    }

    pub fn finish(&mut self, route: Route) {
        self.take(&route);
        self.finished.push(route);
    }
}

pub(super) fn build(data: &DayData) -> Vec<Route> {
    let mut builder = Builder::new(data);
    // Each customer's best link so far. It can only get worse, so the top is checked again before use.
    let best_from =
        |from: usize| (0..data.len()).filter(|&to| to != from).map(|to| Link::new(data, from, to)).max();
    let mut openings: BinaryHeap<Link> = (0..data.len()).filter_map(best_from).collect();
    while let Some(hoped) =
        openings.pop().filter(|_| !data.budget.is_over() && builder.finished.len() < data.fleet_size())
    {
        let alone = builder.alone[hoped.from as usize].as_ref();
        match alone.and_then(|alone| builder.best_link(alone, false)) {
            Some((link, mut route)) if link == hoped => {
                builder.take(&route);
                while let Some((_, longer)) = builder.best_link(&route, true) {
                    route = longer;
                    builder.take(&route);
                }
                builder.finish(route);
            }
            Some((link, _)) => openings.push(link),
            None => {}
        }
    }
    builder.into_routes()
}
