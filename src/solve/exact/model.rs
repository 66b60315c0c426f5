//! A small problem in the form that the exact methods work on.

use super::{Set, Stopped, Value, members};
use crate::model::{
    Call, Cost, CustomerId, Day, Distance, Duration, Leg, Load, Objective, Problem, Scale, StopKind, Tour,
    VehicleId,
};
use crate::schedule::{Evaluator, Label, Node, Shift};
use crate::solve::Budget;

/// A route with its kind of vehicle.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pick {
    pub kind: usize,
    pub order: Vec<u8>,
    /// As the objective counts it.
    pub cost: Cost,
}

impl Pick {
    pub fn set(&self) -> Set {
        self.order.iter().fold(0, |set, &customer| set | 1 << customer)
    }
}

pub(super) struct Kind<'a> {
    pub vehicles: &'a [VehicleId],
    pub shift: Shift<'a>,
    pub admitted: Set,
    /// Between customers, with the depot as one more: the start as a row, the end as a column.
    legs: Vec<Vec<Option<Leg>>>,
    /// Whether the clock can rule anything out, or cost anything.
    pub is_timed: bool,
    pub starts: Vec<Label>,
    pub ends: Vec<Label>,
    pub visits: Vec<Vec<Label>>,
}

impl Kind<'_> {
    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        self.legs[from][to]
    }

    #[inline]
    pub fn service(&self, at: usize) -> Duration {
        self.visits.get(at).and_then(|labels| labels.first()).map_or(Duration::ZERO, |label| label.duration)
    }

    /// What a leg and the service after it cost, which leaves out only waiting.
    pub fn link(&self, from: usize, to: usize) -> Option<Cost> {
        let service = self.service(to).0;
        self.leg(from, to).map(|leg| self.shift.price(Some(leg).into()) + self.shift.rates.per_work * service)
    }
}

pub(super) struct Model<'a> {
    evaluator: &'a Evaluator,
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    /// The number of customers, which is also the depot's number.
    pub size: usize,
    pub kinds: Vec<Kind<'a>>,
    /// The least that any vehicle pays for each link, depot last.
    pub links: Vec<Vec<Option<Cost>>>,
    pub for_each_vehicle: Value,
    pub for_each_unserved: Value,
    /// Every plan's cost is a multiple of this.
    pub grain: Value,
}

impl<'a> Model<'a> {
    pub fn new(evaluator: &'a Evaluator, budget: &'a Budget) -> Self {
        let (problem, size) = (evaluator.problem(), evaluator.problem().customers.len());
        let mut kinds: Vec<Kind> =
            evaluator.shifts().map(|(shift, vehicles)| describe(shift, vehicles)).collect();
        kinds.retain(|kind| !kind.starts.is_empty());
        let cheapest = |from, to| kinds.iter().filter_map(|kind| kind.link(from, to)).min();
        let dearest_into = |to| {
            let links = kinds.iter().flat_map(|kind| (0..=size).filter_map(move |from| kind.link(from, to)));
            links.max().map_or(0, |cost| Value::from(cost.0))
        };
        let upkeep = |kind: &Kind| {
            let span = kind.shift.vehicle.longest_day().unwrap_or(problem.scale.day());
            (Value::from(kind.shift.rates.fixed.0)
                + Value::from(kind.shift.rates.per_work.0) * Value::from(span.0)
                + dearest_into(size))
                * kind.vehicles.len().min(size) as Value
        };
        let above_any_cost =
            1 + (0..size).map(dearest_into).sum::<Value>() + kinds.iter().map(upkeep).sum::<Value>();
        let counts_vehicles = problem.objective == Objective::Fleet && problem.use_vehicles.is_none();
        let rates = kinds.iter().flat_map(|Kind { shift: Shift { rates, .. }, .. }| {
            [rates.fixed, rates.per_distance, rates.per_driving, rates.per_work]
        });
        let grain = Value::from(rates.fold(0, |grain, rate| num_integer::gcd(grain, rate.0)).max(1));
        let above_any_cost = (above_any_cost + grain - 1) / grain * grain;
        let for_each_vehicle = if counts_vehicles { above_any_cost } else { 0 };
        Self {
            links: (0..=size).map(|from| (0..=size).map(|to| cheapest(from, to)).collect()).collect(),
            for_each_unserved: above_any_cost + for_each_vehicle * problem.vehicles.len().min(size) as Value,
            for_each_vehicle,
            evaluator,
            problem,
            budget,
            size,
            kinds,
            grain,
        }
    }

    pub fn everyone(&self) -> Set {
        Set::MAX.checked_shr((Set::BITS as usize - self.size) as u32).unwrap_or(0)
    }

    pub fn go_on(&self) -> Result<(), Stopped> {
        if self.budget.is_over() { Err(Stopped::Time) } else { Ok(()) }
    }

    /// What a customer takes from the depot, in the first measure.
    pub fn demand(&self, customer: usize) -> Load {
        self.evaluator.sites[self.problem.depots.len() + customer].demand
    }

    pub fn demand_of(&self, set: Set) -> Load {
        members(set).map(|customer| self.demand(customer)).sum()
    }

