//! Splits the routes into neighbourhoods, so that each worker can change its own at the same time.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Random;
use super::setup::NodeId;
use super::state::Solution;
use super::timing::Timing;

/// The worker that owns each slot for one round. The borders fall differently every time.
pub(super) fn divide<T: Timing>(solution: &Solution<T>, random: &mut Random, workers: usize) -> Vec<usize> {
    let first = random.random_range(0..workers);
    let mut owners = vec![0; solution.routes.len()];
    let idle = (0..owners.len()).filter(|&slot| solution.routes[slot].is_empty());
    idle.zip(first..).for_each(|(slot, turn)| owners[slot] = turn % workers);
    let mut used: Vec<usize> = solution.used_slots().collect();
    halve(solution, random, &mut used, 0..workers, &mut owners);
    owners
}

/// Sorts routes by how much nearer they are to one customer than to another, and cuts the list
/// where the work is shared fairly. This needs no coordinates.
fn halve<T: Timing>(
    solution: &Solution<T>,
    random: &mut Random,
    slots: &mut [usize],
    workers: std::ops::Range<usize>,
    owners: &mut [usize],
) {
    const SAMPLES: usize = 6;
    if workers.len() == 1 || slots.len() < 2 {
        return slots.iter().for_each(|&slot| owners[slot] = workers.start);
    }
    let calls = |slot: usize| solution.routes[slot].calls();
    let mut pole = || -> NodeId {
        slots.choose(random).and_then(|&slot| calls(slot).choose(random)).map_or(0, |stop| stop.node)
    };
    let (near, far, lengths) = (pole(), pole(), &solution.world.legs[0].length);
    slots.sort_by_cached_key(|&slot| {
        let sample = calls(slot).iter().step_by(calls(slot).len().div_ceil(SAMPLES));
        let lean = |node: NodeId| {
            f64::from(lengths.between(near, node)).powi(2) - f64::from(lengths.between(far, node)).powi(2)
        };
        (sample.clone().map(|stop| lean(stop.node)).sum::<f64>() / sample.count() as f64) as i64
    });
    let middle = workers.start + workers.len() / 2;
    let total: usize = slots.iter().map(|&slot| calls(slot).len()).sum();
    let mut left = (total * (middle - workers.start) / workers.len()) as isize;
    let is_first_part = |&&slot: &&usize| {
        left -= calls(slot).len() as isize;
        2 * left + calls(slot).len() as isize > 0
    };
    let count = slots.iter().take_while(is_first_part).count().clamp(1, slots.len() - 1);
    let (first, second) = slots.split_at_mut(count);
    halve(solution, random, first, workers.start..middle, owners);
    halve(solution, random, second, middle..workers.end, owners);
}
