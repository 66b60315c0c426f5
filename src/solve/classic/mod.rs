//! The heuristics of sections 3.2 and 3.3 of the paper.

mod bench;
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

use self::bench::{Bench, Route};
use self::savings::Score;
use self::tours::Depth;
use super::{Method, Task};
use crate::model::{CustomerId, Day, Tour};

type Random = rand::rngs::Xoshiro256PlusPlus;

pub(super) fn solve(method: Method, task: &Task) -> Vec<Tour> {
    let problem = &task.instance.problem;
    let on_day = |(day, customers): (Day, Vec<CustomerId>)| {
        let bench = Bench::new(task, day, customers);
        let routes = match method {
            _ if bench.is_idle() => Vec::new(),
            Method::SavingsSequential => sequential::build(&bench),
            Method::SavingsLambda => savings::build(&bench, Score::Lambda),
            Method::SavingsPi => savings::build(&bench, Score::Pi),
            Method::SavingsLookahead => lookahead::build(&bench),
            Method::Hayes => best_of(&bench, task, 200, |_, random| hayes::one_at_a_time(&bench, random)),
            Method::HayesParallel => {
                best_of(&bench, task, 200, |_, random| hayes::all_at_once(&bench, random))
            }
            Method::Sweep => {
                best_of(&bench, task, 120, |run, random| sweep::build(&bench, run % 2 == 0, random))
            }
            Method::TwoOpt => {
                best_of(&bench, task, 100, |_, random| tours::optimised(&bench, Depth::Two, random).routes)
            }
            Method::ThreeOpt => {
                best_of(&bench, task, 40, |_, random| tours::optimised(&bench, Depth::Three, random).routes)
            }
            Method::LinKernighan => best_of(&bench, task, 60, |_, random| {
                tours::optimised(&bench, Depth::Variable, random).routes
            }),
            _ => savings::build(&bench, Score::Plain),
        };
        bench.tours(&routes)
    };
    let mut tours = problem.period().zip(days::customers_by_day(task.instance)).flat_map(on_day).collect();
    days::drop_incomplete(task.instance, &mut tours);
    tours
}

/// The best of up to `most` random runs; fewer on a large problem, or when time runs out.
fn best_of(
    bench: &Bench,
    task: &Task,
    most: u64,
    run: impl Fn(u64, &mut Random) -> Vec<Route> + Sync,
) -> Vec<Route> {
    const FULL_EFFORT_UP_TO: u64 = 150;
    let size = (bench.len() as u64).max(FULL_EFFORT_UP_TO);
    let runs = (most * FULL_EFFORT_UP_TO.pow(2) / size.pow(2)).max(2);
    let attempts = (0..runs as u32)
        .into_par_iter()
        .with_max_len(1)
        .map(u64::from)
        .filter(|&number| number == 0 || !task.budget.is_over());
    let results = attempts.map(|number| run(number, &mut Random::seed_from_u64(task.seed ^ number << 32)));
    results.min_by_key(|routes| bench.merit(routes)).unwrap_or_default()
}

#[cfg(test)]
mod tests;
