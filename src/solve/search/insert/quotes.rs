//! Prices a stop at eight positions of a route with windows at a time, by the route's lanes. The prices are lower
//! bounds, but for rounding, and they are the same whichever instructions the processor has.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Fallback, Level, f32x8, i32x8};

use super::CandidateRoute;
use super::detours::Detours;
use crate::model::{Cost, Duration, Legs, Site};
use crate::schedule::{Lanes, Rows, Warped};

const WIDTH: usize = Lanes::WIDTH;

/// What goes between two positions: one visit, or a visit and a reload.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub first: Site,
    pub last: Site,
    pub timing: Warped,
}

/// The positions at which a stop is neither too late, nor too early for the rest of the route, with their prices.
pub(super) struct Quotes {
    level: Level,
    positions: Range<usize>,
    prices: Vec<[f32; WIDTH]>,
    pub least: f32,
    /// Among the prices.
    cheapest: usize,
}

impl Quotes {
    pub fn new(uses_vectors: bool) -> Self {
        let level = if uses_vectors { Level::new() } else { Level::fallback() };
        Self { level, positions: 0..0, prices: Vec::new(), least: f32::INFINITY, cheapest: 0 }
    }

    /// Takes the cheapest position out of the running.
    #[inline]
    pub fn take_least(&mut self) -> usize {
        self.prices.as_flattened_mut()[self.cheapest] = f32::INFINITY;
        self.positions.start + self.cheapest
    }

    #[inline]
    pub fn find_least(&mut self) {
        self.least = f32::INFINITY;
        for (at, &price) in self.prices.as_flattened()[..self.positions.len()].iter().enumerate() {
            (self.least, self.cheapest) =
                select_unpredictable(price < self.least, (price, at), (self.least, self.cheapest));
        }
    }

    /// Adds to the price of each position, or with `None` rules it out.
    #[inline]
    pub fn add(&mut self, surcharge: impl Fn(usize) -> Option<Cost>) {
        for (price, position) in self.prices.as_flattened_mut().iter_mut().zip(self.positions.clone()) {
            *price += surcharge(position).map_or(f32::INFINITY, |cost| cost.0 as f32);
        }
        self.find_least();
    }

    /// Each price is what the stop adds to the candidate's floor.
    #[inline(always)]
    pub fn ask(&mut self, candidate: &CandidateRoute, lanes: &Lanes, stop: &Stretch) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = self.level.as_avx2() {
            return self.ask_with(simd, candidate, lanes, stop);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = self.level.as_neon() {
            return self.ask_with(simd, candidate, lanes, stop);
        }
        self.ask_with(Fallback::new(), candidate, lanes, stop)
    }

