//! The hierarchy, held against `pathfinding`'s Dijkstra.

use pathfinding::prelude::dijkstra_all;
use rand::seq::SliceRandom;

use super::*;
use crate::model::random::Dice;

/// Whole tenths of a second, which is all that these graphs weigh.
fn tenths(weight: Weight) -> u64 {
    (weight.seconds() * 10.0).round() as u64
}

/// A turn graph over a ragged grid, with missing turns, and an order for its lanes.
fn random_graph(dice: &mut Dice) -> (Lists<Arc>, Vec<u32>) {
    let side = dice.between(2, 9) as u32;
    let positions: Vec<[f32; 2]> =
        (0..side * side).map(|at| [(at % side) as f32, (at / side) as f32]).collect();
    let mut ends: Vec<[u32; 2]> =
        (0..side * side).flat_map(|at| [[at, at + 1], [at, at + side], [at, at]]).collect();
    ends.retain(|&[from, to]| to < side * side && dice.chance(if from == to { 0.05 } else { 0.8 }));
    let tails = ends.as_flattened();
    let lanes = || 0..tails.len() as u32;
    let turns = lanes().flat_map(|from| {
        lanes().filter(move |&to| tails[from as usize ^ 1] == tails[to as usize]).map(move |to| (from, to))
    });
    let kept: Vec<(u32, u32)> = turns.filter(|_| dice.chance(0.7)).collect();
    let arcs: Vec<(u32, Arc)> = kept
        .into_iter()
        .map(|(from, to)| (from, Arc { to, weight: Weight::new(dice.between(0, 9) as f64, 0.0) }))
        .collect();
    let mut order = dissect(&positions, ends.iter().zip(0..).map(|(&ends, id)| Link { id, ends }).collect());
    if dice.chance(0.3) {
        order.shuffle(&mut dice.0);
    }
    (Lists::grouped(tails.len(), arcs.into_iter()), order)
}

#[test]
fn tables_labels_and_unpacked_ways_weigh_what_dijkstra_finds() {
    for seed in 0..120 {
        let (arcs, order) = random_graph(&mut Dice::new(seed));
        let hierarchy = Hierarchy::new(&arcs, order, |_| {});
        let ends: Vec<Vec<Arc>> =
            (0..arcs.len() as u32).map(|to| vec![Arc { to, weight: Weight::ZERO }]).collect();
        let mut table = vec![None; ends.len().pow(2)];
        hierarchy.table(&ends, &ends, &mut table, |_, _, weight| weight.is_way().then(|| tenths(weight)));
        let [leaving, arriving] = [true, false].map(|are_sources| hierarchy.labels(&ends, are_sources));
        hierarchy.join(&Vec::from_iter(&leaving), &Vec::from_iter(&arriving), |from, to, joined| {
            let both = [joined, leaving[from].to(&arriving[to])]
                .map(|weight| weight.is_way().then(|| tenths(weight)));
            assert_eq!(both, [table[from * ends.len() + to]; 2], "seed {seed}, {from} to {to}");
        });
        let mut search = Search::new(&hierarchy);
        for from in 0..ends.len() {
            let reached = dijkstra_all(&(from as u32), |&node| {
                arcs.of(node).iter().map(|arc| (arc.to, tenths(arc.weight)))
            });
            for to in 0..ends.len() {
                let expected =
                    if from == to { Some(0) } else { reached.get(&(to as u32)).map(|&(_, weight)| weight) };
                assert_eq!(table[from * ends.len() + to], expected, "seed {seed}, {from} to {to}");
                if (from + to) % 5 == 0 {
                    let step = |pair: &[u32]| {
                        tenths(arcs.of(pair[0]).iter().find(|arc| arc.to == pair[1]).unwrap().weight)
                    };
                    let way = search.way(&ends[from], &ends[to]).map(|(_, nodes)| nodes);
                    assert!(way.as_ref().is_none_or(
                        |nodes| nodes[0] as usize == from && nodes[nodes.len() - 1] as usize == to
                    ));
                    assert_eq!(
                        way.map(|nodes| nodes.windows(2).map(step).sum()),
                        expected,
                        "seed {seed}, {from} to {to}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_order_lists_every_lane_once() {
    for seed in 0..200 {
        let (arcs, mut order) = random_graph(&mut Dice::new(seed));
        order.sort_unstable();
        assert!(order.into_iter().eq(0..arcs.len() as u32), "seed {seed}");
    }
}
