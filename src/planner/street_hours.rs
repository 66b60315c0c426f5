//! Customers who lie beyond a street that is shut at some of the working hours. Each is walked to from a street that
//! is not, unless the vehicle comes while it is open. Where that is too far, its windows are cut to the street's hours.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};
use rayon::prelude::*;

use super::routing::Routing;
use crate::model::{
    CustomerId, Duration, IndexVec, LatLon, Problem, Profile, Site, Window, index_vec, last_opening,
    merge_windows, next_opening,
};
use crate::roads::{Passage, Snap, TOO_FAR_FROM_ROAD, Way};

/// Metres, as the crow flies.
const LONGEST_WALK: f64 = 300.0;
/// A vehicle is to be out of a street this long before it shuts.
pub(super) const MARGIN: Duration = Duration(5 * 60);
/// For turning round, which a way with no heading leaves out.
const MANOEUVRE: Duration = Duration(2 * 60);
const MOST_ENTRANCES: usize = 3;
const MOST_NAMED: usize = 5;

/// The timed streets of a way in and a way out.
type Entrance = Vec<Met>;

struct Met {
    passage: Passage,
    /// The most seconds of driving between it and the stop.
    lead: f64,
    is_on_way_out: bool,
}

struct Cut {
    windows: Vec<Window>,
    max_late: Duration,
}

/// When the vehicles of a profile may be on the road.
pub(super) fn working_hours(problem: &Problem, profile: Profile) -> Vec<Window> {
    let vehicles = problem.vehicles.iter().filter(|vehicle| vehicle.profile == profile);
    let shifts = vehicles.cartesian_product(problem.period()).filter(|(vehicle, day)| vehicle.works_on(*day));
    let spans = shifts.map(|(vehicle, day)| {
        let hours = |depot: Option<Site>| {
            depot.filter(|_| vehicle.nights == 0).map_or(&[][..], |depot| &problem.depots[depot].hours)
        };
        let leaves = problem.departure_period(vehicle, day);
        let ends = problem
            .end_of_work(vehicle, day)
            .min(leaves.close + vehicle.longest_day().unwrap_or(Duration::DAY));
        // To be back as a street shuts is to be out of it in time.
        Window::new(
            next_opening(hours(Some(vehicle.depot)), leaves.open),
            last_opening(hours(vehicle.end), ends) - Duration::TICK,
        )
    });
    merge_windows(spans.filter(|span| span.open <= span.close).collect())
}

impl Routing {
    /// Where its vehicles start and end.
    pub fn depots(&self, problem: &Problem) -> Vec<Snap> {
        let vehicles = problem.vehicles.iter().filter(|vehicle| vehicle.profile == self.profile);
        let depots = vehicles.flat_map(|vehicle| [Some(vehicle.depot), vehicle.end]).flatten().unique();
        depots.filter_map(|depot| self.snaps[depot.index()]).collect()
    }

    pub fn move_depots_off_timed_streets(&mut self, problem: &Problem) {
        for (depot, snap) in problem.depots.iter().zip(&mut self.snaps) {
            *snap = snap.zip(depot.place.lat_lon()).map(|(snap, at)| self.network.off_timed_street(at, snap));
        }
    }

    /// By customer: whether one of its vehicles could take the order to the door at any working hour.
    pub fn serves_at_all_hours(&self, problem: &Problem) -> IndexVec<CustomerId, bool> {
        let mut serves = index_vec![false; problem.customers.len()];
        self.round_trips(problem)
            .for_each(|(id, .., is_timed)| serves[id] = !is_timed && self.may_serve(problem, id));
        serves
    }

    fn may_serve(&self, problem: &Problem, id: CustomerId) -> bool {
        let customer = &problem.customers[id];
        problem.vehicles.iter_enumerated().any(|(index, vehicle)| {
            let mut loads = vehicle.capacity.iter().zip(customer.demand.iter().zip(&customer.pickup));
            let has_room = customer.most_parts() > 1
                || loads.all(|(most, (&demand, &pickup))| most.is_none_or(|most| demand.max(pickup) <= most));
            vehicle.profile == self.profile && problem.admits(id, index) && has_room
        })
    }

