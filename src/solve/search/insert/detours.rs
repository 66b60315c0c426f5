//! Reads the legs to and from one stop for eight positions at a time, however they are stored.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use crate::model::{Edge, ShortEdge, Site, TwoWayTable};
use crate::schedule::{Lanes, Shift};

const WIDTH: usize = Lanes::WIDTH;

/// Durations, and then distances.
type EightLegs<S> = [i32x8<S>; 2];

pub(super) trait Detours {
    /// The legs from some sites to the first of `stop`, and from its last to some others. Only `count` of them matter.
    fn by_way_of<S: Simd>(
        &self,
        simd: S,
        stop: [Site; 2],
        sites: [&[i32; WIDTH]; 2],
        count: usize,
    ) -> [EightLegs<S>; 2];
}

impl<C: Cell> Detours for TwoWayTable<C> {
    #[inline(always)]
    fn by_way_of<S: Simd>(
        &self,
        simd: S,
        [first, last]: [Site; 2],
        [from, to]: [&[i32; WIDTH]; 2],
        _: usize,
    ) -> [EightLegs<S>; 2] {
        [
            C::unpack(simd, look_up(self.row_into(first), from)),
            C::unpack(simd, look_up(self.row_out_of(last), to)),
        ]
    }
}

impl Detours for Shift<'_> {
    #[inline(always)]
    fn by_way_of<S: Simd>(
        &self,
        simd: S,
        stop: [Site; 2],
        [from, to]: [&[i32; WIDTH]; 2],
        count: usize,
    ) -> [EightLegs<S>; 2] {
        let [arrive, leave] = measure(self, stop, &from[..count], &to[..count]);
        [Edge::unpack(simd, arrive), Edge::unpack(simd, leave)]
    }
}

#[inline(always)]
fn look_up<C: Copy>(row: &[C], sites: &[i32; WIDTH]) -> [C; WIDTH] {
    let mut found = [row[0]; WIDTH];
    for (cell, &site) in found.iter_mut().zip(sites) {
        *cell = row[site as u32 as usize];
    }
    found
}

#[inline(never)]
fn measure(shift: &Shift, stop: [Site; 2], from: &[i32], to: &[i32]) -> [[Edge; WIDTH]; 2] {
    let mut edges = [[Edge::default(); WIDTH]; 2];
    for (lane, (&from, &to)) in from.iter().zip(to).enumerate() {
        [edges[0][lane], edges[1][lane]] = shift.guess_detour(Site(from as u32), stop, Site(to as u32));
    }
    edges
}

trait Cell: Copy + Default + PartialEq + Send + Sync + Into<Edge> {
    fn unpack<S: Simd>(simd: S, cells: [Self; WIDTH]) -> EightLegs<S>;
}

impl Cell for ShortEdge {
    #[inline(always)]
    fn unpack<S: Simd>(simd: S, cells: [Self; WIDTH]) -> EightLegs<S> {
        let both = u32x8::load_array(simd, bytemuck::cast(cells));
        [(both & 0xffff).bitcast(), (both >> 16).bitcast()]
    }
}

impl Cell for Edge {
    /// A missing leg becomes a very long one, which the evaluator refuses.
    #[inline(always)]
    fn unpack<S: Simd>(simd: S, cells: [Self; WIDTH]) -> EightLegs<S> {
        let [low, high]: [[u32; WIDTH]; 2] = bytemuck::cast(cells);
        let (durations, distances) = u32x8::load_array(simd, low).deinterleave(u32x8::load_array(simd, high));
        let longest = u32x8::splat(simd, Lanes::NEVER.0 as u32 / 2);
        [durations.min(longest).bitcast(), distances.min(longest).bitcast()]
    }
}
