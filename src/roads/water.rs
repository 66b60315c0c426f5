//! Lakes, rivers and the sea as areas, from the pieces of their banks that an extract has.

use geo::{Contains, LineString, Polygon};
use itertools::Itertools;

use super::osm::Extract;
use crate::model::LatLon;

/// So many houses tell whether a cut-off outline has been closed round water, or round land.
const HOUSES_TRIED: usize = 400;

/// Joins the pieces that share an end. A coastline has the sea on its right, so it `may_turn` none round.
pub(super) fn chained(mut pieces: Vec<Vec<LatLon>>, may_turn: bool) -> Vec<Vec<LatLon>> {
    let mut chains = Vec::new();
    while let Some(mut chain) = pieces.pop() {
        while chain.first() != chain.last() {
            let ends = |piece: &Vec<LatLon>| [piece.first().copied(), piece.last().copied()];
            let [first, last] = ends(&chain);
            let meets = |piece: &Vec<LatLon>| {
                let [from, to] = ends(piece);
                from == last || to == first || may_turn && (from == first || to == last)
            };
            let Some(at) = pieces.iter().position(meets) else { break };
            let mut piece = pieces.swap_remove(at);
            if ends(&piece)[0] != last && ends(&piece)[1] != first {
                piece.reverse();
            }
            if ends(&piece)[0] != last {
                std::mem::swap(&mut chain, &mut piece);
            }
            chain.extend(&piece[1..]);
        }
        chains.push(chain);
    }
    chains
}

/// Where the extract has cut a bank off, the shortest gaps are bridged first.
fn closed(mut open: Vec<Vec<LatLon>>) -> Vec<Vec<LatLon>> {
    let mut rings = Vec::new();
    loop {
        let end =
            |(chain, is_last): (usize, bool)| open[chain][if is_last { open[chain].len() - 1 } else { 0 }];
        let ends = (0..open.len()).cartesian_product([false, true]);
        let gap = |&(one, other): &(_, _)| {
            let [east, north] = end(one).seen_from(end(other));
            (east * east + north * north) as u64
        };
        let Some(((first, at_last), (second, at_second_last))) = ends.tuple_combinations().min_by_key(gap)
        else {
            return rings;
        };
        let mut piece = open.remove(second);
        if first == second {
            piece.push(piece[0]);
            rings.push(piece);
            continue;
        }
        if !at_last {
            open[first].reverse();
        }
        if at_second_last {
            piece.reverse();
        }
        open[first].extend(piece);
    }
}

fn has_houses(ring: &[LatLon], extract: &Extract) -> bool {
    let Some([low, high]) = LatLon::bounds(ring.iter().copied()) else { return false };
    let is_near =
        |at: &LatLon| (low.lat..=high.lat).contains(&at.lat) && (low.lon..=high.lon).contains(&at.lon);
    let near = extract.houses.iter().map(|&(_, at)| at).filter(is_near).collect_vec();
    let area = Polygon::new(ring.iter().map(|&at| geo::Point::from(at)).collect::<LineString>(), Vec::new());
    let tried = near.iter().step_by(near.len() / HOUSES_TRIED + 1);
    tried.clone().filter(|&&at| area.contains(&geo::Point::from(at))).count() > 3 + tried.count() / 10
}

/// The rings of one body of water. What lies within an odd number of them is wet.
pub(super) fn rings(banks: &[Vec<LatLon>], extract: &Extract) -> Vec<Vec<LatLon>> {
    const MOST_GAPS: usize = 100;
    let chains = chained(banks.to_vec(), true).into_iter();
    let (mut rings, open): (Vec<_>, Vec<_>) = chains.partition(|chain| chain.first() == chain.last());
    let guessed = (open.len() <= MOST_GAPS).then(|| closed(open));
    match guessed.filter(|guessed| !guessed.iter().any(|ring| has_houses(ring, extract))) {
        Some(guessed) => rings.extend(guessed),
        None => rings.clear(),
    }
    rings
}
