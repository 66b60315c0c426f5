//! Nested dissection by inertial flow: cut the map in two where the fewest roads cross, rank those
//! roads highest, and go on in each half.

use super::cut::Cutter;

/// A road between two junctions. Its lanes are `2 * id`, from the first end, and `2 * id + 1`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub id: u32,
    pub ends: [u32; 2],
}

const DIRECTIONS: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
/// Each side of a cut holds at least one part in this many.
const BALANCE: usize = 4;
const PARALLEL_ABOVE: usize = 2000;

/// All lanes, the least important first. `positions` are those of the junctions, on a plane.
pub(crate) fn dissect(positions: &[[f32; 2]], links: Vec<Link>) -> Vec<u32> {
    let mut order = vec![0; 2 * links.len()];
    fill(positions, links, &mut order);
    order
}

fn fill(positions: &[[f32; 2]], mut links: Vec<Link>, order: &mut [u32]) {
    let positions = keep_used(positions, &mut links);
    if positions.len() <= 2 {
        let lanes = links.iter().flat_map(|link| [2 * link.id, 2 * link.id + 1]);
        return order.iter_mut().zip(lanes).for_each(|(slot, lane)| *slot = lane);
    }
    let is_near = bisect(&positions, &links);
    let (mut near, mut far, mut outward) = (Vec::new(), Vec::new(), Vec::new());
    for link in links {
        match link.ends.map(|end| is_near[end as usize]) {
            [true, true] => near.push(link),
            [false, false] => far.push(link),
            [starts_near, _] => outward.push(2 * link.id + u32::from(!starts_near)),
        }
    }
    let (near_order, rest) = order.split_at_mut(2 * near.len());
    let (far_order, cut_order) = rest.split_at_mut(2 * far.len());
    // Lanes that cross the same way stay together, so that many shortcuts between them are never usable.
    let crossing = outward.iter().copied().chain(outward.iter().map(|lane| lane ^ 1));
    cut_order.iter_mut().zip(crossing).for_each(|(slot, lane)| *slot = lane);
    if positions.len() > PARALLEL_ABOVE {
        rayon::join(|| fill(&positions, near, near_order), || fill(&positions, far, far_order));
    } else {
        fill(&positions, near, near_order);
        fill(&positions, far, far_order);
    }
}

/// Renumbers the junctions that the links touch, and returns their positions.
fn keep_used(positions: &[[f32; 2]], links: &mut [Link]) -> Vec<[f32; 2]> {
    let (mut numbers, mut used) = (vec![None; positions.len()], Vec::new());
    for end in links.iter_mut().flat_map(|link| &mut link.ends) {
        *end = *numbers[*end as usize].get_or_insert_with(|| {
            used.push(positions[*end as usize]);
            used.len() as u32 - 1
        });
    }
    used
}

/// Whether each junction lies on the near side of the best cut found.
fn bisect(positions: &[[f32; 2]], links: &[Link]) -> Vec<bool> {
    let ends: Vec<[u32; 2]> = links.iter().map(|link| link.ends).collect();
    let mut cutter = Cutter::new(positions.len(), &ends);
    let (count, fixed) = (positions.len(), (positions.len() / BALANCE).max(1));
    let mut junctions: Vec<u32> = (0..count as u32).collect();
    let (mut best_score, mut best) = (f64::INFINITY, Vec::new());
    for [east, north] in DIRECTIONS {
        let along = |junction: &u32| {
            positions[*junction as usize][0] * east + positions[*junction as usize][1] * north
        };
        let by_position = |a: &u32, b: &u32| along(a).total_cmp(&along(b));
        junctions.select_nth_unstable_by(fixed, by_position);
        junctions[fixed..].select_nth_unstable_by(count - 2 * fixed, by_position);
        let most = (best_score * count as f64 / 2.0) as usize;
        let Some((size, is_near)) = cutter.cut(&junctions[..fixed], &junctions[count - fixed..], most) else {
            continue;
        };
        let near = is_near.iter().filter(|&&is_near| is_near).count();
        let score = size as f64 / near.min(count - near) as f64;
        if score < best_score {
            (best_score, best) = (score, is_near);
        }
    }
    best
}
