//! Streets that are shut at some hours.

use itertools::Itertools;

use super::town::{Town, clock};
use super::{for_seeds, many};
use crate::formats::Listing;
use crate::model::random::Dice;
use crate::model::{Duration, Rule, Window};
use crate::roads::tests::sketch::{STREET, Sketch, short_cut};

const MORNINGS: &str =
    "highway=pedestrian|name=Market Row|motor_vehicle:conditional=delivery @ (06:00-11:00)";

pub(super) fn precinct(tags: &str) -> Sketch {
    Sketch::new("   z\n\n\n\n\n   q\n   p\na  b  c").streets("abc").way("bpqz", tags)
}

#[test]
fn a_street_with_delivery_hours_is_driven_within_them_and_walked_outside_them() {
    let leaving = |time| Town::new(&precinct(MORNINGS), "aq", [&format!("depart={time}"), "service=10", ""]);
    let walks = ["05:00", "07:00", "10:30", "10:50", "14:00"]
        .map(|time| leaving(time).stops()[0].walk > Duration::ZERO);
    assert_eq!(walks, [true, false, false, true, true]);
    assert_eq!([leaving("07:00").way(), leaving("14:00").way()], ["abpqpba", "aba"]);
}

#[test]
fn on_a_long_morning_the_stops_before_the_streets_shut_are_driven_to_and_the_rest_are_walked() {
    let doors = "ghijklmnopqrstuvwxyz";
    let spaced = |letters: &str| letters.chars().map(|letter| format!(" {letter}")).collect::<String>();
    let corners = doors.to_uppercase();
    let sketch = Sketch::new(&format!("{}\n\na{}", spaced(doors), &spaced(&corners)[1..]))
        .streets(&format!("a{corners}"));
    let sketch = corners
        .chars()
        .zip(doors.chars())
        .fold(sketch, |sketch, (corner, door)| sketch.way(&format!("{corner}{door}"), MORNINGS));
    let town = Town::new(&sketch, &format!("a{doors}"), ["depart=09:00", "service=10", ""]);
    let (driven, walked): (Vec<_>, Vec<_>) =
        town.stops().into_iter().partition(|stop| stop.walk == Duration::ZERO);
    assert!(driven.len() >= 7 && driven.iter().all(|stop| stop.departure < clock(10, 55)), "{}", town.way());
    assert!(walked.iter().all(|stop| stop.departure > clock(10, 50)), "{}", town.way());
}

#[test]
fn a_route_that_drives_in_may_leave_only_so_late_that_it_is_out_in_time() {
    let town = Town::new(&precinct(MORNINGS), "aq", ["depart=07:00-16:00", "service=10", ""]);
    let ([range], out) =
        (&town.route().departure_ranges[..], town.stops()[0].departure - town.route().leaves())
    else {
        panic!()
    };
    assert!(
        range.open == clock(7, 0) && (clock(10, 55)..clock(11, 0)).contains(&(range.close + out)),
        "{range:?}"
    );
}

#[test]
fn a_door_too_far_to_walk_to_is_served_within_the_hours_of_its_street() {
    let evenings = "highway=residential|name=Valley Road|vehicle:conditional=no @ (07:00-18:00)";
    let town = Town::new(&precinct(evenings), "az", ["depart=08:00-20:00", "service=10", ""]);
    assert!(town.way().contains('z') && town.route().leaves() > clock(17, 59), "{:?}", town.route().leaves());
    assert!(town.warnings().contains("Valley Road is shut to a van at some hours"), "{}", town.warnings());
    let one_day = Town::new(&precinct(evenings), "az", ["depart=08:00-20:00|return_by=22:00", "", ""]);
    let windows = &one_day.planner.problem().customers.raw[0].windows;
    assert!(windows.iter().all(|window| window.close < Duration::DAY), "{windows:?}");

    let too_early = Town::new(&precinct(evenings), "az", ["depart=08:00|max_work=8h", "", ""]);
    assert!(!too_early.way().contains('p') && too_early.stops()[0].walk > clock(0, 19));
    assert!(too_early.warnings().contains("Valley Road is not open long enough for a van"));
}

