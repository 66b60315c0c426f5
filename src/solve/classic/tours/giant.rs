//! The tour through the customers and the depot copies, with λ as the cost from one copy to another.

use std::ops::Range;

use crate::model::{Cost, Load, Objective};
use crate::solve::classic::data::{DayData, NO_LINK, Route};

/// A run of the tour's positions, and whether it is to be turned round.
pub(crate) type Stretch = (Range<usize>, bool);

/// Sums up to a position.
#[derive(Clone, Copy, Default)]
struct Prefix {
    forwards: Cost,
    /// With every link turned.
    backwards: Cost,
    /// Without its own.
    demand: Load,
}

pub(crate) struct Giant<'a> {
    pub data: &'a DayData<'a>,
    lambda: Cost,
    /// Begins and ends with a depot copy, which is any number from `data.len()` up.
    pub nodes: Vec<usize>,
    pub routes: Vec<Route>,
    prefixes: Vec<Prefix>,
    /// By position: the nearest depot copy at or before it, and at or after it.
    copies_around: Vec<[usize; 2]>,
}

impl<'a> Giant<'a> {
    pub fn new(data: &'a DayData<'a>, routes: Vec<Route>) -> Self {
        let lambda = match (data.problem.use_vehicles, data.problem.objective) {
            (Some(_), _) => NO_LINK,
            (None, Objective::Fleet) => Cost::ZERO - NO_LINK,
            (None, Objective::Variable) => Cost::ZERO,
            (None, _) => Cost::ZERO - data.fixed_cost,
        };
        let depot = data.len();
        let mut nodes = vec![depot];
        nodes.extend(routes.iter().flat_map(|route| route.stops.iter().copied().chain([depot])));
        // A spare copy, shorted out for now, lets an exchange open one more route.
        nodes.extend((routes.len() < data.fleet_size() || routes.is_empty()).then_some(depot));
        let mut giant = Self { data, lambda, nodes, routes, prefixes: vec![], copies_around: vec![] };
        giant.measure();
        giant
    }

    pub fn lacks_spare_copy(&self) -> bool {
        let copies = self.nodes.iter().filter(|&&node| node >= self.data.len()).count() - 1;
        copies == self.routes.len() && copies < self.data.fleet_size()
    }

    /// The modified matrix of the paper's figure 2.
    #[inline]
    pub fn link(&self, from: usize, to: usize) -> Cost {
        if from.min(to) >= self.data.len() { self.lambda } else { self.data.link(from, to) }
    }

    pub fn length(&self) -> Cost {
        self.prefixes[self.nodes.len() - 1].forwards
    }

    /// How much more a stretch costs when it is turned round.
    #[inline]
    pub fn turning(&self, span: &Range<usize>) -> Cost {
        let (first, last) = (self.prefixes[span.start], self.prefixes[span.end - 1]);
        (last.backwards - first.backwards) - (last.forwards - first.forwards)
    }

    fn measure(&mut self) {
        let (nodes, depot) = (&self.nodes, self.data.len());
        let mut sums = Prefix::default();
        (self.prefixes, self.copies_around) = (vec![sums], vec![[0; 2]; nodes.len()]);
        for (at, &node) in nodes.iter().enumerate() {
            let next = nodes.get(at + 1).copied().unwrap_or(depot);
            sums.forwards += self.link(node, next);
            sums.backwards += self.link(next, node);
            sums.demand += if node < depot { self.data.demand(node) } else { Load::ZERO };
            self.prefixes.push(sums);
            self.copies_around[at][0] = if node < depot { self.copies_around[at - 1][0] } else { at };
        }
        for (at, &node) in nodes.iter().enumerate().rev() {
            self.copies_around[at][1] = if node < depot { self.copies_around[at + 1][1] } else { at };
        }
    }

    /// Takes the tour made of these stretches in turn, if it is better. Overloads are found without
    /// making it.
    pub fn try_stretches(&mut self, stretches: &[Stretch]) -> bool {
        let (demand, mut carried) = (
            |span: Range<usize>| self.prefixes[span.end].demand - self.prefixes[span.start].demand,
            Load::ZERO,
        );
        for (span, is_turned) in stretches {
            let (first_copy, last_copy) =
                (self.copies_around[span.start][1], self.copies_around[span.end - 1][0]);
            let (before, after) =
                (demand(span.start..first_copy.min(span.end)), demand(last_copy.max(span.start)..span.end));
            let (joins, leaves) = if *is_turned { (after, before) } else { (before, after) };
            if carried + joins > self.data.largest_capacity {
                return false;
            }
            carried = if first_copy < span.end { leaves } else { carried + joins };
        }
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for (span, is_turned) in stretches {
            let stretch = self.nodes[span.clone()].iter();
            if *is_turned { nodes.extend(stretch.rev()) } else { nodes.extend(stretch) }
        }
        self.try_tour(nodes)
    }

    /// Takes a tour if it is shorter, its routes are feasible as a set, and they cost no more.
    pub fn try_tour(&mut self, nodes: Vec<usize>) -> bool {
        let data = self.data;
        let parts = || nodes.split(|&node| node >= data.len()).filter(|stops| !stops.is_empty());
        let is_shorter =
            nodes.windows(2).map(|pair| self.link(pair[0], pair[1])).sum::<Cost>() < self.length();
        let demand = |stops: &[usize]| stops.iter().map(|&stop| data.demand(stop)).sum::<Load>();
        if !is_shorter || parts().any(|stops| demand(stops) > data.largest_capacity) {
            return false;
        }
        let known = |stops: &[usize]| {
            self.routes.iter().find(|route| route.stops.first() == stops.first() && route.stops == stops)
        };
        let changed: Option<Vec<Route>> =
            parts().filter(|stops| known(stops).is_none()).map(|stops| data.route(stops.to_vec())).collect();
        let Some(mut routes) = changed else { return false };
        routes.extend(parts().filter_map(known).cloned());
        if !data.is_assignable(&routes) || data.merit(&routes) > data.merit(&self.routes) {
            return false;
        }
        (self.nodes, self.routes) = (nodes, routes);
        self.measure();
        true
    }
}
