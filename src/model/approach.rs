//! The ways in which a vehicle can stand at each site, and the legs between them.
//!
//! A table between points would let every vehicle turn round at every stop for nothing. So a site has a row for each
//! approach, and a route says which one it takes.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Edge, IndexVec, Lookup, RoadEdge, Side, Site, Station, Walk};

/// A place to stand, with a heading.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Approach {
    pub walk: Walk,
    /// Of the door, as the vehicle stands.
    pub side: Option<Side>,
    /// It lies beyond a street that is shut at some of the working hours.
    pub is_timed: bool,
}

/// Which of its site's approaches a stop has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ApproachId(pub u8);

/// One or more of a site's approaches.
pub(crate) type Choice = Range<u8>;

impl From<ApproachId> for Choice {
    fn from(ApproachId(only): ApproachId) -> Self {
        only..only + 1
    }
}

#[derive(Debug)]
pub(crate) struct Approaches {
    /// Each site has at least one, and those that are timed come last.
    by_site: IndexVec<Site, SmallVec<[Approach; 2]>>,
    /// The row of each site's first.
    first_row: IndexVec<Site, usize>,
    /// That of an [open start](super::Problem::is_open_start).
    open_row: Option<usize>,
    cells: Cells,
}

/// The legs between approaches.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    /// A square of this size.
    Table(usize, Arc<Vec<RoadEdge>>),
    Lookup(Arc<dyn Lookup>),
}

impl Approaches {
    /// `cells` has a row for each approach.
    pub fn new(by_site: Vec<Vec<Approach>>, open_start: Option<Site>, cells: Cells) -> Self {
        let first_row: IndexVec<Site, usize> =
            by_site.iter().scan(0, |first, own| Some(std::mem::replace(first, *first + own.len()))).collect();
        let by_site = by_site.into_iter().map(SmallVec::from_vec).collect();
        Self { by_site, open_row: open_start.map(|site| first_row[site]), first_row, cells }
    }

    /// Whether legs have to be worked out, so that no loop may read them all.
    pub fn are_looked_up(&self) -> bool {
        matches!(self.cells, Cells::Lookup(_))
    }

    /// Which of its site's approaches a station has.
    pub fn choice_at(&self, Station { site, held }: Station) -> Range<usize> {
        let count = self.of(site).len();
        held.map_or(0..count, |(ApproachId(index), _)| {
            let only = Some(usize::from(index)).filter(|&index| index < count).unwrap_or(0);
            only..only + 1
        })
    }

    /// The same legs, between some stations.
    pub fn at(&self, stations: &[Station]) -> Self {
        let approaches = |&station: &Station| {
            let as_it_stands = |&approach: &Approach| match station.held {
                None => approach,
                Some((_, true)) => Approach { is_timed: false, ..approach },
                Some((_, false)) => Approach {
                    walk: Walk::new(approach.walk.parking, approach.walk.parking),
                    ..Approach::default()
                },
            };
            self.of(station.site)[self.choice_at(station)].iter().map(as_it_stands).collect()
        };
        Self {
            by_site: stations.iter().map(approaches).collect(),
            first_row: stations
                .iter()
                .map(|&station| self.first_row[station.site] + self.choice_at(station).start)
                .collect(),
            open_row: self.open_row,
            cells: self.cells.clone(),
        }
    }

    pub fn of(&self, site: Site) -> &[Approach] {
        &self.by_site[site]
    }

    pub fn get(&self, site: Site, ApproachId(index): ApproachId) -> Option<Approach> {
        self.of(site).get(usize::from(index)).copied()
    }

    /// Those that hold at all working hours.
    pub fn usual(&self, site: Site) -> Choice {
        0..self.of(site).partition_point(|approach| !approach.is_timed) as u8
    }

