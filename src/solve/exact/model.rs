//! A small problem in the form that the exact methods work on.

use super::{Set, Stopped, Value, members};
use crate::model::{
    Call, Cost, CustomerId, Day, Duration, Instance, Leg, Load, Objective, Problem, Rates, Scale, Tour,
    Vehicle, VehicleId,
};
use crate::schedule::{Cargo, Label, Scheduler, return_labels, service_labels, start_labels};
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
    pub vehicles: Vec<VehicleId>,
    pub vehicle: &'a Vehicle,
    pub rates: Rates,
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

    /// What a leg and the service after it cost, which leaves out only waiting.
    pub fn link(&self, from: usize, to: usize) -> Option<Cost> {
        let service = self
            .visits
            .get(to)
            .and_then(|labels| labels.first())
            .map_or(Duration::ZERO, |label| label.duration);
        self.leg(from, to).map(|leg| {
            self.rates.cost(leg.distance, leg.duration, leg.duration + service, 0) - self.rates.fixed
        })
    }
}

pub(super) struct Model<'a> {
    instance: &'a Instance,
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    /// The number of customers, which is also the depot's number.
    pub size: usize,
    pub kinds: Vec<Kind<'a>>,
    pub cargo: Cargo,
    /// The least that any vehicle pays for each link, depot last.
    pub links: Vec<Vec<Option<Cost>>>,
    pub for_each_vehicle: Value,
    pub for_each_unserved: Value,
    /// Every plan's cost is a multiple of this.
    pub grain: Value,
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

impl<'a> Model<'a> {
    pub fn new(instance: &'a Instance, budget: &'a Budget) -> Self {
        let (problem, size) = (&instance.problem, instance.problem.customers.len());
        let mut kinds: Vec<Kind> = instance
            .interchangeable_vehicles()
            .into_iter()
            .map(|vehicles| describe(instance, vehicles))
            .collect();
        kinds.retain(|kind| !kind.starts.is_empty());
        let cheapest = |from, to| kinds.iter().filter_map(|kind| kind.link(from, to)).min();
        let dearest_into = |to| {
            kinds
                .iter()
                .flat_map(|kind| (0..=size).filter_map(move |from| kind.link(from, to)))
                .max()
                .map_or(0, |cost| Value::from(cost.0))
        };
        let upkeep = |kind: &Kind| {
            let span = kind.vehicle.max_work.unwrap_or(problem.scale.day());
            (Value::from(kind.rates.fixed.0)
                + Value::from(kind.rates.per_work.0) * Value::from(span.0)
                + dearest_into(size))
                * kind.vehicles.len().min(size) as Value
        };
        let above_any_cost =
            1 + (0..size).map(dearest_into).sum::<Value>() + kinds.iter().map(upkeep).sum::<Value>();
        let for_each_vehicle = if problem.objective == Objective::Fleet && problem.use_vehicles.is_none() {
            above_any_cost
        } else {
            0
        };
        let rates = kinds.iter().flat_map(|Kind { rates, .. }| {
            [rates.fixed, rates.per_distance, rates.per_driving, rates.per_work]
        });
        let grain = Value::from(rates.fold(0, |grain, rate| greatest_common_divisor(grain, rate.0)).max(1));
        let in_grains = |weight: Value| (weight + grain - 1) / grain * grain;
        Self {
            links: (0..=size).map(|from| (0..=size).map(|to| cheapest(from, to)).collect()).collect(),
            for_each_unserved: in_grains(above_any_cost)
                + in_grains(for_each_vehicle) * problem.vehicles.len().min(size) as Value,
            for_each_vehicle: in_grains(for_each_vehicle),
            cargo: Cargo::new(problem),
            instance,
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
        if self.problem.measures.is_empty() {
            Load::ZERO
        } else {
            self.cargo.flow(CustomerId::new(customer), 0).from_depot
        }
    }

    pub fn demand_of(&self, set: Set) -> Load {
        members(set).map(|customer| self.demand(customer)).sum()
    }

    /// In the first measure, and never more than there is to carry.
    pub fn capacity(&self, kind: usize) -> Load {
        let all = self.demand_of(self.everyone());
        self.kinds[kind].vehicle.capacity.first().copied().flatten().map_or(all, |most| most.min(all))
    }

    /// Whether a kind may take these customers, in whatever order.
    pub fn holds(&self, kind: &Kind, set: Set) -> bool {
        let carries = |(measure, limit): (usize, &Option<Load>)| {
            limit.is_none_or(|most| {
                members(set).map(|c| self.cargo.flow(CustomerId::new(c), measure).from_depot).sum::<Load>()
                    <= most
            })
        };
        set & !kind.admitted == 0
            && kind.vehicle.max_stops.is_none_or(|most| set.count_ones() as usize <= most)
            && kind.vehicle.capacity.iter().enumerate().all(carries)
    }

    pub fn route_value(&self, cost: Cost) -> Value {
        Value::from(cost.0) + self.for_each_vehicle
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
            let totals = Scheduler::default().judge(self.instance, &self.cargo, tour)?;
            Some(Pick {
                kind,
                order: tour.customers().map(|customer| customer.0 as u8).collect(),
                cost: totals.cost(&self.kinds[kind].rates),
            })
        };
        tours.iter().filter_map(pick).collect()
    }

