//! What the search needs to know about each customer, in one place.

use super::Setup;
use crate::model::{Cost, CustomerId, DaySet, Duration, Load, Problem, Window};
use crate::solve::Start;

pub(crate) type NodeId = u32;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub customer: CustomerId,
    /// Into [`Setup::groups`].
    pub group: usize,
    /// The first node of its group, which stands for all of it.
    pub lead: NodeId,
    /// What it takes from the depot, in the first measure.
    pub demand: Load,
    /// What it is brought and hands over, in the first measure.
    pub handled: Load,
    pub service: Duration,
    pub ready: Duration,
    pub days: DaySet,
    pub repeats: bool,
    pub is_locked: bool,
    /// The loss from leaving its group out: priority first, then the number of customers.
    pub worth: i64,
    /// From its first opening to its last closing.
    pub hours: Window,
    pub from_depot: i32,
    /// The least of [`Setup::least_alone`] over all kinds.
    pub least_alone: Cost,
}

pub(super) fn describe(setup: &Setup, order: &[CustomerId], start: &Start) -> Vec<Node> {
    let problem = setup.problem;
    let first = |loads: &[Load]| loads.first().copied().unwrap_or_default();
    let describe = |(&index, node): (&CustomerId, NodeId)| {
        let customer = &problem.customers[index];
        let ends = customer.windows.first().zip(customer.windows.last());
        Node {
            customer: index,
            group: 0,
            lead: node,
            demand: if customer.from.is_some() { Load::ZERO } else { first(&customer.demand) },
            handled: first(&customer.demand) + first(&customer.pickup),
            service: customer.service,
            ready: customer.ready,
            days: customer.visits.possible_days(problem.days),
            repeats: customer.visits.count() > 1,
            is_locked: false,
            worth: i64::from(customer.priority) * (order.len() as i64 + 1) + 1,
            hours: ends.map_or(Window::new(Duration::ZERO, problem.horizon()), |(a, b)| {
                Window::new(a.open, b.close)
            }),
            least_alone: setup
                .kinds
                .iter()
                .map(|kind| setup.least_alone(kind, node))
                .min()
                .unwrap_or_default(),
            from_depot: setup
                .kinds
                .iter()
                .map(|kind| setup.legs[kind.legs].leg(kind.start, node).length)
                .min()
                .unwrap_or(0),
        }
    };
    let mut nodes: Vec<Node> = order.iter().zip(0..).map(describe).collect();
    let in_locked_tours = start.locked_tours.iter().flat_map(|&tour| start.tours[tour].customers());
    for customer in start.locked_customers.iter().copied().chain(in_locked_tours) {
        nodes[setup.node_of_customer[customer] as usize].is_locked = true;
    }
    for (group, members) in setup.groups.iter().enumerate() {
        let worth = members.iter().map(|&member| nodes[member as usize].worth).sum();
        let is_locked = members.iter().any(|&member| nodes[member as usize].is_locked);
        for &member in members {
            nodes[member as usize] =
                Node { group, lead: members[0], worth, is_locked, ..nodes[member as usize] };
        }
    }
    nodes
}

/// The customers in an order that keeps neighbours close, by halving along the longer side.
pub(super) fn spatial_order(problem: &Problem) -> Vec<CustomerId> {
    fn arrange(points: &mut [([f64; 2], CustomerId)]) {
        if points.len() > 2 {
            let extent = |axis: usize| {
                let values = || points.iter().map(|(point, _)| point[axis]);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            };
            let (axis, middle) = (usize::from(extent(1) > extent(0)), points.len() / 2);
            points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (low, high) = points.split_at_mut(middle);
            arrange(low);
            arrange(high);
        }
    }
    let places =
        problem.customers.iter().map(|customer| customer.place.point.map_or([0.0; 2], |point| point.xy()));
    let mut points: Vec<([f64; 2], CustomerId)> = places.zip(problem.customers.indices()).collect();
    arrange(&mut points);
    points.into_iter().map(|(_, customer)| customer).collect()
}
