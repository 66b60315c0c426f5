//! The legs of a route and the timing on each side of them, a row of small numbers for each quantity, so that one
//! instruction can read it at several positions.

use super::hulls::Hulls;
use super::label::Label;
use super::node::Node;
use super::segment::{Known, Segment};
use super::shift::Shift;
use super::warp::Warped;
use crate::model::Duration;

/// A row for each field of [`Warped`].
pub(crate) struct Timings<'a> {
    pub earliest_end: &'a [i32],
    pub latest: &'a [i32],
    pub duration: &'a [i32],
    pub warp: &'a [i32],
}

/// Position by position. Every row may be read [`Lanes::WIDTH`] cells beyond the last position.
pub(crate) struct Rows<'a> {
    /// The two ends of the leg, and what it takes.
    pub from: &'a [i32],
    pub to: &'a [i32],
    pub drive: &'a [i32],
    pub distance: &'a [i32],
    /// Of the route up to the leg, and after it.
    pub before: Timings<'a>,
    pub after: Timings<'a>,
}

#[derive(Default)]
pub(crate) struct Lanes {
    /// [`ROWS`] rows of `stride` cells. Those of the suffixes are flush right, so that an edit moves none.
    cells: Vec<i32>,
    stride: usize,
    /// How many prefixes are known, and how many suffixes.
    heads: usize,
    tails: usize,
}

/// The rows of the sites, drives and distances come first. Then begin these, four each.
const PREFIXES: usize = 3;
const SUFFIXES: usize = 7;
const ROWS: usize = 11;

impl Lanes {
    pub const WIDTH: usize = 8;
    /// They are true of a route that is busy no longer than this, and whose windows open no later.
    pub const LONGEST: Duration = Duration(1 << 27);
    /// No such route gets this far, and a few of these can be added.
    pub const NEVER: Duration = Duration(1 << 29);

    /// A label in numbers that fit. An impossible one becomes more warp than is ever allowed.
    #[inline(always)]
    pub(super) fn timing(label: Label) -> Warped {
        if label.earliest == Duration::NEVER {
            return Warped { warp: Self::LONGEST, ..Warped::default() };
        }
        Label { latest: label.latest.min(Self::NEVER), ..label }.into()
    }

    #[inline(always)]
    pub fn cover(&self, nodes: &[Node]) -> bool {
        self.heads == nodes.len()
    }