#[test]
fn check_names_a_street_that_a_route_needs_while_it_is_shut() {
    let sketch = precinct("highway=residential|name=Valley Road|vehicle:conditional=no @ (09:00-18:00)");
    let town = Town::new(&sketch, "azc", ["depart=08:00", "service=40|windows=08:00-12:00", ""]);
    assert_eq!(town.planner.problem().id(town.stops()[0].site), "z1");
    let mut listing = Listing::of_plan(town.planner.problem(), &town.plan);
    listing.routes[0].stops.reverse();
    let violations = town.planner.audit(&listing).violations;
    assert!(
        violations
            .iter()
            .any(|broken| broken.rule == Rule::Window && broken.message.contains("needs Valley Road at 09:")),
        "{violations:?}"
    );
}

#[test]
fn a_timed_street_or_turn_is_a_short_cut_only_while_it_is_open() {
    let ban = short_cut(STREET).relation(
        "from=sa|via=a|to=amb",
        "type=restriction|restriction:conditional=no_straight_on @ (14:45-15:45)",
    );
    for sketch in [
        short_cut("highway=residential|access:conditional=no @ (07:30-08:30,14:45-15:45)"),
        short_cut("highway=residential|access:conditional=destination @ (14:45-15:45)"),
        short_cut(STREET).node('m', "barrier=gate|opening_hours=06:00-14:45"),
        short_cut(STREET).node('m', "barrier=bollard|bollard=rising|opening_hours=06:00-14:45"),
        ban,
    ] {
        let leaving = |time| Town::new(&sketch, "st", [&format!("depart={time}|end=open"), "", ""]);
        assert_eq!(
            ["12:00", "14:42", "15:00"].map(|time| leaving(time).way()),
            ["sambt", "sacdbt", "sacdbt"]
        );
        let noon = leaving("12:00");
        assert_eq!(
            (noon.route().distance.0, noon.route().departure_ranges[0]),
            (1000, Window::new(clock(12, 0), clock(12, 0)))
        );
        assert_eq!(
            noon.planner.audit(&Listing::of_plan(noon.planner.problem(), &noon.plan)).routes,
            noon.plan.routes
        );
    }
}

#[test]
fn a_street_whose_hours_cannot_be_read_is_named_wherever_it_matters() {
    let vague = "highway=residential|name=Mill Lane|motor_vehicle:conditional=no @ (market days)";
    for (sketch, places, way, words) in [
        (short_cut(vague), "st", "sacdbt", "so routes go round it"),
        (precinct(vague), "aq", "ab", "so the driver of a van walks to q1"),
        (precinct(vague), "az", "abpqz", "has no other way"),
    ] {
        let town = Town::new(&sketch, places, ["end=open", "", ""]);
        let said = town.warnings();
        assert_eq!(town.way(), way);
        assert!(
            said.contains("the hours of Mill Lane cannot be read (\"market days\")") && said.contains(words),
            "{said}"
        );
    }
    assert_eq!(Town::new(&precinct(vague), "ac", ["", "", ""]).warnings(), "");
    let no_other_way = Town::new(&precinct(vague), "az", ["", "", ""]);
    assert_eq!(
        no_other_way.stops()[0].street_hours.as_deref(),
        Some("check the hours of Mill Lane (market days)")
    );
    let bollard = Town::new(
        &precinct("highway=residential|name=Mill Lane").node('p', "barrier=bollard|bollard=rising"),
        "aq",
        ["", "", ""],
    );
    assert!(
        !bollard.way().contains('q') && bollard.warnings().contains("Mill Lane"),
        "{}",
        bollard.warnings()
    );
}

pub(super) const LATE_MORNING: &str =
    "highway=residential|name=Mill Lane|motor_vehicle=no|motor_vehicle:conditional=yes @ (09:00-11:00)";

