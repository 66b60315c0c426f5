//! How hot the search begins, how it cools, and what it does with the time that is left.

use rand::RngExt;

use super::data::SearchData;
use super::parameters::Parameters;
use super::solution::{Score, Solution};
use super::team::Team;
use super::worker::Acceptance;

/// The first and the last. A choice of vehicles makes the hills between plans higher, and so do long routes.
pub(super) fn temperatures(solution: &Solution) -> [f64; 2] {
    let (data, parameters @ &Parameters { length_range: [shortest, longest], .. }) =
        (solution.data, &solution.data.parameters);
    let visits: usize = solution.routes.iter().map(|route| route.verdict.totals.visits).sum();
    let length = (visits as f64 / solution.route_count.max(1) as f64 / parameters.usual_route)
        .clamp(shortest, longest);
    let heat = match (data.has_admission, data.has_sizes) {
        (true, _) => parameters.admission_heat,
        (false, true) => parameters.mixed_fleet_heat,
        (false, false) => 1.0,
    };
    [0, 1].map(|end| {
        data.leg_cost * heat * parameters.temperatures[end] * length.powf(parameters.length_powers[end])
    })
}

pub(super) fn longest_useful_run(data: &SearchData, restarts: u64) -> u64 {
    let size = data.customers.len() as u64 * u64::from(data.problem.days);
    (data.parameters.steps_per_pair * size * size / restarts).max(data.parameters.shortest_run)
}

/// Cools the solution until the share `until` of the budget is spent, and ends on the best one.
pub(super) fn anneal(team: &mut Team, temperatures: [f64; 2], until: f64) {
    let (data, is_overbooked) = (team.data, team.best.score.unserved > 0);
    let longest =
        longest_useful_run(data, if is_overbooked { data.parameters.overbooked_restarts } else { 1 });
    let has_penalties = !is_overbooked && team.focus.is_none();
    let cooling = Cooling { temperatures, has_penalties, steps: longest, until };
    let has_patches = has_penalties && team.most_regions() > 1;
    let enough = data.parameters.steps_per_customer * data.customers.len() as u64;
    cool_whole(team, cooling, if has_patches { enough } else { u64::MAX });
    while team.pace.spent() < until {
        if has_patches {
            reheat_patches(team, cooling);
            continue;
        }
        if team.focus.is_none() {
            team.start_afresh();
        }
        cool_whole(team, cooling, u64::MAX);
    }
    team.return_to_best();
}

#[derive(Clone, Copy)]
struct Cooling {
    temperatures: [f64; 2],
    has_penalties: bool,
    /// It is over after this many steps, or once the share `until` of the budget is spent.
    steps: u64,
    until: f64,
}

impl Cooling {
    /// Sets the penalties of workers who may change this share of the plan, and says what they accept.
    fn prepare(self, team: &mut Team, progress: f64, share_of_plan: f64) -> Acceptance {
        let (parameters, [hot, cold]) = (&team.data.parameters, self.temperatures);
        if self.has_penalties {
            let share = (parameters.infeasible_share * (1.0 - progress / parameters.penalties_end)).max(0.0);
            team.workers.iter_mut().for_each(|worker| worker.adapt_penalties(Some(share * share_of_plan)));
        }
        // It falls steadily, and at the very end much faster, to settle on the bottom of the last valley.
        let quench = f64::min((1.0 - progress) / parameters.quench, 1.0);
        Acceptance::Anneal { temperature: hot.powf(1.0 - progress) * cold.powf(progress) * quench }
    }
}

/// Ends early after `enough` steps, if it has also had its least share of the time.
fn cool_whole(team: &mut Team, cooling: Cooling, enough: u64) {
    let (parameters, began) = (&team.data.parameters, team.pace.spent());
    let (mut steps, mut progress, mut regions) = (0, 0.0, team.region_count());
    while progress < 1.0 && began < cooling.until {
        let (acceptance, most) =
            (cooling.prepare(team, progress, 1.0), cooling.steps / parameters.rounds_a_run);
        steps += if regions > 1 {
            team.run_regions(regions, acceptance, most)
        } else {
            team.run_chains(acceptance, most)
        };
        let time = (team.pace.spent() - began) / (cooling.until - began);
        let early = (steps as f64 / enough as f64).min(time / parameters.least_whole_share);
        let now = (steps as f64 / cooling.steps as f64).max(time).max(early);
        let before = std::mem::replace(&mut progress, now);
        let has_passed_one_of = |marks: f64| (before * marks) as u32 != (now * marks) as u32;
        if has_passed_one_of(parameters.repairs) {
            team.repair();
        }
        if has_passed_one_of(parameters.selections) && team.workers.len() > 1 {
            let contenders = 0..if regions > 1 { 1 } else { team.workers.len() };
            let leader =
                contenders.min_by_key(|&worker| Score { penalised: 0, ..team.workers[worker].score });
            team.follow(leader.unwrap_or(0));
            regions = team.region_count();
        }
    }
}

