//! A driver's breaks.

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::{Day, Duration, Load, Problem, Scale, Vehicle, Window};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Break {
    /// Begins within the window, on any working day that spans the whole window.
    Within { length: Duration, window: Window },
    /// Due before driving longer than `driving`.
    Every { length: Duration, driving: Duration },
    /// Due before working longer than `work`. A wait that runs into it, or on from it, is part of it.
    After { length: Duration, work: Duration },
    /// VROOM's, which every route takes, however short. With no `max_load`, any load may be on board.
    Compulsory {
        id: u64,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        description: String,
        length: Duration,
        windows: Vec<Window>,
        max_load: Vec<Load>,
    },
}

/// A break that goes by the clock, on one day.
pub(crate) struct TimedBreak<'a> {
    pub length: Duration,
    /// Only a compulsory one has more than one.
    pub windows: SmallVec<[Window; 1]>,
    pub is_compulsory: bool,
    pub max_load: &'a [Load],
}

impl TimedBreak<'_> {
    /// By a day that runs from one time to another.
    pub fn is_owed(&self, began: Duration, ended: Duration) -> bool {
        self.is_compulsory || (began <= self.windows[0].open && self.windows[0].close <= ended)
    }
}

impl Problem {
    /// On the shift that begins on a day. A window that opens before the shift does is the next day's.
    pub fn timed_break<'a>(&self, vehicle: &Vehicle, rule: &'a Break, day: Day) -> Option<TimedBreak<'a>> {
        let on_day = |window: &Window| {
            let is_past =
                self.scale == Scale::Clock && vehicle.depart.is_some_and(|depart| window.open < depart.open);
            window.shifted(self.scale.midnight(day.after(is_past.into())))
        };
        match *rule {
            Break::Within { length, ref window } => Some(TimedBreak {
                length,
                windows: smallvec![on_day(window)],
                is_compulsory: false,
                max_load: &[],
            }),
            Break::Compulsory { length, ref windows, ref max_load, .. } => Some(TimedBreak {
                length,
                windows: windows.iter().map(on_day).collect(),
                is_compulsory: true,
                max_load,
            }),
            Break::Every { .. } | Break::After { .. } => None,
        }
    }

    pub fn timed_breaks<'a>(&self, vehicle: &'a Vehicle, day: Day) -> impl Iterator<Item = TimedBreak<'a>> {
        vehicle.breaks.iter().filter_map(move |rule| self.timed_break(vehicle, rule, day))
    }
}

impl Vehicle {
    /// The breaks that each of its routes takes, however short it is.
    pub fn compulsory_rest(&self) -> Duration {
        let length =
            |rule: &Break| if let Break::Compulsory { length, .. } = *rule { length } else { Duration::ZERO };
        self.breaks.iter().map(length).sum()
    }

    pub fn fold_in_stored_break(&mut self) {
        if let (Some(id), &[Break::Within { length, window }]) =
            (self.stored_break_id.take(), &self.breaks[..])
        {
            self.breaks = vec![Break::Compulsory {
                id,
                description: String::new(),
                length,
                windows: vec![window],
                max_load: Vec::new(),
            }];
        }
    }
}

/// No break is stored as `null`, and one break as itself.
pub(super) mod one_or_many {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Break;

    pub fn serialize<S: Serializer>(breaks: &[Break], to: S) -> Result<S::Ok, S::Error> {
        if breaks.len() > 1 { breaks.serialize(to) } else { breaks.first().serialize(to) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Break>, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Stored {
            One(Option<Break>),
            Many(Vec<Break>),
        }
        Ok(match Stored::deserialize(from)? {
            Stored::One(rule) => Vec::from_iter(rule),
            Stored::Many(rules) => rules,
        })
    }
}
