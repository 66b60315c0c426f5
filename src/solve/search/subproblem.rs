//! The problem as the search sees it: without the customers that can never be served, and with the
//! others renumbered so that neighbours lie together in memory.

use super::parameters::LARGEST_UNHURRIED;
use crate::model::{Call, CustomerId, IndexVec, LARGEST_TABULATED_PLANE, Site, TILE_SIDE, Tour, index_vec};
use crate::schedule::{Departures, Evaluator, Prospect, RuleId};
use crate::solve::task::Start;

pub(super) struct Subproblem {
    pub evaluator: Evaluator,
    /// Each customer's number in the whole problem, and the other way round.
    original: IndexVec<CustomerId, CustomerId>,
    renumbered: IndexVec<CustomerId, Option<CustomerId>>,
}

impl Subproblem {
    pub fn new(whole: &Evaluator, start: &Start) -> Self {
        let (customers, prospects) = (&whole.problem().customers, whole.prospects());
        let kept = customers.indices().filter(|&customer| prospects[customer] != Prospect::Never);
        let mut points: Vec<_> =
            kept.map(|id| (customers[id].place.point.map_or([0.0; 2], |point| point.xy()), id)).collect();
        let first_site = (points.len() > LARGEST_TABULATED_PLANE).then_some(whole.problem().depots.len());
        arrange(&mut points, first_site);
        let original: IndexVec<CustomerId, CustomerId> =
            points.into_iter().map(|(_, customer)| customer).collect();
        let mut renumbered = index_vec![None; customers.len()];
        original.iter_enumerated().for_each(|(new, &old)| renumbered[old] = Some(new));
        let mut instance = whole.instance.among(&original);
        // A stop then keeps its place among its ancestors even while those between them are out.
        for customer in instance.problem.customers.indices() {
            if instance
                .problem
                .ancestors(customer)
                .chain([customer])
                .any(|id| !instance.problem.customers[id].visit_after.is_empty())
            {
                instance.problem.customers[customer].visit_after =
                    instance.problem.ancestors(customer).collect();
            }
        }
        let mut evaluator = Evaluator::new(instance);
        if original.len() > LARGEST_UNHURRIED {
            let proof = |tour: &Tour| {
                let first = evaluator.problem().site_of(renumbered[tour.customers().next()?]?);
                whole.is_clocked(tour).then(|| (first, whole.timetable(tour).leaves()))
            };
            evaluator.departures =
                Departures::Likely { proven: start.tours.iter().filter_map(proof).collect() };
        } else {
            evaluator.departures = Departures::Remembered(Default::default());
        }
        // The search keeps these itself.
        evaluator.waived = RuleId::LINKS
            | [RuleId::Admission, RuleId::Optional, RuleId::Parts, RuleId::Setup, RuleId::SameVehicle]
                .map(RuleId::bit)
                .iter()
                .sum::<u32>();
        let mut subproblem = Self { evaluator, original, renumbered };
        if let Some(focus) = &start.focus {
            let calls =
                |tour: &Tour| tour.calls.iter().filter_map(|&call| subproblem.call_of(call)).collect();
            let tours: Vec<Tour> =
                start.tours.iter().map(|tour| Tour { calls: calls(tour), ..*tour }).collect();
            let loose: Vec<CustomerId> = focus.iter().filter_map(|&id| subproblem.renumbered[id]).collect();
            subproblem.evaluator.expect(&tours, &loose);
        }
        subproblem
    }

    pub fn set_aside(&self) -> usize {
        self.renumbered.len() - self.original.len()
    }

    pub fn site_of(&self, original: CustomerId) -> Option<Site> {
        self.renumbered[original].map(|customer| self.evaluator.problem().site_of(customer))
    }

    pub fn call_of(&self, original: Call) -> Option<Call> {
        let Call::Visit { customer, day, shares } = original else { return Some(original) };
        Some(Call::Visit { customer: self.renumbered[customer]?, day, shares })
    }

    pub fn original(&self, call: Call) -> Call {
        let Call::Visit { customer, day, shares } = call else { return call };
        Call::Visit { customer: self.original[customer], day, shares }
    }
}

/// Orders points so that neighbours stay close, by halving along the longer side. Given the number of the first one's
/// site, it cuts between the blocks of sites that may become tiles.
fn arrange(points: &mut [([f64; 2], CustomerId)], first_site: Option<usize>) {
    if points.len() > 2 {
        let extent = |axis: usize| {
            let values = || points.iter().map(|(point, _)| point[axis]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let (axis, half) = (usize::from(extent(1) > extent(0)), points.len() / 2);
        let between_blocks = first_site
            .and_then(|first| ((first + half + TILE_SIDE / 2) / TILE_SIDE * TILE_SIDE).checked_sub(first));
        let middle = between_blocks.filter(|middle| (1..points.len()).contains(middle)).unwrap_or(half);
        points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (low, high) = points.split_at_mut(middle);
        arrange(low, first_site);
        arrange(high, first_site.map(|first| first + middle));
    }
}
