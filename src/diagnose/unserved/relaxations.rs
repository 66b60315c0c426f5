//! The things that a planner could change, each in whole steps: a minute, a kilogram, a stop.

use crate::model::{
    Call, Change, CustomerId, Day, DaySet, Distance, Duration, Load, Problem, Scale, Tour, VehicleId,
};
use crate::schedule::Evaluator;

/// How many windows of a customer are worth a relaxation each.
const MOST_WINDOWS: usize = 4;

pub(super) struct Relaxation {
    /// Relaxations of one family are rivals, of which only the best is offered.
    pub family: usize,
    pub most: i64,
    /// How much of a nuisance one step is, where a minute of a window is 1.
    pub weight: f64,
    /// Set if it helps only this vehicle.
    pub vehicle: Option<VehicleId>,
    change: Box<dyn Fn(i64) -> Change>,
}

impl Relaxation {
    fn new(family: usize, most: i64, weight: f64, change: impl Fn(i64) -> Change + 'static) -> Self {
        Self { family, most, weight, vehicle: change(1).vehicle_mut().copied(), change: Box::new(change) }
    }

    pub fn at(&self, steps: i64) -> Change {
        (self.change)(steps)
    }
}

/// A relaxation for a time that may move by up to `most`.
fn in_minutes(
    problem: &Problem,
    family: usize,
    most: Duration,
    change: impl Fn(Duration) -> Change + 'static,
) -> Relaxation {
    let step = if problem.scale == Scale::Clock {
        Duration::MINUTE
    } else {
        Duration(problem.scale.ticks_per_unit())
    };
    Relaxation::new(family, most.0 / step.0, 1.0, move |steps| change(step * steps))
}

/// The relaxations of a group's own, which help whichever vehicle comes.
pub(super) fn customer_relaxations(problem: &Problem, group: &[CustomerId]) -> Vec<Relaxation> {
    let (mut relaxations, day) = (Vec::new(), problem.scale.day());
    for &customer in group {
        let own = &problem.customers[customer];
        relaxations.push(in_minutes(problem, 0, own.ready, move |by| Change::ReadyEarlier { customer, by }));
        let mut times: Vec<[Duration; 2]> = own
            .windows
            .iter()
            .map(|window| [window.open, window.close].map(|time| Duration(time.0 % day.0)))
            .collect();
        times.sort_unstable();
        times.dedup();
        for [opens, closes] in times.into_iter().take(MOST_WINDOWS) {
            relaxations.push(in_minutes(problem, 1, opens, move |by| Change::OpenEarlier {
                customer,
                opens,
                by,
            }));
            relaxations.push(in_minutes(problem, 2, day - Duration::TICK - closes, move |by| {
                Change::CloseLater { customer, closes, by }
            }));
        }
    }
    relaxations.retain(|relaxation| relaxation.most > 0);
    relaxations
}

