//! The things that a planner could change, each in whole steps: a minute, a kilogram, a stop.

use crate::model::{
    Change, CustomerId, Day, DaySet, Distance, Duration, Instance, Leg, Load, Problem, Scale, Site, VehicleId,
};

/// How many windows of a customer are worth a dial each.
const MOST_WINDOWS: usize = 4;

pub(super) struct Dial {
    /// Dials of one family are rivals, of which only the best is offered.
    pub family: usize,
    pub most: i64,
    /// How much of a nuisance one step is, where a minute of a window is 1.
    pub bother: f64,
    /// Set if turning it helps only this vehicle.
    pub vehicle: Option<VehicleId>,
    change: Box<dyn Fn(i64) -> Change>,
}

impl Dial {
    fn new(family: usize, most: i64, bother: f64, change: impl Fn(i64) -> Change + 'static) -> Self {
        Self { family, most, bother, vehicle: change(1).vehicle_mut().copied(), change: Box::new(change) }
    }

    pub fn at(&self, steps: i64) -> Change {
        (self.change)(steps)
    }
}

/// A dial for a time that may move by up to `most`.
fn time_dial(
    problem: &Problem,
    family: usize,
    most: Duration,
    change: impl Fn(Duration) -> Change + 'static,
) -> Dial {
    let step = if problem.scale == Scale::Clock {
        Duration::MINUTE
    } else {
        Duration(problem.scale.ticks_per_unit())
    };
    Dial::new(family, most.0 / step.0, 1.0, move |steps| change(step * steps))
}

/// The dials of a group's own, which help whichever vehicle comes.
pub(super) fn customer_dials(problem: &Problem, group: &[CustomerId]) -> Vec<Dial> {
    let (mut dials, day) = (Vec::new(), problem.scale.day());
    for &customer in group {
        let own = &problem.customers[customer];
        dials.push(time_dial(problem, 0, own.ready, move |by| Change::ReadyEarlier { customer, by }));
        let mut times: Vec<[Duration; 2]> = own
            .windows
            .iter()
            .map(|window| [window.open, window.close].map(|time| Duration(time.0 % day.0)))
            .collect();
        times.sort_unstable();
        times.dedup();
        for [opens, closes] in times.into_iter().take(MOST_WINDOWS) {
            dials.push(time_dial(problem, 1, opens, move |by| Change::OpenEarlier { customer, opens, by }));
            dials.push(time_dial(problem, 2, day - Duration::TICK - closes, move |by| Change::CloseLater {
                customer,
                closes,
                by,
            }));
        }
    }
    dials.retain(|dial| dial.most > 0);
    dials
}

