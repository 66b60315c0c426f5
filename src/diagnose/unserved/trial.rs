//! Tries changes on a copy of the problem, to find the least with which a group can be placed.

use std::mem::discriminant;

use super::placement::Placement;
use super::relaxations::{self, Relaxation, Relaxations};
use crate::model::{Change, Rule, VehicleId};
use crate::schedule::{Evaluator, RuleId};

pub(super) struct Trial<'a> {
    original: &'a Evaluator,
    changed: Evaluator,
    /// The same with every vehicle at its depot, if some are not.
    at_depot: Option<Box<Self>>,
}

impl<'a> Trial<'a> {
    pub fn new(original: &'a Evaluator, at_depot: Option<&'a Evaluator>) -> Self {
        let mut changed = original.clone();
        // Only whether a route is sound matters here.
        changed.departures = crate::schedule::Departures::Any;
        Self { original, changed, at_depot: at_depot.map(|evaluator| Box::new(Self::new(evaluator, None))) }
    }

    /// For a group that is to have a route to itself.
    pub fn alone(&mut self) -> &mut Self {
        match self.at_depot {
            Some(ref mut trial) => trial,
            None => self,
        }
    }

    pub fn works(&mut self, placement: &Placement, changes: &[Change], only: Option<VehicleId>) -> bool {
        let works = changes.iter().all(|change| change.apply(&mut self.changed.instance.problem).is_some())
            && placement.place(&self.changed, only).is_some();
        changes
            .iter()
            .for_each(|change| change.undo(&mut self.changed.instance.problem, self.original.problem()));
        works
    }

    /// A rule that no fix eases, but without which one of some vehicles could serve the group. `found` is the rule
    /// that has been named already.
    pub fn blame(&mut self, placement: &Placement, alike: &[VehicleId], found: Rule) -> Option<&'static str> {
        let is_news =
            |rule: &&RuleId| rule.blame().is_some() && (**rule, found) != (RuleId::Ride, Rule::MaxRide);
        let (original, openings) = (self.original, placement.openings);
        let culprit = RuleId::ALL.iter().filter(is_news).find(|rule| {
            self.changed.waived = rule.bit();
            // A route that is broken already would put the blame on what it breaks.
            let mut vehicles = openings.vehicles_among(alike);
            vehicles.any(|vehicle| {
                self.works(placement, &[], Some(vehicle)) && openings.is_sound(original, vehicle)
            })
        });
        self.changed.waived = self.original.waived;
        culprit?.blame()
    }

    /// The fewest times, from 1 to `most`, that the last of some changes must be made.
    fn least(
        &mut self,
        placement: &Placement,
        changes: &[Change],
        most: i64,
        only: Option<VehicleId>,
    ) -> Option<i64> {
        // Its other visits may be made by other vehicles.
        let is_single = self.original.problem().customers[placement.group[0]].visits.count() == 1;
        let only =
            only.filter(|_| is_single || placement.openings.candidates.iter().all(|c| c.route.is_empty()));
        let (step, given) = changes.split_last()?;
        let mut works = |steps| self.works(placement, &[given, &[step.times(steps)]].concat(), only);
        (most >= 1 && works(most)).then_some(())?;
        let (mut too_few, mut enough) = (0, most);
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough).min(16 * too_few + 16);
            *(if works(middle) { &mut enough } else { &mut too_few }) = middle;
        }
        Some(enough)
    }

    /// Relaxes everything for one vehicle to the full, and then takes each change back as far as it can.
    /// No change that remains could be smaller. `None` if even all of them are not enough.
    pub fn least_of_all(&mut self, placement: &Placement, vehicle: VehicleId) -> Option<Vec<Change>> {
        if self.works(placement, &[], Some(vehicle)) {
            return Some(Vec::new());
        }
        let mut relaxations = relaxations::all(self.original, placement.group, vehicle);
        let in_full = |all: &[Relaxation]| all.iter().map(|r| r.step.times(r.most)).collect::<Vec<_>>();
        self.works(placement, &in_full(&relaxations), Some(vehicle)).then_some(())?;
        // A longer day can owe a break or a night that a shorter does not, so taking one change back may let an
        // earlier one shrink again. `settled` counts those in a row that could not.
        let (mut settled, mut at) = (0, 0);
        while settled < relaxations.len() {
            at %= relaxations.len();
            let own = relaxations.remove(at);
            let others = in_full(&relaxations);
            if self.works(placement, &others, Some(vehicle)) {
                settled = 0;
                continue;
            }
            let changes = [&others, &[own.step.clone()][..]].concat();
            let fewer = self.least(placement, &changes, own.most - 1, Some(vehicle));
            settled = if fewer.is_some() { 1 } else { settled + 1 };
            relaxations.insert(at, Relaxation { most: fewer.unwrap_or(own.most), ..own });
            at += 1;
        }
        Some(in_full(&relaxations))
    }

    /// Of each sort of change, the least that is enough by itself: for the customers, and for the best
    /// vehicle of each type. The gentlest come first.
    pub fn single_changes(&mut self, placement: &Placement) -> Vec<Change> {
        let none = || Relaxations::new(self.original.problem(), placement.group);
        let of_type = |alike: &Vec<VehicleId>| {
            let vehicles = placement.openings.vehicles_among(alike);
            vehicles.fold(none(), |list, id| list.of_departure(id).of_limits(id))
        };
        let mut found: Vec<(i64, Relaxation)> = Vec::new();
        for relaxations in
            [none().of_customers()].into_iter().chain(self.original.vehicle_types.iter().map(of_type))
        {
            let first = found.len();
            for relaxation @ Relaxation { most, .. } in relaxations.list {
                let measure =
                    |step: &Change| if let Change::Capacity { measure, .. } = *step { measure } else { 0 };
                let sort = |Relaxation { step, .. }: &Relaxation| (discriminant(step), measure(step));
                let rival = (first..found.len()).find(|&at| sort(&found[at].1) == sort(&relaxation));
                let (most, step) = (rival.map_or(most, |at| most.min(found[at].0 - 1)), &relaxation.step);
                // Its other parts may go with other vehicles.
                let only = step
                    .vehicle()
                    .filter(|_| self.original.problem().customers[placement.group[0]].max_parts.is_none());
                if let Some(steps) = self.least(placement, std::slice::from_ref(step), most, only) {
                    rival.map(|at| found.remove(at));
                    found.push((steps, relaxation));
                }
            }
        }
        found.sort_by(|a, b| (a.0 as f64 * a.1.weight).total_cmp(&(b.0 as f64 * b.1.weight)));
        found.into_iter().map(|(steps, relaxation)| relaxation.step.times(steps)).collect()
    }
}
