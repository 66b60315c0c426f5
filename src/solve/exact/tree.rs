//! Section 3.1 B: a depth-first search in which each node is a route, made only when it is needed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bounds::by_spanning_forest;
use super::model::{Model, Pick};
use super::path::Path;
use super::{MEMORY_LIMIT, Proof, Set, Stopped, Value, members};
use crate::model::{Cost, Load};

const BYTES_A_SET: usize = 900;
const BYTES_A_STATE: usize = 200;

/// The paper's four tests, in its order.
const TESTS: [&str; 4] = [
    "(i) no vehicle for the route",
    "(ii) lower bound",
    "(iii) too little capacity left",
    "(iv) beaten by a sibling",
];

/// The ways through one set of customers that nothing beats, each with its order.
type Ways = Rc<[(Path, Vec<u8>)]>;

struct Tree<'a> {
    model: &'a Model<'a>,
    proof: &'a mut Proof,
    /// The paper's list L, and the vehicles of each kind that it leaves.
    list: Vec<Pick>,
    spare: Vec<usize>,
    ways: FxHashMap<(usize, Set), Ways>,
    bounds: FxHashMap<(Set, usize), Value>,
    /// The least value at which each state has been searched from.
    visited: FxHashMap<(Set, Vec<usize>), Value>,
    nodes: u64,
    rejected: [u64; 4],
}

/// A route through the chosen customer, or with no kind, leaving that customer out.
struct Branch {
    bound: Value,
    value: Value,
    set: Set,
    kind: Option<usize>,
}

pub(super) fn solve(model: &Model, proof: &mut Proof) -> Result<(), Stopped> {
    let spare = model.kinds.iter().map(|kind| kind.vehicles.len()).collect();
    let mut tree = Tree {
        model,
        proof,
        list: Vec::new(),
        spare,
        ways: Default::default(),
        bounds: Default::default(),
        visited: Default::default(),
        nodes: 0,
        rejected: [0; 4],
    };
    let outcome = tree.search(model.everyone(), 0);
    let cuts: Vec<String> =
        TESTS.iter().zip(tree.rejected).map(|(test, count)| format!("{count} by {test}")).collect();
    tree.proof.notes.push(format!("the tree had {} nodes, and cut {}", tree.nodes, cuts.join(", ")));
    outcome
}

