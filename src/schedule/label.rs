//! Exact timing of a stretch of route, for every moment at which it might begin.

use smallvec::SmallVec;

use crate::model::{Duration, Window};

/// One way to drive a stretch: begun at `t <= latest`, it ends at `max(t, earliest) + duration`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label {
    pub earliest: Duration,
    pub latest: Duration,
    pub duration: Duration,
}

impl Label {
    /// Fails every join, from either side.
    pub const IMPOSSIBLE: Self =
        Self { earliest: Duration::NEVER, latest: Duration(-Duration::NEVER.0), duration: Duration::ZERO };

    /// The least that is as good as each of some labels. It may allow what none of them does.
    pub fn hull(labels: impl Iterator<Item = Self>) -> Self {
        let cover = |a: Self, b: Self| {
            let duration = a.duration.min(b.duration);
            let earliest = a.earliest_end().min(b.earliest_end()) - duration;
            Self { earliest, latest: a.latest.max(b.latest), duration }
        };
        labels.reduce(cover).unwrap_or(Self::IMPOSSIBLE)
    }

    /// A stop that takes `duration` and may begin within `window`.
    pub fn stop(window: Window, duration: Duration) -> Self {
        Self { earliest: window.open, latest: window.close, duration }
    }

    /// A drive with a break in it, or at its end, that begins within `window`.
    #[inline]
    pub fn drive_with_break(drive: Duration, window: Window, length: Duration) -> Self {
        Self { earliest: window.open - drive, latest: window.close, duration: drive + length }
    }

    #[inline]
    pub fn earliest_end(self) -> Duration {
        self.earliest + self.duration
    }

    /// This stretch, a drive of `travel`, then `next`; `None` if `next` cannot be reached in time.
    #[inline]
    pub fn then(self, travel: Duration, next: Self) -> Option<Self> {
        let shift = self.duration + travel;
        if self.earliest + shift > next.latest {
            return None;
        }
        let reached = shift.max(next.earliest - self.latest);
        Some(Self {
            earliest: (self.earliest + shift).max(next.earliest) - reached,
            latest: self.latest.min(next.latest - shift),
            duration: reached + next.duration,
        })
    }

    /// Whether this label is as good as `other` whenever `other` can begin.
    #[inline]
    pub fn dominates(self, other: Self) -> bool {
        self.latest >= other.latest
            && self.duration <= other.duration
            && self.earliest_end() <= other.earliest_end()
    }
}

/// Every way to drive a stretch that no other way beats. Empty if there is none.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Labels(SmallVec<[Label; 3]>);

impl Clone for Labels {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Labels {
    #[inline]
    pub fn only(label: Label) -> Self {
        Self(SmallVec::from_buf_and_len([label; 3], (label != Label::IMPOSSIBLE).into()))
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Label> + Clone {
        self.0.iter().copied()
    }

    #[inline]
    fn offer(&mut self, label: Label) {
        if !self.0.iter().any(|known| known.dominates(label)) {
            if self.0.iter().any(|&known| label.dominates(known)) {
                self.0.retain(|known| !label.dominates(*known));
            }
            self.0.push(label);
        }
    }

    /// Joins two stretches, keeping the ways that last no longer than `limit`.
    #[inline]
    pub fn then(&self, travel: Duration, next: &Self, limit: Duration) -> Self {
        let mut joined = Self::default();
        joined.add_joins(self.iter(), travel, next, limit);
        joined
    }

    #[inline]
    pub fn add_joins(
        &mut self,
        firsts: impl Iterator<Item = Label>,
        travel: Duration,
        next: &Self,
        limit: Duration,
    ) {
        for first in firsts {
            for label in next.0.iter().filter_map(|&second| first.then(travel, second)) {
                if label.duration <= limit {
                    self.offer(label);
                }
            }
        }
    }
}

impl FromIterator<Label> for Labels {
    fn from_iter<I: IntoIterator<Item = Label>>(labels: I) -> Self {
        Self(labels.into_iter().collect())
    }
}
