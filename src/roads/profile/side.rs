//! Which side of the road traffic keeps to.

use country_boundaries::{BOUNDARIES_ODBL_60X30, CountryBoundaries};

use crate::model::{LatLon, Side};
use crate::roads::osm::{Extract, Tags};

/// The ISO codes of the countries and territories that drive on the left.
const LEFT_HAND: &str = "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GS GY HK ID IE IM IN JE JM JP KE KI KN \
    KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL TO TT TV TZ UG VC VG VI \
    WS ZA ZM ZW";
/// These lie within a country that drives on the left, and do not.
const RIGHT_HAND: &str = "GI IO";

pub(crate) fn tagged_side(tags: &Tags) -> Option<Side> {
    match tags.get("driving_side")? {
        "left" => Some(Side::Left),
        "right" => Some(Side::Right),
        _ => None,
    }
}

/// A `driving_side` tag mostly marks the odd street out, so it speaks for the map only if half its roads have it.
/// Next the roundabouts tell: they turn clockwise where traffic keeps left. A map with none goes by its country.
pub(crate) fn driving_side(extract: &Extract) -> Side {
    let sides: Vec<Option<Side>> = extract.tag_sets.iter().map(tagged_side).collect();
    let is_usual = |&side: &Side| {
        2 * extract.roads.iter().filter(|road| sides[road.tags as usize] == Some(side)).count()
            >= extract.roads.len()
    };
    let by_roundabouts = || {
        let rings = extract.roads.iter().filter(|road| extract.tags_of(road).is("junction", &["roundabout"]));
        let turned_left: f64 = rings
            .map(|ring| extract.line(&ring.nodes).windows(3).map(|at| at[1].turn(at[0], at[2])).sum::<f64>())
            .sum();
        (turned_left.abs() > 90.0).then_some(if turned_left < 0.0 { Side::Left } else { Side::Right })
    };
    let by_country = || side_at(extract.points[extract.roads[extract.roads.len() / 2].nodes[0] as usize]);
    [Side::Left, Side::Right].into_iter().find(is_usual).or_else(by_roundabouts).unwrap_or_else(by_country)
}

fn side_at(at: LatLon) -> Side {
    let world = CountryBoundaries::from_reader(BOUNDARIES_ODBL_60X30).ok();
    let point = country_boundaries::LatLon::new(at.latitude(), at.longitude()).ok();
    let codes = world.as_ref().zip(point).map(|(world, point)| world.ids(point)).unwrap_or_default();
    let is_among = |list: &str| list.split(' ').any(|code| codes.contains(&code));
    if is_among(LEFT_HAND) && !is_among(RIGHT_HAND) { Side::Left } else { Side::Right }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_of_a_border_keeps_to_its_own_side_of_the_road() {
        let left = [
            ("Dover", 51.13, 1.31),
            ("Galway", 53.27, -9.05),
            ("Naha", 26.21, 127.68),
            ("Perth", -31.95, 115.86),
            ("Srinagar", 34.08, 74.8),
            ("Udon Thani", 17.41, 102.79),
            ("Kowloon", 22.32, 114.17),
            ("Nairobi", -1.29, 36.82),
            ("Paramaribo", 5.85, -55.2),
            ("Kingston", 17.99, -76.79),
            ("Charlotte Amalie", 18.34, -64.93),
        ];
        let right = [
            ("Dieppe", 49.92, 1.08),
            ("Gibraltar", 36.14, -5.35),
            ("Busan", 35.18, 129.08),
            ("Vientiane", 17.98, 102.63),
            ("Shenzhen", 22.56, 114.06),
            ("Lhasa", 29.65, 91.12),
            ("Kigali", -1.95, 30.06),
            ("the sea", 0.0, 0.0),
        ];
        for (towns, side) in [(&left[..], Side::Left), (&right, Side::Right)] {
            for &(name, lat, lon) in towns {
                assert_eq!(side_at(LatLon::from_degrees(lat, lon)), side, "{name}");
            }
        }
    }
}
