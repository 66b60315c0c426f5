//! Chooses the approach to each stop of a tour: the cheapest that keep its rules.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::route::Route;
use super::rules::RuleId;
use super::shift::Shift;
use super::timetable::time;
use super::verdict::{Excess, Verdict};
use crate::model::{self, Approach, ApproachId, Choice, Distance, Duration, Edge, Leg, Tour};

/// How many routes are judged for each stop, at most, in the search for approaches that keep the rules.
const JUDGED_A_STOP: usize = 6;

/// A tour on a map, whose approaches are being narrowed down. Positions count from the start, with reloads.
pub(crate) struct Course<'a> {
    shift: Shift<'a>,
    route: Route,
    /// By position. While some have several, the route's legs are the least that they could be.
    choices: Vec<Choice>,
    /// By position: the leg that leads there, in place of the table's.
    own_legs: Vec<Option<Leg>>,
}

/// What to keep low first. Each breaks its ties by time.
#[derive(Clone, Copy)]
enum Aim {
    Cost,
    Time,
    Distance,
}

impl Evaluator {
    /// With all the approaches that hold at any hour still to choose from.
    pub fn course(&self, tour: &Tour) -> Course<'_> {
        let (shift, route) = self.route(tour);
        let mut course =
            Course { own_legs: vec![None; route.nodes.len()], choices: Vec::new(), shift, route };
        course.reopen(|_| false);
        course
    }
}

