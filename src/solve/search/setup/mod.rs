//! The problem laid out for the search: customers renumbered so that neighbours lie together in
//! memory, vehicles grouped into kinds, and legs in grids of their own.

mod grid;
mod kind;
mod leveller;
mod neighbours;
mod node;

use std::ops::Range;

pub(super) use grid::{Grid, Hop, Legs, NO_WAY};
pub(super) use kind::{Kind, Slot};
pub(super) use leveller::Leveller;
pub(super) use neighbours::Neighbours;
pub(super) use node::{Node, NodeId};

use crate::model::{
    Call, Cost, CustomerId, Duration, IndexVec, Instance, Load, Problem, Site, Tour, VehicleId, Window,
    index_vec,
};
use crate::schedule::Cargo;
use crate::solve::Start;

/// Which of the costlier parts of the search the problem needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    /// The load can rise along a route, so it is tracked stop by stop.
    pub load_profile: bool,
    pub ready_times: bool,
    pub links: bool,
    pub repeat_visits: bool,
    pub nights: bool,
    pub locks: bool,
    /// Vehicles differ in size, so a route can be moved to a better one.
    pub vehicle_choice: bool,
    /// Some customers admit only some vehicles.
    pub admission: bool,
}

impl Needs {
    /// Whether routes can be cut anywhere and joined to others.
    pub fn allow_crossing(self) -> bool {
        !(self.links || self.nights || self.locks)
    }
}

pub(super) struct Setup<'a> {
    pub instance: &'a Instance,
    pub problem: &'a Problem,
    pub cargo: Cargo,
    pub needs: Needs,
    /// The customers. The depots follow them in the numbering, and then the open end.
    pub nodes: Vec<Node>,
    pub node_of_customer: IndexVec<CustomerId, NodeId>,
    /// The nodes that are served together, sources first.
    pub groups: Vec<Vec<NodeId>>,
    pub legs: Vec<Legs>,
    pub kinds: Vec<Kind<'a>>,
    /// A vehicle on a day. Those of one kind lie together.
    pub slots: Vec<Slot>,
    /// By vehicle, then by day.
    pub slot_of: IndexVec<VehicleId, Vec<Option<usize>>>,
    /// The kinds whose routes can make a visit on each day.
    pub kinds_on: Vec<Vec<usize>>,
    /// For each day, the time within which any route begun on it lies.
    pub day_spans: Vec<Window>,
    pub neighbours: Neighbours,
    /// The exact number of routes.
    pub route_count: Option<usize>,
    pub leveller: Option<Leveller>,
}

