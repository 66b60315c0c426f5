//! The kinds of road that a planner wants to know of, and that a vehicle may be told to keep off.

use serde::{Deserialize, Serialize};

/// A kind of road that a vehicle may keep off.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RoadKind {
    /// Roads that have to be paid for.
    #[value(alias = "toll", alias = "toll roads", alias = "toll road")]
    Tolls,
    /// Crossings by boat.
    #[value(alias = "ferry")]
    Ferries,
    /// With their slip roads.
    #[value(alias = "motorway", alias = "freeways", alias = "highways")]
    Motorways,
    /// Gravel, dirt and the like.
    #[value(alias = "unpaved roads", alias = "gravel")]
    Unpaved,
}

impl std::fmt::Display for RoadKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl RoadKind {
    pub(crate) const ALL: [Self; 4] = [Self::Tolls, Self::Ferries, Self::Motorways, Self::Unpaved];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Tolls => "toll road",
            Self::Ferries => "ferry",
            Self::Motorways => "motorway",
            Self::Unpaved => "unpaved road",
        }
    }
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, bytemuck::Pod, bytemuck::Zeroable,
)]
#[serde(from = "Vec<RoadKind>", into = "Vec<RoadKind>")]
#[repr(transparent)]
pub(crate) struct RoadKinds(u8);

impl RoadKinds {
    pub fn contains(self, kind: RoadKind) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = RoadKind> {
        RoadKind::ALL.into_iter().filter(move |&kind| self.contains(kind))
    }
}

impl FromIterator<RoadKind> for RoadKinds {
    fn from_iter<I: IntoIterator<Item = RoadKind>>(kinds: I) -> Self {
        Self(kinds.into_iter().fold(0, |bits, kind| bits | 1 << kind as u8))
    }
}

impl From<Vec<RoadKind>> for RoadKinds {
    fn from(kinds: Vec<RoadKind>) -> Self {
        kinds.into_iter().collect()
    }
}

impl From<RoadKinds> for Vec<RoadKind> {
    fn from(kinds: RoadKinds) -> Self {
        kinds.iter().collect()
    }
}

/// A toll road or a ferry that a route uses, or another road that its vehicle was to avoid.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct UsedRoad {
    pub kind: RoadKind,
    pub name: String,
}
