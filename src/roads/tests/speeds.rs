use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{Bike, Car, Truck, Van};
use crate::model::{Mode, Side, Zone};

/// A straight road of one kilometre.
fn kilometre(tags: &str) -> Sketch {
    Sketch::new("a    m    b").way("amb", tags)
}

fn speed(sketch: &Sketch, mode: Mode, from: char, to: char) -> f64 {
    3600.0 / sketch.seconds(mode, from, to) as f64
}

#[test]
fn a_car_drives_at_four_fifths_of_the_limit_in_any_unit() {
    for (limit, expected) in [
        ("50", 40.0),
        ("50 km/h", 40.0),
        ("30 mph", 38.6),
        ("20 knots", 29.6),
        ("walk", 5.6),
        ("DE:urban", 40.0),
        ("DE:zone30", 24.0),
        ("GB:nsl_single", 77.2),
        ("50;30", 24.0),
    ] {
        let found = speed(&kilometre(&format!("highway=primary|maxspeed={limit}")), Car, 'a', 'b');
        assert!((found / expected - 1.0).abs() < 0.015, "{limit}: {found}");
    }
}

#[test]
fn with_no_limit_each_class_and_profile_has_its_own_top_speed() {
    let open_road = kilometre("highway=trunk|maxspeed=none");
    assert_eq!([Car, Van, Truck, Bike].map(|mode| open_road.seconds(mode, 'a', 'b')), [38, 40, 45, 225]);
    assert_eq!(kilometre(STREET).seconds(Car, 'a', 'b'), 144);
}

#[test]
fn a_limit_may_hold_in_one_direction_or_for_lorries() {
    let sketch = kilometre("highway=primary|maxspeed=50|maxspeed:backward=25");
    assert_eq!([sketch.seconds(Car, 'a', 'b'), sketch.seconds(Car, 'b', 'a')], [90, 180]);
    let sketch = kilometre("highway=primary|maxspeed=50|maxspeed:hgv=25");
    assert_eq!([sketch.seconds(Car, 'a', 'b'), sketch.seconds(Truck, 'a', 'b')], [90, 212]);
}

#[test]
fn a_rough_surface_and_pushing_a_bike_are_slow() {
    assert_eq!(kilometre("highway=primary|surface=dirt").seconds(Car, 'a', 'b'), 240);
    assert_eq!(kilometre("highway=cycleway|bicycle=dismount").seconds(Bike, 'a', 'b'), 720);
}

#[test]
fn the_planners_speed_for_a_class_replaces_ours_but_never_breaks_the_limit() {
    for (tags, seconds) in [(STREET, 100), ("highway=residential|maxspeed=30", 120)] {
        let mut sketch = kilometre(tags);
        sketch.settings.speeds.insert("residential".to_owned(), 36.0);
        assert_eq!(sketch.seconds(Van, 'a', 'b'), seconds);
    }
}

#[test]
fn signals_take_time_in_the_direction_that_they_face() {
    let sketch = kilometre(STREET).node('m', "highway=traffic_signals|traffic_signals:direction=forward");
    assert_eq!([sketch.seconds(Car, 'a', 'b'), sketch.seconds(Car, 'b', 'a')], [150, 144]);
}

#[test]
fn turning_across_the_traffic_takes_longer_on_either_side_of_the_road() {
    let junction =
        |lat, lon| Sketch::near(lat, lon, "l x r\n\n  s\n\n  t  ab\n     dc").streets("lxr xst ta");
    let left_and_right = |sketch: Sketch| sketch.seconds(Car, 's', 'l') - sketch.seconds(Car, 's', 'r');
    assert_eq!(left_and_right(junction(50.8, 6.1)), 4);
    assert_eq!(left_and_right(junction(51.6, -3.0)), -4, "Wales keeps left");
    let one_odd_street = junction(51.6, -3.0).way("ab", "highway=service|driving_side=right");
    assert_eq!(left_and_right(one_odd_street), -4);
    let mut chosen = junction(50.8, 6.1);
    chosen.settings.driving_side = Some(Side::Left);
    assert_eq!(left_and_right(chosen), -4);
    let roundabout = "highway=residential|junction=roundabout";
    assert_eq!(
        left_and_right(junction(13.1, -59.6).way("abcda", roundabout)),
        -4,
        "a clockwise roundabout shows it"
    );
    assert_eq!(left_and_right(junction(13.1, -59.6).way("adcba", roundabout)), 4);
}

#[test]
fn a_ferry_takes_its_duration_spread_over_its_length_plus_a_wait() {
    for duration in ["20", "00:20", "0:20:00", "PT20M"] {
        let sketch = Sketch::new("s a    m    b t\n       n")
            .streets("sa bt")
            .way("amb", &format!("route=ferry|motor_vehicle=yes|duration={duration}"));
        assert_eq!(sketch.seconds(Car, 's', 't'), 58 + 1200 + 600, "{duration}");
    }
    let on_foot = Sketch::new("s a         b t").streets("sa bt").way("ab", "route=ferry");
    assert_eq!([on_foot.route(Car, 's', 't'), on_foot.route(Bike, 's', 't')], ["no way", "sabt"]);
}

fn with_zone(mut sketch: Sketch, [west, east]: [char; 2], speed_factor: Option<f64>) -> Sketch {
    let (lat, [west, east]) = (
        sketch.at(west).latitude(),
        [sketch.at(west).longitude() + 1e-6, sketch.at(east).longitude() - 1e-6],
    );
    let ring = vec![[west, lat - 1e-4], [east, lat - 1e-4], [east, lat + 1e-4], [west, lat + 1e-4]];
    sketch.settings.zones.push(Zone { polygons: vec![vec![ring]], speed_factor });
    sketch
}

#[test]
fn a_zone_changes_the_speed_of_the_part_of_a_road_that_lies_in_it() {
    let straight = || Sketch::new("a    m    b").streets("ab");
    assert_eq!(with_zone(straight(), ['a', 'm'], Some(0.5)).seconds(Car, 'a', 'b'), 144 + 72);
    assert_eq!(with_zone(straight(), ['a', 'b'], Some(2.0)).seconds(Car, 'a', 'b'), 72);
}

#[test]
fn a_closed_zone_is_driven_round() {
    assert_eq!(with_zone(short_cut(STREET), ['m', 'b'], None).route(Car, 's', 't'), "sacdbt");
}
