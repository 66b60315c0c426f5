//! What is in the way for one kind of vehicle.

use super::explainer::Explainer;
use super::placement::Placement;
use super::trial::Trial;
use super::{relaxations, wording};
use crate::diagnose::check_route;
use crate::model::{Call, Change, Cost, CustomerId, Finding, Rule, Tour, VehicleId, Violation};

impl Explainer<'_> {
    /// For vehicles that could serve the group alone.
    pub(super) fn obstacle_in_plan(
        &self,
        trial: &mut Trial,
        here: &Placement,
        alike: &[VehicleId],
        singles: &[Change],
    ) -> Finding {
        if self.evaluator.problem().vehicles[alike[0]].is_off_road {
            return Finding::new(Rule::Fleet, "is off the road");
        }
        let own = || self.tours.iter().filter(|tour| alike.contains(&tour.vehicle));
        if here.openings.vehicles_among(alike).next().is_none() && own().any(self.is_locked) {
            let is_spent = |tour: &Tour| {
                let is_past = |row: CustomerId| self.evaluator.problem().customers[row].standing.is_past();
                tour.customers().all(is_past) && self.evaluator.judge(tour).is_none()
            };
            return match own().all(is_spent) {
                true => Finding::new(Rule::MaxWork, "has worked its hours"),
                false => Finding::new(Rule::Fleet, "its route is locked, or already breaks a rule"),
            };
        }
        let single = singles.iter().find(|change| change.vehicle().is_some_and(|id| alike.contains(&id)));
        let several = || here.likeliest_vehicle(alike).and_then(|vehicle| trial.least_of_all(here, vehicle));
        match single.map(|change| vec![change.clone()]).or_else(several).as_deref() {
            None | Some([]) => Finding::new(Rule::Fleet, "no route can take it, and no vehicle is free"),
            Some(changes) => wording::obstacle(self.evaluator.problem(), here.group, changes),
        }
    }

    /// The break or the order of stops that a route through just the group fails to keep.
    pub(super) fn broken_alone(&self, group: &[CustomerId], vehicle: VehicleId) -> Option<Finding> {
        let (evaluator, own) = (self.at_depot, &self.evaluator.problem().vehicles[vehicle]);
        let day = evaluator.problem().period().find(|&day| own.works_on(day))?;
        let tour = Tour { vehicle, day, calls: group.iter().copied().map(Call::visit).collect() };
        let mut broken = check_route(&evaluator.instance, &evaluator.timetable(&tour)).into_iter();
        let Violation { rule, by, message, .. } =
            broken.find(|broken| matches!(broken.rule, Rule::Break | Rule::RoutePosition))?;
        Some(Finding {
            rule,
            by,
            message: message.strip_prefix(&own.id).unwrap_or(&message).trim_start().to_owned(),
        })
    }

    /// For a vehicle that no change would help.
    pub(super) fn hopeless(&self, group: &[CustomerId], vehicle: VehicleId) -> Finding {
        let problem = self.evaluator.problem();
        let any_day = vec![Some(Cost::ZERO); problem.days.into()];
        let still_open = |now| {
            problem
                .period()
                .map(|day| (day >= problem.scale.day_of(now)).then_some(Cost::ZERO))
                .collect::<Vec<_>>()
        };
        let is_cut_off = relaxations::round_trip(self.at_depot, group, vehicle).is_none();
        if is_cut_off && self.evaluator.has_shortcuts() {
            wording::detour(problem, group, self.evaluator.barrier(vehicle, group))
        } else if is_cut_off {
            wording::detour(problem, group, Some(Rule::Unreachable))
        } else if problem.customers[group[0]].visits.cheapest(&any_day).is_none() {
            Finding::new(Rule::Days, "its visits do not fit into the days of the period")
        } else if problem
            .now
            .is_some_and(|now| problem.customers[group[0]].visits.cheapest(&still_open(now)).is_none())
        {
            Finding::new(Rule::Days, "too few of its days are left")
        } else if group.iter().any(|&member| !problem.customers[member].windows.is_empty()) {
            Finding::new(Rule::Window, "no window can be met within the period")
        } else {
            Finding::new(Rule::Days, "the journey does not fit into the period")
        }
    }
}
