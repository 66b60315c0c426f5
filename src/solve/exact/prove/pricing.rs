//! The ng-routes of least reduced cost (Baldacci, Mingozzi and Roberti), by labelling.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::network::{MEMORY, Network};
use crate::model::{Cost, Duration};
use crate::solve::exact::model::{Model, Pick};
use crate::solve::exact::{MEMORY_LIMIT, Stopped};

const ROUTES_A_ROUND: usize = 60;
const BYTES_A_LABEL: usize = 200;
const NEGATIVE: f64 = -1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    /// A few links from each customer, and any cheaper label wins whatever it remembers.
    Hasty,
    /// More links, and any cheaper label wins whatever it remembers.
    Careful,
    Exact,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub node: u8,
    /// A bit for each of the node's remembered customers that may not come next.
    memory: u8,
    previous: u32,
    pub reduced_cost: f64,
    pub load: i64,
    pub clock: Duration,
}

/// The settled labels of one node. They are settled in order of load, so a later one never has less.
#[derive(Clone)]
struct Front {
    /// Without time: for each memory, the least cost of a label that remembers no more than that.
    cheapest: Vec<f64>,
    /// With time: cost, clock and memory.
    timed: Vec<(f64, Duration, u8)>,
}

impl Front {
    #[inline]
    fn beats(&self, label: &Label, memory: u8) -> bool {
        self.cheapest[usize::from(memory)] <= label.reduced_cost
            || self.timed.iter().rev().any(|&(cost, clock, own)| {
                cost <= label.reduced_cost && clock <= label.clock && own & !memory == 0
            })
    }

    fn settle(&mut self, label: &Label, memory: u8, is_timed: bool) {
        if is_timed {
            self.timed.retain(|&(cost, clock, own)| {
                cost < label.reduced_cost || clock < label.clock || memory & !own != 0
            });
            return self.timed.push((label.reduced_cost, label.clock, memory));
        }
        let wider =
            self.cheapest.iter_mut().enumerate().filter(|&(other, _)| usize::from(memory) & !other == 0);
        wider.for_each(|(_, cheapest)| *cheapest = cheapest.min(label.reduced_cost));
    }
}

pub(super) struct Labelling {
    labels: Vec<Label>,
    /// The labels that nothing beat.
    settled: Vec<u32>,
    /// Each whole route's reduced cost, and its last label.
    routes: Vec<(f64, u32)>,
}

impl Labelling {
    pub fn run(model: &Model, network: &Network, depth: Depth) -> Result<Self, Stopped> {
        let (depot, is_timed) = (model.size, !network.windows.is_empty());
        let onward: Vec<Vec<(usize, [u8; MEMORY], u8)>> =
            (0..=depot).map(|from| successors(network, from, depth)).collect();
        let mut fronts =
            vec![Front { cheapest: vec![f64::INFINITY; 1 << MEMORY], timed: Vec::new() }; depot + 1];
        let compared = |label: &Label| if depth == Depth::Exact { label.memory } else { 0 };
        let start = Label { node: depot as u8, clock: network.departure, ..Label::default() };
        let mut found = Self { labels: vec![start], settled: Vec::new(), routes: Vec::new() };
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0u32))]);
        while let Some(Reverse((.., index))) = queue.pop() {
            let label = found.labels[index as usize];
            let from = usize::from(label.node);
            if fronts[from].beats(&label, compared(&label)) {
                continue;
            }
            fronts[from].settle(&label, compared(&label), is_timed);
            found.settled.push(index);
            if found.settled.len().is_multiple_of(512) {
                model.go_on()?;
            }
            if found.labels.len() > MEMORY_LIMIT / BYTES_A_LABEL {
                return Err(Stopped::Memory);
            }
            let home =
                network.links[from][depot].filter(|&link| network.arrive(label.clock, link, depot).is_some());
            found.routes.extend(home.map(|link| (label.reduced_cost + link.reduced_cost, index)));
            for &(to, ref carried, barred_by) in &onward[from] {
                let load = label.load + network.weights[to];
                let is_open = label.memory & barred_by == 0 && load <= network.capacity;
                let Some(link) = network.links[from][to].filter(|_| is_open) else { continue };
                let Some(clock) = network.arrive(label.clock, link, to) else { continue };
                let memory =
                    (0..MEMORY).fold(1, |memory, bit| memory | (carried[bit] * (label.memory >> bit & 1)));
                let reduced_cost = label.reduced_cost + link.reduced_cost;
                let next = Label { node: to as u8, memory, previous: index, reduced_cost, load, clock };
                if !fronts[to].beats(&next, compared(&next)) {
                    queue.push(Reverse((load, (next.reduced_cost * 1e6) as i64, found.labels.len() as u32)));
                    found.labels.push(next);
                }
            }
        }
        found.routes.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(found)
    }

    pub fn least(&self) -> f64 {
        self.routes.first().map_or(0.0, |route| route.0)
    }

    pub fn settled(&self) -> impl Iterator<Item = &Label> {
        self.settled.iter().map(|&index| &self.labels[index as usize])
    }

    /// Routes of negative reduced cost, only a few of them ending at any one customer.
    pub fn promising_routes(&self, model: &Model, kind: usize) -> Vec<Pick> {
        let mut ending_at = vec![0; model.size + 1];
        let negative = self.routes.iter().take_while(|route| route.0 < NEGATIVE).map(|&(_, last)| last);
        let varied = negative.filter(|&last| {
            ending_at[usize::from(self.labels[last as usize].node)] += 1;
            ending_at[usize::from(self.labels[last as usize].node)] <= 3
        });
        let pick = |last: u32| {
            let back = std::iter::successors(Some(last), |&index| Some(self.labels[index as usize].previous))
                .take_while(|&index| index != 0);
            let mut order: Vec<u8> = back.map(|index| self.labels[index as usize].node).collect();
            order.reverse();
            let nodes = itertools::chain!([model.size], order.iter().map(|&stop| stop.into()), [model.size]);
            let links: Cost =
                nodes.tuple_windows().filter_map(|(from, to)| model.kinds[kind].link(from, to)).sum();
            Pick { kind, order, cost: links + model.kinds[kind].shift.rates.fixed }
        };
        varied.take(ROUTES_A_ROUND).map(pick).collect()
    }
}

/// The customers that may follow a node. With each: what every bit of memory becomes there, and the bit
/// that bars the way.
fn successors(network: &Network, from: usize, depth: Depth) -> Vec<(usize, [u8; MEMORY], u8)> {
    let depot = network.weights.len();
    let first_window = network.windows.get(from).and_then(|windows| windows.first());
    let earliest = first_window.map_or(network.departure, |window| window.open);
    let in_time = |to: usize| {
        let link = network.links[from][to]?;
        network.arrive(earliest, link, to).map(|_| (link.reduced_cost, to))
    };
    let most = match depth {
        Depth::Hasty if from != depot => 7,
        Depth::Careful if from != depot => 25,
        _ => depot,
    };
    let remembered = |at: usize| network.remembered.get(at).map_or(&[][..], Vec::as_slice);
    let bit_of = |customer: usize, at| {
        remembered(at).iter().position(|&other| other == customer).map_or(0, |bit| 1 << bit)
    };
    let carried = |to| std::array::from_fn(|bit| remembered(from).get(bit).map_or(0, |&own| bit_of(own, to)));
    let cheapest = (0..depot).filter_map(in_time).sorted_by(|a, b| a.0.total_cmp(&b.0)).take(most);
    cheapest.map(|(_, to)| (to, carried(to), bit_of(to, from))).collect()
}