    /// They must [cover](Self::cover) the route.
    #[inline(always)]
    pub fn rows(&self) -> Rows<'_> {
        let length = self.heads - 1 + Self::WIDTH;
        Rows {
            from: self.row(0, 0),
            to: self.row(0, 1),
            drive: self.row(1, 0),
            distance: self.row(2, 0),
            before: self.timings(PREFIXES, 0),
            after: self.timings(SUFFIXES, self.stride - length),
        }
    }

    #[inline(always)]
    fn row(&self, index: usize, first: usize) -> &[i32] {
        &self.cells[index * self.stride + first..][..self.heads - 1 + Self::WIDTH]
    }

    #[inline(always)]
    fn timings(&self, index: usize, first: usize) -> Timings<'_> {
        Timings {
            earliest_end: self.row(index, first),
            latest: self.row(index + 1, first),
            duration: self.row(index + 2, first),
            warp: self.row(index + 3, first),
        }
    }

    #[inline(always)]
    fn timing_at(&self, first_row: usize, at: usize) -> Warped {
        read(|row| self.cells[(first_row + row) * self.stride + at])
    }

    #[inline]
    pub(super) fn forget(&mut self, head: usize, tail: usize) {
        (self.heads, self.tails) = (self.heads.min(head), self.tails.min(tail));
    }

    #[inline(never)]
    pub(super) fn refresh(&mut self, shift: &Shift, hulls: &Hulls, nodes: &[Node]) {
        self.extend(
            nodes,
            |at| Warped::of(shift, &nodes[at..]),
            #[inline(always)]
            |before, at| {
                with_timing(shift, hulls, nodes, at, |own| before.then(nodes[at - 1].onward.duration(), own))
            },
            #[inline(always)]
            |after, at| {
                with_timing(shift, hulls, nodes, at, |own| own.then(nodes[at].onward.duration(), after))
            },
        );
    }

    #[inline]
    pub(super) fn copy(&mut self, other: &Self) {
        self.cells.clone_from(&other.cells);
        (self.stride, self.heads, self.tails) = (other.stride, other.heads, other.tails);
    }

    /// Fills in what is not known, from the start and the end inwards. `prefix` is given each position with the prefix
    /// before it, and `suffix` with the suffix after it.
    #[inline(always)]
    pub fn extend(
        &mut self,
        nodes: &[Node],
        end: impl Fn(usize) -> Warped,
        prefix: impl Fn(Warped, usize) -> Warped,
        suffix: impl Fn(Warped, usize) -> Warped,
    ) {
        let count = nodes.len();
        if count + Self::WIDTH > self.stride {
            self.stride = (count + 2 * Self::WIDTH).next_multiple_of(Self::WIDTH);
            (self.heads, self.tails) = (0, 0);
            self.cells.clear();
            self.cells.resize(ROWS * self.stride, 0);
        }
        let (stride, mut rest) = (self.stride, &mut self.cells[..]);
        let mut row = |first: usize| {
            let (row, others) = std::mem::take(&mut rest).split_at_mut(stride);
            rest = others;
            &mut row[first..][..count]
        };
        let (site, drive, distance, mut before) = (row(0), row(0), row(0), [row(0), row(0), row(0), row(0)]);
        if self.heads == 0 {
            (site[0], self.heads) = (nodes[0].site.0 as i32, 1);
            write(&mut before, 0, end(0));
        }
        let mut head = read(|row| before[row][self.heads - 1]);
        for at in self.heads..count {
            head = prefix(head, at);
            write(&mut before, at, head);
            let onward = nodes[at - 1].onward;
            (site[at], drive[at - 1], distance[at - 1]) =
                (nodes[at].site.0 as i32, onward.duration().0 as i32, onward.distance().0 as i32);
        }

        let first = stride - Self::WIDTH - count;
        let mut after = [row(first), row(first), row(first), row(first)];
        if self.tails == 0 {
            self.tails = 1;
            write(&mut after, count - 1, end(count - 1));
        }
        let mut tail = read(|row| after[row][count - self.tails]);
        // Nothing is ever put before the start, so its suffix is not needed.
        for at in (1..count - self.tails).rev() {
            tail = suffix(tail, at);
            write(&mut after, at, tail);
        }
        (self.heads, self.tails) = (count, count - 1);
    }
}

#[inline(always)]
fn read(in_row: impl Fn(usize) -> i32) -> Warped {
    let cell = |row: usize| Duration(in_row(row).into());
    Warped { earliest_end: cell(0), latest: cell(1), duration: cell(2), warp: cell(3) }
}

#[inline(always)]
fn write(rows: &mut [&mut [i32]; 4], at: usize, timing: Warped) {
    rows[0][at] = timing.earliest_end.0 as i32;
    rows[1][at] = timing.latest.0 as i32;
    rows[2][at] = timing.duration.0 as i32;
    rows[3][at] = timing.warp.min(Lanes::LONGEST).0 as i32;
}

/// [`Warped::of`], from the table if it can be.
#[inline(always)]
fn with_timing(
    shift: &Shift,
    hulls: &Hulls,
    nodes: &[Node],
    at: usize,
    join: impl Fn(Warped) -> Warped,
) -> Warped {
    #[cold]
    #[inline(never)]
    fn anew(shift: &Shift, nodes: &[Node]) -> Warped {
        Warped::of(shift, nodes)
    }
    let (node, own) = (&nodes[at], &mut None);
    let is_usual = node.is_visit() & (node.setup == 0) & node.pegs.lunch.is_none();
    join(*if is_usual { &hulls.timings[hulls.index(node)] } else { own.insert(anew(shift, &nodes[at..])) })
}

impl Known<Warped> for Lanes {
    #[inline(always)]
    fn prefix(&self, last: usize) -> Option<Warped> {
        (last < self.heads).then(|| self.timing_at(PREFIXES, last))
    }

    #[inline(always)]
    fn suffix(&self, from_end: usize) -> Option<Warped> {
        (from_end < self.tails).then(|| self.timing_at(SUFFIXES, self.stride - Self::WIDTH - 1 - from_end))
    }
}
