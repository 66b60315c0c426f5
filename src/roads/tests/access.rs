use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{self, Bike, Car, Truck, Van};
use crate::model::Profile;

const BOTH: [bool; 2] = [true, true];
const NEITHER: [bool; 2] = [false, false];
const FORWARD: [bool; 2] = [true, false];
const BACKWARD: [bool; 2] = [false, true];

fn street(tags: &str) -> Sketch {
    short_cut(&format!("{STREET}|{tags}"))
}

/// The modes that take the short cut both ways.
fn users(sketch: &Sketch) -> Vec<Mode> {
    [Car, Van, Truck, Bike].into_iter().filter(|&mode| sketch.is_taken(mode) == BOTH).collect()
}

#[test]
fn the_most_specific_access_key_decides() {
    for (tags, allowed) in [
        ("", &[Car, Van, Truck, Bike][..]),
        ("access=no", &[]),
        ("access=no|vehicle=yes", &[Car, Van, Truck, Bike]),
        ("vehicle=no|bicycle=yes", &[Bike]),
        ("motor_vehicle=no", &[Bike]),
        ("motor_vehicle=no|motorcar=yes", &[Car, Van, Truck, Bike]),
        ("motorcar=no|goods=yes", &[Van, Bike]),
        ("motorcar=no|hgv=designated", &[Truck, Bike]),
        ("hgv=no", &[Car, Van, Bike]),
        ("bicycle=no", &[Car, Van, Truck]),
        ("smoothness=impassable", &[]),
        ("impassable=yes", &[]),
        ("smoothness=very_horrible", &[Bike]),
        ("motor_vehicle=agricultural", &[Bike]),
    ] {
        assert_eq!(users(&street(tags)), allowed, "{tags}");
    }
}

#[test]
fn in_a_list_of_values_the_most_open_wins() {
    assert_eq!(street("access=no;yes").is_taken(Car), BOTH);
    assert_eq!(street("access=agricultural;delivery").route(Van, 's', 'm'), "sam");
}

#[test]
fn a_direction_beats_the_plain_key() {
    assert_eq!(street("motor_vehicle:backward=no").is_taken(Car), FORWARD);
    assert_eq!(street("vehicle=no|vehicle:backward=yes").is_taken(Bike), BACKWARD);
}

#[test]
fn each_class_of_way_has_its_own_users() {
    for (tags, allowed) in [
        ("highway=motorway|oneway=no", &[Car, Van, Truck][..]),
        ("highway=trunk|motorroad=yes", &[Car, Van, Truck]),
        ("highway=cycleway", &[Bike]),
        ("highway=cycleway|access=yes", &[Bike]),
        ("highway=footway", &[]),
        ("highway=footway|bicycle=yes", &[Bike]),
        ("highway=steps", &[]),
        ("highway=pedestrian|area=yes|bicycle=yes", &[Bike]),
        ("highway=construction", &[]),
        ("highway=residential|area=yes", &[]),
        ("highway=service|service=parking_aisle", &[]),
    ] {
        assert_eq!(users(&short_cut(tags)), allowed, "{tags}");
    }
}

#[test]
fn restricted_streets_reach_a_stop_at_no_made_up_time_but_are_never_a_short_cut() {
    for value in ["destination", "delivery", "customers", "private"] {
        let sketch = street(&format!("access={value}"));
        assert_eq!(sketch.is_taken(Van), NEITHER, "{value}");
        assert_eq!(sketch.drive(Van, 's', 'm'), street("").drive(Van, 's', 'm'), "{value}");
        assert_eq!(sketch.route(Van, 'm', 't'), "mbt", "{value}");
    }
    for (tag, route) in
        [("motor_vehicle=delivery", "sam"), ("access=destination", "sam"), ("access=yes", "sa")]
    {
        assert_eq!(short_cut(&format!("highway=pedestrian|{tag}")).route(Van, 's', 'm'), route, "{tag}");
    }
}

#[test]
fn one_way_streets_are_driven_one_way() {
    for (tags, taken) in [
        ("oneway=yes", FORWARD),
        ("oneway=1", FORWARD),
        ("oneway=true", FORWARD),
        ("oneway=-1", BACKWARD),
        ("oneway=reversible", NEITHER),
        ("oneway=alternating", BOTH),
        ("junction=roundabout", FORWARD),
        ("junction=roundabout|oneway=no", BOTH),
    ] {
        assert_eq!(street(tags).is_taken(Car), taken, "{tags}");
    }
    assert_eq!(short_cut("highway=motorway").is_taken(Car), FORWARD);
}

#[test]
fn bikes_may_ride_against_a_one_way_street_where_the_map_says_so() {
    assert_eq!(street("oneway=yes").is_taken(Bike), FORWARD);
    for exception in ["oneway:bicycle=no", "cycleway=opposite", "cycleway:left=opposite_lane"] {
        let sketch = street(&format!("oneway=yes|{exception}"));
        assert_eq!((sketch.is_taken(Bike), sketch.is_taken(Car)), (BOTH, FORWARD), "{exception}");
    }
}

