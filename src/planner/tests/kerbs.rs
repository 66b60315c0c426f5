//! How a vehicle comes to a stop and leaves it, and the walk to the door.

use itertools::Itertools;

use super::town::Town;
use super::{effort, plan_with};
use crate::formats::{Format, summary};
use crate::model::{Duration, Side, Stop, StopKind};
use crate::planner::Options;
use crate::roads::tests::sketch::{STREET, Sketch};
use crate::solve::Method;

/// A block, entered from the dead end `a`.
fn block(tags: &str) -> Sketch {
    Sketch::new("    e  q    d\na   b p     c").streets("ab").way("bpcdqeb", tags)
}

#[test]
fn a_truck_drives_round_the_block_a_van_pays_to_turn_and_a_bike_just_turns() {
    let drive = |vehicle| Town::new(&block(STREET), "ap", [vehicle, "", "[speeds]\nresidential = 18"]);
    for long in ["profile=truck", "profile=truck|length=6", "profile=van|length=8"] {
        assert!(["abpcdqeba", "abeqdcpba"].contains(&&*drive(long).way()), "{long}");
    }
    let [van, bike] = ["profile=van", "profile=bike"].map(drive);
    assert_eq!([van.way(), bike.way()], ["abpba"; 2]);
    assert_eq!(
        [van.route().driving(), bike.route().driving()],
        [Duration(1200 / 5 + 30), Duration(1200 * 36 / 160)]
    );
}

#[test]
fn a_truck_backs_out_from_a_bollard_only_if_its_stop_is_there() {
    let sketch = Sketch::new("    e             d\na   b p x         c\n\n        g h")
        .streets("ab bpxcdeb xgh")
        .node('g', "barrier=bollard");
    let way = |sketch: &Sketch, places| Town::new(sketch, places, ["profile=truck", "", ""]).way();
    assert!(!way(&sketch, "ap").contains('g'));
    assert_eq!(way(&sketch, "ag"), "abpxgxpba");
    assert_eq!(way(&sketch.node('g', ""), "ap"), "abpxghgxpba");
}

#[test]
fn a_turn_ban_through_a_way_holds_across_a_stop_on_that_way() {
    let streets = Sketch::new("   n\n\nas b      c\n   m\ndt e      f").streets("nb nc");
    let streets = ["asb", "bc", "cf", "fe", "etd", "da", "bme"]
        .into_iter()
        .fold(streets, |sketch, way| sketch.way(way, "highway=residential|oneway=yes"));
    let banned =
        streets.clone().relation("from=asb|via=bme|to=etd", "type=restriction|restriction=no_u_turn");
    assert_eq!(Town::new(&streets, "sm", ["", "", ""]).way(), "sbmetdas");
    for vehicle in ["profile=van", "profile=truck", "profile=bike"] {
        let way = Town::new(&banned, "sm", [vehicle, "", ""]).way();
        assert!(way.contains("bme") && !way.contains("sbmet"), "{vehicle}: {way}");
    }
}

#[test]
fn on_a_main_road_the_door_is_on_the_kerb_side_unless_its_row_says_otherwise() {
    let side = |tags, [vehicle, customers, settings]: [&str; 3]| {
        Town::new(&block(tags), "aP", [&format!("end=open|{vehicle}"), customers, settings]).stops()[0].side
    };
    let (main, [left, right]) = ("highway=primary", [Side::Left, Side::Right].map(Some));
    assert_eq!([side(main, ["", "", ""]), side(main, ["profile=truck", "", ""])], [right; 2]);
    assert_eq!([side(STREET, ["", "", ""]), side(main, ["", "stop_side=any", ""])], [left; 2]);
    assert_eq!(side(main, ["profile=bike", "stop_side=kerb", ""]), None, "a bike crosses at the door");
    assert_eq!(
        [side(STREET, ["", "stop_side=kerb", ""]), side(STREET, ["profile=car", "stop_side=Curb", ""])],
        [right; 2]
    );
    assert_eq!(
        [
            side(main, ["", "", "driving_side = 'left'"]),
            side("highway=primary|driving_side=left", ["", "", ""])
        ],
        [left; 2]
    );
    assert_eq!(side("highway=primary|driving_side=left", ["", "", "driving_side = 'right'"]), right);
}

#[test]
fn a_long_way_round_is_driven_for_the_kerb_side_only_if_the_planner_asks() {
    let road = Sketch::new(&format!("a p{}z", " ".repeat(90))).way("apz", "highway=secondary");
    assert_eq!(
        ["", "stop_side=kerb"].map(|cells| Town::new(&road, "aP", ["", cells, ""]).way()),
        ["apa", "apzpa"]
    );
    let one_way = Town::new(&block("highway=primary|oneway=yes"), "aP", ["", "stop_side=kerb", ""]);
    assert!(
        one_way.warnings().contains("only with the door on the other side at P1"),
        "{}",
        one_way.warnings()
    );
}