    /// Each customer that is on the roads, with whether the way there or back is timed.
    fn round_trips(
        &self,
        problem: &Problem,
    ) -> impl Iterator<Item = (CustomerId, LatLon, Snap, bool)> + use<> {
        let placed = |id: CustomerId| {
            Some((id, problem.customers[id].place.lat_lon()?, self.snaps[problem.site_of(id).index()]?))
        };
        let placed = problem.customers.indices().filter_map(placed).collect_vec();
        let trips = self
            .network
            .round_trips(&self.depots(problem), &placed.iter().map(|&(.., snap)| snap).collect_vec());
        placed.into_iter().zip(trips).map(|((id, at, snap), trip)| (id, at, snap, trip.is_timed()))
    }

    /// Moves each stop to where it can be made at any working hour. Failing that it cuts the windows, unless the
    /// customer `is_left_to_others`. Returns, by site, the nearer place that holds at some hours.
    pub fn heed_street_hours(
        &mut self,
        problem: &mut Problem,
        is_left_to_others: impl Fn(CustomerId) -> bool,
        warnings: &mut Vec<String>,
    ) -> Vec<Option<Snap>> {
        let (depots, working) = (self.depots(problem), working_hours(problem, self.profile));
        let timed = self.round_trips(problem).filter(|&(.., is_timed)| is_timed).collect_vec();
        let on_foot = self.network.snaps_at_all_hours(
            &depots,
            &timed.iter().map(|&(_, at, ..)| at).collect_vec(),
            LONGEST_WALK,
        );

        let entrances: Vec<_> =
            timed.par_iter().map(|(_, _, snap, _)| self.entrances(&depots, snap)).collect();

        let (mut nearer, mut shut_out) = (vec![None; self.snaps.len()], Vec::new());
        let mut remarks: BTreeMap<String, Vec<CustomerId>> = BTreeMap::new();
        for ((id, at, snap, _), outside, entrances) in izip!(timed, on_foot, entrances) {
            let site = problem.site_of(id).index();
            let Some(first) = entrances.first().and_then(|met| met.first()) else { continue };
            let unread = entrances[0].iter().find_map(|met| self.unreadable(&met.passage));
            let is_workable = |cut: &Cut| {
                cut.windows.iter().cartesian_product(&working).any(|(a, &b)| a.overlap(b).is_some())
            };
            let cut =
                entrances.iter().map(|met| self.cut_to_hours(problem, id, met, &working)).find(is_workable);
            let mut remark = |what: String| remarks.entry(what).or_default().push(id);
            let (street, mode) = (&first.passage.street, self.profile.mode);
            match (outside, cut, unread) {
                (Some(_), cut, unread) => {
                    (self.snaps[site], nearer[site]) = (outside, cut.map(|_| snap));
                    unread
                        .into_iter()
                        .for_each(|why| remark(format!("{why}, so the driver of a {mode} walks to")));
                }
                (None, cut, _) if is_left_to_others(id) || !self.may_serve(problem, id) => {
                    nearer[site] = cut.map(|_| snap);
                    shut_out.push((site, at));
                }
                // Each route that goes there says so.
                (None, _, Some(_)) => {}
                (None, Some(cut), None) => {
                    (problem.customers[id].windows, problem.customers[id].max_late) =
                        (cut.windows, cut.max_late);
                    self.beyond_hours.push(id);
                    remark(format!(
                        "{street} is shut to a {mode} at some hours, and no way is always open; the windows are cut to fit for"
                    ));
                }
                (None, None, None) => {
                    shut_out.push((site, at));
                    remark(format!(
                        "{street} is not open long enough for a {mode} to drive in and out, within the windows and its \
                         working hours; that leaves a long walk, or no way, to"
                    ));
                }
            }
        }
        let (sites, places): (Vec<usize>, Vec<_>) = shut_out.into_iter().unzip();
        let far = self.network.snaps_at_all_hours(&depots, &places, TOO_FAR_FROM_ROAD);
        sites.into_iter().zip(far).for_each(|(site, snap)| self.snaps[site] = snap);
        warnings.extend(remarks.into_iter().map(|(what, who)| format!("{what} {}", listed(problem, &who))));
        nearer
    }

