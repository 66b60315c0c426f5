//! Section 3.2: branch and bound on the one tour through the customers and the depot copies. The tour
//! grows a link at a time, and is bounded by reducing the rows and columns of its matrix, as in the
//! sequential form of Little's algorithm.

use super::model::{Model, Pick};
use super::path::Path;
use super::{Proof, Set, Stopped, Value, members, vehicles_for};
use crate::model::Cost;

struct Search<'a> {
    model: &'a Model<'a>,
    proof: &'a mut Proof,
    /// The sections of the tour so far. The last may be unfinished.
    sections: Vec<Pick>,
    spare: Vec<usize>,
    nodes: u64,
}

pub(super) fn solve(model: &Model, proof: &mut Proof) -> Result<(), Stopped> {
    let spare = model.kinds.iter().map(|kind| kind.vehicles.len()).collect();
    Search { model, proof, sections: Vec::new(), spare, nodes: 0 }.leave_depot(model.everyone(), 0)
}

impl Search<'_> {
    /// The depot copies are all alike, so the sections are taken in one order only: the next holds the
    /// lowest customer that is free, unless that one is left out.
    fn leave_depot(&mut self, free: Set, so_far: Value) -> Result<(), Stopped> {
        let model = self.model;
        if free == 0 {
            self.proof.offer(model, &self.sections);
            return Ok(());
        }
        let owed = free & free.wrapping_neg();
        for (index, kind) in model.kinds.iter().enumerate() {
            if self.spare[index] > 0
                && kind.admitted & owed != 0
                && model.problem.use_vehicles != Some(self.sections.len())
            {
                self.spare[index] -= 1;
                self.sections.push(Pick { kind: index, order: Vec::new(), cost: Cost::ZERO });
                Path::starts(kind).try_for_each(|path| self.extend(index, path, 0, free, owed, so_far))?;
                self.sections.pop();
                self.spare[index] += 1;
            }
        }
        if so_far + model.for_each_unserved < self.proof.value {
            self.leave_depot(free & !owed, so_far + model.for_each_unserved)?;
        }
        Ok(())
    }

    /// `section` is the set that `path` has been through, and `so_far` the value of the sections before.
    fn extend(
        &mut self,
        index: usize,
        path: Path,
        section: Set,
        free: Set,
        owed: Set,
        so_far: Value,
    ) -> Result<(), Stopped> {
        let (model, kind, last) = (self.model, &self.model.kinds[index], self.sections.len() - 1);
        self.nodes += 1;
        if self.nodes.is_multiple_of(1024) {
            model.go_on()?;
        }
        let bound =
            || model.route_value(path.cost(kind)) + self.reduction(path.last.into(), section, index, free);
        if !model.holds(kind, section | owed) || so_far + bound() >= self.proof.value {
            return Ok(());
        }
        if let Some(cost) = path.closed(kind).filter(|_| section & owed != 0) {
            self.sections[last].cost = cost;
            self.leave_depot(free, so_far + model.route_value(cost))?;
        }
        let mut onward: Vec<Path> = members(free).flat_map(|next| path.onward(kind, next)).collect();
        onward.sort_by_key(|next| next.cost(kind));
        for next in onward {
            self.sections[last].order.push(next.last);
            self.extend(index, next, section | 1 << next.last, free & !(1 << next.last), owed, so_far)?;
            self.sections[last].order.pop();
        }
        Ok(())
    }

    /// Every node still to be left pays its cheapest link, and every node still to be reached what is
    /// then left of its own. As many depot copies take part as the demand is sure to need.
    fn reduction(&self, at: usize, section: Set, kind: usize, free: Set) -> Value {
        let (model, depot) = (self.model, self.model.size);
        let spare = (0..model.kinds.len()).filter(|&other| self.spare[other] > 0);
        let largest = spare.map(|other| model.capacity(other)).max().unwrap_or_default();
        let needed = vehicles_for(model.demand_of(free | section) - model.capacity(kind), largest);
        let allowed =
            model.problem.use_vehicles.map_or(self.spare.iter().sum(), |wanted| wanted - self.sections.len());
        if needed > allowed {
            return model.for_each_unserved;
        }
        let copies = if model.problem.use_vehicles.is_some() { allowed } else { needed } as Value;
        let link = |from, to| model.link_value(from, to);
        let heads = || members(free).chain([depot]);
        let row = |from| (from, heads().map(|to| link(from, to)).min().unwrap_or(0));
        let mut rows: Vec<(usize, Value)> = members(free).chain([at]).map(row).collect();
        let mut total: Value = rows.iter().map(|&(_, least)| least).sum();
        if allowed > 0 {
            let least = members(free).map(|to| link(depot, to)).min().unwrap_or(0);
            total += least * copies;
            rows.push((depot, least));
        }
        let column =
            |to: usize| rows.iter().map(|&(from, least)| link(from, to) - least).min().unwrap_or(0).max(0);
        total += members(free).map(column).sum::<Value>() + column(depot) * (copies + 1);
        // Or else someone is left out.
        (total + model.least_route_value() * copies).min(model.for_each_unserved)
    }
}
