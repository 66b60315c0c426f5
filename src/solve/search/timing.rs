//! What the search keeps about time for each prefix and suffix of a route, in four strengths.

use super::setup::Setup;
use crate::model::{Balance, Break, Duration, Scale, Window};
use crate::schedule::{Label, Labels, return_labels, service_labels, start_labels};

const NEVER: Duration = Duration::NEVER;

/// The rules of one vehicle on one day that bear on joining two stretches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shift {
    pub max_work: Duration,
    /// The window and length of a break.
    pub pause: Option<(Window, Duration)>,
    /// Even a route that does not span the window takes the break.
    pub always_pauses: bool,
}

impl Shift {
    pub const FREE: Self = Self { max_work: NEVER, pause: None, always_pauses: false };

    #[inline]
    pub fn overtime(&self, work: Duration) -> Duration {
        (work - self.max_work).max(Duration::ZERO)
    }
}

pub(super) trait Timing: Clone + Default + Send + Sync {
    const MATTERS: bool = true;
    /// Whether a stretch can last longer than the working time, which is then for the caller to judge.
    const MAY_OVERRUN: bool = false;

    fn stop(labels: impl Iterator<Item = Label>) -> Self;

    fn start(labels: impl Iterator<Item = Label>, _shift: &Shift) -> Self {
        Self::stop(labels)
    }

    fn end(labels: impl Iterator<Item = Label>, _shift: &Shift) -> Self {
        Self::stop(labels)
    }

    fn then(&self, drive: Duration, next: &Self, shift: &Shift) -> Self;

    /// The shortest span of a whole route; `None` if it cannot be driven.
    fn work(&self) -> Option<Duration>;

    fn earliest_end(&self) -> Duration;

    fn latest_start(&self) -> Duration;

