//! Runs through the positions of one route: the search's innermost loop.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::single::{Host, drive};
use super::{Inserter, NOWHERE, Place, Shape};
use crate::model::{Cost, Duration};
use crate::solve::search::setup::{Grid, Hop, NodeId};
use crate::solve::search::state::{Route, Stop};
use crate::solve::search::timing::Timing;

/// In a longer route it pays to narrow the places down by time first.
const LONGEST_SCANNED: usize = 12;

impl<T: Timing> Inserter<T> {
    /// Chooses the quickest way to read a leg, and runs the loop with it.
    #[inline]
    pub(super) fn scan(&mut self, host: &Host<T>) {
        let legs = &host.world.legs[host.kind.legs];
        let node = self.node;
        let read = |row: &[i32], stop: &Stop| row[stop.node as usize];
        let alike = |length| Hop { length, drive: length };
        match (&legs.length, legs.length.rows(node), legs.drive.as_ref().and_then(|grid| grid.rows(node))) {
            (_, Some([into, out_of]), None) => {
                self.walk::<true>(host, |from, to| [alike(read(into, from)), alike(read(out_of, to))])
            }
            (_, Some(lengths), Some(drives)) => self.walk::<false>(host, |from, to| {
                [(0, from), (1, to)].map(|(way, stop)| Hop {
                    length: read(lengths[way], stop),
                    drive: read(drives[way], stop),
                })
            }),
            (Grid::Plane { points, rounding }, ..) => {
                let reach = |stop: &Stop| {
                    alike(Grid::measure(points[node as usize], points[stop.node as usize], *rounding))
                };
                let mut last = (NodeId::MAX, Hop::default());
                self.walk::<true>(host, |from, to| {
                    let arrive = if last.0 == from.node { last.1 } else { reach(from) };
                    last = (to.node, reach(to));
                    [arrive, last.1]
                });
            }
            (Grid::Stored { .. }, None, _) => {}
        }
    }

    /// Finds the least detour that is not plainly too late, without branching, and tries that first.
    /// Usually that settles the route. `BY_LENGTH` says that a leg's price follows from its length.
    #[inline(always)]
    fn walk<const BY_LENGTH: bool>(
        &mut self,
        host: &Host<T>,
        mut hops: impl FnMut(&Stop, &Stop) -> [Hop; 2],
    ) {
        let (route, kind) = (host.route, host.kind);
        let visit = &host.world.clocks.visits_on(kind.day)[self.node as usize];
        let service = host.world.node(self.node).service;
        let gauge = Gauge {
            closes: visit.latest_start(),
            earliest_end: visit.earliest_end(),
            service,
            overwork: Duration(route.sums.drive) + route.sums.service + service - kind.shift.max_work,
            host,
        };
        let positions = if route.stops.len() > LONGEST_SCANNED {
            timely_positions(route, visit)
        } else {
            0..route.stops.len() - 1
        };
        let pairs = positions.clone().zip(route.stops[positions.start..].windows(2));
        let (mut least, mut cheapest) = (NOWHERE, 0);
        for (position, pair) in pairs.clone() {
            let price = gauge.price::<BY_LENGTH>(position, pair[0].onward, hops(&pair[0], &pair[1]));
            (least, cheapest) = (least.min(price), select_unpredictable(price < least, position, cheapest));
        }
        if least == NOWHERE || host.floor + least >= self.best.added {
            return;
        }
        if !T::MATTERS && host.is_priced_by_detour(least) {
            let Host { slot, upgrade, .. } = *host;
            self.offer(
                Place { added: host.floor + least, slot, position: cheapest, shape: Shape::Alone, upgrade },
                true,
            );
        } else {
            self.try_position(host, cheapest);
        }
        if self.best.added > host.floor + least {
            for (position, pair) in pairs {
                let price = gauge.price::<BY_LENGTH>(position, pair[0].onward, hops(&pair[0], &pair[1]));
                if price != NOWHERE && host.floor + price < self.best.added && position != cheapest {
                    self.try_position(host, position);
                }
            }
        }
    }
}

/// What is the same for a visit at every position of a route.
struct Gauge<'a, T> {
    host: &'a Host<'a, T>,
    closes: Duration,
    earliest_end: Duration,
    service: Duration,
    /// How far driving and service pass the working time, before the detour.
    overwork: Duration,
}

impl<T: Timing> Gauge<'_, T> {
    /// A lower bound on the price of leaving the leg `direct` for two others, with the overtime.
    #[inline(always)]
    fn price<const BY_LENGTH: bool>(&self, position: usize, direct: Hop, [arrive, leave]: [Hop; 2]) -> Cost {
        let Host { route, kind, fine, .. } = *self.host;
        let further = i64::from(arrive.length + leave.length - direct.length);
        let longer = if BY_LENGTH { further } else { (arrive.drive + leave.drive - direct.drive).into() };
        let detour = if BY_LENGTH { kind.per_length * further } else { kind.price(further, longer) };
        if !T::MATTERS {
            return detour;
        }
        let arrival = route.before[position].earliest_end() + drive(arrive);
        let onward = (arrival + self.service).max(self.earliest_end) + drive(leave);
        let overtime = (self.overwork + Duration(longer)).max(Duration::ZERO);
        let is_timely = (arrival <= self.closes)
            & (onward <= route.onward_from(position + 1).latest_start())
            & (overtime <= fine.tolerance.time);
        select_unpredictable(
            is_timely,
            Cost(detour.0.wrapping_add(fine.per_time.0.wrapping_mul(overtime.0))),
            NOWHERE,
        )
    }
}

/// The positions that are neither too late for the visit, nor too early for the rest of the route.
#[inline(always)]
pub(super) fn timely_positions<T: Timing>(route: &Route<T>, visit: &T) -> Range<usize> {
    let count = route.stops.len() - 1;
    if !T::MATTERS {
        return 0..count;
    }
    let (closes, done) = (visit.latest_start(), visit.earliest_end());
    let end = route.before[..count].partition_point(|prefix| prefix.earliest_end() <= closes);
    count - route.after[..count].partition_point(|suffix| suffix.latest_start() >= done)..end
}
