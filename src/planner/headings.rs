//! Holds every site to one approach, so that the solvers' legs between sites can be driven one after another.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Planner;
use crate::model::{
    ApproachId, Approached, Call, Choice, CustomerId, Instance, Legs, Point, Site, Tour, VehicleId, index_vec,
};
use crate::schedule::{Course, Evaluator};
use crate::solve::Start;

/// How many legs an unplanned customer is fitted into, where each has to be looked up.
const MOST_LEGS_LOOKED_UP: usize = 8;

impl Planner {
    /// Whether some site can be approached in more ways than one.
    pub(super) fn has_choices(&self) -> bool {
        self.evaluator
            .instance
            .travel
            .legs
            .iter()
            .any(|legs| matches!(legs, Legs::Approached(legs) if !legs.is_settled()))
    }

    pub(super) fn choose_course(&self, tour: &Tour, start: &Start) -> Course<'_> {
        let mut course = self.evaluator.course(tour);
        course.choose(|position| {
            let customer = tour.calls.get(position.checked_sub(1)?)?.customer()?;
            start.approaches.get(&(tour.vehicle, tour.day, customer)).copied()
        });
        course
    }

    /// An evaluator for which each customer has the approach that suits it in some tours.
    pub(super) fn settled(&self, tours: &[Tour], start: &Start) -> Cow<'_, Evaluator> {
        if self.has_choices() {
            Cow::Owned(Evaluator::new(self.settled_instance(tours, start)))
        } else {
            Cow::Borrowed(&self.evaluator)
        }
    }

    pub(super) fn settled_instance(&self, tours: &[Tour], start: &Start) -> Instance {
        let mut instance = self.evaluator.instance.clone();
        instance.travel.legs =
            (0..self.ways.len()).map(|legs| Legs::Approached(self.settle(legs, tours, start))).collect();
        instance
    }

    /// For the vehicles that drive some of the legs. Their own tours come first, and of those, the locked. The
    /// others are driven as if they were theirs.
    fn settle(&self, legs: usize, tours: &[Tour], start: &Start) -> Approached {
        let (problem, travel) = (self.problem(), &self.evaluator.instance.travel);
        let mut settled = Approached::new(Arc::clone(&self.ways[legs].approaches));
        let is_ours = |vehicle: VehicleId| travel.of_vehicle[vehicle].0 == legs;
        let kinds = self
            .evaluator
            .vehicle_types
            .iter()
            .map(|alike| alike[0])
            .filter(|&kind| is_ours(kind))
            .collect_vec();
        let Some(&stand_in) = kinds.first() else { return settled };
        let chosen = |tour: &&Tour| -> Vec<(Site, ApproachId)> {
            let course = if is_ours(tour.vehicle) {
                self.choose_course(tour, start)
            } else {
                let mut course = self.evaluator.course(&Tour { vehicle: stand_in, ..(*tour).clone() });
                course.choose_cheapest();
                course
            };
            let depot = problem.vehicles[tour.vehicle].depot;
            let sites = tour
                .calls
                .iter()
                .map(|call| call.customer().map_or(depot, |customer| problem.site_of(customer)));
            [depot].into_iter().chain(sites).chain([depot]).zip(course.chosen()).collect()
        };
        let in_order =
            tours.iter().sorted_by_key(|tour| (!is_ours(tour.vehicle), !start.locks(tour))).collect_vec();
        let chains: Vec<_> = in_order.par_iter().map(chosen).collect();
        let mut is_planned = index_vec![false; problem.site_count()];
        for &(site, approach) in chains.iter().rev().flatten() {
            (settled.choices[site], is_planned[site]) = (approach.into(), true);
        }
        let out_and_back = kinds.iter().map(|&kind| [(problem.vehicles[kind].depot, ApproachId(0)); 2]);
        let gaps = chains
            .iter()
            .flat_map(|chain| chain.windows(2).map(|leg| [leg[0], leg[1]]))
            .chain(out_and_back)
            .collect_vec();
        let others = problem.customers.indices().filter(|&id| !is_planned[problem.site_of(id)]).collect_vec();
        let point = |site| problem.place(site).point.map_or([0.0; 2], Point::xy);
        let by_place = travel.is_sparse().then(|| {
            RTree::bulk_load(gaps.iter().map(|&gap| GeomWithData::new(point(gap[0].0), gap)).collect())
        });
        let near = |id| {
            let nearest = by_place.as_ref()?.nearest_neighbor_iter(point(problem.site_of(id)));
            Some(nearest.take(MOST_LEGS_LOOKED_UP).map(|gap| gap.data).collect_vec())
        };
        let best: Vec<_> = others
            .par_iter()
            .map(|&id| self.fitting_in(&settled, id, near(id).as_ref().unwrap_or(&gaps), &kinds))
            .collect();
        others
            .into_iter()
            .zip(best)
            .for_each(|(id, approach)| settled.choices[problem.site_of(id)] = approach.into());
        settled
    }

    /// The approach to an unplanned customer that makes the least detour from some leg, of those that let it be served.
    fn fitting_in(
        &self,
        legs: &Approached,
        customer: CustomerId,
        gaps: &[[(Site, ApproachId); 2]],
        kinds: &[VehicleId],
    ) -> ApproachId {
        let (site, problem) = (self.problem().site_of(customer), self.problem());
        if legs.choices[site].len() == 1 {
            return ApproachId(0);
        }
        let seconds = |(from, leaving): (Site, ApproachId), (to, arriving): (Site, ApproachId)| {
            legs.approaches.least((from, &Choice::from(leaving)), (to, &Choice::from(arriving))).duration()
        };
        let detour = |&own: &ApproachId| {
            gaps.iter()
                .map(|&[from, to]| seconds(from, (site, own)) + seconds((site, own), to) - seconds(from, to))
                .min()
        };
        let ranked = legs.choices[site].clone().map(ApproachId).sorted_by_cached_key(detour).collect_vec();
        let serves_alone = |&&own: &&ApproachId| {
            let shifts = kinds.iter().cartesian_product(problem.period());
            shifts.filter(|&(&kind, day)| problem.vehicles[kind].works_on(day)).any(|(&vehicle, day)| {
                let mut course =
                    self.evaluator.course(&Tour { vehicle, day, calls: vec![Call::visit(customer)] });
                course.hold(1, own);
                course.is_sound()
            })
        };
        ranked.iter().find(serves_alone).copied().unwrap_or(ranked[0])
    }
}

impl Start {
    /// The same, knowing the approaches that an evaluator holds the stops of some tours to.
    pub(super) fn knowing(&self, evaluator: &Evaluator, tours: &[Tour]) -> Self {
        let mut start = self.clone();
        for tour in tours {
            let Legs::Approached(legs) = evaluator.instance.travel.of(tour.vehicle).legs else { continue };
            for customer in tour.customers() {
                let choice = &legs.choices[evaluator.problem().site_of(customer)];
                start.approaches.insert((tour.vehicle, tour.day, customer), ApproachId(choice.start));
            }
        }
        start
    }
}
