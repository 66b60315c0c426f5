//! Splits the routes into neighbourhoods, so that a worker can change one and leave the rest alone.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::solution::Solution;
use super::vehicle_type::SlotId;
use crate::model::{IndexVec, Site, index_vec};
use crate::schedule::Node;
use crate::solve::task::Random;

/// Marks the idle slots, and the routes around some stop that have this many customers between them.
/// No barred slot is among them.
pub(super) fn patch(solution: &Solution, random: &mut Random, customers: usize) -> IndexVec<SlotId, bool> {
    let mut is_open: IndexVec<SlotId, bool> =
        solution.is_barred.iter().map(|&is_barred| !is_barred).collect();
    let mut used: Vec<SlotId> = solution.used_slots().filter(|&slot| is_open[slot]).collect();
    let (centre, calls) = (some_stop(solution, random, &used), |slot: SlotId| solution.routes[slot].calls());
    // By a stop some way down the order, or a route that only passes by would count as near.
    used.sort_by_cached_key(|&slot| {
        let reach = |node: &Node| solution.data.shift_of(slot).matrix.guess(centre, node.site, false).size();
        *calls(slot).iter().map(reach).collect::<Vec<_>>().select_nth_unstable(calls(slot).len() / 3).1
    });
    let mut taken = 0;
    for (rank, slot) in used.into_iter().enumerate() {
        is_open[slot] = taken < customers || rank < solution.data.parameters.patch_routes;
        taken += calls(slot).len();
    }
    is_open
}

fn some_stop(solution: &Solution, random: &mut Random, slots: &[SlotId]) -> Site {
    let node = slots.choose(random).and_then(|&slot| solution.routes[slot].calls().choose(random));
    node.map_or(Site(0), |node| node.site)
}

/// The worker that owns each slot for one round. The borders fall differently every time.
pub(super) fn divide(solution: &Solution, random: &mut Random, workers: usize) -> IndexVec<SlotId, usize> {
    let first = random.random_range(0..workers);
    let mut owners = index_vec![0; solution.routes.len()];
    let idle = solution.routes.indices().filter(|&slot| solution.routes[slot].is_empty());
    idle.zip(first..).for_each(|(slot, turn)| owners[slot] = turn % workers);
    let mut used: Vec<SlotId> = solution.used_slots().collect();
    halve(solution, random, &mut used, 0..workers, &mut owners);
    owners
}

/// Sorts routes by how much nearer they are to one customer than to another, and cuts the list
/// where the work is shared fairly. This needs no coordinates.
fn halve(
    solution: &Solution,
    random: &mut Random,
    slots: &mut [SlotId],
    workers: std::ops::Range<usize>,
    owners: &mut IndexVec<SlotId, usize>,
) {
    if workers.len() == 1 || slots.len() < 2 {
        return slots.iter().for_each(|&slot| owners[slot] = workers.start);
    }
    let calls = |slot: SlotId| solution.routes[slot].calls();
    let ([near, far], shift) =
        ([(); 2].map(|()| some_stop(solution, random, slots)), solution.data.shift_of(slots[0]));
    slots.sort_by_cached_key(|&slot| {
        let sample =
            calls(slot).iter().step_by(calls(slot).len().div_ceil(solution.data.parameters.region_samples));
        let lean = |site: Site| {
            [near, far].map(|pole| (shift.matrix.guess(pole, site, false).duration().0 as f64).powi(2))
        };
        (sample.clone().map(|node| lean(node.site)).map(|[near, far]| near - far).sum::<f64>()
            / sample.count() as f64) as i64
    });
    let middle = workers.start + workers.len() / 2;
    let total: usize = slots.iter().map(|&slot| calls(slot).len()).sum();
    let mut left = (total * (middle - workers.start) / workers.len()) as isize;
    let is_first_part = |&&slot: &&SlotId| {
        left -= calls(slot).len() as isize;
        2 * left + calls(slot).len() as isize > 0
    };
    let count = slots.iter().take_while(is_first_part).count().clamp(1, slots.len() - 1);
    let (first, second) = slots.split_at_mut(count);
    halve(solution, random, first, workers.start..middle, owners);
    halve(solution, random, second, middle..workers.end, owners);
}
