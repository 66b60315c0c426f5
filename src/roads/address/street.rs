//! Everything that bears one street name, and the separate pieces in which it lies.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use itertools::Itertools;
use pathfinding::prelude::bfs_reach;

use super::house::Doors;
use crate::model::LatLon;
use crate::roads::atlas::{House, Line};
use crate::roads::{Atlas, LineClass};

/// Parts of a street lie in touching squares of this many metres; a wider gap makes two pieces.
const SQUARE_METRES: f64 = 400.0;

#[derive(Default)]
pub(super) struct Street<'a> {
    pub houses: Vec<&'a House>,
    pub lines: Vec<Line<'a>>,
    pieces: OnceLock<Vec<Piece<'a>>>,
    corners: OnceLock<Vec<LatLon>>,
}

/// A connected stretch: a whole street, or what a park or a railway has cut off from the rest.
pub(super) struct Piece<'a> {
    pub doors: Doors<'a>,
    /// A house that tells its postcode and town, if any does.
    pub sample: Option<&'a House>,
    /// The point of the street nearest to its centre.
    pub middle: LatLon,
    points: Vec<LatLon>,
    /// Metres from the middle to its far end.
    pub reach: f64,
}

impl<'a> Street<'a> {
    pub fn pieces(&self, atlas: &Atlas) -> &[Piece<'a>] {
        self.pieces.get_or_init(|| self.cut_up(atlas))
    }

    /// The nodes of its carriageways, or failing those of its paths, from south to north.
    pub fn corners(&self) -> &[LatLon] {
        self.corners.get_or_init(|| {
            let has_road = self.lines.iter().any(|line| line.class <= LineClass::Street);
            let lines = self.lines.iter().filter(|line| line.class <= LineClass::Street || !has_road);
            lines.flat_map(|line| line.points).copied().sorted_by_key(|at| (at.lat, at.lon)).dedup().collect()
        })
    }

    fn cut_up(&self, atlas: &Atlas) -> Vec<Piece<'a>> {
        let on_road: Vec<LatLon> =
            self.lines.iter().flat_map(|line| line.points.windows(2)).flat_map(sample).collect();
        let points = || on_road.iter().copied().chain(self.houses.iter().map(|house| house.at));
        let Some(origin) = points().next() else { return Vec::new() };
        let square = |at: LatLon| at.seen_from(origin).map(|metres| (metres / SQUARE_METRES).floor() as i64);
        let mut left: BTreeSet<[i64; 2]> = points().map(square).collect();
        let mut pieces = Vec::new();
        while let Some(&first) = left.first() {
            let touching = |&[x, y]: &[i64; 2]| {
                (-1..=1).flat_map(move |east| (-1..=1).map(move |north| [x + east, y + north]))
            };
            let squares: BTreeSet<[i64; 2]> =
                bfs_reach(first, |at| touching(at).filter(|next| left.contains(next))).collect();
            left.retain(|at| !squares.contains(at));
            let is_here = |at: &LatLon| squares.contains(&square(*at));
            let points: Vec<LatLon> = points().filter(is_here).collect();
            let Some([low, high]) = LatLon::bounds(points.iter().copied()) else { continue };
            let centre = low.towards(high, 0.5);
            let middle = nearest(on_road.iter().copied().filter(is_here), centre).unwrap_or(centre);
            let houses: Vec<&House> =
                self.houses.iter().copied().filter(|house| is_here(&house.at)).collect();
            let parts_given =
                |house: &&House| [house.postcode, house.town].map(|text| !atlas.text(text).is_empty());
            pieces.push(Piece {
                doors: Doors::new(atlas, &houses),
                sample: houses.iter().copied().max_by_key(parts_given),
                reach: points.iter().map(|&at| flat_metres(at, middle)).fold(0.0, f64::max),
                points: points.into_iter().unique_by(|at| at.square(50.0)).collect(),
                middle,
            });
        }
        pieces
    }
}

impl Piece<'_> {
    /// Whether so many houses are mapped that a number which is not among them hardly exists.
    pub fn is_well_numbered(&self) -> bool {
        self.doors.count() >= 8 && self.doors.count() as f64 >= self.reach / 20.0
    }

    pub fn metres_to(&self, at: LatLon) -> f64 {
        self.points.iter().map(|&own| flat_metres(own, at)).fold(f64::INFINITY, f64::min)
    }
}

/// Quicker than the great circle, and as good within a map.
pub(super) fn flat_metres(from: LatLon, to: LatLon) -> f64 {
    let [east, north] = to.seen_from(from);
    (east * east + north * north).sqrt()
}

pub(super) fn nearest(points: impl Iterator<Item = LatLon>, to: LatLon) -> Option<LatLon> {
    points.map(|at| (flat_metres(to, at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at)
}

/// Points along a straight piece, close enough that it leaves no gap in the squares.
fn sample(piece: &[LatLon]) -> impl Iterator<Item = LatLon> {
    let steps = 2.0 * (flat_metres(piece[0], piece[1]) / 100.0).ceil().clamp(1.0, 500.0);
    (0..=steps as u32).map(move |step| piece[0].towards(piece[1], f64::from(step) / steps))
}