/// The relaxations that bear on one vehicle's serving a group, those best left alone first.
pub(super) fn vehicle_relaxations(
    evaluator: &Evaluator,
    group: &[CustomerId],
    vehicle: VehicleId,
) -> Vec<Relaxation> {
    let (problem, own) = (evaluator.problem(), &evaluator.problem().vehicles[vehicle]);
    let (mut relaxations, day) = (Vec::new(), problem.scale.day());
    if !problem.depots[own.depot].hours.is_empty()
        || own.end.is_some_and(|end| !problem.depots[end].hours.is_empty())
    {
        let (start, end, half_day) = (own.depot, own.end.unwrap_or(own.depot), Duration(day.0 / 2));
        relaxations
            .push(in_minutes(problem, 0, half_day, move |by| Change::DepotOpensEarlier { depot: start, by }));
        relaxations
            .push(in_minutes(problem, 1, half_day, move |by| Change::DepotClosesLater { depot: end, by }));
    }
    if own.trips > 1 {
        relaxations.push(Relaxation::new(2, 1, 40.0, move |by| Change::Trips { vehicle, by: by as u32 }));
    }
    let days_off: DaySet = problem.period().filter(|&day| !own.works_on(day)).collect();
    relaxations.extend(days_off.iter().map(|day| {
        Relaxation::new(3, 1, 200.0, move |_| Change::WorkOn { vehicle, days: DaySet::default().with(day) })
    }));
    if let Some(depart) = own.depart {
        relaxations.push(in_minutes(problem, 4, day - Duration::TICK - depart.close, move |by| {
            Change::LeaveLater { vehicle, by }
        }));
        relaxations.push(in_minutes(problem, 5, depart.open, move |by| Change::LeaveEarlier { vehicle, by }));
    }
    relaxations.extend(
        own.return_by
            .map(|time| in_minutes(problem, 6, day - time, move |by| Change::ReturnLater { vehicle, by })),
    );
    relaxations.extend(
        own.max_work
            .map(|most| in_minutes(problem, 7, day - most, move |by| Change::WorkLonger { vehicle, by })),
    );
    relaxations.extend(
        own.max_driving.map(|_| in_minutes(problem, 13, day, move |by| Change::DriveLonger { vehicle, by })),
    );
    if own.nights > 0 {
        relaxations.push(Relaxation::new(
            8,
            i64::from(problem.days) - 1 - i64::from(own.nights),
            120.0,
            move |by| Change::Nights { vehicle, by: by as u8 },
        ));
    }
    if own.max_distance.is_some() {
        let step = Distance(if problem.scale.is_real() { 100 } else { problem.scale.ticks_per_unit() });
        relaxations.push(Relaxation::new(9, 1 << 24, 0.1, move |steps| Change::DriveFurther {
            vehicle,
            by: step * steps,
        }));
    }
    relaxations.extend(own.max_stops.map(|_| {
        Relaxation::new(10, group.len() as i64, 10.0, move |by| Change::Stops { vehicle, by: by as usize })
    }));
    let members = || group.iter().map(|&member| (member, &problem.customers[member]));
    for (measure, capacity) in
        own.capacity.iter().enumerate().filter_map(|(measure, limit)| Some((measure, (*limit)?)))
    {
        let amounts =
            || members().flat_map(|(_, customer)| [customer.demand[measure], customer.pickup[measure]]);
        let divides_all = |step: &i64| amounts().chain([capacity]).all(|amount| amount.0 % step == 0);
        let step =
            Load((0..7).map(|decimals| Load::ONE.0 / 10i64.pow(decimals)).find(divides_all).unwrap_or(1));
        let weight = 300.0 * step.0 as f64 / capacity.0.max(1) as f64;
        relaxations.push(Relaxation::new(
            20 + measure,
            amounts().sum::<Load>().0 / step.0,
            weight,
            move |steps| Change::Capacity { vehicle, measure, by: step * steps },
        ));
    }
    for (customer, visited) in members() {
        if visited.vehicles.as_ref().is_some_and(|allowed| !allowed.contains(&vehicle)) {
            relaxations.push(Relaxation::new(11, 1, 30.0, move |_| Change::Admit { customer, vehicle }));
        }
        for skill in visited.requires.iter().filter(|skill| !own.skills.contains(skill)) {
            let skill = skill.clone();
            relaxations
                .push(Relaxation::new(12, 1, 60.0, move |_| Change::Skill { vehicle, skill: skill.clone() }));
        }
    }
    relaxations.retain(|relaxation| relaxation.most > 0);
    relaxations
}

/// Every relaxation, in the order in which they are taken back: the last is the likeliest to be blamed.
pub(super) fn all_relaxations(
    evaluator: &Evaluator,
    group: &[CustomerId],
    vehicle: VehicleId,
) -> Vec<Relaxation> {
    const FIRST_AFTER_WINDOWS: usize = 6;
    let (problem, own) = (evaluator.problem(), &evaluator.problem().vehicles[vehicle]);
    let (mut relaxations, rest): (Vec<Relaxation>, Vec<Relaxation>) =
        vehicle_relaxations(evaluator, group, vehicle)
            .into_iter()
            .partition(|relaxation| relaxation.family < FIRST_AFTER_WINDOWS);
    relaxations.extend(customer_relaxations(problem, group).into_iter().chain(rest));

    let working_day =
        own.max_work.unwrap_or(problem.end_of_work(own, Day(0)) - problem.departure_period(own, Day(0)).open);
    let days_needed =
        round_trip(evaluator, group, vehicle).map_or(0, |busy| busy.0 / working_day.0.max(1) + 2);
    if problem.scale == Scale::Clock && days_needed > 2 && days_needed < Day::MOST.into() {
        relaxations.retain(|relaxation| !matches!(relaxation.at(1), Change::Nights { .. }));
        let longer = Relaxation::new(0, days_needed - i64::from(problem.days), 0.0, |by| {
            Change::LongerPeriod { by: by as u8 }
        });
        let nights = Relaxation::new(0, days_needed - i64::from(own.nights), 0.0, move |by| Change::Nights {
            vehicle,
            by: by as u8,
        });
        // For a vehicle that never stays away, nights are the last resort; for one that does, the first.
        let at = if own.nights > 0 { relaxations.len() } else { 0 };
        relaxations.splice(at..at, [longer, nights].into_iter().filter(|relaxation| relaxation.most > 0));
    }
    relaxations
}

/// The driving and service from the depot through the group to the end; `None` if there is no way.
pub(super) fn round_trip(
    evaluator: &Evaluator,
    group: &[CustomerId],
    vehicle: VehicleId,
) -> Option<Duration> {
    let (_, route) = evaluator.route(&Tour {
        vehicle,
        day: Day(0),
        calls: group.iter().copied().map(Call::visit).collect(),
    });
    route.nodes.iter().all(|node| node.onward.leg().is_some()).then(|| route.verdict.totals.busy())
}
