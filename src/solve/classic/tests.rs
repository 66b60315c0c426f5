use rand::SeedableRng;

use super::savings::ranked_links;
use super::sequential::Builder;
use super::*;
use crate::model::random::{Features, draw};
use crate::model::{Instance, Problem};
use crate::planner::Options;
use crate::planner::tests::{effort, for_seeds, plan_with, prepared};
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

#[test]
fn every_heuristic_keeps_every_rule_or_refuses_the_problem() {
    for_seeds(0..45, |seed| {
        let planner =
            prepared(draw(seed, 9, if seed % 3 == 0 { Features::Basic } else { Features::All }).problem);
        let heuristics = Method::all().iter().filter(|method| !method.is_exact());
        for &method in
            heuristics.filter(|method| method.obstacle(&planner.evaluator, &Start::default()).is_none())
        {
            let plan = plan_with(&planner, &Options { method, ..effort(10, 1) }, None);
            plan.violations
                .first()
                .map_or(Ok(()), |violation| Err(format!("{method}: {}", violation.message)))?;
        }
        Ok(())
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
