//! Everything that stays the same throughout a search.

use itertools::Itertools;

use super::neighbours::Neighbours;
use super::parameters::{LARGEST_UNHURRIED, Parameters};
use super::subproblem::Subproblem;
use super::ties::{Ties, find_ties};
use super::vehicle_type::{Slot, SlotId, TypeId, VehicleType, types_and_slots};
use crate::model::{
    Cost, CustomerId, DaySet, Edge, IndexVec, Load, Problem, Site, Standing, Tour, VehicleId, index_vec,
};
use crate::schedule::{Node, Prospect, RuleId, Shift};
use crate::solve::task::Start;

/// What the search needs to know of a customer, beyond what the evaluator does.
#[derive(Clone, Debug, Default)]
pub(super) struct Client {
    /// The first of its group, which stands for all of it.
    pub lead: Site,
    /// If it is a lead: those that are served together, sources first.
    pub group: Vec<Site>,
    /// If it is a lead, and has any.
    pub ties: Option<Box<Ties>>,
    pub days: DaySet,
    pub repeats: bool,
    pub may_split: bool,
    pub is_locked: bool,
    /// Its one visit can be taken out with no thought for any other, unless it is a part.
    pub is_single: bool,
    /// The loss from leaving its group out: priority first, then the number of customers.
    pub worth: i64,
    /// If the group is optional, and so has no worth.
    pub skip_cost: Option<Cost>,
    /// For each order of insertion but the random one, its place in that order.
    pub sort_keys: [i64; 6],
    /// The least of [`SearchData::least_alone`] over all types.
    pub least_alone: Cost,
}

impl Client {
    /// Whether one route has all that there is of its group, and could take it into another plan.
    pub fn is_portable(&self) -> bool {
        !(self.repeats || self.may_split)
    }
}

pub(super) struct SearchData<'a> {
    pub subproblem: &'a Subproblem,
    pub problem: &'a Problem,
    pub parameters: Parameters,
    /// The depots' are blank.
    pub clients: IndexVec<Site, Client>,
    pub customers: Vec<Site>,
    pub neighbours: Neighbours,
    pub types: IndexVec<TypeId, VehicleType<'a>>,
    pub slots: IndexVec<SlotId, Slot>,
    /// Then by day.
    pub slot_of: IndexVec<VehicleId, Vec<Option<SlotId>>>,
    /// If its route stays as it is, whatever rules it breaks: the nights that it is away.
    pub locked: IndexVec<SlotId, Option<u8>>,
    /// By day, the types whose routes can make a visit on it.
    pub types_on: Vec<Vec<TypeId>>,
    /// What a short leg usually costs: the scale on which the search takes risks.
    pub leg_cost: f64,
    pub has_nights: bool,
    pub has_lunches: bool,
    pub has_locked_stops: bool,
    pub has_priorities: bool,
    pub has_optional: bool,
    pub has_ties: bool,
    /// Some customer can be reached only by way of others.
    pub has_detours: bool,
    /// Some customers refuse some vehicles.
    pub has_admission: bool,
    /// Vehicles differ in size, so a route can be moved to a better one.
    pub has_sizes: bool,
    /// A route can be full although the sum of its first measure is not.
    pub has_complex_loads: bool,
    /// Windows and lunches may be pegged while annealing.
    pub may_peg: bool,
}