/// The dials that bear on one vehicle's serving a group, those best left alone first.
pub(super) fn vehicle_dials(instance: &Instance, group: &[CustomerId], vehicle: VehicleId) -> Vec<Dial> {
    let (problem, own) = (&instance.problem, &instance.problem.vehicles[vehicle]);
    let (mut dials, day) = (Vec::new(), problem.scale.day());
    if !problem.depots[own.depot].hours.is_empty()
        || own.end.is_some_and(|end| !problem.depots[end].hours.is_empty())
    {
        let (start, end, half_day) = (own.depot, own.end.unwrap_or(own.depot), Duration(day.0 / 2));
        dials.push(time_dial(problem, 0, half_day, move |by| Change::DepotOpensEarlier { depot: start, by }));
        dials.push(time_dial(problem, 1, half_day, move |by| Change::DepotClosesLater { depot: end, by }));
    }
    if own.trips > 1 {
        dials.push(Dial::new(2, 1, 40.0, move |by| Change::Trips { vehicle, by: by as u32 }));
    }
    let days_off: DaySet = problem.period().filter(|&day| !own.works_on(day)).collect();
    dials.extend(days_off.iter().map(|day| {
        Dial::new(3, 1, 200.0, move |_| Change::WorkOn { vehicle, days: DaySet::default().with(day) })
    }));
    if let Some(depart) = own.depart {
        dials.push(time_dial(problem, 4, day - Duration::TICK - depart.close, move |by| {
            Change::LeaveLater { vehicle, by }
        }));
        dials.push(time_dial(problem, 5, depart.open, move |by| Change::LeaveEarlier { vehicle, by }));
    }
    dials.extend(
        own.return_by
            .map(|time| time_dial(problem, 6, day - time, move |by| Change::ReturnLater { vehicle, by })),
    );
    dials.extend(
        own.max_work
            .map(|most| time_dial(problem, 7, day - most, move |by| Change::WorkLonger { vehicle, by })),
    );
    dials.extend(
        own.max_driving.map(|_| time_dial(problem, 13, day, move |by| Change::DriveLonger { vehicle, by })),
    );
    if own.nights > 0 {
        dials.push(Dial::new(8, i64::from(problem.days) - 1 - i64::from(own.nights), 120.0, move |by| {
            Change::Nights { vehicle, by: by as u8 }
        }));
    }
    if own.max_distance.is_some() {
        let step = Distance(if problem.scale.is_real() { 100 } else { problem.scale.ticks_per_unit() });
        dials.push(Dial::new(9, 1 << 24, 0.1, move |steps| Change::DriveFurther {
            vehicle,
            by: step * steps,
        }));
    }
    dials.extend(own.max_stops.map(|_| {
        Dial::new(10, group.len() as i64, 10.0, move |by| Change::Stops { vehicle, by: by as usize })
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
        let bother = 300.0 * step.0 as f64 / capacity.0.max(1) as f64;
        dials.push(Dial::new(20 + measure, amounts().sum::<Load>().0 / step.0, bother, move |steps| {
            Change::Capacity { vehicle, measure, by: step * steps }
        }));
    }
    for (customer, visited) in members() {
        if visited.vehicles.as_ref().is_some_and(|allowed| !allowed.contains(&vehicle)) {
            dials.push(Dial::new(11, 1, 30.0, move |_| Change::Admit { customer, vehicle }));
        }
        for skill in visited.requires.iter().filter(|skill| !own.skills.contains(skill)) {
            let skill = skill.clone();
            dials.push(Dial::new(12, 1, 60.0, move |_| Change::Skill { vehicle, skill: skill.clone() }));
        }
    }
    dials.retain(|dial| dial.most > 0);
    dials
}

/// Every dial, in the order in which they are turned back: the last is the likeliest to be blamed.
pub(super) fn all_dials(instance: &Instance, group: &[CustomerId], vehicle: VehicleId) -> Vec<Dial> {
    const FIRST_AFTER_WINDOWS: usize = 6;
    let (problem, own) = (&instance.problem, &instance.problem.vehicles[vehicle]);
    let (mut dials, rest): (Vec<Dial>, Vec<Dial>) = vehicle_dials(instance, group, vehicle)
        .into_iter()
        .partition(|dial| dial.family < FIRST_AFTER_WINDOWS);
    dials.extend(customer_dials(problem, group).into_iter().chain(rest));

    let working_day =
        own.max_work.unwrap_or(problem.end_of_work(own, Day(0)) - problem.departure_period(own, Day(0)).open);
    let days_needed =
        round_trip(instance, group, vehicle).map_or(0, |leg| leg.duration.0 / working_day.0.max(1) + 2);
    if problem.scale == Scale::Clock && days_needed > 2 && days_needed < Day::MOST.into() {
        dials.retain(|dial| !matches!(dial.at(1), Change::Nights { .. }));
        let longer = Dial::new(0, days_needed - i64::from(problem.days), 0.0, |by| Change::LongerPeriod {
            by: by as u8,
        });
        let nights = Dial::new(0, days_needed - i64::from(own.nights), 0.0, move |by| Change::Nights {
            vehicle,
            by: by as u8,
        });
        // For a vehicle that never stays away, nights are the last resort; for one that does, the first.
        let at = if own.nights > 0 { dials.len() } else { 0 };
        dials.splice(at..at, [longer, nights].into_iter().filter(|dial| dial.most > 0));
    }
    dials
}

/// From the depot through the group to the end, with the service; `None` if there is no way.
pub(super) fn round_trip(instance: &Instance, group: &[CustomerId], vehicle: VehicleId) -> Option<Leg> {
    let (problem, own) = (&instance.problem, &instance.problem.vehicles[vehicle]);
    let sites: Vec<Site> = [own.depot]
        .into_iter()
        .chain(group.iter().map(|&member| problem.site_of(member)))
        .chain(own.end)
        .collect();
    let service = Leg {
        duration: group.iter().map(|&member| problem.customers[member].service).sum(),
        distance: Distance::ZERO,
    };
    sites.windows(2).try_fold(service, |sum, ends| {
        let leg = instance.travel.of(vehicle).leg(ends[0], ends[1])?;
        Some(Leg { duration: sum.duration + leg.duration, distance: sum.distance + leg.distance })
    })
}
