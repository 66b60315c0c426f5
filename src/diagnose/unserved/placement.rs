//! One group of customers, tried in every position, under the rules as they are or as they might be.

use itertools::Itertools;
use smallvec::SmallVec;

use super::openings::{CandidateRoute, Openings};
use crate::model::{Call, Cost, CustomerId, Day, Duration, Shares, StopKind, Tour, VehicleId};
use crate::schedule::{Evaluator, Excess, Node, RuleId, Shift};

/// To try a longer route from every departure, for each of its positions, would take seconds for one customer.
const MOST_CALLS_SWEPT: usize = 14;

/// A position at which the other customers' windows leave time for a visit.
pub(super) struct Gap {
    after: usize,
    arrival: Duration,
    latest_start: Duration,
    detour: Duration,
}

pub(super) fn gaps(evaluator: &Evaluator, candidate: &CandidateRoute, group: &[CustomerId]) -> Vec<Gap> {
    let CandidateRoute { tour, route, leeway, .. } = candidate;
    let (shift, site) = (evaluator.shift(tour.vehicle, tour.day), evaluator.problem().site_of(group[0]));
    let drive = |from, to| shift.edge(from, to).leg().map(|leg| leg.duration);
    let gap = |(after, ends): (usize, &[Node])| {
        // Others of the group may come next, so only the way there is certain.
        let leave = if group.len() > 1 { Duration::ZERO } else { drive(site, ends[1].site)? };
        let arrive = drive(ends[0].site, site)?;
        let latest_start = leeway[after + 1][0] - leave - shift.sites[site].service;
        let (arrival, detour) = (leeway[after][1] + arrive, arrive + leave - ends[0].onward.duration());
        (arrival <= latest_start).then_some(Gap { after, arrival, latest_start, detour })
    };
    let mut gaps: Vec<Gap> = route.nodes.windows(2).enumerate().filter_map(gap).collect();
    gaps.sort_by_key(|gap| gap.detour);
    gaps
}

pub(super) struct Placement<'a> {
    pub openings: &'a Openings,
    pub group: &'a [CustomerId],
    /// Routes before idle vehicles and the nearest first, each with its gaps, the least detour first.
    pub candidates: Vec<(&'a CandidateRoute, Vec<Gap>)>,
}

/// A changed tour, and its nights away.
pub(super) type Placed = (Tour, u8);

impl<'a> Placement<'a> {
    pub fn new(evaluator: &Evaluator, openings: &'a Openings, group: &'a [CustomerId]) -> Self {
        let usable = openings.candidates.iter().filter(|c| openings.spare_routes > 0 || !c.route.is_empty());
        let mut candidates: Vec<_> =
            usable.map(|candidate| (candidate, gaps(evaluator, candidate, group))).collect();
        candidates.retain(|(_, gaps)| !gaps.is_empty());
        candidates.sort_by_key(|(candidate, gaps)| (candidate.route.is_empty(), gaps[0].detour));
        Self { openings, group, candidates }
    }

