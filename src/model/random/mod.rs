//! Small random problems for property tests. Every time and distance is a whole number of minutes, so
//! that a test can try every departure.

mod real_day;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;

/// Which features a drawn problem may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Features {
    /// The paper's C1 to C4 and V1 to V3.
    Basic,
    All,
    /// All, and some of the rules of a real day. Traffic makes for odd seconds.
    RealDay,
    /// Those, and split orders, which brute force does not know.
    Parts,
}

pub(crate) fn minutes(count: i64) -> Duration {
    Duration::MINUTE * count
}

pub(crate) struct Dice(pub Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    pub fn index(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    fn maybe<T>(&mut self, share: f64, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.chance(share).then(|| draw(self))
    }

    pub fn minutes(&mut self, low: i64, high: i64) -> Duration {
        minutes(self.between(low, high))
    }

    fn window(&mut self, opens: [i64; 2], longest: i64) -> Window {
        let open = self.minutes(opens[0], opens[1]);
        Window::new(open, open + self.minutes(0, longest))
    }

    fn place(&mut self, reach: i64) -> Place {
        Place::at(Point::Plane([(); 2].map(|()| self.between(-reach, reach) as f64)))
    }
}

/// How often each feature beyond the basic ones appears in one problem: never, or half the time.
struct Mix([f64; 13]);

pub(crate) fn draw(seed: u64, customers: usize, features: Features) -> Instance {
    let dice = &mut Dice::new(seed);
    let mix =
        Mix(std::array::from_fn(|_| if features != Features::Basic && dice.chance(0.3) { 0.5 } else { 0.0 }));
    let [several_days, far_away, depots, measures, hours, ..] = mix.0.map(|share| share > 0.0);
    let days = if several_days || far_away { dice.between(2, 3) as u8 } else { 1 };
    let daily = |windows: Vec<Window>| {
        merge_windows(
            (0..days)
                .flat_map(|day| windows.iter().map(move |w| w.shifted(Duration::DAY * day.into())))
                .collect(),
        )
    };
    let mut problem = Problem {
        name: format!("seed {seed}"),
        ground: Ground::Open { metric: Metric::Rectangular, speed: 60.0 },
        days,
        measures: ["kg", "boxes"][..1 + usize::from(measures)].iter().map(|&name| name.to_owned()).collect(),
        objective: *[Objective::Cost, Objective::Variable, Objective::Fleet].choose(&mut dice.0).unwrap(),
        ..Problem::default()
    };
    for index in 0..1 + usize::from(depots) {
        let hours = if hours {
            daily(vec![Window::new(dice.minutes(400, 480), dice.minutes(800, 1100))])
        } else {
            Vec::new()
        };
        problem.depots.push(Depot {
            id: format!("d{index}"),
            place: dice.place(10),
            hours,
            ..Depot::default()
        });
    }
    for index in 0..2 + customers / 7 {
        let mut vehicle = draw_vehicle(dice, &mix, &problem);
        vehicle.fold_in_stored_break();
        let twin = problem.vehicles.last().filter(|_| dice.chance(0.3)).cloned();
        let sibling = twin.map(|twin| {
            if dice.chance(0.5) {
                twin
            } else {
                Vehicle {
                    capacity: vehicle.capacity.clone(),
                    rates: Rates { fixed: vehicle.rates.fixed, ..twin.rates },
                    ..twin
                }
            }
        });
        problem.vehicles.push(Vehicle { id: format!("v{index}"), ..sibling.unwrap_or(vehicle) });
    }
    for index in 0..customers {
        let windows = (0..dice.between(0, 3)).map(|_| dice.window([480, 800], 150)).collect();
        let customer = Customer {
            id: format!("c{index}"),
            windows: daily(windows),
            ..draw_customer(dice, &mix, &problem)
        };
        problem.customers.push(customer);
    }
    if features >= Features::RealDay {
        real_day::add_rules(dice, &mut problem);
    }
    if features == Features::Parts {
        real_day::allow_parts(dice, &mut problem);
    }
    // Legs that differ by direction, and that a detour can beat.
    if dice.chance(0.25) {
        let plain = Instance::without_roads(problem.clone()).unwrap();
        let points: Vec<_> = problem.places().map(|place| place.point).collect();
        let extra: Vec<i64> = (0..problem.site_count().pow(2)).map(|_| dice.between(0, 12)).collect();
        problem.ground = Ground::Table(Table::from_fn(problem.site_count(), |from, to| {
            let (leg, extra) = (
                plain.travel.of(VehicleId(0)).leg(Site::new(from), Site::new(to))?,
                extra[from * problem.site_count() + to]
                    * i64::from(points[from] != points[to] || (from != to && features < Features::RealDay)),
            );
            Some(Leg {
                duration: leg.duration + minutes(extra),
                distance: leg.distance + Distance(500 * extra),
            })
        }));
    }
    problem.validate().unwrap();
    Instance::without_roads(problem).unwrap()
}

fn draw_vehicle(dice: &mut Dice, Mix(mix): &Mix, problem: &Problem) -> Vehicle {
    let [several_days, far_away, depots, _, _, trips, breaks, limits, skills, ..] = *mix;
    let depot = Site::new(dice.index(problem.depots.len()));
    let length = dice.minutes(10, 40);
    Vehicle {
        depot,
        end: dice
            .maybe(depots, |dice| dice.maybe(0.5, |dice| Site::new(dice.index(problem.depots.len()))))
            .unwrap_or(Some(depot)),
        capacity: problem
            .measures
            .iter()
            .map(|_| dice.maybe(0.9, |dice| Load::ONE * dice.between(9, 26)))
            .collect(),
        depart: Some(dice.window([420, 560], 120)),
        max_work: dice.maybe(0.8, |dice| dice.minutes(130, 400)),
        return_by: dice.maybe(limits, |dice| dice.minutes(700, 1000)),
        max_distance: dice.maybe(limits, |dice| Distance(1000 * dice.between(60, 200))),
        max_driving: dice.maybe(limits * 0.5, |dice| dice.minutes(60, 200)),
        stored_break_id: dice.maybe(breaks * 0.5, |_| 1),
        max_stops: dice.maybe(limits, |dice| dice.between(2, 5) as usize),
        days: dice.maybe(several_days, |dice| problem.period().filter(|_| dice.chance(0.7)).collect()),
        skills: dice.maybe(skills, |_| "cold".to_owned()).into_iter().collect(),
        rates: Rates {
            fixed: Cost::ONE * (40 * dice.between(0, 2)),
            per_night: Cost::ONE * dice.between(0, 50),
            per_distance: Cost::from(dice.between(1, 2) as f64 / 1000.0),
            per_work: Cost::from(dice.between(0, 1) as f64 / 60.0),
            ..Rates::default()
        },
        trips: dice.maybe(trips * 1.5, |dice| dice.between(2, 3) as u32).unwrap_or(1),
        reload: dice.minutes(0, 20),
        breaks: Vec::from_iter(dice.maybe(breaks * 1.5, |dice| match dice.chance(0.5) {
            true => Break::Within { length, window: dice.window([540, 680], 60) },
            false => Break::Every { length, driving: dice.minutes(30, 90) },
        })),
        nights: dice.maybe(far_away * 1.5, |dice| dice.between(1, 2) as u8).unwrap_or(0),
        rest: dice.minutes(600, 1250),
        ..Vehicle::default()
    }
}

fn draw_customer(dice: &mut Dice, Mix(mix): &Mix, problem: &Problem) -> Customer {
    let [several_days, far_away, .., skills, pickups, links, priorities, ready] = *mix;
    let from = dice
        .maybe(links * 0.7, |dice| CustomerId::new(dice.index(problem.customers.len().max(1))))
        .filter(|_| !problem.customers.is_empty());
    let visits = dice.maybe(several_days, |dice| match dice.between(0, 2) {
        0 => Visits::spaced(2, dice.between(1, i64::from(problem.days) - 1) as u8),
        1 => Visits::OneOf(vec![DaySet::default().with(Day(dice.index(problem.days.into()) as u8))]),
        _ => Visits::OneOf((1..problem.days).map(|day| DaySet::first(1).with(Day(day))).collect()),
    });
    let reach = if dice.chance(far_away) { 110 } else { 18 };
    Customer {
        place: dice.place(reach),
        demand: problem.measures.iter().map(|_| Load::ONE * dice.between(0, 9)).collect(),
        pickup: problem
            .measures
            .iter()
            .map(|_| dice.maybe(pickups, |dice| Load::ONE * dice.between(1, 9)).unwrap_or_default())
            .collect(),
        service: dice.minutes(0, 20),
        vehicles: dice.maybe(0.25, |dice| problem.vehicles.indices().filter(|_| dice.chance(0.7)).collect()),
        requires: dice.maybe(skills * 0.4, |_| "cold".to_owned()).into_iter().collect(),
        priority: dice.maybe(priorities, |dice| dice.between(1, 3) as u8).unwrap_or(0),
        ready: dice.maybe(ready, |dice| dice.minutes(420, 640)).unwrap_or_default(),
        visits: from.map_or(visits.unwrap_or_default(), |source| problem.customers[source].visits.clone()),
        from,
        ..Customer::default()
    }
}

/// Kinds of delivery day on which everyone can be served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Town {
    Plain,
    Slots,
    MixedFleet,
    /// With slots, a lunch break, and hours that are paid and limited.
    Shifts,
    Reloads,
    /// With slots and small vans, and every second customer gets its goods from the one before.
    Shipments,
}

