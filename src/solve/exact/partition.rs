//! Section 3.1 A: chooses routes from a list so that each customer is on exactly one, and no kind of
//! vehicle is overdrawn. Branch and bound, on the linear relaxation with cuts.

use itertools::Itertools;
use rayon::prelude::*;

use super::master::{Column, Cut, Master};
use super::model::{Model, Pick};
use super::{Proof, Set, Stopped, members};

const COLUMNS_A_ROUND: usize = 150;
const CUTS_A_ROUND: usize = 30;
const MOST_CUTS: usize = 330;
const WHOLE: f64 = 1e-4;

struct Partition<'a> {
    master: Master<'a>,
    /// The master's first columns, and then every route.
    pool: Vec<Column>,
    /// For each of the master's columns, its place in the pool; and the reverse.
    in_pool: Vec<usize>,
    is_in_master: Vec<bool>,
    proof: &'a mut Proof,
}

/// Finds the best plan made of `routes`. If they are not all the routes, they must include those of
/// every plan that is better than the proof's.
pub(super) fn solve<'a>(
    model: &'a Model<'a>,
    routes: Vec<Pick>,
    cuts: Vec<Cut>,
    proof: &'a mut Proof,
) -> Result<(), Stopped> {
    let master = Master::new(model, proof.value, false, &cuts);
    let mut pool = master.columns.iter().map(|(_, column)| column.clone()).collect_vec();
    pool.extend(routes.into_iter().map(|pick| master.column(pick)));
    let is_in_master = (0..pool.len()).map(|index| index < model.size).collect();
    let mut partition = Partition { master, in_pool: (0..model.size).collect(), is_in_master, pool, proof };

    let mut alive: Vec<usize> = (0..partition.pool.len()).collect();
    while let Some(bound) = partition.relax(&mut alive)? {
        let bound = partition.master.as_value(bound).min(partition.proof.value);
        partition.proof.bound = partition.proof.bound.max(bound);
        let cuts = partition.broken_triples();
        if cuts.is_empty() || partition.master.cuts.len() >= MOST_CUTS {
            return partition.branch(alive);
        }
        cuts.into_iter().for_each(|cut| partition.master.add_cut(cut));
    }
    Ok(())
}

