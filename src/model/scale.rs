//! What a tick of time or distance means, and how to say it to a person.

use serde::{Deserialize, Serialize};

use super::{Day, Distance, Duration, Window};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scale {
    /// Seconds and metres.
    #[default]
    Clock,
    /// Seconds and metres, with all the time in one long day, as VROOM has it.
    Endless { day: Duration },
    /// A file's own units, each cut into ticks.
    Benchmark {
        ticks_per_unit: i64,
        /// Longer than any route, so that it limits nothing.
        day: Duration,
        /// The id of the file's first node.
        first_node: i64,
    },
}

impl Scale {
    /// Whether ticks are seconds and metres.
    pub fn is_real(self) -> bool {
        !matches!(self, Self::Benchmark { .. })
    }

    pub fn day(self) -> Duration {
        match self {
            Self::Clock => Duration::DAY,
            Self::Endless { day } | Self::Benchmark { day, .. } => day,
        }
    }

    pub fn midnight(self, day: Day) -> Duration {
        self.day() * i64::from(day.0)
    }

    pub fn ticks_per_unit(self) -> i64 {
        match self {
            Self::Clock | Self::Endless { .. } => 1,
            Self::Benchmark { ticks_per_unit, .. } => ticks_per_unit,
        }
    }

    pub fn units(self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks_per_unit() as f64
    }

    pub fn ticks(self, units: f64) -> i64 {
        (units * self.ticks_per_unit() as f64).round() as i64
    }

    pub fn day_of(self, time: Duration) -> Day {
        Day((time.0 / self.day().0).clamp(0, Day::MOST.into()) as u8)
    }

    /// The time of day, such as `08:05`.
    pub fn clock(self, time: Duration) -> String {
        let ticks = time.0.rem_euclid(self.day().0);
        match self {
            Self::Clock => format!("{:02}:{:02}", ticks / 3600, ticks / 60 % 60),
            Self::Endless { .. } => {
                let days = time.0.div_euclid(Duration::DAY.0);
                Self::Clock.clock(time) + &if days == 0 { String::new() } else { format!("{days:+}") }
            }
            Self::Benchmark { .. } => format!("{}", (self.units(ticks) * 10.0).round() / 10.0),
        }
    }

    pub fn period(self, window: Window) -> String {
        if window.open == window.close {
            return self.clock(window.open);
        }
        let close = self.clock(window.close);
        format!("{}-{}", self.clock(window.open), if close == "00:00" { "24:00" } else { &close })
    }

    /// A length of time, such as `45s`, `12m` or `1h05`.
    pub fn span(self, span: Duration) -> String {
        let minutes = (span.0 + 30) / 60;
        match self {
            Self::Benchmark { .. } => self.units(span.0).to_string(),
            _ if (1..60).contains(&span.0) => format!("{}s", span.0),
            _ if minutes < 60 => format!("{minutes}m"),
            _ => format!("{}h{:02}", minutes / 60, minutes % 60),
        }
    }

    /// Such as `12m to spare`.
    pub(crate) fn to_spare(self, slack: Duration) -> String {
        if slack > Duration::ZERO {
            format!("{} to spare", self.span(slack))
        } else {
            "no time to spare".to_owned()
        }
    }

    pub fn length(self, distance: Distance) -> String {
        match self {
            Self::Benchmark { .. } => self.units(distance.0).to_string(),
            _ if distance.0 < 1000 => format!("{} m", distance.0),
            _ => format!("{:.1} km", distance.0 as f64 / 1000.0),
        }
    }
}
