//! The timing of a stretch that may be late. Time warp (Vidal and others, 2013) is the lateness that it would have
//! if each late stop put the clock back to the end of its window.

use std::hint::select_unpredictable;

use super::label::Label;
use crate::model::Duration;

/// Without warp, it says the same as a [`Label`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Warped {
    pub earliest_end: Duration,
    /// To begin any later adds warp.
    pub latest: Duration,
    /// By the clock, so without the warp.
    pub duration: Duration,
    pub warp: Duration,
}

impl From<Label> for Warped {
    #[inline(always)]
    fn from(label @ Label { latest, duration, .. }: Label) -> Self {
        Self { earliest_end: label.earliest_end(), latest, duration, warp: Duration::ZERO }
    }
}

impl Warped {
    /// This stretch, a drive of `travel`, then `next`.
    #[inline(always)]
    pub fn then(self, travel: Duration, next: Self) -> Self {
        let warp = max(self.earliest_end + travel - next.latest, Duration::ZERO);
        let (arrival, reached) = (self.earliest_end + travel - warp, self.duration + travel - warp);
        Self {
            earliest_end: max(arrival + next.duration, next.earliest_end),
            latest: min(self.latest, next.latest - reached),
            duration: max(reached + next.duration, next.earliest_end - self.latest),
            warp: self.warp + warp + next.warp,
        }
    }

    /// The driver works through the time that is warped away.
    #[inline(always)]
    pub fn span(self) -> Label {
        let Self { earliest_end, latest, duration, warp } = self;
        Label { earliest: earliest_end - duration, latest, duration: duration + warp }
    }
}

// In a loop along a route the compiler would branch on these, and which way they go cannot be predicted.

#[inline(always)]
fn max(a: Duration, b: Duration) -> Duration {
    Duration(select_unpredictable(a.0 > b.0, a.0, b.0))
}

#[inline(always)]
fn min(a: Duration, b: Duration) -> Duration {
    Duration(select_unpredictable(a.0 < b.0, a.0, b.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Window;
    use crate::model::random::Dice;

    #[test]
    fn joins_give_the_least_warp_of_any_departure_and_the_shortest_day_with_it() {
        for seed in 0..2000 {
            let (dice, travel) = (&mut Dice::new(seed), Duration(7));
            let stops = [(); 5].map(|()| {
                let open = Duration(dice.between(0, 80));
                Label::stop(
                    Window::new(open, open + Duration(dice.between(0, 70))),
                    Duration(dice.between(0, 5)),
                )
            });
            let drive = |leaves: i64| {
                let (mut arrives, mut warp) = (Duration(leaves), Duration::ZERO);
                for stop in stops {
                    warp += (arrives - stop.latest).max(Duration::ZERO);
                    arrives = arrives.clamp(stop.earliest, stop.latest) + stop.duration + travel;
                }
                (warp, arrives - travel - Duration(leaves) + warp)
            };
            let join = |stops: &[Label]| {
                stops.iter().map(|&stop| Warped::from(stop)).reduce(|a, b| a.then(travel, b)).unwrap()
            };
            let whole = join(&stops);
            assert_eq!(Some((whole.warp, whole.span().duration)), (0..160).map(drive).min(), "seed {seed}");
            assert!(
                (1..5).all(|cut| join(&stops[..cut]).then(travel, join(&stops[cut..])) == whole),
                "seed {seed}"
            );
        }
    }
}
