use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{self, Bike, Car, Truck, Van};
use crate::model::{Duration, Problem, Profile, RoadKind, Silent, Window};
use crate::roads::Calendar;

fn street(tags: &str) -> Sketch {
    short_cut(&format!("{STREET}|name=Quarry Lane|{tags}"))
}

/// Whether the short cut is taken by a vehicle that is out for ten minutes, on a date or on any Monday.
fn is_taken_at(sketch: &Sketch, mode: Mode, date: Option<&str>, hour: f64) -> bool {
    let problem = Problem { days: 1, start_date: date.map(str::to_owned), ..Problem::default() };
    let out = Window::new(Duration::ZERO, Duration::MINUTE * 10).shifted(Duration((hour * 3600.0) as i64));
    let network = sketch
        .map()
        .network_during(mode.into(), &sketch.settings, Calendar::of(&problem), &[out], &Silent)
        .unwrap();
    let [from, to] = ['s', 't'].map(|letter| network.snap(sketch.at(letter), None).unwrap());
    network.table(&[Some(from), Some(to)]).leg(0, 1).unwrap().distance.0 < 1200
}

#[test]
fn an_exception_for_deliveries_lets_a_truck_in_to_a_stop_but_not_through() {
    for tags in [
        "hgv=no|hgv:conditional=yes @ delivery",
        "hgv=no|hgv:conditional=yes @ (emergency; destination)",
        "maxweight=7.5|maxweight:conditional=none @ delivery",
        "maxweight:hgv=7.5|maxweight:hgv:conditional=none @ destination; none @ permit_holder",
        "maxweight=7.5|maxweight:delivery=none",
        "maxweight=3.5|maxweight:conditional=26 @ delivery",
        "hgv:conditional=destination @ (weight>7.5)",
    ] {
        assert_eq!(
            (street(tags).is_taken(Truck), &*street(tags).route(Truck, 's', 'm')),
            ([false; 2], "sam"),
            "{tags}"
        );
    }
    for tags in ["hgv=no|hgv:conditional=yes @ disabled", "maxweight=3.5|maxweight:conditional=12 @ delivery"]
    {
        assert!(!street(tags).route(Truck, 's', 'm').contains('m'), "{tags}");
    }
}

#[test]
fn a_condition_on_size_is_exact() {
    for (condition, is_barred) in [
        ("weight>7.5", [false, false, true]),
        ("(weight >= 7.5 t)", [false, true, true]),
        ("(weight<7500 kg)", [true, false, false]),
        ("(weight>7 AND length>9)", [false, true, true]),
        ("(weight>7) AND (height>4)", [false; 3]),
    ] {
        let sketch = street(&format!("motor_vehicle:conditional=no @ {condition}"));
        let barred = [7.0, 7.5, 7.6]
            .map(|weight| !sketch.is_taken(Profile { weight: Some(weight), ..Truck.into() })[0]);
        assert_eq!(barred, is_barred, "{condition}");
    }
}

