use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{Truck, Van};
use crate::model::{Profile, RoadKind};

fn street(tags: &str) -> Sketch {
    short_cut(&format!("{STREET}|name=Quarry Lane|{tags}"))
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