impl Partition<'_> {
    /// Solves the relaxation over the routes that are `alive`, and drops those too dear to be in a better
    /// plan. `None` if there is no better plan among them.
    fn relax(&mut self, alive: &mut Vec<usize>) -> Result<Option<f64>, Stopped> {
        (0..self.in_pool.len())
            .for_each(|index| self.master.allow(index, alive.binary_search(&self.in_pool[index]).is_ok()));
        loop {
            self.master.solve()?;
            let cuts = self.master.binding_cuts().collect_vec();
            let reduce = |&index: &usize| self.master.reduced_cost(&self.pool[index], &cuts);
            let reduced: Vec<f64> = alive.par_iter().with_min_len(4096).map(reduce).collect();
            let bound = self.master.bound(reduced.iter().copied().fold(0.0, f64::min));
            let improves = |&(reduced, index): &(f64, usize)| reduced < -1e-9 && !self.is_in_master[index];
            let mut entering =
                reduced.iter().copied().zip(alive.iter().copied()).filter(improves).collect_vec();
            self.offer_if_whole();
            let room = self.master.room(bound, self.proof.value);
            if room < 0.0 {
                return Ok(None);
            }
            let mut reduced = reduced.into_iter();
            alive.retain(|_| reduced.next().is_some_and(|reduced| reduced <= room + 1e-7));
            if entering.is_empty() {
                return Ok(Some(bound));
            }
            entering.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, index) in entering.into_iter().take(COLUMNS_A_ROUND) {
                self.master.add(self.pool[index].clone());
                self.in_pool.push(index);
                self.is_in_master[index] = true;
            }
        }
    }

    fn fractions(&self) -> Vec<(usize, Set, f64)> {
        let fraction =
            |(index, value): (usize, f64)| (self.in_pool[index], self.master.columns[index].1.set, value);
        self.master.solution().into_iter().map(fraction).collect()
    }

    /// The routes that are more than half in use never overlap, so they make a plan of some sort.
    fn offer_if_whole(&mut self) {
        let model = self.master.model;
        let mostly_used = self.fractions().into_iter().filter(|&(.., value)| value > 0.5 + WHOLE);
        let picks = mostly_used.filter_map(|(index, ..)| self.pool[index].pick.clone()).collect_vec();
        let are_apart = picks.iter().flat_map(|pick| &pick.order).all_unique();
        let has_vehicles = |kind: usize| {
            picks.iter().filter(|pick| pick.kind == kind).count() <= model.kinds[kind].vehicles.len()
        };
        if are_apart && (0..model.kinds.len()).all(has_vehicles) {
            self.proof.offer(model, &picks);
        }
    }

    /// How much of each pair of customers rides together.
    fn togetherness(&self) -> Vec<Vec<f64>> {
        let mut together = vec![vec![0.0; self.master.model.size]; self.master.model.size];
        for (_, set, value) in self.fractions() {
            members(set).for_each(|a| members(set).for_each(|b| together[a][b] += value));
        }
        together
    }

    /// The most broken, with no customer in more than a few.
    fn broken_triples(&self) -> Vec<Cut> {
        let (together, fractions, size) = (self.togetherness(), self.fractions(), self.master.model.size);
        let triples = (0..size).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| (a, b, c))));
        let likely = triples
            .filter(|&(a, b, c)| together[a][b] + together[a][c] + together[b][c] > 1.05)
            .map(|(a, b, c)| 1 << a | 1 << b | 1 << c);
        let held = |triple: Set| {
            let holding = fractions.iter().filter(|(_, set, _)| (set & triple).count_ones() >= 2);
            (holding.map(|&(.., value)| value).sum::<f64>(), triple)
        };
        let is_new =
            |&(held, triple): &(f64, Set)| held > 1.05 && !self.master.cuts.contains(&Cut::Triple(triple));
        let broken = likely.map(held).filter(is_new).sorted_by(|a, b| b.0.total_cmp(&a.0));
        let mut uses = vec![0; size];
        let is_fresh = |&triple: &Set| {
            members(triple).all(|customer| uses[customer] < 3)
                && members(triple).map(|customer| uses[customer] += 1).count() > 0
        };
        broken.map(|(_, triple)| triple).filter(is_fresh).take(CUTS_A_ROUND).map(Cut::Triple).collect()
    }

    /// Ryan and Foster's rule: two customers ride together, or apart. Where no pair is in doubt, one
    /// route is driven, or not.
    fn branch(&mut self, mut alive: Vec<usize>) -> Result<(), Stopped> {
        if self.relax(&mut alive)?.is_none() {
            return Ok(());
        }
        let (together, size) = (self.togetherness(), self.master.model.size);
        let splits = |set: Set| {
            alive.iter().any(|&index| self.pool[index].set & set == set)
                && alive.iter().any(|&index| (self.pool[index].set & set).count_ones() == 1)
        };
        let certainty = |(a, b): (usize, usize)| ((together[a][b] - 0.5).abs(), 1 << a | 1 << b);
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).map(certainty);
        let mut doubtful = pairs.filter(|pair| pair.0 < 0.5 - WHOLE).sorted_by(|a, b| a.0.total_cmp(&b.0));
        let keep =
            |test: &dyn Fn(usize) -> bool| alive.iter().copied().filter(|&index| test(index)).collect();
        let set = |index: usize| self.pool[index].set;
        let sides: [Vec<usize>; 2] = if let Some((_, pair)) = doubtful.find(|&(_, pair)| splits(pair)) {
            [1, 2].map(|banned| keep(&|index| (set(index) & pair).count_ones() != banned))
        } else {
            let has_rival =
                |&index: &usize| alive.iter().any(|&other| other != index && set(other) & set(index) != 0);
            let used = self.fractions().into_iter().map(|(index, ..)| index);
            let mut routes =
                used.filter(|index| alive.binary_search(index).is_ok()).chain(alive.iter().copied());
            let Some(route) = routes.find(has_rival) else { return Ok(()) };
            [keep(&|index| index == route || set(index) & set(route) == 0), keep(&|index| index != route)]
        };
        sides.into_iter().try_for_each(|side| self.branch(side))
    }
}
