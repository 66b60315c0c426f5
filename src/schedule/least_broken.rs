//! Times for steps in a fixed order, where the windows may be missed.
//!
//! Times are reckoned less all the service and driving before them, so that those of the calls only have to be in order. In
//! a best timing each then equals the end of some step's window or bounds, and a dynamic program tries just those.

use std::rc::Rc;

use itertools::Itertools;

use crate::model::{Duration, Window};

#[derive(Clone, Debug)]
pub(crate) struct Wish {
    /// When it ought to begin. Empty means at any time.
    pub windows: Vec<Window>,
    /// When it has to.
    pub bounds: Window,
    pub takes: Duration,
    /// From the call before. A break has none, and falls anywhere along the drive.
    pub drive: Option<Duration>,
}

impl Wish {
    fn missed_by(&self, time: Duration) -> Duration {
        let miss = |window: &Window| (window.open - time).max(time - window.close).max(Duration::ZERO);
        self.windows.iter().map(miss).min().unwrap_or_default()
    }
}

/// The time missed, then the span, then the sum of all times.
type Score = [Duration; 3];

/// A timing of the first steps.
#[derive(Clone, Default)]
struct Partial {
    /// The next step can be no earlier.
    reckoned: Duration,
    score: Score,
    starts: Option<Rc<Link>>,
}

struct Link(Duration, Option<Rc<Link>>);

/// Of partial timings in order of time, those that beat all earlier ones.
fn front(all: impl Iterator<Item = Partial>) -> Vec<Partial> {
    all.fold(Vec::new(), |mut front: Vec<Partial>, partial| {
        if front.last().is_none_or(|earlier| partial.score < earlier.score) {
            front.push(partial);
        }
        front
    })
}

struct Program<'a> {
    wishes: &'a [Wish],
    /// What each step's time is reckoned less.
    offsets: Vec<Duration>,
}

impl Program<'_> {
    /// The drive on which a step lies, or which it ends.
    fn drive_at(&self, at: usize) -> Duration {
        self.wishes[at..].iter().find_map(|wish| wish.drive).unwrap_or_default()
    }

    fn advance(&self, earlier: &[Partial], at: usize, times: &[Duration]) -> Vec<Partial> {
        let wish = &self.wishes[at];
        let in_span = i64::from(at + 1 == self.wishes.len()) - i64::from(at == 0);
        front(times.iter().filter_map(|&reckoned| {
            let time = Some(reckoned + self.offsets[at]).filter(|&time| wish.bounds.contains(time))?;
            let before = earlier[..earlier.partition_point(|partial| partial.reckoned <= reckoned)].last()?;
            let added = [wish.missed_by(time), time * in_span, time];
            let score = std::array::from_fn(|part| before.score[part] + added[part]);
            Some(Partial { reckoned, score, starts: Some(Rc::new(Link(time, before.starts.clone()))) })
        }))
    }

    /// The next call has to follow both the last of some breaks, and the call before them with all of its drive.
    fn through_breaks(
        &self,
        earlier: &[Partial],
        breaks: std::ops::Range<usize>,
        times: &[Duration],
    ) -> Vec<Partial> {
        let drive = self.drive_at(breaks.start);
        let times = times.iter().copied().merge(times.iter().map(|&time| time + drive)).dedup().collect_vec();
        let from = |call: &Partial| {
            let (rested, least) = (
                breaks.clone().fold(vec![call.clone()], |so_far, at| self.advance(&so_far, at, &times)),
                call.reckoned,
            );
            rested.into_iter().map(move |own| Partial { reckoned: least.max(own.reckoned - drive), ..own })
        };
        front(earlier.iter().flat_map(from).sorted_by_key(|partial| (partial.reckoned, partial.score)))
    }
}

