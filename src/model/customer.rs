//! The two kinds of place that a vehicle calls at.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    Cost, CustomerId, Day, DaySet, Duration, Load, Place, Promise, Standing, VehicleId, Window, is_default,
    last_opening, next_opening,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Depot {
    pub id: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    pub place: Place,
    /// Over the whole period, sorted. Empty means always open.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hours: Vec<Window>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Customer {
    pub id: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    pub place: Place,
    /// One amount for each of the problem's measures.
    pub demand: Vec<Load>,
    pub pickup: Vec<Load>,
    /// The most visits that the order may come in, if more than one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_parts: Option<u32>,
    pub service: Duration,
    /// Parking and finding the door. Added to the service, unless the vehicle comes from the same place.
    #[serde(skip_serializing_if = "is_default")]
    pub setup: Duration,
    /// In place of `service` and `setup`, for vehicles of some types. Only VROOM files set this.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub times_by_type: BTreeMap<String, TaskTimes>,
    /// When service may begin, over the whole period, sorted. Empty means at any time.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub windows: Vec<Window>,
    /// How long after a window closes service may still begin, and the price of each tick of that.
    #[serde(skip_serializing_if = "is_default")]
    pub max_late: Duration,
    #[serde(skip_serializing_if = "is_default")]
    pub late_cost: Cost,
    /// The vehicles that may come, sorted; `None` lets all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<Vec<VehicleId>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub requires: Vec<String>,
    pub priority: u8,
    /// Makes the stop optional: what leaving it out costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip_cost: Option<Cost>,
    /// The goods leave the depot no earlier.
    pub ready: Duration,
    /// The customer at which the demand is collected, in place of the depot.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<CustomerId>,
    /// The longest time from the goods' leaving the depot, or their source, to the start of service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_ride: Option<Duration>,
    /// Those that must be served earlier on the same route. They may be served without it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub visit_after: Vec<CustomerId>,
    /// Those of a label's customers that are served share a vehicle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same_vehicle: Option<String>,
    #[serde(skip_serializing_if = "Visits::is_usual")]
    pub visits: Visits,
    #[serde(skip_serializing_if = "Position::is_anywhere")]
    pub route_position: Position,
    /// With none, the kerb side on main roads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_side: Option<StopSide>,
    /// The planner's own columns, such as a phone number.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extra: Vec<(String, String)>,
    /// The table no longer has it. It is kept for the sake of a vehicle that has been there, or is on its way.
    #[serde(skip_serializing_if = "is_default")]
    pub is_cancelled: bool,
    #[serde(skip)]
    pub standing: Standing,
    #[serde(skip)]
    pub promises: Vec<Promise>,
}

impl Customer {
    pub fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }

    /// The planner's own columns as people are shown them: without what the id, the name or the place says.
    pub fn own_cells(&self) -> impl Iterator<Item = &(String, String)> {
        let address =
            self.place.address.iter().flat_map(|own| [&own.street, &own.number, &own.postcode, &own.town]);
        let shown: Vec<&String> = address.chain([&self.name]).collect();
        // A short cell such as `2` may be anything, whatever else has that figure.
        let is_shown = move |value: &str| {
            value.len() > 3 && (value == self.id || shown.iter().any(|own| own.contains(value)))
        };
        self.extra.iter().filter(move |(_, value)| !is_shown(value))
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.own_cells().map(|(column, value)| format!("{column}: {value}"))
    }

    pub fn has_goods(&self) -> bool {
        self.demand.iter().chain(&self.pickup).any(|&load| load > Load::ZERO)
    }

    pub fn is_supplied_by_depot(&self) -> bool {
        self.from.is_none() && self.demand.iter().any(|&load| load > Load::ZERO)
    }

    pub fn may_be_late(&self) -> bool {
        self.max_late > Duration::ZERO && !self.windows.is_empty()
    }

    /// The last window to open by some moment.
    #[inline]
    pub fn window_by(&self, time: Duration) -> Option<Window> {
        self.windows[..self.windows.partition_point(|window| window.open <= time)].last().copied()
    }

    /// The first moment from `time` on at which service may begin, late or not.
    pub fn next_start(&self, time: Duration) -> Duration {
        next_opening(&self.windows, time - self.max_late).max(time)
    }

    /// The last such moment up to `time`.
    pub fn last_start(&self, time: Duration) -> Duration {
        (last_opening(&self.windows, time) + self.max_late).min(time)
    }

    /// Those that come before it on its route: its source, and those that it names.
    pub fn predecessors(&self) -> impl Iterator<Item = CustomerId> + Clone {
        self.from.into_iter().chain(self.visit_after.iter().copied())
    }

    /// How long it takes a vehicle of some type, or of none.
    pub fn times(&self, vehicle_type: Option<&String>) -> TaskTimes {
        let own = vehicle_type.and_then(|name| self.times_by_type.get(name));
        own.copied().unwrap_or(TaskTimes { setup: self.setup, service: self.service })
    }

    /// For vehicles of every type.
    pub fn all_times(&self) -> impl Iterator<Item = TaskTimes> {
        self.times_by_type.values().copied().chain([self.times(None)])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TaskTimes {
    pub setup: Duration,
    pub service: Duration,
}

/// On which side of the vehicle the door may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopSide {
    /// The driving side.
    Kerb,
    /// Either.
    Any,
}

