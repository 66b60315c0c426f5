//! Legs laid out for the search, where there are too many for a table and they are slow to work out.
//!
//! Sites that are near each other have numbers that are near each other, so the short legs lie in a few square tiles of the
//! table. Those are kept, from their first use on. Any other leg is worked out each time, or where it only has to rank a
//! position, guessed from the middles of its two blocks of sites.

use std::sync::OnceLock;

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::table::ShortEdge;
use super::{Edge, LatLon, Legs, Site};

/// The sites of a block.
pub(crate) const TILE_SIDE: usize = 32;
const SIDE: usize = TILE_SIDE;
/// A block has a tile with so many of the nearest, and with the first few if they hold depots.
const NEAR_BLOCKS: usize = 32;
const DEPOT_BLOCKS: usize = 4;
/// Some blocks are also among the nearest of others.
pub(crate) const TILE_BYTES_A_SITE: usize = 3 * NEAR_BLOCKS / 2 * SIDE * size_of::<[ShortEdge; 2]>();

/// Each cell has the leg out of its row's site, and the leg into it.
#[derive(Debug)]
enum Tile {
    Short(Box<[[ShortEdge; 2]; SIDE * SIDE]>),
    Long(Box<[[Edge; 2]; SIDE * SIDE]>),
}

impl Tile {
    fn new(cell: impl Fn(usize, usize) -> [Edge; 2]) -> Self {
        let cells: [_; SIDE * SIDE] = std::array::from_fn(|at| cell(at / SIDE, at % SIDE));
        if cells.as_flattened().iter().any(|&edge| ShortEdge::try_from(edge).is_err()) {
            return Self::Long(Box::new(cells));
        }
        Self::Short(Box::new(cells.map(|both| both.map(|edge| edge.try_into().unwrap_or_default()))))
    }
}

#[derive(Debug)]
pub(crate) struct Tiles {
    source: Legs,
    /// What the source calls each site.
    sites: Vec<Site>,
    depots: usize,
    across: usize,
    /// For each pair of blocks: the leg between their middles, and if they are near, their place among the tiles.
    guesses: Vec<Edge>,
    places: Vec<u32>,
    tiles: Vec<OnceLock<Tile>>,
}

const FAR: u32 = u32::MAX;

impl Legs {
    fn all_between(&self, from: &[Site], to: &[Site]) -> Vec<Edge> {
        let at_once = if let Self::Approached(legs) = self { legs.edges(from, to) } else { None };
        at_once.unwrap_or_else(|| iproduct!(from, to).map(|(&from, &to)| self.edge(from, to)).collect())
    }

    fn place_of(&self, site: Site) -> LatLon {
        match self {
            Self::Approached(legs) => legs.approaches.of(site)[0].walk.parking,
            Self::Measured(points, _) => {
                LatLon::from_degrees(points[site.index()][1], points[site.index()][0])
            }
            _ => LatLon::default(),
        }
    }
}

impl Tiles {
    /// The first few sites are depots. Only the nearest `near_blocks` of each block get a tile.
    fn with_near(near_blocks: usize, source: Legs, sites: &[Site], depots: usize) -> Self {
        let across = sites.len().div_ceil(SIDE);
        // One that is off these roads would make all of its block seem so.
        let middle_of = |block: &[Site]| {
            let is_reached = |&&site: &&Site| source.edge(site, site).leg().is_some();
            *block
                .iter()
                .cycle()
                .skip(block.len() / 2)
                .take(block.len())
                .find(is_reached)
                .unwrap_or(&block[0])
        };
        let middles = sites.chunks(SIDE).map(middle_of).collect_vec();
        let guesses =
            middles.par_chunks(SIDE).flat_map_iter(|some| source.all_between(some, &middles)).collect();
        let points = middles.iter().map(|&middle| source.place_of(middle)).collect_vec();
        let nearest = |&here: &LatLon| {
            let by_air = points
                .iter()
                .map(|there| there.seen_from(here))
                .map(|[east, north]| east.hypot(north) as u64);
            by_air.zip(0..across).k_smallest(near_blocks).map(|(_, block)| block).collect_vec()
        };
        let (mut places, mut count) = (vec![FAR; across * across], 0);
        for (block, near) in points.par_iter().map(nearest).collect::<Vec<_>>().into_iter().enumerate() {
            for other in near.into_iter().chain([block]).chain(0..depots.div_ceil(SIDE).min(DEPOT_BLOCKS)) {
                for pair in [block * across + other, other * across + block] {
                    if places[pair] == FAR {
                        (places[pair], count) = (count, count + 1);
                    }
                }
            }
        }
        let tiles = (0..count).map(|_| OnceLock::new()).collect();
        Self { source, sites: sites.to_vec(), depots, across, guesses, places, tiles }
    }