/// When each step begins, so that the windows are missed by the least in all, in the shortest span, as early as may be. The
/// first and last steps are calls. `None` if the bounds cannot be kept.
pub(crate) fn least_broken(wishes: &[Wish]) -> Option<Vec<Duration>> {
    let offset = |busy: &mut Duration, wish: &Wish| {
        *busy += wish.drive.unwrap_or_default() + wish.takes;
        Some(*busy - wish.takes)
    };
    let program = Program { wishes, offsets: wishes.iter().scan(Duration::ZERO, offset).collect() };
    let mut times = Vec::new();
    for (at, wish) in wishes.iter().enumerate() {
        let ends = wish.windows.iter().chain([&wish.bounds]).flat_map(|window| [window.open, window.close]);
        for reckoned in ends.filter(|&end| end < Duration::NEVER).map(|end| end - program.offsets[at]) {
            times.extend(
                [reckoned].into_iter().chain(wish.drive.is_none().then(|| reckoned - program.drive_at(at))),
            );
        }
    }
    let times = times.into_iter().sorted().dedup().collect_vec();
    let mut best = program.advance(&[Partial { reckoned: *times.first()?, ..Partial::default() }], 0, &times);
    for (from, to) in wishes.iter().positions(|wish| wish.drive.is_some()).tuple_windows() {
        if to > from + 1 {
            best = program.through_breaks(&best, from + 1..to, &times);
        }
        best = program.advance(&best, to, &times);
    }
    let links = std::iter::successors(best.last()?.starts.as_deref(), |link| link.1.as_deref());
    Some(links.map(|link| link.0).collect_vec().into_iter().rev().collect())
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    const LAST: i64 = 24;

    /// Whether the last of some times can follow the others.
    fn fits(wishes: &[Wish], times: &[Duration]) -> bool {
        let at = times.len() - 1;
        let after = |from: usize, drive| {
            times[from] + wishes[from..at].iter().map(|wish| wish.takes).sum() + drive <= times[at]
        };
        let call_before = wishes[..at].iter().rposition(|wish| wish.drive.is_some());
        wishes[at].bounds.contains(times[at])
            && (at == 0 || after(at - 1, Duration::ZERO))
            && call_before.zip(wishes[at].drive).is_none_or(|(call, drive)| after(call, drive))
    }

    fn score(wishes: &[Wish], times: &[Duration]) -> Score {
        let missed = wishes.iter().zip(times).map(|(wish, &time)| wish.missed_by(time)).sum();
        [missed, times[times.len() - 1] - times[0], times.iter().copied().sum()]
    }

    fn by_trying_all(wishes: &[Wish], times: &[Duration]) -> Option<Score> {
        if times.len() == wishes.len() {
            return Some(score(wishes, times));
        }
        let longer = (0..=LAST).map(|time| [times, &[Duration(time)]].concat());
        longer.filter(|times| fits(wishes, times)).filter_map(|times| by_trying_all(wishes, &times)).min()
    }

    #[test]
    fn no_other_times_miss_less_or_take_less() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut impossible = 0;
        for _ in 0..400 {
            let mut ticks = |most: i64| Duration(random.random_range(0..=most));
            let count = 3 + ticks(3).0;
            let wish = |at: i64| {
                let windows = (0..ticks(2).0)
                    .map(|_| (ticks(LAST), ticks(3)))
                    .map(|(open, long)| Window::new(open, open + long))
                    .collect();
                let (open, is_bound) = (ticks(LAST), ticks(7) == Duration::ZERO);
                let bounds = if is_bound {
                    Window::new(open, (open + ticks(9)).min(Duration(LAST)))
                } else {
                    Window::new(Duration::ZERO, Duration(LAST))
                };
                let is_call = at == 0 || at == count - 1 || ticks(1) == Duration::ZERO;
                Wish { windows, bounds, takes: ticks(3), drive: is_call.then(|| ticks(7 * at.min(1))) }
            };
            let wishes = (0..count).map(wish).collect_vec();
            let found = least_broken(&wishes);
            assert!(found.iter().all(|times| (1..=times.len()).all(|count| fits(&wishes, &times[..count]))));
            assert_eq!(
                found.as_ref().map(|times| score(&wishes, times)),
                by_trying_all(&wishes, &[]),
                "{wishes:?}"
            );
            impossible += usize::from(found.is_none());
        }
        assert!((20..200).contains(&impossible), "{impossible}");
    }
}
