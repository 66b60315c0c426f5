//! One group of customers, tried in every position, under the rules as they are or as they might be.

use smallvec::SmallVec;

use super::openings::{CandidateRoute, Openings};
use super::relaxations::{Relaxation, all_relaxations};
use crate::model::{Call, Change, Cost, CustomerId, Day, Duration, StopKind, Tour, VehicleId, next_opening};
use crate::schedule::{Evaluator, Excess, Node};

/// A position at which the other customers' windows leave time for a visit.
struct Gap {
    after: usize,
    arrival: Duration,
    latest_start: Duration,
    detour: Duration,
}

pub(super) struct Placement<'a> {
    original: &'a Evaluator,
    openings: &'a Openings,
    pub group: &'a [CustomerId],
    /// Routes before idle vehicles and the nearest first, each with its gaps, the least detour first.
    candidates: Vec<(&'a CandidateRoute, Vec<Gap>)>,
}

impl<'a> Placement<'a> {
    pub fn new(original: &'a Evaluator, openings: &'a Openings, group: &'a [CustomerId]) -> Self {
        let site = original.problem().site_of(group[0]);
        let gaps = |CandidateRoute { tour, route, leeway, .. }: &CandidateRoute| {
            let shift = original.shift(tour.vehicle, tour.day);
            let gap = |(after, ends): (usize, &[Node])| {
                let arrive = shift.edge(ends[0].site, site).leg()?.duration;
                // Others of the group may come next, so only the way there is certain.
                let leave = if group.len() > 1 {
                    Duration::ZERO
                } else {
                    shift.edge(site, ends[1].site).leg()?.duration
                };
                let (arrival, latest_start) =
                    (leeway[after][1] + arrive, leeway[after + 1][0] - leave - shift.sites[site].service);
                (arrival <= latest_start).then_some(Gap {
                    after,
                    arrival,
                    latest_start,
                    detour: arrive + leave - ends[0].onward.duration(),
                })
            };
            let mut gaps: Vec<Gap> = route.nodes.windows(2).enumerate().filter_map(gap).collect();
            gaps.sort_by_key(|gap| gap.detour);
            gaps
        };
        let usable = openings
            .candidates
            .iter()
            .filter(|candidate| openings.spare_routes > 0 || !candidate.route.is_empty());
        let mut candidates: Vec<_> = usable
            .map(|candidate| (candidate, gaps(candidate)))
            .filter(|(_, gaps)| !gaps.is_empty())
            .collect();
        candidates.sort_by_key(|(candidate, gaps)| (candidate.route.is_empty(), gaps[0].detour));
        Self { original, openings, group, candidates }
    }

    /// The tours that change if the group is served under `rules`, by any vehicle or `only` one.
    pub fn place(&self, rules: &Evaluator, only: Option<VehicleId>) -> Option<Vec<Tour>> {
        let visits = &rules.problem().customers[self.group[0]].visits;
        if visits.count() == 1 {
            return self.place_on(rules, only, None, &[]).map(|(tour, _)| vec![tour]);
        }
        let prices: Vec<Option<Cost>> = rules
            .problem()
            .period()
            .map(|day| self.place_on(rules, only, Some(day), &[]).map(|_| Cost::ZERO))
            .collect();
        let mut changed = Vec::new();
        for day in visits.cheapest(&prices)?.1.iter() {
            let (tour, nights) = self.place_on(rules, only, Some(day), &changed)?;
            changed.push((tour, nights));
        }
        let opened = changed.iter().filter(|(tour, _)| tour.customers().count() == self.group.len()).count();
        (opened <= self.openings.spare_routes).then(|| changed.into_iter().map(|(tour, _)| tour).collect())
    }

    /// A tour with one visit of the group and its nights, which keeps clear of those `taken`.
    fn place_on(
        &self,
        rules: &Evaluator,
        only: Option<VehicleId>,
        day: Option<Day>,
        taken: &[(Tour, u8)],
    ) -> Option<(Tour, u8)> {
        let is_taken = |tour: &Tour| {
            taken
                .iter()
                .any(|(other, nights)| other.vehicle == tour.vehicle && tour.day <= other.day.after(*nights))
        };
        let mut usable = self.candidates.iter().filter(|(candidate, _)| {
            only.is_none_or(|only| only == candidate.tour.vehicle) && !is_taken(&candidate.tour)
        });
        usable.find_map(|(candidate, gaps)| self.place_in(rules, candidate, gaps, day))
    }

