//! The vehicle-by-route table of section 2.3: who could drive which route, why not, and who should.

use itertools::Itertools;
use rayon::prelude::*;

use super::check_route;
use crate::model::{
    Cost, Finding, Plan, Problem, Rule, Tour, VehicleId, VehicleKind, Violation, fleet_name, index_vec,
};
use crate::schedule::{Evaluator, assign, shortage};

/// A larger table is left out: nobody could read it, and it would eat into the time limit.
const MOST_CELLS: usize = 5000;

/// `van` for all the vans, or one vehicle's id and how many are like it.
pub(super) fn kind_name(problem: &Problem, kind: &[VehicleId]) -> String {
    let first = &problem.vehicles[kind[0]];
    match kind.len() {
        1 => first.id.clone(),
        _ if kind.iter().all(|&other| fleet_name(&problem.vehicles[other]) == fleet_name(first)) => {
            fleet_name(first).to_owned()
        }
        count => format!("{} and {} like it", first.id, count - 1),
    }
}

/// What a tour costs with a vehicle, or the first rule that it then breaks.
fn try_driver(evaluator: &Evaluator, tour: &Tour, vehicle: VehicleId) -> Result<Cost, Finding> {
    if evaluator.problem().vehicles[vehicle].is_off_road {
        return Err(Finding::new(Rule::Fleet, "is off the road"));
    }
    let tour = Tour { vehicle, ..tour.clone() };
    if let Some(verdict) = evaluator.judge(&tour) {
        return Ok(verdict.cost + verdict.surcharge);
    }
    let first = check_route(&evaluator.instance, &evaluator.timetable(&tour))
        .into_iter()
        .min_by_key(|violation| violation.rule);
    let Violation { rule, by, message, .. } =
        first.unwrap_or(Violation::of_plan(Rule::Window, "cannot keep the times".to_owned()));
    Err(Finding { rule, by, message })
}

pub(crate) fn describe_drivers(evaluator: &Evaluator, plan: &mut Plan) {
    let (problem, kinds) = (evaluator.problem(), &evaluator.vehicle_types);
    if kinds.len() * plan.routes.len() > MOST_CELLS {
        return;
    }
    plan.kinds =
        kinds.iter().map(|kind| VehicleKind { name: kind_name(problem, kind), count: kind.len() }).collect();
    let is_sound = plan.violations.is_empty();
    plan.routes.par_iter_mut().for_each(|route| {
        let (tour, own) = (route.tour(problem), route.vehicle);
        let verdict = |kind: &Vec<VehicleId>| match kind.binary_search(&own) {
            Ok(_) if is_sound => None,
            found => try_driver(evaluator, &tour, kind[found.unwrap_or(0)]).err(),
        };
        route.drivers = kinds.iter().map(verdict).collect();
    });
}

/// Gives a vehicle to each tour that is `open`, at the least cost. Where there are too few, it says
/// which routes compete, and gives the rest the vehicles that break the least.
pub(crate) fn assign_vehicles(
    evaluator: &Evaluator,
    tours: &mut [Tour],
    open: &[(usize, String)],
) -> Vec<Violation> {
    let (problem, kinds) = (evaluator.problem(), &evaluator.vehicle_types);
    let mut is_settled = vec![true; tours.len()];
    open.iter().for_each(|&(index, _)| is_settled[index] = false);
    let mut violations = Vec::new();
    for day in problem.period() {
        let today: Vec<&(usize, String)> =
            open.iter().filter(|&&(index, _)| tours[index].day == day).collect();
        let mut is_out = index_vec![false; problem.vehicles.len()];
        let settled =
            tours.iter().zip(&is_settled).filter(|&(tour, &is_settled)| is_settled && tour.day <= day);
        settled
            .for_each(|(tour, _)| is_out[tour.vehicle] |= day <= tour.day.after(evaluator.nights_away(tour)));
        let at_home =
            |kind: &Vec<VehicleId>| kind.iter().rev().copied().filter(|&id| !is_out[id]).collect_vec();
        let mut free = kinds.iter().map(at_home).collect_vec();
        let try_all = |tour| kinds.iter().map(|kind| try_driver(evaluator, tour, kind[0])).collect_vec();
        let verdicts: Vec<_> = today.par_iter().map(|&&(index, _)| try_all(&tours[index])).collect();
        let prices = verdicts.iter().map(|row| row.iter().cloned().map(Result::ok).collect()).collect_vec();
        let counts = free.iter().map(Vec::len).collect_vec();
        let assigned = assign(&prices, &counts);

        for row in (0..today.len()).sorted_by_key(|&row| assigned[row].is_none()) {
            let badness =
                |finding: &Finding| (u8::MAX - finding.rule as u8, finding.by.unwrap_or(0.0) as i64);
            let least_bad =
                |&kind: &usize| (free[kind].is_empty(), verdicts[row][kind].as_ref().err().map(badness));
            let kind = assigned[row].or_else(|| (0..kinds.len()).min_by_key(least_bad)).unwrap_or(0);
            tours[today[row].0].vehicle = free[kind].pop().unwrap_or(kinds[kind][0]);
            is_settled[today[row].0] = true;
            if assigned[row].is_none() {
                let (routes, wanted) = shortage(&prices, &assigned, row);
                let names = routes.iter().map(|&route| &today[route].1).join(", ");
                let vehicles = wanted.iter().map(|&kind| kind_name(problem, &kinds[kind])).join(" or ");
                let count: usize = wanted.iter().map(|&kind| counts[kind]).sum();
                let are = if count == 1 { "is" } else { "are" };
                let message = match wanted[..] {
                    [] => format!("no vehicle can drive route {}", today[row].1),
                    _ => format!(
                        "routes {names} can be driven only by {vehicles}, of which there {are} {count}"
                    ),
                };
                let (by, day) = (Some(1.0), Some(day.number()));
                violations.push(Violation { by, day, ..Violation::of_plan(Rule::Fleet, message) });
            }
        }
    }
    violations
}