impl Course<'_> {
    fn approaches(&self, position: usize) -> &[Approach] {
        let site = self.route.nodes[position].site;
        let on_map =
            self.shift.matrix.approaches().filter(|_| site.index() < self.shift.problem.site_count());
        on_map.map_or(&[], |approaches| approaches.of(site))
    }

    /// Undoes every choice. At some positions, timed approaches may be chosen too.
    pub fn reopen(&mut self, may_be_timed: impl Fn(usize) -> bool) {
        let open =
            |at| self.approaches(at).iter().filter(|approach| !approach.is_timed || may_be_timed(at)).count();
        self.choices = (0..self.route.nodes.len()).map(|at| 0..open(at).max(1) as u8).collect();
        self.own_legs.fill(None);
    }

    /// By position.
    pub fn chosen(&self) -> impl Iterator<Item = ApproachId> {
        self.choices.iter().map(|choice| ApproachId(choice.start))
    }

    pub fn hold(&mut self, position: usize, approach: ApproachId) {
        self.choices[position] = approach.into();
    }

    pub fn replace_leg(&mut self, position: usize, leg: Leg) {
        self.own_legs[position] = Some(leg);
    }

    /// The leg to a position.
    fn leg(&self, to: usize, leaving: &Choice, arriving: &Choice) -> Edge {
        let [from_site, to_site] = [to - 1, to].map(|at| self.route.nodes[at].site);
        match self.own_legs[to] {
            Some(leg) => self.shift.matrix.at_speed(Some(leg).into()),
            None if self.approaches(to).is_empty() => self.shift.edge(from_site, to_site),
            None => self.shift.matrix.edge_by((from_site, leaving), (to_site, arriving)),
        }
    }

    /// The walk at a position.
    fn walk(&self, to: usize, leaving: &Choice, arriving: &Choice, leg: Edge) -> Duration {
        let walk = |at, index: u8| self.approaches(at).get(usize::from(index)).map(|approach| approach.walk);
        let varies = self.route.nodes[to].is_visit()
            && self.shift.walks.is_some_and(|walks| walks.varies[self.route.nodes[to].site]);
        let by = |(before, own)| {
            Some(if varies {
                walk(to, own)?.after(walk(to - 1, before)?, leg)
            } else {
                walk(to, own)?.alone()
            })
        };
        leaving.clone().cartesian_product(arriving.clone()).filter_map(by).min().unwrap_or_default()
    }

    /// Gives the route the legs and walks of the present choices.
    fn lay(&mut self) {
        for to in 1..self.choices.len() {
            let (leaving, arriving, node) = (&self.choices[to - 1], &self.choices[to], self.route.nodes[to]);
            let leg = self.leg(to, leaving, arriving);
            if RuleId::Setup.is_in(self.shift.sites[node.site].rules) {
                let setup = self.shift.setup(self.route.nodes[to - 1].site, leg, node.site);
                self.route.set_parked(to, node.owing(setup + self.walk(to, leaving, arriving, leg)));
            }
            self.route.set_onward(to - 1, leg);
        }
    }

    /// As the evaluator judges a tour, but with the present choices.
    pub fn judge(&mut self) -> Option<Verdict> {
        self.lay();
        self.route.appraise(&self.shift, Excess::NONE).ok()
    }

    pub fn judge_in_haste(&mut self) -> Option<Verdict> {
        self.lay();
        self.route.appraise_in_haste(self.shift.clone())
    }

    pub fn is_sound(&mut self) -> bool {
        (self.route.is_clocked(&self.shift) && self.judge_in_haste().is_some()) || self.judge().is_some()
    }

    /// A walk weighs as if it were driven, or else a vehicle that pays only for driving would never drive up to a door.
    fn weigh(&self, aim: Aim, to: usize, leaving: u8, arriving: u8) -> [i128; 2] {
        let [leaving, arriving] = [leaving, arriving].map(|index| ApproachId(index).into());
        let leg = self.leg(to, &leaving, &arriving);
        let walk = self.walk(to, &leaving, &arriving, leg);
        let on_foot = Some(Leg { duration: walk, distance: Distance(walk.0) }).into();
        let seconds = (leg.duration() + walk).0.into();
        match aim {
            Aim::Cost => {
                [i128::from(self.shift.price(leg).0) + i128::from(self.shift.price(on_foot).0), seconds]
            }
            Aim::Time => [seconds; 2],
            Aim::Distance => [leg.distance().0.into(), seconds],
        }
    }

    /// For each position and each approach to the one before, the approaches to it, the best for the whole rest of
    /// the route first.
    fn ranking(&self, aim: Aim) -> Vec<Vec<Vec<u8>>> {
        let mut ranking = vec![Vec::new(); self.choices.len()];
        let mut ahead = vec![[0; 2]; self.choices[self.choices.len() - 1].len()];
        for to in (1..self.choices.len()).rev() {
            let rank = |leaving| {
                let total = |arriving: u8| {
                    let (own, rest) = (self.weigh(aim, to, leaving, arriving), ahead[usize::from(arriving)]);
                    ([own[0] + rest[0], own[1] + rest[1]], arriving)
                };
                let ranked = self.choices[to].clone().map(total).sorted().collect_vec();
                (ranked[0].0, ranked.into_iter().map(|(_, arriving)| arriving).collect())
            };
            (ahead, ranking[to]) = self.choices[to - 1].clone().map(rank).unzip();
        }
        ranking
    }

    fn follow(&mut self, ranking: &[Vec<Vec<u8>>]) {
        for (to, ranked) in ranking.iter().enumerate().skip(1) {
            self.choices[to] = ApproachId(ranked[usize::from(self.choices[to - 1].start)][0]).into();
        }
    }

    /// Takes the cheapest approaches, whatever rules they break.
    pub fn choose_cheapest(&mut self) {
        self.follow(&self.ranking(Aim::Cost));
    }

    /// Takes the cheapest approaches if they keep the rules, or else the first that are found to. The last resort is
    /// those that are `known` for a position, so that the same tour nearly always gets the same times.
    pub fn choose(&mut self, known: impl Fn(usize) -> Option<ApproachId>) {
        let open = self.choices.clone();
        let cheapest = self.ranking(Aim::Cost);
        self.follow(&cheapest);
        if self.choices == open || self.is_sound() {
            return;
        }
        self.choices.clone_from(&open);
        if self.is_sound() {
            let quickest = self.ranking(Aim::Time);
            for ranking in [&quickest, &self.ranking(Aim::Distance)] {
                self.follow(ranking);
                if self.is_sound() {
                    return;
                }
            }
            if self.backtrack(&open, &quickest) {
                return;
            }
            self.follow(&cheapest);
            for (at, choice) in open.iter().enumerate() {
                if let Some(known) = known(at).filter(|known| choice.contains(&known.0)) {
                    self.hold(at, known);
                }
            }
            if self.is_sound() {
                return;
            }
        }
        self.follow(&cheapest);
    }

    /// Settles one stop after another, and goes back when even the least that the rest could take breaks a rule.
    fn backtrack(&mut self, open: &[Choice], ranking: &[Vec<Vec<u8>>]) -> bool {
        self.choices = open.to_vec();
        let (mut tried, mut at) = (vec![0; open.len()], 1);
        for _ in 0..JUDGED_A_STOP * open.len() {
            let Some(&next) = ranking[at][usize::from(self.choices[at - 1].start)].get(tried[at]) else {
                (self.choices[at], tried[at], at) = (open[at].clone(), 0, at - 1);
                if at == 0 {
                    break;
                }
                continue;
            };
            (self.choices[at], tried[at]) = (ApproachId(next).into(), tried[at] + 1);
            at += usize::from(open[at].len() == 1 || self.is_sound());
            if at == open.len() {
                return true;
            }
        }
        false
    }

    /// Its times, once its approaches are chosen.
    pub fn timetable(&mut self) -> model::Route {
        self.lay();
        let mut route = time(&self.shift, &self.route);
        for (at, stop) in route.stops.iter_mut().filter(|stop| !stop.kind.is_pause()).enumerate().skip(1) {
            stop.own_leg = self.own_legs[at];
            let choice = &self.choices[at];
            let Some(approach) = self
                .approaches(at)
                .get(usize::from(choice.start))
                .filter(|_| self.route.nodes[at].is_visit())
            else {
                continue;
            };
            (stop.approach, stop.side) = (Some(ApproachId(choice.start)), approach.side);
            stop.walk = self.walk(at, &self.choices[at - 1], choice, self.route.nodes[at - 1].onward);
        }
        route
    }
}
