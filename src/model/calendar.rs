//! Days of the planning period, and windows of time.

use serde::{Deserialize, Serialize};

use super::Duration;

pub(crate) const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// A day of the period, counted from 0. People count from 1: see [`Day::number`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Day(pub u8);

impl Day {
    /// The longest period, which a [`DaySet`] can hold.
    pub const MOST: u8 = 62;

    pub fn from_number(number: u64) -> Option<Self> {
        (1..=u64::from(Self::MOST)).contains(&number).then(|| Self(number as u8 - 1))
    }

    pub fn number(self) -> u8 {
        self.0 + 1
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub fn after(self, nights: u8) -> Self {
        Self(self.0.saturating_add(nights))
    }
}

/// Some days of the period. Stored as a list of day numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<u64>", into = "Vec<u64>")]
pub(crate) struct DaySet(u64);

impl DaySet {
    pub fn first(days: u8) -> Self {
        Self((1 << days.min(Day::MOST)) - 1)
    }

    pub fn contains(self, day: Day) -> bool {
        day.0 < Day::MOST && self.0 >> day.0 & 1 == 1
    }

    pub fn with(self, day: Day) -> Self {
        Self(self.0 | 1 << day.0)
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = Day> + Clone {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let day = (left != 0).then(|| Day(left.trailing_zeros() as u8));
            left &= left.wrapping_sub(1);
            day
        })
    }
}

impl FromIterator<Day> for DaySet {
    fn from_iter<I: IntoIterator<Item = Day>>(days: I) -> Self {
        days.into_iter().fold(Self::default(), Self::with)
    }
}

impl From<DaySet> for Vec<u64> {
    fn from(days: DaySet) -> Self {
        days.iter().map(|day| day.number().into()).collect()
    }
}

impl TryFrom<Vec<u64>> for DaySet {
    type Error = String;

    fn try_from(numbers: Vec<u64>) -> Result<Self, String> {
        numbers.into_iter().map(|n| Day::from_number(n).ok_or(format!("there is no day {n}"))).collect()
    }
}

/// A stretch of time, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Window {
    pub open: Duration,
    pub close: Duration,
}

impl Window {
    /// One that seems to run through the night for longer than this is more likely a slip.
    pub const LONGEST_NIGHT: Duration = Duration(16 * 3600);

    pub fn new(open: Duration, close: Duration) -> Self {
        Self { open, close }
    }

    pub fn contains(self, time: Duration) -> bool {
        self.open <= time && time <= self.close
    }

    pub fn shifted(self, by: Duration) -> Self {
        Self::new(self.open + by, self.close + by)
    }

    pub fn overlap(self, other: Self) -> Option<Self> {
        let shared = Self::new(self.open.max(other.open), self.close.min(other.close));
        (shared.open <= shared.close).then_some(shared)
    }
}

/// The same moments as sorted windows that neither overlap nor touch.
pub(crate) fn merge_windows(mut windows: Vec<Window>) -> Vec<Window> {
    windows.sort_unstable();
    windows.dedup_by(|later, earlier| {
        let joins = later.open <= earlier.close + Duration::TICK;
        if joins {
            earlier.close = earlier.close.max(later.close);
        }
        joins
    });
    windows
}

/// The first moment from `time` on that lies in a window. No windows means always open.
#[inline]
pub(crate) fn next_opening(windows: &[Window], time: Duration) -> Duration {
    let next = windows.get(windows.partition_point(|window| window.close < time));
    if windows.is_empty() { time } else { next.map_or(Duration::NEVER, |window| window.open.max(time)) }
}

/// The last moment up to `time` that lies in a window.
pub(crate) fn last_opening(windows: &[Window], time: Duration) -> Duration {
    let last = windows[..windows.partition_point(|window| window.open <= time)].last();
    if windows.is_empty() {
        time
    } else {
        last.map_or(Duration::ZERO - Duration::NEVER, |window| window.close.min(time))
    }
}
