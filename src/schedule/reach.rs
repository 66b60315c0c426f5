//! Which customers could be served at all, whatever else the plan holds.

use std::sync::OnceLock;

use pathfinding::prelude::dijkstra_all;
use rayon::prelude::*;

use super::evaluator::{Evaluator, Prospect};
use super::node::Node;
use super::route::Route;
use super::rules::RuleId;
use super::shift::Shift;
use super::verdict::Excess;
use crate::model::{
    Call, Cost, CustomerId, Day, Distance, Duration, Edge, Ground, IndexVec, Leg, Site, StopKind, index_vec,
};

/// By site, the least time and the least distance out from a shift's depot, and back to its end.
type Shortcuts = [IndexVec<Site, Edge>; 2];

fn shortcuts(shift: &Shift) -> Shortcuts {
    [false, true].map(|is_back| {
        let [times, distances] =
            [|leg: Leg| leg.duration.0, |leg: Leg| leg.distance.0].map(|ticks: fn(Leg) -> i64| {
                dijkstra_all(if is_back { &shift.end } else { &shift.vehicle.depot }, |&here| {
                    let edge =
                        move |other| if is_back { shift.edge(other, here) } else { shift.edge(here, other) };
                    shift.problem.sites().filter_map(move |other| Some((other, ticks(edge(other).leg()?))))
                })
            });
        let leg = |site| {
            Some(Leg { duration: Duration(times.get(&site)?.1), distance: Distance(distances.get(&site)?.1) })
        };
        shift.problem.sites().map(|site| leg(site).into()).collect()
    })
}

impl Evaluator {
    /// Whether a detour can be quicker than the direct leg. Only a matrix from a file allows that.
    pub fn has_shortcuts(&self) -> bool {
        matches!(self.problem().ground, Ground::Table(_) | Ground::Tables(_))
    }

    pub fn prospects(&self) -> &IndexVec<CustomerId, Prospect> {
        self.prospects.get_or_init(|| self.find_prospects())
    }

    fn find_prospects(&self) -> IndexVec<CustomerId, Prospect> {
        let problem = self.problem();
        let shifts: Vec<Shift> =
            self.shifts().map(|(shift, _)| shift.without(RuleId::Shipments.bit())).collect();
        // Shifts that travel alike share their shortcuts, which are seldom needed at all.
        let known: Vec<OnceLock<Shortcuts>> = shifts.iter().map(|_| OnceLock::new()).collect();
        let shortcuts_of = |shift: &Shift| {
            let travel =
                |shift: &Shift| (shift.vehicle.depot, shift.end, self.instance.travel.of_vehicle[shift.id]);
            known[shifts.iter().position(|other| travel(other) == travel(shift)).unwrap_or(0)]
                .get_or_init(|| shortcuts(shift))
        };
        // Whatever route serves a customer is no easier than one through just it and its sources.
        let might_serve = |shift: &Shift, customer: CustomerId, day| {
            let is_direct = shift.vehicle.trips == 1 && !self.has_shortcuts();
            let sources =
                std::iter::successors(Some(customer), |&at| problem.customers[at].from.filter(|_| is_direct));
            let mut nodes: Vec<Node> =
                sources.map(|customer| shift.node(Call::Visit { customer, day })).collect();
            nodes.reverse();
            (0..=usize::from(shift.vehicle.trips > 1)).any(|reloads| {
                let first = std::iter::repeat_n(shift.depot(StopKind::Reload), reloads);
                let mut route = Route::through(shift, first.chain(nodes.iter().copied()));
                let breach = route.appraise(shift, Excess::NONE).err();
                if breach.is_none_or(|breach| breach.in_any_order) || !self.has_shortcuts() {
                    return breach.is_none();
                }
                let [out, back] = shortcuts_of(shift).each_ref().map(|edges| edges[nodes[0].site]);
                [(0, Edge::default()), (reloads, out), (reloads + 1, back)]
                    .into_iter()
                    .for_each(|(at, edge)| route.set_onward(at, edge));
                route.appraise(shift, Excess::NONE).is_ok()
            })
        };
        let prospect = |group: &Vec<CustomerId>| {
            let visits = &problem.customers[group[0]].visits;
            let has_days = |serves: &dyn Fn(&Shift, Option<Day>) -> bool| {
                let suits = |day| shifts.iter().any(|shift| shift.covers(day) && serves(shift, Some(day)));
                let price = |day| suits(day).then_some(Cost::ZERO);
                match visits.count() {
                    1 => shifts.iter().any(|shift| serves(shift, None)),
                    _ => visits.cheapest(&problem.period().map(price).collect::<Vec<_>>()).is_some(),
                }
            };
            let serves_alone = |shift: &Shift, day| {
                let visits = group.iter().map(|&customer| shift.node(Call::Visit { customer, day }));
                Route::through(shift, visits).appraise(shift, Excess::NONE).is_ok()
            };
            if has_days(&serves_alone) {
                Prospect::Alone
            } else if has_days(&|shift, day| group.iter().all(|&member| might_serve(shift, member, day))) {
                Prospect::InCompany
            } else {
                Prospect::Never
            }
        };
        let groups = problem.linked_groups();
        let found: Vec<Prospect> = groups.par_iter().with_min_len(256).map(prospect).collect();
        let mut prospects = index_vec![Prospect::Alone; problem.customers.len()];
        for (group, prospect) in groups.iter().zip(found) {
            group.iter().for_each(|&member| prospects[member] = prospect);
        }
        prospects
    }
}
