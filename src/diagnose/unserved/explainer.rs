//! Finds the reason, the obstacles and the fixes for one group that is left out.

use std::mem::discriminant;
use std::time::Instant;

use super::openings::Openings;
use super::parts::more_vehicles;
use super::placement::Placement;
use super::trial::Trial;
use super::wording;
use crate::diagnose::drivers::kind_name;
use crate::model::{
    Change, Cost, Customer, CustomerId, Finding, Fix, Obstacle, Rule, Tour, Unserved, VehicleId,
};
use crate::schedule::{Evaluator, Prospect};

const MOST_FIXES: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    /// Only whether each could be served alone, for a plan that is about to be replaced.
    Brief,
    /// Everything, for as many as there is time for.
    Full { until: Option<Instant> },
}

pub(super) struct Explainer<'a> {
    pub evaluator: &'a Evaluator,
    /// The same, with every vehicle at its depot.
    pub at_depot: &'a Evaluator,
    pub tours: &'a [Tour],
    pub is_locked: &'a (dyn Fn(&Tour) -> bool + Sync),
    plan: Openings,
    /// The plan with no route locked, if some are.
    unlocked: Option<Openings>,
    empty: Openings,
    effort: Effort,
}

fn is_only_later(changes: &[Change]) -> bool {
    matches!(changes, [Change::LeaveLater { .. }])
}

