//! Finishes a route: its line, what its driver and its planner are told of the streets, and where one blocks it.

use itertools::Itertools;

use super::draft::Draft;
use super::ways::Ways;
use crate::model::{CustomerId, Duration, Problem, Route, Rule, Stop, StopKind, Violation, Window};

#[derive(Default)]
pub(super) struct Driven {
    pub route: Route,
    pub blockages: Vec<Blockage>,
    pub warnings: Vec<String>,
}

/// A leg that needs a street while it is shut.
pub(super) struct Blockage {
    pub violation: Violation,
    pub street: String,
    /// At its end, and at its start.
    pub customers: Vec<CustomerId>,
}

pub(super) struct Briefing<'a> {
    pub problem: &'a Problem,
    pub ways: &'a Ways,
    pub warnings: Vec<String>,
}

impl Briefing<'_> {
    /// Draws the route, tells its driver the hours of its streets, and keeps its departures and slack within them.
    pub fn finish(mut self, draft: Draft) -> Driven {
        let (problem, vehicle, network) =
            (self.problem, &self.problem.vehicles[draft.route.vehicle], &self.ways.routing.network);
        let (mut route, mut blockages) = (draft.route.clone(), Vec::new());
        for (leg, way) in draft.ways.iter().enumerate() {
            let ([from, to], mut told) = (draft.ends(leg), Vec::new());
            for passage in &way.passages {
                let Some(during) = draft.passes(leg, passage) else { continue };
                let spell = network.hours(passage.closure).spell_around(during.open);
                let leeway = Window::new(spell.open - during.open, spell.close - during.close);
                if !passage.admits_stops || to.own_leg.is_some() {
                    keep_within(&mut route, draft.calls[leg + usize::from(passage.is_last)], leeway);
                    let rested = draft.route.stops[draft.calls[leg + 1] - 1].departure;
                    let waits_outside = draft.wait_before(leg, passage).is_some()
                        && spell.open > rested.max(draft.during(leg, way, passage).open);
                    told.extend(self.hours_to_tell(&passage.street, spell, waits_outside, to));
                }
            }
            self.brief_on_wait(&draft, leg, &mut route, &mut told);
            let (unread, shut): (Vec<_>, Vec<_>) =
                draft.shut(leg).partition(|passage| self.ways.routing.unreadable(passage).is_some());
            told.extend(unread.iter().filter_map(|passage| {
                let words = network.hours(passage.closure).unreadable.as_ref()?;
                Some(format!("check the hours of {} ({words})", passage.street))
            }));
            let stop = &mut route.stops[draft.calls[leg + 1]];
            (stop.path, stop.street_hours) =
                (way.line.clone(), (!told.is_empty()).then(|| told.iter().unique().join("; ")));

            let whys = unread.iter().filter_map(|passage| self.ways.routing.unreadable(passage));
            self.warnings
                .extend(whys.map(|why| format!("{why}; check them, since {} has no other way", vehicle.id)));
            if let Some(passage) = shut.first() {
                let enters = draft.during(leg, way, passage).open;
                let shuts =
                    (network.hours(passage.closure).spell_around(enters).close + Duration::TICK).max(enters);
                let message = format!(
                    "{} needs {} at {}, when it is shut",
                    vehicle.id,
                    passage.street,
                    problem.moment(shuts)
                );
                let customers =
                    [to, from].into_iter().filter_map(|stop| problem.customer_id(stop.site)).collect_vec();
                let (vehicle, day) = (Some(vehicle.id.clone()), Some(route.day.number()));
                let id = customers.first().map(|&customer| problem.customers[customer].id.clone());
                let violation = Violation { vehicle, day, id, ..Violation::of_plan(Rule::Window, message) };
                blockages.push(Blockage { violation, street: passage.street.clone(), customers });
            }
        }
        self.warn_of_late_doors(&route);
        route.used_roads = draft.ways.iter().flat_map(|way| &way.used).unique().cloned().collect();
        for kind in vehicle.profile.avoid.iter() {
            let names =
                route.used_roads.iter().filter(|road| road.kind == kind).map(|road| &road.name).join(", ");
            self.warnings
                .extend((!names.is_empty()).then(|| {
                    format!("{} is to avoid {kind}, but has no other way than {names}", vehicle.id)
                }));
        }
        Driven { route, blockages, warnings: self.warnings }
    }

    /// Says where the driver has to leave a street or pause outside one, and what that costs.
    fn brief_on_wait(&self, draft: &Draft, leg: usize, route: &mut Route, told: &mut Vec<String>) {
        let passages = &draft.ways[leg].passages;
        let waited_for = |met| draft.passes(leg, met).and(draft.wait_before(leg, met)).zip(Some(&met.street));
        let Some((wait, street)) = passages.iter().find_map(waited_for) else { return };
        if passages[0].waiting_place.is_none() && passages[0].street == *street {
            told.insert(0, format!("drive out of {street}"));
        }
        for pause in draft.pauses_beyond(leg, wait.place) {
            let pause = &mut route.stops[pause];
            (pause.waits_at, pause.street_hours) = (Some(wait.place.at), Some(format!("outside {street}")));
        }
        if wait.delay > Duration::ZERO {
            told.push(format!("expect to be here {} later", self.problem.scale.span(wait.delay)));
            let that_day = route.stops[draft.calls[leg + 1]..]
                .iter_mut()
                .take_while(|stop| stop.kind != StopKind::Night);
            that_day.for_each(|stop| {
                stop.slack = stop.slack.map(|slack| (slack - wait.delay).max(Duration::ZERO))
            });
        }
    }

    /// A window is kept at the vehicle, so a long walk may end at a door that has closed.
    fn warn_of_late_doors(&mut self, route: &Route) {
        let problem = self.problem;
        let warning = |stop: &Stop| {
            let (customer, approach) = (
                stop.customer(problem).filter(|own| !own.standing.is_past())?,
                self.ways.approaches.get(stop.site, stop.approach?)?,
            );
            let (closes, at_door) =
                (stop.window(problem)?.close, stop.start + stop.walk - approach.walk.back());
            let is_own_window = !self.ways.beyond_hours.contains(&problem.customer_id(stop.site)?);
            (is_own_window && at_door - Duration::MINUTE - closes > customer.max_late).then(|| {
                let [closes, at_door] = [closes, at_door].map(|time| problem.scale.clock(time));
                format!(
                    "the driver walks to the door of {} by {at_door}, but its window closes at {closes}; end the window \
                     earlier to allow for the walk",
                    customer.label()
                )
            })
        };
        self.warnings.extend(route.stops.iter().filter_map(warning));
    }

    /// Only what is near enough to matter.
    fn hours_to_tell(&self, street: &str, spell: Window, waits_outside: bool, to: &Stop) -> Vec<String> {
        const NEAR: Duration = Duration(2 * 3600);
        let clock = |time| self.problem.scale.clock(time);
        let opens = waits_outside.then(|| format!("wait for {street} to open at {}", clock(spell.open)));
        let shuts = (spell.close - to.departure < NEAR)
            .then(|| format!("{street} shuts at {}", clock(spell.close + Duration::TICK)));
        opens.into_iter().chain(shuts).collect()
    }
}

/// Lets a route's stops, up to one of them, be only so much earlier or later.
fn keep_within(route: &mut Route, last: usize, leeway: Window) {
    let allowed = leeway.shifted(route.leaves());
    route.departure_ranges =
        route.departure_ranges.iter().filter_map(|range| range.overlap(allowed)).collect();
    route.stops[..=last]
        .iter_mut()
        .for_each(|stop| stop.slack = stop.slack.map(|slack| slack.min(leeway.close)));
}