/// Each worker anneals a few neighbouring routes of the best plan anew. A patch that ends worse is
/// forgotten, where one cooling of the whole must keep its bad luck in one place with its good in another.
fn reheat_patches(team: &mut Team, cooling: Cooling) {
    let (parameters, began) = (&team.data.parameters, team.pace.spent());
    let [fewest, most] = parameters.patch_customers;
    let size = team.workers[0].inserter.random.random_range(fewest..=most).min(team.data.customers.len());
    let [hot, cold] = cooling.temperatures;
    let temperatures = [hot * parameters.patch_heat, cold];
    let cooling = Cooling { temperatures, steps: parameters.patch_steps * size as u64, ..cooling };
    team.run_patches(size, |team| {
        let (mut steps, mut progress) = (0, 0.0);
        while progress < 1.0 {
            let acceptance = cooling.prepare(team, progress, size as f64 / team.data.customers.len() as f64);
            steps += team.run_chains(acceptance, cooling.steps / parameters.rounds_a_run);
            progress = (steps as f64 / cooling.steps as f64)
                .max((team.pace.spent() - began) / (cooling.until - began));
        }
    });
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::super::insert::Scope;
    use super::super::pace::Pace;
    use super::super::subproblem::Subproblem;
    use super::super::worker::Worker;
    use super::*;
    use crate::model::Instance;
    use crate::model::random::{Town, town};
    use crate::schedule::Evaluator;
    use crate::solve::{Budget, Start, Task};

    /// From a plan built by insertion alone, with one route locked and no vehicle to be added.
    fn reheat_a_few_patches(kind: Town) {
        let evaluator = &Evaluator::new(Instance::without_roads(town(3, 160, kind)).ok().unwrap());
        let (start, budget) = (&Start::default(), &Budget { iterations: Some(1 << 30), ..Budget::default() });
        let (task, subproblem) =
            (Task { evaluator, start, budget, seed: 1, watch: None }, Subproblem::new(evaluator, start));
        let mut data = SearchData::new(&subproblem, start);
        (data.parameters.patch_customers, data.parameters.patch_steps) = ([30, 50], 15);
        let mut first = Worker::new(&data, 1);
        first.take_stock();
        first.fill(|| Scope::Thorough);
        let (locked, routes) = (first.solution.used_slots().next().unwrap(), first.solution.route_count);
        first.solution.bar(|slot| slot == locked);
        let cooling = Cooling {
            temperatures: temperatures(&first.solution),
            has_penalties: true,
            steps: 0,
            until: 1.0,
        };
        let mut team = Team::new(first, &task, Pace::new(budget, &data.parameters), None);
        team.limit_fleet(routes);
        assert!(team.most_regions() > 1);

        let began = team.best.clone();
        for _ in 0..8 {
            let before = team.best.score;
            reheat_patches(&mut team, cooling);
            team.return_to_best();
            assert!(team.best.score <= before);
            assert_eq!(team.workers[0].score, team.best.score, "{kind:?}");
            assert!(team.workers.iter().all(|worker| worker.solution.fleet_limit == [routes]));
        }
        let tours = team.best.tours(&data);
        assert!(tours.len() <= routes && tours.iter().all(|tour| evaluator.judge(tour).is_some()));
        assert_eq!(team.best.calls[locked], began.calls[locked]);
        assert!(team.best.score.cost < began.score.cost);
    }

    #[test]
    fn patches_improve_a_plan_and_the_workers_parts_add_up() {
        for (kind, threads) in iproduct!([Town::Plain, Town::Shifts, Town::MixedFleet], [1, 2, 3]) {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| reheat_a_few_patches(kind));
        }
    }
}