fn precinct() -> Sketch {
    Sketch::new("   r\n   q\n   p\na  b  c").streets("abc").way("bpqr", "highway=pedestrian")
}

#[test]
fn the_walk_is_part_of_the_stop_and_each_kind_of_vehicle_has_its_own() {
    let [van, bike] = ["profile=van", "profile=bike"]
        .map(|vehicle| Town::new(&precinct(), "aq", [vehicle, "service=2|setup_time=1", ""]));
    let times = |town: &Town| {
        let (stop, route) = (town.stops()[0], town.route());
        [stop.walk, stop.setup(town.planner.problem(), route.vehicle), stop.departure - stop.start]
            .map(|time| time.0)
    };
    assert_eq!([times(&van), times(&bike)], [[325, 60, 505], [0, 60, 180]]);
    assert!(summary(van.planner.problem(), &van.plan).contains("On foot"));
    assert!(van.exported(Format::Csv).contains("walk takes 5m"));
}

#[test]
fn doors_that_share_a_parking_place_are_one_walk() {
    let town = Town::new(&precinct(), "aprqq", ["max_work=12", "", ""]);
    assert_eq!(town.stops().len(), 4);
    assert!((town.route().walking().0 - 2 * 295 * 10 / 12).abs() <= 2, "{:?}", town.route().walking());
}

#[test]
fn the_orders_for_a_door_that_is_passed_both_ways_are_one_stop() {
    let dead_end =
        Sketch::new("a    p      q       r        s   z").way("apqrsz", "highway=residential|maxspeed=23");
    for vehicle in ["profile=van", "profile=truck", "profile=van|cost_per_hour=20"] {
        let town = Town::new(&dead_end, "aPQRSPQRSPQRS", [vehicle, "service=5", ""]);
        for seed in 0..8 {
            let plan = plan_with(&town.planner, &Options { seed, ..effort(300, 1) }, None);
            let sites = plan.routes[0].of_kind(StopKind::Customer).map(|stop| stop.site);
            let doors = sites.map(|site| town.planner.problem().place(site).lat_lon());
            assert_eq!(doors.dedup().count(), 4, "{vehicle}, seed {seed}");
        }
    }
}

#[test]
fn every_method_makes_routes_that_can_be_driven_and_a_bound_stays_a_bound() {
    let town = Town::new(&block("highway=primary"), "aPQQdc", ["profile=truck|count=2|max_stops=3", "", ""]);
    for &method in Method::all() {
        let plan = plan_with(&town.planner, &Options { method, bound: true, ..effort(300, 1) }, None);
        assert!(plan.is_complete(), "{method}: {:?}", plan.violations);
        let bound = plan.lower_bound.expect("a bound");
        assert!(
            bound <= town.plan.cost().min(plan.cost()) && plan.proven_optimal == (bound == plan.cost()),
            "{method}"
        );
    }
}

#[test]
fn the_summary_names_tolls_and_ferries_and_a_warning_names_what_could_not_be_avoided() {
    let coast = Sketch::new("a b c   d   e f")
        .streets("ab ef")
        .way("bc", "highway=primary|toll=yes|ref=A 9")
        .way("cd", "highway=primary_link|toll=yes")
        .way("de", "route=ferry|motor_vehicle=yes|name=Sound Ferry");
    let town = Town::new(&coast, "af", ["avoid=Ferry; unpaved", "", ""]);
    assert!(summary(town.planner.problem(), &town.plan).contains("v: tolls: A 9; ferries: Sound Ferry\n"));
    assert_eq!(town.warnings(), "v is to avoid ferries, but has no other way than Sound Ferry");
}

#[test]
fn a_walk_that_ends_after_the_window_gets_a_warning() {
    let sketch = Sketch::new("   z\n\n\n\n\na  b  c").streets("abc");
    let warnings =
        |window| Town::new(&sketch, "az", ["depart=08:00", &format!("windows={window}"), ""]).warnings();
    let said = warnings("08:00-08:03");
    assert!(said.contains("walks to the door of z1 by 08:0") && said.contains("closes at 08:03"), "{said}");
    assert!(!warnings("08:00-08:15").contains("window"));
    assert!(warnings("07:00-08:00|max_late=3").contains("closes at 08:00"));
}

#[test]
fn turning_round_at_the_next_stop_has_no_line_on_the_sheet_but_to_wait_there_has() {
    let has_line = |wait| {
        let mut town = Town::new(&block(STREET), "ap", ["", "", ""]);
        let Stop { site, arrival, .. } = *town.stops()[0];
        town.plan.routes[0].stops.insert(1, Stop::new(StopKind::Waypoint, site, arrival, arrival, wait));
        town.exported(Format::Html).contains("Go on from")
    };
    assert_eq!([Duration::ZERO, Duration::MINUTE].map(has_line), [false, true]);
}
