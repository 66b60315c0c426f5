//! An optimality proof by today's means.
//!
//! 1. Column generation over ng-routes, with capacity cuts, gives duals and a lower bound.
//! 2. A route whose reduced cost passes the gap to the best plan is in no better plan. The others are
//!    listed, each with its exact timing.
//! 3. Set partitioning over that list finds the optimum.

mod cuts;
mod listing;
mod network;
mod pricing;

use itertools::Itertools;

use self::network::Network;
use self::pricing::{Depth, Labelling};
use super::master::{Column, Cut, Master};
use super::model::Model;
use super::{Proof, Stopped, catalogue, partition};

const MOST_CUTS: usize = 220;
/// Cutting ends after a few rounds that together close less than this share of the gap.
const LEAST_GAIN: f64 = 0.02;
const PATIENCE: usize = 4;

pub(super) fn solve(model: &Model, proof: &mut Proof) -> Result<(), Stopped> {
    let mut master = Master::new(model, proof.value, true, &[]);
    proof.best.iter().for_each(|pick| master.add(master.column(pick.clone())));
    let mut bounds: Vec<f64> = Vec::new();
    loop {
        let bound = generate_columns(&mut master, proof)?;
        if master.room(bound, proof.value) < 0.0 {
            return Ok(());
        }
        bounds.push(bound);
        let has_gained_little =
            |&before: &f64| bound - before < LEAST_GAIN * master.room(before, proof.value);
        let has_stalled = bounds.iter().rev().nth(PATIENCE).is_some_and(has_gained_little);
        let cuts = cuts::broken(&master);
        if cuts.is_empty() || has_stalled {
            let sieve = listing::WithinGap::new(&master, master.room(bound, proof.value))?;
            let routes = catalogue::routes(model, &sieve)?;
            proof.notes.push(format!("{} routes could have been part of a better plan", routes.len()));
            let binding = master.binding_cuts().map(|(cut, _)| cut).collect();
            return partition::solve(model, routes, binding, proof);
        }
        if master.cuts.len() + cuts.len() > MOST_CUTS {
            master = trimmed(&master, proof);
        }
        cuts.into_iter().for_each(|cut| master.add_cut(cut));
    }
}

/// Adds routes of negative reduced cost until there are none. Only the exact pricing gives a bound.
fn generate_columns(master: &mut Master, proof: &mut Proof) -> Result<f64, Stopped> {
    let model = master.model;
    loop {
        master.solve()?;
        let networks: Vec<Network> = (0..model.kinds.len()).map(|kind| Network::new(master, kind)).collect();
        for depth in [Depth::Hasty, Depth::Careful, Depth::Exact] {
            let labellings: Vec<Labelling> =
                networks.iter().map(|network| Labelling::run(model, network, depth)).try_collect()?;
            let promising = |kind: usize| labellings[kind].promising_routes(model, kind);
            let picks = (0..labellings.len()).flat_map(promising).collect_vec();
            if depth == Depth::Exact {
                let bound = master.bound(labellings.iter().map(Labelling::least).fold(0.0, f64::min));
                proof.bound = proof.bound.max(master.as_value(bound));
                if picks.is_empty() || master.room(bound, proof.value) < 0.0 {
                    return Ok(bound);
                }
            }
            if !picks.is_empty() {
                picks.into_iter().for_each(|pick| master.add(master.column(pick)));
                break;
            }
        }
    }
}

/// The same master without its idle cuts and its dearest columns.
fn trimmed<'a>(master: &Master<'a>, proof: &Proof) -> Master<'a> {
    const COLUMNS_KEPT: usize = 2000;
    let binding: Vec<(Cut, f64)> = master.binding_cuts().collect();
    let reduced = |(_, column): &(usize, Column)| (master.reduced_cost(column, &binding), column.clone());
    let routes =
        master.columns[master.model.size..].iter().map(reduced).sorted_by(|a, b| a.0.total_cmp(&b.0));
    let cuts = binding.iter().map(|&(cut, _)| cut).collect_vec();
    let mut smaller = Master::new(master.model, proof.value, true, &cuts);
    routes.take(COLUMNS_KEPT).for_each(|(_, column)| smaller.add(column));
    smaller
}