impl<'a> Setup<'a> {
    pub fn new(instance: &'a Instance, start: &Start) -> Self {
        let problem = &instance.problem;
        let (customers, vehicles) = (&problem.customers, &problem.vehicles);
        let links = customers.iter().any(|customer| customer.from.is_some());
        let collects = customers.iter().flat_map(|customer| &customer.pickup).any(|&load| load > Load::ZERO);
        let needs = Needs {
            load_profile: links || collects || vehicles.iter().any(|vehicle| vehicle.trips > 1),
            ready_times: customers.iter().any(|customer| customer.ready > Duration::ZERO),
            links,
            vehicle_choice: vehicles.iter().any(|vehicle| vehicle.capacity != vehicles[0].capacity),
            locks: !start.locked_customers.is_empty(),
            repeat_visits: customers.iter().any(|customer| customer.visits.count() > 1),
            nights: vehicles.iter().any(|vehicle| vehicle.nights > 0),
            admission: customers
                .iter()
                .any(|customer| customer.vehicles.is_some() || !customer.requires.is_empty()),
        };
        let order = node::spatial_order(problem);
        let mut node_of_customer = index_vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&customer, node)| node_of_customer[customer] = node);
        let depots = (0..problem.depots.len()).map(Site::new);
        let sites: Vec<Site> =
            order.iter().map(|&customer| problem.site_of(customer)).chain(depots).collect();
        let legs: Vec<Legs> =
            instance.travel.matrices.iter().map(|matrix| Legs::new(problem, matrix, &sites)).collect();

        let (kinds, slots) = kind::kinds_and_slots(instance, &order, &legs, needs);
        let mut slot_of = index_vec![vec![None; problem.days.into()]; vehicles.len()];
        slots
            .iter()
            .enumerate()
            .for_each(|(index, slot)| slot_of[slot.vehicle][kinds[slot.kind].day.index()] = Some(index));
        let span_of_day = |day| {
            let spans = kinds.iter().filter(|kind| kind.day == day).map(|kind| kind.span);
            let widest = spans.reduce(|a, b| Window::new(a.open.min(b.open), a.close.max(b.close)));
            widest.unwrap_or(Window::new(Duration::ZERO, Duration::ZERO))
        };
        let renumbered =
            |group: Vec<CustomerId>| group.into_iter().map(|customer| node_of_customer[customer]).collect();
        let mut setup = Self {
            instance,
            problem,
            cargo: Cargo::new(problem),
            needs,
            nodes: Vec::new(),
            groups: problem.linked_groups().into_iter().map(renumbered).collect(),
            neighbours: Neighbours::new(&legs, order.len()),
            kinds_on: problem
                .period()
                .map(|day| (0..kinds.len()).filter(|&kind| kinds[kind].covers(day)).collect())
                .collect(),
            day_spans: problem.period().map(span_of_day).collect(),
            route_count: problem.use_vehicles,
            leveller: None,
            node_of_customer,
            legs,
            kinds,
            slots,
            slot_of,
        };
        setup.nodes = node::describe(&setup, &order, start);
        setup
    }

    /// From now on, evens out the same number of routes as `tours` has.
    pub fn level(&mut self, leveller: Leveller, tours: &[Tour]) {
        self.leveller = Some(leveller);
        self.route_count = Some(tours.len());
    }

    #[inline]
    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    /// `None` for a depot or an open end.
    #[inline]
    pub fn visit(&self, node: NodeId) -> Option<&Node> {
        self.nodes.get(node as usize)
    }

    pub fn node_ids(&self) -> Range<NodeId> {
        0..self.nodes.len() as NodeId
    }

    #[inline]
    pub fn kind_of(&self, slot: usize) -> &Kind<'a> {
        &self.kinds[self.slots[slot].kind]
    }

    pub fn group_of(&self, node: NodeId) -> &[NodeId] {
        &self.groups[self.node(node).group]
    }

    pub fn call(&self, node: NodeId, day: crate::model::Day) -> Call {
        self.visit(node).map_or(Call::Reload, |visit| Call::Visit {
            customer: visit.customer,
            day: visit.repeats.then_some(day),
        })
    }

    /// A lower bound on the cost of a route that is opened for a node's group.
    #[inline]
    pub fn least_alone(&self, kind: &Kind, node: NodeId) -> Cost {
        let price = |hop: Hop| kind.price(hop.length.into(), hop.drive.into());
        let back = if self.needs.links { Hop::default() } else { self.legs[kind.legs].leg(node, kind.end) };
        kind.rates.fixed + price(self.legs[kind.legs].leg_towards(kind.start, node)) + price(back)
    }

    /// What a short leg usually costs: the scale on which the search takes risks.
    pub fn usual_leg_cost(&self) -> f64 {
        const NEAREST: usize = 5;
        let mut costs = Vec::new();
        for (node, kind) in self.node_ids().zip(self.kinds.iter().cycle()) {
            let legs = self
                .neighbours
                .of(node)
                .iter()
                .take(NEAREST)
                .map(|&other| self.legs[kind.legs].leg(node, other));
            costs.extend(
                legs.filter(|leg| leg.length < NO_WAY)
                    .map(|leg| kind.price(leg.length.into(), leg.drive.into())),
            );
        }
        let mean = costs.iter().map(|cost: &Cost| cost.0 as f64).sum::<f64>() / costs.len().max(1) as f64;
        if mean > 0.0 { mean } else { Cost::ONE.0 as f64 }
    }
}
