//! Legs laid out for the search, which reads all those into and out of one site at a time.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Edge, Site};

/// A row for each origin, and one for each destination. If the two are the same, they share their memory.
#[derive(Clone, Debug)]
pub(crate) struct TwoWayTable<C> {
    size: usize,
    out_of: Arc<[C]>,
    into: Arc<[C]>,
}

impl<C: Copy + Default + PartialEq + Send + Sync + Into<Edge>> TwoWayTable<C> {
    /// Fails if some leg does not fit a cell.
    pub fn new(size: usize, edge: impl Fn(usize, usize) -> Edge + Sync) -> Result<Self, C::Error>
    where
        C: TryFrom<Edge, Error: Send>,
    {
        // A few rows are turned at a time, so that each line of memory is fetched once.
        const BAND: usize = 32;

        let blank = || std::iter::repeat_n(C::default(), size * size).collect::<Arc<[C]>>();
        let mut out_of = blank();
        Arc::make_mut(&mut out_of).par_chunks_mut(size).enumerate().try_for_each(|(from, row)| {
            (0..size).try_for_each(|to| C::try_from(edge(from, to)).map(|cell| row[to] = cell))
        })?;
        let mut into = blank();
        Arc::make_mut(&mut into).par_chunks_mut(BAND * size).enumerate().for_each(|(band, rows)| {
            for from in 0..size {
                for row in 0..rows.len() / size {
                    rows[row * size + from] = out_of[from * size + band * BAND + row];
                }
            }
        });
        Ok(Self { size, into: if into == out_of { out_of.clone() } else { into }, out_of })
    }

    #[inline(always)]
    pub fn edge(&self, from: Site, to: Site) -> Edge {
        self.out_of[from.index() * self.size + to.index()].into()
    }

    /// The same, from the row of `to`.
    #[inline(always)]
    pub fn edge_into(&self, from: Site, to: Site) -> Edge {
        self.into[to.index() * self.size + from.index()].into()
    }

    #[inline(always)]
    pub fn row_into(&self, to: Site) -> &[C] {
        &self.into[to.index() * self.size..][..self.size]
    }

    #[inline(always)]
    pub fn row_out_of(&self, from: Site) -> &[C] {
        &self.out_of[from.index() * self.size..][..self.size]
    }

    /// The two legs from one site to another by way of `site`.
    #[inline(always)]
    pub fn by_way_of(&self, site: Site) -> impl Fn(Site, Site) -> [Edge; 2] {
        let (into, out_of) = (self.row_into(site), self.row_out_of(site));
        |from, to| [into[from.index()].into(), out_of[to.index()].into()]
    }
}