    /// The first of the group goes into a gap, and the others together at or after it.
    fn place_in(
        &self,
        rules: &Evaluator,
        candidate: &CandidateRoute,
        gaps: &[Gap],
        day: Option<Day>,
    ) -> Option<(Tour, u8)> {
        let (CandidateRoute { tour, route, most_nights, .. }, windows) =
            (candidate, &rules.problem().customers[self.group[0]].windows);
        let shift = Some(rules.shift(tour.vehicle, tour.day))
            .filter(|shift| day.is_none_or(|day| shift.covers(day)))?;
        let visits = || self.group.iter().map(|&customer| shift.node(Call::Visit { customer, day }));
        let (nodes, reload, mut inserted) =
            (&route.nodes, shift.depot(StopKind::Reload), SmallVec::<[Node; 8]>::new());
        for &Gap { after, .. } in
            gaps.iter().filter(|gap| next_opening(windows, gap.arrival) <= gap.latest_start)
        {
            for resume in after + 1..if self.group.len() > 1 { nodes.len() } else { after + 2 } {
                let may_reload = |beside: usize| shift.vehicle.trips > 1 && nodes[beside].is_visit();
                for (is_wanted, before, behind) in [
                    (true, None, None),
                    (may_reload(after), Some(reload), None),
                    (may_reload(resume), None, Some(reload)),
                ] {
                    if !is_wanted {
                        continue;
                    }
                    inserted.clear();
                    inserted.extend(
                        before
                            .into_iter()
                            .chain(visits().take(1))
                            .chain(nodes[after + 1..resume].iter().copied()),
                    );
                    inserted.extend(visits().skip(1).chain(behind));
                    match route.estimate(
                        &shift,
                        shift.splice(route, [after, resume], &mut inserted),
                        Excess::NONE,
                    ) {
                        Err(breach) if breach.in_any_order && before.or(behind).is_none() => return None,
                        Err(_) => continue,
                        Ok(_) => {}
                    }
                    let calls =
                        nodes[1..=after].iter().chain(&inserted).chain(&nodes[resume..nodes.len() - 1]);
                    let longer = Tour { calls: calls.map(|node| shift.call(node)).collect(), ..*tour };
                    if let Some(verdict) =
                        rules.judge(&longer).filter(|verdict| verdict.nights <= *most_nights)
                    {
                        return Some((longer, verdict.nights));
                    }
                }
            }
        }
        None
    }

    /// Whether the group can be placed once some changes are made to `trial`, which is then restored.
    fn works_with(
        &self,
        trial: &mut Evaluator,
        changes: impl Iterator<Item = Change>,
        only: Option<VehicleId>,
    ) -> bool {
        let changes: Vec<Change> = changes.collect();
        let works = changes.iter().all(|change| change.apply(&mut trial.instance.problem).is_some())
            && self.place(trial, only).is_some();
        changes
            .into_iter()
            .for_each(|change| change.undo(&mut trial.instance.problem, self.original.problem()));
        works
    }

    /// The fewest steps of a relaxation, from 1 to `most`, with which the group fits, given other changes.
    pub fn least_steps(
        &self,
        trial: &mut Evaluator,
        given: &[Change],
        relaxation: &Relaxation,
        most: i64,
        only: Option<VehicleId>,
    ) -> Option<i64> {
        // Its other visits may be made by other vehicles.
        let only = only.filter(|_| {
            self.original.problem().customers[self.group[0]].visits.count() == 1
                || self.openings.candidates.iter().all(|candidate| candidate.route.is_empty())
        });
        let mut works =
            |steps| self.works_with(trial, given.iter().cloned().chain([relaxation.at(steps)]), only);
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

    /// Relaxes everything about a vehicle to the full, and then takes each change back as far as it can. No
    /// change that remains could be smaller. `None` if even all of them are not enough.
    pub fn least_of_all(&self, trial: &mut Evaluator, vehicle: VehicleId) -> Option<Vec<Change>> {
        if self.works_with(trial, std::iter::empty(), Some(vehicle)) {
            return Some(Vec::new());
        }
        let relaxations = all_relaxations(self.original, self.group, vehicle);
        let mut changes: Vec<Option<Change>> =
            relaxations.iter().map(|relaxation| Some(relaxation.at(relaxation.most))).collect();
        self.works_with(trial, changes.iter().flatten().cloned(), Some(vehicle)).then_some(())?;
        for (index, relaxation) in relaxations.iter().enumerate() {
            let furthest = changes[index].take();
            let others: Vec<Change> = changes.iter().flatten().cloned().collect();
            if !self.works_with(trial, others.iter().cloned(), Some(vehicle)) {
                changes[index] = self
                    .least_steps(trial, &others, relaxation, relaxation.most, Some(vehicle))
                    .map(|steps| relaxation.at(steps))
                    .or(furthest);
            }
        }
        Some(changes.into_iter().flatten().collect())
    }

    /// The vehicle of a kind that is idle, or else passes closest.
    pub fn likeliest_vehicle(&self, kind: &[VehicleId]) -> Option<VehicleId> {
        let tours = self
            .candidates
            .iter()
            .map(|(candidate, _)| &candidate.tour)
            .filter(|tour| kind.binary_search(&tour.vehicle).is_ok());
        tours.min_by_key(|tour| !tour.calls.is_empty()).map(|tour| tour.vehicle)
    }
}
