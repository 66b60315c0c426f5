//! The heuristics of sections 3.2 and 3.3 of the paper.

mod data;
mod days;
mod draft;
mod hayes;
mod lookahead;
mod savings;
mod sequential;
mod sweep;
mod tours;

use rand::SeedableRng;
use rayon::prelude::*;

use self::data::{DayData, Route};
use self::savings::Score;
use self::tours::Depth;
use super::Method;
use super::task::{Random, Task};
use crate::model::{CustomerId, Day, Tour};

pub(super) fn solve(method: Method, task: &Task) -> Vec<Tour> {
    let problem = task.evaluator.problem();
    let on_day = |(day, customers): (Day, Vec<CustomerId>)| {
        let data = DayData::new(task, day, customers);
        let best_of = |most, run: Run| best_of(&data, task, most, run);
        let exchanges =
            |most, depth| best_of(most, &|_, random| tours::optimised(&data, depth, random).routes);
        let routes = match method {
            _ if data.len() == 0 => Vec::new(),
            Method::SavingsSequential => sequential::build(&data),
            Method::SavingsLambda => savings::build(&data, Score::Lambda),
            Method::SavingsPi => savings::build(&data, Score::Pi),
            Method::SavingsLookahead => lookahead::build(&data),
            Method::Hayes => best_of(200, &|_, random| hayes::one_at_a_time(&data, random)),
            Method::HayesParallel => best_of(200, &|_, random| hayes::all_at_once(&data, random)),
            Method::Sweep => best_of(120, &|run, random| sweep::build(&data, run % 2 == 0, random)),
            Method::TwoOpt => exchanges(100, Depth::Two),
            Method::ThreeOpt => exchanges(40, Depth::Three),
            Method::LinKernighan => exchanges(60, Depth::Variable),
            _ => savings::build(&data, Score::Plain),
        };
        data.tours(&routes)
    };
    let mut tours = problem.period().zip(days::customers_by_day(task.evaluator)).flat_map(on_day).collect();
    days::drop_incomplete(task.evaluator, &mut tours);
    tours
}

type Run<'a> = &'a (dyn Fn(u64, &mut Random) -> Vec<Route> + Sync);

/// The best of up to `most` random runs; fewer on a large problem, or when time runs out.
fn best_of(data: &DayData, task: &Task, most: u64, run: Run) -> Vec<Route> {
    const FULL_EFFORT_UP_TO: u64 = 150;
    let size = (data.len() as u64).max(FULL_EFFORT_UP_TO);
    let runs = (most * FULL_EFFORT_UP_TO.pow(2) / size.pow(2)).max(2);
    let numbers = (0..runs as u32).into_par_iter().with_max_len(1).map(u64::from);
    let attempts = numbers.filter(|&number| number == 0 || !task.budget.is_over());
    let results = attempts.map(|number| run(number, &mut Random::seed_from_u64(task.seed ^ number << 32)));
    results.min_by_key(|routes| data.merit(routes)).unwrap_or_default()
}

#[cfg(test)]
mod tests;