#[test]
fn a_street_a_gate_or_a_turn_is_kept_out_of_only_in_its_hours() {
    let ban = |tags: &str| street("").relation("from=sa|via=a|to=amb", &format!("type=restriction|{tags}"));
    for (index, sketch) in [
        street("motor_vehicle:conditional=no @ (Mo-Fr 07:00-09:00)"),
        street("access:conditional=no @ Su 10:00-14:00; no @ (07:30-08:30,14:45-15:45)"),
        street("motor_vehicle=no|motor_vehicle:conditional=yes @ (09:00-06:00)"),
        street("vehicle:forward:conditional=no@(Mo-Sa 07:30-09:00, 17:00-19:30; PH off)"),
        street("oneway:conditional=-1 @ (07:00-09:00)"),
        street("maxweight:conditional=2 @ (07:00-09:00)"),
        street("motor_vehicle:conditional=no @ (weight>2 AND 07:00-09:00)"),
        street("motor_vehicle:conditional=destination @ (07:00-09:00)"),
        street("").node('m', "barrier=gate|opening_hours=Mo-Fr 09:00-18:00"),
        street("").node('m', "barrier=bollard|bollard=rising|motor_vehicle:conditional=yes @ (09:00-13:00)"),
        street("").node('m', "barrier=bollard|bollard=rising|motor_vehicle:conditional=no @ (07:00-09:00)"),
        ban("restriction:conditional=no_straight_on @ (Mo-Fr 07:00-09:00)"),
        ban("restriction=no_straight_on|restriction:conditional=none @ (09:00-18:00)"),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!(
            [8.0, 9.0, 12.0].map(|hour| is_taken_at(sketch, Van, None, hour)),
            [false, true, true],
            "sign {index}"
        );
    }
    let for_motors = street("motor_vehicle:conditional=no @ (07:00-09:00)|bicycle=yes");
    assert!(is_taken_at(&for_motors, Bike, None, 8.0) && !is_taken_at(&for_motors, Car, None, 6.9));
    let at_night = street("hgv:conditional=no @ (Su 22:00-06:00)");
    assert_eq!([5.0, 23.0].map(|hour| is_taken_at(&at_night, Truck, None, hour)), [false, true]);
}

#[test]
fn a_closure_with_dates_holds_on_those_dates_and_with_no_date_if_it_is_still_to_come() {
    let on =
        |hours, date| is_taken_at(&street(&format!("vehicle:conditional=no @ ({hours})")), Van, date, 12.0);
    let works = "2019 Mar 11-2019 Apr 7";
    assert_eq!(
        [Some("2019-04-07"), Some("2019-04-08"), None].map(|date| on(works, date)),
        [false, true, true]
    );
    assert_eq!(
        [Some("2027-01-04"), Some("2027-06-07"), None].map(|date| on("Nov-Mar", date)),
        [false, true, false]
    );
    assert_eq!([Some("2027-01-09"), None].map(|date| on("Sa", date)), [false, true]);
}

#[test]
fn hours_that_cannot_be_read_count_as_shut() {
    for value in [
        "no @ (school days)",
        "no @ (sunset-sunrise)",
        "no @ (((",
        "no @",
        "no",
        "no @ wet",
        "no @ (99:00-25:61)",
    ] {
        assert!(
            !is_taken_at(&street(&format!("motor_vehicle:conditional={value}")), Van, None, 12.0),
            "{value}"
        );
    }
    let wet_nights = street("motor_vehicle:conditional=no @ (wet AND 22:00-06:00)");
    assert_eq!([12.0, 23.0].map(|hour| is_taken_at(&wet_nights, Van, None, hour)), [true, false]);
}

#[test]
fn an_avoided_kind_of_road_is_used_only_where_there_is_no_other_way() {
    for (kind, sketch) in [
        (RoadKind::Tolls, street("toll=yes")),
        (RoadKind::Tolls, street("toll=no|toll:hgv=yes")),
        (RoadKind::Tolls, street("").node('m', "barrier=toll_booth")),
        (RoadKind::Motorways, short_cut("highway=motorway|oneway=no")),
        (RoadKind::Unpaved, street("surface=gravel")),
    ] {
        let avoiding = |kinds: Vec<RoadKind>| Profile { avoid: kinds.into(), ..Truck.into() };
        let others = RoadKind::ALL.into_iter().filter(|&other| other != kind).collect();
        assert_eq!(
            [sketch.is_taken(avoiding(others)), sketch.is_taken(avoiding(vec![kind]))],
            [[true; 2], [false; 2]],
            "{kind:?}"
        );
    }
    let island = Sketch::new("s a         b t").streets("sa bt").way("ab", "route=ferry|motor_vehicle=yes");
    assert_eq!(
        island.drive(Profile { avoid: vec![RoadKind::Ferries].into(), ..Van.into() }, 's', 't'),
        island.drive(Van, 's', 't')
    );
}
