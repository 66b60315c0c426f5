//! Routes that are edited in place, and the record of the best ones seen.

mod fine;
mod record;
mod route;
mod solution;

pub(super) use fine::{Excess, Fine};
pub(super) use record::Record;
pub(super) use route::{Route, Scratch, Stop, Sums};
pub(super) use solution::{Score, Solution};

use super::setup::Setup;
use super::timing::Clocks;

/// Everything that stays the same throughout a search.
pub(super) struct World<'a, T> {
    pub setup: &'a Setup<'a>,
    pub clocks: Clocks<T>,
}

impl<'a, T> std::ops::Deref for World<'a, T> {
    type Target = Setup<'a>;

    fn deref(&self) -> &Setup<'a> {
        self.setup
    }
}
