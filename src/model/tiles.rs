//! Legs laid out for the search, where there are too many for a table and they are slow to work out.
//!
//! Sites that are near each other have numbers that are near each other, so the legs that the search reads again and again lie
//! in a few square tiles of the table. A tile is kept once it has been asked for often, for as long as there is room. Every
//! leg is exact whether it is kept or not, so the plan does not depend on which are.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicUsize};

use itertools::{Itertools, iproduct};

use super::table::ShortEdge;
use super::{Edge, Legs, Site};

const SIDE: usize = 32;
/// About as many single legs as take the time that filling a tile does.
const WORTH_KEEPING: u16 = 100;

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

    fn bytes(&self) -> usize {
        match self {
            Self::Short(cells) => size_of_val(&**cells),
            Self::Long(cells) => size_of_val(&**cells),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Tiles {
    source: Legs,
    /// What the source calls each site.
    sites: Vec<Site>,
    across: usize,
    tiles: Vec<OnceLock<Tile>>,
    misses: Vec<AtomicU16>,
    bytes_left: AtomicUsize,
}

impl Tiles {
    pub(super) fn new(source: Legs, sites: &[Site], bytes: usize) -> Self {
        let across = sites.len().div_ceil(SIDE);
        let tiles = std::iter::repeat_with(OnceLock::new).take(across * across).collect();
        let misses = std::iter::repeat_with(AtomicU16::default).take(across * across).collect();
        Self { source, sites: sites.to_vec(), across, tiles, misses, bytes_left: bytes.into() }
    }

    /// The leg from `site` to `other`, or with `is_into`, the leg back.
    #[inline(always)]
    pub(super) fn edge(&self, site: Site, other: Site, is_into: bool) -> Edge {
        let (row, column) = (site.index(), other.index());
        let cell = row % SIDE * SIDE + column % SIDE;
        match self.tiles[row / SIDE * self.across + column / SIDE].get() {
            Some(Tile::Short(cells)) => cells[cell][usize::from(is_into)].into(),
            Some(Tile::Long(cells)) => cells[cell][usize::from(is_into)],
            None if is_into => self.missing(column, row),
            None => self.missing(row, column),
        }
    }

    /// The two legs from one site to another by way of `site`.
    #[inline(always)]
    pub fn by_way_of(&self, site: Site) -> impl Fn(Site, Site) -> [Edge; 2] {
        #[inline(always)]
        move |from, to| [self.edge(site, from, true), self.edge(site, to, false)]
    }

    #[cold]
    fn missing(&self, from: usize, to: usize) -> Edge {
        let [low, high] = [from.min(to) / SIDE, from.max(to) / SIDE];
        if self.bytes_left.load(Relaxed) > 0
            && self.misses[low * self.across + high].fetch_add(1, Relaxed) == WORTH_KEEPING
        {
            self.keep(low, high);
        }
        self.source.edge(self.sites[from], self.sites[to])
    }

    /// A tile, and its mirror image.
    fn keep(&self, low: usize, high: usize) {
        let [ours, theirs] =
            [low, high].map(|block| &self.sites[block * SIDE..self.sites.len().min((block + 1) * SIDE)]);
        let [out, back] = [(ours, theirs), (theirs, ours)].map(|(from, to)| {
            let at_once = if let Legs::Approached(legs) = &self.source { legs.edges(from, to) } else { None };
            at_once.unwrap_or_else(|| {
                iproduct!(from, to).map(|(&from, &to)| self.source.edge(from, to)).collect_vec()
            })
        });
        let cell = |our: usize, their: usize| match our < ours.len() && their < theirs.len() {
            true => [out[our * theirs.len() + their], back[their * ours.len() + our]],
            false => Default::default(),
        };
        let mirrored = |their, our| [cell(our, their)[1], cell(our, their)[0]];
        for (at, tile) in
            [(low * self.across + high, Tile::new(cell)), (high * self.across + low, Tile::new(mirrored))]
        {
            let bytes = tile.bytes();
            if self.tiles[at].set(tile).is_ok() {
                self.bytes_left.update(Relaxed, Relaxed, |left| left.saturating_sub(bytes));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::model::{Distance, Duration, Leg, Table};

    #[test]
    fn legs_are_the_same_whether_they_are_kept_or_not_and_no_more_are_kept_than_fit() {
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
        for (bytes, kept) in [(0, 0..=0), (30_000, 2..=5), (1 << 20, 16..=16)] {
            let tiles = Tiles::new(source.clone(), &sites, bytes);
            for (_, from, to) in iproduct!(0..2, 0..110, 0..110) {
                let (expected, from, to) =
                    (source.edge(sites[from], sites[to]), Site::new(from), Site::new(to));
                assert_eq!([tiles.edge(from, to, false), tiles.edge(to, from, true)], [expected; 2]);
            }
            assert!(kept.contains(&tiles.tiles.iter().filter_map(OnceLock::get).count()));
        }
    }
}
