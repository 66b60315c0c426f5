//! Legs that are looked up, against the full table.

use itertools::iproduct;

use super::headings::day;
use super::{effort, plan_with};
use crate::model::random::{Dice, minutes};
use crate::model::{Problem, Rush, Silent, Site, Window};
use crate::planner::Planner;
use crate::roads::Cache;

fn both_ways(seed: u64, doors: usize, cache: &Cache) -> [Planner; 2] {
    let hours = Window::new(minutes(8 * 60), minutes(8 * 60 + 20));
    let traffic = vec![Rush { hours, days: None, speed_factor: 0.6, roads: vec!["residential".to_owned()] }];
    let problem = Problem { traffic, ..day(&mut Dice::new(seed), doors, cache).problem().clone() };
    [false, true]
        .map(|is_sparse| Planner::prepare_as(is_sparse, problem.clone(), Vec::new(), cache, &Silent).unwrap())
}

#[test]
fn legs_that_are_looked_up_are_those_of_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let planners = both_ways(1, 70, &Cache::in_folder(folder.path().to_owned()));
    let sites: Vec<Site> = planners[0].problem().sites().collect();
    let [full, sparse] = planners
        .each_ref()
        .map(|planner| planner.evaluator.instance.among(&planner.problem().customers.indices().collect()));
    assert!(sparse.travel.is_sparse() && !full.travel.is_sparse());
    for (vehicle, &from, &to) in iproduct!(full.problem.vehicles.indices(), &sites, &sites) {
        assert_eq!(sparse.travel.of(vehicle).edge(from, to), full.travel.of(vehicle).edge(from, to));
        let [ours, theirs] =
            [&sparse, &full].map(|own| own.traffic.shares[vehicle.index()].1[0].of(from, to));
        assert_eq!(ours, theirs);
    }
}

#[test]
fn a_plan_on_legs_that_are_looked_up_is_timed_as_on_the_table() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..3 {
        let [full, sparse] = both_ways(seed, 40, &Cache::in_folder(folder.path().to_owned()));
        let plan = plan_with(&sparse, &effort(200, 2), None);
        assert!(!plan.routes.is_empty() && plan.violations.is_empty());
        assert_eq!(crate::diagnose::check(&full.evaluator.instance, &plan), []);
    }
}
