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
        let last = kind.visits.len() as u8;
        kind.starts.iter().map(move |&label| Self {
            last,
            distance: Distance::ZERO,
            driving: Duration::ZERO,
            label,
        })
    }

    /// One path for each window in which `next`, a customer or the depot, can be reached.
    #[inline]
    pub fn onward<'k>(self, kind: &'k Kind, next: usize) -> impl Iterator<Item = Self> + 'k {
        let (leg, shift) = (kind.leg(self.last.into(), next), &kind.shift);
        kind.visits.get(next).unwrap_or(&kind.ends).iter().filter_map(move |&stop| {
            let leg = leg?;
            let label = if kind.is_timed { self.label.then(leg.duration, stop)? } else { self.label };
            let path = Self {
                last: next as u8,
                distance: self.distance + leg.distance,
                driving: self.driving + leg.duration,
                label,
            };
            (label.duration <= shift.max_work && shift.judge_limits(0, path.distance, path.driving).is_ok())
                .then_some(path)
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
