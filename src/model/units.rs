//! Whole-number quantities, so that sums are exact and a time cannot be added to a load.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use serde::{Deserialize, Serialize};

macro_rules! quantity {
    ($(#[$attribute:meta])* $name:ident) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        $(#[$attribute])*
        pub(crate) struct $name(pub i64);

        impl $name {
            pub const ZERO: Self = Self(0);
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Mul<i64> for $name {
            type Output = Self;
            fn mul(self, times: i64) -> Self {
                Self(self.0 * times)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
                parts.fold(Self::ZERO, Add::add)
            }
        }
    };
}

/// A quantity that people write with decimals, held as a whole number of small parts.
macro_rules! decimal {
    ($name:ident, $parts:expr) => {
        impl $name {
            pub const ONE: Self = Self($parts);
        }

        impl From<f64> for $name {
            fn from(value: f64) -> Self {
                Self((value * Self::ONE.0 as f64).round() as i64)
            }
        }

        impl From<$name> for f64 {
            fn from(value: $name) -> f64 {
                value.0 as f64 / $name::ONE.0 as f64
            }
        }
    };
}

quantity! {
    /// A span of time, or a moment counted from the start of day 1. Seconds, or a benchmark's ticks.
    Duration
}

quantity! {
    /// Metres, or a benchmark's ticks.
    Distance
}

quantity! {
    /// An amount of goods in one measure.
    #[serde(from = "f64", into = "f64")]
    Load
}

quantity! {
    /// Money, in no particular currency.
    #[serde(from = "f64", into = "f64")]
    Cost
}

decimal!(Load, 1_000_000);
// A rate with three decimals, per kilometre or per hour, is then a whole number per metre or second.
decimal!(Cost, 18_000_000);

impl Duration {
    /// Later than any real time, with room to add to it.
    pub const NEVER: Self = Self(1 << 60);
    pub const TICK: Self = Self(1);
    pub const MINUTE: Self = Self(60);
    pub const HOUR: Self = Self(3600);
    pub const DAY: Self = Self(86_400);
}

impl Load {
    /// Stands for no limit in the inner loops, with room to add to it.
    pub const UNLIMITED: Self = Self(i64::MAX / 4);

    /// Cuts off the decimals that it cannot hold. Rounded up, three times two thirds would be more than 2.
    pub fn at_most(amount: f64) -> Self {
        let nearest = Self::from(amount);
        let is_above = f64::from(nearest) > amount * (1.0 + 8.0 * f64::EPSILON);
        nearest - Self(is_above.into())
    }
}

impl Cost {
    /// Of a leg that cannot be driven: dearer than any route, with room to add several.
    pub const OUT_OF_REACH: Self = Self(1 << 60);
}

impl std::fmt::Display for Load {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        // A sum of amounts that were cut off falls a few parts short of the round number that it means.
        let short = (-self.0).rem_euclid(1000);
        f64::from(if short < 50 && self.0 > Self::ONE.0 / 10 { *self + Self(short) } else { *self }).fmt(f)
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(format!("{:.2}", f64::from(*self)).trim_end_matches('0').trim_end_matches('.'))
    }
}
