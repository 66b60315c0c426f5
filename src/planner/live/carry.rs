//! Makes the saved tours fit to search from. What a route under way can no longer keep is eased, and left for the
//! checker to flag. From any other route it is taken out, for the search to place again.

use itertools::Itertools;

use super::rest::Rest;
use super::saved::Saved;
use crate::model::{
    Cost, CustomerId, Duration, Fault, Load, Problem, Route, Standing, StopKind, Tour, VehicleId, loaded_at,
};
use crate::planner::incomplete::drop_incomplete;
use crate::solve::Start;

/// Easing one stop may move a break, and so make another late.
const EASING_ROUNDS: usize = 3;
/// A stop at which the vehicle would wait this much longer than planned may be better made later.
const LONG_WAIT: Duration = Duration(15 * 60);

impl Rest<'_> {
    fn is_sound(&self, tour: &Tour, start: &Start) -> bool {
        tour.calls.is_empty() || self.planner.choose_course(tour, start).is_sound()
    }

    fn is_under_way(&self, tour: &Tour) -> bool {
        self.problem().vehicles[tour.vehicle].duty.under_way.is_some_and(|past| past.day == tour.day)
    }

    /// More than any move could save.
    pub(super) fn prohibitive_price(&self) -> Cost {
        let dearest = self
            .saved
            .iter()
            .map(|saved| saved.route.cost)
            .chain(self.problem().vehicles.iter().map(|own| own.rates.fixed));
        let most = Cost::OUT_OF_REACH.0 / 64 / (self.problem().customers.len() as i64 + 1);
        Cost(dearest.max().unwrap_or_default().max(Cost::ONE).0.saturating_mul(20).min(most))
    }

    /// The tours to begin from, with a focus on those who need a place or a better one.
    pub(super) fn carry_over(&mut self, old: &Problem) -> Result<Start, Fault> {
        let mut start = self.start(self.kept().map(|(_, tour)| tour.clone()).collect());
        let changed = self.changed_rows();
        for tour in &mut start.tours {
            tour.calls
                .retain(|call| call.customer().is_none_or(|row| self.problem().admits(row, tour.vehicle)));
        }
        let mut focus = self.hand_over(old, &mut start.tours);
        drop_incomplete(&self.planner.evaluator, &mut start.tours);
        for index in 0..start.tours.len() {
            start.tours[index] = self.shed(&start.tours[index], &start, &changed);
        }
        drop_incomplete(&self.planner.evaluator, &mut start.tours);
        self.check_locks(old, &start)?;

        let late = self.ease(&start);
        self.make_way(&mut start);
        let broken = start
            .tours
            .iter()
            .positions(|tour| self.is_under_way(tour) && !self.is_sound(tour, &start))
            .collect_vec();
        start.locked_tours = start.locked_tours.iter().copied().chain(broken).unique().collect();
        start = start.with_tours(start.tours.iter().filter(|tour| !tour.calls.is_empty()).cloned().collect());
        let placed = start.tours.iter().flat_map(Tour::customers).collect::<std::collections::HashSet<_>>();
        focus.extend(self.problem().customers.indices().filter(|row| !placed.contains(row)));
        focus.extend(changed.into_iter().chain(self.newly_waiting(&start)).chain(late.iter().copied()));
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
    fn stops_ahead(&self) -> impl Iterator<Item = (&Saved<'_>, &super::saved::Ahead, CustomerId)> {
        self.saved.iter().enumerate().flat_map(move |(index, saved)| {
            let row = move |(at, ahead): (usize, &super::saved::Ahead)| {
                self.rows.find(ahead.customer?, Some((index, at)), ahead.day)
            };
            saved.ahead.iter().enumerate().filter_map(move |own| Some((saved, own.1, row(own)?)))
        })
    }

    fn changed_rows(&self) -> Vec<CustomerId> {
        self.stops_ahead().filter(|(_, ahead, _)| ahead.has_changed).map(|(.., row)| row).collect()
    }

    fn newly_waiting(&self, start: &Start) -> Vec<CustomerId> {
        let waited = self
            .stops_ahead()
            .map(|(_, ahead, row)| (row, ahead.stop.start - ahead.stop.arrival.min(ahead.stop.start)));
        let waited: std::collections::HashMap<_, _> = waited.collect();
        let routes = start
            .tours
            .iter()
            .filter(|tour| self.is_under_way(tour))
            .map(|tour| self.planner.evaluator.timetable(tour));
        let waits_longer = |stop: crate::model::Stop| {
            let row = self.problem().customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer)?;
            let is_later = self.problem().customers[row]
                .promises
                .iter()
                .all(|promise| stop.start > promise.start + LONG_WAIT);
            (is_later && stop.start - stop.arrival > *waited.get(&row)? + LONG_WAIT).then_some(row)
        };
        routes.flat_map(|route| route.stops).filter_map(waits_longer).collect()
    }

    /// Gives each route that has lost its vehicle to an idle one that can drive all of it. One that is new to the table
    /// takes the route as it is. Returns the rows of the others, which may yet be better off spread out.
    fn hand_over(&mut self, old: &Problem, tours: &mut Vec<Tour>) -> Vec<CustomerId> {
        let (kept, known) = (self.kept().map(|(index, _)| index).collect_vec(), old.vehicles_by_id());
        let (mut loose, mut heirs) = (Vec::new(), Vec::new());
        let orphans = self
            .tours
            .iter()
            .enumerate()
            .filter(|(index, tour)| !kept.contains(index) && !tour.calls.is_empty());
        for (index, orphan) in orphans.filter(|(_, tour)| tour.day.0 < self.problem().days) {
            let evaluator = &self.planner.evaluator;
            let is_idle = |&vehicle: &VehicleId| {
                let clashes =
                    |tour: &Tour| tour.day == orphan.day || self.problem().vehicles[vehicle].nights > 0;
                !tours.iter().any(|tour| tour.vehicle == vehicle && clashes(tour))
            };
            let is_new = |vehicle: VehicleId| !known.contains_key(&*self.problem().vehicles[vehicle].id);
            let is_shared =
                orphan.customers().any(|row| self.problem().customers[row].same_vehicle.is_some())
                    && self.problem().days > 1;
            let offer = |vehicle| {
                Some((!is_new(vehicle), evaluator.judge(&Tour { vehicle, ..orphan.clone() })?.cost, vehicle))
            };
            let best = self
                .problem()
                .vehicles
                .indices()
                .filter(is_idle)
                .filter(|_| !is_shared)
                .filter_map(offer)
                .min();
            let Some((is_spare, _, vehicle)) = best else { continue };
            tours.push(Tour { vehicle, ..orphan.clone() });
            match is_spare {
                true => loose.extend(orphan.customers()),
                false => heirs.push((index, vehicle)),
            }
        }
        for (index, vehicle) in heirs {
            let (left, tour) = (&mut self.planner.evaluator.instance.problem, &self.tours[index]);
            let time = self.saved[index].route.leaves();
            left.vehicles[vehicle].duty.departures.push(crate::model::Departure {
                day: tour.day,
                time,
                is_locked: false,
            });
            for row in tour.customers() {
                left.customers[row]
                    .promises
                    .iter_mut()
                    .for_each(|promise| promise.vehicle = promise.vehicle.or(Some(vehicle)));
            }
        }
        loose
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

    fn check_locks(&self, old: &Problem, start: &Start) -> Result<(), Fault> {
        for (index, saved) in self.saved.iter().enumerate().filter(|(_, saved)| saved.past.is_none()) {
            let is_off_road = self
                .whole
                .problem()
                .vehicles
                .iter()
                .any(|own| own.is_off_road && own.id == old.vehicles[saved.route.vehicle].id);
            let held =
                saved.ahead.iter().enumerate().filter(|(_, ahead)| saved.route.locked || ahead.stop.locked);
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

    /// Lets each stop of a route under way be as late as it now has to be, at a high price. Returns those stops.
    pub(super) fn ease(&mut self, start: &Start) -> Vec<CustomerId> {
        let rate = Cost(
            (self.prohibitive_price().0 / crate::model::NOTABLE_SHIFT.0).clamp(1, Cost::OUT_OF_REACH.0 >> 32),
        );
        let (tours, mut late) =
            (start.tours.iter().filter(|tour| self.is_under_way(tour)).collect_vec(), Vec::new());
        let original = self.problem().customers.clone();
        let overruns = |rest: &Self, tour: &Tour| {
            let (route, problem) = (rest.planner.choose_course(tour, start).timetable(), rest.problem());
            let rides_from = problem.vehicles[tour.vehicle]
                .duty
                .under_way
                .map_or(Duration::ZERO, |past| past.rides_from());
            let overrun = |(at, stop): (usize, &crate::model::Stop)| {
                let row = problem.customer_id(stop.site).filter(|_| stop.kind == StopKind::Customer)?;
                let own = &original[row];
                let window =
                    own.window_by(stop.start).filter(|&window| stop.start > problem.deadline(own, window));
                let ride = own.max_ride.and_then(|most| {
                    Some(stop.start - loaded_at(problem, &route.stops[..=at])?.max(rides_from))
                        .filter(|&ride| ride > most)
                });
                (window.is_some() || ride.is_some()).then(|| {
                    (row, window.map(|window| (stop.start - window.close).max(Duration::TICK)), ride)
                })
            };
            route.stops.iter().enumerate().filter_map(overrun).collect_vec()
        };
        // At first a late stop may be as late as it likes. Once the route is sound, it is held to what it needs.
        for round in 0..=EASING_ROUNDS {
            let unsound = tours.iter().filter(|tour| !self.is_sound(tour, start)).collect_vec();
            let is_last = unsound.is_empty() || round == EASING_ROUNDS;
            let is_eased = |tour: &&&Tour| tour.customers().any(|row| late.contains(&row));
            let timed = if is_last { tours.iter().filter(is_eased).collect_vec() } else { unsound };
            let found = timed.into_iter().flat_map(|tour| overruns(self, tour)).collect_vec();
            if found.is_empty() && late.is_empty() {
                break;
            }
            let mut instance = self.planner.evaluator.instance.clone();
            let ample = if is_last { Duration::ZERO } else { instance.problem.scale.day() };
            for &row in late.iter().filter(|_| is_last) {
                (instance.problem.customers[row].max_late, instance.problem.customers[row].max_ride) =
                    (original[row].max_late, original[row].max_ride);
            }
            for (row, by, ride) in found {
                let own = &mut instance.problem.customers[row];
                (own.max_late, own.late_cost) =
                    by.map_or((own.max_late, own.late_cost), |by| (by + ample, rate));
                own.max_ride = ride.map(|ride| ride + ample).or(own.max_ride);
                late.push(row);
            }
            self.planner = self.planner.with_instance(instance);
            if is_last {
                break;
            }
        }
        late
    }
}

fn stuck(problem: &Problem, route: &Route) -> Fault {
    let place =
        format!("the route of {} on {}", problem.vehicles[route.vehicle].id, problem.day_name(route.day));
    Fault::new(
        "what is locked in it breaks the present rules, so it cannot be kept",
        "Free it with --unlock, or see what is broken with milkrun check",
    )
    .at(place)
}
