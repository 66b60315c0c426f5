//! The rest of the day as a problem of its own, with the saved tours in it.

use itertools::Itertools;

use super::past::Past;
use super::rows::{Rows, Source, rows_left};
use super::saved::Saved;
use crate::model::{
    Call, Customer, CustomerId, Day, Departure, Depot, IndexVec, Plan, Problem, Promise, Shares, Site,
    Station, StopKind, Tour, UnderWay,
};
use crate::planner::{Planner, is_same_shift};
use crate::solve::Start;

pub(in crate::planner) struct Rest<'a> {
    pub(super) whole: &'a Planner,
    pub planner: Planner,
    pub(super) saved: Vec<Saved<'a>>,
    pub(super) rows: Rows,
    /// What each of its sites is in the whole problem.
    pub(super) stations: IndexVec<Site, Station>,
    /// For each saved route, what is left of it. Its vehicle means nothing if the route has lost it.
    pub(super) tours: Vec<Tour>,
    pub(super) warnings: Vec<String>,
    /// Its rows as they are, if some have been eased.
    pub(super) strict: Option<IndexVec<CustomerId, Customer>>,
}

impl<'a> Rest<'a> {
    /// `old` has the present ids. Unless the plan `is_handed_out`, only its locked routes keep their times.
    pub fn new(whole: &'a Planner, old: &Problem, plan: &'a Plan, is_handed_out: bool) -> Self {
        let (problem, mut warnings) = (whole.problem(), Vec::new());
        let saved = whole.saved_routes(old, plan, &mut warnings);
        let mut rows = rows_left(problem, &saved);
        let mut left = problem.clone();
        left.customers = std::mem::take(&mut rows.customers);
        let mut stations: IndexVec<Site, Station> = problem.depots.indices().map(Station::from).collect();
        for (index, past) in
            saved.iter().enumerate().filter_map(|(index, saved)| Some((index, saved.under_way()?)))
        {
            let start = left
                .depots
                .push(Depot { place: problem.place(past.origin().site).clone(), ..Depot::default() });
            stations.push(past.origin());
            let so_far = rows.by_source[&Source::SoFar(index)];
            left.vehicles[past.route.vehicle].duty.under_way =
                past.state.map(|state| UnderWay { start, so_far, ..state });
        }
        stations.extend(rows.sources.iter().filter_map(|source| match *source {
            Source::SoFar(index) => saved[index].under_way().map(|past| past.origin()),
            _ => source.customer().map(|id| problem.site_of(id).into()),
        }));

        let mut tours = Vec::new();
        for (index, route) in saved.iter().enumerate() {
            let (day, is_told) = (route.day(), is_handed_out || route.route.locked);
            let mut calls =
                Vec::from_iter(rows.by_source.get(&Source::SoFar(index)).copied().map(Call::visit));
            for (at, ahead) in route.ahead.iter().enumerate() {
                let Some(id) = ahead.customer else {
                    calls.push(Call::Reload);
                    continue;
                };
                let Some(row) = rows.find(id, Some((index, at)), ahead.day) else { continue };
                calls.push(rows.call(&left, row, ahead.day, ahead.stop.shares()));
                let promise = Promise { vehicle: route.vehicle, day: ahead.day, start: ahead.stop.start };
                left.customers[row].promises.extend(is_told.then_some(promise));
            }
            if let Some(vehicle) =
                route.vehicle.filter(|_| is_told && (route.past.is_none() || route.under_way().is_some()))
            {
                let departure = Departure { day, time: route.route.leaves(), is_locked: route.route.locked };
                left.vehicles[vehicle].duty.departures.push(departure);
            }
            let mut tour = Tour { vehicle: route.vehicle.unwrap_or_default(), day, calls };
            tour.tidy_reloads();
            tours.push(tour);
        }
        let planner = whole.at(left, &stations.raw, |id| {
            rows.sources
                .iter_enumerated()
                .filter(|(_, own)| own.customer() == Some(id))
                .map(|(row, _)| row)
                .collect()
        });
        Self { whole, planner, saved, rows, stations, tours, warnings, strict: None }
    }

    pub(super) fn problem(&self) -> &Problem {
        self.planner.problem()
    }

    pub(super) fn is_sound(&self, tour: &Tour, start: &Start) -> bool {
        tour.calls.is_empty() || self.planner.choose_course(tour, start).is_sound()
    }

    pub(super) fn is_under_way(&self, tour: &Tour) -> bool {
        self.problem().vehicles[tour.vehicle].duty.under_way.is_some_and(|past| past.day == tour.day)
    }

    /// The saved tours that still have their vehicle and their day, each with the position of its route.
    pub(super) fn kept(&self) -> impl Iterator<Item = (usize, &Tour)> {
        let is_kept = |&(index, tour): &(usize, &Tour)| {
            let saved = &self.saved[index];
            let may_begin = || {
                saved.past.is_none()
                    && tour.day.0 < self.problem().days
                    && self.problem().vehicles[tour.vehicle].works_on(tour.day)
            };
            saved.under_way().is_some() || (saved.vehicle.is_some() && !tour.calls.is_empty() && may_begin())
        };
        self.tours.iter().enumerate().filter(is_kept)
    }

