//! A customisable contraction hierarchy: an order from nested dissection, shortcuts weighed by
//! triangles, and searches that only climb.

mod contract;
mod cut;
mod labels;
mod order;
mod search;
mod table;

use std::io;

pub(super) use labels::Label;
pub(super) use order::{Link, dissect};
pub(super) use search::Search;

use super::store::{Column, Lists, Reader, Stored, Writer};
use super::weight::Weight;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, packed(4))]
pub(super) struct Arc {
    pub to: u32,
    pub weight: Weight,
}

/// An arc between a node and a higher one.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Shortcut {
    weight: Weight,
    higher: u32,
    /// The lower node that it passes, or [`Shortcut::DIRECT`].
    via: u32,
}

impl Shortcut {
    const DIRECT: u32 = u32::MAX;
}

/// Inside, nodes are known by their rank.
pub(super) struct Hierarchy {
    rank_of: Column<u32>,
    node_of: Column<u32>,
    /// For each rank, the arcs that leave it for higher ranks, sorted by rank.
    rising: Lists<Shortcut>,
    /// For each rank, the arcs that reach it from higher ranks, sorted by rank.
    falling: Lists<Shortcut>,
}

impl Hierarchy {
    /// The nodes, the least important first.
    pub fn order(&self) -> &[u32] {
        &self.node_of
    }
}

impl Stored for Hierarchy {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        to.column(&self.rank_of)?;
        to.column(&self.node_of)?;
        self.rising.save(to)?;
        self.falling.save(to)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        Some(Self {
            rank_of: from.column()?,
            node_of: from.column()?,
            rising: Lists::load(from)?,
            falling: Lists::load(from)?,
        })
    }
}

#[cfg(test)]
mod tests;