    /// The best from the nearest depot, and then the best that meets none of the same streets, and so on.
    fn entrances(&self, depots: &[Snap], stop: &Snap) -> Vec<Entrance> {
        let (network, mut find) = (&self.network, self.network.way_finder());
        let is_timed = |passage: &Passage| !passage.admits_stops && network.keeps_out_of(passage.closure);
        let met = |ways: [Way; 2]| -> Entrance {
            let on_way = |(way, side): (Way, usize)| {
                let seconds = way.seconds();
                way.passages.into_iter().filter(is_timed).map(move |passage| Met {
                    lead: seconds - passage.margins[side],
                    is_on_way_out: side == 1,
                    passage,
                })
            };
            ways.into_iter().zip(0..).flat_map(on_way).collect()
        };
        let trips = depots.iter().filter_map(|depot| Some((depot, [find(depot, stop)?, find(stop, depot)?])));
        let nearest = trips.min_by_key(|(_, [there, back])| {
            (there.passages.len() + back.passages.len(), there.seconds() as u64)
        });
        let Some((depot, best)) = nearest else { return Vec::new() };
        let (mut entrances, mut shut) = (vec![met(best)], Vec::new());
        while let Some(last) = entrances.last().filter(|_| entrances.len() < MOST_ENTRANCES) {
            // The street that the stop itself is on leaves no choice, and asking would search the whole map.
            if last.iter().any(|met| met.passage.is_last) {
                break;
            }
            shut.extend(last.iter().map(|met| met.passage.closure));
            let Some(ways) = network.way_round(depot, stop, &shut).zip(network.way_round(stop, depot, &shut))
            else {
                break;
            };
            entrances.push(met(ways.into()));
        }
        entrances
    }

    /// What to say of a street whose hours cannot be read.
    pub fn unreadable(&self, passage: &Passage) -> Option<String> {
        let words = self.network.hours(passage.closure).unreadable.as_ref()?;
        Some(format!("the hours of {} cannot be read (\"{words}\")", passage.street))
    }

    /// When service may begin, if each street is to be open while the vehicle is in it.
    fn cut_to_hours(&self, problem: &Problem, id: CustomerId, met: &Entrance, working: &[Window]) -> Cut {
        let customer = &problem.customers[id];
        let vehicles = problem.vehicles.iter().filter(|vehicle| vehicle.profile == self.profile);
        let slowest = vehicles.map(|vehicle| vehicle.speed_factor).fold(1.0, f64::min)
            * problem.traffic.iter().map(|rush| rush.speed_factor).fold(1.0, f64::min);
        let walk = self.walk(problem, problem.site_of(id), self.snaps[problem.site_of(id).index()]).alone();
        let stay = customer.service + customer.setup + walk;
        let barred = met.iter().flat_map(|Met { passage, lead, is_on_way_out }| {
            let lead = Duration((lead / slowest) as i64) + MANOEUVRE;
            let [enters, leaves] = match (is_on_way_out, passage.is_last) {
                (true, _) => [customer.service, stay + lead],
                (false, true) => [Duration::ZERO - lead, stay],
                (false, false) => [Duration::ZERO - lead, Duration::ZERO],
            };
            let shut = self.network.hours(passage.closure).shut.iter();
            shut.map(move |shut| Window::new(shut.open - MARGIN - leaves, shut.close - enters))
        });
        let last_hour = working.last().map_or(Duration::ZERO, |span| span.close);
        let always = [Window::new(Duration::ZERO, last_hour.max(problem.horizon() - Duration::TICK))];
        let mut open = if customer.windows.is_empty() { always.to_vec() } else { customer.windows.clone() };
        let barred = merge_windows(barred.collect());
        for barred in &barred {
            let around = [
                Window::new(Duration::ZERO, barred.open - Duration::TICK),
                Window::new(barred.close + Duration::TICK, Duration::NEVER),
            ];
            open = open
                .into_iter()
                .cartesian_product(around)
                .filter_map(|(own, rest)| own.overlap(rest))
                .collect();
        }
        let spare = |window: &Window| next_opening(&barred, window.close) - window.close - Duration::TICK;
        let max_late =
            open.iter().filter(|_| !barred.is_empty()).map(spare).fold(customer.max_late, Duration::min);
        Cut { windows: open, max_late }
    }
}

/// Such as `A, B, C, D, E and 7 more`.
pub(super) fn listed(problem: &Problem, customers: &[CustomerId]) -> String {
    let named = customers.iter().take(MOST_NAMED).map(|&id| problem.customers[id].label()).join(", ");
    match customers.len().saturating_sub(MOST_NAMED) {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