    /// Some tours, with the saved plan's locks and approaches.
    pub fn start(&self, tours: Vec<Tour>) -> Start {
        let mut start = Start::default();
        for (index, (saved, tour)) in self.saved.iter().zip(&self.tours).enumerate() {
            let is_it = |other: &Tour| saved.vehicle == Some(other.vehicle) && other.day == tour.day;
            start.locked_tours.extend(tours.iter().position(is_it).filter(|_| saved.route.locked));
            start.locked_customers.extend(self.rows.by_source.get(&Source::SoFar(index)));
            for (at, ahead) in saved.ahead.iter().enumerate() {
                let Some(row) =
                    ahead.customer.and_then(|id| self.rows.find(id, Some((index, at)), ahead.day))
                else {
                    continue;
                };
                start.locked_customers.extend(ahead.stop.locked.then_some(row));
                start
                    .approaches
                    .extend(ahead.stop.approach.map(|approach| ((tour.vehicle, tour.day, row), approach)));
            }
        }
        Start { tours, ..start }
    }

    fn pasts(&self) -> impl Iterator<Item = (usize, &Past)> {
        self.saved.iter().enumerate().filter_map(|(index, saved)| Some((index, saved.past.as_ref()?)))
    }

    /// What is left of some whole tours. `None` if one of them does not begin with its past.
    pub fn tours_of(&self, whole: &[Tour]) -> Option<Vec<Tour>> {
        let idle = self.pasts().map(|(_, past)| Tour {
            vehicle: past.route.vehicle,
            day: past.route.day,
            calls: Vec::new(),
        });
        let idle = idle.filter(|own| !whole.iter().any(|tour| is_same_shift(tour, own))).collect_vec();
        let mut taken = Vec::new();
        let tours: Option<Vec<Tour>> =
            whole.iter().chain(&idle).map(|tour| self.tour_of(tour, &mut taken)).collect();
        Some(tours?.into_iter().filter(|tour| !tour.calls.is_empty()).collect())
    }

    /// The same for one, which has no calls left if it is over. `taken` has the rows that other tours have used.
    pub fn tour_of(&self, tour: &Tour, taken: &mut Vec<CustomerId>) -> Option<Tour> {
        let (mut left, mut ahead) = (Tour { calls: Vec::new(), ..*tour }, &tour.calls[..]);
        if let Some((index, past)) =
            self.pasts().find(|(_, past)| (tour.vehicle, tour.day) == (past.route.vehicle, past.route.day))
        {
            let mut made = past.route.tour(self.whole.problem());
            made.tidy_reloads();
            ahead = ahead.strip_prefix(&made.calls[..])?;
            let Some(&so_far) = self.rows.by_source.get(&Source::SoFar(index)) else {
                return ahead.is_empty().then_some(left);
            };
            let last =
                past.stops().iter().rfind(|stop| matches!(stop.kind, StopKind::Customer | StopKind::Reload));
            if last.is_some_and(|stop| stop.kind == StopKind::Reload) {
                ahead = ahead.strip_prefix(&[Call::Reload]).unwrap_or(ahead);
            }
            (left.day, left.calls) = (self.saved[index].day(), vec![Call::visit(so_far)]);
        }
        for &call in ahead {
            let Call::Visit { customer, day, shares } = call else {
                left.calls.push(call);
                continue;
            };
            let is_pinned = |&row: &CustomerId| {
                matches!(self.rows.sources[row], Source::Pinned(id, (index, at)) if id == customer && {
                    let ahead = &self.saved[index].ahead[at];
                    ahead.stop.shares() == shares && day.is_none_or(|day| day == ahead.day)
                })
            };
            let pinned = self.rows.sources.indices().filter(is_pinned).filter(|row| !taken.contains(row));
            let pinned = pinned.min_by_key(|&row| !self.problem().admits(row, tour.vehicle));
            taken.extend(pinned);
            let day = day.unwrap_or(left.day);
            let row = pinned.or_else(|| self.rows.find(customer, None, day))?;
            left.calls.push(self.rows.call(self.problem(), row, day, shares));
        }
        Some(left)
    }
}

impl Rows {
    /// The row for a visit to a customer on a day, which may be a stop of a saved route.
    pub(super) fn find(&self, id: CustomerId, at: Option<(usize, usize)>, day: Day) -> Option<CustomerId> {
        let pinned = at.map(|at| Source::Pinned(id, at));
        let others = [Source::Leftover(id, Some(day)), Source::Leftover(id, None), Source::Later(id)];
        pinned.into_iter().chain(others).find_map(|source| self.by_source.get(&source).copied())
    }

    /// `shares` are of the whole order.
    fn call(&self, left: &Problem, row: CustomerId, day: Day, shares: Shares) -> Call {
        let ([held, of], own) = (self.shares[row], &left.customers[row]);
        let shares = match shares.count(of) {
            count if count >= held => Shares::ALL,
            count => {
                let of = left.share_count(&left.group_of(row));
                Shares::some((f64::from(count) * f64::from(of) / f64::from(held)).round() as u32, of)
            }
        };
        Call::Visit { customer: row, day: (own.visits.count() > 1).then_some(day), shares }
    }
}
