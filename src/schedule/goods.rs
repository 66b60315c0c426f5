//! What each stop of a timed route brings, and leaves on board.

use std::collections::HashMap;

use super::evaluator::Evaluator;
use super::node::Node;
use super::shift::Shift;
use crate::model::{CustomerId, Day, Load, Part, Problem, Route, Shares, Stop, StopKind, loaded_for};

/// One route does not know an order's other parts, so each gets the most that it can be.
pub(super) fn add_goods(shift: &Shift, nodes: &[Node], stops: &mut [Stop]) {
    for (node, stop) in nodes.iter().zip(stops.iter_mut().filter(|stop| !stop.kind.is_pause())) {
        if node.shares != Shares::ALL {
            let most = |amount: Load| amount.most_in(node.shares.0, shift.cargo.share_count(node.site));
            stop.part = cut(shift.problem, stop, node.shares, most);
        }
    }
    add_loads(shift.problem, stops);
}

fn cut(problem: &Problem, stop: &Stop, shares: Shares, part_of: impl Fn(Load) -> Load) -> Option<Part> {
    let customer = stop.customer(problem)?;
    let [demand, pickup] =
        [&customer.demand, &customer.pickup].map(|amounts| amounts.iter().copied().map(&part_of).collect());
    Some(Part { shares, demand, pickup })
}

fn add_loads(problem: &Problem, stops: &mut [Stop]) {
    stops.iter_mut().for_each(|stop| stop.load.clear());
    let is_shipped = |id: CustomerId| problem.customers[id].from.or(problem.delivery_of(id)).is_some();
    let has_shipments = stops.iter().filter_map(|stop| problem.customer_id(stop.site)).any(is_shipped);
    for measure in 0..problem.measures.len() {
        let (mut on_board, mut for_depot) = (Load::ZERO, Load::ZERO);
        for at in 0..stops.len() {
            match (stops[at].kind, stops[at].goods(problem)) {
                (_, Some([demand, pickup])) => {
                    on_board += pickup[measure] - demand[measure];
                    for_depot += pickup[measure];
                }
                (StopKind::Reload, _) => on_board -= std::mem::take(&mut for_depot),
                (StopKind::End, _) => on_board = Load::ZERO,
                _ => {}
            }
            if has_shipments || stops[at].kind != StopKind::Customer {
                on_board += loaded_for(problem, &stops[at..], measure);
            }
            stops[at].load.push(on_board);
        }
    }
}

impl Evaluator {
    /// Cuts the parts of each order to size, so that they add up to it.
    pub fn deal_parts(&self, routes: &mut [Route]) {
        let (problem, mut dealt) = (self.problem(), HashMap::new());
        for route in routes.iter_mut().filter(|route| route.stops.iter().any(|stop| stop.part.is_some())) {
            let days: Vec<Day> = route.stops_by_day().map(|(day, _)| day).collect();
            for (stop, day) in route.stops.iter_mut().zip(days).filter(|(stop, _)| stop.part.is_some()) {
                let (shares, of) = (stop.shares(), self.cargo.share_count(stop.site));
                let visit = (problem.customer_at(stop.site).map_or(1, |customer| customer.visits.count())
                    > 1)
                .then_some(day);
                let next: &mut u32 = dealt.entry((stop.site, visit)).or_default();
                let first = std::mem::replace(next, (*next + shares.0) % of);
                stop.part = cut(problem, stop, shares, |amount| {
                    amount.first(first + shares.0, of) - amount.first(first, of)
                });
            }
            add_loads(problem, &mut route.stops);
        }
    }
}
