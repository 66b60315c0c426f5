//! One group of customers, tried in every position, under the rules as they are or as they might be.

use super::board::{Board, Host};
use super::dials::{Dial, all_dials};
use crate::model::{
    Call, Change, Cost, CustomerId, Day, Duration, Instance, Leg, Tour, VehicleId, next_opening,
};
use crate::schedule::{Cargo, Scheduler};

/// A position at which the other customers' windows leave time for a visit.
struct Gap {
    position: usize,
    arrival: Duration,
    latest_start: Duration,
    detour: Leg,
}

pub(crate) struct Case<'a> {
    original: &'a Instance,
    cargo: &'a Cargo,
    board: &'a Board,
    pub(super) group: &'a [CustomerId],
    /// The hosts, routes first and the nearest first, each with its gaps, the least detour first.
    openings: Vec<(&'a Host, Vec<Gap>)>,
    scheduler: Scheduler,
    draft: Tour,
}

impl<'a> Case<'a> {
    pub fn new(original: &'a Instance, cargo: &'a Cargo, board: &'a Board, group: &'a [CustomerId]) -> Self {
        let (site, service) =
            (original.problem.site_of(group[0]), original.problem.customers[group[0]].service);
        let gaps = |host: &Host| {
            let matrix = original.travel.of(host.tour.vehicle);
            let gap = |(position, ends): (usize, &[Option<_>])| {
                let onward = |from| ends[1].map_or(Some(Leg::default()), |to| matrix.leg(from, to));
                let (arrive, skipped) = (matrix.leg(ends[0]?, site)?, onward(ends[0]?).unwrap_or_default());
                // Others of the group may come next, so only the way there is certain.
                let leave = if group.len() > 1 { Leg::default() } else { onward(site)? };
                let detour = Leg {
                    duration: arrive.duration + leave.duration - skipped.duration,
                    distance: arrive.distance + leave.distance - skipped.distance,
                };
                Some(Gap {
                    position,
                    arrival: host.leaves[position] + arrive.duration,
                    latest_start: host.due[position + 1] - leave.duration - service,
                    detour,
                })
            };
            let mut gaps: Vec<Gap> = host
                .sites
                .windows(2)
                .enumerate()
                .filter_map(gap)
                .filter(|gap| gap.arrival <= gap.latest_start)
                .collect();
            gaps.sort_by_key(|gap| gap.detour.duration);
            gaps
        };
        let usable = board.hosts.iter().filter(|host| board.spare_routes > 0 || !host.tour.calls.is_empty());
        let mut openings: Vec<(&Host, Vec<Gap>)> =
            usable.map(|host| (host, gaps(host))).filter(|(_, gaps)| !gaps.is_empty()).collect();
        openings.sort_by_key(|(host, gaps)| (host.tour.calls.is_empty(), gaps[0].detour.duration));
        Self {
            original,
            cargo,
            board,
            group,
            openings,
            scheduler: Scheduler::default(),
            draft: Tour::default(),
        }
    }

    /// The tours that change if the group is served under `rules`, by any vehicle or `only` one.
    pub fn place(&mut self, rules: &Instance, only: Option<VehicleId>) -> Option<Vec<Tour>> {
        let visits = &rules.problem.customers[self.group[0]].visits;
        if visits.count() == 1 {
            return self.place_on(rules, only, None, &[]).map(|(tour, _)| vec![tour]);
        }
        let prices: Vec<Option<Cost>> = rules
            .problem
            .period()
            .map(|day| self.place_on(rules, only, Some(day), &[]).map(|_| Cost::ZERO))
            .collect();
        let mut changed = Vec::new();
        for day in visits.cheapest(&prices)?.1.iter() {
            let (tour, nights) = self.place_on(rules, only, Some(day), &changed)?;
            changed.push((tour, nights));
        }
        let opened = changed.iter().filter(|(tour, _)| tour.customers().count() == self.group.len()).count();
        (opened <= self.board.spare_routes).then(|| changed.into_iter().map(|(tour, _)| tour).collect())
    }

