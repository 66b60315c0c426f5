//! How a plan differs from the one that it replaces.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Day, Duration, Plan, Problem, Route, Stop, StopKind};

/// Nobody is told of a smaller shift than this.
pub(crate) const NOTABLE_SHIFT: Duration = Duration(5 * 60);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Revision {
    pub changes: Vec<Difference>,
    /// The ids of the vehicles whose sheets are out of date.
    pub send_again: Vec<String>,
}

/// A customer who is new, gone, moved or retimed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Difference {
    pub id: String,
    pub name: String,
    pub from: Option<String>,
    pub to: Option<String>,
    pub shift: Duration,
}

/// A plan with the problem that it was made for.
type Version<'a> = (&'a Problem, &'a Plan);

/// The vehicle's id, the day and the stop.
type Visit<'a> = (&'a String, Day, &'a Stop);

fn visits<'a>((problem, plan): Version<'a>) -> HashMap<&'a str, Vec<Visit<'a>>> {
    let all = plan.routes.iter().flat_map(|route| {
        let vehicle = &problem.vehicles[route.vehicle].id;
        route
            .stops_by_day()
            .filter_map(move |(day, stop)| Some((&*stop.customer(problem)?.id, (vehicle, day, stop))))
    });
    all.filter(|(_, (.., stop))| !stop.is_past()).into_group_map()
}

/// Of a customer with several visits, the one that has changed most.
fn difference(mut before: Vec<Visit>, mut after: Vec<Visit>) -> Option<([Option<String>; 2], Duration)> {
    let mut pairs = Vec::new();
    for is_same in [
        |a: &Visit, b: &Visit| (a.0, a.1) == (b.0, b.1),
        |a: &Visit, b: &Visit| a.1 == b.1,
        |_: &Visit, _: &Visit| true,
    ] {
        before.retain(|old| {
            let found = after.iter().position(|new| is_same(old, new));
            found.map(|at| pairs.push((*old, after.remove(at)))).is_none()
        });
    }
    let paired = pairs
        .into_iter()
        .map(|(old, new)| ([Some(old.0.clone()), Some(new.0.clone())], new.2.start - old.2.start));
    let odd = [before, after].map(|left| left.first().map(|visit| visit.0.clone()));
    let all = paired.chain(odd.iter().any(Option::is_some).then_some((odd, Duration::ZERO)));
    all.filter(|([from, to], shift)| from != to || shift.0.abs() >= NOTABLE_SHIFT.0)
        .max_by_key(|([from, to], shift)| (from != to, shift.0.abs()))
}

/// What a driver has yet to do, and would have to be told of.
fn instructions<'a>((problem, plan): Version<'a>, vehicle: &str) -> Vec<&'a Stop> {
    let own = plan.routes.iter().filter(|route: &&Route| problem.vehicles[route.vehicle].id == vehicle);
    own.flat_map(|route| &route.stops).filter(|stop| is_instruction(stop)).collect()
}

fn is_instruction(stop: &Stop) -> bool {
    !stop.is_past() && !matches!(stop.kind, StopKind::Waypoint | StopKind::End)
}

fn is_same_instruction((old, before): (&Problem, &Stop), (new, after): (&Problem, &Stop)) -> bool {
    let notable = if before.kind == StopKind::Start { Duration::MINUTE } else { NOTABLE_SHIFT };
    let is_same_order = before.customer(old).zip(after.customer(new)).is_none_or(|(a, b)| {
        (&a.id, &a.name, a.place.point, &a.windows, &a.extra, before.goods(old))
            == (&b.id, &b.name, b.place.point, &b.windows, &b.extra, after.goods(new))
    });
    before.kind == after.kind
        && (after.start - before.told.unwrap_or(before.start)).0.abs() < notable.0
        && is_same_order
}