/// Where on its route a visit belongs, in driving order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Position {
    /// Before every stop that is not first.
    First,
    /// Wherever it suits.
    #[default]
    Anywhere,
    /// After every stop that is not last.
    Last,
}

impl Position {
    pub(crate) fn is_anywhere(&self) -> bool {
        *self == Self::Anywhere
    }
}

/// How often a customer is visited in the period, and on which days.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Visits {
    /// Any days from the `first` on will do that are `min_gap` or more apart.
    Spaced {
        count: u8,
        min_gap: u8,
        #[serde(skip)]
        first: Day,
    },
    /// One of these combinations, which are all of one size.
    OneOf(Vec<DaySet>),
}

impl Default for Visits {
    fn default() -> Self {
        Self::spaced(1, 1)
    }
}

impl Visits {
    pub fn spaced(count: u8, min_gap: u8) -> Self {
        Self::Spaced { count, min_gap, first: Day(0) }
    }

    fn is_usual(&self) -> bool {
        *self == Self::default()
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Spaced { count, .. } => usize::from(*count),
            Self::OneOf(patterns) => patterns.first().map_or(0, |days| days.len()),
        }
    }

    /// The days on which some visit might fall, in a period of `days`.
    pub fn possible_days(&self, days: u8) -> DaySet {
        match self {
            Self::Spaced { first: Day(0), .. } => DaySet::first(days),
            Self::Spaced { first, .. } => (first.0..days).map(Day).collect(),
            Self::OneOf(patterns) => {
                patterns.iter().flat_map(|pattern| pattern.iter()).filter(|day| day.0 < days).collect()
            }
        }
    }

    pub fn allow(&self, days: DaySet) -> bool {
        match self {
            Self::Spaced { min_gap, first, .. } => {
                days.len() == self.count()
                    && days.iter().all(|day| day >= *first)
                    && days.iter().zip(days.iter().skip(1)).all(|(a, b)| b.0 - a.0 >= *min_gap)
            }
            Self::OneOf(patterns) => patterns.contains(&days),
        }
    }

    /// The allowed days with the least total price. `prices` has `None` for a day that will not do.
    pub fn cheapest(&self, prices: &[Option<Cost>]) -> Option<(Cost, DaySet)> {
        let price = |day: Day| prices.get(day.index()).copied().flatten();
        let (count, min_gap, earliest) = match self {
            Self::Spaced { count, min_gap, first } => (*count, usize::from(*min_gap).max(1), *first),
            Self::OneOf(patterns) => {
                let total = |days: DaySet| days.iter().map(price).sum::<Option<Cost>>();
                return patterns.iter().filter_map(|&days| Some((total(days)?, days))).min();
            }
        };
        // After each round, `best[d]` is the cheapest way to make that many visits from day `d` on.
        let mut best = [Some((Cost::ZERO, DaySet::default())); Day::MOST as usize + 1];
        for _ in 0..count {
            let fewer = best;
            best[prices.len()] = None;
            for first in (0..prices.len()).rev() {
                let (day, rest) = (Day(first as u8), fewer[(first + min_gap).min(prices.len())]);
                let starting_here =
                    price(day).zip(rest).map(|(price, (total, days))| (price + total, days.with(day)));
                best[first] = [starting_here, best[first + 1]].into_iter().flatten().min();
            }
        }
        best[earliest.index().min(prices.len())]
    }
}