    /// Whether the stretch cannot be driven at all.
    fn is_impossible(&self) -> bool {
        self.earliest_end() == NEVER
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Untimed;

impl Timing for Untimed {
    const MATTERS: bool = false;

    fn stop(_: impl Iterator<Item = Label>) -> Self {
        Self
    }

    fn then(&self, _: Duration, _: &Self, _: &Shift) -> Self {
        Self
    }

    fn work(&self) -> Option<Duration> {
        Some(Duration::ZERO)
    }

    fn earliest_end(&self) -> Duration {
        Duration::ZERO
    }

    fn latest_start(&self) -> Duration {
        NEVER
    }
}

/// Fails every join, from either side.
const IMPOSSIBLE: Label = Label { earliest: NEVER, latest: Duration(-NEVER.0), duration: Duration::ZERO };

impl Timing for Label {
    const MAY_OVERRUN: bool = true;

    fn stop(mut labels: impl Iterator<Item = Label>) -> Self {
        labels.next().unwrap_or(IMPOSSIBLE)
    }

    #[inline]
    fn then(&self, drive: Duration, next: &Self, _: &Shift) -> Self {
        Label::then(*self, drive, *next).unwrap_or(IMPOSSIBLE)
    }

    #[inline]
    fn work(&self) -> Option<Duration> {
        (self.earliest != NEVER).then_some(self.duration)
    }

    #[inline]
    fn earliest_end(&self) -> Duration {
        Label::earliest_end(*self)
    }

    #[inline]
    fn latest_start(&self) -> Duration {
        self.latest
    }
}

impl Timing for Labels {
    fn stop(labels: impl Iterator<Item = Label>) -> Self {
        labels.collect()
    }

    #[inline]
    fn then(&self, drive: Duration, next: &Self, shift: &Shift) -> Self {
        Labels::then(self, drive, next, shift.max_work)
    }

    fn work(&self) -> Option<Duration> {
        self.as_slice().iter().map(|label| label.duration).min()
    }

    fn earliest_end(&self) -> Duration {
        self.as_slice().iter().map(Timing::earliest_end).min().unwrap_or(NEVER)
    }

    fn latest_start(&self) -> Duration {
        self.as_slice().iter().map(|label| label.latest).max().unwrap_or(IMPOSSIBLE.latest)
    }
}

/// Two lists, for a break in a window. A stretch is `settled` if it holds the break, or shows that
/// none is owed by leaving after the window opens or ending before it closes.
#[derive(Clone, Default)]
pub(super) struct WithBreak {
    plain: Labels,
    settled: Labels,
}

impl WithBreak {
    fn settled_within(labels: impl Iterator<Item = Label>, when: Window) -> Self {
        let plain: Labels = labels.collect();
        let cut = |label: &Label| {
            Window::new(label.earliest, label.latest)
                .overlap(when)
                .map(|part| Label::stop(part, label.duration))
        };
        Self { settled: plain.as_slice().iter().filter_map(cut).collect(), plain }
    }
}

impl Timing for WithBreak {
    fn stop(labels: impl Iterator<Item = Label>) -> Self {
        Self { plain: labels.collect(), settled: Labels::default() }
    }

    fn start(labels: impl Iterator<Item = Label>, shift: &Shift) -> Self {
        match shift.pause {
            Some(_) if shift.always_pauses => Self::stop(labels),
            Some((window, _)) => {
                Self::settled_within(labels, Window::new(window.open + Duration::TICK, NEVER))
            }
            None => Self { plain: Labels::default(), settled: labels.collect() },
        }
    }

    fn end(labels: impl Iterator<Item = Label>, shift: &Shift) -> Self {
        match shift.pause {
            Some((window, _)) if !shift.always_pauses => {
                Self::settled_within(labels, Window::new(Duration::ZERO, window.close - Duration::TICK))
            }
            _ => Self::stop(labels),
        }
    }

    fn then(&self, drive: Duration, next: &Self, shift: &Shift) -> Self {
        let mut settled = self.settled.then(drive, &next.plain, shift.max_work);
        settled.add_joins(self.plain.as_slice(), drive, &next.settled, shift.max_work);
        if let Some((window, length)) = shift.pause {
            let leg = Label::drive_with_break(drive, window, length);
            for rested in
                self.plain.as_slice().iter().filter_map(|&label| Label::then(label, Duration::ZERO, leg))
            {
                settled.add_joins(&[rested], Duration::ZERO, &next.plain, shift.max_work);
            }
        }
        Self { plain: self.plain.then(drive, &next.plain, shift.max_work), settled }
    }

    fn work(&self) -> Option<Duration> {
        self.settled.work()
    }

    fn earliest_end(&self) -> Duration {
        self.plain.earliest_end().min(self.settled.earliest_end())
    }

    fn latest_start(&self) -> Duration {
        self.plain.latest_start().max(self.settled.latest_start())
    }
}

pub(super) enum TimingNeed {
    None,
    OneWindow,
    SeveralWindows,
    Breaks,
}

impl TimingNeed {
    pub fn of(setup: &Setup) -> Self {
        let problem = setup.problem;
        let several_for_customer = setup.day_spans.iter().any(|&span| {
            problem
                .customers
                .iter()
                .any(|customer| service_labels(&customer.windows, customer.service, span).count() > 1)
        });
        let several_for_depot = setup.kinds.iter().any(|kind| {
            let hours = &problem.depots[kind.vehicle.depot].hours;
            service_labels(hours, Duration::ZERO, kind.span).count() > 1
                || return_labels(problem, kind.vehicle, kind.span).count() > 1
        });
        let is_timeless = problem.scale != Scale::Clock
            && problem.balance != Some(Balance::Time)
            && problem.depots.iter().all(|depot| depot.hours.is_empty())
            && problem
                .customers
                .iter()
                .all(|customer| customer.windows.is_empty() && customer.ready == Duration::ZERO)
            && problem.vehicles.iter().all(|vehicle| {
                vehicle.max_work.is_none()
                    && vehicle.depart.is_none()
                    && vehicle.return_by.is_none()
                    && vehicle.rates.per_work.0 == 0
            });
        if problem.vehicles.iter().any(|vehicle| matches!(vehicle.break_rule, Some(Break::Within { .. }))) {
            Self::Breaks
        } else if several_for_customer || several_for_depot {
            Self::SeveralWindows
        } else if is_timeless {
            Self::None
        } else {
            Self::OneWindow
        }
    }
}

/// The timing of every single stop, worked out once.
pub(super) struct Clocks<T> {
    /// By the route's day, then by node.
    visits: Vec<Vec<T>>,
    /// By kind.
    pub starts: Vec<T>,
    pub ends: Vec<T>,
}

impl<T: Timing> Clocks<T> {
    pub fn new(setup: &Setup) -> Self {
        let problem = setup.problem;
        let customers = || setup.nodes.iter().map(|node| &problem.customers[node.customer]);
        let on_day =
            |&span| customers().map(|c| T::stop(service_labels(&c.windows, c.service, span))).collect();
        let kinds = || setup.kinds.iter();
        Self {
            visits: setup.day_spans.iter().map(on_day).collect(),
            starts: kinds()
                .map(|kind| T::start(start_labels(problem, kind.vehicle, kind.day), &kind.shift))
                .collect(),
            ends: kinds()
                .map(|kind| T::end(return_labels(problem, kind.vehicle, kind.span), &kind.shift))
                .collect(),
        }
    }

    #[inline]
    pub fn visits_on(&self, day: crate::model::Day) -> &[T] {
        &self.visits[day.index()]
    }
}
