//! When a route can be driven, what it carries and what it costs: section 2 of the paper.
//!
//! The [`Evaluator`] gives each vehicle its [`Shift`] on a day. A [`Route`] of that shift is judged by
//! the `rules` that are live on it, as it is or with a [`Splice`]. The `timetable` then adds the clock.

mod assignment;
mod bend;
mod breaks;
mod cargo;
mod course;
mod departures;
mod driving;
mod evaluator;
mod glance;
mod goods;
mod haste;
mod hulls;
mod journey;
mod label;
mod lanes;
mod least_broken;
mod node;
mod pegs;
mod reach;
mod route;
mod rule;
mod rules;
mod scheduler;
mod segment;
mod shift;
mod slack;
mod state;
mod timetable;
mod told;
mod verdict;
mod warp;

pub(crate) use assignment::{assign, is_assignable, shortage};
pub(crate) use course::Course;
pub(crate) use evaluator::{Evaluator, Prospect};
pub(crate) use haste::Departures;
pub(crate) use label::Label;
pub(crate) use lanes::{Lanes, Rows};
pub(crate) use least_broken::{Wish, least_broken};
pub(crate) use node::{Node, RuleSet};
pub(crate) use pegs::{Lunchtime, Pegs};
pub(crate) use route::Route;
pub(crate) use rule::{Splice, Support};
pub(crate) use rules::RuleId;
pub(crate) use shift::{BalanceTarget, Shift};
pub(crate) use verdict::{Excess, Verdict};
pub(crate) use warp::Warped;

/// What a rule is written with.
mod prelude {
    pub(super) use super::breaks::Spell;
    pub(super) use super::cargo::Flow;
    pub(super) use super::label::{Label, Labels};
    pub(super) use super::lanes::Lanes;
    pub(super) use super::node::Node;
    pub(super) use super::rule::{Candidate, Memory, RouteRule, Support, Timing};
    pub(super) use super::segment::{Segment, Segments, fold, whole};
    pub(super) use super::shift::Shift;
    pub(super) use super::state::{Driver, Event, Mornings, State};
    pub(super) use super::verdict::{Judgement, Totals, Verdict, require, require_in_any_order};
    pub(super) use super::warp::Warped;
}

#[cfg(test)]
mod tests;