#[test]
fn limits_hold_on_ways_and_on_nodes_in_every_unit() {
    let truck = |set: fn(&mut Profile, f64), size: f64| {
        let mut profile = Profile::from(Truck);
        set(&mut profile, size);
        profile
    };
    let [height, width, length, weight]: [fn(&mut Profile, f64); 4] = [
        |p, size| p.height = Some(size),
        |p, size| p.width = Some(size),
        |p, size| p.length = Some(size),
        |p, size| p.weight = Some(size),
    ];
    for (tag, set, most) in [
        ("maxheight=3,5", height, 3.5),
        ("maxheight=3.5 m", height, 3.5),
        ("maxheight=12'6\"", height, 3.81),
        ("maxheight:physical=12 ft", height, 3.657),
        ("maxwidth=2.2", width, 2.2),
        ("maxlength=9", length, 9.0),
        ("maxweight=7.5 t", weight, 7.5),
        ("maxweight=10000 lbs", weight, 4.535),
        ("maxweight=10,000 lbs", weight, 4.535),
        ("maxweight=5 st", weight, 4.535),
        ("maxweight=3500 kg", weight, 3.5),
    ] {
        for sketch in [street(tag), street("").node('m', tag)] {
            assert_eq!(sketch.is_taken(truck(set, most - 1e-9)), BOTH, "{tag}");
            assert_eq!(sketch.is_taken(truck(set, most + 0.01)), NEITHER, "{tag}");
        }
    }
}

#[test]
fn limits_on_axles_and_combinations_and_unsigned_low_bridges_stop_only_trucks() {
    for tags in [
        "maxaxleload=3",
        "maxaxleload=10 t",
        "maxgcweight=7.5",
        "maxweightrating:hgv=12",
        "maxheight=below_default",
    ] {
        assert_eq!(users(&street(tags)), [Car, Van, Bike], "{tags}");
    }
    assert_eq!(street("maxaxleload=11.5").is_taken(Profile { weight: Some(40.0), ..Truck.into() }), BOTH);
}

#[test]
fn a_limit_may_hold_in_one_direction() {
    for (tags, taken) in [
        ("maxweight:hgv:forward=7.5", BACKWARD),
        ("maxheight:backward=3", FORWARD),
        ("maxweight:hgv=7.5|maxweight:hgv:forward=none", FORWARD),
    ] {
        assert_eq!([Truck, Car].map(|mode| street(tags).is_taken(mode)), [taken, BOTH], "{tags}");
    }
}

#[test]
fn what_cannot_be_read_is_counted() {
    let network =
        street("maxheight=low|maxspeed=fast|access=maybe|hgv:conditional=no @ (at night)").network(Truck);
    let kinds = [
        "opening hours that cannot be read",
        "unknown access values",
        "unreadable size or weight limits",
        "unreadable speed limits",
    ];
    assert_eq!(network.census.skipped.0, kinds.map(|kind| (kind.to_owned(), 1)).into());
}

#[test]
fn barriers_stop_those_they_are_built_to_stop_unless_access_says_otherwise() {
    for (tags, allowed) in [
        ("barrier=bollard", &[Bike][..]),
        ("barrier=block", &[Bike]),
        ("barrier=stile", &[]),
        ("barrier=bump_gate", &[Car, Van, Truck, Bike]),
        ("barrier=sliding_beam", &[Car, Van, Truck, Bike]),
        ("barrier=hampshire_gate", &[Car, Van, Truck, Bike]),
        ("barrier=wicket_gate", &[Bike]),
        ("barrier=gate;bollard", &[Bike]),
        ("access=no", &[]),
        ("hgv=no", &[Car, Van, Bike]),
        ("highway=crossing|bicycle=no", &[Car, Van, Truck, Bike]),
        ("railway=level_crossing|access=no", &[Car, Van, Truck, Bike]),
        ("barrier=cattle_grid", &[Car, Van, Truck, Bike]),
        ("barrier=bollard|motor_vehicle=yes", &[Car, Van, Truck, Bike]),
        ("barrier=gate|access=no|bicycle=yes", &[Bike]),
        ("barrier=gate|access=private", &[]),
    ] {
        assert_eq!(users(&street("").node('m', tags)), allowed, "{tags}");
    }
}

#[test]
fn a_gate_costs_time() {
    assert_eq!(
        street("").node('m', "barrier=gate").seconds(Car, 's', 't'),
        street("").seconds(Car, 's', 't') + 30
    );
}

#[test]
fn a_depot_behind_a_private_gate_is_reached_and_left() {
    let sketch = Sketch::new("a b c\n\n  g\n\n\n  d")
        .streets("abc")
        .way("bgd", "highway=service")
        .node('g', "barrier=gate|access=private");
    assert_eq!([sketch.route(Truck, 'a', 'd'), sketch.route(Truck, 'd', 'c')], ["abgd", "dgbc"]);
}
