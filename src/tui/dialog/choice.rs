//! A move before it is confirmed. It may break rules.

use itertools::Itertools;

use crate::model::{Call, CustomerId, Plan, Tour};
use crate::planner::{Lifted, Move, Offer, Planner, Preview, is_same_shift};
use crate::tui::action::{Action, stepped, turned};

const MOST_OFFERS: usize = 5;
/// Of each kind of vehicle, so many idle ones may be given a route.
const MOST_IDLE: usize = 20;

/// Some stops on their way to another place.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub moved: Move,
    /// The best first.
    pub offers: Vec<Offer>,
    pub shown: Offer,
    /// Its place in the route is the user's own, and not merely the best there.
    is_placed_by_hand: bool,
}

impl Choice {
    /// One stop begins where it is, and anything else at the best offer. `None` if there is nowhere to go.
    pub fn new(planner: &Planner, plan: &Plan, lifted: &[Lifted]) -> Option<Self> {
        let moved = planner.lift(plan, lifted);
        let offers = planner.offers(plan, &moved, &(0..moved.targets.len()).collect_vec(), MOST_OFFERS);
        let as_it_is = match lifted {
            &[Lifted::Stop { route, .. }] => {
                let tour = plan.routes[route].tour(planner.problem());
                let preview = Preview { routes: vec![plan.routes[route].clone()], ..Preview::default() };
                let target = moved.targets.iter().position(|target| is_same_shift(target, &tour));
                target.map(|target| Offer { target, tour, preview })
            }
            _ => None,
        };
        Some(Self { shown: as_it_is.or(offers.first().cloned())?, moved, offers, is_placed_by_hand: false })
    }

    fn position(&self) -> Option<usize> {
        let &[(customer, _)] = &self.moved.visits[..] else { return None };
        let (calls, others) = (&self.shown.tour.calls, &self.moved.targets[self.shown.target].calls);
        let differs = calls.iter().zip(others).take_while(|(own, other)| own == other).count();
        calls.iter().skip(differs).position(|call| call.customer() == Some(customer)).map(|at| differs + at)
    }

    pub fn act(&mut self, planner: &Planner, plan: &Plan, action: Action) {
        let offer = match (action, self.position()) {
            (Action::Type(figure @ '1'..='9'), _) => self.offers.get(figure as usize - '1' as usize).cloned(),
            (Action::Step(by), Some(from)) => {
                let mut tour = self.shown.tour.clone();
                let route =
                    plan.routes.iter().find(|route| (route.vehicle, route.day) == (tour.vehicle, tour.day));
                let first = route.map_or(0, |route| route.calls_made()).min(from);
                let to = stepped(from, by, tour.calls.len()).max(first);
                let call = tour.calls.remove(from);
                tour.calls.insert(to, call);
                let preview = planner.preview(plan, &self.moved.tours(&tour));
                (self.shown, self.is_placed_by_hand) = (Offer { tour, preview, ..self.shown }, true);
                return;
            }
            (Action::Step(by), None) => {
                let at = self.offers.iter().position(|offer| *offer == self.shown);
                self.offers.get(at.map_or(0, |at| stepped(at, by, self.offers.len()))).cloned()
            }
            (Action::Shift(by), _) => {
                let target = turned(self.shown.target, by, self.moved.targets.len());
                planner.offers(plan, &self.moved, &[target], 1).pop()
            }
            _ => None,
        };
        if let Some(offer) = offer {
            (self.shown, self.is_placed_by_hand) = (offer, false);
        }
    }

    /// Those that have to be pinned for the move to last: for a place within a route, the neighbours too.
    pub fn to_pin(&self, planner: &Planner, plan: &Plan) -> Vec<CustomerId> {
        let (calls, mut pinned) =
            (&self.shown.tour.calls, self.moved.visits.iter().map(|visit| visit.0).collect_vec());
        let tours = plan.routes.iter().map(|route| route.tour(planner.problem()));
        let mut own = tours.filter(|tour| is_same_shift(tour, &self.shown.tour));
        let stays = own.any(|tour| tour.customers().any(|id| pinned.contains(&id)));
        if let Some(at) = self.position().filter(|_| stays || self.is_placed_by_hand) {
            pinned.extend(
                calls[at.saturating_sub(1)..calls.len().min(at + 2)]
                    .iter()
                    .copied()
                    .filter_map(Call::customer),
            );
        }
        pinned
    }
}

/// A whole route on its way to another vehicle, which gives its own in exchange.
#[derive(Clone, Debug)]
pub(crate) struct Handover {
    pub origin: Tour,
    pub targets: Vec<Tour>,
    pub target: usize,
    pub preview: Preview,
}

impl Handover {
    pub fn new(planner: &Planner, plan: &Plan, origin: Tour) -> Option<Self> {
        let targets = planner.targets(plan, origin.day, MOST_IDLE);
        let target =
            targets.iter().position(|tour| is_same_shift(tour, &origin)).or(targets.first().map(|_| 0))?;
        let mut handover = Self { origin, targets, target, preview: Preview::default() };
        handover.act(planner, plan, Action::Step(0));
        Some(handover)
    }

    /// Those that change, the target first.
    pub fn tours(&self) -> Vec<Tour> {
        let (mut target, mut origin) = (self.targets[self.target].clone(), self.origin.clone());
        std::mem::swap(&mut target.calls, &mut origin.calls);
        if is_same_shift(&target, &origin) { vec![target] } else { vec![target, origin] }
    }

    pub fn act(&mut self, planner: &Planner, plan: &Plan, action: Action) {
        if let Action::Step(by) | Action::Shift(by) = action {
            self.target = turned(self.target, by, self.targets.len());
            self.preview = planner.preview(plan, &self.tours());
        }
    }
}
