//! Turns a tour into the route that its driver follows: an approach to each stop, times, and the roads between.
//!
//! The solvers see only legs that hold at any working hour, where there are such. Once a route has times, it goes round
//! what is shut, drives up to the doors that are open, and takes the short cuts.

use std::sync::Arc;

use itertools::Itertools;

use super::Planner;
use super::briefing::{Briefing, Driven};
use super::draft::Draft;
use super::ways::Ways;
use crate::model::{ApproachId, Problem, Stop, Tour};
use crate::roads::Way;
use crate::schedule::Course;
use crate::solve::Start;

/// Each round gives up what the one before found shut. Few routes need a third.
const MOST_ROUNDS: usize = 6;

struct Driver<'a> {
    problem: &'a Problem,
    tour: &'a Tour,
    ways: &'a Ways,
    warnings: Vec<String>,
}

impl Planner {
    pub(super) fn drive(&self, tour: &Tour, start: &Start) -> Driven {
        let Some(ways) = self.ways.get(self.evaluator.instance.travel.of_vehicle[tour.vehicle].0) else {
            let (mut route, profile) =
                (self.evaluator.timetable(tour), self.problem().vehicles[tour.vehicle].profile);
            self.sketches.iter().filter(|own| own.profile == profile).for_each(|own| own.draw(&mut route));
            return Driven { route, ..Driven::default() };
        };
        let mut driver = Driver { problem: self.problem(), tour, ways, warnings: Vec::new() };
        let mut course = self.choose_course(tour, start);
        let (plain, usual) = (driver.draft(&mut course, &[]), course.chosen().collect_vec());
        let round = driver.go_round(&mut course, &plain);
        let is_sound = |draft: &Draft| {
            (0..draft.ways.len()).all(|leg| draft.shut(leg).next().is_none())
                && (draft.keeps_its_rules() || !plain.keeps_its_rules())
        };
        let better = driver.improve(&mut course, &plain, &usual).filter(is_sound);
        Briefing { problem: self.problem(), ways, warnings: driver.warnings }
            .finish(better.or(round).unwrap_or(plain))
    }
}

impl<'a> Driver<'a> {
    /// With some legs' own ways in place of the table's.
    fn draft(&self, course: &mut Course, own: &[(usize, Arc<Way>)]) -> Draft<'a> {
        own.iter()
            .filter_map(|(leg, way)| Some((leg + 1, way.leg()?)))
            .for_each(|(to, leg)| course.replace_leg(to, leg));
        let mut draft = Draft::new(course.timetable(), &self.problem.vehicles[self.tour.vehicle], self.ways);
        own.iter().for_each(|(leg, way)| draft.ways[*leg] = way.clone());
        draft
    }

    /// The route with other ways for the legs that meet a shut street. `None` if there are none, or they break a rule.
    fn go_round(&self, course: &mut Course, plain: &Draft) -> Option<Draft<'a>> {
        let (mut shut, mut own, mut latest) = (vec![Vec::new(); plain.ways.len()], Vec::new(), None);
        for _ in 0..MOST_ROUNDS {
            let draft = latest.as_ref().unwrap_or(plain);
            let mut way_round = |leg: usize| {
                let known = shut[leg].len();
                shut[leg].extend(draft.shut(leg).map(|passage| passage.closure));
                if shut[leg].len() == known {
                    return None;
                }
                let way = if draft.waits_inside(leg) {
                    self.ways.way_by_waiting_place(draft.ends(leg))
                } else {
                    self.ways.way_round(draft.ends(leg), &shut[leg])
                };
                Some((leg, Arc::new(way?)))
            };
            // Each way round makes the later legs later, so they are looked at afresh.
            let Some(found) = (0..draft.ways.len()).find_map(&mut way_round) else { break };
            own.push(found);
            latest = Some(self.draft(course, &own));
        }
        latest.filter(|draft| draft.keeps_its_rules() || !plain.keeps_its_rules())
    }

    /// The route with all the timed approaches and short cuts that its times allow. `None` if there are none.
    fn improve(&mut self, course: &mut Course, plain: &Draft, usual: &[ApproachId]) -> Option<Draft<'a>> {
        let (mut may_drive_in, mut may_cut) = (vec![true; usual.len()], vec![true; usual.len()]);
        let has_timed = plain
            .route
            .stops
            .iter()
            .any(|stop| self.ways.approaches.of(stop.site).iter().any(|own| own.is_timed));
        (has_timed || !self.short_cuts(plain, &may_cut).is_empty()).then_some(())?;
        let is_timed = |stop: &Stop| {
            stop.approach
                .and_then(|own| self.ways.approaches.get(stop.site, own))
                .is_some_and(|own| own.is_timed)
        };
        for _ in 0..MOST_ROUNDS {
            course.reopen(|at| may_drive_in[at]);
            course.choose(|at| Some(usual[at]));
            let reckoned = self.draft(course, &[]);
            let cuts = self.short_cuts(&reckoned, &may_cut);
            let draft = if cuts.is_empty() { reckoned } else { self.draft(course, &cuts) };
            let mut is_settled = true;
            for (leg, way) in draft.ways.iter().enumerate() {
                let (ends, is_short_cut) = (draft.ends(leg), cuts.iter().any(|&(cut, _)| cut == leg));
                // Of two stops in a street that shuts between them, the first may stay.
                let given_up = match [1, 0].into_iter().find(|&end| is_timed(ends[end])) {
                    _ if draft.is_clear(leg, way, is_short_cut) => continue,
                    _ if is_short_cut => &mut may_cut[leg],
                    Some(end) => &mut may_drive_in[leg + end],
                    None => continue,
                };
                (*given_up, is_settled) = (false, false);
            }
            if is_settled {
                return Some(draft);
            }
        }
        None
    }

    /// For each leg that has one, the quickest short cut that is open.
    fn short_cuts(&mut self, draft: &Draft, may_cut: &[bool]) -> Vec<(usize, Arc<Way>)> {
        let mut cuts = Vec::new();
        for (leg, usual) in draft.ways.iter().enumerate().filter(|&(leg, _)| may_cut[leg]) {
            for way in self.ways.short_cuts(draft.ends(leg), usual).iter() {
                if draft.is_clear(leg, way, true) {
                    cuts.push((leg, way.clone()));
                    break;
                }
                let unread = way.passages.iter().filter_map(|passage| self.ways.routing.unreadable(passage));
                self.warnings.extend(unread.map(|why| format!("{why}, so routes go round it")));
            }
        }
        cuts
    }
}
