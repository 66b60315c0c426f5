//! The rules of a route, a file each, and the list by which the evaluator runs through them.

mod admission;
mod balance;
mod capacity;
mod driving_hours;
mod lateness;
mod limits;
mod load_profile;
mod lunch;
mod nights;
mod odometer;
mod optional;
mod overtime;
mod parts;
mod position;
mod promises;
mod release;
mod reloads;
mod ride;
mod same_vehicle;
mod setup;
mod shipments;
mod task_pay;
mod timed_breaks;
mod traffic;
mod under_way;
mod visit_after;
mod walk;
mod windows;
mod work_break;
pub(super) mod working_time;

pub(super) use capacity::judge_demand;
pub(super) use limits::judge_roads;
pub(super) use ride::Hold;
pub(super) use setup::shared_places;
pub(crate) use walk::Walks;

use self::visit_after as company;
use super::node::RuleSet;
use super::prelude::*;
use crate::model::{Customer, Load};

/// Unrolls each loop over the rules, so that one that is not live costs a single test of a bit.
macro_rules! rules {
    ($($module:ident::$rule:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum RuleId { $($rule),* }

        impl RuleId {
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            pub const CLOCKED: RuleSet = 0 $(| Self::$rule.bit() * matches!($module::$rule::TIMING, Timing::Clocked) as RuleSet)*;
            const COMPOSING: RuleSet = 0 $(| Self::$rule.bit() * matches!($module::$rule::TIMING, Timing::Composes) as RuleSet)*;

            pub fn name(self) -> &'static str {
                match self { $(Self::$rule => $module::$rule::NAME),* }
            }

            pub fn blame(self) -> Option<&'static str> {
                match self { $(Self::$rule => $module::$rule::BLAME),* }
            }

            pub fn support(self) -> Support {
                match self { $(Self::$rule => $module::$rule::SUPPORT),* }
            }
        }

        pub(super) fn concerning(customer: &Customer, flows: &[Flow]) -> RuleSet {
            with_walk(0 $(| RuleId::$rule.bit() * RuleSet::from($module::$rule::concerns(customer, flows)))*)
        }

        pub(super) fn limiting(shift: &Shift) -> RuleSet {
            with_walk(0 $(| RuleId::$rule.bit() * RuleSet::from($module::$rule::limits(shift)))*)
        }

        /// What the rules remember of one route. Those that are not live remember nothing.
        #[derive(Default)]
        pub(super) struct Memories { $($module: <$module::$rule as RouteRule>::Memory),* }

        impl Memories {
            pub fn forget(&mut self, rules: RuleSet, head: usize, tail: usize) {
                $(if RuleId::$rule.is_in(rules) { self.$module.forget(head, tail) })*
            }

            pub fn copy(&mut self, rules: RuleSet, other: &Self) {
                $(if RuleId::$rule.is_in(rules) { self.$module.copy(&other.$module) })*
            }

            pub fn judge(&self, rules: RuleSet, route: &Candidate, verdict: &mut Verdict) -> Judgement {
                $(if RuleId::$rule.is_in(rules) && $module::$rule::can_bind(route, verdict) {
                    $module::$rule::judge(&self.$module, route, verdict)?;
                })*
                Ok(())
            }

            pub fn refresh(&mut self, rules: RuleSet, route: &Candidate, verdict: &mut Verdict) -> Judgement {
                $(if RuleId::$rule.is_in(rules) && $module::$rule::can_bind(route, verdict) {
                    self.$module.refresh(route.shift, route.nodes);
                    $module::$rule::judge(&self.$module, route, verdict)?;
                })*
                Ok(())
            }
        }
    };
}

// The cheap ones come first, and those that lengthen the span before those that read it.
rules! {
    limits::Limits,
    reloads::Reloads,
    capacity::Capacity,
    admission::Admission,
    under_way::UnderWay,
    position::RoutePosition,
    windows::Windows,
    load_profile::LoadProfile,
    shipments::Shipments,
    visit_after::VisitAfter,
    company::Company,
    release::Release,
    odometer::Odometer,
    lunch::Lunch,
    driving_hours::DrivingHours,
    nights::Nights,
    lateness::Lateness,
    work_break::WorkBreak,
    timed_breaks::TimedBreaks,
    ride::Ride,
    traffic::Traffic,
    walk::Walk,
    overtime::Overtime,
    task_pay::TaskPay,
    balance::Balance,
    promises::Promises,
    optional::Optional,
    parts::Parts,
    setup::Setup,
    same_vehicle::SameVehicle,
}

fn with_walk(rules: RuleSet) -> RuleSet {
    if rules & !RuleId::COMPOSING == 0 { rules } else { rules | RuleId::Walk.bit() }
}

impl Memories {
    #[inline(always)]
    pub fn lanes(&self) -> &Lanes {
        &self.windows.lanes
    }

    #[inline(always)]
    pub fn peaks(&self) -> &load_profile::Peaks {
        &self.load_profile
    }

    #[inline(always)]
    pub fn loads(&self) -> &[Load] {
        &self.load_profile.loads
    }
}

impl RuleId {
    pub const BREAKS: RuleSet =
        Self::Lunch.bit() | Self::DrivingHours.bit() | Self::WorkBreak.bit() | Self::TimedBreaks.bit();

    /// Those by which a stop needs others on its route.
    pub const LINKS: RuleSet = Self::Shipments.bit() | Self::Company.bit();

    pub const fn bit(self) -> RuleSet {
        1 << self as RuleSet
    }

    #[inline(always)]
    pub fn is_in(self, rules: RuleSet) -> bool {
        rules & self.bit() != 0
    }
}
