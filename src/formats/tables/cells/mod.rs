//! Reads one cell at a time, as people and other programs write them.

mod coordinates;
mod dates;
mod keywords;
mod numbers;
mod plus_code;
mod times;

pub(super) use coordinates::{parse_degrees, parse_point};
pub(super) use dates::{WrittenDate, split_date, split_stamp};
pub(super) use keywords::{OrderType, is_blank, parse_priority};
pub(crate) use numbers::parse_number;
pub(super) use numbers::{Marks, split_amount};
pub(super) use times::{
    by_day, holds_periods, in_english, parse_clock, parse_period, period_between, split_periods,
};
pub(crate) use times::{parse_duration, parse_opening};

#[cfg(test)]
mod tests;