impl<'a> SearchData<'a> {
    pub fn new(subproblem: &'a Subproblem, start: &Start) -> Self {
        let (evaluator, problem) = (&subproblem.evaluator, subproblem.evaluator.problem());
        let parameters = Parameters::new(problem);
        let (types, slots) = types_and_slots(evaluator);
        let mut slot_of = index_vec![vec![None; problem.days.into()]; problem.vehicles.len()];
        for (id, slot) in slots.iter_enumerated() {
            slot_of[slot.vehicle][types[slot.vehicle_type].shift.day.index()] = Some(id);
        }
        let mut locked = index_vec![None; slots.len()];
        for tour in start.locked_tours.iter().map(|&tour| &start.tours[tour]) {
            let calls = tour.calls.iter().filter_map(|&call| subproblem.call_of(call)).collect();
            let nights = evaluator.nights_away(&Tour { calls, ..*tour });
            slot_of[tour.vehicle][tour.day.index()].into_iter().for_each(|slot| locked[slot] = Some(nights));
        }
        let customers: Vec<Site> = problem.sites().skip(problem.depots.len()).collect();
        let types_on = |day| types.indices().filter(|&id| types[id].shift.covers(day)).collect();
        let mut data = Self {
            neighbours: Neighbours::new(&evaluator.instance, &customers, parameters.neighbours),
            types_on: problem.period().map(types_on).collect(),
            clients: index_vec![Client::default(); evaluator.sites.len()],
            leg_cost: 0.0,
            has_nights: types.iter().any(|vehicle_type| vehicle_type.shift.nights > 0),
            has_locked_stops: !start.locked_customers.is_empty(),
            has_priorities: problem.customers.iter().any(|customer| customer.priority > 0),
            has_optional: problem.customers.iter().any(|customer| customer.skip_cost.is_some()),
            has_ties: false,
            has_lunches: evaluator.rules().any(|rule| rule == RuleId::Lunch),
            has_detours: evaluator.has_shortcuts() && evaluator.prospects().contains(&Prospect::InCompany),
            has_admission: !types.iter().all(VehicleType::admits_everyone),
            has_complex_loads: evaluator
                .rules()
                .any(|rule| matches!(rule, RuleId::Capacity | RuleId::LoadProfile)),
            may_peg: parameters.pegs
                && customers.len() > LARGEST_UNHURRIED
                && !evaluator.rules().any(|rule| rule.is_in(RuleId::CLOCKED | RuleId::Nights.bit())),
            has_sizes: !problem.vehicles.iter().map(|vehicle| &vehicle.capacity).all_equal(),
            subproblem,
            problem,
            parameters,
            customers,
            types,
            slots,
            slot_of,
            locked,
        };
        let in_locked_tours = start.locked_tours.iter().flat_map(|&tour| start.tours[tour].customers());
        let locked = start.locked_customers.iter().copied().chain(in_locked_tours);
        for site in locked.filter_map(|customer| subproblem.site_of(customer)) {
            data.clients[site].is_locked = true;
        }
        problem.linked_groups().iter().for_each(|group| data.describe(group));
        for (lead, ties) in find_ties(&data) {
            (data.clients[lead].ties, data.has_ties) = (Some(Box::new(ties)), true);
        }
        data.leg_cost = data.usual_leg_cost();
        if data.parameters.window_weight > 0.0 {
            data.heed_windows_in_nearness();
        }
        data
    }

    /// Two stops in one street can never follow each other if one is due at eight and the other at four.
    fn heed_windows_in_nearness(&mut self) {
        let Some(VehicleType { shift, .. }) = self.types.first() else { return };
        let middle = |site| {
            let hull = shift.hull(&[Node::visit(site, shift.day)]);
            (hull.earliest + hull.latest).0 as f64 / 2.0
        };
        self.neighbours.reorder(&self.customers, |a, b| {
            let drive = shift.edge(a, b).duration().min(shift.edge(b, a).duration());
            drive.0 + (self.parameters.window_weight * (middle(a) - middle(b)).abs()) as i64
        });
    }