pub(crate) fn town(seed: u64, customers: usize, kind: Town) -> Problem {
    let dice = &mut Dice::new(seed);
    let customer = |index| Customer {
        id: format!("c{index}"),
        place: dice.place(20),
        demand: vec![Load::ONE * dice.between(1, 9)],
        pickup: vec![Load::ZERO],
        service: minutes(5),
        windows: Vec::from_iter(matches!(kind, Town::Slots | Town::Shifts | Town::Shipments).then(|| {
            let open = dice.minutes(480, 840);
            Window::new(open, open + minutes(120))
        })),
        ..Customer::default()
    };
    let vehicle = |index: usize| {
        let size = match kind {
            Town::MixedFleet => 1 + index as i64 % 3,
            Town::Shipments => 1,
            _ => 2,
        };
        let has_shifts = kind == Town::Shifts;
        Vehicle {
            id: format!("v{index}"),
            end: Some(Site(0)),
            capacity: vec![Some(Load::ONE * (25 * size))],
            depart: Some(Window::new(minutes(420), minutes(600))),
            max_work: has_shifts.then_some(minutes(420)),
            breaks: Vec::from_iter(has_shifts.then_some(Break::Within {
                length: minutes(30),
                window: Window::new(minutes(690), minutes(780)),
            })),
            trips: if kind == Town::Reloads { 3 } else { 1 },
            rates: Rates {
                fixed: Cost::ONE * (10 * size * size),
                per_distance: Cost::from(0.001),
                per_work: Cost::from(if has_shifts { 0.01 } else { 0.0 }),
                ..Rates::default()
            },
            ..Vehicle::default()
        }
    };
    let mut problem = Problem {
        ground: Ground::Open { metric: Metric::Rectangular, speed: 60.0 },
        days: 1,
        measures: vec!["kg".to_owned()],
        depots: index_vec![Depot {
            id: "depot".to_owned(),
            place: Place::at(Point::Plane([0.0; 2])),
            ..Depot::default()
        }],
        customers: (0..customers).map(customer).collect(),
        vehicles: (0..customers / 3).map(vehicle).collect(),
        ..Problem::default()
    };
    for (index, pair) in
        problem.customers.raw.chunks_exact_mut(2).enumerate().filter(|_| kind == Town::Shipments)
    {
        pair.sort_by_key(|customer| customer.windows[0].open);
        (pair[0].demand[0], pair[1].from) = (Load::ZERO, Some(CustomerId::new(2 * index)));
    }
    problem.validate().unwrap();
    problem
}
