//! Random days on a real map: approaches against trying them all, and plans against their own lines.

use std::sync::LazyLock;

use itertools::Itertools;

use super::{effort, for_seeds, many, plan_with};
use crate::formats::Listing;
use crate::model::random::{Dice, minutes};
use crate::model::{
    ApproachId, Break, Call, Cost, Customer, CustomerId, Day, LatLon, Mode, Place, Point, Problem, Rates,
    Rush, Silent, StopKind, Tour, Vehicle, VehicleId, Window,
};
use crate::planner::{Options, Planner, Source};
use crate::roads::Cache;
use crate::solve::Start;

static DEMO: LazyLock<Problem> = LazyLock::new(|| Source::Demo.load(&Options::default()).unwrap().problem);

/// Doors near the demo's depot, with windows and limits that a few turns can break.
pub(super) fn day(dice: &mut Dice, doors: usize, cache: &Cache) -> Planner {
    let mut problem = Problem { customers: Default::default(), ..DEMO.clone() };
    let centre = LatLon::from_degrees(60.168, 24.942);
    for number in 0..doors {
        let at = LatLon {
            lat: centre.lat + dice.between(-40_000, 40_000) as i32,
            lon: centre.lon + dice.between(-80_000, 80_000) as i32,
        };
        let opens = minutes(8 * 60 + dice.between(0, 25));
        let windows = dice.chance(0.5).then(|| Window::new(opens, opens + minutes(dice.between(2, 20))));
        let nothing = vec![Default::default(); problem.measures.len()];
        problem.customers.push(Customer {
            id: format!("c{number}"),
            place: Place::at(Point::Earth(at)),
            windows: windows.into_iter().collect(),
            demand: nothing.clone(),
            pickup: nothing,
            ..Default::default()
        });
    }
    let usual = Vehicle {
        depart: Some(Window::new(minutes(7 * 60 + 50), minutes(8 * 60))),
        max_work: Some(minutes(dice.between(35, 70))),
        breaks: Vec::from_iter(
            dice.chance(0.3).then(|| Break::Every { length: minutes(3), driving: minutes(15) }),
        ),
        rates: Rates { per_driving: Cost::from(1.0 / 60.0), ..Rates::default() },
        capacity: vec![None; problem.measures.len()],
        ..Default::default()
    };
    let vehicle = |mode: Mode| Vehicle { id: mode.to_string(), profile: mode.into(), ..usual.clone() };
    problem.vehicles = [Mode::Truck, Mode::Van].map(vehicle).into_iter().collect();
    let hours = Window::new(minutes(8 * 60 + 5), minutes(8 * 60 + 15));
    problem.traffic.extend(dice.chance(0.3).then(|| Rush {
        hours,
        days: None,
        speed_factor: 0.6,
        roads: Vec::new(),
    }));
    Planner::prepare(problem, Vec::new(), cache, &Silent).unwrap()
}

fn on_a_prepared_map(seeds: u64, check: impl Fn(&mut Dice, &Cache) -> Result<(), String> + Sync) {
    let folder = tempfile::tempdir().unwrap();
    for_seeds(0..many(seeds), |seed| {
        check(&mut Dice::new(seed), &Cache::in_folder(folder.path().to_owned()))
    });
}

#[test]
fn the_approaches_of_a_tour_keep_its_rules_if_any_do_and_are_the_cheapest_if_those_do() {
    on_a_prepared_map(12, |dice, cache| {
        let planner = day(dice, 20, cache);
        let problem = planner.problem();
        for _ in 0..25 {
            let visits = (0..5).map(|_| CustomerId::new(dice.index(20))).unique();
            let calls =
                visits.sorted_by_key(|&id| problem.customers[id].windows.first().map(|window| window.close));
            let tour = Tour {
                vehicle: VehicleId::new(dice.index(2)),
                day: Day(0),
                calls: calls.map(Call::visit).collect(),
            };
            let approaches = &planner.ways[tour.vehicle.index()].approaches;
            let every =
                tour.customers().map(|id| approaches.usual(problem.site_of(id))).multi_cartesian_product();
            let try_it = |chosen: Vec<u8>| {
                let mut course = planner.evaluator.course(&tour);
                chosen.into_iter().zip(1..).for_each(|(approach, at)| course.hold(at, ApproachId(approach)));
                let route = course.timetable();
                let free = Some(route.driving() + route.walking()).filter(|_| problem.traffic.is_empty());
                (course.is_sound(), route.distance, free)
            };
            let all = every.map(try_it).collect_vec();
            let mut course = planner.choose_course(&tour, &Start::default());
            if course.is_sound() != all.iter().any(|tried| tried.0) {
                return Err(format!("{tour:?} has approaches that keep its rules"));
            }
            let route = course.timetable();
            let least = all.iter().filter_map(|tried| tried.2).min();
            if least.is_some_and(|least| {
                all.iter().all(|tried| tried.0) && route.driving() + route.walking() != least
            }) {
                return Err(format!("{tour:?} could take {least:?}"));
            }
        }
        Ok(())
    });
}

#[test]
fn a_plan_is_as_long_as_its_lines_never_turns_a_truck_at_a_stop_and_is_timed_alike_by_check() {
    on_a_prepared_map(12, |dice, cache| {
        let planner = day(dice, 18, cache);
        let (problem, plan) = (planner.problem(), plan_with(&planner, &effort(400, 1), None));
        let mut listing = Listing::of_plan(problem, &plan);
        listing.routes.iter_mut().for_each(|route| route.approaches.clear());
        let checked = planner.audit(&listing);
        if !plan.violations.is_empty() || checked.routes != plan.routes {
            return Err(format!("{:?}, and by check {:?}", plan.violations, checked.violations));
        }
        for route in &plan.routes {
            let legs = route.stops.iter().filter(|stop| stop.path.len() > 1).collect_vec();
            let drawn: f64 = legs
                .iter()
                .flat_map(|stop| stop.path.windows(2))
                .map(|piece| piece[0].metres_to(piece[1]))
                .sum();
            if (drawn - route.distance.0 as f64).abs() > legs.len() as f64 {
                return Err(format!("{drawn} m are drawn, of {:?}", route.distance));
            }
            let is_truck = problem.vehicles[route.vehicle].profile.mode == Mode::Truck;
            for (stop, next) in
                legs.iter().tuple_windows().filter(|(stop, _)| is_truck && stop.kind == StopKind::Customer)
            {
                let [.., before, here] = stop.path[..] else { continue };
                let snap = planner.ways[0].routing.snaps[stop.site.index()].unwrap();
                if here.turn(before, next.path[1]).abs() > 179.0 && !snap.is_at_an_end() {
                    return Err(format!("the truck turns round at {here}"));
                }
            }
        }
        Ok(())
    });
}
