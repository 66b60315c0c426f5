//! The one cost model of the roads, shared by matrices and drawn paths.

use std::ops::{Add, AddAssign, Sub};

use crate::model::{Distance, Duration, Leg};

/// Three numbers in one word, compared in this order: a penalty for the streets that are used only where there is
/// no other way, tenths of a second, and tenths of a metre.
///
/// Adding words adds all three, so the best way carries its own time and distance, and such a street is never a
/// short cut yet costs no made-up time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Weight(u64);

const DISTANCE_BITS: u32 = 26;
const TIME_BITS: u32 = 24;
const PENALTY_BITS: u32 = 11;
const PENALTY_SHIFT: u32 = DISTANCE_BITS + TIME_BITS;

impl Weight {
    pub const ZERO: Self = Self(0);
    pub const BACKING_OUT: Self = Self(1 << PENALTY_SHIFT);
    /// For entering a street that is only for reaching a stop.
    pub const RESTRICTED_ENTRY: Self = Self(32 << PENALTY_SHIFT);
    /// For entering one that may be shut at that hour.
    pub const TIMED_ENTRY: Self = Self(256 << PENALTY_SHIFT);
    pub const NO_WAY: Self = Self(1 << (PENALTY_SHIFT + PENALTY_BITS));

    pub fn new(seconds: f64, metres: f64) -> Self {
        let tenths = |value: f64, bits: u32| ((value * 10.0).round() as u64).min((1 << bits) - 1);
        Self(tenths(seconds, TIME_BITS) << DISTANCE_BITS | tenths(metres, DISTANCE_BITS))
    }

    /// For a stretch of road of a kind that the vehicle is to avoid: a little for each kilometre begun.
    pub fn for_avoiding(metres: f64) -> Self {
        Self(((metres / 1000.0).ceil() as u64).clamp(2, 16) << PENALTY_SHIFT)
    }

    pub fn penalty(self) -> Self {
        Self(self.min(Self::NO_WAY).0 >> PENALTY_SHIFT << PENALTY_SHIFT)
    }

    pub fn is_way(self) -> bool {
        self < Self::NO_WAY
    }

    /// Of a second, and of a metre.
    fn tenths(self) -> [u64; 2] {
        [self.0 >> DISTANCE_BITS & ((1 << TIME_BITS) - 1), self.0 & ((1 << DISTANCE_BITS) - 1)]
    }

    pub fn seconds(self) -> f64 {
        self.tenths()[0] as f64 / 10.0
    }

    pub fn metres(self) -> f64 {
        self.tenths()[1] as f64 / 10.0
    }

    /// The weight of the first `share` of a road.
    pub fn part(self, share: f64) -> Self {
        Self::new(self.seconds() * share, self.metres() * share)
    }

    pub fn leg(self) -> Option<Leg> {
        let [seconds, metres] = self.tenths().map(|tenths| ((tenths + 5) / 10) as i64);
        self.is_way().then_some(Leg { duration: Duration(seconds), distance: Distance(metres) })
    }

    /// `min`, in a form that every processor does several at a time: read as floats, words this
    /// small keep their order, and vector units that lack a 64-bit integer minimum have a float one.
    #[inline]
    pub fn lesser(self, other: Self) -> Self {
        let (a, b) = (f64::from_bits(self.0), f64::from_bits(other.0));
        Self((if a < b { a } else { b }).to_bits())
    }
}

impl From<Weight> for u64 {
    fn from(weight: Weight) -> Self {
        weight.0
    }
}

impl Add for Weight {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Weight {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Weight {
    type Output = Self;

    /// `other` must be a part of `self`.
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}
