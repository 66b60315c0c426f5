//! A vehicle's size, and the limits that signs put on it.

use super::measure::{self, Limit};
use crate::model::{Mode, Profile};

/// The share of its weight that a vehicle's heaviest axle bears, and the most that road law lets one bear.
const AXLE_SHARE: f64 = 0.6;
const HEAVIEST_AXLE: f64 = 11.5;
/// `maxheight=below_default` gives no figure. A van passes under most such places, and a truck under few.
const BELOW_DEFAULT: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) enum Dimension {
    Height,
    Width,
    Length,
    Weight,
    AxleLoad,
}

pub(super) const LIMIT_KEYS: [(&str, Dimension); 10] = [
    ("maxheight", Dimension::Height),
    ("maxheight:physical", Dimension::Height),
    ("maxwidth", Dimension::Width),
    ("maxwidth:physical", Dimension::Width),
    ("maxlength", Dimension::Length),
    ("maxweight", Dimension::Weight),
    ("maxweightrating", Dimension::Weight),
    ("maxgcweight", Dimension::Weight),
    ("maxgcweightrating", Dimension::Weight),
    ("maxaxleload", Dimension::AxleLoad),
];

impl Dimension {
    pub fn read(self, text: &str) -> Limit {
        match self {
            Self::Height if text == "below_default" => Limit::Of(BELOW_DEFAULT),
            Self::Height | Self::Width | Self::Length => measure::metres(text),
            Self::Weight | Self::AxleLoad => measure::tonnes(text),
        }
    }

    /// In metres or tonnes.
    pub fn of(self, profile: Profile) -> f64 {
        let [height, width, length, weight] = match profile.mode {
            Mode::Car => [1.6, 1.8, 4.5, 1.8],
            Mode::Van => [2.5, 2.0, 5.9, 3.5],
            Mode::Truck => [3.8, 2.5, 10.0, 18.0],
            Mode::Bike => [1.8, 0.8, 2.5, 0.2],
        };
        match self {
            Self::Height => profile.height.unwrap_or(height),
            Self::Width => profile.width.unwrap_or(width),
            Self::Length => profile.length.unwrap_or(length),
            Self::Weight => profile.weight.unwrap_or(weight),
            Self::AxleLoad => (AXLE_SHARE * Self::Weight.of(profile)).min(HEAVIEST_AXLE),
        }
    }
}
