//! Charges that take no search, for problems of any size.

use rayon::prelude::*;

use super::carrier::{Carrier, Relaxation, least};
use crate::model::{Distance, Duration, Leg, Legs, Site};

/// With more customers, it takes too long to look at every leg.
pub(super) const LARGEST_PAIRED: usize = 3000;

/// The service, and the share of a trip's fixed cost. `travel` is for one visit, and is given that share too.
fn charges(relaxation: &Relaxation, travel: impl Fn(&Carrier, usize, f64) -> f64 + Sync) -> Vec<f64> {
    let resource = relaxation.scarcest();
    let limits: Vec<i64> =
        relaxation.carriers.iter().map(|carrier| relaxation.limit(resource, carrier).max(1)).collect();
    let charge = |at: usize| {
        let carriers = || {
            relaxation
                .carriers
                .iter()
                .zip(&limits)
                .filter(|(carrier, _)| carrier.admits(relaxation.customers[at]))
        };
        // Its visits and parts may be on different vehicles, so each sum is at its own cheapest.
        let by_share = least(carriers().map(|(carrier, &limit)| {
            let share = relaxation.need(resource, at) as f64 / limit as f64;
            share * carrier.for_each_trip + travel(carrier, at, share)
        }));
        let service = least(carriers().map(|(carrier, _)| carrier.for_service(relaxation.site(at))));
        (by_share + service) * relaxation.customer(at).visits.count() as f64
    };
    (0..relaxation.customers.len()).into_par_iter().map(charge).collect()
}

/// Each customer has to be driven to.
pub(super) fn by_links(relaxation: &Relaxation) -> Vec<f64> {
    let count = relaxation.customers.len();
    let is_few = count <= LARGEST_PAIRED && !relaxation.evaluator.instance.travel.is_sparse();
    let cheapest_into = |at: usize| {
        let (to, others) = (relaxation.site(at), (0..count).filter(move |&other| other != at));
        let by = |carrier: &Carrier| {
            least(others.clone().map(|from| carrier.for_leg(relaxation.site(from), to)))
                .min(carrier.out_to(to))
        };
        let visits = relaxation.customer(at).visits.count();
        // After a night at its door, a vehicle is there already.
        let times = if relaxation.most_calls(at) > 1 { 1.0 / visits as f64 } else { 1.0 };
        if is_few { times * least(relaxation.carriers.iter().map(by)) } else { 0.0 }
    };
    let links: Vec<f64> = (0..count).into_par_iter().map(cheapest_into).collect();
    charges(relaxation, |_, at, _| links[at])
}

/// A trip goes out to its furthest customer and back, and each pays for that by its share of the vehicle.
pub(super) fn by_remoteness(relaxation: &Relaxation) -> Vec<f64> {
    charges(relaxation, |carrier, at, share| {
        let (shift, site) = (&carrier.shift, relaxation.site(at));
        match shift.matrix.legs {
            Legs::Measured(..) => {
                // Each leg is rounded, so a way through others can be this much shorter for each of them.
                let ticks = Leg {
                    duration: Duration(2 + (2.0 / shift.matrix.speed_factor) as i64),
                    distance: Distance(2),
                };
                let rounding = carrier.for_ticks(ticks);
                let there_and_back = carrier.out_to(site) + carrier.back_from(site) - 2.0 * rounding;
                share * there_and_back.max(0.0) - rounding * relaxation.most_calls(at) as f64
            }
            // The best road is not the shortest, so only the way through the air is sure.
            Legs::Approached(legs) => {
                let parkings =
                    |site: Site| legs.approaches.of(site).iter().map(|approach| approach.walk.parking);
                let by_air = |&depot: &Site| match depot.index() < shift.problem.site_count()
                    && !shift.problem.is_open_start(depot)
                {
                    true => least(
                        parkings(depot).flat_map(|from| parkings(site).map(move |to| from.metres_to(to))),
                    ),
                    false => 0.0,
                };
                let metres =
                    least(carrier.starts.iter().map(by_air)) + least(carrier.ends.iter().map(by_air));
                shift.rates.per_distance.0 as f64 * (0.98 * share * metres - relaxation.most_calls(at) as f64)
            }
            _ => 0.0,
        }
    })
}
