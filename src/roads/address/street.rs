//! Tells apart the streets that share a name.

use std::collections::BTreeSet;

use pathfinding::prelude::bfs_reach;

use super::house::figure;
use super::words::Name;
use crate::model::LatLon;
use crate::roads::Atlas;
use crate::roads::atlas::House;

/// Parts of a street lie in touching squares of this many metres; a wider gap makes two streets.
const SQUARE_METRES: f64 = 400.0;

/// Metres between the middles of two parts of one broken street.
const WIDEST_BREAK: f64 = 4000.0;

/// Everything on the map that bears one name.
#[derive(Default)]
pub(super) struct Namesakes<'a> {
    pub name: Name,
    pub written: &'a str,
    pub houses: Vec<&'a House>,
    pub lines: Vec<&'a [LatLon]>,
}

/// One connected street.
#[derive(Clone)]
pub(super) struct Street<'a> {
    pub written: &'a str,
    pub houses: Vec<&'a House>,
    /// The point of the street nearest to its centre.
    pub middle: LatLon,
}

impl<'a> Namesakes<'a> {
    pub fn streets(&self, atlas: &Atlas) -> Vec<Street<'a>> {
        let mut streets: Vec<Street> = Vec::new();
        for part in self.connected_parts() {
            match streets.iter_mut().find(|street| street.is_continued_by(&part, atlas)) {
                Some(street) => street.houses.extend(part.houses),
                None => streets.push(part),
            }
        }
        streets
    }

    fn connected_parts(&self) -> Vec<Street<'a>> {
        let on_road: Vec<LatLon> =
            self.lines.iter().flat_map(|line| line.windows(2)).flat_map(sample).collect();
        let points = || on_road.iter().copied().chain(self.houses.iter().map(|house| house.at));
        let Some(origin) = points().next() else { return Vec::new() };
        let square = |at: LatLon| at.seen_from(origin).map(|metres| (metres / SQUARE_METRES).floor() as i64);
        let mut left: BTreeSet<[i64; 2]> = points().map(square).collect();
        let mut streets = Vec::new();
        while let Some(&first) = left.first() {
            let touching = |&[x, y]: &[i64; 2]| {
                (-1..=1).flat_map(move |east| (-1..=1).map(move |north| [x + east, y + north]))
            };
            let squares: BTreeSet<[i64; 2]> =
                bfs_reach(first, |at| touching(at).filter(|next| left.contains(next))).collect();
            left.retain(|at| !squares.contains(at));
            let is_here = |at: &LatLon| squares.contains(&square(*at));
            let Some([low, high]) = LatLon::bounds(points().filter(is_here)) else { continue };
            let centre = low.towards(high, 0.5);
            let by_distance = |a: &LatLon, b: &LatLon| a.metres_to(centre).total_cmp(&b.metres_to(centre));
            streets.push(Street {
                written: self.written,
                houses: self.houses.iter().copied().filter(|house| is_here(&house.at)).collect(),
                middle: on_road.iter().copied().filter(is_here).min_by(by_distance).unwrap_or(centre),
            });
        }
        streets
    }
}

/// Points along a straight piece, close enough that it leaves no gap in the squares.
fn sample(piece: &[LatLon]) -> impl Iterator<Item = LatLon> {
    let steps = 2.0 * (piece[0].metres_to(piece[1]) / 100.0).ceil().clamp(1.0, 500.0);
    (0..=steps as u32).map(move |step| piece[0].towards(piece[1], f64::from(step) / steps))
}

impl Street<'_> {
    /// A park, a junction or the edge of the map can break a street in two. The parts then lie in one
    /// postal district, and the numbers of one take up where the other's leave off.
    fn is_continued_by(&self, other: &Self, atlas: &Atlas) -> bool {
        let numbers = |street: &Self| {
            let figures = street.houses.iter().filter_map(|house| figure(atlas.text(house.number)));
            figures.clone().min().zip(figures.max())
        };
        let postcodes = |street: &Self| -> BTreeSet<u32> {
            street
                .houses
                .iter()
                .map(|house| house.postcode)
                .filter(|&code| !atlas.text(code).is_empty())
                .collect()
        };
        let follow_on = numbers(self)
            .zip(numbers(other))
            .is_some_and(|(own, others)| own.1 < others.0 || others.1 < own.0);
        follow_on
            && !postcodes(self).is_disjoint(&postcodes(other))
            && self.middle.metres_to(other.middle) < WIDEST_BREAK
    }

    /// The name, with enough of its surroundings for a planner to choose by.
    pub fn describe(&self, atlas: &Atlas) -> String {
        let first = |text: fn(&House) -> u32| {
            self.houses.iter().map(|&house| atlas.text(text(house))).find(|text| !text.is_empty())
        };
        let nearest_town = atlas
            .towns
            .iter()
            .min_by(|a, b| a.at.metres_to(self.middle).total_cmp(&b.at.metres_to(self.middle)));
        let town = nearest_town.map(|town| atlas.text(town.name)).or(first(|house| house.town));
        let parts: Vec<&str> =
            [Some(self.written), first(|house| house.postcode), town].into_iter().flatten().collect();
        format!("{} ({})", parts.join(", "), self.middle)
    }
}