    /// The tours that change if the group is served under `rules`, by any vehicle or `only` one.
    pub fn place(&self, rules: &Evaluator, only: Option<VehicleId>) -> Option<Vec<Tour>> {
        let (problem, is_crewed) = (rules.problem(), !RuleId::SameVehicle.is_in(rules.waived));
        let members = || self.group.iter().map(|&member| &problem.customers[member]);
        let mut wanted =
            only.into_iter().chain(self.openings.crews_of(problem, self.group).filter(|_| is_crewed));
        let only = wanted.next();
        (wanted.all(|other| Some(other) == only)
            && members().map(|member| member.visits.count()).all_equal())
        .then_some(())?;
        let has_label = is_crewed && members().any(|member| member.same_vehicle.is_some());
        let place_on = |day: Option<Day>, taken: &[Placed]| {
            let only = only.or(taken.first().filter(|_| has_label).map(|(tour, _)| tour.vehicle));
            let is_free = |tour: &Tour| {
                let clashes = |(other, nights): &Placed| {
                    other.vehicle == tour.vehicle && tour.day <= other.day.after(*nights)
                };
                only.is_none_or(|only| only == tour.vehicle) && !taken.iter().any(clashes)
            };
            let mut free = self.candidates.iter().filter(|(candidate, _)| is_free(&candidate.tour));
            let whole =
                free.find_map(|(candidate, gaps)| self.place_in(rules, candidate, gaps, day, Shares::ALL));
            whole.map(|placed| vec![placed]).or_else(|| self.place_in_parts(rules, day, &is_free, has_label))
        };
        let (visits, mut changed) = (&problem.customers[self.group[0]].visits, Vec::new());
        if visits.count() == 1 {
            changed = place_on(None, &[])?;
        } else {
            let prices = problem.period().map(|day| place_on(Some(day), &[]).map(|_| Cost::ZERO));
            for day in visits.cheapest(&prices.collect::<Vec<_>>())?.1.iter() {
                changed.extend(place_on(Some(day), &changed)?);
            }
        }
        let opened =
            changed.iter().filter(|(tour, _)| tour.customers().all(|id| self.group.contains(&id))).count();
        (opened <= self.openings.spare_routes).then(|| changed.into_iter().map(|(tour, _)| tour).collect())
    }

    /// The first of the group goes into a gap, and the others together at or after it.
    pub fn place_in(
        &self,
        rules: &Evaluator,
        at: &CandidateRoute,
        gaps: &[Gap],
        day: Option<Day>,
        shares: Shares,
    ) -> Option<Placed> {
        let (CandidateRoute { tour, route, .. }, nodes) = (at, &at.route.nodes);
        let is_out = |shift: &Shift| day.is_none_or(|day| shift.covers(day));
        let shift = Some(rules.shift(tour.vehicle, tour.day)).filter(is_out)?;
        let visit = |&customer: &CustomerId| shift.node(Call::Visit { customer, day, shares });
        let (first, customer) = (visit(&self.group[0]), &rules.problem().customers[self.group[0]]);
        let reload = |beside: Node| {
            (shift.vehicle.trips > 1 && beside.is_visit()).then(|| shift.depot(StopKind::Reload))
        };
        for &Gap { after, .. } in
            gaps.iter().filter(|gap| customer.next_start(gap.arrival) <= gap.latest_start)
        {
            for resume in after + 1..if self.group.len() > 1 { nodes.len() } else { after + 2 } {
                let reloads = [(None, None), (reload(nodes[after]), None), (None, reload(nodes[resume]))];
                for (variant, (before, behind)) in reloads.into_iter().enumerate() {
                    if variant > 0 && before.or(behind).is_none() {
                        continue;
                    }
                    let mut new: SmallVec<[Node; 8]> = before.into_iter().chain([first]).collect();
                    new.extend_from_slice(&nodes[after + 1..resume]);
                    new.extend(self.group[1..].iter().map(visit).chain(behind));
                    match route.estimate(&shift, shift.splice(route, [after, resume], &mut new), Excess::NONE)
                    {
                        Err(breach) if breach.in_any_order && variant == 0 => return None,
                        Err(_) => continue,
                        Ok(_) => {}
                    }
                    let calls = nodes[1..=after].iter().chain(&new).chain(&nodes[resume..nodes.len() - 1]);
                    let longer = Tour { calls: calls.map(|node| shift.call(node)).collect(), ..*tour };
                    let verdict = if longer.calls.len() > MOST_CALLS_SWEPT {
                        rules.judge_in_haste(&longer)
                    } else {
                        rules.judge(&longer)
                    };
                    if let Some(verdict) = verdict.filter(|v| v.nights <= at.most_nights) {
                        return Some((longer, verdict.nights));
                    }
                }
            }
        }
        None
    }

    /// Of some vehicles, one that is idle, or else passes closest.
    pub fn likeliest_vehicle(&self, among: &[VehicleId]) -> Option<VehicleId> {
        let tours = self.candidates.iter().map(|(candidate, _)| &candidate.tour);
        let theirs = tours.filter(|tour| among.binary_search(&tour.vehicle).is_ok());
        theirs.min_by_key(|tour| !tour.calls.is_empty()).map(|tour| tour.vehicle)
    }
}
