use super::sketch::Sketch;
use crate::model::Mode::{Bike, Car, Truck, Van};

/// A crossing at `x`, with a ring road so that every place can still be reached.
fn crossing() -> Sketch {
    Sketch::new("a    n    b\n\n\n\nw  l x r  e\n\n     s\n\nc    t    d").streets("tsx xlw xre xn anbedtcwa")
}

/// A dual carriageway, eastbound on top, with a link from `b` to `e` and a far turning place.
fn dual_carriageway() -> Sketch {
    let one_way = "highway=residential|oneway=yes";
    let sketch =
        Sketch::new("   n\n\nas b      c\ndt e      f\n\n   z                  q").streets("nb ez nqz");
    ["asb", "bc", "cf", "fe", "etd", "da", "be"]
        .into_iter()
        .fold(sketch, |sketch, way| sketch.way(way, one_way))
}

const NO_LEFT: &str = "from=tsx|via=x|to=xlw";

/// From just south of the crossing, where turning back is no better than going on.
fn turns_left(sketch: &Sketch, mode: crate::model::Mode) -> bool {
    sketch.route(mode, 's', 'l') == "sxl"
}

#[test]
fn a_banned_turn_is_not_made_and_the_others_are() {
    assert!(turns_left(&crossing(), Car));
    let sketch = crossing().relation(NO_LEFT, "type=restriction|restriction=no_left_turn");
    assert!(!turns_left(&sketch, Car));
    assert_eq!([sketch.route(Car, 's', 'r'), sketch.route(Car, 'l', 's')], ["sxr", "lxs"]);
    assert_eq!(sketch.network(Car).census.bans, 1);
}

#[test]
fn an_only_turn_bans_all_the_others() {
    let sketch = crossing().relation("from=tsx|via=x|to=xre", "type=restriction|restriction=only_right_turn");
    assert!(!turns_left(&sketch, Car) && sketch.route(Car, 's', 'n') != "sxn");
    assert_eq!(sketch.route(Car, 's', 'r'), "sxr");
}

#[test]
fn an_only_turn_into_a_road_that_the_vehicle_may_not_use_leaves_it_no_way_on() {
    let turns_left_before = |ahead: &str| {
        let sketch = Sketch::new("a    n    b\n\n\n\nw  l x r  e\n\n     s\n\nc    t    d")
            .streets("tsx xlw xre anbedtcwa")
            .way("xn", ahead)
            .relation("from=tsx|via=x|to=xn", "type=restriction|restriction=only_straight_on");
        turns_left(&sketch, Truck)
    };
    assert!(!turns_left_before("highway=residential|maxweight=3.5"));
    assert!(!turns_left_before("highway=residential|maxweight:forward=3.5"));
    // Nobody could obey these, so the map is wrong or out of date.
    assert!(turns_left_before("highway=residential|oneway=-1"));
    assert!(turns_left_before("highway=construction"));
}

#[test]
fn a_ban_may_bind_only_lorries_or_spare_some_vehicles() {
    let who_turns =
        |tags| [Car, Van, Truck, Bike].map(|mode| turns_left(&crossing().relation(NO_LEFT, tags), mode));
    assert_eq!(who_turns("type=restriction|restriction:hgv=no_left_turn"), [true, true, false, true]);
    assert_eq!(who_turns("type=restriction:hgv|restriction=no_left_turn"), [true, true, false, true]);
    assert_eq!(who_turns("type=restriction:bus|restriction=no_left_turn"), [true; 4]);
    assert_eq!(
        who_turns("type=restriction|restriction=no_left_turn|except=psv;bicycle"),
        [false, false, false, true]
    );
    assert_eq!(
        who_turns("type=restriction|restriction=no_left_turn|except=hgv"),
        [false, false, true, false]
    );
}

#[test]
fn a_ban_via_a_way_binds_only_those_who_came_the_whole_way() {
    assert_eq!(dual_carriageway().route(Car, 's', 't'), "sbet");
    let sketch =
        dual_carriageway().relation("from=asb|via=be|to=etd", "type=restriction|restriction=no_u_turn");
    assert!(!sketch.route(Car, 's', 't').contains("sbet"));
    assert_eq!([sketch.route(Car, 'n', 't'), sketch.route(Car, 's', 'z')], ["nbet", "sbez"]);
}

#[test]
fn an_only_turn_via_several_ways_is_followed_to_its_end() {
    let sketch = dual_carriageway()
        .relation("from=asb|via=bc|via=cf|to=fe", "type=restriction|restriction=only_u_turn");
    assert_eq!([sketch.route(Car, 's', 'z'), sketch.route(Car, 'n', 'z')], ["sbcfez", "nbez"]);
}

#[test]
fn broken_bans_are_skipped_and_counted() {
    for members in
        ["from=tsx|via=x", "from=tsx|via=x|to=gone", "from=tsx|via=a|to=xlw", "from=tsx|via=Q|to=xlw"]
    {
        let sketch = crossing().relation(members, "type=restriction|restriction=no_left_turn");
        let census = sketch.network(Car).census;
        assert!(turns_left(&sketch, Car));
        assert_eq!((census.bans, census.skipped.0.values().sum::<usize>()), (0, 1), "{members}");
    }
}
