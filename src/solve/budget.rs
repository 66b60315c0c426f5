//! How much effort a solver may spend.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// With `iterations` set, they alone pace the search, which makes it repeatable; the deadline then
/// only cuts it short.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    pub deadline: Option<Instant>,
    pub iterations: Option<u64>,
    pub cancelled: Arc<AtomicBool>,
    /// To be left over before the deadline, for explaining each customer that is left out.
    pub for_each_unserved: Duration,
}

impl Budget {
    pub fn is_over(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Without end, unless the clock paces the search.
    pub fn time_left(&self) -> Duration {
        let deadline = self.deadline.filter(|_| self.iterations.is_none());
        deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The first `share` of what is left.
    pub fn part(&self, share: f64) -> Self {
        let now = Instant::now();
        let sooner = |deadline: Instant| now + deadline.saturating_duration_since(now).mul_f64(share);
        Self {
            deadline: if self.iterations.is_some() { self.deadline } else { self.deadline.map(sooner) },
            iterations: self.iterations.map(|count| (count as f64 * share) as u64),
            ..self.clone()
        }
    }
}
