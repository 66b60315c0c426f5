//! Section 3.3 B: Hayes's point scores, which mimic a dispatcher with a map and some pins.

use itertools::Itertools;
use rand::RngExt;

use super::data::{DayData, Route};
use super::draft::Draft;
use crate::solve::task::Random;

/// The weights of one run. Drawing them afresh is the random element.
struct Scorer<'a> {
    data: &'a DayData<'a>,
    /// The part of each customer's score that does not depend on the route.
    urgency: Vec<f64>,
    for_isolation: f64,
}

impl<'a> Scorer<'a> {
    fn new(data: &'a DayData<'a>, random: &mut Random) -> Self {
        let mut scorer = Self { data, urgency: Vec::new(), for_isolation: random.random_range(0.0..0.4) };
        let mean =
            |of: &dyn Fn(usize) -> f64| ((0..data.len()).map(of).sum::<f64>() / data.len() as f64).max(1.0);
        let (radius, demand) = (mean(&|stop| scorer.radius(stop)), mean(&|stop| data.demand(stop).0 as f64));
        let (for_demand, for_distance) =
            (random.random_range(0.0..0.04) * radius / demand, random.random_range(0.2..0.9));
        let urgency = |stop| {
            for_demand * data.demand(stop).0 as f64
                + for_distance * scorer.radius(stop)
                + random.random_range(0.0..0.03) * radius
        };
        scorer.urgency = (0..data.len()).map(urgency).collect();
        scorer
    }

    fn apart(&self, a: usize, b: usize) -> f64 {
        (self.data.link(a, b).0 as f64).midpoint(self.data.link(b, a).0 as f64)
    }

    fn radius(&self, stop: usize) -> f64 {
        self.apart(self.data.len(), stop)
    }

    /// From the straight line between the depot and the seed, worked out from the three distances so
    /// that it needs no coordinates.
    fn off_line(&self, stop: usize, seed: usize) -> f64 {
        let (line, from_depot, from_seed) =
            (self.radius(seed).max(1.0), self.radius(stop), self.apart(stop, seed));
        match (from_depot.powi(2) - from_seed.powi(2) + line.powi(2)) / (2.0 * line) {
            along if along < 0.0 => from_depot,
            along if along > line => from_seed,
            along => (from_depot.powi(2) - along.powi(2)).max(0.0).sqrt(),
        }
    }

    /// How much each free customer wants a route, whichever route that is.
    fn desirability(&self, free: &[usize]) -> Vec<f64> {
        let nearest = |stop: usize| {
            let others = free.iter().filter(|&&other| other != stop);
            others.map(|&other| self.data.link(stop, other).0).min().unwrap_or(0)
        };
        free.iter().map(|&stop| self.urgency[stop] + self.for_isolation * nearest(stop) as f64).collect()
    }
}

pub(super) fn one_at_a_time(data: &DayData, random: &mut Random) -> Vec<Route> {
    let mut routes = Vec::new();
    route_the_rest(&Scorer::new(data, random), (0..data.len()).collect(), &mut routes);
    routes
}

fn route_the_rest(scorer: &Scorer, mut free: Vec<usize>, routes: &mut Vec<Route>) {
    let data = scorer.data;
    while !free.is_empty() && routes.len() < data.fleet_size() && !data.budget.is_over() {
        let mut scored: Vec<(f64, usize)> =
            scorer.desirability(&free).into_iter().zip(free.drain(..)).collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        let seeded = std::iter::from_fn(|| scored.pop()).find_map(|(_, seed)| data.open(seed, &*routes));
        let Some(route) = seeded else { return };
        scored.iter_mut().for_each(|(score, stop)| *score -= scorer.off_line(*stop, route.stops[0]));
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut draft = Draft::new(data, route);
        free.extend(scored.into_iter().map(|(_, stop)| stop).filter(|&stop| !draft.add(stop, routes.iter())));
        routes.push(draft.route);
    }
}

pub(super) fn all_at_once(data: &DayData, random: &mut Random) -> Vec<Route> {
    let scorer = Scorer::new(data, random);
    let demand: i64 = (0..data.len()).map(|stop| data.demand(stop).0).sum();
    let count = (demand / data.largest_capacity.0.max(1)) as usize + random.random_range(1..=3);

    // Each seed is far from the depot, and from the seeds before it.
    let (mut free, mut drafts): (Vec<usize>, Vec<Draft>) = ((0..data.len()).collect(), Vec::new());
    let mut clearance: Vec<f64> =
        (0..data.len()).map(|stop| scorer.radius(stop) * random.random_range(0.7..1.0)).collect();
    for _ in 0..count.min(data.len()) {
        let remoteness = |at: usize| clearance[free[at]] + scorer.urgency[free[at]];
        let at = (0..free.len()).max_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b))).unwrap_or(0);
        let Some(route) = data.open(free[at], drafts.iter().map(|draft| &draft.route)) else { break };
        let seed = free.swap_remove(at);
        free.iter().for_each(|&stop| clearance[stop] = clearance[stop].min(scorer.apart(stop, seed)));
        drafts.push(Draft::new(data, route));
    }

    let wishes = scorer.desirability(&free).into_iter().zip(&free);
    let score = |((wish, &stop), route): ((f64, &usize), usize)| {
        (wish - scorer.off_line(stop, drafts[route].route.stops[0]), stop, route)
    };
    let mut pairs = wishes.cartesian_product(0..drafts.len()).map(score).collect_vec();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut is_routed = vec![false; data.len()];
    for &(_, stop, route) in pairs.chunks(256).take_while(|_| !data.budget.is_over()).flatten() {
        let others =
            drafts.iter().enumerate().filter(|&(other, _)| other != route).map(|(_, draft)| &draft.route);
        if let Some(longer) = (!is_routed[stop]).then(|| drafts[route].with(stop, others)).flatten() {
            (drafts[route], is_routed[stop]) = (Draft::new(data, longer), true);
        }
    }
    let mut routes = drafts.into_iter().map(|draft| draft.route).collect();
    free.retain(|&stop| !is_routed[stop]);
    route_the_rest(&scorer, free, &mut routes);
    routes
}