impl<'a> Explainer<'a> {
    pub fn new(
        [evaluator, at_depot]: [&'a Evaluator; 2],
        tours: &'a [Tour],
        is_locked: &'a (dyn Fn(&Tour) -> bool + Sync),
        effort: Effort,
    ) -> Self {
        let (plan, empty) = (Openings::new(evaluator, tours, is_locked), Openings::empty(at_depot));
        let unlocked = tours.iter().any(is_locked).then(|| Openings::new(evaluator, tours, |_| false));
        Self { evaluator, at_depot, unlocked, tours, is_locked, plan, empty, effort }
    }

    pub fn explain(&self, trial: &mut Trial, group: &[CustomerId]) -> Vec<Unserved> {
        let company = &self.evaluator.problem().with_company(group);
        let mut members = company.iter().map(|&member| &self.evaluator.problem().customers[member]);
        let lost =
            members.find_map(|customer| Some((customer.label(), customer.place.not_located.as_ref()?)));
        let not_located = |why: &str| Unserved::new(group[0], Rule::NotLocated, why);
        let mut found = match lost {
            Some((_, why)) if company.len() == 1 => not_located(why),
            Some((who, why)) => not_located(&format!("it is tied to {who}: {why}")),
            None => self.why_skipped(group).unwrap_or_else(|| self.examine(trial, group, company)),
        };
        if group.len() > 1 && found.reason != Rule::NotLocated {
            found.message = format!("{}: {}", wording::tie(self.evaluator.problem(), group), found.message);
        }
        if company.len() > group.len() && !matches!(found.reason, Rule::NotLocated | Rule::Skipped) {
            found.message =
                format!("{}: {}", wording::company(self.evaluator.problem(), group, company), found.message);
        }
        if self.has_time() && found.reason != Rule::Skipped {
            found.fixes.extend(self.untie(trial, group));
            self.blame_lock(group, &mut found);
        }
        if self.evaluator.problem().skip_cost(group).is_some() {
            found.fixes.iter_mut().for_each(|fix| fix.words += " (it is then served only if that pays)");
        }
        let member = |&customer: &CustomerId| match self.evaluator.problem().customers[customer].skip_cost {
            Some(cost) => Unserved { customer, reason: Rule::Skipped, cost, ..found.clone() },
            None => Unserved { customer, ..found.clone() },
        };
        group.iter().map(member).collect()
    }

    /// If only a lock keeps the group out, opening that is the first thing to try.
    fn blame_lock(&self, group: &[CustomerId], found: &mut Unserved) {
        let (evaluator, problem) = (self.evaluator, self.evaluator.problem());
        let place = |openings: &Openings| {
            Placement::new(evaluator, openings, &openings.with_company(problem, group)).place(evaluator, None)
        };
        let tours = self
            .unlocked
            .as_ref()
            .filter(|_| found.reason != Rule::NotLocated)
            .and_then(place)
            .unwrap_or_default();
        if let Some(locked) = tours.iter().find(|tour| (self.is_locked)(tour)) {
            let id = &problem.vehicles[locked.vehicle].id;
            (found.reason, found.message) =
                (Rule::Fleet, format!("it would fit on {id}, but that route is locked"));
            found.obstacles.clear();
            found.fixes.insert(0, Fix { words: format!("unlock {id}"), changes: Vec::new() });
        }
    }

    /// The fewest of a group's ties without which it would fit.
    fn untie(&self, trial: &mut Trial, group: &[CustomerId]) -> Option<Fix> {
        let problem = self.evaluator.problem();
        let ties_of = |&customer: &CustomerId| {
            let Customer { visit_after, same_vehicle, .. } = &problem.customers[customer];
            [
                (!visit_after.is_empty()).then_some(Change::FollowNobody { customer }),
                same_vehicle.as_ref().map(|_| Change::AnyVehicle { customer }),
            ]
        };
        let ties: Vec<Change> = group.iter().flat_map(ties_of).flatten().collect();
        let here = (!ties.is_empty()).then(|| Placement::new(self.evaluator, &self.plan, group))?;
        let mut choices =
            ties.chunks(1).chain([&ties[..]]).filter(|_| here.place(self.evaluator, None).is_none());
        let changes = choices.find(|changes| trial.works(&here, changes, None))?.to_vec();
        Some(Fix { words: wording::fix(problem, group, &changes), changes })
    }

    fn has_time(&self) -> bool {
        matches!(self.effort, Effort::Full { until } if until.is_none_or(|until| Instant::now() < until))
    }

    /// For an optional group that would fit, or that there is no time to look into.
    fn why_skipped(&self, group: &[CustomerId]) -> Option<Unserved> {
        let (evaluator, problem) = (self.evaluator, self.evaluator.problem());
        let mut message = format!("leaving it out costs {}", problem.skip_cost(group)?);
        if self.has_time() {
            let tours = Placement::new(evaluator, &self.plan, &self.plan.with_company(problem, group))
                .place(evaluator, None)?;
            let added: Cost = tours.iter().map(|tour| self.plan.added_cost(evaluator, tour)).sum();
            message +=
                &format!(", and serving it with {} would add {added}", problem.vehicles[tours[0].vehicle].id);
        }
        Some(Unserved::new(group[0], Rule::Skipped, &message))
    }

    /// `group` has the `linked` rows, and those that they follow.
    fn examine(&self, trial: &mut Trial, linked: &[CustomerId], group: &[CustomerId]) -> Unserved {
        let (evaluator, problem, types) =
            (self.evaluator, self.evaluator.problem(), &self.evaluator.vehicle_types);
        let is_thorough = self.has_time();
        let alone = &Placement::new(self.at_depot, &self.empty, group);
        let (missing, prospects) = (self.plan.with_company(problem, linked), evaluator.prospects());
        // Its parts may need more vehicles than there are, and those that it follows may be in only thanks to others.
        let may_spread = group.len() == linked.len()
            && problem.customers[group[0]].max_parts.is_some()
            && problem.customers[group[0]].same_vehicle.is_none()
            && prospects[group[0]] == Prospect::Alone;
        let is_moot = prospects[linked[0]] != Prospect::Never
            && group.iter().any(|id| !missing.contains(id) && prospects[*id] != Prospect::Alone);
        let is_possible = may_spread || is_moot || alone.place(self.at_depot, None).is_some();
        let mut unserved =
            Unserved::new(group[0], Rule::Fleet, "it could be served alone, but does not fit into this plan");
        if is_possible && !is_thorough {
            if matches!(self.effort, Effort::Full { .. }) {
                unserved.message += Unserved::OUT_OF_TIME;
            }
            return unserved;
        }
        let here = &Placement::new(evaluator, &self.plan, &missing);
        let may_fit = is_possible || prospects[linked[0]] == Prospect::InCompany;
        if let Some(tours) = may_fit.then(|| here.place(evaluator, None)).flatten() {
            let message =
                format!("it has no route, but would fit on {}", problem.vehicles[tours[0].vehicle].id);
            return Unserved { message, ..unserved };
        }
        // For each type, the least that would let one of its vehicles serve the group alone.
        let more = (may_spread && is_thorough)
            .then(|| more_vehicles(evaluator, self.tours, self.is_locked, &missing))
            .flatten();
        let is_able = |alike: &[VehicleId]| is_moot || more.is_some_and(|(like, _)| like == alike[0]);
        let needs: Vec<_> =
            types
                .iter()
                .map(|alike| {
                    if is_able(alike) {
                        Some(Vec::new())
                    } else {
                        trial.alone().least_of_all(alone, alike[0])
                    }
                })
                .collect();
        let singles = if is_thorough { trial.single_changes(here) } else { Vec::new() };
        // A vehicle that has left is not to blame for the hour at which it had to.
        let could = |alike: &[VehicleId], needs: &[Change]| {
            needs.is_empty() || (problem.vehicles[alike[0]].is_away() && is_only_later(needs))
        };
        let is_possible = is_possible
            || types.iter().zip(&needs).any(|(alike, needs)| {
                needs.as_ref().is_some_and(|needs| !needs.is_empty() && could(alike, needs))
            });
        for (alike, needs) in types.iter().zip(&needs) {
            let (is_alone, mut finding) = match needs.as_deref() {
                Some(changes) if could(alike, changes) => {
                    (false, self.obstacle_in_plan(trial, here, alike, &singles))
                }
                Some(changes) => (true, wording::obstacle(problem, group, changes)),
                None => (true, self.hopeless(group, alike[0])),
            };
            let culprit = if is_alone {
                trial.alone().blame(alone, alike, finding.rule)
            } else {
                trial.blame(here, alike, finding.rule)
            };
            if let Some(culprit) = culprit {
                let exactly = needs.is_none().then(|| self.broken_alone(group, alike[0])).flatten();
                finding = exactly.unwrap_or(Finding {
                    message: format!("{}, because of {culprit}", finding.message),
                    ..finding
                });
            }
            unserved.obstacles.push(Obstacle { vehicle: kind_name(problem, alike), finding });
        }
        let nearest = unserved.obstacles.iter().min_by(|a, b| a.finding.by_nearness(&b.finding));
        if let Some(Obstacle { vehicle, finding }) = nearest.filter(|_| !is_possible) {
            let verdict = match finding.rule {
                Rule::Fleet => "it does not fit into this plan",
                _ => "it cannot be served even alone",
            };
            unserved.message = format!("{verdict}; {vehicle}: {}", finding.message);
            unserved.reason = finding.rule;
        }
        // A new vehicle is of no use to one that is tied to a route of this plan.
        let is_free = missing.len() == group.len() && self.plan.crews_of(problem, group).next().is_none();
        let mut fixes = if is_thorough {
            self.choose_fixes(trial, here, singles, needs, is_free && more.is_none())
        } else {
            Vec::new()
        };
        fixes.extend(more.map(|(like, count)| vec![Change::AnotherVehicle { like }; count]));
        let worded = |changes: Vec<Change>| Fix { words: wording::fix(problem, group, &changes), changes };
        Unserved { fixes: fixes.into_iter().map(worded).collect(), ..unserved }
    }

    fn choose_fixes(
        &self,
        trial: &mut Trial,
        here: &Placement,
        singles: Vec<Change>,
        needs: Vec<Option<Vec<Change>>>,
        is_free: bool,
    ) -> Vec<Vec<Change>> {
        let (problem, mut fixes) = (self.evaluator.problem(), Vec::<Vec<Change>>::new());
        for change in singles {
            if fixes.len() + 1 < MOST_FIXES
                && fixes.iter().all(|fix| discriminant(&fix[0]) != discriminant(&change))
            {
                fixes.push(vec![change]);
            }
        }
        let able =
            self.evaluator.vehicle_types.iter().zip(needs).filter_map(|(alike, needs)| Some((alike, needs?)));
        let best = able.min_by_key(|(alike, needs)| (needs.len(), problem.vehicles[alike[0]].rates.fixed));
        let Some((alike, mut needs)) = best else { return fixes };
        if fixes.is_empty() {
            fixes.extend(here.likeliest_vehicle(alike).and_then(|vehicle| trial.least_of_all(here, vehicle)));
        }
        let is_enough = needs.is_empty() || (problem.now.is_some() && is_only_later(&needs));
        if (is_enough || fixes.is_empty()) && problem.use_vehicles.is_none() && is_free {
            needs.iter_mut().filter_map(Change::vehicle_mut).for_each(|id| *id = problem.vehicles.next_idx());
            fixes.push([vec![Change::AnotherVehicle { like: alike[0] }], needs].concat());
        }
        fixes
    }
}