    #[inline(always)]
    fn ask_with<S: Simd>(&mut self, simd: S, candidate: &CandidateRoute, lanes: &Lanes, stop: &Stretch) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (rows, shift) = (lanes.rows(), candidate.shift);
                self.positions = timely(simd, &rows, stop.timing, candidate.tolerance.warp);
                self.least = f32::INFINITY;
                if self.positions.is_empty() {
                    return;
                }
                match (shift.matrix.legs, shift.matrix.speed_factor) {
                    (Legs::Short(table), 1.0) => self.price(simd, candidate, &rows, stop, table),
                    (Legs::Tabulated(table), 1.0) => self.price(simd, candidate, &rows, stop, table),
                    _ => self.price(simd, candidate, &rows, stop, shift),
                }
            },
        )
    }

    #[inline(always)]
    fn price<S: Simd>(
        &mut self,
        simd: S,
        &CandidateRoute { route, shift, penalty, tolerance, .. }: &CandidateRoute,
        rows: &Rows,
        &Stretch { first, last, timing: stop }: &Stretch,
        legs: &impl Detours,
    ) {
        let (verdict, rates, zero) = (&route.verdict, &shift.rates, i32x8::splat(simd, 0));
        let (busy, most_work) = (verdict.totals.busy(), shift.max_work - verdict.unforeseen.work);
        // Nights are no work, so then only what is sure to be counts.
        let most_waiting = if shift.nights > 0 { Duration::ZERO } else { Lanes::NEVER };
        let lane = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let blocks = self.positions.len().div_ceil(WIDTH);
        if self.prices.len() < blocks {
            self.prices.resize(blocks, [0.0; WIDTH]);
        }
        let (mut least, mut cheapest) = (f32x8::splat(simd, f32::INFINITY), zero);
        for (block, prices) in self.prices[..blocks].iter_mut().enumerate() {
            let at = self.positions.start + block * WIDTH;
            let left = self.positions.end - at;
            let [[arrive, there], [leave, back]] = legs.by_way_of(
                simd,
                [first, last],
                [cells(rows.from, at), cells(rows.to, at)],
                left.min(WIDTH),
            );
            let [ends, latest, duration] = [
                load(simd, rows.before.earliest_end, at),
                load(simd, rows.before.latest, at),
                load(simd, rows.before.duration, at),
            ];

            // Two joins of `Warped`: with the stop, and with the rest of the route.
            let late_there = (ends + arrive - ticks(simd, stop.latest)).max(zero);
            let reached = duration + arrive - late_there;
            let ends =
                (ends + arrive - late_there + ticks(simd, stop.duration)).max(ticks(simd, stop.earliest_end));
            let duration =
                (reached + ticks(simd, stop.duration)).max(ticks(simd, stop.earliest_end) - latest);
            let latest = latest.min(ticks(simd, stop.latest) - reached);
            let late_after = (ends + leave - load(simd, rows.after.latest, at)).max(zero);
            let duration = (duration + leave - late_after + load(simd, rows.after.duration, at))
                .max(load(simd, rows.after.earliest_end, at) - latest);
            let warp = load(simd, rows.before.warp, at)
                + late_there
                + ticks(simd, stop.warp)
                + late_after
                + load(simd, rows.after.warp, at);

            let (longer, further) =
                (arrive + leave - load(simd, rows.drive, at), there + back - load(simd, rows.distance, at));
            let work = (duration + warp).min(longer + ticks(simd, busy + stop.duration + most_waiting));
            let overrun = (work - ticks(simd, most_work)).max(zero);
            let price = priced(further, rates.per_distance.0)
                + priced(longer, rates.per_driving.0)
                + priced(work - ticks(simd, busy), rates.per_work.0)
                + (priced(overrun, penalty.per_time.0) + priced(warp, penalty.per_warp.0));
            let is_position = lane.simd_lt(left as i32);
            let fits = is_position
                & warp.simd_le(ticks(simd, tolerance.warp))
                & overrun.simd_le(ticks(simd, tolerance.time));
            let price = fits.select(price, f32x8::splat(simd, f32::INFINITY));
            price.store_array(prices);
            cheapest = price.simd_lt(least).select(lane + (block * WIDTH) as i32, cheapest);
            least = least.min(price);
        }
        self.least = least.reduce_min();
        self.cheapest =
            cheapest[least.simd_eq(self.least).to_bitmask().trailing_zeros() as usize % WIDTH] as usize;
    }
}

#[inline(always)]
fn narrow(time: Duration) -> i32 {
    time.0.clamp(-Lanes::NEVER.0, Lanes::NEVER.0) as i32
}

#[inline(always)]
fn cells(row: &[i32], at: usize) -> &[i32; WIDTH] {
    row[at..].first_chunk().expect("every row is padded")
}

#[inline(always)]
fn load<S: Simd>(simd: S, row: &[i32], at: usize) -> i32x8<S> {
    i32x8::load_array_ref(simd, cells(row, at))
}

#[inline(always)]
fn ticks<S: Simd>(simd: S, time: Duration) -> i32x8<S> {
    i32x8::splat(simd, narrow(time))
}

#[inline(always)]
fn priced<S: Simd>(amount: i32x8<S>, rate: i64) -> f32x8<S> {
    amount.to_float::<f32x8<S>>() * rate as f32
}

#[inline(always)]
fn timely<S: Simd>(simd: S, rows: &Rows, stop: Warped, tolerance: Duration) -> Range<usize> {
    let count = rows.from.len() - WIDTH;
    let (reached_by, left_from) = (narrow(stop.latest + tolerance), narrow(stop.earliest_end - tolerance));
    let (mut first, mut end) = (count, 0);
    for at in (0..count).step_by(WIDTH) {
        let is_in_time = load(simd, rows.before.earliest_end, at).simd_le(reached_by);
        let can_go_on = load(simd, rows.after.latest, at).simd_ge(left_from);
        let bits = (is_in_time & can_go_on).to_bitmask() as u32 & ((1 << (count - at).min(WIDTH)) - 1);
        first = first.min(select_unpredictable(bits == 0, count, at + bits.trailing_zeros() as usize));
        end = select_unpredictable(bits == 0, end, at + 32 - bits.leading_zeros() as usize);
    }
    first..end
}
