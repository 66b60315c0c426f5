//! Which customers could be served at all, whatever else the plan holds.

use pathfinding::prelude::dijkstra_all;
use rayon::prelude::*;

use super::evaluator::{Evaluator, Prospect, Shortcuts};
use super::node::Node;
use super::route::Route;
use super::rules::RuleId;
use super::shift::Shift;
use super::verdict::Excess;
use crate::model::{
    Cost, Customer, CustomerId, Day, Distance, Duration, Edge, Ground, IndexVec, Leg, Rule, Standing,
    StopKind, VehicleId, index_vec,
};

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

    /// Vehicles that travel alike share their shortcuts, which are seldom needed at all.
    fn shortcuts(&self, shift: &Shift) -> &Shortcuts {
        let vehicles = &self.problem().vehicles;
        let travel =
            |id: VehicleId| (vehicles[id].depot, vehicles[id].end, self.instance.travel.of_vehicle[id]);
        let first = vehicles.indices().find(|&id| travel(id) == travel(shift.id));
        self.shortcuts[first.unwrap_or(shift.id)].get_or_init(|| shortcuts(shift))
    }

    /// A rule that every route of the shift breaks if it serves the customer. None is easier than one
    /// through just it and its sources.
    fn certain_breach(&self, shift: &Shift, customer: CustomerId, day: Option<Day>) -> Option<Rule> {
        let is_direct = shift.vehicle.trips == 1 && !self.has_shortcuts();
        let source = |&at: &CustomerId| self.problem().customers[at].from.filter(|_| is_direct);
        let sources = std::iter::successors(Some(customer), source);
        let mut nodes: Vec<Node> = sources.map(|customer| shift.least_part(customer, day)).collect();
        nodes.reverse();
        // Goods that are loaded on the way can ride at a better hour if other stops come first.
        let is_loaded_later = shift.vehicle.trips > 1 || nodes.len() > 1;
        let has_ride = nodes.iter().any(|node| RuleId::Ride.is_in(shift.sites[node.site].rules));
        let at_any_hour = (has_ride && is_loaded_later).then(|| shift.clone().unhindered());
        let shift = at_any_hour.as_ref().unwrap_or(shift);
        let breach_after = |reloads: usize| {
            let first =
                shift.so_far().into_iter().chain(std::iter::repeat_n(shift.depot(StopKind::Reload), reloads));
            let mut route = Route::through(shift, first.chain(nodes.iter().copied()));
            let breach = route.appraise(shift, Excess::NONE).err()?;
            if breach.in_any_order || !self.has_shortcuts() {
                return Some(breach.rule);
            }
            (shift.under_way.is_none() && !(shift.has_tariff && breach.rule == Rule::MaxDistance))
                .then_some(())?;
            let [out, back] = self.shortcuts(shift).each_ref().map(|edges| edges[nodes[0].site]);
            for (at, edge) in [(0, Edge::default()), (reloads, out), (reloads + 1, back)] {
                route.set_onward(at, edge);
            }
            Some(route.appraise(shift, Excess::NONE).err()?.rule)
        };
        breach_after(0).filter(|_| shift.vehicle.trips == 1 || breach_after(1).is_some())
    }

    /// A rule that keeps a vehicle from the group on every day, even by the shortest way through others.
    pub fn barrier(&self, vehicle: VehicleId, group: &[CustomerId]) -> Option<Rule> {
        let on = |day| {
            let shift = self.shift(vehicle, day).without(RuleId::LINKS);
            group.iter().find_map(|&member| self.certain_breach(&shift, member, None))
        };
        let days = self.problem().period().filter(|&day| self.problem().vehicles[vehicle].works_on(day));
        let rules: Vec<Rule> = days.map(on).collect::<Option<_>>()?;
        rules.into_iter().max().or(Some(Rule::Days))
    }

    fn find_prospects(&self) -> IndexVec<CustomerId, Prospect> {
        let problem = self.problem();
        let shifts: Vec<Shift> = self.shifts().map(|(shift, _)| shift.without(RuleId::LINKS)).collect();
        let might_serve = |shift: &Shift, customer, day| self.certain_breach(shift, customer, day).is_none();
        let is_under_way = |&member: &CustomerId| {
            let Customer { standing, promises, .. } = &problem.customers[member];
            standing.is_past() || (*standing != Standing::Open && !promises.is_empty())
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
            let company = problem.with_company(group);
            let serves_alone = |shift: &Shift, day| {
                let visits = company.iter().map(|&customer| shift.least_part(customer, day));
                Route::through(shift, shift.so_far().into_iter().chain(visits))
                    .appraise(shift, Excess::NONE)
                    .is_ok()
            };
            if group.iter().any(is_under_way) || has_days(&serves_alone) {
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
        for group in groups
            .iter()
            .filter(|group| group.iter().any(|&member| !problem.customers[member].visit_after.is_empty()))
        {
            if problem.with_company(group).iter().any(|&other| prospects[other] == Prospect::Never) {
                group.iter().for_each(|&member| prospects[member] = Prospect::Never);
            }
        }
        prospects
    }
}