    pub fn tours(&self, picks: &[Pick]) -> Vec<Tour> {
        let mut free: Vec<_> = self.kinds.iter().map(|kind| kind.vehicles.iter()).collect();
        let calls = |pick: &Pick| {
            pick.order.iter().map(|&customer| Call::visit(CustomerId(customer.into()))).collect()
        };
        picks
            .iter()
            .filter_map(|pick| {
                Some(Tour { vehicle: *free[pick.kind].next()?, day: Day(0), calls: calls(pick) })
            })
            .collect()
    }
}

fn describe(instance: &Instance, vehicles: Vec<VehicleId>) -> Kind<'_> {
    let (problem, example) = (&instance.problem, vehicles[0]);
    let (vehicle, size, rates) =
        (&problem.vehicles[example], problem.customers.len(), problem.counted_rates(example));
    let leg = |from: usize, to: usize| {
        let from = if from == size { vehicle.depot } else { problem.site_of(CustomerId::new(from)) };
        let to = if to == size { vehicle.end } else { Some(problem.site_of(CustomerId::new(to))) };
        to.map_or(Some(Leg::default()), |to| instance.travel.of(example).leg(from, to))
    };
    let span = crate::model::Window::new(
        problem.departure_period(vehicle, Day(0)).open,
        problem.end_of_work(vehicle, Day(0)),
    );
    let mut starts: Vec<Label> = start_labels(problem, vehicle, Day(0)).collect();
    let counts_span = vehicle.max_work.is_some() || rates.per_work > Cost::ZERO;
    if !counts_span {
        // Then leaving at once is as good as any later departure, and far more paths can be compared.
        starts = starts.first().map(|&first| Label { latest: first.earliest, ..first }).into_iter().collect();
    }
    let has_windows = problem.customers.iter().any(|c| !c.windows.is_empty())
        || problem.depots.iter().any(|depot| !depot.hours.is_empty());
    let visits: Vec<Vec<Label>> =
        problem.customers.iter().map(|c| service_labels(&c.windows, c.service, span).collect()).collect();
    let is_due = |&customer: &usize| {
        problem.customers[customer].visits.possible_days(1).contains(Day(0)) && !visits[customer].is_empty()
    };
    Kind {
        admitted: (0..size)
            .filter(is_due)
            .filter(|&customer| problem.admits(CustomerId::new(customer), example))
            .fold(0, |set, customer| set | 1 << customer),
        legs: (0..=size)
            .map(|from| (0..=size).map(|to| leg(from, to).filter(|_| from != to)).collect())
            .collect(),
        is_timed: counts_span || has_windows || problem.scale == Scale::Clock || vehicle.return_by.is_some(),
        ends: return_labels(problem, vehicle, span).collect(),
        vehicles,
        vehicle,
        rates,
        starts,
        visits,
    }
}
