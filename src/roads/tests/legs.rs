use pathfinding::prelude::dijkstra_all;

use super::sketch::{STREET, Sketch};
use crate::formats::demo;
use crate::model::Mode::{Bike, Car, Truck, Van};
use crate::model::random::Dice;
use crate::model::{LatLon, Leg, RoadSettings, Silent};
use crate::roads::{Cache, Map, MapFile};

#[test]
fn a_stop_snaps_to_the_nearest_point_of_a_segment_not_to_a_node() {
    let sketch = Sketch::new("a         b\n   p   q").streets("ab");
    assert_eq!(sketch.drive(Car, 'p', 'q').unwrap().0.distance.0, 400);
    assert!((sketch.network(Car).snap(sketch.at('p'), None).unwrap().metres - 100.0).abs() < 0.1);
}

#[test]
fn a_stop_never_snaps_to_a_tunnel_a_bridge_a_motorway_or_a_ferry() {
    for tags in [
        "highway=primary|tunnel=yes",
        "highway=primary|bridge=viaduct",
        "highway=motorway|oneway=no",
        "route=ferry|motorcar=yes",
    ] {
        let sketch = Sketch::new("a    p    b\nc    q    d").streets("acdb").way("ab", tags);
        assert!(
            sketch.network(Car).snap(sketch.at('p'), None).unwrap().at.metres_to(sketch.at('q')) < 0.1,
            "{tags}"
        );
    }
}

#[test]
fn a_stop_snaps_only_where_a_vehicle_can_both_arrive_and_leave() {
    let sketch = Sketch::new("a b c\n\n\n\n  p").streets("abc").way("bp", "highway=residential|oneway=yes");
    assert_eq!([sketch.route(Car, 'a', 'p'), sketch.route(Car, 'p', 'a')], ["ab", "ba"]);
}

#[test]
fn a_stop_prefers_the_street_that_its_address_names() {
    let sketch =
        Sketch::new("a    b\nc    d").way("ab", "highway=residential|name=High Street").way("acdb", STREET);
    let (network, nearer_the_back) = (sketch.network(Car), sketch.at('a').towards(sketch.at('d'), 0.6));
    let metres = |street| network.snap(nearer_the_back, street).unwrap().metres.round();
    assert_eq!([metres(None), metres(Some("high st")), metres(Some("Low Street"))], [40.0, 60.0, 40.0]);
}

#[test]
fn beyond_two_kilometres_there_is_no_snap() {
    let sketch = Sketch::new("ab                  pxq").streets("ab");
    assert_eq!(
        ['p', 'q'].map(|place| sketch.network(Car).snap(sketch.at(place), None).is_some()),
        [true, false]
    );
}

#[test]
fn a_true_island_has_no_way_to_the_mainland_but_has_ways_of_its_own() {
    let sketch = Sketch::new("a b c     i j\nd e f").streets("abcfeda be ij");
    assert_eq!(
        [sketch.route(Car, 'a', 'i'), sketch.route(Car, 'j', 'a'), sketch.route(Car, 'i', 'j')],
        ["no way", "no way", "ij"]
    );
}

/// A grid of 1,200 lanes. `ij` lies 500 m east of it, inside the square `wxyz`, and `mn` 2.5 km.
fn town_with_fragments() -> Sketch {
    const SIDE: u32 = 18;
    let node = |row: u32, column: u32| char::from_u32(u32::from('一') + SIDE * row + column).unwrap();
    let rows: Vec<String> =
        (0..SIDE).map(|row| (0..SIDE).map(|column| node(row, column)).collect()).collect();
    let columns = (0..SIDE).map(|column| (0..SIDE).map(|row| node(row, column)).collect::<String>());
    let outskirts =
        ["  w    x", "    ij                  mn", "  z    y"].into_iter().chain(std::iter::repeat(""));
    let drawing: String =
        rows.iter().zip(outskirts).map(|(row, beyond)| format!("{row}{beyond}\n")).collect();
    let town =
        rows.into_iter().chain(columns).fold(Sketch::new(&drawing), |town, way| town.way(&way, STREET));
    town.streets("ij mn")
}