    /// The least time and the least distance between any of some approaches and any of others.
    #[inline(always)]
    pub fn least(&self, (from, leaving): (Site, &Choice), (to, arriving): (Site, &Choice)) -> Edge {
        let (rows, columns) = (self.rows(from, leaving), self.rows(to, arriving));
        match &self.cells {
            _ if self.is_open(&rows, &columns) => Edge::default(),
            Cells::Table(size, cells) => {
                Self::least_of(rows, columns, |row, column| cells[row * size + column].into())
            }
            Cells::Lookup(legs) => rows
                .cartesian_product(columns)
                .map(|(row, column)| legs.edge(row, column))
                .fold(Edge::NO_WAY, Edge::least),
        }
    }

    #[inline(always)]
    fn rows(&self, site: Site, choice: &Choice) -> Range<usize> {
        self.first_row[site] + usize::from(choice.start)..self.first_row[site] + usize::from(choice.end)
    }

    #[inline(always)]
    fn is_open(&self, rows: &Range<usize>, columns: &Range<usize>) -> bool {
        self.open_row.is_some_and(|open| open == rows.start || open == columns.start)
    }

    #[inline(always)]
    fn least_of(rows: Range<usize>, columns: Range<usize>, cell: impl Fn(usize, usize) -> Edge) -> Edge {
        if rows.len().max(columns.len()) > 2 {
            return rows
                .cartesian_product(columns)
                .map(|(row, column)| cell(row, column))
                .fold(Edge::NO_WAY, Edge::least);
        }
        // Nearly every site has one approach or two. Reading a cell twice is quicker than asking which.
        let along = |row| cell(row, columns.start).least(cell(row, columns.end - 1));
        along(rows.start).least(along(rows.end - 1))
    }
}

/// The legs between sites, when each site is held to some of its approaches. With one each, they can be driven.
/// With more, they are a bound.
#[derive(Clone, Debug)]
pub(crate) struct Approached {
    pub approaches: Arc<Approaches>,
    pub choices: IndexVec<Site, Choice>,
}

impl Approached {
    /// With every choice still open.
    pub fn new(approaches: Arc<Approaches>) -> Self {
        Self {
            choices: approaches.by_site.indices().map(|site| approaches.usual(site)).collect(),
            approaches,
        }
    }

    /// Kept out of the search's loops, which read tables of their own.
    #[inline(never)]
    pub fn edge(&self, from: Site, to: Site) -> Edge {
        self.approaches.least((from, &self.choices[from]), (to, &self.choices[to]))
    }

    /// A row for each origin, if they are looked up, which is quicker for many at once.
    pub(super) fn edges(&self, from: &[Site], to: &[Site]) -> Option<Vec<Edge>> {
        let Cells::Lookup(legs) = &self.approaches.cells else { return None };
        let [from, to] = [from, to].map(|sites| {
            sites.iter().map(|&site| self.approaches.rows(site, &self.choices[site])).collect_vec()
        });
        let [rows, columns] = [&from, &to].map(|ranges| ranges.iter().cloned().flatten().collect_vec());
        let cells = legs.edges(&rows, &columns);
        let within = |ranges: Vec<Range<usize>>| {
            let place = |first: &mut usize, own: Range<usize>| {
                Some((std::mem::replace(first, *first + own.len())..*first, own))
            };
            ranges.into_iter().scan(0, place).collect_vec()
        };
        let (from, to) = (within(from), within(to));
        let edge =
            |((leaving, own_rows), (arriving, own_columns)): (&(Range<_>, _), &(Range<_>, _))| match self
                .approaches
                .is_open(own_rows, own_columns)
            {
                true => Edge::default(),
                false => Approaches::least_of(leaving.clone(), arriving.clone(), |row, column| {
                    cells[row * columns.len() + column]
                }),
            };
        Some(from.iter().cartesian_product(&to).map(edge).collect())
    }

    pub fn is_settled(&self) -> bool {
        self.choices.iter().all(|choice| choice.len() == 1)
    }
}
