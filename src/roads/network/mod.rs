//! The roads prepared for one kind of vehicle: what the cache holds and the planner asks.

mod build;
mod headings;
mod legs;
mod lookup;
mod timed;
mod way;

use std::io;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub(super) use self::timed::Weighing;
pub(crate) use self::way::{Passage, WaitingPlace, Way};
use super::closure::{Closure, StreetHours};
use super::graph::{Lane, Reach};
use super::hierarchy::Arc;
use super::osm::Tally;
use super::snap_index::SnapIndex;
use super::store::{Column, Lists, Reader, Stored, Writer};
use super::weight::Weight;
use crate::model::{LatLon, RoadKinds};

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Segment {
    /// Forward, then backward.
    pub weight: [Weight; 2],
    /// A hash of the street's name.
    pub street: u32,
    /// The [`Reach`] of each lane; `Nowhere` if vehicles cannot pull up here.
    pub stops: [u16; 2],
    /// Into the network's titles.
    title: u32,
    /// Of each lane, into the network's closures.
    closure: [u32; 2],
    pub kinds: RoadKinds,
    is_main: u8,
    keeps_left: u8,
    padding: u8,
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

/// What a network needs to know of its vehicle once it is built.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Habits {
    pub avoid: RoadKinds,
    /// `None` if it cannot turn round at a stop.
    turn_seconds: Option<f64>,
}

pub(crate) struct Network {
    pub census: Census,
    pub(super) habits: Habits,
    pub(super) segments: Column<Segment>,
    /// The shape of each segment.
    pub(super) points: Lists<LatLon>,
    bundle_bounds: Column<[LatLon; 2]>,
    pub(super) shores: Lists<LatLon>,
    pub(super) turns: Lists<Arc>,
    /// The lanes that the turn graph's last nodes are copies of, sorted.
    copies: Column<Lane>,
    titles: Lists<u8>,
    /// The first is never shut.
    closures: Vec<Closure>,
    /// The two nodes of each arc that leads into a closure, and the closure. Sorted.
    timed_arcs: Column<[u32; 3]>,
    /// Of each closure, once the days are known.
    hours: Vec<StreetHours>,
    weighing: Weighing,
    entries: OnceLock<Vec<(LatLon, [u32; 2])>>,
    snap_index: OnceLock<SnapIndex>,
}

impl Network {
    pub(super) fn snap_index(&self) -> &SnapIndex {
        self.snap_index.get_or_init(|| SnapIndex::new(&self.bundle_bounds))
    }
}

impl Stored for Network {
    fn save(&self, to: &mut Writer) -> io::Result<()> {
        to.record(&(&self.census, self.habits, &self.closures))?;
        to.column(&self.segments)?;
        self.points.save(to)?;
        to.column(&self.bundle_bounds)?;
        self.shores.save(to)?;
        self.turns.save(to)?;
        to.column(&self.copies)?;
        self.titles.save(to)?;
        to.column(&self.timed_arcs)?;
        self.weighing.save(to)
    }

    fn load(from: &mut Reader) -> Option<Self> {
        let (census, habits, closures) = from.record()?;
        Some(Self {
            census,
            habits,
            closures,
            segments: from.column()?,
            points: Lists::load(from)?,
            bundle_bounds: from.column()?,
            shores: Lists::load(from)?,
            turns: Lists::load(from)?,
            copies: from.column()?,
            titles: Lists::load(from)?,
            timed_arcs: from.column()?,
            hours: Vec::new(),
            weighing: Weighing::load(from)?,
            entries: OnceLock::new(),
            snap_index: OnceLock::new(),
        })
    }
}
