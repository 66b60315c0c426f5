//! Charges from the cheapest trip through each customer (Christofides, Mingozzi and Toth, 1981).
//!
//! A q-route keeps the limit on one resource, and may visit a customer twice, though not at once. Each customer is charged
//! its share of the cheapest one through it. Prizes on the customers are then raised where they are on too few of those routes,
//! and lowered where they are on too many.

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::carrier::{Carrier, Relaxation};
use crate::solve::Budget;

/// The links that one round should try, and may.
const USUAL_WORK: usize = 20_000_000;
const MOST_WORK: usize = 200_000_000;
const MOST_ROUNDS: usize = 400;
/// Rounds without a gain, after which the step is halved.
const PATIENCE: usize = 8;
const DEPOT: usize = usize::MAX;

/// The two cheapest paths to a customer that come from different ones.
type Paths = [(f64, usize); 2];

/// One carrier's trips, from their start or backwards from their end.
struct Direction {
    /// For each customer, from the depot and from every other.
    first: Vec<f64>,
    links: Vec<Vec<f64>>,
}

struct Network {
    directions: [Direction; 2],
    services: Vec<f64>,
    heaviest: usize,
}

struct Routes {
    networks: Vec<Network>,
    /// Of the resource, in whole units, and none is 0.
    weights: Vec<usize>,
    may_repeat: Vec<bool>,
}

/// A trip's cost for each unit of its weight, that weight, and its customers.
#[derive(Clone)]
struct Trip(f64, usize, Vec<usize>);

impl Network {
    fn new(relaxation: &Relaxation, carrier: &Carrier, heaviest: usize) -> Self {
        let all = || 0..relaxation.customers.len();
        let link = |from: usize, to: usize| match from == to {
            true if relaxation.most_calls(to) > 1 => 0.0,
            true => f64::INFINITY,
            false => carrier.for_leg(relaxation.site(from), relaxation.site(to)),
        };
        let forward = Direction {
            first: all().map(|at| carrier.for_each_trip + carrier.out_to(relaxation.site(at))).collect(),
            links: all().map(|to| all().map(|from| link(from, to)).collect()).collect(),
        };
        let backward = Direction {
            first: all().map(|at| carrier.back_from(relaxation.site(at))).collect(),
            links: all().map(|from| all().map(|to| forward.links[to][from]).collect()).collect(),
        };
        let service = |at: usize| {
            if carrier.admits(relaxation.customers[at]) {
                carrier.for_service(relaxation.site(at))
            } else {
                f64::INFINITY
            }
        };
        Self { directions: [forward, backward], services: all().map(service).collect(), heaviest }
    }
}

impl Routes {
    /// `None` if a round would take too long.
    fn new(relaxation: &Relaxation) -> Option<Self> {
        let (resource, count) = (relaxation.scarcest(), relaxation.customers.len());
        let links = 2 * count.pow(2) * relaxation.carriers.len();
        // A part of an order can be of any size.
        let need =
            |at| if relaxation.customer(at).most_parts() > 1 { 0 } else { relaxation.need(resource, at) };
        let limits =
            relaxation.carriers.iter().map(|carrier| relaxation.limit(resource, carrier)).collect_vec();
        let units = (USUAL_WORK / links.max(1)).clamp(50, 200) as i64;
        let exact = (0..count).map(need).fold(0, num_integer::gcd).max(1);
        let unit = exact * (limits.iter().max()? / exact / units + 1);
        // Those that round down to nothing weigh 1 all the same, so a trip gets room for as many of them as it can hold.
        let light = (0..count)
            .filter(|&at| need(at) < unit)
            .flat_map(|at| std::iter::repeat_n(need(at), relaxation.most_calls(at)));
        let light_sums =
            light.sorted().scan(0, |sum, need| Some(*sum + need).inspect(|&more| *sum = more)).collect_vec();
        let heaviest =
            |&limit: &i64| (limit / unit) as usize + light_sums.partition_point(|&sum| sum <= limit);
        let heaviest = limits.iter().map(heaviest).collect_vec();
        let work = |&weight: &usize| count * weight * (2 * count + weight);
        (count > 0 && heaviest.iter().map(work).sum::<usize>() <= MOST_WORK).then(|| Self {
            networks: relaxation
                .carriers
                .iter()
                .zip(heaviest)
                .map(|(carrier, most)| Network::new(relaxation, carrier, most))
                .collect(),
            weights: (0..count).map(|at| (need(at) / unit).max(1) as usize).collect(),
            may_repeat: (0..count).map(|at| relaxation.most_calls(at) > 1).collect(),
        })
    }

    /// The cheapest of two paths that may go on to a customer.
    #[inline]
    fn towards(&self, paths: &Paths, next: usize) -> (f64, usize) {
        paths[usize::from(next != DEPOT && paths[0].1 == next && !self.may_repeat[next])]
    }