    pub(super) fn new(source: Legs, sites: &[Site], depots: usize) -> Self {
        Self::with_near(NEAR_BLOCKS, source, sites, depots)
    }

    /// The leg from `site` to `other`, or with `is_into`, the leg back. `None` if they are far apart.
    #[inline(always)]
    fn kept(&self, site: Site, other: Site, is_into: bool) -> Option<Edge> {
        let (row, column) = (site.index(), other.index());
        let tile = self.tiles.get(self.places[row / SIDE * self.across + column / SIDE] as usize)?;
        let cell = row % SIDE * SIDE + column % SIDE;
        Some(match tile.get().unwrap_or_else(|| self.fill(row / SIDE, column / SIDE)) {
            Tile::Short(cells) => cells[cell][usize::from(is_into)].into(),
            Tile::Long(cells) => cells[cell][usize::from(is_into)],
        })
    }

    #[inline(always)]
    pub(super) fn edge(&self, site: Site, other: Site, is_into: bool) -> Edge {
        let (from, to) = if is_into { (other, site) } else { (site, other) };
        self.kept(site, other, is_into).unwrap_or_else(|| self.worked_out(from, to))
    }

    #[inline(always)]
    pub(super) fn guess(&self, site: Site, other: Site, is_into: bool) -> Edge {
        let (from, to) = if is_into { (other, site) } else { (site, other) };
        self.kept(site, other, is_into).unwrap_or_else(|| match from.min(to).index() < self.depots {
            true => self.worked_out(from, to),
            false => self.guesses[from.index() / SIDE * self.across + to.index() / SIDE],
        })
    }

    #[inline(never)]
    fn worked_out(&self, from: Site, to: Site) -> Edge {
        self.source.edge(self.sites[from.index()], self.sites[to.index()])
    }

    /// A tile, and its mirror image.
    #[cold]
    fn fill(&self, row: usize, column: usize) -> &Tile {
        let [ours, theirs] =
            [row, column].map(|block| &self.sites[block * SIDE..self.sites.len().min((block + 1) * SIDE)]);
        let (out, back) = (self.source.all_between(ours, theirs), self.source.all_between(theirs, ours));
        let cell = |our: usize, their: usize| match our < ours.len() && their < theirs.len() {
            true => [out[our * theirs.len() + their], back[their * ours.len() + our]],
            false => Default::default(),
        };
        let tile = |row: usize, column: usize| &self.tiles[self.places[row * self.across + column] as usize];
        tile(column, row).get_or_init(|| Tile::new(|their, our| [cell(our, their)[1], cell(our, their)[0]]));
        tile(row, column).get_or_init(|| Tile::new(cell))
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::model::{Distance, Duration, Leg, Ruler, Table};

    #[test]
    fn legs_are_the_same_whether_they_are_kept_or_not() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut table = Table::unconnected(110);
        table.cells_mut().fill_with(|| {
            let leg = Leg {
                duration: Duration(random.random_range(0..65_550)),
                distance: Distance(random.random_range(0..9000)),
            };
            Some(leg).filter(|leg| leg.distance > Distance::ZERO).into()
        });
        let (mut sites, source) = ((0..110).map(Site::new).collect_vec(), Legs::Stored(table));
        sites.shuffle(&mut random);
        for (near, kept) in [(0, 10), (4, 16)] {
            let tiles = Tiles::with_near(near, source.clone(), &sites, 1);
            for (from, to) in iproduct!(0..110, 0..110) {
                let (expected, from, to) =
                    (source.edge(sites[from], sites[to]), Site::new(from), Site::new(to));
                assert_eq!([tiles.edge(from, to, false), tiles.edge(to, from, true)], [expected; 2]);
            }
            assert_eq!(tiles.tiles.len(), kept);
        }
    }

    #[test]
    fn only_a_far_leg_between_customers_is_guessed_and_then_nearly() {
        let along_a_road = (0..320).map(|site| [10.0 + f64::from(site) / 1000.0, 0.0]).collect();
        let source = Legs::Measured(along_a_road, Ruler::GreatCircle { speed: 50.0 });
        let tiles = Tiles::with_near(3, source.clone(), &(0..320).map(Site::new).collect_vec(), 1);
        for (from, to) in iproduct!(0..320usize, 0..320usize) {
            let [guess, leg] = [
                tiles.guess(Site::new(from), Site::new(to), false),
                source.edge(Site::new(from), Site::new(to)),
            ];
            let most_metres =
                if from.abs_diff(to) <= SIDE || from.min(to) == 0 { 0 } else { 112 * SIDE as i64 };
            assert!((guess.distance() - leg.distance()).0.abs() <= most_metres, "{from} to {to}");
        }
    }
}