    /// A tour with one visit of the group and its nights, which keeps clear of those `taken`.
    fn place_on(
        &mut self,
        rules: &Instance,
        only: Option<VehicleId>,
        day: Option<Day>,
        taken: &[(Tour, u8)],
    ) -> Option<(Tour, u8)> {
        let problem = &rules.problem;
        let service: Duration = self.group.iter().map(|&member| problem.customers[member].service).sum();
        let Self { openings, scheduler, draft, cargo, group, .. } = self;
        for (host, gaps) in
            openings.iter().filter(|(host, _)| only.is_none_or(|only| only == host.tour.vehicle))
        {
            let (tour, vehicle) = (&host.tour, &problem.vehicles[host.tour.vehicle]);
            let is_overloaded = |measure: usize| {
                let load = host.load[measure]
                    + group.iter().map(|&member| cargo.flow(member, measure).from_depot).sum();
                vehicle.capacity[measure].is_some_and(|most| load.0 / i64::from(vehicle.trips) > most.0)
            };
            let is_out = day.is_none_or(|day| (tour.day..=tour.day.after(vehicle.nights)).contains(&day));
            let is_taken = taken
                .iter()
                .any(|(other, nights)| other.vehicle == tour.vehicle && tour.day <= other.day.after(*nights));
            if !is_out
                || is_taken
                || (0..host.load.len()).any(is_overloaded)
                || !group.iter().all(|&member| problem.admits(member, tour.vehicle))
            {
                continue;
            }
            (draft.vehicle, draft.day) = (tour.vehicle, tour.day);
            for gap in gaps.iter() {
                let is_hopeless = next_opening(&problem.customers[group[0]].windows, gap.arrival)
                    > gap.latest_start
                    || vehicle.max_work.is_some_and(|most| {
                        host.busy + gap.detour.duration + service > most * (i64::from(vehicle.nights) + 1)
                    })
                    || vehicle.max_distance.is_some_and(|most| host.distance + gap.detour.distance > most);
                if is_hopeless {
                    continue;
                }
                let visits = group.iter().map(|&customer| Call::Visit { customer, day });
                let reloads: &[_] = if vehicle.trips > 1 && !tour.calls.is_empty() {
                    &[[0, 0], [1, 0], [0, 1]]
                } else {
                    &[[0, 0]]
                };
                // The first of the group goes into the gap, and the others together at or after it.
                let last_rest = if group.len() > 1 { tour.calls.len() } else { gap.position };
                for (rest, &[before, after]) in (gap.position..=last_rest)
                    .flat_map(|rest| reloads.iter().map(move |reloads| (rest, reloads)))
                {
                    draft.calls.clear();
                    draft.calls.extend(
                        tour.calls[..gap.position]
                            .iter()
                            .chain(&[Call::Reload][..before])
                            .copied()
                            .chain(visits.clone().take(1)),
                    );
                    draft
                        .calls
                        .extend(tour.calls[gap.position..rest].iter().copied().chain(visits.clone().skip(1)));
                    draft.calls.extend([Call::Reload][..after].iter().chain(&tour.calls[rest..]));
                    if before + after > 0 {
                        draft.tidy_reloads();
                    }
                    if let Some(totals) = scheduler
                        .judge(rules, cargo, draft)
                        .filter(|totals| totals.nights <= host.most_nights)
                    {
                        return Some((draft.clone(), totals.nights));
                    }
                }
            }
        }
        None
    }

    /// Whether the group can be placed once some changes are made to `trial`, which is then restored.
    fn works_with(
        &mut self,
        trial: &mut Instance,
        changes: impl Iterator<Item = Change>,
        only: Option<VehicleId>,
    ) -> bool {
        let original = &self.original.problem;
        let mut changes: Vec<Change> = changes.collect();
        let works = changes.iter().all(|change| change.apply(&mut trial.problem).is_some())
            && self.place(trial, only).is_some();
        for change in &mut changes {
            match *change {
                Change::LongerPeriod { .. } => trial.problem.clone_from(original),
                Change::DepotOpensEarlier { .. } | Change::DepotClosesLater { .. } => {
                    trial.problem.depots.clone_from(&original.depots)
                }
                Change::CloseLater { customer, .. }
                | Change::OpenEarlier { customer, .. }
                | Change::ReadyEarlier { customer, .. }
                | Change::Admit { customer, .. } => {
                    let (changed, own) =
                        (&mut trial.problem.customers[customer], &original.customers[customer]);
                    changed.windows.clone_from(&own.windows);
                    (changed.vehicles, changed.ready) = (own.vehicles.clone(), own.ready);
                }
                _ => change.vehicle_mut().into_iter().for_each(|&mut vehicle| {
                    trial.problem.vehicles[vehicle].clone_from(&original.vehicles[vehicle])
                }),
            }
        }
        works
    }

    /// The fewest steps of a dial, from 1 to `most`, with which the group fits, given other changes.
    pub(super) fn least_turn(
        &mut self,
        trial: &mut Instance,
        given: &[Change],
        dial: &Dial,
        most: i64,
        only: Option<VehicleId>,
    ) -> Option<i64> {
        // Its other visits may be made by other vehicles.
        let only = only.filter(|_| {
            self.original.problem.customers[self.group[0]].visits.count() == 1
                || self.board.hosts.iter().all(|host| host.tour.calls.is_empty())
        });
        let mut works = |steps| self.works_with(trial, given.iter().cloned().chain([dial.at(steps)]), only);
        if most < 1 || !works(most) {
            return None;
        }
        let (mut too_few, mut enough) = (0, most);
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough).min(16 * too_few + 16);
            *(if works(middle) { &mut enough } else { &mut too_few }) = middle;
        }
        Some(enough)
    }

    /// Turns every dial of a vehicle all the way, and then each one back as far as it will go. No
    /// change that remains could be smaller. `None` if even all of them are not enough.
    pub(super) fn least_of_all(&mut self, trial: &mut Instance, vehicle: VehicleId) -> Option<Vec<Change>> {
        if self.works_with(trial, std::iter::empty(), Some(vehicle)) {
            return Some(Vec::new());
        }
        let dials = all_dials(self.original, self.group, vehicle);
        let mut turned: Vec<Option<Change>> = dials.iter().map(|dial| Some(dial.at(dial.most))).collect();
        self.works_with(trial, turned.iter().flatten().cloned(), Some(vehicle)).then_some(())?;
        for (index, dial) in dials.iter().enumerate() {
            let furthest = turned[index].take();
            let others: Vec<Change> = turned.iter().flatten().cloned().collect();
            if !self.works_with(trial, others.iter().cloned(), Some(vehicle)) {
                turned[index] = self
                    .least_turn(trial, &others, dial, dial.most, Some(vehicle))
                    .map(|steps| dial.at(steps))
                    .or(furthest);
            }
        }
        Some(turned.into_iter().flatten().collect())
    }

    /// The vehicle of a kind that is idle, or else passes closest.
    pub(super) fn likeliest_vehicle(&self, kind: &[VehicleId]) -> Option<VehicleId> {
        let hosts = self
            .openings
            .iter()
            .map(|(host, _)| &host.tour)
            .filter(|tour| kind.binary_search(&tour.vehicle).is_ok());
        hosts.min_by_key(|tour| !tour.calls.is_empty()).map(|tour| tour.vehicle)
    }
}
