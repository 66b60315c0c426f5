//! Makes the saved tours fit to search from. What a route under way can no longer keep is eased, and left for the
//! checker to flag. From any other route it is taken out, for the search to place again.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::rest::Rest;
use super::saved::{Ahead, Saved};
use crate::model::{CustomerId, Duration, Fault, Load, Problem, Route, Standing, Stop, StopKind, Tour};
use crate::planner::incomplete::drop_incomplete;
use crate::solve::Start;

/// A stop at which the vehicle would wait this much longer than planned may be better made later.
const LONG_WAIT: Duration = Duration(15 * 60);

impl Rest<'_> {
    /// The tours to begin from, with a focus on those who need a place or a better one.
    pub(super) fn carry_over(&mut self, old: &Problem) -> Result<Start, Fault> {
        self.check_places()?;
        let mut start = self.start(self.kept().map(|(_, tour)| tour.clone()).collect());
        let changed = self.rows_ahead(|ahead| ahead.has_changed);
        for tour in &mut start.tours {
            tour.calls
                .retain(|call| call.customer().is_none_or(|row| self.problem().admits(row, tour.vehicle)));
        }
        let mut focus = self.hand_over(old, &mut start.tours);
        drop_incomplete(&self.planner.evaluator, &mut start.tours);
        let pinned = self.rows_ahead(|ahead| ahead.stop.is_pinned);
        for index in 0..start.tours.len() {
            let (tour, shed) = (&start.tours[index], self.shed(&start.tours[index], &start, &changed));
            // Whoever has moved a stop to where it breaks a rule has been told so, and means it.
            if tour.customers().any(|row| pinned.contains(&row))
                && !self.is_under_way(tour)
                && !self.is_sound(&shed, &start)
            {
                start.locked_tours.push(index);
            } else {
                start.tours[index] = shed;
            }
        }
        drop_incomplete(&self.planner.evaluator, &mut start.tours);
        self.check_locks(old, &start)?;

        for index in 0..start.tours.len() {
            let tour = &start.tours[index];
            let is_held = start.locks(tour)
                || tour.customers().skip(1).any(|row| start.locked_customers.contains(&row));
            if self.is_under_way(tour) && !is_held && !self.is_sound(tour, &start) {
                start.tours[index] = self.reorder(tour);
            }
        }
        let late = self.ease(&start);
        self.make_way(&mut start);
        let broken = start
            .tours
            .iter()
            .positions(|tour| self.is_under_way(tour) && !self.is_sound(tour, &start))
            .collect_vec();
        start.locked_tours = start.locked_tours.iter().copied().chain(broken).unique().collect();
        start = start.with_tours(start.tours.iter().filter(|tour| !tour.calls.is_empty()).cloned().collect());
        let placed = start.tours.iter().flat_map(Tour::customers).collect::<HashSet<_>>();
        focus.extend(self.problem().customers.indices().filter(|row| !placed.contains(row)));
        focus.extend(
            self.rows_ahead(|ahead| ahead.is_displaced)
                .into_iter()
                .chain(self.newly_waiting(&start))
                .chain(late.iter().copied()),
        );
        Ok(Start { focus: Some(focus.into_iter().unique().collect()), is_behind: !late.is_empty(), ..start })
    }

    /// A route that now stays away longer takes the place of its vehicle's next.
    fn make_way(&self, start: &mut Start) {
        let away = start.tours.iter().filter(|tour| self.is_under_way(tour));
        let away = away
            .map(|tour| (tour.vehicle, tour.day, tour.day.after(self.planner.evaluator.nights_away(tour))))
            .collect_vec();
        for tour in &mut start.tours {
            if away.iter().any(|&(vehicle, first, last)| {
                vehicle == tour.vehicle && first < tour.day && tour.day <= last
            }) {
                tour.calls.clear();
            }
        }
        drop_incomplete(&self.planner.evaluator, &mut start.tours);
    }

    /// Each stop ahead that has a row, with its route.
    fn stops_ahead(&self) -> impl Iterator<Item = (&Saved<'_>, &Ahead, CustomerId)> {
        self.saved.iter().enumerate().flat_map(move |(index, saved)| {
            let row = move |(at, ahead): (usize, &Ahead)| {
                self.rows.find(ahead.customer?, Some((index, at)), ahead.day)
            };
            saved.ahead.iter().enumerate().filter_map(move |own| Some((saved, own.1, row(own)?)))
        })
    }

    fn rows_ahead(&self, is_wanted: impl Fn(&Ahead) -> bool) -> Vec<CustomerId> {
        self.stops_ahead().filter(|(_, ahead, _)| is_wanted(ahead)).map(|(.., row)| row).collect()
    }

    fn newly_waiting(&self, start: &Start) -> Vec<CustomerId> {
        let waited = self
            .stops_ahead()
            .map(|(_, ahead, row)| (row, ahead.stop.start - ahead.stop.arrival.min(ahead.stop.start)));
        let waited: HashMap<_, _> = waited.collect();
        let routes = start
            .tours
            .iter()
            .filter(|tour| self.is_under_way(tour))
            .map(|tour| self.planner.evaluator.timetable(tour));
        let waits_longer = |stop: Stop| {
            let row = self.problem().customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer)?;
            let is_later = self.problem().customers[row]
                .promises
                .iter()
                .all(|promise| stop.start > promise.start + LONG_WAIT);
            (is_later && stop.start - stop.arrival > *waited.get(&row)? + LONG_WAIT).then_some(row)
        };
        routes.flat_map(|route| route.stops).filter_map(waits_longer).collect()
    }

    /// Takes out as few as will make a tour sound, the changed first. One that is under way loses only those, and only
    /// if that is enough.
    fn shed(&self, tour: &Tour, start: &Start, changed: &[CustomerId]) -> Tour {
        let (problem, is_under_way, mut left) = (self.problem(), self.is_under_way(tour), tour.clone());
        let is_free = |row: CustomerId| {
            let is_open = |&member: &CustomerId| {
                problem.customers[member].standing == Standing::Open
                    && !start.locked_customers.contains(&member)
            };
            problem.group_of(row).iter().all(is_open)
        };
        let may_go = |&row: &CustomerId| {
            !start.locks(tour) && (!is_under_way || changed.contains(&row)) && is_free(row)
        };
        let without = |tour: &Tour, row: CustomerId| {
            let (mut less, group) = (tour.clone(), problem.group_of(row));
            less.calls.retain(|call| call.customer().is_none_or(|other| !group.contains(&other)));
            less.tidy_reloads();
            less
        };
        // What could not be delivered is still on board, and may leave no room for a collection.
        while is_under_way
            && !start.locks(tour)
            && self.planner.evaluator.timetable(&left).fill(problem) > Some(1.0)
        {
            let collects = |&member: &CustomerId| {
                problem.customers[member].from.is_some()
                    || problem.customers[member].pickup.iter().any(|&load| load > Load::ZERO)
            };
            let Some(row) = left
                .customers()
                .filter(|&row| is_free(row) && problem.group_of(row).iter().any(collects))
                .last()
            else {
                break;
            };
            left = without(&left, row);
        }
        let lightened = left.clone();
        while !self.is_sound(&left, start) {
            let free = left
                .customers()
                .filter(may_go)
                .sorted_by_key(|row| changed.contains(row))
                .rev()
                .collect_vec();
            let enough = free
                .iter()
                .find(|&&row| self.planner.evaluator.judge_in_haste(&without(&left, row)).is_some());
            match enough.or(free.first()) {
                Some(&row) => left = without(&left, row),
                None => return if is_under_way { self.without_undeliverable(&lightened) } else { left },
            }
        }
        left
    }

    /// A row that has become a delivery since the vehicle left has nothing on board.
    fn without_undeliverable(&self, tour: &Tour) -> Tour {
        let mut has_reloaded = false;
        let mut kept = tour.clone();
        kept.calls.retain(|call| {
            let row = call.customer().map(|row| &self.problem().customers[row]);
            has_reloaded |= row.is_none();
            has_reloaded
                || row.is_none_or(|row| row.standing == Standing::OnBoard || !row.is_supplied_by_depot())
        });
        kept.tidy_reloads();
        kept
    }

    /// Goods on board cannot wait among the unserved for a slip in their address to be mended.
    fn check_places(&self) -> Result<(), Fault> {
        let problem = self.whole.problem();
        let lost = self.stops_ahead().filter(|(_, ahead, _)| ahead.loaded.is_some()).find_map(
            |(saved, ahead, _)| {
                let row = &problem.customers[ahead.customer?];
                Some((&problem.vehicles[saved.vehicle?].id, row, row.place.not_located.as_ref()?))
            },
        );
        lost.map_or(Ok(()), |(vehicle, row, why)| {
            let what = format!("{vehicle} has left with the goods for {}, and {why}", row.label());
            Err(Fault::new(what, "Correct its place, or change it back").at(format!("customer {}", row.id)))
        })
    }

    fn check_locks(&self, old: &Problem, start: &Start) -> Result<(), Fault> {
        for (index, saved) in self.saved.iter().enumerate().filter(|(_, saved)| saved.past.is_none()) {
            let is_off_road = self
                .whole
                .problem()
                .vehicles
                .iter()
                .any(|own| own.is_off_road && own.id == old.vehicles[saved.route.vehicle].id);
            let held = saved
                .ahead
                .iter()
                .enumerate()
                .filter(|(_, ahead)| saved.route.locked || ahead.stop.is_locked_for_good());
            let held = held
                .filter_map(|(at, ahead)| self.rows.find(ahead.customer?, Some((index, at)), ahead.day))
                .collect_vec();
            let tour = start
                .tours
                .iter()
                .find(|tour| Some(tour.vehicle) == saved.vehicle && tour.day == saved.route.day);
            let holds = |tour: &Tour| {
                let leaves_on_time =
                    || self.planner.evaluator.timetable(tour).leaves() == saved.route.leaves();
                held.iter().all(|row| tour.customers().contains(row))
                    && self.planner.evaluator.judge(tour).is_some()
                    && (!saved.route.locked || leaves_on_time())
            };
            if !(held.is_empty() || is_off_road || tour.is_some_and(holds)) {
                return Err(stuck(old, saved.route));
            }
        }
        Ok(())
    }
}

fn stuck(problem: &Problem, route: &Route) -> Fault {
    let place =
        format!("the route of {} on {}", problem.vehicles[route.vehicle].id, problem.day_name(route.day));
    Fault::new(
        "what is locked in it breaks the present rules, so it cannot be kept",
        "Free it with --unlock or the dashboard's l, or see what is broken with milkrun check",
    )
    .at(place)
}
