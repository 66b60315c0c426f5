//! Ruin and recreate by string removal (Christiaens and Vanden Berghe, 2020), under annealing.
//!
//! `setup` lays the problem out for speed, `state` holds routes that are edited in place, `insert`
//! prices a visit at a position, a `worker` makes one change at a time, and the `team` of workers is
//! led through the `phases`.

mod cross;
mod insert;
mod pace;
mod phases;
mod regions;
mod ruin;
mod savings;
mod setup;
mod state;
mod steering;
mod team;
mod timing;
mod vehicles;
mod worker;

use setup::{Leveller, Setup};
use timing::{TimingNeed, Untimed, WithBreak};

use super::{Answer, Start, Task};
use crate::model::Tour;
use crate::schedule::{Label, Labels};

type Random = rand::rngs::Xoshiro256PlusPlus;

pub(super) fn solve(task: &Task) -> Answer {
    let mut setup = Setup::new(task.instance, task.start);
    let Some(measure) = task.instance.problem.balance else {
        return Answer { tours: search(&setup, task), ..Answer::default() };
    };
    let budget = &task.budget.part(0.5);
    let tours = search(&setup, &Task { budget, ..*task });
    let (leveller, cost) = Leveller::around(&setup, measure, &tours);
    setup.level(leveller, &tours);
    let locked_tours = (0..tours.len()).filter(|&index| task.start.locks(&tours[index])).collect();
    let start = &Start { tours, locked_tours, ..task.start.clone() };
    let budget = if task.budget.iterations.is_some() { budget } else { task.budget };
    Answer {
        tours: search(&setup, &Task { start, budget, ..*task }),
        unbalanced_cost: Some(cost),
        ..Answer::default()
    }
}

/// Picks the lightest timing that is exact for the problem, so that it pays only for what it has.
fn search(setup: &Setup, task: &Task) -> Vec<Tour> {
    match TimingNeed::of(setup) {
        TimingNeed::None => phases::run::<Untimed>(setup, task),
        TimingNeed::OneWindow => phases::run::<Label>(setup, task),
        TimingNeed::SeveralWindows => phases::run::<Labels>(setup, task),
        TimingNeed::Breaks => phases::run::<WithBreak>(setup, task),
    }
}
