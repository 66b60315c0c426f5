//! Section 3.3 A: the savings method of Clarke and Wright, all routes at once, and Gaskell's scores.

use rayon::prelude::*;

use super::data::{DayData, NO_LINK, Route};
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
    pub fn new(data: &DayData, from: usize, to: usize) -> Self {
        let round_trip = |first: usize, last: usize| {
            data.depots.iter().map(|[out, back]| out[first] + back[last]).min().unwrap_or(NO_LINK)
        };
        let saving = round_trip(from, from) + round_trip(to, to) - round_trip(from, to) - data.link(from, to);
        Self { saving, from: from as u32, to: to as u32 }
    }

    pub fn ends(self) -> [usize; 2] {
        [self.from as usize, self.to as usize]
    }

    /// The route through both, turning either round if the link needs it and still saves then.
    pub fn join(self, data: &DayData, head: &Route, tail: &Route) -> Option<Route> {
        let ([from, to], cut) = (self.ends(), head.stops.len());
        if head.demand + tail.demand > data.largest_capacity {
            return None;
        }
        let mut stops = [&head.stops[..], &tail.stops].concat();
        if stops[cut - 1] != from {
            stops[..cut].reverse();
        }
        if stops[cut] != to {
            stops[cut..].reverse();
        }
        let turning =
            data.length(&stops) - data.link(from, to) - data.length(&head.stops) - data.length(&tail.stops);
        (turning <= self.saving.max(Cost::ZERO)).then(|| data.route(stops))?
    }

    /// A link also saves a vehicle, which can be worth a loss in distance.
    pub fn is_worth_making(self, data: &DayData, routes: usize) -> bool {
        self.saving + data.fixed_cost >= Cost::ZERO
            || data.problem.objective == Objective::Fleet
            || routes > data.fleet_size()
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
pub(super) fn ranked_links(data: &DayData, score: Score) -> Vec<Link> {
    let radius = |stop: usize| data.depots.iter().map(|[out, _]| out[stop].0 as f64).fold(f64::MAX, f64::min);
    let mean_radius = (0..data.len()).map(radius).sum::<f64>() / data.len() as f64;
    let score = |link: Link| {
        let ([from, to], saving) = (link.ends(), link.saving.0 as f64);
        let length = data.link(from, to).0 as f64;
        match score {
            Score::Lambda if saving > 0.0 => {
                saving * (mean_radius + (radius(from) - radius(to)).abs() - length) / mean_radius.max(1.0)
            }
            Score::Lambda => saving - 1e17,
            Score::Pi => saving - length,
            Score::Plain => saving,
        }
    };
    let from =
        |from: usize| (0..data.len()).filter(move |&to| to != from).map(move |to| Link::new(data, from, to));
    let mut links: Vec<(i64, Link)> =
        (0..data.len()).into_par_iter().flat_map_iter(from).map(|link| (score(link) as i64, link)).collect();
    links.par_sort_unstable_by(|a, b| b.cmp(a));
    links.into_iter().map(|(_, link)| link).collect()
}

/// Routes in the making. A customer alone is only a notional route, and needs no vehicle yet.
pub(super) struct Forest<'a> {
    data: &'a DayData<'a>,
    /// A route that has been joined to another is empty.
    routes: Vec<Route>,
    route_of: Vec<usize>,
    count: usize,
}

/// What is needed to take a link back.
pub(super) struct Undo([(usize, Route); 2]);

impl<'a> Forest<'a> {
    pub fn new(data: &'a DayData<'a>) -> Self {
        let routes = (0..data.len()).map(|stop| data.route(vec![stop]).unwrap_or_default()).collect();
        Self { data, routes, route_of: (0..data.len()).collect(), count: data.len() }
    }

    /// The route that a link would make, if it may be made.
    #[inline]
    pub fn try_link(&self, link: Link) -> Option<Route> {
        let [head, tail] = link.ends().map(|stop| self.route_of[stop]);
        let is_end = |stop: usize| {
            let stops = &self.routes[self.route_of[stop]].stops;
            stops[0] == stop || stops[stops.len() - 1] == stop
        };
        (head != tail && link.ends().into_iter().all(is_end) && link.is_worth_making(self.data, self.count))
            .then_some(())?;
        let joined = link.join(self.data, &self.routes[head], &self.routes[tail])?;
        let others = (0..self.routes.len()).filter(|&other| other != head && other != tail);
        let others = others.map(|other| &self.routes[other]).filter(|route| route.stops.len() > 1);
        self.data.fits_beside(&joined, others).then_some(joined)
    }

    /// Makes a link, if it may be made.
    #[inline]
    pub fn make(&mut self, link: Link) -> Option<Undo> {
        let (joined, [head, tail]) = (self.try_link(link)?, link.ends().map(|stop| self.route_of[stop]));
        self.count -= 1;
        Some(Undo([(head, self.set(head, joined)), (tail, self.set(tail, Route::default()))]))
    }

    pub fn undo(&mut self, Undo(routes): Undo) {
        self.count += 1;
        routes.into_iter().for_each(|(index, route)| drop(self.set(index, route)));
    }

    pub fn finish(self) -> Vec<Route> {
        let made = self.routes.into_iter().filter(|route| !route.stops.is_empty());
        let (routes, alone): (Vec<Route>, Vec<Route>) = made.partition(|route| route.stops.len() > 1);
        self.data.with_lone(routes, alone)
    }

    fn set(&mut self, index: usize, route: Route) -> Route {
        route.stops.iter().for_each(|&stop| self.route_of[stop] = index);
        std::mem::replace(&mut self.routes[index], route)
    }
}

pub(super) fn build(data: &DayData, score: Score) -> Vec<Route> {
    let mut forest = Forest::new(data);
    for &link in ranked_links(data, score).chunks(1024).take_while(|_| !data.budget.is_over()).flatten() {
        forest.make(link);
    }
    forest.finish()
}