#[test]
fn a_street_that_the_extract_cuts_off_is_served_from_the_main_roads_unless_they_are_far_or_over_water() {
    let metres = |town: &Sketch, place| town.network(Car).snap(town.at(place), None).unwrap().metres.round();
    let town = town_with_fragments();
    assert_eq!([metres(&town, 'i'), metres(&town, 'm')], [500.0, 0.0]);
    assert_eq!(town.route(Car, '一', 'm'), "no way");
    let island = town.way("wzyxw", "natural=coastline");
    assert_eq!((metres(&island, 'i'), island.route(Car, '一', 'i')), (0.0, "no way".to_owned()));
}

#[test]
fn two_stops_at_one_point_are_no_way_apart() {
    let ring = Sketch::new("a p b\nd   c").way("abcda", "highway=residential|oneway=yes");
    assert_eq!(ring.drive(Car, 'p', 'p').unwrap().0, Leg::default());
}

#[test]
fn two_stops_on_one_segment_of_a_one_way_street_are_near_in_one_order_and_far_in_the_other() {
    let ring = Sketch::new("a p q b\nd     c").way("abcda", "highway=residential|oneway=yes");
    assert_eq!([ring.route(Car, 'p', 'q'), ring.route(Car, 'q', 'p')], ["pq", "qbcdap"]);
    assert_eq!(Sketch::new("a p q b").streets("ab").route(Car, 'q', 'p'), "qp");
}

#[test]
fn a_way_is_split_where_a_clipped_extract_lacks_its_nodes() {
    let sketch = Sketch::new("a b     c d\n\ne         f").streets("ab?cd aefd");
    assert_eq!(sketch.route(Car, 'b', 'c'), "baefdc");
    assert_eq!(sketch.network(Car).census.skipped.0["ways cut short by missing nodes"], 1);
}

#[test]
fn on_a_real_map_the_table_agrees_with_dijkstra_and_with_the_drawn_paths() {
    let mut map = Map::open(MapFile::built_in("helsinki".as_ref(), demo::MAP), Cache::default()).unwrap();
    for mode in [Van, Truck, Bike] {
        let (network, dice) =
            (map.network(mode.into(), &RoadSettings::default(), &Silent).unwrap(), &mut Dice::new(1));
        let [low, high] = network.census.extent;
        let mut between = |low: i32, high: i32| dice.between(low.into(), high.into()) as i32;
        let stops: Vec<_> = (0..30)
            .map(|_| {
                network
                    .snap(LatLon { lat: between(low.lat, high.lat), lon: between(low.lon, high.lon) }, None)
            })
            .collect();
        let table = network.table(&stops);
        for (from, origin) in stops.iter().flatten().enumerate() {
            let onward = |node: &Option<u32>| {
                node.map_or_else(|| network.departures(origin), |node| network.arcs(node).collect())
            };
            let reached = dijkstra_all(&None, |node| {
                onward(node).into_iter().map(|arc| (Some(arc.to), u64::from(arc.weight)))
            });
            for (to, target) in
                stops.iter().flatten().enumerate().filter(|(_, target)| target.segment != origin.segment)
            {
                let ends = network
                    .arrivals(target)
                    .into_iter()
                    .filter_map(|end| Some(end.weight + bytemuck::cast(reached.get(&Some(end.to))?.1)));
                let leg = table.leg(from, to);
                assert_eq!(leg, ends.min().and_then(|weight| weight.leg()), "{mode}, {from} to {to}");
                let drawn: f64 = network.way_finder()(origin, target)
                    .unwrap_or_default()
                    .line
                    .windows(2)
                    .map(|piece| piece[0].metres_to(piece[1]))
                    .sum();
                assert!(
                    (drawn - leg.unwrap_or_default().distance.0 as f64).abs() < 2.0,
                    "{mode}, {from} to {to}"
                );
            }
        }
    }
}
