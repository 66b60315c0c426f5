//! A lower bound for any problem, from one in which little is left but travel, service and loads.
//!
//! Every plan is a set of trips. Each method here puts a *charge* on every customer, such that no trip costs less than the
//! charges of those whom it serves. So no plan costs less than the charges of its customers either.

mod carrier;
mod direct;
mod q_routes;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use self::carrier::Relaxation;
use super::{Answer, Budget, Task};
use crate::model::{Cost, Problem, Tour};
use crate::schedule::RuleId;

/// As a share of the plan's cost.
const WEAK_BELOW: f64 = 0.95;

/// The share of the time that a bound can put to use. For a large problem there are only the direct charges.
pub(crate) fn share_for_bound(problem: &Problem) -> f64 {
    if problem.customers.len() > direct::LARGEST_PAIRED { 0.05 } else { 0.5 }
}

/// On the cost of any plan that serves as many as its tours do. The optional may be served or not.
fn lower_bound(relaxation: &Relaxation, budget: &Budget) -> Cost {
    let worth = |charges: Vec<f64>| relaxation.cheapest_choice(&charges).0;
    let direct = [direct::by_links(relaxation), direct::by_remoteness(relaxation)].map(worth);
    let best = direct.into_iter().chain(q_routes::bound(relaxation, budget)).fold(0.0, f64::max);
    // A margin for the rounding of floats.
    Cost(if best.is_finite() { (best * (1.0 - 1e-9)) as i64 } else { 0 })
}

pub(super) fn bound(task: &Task, tours: Vec<Tour>) -> Answer {
    let days = (task.evaluator.problem().days > 1).then_some("visit days");
    // Reloads and shifts make these two live where no row has a window or a pickup.
    let unstated = (RuleId::Windows.bit() | RuleId::LoadProfile.bit()) & !task.evaluator.customer_rules;
    let aside =
        task.evaluator.rules().filter(|rule| !rule.is_in(carrier::HEEDED | unstated)).map(|rule| rule.name());
    let aside = days.into_iter().chain(aside).unique().join(", ");
    let aside = if aside.is_empty() { aside } else { format!(", and leaves aside {aside}") };
    let relaxation = Relaxation::new(task.evaluator, &tours);
    let bound = lower_bound(&relaxation, task.budget);
    let note = match (bound.0 as f64) < WEAK_BELOW * relaxation.cost {
        true if bound == Cost::ZERO => {
            "no bound above 0 was found, so it says nothing of this plan".to_owned()
        }
        true => format!(
            "this is a weak bound: it counts only travel, service and loads{aside}. The plan is likely much nearer to optimal"
        ),
        false => format!("the bound counts only travel, service and loads{aside}"),
    };
    Answer { lower_bound: Some(bound), tours, notes: vec![note], ..Answer::default() }
}