#[test]
fn leave_to_be_late_does_not_shorten_the_hours_of_a_street_or_outlast_them() {
    for (depart, cells, served) in [
        ("10:05", "max_late=60", 1),
        ("10:05", "max_late=60|windows=09:00-10:00", 1),
        ("10:55", "max_late=90|windows=09:00-10:00", 0),
    ] {
        let town =
            Town::new(&precinct(LATE_MORNING), "az", [&format!("depart={depart}|max_work=15"), cells, ""]);
        assert_eq!(town.plan.routes.len(), served, "{depart}, {cells}");
    }
}

#[test]
fn a_ban_on_trucks_leaves_the_windows_alone_if_a_van_can_take_the_order() {
    let sketch = precinct("highway=residential|hgv:conditional=no @ (07:00-18:00)");
    let fleet = |capacity| {
        format!("id,profile,capacity,depart,max_work\nt,truck,9,08:00-20:00,2h\nv,van,{capacity},08:00,2h\n")
    };
    let leaves =
        [5, 1].map(|capacity| Town::new(&sketch, "az", [&fleet(capacity), "demand=5", ""]).route().leaves());
    assert!(leaves[0] == clock(8, 0) && leaves[1] > clock(17, 59), "{leaves:?}");
}

#[test]
fn of_two_timed_entrances_the_open_one_is_taken() {
    let shut = |hours| format!("{STREET}|vehicle:conditional=no @ ({hours})");
    let sketch = Sketch::new("a b c      z\n\n  e f")
        .streets("ab cz be fc")
        .way("bc", &shut("12:00-18:00"))
        .way("ef", &shut("06:00-12:00"));
    let ways = ["10:00-11:00", "14:00-15:00"]
        .map(|window| Town::new(&sketch, "az", ["", &format!("windows={window}"), ""]).way());
    assert_eq!(ways, ["abczcba", "abefczcfeba"]);
}

#[test]
fn a_dead_end_that_is_one_way_at_some_hours_is_left_only_outside_them() {
    let town = Town::new(
        &precinct("highway=residential|oneway:conditional=yes @ (07:00-10:00)"),
        "az",
        ["depart=07:00-12:00", "", ""],
    );
    assert!(
        town.way().contains('z') && town.route().departure_ranges[0].open > clock(9, 55),
        "{:?}",
        town.route().departure_ranges
    );
}

#[test]
fn in_a_town_full_of_timed_streets_no_route_is_in_one_while_it_is_shut() {
    const CORNERS: &str = "a    b    c    d\n\n\n\n\ne    f    g    h\n\n\n\n\ni    j    k    l";
    for_seeds(0..many(40), |seed| {
        let (dice, mut sketch, mut shut) =
            (&mut Dice::new(seed), Sketch::new(CORNERS).streets("ab"), Vec::new());
        for way in "bc cd ef fg gh ij jk kl ae bf cg dh ei fj gk hl".split(' ') {
            let from = dice.between(8, 11);
            let until = from + dice.between(1, 2);
            let sign =
                dice.chance(0.55).then(|| format!("|vehicle:conditional=no @ ({from:02}:00-{until:02}:00)"));
            shut.extend(sign.as_ref().map(|_| (way, Window::new(clock(from, 0), clock(until, 0)))));
            sketch = sketch.way(way, &format!("{STREET}{}", sign.unwrap_or_default()));
        }
        let pause = ["", "|break=45min 10:00-11:00"][dice.index(2)];
        let vehicle =
            format!("profile={}|count=2|depart=07:30|max_work=8h{pause}", ["van", "truck"][dice.index(2)]);
        let town = Town::new(&sketch, "acdfghijkl", [&vehicle, "service=25", ""]);
        for route in &town.plan.routes {
            let calls = route.stops.iter().filter(|stop| !stop.kind.is_pause());
            for (from, to) in calls.tuple_windows() {
                let passed: String = to.path.iter().filter_map(|&at| sketch.letter_at(at)).collect();
                let is_driven = |way: &str| {
                    passed.contains(way) || passed.contains(&way.chars().rev().collect::<String>())
                };
                if shut.iter().any(|&(way, hours)| {
                    is_driven(way) && hours.contains(from.departure) && hours.contains(to.start)
                }) {
                    return Err(format!("{passed} is driven from {:?}, with {shut:?}", from.departure));
                }
            }
        }
        Ok(())
    });
}
