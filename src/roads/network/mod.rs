//! The roads prepared for one kind of vehicle: what the cache holds and the planner asks.

mod build;
mod legs;

use std::io;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::graph::{Lane, Reach};
use super::hierarchy::{Arc, Hierarchy};
use super::osm::Tally;
use super::snap_index::SnapIndex;
use super::store::{Column, Lists, Reader, Stored, Writer};
use super::weight::Weight;
use crate::model::LatLon;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Segment {
    /// Forward, then backward.
    pub weight: [Weight; 2],
    /// A hash of the street's name.
    pub street: u32,
    /// The [`Reach`] of each lane; `Nowhere` if vehicles cannot pull up here.
    pub stops: [u16; 2],
}

impl Segment {
    pub fn takes_stops(&self, reach: Reach) -> bool {
        self.stops.contains(&(reach as u16))
    }
}

/// What went into a network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Census {
    /// The box around the roads of every kind. A file's header may claim another.
    pub extent: [LatLon; 2],
    pub ways: usize,
    pub segments: usize,
    pub kilometres: f64,
    pub turns: usize,
    pub bans: usize,
    pub keeps_left: bool,
    /// Segments that cannot be both reached from and left for the main roads.
    pub cut_off: usize,
    pub skipped: Tally,
}

pub(crate) struct Network {
    pub census: Census,
    pub(super) segments: Column<Segment>,
    /// The shape of each segment.
    pub(super) points: Lists<LatLon>,
    bundle_bounds: Column<[LatLon; 2]>,
    pub(super) shores: Lists<LatLon>,
    pub(super) turns: Lists<Arc>,
    /// The lanes that the turn graph's last nodes are copies of, sorted.
    copies: Column<Lane>,
    hierarchy: Hierarchy,
    snap_index: OnceLock<SnapIndex>,
}

impl Network {
    pub(super) fn snap_index(&self) -> &SnapIndex {
        self.snap_index.get_or_init(|| SnapIndex::new(&self.bundle_bounds))
    }
}

impl Stored for Network {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        to.record(&self.census)?;
        to.column(&self.segments)?;
        self.points.save(to)?;
        to.column(&self.bundle_bounds)?;
        self.shores.save(to)?;
        self.turns.save(to)?;
        to.column(&self.copies)?;
        self.hierarchy.save(to)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        Some(Self {
            census: from.record()?,
            segments: from.column()?,
            points: Lists::load(from)?,
            bundle_bounds: from.column()?,
            shores: Lists::load(from)?,
            turns: Lists::load(from)?,
            copies: from.column()?,
            hierarchy: Hierarchy::load(from)?,
            snap_index: OnceLock::new(),
        })
    }
}
