//! A route in the making, with its exact timing.

use super::model::Kind;
use crate::model::{Cost, Distance, Duration};
use crate::schedule::Label;

#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    /// The customer that it has reached, or the depot.
    pub last: u8,
    distance: Distance,
    driving: Duration,
    pub label: Label,
}

impl Path {
    pub fn starts(kind: &Kind) -> impl Iterator<Item = Self> {
        let (last, distance, driving) = (kind.visits.len() as u8, Distance::ZERO, Duration::ZERO);
        kind.starts.iter().map(move |&label| Self { last, distance, driving, label })
    }

    /// One path for each window in which `next`, a customer or the depot, can be reached.
    #[inline]
    pub fn onward<'k>(self, kind: &'k Kind, next: usize) -> impl Iterator<Item = Self> + 'k {
        let (leg, shift) = (kind.leg(self.last.into(), next), &kind.shift);
        kind.visits.get(next).unwrap_or(&kind.ends).iter().filter_map(move |&stop| {
            let leg = leg?;
            let label = if kind.is_timed { self.label.then(leg.duration, stop)? } else { self.label };
            let (distance, driving) = (self.distance + leg.distance, self.driving + leg.duration);
            let keeps_limits =
                label.duration <= shift.max_work && shift.judge_limits(0, distance, driving).is_ok();
            keeps_limits.then_some(Self { last: next as u8, distance, driving, label })
        })
    }

    /// What has been spent so far, the fixed cost included.
    #[inline]
    pub fn cost(&self, kind: &Kind) -> Cost {
        kind.shift.rates.cost(self.distance, self.driving, self.label.duration, 0)
    }

    /// The cost of the whole route, if it can end here.
    pub fn closed(self, kind: &Kind) -> Option<Cost> {
        self.onward(kind, kind.visits.len()).map(|whole| whole.cost(kind)).min()
    }

    /// Of two paths through the same customers: whether this one is as good, however they go on.
    #[inline]
    pub fn dominates(&self, other: &Self, kind: &Kind) -> bool {
        let on_the_road = |path: &Self| kind.shift.rates.cost(path.distance, path.driving, Duration::ZERO, 0);
        self.last == other.last
            && on_the_road(self) <= on_the_road(other)
            && self.label.dominates(other.label)
            && (kind.shift.vehicle.max_distance.is_none() || self.distance <= other.distance)
            && (kind.shift.vehicle.max_driving.is_none() || self.driving <= other.driving)
    }
}
