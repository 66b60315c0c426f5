use super::sketch::{STREET, Sketch, short_cut};
use crate::model::Mode::{Truck, Van};
use crate::model::{Profile, RoadKind};

fn street(tags: &str) -> Sketch {
    short_cut(&format!("{STREET}|name=Quarry Lane|{tags}"))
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
