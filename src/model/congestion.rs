//! How long a leg takes at one time of day.
//!
//! A leg keeps its path, and is driven at the speed of each moment, so leaving later never arrives earlier. Where
//! only some classes of road are slowed, they count as spread evenly along the leg.

use super::traffic::{Jam, RoadShares};
use super::{Duration, Site, Window};

/// The traffic as one vehicle meets it. Each `leg` is its two ends, and `free` is driving time on free roads.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Congestion<'a> {
    pub jams: &'a [Jam],
    pub shares: &'a [RoadShares],
}

impl<'a> Congestion<'a> {
    /// The seconds that one second of free driving takes.
    #[inline(always)]
    fn slowness(self, jam: &Jam, [from, to]: [Site; 2]) -> f64 {
        jam.by_roads
            .iter()
            .fold(1.0 + jam.everywhere, |sum, &(set, extra)| sum + extra * self.shares[set].of(from, to))
    }

    #[inline(always)]
    fn ahead(self, time: Duration) -> impl Iterator<Item = &'a Jam> {
        self.jams.iter().skip_while(move |jam| jam.hours.close <= time)
    }

    pub fn slows(self, during: Window) -> bool {
        self.ahead(during.open).next().is_some_and(|jam| jam.hours.open < during.close)
    }

    /// To the nearest second.
    #[inline(always)]
    pub fn arrival(self, leg: [Site; 2], leaves: Duration, free: Duration) -> Duration {
        if free == Duration::ZERO || !self.slows(Window::new(leaves, leaves + free)) {
            return leaves + free;
        }
        let (mut now, mut left) = (leaves.0 as f64, free.0 as f64);
        for jam in self.ahead(leaves) {
            let clear = (jam.hours.open.0 as f64 - now).max(0.0);
            if left <= clear {
                break;
            }
            (now, left) = (now + clear, left - clear);
            let (slowness, lasts) = (self.slowness(jam, leg), jam.hours.close.0 as f64 - now);
            if left * slowness <= lasts {
                left *= slowness;
                break;
            }
            (now, left) = (now + lasts, left - lasts / slowness);
        }
        Duration((now + left + 0.5) as i64)
    }

    /// How much free driving is done in a stretch of time, in whole seconds.
    pub fn covered(self, leg: [Site; 2], during: Window) -> Duration {
        let met = self.ahead(during.open).map_while(|jam| Some((jam, jam.hours.overlap(during)?)));
        let lost: f64 = met
            .map(|(jam, shared)| {
                (shared.close - shared.open).0 as f64 * (1.0 - 1.0 / self.slowness(jam, leg))
            })
            .sum();
        during.close - during.open - Duration((lost - 1e-6).ceil() as i64)
    }

    /// The last moment to leave that arrives by some time, or a second or so after it.
    #[inline]
    pub fn departure_for(self, leg: [Site; 2], arrives: Duration, free: Duration) -> Duration {
        if free == Duration::ZERO || !self.slows(Window::new(arrives - free, arrives + Duration::TICK)) {
            return arrives - free;
        }
        let (mut now, mut left) = (arrives.0 as f64 + 0.5, free.0 as f64);
        let behind = self.jams.iter().take_while(|jam| jam.hours.open <= arrives).count();
        for jam in self.jams[..behind].iter().rev() {
            let clear = (now - jam.hours.close.0 as f64).max(0.0);
            if left <= clear {
                break;
            }
            (now, left) = (now - clear, left - clear);
            let (slowness, lasted) = (self.slowness(jam, leg), now - jam.hours.open.0 as f64);
            if left * slowness <= lasted {
                left *= slowness;
                break;
            }
            (now, left) = (now - lasted, left - lasted / slowness);
        }
        Duration((now - left + 1e-6).floor() as i64)
    }

    /// Exactly that moment.
    pub fn last_departure(self, leg: [Site; 2], arrives: Duration, free: Duration) -> Duration {
        let nearly = self.departure_for(leg, arrives, free);
        nearly - Duration((self.arrival(leg, nearly, free) > arrives).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::Dice;
    use crate::model::{Problem, Profile, Rush, Traffic};

    #[test]
    fn leaving_later_never_arrives_earlier_and_both_ends_of_a_leg_agree() {
        for seed in 0..300 {
            let (dice, mut end) = (&mut Dice::new(seed), Duration::ZERO);
            let mut rush = |roads: &[&str]| {
                let open = end + Duration(dice.between(0, 1) * dice.between(1, 300));
                end = open + Duration(dice.between(1, 400));
                let (speed_factor, roads) = (
                    dice.between(5, 100) as f64 / 100.0,
                    roads.iter().map(|&class| class.to_owned()).collect(),
                );
                Rush { hours: Window::new(open, end), days: None, speed_factor, roads }
            };
            let problem =
                Problem { traffic: vec![rush(&[]), rush(&["primary"]), rush(&[])], ..Problem::default() };
            let traffic =
                Traffic::new(&problem, vec![(Profile::default(), vec![RoadShares::from_fn(2, |_, _| 0.4)])]);
            let (roads, leg, free) = (
                traffic.met_by(Profile::default(), Duration::ZERO),
                [Site(0), Site(1)],
                Duration(dice.between(1, 900)),
            );
            let speed = |time: i64| {
                let rush = problem
                    .traffic
                    .iter()
                    .find(|rush| (rush.hours.open.0..rush.hours.close.0).contains(&time));
                rush.map_or(1.0, |rush| {
                    1.0 / (1.0
                        + (1.0 / rush.speed_factor - 1.0) * if rush.roads.is_empty() { 1.0 } else { 0.4 })
                })
            };
            for leaves in (0..end.0 + 5).map(Duration) {
                let arrives = roads.arrival(leg, leaves, free);
                assert!(arrives <= roads.arrival(leg, leaves + Duration::TICK, free), "seed {seed}");
                let last = roads.last_departure(leg, arrives, free);
                assert!(
                    roads.arrival(leg, last, free) <= arrives
                        && arrives < roads.arrival(leg, last + Duration::TICK, free),
                    "seed {seed}"
                );
                if leaves.0 % 50 == 0 {
                    let driven: f64 = (leaves.0..arrives.0).map(speed).sum();
                    assert!((driven - free.0 as f64).abs() < 0.51, "seed {seed}");
                    assert!(
                        (driven - 0.5 - roads.covered(leg, Window::new(leaves, arrives)).0 as f64).abs()
                            < 0.51,
                        "seed {seed}"
                    );
                }
            }
        }
    }
}
