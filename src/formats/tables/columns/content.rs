//! What a column's cells look like.

use serde::Deserialize;

use crate::formats::tables::cells::{
    OrderType, holds_periods, is_blank, parse_clock, parse_degrees, parse_duration, parse_number,
    parse_point, parse_priority, split_amount, split_date, split_stamp,
};
use crate::formats::tables::vocabulary::{VOCABULARY, words};
use crate::model::Duration;

/// A column is judged by this many of its filled cells.
const SAMPLED: usize = 200;

/// A kind of cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Content {
    #[default]
    Anything,
    Text,
    Ids,
    Numbers,
    Amounts,
    Money,
    Durations,
    Times,
    Periods,
    Dates,
    Latitudes,
    Longitudes,
    Points,
    HouseNumbers,
    Postcodes,
    OrderTypes,
    Priorities,
    Flags,
}

impl Content {
    /// Whether a cell can be read as this.
    pub(super) fn admits(self, cell: &str) -> bool {
        let untimed = || split_stamp(cell).map_or(cell, |(_, time)| time);
        match self {
            Self::Anything => true,
            Self::Text => cell.chars().any(char::is_alphabetic),
            Self::Ids => !Self::Times.is_told_by(cell),
            Self::Numbers => parse_number(cell).is_some(),
            Self::Amounts => {
                split_amount(cell)
                    .filter(|(_, unit)| VOCABULARY.seconds(unit).is_none() || unit.len() == 1)
                    .is_some_and(|(number, _)| parse_number(number).is_some_and(|amount| amount >= 0.0))
                    && !Self::Money.admits(cell)
            }
            Self::Money => {
                let is_currency = |word: &String| VOCABULARY.ideas.of(word).contains(&"money");
                cell.contains(|c: char| c.is_ascii_digit())
                    && (cell.contains(['€', '$', '£', '¥']) || words(cell).iter().any(is_currency))
            }
            Self::Durations => parse_duration(cell, Duration::TICK).is_some(),
            Self::Times => {
                parse_clock(untimed()).is_ok() || parse_number(cell).is_some_and(|number| number >= 0.0)
            }
            Self::Periods => {
                holds_periods(untimed())
                    && (parse_number(cell).is_none() || cell.contains('.') && parse_clock(cell).is_ok())
            }
            Self::Dates => split_date(cell).is_some(),
            Self::Latitudes => parse_degrees(cell, true).is_ok(),
            Self::Longitudes => parse_degrees(cell, false).is_ok(),
            Self::Points => parse_point(cell).is_some(),
            Self::HouseNumbers => cell.starts_with(|c: char| c.is_ascii_digit()) && cell.len() <= 12,
            Self::Postcodes => cell.contains(|c: char| c.is_ascii_digit()) && cell.len() >= 3,
            Self::OrderTypes => OrderType::parse(cell).is_some() || Self::Flags.admits(cell),
            Self::Priorities => parse_priority(cell).is_some(),
            Self::Flags => VOCABULARY.says(cell, "yes") || VOCABULARY.says(cell, "no"),
        }
    }

    /// Whether a cell could hardly be anything else.
    fn is_told_by(self, cell: &str) -> bool {
        let shows_clock = || {
            let marks = words(cell);
            let mut marks = marks.iter().map(|word| word.trim_matches(|c: char| c.is_ascii_digit()));
            cell.contains(':')
                || cell.contains(|c: char| c.is_ascii_digit())
                    && marks.any(|mark| matches!(mark, "am" | "pm" | "h" | "uhr" | "uur"))
        };
        let decimals = |number: &str| number.rsplit_once(['.', ',']).map_or(0, |(_, rest)| rest.trim().len());
        match self {
            Self::Times => self.admits(cell) && shows_clock(),
            Self::Periods => {
                let has_minutes =
                    cell.split(|c: char| !c.is_ascii_digit() && c != '.').any(|run| run.len() > 2);
                let is_worded =
                    cell.contains(char::is_alphabetic) && cell.contains(|c: char| c.is_ascii_digit());
                self.admits(cell) && (shows_clock() || has_minutes || is_worded) && !Self::Times.admits(cell)
            }
            Self::Points => self.admits(cell) && (cell.contains(char::is_alphabetic) || decimals(cell) >= 3),
            Self::Latitudes | Self::Longitudes => self.admits(cell) && decimals(cell) >= 3,
            Self::Money => self.admits(cell) || decimals(cell) == 2 && parse_number(cell).is_some(),
            Self::Durations => {
                self.admits(cell)
                    && words(cell)
                        .iter()
                        .any(|word| word.trim_start_matches(char::is_numeric).starts_with("min"))
            }
            Self::OrderTypes => cell.len() > 2 && OrderType::parse(cell).is_some(),
            Self::Postcodes => {
                let shape: String = cell
                    .chars()
                    .map(|c| {
                        if c.is_ascii_digit() {
                            '9'
                        } else if c.is_ascii_uppercase() {
                            'A'
                        } else {
                            c
                        }
                    })
                    .collect();
                matches!(
                    &*shape,
                    "A9 9AA" | "A99 9AA" | "AA9 9AA" | "AA99 9AA" | "AA9A 9AA" | "A9A 9A9" | "9999 AA"
                )
            }
            // An address.
            Self::Text => {
                let is_kind = |word: &String| {
                    (0..word.len()).any(|at| {
                        (at == 0 || word.len() - at > 2)
                            && VOCABULARY.cells.of(&word[at..]).contains(&"street")
                    })
                };
                cell.contains(|c: char| c.is_ascii_digit()) && words(cell).iter().any(is_kind)
            }
            _ => self.admits(cell),
        }
    }
}

/// Some of a column's filled cells.
pub(crate) struct Sample<'a>(pub Vec<&'a str>);

impl<'a> Sample<'a> {
    pub fn of(body: impl Iterator<Item = &'a (usize, Vec<String>)>, index: usize) -> Self {
        let cells = body.filter_map(|(_, cells)| cells.get(index)).filter(|cell| !is_blank(cell));
        Self(cells.map(String::as_str).take(SAMPLED).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn mostly(&self, passes: impl Fn(&str) -> bool) -> bool {
        !self.is_empty() && 2 * self.0.iter().filter(|cell| passes(cell)).count() >= self.0.len()
    }

    pub fn may_be(&self, content: Content) -> bool {
        self.mostly(|cell| content.admits(cell))
    }

    pub fn has_any(&self, content: Content) -> bool {
        self.0.iter().any(|cell| content.admits(cell))
    }

    pub fn is_surely(&self, content: Content) -> bool {
        self.mostly(|cell| content.is_told_by(cell))
    }
}