    /// In the first measure, and never more than there is to carry.
    pub fn capacity(&self, kind: usize) -> Load {
        self.kinds[kind].shift.capacity.min(self.demand_of(self.everyone()))
    }

    /// Whether a kind may take these customers, in whatever order.
    pub fn holds(&self, Kind { admitted, shift, .. }: &Kind, set: Set) -> bool {
        set & !admitted == 0
            && shift.judge_limits(set.count_ones() as usize, Distance::ZERO, Duration::ZERO).is_ok()
            && shift.holds(
                members(set)
                    .map(|customer| Node::visit(self.problem.site_of(CustomerId::new(customer)), shift.day)),
                0,
            )
    }

    pub fn route_value(&self, cost: Cost) -> Value {
        Value::from(cost.0) + self.for_each_vehicle
    }

    pub fn least_route_value(&self) -> Value {
        self.route_value(self.kinds.iter().map(|kind| kind.shift.rates.fixed).min().unwrap_or_default())
    }

    pub fn link_value(&self, from: usize, to: usize) -> Value {
        self.links[from][to].map_or(self.for_each_unserved, |cost| cost.0.into())
    }

    pub fn serves_all(&self, picks: &[Pick]) -> bool {
        picks.iter().map(|pick| pick.order.len()).sum::<usize>() == self.size
    }

    /// `Value::MAX` for a plan with the wrong number of routes.
    pub fn value(&self, picks: &[Pick]) -> Value {
        let unserved = self.size - picks.iter().map(|pick| pick.order.len()).sum::<usize>();
        let value = picks.iter().map(|pick| self.route_value(pick.cost)).sum::<Value>()
            + self.for_each_unserved * unserved as Value;
        if self.problem.use_vehicles.is_none_or(|wanted| wanted == picks.len()) { value } else { Value::MAX }
    }

    /// What a bound on the value says of the cost of any plan that is otherwise as good as `picks`.
    pub fn cost_bound(&self, bound: Value, picks: &[Pick]) -> Cost {
        let weights = self.value(picks) - picks.iter().map(|pick| Value::from(pick.cost.0)).sum::<Value>();
        Cost((((bound - weights).max(0) + self.grain - 1) / self.grain * self.grain) as i64)
    }

    pub fn picks(&self, tours: &[Tour]) -> Vec<Pick> {
        let pick = |tour: &Tour| {
            let kind = self.kinds.iter().position(|kind| kind.vehicles.contains(&tour.vehicle))?;
            let order = tour.customers().map(|customer| customer.0 as u8).collect();
            Some(Pick { kind, order, cost: self.evaluator.judge(tour)?.cost })
        };
        tours.iter().filter_map(pick).collect()
    }

    pub fn tours(&self, picks: &[Pick]) -> Vec<Tour> {
        let mut free: Vec<_> = self.kinds.iter().map(|kind| kind.vehicles.iter()).collect();
        let tour = |pick: &Pick| {
            let calls = pick.order.iter().map(|&customer| Call::visit(CustomerId(customer.into()))).collect();
            Some(Tour { vehicle: *free[pick.kind].next()?, day: Day(0), calls })
        };
        picks.iter().filter_map(tour).collect()
    }
}

fn describe<'a>(shift: Shift<'a>, vehicles: &'a [VehicleId]) -> Kind<'a> {
    let (problem, vehicle, size) = (shift.problem, shift.vehicle, shift.problem.customers.len());
    let site =
        |index: usize, depot| if index == size { depot } else { problem.site_of(CustomerId::new(index)) };
    let leg =
        |from, to| shift.edge(site(from, vehicle.depot), site(to, shift.end)).leg().filter(|_| from != to);
    let labels = |node: Node| shift.all_labels(&[node]).collect::<Vec<Label>>();
    let mut starts = labels(shift.depot(StopKind::Start));
    let counts_span = vehicle.max_work.is_some() || shift.rates.per_work > Cost::ZERO;
    if !counts_span {
        // Then leaving at once is as good as any later departure, and far more paths can be compared.
        starts = starts.first().map(|&first| Label { latest: first.earliest, ..first }).into_iter().collect();
    }
    let has_windows = problem.customers.iter().any(|c| !c.windows.is_empty())
        || problem.depots.iter().any(|depot| !depot.hours.is_empty());
    let visit = |customer| Node::visit(site(customer, shift.end), shift.day);
    let visits: Vec<Vec<Label>> = (0..size).map(visit).map(labels).collect();
    let is_admitted = |&customer: &usize| {
        let is_due = problem.customers[customer].visits.possible_days(1).contains(shift.day);
        is_due && !visits[customer].is_empty() && shift.admits(visit(customer).site)
    };
    Kind {
        admitted: (0..size).filter(is_admitted).fold(0, |set, customer| set | 1 << customer),
        legs: (0..=size).map(|from| (0..=size).map(|to| leg(from, to)).collect()).collect(),
        is_timed: counts_span || has_windows || problem.scale == Scale::Clock || vehicle.return_by.is_some(),
        ends: labels(shift.depot(StopKind::End)),
        vehicles,
        shift,
        starts,
        visits,
    }
}
