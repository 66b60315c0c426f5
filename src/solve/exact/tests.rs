use std::time::{Duration, Instant};

use microlp::{ComparisonOp, OptimizationDirection};

use super::simplex::{Sense, Simplex};
use super::*;
use crate::model::Problem;
use crate::model::random::{Dice, Features, draw};
use crate::planner::Options;
use crate::planner::tests::{effort, for_seeds, many, plan_with, prepared};
use crate::solve::brute_force::{best_merit, merit_of};
use crate::solve::{Budget, Start};

const EXACT: [Method; 5] = [Method::Partition, Method::Dp, Method::Tree, Method::TourExact, Method::Prove];

fn problem(seed: u64, customers: usize) -> Problem {
    let mut problem = Problem {
        use_vehicles: seed.is_multiple_of(5).then_some(2),
        ..draw(seed, customers, Features::Basic).problem
    };
    if seed.is_multiple_of(3) {
        problem.customers.iter_mut().for_each(|customer| customer.windows.clear());
    }
    problem
}

/// Starts from no plan at all, so that the method itself must find the optimum.
fn unaided(method: Method, problem: &Problem, budget: &Budget) -> (crate::model::Plan, Answer) {
    let planner = prepared(problem.clone());
    let answer = improve(
        method,
        &Task { evaluator: &planner.evaluator, start: &Start::default(), budget, seed: 0, watch: None },
        Vec::new(),
        true,
    );
    (planner.complete(&answer.tours, &Start::default(), crate::diagnose::Effort::Brief), answer)
}

#[test]
fn each_exact_method_finds_and_proves_what_brute_force_finds() {
    for_seeds(0..60, |seed| {
        let problem = problem(seed, 6);
        let Some(best) = best_merit(&prepared(problem.clone()).evaluator) else { return Ok(()) };
        EXACT.into_iter().try_for_each(|method| {
            let (plan, answer) = unaided(method, &problem, &Budget::default());
            let is_right = merit_of(&problem, &plan) == best
                && plan.violations.is_empty()
                && answer.proven_optimal
                && answer.lower_bound == Some(best.3);
            is_right.then_some(()).ok_or(format!(
                "{method}: {:?} with {answer:?}, but the best is {best:?}",
                merit_of(&problem, &plan)
            ))
        })
    });
}

#[test]
fn each_of_the_papers_four_tests_cuts_the_tree() {
    let mut cuts = [0; 4];
    for seed in 0..20 {
        let (_, answer) = unaided(Method::Tree, &problem(seed, 8), &Budget::default());
        let note = answer.notes.iter().find_map(|note| note.split_once("and cut ")).unwrap().1;
        let counts = note.split(", ").map(|part| part.split(' ').next().unwrap().parse::<u64>().unwrap());
        cuts.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    assert!(cuts.iter().all(|&count| count > 20), "{cuts:?}");
}

#[test]
fn the_exact_methods_agree_beyond_the_reach_of_brute_force() {
    for_seeds(0..6, |seed| {
        let planner = prepared(problem(seed, 10));
        let merit = |method| {
            merit_of(planner.problem(), &plan_with(&planner, &Options { method, ..effort(20, 1) }, None))
        };
        let merits = [Method::Partition, Method::Dp, Method::Tree, Method::Prove].map(merit);
        merits.iter().all(|merit| *merit == merits[0]).then_some(()).ok_or(format!("{merits:?}"))
    });
}

#[test]
fn stopped_early_no_bound_passes_the_optimum() {
    for_seeds(0..many(30), |seed| {
        let planner = prepared(Problem { use_vehicles: None, ..problem(seed, 9) });
        let best = plan_with(&planner, &Options { method: Method::Dp, ..effort(20, 1) }, None);
        let tours: Vec<Tour> = best.routes.iter().map(|route| route.tour(planner.problem())).collect();
        EXACT.into_iter().flat_map(|method| [0, 300, 1500, 6000].map(|micros| (method, micros))).try_for_each(
            |(method, micros)| {
                let budget = &Budget {
                    deadline: Some(Instant::now() + Duration::from_micros(micros)),
                    ..Budget::default()
                };
                // An optimal plan caps the bound, so the method is told only of a dearer one.
                let model = Model::new(&planner.evaluator, budget);
                let value = model.value(&model.picks(&tours));
                let mut proof = Proof {
                    best: Vec::new(),
                    value: value + value / 5 + model.grain,
                    bound: bounds::by_spanning_forest(&model, model.everyone(), 0),
                    notes: Vec::new(),
                };
                let _ = run(method, &model, &mut proof);
                (proof.bound <= value && proof.value >= value)
                    .then_some(())
                    .ok_or(format!("{method}: {} passes {value}", proof.bound))
            },
        )
    });
}

#[test]
fn a_bound_stays_valid_when_features_are_left_aside() {
    for_seeds(0..120, |seed| {
        let planner = prepared(draw(seed, 5, Features::All).problem);
        if !can_bound(&planner.evaluator) {
            return Ok(());
        }
        let (plan, best) = (
            plan_with(&planner, &Options { bound: true, ..effort(2, 1) }, None),
            best_merit(&planner.evaluator).unwrap(),
        );
        let merit = merit_of(planner.problem(), &plan);
        let is_valid = (merit.0, merit.1, merit.2) != (best.0, best.1, best.2)
            || plan.lower_bound.is_some_and(|bound| bound <= best.3);
        (is_valid && (!plan.proven_optimal || merit == best) && plan.violations.is_empty())
            .then_some(())
            .ok_or(format!("{:?} for {best:?}", plan.lower_bound))
    });
}

#[test]
fn the_simplex_agrees_with_microlp_as_rows_and_columns_are_added() {
    for seed in 0..200 {
        let dice = &mut Dice::new(seed);
        let costs: Vec<f64> = (0..30).map(|_| dice.between(1, 50) as f64).collect();
        let (mut ours, mut theirs) =
            (Simplex::new(1e5), microlp::Problem::new(OptimizationDirection::Minimize));
        let columns: Vec<_> = costs
            .iter()
            .map(|&cost| (ours.add_column(cost, Vec::new()), theirs.add_var(cost, (0.0, f64::INFINITY))))
            .collect();
        let mut sides = Vec::new();
        for _ in 0..12 {
            let (sense, comparison, side) = [
                (Sense::Exactly, ComparisonOp::Eq, 1.0),
                (Sense::AtLeast, ComparisonOp::Ge, 2.0),
                (Sense::AtMost, ComparisonOp::Le, 3.0),
            ][dice.index(3)];
            let members: Vec<_> = columns.iter().filter(|_| dice.chance(0.3)).collect();
            ours.add_row(sense, side, members.iter().map(|&&(column, _)| (column, 1.0)));
            theirs.add_constraint(
                members.iter().map(|&&(_, variable)| (variable, 1.0)).collect::<Vec<_>>(),
                comparison,
                side,
            );
            sides.push(side);
            assert!(ours.solve(|| false));
            let dual_value: f64 = ours.duals().iter().zip(&sides).map(|(dual, side)| dual * side).sum();
            match theirs.solve().ok().and_then(|outcome| outcome.into_solution().ok()) {
                Some(solution) => assert!((dual_value - solution.objective()).abs() < 1e-4, "seed {seed}"),
                None => assert!(dual_value > 1e3, "seed {seed}"),
            }
        }
    }
}
