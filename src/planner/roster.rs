//! Gives the routes of several days to as few vehicles as will do. Which of some alike vehicles drives a route costs
//! nothing, so no method has a reason to care, but each that is used needs a driver.

use itertools::Itertools;

use crate::model::{DaySet, Tour, VehicleId};
use crate::schedule::Evaluator;

/// Only for a fresh plan: nobody has been told anything yet.
pub(super) fn tighten(evaluator: &Evaluator, tours: &mut [Tour]) {
    for alike in &evaluator.vehicle_types {
        let mut theirs = tours.iter_mut().filter(|tour| alike.contains(&tour.vehicle)).collect_vec();
        theirs.sort_by_key(|tour| (!is_tied(evaluator, tour), tour.day, tour.vehicle));
        let in_use = theirs.iter().unique_by(|tour| tour.vehicle).count();
        if let Some(dealt) =
            deal(evaluator, alike, &theirs).filter(|ids| ids.iter().unique().count() < in_use)
        {
            theirs.into_iter().zip(dealt).for_each(|(tour, vehicle)| tour.vehicle = vehicle);
        }
    }
}

/// A label binds a route to those of other days.
fn is_tied(evaluator: &Evaluator, tour: &Tour) -> bool {
    tour.customers().any(|id| evaluator.problem().customers[id].same_vehicle.is_some())
}

/// A vehicle for each tour, the tied ones being first: its own for those, and else the first that is free.
fn deal(evaluator: &Evaluator, alike: &[VehicleId], tours: &[&mut Tour]) -> Option<Vec<VehicleId>> {
    let tied = tours.iter().filter(|tour| is_tied(evaluator, tour)).map(|tour| tour.vehicle);
    let mut roster =
        tied.chain(alike.iter().copied()).unique().map(|id| (id, DaySet::default())).collect_vec();
    let take = |tour: &&mut Tour| {
        let nights = evaluator.nights_away(tour);
        let (is_tied, days) = (is_tied(evaluator, tour), (0..=nights).map(|night| tour.day.after(night)));
        let (vehicle, busy) = roster.iter_mut().find(|(id, busy)| match is_tied {
            true => *id == tour.vehicle,
            false => days.clone().all(|day| !busy.contains(day)),
        })?;
        *busy = days.fold(*busy, DaySet::with);
        Some(*vehicle)
    };
    tours.iter().map(take).collect()
}