impl Tree<'_> {
    fn search(&mut self, free: Set, so_far: Value) -> Result<(), Stopped> {
        let model = self.model;
        // An isolated customer, far from the depot, has the fewest good routes.
        let Some(seed) = members(free).max_by_key(|&customer| model.links[model.size][customer]) else {
            self.proof.offer(model, &self.list);
            return Ok(());
        };
        if self.visited.get(&(free, self.spare.clone())).is_some_and(|&known| known <= so_far) {
            return Ok(());
        }
        self.visited.insert((free, self.spare.clone()), so_far);
        let mut branches = Vec::new();
        self.consider(free, 1 << seed, None, so_far, &mut branches);
        for kind in 0..model.kinds.len() {
            self.grow(free, 1 << seed, free & !(1 << seed), kind, so_far, &mut branches)?;
        }
        branches.sort_by_key(|branch| branch.bound);

        if let Some(best) = branches.first() {
            self.within(best, |tree| tree.complete_greedily(free & !best.set));
            let count = branches.len();
            branches.retain(|branch| branch.bound < self.proof.value);
            self.rejected[3] += (count - branches.len()) as u64;
        }
        for branch in &branches {
            if branch.bound < self.proof.value {
                self.within(branch, |tree| tree.search(free & !branch.set, branch.value))?;
            } else {
                self.rejected[1] += 1;
            }
        }
        Ok(())
    }

    /// Does some work with a branch's route on the list.
    fn within<T>(&mut self, branch: &Branch, work: impl FnOnce(&mut Self) -> T) -> T {
        let Some(pick) = branch.kind.and_then(|kind| self.best_order(kind, branch.set)) else {
            return work(self);
        };
        self.spare[pick.kind] -= 1;
        self.list.push(pick);
        let outcome = work(self);
        self.list.pop().into_iter().for_each(|pick| self.spare[pick.kind] += 1);
        outcome
    }

    /// Considers `set`, and every larger set that takes more from `others` and still fits.
    fn grow(
        &mut self,
        free: Set,
        set: Set,
        others: Set,
        kind: usize,
        so_far: Value,
        branches: &mut Vec<Branch>,
    ) -> Result<(), Stopped> {
        if !self.model.holds(&self.model.kinds[kind], set) {
            return Ok(());
        }
        if self.nodes.is_multiple_of(64) {
            self.model.go_on()?;
        }
        let states = self.bounds.len() + self.visited.len() + branches.len();
        if self.ways.len() * BYTES_A_SET + states * BYTES_A_STATE > MEMORY_LIMIT {
            return Err(Stopped::Memory);
        }
        self.consider(free, set, Some(kind), so_far, branches);
        let is_hopeless = self.spare[kind] == 0 || self.model.problem.use_vehicles == Some(self.list.len());
        members(others).filter(|_| !is_hopeless).try_for_each(|next| {
            self.grow(free, set | 1 << next, others >> next >> 1 << 1 << next, kind, so_far, branches)
        })
    }

    /// Applies the first three tests to one branch, the cheapest test first.
    fn consider(
        &mut self,
        free: Set,
        set: Set,
        kind: Option<usize>,
        so_far: Value,
        branches: &mut Vec<Branch>,
    ) {
        let (model, rest, used) = (self.model, free & !set, self.list.len() + usize::from(kind.is_some()));
        self.nodes += 1;
        if kind.is_some_and(|kind| self.spare[kind] == 0)
            || model.problem.use_vehicles.is_some_and(|wanted| used > wanted)
        {
            return self.rejected[0] += 1;
        }
        let is_short = model.demand_of(rest) > self.capacity_left(kind, used);
        if is_short && so_far + model.for_each_unserved >= self.proof.value {
            return self.rejected[2] += 1;
        }
        let Some(own) = kind.map_or(Some(model.for_each_unserved), |kind| {
            self.least_cost(kind, set).map(|(cost, _)| model.route_value(cost))
        }) else {
            return self.rejected[0] += 1;
        };
        let to_come = if is_short {
            model.for_each_unserved
        } else {
            *self.bounds.entry((rest, used)).or_insert_with(|| by_spanning_forest(model, rest, used))
        };
        if so_far + own + to_come >= self.proof.value {
            return self.rejected[1] += 1;
        }
        branches.push(Branch { bound: so_far + own + to_come, value: so_far + own, set, kind });
    }

    /// What the vehicles could carry that are left once one more of `taken` is out.
    fn capacity_left(&self, taken: Option<usize>, used: usize) -> Load {
        let size = |kind: usize| self.model.kinds[kind].shift.capacity.0 as f64;
        let left = |kind: usize| (self.spare[kind] - usize::from(taken == Some(kind))) as f64;
        let all: f64 = (0..self.spare.len()).map(|kind| left(kind) * size(kind)).sum();
        let routes_left = self.model.problem.use_vehicles.map_or(f64::MAX, |wanted| {
            (wanted - used) as f64 * (0..self.spare.len()).map(size).fold(0.0, f64::max)
        });
        Load((all.min(routes_left) * (1.0 + 1e-12)) as i64)
    }

    /// Every way through a set is a way through a smaller one, and one customer more.
    fn ways(&mut self, index: usize, set: Set) -> Ways {
        if let Some(known) = self.ways.get(&(index, set)) {
            return known.clone();
        }
        let kind = &self.model.kinds[index];
        let mut ways: Vec<(Path, Vec<u8>)> =
            Path::starts(kind).filter(|_| set == 0).map(|path| (path, Vec::new())).collect();
        for last in members(set) {
            for (before, order) in self.ways(index, set & !(1 << last)).iter() {
                for path in before.onward(kind, last) {
                    if !ways.iter().any(|(rival, _)| rival.dominates(&path, kind)) {
                        ways.retain(|(rival, _)| !path.dominates(rival, kind));
                        ways.push((path, [&order[..], &[last as u8]].concat()));
                    }
                }
            }
        }
        self.ways.entry((index, set)).or_insert(ways.into()).clone()
    }

    fn least_cost(&mut self, kind: usize, set: Set) -> Option<(Cost, usize)> {
        let ways = self.ways(kind, set);
        (0..ways.len()).filter_map(|way| Some((ways[way].0.closed(&self.model.kinds[kind])?, way))).min()
    }

    fn best_order(&mut self, kind: usize, set: Set) -> Option<Pick> {
        let (cost, way) = self.least_cost(kind, set)?;
        Some(Pick { kind, order: self.ways(kind, set)[way].1.clone(), cost })
    }

    /// The upper bound of test (iv): each vehicle left drives on to the nearest customer that fits.
    fn complete_greedily(&mut self, mut free: Set) {
        let (model, mut picks) = (self.model, self.list.clone());
        for (index, kind) in model.kinds.iter().enumerate() {
            for _ in 0..self.spare[index].min(model.size) {
                let (mut pick, mut set, mut path) =
                    (Pick { kind: index, order: Vec::new(), cost: Cost::ZERO }, 0, Path::starts(kind).next());
                while let Some(from) = path {
                    let onward = members(free)
                        .filter(|&next| model.holds(kind, set | 1 << next))
                        .flat_map(|next| from.onward(kind, next));
                    let nearest = onward
                        .filter_map(|next| Some((next, next.closed(kind)?)))
                        .min_by_key(|(next, _)| next.cost(kind));
                    path = nearest.map(|(next, cost)| {
                        (set, free, pick.cost) = (set | 1 << next.last, free & !(1 << next.last), cost);
                        pick.order.push(next.last);
                        next
                    });
                }
                picks.extend((set != 0).then_some(pick));
            }
        }
        self.proof.offer(model, &picks);
    }
}
