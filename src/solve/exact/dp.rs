//! Section 3.1 A: the routes of the catalogue, combined by dynamic programming over subsets.

use rustc_hash::FxHashMap;

use super::catalogue::every_route;
use super::model::{Model, Pick};
use super::{MEMORY_LIMIT, Proof, Set, Stopped, Value};

const BYTES_A_STATE: usize = 200;

/// The customers still to deal with, and how many vehicles of each kind are out.
type State = (Set, smallvec::SmallVec<[u8; 8]>);

struct Table<'a> {
    model: &'a Model<'a>,
    /// By their lowest customer.
    routes: Vec<Vec<(Set, &'a Pick)>>,
    /// The best value of each state, with the route that begins it; `None` leaves a customer out.
    best: FxHashMap<State, Option<(Value, Option<&'a Pick>)>>,
}

pub(super) fn solve(model: &Model, proof: &mut Proof) -> Result<(), Stopped> {
    // Beyond this, the subsets alone outgrow the memory, unless few routes are feasible.
    if model.size > 26 && !model.kinds.iter().any(|kind| kind.is_timed) {
        return Err(Stopped::Memory);
    }
    let catalogue = every_route(model)?;
    let mut table = Table { model, routes: vec![Vec::new(); model.size], best: FxHashMap::default() };
    catalogue
        .iter()
        .for_each(|pick| table.routes[pick.set().trailing_zeros() as usize].push((pick.set(), pick)));
    let mut state: State = (model.everyone(), smallvec::smallvec![0; model.kinds.len()]);
    table.value(&state)?;

    let mut picks = Vec::new();
    while let Some(&Some((_, first))) = table.best.get(&state) {
        state = table.after(&state, first);
        picks.extend(first.cloned());
    }
    proof.offer(model, &picks);
    Ok(())
}

impl<'a> Table<'a> {
    fn after(&self, (free, out): &State, pick: Option<&Pick>) -> State {
        let mut out = out.clone();
        // Where a kind cannot run short, counting it would only multiply the states.
        let is_counted = |pick: &&Pick| {
            self.model.problem.use_vehicles.is_some()
                || self.model.kinds[pick.kind].vehicles.len() < self.model.size
        };
        pick.filter(is_counted).into_iter().for_each(|pick| out[pick.kind] += 1);
        (pick.map_or(free & (free - 1), |pick| free & !pick.set()), out)
    }

    /// The lowest free customer is either left out or on some route, so only those need be tried.
    fn value(&mut self, state @ (free, out): &State) -> Result<Option<Value>, Stopped> {
        let (model, routes) = (self.model, out.iter().map(|&count| usize::from(count)).sum::<usize>());
        if *free == 0 {
            return Ok(model.problem.use_vehicles.is_none_or(|wanted| wanted == routes).then_some(0));
        }
        if let Some(known) = self.best.get(state) {
            return Ok(known.map(|(value, _)| value));
        }
        if self.best.len() > MEMORY_LIMIT / BYTES_A_STATE {
            return Err(Stopped::Memory);
        }
        model.go_on()?;
        let lowest = free.trailing_zeros() as usize;
        let mut best =
            self.value(&self.after(state, None))?.map(|rest| (rest + model.for_each_unserved, None));
        for index in (0..self.routes[lowest].len()).take_while(|_| model.problem.use_vehicles != Some(routes))
        {
            let (set, pick) = self.routes[lowest][index];
            if set & !free == 0 && usize::from(out[pick.kind]) < model.kinds[pick.kind].vehicles.len() {
                let rest = self.value(&self.after(state, Some(pick)))?;
                let this = rest.map(|rest| (rest + model.route_value(pick.cost), Some(pick)));
                best = best.into_iter().chain(this).min_by_key(|&(value, _)| value);
            }
        }
        self.best.insert(state.clone(), best);
        Ok(best.map(|(value, _)| value))
    }
}