impl Revision {
    /// This one and then another, as one.
    pub fn then(mut self, next: Self) -> Self {
        for change in next.changes {
            match self.changes.iter_mut().find(|known| known.id == change.id) {
                Some(known) => (known.to, known.shift) = (change.to, known.shift + change.shift),
                None => self.changes.push(change),
            }
        }
        self.changes.retain(|change| {
            change.from != change.to || (change.to.is_some() && change.shift.0.abs() >= NOTABLE_SHIFT.0)
        });
        self.send_again = self.send_again.into_iter().chain(next.send_again).unique().collect();
        self
    }

    /// From the ids of a problem to those of the same problem under later ids.
    pub fn rename(&mut self, old: &Problem, renamed: &Problem) {
        fn ids(problem: &Problem) -> impl Iterator<Item = &String> {
            problem
                .customers
                .iter()
                .map(|row| &row.id)
                .chain(problem.amendments.orders.iter().map(|own| &own.id))
        }
        let later: HashMap<&String, &String> = ids(old).zip(ids(renamed)).collect();
        for change in &mut self.changes {
            later.get(&change.id).into_iter().for_each(|&id| change.id.clone_from(id));
        }
    }

    /// The two problems must agree on ids.
    pub fn between(earlier @ (old, _): Version, later @ (new, _): Version) -> Self {
        let (mut before, mut after) = (visits(earlier), visits(later));
        let changes = new.customers.iter().chain(&old.customers).filter_map(|customer| {
            let [was, is] =
                [&mut before, &mut after].map(|visits| visits.remove(&*customer.id).unwrap_or_default());
            let ([from, to], shift) = difference(was, is)?;
            Some(Difference { id: customer.id.clone(), name: customer.name.clone(), from, to, shift })
        });
        let is_outdated = |id: &&String| {
            let (was, is) = (instructions(earlier, id), instructions(later, id));
            was.len() != is.len()
                || was.into_iter().zip(is).any(|(a, b)| !is_same_instruction((old, a), (new, b)))
        };
        let on_road = new.vehicles.iter().filter(|vehicle| !vehicle.is_off_road).map(|vehicle| &vehicle.id);
        Self { changes: changes.collect(), send_again: on_road.filter(is_outdated).cloned().collect() }
    }
}

impl Plan {
    /// Notes how it differs from an earlier plan. A sheet that is not sent again keeps its times, so that small shifts add up.
    pub fn revise(&mut self, problem: &Problem, earlier: Version) {
        let revision = Revision::between(earlier, (problem, self));
        for (id, vehicle) in
            problem.vehicles.iter_enumerated().filter(|(_, own)| !revision.send_again.contains(&own.id))
        {
            let stops =
                self.routes.iter_mut().filter(|route| route.vehicle == id).flat_map(|route| &mut route.stops);
            for (stop, before) in
                stops.filter(|stop| is_instruction(stop)).zip(instructions(earlier, &vehicle.id))
            {
                stop.told = before.told.or(Some(before.start)).filter(|&told| told != stop.start);
            }
        }
        self.revision = Some(revision);
    }

    /// For a dispatcher, who sends the sheets after several steps: once the plan has been handed out, which its having a revision
    /// shows, or the day has begun, each step adds to that.
    /// Returns the step alone.
    pub fn add_to_revision(&mut self, problem: &Problem, earlier: Version) -> Revision {
        if earlier.1.revision.is_none() && problem.now.is_none() {
            self.revision = None;
            return Revision::between(earlier, (problem, self));
        }
        self.revise(problem, earlier);
        let step = self.revision.take().unwrap_or_default();
        self.revision = Some(earlier.1.revision.clone().unwrap_or_default().then(step.clone()));
        step
    }
}

impl Revision {
    /// The vehicles that have lost stops, and will not be sent a new sheet.
    pub fn withdrawn(&self) -> impl Iterator<Item = &String> {
        self.changes
            .iter()
            .filter(|change| change.from != change.to)
            .filter_map(|change| change.from.as_ref())
            .unique()
            .filter(|id| !self.send_again.contains(id))
    }
}
