//! The one cost model of the roads, shared by matrices and drawn paths.

use std::ops::{Add, AddAssign, Sub};

use crate::model::{Distance, Duration, Leg};

/// Three numbers in one word, compared in this order: entries into streets that are only for
/// reaching a stop, tenths of a second, and tenths of a metre.
///
/// Adding words adds all three, so the best way carries its own time and distance, and a restricted
/// street is never a short cut yet costs no made-up time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Weight(u64);

const DISTANCE_BITS: u32 = 28;
const TIME_BITS: u32 = 26;
const ENTRY_BITS: u32 = 7;

impl Weight {
    pub const ZERO: Self = Self(0);
    pub const RESTRICTED_ENTRY: Self = Self(1 << (DISTANCE_BITS + TIME_BITS));
    pub const NO_WAY: Self = Self(1 << (DISTANCE_BITS + TIME_BITS + ENTRY_BITS));

    pub fn new(seconds: f64, metres: f64) -> Self {
        let tenths = |value: f64, bits: u32| ((value * 10.0).round() as u64).min((1 << bits) - 1);
        Self(tenths(seconds, TIME_BITS) << DISTANCE_BITS | tenths(metres, DISTANCE_BITS))
    }

    pub fn is_way(self) -> bool {
        self < Self::NO_WAY
    }

    pub fn seconds(self) -> f64 {
        (self.0 >> DISTANCE_BITS & ((1 << TIME_BITS) - 1)) as f64 / 10.0
    }

    pub fn metres(self) -> f64 {
        (self.0 & ((1 << DISTANCE_BITS) - 1)) as f64 / 10.0
    }

    /// The weight of the first `share` of a road.
    pub fn part(self, share: f64) -> Self {
        Self::new(self.seconds() * share, self.metres() * share)
    }

    pub fn leg(self) -> Option<Leg> {
        self.is_way().then(|| Leg {
            duration: Duration((self.seconds() + 0.5) as i64),
            distance: Distance((self.metres() + 0.5) as i64),
        })
    }

    /// `min`, in a form that every processor does several at a time: read as floats, words this
    /// small keep their order, and vector units that lack a 64-bit integer minimum have a float one.
    #[inline]
    pub fn lesser(self, other: Self) -> Self {
        let (a, b) = (f64::from_bits(self.0), f64::from_bits(other.0));
        Self((if a < b { a } else { b }).to_bits())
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