    fn describe(&mut self, group: &[CustomerId]) {
        let (problem, first) = (self.problem, |loads: &[Load]| loads.first().map_or(0, |load| load.0));
        let (sites, lead): (Vec<Site>, _) =
            (group.iter().map(|&member| problem.site_of(member)).collect(), &problem.customers[group[0]]);
        let worth = |&member: &CustomerId| self.worth_of(member);
        let shifts = || self.types.iter().map(|vehicle_type| &vehicle_type.shift);
        let way_out = |shift: &Shift| shift.edge(shift.vehicle.depot, sites[0]).size() as i64 & i64::MAX;
        let (size, from_depot) =
            (first(&lead.demand) + first(&lead.pickup), shifts().map(way_out).min().unwrap_or(0));
        let opens = lead.windows.first().map_or(0, |window| window.open.0);
        let closes = lead.windows.last().map_or(problem.horizon().0, |window| window.close.0);
        let (repeats, is_locked) =
            (lead.visits.count() > 1, sites.iter().any(|&site| self.clients[site].is_locked));
        let skip_cost = problem.skip_cost(group);
        let client = Client {
            lead: sites[0],
            group: Vec::new(),
            ties: None,
            days: lead.visits.possible_days(problem.days),
            repeats,
            may_split: self.subproblem.evaluator.cargo.share_count(sites[0]) > 1,
            is_locked,
            is_single: !(repeats || is_locked || group.len() > 1),
            worth: if skip_cost.is_some() { 0 } else { group.iter().map(worth).sum() },
            skip_cost,
            sort_keys: [-size, -from_depot, from_depot, closes - opens, opens, -closes],
            least_alone: shifts().map(|shift| Self::least_alone(shift, &sites)).min().unwrap_or_default(),
        };
        sites.iter().for_each(|&site| self.clients[site] = client.clone());
        self.clients[client.lead].group = sites;
    }

    /// Priority comes before the number of customers. In a re-plan, goods on board come before both, and being in the
    /// plan already after them.
    fn worth_of(&self, id: CustomerId) -> i64 {
        let (customer, count) = (&self.problem.customers[id], self.problem.customers.len() as i64 + 1);
        let plain = i64::from(customer.priority) * count + 1;
        if self.problem.change_prices.is_none() {
            return plain;
        }
        let is_planned = !customer.promises.is_empty() || customer.standing.is_past();
        if is_planned && customer.standing != Standing::Open {
            return (count.saturating_pow(3).saturating_mul(102)).min(i64::MAX / 2 / count);
        }
        plain * count + i64::from(is_planned)
    }

    /// One site that stands for all who are linked or tied to another.
    pub fn head_of_clan(&self, site: Site) -> Site {
        let lead = self.clients[site].lead;
        self.clients[lead].ties.as_ref().map_or(lead, |ties| ties.clan[0])
    }

    #[inline]
    pub fn type_of(&self, slot: SlotId) -> &VehicleType<'a> {
        &self.types[self.slots[slot].vehicle_type]
    }

    #[inline]
    pub fn shift_of(&self, slot: SlotId) -> &Shift<'a> {
        &self.type_of(slot).shift
    }

    /// A lower bound on the cost of a route that is opened for a group.
    #[inline]
    pub fn least_alone(shift: &Shift, group: &[Site]) -> Cost {
        let back = if group.len() > 1 { Edge::default() } else { shift.edge(group[0], shift.end) };
        shift.rates.fixed
            + shift.price(shift.matrix.edge_into(shift.vehicle.depot, group[0]))
            + shift.price(back)
    }

    fn usual_leg_cost(&self) -> f64 {
        let mut costs = Vec::new();
        for (&site, VehicleType { shift, .. }) in self.customers.iter().zip(self.types.iter().cycle()) {
            let nearest = self.neighbours.of(site).iter().take(self.parameters.short_legs);
            let prices = nearest.map(|&other| shift.price(shift.edge(site, other)));
            costs.extend(prices.filter(|&cost| cost < Cost::OUT_OF_REACH));
        }
        let mean = costs.iter().map(|cost| cost.0 as f64).sum::<f64>() / costs.len().max(1) as f64;
        if mean > 0.0 { mean } else { Cost::ONE.0 as f64 }
    }
}
