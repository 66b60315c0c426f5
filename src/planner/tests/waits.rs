//! Where a vehicle waits, or takes its breaks and nights, while a street is shut.

use super::street_hours::{LATE_MORNING, precinct};
use super::town::{Town, clock};
use super::{for_seeds, many};
use crate::formats::{Format, Listing, read_plan};
use crate::model::random::Dice;
use crate::model::{Duration, Point, StopKind, Window};
use crate::roads::tests::sketch::{STREET, Sketch};

#[test]
fn the_driver_is_told_to_wait_at_the_barrier_and_when_it_shuts() {
    let town = Town::new(&precinct(LATE_MORNING), "az", ["depart=08:00", "service=10", ""]);
    assert_eq!(
        town.stops()[0].street_hours.as_deref(),
        Some("wait for Mill Lane to open at 09:00; Mill Lane shuts at 11:00")
    );
    assert!(town.exported(Format::Geojson).contains(r#""street_hours":"wait for Mill Lane"#));
}

#[test]
fn between_two_stops_in_a_street_that_shuts_the_vehicle_drives_out_to_wait() {
    let sketch = Sketch::new("   z\n   y\n\n\n\n\n\na  b  c")
        .streets("abc")
        .way("byz", "highway=residential|name=School Lane|vehicle:conditional=no @ (08:00-09:00)");
    let town = Town::new(&sketch, "ayz", ["depart=07:00", "windows=07:00-07:30/09:15-10:00", ""]);
    let [first, second] = town.stops()[..] else { panic!("{:?}", town.plan.unserved) };
    assert!(first.departure < clock(7, 30) && second.path.contains(&sketch.at('b')), "{}", town.way());
    assert_eq!(
        second.street_hours.as_deref(),
        Some("drive out of School Lane; School Lane shuts at 08:00; wait for School Lane to open at 09:00")
    );
    assert_eq!(
        town.planner.audit(&Listing::of_plan(town.planner.problem(), &town.plan)).routes,
        town.plan.routes
    );
}

#[test]
fn a_break_that_falls_at_a_door_in_a_shut_street_is_taken_outside_if_there_is_slack_to_drive_on() {
    let sketch = precinct("highway=residential|name=School Lane|vehicle:conditional=no @ (08:00-09:00)");
    let [town, too_tight] = ["09:00-11:00", "09:00-09:21"].map(|window| {
        Town::new(&sketch, "az", ["depart=08:00|break=30min 08:50-08:50", &format!("windows={window}"), ""])
    });
    let pause = &town.route().stops[1];
    assert_eq!(pause.street_hours.as_deref(), Some("outside School Lane"));
    assert_eq!(town.route().point_of(town.planner.problem(), 1), Some(Point::Earth(sketch.at('b'))));
    let told = town.stops()[0].street_hours.as_ref().unwrap();
    assert!(told.contains("expect to be here 2m later") && !told.contains("wait"), "{told}");
    assert_eq!(too_tight.plan.unserved.len(), 1);

    let saved = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&saved, town.exported(Format::Json)).unwrap();
    assert_eq!(read_plan(saved.path()).unwrap().1.routes[0].stops[1].waits_at, pause.waits_at);
}

#[test]
fn no_night_is_spent_in_a_street_that_shuts_for_the_night() {
    let sketch = precinct("highway=residential|name=Quiet Lane|vehicle:conditional=no @ (20:00-07:00)");
    let [town, too_tight] = ["12:00", "08:00"].map(|closes| {
        let windows = format!("windows=day 1 16:00-17:00/day 2 08:00-{closes}");
        Town::new(&sketch, "aqz", ["depart=08:00|max_work=10h|nights=1", &windows, "days = 2"])
    });
    let night = town.route().of_kind(StopKind::Night).next().unwrap();
    assert_eq!((town.stops().len(), night.waits_at), (2, Some(sketch.at('b'))));
    assert!(too_tight.plan.unserved[0].message.contains("need Quiet Lane while it is shut"));
}

#[test]
fn a_stop_whose_break_would_shut_the_vehicle_in_goes_to_another_or_is_left_out() {
    let fleet = |more| format!("id,depart,max_work,break,fixed_cost\nv,10:00,3h,60min 10:05-10:10,0\n{more}");
    let [alone, helped] = ["", "w,10:00,3h,,9000\n"]
        .map(|more| Town::new(&precinct(LATE_MORNING), "az", [&fleet(more), "service=5", ""]));
    assert_eq!(helped.planner.problem().vehicles[helped.route().vehicle].id, "w");
    let [unserved] = &alone.plan.unserved[..] else { panic!("{:?}", alone.plan.routes) };
    assert!(unserved.message.contains("need Mill Lane while it is shut"), "{unserved:?}");
}

#[test]
fn a_vehicle_may_stay_beyond_a_barrier_or_a_turn_while_it_is_shut() {
    let lane = || Sketch::new("   z\n\n\n\n\n   q\n   p\na  b").streets("ab bpqz");
    let ban = "type=restriction|restriction:conditional=no_left_turn @ (08:00-09:00)";
    for (sketch, service, is_driven) in [
        (lane().relation("from=ab|via=b|to=bpqz", ban), 45, true),
        (lane().node('p', "barrier=gate|opening_hours=00:00-08:00,09:00-24:00"), 90, true),
        (lane().node('p', "barrier=gate|opening_hours=00:00-08:00,09:00-24:00"), 45, false),
    ] {
        let town =
            Town::new(&sketch, "az", ["depart=07:00", &format!("windows=07:30-07:50|service={service}"), ""]);
        assert_eq!(town.way().contains('z'), is_driven, "{service}: {}", town.warnings());
    }
}

#[test]
fn whatever_the_windows_breaks_and_nights_no_vehicle_stands_in_a_dead_end_while_it_is_shut() {
    for_seeds(0..many(40), |seed| {
        let dice = &mut Dice::new(seed);
        let from = [9, 12, 19][dice.index(3)];
        let until = from + dice.between(1, 3);
        let sign = format!("{STREET}|vehicle:conditional=no @ ({from:02}:00-{until:02}:00)");
        let sketch = Sketch::new("   z\n   y\n   x\n\n\n\n\n\na  b  c").streets("abc").way("bxyz", &sign);
        let pause = format!("|break=30min {from:02}:{0}-{from:02}:{0}", dice.between(10, 59));
        let [pause, nights] = [&*pause, "|nights=1"].map(|cell| if dice.chance(0.6) { cell } else { "" });
        let mut window = |_| {
            let (day, opens) = (dice.between(1, 2), dice.between(8, 15));
            format!("day {day} {opens:02}:00-{:02}:00", opens + dice.between(1, 2))
        };
        let windows = format!("service=15|windows={}", [0; 4].map(&mut window).join("/"));
        let vehicle = format!("depart=08:00|max_work=10h{pause}{nights}");
        let town = Town::new(&sketch, "axyzc", [&vehicle, &windows, "days = 2"]);
        let shut =
            [0, 24].map(|day| Window::new(clock(day + from, 0), clock(day + until, 0) - Duration::TICK));
        for route in &town.plan.routes {
            for (index, stop) in route.stops.iter().enumerate() {
                let stands = match route.point_of(town.planner.problem(), index) {
                    Some(Point::Earth(at)) if stop.kind.is_pause() => Some(at),
                    _ => stop.path.last().copied(),
                };
                let stay = Window::new(stop.start, stop.departure);
                if stands.is_some_and(|at| at.lat > sketch.at('b').lat)
                    && shut.iter().any(|&hours| hours.overlap(stay).is_some())
                {
                    return Err(format!("{vehicle}, {windows}, {sign}: {stop:?}"));
                }
            }
        }
        Ok(())
    });
}