    /// By weight and last customer. They have yet to pay for that customer itself.
    fn paths(&self, direction: &Direction, visits: &[f64], heaviest: usize) -> Vec<Vec<Paths>> {
        let none = [(f64::INFINITY, DEPOT); 2];
        let mut paths = vec![vec![none; visits.len()]; heaviest + 1];
        for (weight, to) in iproduct!(1..=heaviest, 0..visits.len()) {
            let Some(before) = weight.checked_sub(self.weights[to]) else { continue };
            let mut best = if before == 0 { [(direction.first[to], DEPOT), none[1]] } else { none };
            for (from, (earlier, link)) in paths[before].iter().zip(&direction.links[to]).enumerate() {
                if earlier[0].0 + visits[from] + link < best[1].0 {
                    let path = (self.towards(earlier, to).0 + visits[from] + link, from);
                    best = if path.0 < best[0].0 {
                        [path, best[0]]
                    } else if path.0 < best[1].0 {
                        [best[0], path]
                    } else {
                        best
                    };
                }
            }
            paths[weight][to] = best;
        }
        paths
    }

    fn trips(&self, network: &Network, prizes: &[f64]) -> Vec<Trip> {
        let visits =
            network.services.iter().zip(prizes).map(|(service, prize)| service - prize).collect_vec();
        let half = |side: usize| self.paths(&network.directions[side], &visits, network.heaviest);
        let (out, back) = rayon::join(|| half(0), || half(1));
        let through = |at: usize| {
            let (own, mut best) = (self.weights[at], (f64::INFINITY, [(0, DEPOT); 2]));
            for (before, after) in (own..=network.heaviest)
                .flat_map(|before| (own..=network.heaviest + own - before).map(move |after| (before, after)))
            {
                for first in out[before][at] {
                    let second = self.towards(&back[after][at], first.1);
                    let rate = (first.0 + visits[at] + second.0) / (before + after - own) as f64;
                    if rate < best.0 {
                        best = (rate, [(before, first.1), (after, second.1)]);
                    }
                }
            }
            let (rate, halves) = best;
            let mut calls = vec![at];
            for (paths, (mut weight, mut from)) in [&out, &back].into_iter().zip(halves) {
                let mut here = at;
                while from != DEPOT {
                    weight -= self.weights[here];
                    (here, from) = (from, self.towards(&paths[weight][from], here).1);
                    calls.push(here);
                }
            }
            Trip(rate, calls.iter().map(|&call| self.weights[call]).sum(), calls)
        };
        (0..visits.len()).into_par_iter().map(through).collect()
    }

    /// The bound at some prizes, and by how much each customer is on too few trips.
    fn round(&self, relaxation: &Relaxation, prizes: &[f64]) -> Option<(f64, Vec<f64>)> {
        let cheaper = |a: Vec<Trip>, b: Vec<Trip>| {
            a.into_iter().zip(b).map(|(a, b)| if b.0 < a.0 { b } else { a }).collect()
        };
        let trips = self.networks.iter().map(|network| self.trips(network, prizes)).reduce(cheaper)?;
        let calls_and_charge = |(at, Trip(rate, ..)): (usize, &Trip)| {
            let (each, customer) = (prizes[at] + rate * self.weights[at] as f64, relaxation.customer(at));
            let calls = (customer.visits.count()
                * if each < 0.0 { customer.most_parts() as usize } else { 1 }) as f64;
            (calls, calls * each)
        };
        let (calls, charges): (Vec<f64>, Vec<f64>) = trips.iter().enumerate().map(calls_and_charge).unzip();
        let ((total, is_served), mut lacking) =
            (relaxation.cheapest_choice(&charges), vec![0.0; prizes.len()]);
        for (at, Trip(_, weight, members)) in trips.iter().enumerate().filter(|&(at, _)| is_served[at]) {
            lacking[at] += calls[at];
            members
                .iter()
                .for_each(|&member| lacking[member] -= calls[at] * self.weights[at] as f64 / *weight as f64);
        }
        total.is_finite().then_some((total, lacking))
    }
}

pub(super) fn bound(relaxation: &Relaxation, budget: &Budget) -> Option<f64> {
    let routes = Routes::new(relaxation)?;
    let (mut prizes, mut best, mut step, mut idle) = (vec![0.0; routes.weights.len()], 0.0, 0.5, 0);
    for _ in (0..MOST_ROUNDS).take_while(|&round| round == 0 || !budget.is_over()) {
        let (total, lacking) = routes.round(relaxation, &prizes)?;
        (best, idle) = if total > best { (total, 0) } else { (best, idle + 1) };
        step *= if idle > 0 && idle % PATIENCE == 0 { 0.5 } else { 1.0 };
        let spread: f64 = lacking.iter().map(|by| by * by).sum();
        if spread < 1e-9 || step < 1e-3 {
            break;
        }
        let length = step * (relaxation.cost - total).max(0.01 * best) / spread;
        prizes.iter_mut().zip(lacking).for_each(|(prize, by)| *prize += length * by);
    }
    Some(best)
}
