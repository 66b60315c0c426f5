use rand::SeedableRng;

use super::savings::ranked_links;
use super::sequential::Builder;
use super::*;
use crate::diagnose::Effort;
use crate::model::random::{Features, Town, draw, town};
use crate::model::{Instance, Plan, Problem};
use crate::planner::Planner;
use crate::planner::tests::{effort, for_seeds, many, plan_with, prepared};
use crate::schedule::Evaluator;
use crate::solve::{Budget, Start};

fn on_first_day<T>(instance: &Instance, work: impl FnOnce(&DayData) -> T) -> T {
    let task = Task {
        evaluator: &Evaluator::new(instance.clone()),
        start: &Start::default(),
        budget: &Budget::default(),
        seed: 0,
        watch: None,
    };
    work(&DayData::new(&task, Day(0), instance.problem.customers.indices().collect()))
}

/// What a heuristic answers by itself, before the planner tops that up. `None` if it refuses the problem.
fn unaided(method: Method, planner: &Planner) -> Option<Plan> {
    let (evaluator, start) = (&planner.evaluator, &Start::default());
    let task = Task { evaluator, start, budget: &Budget::default(), seed: 0, watch: None };
    let tours = method.obstacle(evaluator, start).is_none().then(|| solve(method, &task))?;
    Some(planner.complete(&tours, start, Effort::Brief))
}

fn heuristics() -> impl Iterator<Item = Method> {
    Method::all().iter().copied().filter(|&method| method != Method::Search && !method.is_exact())
}

#[test]
fn every_heuristic_keeps_every_rule_or_refuses_the_problem() {
    for_seeds(0..many(24), |seed| {
        let planner =
            prepared(draw(seed, 9, if seed % 3 == 0 { Features::Basic } else { Features::All }).problem);
        heuristics().try_for_each(|method| {
            let violations = unaided(method, &planner).map(|plan| plan.violations).unwrap_or_default();
            violations.first().map_or(Ok(()), |violation| Err(format!("{method}: {}", violation.message)))
        })
    });
}

#[test]
fn given_vehicles_enough_every_heuristic_serves_everyone_at_a_sane_cost() {
    for_seeds(0..6, |seed| {
        let planner = prepared(town(seed, 24, [Town::Plain, Town::Slots][seed as usize % 2]));
        let best = plan_with(&planner, &effort(2000, 1), None).cost();
        heuristics().try_for_each(|method| {
            let plan = unaided(method, &planner).ok_or(format!("{method} refuses"))?;
            let is_sound = plan.unserved.is_empty() && plan.violations.is_empty();
            (is_sound && f64::from(plan.cost()) < 1.7 * f64::from(best)).then_some(()).ok_or(format!(
                "{method} leaves out {}, for {} against {best}",
                plan.unserved.len(),
                plan.cost()
            ))
        })
    });
}

#[test]
fn the_sequential_method_makes_the_links_that_a_full_list_would() {
    for_seeds(0..60, |seed| {
        on_first_day(&draw(seed, 25, Features::Basic), |data| {
            let (list, mut builder) = (ranked_links(data, Score::Plain), Builder::new(data));
            let mut routed = Vec::new();
            while let Some(mut route) = list
                .iter()
                .filter(|link| !routed.contains(&link.ends()[0]))
                .find_map(|&link| builder.try_link(&data.route(vec![link.ends()[0]])?, link))
            {
                builder.take(&route);
                while let Some(longer) = list.iter().find_map(|&link| builder.try_link(&route, link)) {
                    route = longer;
                    builder.take(&route);
                }
                routed.extend(route.stops.clone());
                builder.finish(route);
            }
            (builder.into_routes() == sequential::build(data))
                .then_some(())
                .ok_or("the routes differ".to_owned())
        })
    });
}

/// Every tour that differs from this one in up to `links` links.
fn neighbours(nodes: &[usize], links: usize) -> Vec<Vec<usize>> {
    let turned = |stretch: &[usize], is_turned: bool| {
        if is_turned { stretch.iter().rev().copied().collect() } else { stretch.to_vec() }
    };
    let mut tours = Vec::new();
    for (first, third) in
        (1..nodes.len()).flat_map(|first| (first + 1..nodes.len()).map(move |third| (first, third)))
    {
        tours.push([&nodes[..first], &turned(&nodes[first..third], true), &nodes[third..]].concat());
        for (second, way) in
            (first + 1..third).flat_map(|second| (0..8).map(move |way| (second, way))).filter(|_| links == 3)
        {
            let mut middle =
                [turned(&nodes[first..second], way & 1 == 1), turned(&nodes[second..third], way & 2 == 2)];
            middle.rotate_left(way / 4);
            tours.push([&nodes[..first], &middle.concat(), &nodes[third..]].concat());
        }
    }
    tours
}

#[test]
fn no_feasible_improving_exchange_remains_after_two_opt_and_three_opt() {
    for_seeds(0..80, |seed| {
        let mut instance = draw(seed, 12, Features::Basic);
        instance.problem = Problem { use_vehicles: (seed % 4 == 0).then_some(2), ..instance.problem };
        on_first_day(&instance, |data| {
            for (depth, links) in [(Depth::Two, 2), (Depth::Three, 3)] {
                let giant = tours::optimised(data, depth, &mut Random::seed_from_u64(seed));
                let is_better = |nodes: &Vec<usize>| {
                    let length = |nodes: &[usize]| {
                        nodes.windows(2).map(|pair| giant.link(pair[0], pair[1]).0).sum::<i64>()
                    };
                    let routes = |nodes: &[usize]| -> Option<Vec<Route>> {
                        nodes
                            .split(|&node| node >= data.len())
                            .filter(|stops| !stops.is_empty())
                            .map(|stops| data.route(stops.to_vec()))
                            .collect()
                    };
                    let is_sound = |new: Vec<Route>| {
                        data.is_assignable(&new)
                            && data.merit(&new) <= data.merit(&routes(&giant.nodes).unwrap())
                    };
                    length(nodes) < length(&giant.nodes) && routes(nodes).is_some_and(is_sound)
                };
                if let Some(better) = neighbours(&giant.nodes, links).into_iter().find(is_better) {
                    return Err(format!("{depth:?} left {:?}, though {better:?} is better", giant.nodes));
                }
            }
            Ok(())
        })
    });
}
